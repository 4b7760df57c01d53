package exceedance

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// law is the loss given one event: scale × Beta(a, b), or scale × Gamma(a) where b is 0.
type law struct {
	weight, mean, sd float64
	a, b, scale      float64
	logNorm          float64 // ln B(a, b), or ln Γ(a)
	top              float64 // the tail beyond it is under 1e-12
}

// Past this shape the special functions lose digits, and the loss is as good as normal.
const normalShape = 1e6

// newLaw fits a loss's mean and SD. It is not uncertain if the loss is fixed at its mean.
func newLaw(l events.Loss, weight float64) (x law, uncertain, capped bool) {
	m := l.Mean
	variance := l.SD() * l.SD()
	exposure := l.Exposure
	if exposure > 0 && m > 0 && numeric.Exceeds(exposure, m) && variance > 0.99*m*(exposure-m) {
		variance = 0.99 * m * (exposure - m)
		capped = true
	}
	if m == 0 || variance <= 1e-20*m*m || exposure > 0 && !numeric.Exceeds(exposure, m) {
		return law{}, false, capped
	}
	x = law{weight: weight, mean: m, sd: math.Sqrt(variance), a: m * m / variance, scale: variance / m}
	x.top = m + 10*x.sd + 35*x.scale
	if exposure > 0 {
		n := m*(exposure-m)/variance - 1
		x.top = min(x.top, exposure)
		if a, b := n*m/exposure, n*(exposure-m)/exposure; b < 1e8*max(a, 1) { // else it is the gamma
			x.a = a
			x.b = b
			x.scale = exposure
			x.logNorm = mathext.Lbeta(a, b)
			return x, true, capped
		}
	}
	x.logNorm, _ = math.Lgamma(x.a)
	return x, true, capped
}

func (x law) isNormal() bool { return x.a > normalShape && (x.b == 0 || x.b > normalShape) }

// tail returns E[X^k; X > at] / E[X^k]: the survival function with the first shape raised by k.
func (x law) tail(k int, at float64) float64 {
	a, z := x.a+float64(k), at/x.scale
	switch {
	case z <= 0:
		return 1
	case x.isNormal():
		return dist.NormalCDF((x.mean - at) / x.sd)
	case x.b == 0:
		return dist.Gamma{Shape: a, Scale: 1}.Survival(z)
	case z >= 1:
		return 0
	case z < 1e-4 && z*x.b < a+1: // 1 - z would lose the digits of z
		return max(1-mathext.RegIncBeta(a, x.b, z), 0)
	}
	return mathext.RegIncBeta(x.b, a, 1-z)
}

// slope returns at × the density at it: the fall in the survival function for each unit of ln at.
func (x law) slope(at float64) float64 {
	switch z := at / x.scale; {
	case x.isNormal():
		return at / x.sd * dist.NormalDensity((at-x.mean)/x.sd)
	case x.b == 0:
		return math.Exp(x.a*math.Log(z) - z - x.logNorm)
	case z < 1:
		return math.Exp(x.a*math.Log(z) + (x.b-1)*math.Log1p(-z) - x.logNorm)
	}
	return 0
}

func (x law) moments() moments { return moments{first: x.mean, second: x.mean*x.mean + x.sd*x.sd} }

// excess returns the moments of max(X - at, 0) and of min(X, at).
func (x law) excess(at float64) (over, under moments) {
	whole := x.moments()
	if at >= x.top {
		return moments{}, whole
	}
	s := x.tail(0, at)
	if x.isNormal() {
		d := x.mean - at
		over.first = d*s + x.sd*dist.NormalDensity(d/x.sd)
		over.second = d*over.first + x.sd*x.sd*s
		return over, moments{first: x.mean - over.first, second: max(whole.second-over.second-2*at*over.first, 0)}
	}
	first, second := whole.first*x.tail(1, at), whole.second*x.tail(2, at)
	over = moments{first: max(first-at*s, 0), second: max(second-2*at*first+at*at*s, 0)}
	under = moments{first: whole.first - first + at*s, second: whole.second - second + at*at*s}
	return over, under
}

// laws are the uncertain losses, the one with the highest top first.
type laws []law

// above returns H(x), the weight of the losses above x.
func (ls laws) above(x float64) (h float64) {
	for i := 0; i < len(ls) && ls[i].top > x; i++ {
		h += ls[i].weight * ls[i].tail(0, x)
	}
	return h
}

// node is H at an amount x, and its fall for each unit of ln x.
type node struct{ x, h, fall float64 }

func (ls laws) nodes(ctx context.Context, xs []float64) ([]node, error) {
	nodes := make([]node, len(xs))
	return nodes, parallel.For(ctx, len(xs), func(k int) error {
		n := node{x: xs[k], h: ls.above(xs[k])}
		for i := 0; i < len(ls) && ls[i].top > n.x; i++ {
			n.fall += ls[i].weight * ls[i].slope(n.x)
		}
		nodes[k] = n
		return nil
	})
}

