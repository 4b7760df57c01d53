package mack

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
)

type mackExhibits struct {
	development.Exhibits
	levels      []float64
	correlation float64

	reserves, percentiles, factors, residuals *development.Table
	findings                                  development.Findings
}

func (m *mackExhibits) declare() {
	amount := func(id, label string) compute.Column {
		return compute.Column{ID: id, Label: label, Type: compute.Amount}
	}
	m.reserves = m.Table("reserves", "Reserves and their standard errors", development.OriginKey(),
		terse.Summed("latest", "Latest", ""), terse.Summed("ultimate", "Ultimate", ""), terse.Summed("reserve", m.Set.Measure.Reserve(), "ultimate - latest"),
		amount("process_se", "Process error"), amount("parameter_se", "Parameter error"),
		compute.Column{ID: "standard_error", Label: "Standard error", Type: compute.Amount, Formula: "sqrt(process_se ^ 2 + parameter_se ^ 2)", Total: compute.Again},
		compute.Column{ID: "one_year_se", Label: "One-year standard error", Type: compute.Amount,
			Note: "Of the claims development result over the next year, given only where every average is by volume. A tail scales it but adds no variance of its own."},
		compute.Column{ID: "cv", Label: "CV", Type: compute.Ratio.Digits(1), Formula: "standard_error / reserve", Total: compute.Again})
	m.reserves.Note("The errors do not add up, since the origins share their factors. They and the ultimates are values, not formulas: after a change of selection, run again.")
	const mean, se = "reserves[origin = Total].reserve", "reserves[origin = Total].standard_error"
	v := "ln(1 + (" + se + " / " + mean + ") ^ 2)"
	m.percentiles = m.Table("percentiles", "Percentiles of the total reserve", terse.LevelKey(),
		compute.Column{ID: "reserve", Label: m.Set.Measure.Reserve(), Type: compute.Amount,
			Formula: fmt.Sprintf("if(%[1]s > 0, %[1]s * exp(normsinv(level) * sqrt(%[3]s) - %[3]s / 2), %[1]s + normsinv(level) * %[2]s)", mean, se, v),
			InWords: "the percentile of a lognormal with the total reserve as its mean and the standard error as its SD; of a normal if the reserve is not above 0"},
		compute.Column{ID: "margin", Label: "Margin", Type: compute.Amount, Formula: "reserve - " + mean})
	m.factors = m.Table("factors", "Errors of the factors", development.AgeKey(),
		compute.Column{ID: "selected", Label: "Selected factor", Type: compute.Factor, Hidden: true},
		compute.Column{ID: "sigma", Label: "Sigma", Type: compute.Number.Digits(3), Note: "The spread of the link ratios about the selected factor. With under two ratios it is filled in as Last sigma says."},
		compute.Column{ID: "standard_error", Label: "Standard error of the factor", Type: compute.Factor.Digits(4)})
	m.factors.Layout = compute.Statement
	m.residuals = m.Table("residuals", "Standardized residuals", development.OriginKey(), development.AgeKey(),
		compute.Column{ID: "residual", Label: "Residual", Type: compute.Factor})
	m.residuals.Layout, m.residuals.Show = compute.Grid, compute.NotInPDF
}

