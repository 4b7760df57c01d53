package geo

import (
	"context"
	"math"

	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// Site is a positive weight at a place. Its class, such as a line and peril, is numbered from 0.
type Site struct {
	Point
	Weight float64
	Class  int
}

// Field says how sites correlate.
type Field struct {
	// Radius is the earth's, in the curves' unit of distance.
	Radius float64
	// Curves has one for each class.
	Curves []Curve
	// Factor multiplies the correlation between sites of two different classes; nil means 1.
	Factor func(a, b int) float64
}

func (f Field) factor(a, b int) float64 {
	if a == b || f.Factor == nil {
		return 1
	}
	return f.Factor(a, b)
}

// Correlation returns the distance between two sites, their correlation by distance alone, and in full.
func (f Field) Correlation(a, b Site) (distance, geographic, whole float64) {
	distance = Distance(a.Point, b.Point, f.Radius)
	geographic = Between(f.Curves[a.Class], f.Curves[b.Class], distance)
	return distance, geographic, geographic * f.factor(a.Class, b.Class)
}

// Sum is Q = Σi Σj wi·wj·ρij over some sites, known to within Error.
type Sum struct{ Q, Error float64 }

// Bound returns the most by which √Q can be out, as a share of itself: E/(2(Q - E)).
func (s Sum) Bound() float64 {
	if s.Error == 0 {
		return 0
	}
	return s.Error / (2 * max(s.Q-s.Error, 0))
}

// Exact sums over every pair.
func (f Field) Exact(ctx context.Context, sites []Site) (Sum, error) {
	const block = 128
	rows := func(k int) (q float64, _ error) {
		for i := k * block; i < min((k+1)*block, len(sites)); i++ {
			a, earlier := sites[i], 0.0
			for _, b := range sites[:i] {
				_, _, rho := f.Correlation(a, b)
				earlier += b.Weight * rho
			}
			q += a.Weight * (a.Weight + 2*earlier)
		}
		return q, nil
	}
	var s Sum
	var err error
	if len(sites) <= block {
		s.Q, err = rows(0)
	} else {
		err = parallel.Fold(ctx, (len(sites)+block-1)/block, rows, func(_ int, q float64) { s.Q += q })
	}
	s.Q = math.Max(s.Q, 0)
	return s, err
}
