// Package riskmargin gives the margin that brings a portfolio of classes to a probability of adequacy p:
//
//	margin = max(the total's quantile at p - its mean, minimum × its SD) × (1 + loading)
//
// The total is simulated under a copula, and under the usual others for comparison. Set against the sum of the
// classes' own quantiles, it shows what diversification saves. The margin is then shared among the classes.
package riskmargin

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/sample"
)

// Class is a class of business whose outcome is Factor × min(X, Limit).
type Class struct {
	Distribution dist.Distribution // of X
	Limit        float64           // +Inf for none
	Factor       float64           // a discount or exchange rate, above 0
}

// Mean is the exact mean of the outcome.
func (c Class) Mean() float64 { return c.Factor * c.Distribution.LimitedMoment(1, c.Limit) }

// SD is the exact standard deviation of the outcome.
func (c Class) SD() float64 {
	switch lo, hi := c.Distribution.Support(); {
	case c.Limit <= lo:
		return 0
	case c.Limit >= hi:
		return c.Factor * dist.SD(c.Distribution)
	}
	variance := c.Distribution.LimitedMoment(2, c.Limit) - numeric.Square(c.Distribution.LimitedMoment(1, c.Limit))
	return c.Factor * math.Sqrt(max(0, variance))
}

// Quantile is the exact quantile of the outcome.
func (c Class) Quantile(p float64) float64 { return c.outcome(c.Distribution.Quantile(p)) }

func (c Class) outcome(x float64) float64 { return c.Factor * min(x, c.Limit) }

// MarginRule turns a distribution into a risk margin.
type MarginRule struct {
	Adequacy float64 // the probability that the provision suffices
	Minimum  float64 // in standard deviations; 0 sets no floor
	Loading  float64
}

// Margin is max(quantile - mean, Minimum × sd) × (1 + Loading), where the quantile is at Adequacy.
func (r MarginRule) Margin(quantile, mean, sd float64) float64 {
	return max(quantile-mean, r.Minimum*sd) * (1 + r.Loading)
}

// ClassGroup is classes that are joined first, in two stages.
type ClassGroup struct {
	Classes          []int
	DegreesOfFreedom float64 // of its t copula; 0 takes a normal one
}

// Portfolio is classes with their linear correlations. Matrices must be positive
// semi-definite; see [copula.Repair].
type Portfolio struct {
	Classes      []Class
	Correlations mat.Symmetric
	// Groups, if any, hold each class once, and GroupCorrelations joins their totals.
	Groups            []ClassGroup
	GroupCorrelations mat.Symmetric
}

func (p Portfolio) each(figure func(Class) float64) []float64 {
	figures := make([]float64, len(p.Classes))
	for i, c := range p.Classes {
		figures[i] = figure(c)
	}
	return figures
}

// Mean is the exact mean of the total: the central estimate.
func (p Portfolio) Mean() float64 { return floats.Sum(p.each(Class.Mean)) }

// Comonotonic is the total's quantile with no diversification: the sum of the classes' own.
func (p Portfolio) Comonotonic(level float64) float64 {
	return floats.Sum(p.each(func(c Class) float64 { return c.Quantile(level) }))
}

// combined is √(sᵀRs).
func combined(s []float64, correlations mat.Symmetric) float64 {
	v := mat.NewVecDense(len(s), s)
	return math.Sqrt(max(0, mat.Inner(v, correlations, v)))
}

// CovarianceSD is the total's standard deviation by the variance-covariance formula.
func (p Portfolio) CovarianceSD() float64 { return combined(p.each(Class.SD), p.Correlations) }

// NormalApproximation combines each class's quantile less its mean as if it were a standard deviation.
func (p Portfolio) NormalApproximation(level float64) float64 {
	gaps := p.each(func(c Class) float64 { return c.Quantile(level) - c.Mean() })
	if floats.Sum(gaps) < 0 {
		return p.Mean() - combined(gaps, p.Correlations)
	}
	return p.Mean() + combined(gaps, p.Correlations)
}

// GroupMoments gives each group's variance-covariance standard deviation, and
// the correlations between groups that those of the classes imply.
func (p Portfolio) GroupMoments() (sd []float64, implied *mat.SymDense) {
	own := p.each(Class.SD)
	covariance := func(a, b ClassGroup) (sum float64) {
		for _, i := range a.Classes {
			for _, j := range b.Classes {
				sum += p.Correlations.At(i, j) * own[i] * own[j]
			}
		}
		return sum
	}
	implied = copula.Equicorrelated(len(p.Groups), 0)
	for g, group := range p.Groups {
		sd = append(sd, math.Sqrt(max(0, covariance(group, group))))
		for h := range g {
			implied.SetSym(g, h, max(-1, min(1, numeric.RatioOrZero(covariance(group, p.Groups[h]), sd[g]*sd[h]))))
		}
	}
	return sd, implied
}

// Options steer [Portfolio.RiskMargin].
type Options struct {
	MarginRule
	Structure   Structure
	Shift       float64   // added to and taken from every correlation, as a sensitivity test
	Levels      []float64 // at which quantiles are taken; Adequacy is added
	Simulations int
	Seed        int64
	// Progress, if set, is told how many structures are done.
	Progress func(done, total int)
}

// StructureTotal is the simulated total under one structure.
type StructureTotal struct {
	Name      string
	Mean, SD  float64
	Margin    float64   // over the exact mean
	Quantiles []float64 // at the result's Levels
}

// Result is a portfolio's risk margin, with what it takes to test and share it.
type Result struct {
	Levels     []float64
	Structures []StructureTotal
	// Independent, Normal and Selected point into Structures.
	Independent, Normal, Selected *StructureTotal

	// The rest is of the selected draws.
	Totals   *sample.Sample
	Without  [][]float64 // by class, then level: the quantile of the total less the class
	CoTVaR   []float64   // each class's mean over the draws beyond Adequacy
	Spearman *mat.SymDense
}

// RiskMargin simulates the total under the selected structure and the usual
// others, after Piwcewicz (2005). A seed gives the same figures on any number of cores.
func (p Portfolio) RiskMargin(ctx context.Context, opt Options) (*Result, error) {
	levels := slices.Compact(slices.Sorted(slices.Values(append([]float64{opt.Adequacy}, opt.Levels...))))
	switch {
	case len(p.Classes) == 0 || p.Correlations == nil || p.Correlations.SymmetricDim() != len(p.Classes):
		return nil, errors.New("there must be at least one class, and a row of correlations for each")
	case !(levels[0] > 0 && levels[len(levels)-1] < 1) || opt.Simulations < 100:
		return nil, errors.New("levels must be between 0 and 1, and the simulations at least 100")
	case opt.Structure.Kind == TStructure && !(opt.Structure.DegreesOfFreedom > 0):
		return nil, errors.New("a t copula needs degrees of freedom above 0")
	case (opt.Structure.Kind == TwoStageStructure || len(p.Groups) > 0) &&
		(p.GroupCorrelations == nil || p.GroupCorrelations.SymmetricDim() != len(p.Groups)):
		return nil, errors.New("two stages need groups, and a row of correlations for each")
	}
	s, err := newSimulator(ctx, p, opt, levels)
	if err != nil {
		return nil, err
	}
	return s.run(ctx)
}

// Cover is aggregate reinsurance of a whole portfolio. Limit is its width.
type Cover struct{ Attachment, Limit float64 }

// Net is what is left of a total after the cover.
func (c Cover) Net(total float64) float64 { return total - min(max(total-c.Attachment, 0), c.Limit) }
