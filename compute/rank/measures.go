package rank

import (
	"context"
	"math"

	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// Measures are the correlations of two variables, over the rows that have both.
// With under three such rows, or a constant variable, all are NaN.
type Measures struct {
	Observations int
	Pearson      float64
	// PearsonMin and PearsonMax bound Pearson for any pairing of these values.
	PearsonMin, PearsonMax float64
	// CovarianceCoefficient is the covariance over the product of the means.
	CovarianceCoefficient float64
	// Spearman is the Pearson correlation of the ranks.
	Spearman float64
	// Kendall is concordant less discordant pairs, over all pairs. KendallB
	// divides by the geometric mean of the pairs untied in each variable.
	Kendall, KendallB float64
}

// Measured reports whether the pair has correlations.
func (m Measures) Measured() bool { return !math.IsNaN(m.Kendall) }

// Measure returns the correlations of x and y, in n·log n time.
func Measure(x, y []float64) Measures { return measure(newVariable(x), newVariable(y)) }

// Pair is the measures of two columns, numbered First and Second.
type Pair struct {
	First, Second int
	Measures
}

// Pairs measures each pair of columns once, in the order (0, 1), (0, 2), …, (1, 2), ….
func Pairs(ctx context.Context, columns [][]float64) ([]Pair, error) {
	variables := make([]variable, len(columns))
	err := parallel.For(ctx, len(columns), func(i int) error {
		variables[i] = newVariable(columns[i])
		return nil
	})
	if err != nil {
		return nil, err
	}
	var pairs []Pair
	for i := range columns {
		for j := i + 1; j < len(columns); j++ {
			pairs = append(pairs, Pair{First: i, Second: j})
		}
	}
	err = parallel.For(ctx, len(pairs), func(i int) error {
		pairs[i].Measures = measure(variables[pairs[i].First], variables[pairs[i].Second])
		return nil
	})
	return pairs, err
}

func measure(x, y variable) Measures {
	x, y = x.sharedWith(y), y.sharedWith(x)
	n, nan := len(x.sorted), math.NaN()
	if n < 3 || x.constant() || y.constant() {
		return Measures{n, nan, nan, nan, nan, nan, nan, nan}
	}
	meanX, normX := x.spread()
	meanY, normY := y.spread()
	ranksY, middle := y.ranks(), float64(n+1)/2
	var actual, least, most, ranked, squaresX, squaresY float64
	for from, to := range x.ties {
		rankX := float64(from+to+1)/2 - middle
		for i := from; i < to; i++ {
			e := x.sorted[i]
			dx, rankY := e.value-meanX, ranksY[e.row]-middle
			actual += dx * (y.values[e.row] - meanY)
			most += dx * (y.sorted[i].value - meanY)
			least += dx * (y.sorted[n-1-i].value - meanY)
			ranked += rankX * rankY
			squaresX += rankX * rankX
			squaresY += rankY * rankY
		}
	}
	pairs, score := float64(n)*float64(n-1)/2, concordance(x, ranksY)
	m := Measures{
		Observations:          n,
		Pearson:               correlation(actual, normX*normY),
		PearsonMin:            correlation(least, normX*normY),
		PearsonMax:            correlation(most, normX*normY),
		CovarianceCoefficient: actual / float64(n) / meanX / meanY,
		Spearman:              correlation(ranked, math.Sqrt(squaresX*squaresY)),
		Kendall:               score / pairs,
		KendallB:              correlation(score, math.Sqrt((pairs-x.tiedPairs())*(pairs-y.tiedPairs()))),
	}
	// A mean that is only rounding error is 0.
	if math.Abs(meanX) < 1e-15*normX || math.Abs(meanY) < 1e-15*normY {
		m.CovarianceCoefficient = nan
	}
	return m
}

// correlation divides, and keeps rounding from carrying the ratio past ±1.
func correlation(product, scale float64) float64 { return min(max(product/scale, -1), 1) }

// concordance returns concordant less discordant pairs. It takes the rows in
// order of x, and counts the earlier ranks of y in a Fenwick tree.
func concordance(x variable, ranksY []float64) float64 {
	// Distinct average ranks are at least 1 apart, so their floors differ.
	tree, equal := make([]int32, len(x.sorted)+1), make([]int32, len(x.sorted)+1)
	var score int64
	for from, to := range x.ties {
		for _, e := range x.sorted[from:to] {
			r, below := int(ranksY[e.row]), int64(0)
			for i := r - 1; i > 0; i &= i - 1 {
				below += int64(tree[i])
			}
			score += 2*below + int64(equal[r]) - int64(from)
		}
		for _, e := range x.sorted[from:to] {
			r := int(ranksY[e.row])
			equal[r]++
			for i := r; i < len(tree); i += i & -i {
				tree[i]++
			}
		}
	}
	return float64(score)
}
