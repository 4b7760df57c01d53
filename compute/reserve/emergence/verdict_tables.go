package emergence

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// implication is one thing that the chain ladder implies.
type implication struct {
	claim   compute.Value
	failure string // what it means if the test fails
	remedy  string
}

// implications stand beside Tests.Verdicts.
var implications = [6]implication{{
	claim:   compute.Word("significance", "Factors are significant"),
	failure: "most factors are not significant",
	remedy:  "Use the better model",
}, {
	claim:   compute.Word("alternatives", "No other model fits better"),
	failure: "another model fits better",
	remedy:  "Use the better model",
}, {
	claim:   compute.Word("linearity", "Emergence is linear"),
	failure: "emergence is not linear",
	remedy:  "Fit a curved relation",
}, {
	claim:   compute.Word("stability", "Factors are stable"),
	failure: "the factors drift over time",
	remedy:  "Weight recent years",
}, {
	claim:   compute.Word("correlation", "Factors are uncorrelated"),
	failure: "the factors are correlated",
	remedy:  "Correct the products",
}, {
	claim:   compute.Word("diagonals", "No diagonal stands out"),
	failure: "some diagonals are high or low",
	remedy:  "Model or exclude the diagonal",
}}

func tRatio[T any](id string, read func(T) float64) exhibit.Column[T] {
	return exhibit.Number(id, "t ratio", read).Digits(2)
}

func pValue[T any](id string, read func(T) float64) exhibit.Column[T] {
	return exhibit.Factor(id, "p-value", read)
}

// verdict is a row of the table verdicts.
type verdict struct {
	Verdict
	implication
	number int
}

func (v verdict) outcome() compute.Value {
	if v.Outcome == OutcomeFail {
		return compute.Str(string(v.Outcome)).Marked(compute.Strong)
	}
	return compute.Str(string(v.Outcome))
}

func (x *exhibits) addVerdicts() {
	t := development.NewTable(x.Exhibits, "verdicts", "Verdicts on what the chain ladder implies",
		exhibit.Year("implication", "Test", func(v verdict) int { return v.number }).Key(),
		exhibit.Text("name", "Implication", func(v verdict) compute.Value { return v.claim }),
		exhibit.Count("tested", "Tested", func(v verdict) int { return v.Tested }).
			Noted("Ages, other models, pairs of ages or diagonals."),
		exhibit.Count("flagged", "Flagged", func(v verdict) int { return v.Flagged }).
			Noted("Ages with no significant factor; models that beat every chain ladder; "+
				"otherwise tests with a p-value below the test level."),
		exhibit.Number("allowance", "Allowance for chance", func(v verdict) float64 { return v.Allowance }).Digits(1).
			Noted("What chance alone would flag, plus 3⅓ standard deviations. "+
				"The first test fails above half, and the second above none."),
		exhibit.Text("verdict", "Verdict", verdict.outcome),
		exhibit.Text("remedy", "What to do", func(v verdict) string { return v.remedy }).
			Where(func(v verdict) bool { return v.Outcome == OutcomeFail || v.Outcome == OutcomeReview }))
	for _, s := range x.tested {
		for i, v := range s.Verdicts {
			t.Add(s.Segment, verdict{Verdict: v, implication: implications[i], number: i + 1})
		}
	}
}

// scoreColumns are the ids of the scores, by Penalty.
var scoreColumns = [...]string{"adjusted_sse", "aic_sse", "bic_sse"}

// ranked is a row of the table models.
type ranked struct {
	*Fit
	study *study
}

func (r ranked) reserve() compute.Value {
	if r.study.detailed {
		return compute.Num(r.Reserve()).Is("projections[origin = Total].reserve")
	}
	return compute.Num(r.Reserve())
}

