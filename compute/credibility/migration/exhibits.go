package migration

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// separations is how many years apart the covariances are shown.
const separations = 10

func (s *study) calculate(run *compute.Run) error {
	a := run.Analysis()
	t, err := s.credibilities(a)
	if err != nil {
		return err
	}
	s.chainTables(a)
	s.chainCovariances(a)
	s.correlations(a)
	s.summarize(a)
	for _, c := range s.chains {
		if c.Rate() == 1 {
			a.Warn("A chain is periodic: risks cycle through the types, " +
				"so experience never goes stale and Rho or Gamma does not describe it.")
		}
		if c.VHM == 0 {
			a.Warn(
				"In the long run a chain leaves all risks with one mean, so its types give experience no credibility.")
		}
	}
	row := len(s.years) - 1
	a.Opening = fmt.Sprintf("This finds what experience is worth when risks move among %d types. "+
		"For a risk of size %s, experience of %s gets a credibility of %s, against %s if no risk ever moved.",
		len(s.names), compute.Amount.Prose(s.sizes[0].Float()), display.YearsInWords(s.years[row].Float()),
		compute.Percent.Prose(t.At(row, "credibility").Float()), compute.Percent.Prose(t.At(row, "shock_only").Float()))
	if half := covariance.HalfLife(s.Whole.Rate()); half > 0 {
		a.Opening += fmt.Sprintf(" The whole risk's type has a half-life of about %s years.",
			compute.Number.Digits(1).Prose(half))
	}
	return nil
}

func (s *study) credibilities(a *compute.Analysis) (*compute.Table, error) {
	type row struct {
		size, years, movesOnly compute.Value
		weights                []float64
		year                   int // in the table of weights
	}
	calm := s.Risk
	calm.ShockVariance = 0
	unmoving := func(risk Risk) func(row) float64 {
		return func(r row) float64 { return risk.WithoutShifting(r.size.Float(), len(r.weights)) }
	}
	sizeColumn := exhibit.Amount("size", "Units", func(r row) compute.Value { return r.size }).Group()
	yearsColumn := exhibit.Year("years", "Years", func(r row) compute.Value { return r.years }).Key()
	t := exhibit.Rows(a, "credibilities", "Credibility by size and years of experience", nil,
		sizeColumn,
		yearsColumn,
		exhibit.Derived[row]("signal", "Years × variance of true means", compute.Number,
			"years * (scale + heterogeneity_variance / size)"),
		exhibit.Percent("neither", "No moves, no shocks", unmoving(calm)).
			Is("signal / (signal + process_variance / size)"),
		exhibit.Percent("shock_only", "Shocks only", unmoving(s.Risk)).
			Is("signal / (signal + process_variance / size + shock_variance)"),
		exhibit.Percent("shifting_only", "Moves only", func(r row) compute.Value { return r.movesOnly }).
			Noted("Solved from the credibility equations with no shocks."),
		exhibit.Percent("credibility", "Credibility", func(r row) float64 { return floats.Sum(r.weights) }).
			Is("sum(weights.credibility)").Worded("the sum of the years' weights, with both moves and shocks").Strong(),
	)
	byYear := exhibit.Rows(a, "weights", "Weight by year, the oldest first", nil,
		sizeColumn,
		yearsColumn,
		exhibit.Year("year", "Year", func(r row) int { return r.year + 1 }).Key(),
		exhibit.Percent("credibility", "Credibility", func(r row) float64 { return r.weights[r.year] }).
			Noted(covariance.SolvedNote),
	)
	byYear.Layout = compute.Grid
	for _, size := range s.sizes {
		for _, years := range s.years {
			weights, err := s.Weights(size.Float(), int(years.Float()), s.lag)
			if err != nil {
				return nil, errors.New("the credibility equations are singular, since nothing tells the years apart; " +
					"give the types a variance, or type a Shock variance")
			}
			r := row{size: size, years: years, weights: weights}
			if calmWeights, err := calm.Weights(size.Float(), len(weights), s.lag); err == nil {
				r.movesOnly = compute.Num(floats.Sum(calmWeights))
			} else {
				a.Warn("With no shocks the equations can be singular, and then no credibility is shown for moves only.")
			}
			t.Add(r)
			for r.year = range weights {
				byYear.Add(r)
			}
		}
	}
	s.chartCredibilities(a, t.Table)
	return t.Table, nil
}

