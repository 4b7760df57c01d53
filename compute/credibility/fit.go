package credibility

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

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
			m = measured{append(m.sizes, b.Size), append(m.risks, b.Risks), append(m.values, x)}
		}
	}
	return m
}

func intercepts(bands []Band) measured {
	return measuredOf(bands, func(b Band) float64 { return b.Intercept })
}

// orElse gives x unless it is NaN.
func orElse(x, fallback float64) float64 {
	if math.IsNaN(x) {
		return fallback
	}
	return x
}

// FitStructure fits the fields of given that are NaN, but for Omega, which must be
// there. Scale stays NaN if no band has a variance.
func FitStructure(given Structure, bands []Band) (Structure, error) {
	s, data := given, intercepts(bands)
	if len(data.values) < fewestBands {
		s.I, s.J = orElse(s.I, 0), orElse(s.J, 0)
	}
	if math.IsNaN(s.K) && data.values == nil {
		return s, errors.New("there is no intercept to fit K to, which takes positive correlations at two separations; add data, or type K in Covariance parameters")
	}
	if math.IsNaN(s.I + s.J + s.K) {
		if err := s.fitIntercepts(data); err != nil {
			return s, err
		}
	}
	if scales := measuredOf(bands, func(b Band) float64 { return b.Variance / s.relativeVariance(b.Size) }); scales.values != nil {
		s.Scale = orElse(s.Scale, stat.Mean(scales.values, nil))
	}
	s.fitRates(bands)
	return s, nil
}

// Intercept gives the correlation at no separation, h / V: the share of a year's variance that is not noise.
func (s Structure) Intercept(size float64) float64 { return s.signal(size) / s.relativeVariance(size) }

// Slope gives the yearly decline of the correlation, Rho / h + Gamma × (1 - 1/h).
func (s Structure) Slope(size float64) float64 {
	return s.Gamma + (s.Rho-s.Gamma)/s.signal(size)
}

// fitIntercepts minimizes Σ risks × (h/V - intercept)² over the free ones of I, J and
// K. It works in units of the geometric mean size, and keeps the best of three starts.
func (s *Structure) fitIntercepts(data measured) error {
	typical := stat.GeometricMean(data.sizes, nil)
	var (
		free   []*float64
		units  []float64
		bounds []solve.Bounds
	)
	for i, p := range []*float64{&s.I, &s.J, &s.K} {
		if math.IsNaN(*p) {
			free, units = append(free, p), append(units, []float64{typical, 1, typical}[i])
			bounds = append(bounds, solve.Bounds{Max: []float64{slices.Max(data.sizes) / typical, highestJ, math.Inf(1)}[i]})
		}
	}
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
		return fmt.Errorf("the fit of I, J and K to the intercepts failed: %w; type some of them in Covariance parameters", failure)
	}
	for i, p := range free {
		if *p = best.X[i] * units[i]; best.X[i] < 1e-8 {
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
func (s *Structure) fitRates(bands []Band) {
	data := measuredOf(bands, func(b Band) float64 { return b.Slope })
	own, rest := make([]float64, len(data.sizes)), make([]float64, len(data.sizes))
	for i, size := range data.sizes {
		own[i], rest[i] = 1/s.signal(size), 1-1/s.signal(size)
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
	case len(own) < fewestBands || slices.Max(rest) == 0 || freeRho && freeGamma && allEqual(own):
		mean := 1.0
		if len(own) > 0 {
			mean = min(1, stat.Mean(data.values, data.risks))
		}
		s.Rho = orElse(s.Rho, orElse(s.Gamma, mean))
		s.Gamma = orElse(s.Gamma, s.Rho)
	case freeRho && freeGamma:
		// The least is inside the square, or else on one of its four edges.
		tries := [][]float64{{1, along(rest, own, 1)}, {0, along(rest, own, 0)}, {along(own, rest, 1), 1}, {along(own, rest, 0), 0}}
		if fit, err := regress.Columns([][]float64{own, rest}, data.values, data.risks); err == nil && slices.Min(fit.Coefficients) >= 0 && slices.Max(fit.Coefficients) <= 1 {
			tries = [][]float64{fit.Coefficients}
		}
		least := math.Inf(1)
		for _, try := range tries {
			sum := 0.0
			for i, n := range data.risks {
				sum += n * square(try[0]*own[i]+try[1]*rest[i]-data.values[i])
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
func jointSD(primary, excess Structure, size float64) float64 {
	return math.Sqrt(primary.Scale * primary.relativeVariance(size) * excess.Scale * excess.relativeVariance(size))
}

// FitMixed is FitStructure for the covariance of primary with excess losses, given the two layers' own structures.
func FitMixed(given, primary, excess Structure, bands []Band) (Structure, error) {
	s := given
	if math.IsNaN(primary.Scale + excess.Scale) {
		return s, errors.New("it needs the scales of both primary and excess; give their bands a Variance, or type each Scale in Covariance parameters")
	}
	s.I, s.J = orElse(s.I, (primary.I+excess.I)/2), orElse(s.J, (primary.J+excess.J)/2)
	if scales := measuredOf(bands, func(b Band) float64 { return b.Intercept * jointSD(primary, excess, b.Size) / s.signal(b.Size) }); scales.values != nil {
		s.Scale = orElse(s.Scale, stat.Mean(scales.values, scales.risks))
	}
	if math.IsNaN(s.K) {
		noise := measuredOf(bands, func(b Band) float64 { return b.Variance/s.Scale - s.signal(b.Size) - s.J })
		if noise.values == nil {
			return s, errors.New("there is no intercept and covariance to fit K to; add them, or type K in Covariance parameters")
		}
		var xy, xx float64
		for i, size := range noise.sizes {
			xy, xx = xy+noise.values[i]/size, xx+1/square(size)
		}
		s.K = max(0, xy/xx)
	}
	s.fitRates(bands)
	return s, nil
}
