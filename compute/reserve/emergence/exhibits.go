package emergence

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

// modelLabels names the built-in models in print.
var modelLabels = map[string]string{
	leastSquaresLadder: "Chain ladder, least squares", volumeLadder: "Chain ladder, by volume", "chain_ladder_simple": "Chain ladder, simple average",
	"chain_ladder_recent": "Chain ladder, recent", "linear": "Constant and factor", "additive": "Additive", "cape_cod": "Cape Cod, fitted",
	"bf": "Bornhuetter-Ferguson, fitted", "bf_weighted": "Bornhuetter-Ferguson, weighted", "origin_trend": "Origin trend", "calendar_trend": "Calendar trend",
	"separation": "Separation", "decay": "Decay", "decay_calendar": "Decay with calendar trend",
}

var termLabels = map[string]string{"factor": "Factor", "age": "Age", "origin": "Origin", "diagonal": "Diagonal", "level": "Level",
	"age_trend": "Trend by age", "origin_trend": "Trend by origin", "diagonal_trend": "Trend by diagonal"}

// implications has, for each, its id, what it claims, what its failure means, and what to do then.
var implications = [6]struct{ id, claim, failure, remedy string }{
	{id: "significance", claim: "Factors are significant", failure: "most factors are not significant", remedy: "Use the better model"},
	{id: "alternatives", claim: "No other model fits better", failure: "another model fits better", remedy: "Use the better model"},
	{id: "linearity", claim: "Emergence is linear", failure: "emergence is not linear", remedy: "Fit a curved relation"},
	{id: "stability", claim: "Factors are stable", failure: "the factors drift over time", remedy: "Weight recent years"},
	{id: "correlation", claim: "Factors are uncorrelated", failure: "the factors are correlated", remedy: "Correct the products"},
	{id: "diagonals", claim: "No diagonal stands out", failure: "some diagonals are high or low", remedy: "Model or exclude the diagonal"},
}

// The scored cells for which an analysis lists its detail. Each takes a row for every model.
const detailUnasked, detailAsked = 4_000, 60_000

type emergenceExhibits struct {
	development.Exhibits
	studies    []*emergenceStudy // beside Set.Series
	asked      bool
	supporting bool // the chain ladder's own pages are in the report

	verdicts, models, factorTests, residualTests, diagonals      *development.Untyped
	correlations, pattern, projections, parameters, fits, ratios *development.Untyped
	printedFits                                                  map[int]bool
	words                                                        map[[2]string]compute.Value
}

// word is compute.Word, made once for the many rows that repeat it.
func (x *emergenceExhibits) word(id, label string) compute.Value {
	key := [2]string{id, label}
	if _, ok := x.words[key]; !ok {
		x.words[key] = compute.Word(id, label)
	}
	return x.words[key]
}

func modelLabel(name string, reduced bool) string {
	return terse.Pick(reduced, name, modelLabels[name])
}

func (x *emergenceExhibits) model(f *Fit) compute.Value {
	return x.word(f.Name, modelLabel(f.Name, f.Reduced))
}

var (
	tRatio = compute.Number.Digits(2)
)

