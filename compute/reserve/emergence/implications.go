package emergence

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/regress"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

// Coefficient is an estimate with its standard error. Either may be NaN.
type Coefficient struct{ Value, StandardError float64 }

// T is the estimate over its standard error, or NaN if that is 0 or unknown.
func (c Coefficient) T() float64 {
	return terse.Pick(c.StandardError > 0, c.Value/c.StandardError, math.NaN())
}

// RunsTest counts the runs of one sign among residuals. P is the chance of that
// few or fewer. Both are NaN with under five residuals, or one sign only.
type RunsTest struct{ Runs, P float64 }

// AgeTest is the regressions of one age's increments on the previous cumulatives.
type AgeTest struct {
	Age, Observations int
	Constant, Factor  Coefficient // fitted together
	FactorAlone       Coefficient // through the origin
	// Finding says which are significant: factor, constant, both or neither; "" if it cannot be told.
	Finding string
	// BySize tests the straight line's residuals in order of the previous
	// cumulative, and ByTime the chain ladder's in order of origin.
	BySize, ByTime RunsTest
}

func (in *increments) testAge(d int, opt Options) AgeTest {
	cells := in.byAge[d]
	x, q := previousAndIncrements(slices.DeleteFunc(slices.Clone(cells), func(c Cell) bool { return opt.VariancePower > 0 && c.Previous <= 0 }))
	weights, squares := make([]float64, len(x)), 0.0
	for i := range x {
		weights[i] = math.Pow(x[i], -opt.VariancePower)
		squares += weights[i] * q[i] * q[i]
	}
	coefficient := func(fit regress.Fit, err error, j int) Coefficient {
		if err != nil {
			return Coefficient{Value: math.NaN(), StandardError: math.NaN()}
		}
		return Coefficient{Value: fit.Coefficients[j], StandardError: fit.StandardErrors[j] * terse.Pick(beyondRounding(fit.SSE, squares) > 0, 1.0, 0)}
	}
	test := AgeTest{Age: d, Observations: len(x)}
	line, err := regress.Line(x, q, weights)
	test.Constant, test.Factor = coefficient(line, err, 0), coefficient(line, err, 1)
	line, err = regress.ThroughOrigin(x, q, weights)
	test.FactorAlone = coefficient(line, err, 0)
	if a, f := math.Abs(test.Constant.T()), math.Abs(test.Factor.T()); !math.IsNaN(a + f) {
		test.Finding = [...]string{"neither", "factor", "constant", "both"}[terse.Pick(f >= opt.SignificanceRatio, 1, 0)+terse.Pick(a >= opt.SignificanceRatio, 2, 0)]
	}
	constant, factor, _ := in.line(d)
	bySize := slices.SortedStableFunc(slices.Values(cells), func(a, b Cell) int { return cmp.Compare(a.Previous, b.Previous) })
	test.BySize, test.ByTime = testRuns(bySize, constant, factor), testRuns(cells, 0, in.factors[d])
	return test
}

// testRuns tests the residuals from a line, in the order of the cells.
func testRuns(cells []Cell, constant, factor float64) RunsTest {
	zero := 1e-9 * ratioOfSums(cells, func(c Cell) (float64, float64) { return math.Abs(c.Increment), 1 })
	var a, b, runs int
	last := 0.0
	for _, c := range cells {
		residual := c.Increment - constant - factor*c.Previous
		if math.Abs(residual) <= zero {
			continue
		}
		if last == 0 || (residual > 0) != (last > 0) {
			runs++
		}
		a, b, last = a+terse.Pick(residual > 0, 1, 0), b+terse.Pick(residual < 0, 1, 0), residual
	}
	if a+b < 5 || a == 0 || b == 0 {
		return RunsTest{Runs: math.NaN(), P: math.NaN()}
	}
	orders := 0.0
	for n := 2; n <= runs; n++ {
		if r := n / 2; n%2 == 0 {
			orders += 2 * choose(a-1, r-1) * choose(b-1, r-1)
		} else {
			orders += choose(a-1, r)*choose(b-1, r-1) + choose(a-1, r-1)*choose(b-1, r)
		}
	}
	return RunsTest{Runs: float64(runs), P: min(1, orders/choose(a+b, a))}
}

