package geo

import (
	"context"
	"math"

	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// mostPairs bounds the pairs of clusters in one pass, to a few minutes' work.
const mostPairs = 2e9

// Approximate sums over pairs of clusters rather than of sites, until [Sum.Bound] is within the
// tolerance. The error that it states is guaranteed. If the tolerance would take too
// long to reach, it returns the best sum so far. Progress, if not nil, is told the share done.
func (f Field) Approximate(ctx context.Context, sites []Site, tolerance float64, progress func(share float64)) (Sum, error) {
	if len(sites) <= 128 { // sooner summed than a ladder is built
		return f.Exact(ctx, sites)
	}
	trees, err := newTrees(ctx, sites, len(f.Curves))
	if err != nil {
		return Sum{}, err
	}
	weight := 0.0
	for _, s := range sites {
		weight += s.Weight
	}
	walks := f.walks(trees)
	for pass, threshold := 1.0, 1e-10*weight*weight; ; pass++ {
		var total tally
		parts := divide(walks, threshold, max(len(sites)/64, 256))
		err := parallel.Fold(ctx, len(parts), func(i int) (tally, error) { return parts[i].finish(), nil }, func(i int, t tally) {
			total.Q, total.Error, total.pairs = total.Q+t.Q, total.Error+t.Error, total.pairs+t.pairs
			if progress != nil {
				progress(1 - (1+(1-float64(i+1)/float64(len(parts))))*math.Pow(0.5, pass))
			}
		})
		// The bound falls about as the threshold to the power 2/3, and the work grows about as its root.
		cut := min(max(math.Pow(total.Bound()/(0.8*tolerance), 1.5), 2), 1000)
		if total.Q = max(total.Q, 0); err != nil || total.Bound() <= tolerance || float64(total.pairs)*math.Sqrt(cut) > mostPairs || pass == 20 {
			return total.Sum, err
		}
		threshold /= cut
	}
}

type tally struct {
	Sum
	pairs int
}

// walk descends two trees, or one against itself, from a pair of spans.
type walk struct {
	a, b      *tree
	from      [2]span
	ladder    *ladder
	factor    float64
	threshold float64
	tally
	spare [2]cluster // for single leaves
	// While the work is being divided, pairs of spans up to this size are handed over unsummed.
	small    int
	handOver func(a, b span)
}

// walks gives one for each pair of classes.
func (f Field) walks(trees []*tree) (walks []walk) {
	ladders := map[[2]Curve]*ladder{}
	for i, a := range trees {
		for _, b := range trees[i:] {
			curves := [2]Curve{f.Curves[a.class], f.Curves[b.class]}
			if ladders[curves] == nil {
				ladders[curves] = newLadder(curves[0], curves[1], f.Radius)
			}
			walks = append(walks, walk{a: a, b: b, from: [2]span{a.root(), b.root()}, ladder: ladders[curves], factor: f.factor(a.class, b.class)})
		}
	}
	return walks
}

// divide cuts the walks into parts that can run side by side, and that do not depend on the number of cores.
func divide(walks []walk, threshold float64, small int) (parts []walk) {
	for _, w := range walks {
		w.threshold = threshold
		top := w
		top.small, top.handOver = small, func(a, b span) {
			w.from = [2]span{a, b}
			parts = append(parts, w)
		}
		parts = append(parts, walk{tally: top.finish()})
	}
	return parts
}

func (w walk) finish() tally {
	if w.a != nil {
		w.visit(w.from[0], w.from[1])
	}
	return w.tally
}

// visit adds the pairs of sites between two spans, in both orders, or within one.
func (w *walk) visit(sa, sb span) {
	if sa.len() <= w.small && sb.len() <= w.small {
		w.handOver(sa, sb)
		return
	}
	a, b := w.a.cluster(sa, &w.spare[0]), w.b.cluster(sb, &w.spare[1])
	itself, weight := w.a == w.b && sa == sb, a.weight*b.weight*w.factor
	if !itself {
		weight *= 2
	}
	w.pairs++
	switch {
	case w.accept(a, b, weight):
	case itself:
		left, right := sa.halves()
		w.visit(left, left)
		w.visit(left, right)
		w.visit(right, right)
	case a.radius >= b.radius:
		left, right := sa.halves()
		w.visit(left, sb)
		w.visit(right, sb)
	default:
		left, right := sb.halves()
		w.visit(sa, left)
		w.visit(sa, right)
	}
}

// accept adds the mean correlation of two clusters, if an estimate of it is close enough. One estimate
// is midway between the correlations at their nearest and farthest. The others expand the correlation
// about their centers, where the linear term vanishes: with the quadratic term, or without it.
func (w *walk) accept(a, b *cluster, weight float64) bool {
	chord, reach := math.Sqrt(a.center.squaredChord(&b.center)), a.radius+b.radius
	rungs, spread, size := w.ladder.rungs, a.spread+b.spread, math.Abs(weight)
	near, far := &rungs[below(chord-reach)], &rungs[below(chord+reach)+1]
	byRange := (near.correlation - far.correlation) / 2
	if chord+reach <= shortChord && near.twist < math.MaxFloat64 {
		// The remainder is within twist·E|δ|³/6, and E|δ|³ ≤ √(E|δ|²·E|δ|⁴). Stepping up from the rung adds the rest.
		r := &rungs[below(chord)]
		step := chord - r.chord
		e := near.twist * ((math.Sqrt(spread*(a.fourth+b.fourth+6*a.spread*b.spread))+step*step*step)/6 + 0.51*spread*step)
		if e < byRange && size*e <= w.threshold {
			along, slope := spreadAlong(a, b)/(chord*chord), r.slope+step*r.curvature
			mean := r.correlation + step*(r.slope+slope)/2 + (r.curvature*along+slope/chord*(spread-along))/2
			w.Q, w.Error = w.Q+weight*mean, w.Error+size*e
			return true
		}
	}
	switch byCenters := spread / 2 * near.bend * far.stretch; {
	case reach == 0:
		w.Q += weight * w.ladder.at(chord)
	case byCenters < byRange && size*byCenters <= w.threshold:
		w.Q, w.Error = w.Q+weight*w.ladder.at(chord), w.Error+size*byCenters
	case size*byRange <= w.threshold:
		w.Q, w.Error = w.Q+weight*(near.correlation-byRange), w.Error+size*byRange
	default:
		return false
	}
	return true
}

// spreadAlong returns the two clusters' spread along the line between their centers, times its length squared.
func spreadAlong(a, b *cluster) float64 {
	x, y, z := a.center[0]-b.center[0], a.center[1]-b.center[1], a.center[2]-b.center[2]
	p, q := &a.products, &b.products
	return x*x*(p[0]+q[0]) + y*y*(p[1]+q[1]) + z*z*(p[2]+q[2]) + 2*(x*y*(p[3]+q[3])+x*z*(p[4]+q[4])+y*z*(p[5]+q[5]))
}
