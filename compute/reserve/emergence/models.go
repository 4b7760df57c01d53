package emergence

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/regress"
)

// Fit is one model of the increments, fitted, scored and projected.
type Fit struct {
	Name        string
	Reduced     bool // one of the options' Models
	ChainLadder bool // the increment is in proportion to the previous cumulative
	Parameters  int
	Terms       []Term
	SSE         float64
	Scores      [3]float64 // by Penalty; NaN with no more cells than parameters
	Rank        int        // 0 without a score
	Reserves    []float64  // by origin, to the last age

	expect func(w, d int, previous float64) float64
}

// Fitted gives the increment that the model expects in a cell.
func (f *Fit) Fitted(c Cell) float64 { return f.expect(c.Origin, c.Age, c.Previous) }

// Reserve is the total of the origins' reserves.
func (f *Fit) Reserve() float64 { return floats.Sum(f.Reserves) }

// Term is one fitted value of a model.
type Term struct {
	// Kind is factor, age, origin, diagonal, level, age_trend, origin_trend or diagonal_trend.
	Kind                 string
	Dimension            Dimension
	Position             int // -1 for all
	Value, StandardError float64
}

// The built-in models that others refer to.
const (
	leastSquaresLadder = "chain_ladder"
	volumeLadder       = "chain_ladder_volume"
)

var (
	errUnsettled    = errors.New("its fit does not converge")
	errUnidentified = errors.New("the data cannot tell its parameters apart")
)

func termsOf(kind string, dimension Dimension, values []float64, from int) []Term {
	terms := make([]Term, 0, len(values))
	for i := from; i < len(values); i++ {
		terms = append(terms, Term{
			Kind:          kind,
			Dimension:     dimension,
			Position:      i,
			Value:         values[i],
			StandardError: math.NaN(),
		})
	}
	return terms
}

func overallTerm(kind string, value float64) Term {
	return Term{Kind: kind, Position: -1, Value: value, StandardError: math.NaN()}
}

func (in *increments) fitAll(shares []float64, opt Options) (fits []Fit, unfitted []UnfittedModel) {
	add := func(name string, reduced bool, fit Fit, err error) {
		fit.Name, fit.Reduced = name, reduced
		if err == nil {
			err = in.score(&fit)
		}
		if err != nil {
			unfitted = append(unfitted, UnfittedModel{Name: name, Reduced: reduced, Err: err})
			return
		}
		fits = append(fits, fit)
	}
	builtIn := func(name string) func(Fit, error) {
		return func(fit Fit, err error) { add(name, false, fit, err) }
	}
	all := len(in.Origins)
	builtIn(leastSquaresLadder)(ladderFit(in.factors), nil)
	builtIn(volumeLadder)(ladderFit(in.averages(all, byVolume)), nil)
	builtIn("chain_ladder_simple")(ladderFit(in.averages(all, bySimpleAverage)), nil)
	builtIn("chain_ladder_recent")(ladderFit(in.averages(opt.RecentDiagonals, byVolume)), nil)
	builtIn("linear")(in.linear(), nil)
	builtIn("additive")(in.additive(), nil)
	builtIn("cape_cod")(in.capeCod(), nil)
	builtIn("bf")(in.rowsByColumns(shares, false))
	builtIn("bf_weighted")(in.rowsByColumns(slices.Repeat([]float64{1 / float64(len(shares))}, len(shares)), true))
	builtIn("origin_trend")(in.originTrend())
	builtIn("calendar_trend")(in.calendarTrend())
	builtIn("separation")(in.separation(opt.FutureInflation))
	start := []float64{in.means[1] / 0.8, -0.2}
	decay, err := in.decay(start)
	builtIn("decay")(decay, err)
	if err == nil {
		start = []float64{decay.Terms[0].Value, decay.Terms[1].Value}
	}
	builtIn("decay_calendar")(in.decay(append(start, 0)))
	for _, m := range opt.Models {
		fit, err := in.reduced(m)
		add(m.Name, true, fit, err)
	}
	return fits, unfitted
}

// averages gives each age's ratio of sums over its latest cells.
func (in *increments) averages(latest int, parts func(Cell) (float64, float64)) []float64 {
	factors := make([]float64, len(in.byAge))
	for d, cells := range in.byAge {
		factors[d] = ratioOfSums(cells[max(0, len(cells)-latest):], parts)
	}
	return factors
}

