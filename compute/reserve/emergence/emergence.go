// Package emergence makes Venter's tests of what the chain ladder implies: that each increment q is in proportion
// to the cumulative amount c before it,
//
//	E[q(w, d)] = f(d)·c(w, d - 1)
//
// for origin w and age d. So the factors should be significant, stable and uncorrelated, the relation linear, and no
// diagonal high or low. Nor should another model fit better, once its squared errors are penalized for its
// parameters. The other models are fitted and projected, so that the reserve at stake can be seen.
package emergence

import (
	"cmp"
	"errors"
	"math"
	"slices"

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

// Options steer [Examine]. A zero takes the usual value.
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
	opt.SignificanceRatio = cmp.Or(opt.SignificanceRatio, 2)
	opt.Level = cmp.Or(opt.Level, 0.1)
	opt.RecentDiagonals = cmp.Or(opt.RecentDiagonals, 5)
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
	e.Correlations = in.correlate()
	e.Diagonals = in.testDiagonals()
	e.judge(opt.Level)
	return e, nil
}
