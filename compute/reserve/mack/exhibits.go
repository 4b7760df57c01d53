package mack

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
)

type exhibits struct {
	development.Exhibits
	lines       []*line // beside Set.Series
	levels      []float64
	correlation float64

	reserves *development.Segmented
}

func (x *exhibits) write() {
	x.addReserves()
	x.addPercentiles()
	x.addFactors()
	x.addResiduals()
	x.summarize()
	x.warn()
	x.charts(x.lines[x.Feature(x.reserves, "standard_error")])
	if x.Set.Series[0].Triangle.OffCycle != nil {
		x.Valuation = x.Set.Date(x.lines[0].result.Triangle.Valuation)
	}
	x.open()
}

// product gives the segments' totals to the methods that build on them.
func (x *exhibits) product() uncertainty.Reserves {
	given := uncertainty.Reserves{Set: x.Set, Analysis: x.Analysis}
	for _, l := range x.lines {
		given.Segments = append(given.Segments, uncertainty.Reserve{
			Mean:          l.result.Total.Reserve(),
			StandardError: l.result.Total.StandardError(),
			MeanCell:      "segments[segment = class].reserve",
			ErrorCell:     "segments[segment = class].standard_error",
		})
	}
	return given
}

// cv is the standard error over a reserve that is above 0.
func cv(standardError, reserve float64) float64 {
	if reserve > 0 {
		return standardError / reserve
	}
	return math.NaN()
}

// origin is a row of the table reserves.
type origin struct {
	key compute.Value
	of  Reserve
}

func (x *exhibits) addReserves() {
	figures := exhibit.On(func(o origin) Reserve { return o.of },
		exhibit.Amount("latest", "Latest", func(r Reserve) float64 { return r.Latest }).Summed(),
		exhibit.Amount("ultimate", "Ultimate", func(r Reserve) float64 { return r.Ultimate }).Summed(),
		exhibit.Amount("reserve", x.Set.Measure.Reserve(), Reserve.Reserve).Is("ultimate - latest").Summed(),
		exhibit.Amount("process_se", "Process error", func(r Reserve) float64 { return r.ProcessSE }),
		exhibit.Amount("parameter_se", "Parameter error", func(r Reserve) float64 { return r.ParameterSE }),
		exhibit.Amount("standard_error", "Standard error", Reserve.StandardError).
			Is("sqrt(process_se ^ 2 + parameter_se ^ 2)").Retaken(),
		exhibit.Amount("one_year_se", "One-year standard error", func(r Reserve) float64 { return r.OneYearSE }).
			Noted("Of the claims development result over the next year, given only where every average is by volume. "+
				"A tail scales it but adds no variance of its own."),
		exhibit.Ratio("cv", "CV", func(r Reserve) float64 { return cv(r.StandardError(), r.Reserve()) }).
			Is("standard_error / reserve").Digits(1).Retaken())
	key := exhibit.Year("origin", "Origin", func(o origin) compute.Value { return o.key }).Key()
	t := development.NewTable(x.Exhibits, "reserves", "Reserves and their standard errors",
		slices.Insert(figures, 0, key)...)
	t.Note("The errors do not add up, since the origins share their factors. " +
		"They and the ultimates are values, not formulas: after a change of selection, run again.")
	for _, l := range x.lines {
		for i, r := range l.result.Origins {
			t.Add(l.Segment, origin{key: development.OriginValue(l.result.Triangle.Origins[i]), of: r})
		}
		t.Add(l.Segment, origin{key: compute.Total(), of: l.result.Total})
	}
	x.reserves = t.Segmented
	if x.Set.Study.Segmented() {
		x.rollUp()
	}
}

func (x *exhibits) rollUp() {
	var toUltimate, oneYear []float64
	for _, l := range x.lines {
		toUltimate = append(toUltimate, l.result.Total.StandardError())
		oneYear = append(oneYear, l.result.Total.OneYearSE)
	}
	t, combined := x.reserves, CombinedError(toUltimate, x.correlation)
	t.RollUp()
	t.SetTotal(nil, "standard_error", compute.Num(combined).Fixed())
	t.SetTotal(nil, "one_year_se", compute.Num(CombinedError(oneYear, x.correlation)))
	t.SetTotal(nil, "cv", compute.Num(cv(combined, t.Total(nil, "reserve"))))
	t.Note("In the roll-up, the segments' standard errors are combined with a correlation of %s between any two.",
		compute.Percent.Prose(x.correlation))
}

