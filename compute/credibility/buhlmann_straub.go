package credibility

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/panel"
	"github.com/exhibit/exhibit/compute/regress"
	"github.com/exhibit/exhibit/compute/solve"
)

// StraubOptions choose among the estimators. The zero value gives the usual ones.
type StraubOptions struct {
	Iterative       bool     // Bichsel-Straub's variance between risks
	Poisson         bool     // the process variance is the overall mean
	ProcessVariance *float64 // a selected one
	K               float64  // a selected constant, if above 0
	ExposureMean    bool     // the complement is the overall mean, not the credibility-weighted one
	Complement      *float64 // a selected one
}

// Straub is the Bühlmann-Straub model fitted to a panel. Its lists follow the panel's risks.
type Straub struct {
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

// BuhlmannStraub estimates the variances within and between the risks, and each risk's credibility.
func BuhlmannStraub(p panel.Panel, opt StraubOptions) (*Straub, error) {
	n := len(p)
	if n < 2 || slices.ContainsFunc(p, func(h panel.History) bool { return len(h) == 0 }) {
		return nil, errors.New("it takes at least two risks with exposure to measure how risks differ; add the other risks")
	}
	s := &Straub{Exposures: make([]float64, n), Means: make([]float64, n), Within: make([]float64, n), Credibilities: make([]float64, n)}
	for i, h := range p {
		total := h.Total()
		s.Exposures[i], s.Means[i] = total.Exposure, total.Ratio()
		for _, o := range h {
			s.Within[i] += o.Exposure * square(o.Ratio()-s.Means[i])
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
	switch s.Complement = s.OverallMean; {
	case opt.Complement != nil:
		s.Complement = *opt.Complement
	case !opt.ExposureMean && !math.IsNaN(s.K):
		s.Complement, s.pooled = stat.Mean(s.Means, s.Credibilities), floats.Sum(s.Credibilities)
	}
	return s, nil
}

func square(x float64) float64 { return x * x }

func (s *Straub) estimateEPV(degreesOfFreedom int, opt StraubOptions) error {
	switch {
	case opt.ProcessVariance != nil:
		s.EPV = *opt.ProcessVariance
	case opt.Poisson && s.OverallMean < 0:
		return errors.New("the overall mean is negative, so the data are not claim counts; remove Process variance")
	case opt.Poisson:
		s.EPV = s.OverallMean
	case degreesOfFreedom == 0:
		return errors.New("no risk has two years, so the process variance cannot be estimated; add years, or type a Process variance")
	default:
		s.EPV = floats.Sum(s.Within) / float64(degreesOfFreedom)
	}
	return nil
}

func (s *Straub) estimateK(opt StraubOptions) error {
	// W - Σw²/W is summed as 2·Σ w·(the exposure before it)/W, which keeps its digits when one risk dwarfs the rest.
	var between, total, pairs float64
	for i, w := range s.Exposures {
		between += w * square(s.Means[i]-s.OverallMean)
		pairs += 2 * w * total
		total += w
	}
	if allEqual(s.Means) {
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
			return fmt.Errorf("the iterative estimate of the variance between risks failed: %w; set Estimator to unbiased", err)
		}
	}
	s.K = s.EPV / s.VHM
	return nil
}

// fixedPoint finds the a = Σ Z·(x - m)² / (n - 1) on which Bichsel-Straub's
// iteration settles. Iterating takes thousands of rounds when credibilities are
// low, so it seeks the root of (right side) / a - 1, which falls as a rises.
func (s *Straub) fixedPoint() (float64, error) {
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

// allEqual reports whether figures differ by no more than rounding.
func allEqual(xs []float64) bool {
	lo, hi := slices.Min(xs), slices.Max(xs)
	return hi-lo <= 1e-13*max(-lo, hi)
}

// Credibility gives w / (w + K) for an exposure w, or 0 if the risks do not differ.
func (s *Straub) Credibility(exposure float64) float64 {
	if math.IsNaN(s.K) {
		return 0
	}
	return exposure / (exposure + s.K)
}

// Estimate gives a risk's expected losses for each unit of exposure.
func (s *Straub) Estimate(risk int) float64 {
	z := s.Credibilities[risk]
	return z*s.Means[risk] + (1-z)*s.Complement
}

// StandardError gives the error of Estimate as a measure of the risk's true mean.
func (s *Straub) StandardError(risk int) float64 {
	rest := 1 - s.Credibilities[risk]
	if s.pooled > 0 {
		return math.Sqrt(s.VHM * rest * (1 + rest/s.pooled))
	}
	return math.Sqrt(s.VHM * rest)
}

// BackTest compares each risk's latest year with its mean over some earlier years.
// Everything is weighted by the latest year's exposure.
type BackTest struct {
	PriorYears, Risks int
	Slope, Intercept  float64 // of the latest ratio on the earlier mean
	Credibility       float64 // the model's, for the earlier years' exposure

	variance, covariance, baseError float64
}

// SquaredError gives the mean squared error of predicting the latest year with a weight on the earlier mean.
func (b BackTest) SquaredError(weight float64) float64 {
	return max(0, (b.variance*weight-2*b.covariance)*weight+b.baseError)
}

// BackTests tries 1, 2, ... earlier years. It skips a number of years for
// which under three risks have data, or all have the same earlier mean.
func (s *Straub) BackTests(p panel.Panel) []BackTest {
	years := p.ByYear()
	var tests []BackTest
	var earlier, latest, weights, credibilities []float64
	prior := make([]panel.Observation, len(p))
	for m := 1; m < len(years); m++ {
		earlier, latest, weights, credibilities = earlier[:0], latest[:0], weights[:0], credibilities[:0]
		for i, h := range p {
			if t, ok := h.Find(years[len(years)-1-m].Year); ok {
				prior[i].Exposure += h[t].Exposure
				prior[i].Losses += h[t].Losses
			}
			if last := h[len(h)-1]; last.Year == years[len(years)-1].Year && prior[i].Exposure > 0 {
				earlier, latest = append(earlier, prior[i].Ratio()), append(latest, last.Ratio())
				weights, credibilities = append(weights, last.Exposure), append(credibilities, s.Credibility(prior[i].Exposure))
			}
		}
		if len(earlier) < 3 || allEqual(earlier) {
			continue
		}
		fit, err := regress.Line(earlier, latest, weights)
		if err != nil {
			continue
		}
		mean, variance := stat.PopMeanVariance(earlier, weights)
		tests = append(tests, BackTest{
			PriorYears: m, Risks: len(earlier), Intercept: fit.Coefficients[0], Slope: fit.Coefficients[1], Credibility: stat.Mean(credibilities, weights),
			variance: variance, covariance: fit.Coefficients[1] * variance, baseError: stat.MomentAbout(2, latest, mean, weights),
		})
	}
	return tests
}
