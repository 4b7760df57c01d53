package credibility

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
)

// separations is how many years apart the covariances are shown.
const separations = 10

var (
	chainColumn      = compute.Column{ID: "chain", Label: "Chain", Group: true}
	unitsColumn      = compute.Column{ID: "size", Label: "Units", Type: compute.Amount, Group: true}
	separationColumn = compute.Column{ID: "separation", Label: "Years apart", Type: compute.Year, Key: true}
	separationAxis   = compute.Axis{Title: "Years apart", Type: compute.Year}
	correlationAxis  = compute.Axis{Title: "Correlation", Type: compute.Factor, Log: true}
)

func (s *markovStudy) calculate(run *compute.Run) error {
	a := run.Analysis()
	t, err := s.credibilities(a)
	if err != nil {
		return err
	}
	s.chainTables(a)
	s.covariances(a)
	s.summarize(a)
	for _, c := range s.chains {
		if c.Rate() == 1 {
			a.Warn("A chain is periodic: risks cycle through the types, so experience never goes stale and Rho or Gamma does not describe it.")
		}
		if c.VHM == 0 {
			a.Warn("In the long run a chain leaves all risks with one mean, so its types give experience no credibility.")
		}
	}
	row := len(s.years) - 1
	a.Opening = fmt.Sprintf("This finds what experience is worth when risks move among %d types. For a risk of size %s, experience of %s gets a credibility of %s, against %s if no risk ever moved.",
		len(s.names), compute.Amount.Prose(s.sizes[0].Float()), yearsInWords(s.years[row].Float()),
		compute.Percent.Prose(t.At(row, "credibility").Float()), compute.Percent.Prose(t.At(row, "shock_only").Float()))
	if half := HalfLife(s.Whole.Rate()); half > 0 {
		a.Opening += fmt.Sprintf(" The whole risk's type has a half-life of about %s years.", compute.Number.Digits(1).Prose(half))
	}
	return nil
}

func (s *markovStudy) credibilities(a *compute.Analysis) (*compute.Table, error) {
	const signal = "years * (scale + heterogeneity_variance / size)"
	t := a.Table("credibilities", "Credibility by size and years of experience", []compute.Column{unitsColumn, yearsColumn,
		{ID: "signal", Label: "Years × variance of true means", Type: compute.Number, Formula: signal},
		{ID: "neither", Label: "No moves, no shocks", Type: compute.Percent, Formula: "signal / (signal + process_variance / size)"},
		{ID: "shock_only", Label: "Shocks only", Type: compute.Percent, Formula: "signal / (signal + process_variance / size + shock_variance)"},
		{ID: "shifting_only", Label: "Moves only", Type: compute.Percent, Note: "Solved from the credibility equations with no shocks."},
		{ID: "credibility", Label: "Credibility", Type: compute.Percent, Formula: "sum(weights.credibility)", InWords: "the sum of the years' weights, with both moves and shocks"},
	}...)
	byYear := a.Table("weights", "Weight by year, the oldest first", unitsColumn, yearsColumn,
		compute.Column{ID: "year", Label: "Year", Type: compute.Year, Key: true}, compute.Column{ID: "credibility", Label: "Credibility", Type: compute.Percent, Note: solvedNote})
	byYear.Layout = compute.Grid
	calm := s.MigratingRisk
	calm.ShockVariance = 0
	for _, size := range s.sizes {
		for _, years := range s.years {
			n, units := int(years.Float()), size.Float()
			weights, err := s.Weights(units, n, s.lag)
			if err != nil {
				return nil, errors.New("the credibility equations are singular, since nothing tells the years apart; give the types a variance, or type a Shock variance")
			}
			var shifting compute.Value
			if calmWeights, err := calm.Weights(units, n, s.lag); err == nil {
				shifting = compute.Num(floats.Sum(calmWeights))
			} else {
				a.Warn("With no shocks the equations can be singular, and then no credibility is shown for moves only.")
			}
			t.Add(size, years, compute.Derived(), compute.Num(calm.WithoutShifting(units, n)), compute.Num(s.WithoutShifting(units, n)), shifting, compute.Num(floats.Sum(weights)).Marked(compute.Strong))
			for i, z := range weights {
				byYear.Add(size, years, compute.Int(i+1), compute.Num(z))
			}
		}
	}
	chart := func(title, x string, axis compute.Axis, rows compute.Selection) {
		rows = stretch(rows, x, chartedPoints)
		series := []compute.Series{rows.Series("No moves, no shocks", x, "neither"), rows.Series("Moves only", x, "shifting_only")}
		if s.ShockVariance > 0 {
			series = append(series, rows.Series("Shocks only", x, "shock_only"), rows.Series("Moves and shocks", x, "credibility"))
		}
		a.Chart(compute.Chart{Kind: compute.LineChart, Title: title, After: t, X: axis, Y: credibilityAxis, Series: series})
	}
	chart("Credibility by years, at size "+compute.Amount.Prose(s.sizes[0].Float()), "years", compute.Axis{Title: "Years of experience", Type: compute.Year}, t.Body().Where("size", s.sizes[0]))
	if len(s.sizes) > 1 {
		chart("Credibility by size, for "+yearsInWords(s.years[0].Float()), "size", sizeAxis, t.Body().Where("years", s.years[0]))
	}
	return t, nil
}