func (s *study) chartCredibilities(a *compute.Analysis, t *compute.Table) {
	chart := func(title, x string, axis compute.Axis, rows compute.Selection) {
		rows = display.Spread(rows, x, display.MostPoints)
		series := []compute.Series{
			rows.Series("No moves, no shocks", x, "neither"),
			rows.Series("Moves only", x, "shifting_only"),
		}
		if s.ShockVariance > 0 {
			series = append(series,
				rows.Series("Shocks only", x, "shock_only"), rows.Series("Moves and shocks", x, "credibility"))
		}
		a.Chart(compute.Chart{
			Kind:   compute.LineChart,
			Title:  title,
			After:  t,
			X:      axis,
			Y:      display.CredibilityAxis,
			Series: series,
		})
	}
	chart("Credibility by years, at size "+compute.Amount.Prose(s.sizes[0].Float()), "years",
		compute.Axis{Title: "Years of experience", Type: compute.Year}, t.Body().Where("size", s.sizes[0]))
	if len(s.sizes) > 1 {
		chart("Credibility by size, for "+display.YearsInWords(s.years[0].Float()), "size",
			display.SizeAxis, t.Body().Where("years", s.years[0]))
	}
}

func (s *study) chainTables(a *compute.Analysis) {
	type row struct {
		*namedChain
		i, to int // i is the type, or the rank
	}
	chainColumn := exhibit.Text("chain", "Chain", func(r row) compute.Value { return r.name }).Group()
	typeColumn := exhibit.Text("type", "Type", func(r row) string { return s.names[r.i] }).Key()
	moves := exhibit.Rows(a, "transitions", "Yearly chances of moving", nil,
		chainColumn,
		typeColumn,
		exhibit.Text("other", "To", func(r row) string { return s.names[r.to] }).Key(),
		exhibit.Percent("chance", "Chance", func(r row) compute.Value {
			return field.Or(r.chances.Entries[r.i][r.to], 0)
		}),
	)
	moves.Layout = compute.Grid
	types := exhibit.Rows(a, "types", "Risk types in the long run", nil,
		chainColumn,
		typeColumn,
		exhibit.Percent("share", "Long-run share", func(r row) float64 { return r.Shares[r.i] }).
			Noted("Solved: the shares that a year's moves leave unchanged."),
		exhibit.Number("mean", "Mean", func(r row) compute.Entry { return s.means[r.i] }),
		exhibit.Number("variance", "Process variance", func(r row) compute.Entry { return s.variances[r.i] }),
	)
	modulus := func(r row) float64 { return r.Modes[r.i].Modulus() }
	modes := exhibit.Rows(a, "eigenvalues", "Eigenvalues of the moves", nil,
		chainColumn,
		exhibit.Count("rank", "Rank", func(r row) int { return r.i + 1 }).Key(),
		exhibit.Factor("eigenvalue", "Eigenvalue", func(r row) float64 { return real(r.Modes[r.i].Eigenvalue) }).
			Noted("Its real part, if it is complex."),
		exhibit.Factor("modulus", "Modulus", modulus),
		exhibit.Number("zeta", "Zeta", func(r row) float64 { return r.Modes[r.i].Weight }).
			Noted("Past the first rank, the sum of zeta × eigenvalue^d "+
				"is the covariance of true means d years apart."),
		exhibit.Number("half_life", "Half-life", func(r row) float64 { return covariance.HalfLife(modulus(r)) }).
			Is("ln(0.5) / ln(modulus)"),
	)
	for _, c := range s.chains {
		for i := range s.names {
			r := row{namedChain: &c, i: i}
			types.Add(r)
			modes.Add(r)
			for r.to = range s.names {
				moves.Add(r)
			}
		}
	}
}

func (s *study) chainCovariances(a *compute.Analysis) {
	whole, subunit := s.Whole.Covariances(separations), s.Subunit.Covariances(separations)
	// The first row has a formula of its own, since Excel has no 0^0.
	atOneRate := func(variance, rate float64, first string) func(int) compute.Value {
		return func(d int) compute.Value {
			if d == 0 {
				return compute.Num(variance).Is(first)
			}
			return compute.Num(variance * math.Pow(rate, float64(d)))
		}
	}
	exhibit.Rows(a, "chain_covariances", "Covariance of true means", exhibit.Indexes(separations+1),
		exhibit.Year("separation", "Years apart", exhibit.Itself[int]).Key(),
		exhibit.Number("risk", "Whole risk", exhibit.At(whole)).Noted("Exact, from the powers of the matrix of moves."),
		exhibit.Number("risk_approximate", "Whole risk, at one rate", atOneRate(whole[0], s.Whole.Rate(), "vhm")).
			Is("vhm * rho ^ separation"),
		exhibit.Number("subunit", "Subunit", exhibit.At(subunit)),
		exhibit.Number("subunit_approximate", "Subunit, at one rate",
			atOneRate(subunit[0], s.Subunit.Rate(), "subunit")).
			Is("first(subunit) * gamma ^ separation"),
	)
}

