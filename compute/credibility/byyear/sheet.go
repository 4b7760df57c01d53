package byyear

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

// sheet is what the sheet's plan and every scenario's are read from.
type sheet struct {
	in     *compute.Inputs
	years  *compute.Rows
	errors []*yearMatrix
	typed  *yearMatrix
}

// plan reads the sheet's own assumptions, or with a table those of one scenario.
func (y sheet) plan(scenarios *compute.Rows, row int) *plan {
	get := func(f *compute.Field) compute.Entry { return y.in.Setting(scenarios, row, f) }
	p := &plan{
		addToOne:    get(yearComplement).Word == "none",
		overallMean: get(overallMean).Number,
		errors:      y.errors,
		typed:       y.typed,
		rows:        y.rows(get(yearCount)),
	}
	if y.typed == nil {
		p.Structure = y.structure(scenarios, row)
	}
	target := get(targetVolume)
	if scenarios != nil {
		p.name = scenarios.Get(row, field.ScenarioName).Text()
		p.errors = chooseErrors(y.in, y.errors, scenarios.Get(row, errorChoice))
		if e := scenarios.Get(row, volume); e.Given {
			p, target = p.atVolume(e.Number), scenarios.Get(row, targetVolume)
		}
		y.checkTyped(scenarios, row)
	}
	if y.in.Err() != nil {
		return p
	}
	years := p.periods()
	p.target = covariance.Period{
		Year:   years[len(years)-1].Year + get(field.Lag).Number,
		Volume: numeric.FirstKnown(target.Number, covariance.MeanVolume(years)),
	}
	if p.target.Year == years[len(years)-1].Year {
		y.in.Refuse(
			get(field.Lag).Faultf("the lag is too small to tell the target from the latest year; type a larger one"))
	}
	for _, m := range p.errors {
		m.require(y.in, years)
	}
	if p.typed != nil {
		p.typed.requireFilled(y.in, append(years, p.target))
	}
	return p
}

// checkTyped warns of a scenario's cells that a typed matrix of covariances leaves without effect.
func (y sheet) checkTyped(scenarios *compute.Rows, row int) {
	effective := []*compute.Field{yearComplement, overallMean, field.Lag, yearCount}
	idle := func(f *compute.Field) bool { return scenarios.Get(row, f).Given && !slices.Contains(effective, f) }
	if y.typed != nil && slices.ContainsFunc(settings, idle) {
		y.in.Warn("The table Covariances replaces the formula, so the scenarios' volumes and constants change nothing.")
	}
}

func (y sheet) structure(scenarios *compute.Rows, row int) covariance.Structure {
	get := func(f *compute.Field) compute.Entry { return y.in.Setting(scenarios, row, f) }
	// either reads a constant by whichever of its spellings is nearest: the scenario's, else the sheet's.
	either := func(usual, other *compute.Field, convert func(float64) float64) float64 {
		hasUsual, hasOther := y.in.Given(usual), y.in.Given(other)
		if scenarios != nil && (scenarios.Get(row, usual).Given || scenarios.Get(row, other).Given) {
			hasUsual, hasOther = scenarios.Get(row, usual).Given, scenarios.Get(row, other).Given
		}
		if hasUsual && hasOther {
			y.in.Refuse(get(other).
				Faultf("%s and %s (%s) say the same thing; keep one of them", other.Label, usual.Label,
					get(usual).Cell.At.Ref()))
		}
		if hasOther {
			return convert(get(other).Number)
		}
		return get(usual).Number
	}
	s := covariance.Structure{Scale: get(covariance.Scale).Number, Omega: get(covariance.Omega).Number}
	overScale := func(variance float64) float64 { return variance / s.Scale }
	s.Rho = either(covariance.Rho, halfLife, func(years float64) float64 { return math.Pow(0.5, 1/years) })
	s.Gamma = numeric.FirstKnown(get(covariance.Gamma).Number, s.Rho)
	s.I = either(covariance.I, heterogeneityVariance, overScale)
	s.J = either(covariance.J, shockVariance, overScale)
	s.K = either(covariance.K, processVariance, overScale)
	return s
}

// rows gives the years used, oldest first.
func (y sheet) rows(count compute.Entry) []yearRow {
	var rows []yearRow
	if y.years == nil {
		if !count.Given {
			y.in.Assume(yearCount, compute.Int(3))
		}
		for year := range int(numeric.FirstKnown(count.Number, 3)) {
			rows = append(rows, yearRow{year: compute.Int(year + 1), volume: y.in.Get(volume).Value()})
		}
		return rows
	}
	for row := range y.years.Len() {
		rows = append(rows, yearRow{
			year:   y.years.Get(row, dataYear).Value(),
			volume: y.in.Setting(y.years, row, volume).Value(),
			value:  y.years.Get(row, yearValue).Value(),
		})
		if !y.years.Get(row, volume).Given && !y.in.Given(volume) && paneltable.Filled(y.years, volume) {
			y.in.Warn("Some years have no volume and are given a volume of 1. Fill in the column Volume.")
		}
	}
	slices.SortFunc(rows, func(a, b yearRow) int { return cmp.Compare(a.year.Float(), b.year.Float()) })
	if n := count.Int(); n > 0 && n < len(rows) {
		return rows[len(rows)-n:]
	}
	return rows
}
