package splitrating

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/credibility/internal/riskpanel"
	"github.com/exhibit/exhibit/compute/credibility/internal/splitloss"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

const inconsistent = "The joint covariances of primary and excess losses are not positive definite at some sizes, " +
	"so the credibilities there may not give the least error."

func (s *study) calculate(run *compute.Run) error {
	a := run.Analysis()
	bySize, err := s.bySize(a)
	if err != nil {
		return err
	}
	s.assumptions(a)
	average, err := s.modifications(run, a)
	if err != nil {
		return err
	}
	s.summarize(a, average)
	middle := len(s.sizes) / 2
	a.Opening = fmt.Sprintf(
		"This weighs a risk's primary and excess losses over %s. With expected losses of %s a year, "+
			"primary losses get a credibility of %s and excess losses %s. ",
		display.YearsInWords(float64(s.years)), compute.Amount.Prose(s.sizes[middle].Float()),
		compute.Percent.Prose(bySize.At(middle, "primary").Float()),
		compute.Percent.Prose(bySize.At(middle, "excess").Float()))
	if s.names != nil {
		a.Opening += fmt.Sprintf("Over %s the modification averages %s; none is capped or balanced.",
			compute.Counted(len(s.names), "risk", "risks"), compute.Factor.Prose(average))
	} else {
		a.Opening += "The credibilities are only as good as the covariance parameters."
	}
	return nil
}

func (s *study) summarize(a *compute.Analysis, average float64) {
	_, ballast := s.Primary.SmallRisk()
	_, excess := s.Excess.SmallRisk()
	weight := exhibit.Item("minimum_weight", "Minimum weight", compute.Factor,
		compute.Num(ballast/excess).Is("minimum_ballast / minimum_excess_ballast"))
	weight.Headline = excess > 0
	overall := exhibit.Item("average_modification", "Average modification", compute.Factor, average)
	overall.Headline = s.names != nil
	if !s.long() {
		overall.Formula = "modifications[risk = Total].modification"
	}
	a.Summarize(
		exhibit.Item("d_ratio", "Primary share of expected losses", compute.Percent, s.dRatio),
		exhibit.Item("minimum_ballast", "Minimum ballast", compute.Amount,
			compute.Num(ballast).Is(`parameters[series = "primary"].small_risk_k`)).Lead(),
		exhibit.Item("minimum_excess_ballast", "The same for excess losses", compute.Amount,
			compute.Num(excess).Is(`parameters[series = "excess"].small_risk_k`)),
		weight,
		overall,
	)
}

func (s *study) bySize(a *compute.Analysis) (*compute.Table, error) {
	type row struct {
		Modification
		size compute.Value
		year int // in the table by year
	}
	const overYears = "the sum of the years' credibilities"
	sizeColumn := exhibit.Amount("size", "Yearly expected losses", func(r row) compute.Value { return r.size }).Key()
	combined := exhibit.Derived[row]("combined", "Combined", compute.Percent,
		"d_ratio * primary + (1 - d_ratio) * excess")
	t := exhibit.Rows(a, "credibilities", "Credibility by size", nil,
		sizeColumn,
		exhibit.Percent("primary", "Primary", func(r row) float64 { return floats.Sum(r.Primary) }).
			Is("sum(weights.primary)").Worded(overYears),
		exhibit.Percent("excess", "Excess", func(r row) float64 { return floats.Sum(r.Excess) }).
			Is("sum(weights.excess)").Worded(overYears),
		combined,
		exhibit.Derived[row]("ballast", "Ballast", compute.Amount, "years * size * (1 / primary - 1)"),
		exhibit.Derived[row]("weight", "Weight", compute.Factor, "excess / primary"),
	)
	byYear := exhibit.Rows(a, "weights", "Credibility by size and year, the oldest first", nil,
		sizeColumn,
		exhibit.Year("year", "Year", func(r row) int { return r.year + 1 }).Key(),
		exhibit.Percent("primary", "Primary", func(r row) float64 { return r.Primary[r.year] }).
			Noted(covariance.SolvedNote),
		exhibit.Percent("excess", "Excess", func(r row) float64 { return r.Excess[r.year] }).
			Noted(covariance.SolvedNote),
		combined,
	)
	byYear.Layout = compute.Grid
	for _, size := range s.sizes {
		history := make([]splitloss.Year, s.years)
		for i := range history {
			history[i] = splitloss.Year{Year: i + 1, ExpectedPrimary: size.Float()}
		}
		m, err := s.Modify(history, s.years)
		if err != nil {
			return nil, fmt.Errorf("at a size of %s, %w", compute.Amount.Prose(size.Float()), err)
		}
		if !m.Consistent {
			a.Warn(inconsistent)
		}
		if floats.Sum(m.Primary) > 1 {
			a.Note("A primary credibility over 100%% is not capped, and its ballast is negative. " +
				"Primary losses also foretell excess ones.")
		}
		r := row{Modification: m, size: size}
		t.Add(r)
		for r.year = range history {
			byYear.Add(r)
		}
	}
	rows := display.Spread(t.Body(), "size", display.MostPoints)
	a.Chart(compute.Chart{
		Kind:  compute.LineChart,
		Title: "Credibility by size",
		After: t.Table,
		X:     compute.Axis{Title: "Yearly expected losses", Type: compute.Amount, Log: true},
		Y:     display.CredibilityAxis,
		Series: []compute.Series{
			rows.Series("Primary", "size", "primary"), rows.Series("Combined", "size", "combined"),
			rows.Series("Excess", "size", "excess"),
		},
	})
	return t.Table, nil
}

