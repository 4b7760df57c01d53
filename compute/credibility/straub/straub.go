// Package straub is Bühlmann-Straub credibility. From each risk's exposure and losses by year it estimates
// the variance within risks (EPV) and that between them (VHM). A risk with exposure w then gets
//
//	Z        = w / (w + K), where K = EPV / VHM
//	estimate = Z × its own mean + (1 − Z) × the complement
//
// The usual complement is the credibility-weighted mean, which keeps the total in balance.
// A back-test shows how well the earlier years would have predicted the latest.
package straub

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/panel"
	"github.com/exhibit/exhibit/compute/solve"
)

// Options choose among the estimators. The zero value gives the usual ones.
type Options struct {
	Iterative       bool     // Bichsel-Straub's variance between risks
	Poisson         bool     // the process variance is the overall mean
	ProcessVariance *float64 // a selected one
	K               float64  // a selected constant, if above 0
	ExposureMean    bool     // the complement is the overall mean, not the credibility-weighted one
	Complement      *float64 // a selected one
}

// Model is the Bühlmann-Straub model fitted to a panel. Its lists follow the panel's risks.
type Model struct {
	Exposures, Means []float64
	Within           []float64 // Σ w·(x - mean)² over the risk's years
	Credibilities    []float64

	OverallMean float64
	Complement  float64
	EPV, VHM    float64
	UnbiasedVHM float64 // before the floor at 0
	K           float64 // NaN if the risks do not differ

	// pooled is ΣZ if the complement is the credibility-weighted mean, and else 0.
	pooled float64
}

// Fit estimates the variances within and between the risks, and each risk's credibility.
func Fit(p panel.Panel, opt Options) (*Model, error) {
	n := len(p)
	if n < 2 || slices.ContainsFunc(p, func(h panel.History) bool { return len(h) == 0 }) {
		return nil, errors.New(
			"it takes at least two risks with exposure to measure how risks differ; add the other risks")
	}
	s := &Model{
		Exposures:     make([]float64, n),
		Means:         make([]float64, n),
		Within:        make([]float64, n),
		Credibilities: make([]float64, n),
	}
	for i, h := range p {
		total := h.Total()
		s.Exposures[i], s.Means[i] = total.Exposure, total.Ratio()
		for _, o := range h {
			s.Within[i] += o.Exposure * numeric.Square(o.Ratio()-s.Means[i])
		}
	}
	s.OverallMean = stat.Mean(s.Means, s.Exposures)
	if err := s.estimateEPV(p.Observations()-n, opt); err != nil {
		return nil, err
	}
	if err := s.estimateK(opt); err != nil {
		return nil, err
	}
	for i, w := range s.Exposures {
		s.Credibilities[i] = s.Credibility(w)
	}
	s.Complement = s.OverallMean
	switch {
	case opt.Complement != nil:
		s.Complement = *opt.Complement
	case !opt.ExposureMean && !math.IsNaN(s.K):
		s.Complement, s.pooled = stat.Mean(s.Means, s.Credibilities), floats.Sum(s.Credibilities)
	}
	return s, nil
}

func (s *Model) estimateEPV(degreesOfFreedom int, opt Options) error {
	switch {
	case opt.ProcessVariance != nil:
		s.EPV = *opt.ProcessVariance
	case opt.Poisson && s.OverallMean < 0:
		return errors.New("the overall mean is negative, so the data are not claim counts; remove Process variance")
	case opt.Poisson:
		s.EPV = s.OverallMean
	case degreesOfFreedom == 0:
		return errors.New(
			"no risk has two years, so the process variance cannot be estimated; add years, or type a Process variance")
	default:
		s.EPV = floats.Sum(s.Within) / float64(degreesOfFreedom)
	}
	return nil
}

func (s *Model) estimateK(opt Options) error {
	// W - Σw²/W is summed as 2·Σ w·(the exposure before it)/W,
	// which keeps its digits when one risk dwarfs the rest.
	var between, total, pairs float64
	for i, w := range s.Exposures {
		between += w * numeric.Square(s.Means[i]-s.OverallMean)
		pairs += 2 * w * total
		total += w
	}
	if numeric.AllEqual(s.Means...) {
		between = 0
	}
	s.UnbiasedVHM = (between - float64(len(s.Means)-1)*s.EPV) / (pairs / total)
	s.VHM, s.K = max(s.UnbiasedVHM, 0), math.NaN()
	if opt.K > 0 {
		s.VHM, s.K = s.EPV/opt.K, opt.K
		return nil
	}
	if s.VHM == 0 {
		return nil
	}
	if opt.Iterative {
		var err error
		if s.VHM, err = s.fixedPoint(); err != nil {
			return fmt.Errorf(
				"the iterative estimate of the variance between risks failed: %w; set Estimator to unbiased", err)
		}
	}
	s.K = s.EPV / s.VHM
	return nil
}

// fixedPoint finds the a = Σ Z·(x - m)² / (n - 1) on which Bichsel-Straub's
// iteration settles. Iterating takes thousands of rounds when credibilities are
// low, so it seeks the root of (right side) / a - 1, which falls as a rises.
func (s *Model) fixedPoint() (float64, error) {
	ceiling := stat.Variance(s.Means, nil)
	if s.EPV == 0 {
		return ceiling, nil
	}
	weights := make([]float64, len(s.Means))
	return solve.Root(func(a float64) float64 {
		for i, w := range s.Exposures {
			weights[i] = w / (w*a + s.EPV)
		}
		return stat.PopVariance(s.Means, weights)*floats.Sum(weights)/float64(len(weights)-1) - 1
	}, 0, 2*ceiling, 0)
}

// Credibility gives w / (w + K) for an exposure w, or 0 if the risks do not differ.
func (s *Model) Credibility(exposure float64) float64 {
	if math.IsNaN(s.K) {
		return 0
	}
	return exposure / (exposure + s.K)
}

// Estimate gives a risk's expected losses for each unit of exposure.
func (s *Model) Estimate(risk int) float64 {
	z := s.Credibilities[risk]
	return z*s.Means[risk] + (1-z)*s.Complement
}

// StandardError gives the error of Estimate as a measure of the risk's true mean.
func (s *Model) StandardError(risk int) float64 {
	rest := 1 - s.Credibilities[risk]
	if s.pooled > 0 {
		return math.Sqrt(s.VHM * rest * (1 + rest/s.pooled))
	}
	return math.Sqrt(s.VHM * rest)
}