func (m *mackExhibits) write(selected []*development.Selected, options map[*development.Series]Options) error {
	m.declare()
	results := make([]Result, len(selected))
	for i, s := range selected {
		var err error
		if results[i], err = Fit(s.Development, options[s.Series]); err != nil {
			return err
		}
		m.addSegment(s, results[i])
		m.warn(s, results[i], options[s.Series])
	}
	items := []development.Item{m.item("latest"), m.item("ultimate").Hide(), m.item("reserve").Lead()}
	if m.Set.Study.Segmented() {
		m.rollUp(results)
		for _, id := range []string{"process_se", "parameter_se"} {
			it := m.item(id)
			it.Of = func(int) compute.Value { return compute.Derived() }
			items = append(items, it)
		}
		undiversified := development.Item{ID: "undiversified_se", Label: "Sum of the standard errors", Type: compute.Amount, Formula: "standard_error", Hidden: true}
		undiversified.RollUp = func() compute.Value { return compute.Derived().Is("sum(standard_error)") }
		items = append(items, undiversified)
	} else {
		items = append(items, m.item("process_se"), m.item("parameter_se"))
	}
	m.Summarize("standard_error", append(items, m.item("standard_error").Lead(), m.item("one_year_se"), m.item("cv"))...)
	m.findings.Warn(m.Analysis)
	m.WarnOfOutliers(ladder.LadderReserve(m.Set), func(seg *development.Segment) (latest, ultimate float64) {
		return m.reserves.Total(seg, "latest"), m.reserves.Total(seg, "ultimate")
	})
	lead := m.Feature(m.reserves, "standard_error")[0]
	m.charts(selected[lead], results[lead])
	m.open(results[0].Triangle.Valuation)
	return nil
}

func (m *mackExhibits) item(column string) development.Item {
	return development.TotalOf(m.reserves, column)
}

func cv(standardError, reserve float64) compute.Value {
	if reserve > 0 {
		return compute.Num(standardError / reserve)
	}
	return compute.Null()
}

func (m *mackExhibits) addSegment(s *development.Selected, result Result) {
	add := func(key compute.Value, r Reserve) {
		m.reserves.Add(s.Segment, key, compute.Num(r.Latest), compute.Num(r.Ultimate), compute.Num(r.Reserve()), compute.Num(r.ProcessSE),
			compute.Num(r.ParameterSE), compute.Num(r.StandardError()), compute.Num(r.OneYearSE), cv(r.StandardError(), r.Reserve()))
	}
	for i, r := range result.Origins {
		add(development.OriginValue(result.Triangle.Origins[i]), r)
	}
	add(compute.Total(), result.Total)
	m.addPercentiles(s.Segment, result.Total.Reserve(), result.Total.StandardError())
	keys := ladder.StepKeys(s.Series)
	for k, f := range result.Factors {
		m.factors.Add(s.Segment, keys[k], compute.Num(s.Development.Factors[k]), compute.Num(f.Sigma), compute.Num(f.StandardError))
	}
	mackResiduals(s, result, func(i, k int, residual float64) {
		m.residuals.Add(s.Segment, development.OriginValue(s.Triangle.Origins[i]), keys[k], compute.Num(residual))
	})
}

// mackResiduals visits the residuals that exist, by origin and then by step.
func mackResiduals(s *development.Selected, result Result, visit func(i, k int, residual float64)) {
	ladder.EachPair(s.Development, func(k int, p triangle.Pair) {
		if r := result.Factors[k].Residual(p, s.Development.Factors[k]); !math.IsNaN(r) {
			visit(p.Row, k, r)
		}
	})
}

func (m *mackExhibits) addPercentiles(seg *development.Segment, mean, standardError float64) {
	for _, level := range m.levels {
		v := Percentile(mean, standardError, level)
		m.percentiles.Add(seg, compute.Num(level), compute.Num(v), compute.Num(v-mean))
	}
}

func (m *mackExhibits) rollUp(results []Result) {
	ultimate, oneYear := make([]float64, len(results)), make([]float64, len(results))
	for i, r := range results {
		ultimate[i], oneYear[i] = r.Total.StandardError(), r.Total.OneYearSE
	}
	m.reserves.RollUp()
	reserve, se := m.reserves.Total(nil, "reserve"), CombinedError(ultimate, m.correlation)
	m.reserves.SetTotal(nil, "standard_error", compute.Num(se).Fixed())
	m.reserves.SetTotal(nil, "one_year_se", compute.Num(CombinedError(oneYear, m.correlation)))
	m.reserves.SetTotal(nil, "cv", cv(se, reserve))
	m.addPercentiles(nil, reserve, se)
	m.reserves.Note("In the roll-up, the segments' standard errors are combined with a correlation of %s between any two.", compute.Percent.Prose(m.correlation))
}

