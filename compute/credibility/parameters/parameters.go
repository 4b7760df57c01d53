// Package parameters fits the constants of Mahler's covariance to a panel of risks. In each band of size E
// it measures the correlation between years d apart, and fits intercept × slope^d to it. The model has
//
//	intercept = h / (h + J + K / E), where h = 1 + I / max(E, Omega)
//	slope     = Rho / h + Gamma × (1 − 1/h)
//
// so that I, J and K are fitted to the bands' intercepts, Rho and Gamma to their slopes, and Scale to their
// variances. The fitted covariances then give each risk's predicted relativity.
package parameters

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/regress"
	"github.com/exhibit/exhibit/compute/solve"
)

const (
	// fewestBands is how many bands it takes to fit more than K and one rate.
	fewestBands = 4
	highestJ    = 10
)

// Band is what was measured on risks of about one size. A figure that it lacks is NaN.
type Band struct {
	Size, Risks      float64
	Intercept, Slope float64 // of correlation = Intercept × Slope^separation
	Variance         float64 // of one year; for primary against excess, the covariance
}

// measured is one figure of the bands that have it.
type measured struct{ sizes, risks, values []float64 }

func measuredOf(bands []Band, figure func(Band) float64) measured {
	var m measured
	for _, b := range bands {
		if x := figure(b); !math.IsNaN(x) {
			m = measured{sizes: append(m.sizes, b.Size), risks: append(m.risks, b.Risks), values: append(m.values, x)}
		}
	}
	return m
}

func intercepts(bands []Band) measured {
	return measuredOf(bands, func(b Band) float64 { return b.Intercept })
}

// FitStructure fits the fields of given that are NaN, but for Omega, which must be
// there. Scale stays NaN if no band has a variance.
func FitStructure(given covariance.Structure, bands []Band) (covariance.Structure, error) {
	s, data := given, intercepts(bands)
	if len(data.values) < fewestBands {
		s.I, s.J = numeric.FirstKnown(s.I, 0), numeric.FirstKnown(s.J, 0)
	}
	if math.IsNaN(s.K) && data.values == nil {
		return s, errors.New("there is no intercept to fit K to, which takes positive correlations at two " +
			"separations; add data, or type K in Covariance parameters")
	}
	if math.IsNaN(s.I + s.J + s.K) {
		if err := fitIntercepts(&s, data); err != nil {
			return s, err
		}
	}
	if scales := measuredOf(bands, func(b Band) float64 {
		return b.Variance / covariance.RelativeVariance(s, b.Size)
	}); scales.values != nil {
		s.Scale = numeric.FirstKnown(s.Scale, stat.Mean(scales.values, nil))
	}
	fitRates(&s, bands)
	return s, nil
}

// fitIntercepts minimizes Σ risks × (h/V - intercept)² over the free ones of I, J and
// K. It works in units of the geometric mean size, and keeps the best of three starts.
func fitIntercepts(s *covariance.Structure, data measured) error {
	typical := stat.GeometricMean(data.sizes, nil)
	var (
		free   []*float64
		units  []float64
		bounds []solve.Bounds
	)
	search := func(p *float64, unit, most float64) {
		if math.IsNaN(*p) {
			free = append(free, p)
			units = append(units, unit)
			bounds = append(bounds, solve.Bounds{Max: most})
		}
	}
	search(&s.I, typical, slices.Max(data.sizes)/typical)
	search(&s.J, 1, highestJ)
	search(&s.K, typical, math.Inf(1))
	total := floats.Sum(data.risks)
	problem := solve.Squares{Observations: len(data.values), Bounds: bounds, Residuals: func(dst, x []float64) {
		for i, p := range free {
			*p = x[i] * units[i]
		}
		for i, size := range data.sizes {
			dst[i] = math.Sqrt(data.risks[i]/total) * (s.Intercept(size) - min(data.values[i], 0.99))
		}
	}}
	best, failure := solve.Fit{SumOfSquares: math.Inf(1)}, solve.ErrNoConvergence
	for _, from := range []float64{0.01, 0.3, 3} {
		start := make([]float64, len(free))
		for i, b := range bounds {
			start[i] = min(from, b.Max)
		}
		if fit, err := leastSquares(problem, start); err != nil {
			failure = err
		} else if fit.SumOfSquares < best.SumOfSquares {
			best = fit
		}
	}
	if best.X == nil {
		return fmt.Errorf(
			"the fit of I, J and K to the intercepts failed: %w; type some of them in Covariance parameters", failure)
	}
	for i, p := range free {
		*p = best.X[i] * units[i]
		if best.X[i] < 1e-8 {
			*p = 0
		}
	}
	return nil
}

