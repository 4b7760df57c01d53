package emergence

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/solve"
)

// surface is a nonlinear model of the increments: a(d)·h(w)·g(k), or a(d)·h(w) + g(k).
// On a chain ladder base, a(d) is multiplied by the previous cumulative.
type surface struct {
	in            *increments
	curves        [3]effectCurve // by Dimension
	ladder, added bool
	theta         []float64 // the parameters: their start, and after fit their estimates
	errors        []float64 // their standard errors
}

// effectCurve gives a value to each position of one dimension.
type effectCurve struct {
	rules  []positionRule
	values []float64
	slopes [][]partial
}

// partial is a derivative by one parameter. A parameter may stand in a list more than once.
type partial struct {
	parameter int
	slope     float64
}

type ruleKind uint8

const (
	fixedRule    ruleKind = iota
	levelRule             // θ
	growthRule            // the position before, times 1 + θ
	straightRule          // 1 + θ × the position
	betweenRule           // on the line that joins two other positions
)

type positionRule struct {
	kind      ruleKind
	fixed     float64
	parameter int
	from, to  int
}

// newSurface starts with no effects: every position is 1.
func (in *increments) newSurface() *surface {
	s := &surface{in: in}
	for i, n := range []int{len(in.Ages), len(in.Origins), in.allDiagonals()} {
		s.curves[i] = effectCurve{
			rules:  slices.Repeat([]positionRule{{fixed: 1}}, n),
			values: make([]float64, n),
			slopes: make([][]partial, n),
		}
	}
	return s
}

func (s *surface) parameter(start float64) int {
	s.theta = append(s.theta, start)
	return len(s.theta) - 1
}

// grow gives every position from one on the same rate of growth.
func (c *effectCurve) grow(from, parameter int) {
	for i := from; i < len(c.rules); i++ {
		c.rules[i] = positionRule{kind: growthRule, parameter: parameter}
	}
}

func appendScaled(dst, slopes []partial, by float64) []partial {
	for _, p := range slopes {
		dst = append(dst, partial{parameter: p.parameter, slope: p.slope * by})
	}
	return dst
}

func (c *effectCurve) evaluate(theta []float64) {
	for i, r := range c.rules {
		slopes := c.slopes[i][:0]
		switch r.kind {
		case fixedRule:
			c.values[i] = r.fixed
		case levelRule:
			c.values[i] = theta[r.parameter]
			slopes = append(slopes, partial{parameter: r.parameter, slope: 1})
		case straightRule:
			c.values[i] = 1 + theta[r.parameter]*float64(i)
			slopes = append(slopes, partial{parameter: r.parameter, slope: float64(i)})
		case growthRule:
			growth := 1 + theta[r.parameter]
			c.values[i] = c.values[i-1] * growth
			slopes = appendScaled(slopes, c.slopes[i-1], growth)
			if n := len(slopes); n == 0 || slopes[n-1].parameter != r.parameter {
				slopes = append(slopes, partial{parameter: r.parameter})
			}
			slopes[len(slopes)-1].slope += c.values[i-1]
		case betweenRule: // once its ends are known
		}
		c.slopes[i] = slopes
	}
	for i, r := range c.rules {
		if r.kind == betweenRule {
			t := float64(i-r.from) / float64(r.to-r.from)
			c.values[i] = (1-t)*c.values[r.from] + t*c.values[r.to]
			c.slopes[i] = appendScaled(appendScaled(c.slopes[i], c.slopes[r.from], 1-t), c.slopes[r.to], t)
		}
	}
}

func (s *surface) evaluate(theta []float64) {
	for i := range s.curves {
		s.curves[i].evaluate(theta)
	}
}

// regressor is what a(d) multiplies.
func (s *surface) regressor(previous float64) float64 {
	if s.ladder {
		return previous
	}
	return 1
}

func (s *surface) at(w, d, k int, previous float64) float64 {
	base := s.curves[ByAge].values[d] * s.curves[ByOrigin].values[w] * s.regressor(previous)
	if s.added {
		return base + s.curves[ByDiagonal].values[k]
	}
	return base * s.curves[ByDiagonal].values[k]
}

func (s *surface) residuals(dst, theta []float64) {
	s.evaluate(theta)
	for i, c := range s.in.scored {
		dst[i] = s.at(c.Origin, c.Age, c.Diagonal, c.Previous) - c.Increment
	}
}

// normal adds up the normal equations cell by cell, since each cell touches only a few of some hundred parameters.
func (s *surface) normal(curvature *mat.SymDense, slope, theta, residuals []float64) {
	s.evaluate(theta)
	ages, origins, diagonals := &s.curves[ByAge], &s.curves[ByOrigin], &s.curves[ByDiagonal]
	raw := curvature.RawSymmetric()
	row := make([]partial, 0, 8)
	for i, c := range s.in.scored {
		a, h, x := ages.values[c.Age], origins.values[c.Origin], s.regressor(c.Previous)
		g, perDiagonal := diagonals.values[c.Diagonal], a*h*x
		if s.added {
			g, perDiagonal = 1, 1
		}
		row = appendScaled(row[:0], ages.slopes[c.Age], h*x*g)
		row = appendScaled(row, origins.slopes[c.Origin], a*x*g)
		row = appendScaled(row, diagonals.slopes[c.Diagonal], perDiagonal)
		for _, p := range row {
			slope[p.parameter] += p.slope * residuals[i]
			for _, q := range row {
				if q.parameter >= p.parameter {
					raw.Data[p.parameter*raw.Stride+q.parameter] += p.slope * q.slope
				}
			}
		}
	}
}

// fit estimates the parameters by Levenberg-Marquardt, and leaves the curves at the estimates.
func (s *surface) fit() (Fit, error) {
	n, p := len(s.in.scored), len(s.theta)
	if p > n {
		return Fit{}, errUnidentified
	}
	found, err := solve.LeastSquares(solve.Squares{
		Observations: n,
		Residuals:    s.residuals,
		Normal:       s.normal,
		Iterations:   500,
	}, s.theta)
	if err != nil {
		return Fit{}, errUnsettled
	}
	s.errors = inverseDiagonal(found.Curvature)
	if s.errors == nil {
		return Fit{}, errUnidentified
	}
	for j, v := range s.errors {
		s.errors[j] = math.Sqrt(numeric.Quotient(v*found.SumOfSquares, float64(n-p)))
	}
	s.theta = found.X
	s.evaluate(s.theta)
	return Fit{
		ChainLadder: s.ladder,
		Parameters:  p,
		expect:      func(w, d int, previous float64) float64 { return s.at(w, d, s.in.diagonal(w, d), previous) },
	}, nil
}

// inverseDiagonal gives the diagonal of (JᵀJ)⁻¹, or nil if J lacks full rank.
// Rank is judged on a unit diagonal, so that the unit of the amounts has no say.
func inverseDiagonal(curvature *mat.SymDense) []float64 {
	n := curvature.SymmetricDim()
	scaled := mat.NewSymDense(n, nil)
	for i := range n {
		if !(curvature.At(i, i) > 0) {
			return nil
		}
		for j := range i + 1 {
			scaled.SetSym(i, j, curvature.At(i, j)/math.Sqrt(curvature.At(i, i))/math.Sqrt(curvature.At(j, j)))
		}
	}
	var factor mat.Cholesky
	if !factor.Factorize(scaled) || factor.Cond() > 1e13 || factor.InverseTo(scaled) != nil {
		return nil
	}
	diagonal := make([]float64, n)
	for i := range diagonal {
		diagonal[i] = scaled.At(i, i) / curvature.At(i, i)
	}
	return diagonal
}