func (m *mackExhibits) warn(s *development.Selected, result Result, opt Options) {
	add := func(before, after, detail string) { m.findings.Add(before+m.Set.Prose()+after, s.Segment, detail) }
	for k, step := range s.Development.Steps {
		if slices.ContainsFunc(step.Pairs, func(p triangle.Pair) bool { return !p.Excluded && p.X <= 0 && p.Y != p.X }) {
			add("Pairs of ", " that start at or below 0 are left out of Mack's sigma: %s.", "from age "+s.Scale.Text(s.Triangle.Ages[k]))
		}
	}
	if !slices.ContainsFunc(result.Factors, func(f Factor) bool { return f.Measured }) {
		add("No sigma could be measured on ", "%s, since no step has two link ratios. Mack's standard error then says nothing of the risk.", "")
	}
	if s.Development.Tail() != 1 && (opt.TailSigma == nil || opt.TailStandardError == nil) {
		m.findings.Add("Mack's error of the tail is extrapolated%s. Set Tail sigma and Tail standard error to judge it.", s.Segment, "")
	}
	if cv(result.Total.StandardError(), result.Total.Reserve()).Float() > 1 {
		add("Mack's standard error on ", " is larger than the reserve%s, so the percentiles are rough.", "")
	}
	uncertainty.WarnOfFullDiagonal(&m.findings, m.Set, s, result.Triangle)
}

func (m *mackExhibits) open(valuation int) {
	if m.Set.Series[0].Triangle.OffCycle != nil {
		m.Valuation = m.Set.Date(valuation)
	}
	total := func(column string) float64 { return m.reserves.Total(nil, column) }
	m.Opening = fmt.Sprintf("The chain ladder reserve of %s on %s%s has a standard error of %s", m.Amount.Prose(total("reserve")),
		strings.ToLower(m.Set.Measure.Label()), m.Across(), m.Amount.Prose(total("standard_error")))
	if !math.IsNaN(total("cv")) {
		m.Opening += ", or " + compute.Ratio.Digits(1).Prose(total("cv")) + " of it"
	}
	if !math.IsNaN(total("one_year_se")) {
		m.Opening += ", and of " + m.Amount.Prose(total("one_year_se")) + " over the next year alone"
	}
	m.Opening += ". It measures chance and the estimation of the factors, not the risk that the chain ladder is the wrong model." + uncertainty.CaseCaution(m.Set)
}

func (m *mackExhibits) charts(s *development.Selected, result Result) {
	rows := m.reserves.Of(s.Segment)
	chart := compute.Chart{Kind: compute.StackedBarChart, Title: m.Titled("Ultimates with one standard error", s.Segment), After: m.reserves.Table,
		X: compute.Axis{Title: "Origin", Type: compute.Year}, Y: compute.Axis{Title: m.Set.Measure.Label(), Type: compute.Amount},
		Series: []compute.Series{rows.Series("Latest", "origin", "latest"), rows.Series(m.Set.Measure.Reserve(), "origin", "reserve")}}
	for _, sign := range []float64{1, -1} {
		marks := compute.Series{Name: terse.Pick(sign > 0, "One standard error either side", ""), X: rows.Values("origin"), Stroke: compute.Points}
		for _, r := range result.Origins {
			marks.Y = append(marks.Y, compute.Num(r.Ultimate+sign*r.StandardError()))
		}
		chart.Series = append(chart.Series, marks)
	}
	m.Chart(chart)
	var points uncertainty.ResidualPoints
	mackResiduals(s, result, func(i, k int, residual float64) {
		points.Add(s.Series, s.Triangle.Origins[i], s.Triangle.Ages[k], s.Triangle.Ages[k+1], residual)
	})
	points.Chart(m.Exhibits, s.Segment)
}
