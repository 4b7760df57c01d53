// Package sample measures a list of equally likely values, simulated or
// entered: quantiles, tail means, limited moments and their standard errors.
package sample

import (
	"errors"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/exhibit/exhibit/compute/dist"
)

// Sample is a sorted list of n equally likely values. It is safe for
// concurrent use.
type Sample struct {
	sorted []float64
	mean   float64
	// second and fourth are central moments.
	second, fourth float64
	// excess[i] is the sum of max(x - sorted[i], 0). Its terms are all
	// positive, so that a thin tail keeps its digits.
	excess       []float64
	distribution func() dist.Distribution
}

// New sorts a copy of the values, which must be finite and at least one.
func New(values []float64) (*Sample, error) {
	if len(values) == 0 {
		return nil, errors.New("there are no values")
	}
	if slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
		return nil, errors.New("a value is too large to compute with, or is not a number")
	}
	s := &Sample{sorted: slices.Clone(values), excess: make([]float64, len(values))}
	slices.Sort(s.sorted)
	s.distribution = sync.OnceValue(func() dist.Distribution { return dist.Empirical(s.sorted) })
	last, n := len(values)-1, float64(len(values))
	middle, offset := s.sorted[last/2], 0.0
	for _, x := range s.sorted {
		offset += x - middle
	}
	s.mean = middle + offset/n
	for _, x := range s.sorted {
		square := (x - s.mean) * (x - s.mean)
		s.second += square / n
		s.fourth += square * square / n
	}
	for i := last - 1; i >= 0; i-- {
		s.excess[i] = s.excess[i+1] + float64(last-i)*(s.sorted[i+1]-s.sorted[i])
	}
	return s, nil
}

// Len returns n.
func (s *Sample) Len() int { return len(s.sorted) }

func (s *Sample) n() float64 { return float64(len(s.sorted)) }

// Sorted returns the values in rising order. The caller must not change them.
func (s *Sample) Sorted() []float64 { return s.sorted }

// Distribution returns the sample as a distribution.
func (s *Sample) Distribution() dist.Distribution { return s.distribution() }

// Mean returns the average value.
func (s *Sample) Mean() float64 { return s.mean }

// Variance returns the variance, with divisor n.
func (s *Sample) Variance() float64 { return s.second }

// SD returns the standard deviation, with divisor n.
func (s *Sample) SD() float64 { return math.Sqrt(s.second) }

// Skewness returns the third central moment over SD³, or NaN with no spread.
func (s *Sample) Skewness() float64 {
	sum, sd := 0.0, s.SD()
	for _, x := range s.sorted {
		z := (x - s.mean) / sd
		sum += z * z * z
	}
	return sum / s.n()
}

// index returns the place of the p quantile. The slack keeps the rounding of
// n·p from carrying it past a whole number.
func (s *Sample) index(p float64) int {
	position := s.n() * min(max(p, 0), 1)
	return min(max(int(math.Ceil(position-max(1e-9, 1e-15*position)))-1, 0), len(s.sorted)-1)
}

// Quantile returns the ⌈np⌉-th smallest value.
func (s *Sample) Quantile(p float64) float64 { return s.sorted[s.index(p)] }

// TVaR returns the mean of the worst n(1 - p) values, the one at the boundary
// counting in part.
func (s *Sample) TVaR(p float64) float64 {
	i := s.index(p)
	if p >= 1 {
		return s.sorted[i]
	}
	return s.sorted[i] + s.excess[i]/(s.n()*(1-p))
}

// Above counts the values above x.
func (s *Sample) Above(x float64) int {
	return len(s.sorted) - sort.Search(len(s.sorted), func(i int) bool { return s.sorted[i] > x })
}

// AtLeast counts the values at or above x.
func (s *Sample) AtLeast(x float64) int { return len(s.sorted) - sort.SearchFloat64s(s.sorted, x) }

// Survival returns the share of values above x.
func (s *Sample) Survival(x float64) float64 { return float64(s.Above(x)) / s.n() }

// StopLoss returns the mean of max(value - x, 0).
func (s *Sample) StopLoss(x float64) float64 {
	above := s.Above(x)
	if above == 0 {
		return 0
	}
	i := len(s.sorted) - above
	return (s.excess[i] + float64(above)*(s.sorted[i]-x)) / s.n()
}

// LimitedMoment returns the mean of min(value, u)^k for k from 1 to 3.
func (s *Sample) LimitedMoment(k int, u float64) float64 { return s.Distribution().LimitedMoment(k, u) }

// TailWeights returns the weight that each value has in TVaR(p). The weights of
// the n values add to 1, and values tied at the quantile share equally. Applied
// to the parts of each total, they give contributions that add to the TVaR.
func (s *Sample) TailWeights(p float64) func(value float64) float64 {
	v, tail := s.Quantile(p), s.n()*(1-p)
	above := s.Above(v)
	tied := 1 / float64(s.AtLeast(v)-above)
	if above > 0 {
		tied *= max(1-float64(above)/tail, 0)
	}
	return func(value float64) float64 {
		switch {
		case value > v:
			return 1 / tail
		case value == v:
			return tied
		}
		return 0
	}
}
