package development

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Some methods develop triangles of their own making, which take their own settings and columns of Selected factors.

var (
	// CountsTail is that setting alone, for a method in which the plain Tail must not reach the counts.
	CountsTail = &Setting{Plain: tailSetting.byMeasure[Counts]}
	// PlainAverage is Average with no measure in front.
	PlainAverage = &Setting{Plain: averageSetting.Plain}

	ownHeaders = []string{"Closed", "Severity", "Case adjusted", "Settlement adjusted", "Both adjusted"}
)

func hasOwnFactors(rows *compute.Rows) bool {
	return slices.ContainsFunc(ownHeaders, func(header string) bool { return rows.Table.Column(header) >= 0 })
}

// Average reads a setting that names an average, and gives the fallback if it is not typed.
func (s *Settings) Average(setting *Setting, series *Series, fallback triangle.Average) triangle.Average {
	if e := s.GetIf(false, setting, series); e.Given {
		return averageReader{}.read(s.in, e)
	}
	return fallback
}

// WithTail gives a selection the tail of a setting, a factor or a curve, if that is typed.
func (s *Settings) WithTail(selection triangle.Selection, setting *Setting, series *Series) triangle.Selection {
	if e := s.GetIf(false, setting, series); e.Given {
		selection.Tail, selection.TailCurve = 1, curveOf(e.Word)
		if e.Word == "" {
			selection.Tail = e.Number
		}
	}
	return selection
}

// Age finds the column of the age that an entry names, or gives -1, and records that. Tail is one past the last.
func (m *Matches) Age(s *Series, e compute.Entry, tailAllowed bool) int {
	age := s.ageOf(e.Cell)
	k := s.Triangle.Column(age)
	if age == triangle.TailAge && tailAllowed {
		k = len(s.Triangle.Ages)
	}
	m.Try(e, k >= 0, "%q is not an age of the triangle; type one as the triangle writes it")
	return k
}

// OwnFactors reads single columns of Selected factors. It is for use in Prepare alone; call Done after the last use.
type OwnFactors struct {
	in      *compute.Inputs
	side    *Side
	columns map[ownColumn]*compute.Field
	matches Matches
}

type ownColumn struct {
	rows   *compute.Rows
	header string
}

// OwnFactors starts the reading.
func (b *Book) OwnFactors(in *compute.Inputs) *OwnFactors {
	spec := *selectedFactorsTable // a reading of its own, so that its faults are this method's
	return &OwnFactors{in: in, side: b.Side(in, &spec), columns: map[ownColumn]*compute.Field{}}
}

// Of gives a triangle's choices in the column with a header.
func (f *OwnFactors) Of(header string, series *Series) (choices []Choice) {
	t := series.Triangle
	last := t.Ages[len(t.Ages)-1]
	for _, row := range f.side.For(series.Segment) {
		column := f.column(row.Rows, header)
		if column == nil || !row.Get(column).Given {
			continue
		}
		e, age := row.Get(column), row.Get(ageColumn)
		c := readChoice(f.in, e)
		c.Age, c.row, c.note = series.ageOf(age.Cell), row, row.Get(NoteColumn).Text()
		known := f.matches.Try(age, t.Column(c.Age) >= 0 || c.Age > last,
			"%q is not an age of the triangle; type the age at which the step starts, or Tail")
		usable := c.Factor > 0 || !c.benchmark && c.Age < last
		if known && f.matches.Try(e, usable, "%q gives no factor here; type a number") {
			choices = addChoice(f.in, choices, c, last)
		}
	}
	return choices
}

func (f *OwnFactors) column(rows *compute.Rows, header string) *compute.Field {
	if declared := factorColumns[Counts]; header == declared.Label {
		return declared
	}
	key := ownColumn{rows: rows, header: header}
	if col := rows.Table.Column(header); col >= 0 && f.columns[key] == nil {
		f.columns[key] = rows.Bind(col, &compute.Field{MayBeEmpty: true})
	}
	return f.columns[key]
}

// Done refuses the cells that fitted no triangle.
func (f *OwnFactors) Done() { f.matches.Refuse(f.in) }

// Keyed gives a segment's rows of a side table by the index that find gives each, which is -1 for none.
// A row that names the segment beats one that does not, and a repeat is refused at its key.
func (s *Side) Keyed(in *compute.Inputs, seg *Segment, key *compute.Field, find func(*Row) int) map[int]*Row {
	found := map[int]*Row{}
	for _, row := range s.For(seg) {
		i := find(row)
		if i < 0 {
			continue
		}
		if old := found[i]; old != nil && old.Rank() == row.Rank() {
			e := row.Get(key)
			in.Refuse(e.Faultf("%s is also in %s; keep one of the rows", e.Text(), old.Get(key).Cell.At))
		}
		found[i] = row
	}
	return found
}
