package solve

import (
	"container/heap"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"
)

// Integrate returns the integral of f from a to b. The error is within
// tolerance times the integral of |f|; 1e-10 is a good choice. Either end may
// be infinite, and f is never called at a finite end. Pass the points where f
// jumps, bends or peaks narrowly as breaks; those outside the range are ignored.
func Integrate(f func(float64) float64, a, b, tolerance float64, breaks ...float64) (float64, error) {
	if a > b {
		value, err := Integrate(f, b, a, tolerance, breaks...)
		return -value, err
	}
	if math.IsInf(a, -1) && math.IsInf(b, 1) {
		breaks = append(slices.Clip(breaks), 0)
	}
	var parts panels
	edges := edgesBetween(a, b, breaks)
	for i := 1; i < len(edges); i++ {
		switch lo, hi := edges[i-1], edges[i]; {
		case math.IsInf(lo, -1):
			parts.addGeometric(func(x float64) float64 { return f(-x) }, -hi, -lo)
		case math.IsInf(hi, 1):
			parts.addGeometric(f, lo, hi)
		default:
			parts.add(f, lo, hi)
		}
	}
	return parts.refine(tolerance)
}

// IntegrateTail is [Integrate] for a function, such as a survival function,
// that may fall away after a, or after a break, within a tiny part of the
// range. It works on panels that widen geometrically. Only b may be infinite.
func IntegrateTail(f func(float64) float64, a, b, tolerance float64, breaks ...float64) (float64, error) {
	if a > b {
		value, err := IntegrateTail(f, b, a, tolerance, breaks...)
		return -value, err
	}
	var parts panels
	edges := edgesBetween(a, b, breaks)
	for i := 1; i < len(edges); i++ {
		parts.addGeometric(f, edges[i-1], edges[i])
	}
	return parts.refine(tolerance)
}

func edgesBetween(a, b float64, breaks []float64) []float64 {
	edges := []float64{a, b}
	for _, x := range breaks {
		if a < x && x < b {
			edges = append(edges, x)
		}
	}
	slices.Sort(edges)
	return slices.Compact(edges)
}

// rule is a quadrature rule on (0, 1).
type rule struct{ nodes, weights []float64 }

func legendre(n int) rule {
	r := rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.nodes, r.weights, 0, 1)
	return r
}

var coarse, fine = legendre(7), legendre(12)

func (r rule) apply(f func(float64) float64, lo, hi float64) (value, size float64) {
	for i, x := range r.nodes {
		term := r.weights[i] * f(lo+x*(hi-lo))
		value += term
		size += math.Abs(term)
	}
	return value * (hi - lo), size * (hi - lo)
}

// panel is a piece of an integral. Its doubt is the gap between two rules.
type panel struct {
	f                  func(float64) float64
	lo, hi             float64
	value, size, doubt float64
}

// panels is a heap with the most doubtful panel on top.
type panels struct {
	all []panel
	// beyond measures what lies past the last panel of an infinite range.
	beyond float64
}

func (p *panels) Len() int           { return len(p.all) }
func (p *panels) Less(i, j int) bool { return p.all[i].doubt > p.all[j].doubt }
func (p *panels) Swap(i, j int)      { p.all[i], p.all[j] = p.all[j], p.all[i] }
func (p *panels) Push(x any)         { p.all = append(p.all, x.(panel)) }
func (p *panels) Pop() any {
	last := p.all[len(p.all)-1]
	p.all = p.all[:len(p.all)-1]
	return last
}

func (p *panels) add(f func(float64) float64, lo, hi float64) panel {
	value, size := fine.apply(f, lo, hi)
	rough, _ := coarse.apply(f, lo, hi)
	added := panel{f, lo, hi, value, size, math.Abs(value - rough)}
	heap.Push(p, added)
	return added
}

// addGeometric covers a to b in t = ln(x - a), so that no scale is assumed.
func (p *panels) addGeometric(f func(float64) float64, a, b float64) {
	g := func(t float64) float64 { return math.Exp(t) * f(a+math.Exp(t)) }
	// Amounts up to e^230 can be cubed without overflow.
	const usual, farthest = 36, 230
	end := min(math.Log(b-a), farthest)
	// Nearer to a than this, x cannot be told from a, or adds nothing.
	start := max(min(end, 0)-18, min(math.Log(math.Abs(a))-18, end-1))
	size := p.add(f, a, a+math.Exp(start)).size
	for t := start; t < end; {
		width := 3.0
		if t > usual {
			width = 16
		}
		next := min(t+width, end)
		last := p.add(g, t, next)
		size += last.size
		if t > usual && last.size < 1e-30*size {
			return
		}
		t = next
	}
	if end == farthest {
		p.beyond += usual * math.Abs(g(end))
	}
}

func (p *panels) totals() (value, size, doubt float64) {
	for _, part := range p.all {
		value += part.value
		size += part.size
		doubt += part.doubt
	}
	return value, size, doubt
}

// refine halves the most doubtful panel until the total doubt is small.
func (p *panels) refine(tolerance float64) (float64, error) {
	tolerance = max(tolerance, 50*epsilon)
	for budget := 4000 + 50*p.Len(); budget > 0; {
		value, size, doubt := p.totals()
		allowed := tolerance*size + 1e-300
		if math.IsNaN(value+doubt) || math.IsInf(value, 0) {
			return 0, fmt.Errorf("%w: the integrand is not finite", ErrNoConvergence)
		}
		if doubt <= allowed {
			if !(p.beyond <= allowed) {
				return 0, fmt.Errorf("%w: the tail is too heavy to integrate", ErrNoConvergence)
			}
			return value, nil
		}
		for range 1 + p.Len()/32 {
			worst := heap.Pop(p).(panel)
			middle := (worst.lo + worst.hi) / 2
			p.add(worst.f, worst.lo, middle)
			p.add(worst.f, middle, worst.hi)
			budget--
		}
	}
	return 0, fmt.Errorf("%w: the integrand is too rough", ErrNoConvergence)
}
