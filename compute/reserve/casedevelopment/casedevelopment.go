// Package casedevelopment projects what is still to be paid from the case reserves. At each step a share a of the
// case reserve is paid, and a share r of it is still held. The unpaid loss for each unit of case reserve is
//
//	F = a + r × the next age's F
//
// For a book with no history, F comes from paid and incurred factors to ultimate that are taken from elsewhere.
package casedevelopment

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/triangle"
)

// ratio is one of the two that are averaged at each step.
type ratio struct {
	pairs   []triangle.Pair // X is the case reserve at the step's start
	typed   compute.Entry
	value   float64
	missing bool // there is no average
}

// settle takes the typed value, else the average, else the fallback. Unlike a link ratio it may be 0 or less.
func (r *ratio) settle(average triangle.Average, fallback float64) {
	var x, y float64
	average.Each(r.pairs, func(j int) {
		p := &r.pairs[j]
		p.Used = true
		if average.Simple {
			x, y = x+1, y+p.Ratio()
		} else {
			x, y = x+p.X, y+p.Y
		}
	})
	switch {
	case r.typed.Given:
		r.value = r.typed.Number
	case x > 0:
		r.value = y / x
	default:
		r.value, r.missing = fallback, true
	}
}

// pair gives an origin's pair, if it has one.
func (r *ratio) pair(i int) (triangle.Pair, bool) {
	j, found := slices.BinarySearchFunc(r.pairs, i, func(p triangle.Pair, i int) int { return p.Row - i })
	if !found {
		return triangle.Pair{}, false
	}
	return r.pairs[j], true
}

// step starts at one age. The last is the tail.
type step struct {
	paid, remaining ratio
	factor          float64
}

// start is an origin's last column with both measures.
type start struct {
	k              int
	known          bool // else it has no such cell, and starts from 0
	paid, reserved float64
}

// line is one segment's selections and, once it is fitted, its steps.
type line struct {
	*development.Line
	average triangle.Average
	tail    compute.Entry
	notes   []string
	steps   []step  // by age
	starts  []start // by origin
}

func (l *line) fit() {
	last := len(l.steps) - 1
	l.steps[last].paid.typed = l.steps[last].paid.typed.Or(l.tail)
	l.steps[last].paid.value = l.steps[last].paid.typed.Number
	l.steps[last].factor = l.steps[last].paid.value
	for k := last - 1; k >= 0; k-- {
		s := &l.steps[k]
		l.pairUp(k)
		s.paid.settle(l.average, 0)
		s.remaining.settle(l.average, 1)
		s.factor = s.paid.value + s.remaining.value*l.steps[k+1].factor
	}
	l.starts = make([]start, len(l.Triangle.Origins))
	for i := range l.starts {
		s, at := &l.starts[i], joint.Spot{Line: l.Line, I: i}
		s.k, s.known = at.Start(joint.Paid, joint.Incurred)
		if s.known {
			s.paid, s.reserved = at.At(s.k).Of(joint.Paid), at.At(s.k).Case()
		}
	}
}

func (l *line) pairUp(k int) {
	var exclusions []triangle.Exclusion
	skipZeros := false
	for _, s := range l.Selected[:joint.Incurred+1] {
		if s != nil {
			exclusions = append(exclusions, s.Development.Selection.Exclusions...)
			skipZeros = skipZeros || s.Development.Selection.SkipZeros
		}
	}
	for i, o := range l.Triangle.Origins {
		from := joint.Spot{Line: l.Line, I: i, K: k}
		to := from.At(k + 1)
		if math.IsNaN(from.Case() + to.Case()) {
			continue
		}
		excluded := slices.ContainsFunc(exclusions, func(e triangle.Exclusion) bool {
			return e.Matches(o, l.Triangle.Ages[k], l.Triangle.Ages[k+1])
		})
		add := func(r *ratio, y float64) {
			isZero := skipZeros && (from.Case() == 0 || y == 0)
			r.pairs = append(r.pairs, triangle.Pair{Row: i, X: from.Case(), Y: y, Excluded: excluded || isZero})
		}
		add(&l.steps[k].paid, to.Of(joint.Paid)-from.Of(joint.Paid))
		add(&l.steps[k].remaining, to.Case())
	}
}

// benchmarkFactor is the unpaid share, 1 - 1/paid, over the share in case reserves, 1/incurred - 1/paid.
func benchmarkFactor(paid, incurred float64) float64 {
	if paid <= incurred {
		return 1
	}
	return 1 + (incurred-1)*paid/(paid-incurred)
}
