package relativities

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// weightFaults lists the classes and scenarios whose weights call for a warning.
type weightFaults struct{ negative, inconsistent []string }

func (f *weightFaults) check(name string, w Weights) {
	if covariance.HasNegative(w.Home) || covariance.HasNegative(w.Other) {
		f.negative = append(f.negative, name)
	}
	if !w.Consistent {
		f.inconsistent = append(f.inconsistent, name)
	}
}

func (s *study) calculate(run *compute.Run) error {
	a := run.Analysis()
	var faults weightFaults
	if s.review != nil {
		if err := s.reviewClasses(run, a, &faults); err != nil {
			return err
		}
	}
	if err := s.planScenarios(a, &faults); err != nil {
		return err
	}
	s.maturityTables(a)
	s.summarize(a, s.checkStates(a))
	exhibit.WarnOf(a, faults.negative, "Some years' weights are negative, and are kept as they are: see %s.")
	exhibit.WarnOf(a, faults.inconsistent,
		"The covariances are not positive definite for %s, so those weights may not give the least error.")
	return nil
}

func (s *study) summarize(a *compute.Analysis, interstateRatio float64) {
	j, k := s.SmallRisk()
	halfLives := covariance.HalfLifeItems(s.Structure)
	smallK := exhibit.Item("small_risk_k", "K below Omega", compute.Number, compute.Num(k).Is(covariance.SmallRiskK))
	if s.review == nil {
		halfLives[0], smallK = halfLives[0].Lead(), smallK.Lead()
	}
	intercept, slope := s.maturity.Intercept, s.maturity.Slope
	if len(s.maturity.Factors) == 0 {
		intercept, slope = math.NaN(), math.NaN()
	}
	a.Summarize(halfLives...)
	a.Summarize(
		exhibit.Item("small_risk_j", "J below Omega", compute.Number,
			compute.Num(j).Is("if(i = 0, j, j * omega / (i + omega))")),
		smallK,
		exhibit.Item("maturity_intercept", "Maturity intercept, as used", compute.Number, intercept),
		exhibit.Item("maturity_slope", "Maturity slope, as used", compute.Number, slope),
		exhibit.Item("fitted_maturity_intercept", "Maturity intercept, fitted", compute.Number, s.intercept),
		exhibit.Item("fitted_maturity_slope", "Maturity slope, fitted", compute.Number, s.slope),
		exhibit.Item("fitted_interstate_ratio", "Interstate ratio, fitted but not applied", compute.Percent,
			compute.Num(interstateRatio).Is("average(state_correlations.ratio)")),
	)
}

// weights solves for a class of a steady size.
func (c scenario) weights() (Weights, error) {
	var home, other []ClassYear
	for year := 1; year <= c.years; year++ {
		home = append(home, ClassYear{Year: year, Size: c.size.Number})
		if c.otherSize > 0 {
			other = append(other, ClassYear{Year: year, Size: c.otherSize * c.states})
		}
	}
	return c.model.Weights(home, other, c.states, c.years)
}