func (x *emergenceExhibits) declareTests() {
	toAge := terse.KeyColumn("to_age", "To age", compute.Year)
	x.verdicts = x.Table("verdicts", "Verdicts on what the chain ladder implies", terse.KeyColumn("implication", "Test", compute.Year), terse.Column("name", "Implication", compute.Text),
		terse.Column("tested", "Tested", compute.Count).Noted("Ages, other models, pairs of ages or diagonals."),
		terse.Column("flagged", "Flagged", compute.Count).Noted("Ages with no significant factor; models that beat every chain ladder; otherwise tests with a p-value below the test level."),
		terse.Column("allowance", "Allowance for chance", compute.Number.Digits(1)).Noted("What chance alone would flag, plus 3⅓ standard deviations. The first test fails above half, and the second above none."),
		terse.Column("verdict", "Verdict", compute.Text), terse.Column("remedy", "What to do", compute.Text))
	x.models = x.Table("models", "Models of emergence, ranked by fit", terse.KeyColumn("model", "Model", compute.Text), terse.Column("observations", "Cells", compute.Count),
		terse.Column("parameters", "Parameters", compute.Count), terse.Column("sse", "Sum of squared errors", compute.Amount).Noted("The fits are solved, and so are values."),
		terse.Derived("adjusted_sse", "Adjusted", compute.Amount, "sse / (observations - parameters) ^ 2"),
		terse.Derived("aic_sse", "AIC", compute.Amount, "sse * exp(2 * parameters / observations)"),
		terse.Derived("bic_sse", "BIC", compute.Amount, "sse * observations ^ (parameters / observations)"),
		terse.Column("reserve", x.Set.Measure.Reserve(), compute.Amount).Noted("To the last age, with no tail and none of the selected factors."), terse.Column("rank", "Rank", compute.Count))
	for penalty, id := range scoreColumns {
		c := &x.models.Columns[x.models.Col(id)]
		c.Type, c.Hidden = compute.Amount, !slices.ContainsFunc(x.studies, func(s *emergenceStudy) bool { return s.options.Penalty == Penalty(penalty) })
	}
	estimate := func(id, label string, t compute.Type) []compute.Column {
		return []compute.Column{terse.Column(id, label, t), terse.Column(id+"_se", "Standard error", t), terse.Derived(id+"_t", "t ratio", tRatio, id+" / "+id+"_se")}
	}
	x.factorTests = x.Table("factor_tests", "Significance: each increment against the previous cumulative", slices.Concat(
		[]compute.Column{toAge, terse.Column("observations", "Cells", compute.Count)}, estimate("constant", "Constant", compute.Amount), estimate("factor", "Factor", compute.Factor),
		estimate("factor_alone", "Factor alone", compute.Factor), []compute.Column{terse.Column("finding", "Significant", compute.Text)})...)
	x.factorTests.Note("A dash is a figure that too few cells, or cells with no spread, cannot give. The factors apply to increments: add 1 for a link ratio.")
	x.residualTests = x.Table("residual_tests", "Linearity and stability: runs of residuals of one sign", toAge,
		terse.Column("size_runs", "Runs by size", compute.Count).Noted("Of the constant and factor model, in order of the previous cumulative. It takes five residuals, of both signs."),
		terse.Column("size_p", "p-value", terse.PValue), terse.Column("time_runs", "Runs by origin", compute.Count).Noted("Of the least-squares chain ladder."), terse.Column("time_p", "p-value", terse.PValue))
	x.correlations = x.Table("correlations", "Correlation between the factors of two ages", toAge, terse.KeyColumn("other", "Other age", compute.Year), terse.Column("observations", "Origins", compute.Count),
		terse.Column("mean", "Mean", compute.Factor), terse.Column("other_mean", "Other mean", compute.Factor),
		terse.Column("variance", "Variance", compute.Number).Unprinted(), terse.Column("other_variance", "Other variance", compute.Number).Unprinted(), terse.Column("covariance", "Covariance", compute.Factor.Digits(5)),
		terse.Column("correlation", "Correlation", compute.Factor), terse.Derived("t", "t ratio", tRatio, "correlation * sqrt((observations - 2) / (1 - correlation ^ 2))"), terse.Column("p_value", "p-value", terse.PValue),
		terse.Derived("corrected_product", "Corrected product", compute.Factor, "(1 + mean) * (1 + other_mean) + covariance"))
	effect := func(id, label string) []compute.Column {
		return []compute.Column{terse.Column(id+"_effect", label, compute.Amount), terse.Column(id+"_t", "t ratio", tRatio), terse.Column(id+"_p", "p-value", terse.PValue)}
	}
	x.diagonals = x.Table("diagonal_tests", "High and low diagonals", slices.Concat([]compute.Column{terse.KeyColumn("diagonal", "Diagonal", compute.Year), terse.Column("cells", "Cells", compute.Count),
		terse.Column("high", "High", compute.Count).Noted("Factors above their age's median."), terse.Column("low", "Low", compute.Count)},
		effect("chain_ladder", "Effect on the chain ladder"), effect("additive", "Effect on the additive model"))...)
	x.diagonals.Note("Each effect is that of the diagonal's dummy, added alone to the model over all ages.")
}

var scoreColumns = [...]string{"adjusted_sse", "aic_sse", "bic_sse"}