// choose is the binomial coefficient. It is exact for small n, so that a p-value of just 10% is not below 10%.
func choose(n, k int) float64 {
	c := 1.0
	for i := range k {
		c = c * float64(max(n-i, 0)) / float64(i+1)
	}
	return c
}

// FactorCorrelation compares the factors of two ages over the origins that have both. Moments divide by their number.
type FactorCorrelation struct {
	Age, Other, Observations int
	Mean, OtherMean          float64
	Variance, OtherVariance  float64
	Covariance, Correlation  float64
	T, P                     float64
}

func (in *increments) correlate() (all []FactorCorrelation) {
	factors := make([][]float64, len(in.Ages))
	for d := range factors {
		factors[d] = slices.Repeat([]float64{math.NaN()}, len(in.Origins))
		for _, c := range in.byAge[d] {
			factors[d][c.Origin] = c.Factor()
		}
	}
	varies := func(x []float64) bool { return floats.Max(x)-floats.Min(x) > 1e-13*(1+math.Abs(x[0])) }
	var x, y []float64
	for d := 1; d < len(factors); d++ {
		for e := d + 1; e < len(factors); e++ {
			x, y = x[:0], y[:0]
			for w, f := range factors[d] {
				if !math.IsNaN(f + factors[e][w]) {
					x, y = append(x, f), append(y, factors[e][w])
				}
			}
			if len(x) < 3 || !varies(x) || !varies(y) {
				continue
			}
			c := FactorCorrelation{Age: d, Other: e, Observations: len(x), Covariance: stat.Covariance(x, y, nil) * float64(len(x)-1) / float64(len(x))}
			c.Mean, c.Variance = stat.PopMeanVariance(x, nil)
			c.OtherMean, c.OtherVariance = stat.PopMeanVariance(y, nil)
			c.Correlation = max(-1, min(1, c.Covariance/math.Sqrt(c.Variance*c.OtherVariance)))
			c.T, c.P = terse.CorrelationTest(c.Correlation, len(x))
			all = append(all, c)
		}
	}
	return all
}

// DiagonalEffect is a diagonal's dummy, added alone to a regression over all ages.
type DiagonalEffect struct{ Effect, T, P float64 }

// DiagonalTest asks whether one diagonal is high or low.
type DiagonalTest struct {
	Diagonal, Cells       int
	High, Low             int // its factors above and below their age's median
	ChainLadder, Additive DiagonalEffect
}

func (in *increments) testDiagonals() []DiagonalTest {
	tests := make([]DiagonalTest, in.latest+1)
	for _, cells := range in.byAge[1:] {
		var factors []float64
		for _, c := range cells {
			if tests[c.Diagonal].Cells++; c.Previous > 0 {
				factors = append(factors, c.Factor())
			}
		}
		if factors == nil {
			continue
		}
		slices.Sort(factors)
		median := (factors[(len(factors)-1)/2] + factors[len(factors)/2]) / 2
		for _, c := range cells {
			gap, tie := c.Factor()-median, 1e-13*(1+math.Abs(median))
			tests[c.Diagonal].High += terse.Pick(gap > tie, 1, 0)
			tests[c.Diagonal].Low += terse.Pick(gap < -tie, 1, 0)
		}
	}
	ladder := in.dummies(in.factors, func(c Cell) float64 { return c.Previous })
	additive := in.dummies(in.means, func(Cell) float64 { return 1 })
	for k := range tests {
		tests[k].Diagonal, tests[k].ChainLadder, tests[k].Additive = k, ladder[k], additive[k]
	}
	return slices.DeleteFunc(tests, func(t DiagonalTest) bool { return t.Cells == 0 })
}