func (x *exhibits) addModels() {
	score := func(p Penalty, label string) exhibit.Column[ranked] {
		used := slices.ContainsFunc(x.studies, func(s *study) bool { return s.options.Penalty == p })
		return exhibit.Amount(scoreColumns[p], label, func(r ranked) float64 { return r.Scores[p] }).PrintedIf(used)
	}
	t := development.NewTable(x.Exhibits, "models", "Models of emergence, ranked by fit",
		exhibit.Text("model", "Model", ranked.word).Key(),
		exhibit.Count("observations", "Cells", func(r ranked) int { return len(r.study.Cells) }),
		exhibit.Count("parameters", "Parameters", func(r ranked) int { return r.Parameters }),
		exhibit.Amount("sse", "Sum of squared errors", func(r ranked) float64 { return r.SSE }).
			Noted("The fits are solved, and so are values."),
		score(AdjustedSSE, "Adjusted").Is("sse / (observations - parameters) ^ 2"),
		score(AIC, "AIC").Is("sse * exp(2 * parameters / observations)"),
		score(BIC, "BIC").Is("sse * observations ^ (parameters / observations)"),
		exhibit.Amount("reserve", x.Set.Measure.Reserve(), ranked.reserve).
			Noted("To the last age, with no tail and none of the selected factors."),
		exhibit.Count("rank", "Rank", func(r ranked) int { return r.Rank }).
			Where(func(r ranked) bool { return r.Rank > 0 }))
	for _, id := range scoreColumns {
		t.Columns[t.Col(id)].Type = compute.Amount // a score may be small, however large the amounts
	}
	for _, s := range x.tested {
		rows := make([]ranked, len(s.Fits))
		for i := range rows {
			rows[i] = ranked{Fit: &s.Fits[i], study: s}
		}
		slices.SortStableFunc(rows, func(a, b ranked) int {
			return cmp.Compare(cmp.Or(a.Rank, math.MaxInt), cmp.Or(b.Rank, math.MaxInt))
		})
		t.Add(s.Segment, rows...)
	}
	x.models = t.Segmented
}

// ageRow is a row of the tables of tests by age.
type ageRow struct {
	AgeTest
	key compute.Value
}

func (x *exhibits) byAge(id, title string, columns ...exhibit.Column[ageRow]) *development.Segmented {
	key := exhibit.Year("to_age", "To age", func(a ageRow) compute.Value { return a.key }).Key()
	t := development.NewTable(x.Exhibits, id, title, slices.Insert(columns, 0, key)...)
	for _, s := range x.tested {
		for _, a := range s.Ages {
			t.Add(s.Segment, ageRow{AgeTest: a, key: s.label(ByAge, a.Age)})
		}
	}
	return t.Segmented
}

func (x *exhibits) addFactorTests() {
	estimate := func(id, label string, t compute.Type, of func(ageRow) Coefficient) []exhibit.Column[ageRow] {
		return exhibit.On(of,
			exhibit.Typed(id, label, t, func(c Coefficient) float64 { return c.Value }),
			exhibit.Typed(id+"_se", "Standard error", t, func(c Coefficient) float64 { return c.StandardError }),
			tRatio(id+"_t", Coefficient.T).Is(id+" / "+id+"_se"))
	}
	cells := exhibit.Count("observations", "Cells", func(a ageRow) int { return a.Observations })
	finding := exhibit.Text("finding", "Significant", func(a ageRow) string { return a.Finding }).
		Where(func(a ageRow) bool { return a.Finding != "" })
	x.factorTests = x.byAge("factor_tests", "Significance: each increment against the previous cumulative",
		slices.Concat(
			[]exhibit.Column[ageRow]{cells},
			estimate("constant", "Constant", compute.Amount, func(a ageRow) Coefficient { return a.Constant }),
			estimate("factor", "Factor", compute.Factor, func(a ageRow) Coefficient { return a.Factor }),
			estimate("factor_alone", "Factor alone", compute.Factor, func(a ageRow) Coefficient {
				return a.FactorAlone
			}),
			[]exhibit.Column[ageRow]{finding},
		)...)
	x.factorTests.Note("A dash is a figure that too few cells, or cells with no spread, cannot give. " +
		"The factors apply to increments: add 1 for a link ratio.")
}

