package credibility

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

const inconsistent = "The joint covariances of primary and excess losses are not positive definite at some sizes, so the credibilities there may not give the least error."

var (
	seriesWords = []compute.Value{compute.Word("primary", "Primary"), compute.Word("excess", "Excess"), compute.Word("mixed", "Mixed"), compute.Word("total", "Total")}
	riskColumn  = compute.Column{ID: "risk", Label: "Risk", Key: true}
)

// structureColumns head a table that can be pasted as Covariance parameters.
func structureColumns() []compute.Column {
	columns := []compute.Column{{ID: "series", Label: "Series", Key: true}}
	for _, f := range structureFields {
		columns = append(columns, compute.Column{ID: f.ID(), Label: f.Label, Type: f.Type})
	}
	return columns
}

func (s *splitStudy) calculate(run *compute.Run) error {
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
	least := func(series string) string { return `parameters[series = "` + series + `"].small_risk_k` }
	averageFormula := "modifications[risk = Total].modification"
	if s.long() {
		averageFormula = ""
	}
	_, ballast := s.Primary.SmallRisk()
	_, excess := s.Excess.SmallRisk()
	a.Summarize([]compute.Item{
		{ID: "d_ratio", Label: "Primary share of expected losses", Type: compute.Percent, Value: s.dRatio},
		{ID: "minimum_ballast", Label: "Minimum ballast", Type: compute.Amount, Value: compute.Num(ballast), Formula: least("primary"), Headline: true},
		{ID: "minimum_excess_ballast", Label: "The same for excess losses", Type: compute.Amount, Value: compute.Num(excess), Formula: least("excess")},
		{ID: "minimum_weight", Label: "Minimum weight", Type: compute.Factor, Value: compute.Num(ballast / excess), Formula: "minimum_ballast / minimum_excess_ballast", Headline: excess > 0},
		{ID: "average_modification", Label: "Average modification", Type: compute.Factor, Value: compute.Num(average), Formula: averageFormula, Headline: s.names != nil},
	}...)
	middle := len(s.sizes) / 2
	a.Opening = fmt.Sprintf("This weighs a risk's primary and excess losses over %s. With expected losses of %s a year, primary losses get a credibility of %s and excess losses %s. ",
		yearsInWords(float64(s.years)), compute.Amount.Prose(s.sizes[middle].Float()),
		compute.Percent.Prose(bySize.At(middle, "primary").Float()), compute.Percent.Prose(bySize.At(middle, "excess").Float()))
	if s.names != nil {
		a.Opening += fmt.Sprintf("Over %s the modification averages %s; none is capped or balanced.", compute.Counted(len(s.names), "risk", "risks"), compute.Factor.Prose(average))
	} else {
		a.Opening += "The credibilities are only as good as the covariance parameters."
	}
	return nil
}

