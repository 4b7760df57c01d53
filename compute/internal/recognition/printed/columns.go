package printed

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/reader"
)

// Table is a table that a method declares.
type Table struct {
	Caption     string
	Kind        reader.Kind
	Columns     []Field // the required ones first
	Required    int
	TakesOthers bool
}

// match is a source read as a declared table.
type match struct {
	source   source
	table    *Table
	columns  []reader.Series // under their declared labels
	evidence int             // how many of them the workbook names
	unnamed  bool            // a required column had to be supplied
	params   []reader.Param  // those that stand for a column
	readings []string        // how each label was taken
	passed   []reader.Series // results and descriptions
	doubt    *reader.Fault   // two columns could be the same one
}

// matchTable reads a source as a table, or gives nil if it lacks what the table requires.
// Spare parameters may stand for columns that are the same in every row.
func matchTable(s source, table *Table, results []Field, spare []reader.Param) *match {
	m := &match{source: s, table: table}
	taken := m.assign(slices.Concat(table.Columns, results))
	for col, series := range s.columns {
		i := slices.Index(taken, col)
		if i < 0 {
			m.passed = append(m.passed, series)
			continue
		}
		m.add(table.Columns[i], series)
	}
	if m.evidence == 0 {
		return nil
	}
	m.addParams(spare)
	for _, f := range table.Columns[:table.Required] {
		if !m.has(f) && !m.nameRows(f) {
			return nil
		}
	}
	if m.unnamed && m.evidence < 2 || s.names != nil && (!m.unnamed || table.Kind != reader.ExposureList) {
		return nil
	}
	if table.TakesOthers {
		m.keepOthers(results)
	}
	return m
}

// assign gives the source's column for each declared one, or -1. Each column goes to
// the field or result that it is nearest to, and each field takes the nearest of those.
func (m *match) assign(fields []Field) []int {
	taken := slices.Repeat([]int{-1}, len(m.table.Columns))
	distances := slices.Repeat([]int{unrelated}, len(taken))
	rivals := make([]*reader.Series, len(taken))
	for col, s := range m.source.columns {
		label := s.Name
		if unit := "(" + s.Unit + ")"; s.Unit != "" && !unitInLabel.MatchString(unit) {
			label += " " + unit // months or km may not be the field's own unit
		}
		i, distance := nearest(label, fields, func(f Field) bool { return mostly(s.Cells, f.Takes) })
		switch {
		case i < 0 || i >= len(taken) || distance > distances[i]:
		case distance < distances[i]:
			taken[i], distances[i], rivals[i] = col, distance, nil
		default:
			rivals[i] = &s
		}
	}
	for i, rival := range rivals {
		if rival != nil && (!fields[i].IsText || i < m.table.Required) {
			m.doubt = reader.Faultf(rival.Header.At, "both %q and %q could be the column %s; head one of them so",
				m.source.columns[taken[i]].Name, rival.Name, fields[i].Label())
		}
	}
	return taken
}

func mostly(cells []reader.Cell, takes func(reader.Cell) bool) bool {
	filled, taken := 0, 0
	for _, c := range cells {
		if c.Kind == reader.Empty || c.Kind == reader.Dash || c.Kind == reader.Missing {
			continue
		}
		filled++
		if takes(c) {
			taken++
		}
	}
	return 2*taken > filled
}

func (m *match) add(f Field, s reader.Series) {
	if reader.Key(s.Name) != reader.Key(f.Label()) {
		m.readings = append(m.readings, fmt.Sprintf("%q as %s", s.Name, f.Label()))
	}
	at := s.Header.At
	s.Name, s.Header = f.Label(), reader.ParseCell(f.Label())
	s.Header.At = at
	m.columns = append(m.columns, s)
	m.evidence++
}

func (m *match) has(f Field) bool {
	return slices.ContainsFunc(m.columns, func(s reader.Series) bool { return s.Name == f.Label() })
}

func (m *match) addParams(spare []reader.Param) {
	for _, p := range spare {
		label := p.Label.String()
		i, _ := nearest(label, m.table.Columns, takesValueOf(p))
		if i < 0 || m.has(m.table.Columns[i]) {
			continue
		}
		s := reader.Series{Name: label, Header: p.Label, Cells: slices.Repeat([]reader.Cell{p.Value}, m.source.rows())}
		takeUnit(&s)
		m.add(m.table.Columns[i], s)
		m.params = append(m.params, p)
	}
}

// nameRows supplies a missing column of names: the first column if it has names, and else the
// rows' numbers. The sites of an exposure list that names no policy are all of one.
func (m *match) nameRows(f Field) bool {
	if !f.IsText || m.unnamed || f.Label() != m.table.Columns[0].Label() || m.table.Kind == reader.EventTable {
		return false
	}
	m.unnamed = true
	isList := m.table.Kind == reader.ExposureList
	first := m.source.columns[0]
	if !isList && len(m.passed) > 0 && m.passed[0].Header == first.Header && areNames(first.Cells) {
		m.readings = append(m.readings, fmt.Sprintf("%q as %s", first.Name, f.Label()))
		first.Name = f.Label()
		m.columns, m.passed = slices.Insert(m.columns, 0, first), m.passed[1:]
		return true
	}
	sheet := m.source.tables[0].Sheet
	names := reader.Series{Name: f.Label(), Header: madeCell(f.Label(), sheet)}
	for row := range m.source.rows() {
		name := strconv.Itoa(row + 1)
		if isList {
			name = "All"
		}
		names.Cells = append(names.Cells, madeCell(name, sheet))
	}
	if m.source.names != nil {
		names.Cells = m.source.names
		m.readings = append(m.readings, "each column under the spanning header as one "+f.Label())
	} else if isList {
		m.readings = append(m.readings, "all rows as one "+f.Label())
	}
	m.columns = slices.Insert(m.columns, 0, names)
	return true
}

// keepOthers hands on the further columns, under their own headers, but for the method's printed results.
func (m *match) keepOthers(results []Field) {
	var passed []reader.Series
	for _, s := range m.passed {
		isResult := slices.ContainsFunc(results, func(f Field) bool { return f.distance(s.Name) < unrelated })
		if isResult || s.Header.Kind == reader.Empty {
			passed = append(passed, s)
			continue
		}
		if s.Unit == "" {
			s.Name = s.Header.String()
		}
		m.columns = append(m.columns, s)
	}
	m.passed = passed
}

// beats reports whether a match has more evidence than another, or as much and needed less help.
func (m *match) beats(other *match) bool {
	if m.evidence != other.evidence {
		return m.evidence > other.evidence
	}
	return m.rank() > other.rank()
}

func (m *match) rank() int {
	if m.unnamed {
		return -1
	}
	return m.table.Required
}
