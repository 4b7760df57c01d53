package excessdispersion

import (
	"errors"
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
)

// scenario is one description of development, and then what it does to the losses.
type scenario struct {
	Development
	name string

	factor, divisor moments
	shape, rate     float64       // NaN unless the divisor is a gamma
	developed       []Developed   // by limit
	byInterval      [][]Developed // by interval of size, and then by limit

	approximated bool // by a Pareto, which is then near
	near         dist.Pareto
	tailFactor   float64
}

type moments struct{ mean, variance, skewness float64 }

// moments gives those of the factor, or with sign -1 of the divisor.
func (d Development) moments(sign int) (_ moments, err error) {
	var m [4]float64
	for k := 1; k <= 3; k++ {
		m[k], err = d.FactorMoment(sign * k)
		if err != nil {
			return moments{}, err
		}
	}
	variance := m[2] - m[1]*m[1]
	if variance < 1e-14*m[2] {
		return moments{mean: m[1], skewness: math.NaN()}, nil
	}
	third := m[3] - 3*m[1]*m[2] + 2*m[1]*m[1]*m[1]
	return moments{mean: m[1], variance: variance, skewness: third / math.Pow(variance, 1.5)}, nil
}

func (sc *scenario) describe() (err error) {
	sc.factor, err = sc.moments(1)
	if err != nil {
		return err
	}
	sc.divisor, err = sc.moments(-1)
	sc.shape, sc.rate, _ = sc.Gamma()
	if s := sc.shape; s > 3 { // the raw moments cancel when the shape is large
		mean := sc.rate / (s - 1)
		sc.factor = moments{mean: mean, variance: mean * mean / (s - 2), skewness: 4 * math.Sqrt(s-2) / (s - 3)}
		sc.divisor.skewness = 2 / math.Sqrt(s)
	}
	return err
}

func (s *study) develop(sc *scenario) (err error) {
	limits := make([]float64, len(s.limits))
	for i, l := range s.limits {
		limits[i] = l.Float()
	}
	sc.near, sc.tailFactor, sc.approximated = ParetoApproximation(s.severity, sc.Development)
	sc.byInterval = make([][]Developed, len(s.intervals))
	for k, part := range s.intervals {
		sc.byInterval[k], err = Disperse(part.Distribution, sc.Development, limits)
		if err != nil {
			return err
		}
	}
	sc.developed, err = Disperse(s.severity, sc.Development, limits)
	return err
}

func (s *study) run(run *compute.Run) error {
	for k := range s.scenarios {
		sc := &s.scenarios[k]
		if err := errors.Join(s.develop(sc), sc.describe(), run.Context().Err()); err != nil {
			return fmt.Errorf("the scenario %s cannot be worked out: %w", sc.name, err)
		}
		run.Progress(k+1, len(s.scenarios))
	}
	s.exhibit(run.Analysis())
	return nil
}
