package correlation

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
)

// CopulaDistance is how far a copula lies from the empirical one.
type CopulaDistance struct {
	Name string
	// Distance is the root sum of squares over every pair's lattice, and RMS the root of their mean.
	Distance, RMS float64
	// Joint is the root sum of squares over the observations, in all classes at once.
	Joint float64
}

// CopulaOptions steer [CompareCopulas].
type CopulaOptions struct {
	Correlations     mat.Symmetric // linear and positive semi-definite
	DegreesOfFreedom []float64     // of the t copulas
	Simulations      int
	Seed             int64
}

// latticeSide is the most points along one side of a pair's lattice.
const latticeSide = 200

// graded is observations as counts out of n, on which copulas are compared.
type graded struct {
	n       int
	grades  [][]int32 // by class: the observations at or below each
	points  []int     // the lattice, as counts
	cellOf  []uint8   // by count: the first lattice point at or above it
	lattice [][]uint8 // by class: each observation's first lattice point, ties taking the lowest
}

func newGraded(columns [][]float64) *graded {
	n := len(columns[0])
	g, side := &graded{n: n, cellOf: make([]uint8, n+1)}, min(n, latticeSide)
	for i := 1; i <= side; i++ {
		g.points = append(g.points, (i*n+side-1)/side)
	}
	for count := range g.cellOf {
		g.cellOf[count] = uint8(sort.SearchInts(g.points, count)) //nolint:gosec // under latticeSide
	}
	for _, values := range columns {
		sorted := slices.Sorted(slices.Values(values))
		grades := make([]int32, n)
		cells := make([]uint8, n)
		for t, x := range values {
			grades[t] = int32(sort.Search(n, func(i int) bool { return sorted[i] > x })) //nolint:gosec // at most n
			cells[t] = g.cellOf[sort.SearchFloat64s(sorted, x)+1]
		}
		g.grades = append(g.grades, grades)
		g.lattice = append(g.lattice, cells)
	}
	return g
}

// candidate is a copula as a formula in the grades, or else as simulated lattice cells.
type candidate struct {
	name    string
	formula func(u, v float64) float64
	lattice [][]uint8
	joint   []float64 // its value at each observation's grades
}

// CompareCopulas gives the empirical copula at each observation of complete
// columns, and its distance from the independent, normal, t and comonotonic copulas.
func CompareCopulas(
	ctx context.Context,
	columns [][]float64,
	opt CopulaOptions,
) (empirical []float64, distances []CopulaDistance, err error) {
	k := len(columns)
	if k < 2 || len(columns[0]) == 0 || opt.Correlations == nil || opt.Correlations.SymmetricDim() != k ||
		opt.Simulations < 100 {
		return nil, nil, errors.New(
			"there must be observations of two or more classes, their correlations, and at least 100 simulations")
	}
	g := newGraded(columns)
	empirical, err = g.shareBelow(ctx, g.grades)
	if err != nil {
		return nil, nil, err
	}
	candidates := []candidate{g.exact("independent", func(u, v float64) float64 { return u * v })}
	for _, degrees := range append([]float64{0}, opt.DegreesOfFreedom...) {
		c, err := g.simulate(ctx, degrees, opt)
		if err != nil {
			return nil, nil, err
		}
		candidates = append(candidates, c)
	}
	candidates = append(candidates, g.exact("comonotonic", math.Min))
	squares := make([]float64, len(candidates))
	ofClass := func(i int) ([]float64, error) { return g.latticeSquares(i, candidates), nil }
	err = parallel.Fold(ctx, k, ofClass, func(_ int, part []float64) { floats.Add(squares, part) })
	points := k * (k - 1) / 2 * len(g.points) * len(g.points)
	for i, c := range candidates {
		joint := 0.0
		for t, share := range c.joint {
			joint += numeric.Square(share - empirical[t])
		}
		distances = append(distances, CopulaDistance{
			Name:     c.name,
			Distance: math.Sqrt(squares[i]),
			RMS:      math.Sqrt(squares[i] / float64(points)),
			Joint:    math.Sqrt(joint),
		})
	}
	return empirical, distances, err
}