func (x *exhibits) addResidualTests() {
	x.residualTests = x.byAge("residual_tests", "Linearity and stability: runs of residuals of one sign",
		exhibit.Count("size_runs", "Runs by size", func(a ageRow) float64 { return a.BySize.Runs }).
			Noted("Of the constant and factor model, in order of the previous cumulative. "+
				"It takes five residuals, of both signs."),
		pValue("size_p", func(a ageRow) float64 { return a.BySize.P }),
		exhibit.Count("time_runs", "Runs by origin", func(a ageRow) float64 { return a.ByTime.Runs }).
			Noted("Of the least-squares chain ladder."),
		pValue("time_p", func(a ageRow) float64 { return a.ByTime.P }))
}

// agePair is a row of the table correlations.
type agePair struct {
	FactorCorrelation
	study *study
}

func (p agePair) correctedProduct() float64 { return (1+p.Mean)*(1+p.OtherMean) + p.Covariance }

func (x *exhibits) addCorrelations() {
	t := development.NewTable(x.Exhibits, "correlations", "Correlation between the factors of two ages",
		exhibit.Year("to_age", "To age", func(p agePair) compute.Value { return p.study.label(ByAge, p.Age) }).Key(),
		exhibit.Year("other", "Other age", func(p agePair) compute.Value { return p.study.label(ByAge, p.Other) }).
			Key(),
		exhibit.Count("observations", "Origins", func(p agePair) int { return p.Observations }),
		exhibit.Factor("mean", "Mean", func(p agePair) float64 { return p.Mean }),
		exhibit.Factor("other_mean", "Other mean", func(p agePair) float64 { return p.OtherMean }),
		exhibit.Number("variance", "Variance", func(p agePair) float64 { return p.Variance }).Unprinted(),
		exhibit.Number("other_variance", "Other variance", func(p agePair) float64 { return p.OtherVariance }).
			Unprinted(),
		exhibit.Factor("covariance", "Covariance", func(p agePair) float64 { return p.Covariance }).Digits(5),
		exhibit.Factor("correlation", "Correlation", func(p agePair) float64 { return p.Correlation }),
		tRatio("t", func(p agePair) float64 { return p.T }).
			Is("correlation * sqrt((observations - 2) / (1 - correlation ^ 2))"),
		pValue("p_value", func(p agePair) float64 { return p.P }),
		exhibit.Factor("corrected_product", "Corrected product", agePair.correctedProduct).
			Is("(1 + mean) * (1 + other_mean) + covariance"))
	for _, s := range x.detailed {
		for _, c := range s.Correlations {
			t.Add(s.Segment, agePair{FactorCorrelation: c, study: s})
		}
	}
}

// diagonalRow is a row of the table diagonal_tests.
type diagonalRow struct {
	DiagonalTest
	key compute.Value
}

func (x *exhibits) addDiagonalTests() {
	effect := func(id, label string, of func(diagonalRow) DiagonalEffect) []exhibit.Column[diagonalRow] {
		return exhibit.On(of,
			exhibit.Amount(id+"_effect", label, func(e DiagonalEffect) float64 { return e.Effect }),
			tRatio(id+"_t", func(e DiagonalEffect) float64 { return e.T }),
			pValue(id+"_p", func(e DiagonalEffect) float64 { return e.P }))
	}
	t := development.NewTable(x.Exhibits, "diagonal_tests", "High and low diagonals", slices.Concat(
		[]exhibit.Column[diagonalRow]{
			exhibit.Year("diagonal", "Diagonal", func(d diagonalRow) compute.Value { return d.key }).Key(),
			exhibit.Count("cells", "Cells", func(d diagonalRow) int { return d.Cells }),
			exhibit.Count("high", "High", func(d diagonalRow) int { return d.High }).
				Noted("Factors above their age's median."),
			exhibit.Count("low", "Low", func(d diagonalRow) int { return d.Low }),
		},
		effect("chain_ladder", "Effect on the chain ladder", func(d diagonalRow) DiagonalEffect {
			return d.ChainLadder
		}),
		effect("additive", "Effect on the additive model", func(d diagonalRow) DiagonalEffect { return d.Additive }),
	)...)
	t.Note("Each effect is that of the diagonal's dummy, added alone to the model over all ages.")
	for _, s := range x.tested {
		for _, d := range s.Diagonals {
			t.Add(s.Segment, diagonalRow{DiagonalTest: d, key: s.label(ByDiagonal, d.Diagonal)})
		}
	}
	x.diagonals = t.Segmented
}
