package printed

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// source is one way of seeing a table, or two with one key, as columns.
type source struct {
	tables  []*reader.Table
	columns []reader.Series
	across  bool
}

func (s source) rows() int { return len(s.columns[0].Cells) }

// sourcesOf gives each table as it stands, turned on its side, and with each other table that has its key.
func sourcesOf(tables []*reader.Table) []source {
	var down, all []source
	for _, t := range tables {
		down = append(down, source{tables: []*reader.Table{t}, columns: withLayers(columnsOf(t))})
		if columns := rowsOf(t); columns != nil {
			all = append(all, source{tables: []*reader.Table{t}, columns: withLayers(columns), across: true})
		}
	}
	for i, a := range down {
		for _, b := range down[i+1:] {
			if joined, ok := join(a, b); ok {
				all = append(all, joined)
			}
		}
	}
	return append(down, all...)
}

func columnsOf(t *reader.Table) []reader.Series {
	meanings := legend(t.Sheet)
	var columns []reader.Series
	for col, c := range t.Columns {
		s := reader.Series{Name: cmp.Or(meanings[c.Name], c.Name), Unit: c.Unit, Header: c.Header}
		for row := range t.Len() {
			s.Cells = append(s.Cells, t.Cell(row, col))
		}
		columns = append(columns, s)
	}
	return columns
}

var unitInLabel = regexp.MustCompile(`(?i)\(([^()]*(?:[$€£%]|000|thousand|million)[^()]*)\)`)

// rowsOf gives the rows of a table that may run across, its header first; nil if they have no labels.
func rowsOf(t *reader.Table) []reader.Series {
	if len(t.Columns) < 3 {
		return nil
	}
	corner := t.Columns[0]
	head := reader.Series{Name: cmp.Or(corner.Name, t.Caption), Unit: corner.Unit, Header: corner.Header}
	for _, c := range t.Columns[1:] {
		head.Cells = append(head.Cells, c.Header)
	}
	columns := []reader.Series{head}
	for row := range t.Len() {
		label := t.Cell(row, 0)
		if label.Kind != reader.Text {
			return nil
		}
		s := reader.Series{Name: label.String(), Header: label}
		if m := unitInLabel.FindStringSubmatch(s.Name); m != nil {
			s.Name, s.Unit = unitInLabel.ReplaceAllString(s.Name, ""), m[1]
		}
		for col := 1; col < len(t.Columns); col++ {
			s.Cells = append(s.Cells, t.Cell(row, col))
		}
		columns = append(columns, s)
	}
	return columns
}

// join adds to a source the columns of another whose first column has the same names, in any order.
func join(a, b source) (joined source, ok bool) {
	if a.rows() != b.rows() || !areNames(a.columns[0].Cells) {
		return source{}, false
	}
	var order []int
	for _, name := range a.columns[0].Cells {
		row := slices.IndexFunc(b.columns[0].Cells, func(c reader.Cell) bool { return c.String() == name.String() })
		if row < 0 {
			return source{}, false
		}
		order = append(order, row)
	}
	joined = source{tables: slices.Concat(a.tables, b.tables), columns: slices.Clone(a.columns)}
	for _, s := range b.columns[1:] {
		cells := s.Cells
		s.Cells = nil
		for _, row := range order {
			s.Cells = append(s.Cells, cells[row])
		}
		joined.columns = append(joined.columns, s)
	}
	return joined, true
}

// areNames reports whether the cells are texts, none of them twice.
func areNames(cells []reader.Cell) bool {
	seen := map[string]bool{}
	for _, c := range cells {
		if c.Kind != reader.Text || seen[c.String()] {
			return false
		}
		seen[c.String()] = true
	}
	return true
}

var layer = regexp.MustCompile(`(?i)^(\S+)\s+(?:xs|x/s|excess of)\s+(\S+)$`)

// withLayers turns a column of layers such as "10 xs 20" into three: the names, the limits and the attachments.
func withLayers(columns []reader.Series) []reader.Series {
	for i, s := range columns {
		if slices.ContainsFunc(s.Cells, func(c reader.Cell) bool { return !layer.MatchString(c.String()) }) {
			continue
		}
		limits := reader.Series{Name: "Limit", Unit: s.Unit, Header: s.Header}
		attachments := reader.Series{Name: "Attachment", Unit: s.Unit, Header: s.Header}
		for _, c := range s.Cells {
			parts := layer.FindStringSubmatch(c.String())
			limits.Cells = append(limits.Cells, madeCell(parts[1], c.At.Sheet))
			attachments.Cells = append(attachments.Cells, madeCell(parts[2], c.At.Sheet))
		}
		s.Name, s.Unit = "Layer", ""
		return slices.Replace(columns, i, i+1, s, limits, attachments)
	}
	return columns
}

// madeCell gives a value that no cell holds as such, so that no formula links to one.
func madeCell(text string, sheet *reader.Sheet) reader.Cell {
	c := reader.ParseCell(text)
	c.At = reader.Address{Sheet: sheet}
	return c
}