func (s *study) assumptions(a *compute.Analysis) {
	values := func(layer int) []compute.Value { return s.parameters[layer] }
	columns := append(covariance.Columns(exhibit.At(splitloss.SeriesWords), values),
		exhibit.Derived[int]("small_risk_k", "K below Omega", compute.Number, covariance.SmallRiskK))
	t := exhibit.Rows(a, "parameters", "Covariance parameters", nil, columns...)
	t.Note(covariance.StructureNote)
	for layer := range s.parameters {
		if values(layer) != nil {
			t.Add(layer)
		}
	}
	typed := s.maturity
	exhibit.Rows(a, "maturity", "Factors on covariances between reports", exhibit.Indexes(typed.Len()),
		exhibit.Year("from", "From report", exhibit.Entries(typed, field.FromReport)).Key(),
		exhibit.Year("to", "To report", exhibit.Entries(typed, maturityTo)).Key(),
		exhibit.Factor("primary", "Primary", exhibit.Entries(typed, primaryFactor)),
		exhibit.Factor("excess", "Excess", exhibit.Entries(typed, excessFactor)),
		exhibit.Factor("mixed", "Mixed", exhibit.Entries(typed, mixedFactor)),
	)
}

// long reports whether there are too many rows for formulas, which take several times the memory of the figures.
func (s *study) long() bool { return s.names != nil && s.cells == nil }

// ratedRisk is a risk's modification, with its losses over all the years.
type ratedRisk struct {
	Modification
	name             string
	expected, actual float64
}

func (s *study) risksTable(a *compute.Analysis) exhibit.Table[ratedRisk] {
	type row = ratedRisk
	overYears := func(c exhibit.Column[row], formula, words string) exhibit.Column[row] {
		if s.long() {
			return c.Noted("This is " + words + ".")
		}
		return c.Is(formula).Worded(words)
	}
	expected := exhibit.Amount("expected", "Expected losses", func(r row) float64 { return r.expected })
	actual := exhibit.Amount("actual", "Actual losses, after any limit", func(r row) float64 { return r.actual })
	if !s.long() {
		expected, actual = expected.Summed(), actual.Summed()
	}
	const summed = "the sum over the risk's years"
	t := exhibit.Rows(a, "modifications", "Experience modifications", nil,
		exhibit.Text("risk", "Risk", func(r row) string { return r.name }).Key(),
		overYears(expected, "sum(risk_years, expected_primary + expected_excess)", summed),
		overYears(actual, "sum(risk_years, actual_primary + actual_excess)", summed),
		overYears(
			exhibit.Percent("primary", "Primary credibility", func(r row) float64 { return floats.Sum(r.Primary) }),
			"sum(risk_years.primary)", summed),
		overYears(exhibit.Percent("excess", "Excess credibility", func(r row) float64 { return floats.Sum(r.Excess) }),
			"sum(risk_years.excess)", summed),
		overYears(exhibit.Factor("modification", "Modification", func(r row) float64 { return r.Factor }).Strong(),
			"1 + sum(risk_years, primary * primary_deviation + excess * excess_deviation)",
			"1 + the sum over the risk's years and the two layers of credibility × deviation"),
		overYears(exhibit.Factor("loss_free", "If loss-free", func(r row) float64 { return r.LossFree }),
			"1 - sum(risk_years, (primary * expected_primary + excess * expected_excess) / "+
				"(expected_primary + expected_excess))",
			"the same with no actual losses"),
	)
	t.RankBy = "expected"
	return t
}

// ratedYear is a year of a risk, with its credibilities.
type ratedYear struct {
	year                              splitloss.Year
	risk                              string
	row                               int
	primaryDeviation, excessDeviation float64
	primary, excess                   float64
}