// dummies partials each age's regressor z out of each diagonal's dummy. With one
// cell to an age, the effect is the diagonal's residuals over Σ(1 - z²/Σz²).
func (in *increments) dummies(coefficients []float64, regressor func(Cell) float64) []DiagonalEffect {
	residuals, sizes, sse := make([]float64, in.latest+1), make([]float64, in.latest+1), 0.0
	for d := 1; d < len(in.byAge); d++ {
		squares := 0.0
		for _, c := range in.byAge[d] {
			squares += terse.Square(regressor(c))
		}
		for _, c := range in.byAge[d] {
			residual := c.Increment - coefficients[d]*regressor(c)
			residuals[c.Diagonal] += residual
			sizes[c.Diagonal] += 1 - terse.RatioOrZero(terse.Square(regressor(c)), squares)
			sse += residual * residual
		}
	}
	effects, spare := make([]DiagonalEffect, len(sizes)), float64(len(in.scored)-len(in.Ages))
	for k, size := range sizes {
		e := DiagonalEffect{Effect: terse.Pick(size > 1e-10, residuals[k]/size, math.NaN()), T: math.NaN(), P: math.NaN()}
		if left := sse - e.Effect*residuals[k]; spare > 0 && beyondRounding(sse, in.squares) > 0 && !math.IsNaN(left) {
			if e.P = 0; left > 1e-13*sse { // otherwise the dummy explains everything
				e.T = e.Effect / math.Sqrt(left/spare/size)
				e.P = regress.TwoSided(e.T, spare)
			}
		}
		effects[k] = e
	}
	return effects
}

// Outcome is the verdict on one implication.
type Outcome string

// The outcomes.
const (
	OutcomeUntested Outcome = "untested"
	OutcomePass     Outcome = "pass"
	OutcomeReview   Outcome = "review"
	OutcomeFail     Outcome = "fail"
)

// Verdict sums up the tests of one implication. Allowance is how many chance might flag, or NaN.
type Verdict struct {
	Tested, Flagged int
	Allowance       float64
	Outcome         Outcome
}

func verdictOf(tested, flagged int, most float64) Verdict {
	v := Verdict{Tested: tested, Flagged: flagged, Allowance: math.NaN(), Outcome: OutcomePass}
	switch {
	case tested == 0:
		v.Outcome = OutcomeUntested
	case float64(flagged) > most:
		v.Outcome = OutcomeFail
	case flagged > 0:
		v.Outcome = OutcomeReview
	}
	return v
}

// byChance allows for the αm of m tests that chance flags, and 10/3 standard deviations more.
func byChance[T any](tests []T, level float64, pValue func(T) float64) Verdict {
	var tested, flagged int
	for _, test := range tests {
		p := pValue(test)
		tested, flagged = tested+terse.Pick(math.IsNaN(p), 0, 1), flagged+terse.Pick(p < level, 1, 0)
	}
	allowance := level*float64(tested) + 10.0/3*math.Sqrt(level*(1-level)*float64(tested))
	v := verdictOf(tested, flagged, allowance)
	if tested > 0 {
		v.Allowance = allowance
	}
	return v
}

func (e *Tests) judge(level float64) {
	var found, weak, rivals, best int
	for _, a := range e.Ages {
		found, weak = found+terse.Pick(a.Finding != "", 1, 0), weak+terse.Pick(a.Finding == "constant" || a.Finding == "neither", 1, 0)
	}
	for _, f := range e.Fits {
		if f.Rank > 0 && !f.ChainLadder {
			rivals++
		} else if f.Rank > 0 && (best == 0 || f.Rank < best) {
			best = f.Rank
		}
	}
	e.Verdicts = [6]Verdict{
		verdictOf(found, weak, float64(found)/2),
		verdictOf(terse.Pick(best > 0, rivals, 0), max(best-1, 0), 0),
		byChance(e.Ages, level, func(a AgeTest) float64 { return a.BySize.P }),
		byChance(e.Ages, level, func(a AgeTest) float64 { return a.ByTime.P }),
		byChance(e.Correlations, level, func(c FactorCorrelation) float64 { return c.P }),
		byChance(e.Diagonals, level, func(d DiagonalTest) float64 { return d.ChainLadder.P }),
	}
}
