// Package buhlmann is Bühlmann's credibility for a class whose kinds of insured are known. Chance hides a risk's
// type by the expected process variance (EPV), and the types differ by the variance of their means (VHM).
// The weight on n years of a risk's own experience that gives the least squared error is
//
//	Z = n / (n + K), where K = EPV / VHM
//
// Simulated books show how well a portfolio of a given size could measure Z from its own data.
package buhlmann

import (
	"errors"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// RiskType is a kind of insured: its share of the class, and the mean and variance of its yearly outcome.
type RiskType struct{ Share, Mean, Variance float64 }

// Buhlmann holds the structure of a class of risks.
type Buhlmann struct {
	Mean float64
	EPV  float64 // the expected process variance
	VHM  float64 // the variance of the hypothetical means
}

// New weighs the types by their shares, which need not add to 1.
func New(types []RiskType) (Buhlmann, error) {
	var shares, means, variances []float64
	for _, t := range types {
		if t.Share > 0 {
			shares = append(shares, t.Share)
			means = append(means, t.Mean)
			variances = append(variances, t.Variance)
		}
	}
	if len(shares) < 2 {
		return Buhlmann{}, errors.New(
			"it takes at least two types with a share above 0 for experience to tell anything; add a type")
	}
	if numeric.AllEqual(means...) {
		return Buhlmann{}, errors.New(
			"the types all have one mean, so experience tells nothing; give them different means")
	}
	mean, vhm := stat.PopMeanVariance(means, shares)
	return Buhlmann{Mean: mean, EPV: stat.Mean(variances, shares), VHM: vhm}, nil
}

// K is the number of years that is 50% credible.
func (b Buhlmann) K() float64 { return b.EPV / b.VHM }

// Credibility gives n / (n + K) for n years.
func (b Buhlmann) Credibility(years float64) float64 { return years / (years + b.K()) }

// SquaredError gives the expected squared error against next year's outcome when some years get a weight.
func (b Buhlmann) SquaredError(years, weight float64) float64 {
	return b.VHM*numeric.Square(1-weight) + b.EPV*(1+numeric.Square(weight)/years)
}

// ClaimProcess is a year's claims: a count and, unless the count itself is the outcome, their size.
type ClaimProcess struct {
	Frequency dist.Distribution
	Severity  dist.Distribution // nil counts each claim as 1
	Limit     float64           // on each claim; +Inf for none
}

// SeverityMoments gives the first two moments of a capped claim.
func (p ClaimProcess) SeverityMoments() (first, second float64) {
	if p.Severity == nil {
		return 1, 1
	}
	return p.Severity.LimitedMoment(1, p.Limit), p.Severity.LimitedMoment(2, p.Limit)
}

// Moments gives the mean and variance of a year's outcome.
func (p ClaimProcess) Moments() (mean, variance float64) {
	s1, s2 := p.SeverityMoments()
	n := dist.Mean(p.Frequency)
	return n * s1, n*max(0, s2-s1*s1) + dist.Variance(p.Frequency)*s1*s1
}
