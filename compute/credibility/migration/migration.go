// Package migration is credibility when risks move between types by a Markov chain. With P the yearly chances of
// moving, π the long-run shares, m the types' means and μ their overall mean, a risk's true means d years apart
// have the covariance
//
//	Σ π × (m − μ) × [Pᵈ (m − μ)]
//
// The weights on the years follow from these by least squares. In the long run the covariance fades at the rate
// of P's second largest eigenvalue, which is the Rho of credibility by year.
package migration

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/credibility/buhlmann"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/markov"
)

// Migration is a chain of moves between risk types, seen in its steady state.
type Migration struct {
	buhlmann.Buhlmann
	Shares []float64 // in the long run
	// Modes expand the covariance of true means d years apart: past the first, it is Σ Weight × Eigenvalue^d.
	Modes []markov.Mode

	chain      markov.Chain
	deviations []float64
}

// New takes each type's mean and process variance for one unit and year.
func New(chain markov.Chain, means, variances []float64) (Migration, error) {
	shares, err := chain.SteadyState()
	if err != nil {
		return Migration{}, err
	}
	m := Migration{
		Shares:   shares,
		chain:    chain,
		Buhlmann: buhlmann.Buhlmann{Mean: stat.Mean(means, shares), EPV: stat.Mean(variances, shares)},
	}
	for _, mean := range means {
		m.deviations = append(m.deviations, mean-m.Mean)
	}
	m.VHM = m.Covariances(0)[0]
	m.Modes, err = chain.Modes(floats.MulTo(make([]float64, len(means)), shares, means), means)
	return m, err
}

// Covariances gives the covariance of a risk's true means 0 to n years apart, Σ π·(m - μ)·[Pᵈ(m - μ)].
func (m Migration) Covariances(n int) []float64 {
	weighted := floats.MulTo(make([]float64, len(m.Shares)), m.Shares, m.deviations)
	covariances, later := make([]float64, n+1), m.deviations
	for d := range covariances {
		covariances[d], later = floats.Dot(weighted, later), m.chain.Expect(later)
	}
	return covariances
}

// Rate is the second largest modulus of the eigenvalues: the yearly persistence in the long run.
func (m Migration) Rate() float64 {
	if len(m.Modes) < 2 {
		return 0
	}
	return m.Modes[1].Modulus()
}

// Risk is a risk that moves between types as a whole, while each of its units also moves alone.
type Risk struct {
	Whole, Subunit Migration
	Heterogeneity  float64 // the weight on the part of each unit that has a type of its own
	ShockVariance  float64
}

// Variances gives the variance of true means from the whole risk, that from one unit, and one unit's process variance.
func (r Risk) Variances() (scale, heterogeneity, process float64) {
	a, b := numeric.Square(1-r.Heterogeneity), numeric.Square(r.Heterogeneity)
	return a * r.Whole.VHM, b * r.Subunit.VHM, a*r.Whole.EPV + b*r.Subunit.EPV
}

// Structure gives the approximation with one rate for each chain. I, J and K are NaN if its Scale is 0.
func (r Risk) Structure() covariance.Structure {
	scale, heterogeneity, process := r.Variances()
	s := covariance.Structure{
		Scale: scale,
		Rho:   r.Whole.Rate(),
		Gamma: r.Subunit.Rate(),
		I:     math.NaN(),
		J:     math.NaN(),
		K:     math.NaN(),
	}
	if scale > 0 {
		s.I, s.J, s.K = heterogeneity/scale, r.ShockVariance/scale, process/scale
	}
	return s
}

// Covariances gives the exact covariance of the average for each unit, 0 to n years apart, for a risk of some units.
func (r Risk) Covariances(size float64, n int) []float64 {
	c := r.Whole.Covariances(n)
	floats.Scale(numeric.Square(1-r.Heterogeneity), c)
	floats.AddScaled(c, numeric.Square(r.Heterogeneity)/size, r.Subunit.Covariances(n))
	_, _, process := r.Variances()
	c[0] += process/size + r.ShockVariance
	return c
}

// Weights gives the weights on years 1 to years that best predict the year that is lag after the last.
func (r Risk) Weights(size float64, years, lag int) ([]float64, error) {
	c := r.Covariances(size, years+lag)
	return covariance.NewEquations(years, func(i, j int) float64 {
		if i < j && j == years {
			return c[years-1+lag-i]
		}
		return c[j-i]
	}).Solve()
}

// WithoutShifting gives the credibility of some years if nothing ever changed type.
func (r Risk) WithoutShifting(size float64, years int) float64 {
	scale, heterogeneity, process := r.Variances()
	signal := float64(years) * (scale + heterogeneity/size)
	return signal / (signal + process/size + r.ShockVariance)
}