func (s *splitStudy) bySize(a *compute.Analysis) (*compute.Table, error) {
	sizeColumn := compute.Column{ID: "size", Label: "Yearly expected losses", Type: compute.Amount, Key: true}
	combined := compute.Column{ID: "combined", Label: "Combined", Type: compute.Percent, Formula: "d_ratio * primary + (1 - d_ratio) * excess"}
	t := a.Table("credibilities", "Credibility by size", []compute.Column{sizeColumn,
		{ID: "primary", Label: "Primary", Type: compute.Percent, Formula: "sum(weights.primary)", InWords: "the sum of the years' credibilities"},
		{ID: "excess", Label: "Excess", Type: compute.Percent, Formula: "sum(weights.excess)", InWords: "the sum of the years' credibilities"},
		combined,
		{ID: "ballast", Label: "Ballast", Type: compute.Amount, Formula: "years * size * (1 / primary - 1)"},
		{ID: "weight", Label: "Weight", Type: compute.Factor, Formula: "excess / primary"},
	}...)
	byYear := a.Table("weights", "Credibility by size and year, the oldest first", []compute.Column{sizeColumn,
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "primary", Label: "Primary", Type: compute.Percent, Note: solvedNote},
		{ID: "excess", Label: "Excess", Type: compute.Percent, Note: solvedNote},
		combined,
	}...)
	byYear.Layout = compute.Grid
	for _, size := range s.sizes {
		history := make([]SplitYear, s.years)
		for i := range history {
			history[i] = SplitYear{Year: i + 1, ExpectedPrimary: size.Float()}
		}
		m, err := s.Modify(history, s.years)
		if err != nil {
			return nil, fmt.Errorf("at a size of %s, %w", compute.Amount.Prose(size.Float()), err)
		}
		if !m.Consistent {
			a.Warn(inconsistent)
		}
		primary, excess := m.Credibilities()
		if primary > 1 {
			a.Note("A primary credibility over 100%% is not capped, and its ballast is negative. Primary losses also foretell excess ones.")
		}
		t.Add(size, compute.Num(primary), compute.Num(excess), compute.Derived(), compute.Derived(), compute.Derived())
		for i := range history {
			byYear.Add(size, compute.Int(i+1), compute.Num(m.Primary[i]), compute.Num(m.Excess[i]), compute.Derived())
		}
	}
	rows := stretch(t.Body(), "size", chartedPoints)
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Credibility by size", After: t, X: compute.Axis{Title: "Yearly expected losses", Type: compute.Amount, Log: true}, Y: credibilityAxis,
		Series: []compute.Series{rows.Series("Primary", "size", "primary"), rows.Series("Combined", "size", "combined"), rows.Series("Excess", "size", "excess")}})
	return t, nil
}

func (s *splitStudy) assumptions(a *compute.Analysis) {
	t := a.Table("parameters", "Covariance parameters", append(structureColumns(),
		compute.Column{ID: "small_risk_k", Label: "K below Omega", Type: compute.Number, Formula: "if(i = 0, k, k * omega / (i + omega))"})...)
	t.Note(structureNote)
	for layer, values := range s.parameters {
		if values != nil {
			t.Add(slices.Concat([]compute.Value{seriesWords[layer]}, values, []compute.Value{compute.Derived()})...)
		}
	}
	t = a.Table("maturity", "Factors on covariances between reports", []compute.Column{
		{ID: "from", Label: "From report", Type: compute.Year, Key: true}, {ID: "to", Label: "To report", Type: compute.Year, Key: true},
		{ID: "primary", Label: "Primary", Type: compute.Factor}, {ID: "excess", Label: "Excess", Type: compute.Factor}, {ID: "mixed", Label: "Mixed", Type: compute.Factor},
	}...)
	for _, row := range s.maturityRows {
		t.Add(row...)
	}
}

// long reports whether there are too many rows for formulas, which would take several times the memory of the figures.
func (s *splitStudy) long() bool { return s.names != nil && s.cells == nil }