func (s *study) planScenarios(a *compute.Analysis, faults *weightFaults) error {
	type row struct {
		scenario
		Weights
		year int // in the table by year
	}
	outside := func(r row) compute.Value {
		if len(r.Other) == 0 {
			return compute.Num(0).Fixed()
		}
		return compute.Num(floats.Sum(r.Other))
	}
	nameColumn := exhibit.Text("scenario", "Scenario", func(r row) compute.Entry { return r.name }).Key()
	t := exhibit.Rows(a, "scenarios", "Scenarios", nil,
		nameColumn,
		exhibit.Amount("size", "Size", func(r row) compute.Entry { return r.size }),
		exhibit.Percent("home_credibility", "Home weight", func(r row) float64 { return floats.Sum(r.Home) }).
			Is("sum(scenario_weights.home)").Worded("the sum of the home years' weights"),
		exhibit.Percent("other_credibility", "Other states' weight", outside).
			Is("sum(scenario_weights.other)").Worded("the same for the other states"),
		exhibit.Percent("complement_weight", "Complement weight", func(r row) float64 { return r.Complement }).
			Is("1 - home_credibility - other_credibility"),
		exhibit.Percent("no_shifting", "One year with no drift", func(r row) float64 {
			return r.model.WithoutShifting(1, r.size.Number)
		}).Noted("This is h / (h + J + K / size), where h = 1 + I / max(size, Omega)."),
		exhibit.Number("lagrange_multiplier", "Lagrange multiplier", func(r row) float64 { return r.Multiplier }),
	)
	byYear := exhibit.Rows(a, "scenario_weights", "Weight by scenario and year, the oldest first", nil,
		nameColumn,
		exhibit.Year("year", "Year", func(r row) int { return r.year + 1 }).Key(),
		exhibit.Percent("home", "Home", func(r row) float64 { return r.Home[r.year] }).Noted(covariance.SolvedNote),
		exhibit.Percent("other", "Other states", func(r row) float64 { return r.Other[r.year] }).
			Where(func(r row) bool { return len(r.Other) > 0 }).Noted(covariance.SolvedNote),
	)
	byYear.Layout = compute.Grid
	for _, c := range s.scenarios {
		w, err := c.weights()
		if err != nil {
			return c.name.Faultf("in this scenario, %v", err)
		}
		faults.check(c.name.Text(), w)
		r := row{scenario: c, Weights: w}
		t.Add(r)
		for r.year = range w.Home {
			byYear.Add(r)
		}
	}
	if s.review == nil {
		first := s.scenarios[0]
		a.Opening = fmt.Sprintf("This finds the weights on a class's years of data that give the least squared error, "+
			"in %s. In the first, a class with expected losses of %s a year gets %s of the weight on %s of its "+
			"own data.",
			compute.Counted(len(s.scenarios), "scenario", "scenarios"), compute.Amount.Prose(first.size.Number),
			compute.Percent.Prose(t.At(0, "home_credibility").Float()), display.YearsInWords(float64(first.years)))
		chartWeights(a, t.Table, "scenarios")
	}
	return nil
}

func (s *study) maturityTables(a *compute.Analysis) {
	exhibit.Rows(a, "maturity_fit", "Fitting the effect of maturity", s.fits,
		exhibit.Amount("size", "Size", func(f maturityFit) float64 { return f.size }).Key(),
		exhibit.Count("pairs", "Pairs of reports", func(f maturityFit) int { return len(f.ratios) }),
		exhibit.Number("ratio", "Ratio", func(f maturityFit) float64 { return stat.Mean(f.ratios, nil) }).
			Noted("The mean of −ln(development) / ln(measured correlation). It is regressed on size in millions."),
	)
	var sizes []float64
	for _, f := range s.fits {
		sizes = append(sizes, f.size)
	}
	if sizes == nil {
		sizes = []float64{1e4, 1e5, 1e6, 1e7}
	}
	type row struct {
		size     float64
		from, to int
	}
	t := exhibit.Rows(a, "report_correlations", "Correlation between two reports of a year", nil,
		exhibit.Amount("size", "Size", func(r row) float64 { return r.size }).Key(),
		exhibit.Year("from", "From report", func(r row) int { return r.from }).Key(),
		exhibit.Year("to", "To report", func(r row) int { return r.to }).Key(),
		exhibit.Factor("development", "Development", func(r row) float64 { return s.maturity.Between(r.from, r.to) }).
			Noted("The product of the factors between the two reports."),
		exhibit.Factor("correlation", "Correlation", func(r row) float64 {
			return s.maturity.Correlation(r.from, r.to, r.size)
		}).Is("development ^ (-1 / (maturity_intercept + maturity_slope * size / 1000000))"),
	)
	t.Layout = compute.Grid
	for _, size := range sizes {
		for _, reports := range exhibit.DistinctPairs(s.maturity.Last()) {
			t.Add(row{size: size, from: reports.I + 1, to: reports.J + 1})
		}
	}
}

// checkStates gives the interstate ratio that the measured correlations imply.
func (s *study) checkStates(a *compute.Analysis) float64 {
	var expected, ratios []float64
	for i, c := range s.checks {
		expected = append(expected, s.StateCorrelation(c.size.Number, c.years))
		ratios = append(ratios, c.observed.Number/expected[i])
	}
	exhibit.Rows(a, "state_correlations", "Checking the interstate ratio", exhibit.Indexes(len(s.checks)),
		exhibit.Text("label", "Classes", func(i int) compute.Entry { return s.checks[i].label }).Key(),
		exhibit.Amount("size", "Size", func(i int) compute.Entry { return s.checks[i].size }),
		exhibit.Factor("observed", "Observed correlation", func(i int) compute.Entry { return s.checks[i].observed }),
		exhibit.Factor("expected", "Expected correlation", exhibit.At(expected)).
			Noted("The model's, were the interstate ratio 100%."),
		exhibit.Percent("ratio", "Ratio", exhibit.At(ratios)).Is("observed / expected"),
	)
	return stat.Mean(ratios, nil)
}
