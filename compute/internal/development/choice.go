package development

import (
	"regexp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

var (
	factorColumn = &compute.Field{
		Label: "Factor",
		Also:  []string{"Selected", "Selected factor", "LDF"},
		Help:  "A number, or an average for this age alone, such as simple 3; or benchmark.",
	}
	factorColumns = [Premium]*compute.Field{
		{Label: "Paid", Also: []string{"Paid factor"}, Help: "As Factor, for paid losses alone."},
		{
			Label: "Incurred",
			Also:  []string{"Reported", "Incurred factor"},
			Help:  "As Factor, for incurred losses alone.",
		},
		{Label: "Counts", Help: "As Factor, for claim counts alone."},
		{Label: "Losses", Help: "As Factor, for a triangle of plain losses alone."},
	}
)

// FactorsTable declares a table laid out like Selected factors.
func FactorsTable(caption, help string) *compute.TableSpec {
	return &compute.TableSpec{
		Caption:  caption,
		Help:     help + " The age Tail means the last age.",
		Many:     true,
		Required: []*compute.Field{ageColumn},
		Optional: slices.Concat([]*compute.Field{factorColumn}, factorColumns[:], []*compute.Field{
			SegmentColumn, NoteColumn,
		}),
		Blank: [][]string{{"Age", "Paid", "Incurred", "Segment", "Note"}},
	}
}

// Choice is a selected factor with the cell and row that it came from.
type Choice struct {
	triangle.Choice
	cell reader.Cell
	row  *Row // nil for an entry, or one carried forward

	benchmark  bool   // its Factor is the benchmark's
	note, made string // as of a Judgment
	entered    bool
}

// value gives the choice as it was made: a number, an average or the benchmark.
func (c Choice) value() compute.Value {
	switch {
	case c.benchmark:
		return compute.Str(Benchmark)
	case c.Factor == 0:
		return compute.Str(c.Average.String())
	}
	return compute.Num(c.Factor)
}

// benchmarks reads Benchmark factors, which are numbers.
func (b *Book) benchmarks(in *compute.Inputs) map[*Series][]Choice {
	found := b.Choices(in, benchmarkFactorsTable)
	for _, choices := range found {
		for _, c := range choices {
			if c.Factor == 0 {
				in.Refuse(reader.Faultf(c.cell.At, "%q is not a benchmark factor; type a number such as 1.05", c.cell))
			}
		}
	}
	return found
}

// Plain gives the choices as the kernel takes them.
func Plain(choices []Choice) []triangle.Choice {
	var plain []triangle.Choice
	for _, c := range choices {
		plain = append(plain, c.Choice)
	}
	return plain
}

var stepText = regexp.MustCompile(`(?i)^([\d.]+) *(?:-|–|:|to) *(?:[\d.]+|ult\w*\.?)$`)

// ageOf reads a side table's age in months: 12, a step such as 12-24, or Tail. It is -1 if it is none.
func (s *Series) ageOf(c reader.Cell) int {
	if slices.Contains([]string{"tail", "ult", "ultimate", "toult", "toultimate"}, reader.Key(c.String())) {
		return triangle.TailAge
	}
	if m := stepText.FindStringSubmatch(c.String()); m != nil {
		c = reader.ParseCell(m[1])
	}
	if written, ok := reader.ParseAge(c); ok {
		if months, whole := s.Scale.Months(written); whole {
			return months
		}
	}
	return -1
}

// Choices reads a FactorsTable for every triangle.
func (b *Book) Choices(in *compute.Inputs, spec *compute.TableSpec) map[*Series][]Choice {
	side := b.Side(in, spec)
	if len(side.Rows) == 0 {
		return nil
	}
	found := map[*Series][]Choice{}
	var matches, measures Matches
	for _, set := range b.all {
		for _, series := range set.Series {
			for _, row := range side.For(series.Segment) {
				e := b.factorOf(row, series, &measures)
				if !e.Given {
					continue
				}
				c, t := readChoice(in, e), series.Triangle
				c.Age, c.row = series.ageOf(row.Get(ageColumn).Cell), row
				c.note = row.Get(NoteColumn).Text()
				last := t.Ages[len(t.Ages)-1]
				known := matches.Try(row.Get(ageColumn), t.Column(c.Age) >= 0 || c.Age > last,
					"%q is not an age of the triangle; type the age at which the step starts, or Tail")
				if known && matches.Try(e, c.Factor > 0 || c.benchmark || c.Age < last,
					"%q has no link ratios to average at or past the last age; type a number") {
					found[series] = addChoice(in, found[series], c, last)
				}
			}
		}
	}
	matches.Refuse(in)
	measures.Refuse(in)
	for _, rows := range side.Tables {
		if !rows.Has(factorColumn) && !slices.ContainsFunc(factorColumns[:], rows.Has) && !hasOwnFactors(rows) {
			in.Refuse(rows.Faultf("the %s table has no factors; add a column Factor, Paid or Incurred", spec.Caption))
		}
	}
	return found
}

// factorOf gives the row's cell for a triangle: that of its measure, else Factor.
func (b *Book) factorOf(row *Row, series *Series, measures *Matches) compute.Entry {
	var e compute.Entry
	for m, f := range factorColumns {
		if own := row.Get(f); own.Given && measures.Try(own, slices.Contains(b.measuresOf(series), Measure(m)),
			"the factor %q is for a measure that no triangle holds; move it to another column, or remove it") {
			e = own
		}
	}
	if row.besideAnother(series) {
		return e
	}
	return e.Or(row.Get(factorColumn))
}

func readChoice(in *compute.Inputs, e compute.Entry) Choice {
	c := Choice{cell: e.Cell}
	var err error
	if reader.Key(e.Text()) == Benchmark {
		c.benchmark = true
	} else if e.Cell.Kind != reader.Number {
		if c.Average, err = triangle.ParseAverage(e.Text()); err != nil {
			in.Refuse(e.Faultf(
				"%q is neither a factor nor an average; type a number such as 1.05, or an average such as simple 3",
				e.Text()))
		}
	} else if c.Factor = e.Cell.Number; c.Factor <= 0 || e.Cell.Percent && c.Factor < 0.5 {
		in.Refuse(e.Faultf("%s cannot be a development factor; type a factor above 0, such as 1.05", e.Text()))
	}
	return c
}

// addChoice lets a row that names the segment beat one that does not. Tail and
// the last age are the same age for that purpose.
func addChoice(in *compute.Inputs, choices []Choice, c Choice, last int) []Choice {
	return append(slices.DeleteFunc(choices, func(old Choice) bool {
		if old.row.Rank() < c.row.Rank() {
			return old.Age == c.Age || min(old.Age, c.Age) == last && max(old.Age, c.Age) == triangle.TailAge
		}
		if old.Age == c.Age {
			in.Refuse(reader.Faultf(c.cell.At, "this age already has a factor, in %s; keep one of them", old.cell.At))
		}
		return false
	}), c)
}

// takeSelectedRow takes the factors of a Selected row in the user's own workings.
// What is typed for this program beats it: Selected factors, Average and Tail.
func (s *Selected) takeSelectedRow(in *compute.Inputs, settings *Settings) {
	members := s.terms[0].members
	i := slices.IndexFunc(members, func(m member) bool { return m.selected != nil })
	if i < 0 {
		return
	}
	row, ages := members[i].selected, s.Triangle.Ages
	regrouped := len(members) > 1 || len(s.terms) > 1 || settings.book.grain != grain{}
	if regrouped || len(s.choices) > 0 || settings.GetIf(false, averageSetting, s.Series).Given {
		in.Warn(
			"The factors selected in %s are not used, since other inputs choose the factors or regroup the triangle.",
			row.At)
		return
	}
	hasTail := settings.GetIf(false, tailSetting, s.Series).Given
	for _, f := range row.Factors {
		age, _ := s.Scale.Months(f.Age)
		if isTail := age >= ages[len(ages)-1]; isTail && !hasTail || !isTail && s.Triangle.Column(age) >= 0 {
			s.choices = append(s.choices, Choice{Choice: triangle.Choice{Age: age, Factor: f.Value}, cell: f.Cell})
		}
	}
	in.Explain(s.Table, "Its factors are the ones selected in %s.", row.At)
	in.Warn("The factors are the workbook's own selections, from the rows marked as selected. " +
		"To use an average instead, set Average.")
	in.MarkRead(row.At)
}