func (s *splitStudy) riskTables(a *compute.Analysis) (risks, years *compute.Table) {
	overYears := func(id, label string, typ compute.Type, total compute.Totaling, formula, words string) compute.Column {
		if s.long() {
			return compute.Column{ID: id, Label: label, Type: typ, Note: "This is " + words + "."}
		}
		return compute.Column{ID: id, Label: label, Type: typ, Total: total, Formula: formula, InWords: words}
	}
	const summed = "the sum over the risk's years"
	risks = a.Table("modifications", "Experience modifications", riskColumn,
		overYears("expected", "Expected losses", compute.Amount, compute.Sum, "sum(risk_years, expected_primary + expected_excess)", summed),
		overYears("actual", "Actual losses, after any limit", compute.Amount, compute.Sum, "sum(risk_years, actual_primary + actual_excess)", summed),
		overYears("primary", "Primary credibility", compute.Percent, compute.NoTotal, "sum(risk_years.primary)", summed),
		overYears("excess", "Excess credibility", compute.Percent, compute.NoTotal, "sum(risk_years.excess)", summed),
		overYears("modification", "Modification", compute.Factor, compute.NoTotal, "1 + sum(risk_years, primary * primary_deviation + excess * excess_deviation)",
			"1 + the sum over the risk's years and the two layers of credibility × deviation"),
		overYears("loss_free", "If loss-free", compute.Factor, compute.NoTotal,
			"1 - sum(risk_years, (primary * expected_primary + excess * expected_excess) / (expected_primary + expected_excess))", "the same with no actual losses"))
	risks.RankBy = "expected"
	years = a.Table("risk_years", "Experience and credibility by risk and year", []compute.Column{riskColumn,
		{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		{ID: "expected_primary", Label: "Expected primary", Type: compute.Amount},
		{ID: "expected_excess", Label: "Expected excess", Type: compute.Amount},
		{ID: "actual_primary", Label: "Actual primary", Type: compute.Amount},
		{ID: "actual_excess", Label: "Actual excess", Type: compute.Amount},
		{ID: "primary_deviation", Label: "Primary deviation", Type: compute.Factor, Formula: "(actual_primary - expected_primary) / (expected_primary + expected_excess)"},
		{ID: "excess_deviation", Label: "Excess deviation", Type: compute.Factor, Formula: "(actual_excess - expected_excess) / (expected_primary + expected_excess)"},
		{ID: "primary", Label: "Primary credibility", Type: compute.Percent, Note: solvedNote},
		{ID: "excess", Label: "Excess credibility", Type: compute.Percent, Note: solvedNote},
	}...)
	if s.long() {
		for _, id := range []string{"primary_deviation", "excess_deviation"} {
			c := &years.Columns[years.Col(id)]
			c.Formula, c.Note = "", "Actual less expected losses in the layer, over total expected losses."
		}
	}
	return risks, years
}

// modifications rates the risks and gives the average modification.
func (s *splitStudy) modifications(run *compute.Run, a *compute.Analysis) (float64, error) {
	risks, years := s.riskTables(a)
	if s.names == nil {
		return math.NaN(), nil
	}
	factors := make([]float64, 0, len(s.names))
	var allExpected, allActual, charged float64
	err := eachRisk(run, len(s.names), func(risk int) (Modification, error) {
		m, err := s.Modify(s.histories[risk], s.latest)
		if err != nil {
			return m, fmt.Errorf("for %s, %w", s.names[risk], err)
		}
		return m, nil
	}, func(risk int, m Modification) {
		name, expected, actual := compute.Str(s.names[risk]), 0.0, 0.0
		for i, y := range s.histories[risk] {
			s.addYear(years, name, y, m.Primary[i], m.Excess[i])
			expected, actual = expected+y.Expected(), actual+y.ActualPrimary+y.ActualExcess
		}
		primary, excess := m.Credibilities()
		risks.Add(name, compute.Num(expected), compute.Num(actual), compute.Num(primary), compute.Num(excess), compute.Num(m.Factor).Marked(compute.Strong), compute.Num(m.LossFree))
		s.histories[risk] = nil // so that a long panel is not held twice
		factors, allExpected, allActual, charged = append(factors, m.Factor), allExpected+expected, allActual+actual, charged+expected*m.Factor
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
	risks.Add(compute.Total(), compute.Num(allExpected), compute.Num(allActual), compute.Null(), compute.Null(), average)
	risks.Note("The total modification is weighted by expected losses.")
	if slices.Min(factors) <= 0 {
		a.Warn("Some modifications are 0 or below. Check the covariance parameters against the risks' primary shares.")
	}
	a.Chart(compute.Chart{Kind: compute.Histogram, Title: "Spread of the modifications", After: risks, Series: []compute.Series{histogram("Risks", factors)},
		X: compute.Axis{Title: "Modification", Type: compute.Factor.Digits(2)}, Y: compute.Axis{Title: "Risks", Type: compute.Count}})
	return charged / allExpected, nil
}

func (s *splitStudy) addYear(t *compute.Table, name compute.Value, y SplitYear, primaryZ, excessZ float64) {
	primary, excess := y.Deviations()
	row := [...]compute.Value{name, compute.Int(y.Year), compute.Num(y.ExpectedPrimary), compute.Num(y.ExpectedExcess), compute.Num(y.ActualPrimary), compute.Num(y.ActualExcess),
		compute.Num(primary), compute.Num(excess), compute.Num(primaryZ), compute.Num(excessZ)}
	if !s.long() {
		for k, cell := range s.cells[len(t.Rows)] {
			row[2+k] = row[2+k].From(cell)
		}
	}
	t.Add(row[:]...)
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
