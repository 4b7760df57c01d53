package printed

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// source is one way of seeing a table, or two with one key, as columns.
type source struct {
	tables  []*reader.Table
	columns []reader.Series
	across  bool
	names   []reader.Cell // of the columns under a spanning header, if these were stacked; one for each row
}

func (s source) rows() int { return len(s.columns[0].Cells) }

// sourcesOf gives each table as it stands, turned on its side, and with each other table that has its key.
func sourcesOf(tables []*reader.Table) []source {
	var down, all []source
	for _, t := range tables {
		down = append(down, source{tables: []*reader.Table{t}, columns: withLayers(withYears(columnsOf(t)))})
		if columns := rowsOf(t); columns != nil {
			all = append(all, source{tables: []*reader.Table{t}, columns: withLayers(withYears(columns)), across: true})
		}
	}
	for i, a := range down {
		for _, b := range down[i+1:] {
			if joined, ok := join(a, b); ok {
				all = append(all, joined)
			}
		}
	}
	all = append(down, all...)
	for _, s := range slices.Clone(all) {
		if stacked, ok := s.stackSpanned(); ok {
			all = append(all, stacked)
		}
	}
	return all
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
	addUpperHeaders(t.Sheet, columns)
	for continuesHeader(columns) {
		for i, s := range columns {
			columns[i].Name, columns[i].Cells = strings.TrimSpace(s.Name+" "+s.Cells[0].String()), s.Cells[1:]
			takeUnit(&columns[i])
		}
	}
	return columns
}

// addUpperHeaders restores the first halves of wrapped headers that lie beyond a gap in the header's top row.
func addUpperHeaders(sheet *reader.Sheet, columns []reader.Series) {
	top := columns[0].Header.At.Row
	for c := range sheet.Cells() {
		if c.At.Row != top || c.Kind != reader.Text {
			continue
		}
		for i, s := range columns {
			if s.Header.At.Col == c.At.Col && s.Header.At.Row == top+1 && s.Name == s.Header.String() &&
				len(strings.Fields(c.String())) <= mostOtherWords {
				columns[i].Name = c.String() + " " + s.Name
			}
		}
	}
}

// continuesHeader reports whether the first row is one more of the header: words alone, over two columns of figures.
func continuesHeader(columns []reader.Series) bool {
	overFigures := 0
	for _, s := range columns {
		first, last := s.Cells[0], s.Cells[len(s.Cells)-1]
		text := strings.ToLower(unitInLabel.ReplaceAllString(first.String(), ""))
		if strings.ContainsAny(text, "0123456789") || text == "unlimited" {
			return false
		}
		if first.Kind == reader.Text && last.Kind == reader.Number {
			overFigures++
		}
	}
	return overFigures > 1
}

// takeUnit moves a unit of money, or a percent sign, from a series' name to its Unit.
func takeUnit(s *reader.Series) {
	if m := unitInLabel.FindStringSubmatch(s.Name); m != nil {
		s.Name, s.Unit = strings.TrimSpace(unitInLabel.ReplaceAllString(s.Name, "")), m[1]
	}
}

var unitInLabel = regexp.MustCompile(`(?i)\(([^()]*(?:[$€£%]|000|thousand|million)[^()]*)\)`)

// rowsOf gives the rows of a table that may run across, its header first; nil if they have no labels.
func rowsOf(t *reader.Table) []reader.Series {
	if len(t.Columns) < 3 || t.Len() > mostColumns {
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
		takeUnit(&s)
		for col := 1; col < len(t.Columns); col++ {
			s.Cells = append(s.Cells, t.Cell(row, col))
		}
		columns = append(columns, s)
	}
	return columns
}

// join adds to a source the columns of another whose first column has the same names, in any order.
func join(a, b source) (joined source, ok bool) {
	isKey := areNames(a.columns[0].Cells) || a.columns[0].Name == b.columns[0].Name && areDistinct(a.columns[0].Cells)
	if a.rows() != b.rows() || !isKey {
		return source{}, false
	}
	rowOf := map[string]int{}
	for row, name := range b.columns[0].Cells {
		rowOf[name.String()] = row
	}
	var order []int
	for _, name := range a.columns[0].Cells {
		row, found := rowOf[name.String()]
		if !found {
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
		if !slices.ContainsFunc(a.columns, func(own reader.Series) bool { return repeats(own, s) }) {
			joined.columns = append(joined.columns, s)
		}
	}
	return joined, true
}

// areNames reports whether the cells are texts, none of them twice.
func areNames(cells []reader.Cell) bool {
	return areDistinct(cells) && !slices.ContainsFunc(cells, func(c reader.Cell) bool { return c.Kind != reader.Text })
}

func areDistinct(cells []reader.Cell) bool {
	seen := map[string]bool{}
	for _, c := range cells {
		if seen[c.String()] {
			return false
		}
		seen[c.String()] = true
	}
	return true
}

func repeats(a, b reader.Series) bool {
	return a.Name == b.Name &&
		slices.EqualFunc(a.Cells, b.Cells, func(x, y reader.Cell) bool { return x.String() == y.String() })
}

// stackSpanned makes one column, named by the caption, of those that a caption set in from the left spans.
func (s source) stackSpanned() (stacked source, ok bool) {
	t := s.tables[len(s.tables)-1]
	first := slices.IndexFunc(s.columns, func(c reader.Series) bool {
		at := c.Header.At
		return at.Sheet == t.Sheet && at.Row == t.At.Row+1 && at.Col == t.At.Col
	})
	if s.across || t.Caption == "" || first < 1 || first == len(s.columns)-1 {
		return source{}, false
	}
	spanned := s.columns[first:]
	stacked.tables = s.tables
	for _, c := range s.columns[:first] {
		c.Cells = slices.Repeat(c.Cells, len(spanned))
		stacked.columns = append(stacked.columns, c)
	}
	values := reader.Series{Name: t.Caption, Header: spanned[0].Header}
	takeUnit(&values)
	for _, c := range spanned {
		values.Cells = append(values.Cells, c.Cells...)
		stacked.names = append(stacked.names, slices.Repeat([]reader.Cell{c.Header}, s.rows())...)
	}
	stacked.columns = append(stacked.columns, values)
	return stacked, true
}