func (s *markovStudy) chainTables(a *compute.Analysis) {
	typeColumn := compute.Column{ID: "type", Label: "Type", Key: true}
	moves := a.Table("transitions", "Yearly chances of moving", chainColumn, typeColumn,
		compute.Column{ID: "other", Label: "To", Key: true}, compute.Column{ID: "chance", Label: "Chance", Type: compute.Percent})
	moves.Layout = compute.Grid
	types := a.Table("types", "Risk types in the long run", []compute.Column{chainColumn, typeColumn,
		{ID: "share", Label: "Long-run share", Type: compute.Percent, Note: "Solved: the shares that a year's moves leave unchanged."},
		{ID: "mean", Label: "Mean", Type: compute.Number},
		{ID: "variance", Label: "Process variance", Type: compute.Number},
	}...)
	modes := a.Table("eigenvalues", "Eigenvalues of the moves", []compute.Column{chainColumn,
		{ID: "rank", Label: "Rank", Type: compute.Count, Key: true},
		{ID: "eigenvalue", Label: "Eigenvalue", Type: compute.Factor, Note: "Its real part, if it is complex."},
		{ID: "modulus", Label: "Modulus", Type: compute.Factor},
		{ID: "zeta", Label: "Zeta", Type: compute.Number, Note: "Past the first rank, the sum of zeta × eigenvalue^d is the covariance of true means d years apart."},
		{ID: "half_life", Label: "Half-life", Type: compute.Number, Formula: "ln(0.5) / ln(modulus)"},
	}...)
	for _, c := range s.chains {
		for i, name := range s.names {
			for j, e := range c.chances.Entries[i] {
				moves.Add(c.name, compute.Str(name), compute.Str(s.names[j]), compute.Num(numberOr(e, 0)).From(e.Cell))
			}
			m := c.Modes[i]
			types.Add(c.name, compute.Str(name), compute.Num(c.Shares[i]), s.means[i].Value(), s.variances[i].Value())
			modes.Add(c.name, compute.Int(i+1), compute.Num(real(m.Eigenvalue)), compute.Num(m.Modulus()), compute.Num(m.Weight), compute.Num(HalfLife(m.Modulus())))
		}
	}
}

