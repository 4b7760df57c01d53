package recognition

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

const (
	sampleSize = 60  // the cells of a table whose formulas are followed
	maxVisits  = 200 // the formulas that are followed from one cell
)

// tracer follows formulas back to the triangles that they draw on.
type tracer struct {
	triangles map[*reader.Sheet][]*reader.Table
}

func newTracer(triangles []*reader.Table) tracer {
	tr := tracer{triangles: map[*reader.Sheet][]*reader.Table{}}
	for _, t := range triangles {
		tr.triangles[t.Sheet] = append(tr.triangles[t.Sheet], t)
	}
	return tr
}

// sourceOf gives a triangle other than t that most of the cells are calculated from, or nil.
func (tr tracer) sourceOf(t *reader.Table, cells []reader.Cell) *reader.Table {
	var source *reader.Table
	tried, drawn := 0, 0
	for i := 0; i < len(cells) && len(tr.triangles) > 0; i += 1 + len(cells)/sampleSize {
		tried++
		found := tr.follow(t, cells[i].At)
		if found == nil {
			continue
		}
		drawn++
		if source == nil {
			source = found
		}
	}
	if 2*drawn <= tried {
		return nil
	}
	return source
}

// follow gives the nearest triangle, other than own, whose figures a cell draws on, directly or through other cells.
func (tr tracer) follow(own *reader.Table, from reader.Address) *reader.Table {
	queue := []reader.Address{from}
	for i := 0; i < len(queue) && i < maxVisits; i++ {
		for _, area := range queue[i].Precedents() {
			if t := tr.figuresIn(area, own); t != nil {
				return t
			}
			// The corners of a range stand for it.
			for _, corner := range [...]reader.Address{area.From, area.To} {
				if corner.Sheet != nil && corner.Calculated() && !slices.Contains(queue, corner) {
					queue = append(queue, corner)
				}
			}
		}
	}
	return nil
}

// figuresIn finds a triangle that has figures in an area. Its labels do not
// count: a lookup may take its origin and age from the triangle above.
func (tr tracer) figuresIn(area reader.Area, except *reader.Table) *reader.Table {
	for _, t := range tr.triangles[area.From.Sheet] {
		if t != except && t.Body().Overlaps(area) {
			return t
		}
	}
	return nil
}

// figuresOf gives a sample of the cells that hold a table's figures or should, without its first column's labels.
func figuresOf(t *reader.Table) []reader.Cell {
	var cells []reader.Cell
	for row := 0; row < t.Len(); row += 1 + t.Len()/sampleSize {
		for col := min(1, len(t.Columns)-1); col < len(t.Columns); col++ {
			if c := t.Cell(row, col); c.Kind == reader.Number || c.Kind == reader.Error {
				cells = append(cells, c)
			}
		}
	}
	return cells
}

func calculatedFrom(source *reader.Table) string {
	return fmt.Sprintf("It is calculated from the triangle in %s.", place(source))
}