// percentile is a row of the table percentiles.
type percentile struct{ level, amount, mean float64 }

func (x *exhibits) addPercentiles() {
	const (
		mean      = "reserves[origin = Total].reserve"
		sd        = "reserves[origin = Total].standard_error"
		logVar    = "ln(1 + (" + sd + " / " + mean + ") ^ 2)"
		lognormal = mean + " * exp(normsinv(level) * sqrt(" + logVar + ") - " + logVar + " / 2)"
		normal    = mean + " + normsinv(level) * " + sd
	)
	t := development.NewTable(x.Exhibits, "percentiles", "Percentiles of the total reserve",
		exhibit.Percent("level", "Level", func(p percentile) float64 { return p.level }).Key(),
		exhibit.Amount("reserve", x.Set.Measure.Reserve(), func(p percentile) float64 { return p.amount }).
			Is("if("+mean+" > 0, "+lognormal+", "+normal+")").
			Worded(
				"the percentile of a lognormal with the total reserve as its mean and the standard error as its SD; "+
					"of a normal if the reserve is not above 0"),
		exhibit.Amount("margin", "Margin", func(p percentile) float64 { return p.amount - p.mean }).
			Is("reserve - "+mean))
	add := func(seg *development.Segment) {
		reserve := x.reserves.Total(seg, "reserve")
		standardError := x.reserves.Total(seg, "standard_error")
		for _, level := range x.levels {
			t.Add(seg, percentile{level: level, amount: Percentile(reserve, standardError, level), mean: reserve})
		}
	}
	for _, l := range x.lines {
		add(l.Segment)
	}
	if x.Set.Study.Segmented() {
		add(nil)
	}
}

// step is a row of the table factors.
type step struct {
	Factor
	key      compute.Value
	selected float64
}

func (x *exhibits) addFactors() {
	t := development.NewTable(x.Exhibits, "factors", "Errors of the factors",
		development.AgeKey(func(s step) compute.Value { return s.key }),
		exhibit.Factor("selected", "Selected factor", func(s step) float64 { return s.selected }).Unprinted(),
		exhibit.Number("sigma", "Sigma", func(s step) float64 { return s.Sigma }).Digits(3).
			Noted("The spread of the link ratios about the selected factor. "+
				"With under two ratios it is filled in as Last sigma says."),
		exhibit.Factor("standard_error", "Standard error of the factor", func(s step) float64 {
			return s.StandardError
		}).
			Digits(4))
	t.Layout = compute.Statement
	for _, l := range x.lines {
		for k, key := range l.StepKeys() {
			t.Add(l.Segment, step{Factor: l.result.Factors[k], key: key, selected: l.Development.Factors[k]})
		}
	}
}

// residual is that of one origin's step from column k.
type residual struct {
	origin triangle.Origin
	k      int
	key    compute.Value
	value  float64
}

// residuals gives those that exist, by origin and then by step.
func (l *line) residuals() []residual {
	var all []residual
	keys := l.StepKeys()
	for k, p := range l.Links {
		if r := l.result.Factors[k].Residual(p, l.Development.Factors[k]); !math.IsNaN(r) {
			all = append(all, residual{origin: l.Triangle.Origins[p.Row], k: k, key: keys[k], value: r})
		}
	}
	return all
}

func (x *exhibits) addResiduals() {
	t := development.NewTable(x.Exhibits, "residuals", "Standardized residuals",
		development.OriginKey(func(r residual) triangle.Origin { return r.origin }),
		development.AgeKey(func(r residual) compute.Value { return r.key }),
		exhibit.Factor("residual", "Residual", func(r residual) float64 { return r.value }))
	t.Layout = compute.Grid
	t.Show = compute.NotInPDF
	for _, l := range x.lines {
		t.Add(l.Segment, l.residuals()...)
	}
}
