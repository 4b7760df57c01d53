// Package covariance is least-squares credibility: Mahler's covariance between a risk's years,
// and the equations for the weights that predict another year with the least squared error.
package covariance

import "math"

// Period is a year of experience, or the year to be predicted, with its volume.
type Period struct{ Year, Volume float64 }

// Structure is Mahler's covariance between a risk's results in two years, d apart,
// with G the geometric mean of their volumes:
//
//	Scale × [Rho^d + Gamma^d × I / max(G, Omega) + (if d = 0: J + K / G)]
type Structure struct {
	Scale float64 // the variance of true means among very large risks
	Rho   float64 // the yearly persistence of the risk's own level
	Gamma float64 // that of the part which comes from unlike subunits
	I     float64 // heterogeneity
	J     float64 // yearly shocks that size does not damp
	K     float64 // process variance
	Omega float64 // the volume below which a risk counts as homogeneous
}

// Covariance gives the covariance between two periods.
func (s Structure) Covariance(a, b Period) float64 {
	d, g := math.Abs(a.Year-b.Year), math.Sqrt(a.Volume*b.Volume)
	if d == 0 {
		return s.Scale * RelativeVariance(s, g)
	}
	return s.Scale * (math.Pow(s.Rho, d) + math.Pow(s.Gamma, d)*s.I/max(g, s.Omega))
}

// Signal is h, the variance of the true means at a volume, over Scale.
func Signal(s Structure, volume float64) float64 { return 1 + s.I/max(volume, s.Omega) }

// RelativeVariance is V, the variance of one year's result, over Scale.
func RelativeVariance(s Structure, volume float64) float64 {
	return Signal(s, volume) + s.J + s.K/volume
}

// Intercept gives the correlation at no separation, h / V: the share of a year's variance that is not noise.
func (s Structure) Intercept(size float64) float64 {
	return Signal(s, size) / RelativeVariance(s, size)
}

// Slope gives the yearly decline of the correlation, Rho / h + Gamma × (1 - 1/h).
func (s Structure) Slope(size float64) float64 {
	return s.Gamma + (s.Rho-s.Gamma)/Signal(s, size)
}

// WithoutShifting gives the credibility of some equal years if the risk never drifted, Y·h / (Y·h + J + K/E).
func (s Structure) WithoutShifting(years, volume float64) float64 {
	h := years * Signal(s, volume)
	return h / (h + s.J + s.K/volume)
}

// SmallRisk gives the constants that act as J and K below Omega.
func (s Structure) SmallRisk() (j, k float64) {
	if s.I == 0 {
		return s.J, s.K
	}
	share := s.Omega / (s.I + s.Omega)
	return s.J * share, s.K * share
}

// Equations gives the equations for the weights on some years that best predict the target.
func (s Structure) Equations(years []Period, target Period) Equations {
	return NewEquations(len(years), func(i, j int) float64 {
		return s.Covariance(OrTarget(years, i, target), OrTarget(years, j, target))
	})
}

// OrTarget gives the i-th of the data, or past their end the target.
func OrTarget[T any](data []T, i int, target T) T {
	if i < len(data) {
		return data[i]
	}
	return target
}

// HalfLife gives the years in which a yearly persistence halves a correlation; NaN for 0 or 1.
func HalfLife(persistence float64) float64 {
	if persistence <= 0 || persistence >= 1 {
		return math.NaN()
	}
	return math.Log(0.5) / math.Log(persistence)
}

// EqualYears gives years 1 to n, all of one volume.
func EqualYears(n int, volume float64) []Period {
	years := make([]Period, n)
	for i := range years {
		years[i] = Period{Year: float64(i + 1), Volume: volume}
	}
	return years
}

// MeanVolume gives the plain mean of the years' volumes.
func MeanVolume(years []Period) float64 {
	total := 0.0
	for _, y := range years {
		total += y.Volume
	}
	return total / float64(len(years))
}
