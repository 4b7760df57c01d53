package emergence

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Penalty is a score that charges a model's sum of squares for its p parameters, on n cells.
type Penalty uint8

// The penalties.
const (
	AdjustedSSE Penalty = iota // SSE / (n - p)²
	AIC                        // SSE·e^(2p/n)
	BIC                        // SSE·n^(p/n)
)

// Options steer [ExamineEmergence]. A zero takes the usual value.
type Options struct {
	SignificanceRatio float64 // standard errors from 0 at which an estimate counts; usually 2
	Level             float64 // of the tests; usually 10%
	VariancePower     float64 // the regressions by age weight by the previous cumulative to minus this power
	Penalty           Penalty
	RecentDiagonals   int     // usually 5
	FutureInflation   float64 // per diagonal, for the separation model
	// Volumes, if set, has a positive premium or exposure for each origin. Each
	// row is divided by its own over their mean, and the reserves multiplied back.
	Volumes []float64
	Models  []ReducedModel
}

// Cell is an increment with the cumulative amount before it. Origins,
// ages and diagonals are numbered from 0.
type Cell struct {
	Origin, Age, Diagonal int
	Previous, Increment   float64
}

// Factor is the increment over the previous cumulative, which exists only if that is above 0.
func (c Cell) Factor() float64 {
	if c.Previous > 0 {
		return c.Increment / c.Previous
	}
	return math.NaN()
}

// Tests are Venter's (1998) tests of what the chain ladder implies.
type Tests struct {
	// Cells are the scored ones: every known increment after the first age, by origin and then age.
	Cells []Cell
	// Latest is each origin's latest amount, as the triangle has it.
	Latest []float64
	// Ages has the tests at each age after the first.
	Ages []AgeTest
	// CDF and Shares are the pattern of the least-squares factors, by age.
	CDF, Shares []float64
	// Fits are the built-in models that could be fitted, and then the user's.
	Fits         []Fit
	Unfitted     []UnfittedModel
	Correlations []FactorCorrelation
	Diagonals    []DiagonalTest
	// Verdicts are on significance, alternatives, linearity, stability, correlation and diagonals.
	Verdicts [6]Verdict
}

// UnfittedModel is a model that was left out.
type UnfittedModel struct {
	Name    string
	Reduced bool // one of the options' Models
	Err     error
}

// Best gives the first model of rank 1, or nil if none is ranked.
func (e *Tests) Best() *Fit {
	if i := slices.IndexFunc(e.Fits, func(f Fit) bool { return f.Rank == 1 }); i >= 0 {
		return &e.Fits[i]
	}
	return nil
}

// Failed counts the implications that fail.
func (e *Tests) Failed() (n int) {
	for _, v := range e.Verdicts {
		if v.Outcome == OutcomeFail {
			n++
		}
	}
	return n
}

// Examine tests whether a triangle behaves as the chain ladder assumes,
// and fits the other models of emergence. Off-cycle cells are left out.
func Examine(t *triangle.Triangle, opt Options) (*Tests, error) {
	opt.SignificanceRatio, opt.Level, opt.RecentDiagonals = cmp.Or(opt.SignificanceRatio, 2), cmp.Or(opt.Level, 0.1), cmp.Or(opt.RecentDiagonals, 5)
	if opt.Penalty > BIC || opt.RecentDiagonals < 0 {
		return nil, errors.New("the penalty is unknown, or the number of recent diagonals is negative")
	}
	in, err := newIncrements(t.FullDiagonals(), opt.Volumes)
	if err != nil {
		return nil, err
	}
	e := &Tests{Cells: in.scored}
	for w := range in.Origins {
		e.Latest = append(e.Latest, in.Latest(w).Amount)
	}
	e.CDF, e.Shares = in.pattern()
	e.Fits, e.Unfitted = in.fitAll(e.Shares, opt)
	rankFits(e.Fits, opt.Penalty)
	for d := 1; d < len(in.Ages); d++ {
		e.Ages = append(e.Ages, in.testAge(d, opt))
	}
	e.Correlations, e.Diagonals = in.correlate(), in.testDiagonals()
	e.judge(opt.Level)
	return e, nil
}

