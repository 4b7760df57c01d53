// Package byyear finds the weight on each year of a risk's experience when the risk drifts, is a mix of unlike
// parts, or suffers shocks that size does not damp. Two years d apart, whose volumes have the geometric mean G,
// have Mahler's covariance
//
//	Scale × [Rho^d + Gamma^d × I / max(G, Omega) + (if d = 0: J + K / G)]
//
// With A the covariances among the years and b those with the year predicted, the weights Z solve A·Z = b.
// The rest goes to the overall mean, unless the weights are made to add to 1.
package byyear

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
)

// yearRow is a year of data, with the cells that it came from.
type yearRow struct{ year, volume, value compute.Value }

// plan is one set of assumptions and, once solved, its weights.
type plan struct {
	covariance.Structure
	name        string
	rows        []yearRow
	target      covariance.Period
	addToOne    bool
	overallMean float64
	errors      []*yearMatrix
	typed       *yearMatrix // covariances in place of the structure

	equations  covariance.Equations
	weights    []float64
	multiplier float64
}

func (p *plan) periods() []covariance.Period {
	years := make([]covariance.Period, len(p.rows))
	for i, r := range p.rows {
		years[i] = covariance.Period{Year: r.year.Float(), Volume: r.volume.Float()}
	}
	return years
}

// atVolume gives the plan with every year and the target at one volume.
func (p plan) atVolume(volume float64) *plan {
	p.rows, p.target.Volume = slices.Clone(p.rows), volume
	for i := range p.rows {
		p.rows[i].volume = compute.Num(volume)
	}
	return &p
}

// estimationError gives the errors' covariance between two data years.
func (p *plan) estimationError(a, b covariance.Period) float64 {
	sum := 0.0
	for _, m := range p.errors {
		sum += m.between(a, b)
	}
	return sum
}

func (p *plan) solve() (err error) {
	years := p.periods()
	p.equations = covariance.NewEquations(len(years), func(i, j int) float64 {
		a, b := covariance.OrTarget(years, i, p.target), covariance.OrTarget(years, j, p.target)
		c := 0.0
		if j < len(years) {
			c = p.estimationError(a, b)
		}
		if p.typed != nil {
			return c + p.typed.between(a, b)
		}
		return c + p.Covariance(a, b)
	})
	p.weights, p.multiplier, err = covariance.SolveEither(p.equations, p.addToOne)
	return err
}

func (p *plan) credibility() float64 {
	if p.addToOne {
		return 1
	}
	return floats.Sum(p.weights)
}

// estimate is NaN unless every year has a value and the remaining weight has somewhere to go.
func (p *plan) estimate() float64 {
	sum := 0.0
	for i, r := range p.rows {
		sum += p.weights[i] * r.value.Float()
	}
	if p.addToOne {
		return sum
	}
	return sum + (1-p.credibility())*p.overallMean
}

func (p *plan) latestWeight() float64 { return p.weights[len(p.weights)-1] }

func (p *plan) squaredError() float64 { return p.equations.SquaredError(p.weights) }
