package geo

import (
	"context"
	"math"

	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// cluster is some sites of one class.
type cluster struct {
	center Point // weighted
	weight float64
	radius float64 // 0 where all are at one point
	// Weighted means about the center: of the distance squared and to the fourth, and of xx, yy, zz, xy, xz and yz.
	spread, fourth float64
	products       [6]float64
}

type leaf struct {
	at     Point
	weight float64
}

// tree is a k-d tree with median splits. The leaves from one index up to another are
// split at their middle, and the cluster that they form is kept at that index.
type tree struct {
	class    int
	leaves   []leaf
	clusters []cluster
}

// span is a tree's leaves from one index up to another.
type span struct{ from, to int32 }

func (s span) middle() int32 { return (s.from + s.to) / 2 }

func (s span) halves() (span, span) { return span{s.from, s.middle()}, span{s.middle(), s.to} }

func (s span) len() int { return int(s.to - s.from) }

func (t *tree) root() span { return span{0, int32(len(t.leaves))} }

// cluster gives a span's cluster, using spare for a single leaf.
func (t *tree) cluster(s span, spare *cluster) *cluster {
	if s.len() > 1 {
		return &t.clusters[s.middle()]
	}
	spare.center, spare.weight = t.leaves[s.from].at, t.leaves[s.from].weight
	return spare
}

func newTrees(ctx context.Context, sites []Site, classes int) ([]*tree, error) {
	counts := make([]int, classes)
	for _, s := range sites {
		counts[s.Class]++
	}
	var trees []*tree
	byClass := make([]*tree, classes)
	for class, n := range counts {
		if n > 0 {
			byClass[class] = &tree{class, make([]leaf, 0, n), make([]cluster, n)}
			trees = append(trees, byClass[class])
		}
	}
	for _, s := range sites {
		byClass[s.Class].leaves = append(byClass[s.Class].leaves, leaf{s.Point, s.Weight})
	}
	return trees, parallel.For(ctx, len(trees), func(i int) error { return trees[i].build(ctx, trees[i].root()) })
}

func (t *tree) build(ctx context.Context, s span) error {
	if s.len() < 2 {
		return nil
	}
	leaves := t.leaves[s.from:s.to]
	c, widest := measure(leaves)
	if t.clusters[s.middle()] = c; c.radius == 0 {
		return nil
	}
	partition(leaves, int(s.middle()-s.from), widest)
	left, right := s.halves()
	if s.len() > 1<<15 {
		return parallel.For(ctx, 2, func(i int) error { return t.build(ctx, [2]span{left, right}[i]) })
	}
	if err := t.build(ctx, left); err != nil {
		return err
	}
	return t.build(ctx, right)
}

func measure(leaves []leaf) (c cluster, widest int) {
	origin := leaves[0].at
	var low, high, moment Point // about the origin, so that leaves at one point give exactly that point
	for i := range leaves {
		l := &leaves[i]
		c.weight += l.weight
		for axis := range origin {
			x := l.at[axis] - origin[axis]
			if moment[axis] += l.weight * x; x < low[axis] {
				low[axis] = x
			} else if x > high[axis] {
				high[axis] = x
			}
		}
	}
	for axis := range origin {
		if c.center[axis] = origin[axis] + moment[axis]/c.weight; high[axis]-low[axis] > high[widest]-low[widest] {
			widest = axis
		}
	}
	for i := range leaves {
		l := &leaves[i]
		x, y, z, share := l.at[0]-c.center[0], l.at[1]-c.center[1], l.at[2]-c.center[2], l.weight/c.weight
		for k, product := range [6]float64{x * x, y * y, z * z, x * y, x * z, y * z} {
			c.products[k] += share * product
		}
		squared := x*x + y*y + z*z
		if c.fourth += share * squared * squared; squared > c.radius {
			c.radius = squared
		}
	}
	c.radius, c.spread = math.Sqrt(c.radius), c.products[0]+c.products[1]+c.products[2]
	return c, widest
}

// partition moves the k lowest leaves along an axis to the front, by Hoare's selection.
func partition(leaves []leaf, k, axis int) {
	seed := uint64(len(leaves))
	for low, high := 0, len(leaves)-1; low < high; {
		seed = seed*6364136223846793005 + 1442695040888963407 // a scattered pivot, since lists often come sorted
		pivot, i, j := leaves[low+int(seed>>33)%(high-low+1)].at[axis], low, high
		for i <= j {
			for leaves[i].at[axis] < pivot {
				i++
			}
			for leaves[j].at[axis] > pivot {
				j--
			}
			if i <= j {
				leaves[i], leaves[j] = leaves[j], leaves[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}