func (g *graded) exact(name string, formula func(u, v float64) float64) candidate {
	joint := slices.Repeat([]float64{1}, g.n)
	for _, grades := range g.grades {
		for t, grade := range grades {
			joint[t] = formula(joint[t], float64(grade)/float64(g.n))
		}
	}
	return candidate{name: name, formula: formula, joint: joint}
}

// simulate draws a t copula, or with 0 degrees a normal one, and bins each draw once.
// Every copula has the same normal scores.
func (g *graded) simulate(ctx context.Context, degrees float64, opt CopulaOptions) (candidate, error) {
	k := len(g.grades)
	c := candidate{name: "normal", lattice: make([][]uint8, k)}
	if degrees > 0 {
		c.name = copulas.TName(degrees)
	}
	counts := make([][]int32, k)
	for j := range k {
		c.lattice[j] = make([]uint8, opt.Simulations)
		counts[j] = make([]int32, opt.Simulations)
	}
	sim := random.Simulation{Streams: random.New(opt.Seed, "empirical-correlation"), Draws: opt.Simulations}
	err := copulas.Draw(ctx, sim, opt.Correlations, degrees, func(trial int, scores []float64) {
		for j, z := range scores {
			count := int32(math.Ceil(dist.NormalCDF(z) * float64(g.n)))
			counts[j][trial] = count
			c.lattice[j][trial] = g.cellOf[count]
		}
	})
	if err == nil {
		c.joint, err = g.shareBelow(ctx, counts)
	}
	return c, err
}

// shareBelow gives, for each observation, the share of the points at or below its
// grades in every class at once. Points are bits, so 64 are compared in one step.
func (g *graded) shareBelow(ctx context.Context, points [][]int32) ([]float64, error) {
	const words = 16
	total, shares := len(points[0]), make([]float64, g.n)
	err := parallel.Fold(ctx, (total+64*words-1)/(64*words), func(block int) ([][words]uint64, error) {
		inside, upTo := make([][words]uint64, g.n), make([][words]uint64, g.n+1)
		for j, class := range points {
			clear(upTo)
			for i, count := range class[block*64*words : min(total, (block+1)*64*words)] {
				upTo[count][i/64] |= 1 << (i % 64)
			}
			for count := 1; count <= g.n; count++ {
				for w := range words {
					upTo[count][w] |= upTo[count-1][w]
				}
			}
			for t, grade := range g.grades[j] {
				if j == 0 {
					inside[t] = upTo[grade]
				}
				for w := range words {
					inside[t][w] &= upTo[grade][w]
				}
			}
		}
		return inside, nil
	}, func(_ int, inside [][words]uint64) {
		for t := range inside {
			for _, word := range inside[t] {
				shares[t] += float64(bits.OnesCount64(word))
			}
		}
	})
	for t := range shares {
		shares[t] /= float64(total)
	}
	return shares, err
}

// latticeSquares sums each candidate's squared differences over the pairs of class i with those before it.
func (g *graded) latticeSquares(i int, candidates []candidate) []float64 {
	side := len(g.points)
	squares := make([]float64, len(candidates))
	observed := make([]float64, side*side)
	model := make([]float64, side*side)
	for j := range i {
		cumulate(observed, side, g.lattice[i], g.lattice[j])
		for n, c := range candidates {
			if c.formula == nil {
				cumulate(model, side, c.lattice[i], c.lattice[j])
			}
			for a, u := range g.points {
				for b, v := range g.points {
					if c.formula != nil {
						model[a*side+b] = c.formula(float64(u)/float64(g.n), float64(v)/float64(g.n))
					}
					squares[n] += numeric.Square(model[a*side+b] - observed[a*side+b])
				}
			}
		}
	}
	return squares
}

// cumulate fills a square table with the share of the pairs at or below each cell.
func cumulate(table []float64, side int, x, y []uint8) {
	clear(table)
	for t := range x {
		table[int(x[t])*side+int(y[t])]++
	}
	for a := range side {
		across := 0.0
		for b := range side {
			across += table[a*side+b]
			table[a*side+b] = across / float64(len(x))
			if a > 0 {
				table[a*side+b] += table[(a-1)*side+b]
			}
		}
	}
}