func (x *emergenceExhibits) declareDetail() {
	model := terse.KeyColumn("model", "Model", compute.Text)
	x.fits = x.Table("fits", "Increments under the chain ladder and the best model", model, development.OriginHead(), development.AgeHead(),
		terse.Column("previous", "Previous cumulative", compute.Amount).Unprinted(), terse.Column("actual", "Actual", compute.Amount).Unprinted(), terse.Column("fitted", "Fitted", compute.Amount),
		compute.Column{ID: "residual", Label: "Residual", Type: compute.Amount, Formula: "actual - fitted", InWords: "the actual increment less the fitted one"},
		terse.Derived("error", "Error", compute.Ratio, "fitted / actual - 1").Unprinted())
	x.fits.Layout, x.fits.PrintRow = compute.Grid, func(row int) bool { return x.printedFits[row] }
	x.fits.Columns[x.fits.Col("model")].Group = true
	x.pattern = x.Table("pattern", "Pattern of the least-squares factors", development.AgeHead(), terse.Column("factor", "Factor into the age", compute.Factor),
		terse.Derived("cdf", "To the last age", compute.Factor, "next(cdf) * (1 + next(factor))"), terse.Derived("share", "Share", compute.Percent.Digits(1), "1 / cdf - 1 / prev(cdf)"))
	x.projections = x.Table("projections", "Reserves by model", model, development.OriginHead(), terse.Summed("latest", "Latest", ""),
		terse.Summed("reserve", x.Set.Measure.Reserve(), ""), terse.Summed("ultimate", "Ultimate", "latest + reserve"))
	x.parameters = x.Table("parameters", "Parameters of the models", model, terse.KeyColumn("term", "Term", compute.Text), terse.KeyColumn("position", "Position", compute.Year),
		terse.Column("value", "Value", compute.Number), terse.Column("standard_error", "Standard error", compute.Number))
	x.ratios = x.Table("link_ratios", "Link ratios and their moving average", development.OriginHead(), terse.KeyColumn("to_age", "To age", compute.Year),
		terse.Column("factor", "Factor", compute.Factor), terse.Derived("ratio", "Link ratio", compute.Factor, "1 + factor"), terse.Column("moving_average", "Moving average", compute.Factor))
	unprinted := []*development.Untyped{x.projections, x.ratios}
	if x.supporting {
		unprinted = append(unprinted, x.pattern, x.parameters)
	}
	if x.brief() {
		unprinted = append(unprinted, x.factorTests, x.residualTests, x.correlations, x.diagonals, x.fits, x.pattern, x.parameters)
		x.Note("The workbook has the tests by age, pair of ages and diagonal, and each model's parameters and fitted increments.")
	}
	for _, t := range unprinted {
		t.Show = compute.NotInPDF
	}
}

// brief reports whether the PDF keeps to verdicts and rankings, as it does in support of a review of several segments.
func (x *emergenceExhibits) brief() bool { return !x.asked && x.Set.Study.Segmented() }

func (x *emergenceExhibits) write() {
	x.printedFits, x.words = map[int]bool{}, map[[2]string]compute.Value{}
	x.declareTests()
	x.declareDetail()
	bySize := slices.DeleteFunc(slices.Clone(x.studies), func(s *emergenceStudy) bool { return !s.tested() })
	slices.SortStableFunc(bySize, func(a, b *emergenceStudy) int { return cmp.Compare(floats.Sum(b.Latest), floats.Sum(a.Latest)) })
	detailed, room := map[*emergenceStudy]bool{}, terse.Pick(x.asked, detailAsked, detailUnasked)
	for i, s := range bySize {
		if room -= len(s.Cells); i == 0 || room >= 0 {
			detailed[s] = true
		}
		if x.Set.Study.Segmented() {
			x.Featured = append(x.Featured, s.Segment.Name)
		}
	}
	printedParameters := map[int]bool{}
	for _, s := range x.studies {
		if !s.tested() {
			continue
		}
		x.addVerdicts(s, detailed[s])
		if x.addTests(s); detailed[s] {
			x.addCells(s)
			x.addModels(s, printedParameters)
		}
	}
	x.parameters.PrintRow = func(row int) bool { return printedParameters[row] }
	x.parameters.Note("The best model and any of your own are printed. The workbook has them all.")
	if len(detailed) < len(bySize) {
		x.Note("Fitted increments, parameters, reserves by origin, link ratios and correlations are listed for the %s. For others, name this method in a Method row, or run fewer segments.",
			compute.Counted(len(detailed), "largest segment alone", "largest segments"))
	}
	x.summarize()
	x.charts(bySize[0])
	x.warn()
	x.open()
}

