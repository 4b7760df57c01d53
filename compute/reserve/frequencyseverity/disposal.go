package frequencyseverity

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/claimcount"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

// disposal is a line's projection by disposal rates. What is by age has one more place, for the tail.
type disposal struct {
	*development.Line
	counts   []float64 // ultimate, by origin
	trend    claimcount.Trend
	periods  int
	poolFrom int                      // a column; -1 until it is typed or found
	levels   map[int]*development.Row // by origin
	typed    map[int]*development.Row // by age

	rates, severities  []float64
	pooled, poolClaims float64 // the severity is NaN if there is none
}

// level brings an origin's payments to the cost and the law of the latest origin.
func (d *disposal) level(s joint.Spot) float64 {
	return math.Pow(1+d.trend.Float(), s.YearsTo(len(d.counts)-1)) * d.benefits(s.I).Float()
}

func (d *disposal) benefits(i int) compute.Value {
	if e := d.levels[i].Get(levelColumn); e.Given {
		return e.Value()
	}
	return compute.Int(1)
}

func (d *disposal) rate(s joint.Spot) float64 { return joint.Over(s.Of(joint.Closed), d.counts[s.I]) }

// increments gives a cell's payments, at the latest level, and its closings. Both are NaN unless both are known.
func (d *disposal) increments(s joint.Spot) (paid, closed float64) {
	paid, closed = s.Of(joint.Paid), s.Of(joint.Closed)
	if s.K > 0 {
		paid -= s.At(s.K - 1).Of(joint.Paid)
		closed -= s.At(s.K - 1).Of(joint.Closed)
	}
	if math.IsNaN(paid + closed) {
		return math.NaN(), math.NaN()
	}
	return paid * d.level(s), closed
}

func (d *disposal) severity(s joint.Spot) float64 { return joint.Over(d.increments(s)) }

// recent gives the latest origins that have a figure at column k, as many as are averaged, and its mean over them.
func (d *disposal) recent(k int, figure func(joint.Spot) float64) (first int, mean float64) {
	sum, n := 0.0, 0
	for i := len(d.counts) - 1; i >= 0 && n < d.periods; i-- {
		if v := figure(joint.Spot{Line: d.Line, I: i, K: k}); !math.IsNaN(v) {
			sum += v
			n++
			first = i
		}
	}
	return first, joint.Over(sum, float64(n))
}

func (d *disposal) fit() {
	n, before := len(d.Triangle.Ages), 0.0
	for k := range n {
		_, mean := d.recent(k, d.rate)
		if e := d.typed[k].Get(rateColumn); e.Given {
			mean = e.Number
		}
		before = min(1, max(before, numeric.FirstKnown(mean, 0)))
		d.rates = append(d.rates, before)
	}
	d.rates = append(d.rates, 1)
	d.pool()
	for k := range n + 1 {
		severity := d.pooled
		if e := d.typed[k].Get(severityColumn); e.Given {
			severity = e.Number
		} else if k < d.poolFrom {
			_, mean := d.recent(k, d.severity)
			severity = numeric.FirstKnown(mean, d.pooled)
		}
		d.severities = append(d.severities, severity)
	}
}

// pool puts together the late ages, at which too few claims close to be averaged one by one.
func (d *disposal) pool() {
	const mostlyClosed = 0.9 - 1e-9
	if d.poolFrom < 0 {
		closed := slices.IndexFunc(d.rates, func(rate float64) bool { return rate >= mostlyClosed })
		d.poolFrom = min(closed+1, len(d.Triangle.Ages)-1)
	}
	payments := 0.0
	for k := len(d.Triangle.Ages) - 1; k >= 0 && (k >= d.poolFrom || d.poolClaims <= 0); k-- {
		for i := range d.counts {
			if paid, closed := d.increments(joint.Spot{Line: d.Line, I: i, K: k}); !math.IsNaN(paid) {
				payments += paid
				d.poolClaims += closed
			}
		}
		d.poolFrom = min(d.poolFrom, k)
	}
	d.pooled = joint.Over(payments, d.poolClaims)
}

// start is the origin's last cell with paid losses and closed counts. It is false if the origin cannot be projected.
func (d *disposal) start(s joint.Spot) (joint.Spot, bool) {
	if d == nil {
		return s, false
	}
	k := s.LastWith(joint.Paid, joint.Closed)
	return s.At(k), k >= 0 && d.counts[s.I] > 0 && !math.IsNaN(d.pooled)
}

// isSpent reports whether the rates leave nothing to close after a column, so that all waits for the tail.
func (d *disposal) isSpent(k int) bool { return 1-d.rates[k] <= 1e-9 }

func (d *disposal) toClose(from joint.Spot) float64 {
	return max(0, d.counts[from.I]-from.Of(joint.Closed))
}

// closings is the number of an origin's claims that close in the step that ends at a future cell.
func (d *disposal) closings(s joint.Spot) float64 {
	switch from, _ := d.start(s); {
	case !d.isSpent(from.K):
		return d.toClose(from) * (d.rates[s.K] - d.rates[s.K-1]) / (1 - d.rates[from.K])
	case s.IsTail():
		return d.toClose(from)
	}
	return 0
}

func (d *disposal) cost(s joint.Spot) float64 { return d.severities[s.K] / d.level(s) }

func (d *disposal) ultimate(from joint.Spot) float64 {
	sum := from.Of(joint.Paid)
	for k := from.K + 1; k < len(d.rates); k++ {
		sum += d.closings(from.At(k)) * d.cost(from.At(k))
	}
	return sum
}
