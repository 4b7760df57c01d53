package sample

import "math"

// MeanSE returns the standard error of the mean of independent draws, SD/√n.
func (s *Sample) MeanSE() float64 { return s.SD() / math.Sqrt(s.n()) }

// SDSE returns the standard error of the SD, √((μ₄ - σ⁴)/n)/(2σ).
func (s *Sample) SDSE() float64 {
	if s.second == 0 {
		return 0
	}
	return math.Sqrt(max(s.fourth-s.second*s.second, 0)/s.n()) / (2 * s.SD())
}

// QuantileSE returns the standard error of the p quantile: √(np(1 - p)) ranks,
// at the average gap between the values within twice that many ranks of it.
func (s *Sample) QuantileSE(p float64) float64 {
	i, ranks := s.index(p), math.Sqrt(max(s.n()*p*(1-p), 0))
	reach := int(math.Ceil(2 * ranks))
	lo, hi := max(i-reach, 0), min(i+reach, len(s.sorted)-1)
	if lo >= hi {
		return 0
	}
	return ranks * (s.sorted[hi] - s.sorted[lo]) / float64(hi-lo)
}

// TVaRSE returns the standard error of TVaR(p), the standard deviation of
// max(value - quantile, 0) over (1 - p)√n.
func (s *Sample) TVaRSE(p float64) float64 {
	i := s.index(p)
	mean := s.excess[i] / s.n()
	sum := float64(i) * mean * mean
	for _, x := range s.sorted[i:] {
		gap := x - s.sorted[i] - mean
		sum += gap * gap
	}
	if sum == 0 {
		return 0
	}
	return math.Sqrt(sum) / (s.n() * (1 - p))
}

// SurvivalSE returns the standard error of Survival(x), √(S(1 - S)/n).
func (s *Sample) SurvivalSE(x float64) float64 {
	share := s.Survival(x)
	return math.Sqrt(share * (1 - share) / s.n())
}