// increments is a triangle as the models see it, with each row divided by its scale.
type increments struct {
	*triangle.Triangle
	scale  []float64
	scored []Cell
	byAge  [][]Cell // the first age too
	step   int      // months between diagonals
	latest int      // the last diagonal with a known cell

	squares        float64   // of the scored increments
	means, factors []float64 // by age: the mean increment, and the least-squares factor
}

// unscoredAgeError is an age, in months, at which no increment is known.
type unscoredAgeError struct{ age int }

func (e unscoredAgeError) Error() string {
	return fmt.Sprintf("no origin is known both at %d months and at the age before", e.age)
}

func newIncrements(t *triangle.Triangle, volumes []float64) (*increments, error) {
	if len(t.Ages) < 2 || len(t.Origins) == 0 {
		return nil, errors.New("the tests need a triangle with at least two ages")
	}
	in := &increments{Triangle: t, scale: slices.Repeat([]float64{1}, len(t.Origins)), byAge: make([][]Cell, len(t.Ages)), step: t.Origins[0].Months}
	if volumes != nil {
		if len(volumes) < len(t.Origins) || !(slices.Min(volumes[:len(t.Origins)]) > 0) {
			return nil, errors.New("every origin needs a volume above 0")
		}
		mean := stat.Mean(volumes[:len(t.Origins)], nil)
		for w := range in.scale {
			in.scale[w] = volumes[w] / mean
		}
	}
	for _, age := range t.Ages[1:] { // Euclid: the step divides the origins' length and every gap between ages
		for gap := age - t.Ages[0]; gap > 0; {
			in.step, gap = gap, in.step%gap
		}
	}
	in.collect()
	for d, cells := range in.byAge {
		if d > 0 && len(cells) == 0 {
			return nil, unscoredAgeError{age: t.Ages[d]}
		}
		in.means = append(in.means, ratioOfSums(cells, func(c Cell) (float64, float64) { return c.Increment, 1 }))
		in.factors = append(in.factors, ratioOfSums(cells, func(c Cell) (float64, float64) { return c.Previous * c.Increment, terse.Square(c.Previous) }))
	}
	return in, nil
}

func (in *increments) collect() {
	for w, row := range in.Cells {
		for d := range in.Ages {
			c := Cell{Origin: w, Age: d, Diagonal: in.diagonal(w, d), Increment: in.Increment(w, d) / in.scale[w]}
			if !math.IsNaN(row[d]) {
				in.latest = max(in.latest, c.Diagonal)
			}
			if math.IsNaN(c.Increment) {
				continue
			}
			if d > 0 {
				c.Previous = row[d-1] / in.scale[w]
				in.scored, in.squares = append(in.scored, c), in.squares+terse.Square(c.Increment)
			}
			in.byAge[d] = append(in.byAge[d], c)
		}
	}
}

func (in *increments) diagonal(w, d int) int {
	return (in.Origins[w].Start - in.Origins[0].Start + in.Ages[d] - in.Ages[0]) / in.step
}

// allDiagonals counts the diagonals of the completed rectangle.
func (in *increments) allDiagonals() int { return in.diagonal(len(in.Origins)-1, len(in.Ages)-1) + 1 }

// pattern gives the factor to the last age, and each age's share, by the least-squares factors.
func (in *increments) pattern() (cdf, shares []float64) {
	n := len(in.Ages)
	cdf, shares = slices.Repeat([]float64{1}, n), make([]float64, n)
	for d := n - 2; d >= 0; d-- {
		cdf[d] = cdf[d+1] * (1 + in.factors[d+1])
	}
	before := 0.0
	for d := range n {
		developed := terse.RatioOrZero(1, cdf[d])
		shares[d], before = developed-before, developed
	}
	return cdf, shares
}

func ratioOfSums(cells []Cell, parts func(Cell) (above, below float64)) float64 {
	var above, below float64
	for _, c := range cells {
		a, b := parts(c)
		above, below = above+a, below+b
	}
	return terse.RatioOrZero(above, below)
}

// beyondRounding gives a sum of squared residuals, or 0 if it is only the rounding
// error of a fit to figures with the given sum of squares. Such noise must not rank or reject a model.
func beyondRounding(sse, squares float64) float64 { return terse.Pick(sse <= 1e-18*squares, 0, sse) }
