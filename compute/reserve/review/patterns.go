package review

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/triangle"
)

// factor is a row of the table factors.
type factor struct {
	*expected.Basis
	measure compute.Value
	k       int
}

func (f factor) months() int { return f.Triangle.Ages[f.k] }

// addFactors stores the selected patterns for the next review to read. The development pages print them.
func (x *exhibits) addFactors() {
	t := development.NewTable(x.Exhibits, "factors", "Selected patterns",
		exhibit.Text("measure", "Measure", func(f factor) compute.Value { return f.measure }).Key(),
		development.AgeKey(func(f factor) compute.Value { return f.AgeValue(f.months()) }),
		exhibit.Factor("selected", "Selected", func(f factor) float64 { return f.Development.Factors[f.k] }),
		exhibit.Factor("cdf", "To ultimate", func(f factor) float64 { return f.Development.Pattern.CDF[f.k] }),
		exhibit.Year("months", "Age in months", factor.months))
	t.Show = compute.OnlyInJSON
	for _, l := range x.lines {
		for _, s := range x.sides {
			b, word := l.basisOn(s.on), compute.Word(s.id, s.label)
			for k := range b.Triangle.Ages {
				t.Add(l.segment(), factor{Basis: b, measure: word, k: k})
			}
		}
	}
}

// step is a row of the table next_prior_factors.
type step struct {
	line *line
	age  int // at its start, or TailAge
}

// addNextPriors adds today's selections in the layout of Prior ultimates and Prior factors.
func (x *exhibits) addNextPriors() {
	ultimates := x.byOrigin("next_prior_ultimates", priorUltimatesTable.Caption,
		exhibit.Amount("ultimate", "Ultimate", (*origin).selected).Is("reserves.ultimate"))

	columns := []exhibit.Column[step]{development.AgeKey(step.key)}
	for _, s := range x.sides {
		columns = append(columns, exhibit.Factor(s.id, s.label, s.factor).Is(s.cells.Factor()))
	}
	factors := development.NewTable(x.Exhibits, "next_prior_factors", priorFactorsTable.Caption, columns...)
	for _, l := range x.lines {
		ages := []int{triangle.TailAge}
		for _, b := range l.bases() {
			ages = append(ages, b.Triangle.Ages[:len(b.Triangle.Ages)-1]...)
		}
		slices.Sort(ages)
		for _, age := range slices.Compact(ages) {
			factors.Add(l.segment(), step{line: l, age: age})
		}
	}
	for _, t := range []*development.Segmented{ultimates, factors.Segmented} {
		t.Show = compute.NotInPDF
		t.Note("Today's selections, to paste into the next review.")
	}
}

func (s step) key() compute.Value {
	if s.age == triangle.TailAge {
		return compute.Str("Tail")
	}
	return s.line.lead().AgeValue(s.age)
}

func (s side) factor(at step) compute.Value {
	b := at.line.basisOn(s.on)
	switch k := b.Triangle.Column(at.age); {
	case at.age == triangle.TailAge:
		return compute.Num(b.Development.Tail()).Is(s.cells.Tail(b.Series))
	case k < 0 || k == len(b.Development.Steps):
		return compute.Null()
	case b.Scale != at.line.lead().Scale: // the row's age is not written as this triangle's are
		return compute.Num(b.Development.Factors[k]).Is(s.cells.FactorAt(b.Series, at.age))
	default:
		return compute.Num(b.Development.Factors[k])
	}
}