func (x *emergenceExhibits) addVerdicts(s *emergenceStudy, detailed bool) {
	for i, v := range s.Verdicts {
		verdict, remedy := compute.Str(string(v.Outcome)), compute.Null()
		if v.Outcome == OutcomeFail || v.Outcome == OutcomeReview {
			remedy = compute.Str(implications[i].remedy)
		}
		x.verdicts.Add(s.Segment, compute.Int(i+1), x.word(implications[i].id, implications[i].claim), compute.Int(v.Tested), compute.Int(v.Flagged), compute.Num(v.Allowance),
			terse.Pick(v.Outcome == OutcomeFail, verdict.Marked(compute.Strong), verdict), remedy)
	}
	order := make([]*Fit, len(s.Fits))
	for i := range order {
		order[i] = &s.Fits[i]
	}
	slices.SortStableFunc(order, func(a, b *Fit) int {
		return cmp.Compare(cmp.Or(a.Rank, math.MaxInt), cmp.Or(b.Rank, math.MaxInt))
	})
	for _, f := range order {
		reserve := compute.Num(f.Reserve())
		if detailed {
			reserve = reserve.Is("projections[origin = Total].reserve")
		}
		x.models.Add(s.Segment, x.model(f), compute.Int(len(s.Cells)), compute.Int(f.Parameters), compute.Num(f.SSE), compute.Num(f.Scores[AdjustedSSE]),
			compute.Num(f.Scores[AIC]), compute.Num(f.Scores[BIC]), reserve, terse.Pick(f.Rank > 0, compute.Int(f.Rank), compute.Null()))
	}
}

func (x *emergenceExhibits) addTests(s *emergenceStudy) {
	for _, a := range s.Ages {
		age := s.label(ByAge, a.Age)
		row := []compute.Value{age, compute.Int(a.Observations)}
		for _, c := range []Coefficient{a.Constant, a.Factor, a.FactorAlone} {
			row = append(row, compute.Nums(c.Value, c.StandardError, c.T())...)
		}
		x.factorTests.Add(s.Segment, append(row, terse.Pick(a.Finding != "", compute.Str(a.Finding), compute.Null()))...)
		x.residualTests.Add(s.Segment, age, compute.Num(a.BySize.Runs), compute.Num(a.BySize.P), compute.Num(a.ByTime.Runs), compute.Num(a.ByTime.P))
	}
	for _, d := range s.Diagonals {
		x.diagonals.Add(s.Segment, append([]compute.Value{s.label(ByDiagonal, d.Diagonal)}, compute.Nums(float64(d.Cells), float64(d.High), float64(d.Low),
			d.ChainLadder.Effect, d.ChainLadder.T, d.ChainLadder.P, d.Additive.Effect, d.Additive.T, d.Additive.P)...)...)
	}
}

// addCells adds the tables that have a row for each cell or pair of ages.
func (x *emergenceExhibits) addCells(s *emergenceStudy) {
	for _, c := range s.Correlations {
		x.correlations.Add(s.Segment, append([]compute.Value{s.label(ByAge, c.Age), s.label(ByAge, c.Other)}, compute.Nums(float64(c.Observations), c.Mean, c.OtherMean,
			c.Variance, c.OtherVariance, c.Covariance, c.Correlation, c.T, c.P, (1+c.Mean)*(1+c.OtherMean)+c.Covariance)...)...)
	}
	for d := range s.CDF {
		factor, cdf, share := compute.Null(), compute.Num(s.CDF[d]), compute.Num(s.Shares[d])
		switch {
		case s.CDF[max(d-1, 0)] == 0:
			share = share.Fixed()
		case d == 0:
			share = share.Is("1 / cdf")
		}
		if d > 0 {
			factor = compute.Num(s.Fits[0].Terms[d-1].Value)
		}
		x.pattern.Add(s.Segment, s.label(ByAge, d), factor, terse.Pick(d == len(s.CDF)-1, cdf.Fixed(), cdf), share)
	}
	seen := make([][]float64, len(s.CDF))
	for _, c := range s.Cells {
		if c.Previous <= 0 {
			continue
		}
		seen[c.Age] = append(seen[c.Age], 1+c.Factor())
		average := math.NaN()
		if ratios := seen[c.Age]; len(ratios) >= s.terms {
			average = stat.Mean(ratios[len(ratios)-s.terms:], nil)
		}
		x.ratios.Add(s.Segment, s.label(ByOrigin, c.Origin), s.label(ByAge, c.Age), compute.Num(c.Factor()), compute.Num(1+c.Factor()), compute.Num(average))
	}
}