func ladderFit(factors []float64) Fit {
	return Fit{
		ChainLadder: true,
		Parameters:  len(factors) - 1,
		Terms:       termsOf("factor", ByAge, factors, 1),
		expect:      func(_, d int, previous float64) float64 { return factors[d] * previous },
	}
}

func previousAndIncrements(cells []Cell) (x, q []float64) {
	x, q = make([]float64, len(cells)), make([]float64, len(cells))
	for i, c := range cells {
		x[i], q[i] = c.Previous, c.Increment
	}
	return x, q
}

// line gives an age's constant and factor, or, with under three cells or no spread, its mean alone.
func (in *increments) line(d int) (constant, factor float64, sloped bool) {
	if x, q := previousAndIncrements(in.byAge[d]); len(x) >= 3 {
		if fit, err := regress.Line(x, q, nil); err == nil {
			return fit.Coefficients[0], fit.Coefficients[1], true
		}
	}
	return in.means[d], 0, false
}

func (in *increments) linear() Fit {
	constants, factors := make([]float64, len(in.Ages)), make([]float64, len(in.Ages))
	fit := Fit{expect: func(_, d int, previous float64) float64 { return constants[d] + factors[d]*previous }}
	var slopes []Term
	for d := 1; d < len(in.Ages); d++ {
		var sloped bool
		constants[d], factors[d], sloped = in.line(d)
		fit.Parameters++
		if sloped {
			fit.Parameters++
		}
		slopes = append(slopes, Term{
			Kind:          "factor",
			Dimension:     ByAge,
			Position:      d,
			Value:         factors[d],
			StandardError: math.NaN(),
		})
	}
	fit.Terms = append(termsOf("age", ByAge, constants, 1), slopes...)
	return fit
}

func (in *increments) additive() Fit {
	return Fit{
		Parameters: len(in.Ages) - 1,
		Terms:      termsOf("age", ByAge, in.means, 1),
		expect:     func(_, d int, _ float64) float64 { return in.means[d] },
	}
}

// capeCod is the additive fit, told as one ultimate and its shares.
func (in *increments) capeCod() Fit {
	fit, level, shares := in.additive(), floats.Sum(in.means), slices.Clone(in.means)
	floats.Scale(numeric.RatioOrZero(1, level), shares)
	fit.Terms = append([]Term{overallTerm("level", level)}, termsOf("age", ByAge, shares, 0)...)
	return fit
}

// rowsByColumns fits h(w)·f(d) to every increment, the first age too, by
// alternating between h and f. Weighted takes the variance in proportion to h·f.
func (in *increments) rowsByColumns(start []float64, weighted bool) (Fit, error) {
	cells := slices.Concat(in.byAge...)
	f := slices.Clone(start)
	h := make([]float64, len(in.Origins))
	before := make([]float64, len(start))
	below := make([]float64, max(len(f), len(h)))
	update := func(dst, other []float64, byOrigin bool) {
		clear(dst)
		clear(below)
		for i := range cells {
			own, with, q := cells[i].Origin, cells[i].Age, cells[i].Increment
			if !byOrigin {
				own, with = with, own
			}
			if z := other[with]; weighted {
				dst[own] += numeric.RatioOrZero(q*q, z)
				below[own] += z
			} else {
				dst[own] += z * q
				below[own] += z * z
			}
		}
		for i := range dst {
			dst[i] = numeric.RatioOrZero(dst[i], below[i])
			if weighted {
				dst[i] = math.Sqrt(dst[i])
			}
		}
	}
	for range 10_000 {
		copy(before, f)
		update(h, f, true)
		update(f, h, false)
		if floats.Distance(f, before, math.Inf(1)) >= 1e-12 {
			continue
		}
		if total := floats.Sum(f); total != 0 {
			floats.Scale(1/total, f)
			floats.Scale(total, h)
		}
		return Fit{
			Parameters: len(h) + len(f) - 2,
			Terms:      append(termsOf("age", ByAge, f, 0), termsOf("origin", ByOrigin, h, 0)...),
			expect:     func(w, d int, _ float64) float64 { return h[w] * f[d] },
		}, nil
	}
	return Fit{}, errUnsettled
}

// withAgeLevels is a surface with a free level at each age, starting from its mean.
func (in *increments) withAgeLevels() *surface {
	s := in.newSurface()
	for d := 1; d < len(in.Ages); d++ {
		s.curves[ByAge].rules[d] = positionRule{kind: levelRule, parameter: s.parameter(in.means[d])}
	}
	return s
}

