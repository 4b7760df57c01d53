// Package aggregateloss gives the distribution of a year's total loss from claim counts and sizes,
// for one line or many whose counts may move together, after Wang (1998).
//
// Each line's claim size is put on a grid, and transformed to t. With P the joint probability
// generating function of the counts, the total's Fourier transform is
//
//	P(t₁, …, tₖ)
//
// which is inverted to give its probabilities. Each [Model] is a choice of P. The moments are exact,
// and the grid is checked against them. Nothing is simulated.
package aggregateloss

import (
	"context"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
)

// Options steer [Book.Distribute]. Only Level is required.
type Options struct {
	// Models are computed in this order, with Independent last if it is not among them.
	Models []Model
	// Level is the probability for the lines' own value at risk.
	Level float64
	// HighestLevel and HighestAmount are the most that will be read from the
	// result. The grid is made to reach them.
	HighestLevel, HighestAmount float64
	// Grid fixes the span, the points or both. A 0 leaves that to the program.
	Grid lattice.Grid
	// Rounding moves a claim to the nearest point, rather than keeping its mean.
	Rounding bool
	// Panjer asks for the recursion, where it applies, in place of the transform.
	Panjer bool
	// Progress, if set, is told how many lines are done.
	Progress func(done, total int)
}

// Losses is the distribution of a book's total under each model.
type Losses struct {
	Grid   lattice.Grid
	Models []ModelLoss
	// Lines are the lines each alone, in the book's order.
	Lines []LineLoss
	// AddedVariance is what putting the claims on the grid adds to the total's variance.
	AddedVariance float64
	// WhyNotPanjer says why the transform was used although Panjer was asked for.
	WhyNotPanjer string
}

// ModelLoss is the total under one model.
type ModelLoss struct {
	Model   Model
	Moments Moments
	Total   *lattice.Total
	// ThirdMoment is central, and NaN if the grid does not hold enough of the tail.
	ThirdMoment float64
}

// LineLoss is one line's own tail, at the level of the options.
type LineLoss struct{ VaR, TVaR float64 }

// Model returns the result of a model that was computed.
func (l *Losses) Model(model Model) ModelLoss {
	return l.Models[slices.IndexFunc(l.Models, func(m ModelLoss) bool { return m.Model == model })]
}

// Distribute computes the distribution of the book's total, after Wang (1998).
func (b Book) Distribute(ctx context.Context, opt Options) (*Losses, error) {
	c, err := b.newCompounding(opt)
	if err != nil {
		return nil, err
	}
	for g := c.rule.First(b.largeClaims); ; {
		losses, err := c.on(ctx, g)
		if err != nil {
			return nil, err
		}
		short, off := c.shortOf(losses), losses.OffGrid()
		next, ok := c.rule.Longer(g)
		switch {
		case ok && (short != nil || off > grid.Tolerance && opt.Grid.Span == 0):
			g = next
		case short != nil:
			return nil, short
		default:
			return losses, nil
		}
	}
}

// OffGrid returns the most probability that any model leaves past the grid.
func (l *Losses) OffGrid() (most float64) {
	for _, m := range l.Models {
		most = max(most, m.Total.OffGrid())
	}
	return most
}

// largeClaims returns the expected number of claims that alone exceed the amount.
func (b Book) largeClaims(amount float64) (sum float64) {
	for i, l := range b.Lines {
		sum += b.claims(i) * l.Claim.Survival(amount)
	}
	return sum
}

// shortOf returns an error if the grid ends before something that will be read from it.
func (c *compounding) shortOf(l *Losses) error {
	level, g := max(c.Level, c.HighestLevel), l.Grid
	beyondAmount := g.Index(c.HighestAmount) >= g.Points &&
		(l.OffGrid() > grid.Noise || c.rule.Fixed.Span > 0 && c.rule.Fixed.Points > 0)
	what, needed := "", 0.0
	if beyondAmount {
		what = "the amount " + compute.Amount.Prose(c.HighestAmount)
		needed = c.HighestAmount
	}
	for _, m := range l.Models {
		if math.IsNaN(m.Total.Quantile(level)) {
			what = "the " + words.Level(level) + " level"
			needed = max(needed, grid.LevelBound(m.Moments.Mean, m.Moments.Variance, level))
		}
	}
	if what == "" {
		return nil
	}
	return c.rule.TooShort(g, what, needed)
}

// thirdMoment sums the third central moment up to the first point that leaves
// under 1e-9 beyond it. Further out the masses are rounding error.
func (b Book) thirdMoment(t *lattice.Total) float64 {
	for i, l := range b.Lines {
		if b.claims(i) > 0 && math.IsInf(l.Claim.Max(), 1) && dist.TailIndex(l.Claim.Severity) <= 3 {
			return math.NaN()
		}
	}
	var sum, cumulative float64
	for j, mass := range t.Masses {
		gap := float64(j)*t.Span - t.Mean
		sum += mass * gap * gap * gap
		cumulative += mass
		if cumulative >= 1-1e-9 {
			return sum
		}
	}
	return math.NaN()
}
