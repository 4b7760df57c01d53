package emergence

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/regress"
)

// Coefficient is an estimate with its standard error. Either may be NaN.
type Coefficient struct{ Value, StandardError float64 }

// T is the estimate over its standard error, or NaN if that is 0 or unknown.
func (c Coefficient) T() float64 {
	if c.StandardError > 0 {
		return c.Value / c.StandardError
	}
	return math.NaN()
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
	unweighable := func(c Cell) bool { return opt.VariancePower > 0 && c.Previous <= 0 }
	x, q := previousAndIncrements(slices.DeleteFunc(slices.Clone(cells), unweighable))
	weights, squares := make([]float64, len(x)), 0.0
	for i := range x {
		weights[i] = math.Pow(x[i], -opt.VariancePower)
		squares += weights[i] * q[i] * q[i]
	}
	coefficient := func(fit regress.Fit, err error, j int) Coefficient {
		if err != nil {
			return Coefficient{Value: math.NaN(), StandardError: math.NaN()}
		}
		c := Coefficient{Value: fit.Coefficients[j], StandardError: fit.StandardErrors[j]}
		if beyondRounding(fit.SSE, squares) == 0 && c.StandardError > 0 {
			c.StandardError = 0
		}
		return c
	}
	test := AgeTest{Age: d, Observations: len(x)}
	line, err := regress.Line(x, q, weights)
	test.Constant = coefficient(line, err, 0)
	test.Factor = coefficient(line, err, 1)
	line, err = regress.ThroughOrigin(x, q, weights)
	test.FactorAlone = coefficient(line, err, 0)
	test.Finding = finding(math.Abs(test.Constant.T()), math.Abs(test.Factor.T()), opt.SignificanceRatio)

	constant, factor, _ := in.line(d)
	bySize := slices.Clone(cells)
	slices.SortStableFunc(bySize, func(a, b Cell) int { return cmp.Compare(a.Previous, b.Previous) })
	test.BySize = testRuns(bySize, constant, factor)
	test.ByTime = testRuns(cells, 0, in.factors[d])
	return test
}

// finding says which of two t ratios reach the significance ratio.
func finding(constant, factor, significant float64) string {
	switch {
	case math.IsNaN(constant + factor):
		return ""
	case constant >= significant && factor >= significant:
		return "both"
	case constant >= significant:
		return "constant"
	case factor >= significant:
		return "factor"
	}
	return "neither"
}

// testRuns tests the residuals from a line, in the order of the cells.
func testRuns(cells []Cell, constant, factor float64) RunsTest {
	zero := 1e-9 * ratioOfSums(cells, func(c Cell) (float64, float64) { return math.Abs(c.Increment), 1 })
	var a, b, runs int // a residuals are above the line, and b below
	last := 0.0
	for _, c := range cells {
		residual := c.Increment - constant - factor*c.Previous
		if math.Abs(residual) <= zero {
			continue
		}
		if last == 0 || (residual > 0) != (last > 0) {
			runs++
		}
		if residual > 0 {
			a++
		} else {
			b++
		}
		last = residual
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
					x = append(x, f)
					y = append(y, factors[e][w])
				}
			}
			if len(x) < 3 || !varies(x) || !varies(y) {
				continue
			}
			c := FactorCorrelation{
				Age:          d,
				Other:        e,
				Observations: len(x),
				Covariance:   stat.Covariance(x, y, nil) * float64(len(x)-1) / float64(len(x)),
			}
			c.Mean, c.Variance = stat.PopMeanVariance(x, nil)
			c.OtherMean, c.OtherVariance = stat.PopMeanVariance(y, nil)
			c.Correlation = max(-1, min(1, c.Covariance/math.Sqrt(c.Variance*c.OtherVariance)))
			c.T, c.P = dependence.Significance(c.Correlation, len(x))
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
			tests[c.Diagonal].Cells++
			if c.Previous > 0 {
				factors = append(factors, c.Factor())
			}
		}
		if factors == nil {
			continue
		}
		slices.Sort(factors)
		median := (factors[(len(factors)-1)/2] + factors[len(factors)/2]) / 2
		for _, c := range cells {
			switch gap, tie := c.Factor()-median, 1e-13*(1+math.Abs(median)); {
			case gap > tie:
				tests[c.Diagonal].High++
			case gap < -tie:
				tests[c.Diagonal].Low++
			}
		}
	}
	ladder := in.dummies(in.factors, func(c Cell) float64 { return c.Previous })
	additive := in.dummies(in.means, func(Cell) float64 { return 1 })
	for k := range tests {
		tests[k].Diagonal = k
		tests[k].ChainLadder = ladder[k]
		tests[k].Additive = additive[k]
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
			squares += numeric.Square(regressor(c))
		}
		for _, c := range in.byAge[d] {
			residual := c.Increment - coefficients[d]*regressor(c)
			residuals[c.Diagonal] += residual
			sizes[c.Diagonal] += 1 - numeric.RatioOrZero(numeric.Square(regressor(c)), squares)
			sse += residual * residual
		}
	}
	effects, spare := make([]DiagonalEffect, len(sizes)), float64(len(in.scored)-len(in.Ages))
	for k, size := range sizes {
		e := DiagonalEffect{Effect: math.NaN(), T: math.NaN(), P: math.NaN()}
		if size > 1e-10 {
			e.Effect = residuals[k] / size
		}
		left := sse - e.Effect*residuals[k]
		if spare > 0 && beyondRounding(sse, in.squares) > 0 && !math.IsNaN(left) {
			e.P = 0
			if left > 1e-13*sse { // otherwise the dummy explains everything
				e.T = e.Effect / math.Sqrt(left/spare/size)
				e.P = regress.TwoSided(e.T, spare)
			}
		}
		effects[k] = e
	}
	return effects
}