// leastSquares tries a gradient search and a direct one, since with noisy intercepts they can
// settle in different valleys. The first is the more precise, and stands unless the second beats it.
func leastSquares(p solve.Squares, start []float64) (solve.Fit, error) {
	fit, err := solve.LeastSquares(p, slices.Clone(start))
	residuals := make([]float64, p.Observations)
	x, sum, directErr := solve.Minimize(func(x []float64) float64 {
		p.Residuals(residuals, x)
		return floats.Dot(residuals, residuals)
	}, start, p.Bounds)
	if directErr == nil && (err != nil || sum < fit.SumOfSquares*(1-1e-9)-1e-20) {
		return solve.Fit{X: x, SumOfSquares: sum}, nil
	}
	return fit, err
}

// fitRates minimizes Σ risks × (model slope - slope)² over the free ones of Rho and Gamma, each within 0 to 1.
func fitRates(s *covariance.Structure, bands []Band) {
	data := measuredOf(bands, func(b Band) float64 { return b.Slope })
	own, rest := make([]float64, len(data.sizes)), make([]float64, len(data.sizes))
	for i, size := range data.sizes {
		own[i], rest[i] = 1/covariance.Signal(*s, size), 1-1/covariance.Signal(*s, size)
	}
	// along gives the best coefficient of x, with that of the other column held.
	along := func(x, other []float64, held float64) float64 {
		var xy, xx float64
		for i, n := range data.risks {
			xy, xx = xy+n*x[i]*(data.values[i]-held*other[i]), xx+n*x[i]*x[i]
		}
		return min(1, max(0, xy/xx))
	}
	freeRho, freeGamma := math.IsNaN(s.Rho), math.IsNaN(s.Gamma)
	switch {
	case len(own) < fewestBands || slices.Max(rest) == 0 || freeRho && freeGamma && numeric.AllEqual(own...):
		mean := 1.0
		if len(own) > 0 {
			mean = min(1, stat.Mean(data.values, data.risks))
		}
		s.Rho = numeric.FirstKnown(s.Rho, numeric.FirstKnown(s.Gamma, mean))
		s.Gamma = numeric.FirstKnown(s.Gamma, s.Rho)
	case freeRho && freeGamma:
		// The least is inside the square, or else on one of its four edges.
		tries := [][]float64{
			{1, along(rest, own, 1)},
			{0, along(rest, own, 0)},
			{along(own, rest, 1), 1},
			{along(own, rest, 0), 0},
		}
		if fit, err := regress.Columns([][]float64{own, rest}, data.values, data.risks); err == nil &&
			slices.Min(fit.Coefficients) >= 0 && slices.Max(fit.Coefficients) <= 1 {
			tries = [][]float64{fit.Coefficients}
		}
		least := math.Inf(1)
		for _, try := range tries {
			sum := 0.0
			for i, n := range data.risks {
				sum += n * numeric.Square(try[0]*own[i]+try[1]*rest[i]-data.values[i])
			}
			if sum < least {
				least, s.Rho, s.Gamma = sum, try[0], try[1]
			}
		}
	case freeRho:
		s.Rho = along(own, rest, s.Gamma)
	case freeGamma:
		s.Gamma = along(rest, own, s.Rho)
	}
}

// jointSD is W, the product of the primary and excess standard deviations at a size.
func jointSD(primary, excess covariance.Structure, size float64) float64 {
	return math.Sqrt(primary.Scale * covariance.RelativeVariance(primary, size) * excess.Scale *
		covariance.RelativeVariance(excess, size))
}

// FitMixed is FitStructure for the covariance of primary with excess losses, given the two layers' own structures.
func FitMixed(given, primary, excess covariance.Structure, bands []Band) (covariance.Structure, error) {
	s := given
	if math.IsNaN(primary.Scale + excess.Scale) {
		return s, errors.New("it needs the scales of both primary and excess; give their bands a Variance, or type " +
			"each Scale in Covariance parameters")
	}
	s.I = numeric.FirstKnown(s.I, (primary.I+excess.I)/2)
	s.J = numeric.FirstKnown(s.J, (primary.J+excess.J)/2)
	if scales := measuredOf(bands, func(b Band) float64 {
		return b.Intercept * jointSD(primary, excess, b.Size) / covariance.Signal(s, b.Size)
	}); scales.values != nil {
		s.Scale = numeric.FirstKnown(s.Scale, stat.Mean(scales.values, scales.risks))
	}
	if math.IsNaN(s.K) {
		noise := measuredOf(bands, func(b Band) float64 {
			return b.Variance/s.Scale - covariance.Signal(s, b.Size) - s.J
		})
		if noise.values == nil {
			return s, errors.New(
				"there is no intercept and covariance to fit K to; add them, or type K in Covariance parameters")
		}
		var xy, xx float64
		for i, size := range noise.sizes {
			xy, xx = xy+noise.values[i]/size, xx+1/numeric.Square(size)
		}
		s.K = max(0, xy/xx)
	}
	fitRates(&s, bands)
	return s, nil
}