// cell is the stretch between two nodes. Over it, ln H is a monotone cubic in ln x.
type cell struct{ from, to node }

func (c cell) width() float64 { return math.Log(c.to.x / c.from.x) }

// curve returns H at each share of the cell's width.
func (c cell) curve() func(t float64) float64 {
	if c.to.h <= 0 || c.to.h >= c.from.h {
		return func(t float64) float64 { return c.from.h + t*(c.to.h-c.from.h) }
	}
	drop, width := math.Log(c.from.h/c.to.h), c.width()
	start := min(width*c.from.fall/c.from.h, 3*drop)
	end := min(width*c.to.fall/c.to.h, 3*drop)
	return func(t float64) float64 {
		return c.from.h * math.Exp(-t*(t*(3-2*t)*drop+(1-t)*((1-t)*start-t*end)))
	}
}

// fits reports whether the cubic foretold the level and slope at the middle.
func (c cell) fits(middle node, tolerance float64) bool {
	h := c.curve()
	fall := (h(0.499) - h(0.501)) / 0.002
	return math.Abs(h(0.5)-middle.h) <= tolerance && math.Abs(fall-middle.fall*c.width()) <= 20*tolerance
}

// tabulate cuts the range of the losses into cells, halving each until H is
// interpolated closely. Many events make a smooth H, which needs few nodes.
func (ls laws) tabulate(ctx context.Context, breaks []float64) ([]cell, error) {
	tolerance, narrowest, floor := 1e-6, 1e-6, 1e-9
	if len(ls) > 2000 {
		tolerance, narrowest, floor = 3e-4, 2e-3, 1e-5
	}
	top := ls[0].top
	xs := []float64{floor * ls.typical(), top}
	for x := top / 4; x > 2*xs[0]; x /= 4 {
		xs = append(xs, x)
	}
	for _, x := range breaks {
		if x > xs[0] && x < top {
			xs = append(xs, x)
		}
	}
	slices.Sort(xs)
	nodes, err := ls.nodes(ctx, slices.Compact(xs))
	var open, done []cell
	for i := 1; i < len(nodes); i++ {
		open = append(open, cell{from: nodes[i-1], to: nodes[i]})
	}
	negligible := 1e-12 * min(nodes[0].h, 1)
	for len(open) > 0 && err == nil {
		xs = xs[:0]
		for _, c := range open {
			xs = append(xs, math.Sqrt(c.from.x*c.to.x))
		}
		nodes, err = ls.nodes(ctx, xs)
		var next []cell
		for i, c := range open {
			halves := []cell{{from: c.from, to: nodes[i]}, {from: nodes[i], to: c.to}}
			if c.width() < narrowest || c.fits(nodes[i], tolerance*nodes[i].h+negligible) || len(done) > 1<<15 {
				done = append(done, halves...)
			} else {
				next = append(next, halves...)
			}
		}
		open = next
	}
	slices.SortFunc(done, func(a, b cell) int { return cmp.Compare(b.from.x, a.from.x) })
	return done, err
}

// typical returns the weighted geometric mean of the mean losses.
func (ls laws) typical() float64 {
	var sum, weight float64
	for _, x := range ls {
		sum += x.weight * math.Log(x.mean)
		weight += x.weight
	}
	return math.Exp(sum / weight)
}

// atoms stands in for the uncertain losses with fixed ones, at most 0.025%
// apart and finer inside a thin layer. None straddles an end of the layer.
func (ls laws) atoms(ctx context.Context, layers stack) ([]atom, error) {
	if len(ls) == 0 {
		return nil, nil
	}
	var edges []float64
	for _, layer := range layers {
		edges = append(edges, layer.Attachment, layer.top())
	}
	cells, err := ls.tabulate(ctx, edges)
	if err != nil {
		return nil, err
	}
	var atoms []atom
	above := 0.0
	add := func(x, h float64) {
		if h > above {
			atoms = append(atoms, atom{loss: x, weight: h - above})
			above = h
		}
	}
	for _, c := range cells {
		pieces := max(4, 4000*c.width())
		for _, layer := range layers {
			if c.from.x >= layer.Attachment && c.to.x <= layer.top() {
				pieces = max(pieces, 8000*(c.to.x-c.from.x)/layer.Limit)
			}
		}
		n := math.Ceil(pieces)
		h := c.curve()
		width := c.width()
		for i := n - 1; i >= 0; i-- {
			add(c.from.x*math.Exp(width*(i+0.5)/n), h(i/n))
		}
	}
	add(cells[len(cells)-1].from.x/2, ls.above(0))
	return atoms, nil
}