func (s *study) yearsTable(a *compute.Analysis) exhibit.Table[ratedYear] {
	type row = ratedYear
	amount := func(f *compute.Field, read func(row) float64) exhibit.Column[row] {
		if s.long() {
			return exhibit.Amount(f.ID(), f.Label, read)
		}
		k := slices.Index(splitloss.Amounts, f)
		return exhibit.Amount(f.ID(), f.Label, func(r row) compute.Value {
			return compute.Num(read(r)).From(s.cells[r.row][k])
		})
	}
	deviation := func(layer, label string, read func(row) float64) exhibit.Column[row] {
		c := exhibit.Factor(layer+"_deviation", label, read)
		if s.long() {
			return c.Noted("Actual less expected losses in the layer, over total expected losses.")
		}
		return c.Is("(actual_" + layer + " - expected_" + layer + ") / (expected_primary + expected_excess)")
	}
	return exhibit.Rows(a, "risk_years", "Experience and credibility by risk and year", nil,
		exhibit.Text("risk", "Risk", func(r row) string { return r.risk }).Key(),
		exhibit.Year("year", "Year", func(r row) int { return r.year.Year }).Key(),
		amount(splitloss.ExpectedPrimary, func(r row) float64 { return r.year.ExpectedPrimary }),
		amount(splitloss.ExpectedExcess, func(r row) float64 { return r.year.ExpectedExcess }),
		amount(splitloss.ActualPrimary, func(r row) float64 { return r.year.ActualPrimary }),
		amount(splitloss.ActualExcess, func(r row) float64 { return r.year.ActualExcess }),
		deviation("primary", "Primary deviation", func(r row) float64 { return r.primaryDeviation }),
		deviation("excess", "Excess deviation", func(r row) float64 { return r.excessDeviation }),
		exhibit.Percent("primary", "Primary credibility", func(r row) float64 { return r.primary }).
			Noted(covariance.SolvedNote),
		exhibit.Percent("excess", "Excess credibility", func(r row) float64 { return r.excess }).
			Noted(covariance.SolvedNote),
	)
}

// modifications rates the risks and gives the average modification.
func (s *study) modifications(run *compute.Run, a *compute.Analysis) (float64, error) {
	risks := s.risksTable(a)
	years := s.yearsTable(a)
	if s.names == nil {
		return math.NaN(), nil
	}
	solve := func(risk int) (Modification, error) {
		m, err := s.Modify(s.histories[risk], s.latest)
		if err != nil {
			return m, fmt.Errorf("for %s, %w", s.names[risk], err)
		}
		return m, nil
	}
	factors := make([]float64, len(s.names))
	var allExpected, allActual, charged float64
	err := riskpanel.EachRisk(run, len(s.names), solve, func(risk int, m Modification) {
		r := ratedRisk{Modification: m, name: s.names[risk]}
		for i, y := range s.histories[risk] {
			rated := ratedYear{year: y, risk: r.name, row: len(years.Rows), primary: m.Primary[i], excess: m.Excess[i]}
			rated.primaryDeviation, rated.excessDeviation = y.Deviations()
			years.Add(rated)
			r.expected += y.Expected()
			r.actual = r.actual + y.ActualPrimary + y.ActualExcess
		}
		risks.Add(r)
		s.histories[risk] = nil // so that a long panel is not held twice
		factors[risk] = m.Factor
		allExpected += r.expected
		allActual += r.actual
		charged += r.expected * m.Factor
		if !m.Consistent {
			a.Warn(inconsistent)
		}
	})
	if err != nil {
		return 0, err
	}
	average := compute.Num(charged / allExpected)
	if !s.long() {
		average = average.Is("sum(expected * modification) / expected")
	}
	risks.AddTotal()
	risks.SetLast("expected", compute.Num(allExpected))
	risks.SetLast("actual", compute.Num(allActual))
	risks.SetLast("modification", average)
	risks.Note("The total modification is weighted by expected losses.")
	if slices.Min(factors) <= 0 {
		a.Warn("Some modifications are 0 or below. Check the covariance parameters against the risks' primary shares.")
	}
	a.Chart(compute.Chart{
		Kind:   compute.Histogram,
		Title:  "Spread of the modifications",
		After:  risks.Table,
		X:      compute.Axis{Title: "Modification", Type: compute.Factor.Digits(2)},
		Y:      compute.Axis{Title: "Risks", Type: compute.Count},
		Series: []compute.Series{histogram("Risks", factors)},
	})
	return charged / allExpected, nil
}

// histogram counts factors in at most 40 bins, 0.05 wide or a doubling of that.
func histogram(name string, factors []float64) compute.Series {
	lo, hi, width := slices.Min(factors), slices.Max(factors), 0.05
	for (hi-lo)/width > 39 {
		width *= 2
	}
	first := math.Floor(lo / width)
	counts := make([]float64, int(math.Floor(hi/width)-first)+1)
	for _, x := range factors {
		counts[int(math.Floor(x/width)-first)]++
	}
	series := compute.Series{Name: name, Y: compute.Nums(counts...)}
	for i := range counts {
		series.X = append(series.X, compute.Num((first+float64(i)+0.5)*width))
	}
	return series
}
