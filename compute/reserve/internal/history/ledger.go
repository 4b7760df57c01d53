package history

import (
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// coded is a column whose values are numbered in order of first appearance, whatever their case.
type coded struct {
	values []string
	codes  []int
}

func codeColumn(t *reader.Table, col int) *coded {
	c, known := &coded{codes: make([]int, t.Len())}, map[string]int{}
	for row := range c.codes {
		text := t.Cell(row, col).String()
		code, ok := known[text]
		if !ok {
			code, ok = known[strings.ToLower(text)]
			if !ok {
				code = len(c.values)
				c.values = append(c.values, text)
			}
			known[text], known[strings.ToLower(text)] = code, code
		}
		c.codes[row] = code
	}
	return c
}

// ledger is a Movements table, ready to be added up.
type ledger struct {
	classes *coded
	amounts []float64
	headers compute.Names
	columns []*coded // beside the headers
}

func (h *History) readMovements(in *compute.Inputs, rows *compute.Rows) {
	l := &ledger{
		classes: codeColumn(rows.Table, input.ColumnOf(rows.Table, ClassColumn)),
		amounts: rows.Numbers(movementColumn),
	}
	for _, col := range rows.Others() {
		if l.headers.Add(rows.Table.Columns[col].Name) == len(l.columns) {
			l.columns = append(l.columns, codeColumn(rows.Table, col))
		}
	}
	h.Classes = l.classes.values
	if len(h.Classes) < 2 {
		in.Refuse(rows.Get(0, ClassColumn).
			Faultf("%s is the only class; add the movements of at least one more", h.Classes[0]))
	} else if len(h.Classes) > 500 {
		in.Refuse(rows.Faultf("the Class column has %d different names; it should name at most 500 classes of business",
			len(h.Classes)))
	}
	if l.columns == nil {
		in.Refuse(rows.Faultf("nothing says which movements belong together; add a column such as Year"))
	}
	criteria := in.Table(CriteriaTable)
	if in.Err() == nil && criteria == nil {
		h.Criteria = []Criterion{{Name: "All", Segments: l.addUp(l.columns, nil)}}
	}
	for row := 0; in.Err() == nil && row < criteria.Len(); row++ {
		groupBy := l.named(in, criteria.Get(row, groupByColumn))
		splitBy := l.named(in, criteria.Get(row, splitByColumn))
		c := Criterion{Name: criteria.Get(row, criterionColumn).Text(), Split: splitBy != nil}
		if groupBy == nil {
			groupBy = l.columns
		}
		if len(splitBy) > 1 {
			in.Refuse(criteria.Get(row, splitByColumn).Faultf("a criterion is split by one column; keep one"))
		}
		c.Segments = l.addUp(groupBy, splitBy)
		if c.Split {
			weigh(in, c, splitBy[0].values)
		}
		h.Criteria = append(h.Criteria, c)
	}
}

// named finds the descriptive columns that a cell lists.
func (l *ledger) named(in *compute.Inputs, e compute.Entry) (columns []*coded) {
	if !e.Given {
		return nil
	}
	for name := range strings.FieldsFuncSeq(e.Text(), func(r rune) bool { return r == ',' || r == ';' }) {
		if i := l.headers.Index(strings.TrimSpace(name)); i >= 0 {
			columns = append(columns, l.columns[i])
		} else {
			in.Refuse(e.Faultf("%q is not a descriptive column of Movements; choose from %s", strings.TrimSpace(name),
				compute.Enumerate(l.headers.List, "and")))
		}
	}
	return columns
}

// addUp makes an observation of each combination that occurs in a segment. A class that is absent from it is 0.
func (l *ledger) addUp(groupBy, splitBy []*coded) (segments []Movements) {
	observations, keys := map[string]int{}, slices.Concat(splitBy, groupBy)
	var key []byte
	for row, amount := range l.amounts {
		s := 0
		if splitBy != nil {
			s = splitBy[0].codes[row]
		}
		if s == len(segments) {
			segments = append(segments, Movements{Values: make([][]float64, len(l.classes.values)), Weight: math.NaN()})
		}
		key = key[:0]
		for _, c := range keys {
			key = binary.AppendVarint(key, int64(c.codes[row]))
		}
		values := segments[s].Values
		at, ok := observations[string(key)]
		if !ok {
			at = len(values[0])
			observations[string(key)] = at
			for j := range values {
				values[j] = append(values[j], 0)
			}
		}
		values[l.classes.codes[row]][at] += amount
	}
	return segments
}

// weigh gives a split's segments their weights, if the table has them.
func weigh(in *compute.Inputs, c Criterion, segments []string) {
	rows := in.Table(SplitWeights)
	if rows == nil {
		return
	}
	var names compute.Names
	for row := range rows.Len() {
		names.Add(rows.Get(row, splitSegment).Text())
	}
	var lacking []string
	for s, name := range segments {
		if row := names.Index(name); row >= 0 {
			c.Segments[s].Weight = rows.Get(row, splitWeight).Number
		} else {
			lacking = append(lacking, name)
		}
	}
	if len(lacking) == len(segments) {
		in.Warn("Weights names no segment of the criterion %s, so its segments are weighted by their observations.",
			c.Name)
	} else if lacking != nil {
		in.Refuse(rows.Faultf("the criterion %s has weights for only some of its segments; add %s", c.Name,
			compute.Some(lacking)))
	}
}