func (in *increments) originTrend() (Fit, error) {
	s := in.withAgeLevels()
	trend := s.parameter(0)
	for w := range in.Origins {
		s.curves[ByOrigin].rules[w] = positionRule{kind: straightRule, parameter: trend}
	}
	fit, err := s.fit()
	fit.Terms = append(termsOf("age", ByAge, s.curves[ByAge].values, 1), overallTerm("origin_trend", s.theta[trend]))
	return fit, err
}

func (in *increments) calendarTrend() (Fit, error) {
	s := in.withAgeLevels()
	trend := s.parameter(0)
	s.curves[ByDiagonal].grow(1, trend)
	fit, err := s.fit()
	fit.Terms = append(termsOf("age", ByAge, s.curves[ByAge].values, 1), overallTerm("diagonal_trend", s.theta[trend]))
	return fit, err
}

func (in *increments) separation(inflation float64) (Fit, error) {
	s, scored := in.withAgeLevels(), in.scoredPositions(ByDiagonal)
	g := &s.curves[ByDiagonal]
	for _, k := range scored[:len(scored)-1] {
		g.rules[k] = positionRule{kind: levelRule, parameter: s.parameter(1)}
	}
	for k := in.latest + 1; k < len(g.rules); k++ {
		g.rules[k].fixed = math.Pow(1+inflation, float64(k-in.latest))
	}
	fit, err := s.fit()
	fit.Terms = termsOf("age", ByAge, s.curves[ByAge].values, 1)
	for _, k := range scored {
		fit.Terms = append(fit.Terms, Term{
			Kind:          "diagonal",
			Dimension:     ByDiagonal,
			Position:      k,
			Value:         g.values[k],
			StandardError: math.NaN(),
		})
	}
	return fit, err
}

// decay fits h·(1 + i)^d from a start of h and i; with a third figure, times (1 + j)^k.
func (in *increments) decay(start []float64) (Fit, error) {
	s := in.newSurface()
	s.curves[ByAge].rules[0] = positionRule{kind: levelRule, parameter: s.parameter(start[0])}
	s.curves[ByAge].grow(1, s.parameter(start[1]))
	if len(start) > 2 {
		s.curves[ByDiagonal].grow(1, s.parameter(start[2]))
	}
	fit, err := s.fit()
	for i, kind := range []string{"level", "age_trend", "diagonal_trend"}[:len(start)] {
		fit.Terms = append(fit.Terms, overallTerm(kind, s.theta[i]))
	}
	return fit, err
}

// scoredPositions lists, rising, the origins or diagonals that have a scored cell.
func (in *increments) scoredPositions(dimension Dimension) []int {
	positions := make([]int, len(in.scored))
	for i, c := range in.scored {
		positions[i] = c.Diagonal
		if dimension == ByOrigin {
			positions[i] = c.Origin
		}
	}
	slices.Sort(positions)
	return slices.Compact(positions)
}

// score measures a fit, and projects it cell by cell to the last age.
func (in *increments) score(f *Fit) error {
	for _, c := range in.scored {
		f.SSE += numeric.Square(c.Increment - f.Fitted(c))
	}
	f.SSE = beyondRounding(f.SSE, in.squares)
	f.Scores = [3]float64{math.NaN(), math.NaN(), math.NaN()}
	if n, p := float64(len(in.scored)), float64(f.Parameters); p < n {
		f.Scores = [3]float64{f.SSE / numeric.Square(n-p), f.SSE * math.Exp(2*p/n), f.SSE * math.Pow(n, p/n)}
	}
	f.Reserves = make([]float64, len(in.Origins))
	for w := range in.Origins {
		latest := in.Latest(w)
		next, _ := slices.BinarySearch(in.Ages, latest.Age+1)
		toCome := 0.0
		for d := max(next, 1); d < len(in.Ages); d++ {
			toCome += f.expect(w, d, latest.Amount/in.scale[w]+toCome)
		}
		f.Reserves[w] = toCome * in.scale[w]
	}
	if !numeric.Finite(f.SSE + f.Reserve()) {
		return errUnsettled
	}
	return nil
}

// rankFits gives each scored model 1 more than the number that score clearly lower.
func rankFits(fits []Fit, by Penalty) {
	for i := range fits {
		own := fits[i].Scores[by]
		if math.IsNaN(own) {
			continue
		}
		fits[i].Rank = 1
		for j := range fits {
			if fits[j].Scores[by] < own*(1-1e-9) {
				fits[i].Rank++
			}
		}
	}
}
