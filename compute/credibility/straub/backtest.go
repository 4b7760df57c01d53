package straub

import (
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/panel"
	"github.com/exhibit/exhibit/compute/regress"
)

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
func (s *Model) BackTests(p panel.Panel) []BackTest {
	years := p.ByYear()
	var tests []BackTest
	var earlier, latest, weights, credibilities []float64
	prior := make([]panel.Observation, len(p))
	for m := 1; m < len(years); m++ {
		earlier = earlier[:0]
		latest = latest[:0]
		weights = weights[:0]
		credibilities = credibilities[:0]
		for i, h := range p {
			if t, ok := h.Find(years[len(years)-1-m].Year); ok {
				prior[i].Exposure += h[t].Exposure
				prior[i].Losses += h[t].Losses
			}
			if last := h[len(h)-1]; last.Year == years[len(years)-1].Year && prior[i].Exposure > 0 {
				earlier, latest = append(earlier, prior[i].Ratio()), append(latest, last.Ratio())
				weights = append(weights, last.Exposure)
				credibilities = append(credibilities, s.Credibility(prior[i].Exposure))
			}
		}
		if len(earlier) < 3 || numeric.AllEqual(earlier...) {
			continue
		}
		fit, err := regress.Line(earlier, latest, weights)
		if err != nil {
			continue
		}
		mean, variance := stat.PopMeanVariance(earlier, weights)
		tests = append(tests, BackTest{
			PriorYears:  m,
			Risks:       len(earlier),
			Intercept:   fit.Coefficients[0],
			Slope:       fit.Coefficients[1],
			Credibility: stat.Mean(credibilities, weights),
			variance:    variance,
			covariance:  fit.Coefficients[1] * variance,
			baseError:   stat.MomentAbout(2, latest, mean, weights),
		})
	}
	return tests
}
