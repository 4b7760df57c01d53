package covariancegenerators

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/regress"
)

// The inputs that an error can blame.
const (
	panelLine   blame.Input = "panel line"
	panelYears  blame.Input = "panel years"
	panelWindow blame.Input = "panel window"
)

// LossRatioFit is a line's expected losses, and how far its losses fell from them.
type LossRatioFit struct {
	// Expected and Deviations go by row. A deviation is losses over expected, less
	// 1, scaled up for the parameters that the fit used.
	Expected, Deviations []float64
	// YearEffects go by the line's distinct years, rising. With forecasts there are none.
	YearEffects []float64
	Parameters  float64
	RSquared    float64

	layout
}

func fitLossRatios(lines []Experience, opt Options) ([]LossRatioFit, error) {
	fits := make([]LossRatioFit, len(lines))
	for i, line := range lines {
		if !line.isRectangular() {
			return nil, fmt.Errorf("the columns of %s differ in length", line.Line)
		}
		rows := line.layout()
		if len(rows.companies) < 3 {
			return nil, blame.Errorf(panelLine, i, "%s has only %s, and needs three; add more, or remove the line",
				line.Line, compute.Counted(len(rows.companies), "company", "companies"))
		}
		fit := LossRatioFit{Expected: line.Forecasts, RSquared: math.NaN()}
		if line.Forecasts == nil {
			var err error
			fit, err = line.fit(i, rows, opt)
			if err != nil {
				return nil, err
			}
		}
		n := float64(len(line.Losses))
		if n <= fit.Parameters+1e-9 {
			return nil, blame.Errorf(panelLine, i,
				"%s has %s rows for %s parameters, which leaves nothing to measure; add years, or set Company "+
					"effect to no", line.Line, compute.Amount.Prose(n), compute.Number.Prose(fit.Parameters))
		}
		for cell, expected := range fit.Expected {
			if !(expected > 0) {
				return nil, &cellError{
					line: i,
					cell: cell,
					text: fmt.Sprintf("the expected loss of this row comes to %s, which is not above 0; remove the "+
						"row or its company, or type an Expected loss for every row of %s",
						compute.Amount.Prose(expected), line.Line),
				}
			}
			fit.Deviations = append(fit.Deviations, (line.Losses[cell]/expected-1)*math.Sqrt(n/(n-fit.Parameters)))
		}
		fits[i] = fit
		fits[i].layout = rows
	}
	return fits, nil
}

func (e Experience) isRectangular() bool {
	n, bases := len(e.Losses), e.Forecasts
	if bases == nil {
		bases = e.Premiums
	}
	return len(e.Companies) == n && len(e.Years) == n && len(bases) == n
}

// cellError blames one row of a line's experience.
type cellError struct {
	line, cell int
	text       string
}

func (e *cellError) Error() string { return e.text }

// fit takes the loss ratio as a company's level plus a smooth year effect, and
// finds the two in turn until they settle.
func (e Experience) fit(line int, rows layout, opt Options) (LossRatioFit, error) {
	ratios := floats.DivTo(make([]float64, len(e.Losses)), e.Losses, e.Premiums)
	weights := make([]float64, len(e.Losses))
	for cell, premium := range e.Premiums {
		if !(premium > 0) {
			return LossRatioFit{}, &cellError{
				line: line,
				cell: cell,
				text: "this row has no premium; type it, or give every row of " + e.Line + " an Expected loss",
			}
		}
		weights[cell] = math.Pow(premium, opt.WeightPower)
	}
	yearWeights := rows.sumByYear(weights)
	smoother, err := e.smoother(line, rows.years, yearWeights, opt)
	if err != nil {
		return LossRatioFit{}, err
	}
	pooled := rows
	if !opt.CompanyEffect {
		pooled.companies = []int{0}
		pooled.company = make([]int, len(e.Losses))
	}
	companyWeights := pooled.sumByCompany(weights)
	scratch := make([]float64, len(e.Losses))
	// less gives the weighted loss ratios, each less its own effect.
	less := func(effects []float64, places []int) []float64 {
		for cell, place := range places {
			scratch[cell] = weights[cell] * (ratios[cell] - effects[place])
		}
		return scratch
	}
	levels := make([]float64, len(pooled.companies))
	effects := make([]float64, len(rows.years))
	tolerance := 1e-12 * math.Abs(stat.Mean(ratios, weights))
	for range 100_000 {
		floats.DivTo(levels, pooled.sumByCompany(less(effects, rows.year)), companyWeights)
		means := rows.sumByYear(less(levels, pooled.company))
		floats.Div(means, yearWeights)
		next := make([]float64, len(effects))
		mat.NewVecDense(len(next), next).MulVec(smoother, mat.NewVecDense(len(means), means))
		floats.AddConst(-stat.Mean(next, yearWeights), next)
		moved := floats.Distance(next, effects, math.Inf(1))
		effects = next
		if moved > max(tolerance, 1e-13*floats.Norm(next, math.Inf(1))) {
			continue
		}
		fit := LossRatioFit{YearEffects: effects, Parameters: float64(len(levels)) + mat.Trace(smoother) - 1}
		for cell, premium := range e.Premiums {
			scratch[cell] = levels[pooled.company[cell]] + effects[rows.year[cell]]
			fit.Expected = append(fit.Expected, premium*scratch[cell])
		}
		fit.RSquared = stat.RSquaredFrom(scratch, ratios, weights)
		return fit, nil
	}
	return LossRatioFit{}, blame.Errorf(panelLine, line,
		"the company and year effects of %s cannot be told apart; add companies that span the years, or set Company "+
			"effect to no", e.Line)
}

// smoother returns the matrix whose row t gives a weighted polynomial's value at year t.
func (e Experience) smoother(line int, years []int, yearWeights []float64, opt Options) (*mat.Dense, error) {
	n := len(years)
	terms := 1 + slices.Index([]YearEffect{NoTrend, LinearTrend, QuadraticTrend}, opt.YearEffect)
	needed := terms
	if opt.YearEffect == Loess {
		terms, needed = 3, 5
	}
	switch {
	case terms == 0:
		return nil, fmt.Errorf("%q is not a year effect", opt.YearEffect)
	case n < needed:
		return nil, blame.Errorf(panelYears, line,
			"%s has %s, and a %s year effect needs %d; add years, or choose a simpler Year effect", e.Line,
			compute.Counted(n, "year", "years"), opt.YearEffect, needed)
	}
	smoother := mat.NewDense(n, n, nil)
	for t, year := range years {
		farthest := float64(max(year-years[0], years[n-1]-year, 1))
		weights := slices.Clone(yearWeights)
		powers := [][]float64{regress.Ones(n), make([]float64, n), make([]float64, n)}
		for s, other := range years {
			x := float64(other-year) / farthest
			powers[1][s] = x
			powers[2][s] = x * x
			if opt.YearEffect == Loess {
				weights[s] *= math.Pow(max(1-math.Pow(math.Abs(x)/opt.Window, 3), 0), 3)
			}
		}
		fit, err := regress.Columns(powers[:terms], make([]float64, n), weights)
		if err != nil {
			return nil, blame.Errorf(panelWindow, line,
				"the window leaves under three years with weight around %d in %s; widen it", year, e.Line)
		}
		for s := range n {
			for k := range terms {
				smoother.Set(t, s, smoother.At(t, s)+fit.Unscaled.At(0, k)*powers[k][s]*weights[s])
			}
		}
	}
	return smoother, nil
}