func (s *markovStudy) covariances(a *compute.Analysis) {
	chains := a.Table("chain_covariances", "Covariance of true means", []compute.Column{separationColumn,
		{ID: "risk", Label: "Whole risk", Type: compute.Number, Note: "Exact, from the powers of the matrix of moves."},
		{ID: "risk_approximate", Label: "Whole risk, at one rate", Type: compute.Number, Formula: "vhm * rho ^ separation"},
		{ID: "subunit", Label: "Subunit", Type: compute.Number},
		{ID: "subunit_approximate", Label: "Subunit, at one rate", Type: compute.Number, Formula: "first(subunit) * gamma ^ separation"},
	}...)
	whole, subunit := s.Whole.Covariances(separations), s.Subunit.Covariances(separations)
	chains.Add(compute.Int(0), compute.Num(whole[0]), compute.Num(whole[0]).Is("vhm"), compute.Num(subunit[0]), compute.Num(subunit[0]).Is("subunit"))
	for d := 1.0; d <= separations; d++ {
		chains.Add(compute.Nums(d, whole[int(d)], whole[0]*math.Pow(s.Whole.Rate(), d), subunit[int(d)], subunit[0]*math.Pow(s.Subunit.Rate(), d))...)
	}
	t := a.Table("correlations", "Covariance of a risk's results", []compute.Column{{ID: "size", Label: "Units", Type: compute.Amount, Key: true}, separationColumn,
		{ID: "covariance", Label: "Covariance", Type: compute.Number, Formula: "(1 - heterogeneity) ^ 2 * chain_covariances.risk + heterogeneity ^ 2 * chain_covariances.subunit / size"},
		{ID: "correlation", Label: "Correlation", Type: compute.Factor, Formula: "covariance / (scale + (heterogeneity_variance + process_variance) / size + shock_variance)"},
	}...)
	t.Layout = compute.Grid
	var series []compute.Series
	for _, size := range s.sizes {
		c := s.Covariances(size.Float(), separations)
		for d := 1; d <= separations; d++ {
			t.Add(size, compute.Int(d), compute.Num(c[d]), compute.Num(c[d]/c[0]))
		}
		if len(series) < chartedSeries {
			series = append(series, t.Body().Where("size", size).Series("Size "+compute.Amount.Prose(size.Float()), "separation", "correlation"))
		}
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Correlation by years apart", After: t, Note: shownOf(len(series), len(s.sizes), "sizes"), X: separationAxis, Y: correlationAxis, Series: series})
}

func (s *markovStudy) summarize(a *compute.Analysis) {
	whole, subunit := `[chain = "risk"`, `[chain = "`+s.chains[len(s.chains)-1].name.Text()+`"`
	over := func(chain, of string) string { return "sum(types" + chain + "], share * " + of + ")" }
	structure, h := s.Structure(), s.Heterogeneity
	_, subunits, process := s.Variances()
	number := func(id, label string, x float64, formula string) compute.Item {
		return compute.Item{ID: id, Label: label, Type: compute.Number, Value: compute.Num(x), Formula: formula}
	}
	a.Summarize(
		number("risk_mean", "Mean under the whole risk's moves", s.Whole.Mean, over(whole, "mean")),
		number("mean", "Overall mean", (1-h)*s.Whole.Mean+h*s.Subunit.Mean, "(1 - heterogeneity) * risk_mean + heterogeneity * "+over(subunit, "mean")),
		number("epv", "Expected process variance", s.Whole.EPV, over(whole, "variance")),
		number("vhm", "Variance of the types' means", s.Whole.VHM, over(whole, "(mean - risk_mean) ^ 2")),
		compute.Item{ID: "buhlmann_k", Label: "Bühlmann's K", Type: compute.Number, Value: compute.Num(s.Whole.K()), Formula: "epv / vhm", Headline: true},
		compute.Item{ID: "rho", Label: "Rho", Type: compute.Factor, Value: compute.Num(structure.Rho), Formula: "eigenvalues" + whole + ", rank = 2].modulus", Headline: true},
		compute.Item{ID: "gamma", Label: "Gamma", Type: compute.Factor, Value: compute.Num(structure.Gamma), Formula: "eigenvalues" + subunit + ", rank = 2].modulus"},
	)
	a.Summarize(halfLifeItems(structure)...)
	a.Summarize(
		number("scale", "Scale", structure.Scale, "(1 - heterogeneity) ^ 2 * vhm"),
		number("heterogeneity_variance", "Heterogeneity variance", subunits, "heterogeneity ^ 2 * chain_covariances[separation = 0].subunit"),
		number("process_variance", "Process variance", process, "(1 - heterogeneity) ^ 2 * epv + heterogeneity ^ 2 * "+over(subunit, "variance")),
		number("i", "I", structure.I, "heterogeneity_variance / scale"),
		number("j", "J", structure.J, "shock_variance / scale"),
		number("k", "K", structure.K, "process_variance / scale"),
	)
}