func (s *study) correlations(a *compute.Analysis) {
	type row struct {
		size        compute.Value
		apart       int
		covariances []float64
	}
	t := exhibit.Rows(a, "correlations", "Covariance of a risk's results", nil,
		exhibit.Amount("size", "Units", func(r row) compute.Value { return r.size }).Key(),
		exhibit.Year("separation", "Years apart", func(r row) int { return r.apart }).Key(),
		exhibit.Number("covariance", "Covariance", func(r row) float64 { return r.covariances[r.apart] }).
			Is("(1 - heterogeneity) ^ 2 * chain_covariances.risk + heterogeneity ^ 2 * chain_covariances.subunit "+
				"/ size"),
		exhibit.Factor("correlation", "Correlation", func(r row) float64 {
			return r.covariances[r.apart] / r.covariances[0]
		}).Is("covariance / (scale + (heterogeneity_variance + process_variance) / size + shock_variance)"),
	)
	t.Layout = compute.Grid
	var series []compute.Series
	for _, size := range s.sizes {
		covariances := s.Covariances(size.Float(), separations)
		for apart := 1; apart <= separations; apart++ {
			t.Add(row{size: size, apart: apart, covariances: covariances})
		}
		if len(series) < display.MostSeries {
			name := "Size " + compute.Amount.Prose(size.Float())
			series = append(series, t.Body().Where("size", size).Series(name, "separation", "correlation"))
		}
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Correlation by years apart",
		After:  t.Table,
		Note:   display.ShownOf(len(series), len(s.sizes), "sizes"),
		X:      display.SeparationAxis,
		Y:      display.CorrelationAxis,
		Series: series,
	})
}

func (s *study) summarize(a *compute.Analysis) {
	whole, subunit := "risk", s.chains[len(s.chains)-1].name.Text()
	over := func(chain, of string) string { return fmt.Sprintf("sum(types[chain = %q], share * %s)", chain, of) }
	rate := func(chain string) string { return fmt.Sprintf("eigenvalues[chain = %q, rank = 2].modulus", chain) }
	number := func(id, label string, x float64, formula string) compute.Item {
		return exhibit.Item(id, label, compute.Number, compute.Num(x).Is(formula))
	}
	structure, h := s.Structure(), s.Heterogeneity
	_, subunits, process := s.Variances()
	a.Summarize(
		number("risk_mean", "Mean under the whole risk's moves", s.Whole.Mean, over(whole, "mean")),
		number("mean", "Overall mean", (1-h)*s.Whole.Mean+h*s.Subunit.Mean,
			"(1 - heterogeneity) * risk_mean + heterogeneity * "+over(subunit, "mean")),
		number("epv", "Expected process variance", s.Whole.EPV, over(whole, "variance")),
		number("vhm", "Variance of the types' means", s.Whole.VHM, over(whole, "(mean - risk_mean) ^ 2")),
		number("buhlmann_k", "Bühlmann's K", s.Whole.K(), "epv / vhm").Lead(),
		exhibit.Item("rho", "Rho", compute.Factor, compute.Num(structure.Rho).Is(rate(whole))).Lead(),
		exhibit.Item("gamma", "Gamma", compute.Factor, compute.Num(structure.Gamma).Is(rate(subunit))),
	)
	a.Summarize(covariance.HalfLifeItems(structure)...)
	a.Summarize(
		number("scale", "Scale", structure.Scale, "(1 - heterogeneity) ^ 2 * vhm"),
		number("heterogeneity_variance", "Heterogeneity variance", subunits,
			"heterogeneity ^ 2 * chain_covariances[separation = 0].subunit"),
		number("process_variance", "Process variance", process,
			"(1 - heterogeneity) ^ 2 * epv + heterogeneity ^ 2 * "+over(subunit, "variance")),
		number("i", "I", structure.I, "heterogeneity_variance / scale"),
		number("j", "J", structure.J, "shock_variance / scale"),
		number("k", "K", structure.K, "process_variance / scale"),
	)
}