// addModels adds each model's reserves by origin, parameters and fitted increments.
func (x *emergenceExhibits) addModels(s *emergenceStudy, printedParameters map[int]bool) {
	best, roomy := s.Best(), len(s.Cells) <= terse.Pick(x.asked, detailAsked, detailUnasked)
	if !roomy {
		x.Note("On a triangle this large, fitted increments are listed for the least-squares chain ladder and the best model alone.")
	}
	origins := make([]compute.Value, len(s.Latest))
	for w := range origins {
		origins[w] = s.label(ByOrigin, w)
	}
	for i := range s.Fits {
		f := &s.Fits[i]
		model, leading := x.model(f), f == best || i == 0
		for w, reserve := range f.Reserves {
			x.projections.Add(s.Segment, model, origins[w], compute.Num(s.Latest[w]), compute.Num(reserve), compute.Num(s.Latest[w]+reserve))
		}
		latest := floats.Sum(s.Latest)
		x.projections.Add(s.Segment, model, compute.Total(), compute.Num(latest), compute.Num(f.Reserve()), compute.Num(latest+f.Reserve()))
		for _, t := range f.Terms {
			position, kind := compute.Str("all"), compute.Number.Fit(t.Value)
			if t.Position >= 0 {
				position = s.label(t.Dimension, t.Position)
			}
			if f == best || f.Reduced {
				printedParameters[len(x.parameters.Rows)] = true
			}
			x.parameters.Add(s.Segment, model, x.word(t.Kind, termLabels[t.Kind]), position, compute.Num(t.Value).As(kind), compute.Num(t.StandardError).As(kind))
		}
		for _, c := range terse.Pick(roomy || leading, s.Cells, nil) {
			if leading {
				x.printedFits[len(x.fits.Rows)] = true
			}
			fitted := f.Fitted(c)
			x.fits.Add(s.Segment, model, origins[c.Origin], s.label(ByAge, c.Age), compute.Num(c.Previous), compute.Num(c.Increment), compute.Num(fitted),
				compute.Num(c.Increment-fitted), compute.Num(fitted/c.Increment-1))
		}
	}
}

// usual gives the chain ladder weighted by volume, which is always the second fit unless it overflowed.
func (s *emergenceStudy) usual() *Fit {
	return &s.Fits[max(0, slices.IndexFunc(s.Fits, func(f Fit) bool { return f.Name == volumeLadder }))]
}

func (x *emergenceExhibits) summarize() {
	item := func(id, label string, t compute.Type, of func(*emergenceStudy) compute.Value) development.Item {
		return development.Item{ID: id, Label: label, Type: t, Of: func(i int) compute.Value {
			if !x.studies[i].tested() {
				return compute.Null()
			}
			return of(x.studies[i])
		}}
	}
	ofBest := func(value func(*Fit) compute.Value) func(*emergenceStudy) compute.Value {
		return func(s *emergenceStudy) compute.Value {
			if s.Best() == nil {
				return compute.Null()
			}
			return value(s.Best())
		}
	}
	reserve := func(f *Fit) compute.Value { return compute.Num(f.Reserve()) }
	x.SummarizeApart("chain_ladder_reserve",
		item("observations", "Cells tested", compute.Count, func(s *emergenceStudy) compute.Value { return compute.Int(len(s.Cells)) }),
		item("best_model", "Model that fits best", compute.Text, ofBest(x.model)).Lead(),
		item("best_reserve", x.Set.Measure.Reserve()+" by that model", compute.Amount, ofBest(reserve)).Lead(),
		item("chain_ladder_reserve", x.Set.Measure.Reserve()+" by the chain ladder", compute.Amount, func(s *emergenceStudy) compute.Value { return reserve(s.usual()) }),
		item("implications_failed", "Tests failed, of six", compute.Count, func(s *emergenceStudy) compute.Value { return compute.Int(s.Failed()) }).Lead())
	if x.Set.Study.Segmented() {
		x.Analysis.Summarize(terse.Headline(terse.FigureItem("segments_doubted", "Segments that fail a test", compute.Count, float64(len(x.doubted())), "")))
	}
}
