// Package glm fits generalized linear models with a log link and a power variance:
//
//	ln μ = x'β + offset,  Var y = φ·μ^p / w
//
// Each round solves (X'WX)·step = X'W·(y - μ)/μ by Cholesky, with W = w·μ^(2-p), and halves the step while the
// fit would worsen. X is sparse, so a round costs the square of a row's terms for each row. The caller chooses
// the start and what to take for φ.
package glm

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

const (
	mostRounds   = 100
	mostHalvings = 40
	settled      = 1e-10 // the largest move of any ln μ at which the fit stops
	// worstCondition bounds X'WX, scaled to a unit diagonal. Beyond it the coefficients are mostly rounding.
	worstCondition = 1e12
)

// The reasons for which there is no fit.
var (
	ErrSingular      = errors.New("the data do not determine every coefficient")
	ErrNoConvergence = errors.New("the fit does not settle in 100 rounds")
)

// Model is the data and the form of the variance.
type Model struct {
	X       *Design
	Y       []float64 // negative ones are allowed only at the power 1, and zeros only below 2
	Weights []float64 // nil for all 1
	Offsets []float64 // nil for all 0
	Power   float64   // p: 1 is Poisson, 2 is gamma, and those between are Tweedie
}

// Fit is a model that has converged.
type Fit struct {
	Model
	Coefficients []float64
	Means        []float64 // μ, by row
	// Unscaled is (X'WX)⁻¹. Times φ, it is the covariance of the coefficients.
	Unscaled *mat.SymDense
}

// FitFrom fits the model from coefficients to start with.
func (m Model) FitFrom(ctx context.Context, start []float64) (*Fit, error) {
	f := &Fit{Model: m, Coefficients: append([]float64(nil), start...), Means: make([]float64, len(m.Y))}
	if m.X.Columns() == 0 {
		return nil, ErrSingular
	}
	loss := f.moveTo(f.Coefficients)
	for range mostRounds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		equations, err := m.normalEquations(f.Means, func(int) float64 { return 0 })
		if err != nil {
			return nil, err
		}
		step := equations.solve()
		done := m.largestMove(step) < settled
		loss = f.advance(step, loss)
		if done {
			f.Unscaled = equations.inverse()
			return f, nil
		}
	}
	return nil, ErrNoConvergence
}

// FitFromMeans fits the model from a mean above 0 for each row, which need not lie on it.
func (m Model) FitFromMeans(ctx context.Context, means []float64) (*Fit, error) {
	if m.X.Columns() == 0 {
		return nil, ErrSingular
	}
	equations, err := m.normalEquations(means, func(i int) float64 {
		return math.Log(means[i]) - numeric.AtOrZero(m.Offsets, i)
	})
	if err != nil {
		return nil, err
	}
	return m.FitFrom(ctx, equations.solve())
}

func (m Model) weight(i int) float64 {
	if m.Weights == nil {
		return 1
	}
	return m.Weights[i]
}

func (m Model) largestMove(step []float64) float64 {
	largest := 0.0
	for i := range m.Y {
		largest = max(largest, math.Abs(m.X.times(i, step)))
	}
	return largest
}

// advance takes as much of a step as does not worsen the fit, and gives the new loss.
func (f *Fit) advance(step []float64, before loss) loss {
	next, after := make([]float64, len(step)), before
	for halvings := range mostHalvings {
		floats.AddScaledTo(next, f.Coefficients, math.Ldexp(1, -halvings), step)
		after = f.moveTo(next)
		if after.value <= before.value+1e-12*before.size {
			break
		}
	}
	f.Coefficients = next
	return after
}

// loss is half the deviance less its terms in y alone, and so exists for a negative y too.
type loss struct {
	value float64
	size  float64 // the sum of its terms without their signs, which sets its rounding
}

// moveTo sets the means that some coefficients give.
func (f *Fit) moveTo(beta []float64) (sum loss) {
	p := f.Power
	for i, y := range f.Y {
		eta := f.X.times(i, beta) + numeric.AtOrZero(f.Offsets, i)
		mu := math.Exp(eta)
		f.Means[i] = mu
		var a, b float64
		switch p {
		case 1:
			a, b = mu, -y*eta
		case 2:
			a, b = eta, y/mu
		default:
			scaled := math.Exp((1 - p) * eta)
			a, b = mu*scaled/(2-p), y*scaled/(p-1)
		}
		sum.value += f.weight(i) * (a + b)
		sum.size += f.weight(i) * (math.Abs(a) + math.Abs(b))
	}
	return sum
}

// Variance is μ^p.
func (m Model) Variance(mu float64) float64 {
	switch m.Power {
	case 1:
		return mu
	case 2:
		return mu * mu
	}
	return math.Exp(m.Power * math.Log(mu))
}

// DegreesOfFreedom is the rows less the coefficients.
func (f *Fit) DegreesOfFreedom() int { return len(f.Y) - len(f.Coefficients) }

// Dispersion is Pearson's estimate of φ, Σ w·(y - μ)²/μ^p over the degrees of freedom; NaN with none.
func (f *Fit) Dispersion() float64 {
	sum := 0.0
	for i, mu := range f.Means {
		sum += f.weight(i) * numeric.Square(f.Y[i]-mu) / f.Variance(mu)
	}
	return numeric.Quotient(sum, float64(max(0, f.DegreesOfFreedom())))
}

// Deviance is that of any means, such as a fit's. It is NaN if some y is negative.
func (m Model) Deviance(means []float64) float64 {
	p, sum := m.Power, 0.0
	for i, y := range m.Y {
		var d float64
		switch mu := means[i]; {
		case p == 1 && y == 0:
			d = mu
		case p == 1:
			d = y*math.Log(y/mu) - (y - mu)
		case p == 2:
			d = (y-mu)/mu - math.Log(y/mu)
		default:
			d = math.Pow(y, 2-p)/((1-p)*(2-p)) - y*math.Pow(mu, 1-p)/(1-p) + math.Pow(mu, 2-p)/(2-p)
		}
		sum += m.weight(i) * d
	}
	return 2 * sum
}
