package reinsurercapital

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/lattice"
)

// Options steer [Reinsurer.Capital]. Only Level is required.
type Options struct {
	// Level sets the capital: the TVaR there, less the mean.
	Level float64
	// HighestLevel is the most that will be asked of [Capital.Tail].
	HighestLevel float64
	// Grid fixes the span, the points or both. A 0 leaves that to the program.
	Grid lattice.Grid
	// Progress, if set, is told how many marginal capitals are done. Any goroutine may call it.
	Progress func(done, total int)
}

// Capital is what a reinsurer needs, and what each contract uses of it.
type Capital struct {
	Grid lattice.Grid
	// OffGrid is the most probability that any year's book leaves past the grid.
	OffGrid float64
	// Years starts with today's book, and runs until every contract is settled.
	Years []BookCapital
	// Contracts are those to be charged: the quotes, and those of age 0 in force.
	Contracts []ContractCapital
	// LineCorrelations are of today's book. With catastrophe tables, their total is a last line.
	LineCorrelations *mat.SymDense

	today scaledTotal
}

// BookCapital is the book in one year.
type BookCapital struct {
	Mean, SD, Capital float64
	Pieces            []PieceCapital
	// Repeats says that the book is that of the year before.
	Repeats bool
}

// SumOfMarginals adds up the pieces' marginal capital.
func (b BookCapital) SumOfMarginals() (sum float64) {
	for _, p := range b.Pieces {
		sum += p.Marginal
	}
	return sum
}

// Multiplier returns the heterogeneity multiplier, capital over the sum of the
// marginal capitals, or NaN if that sum is not positive.
func (b BookCapital) Multiplier() float64 {
	if sum := b.SumOfMarginals(); sum > 0 {
		return b.Capital / sum
	}
	return math.NaN()
}

// PieceCapital is a contract at one age, within a book.
type PieceCapital struct {
	Contract string
	Age      int
	// ExpectedClaims are above the lowest attachment; NaN for a catastrophe contract.
	ExpectedLoss, ExpectedClaims, SD float64
	// Marginal is the book's capital less that of the book without the piece.
	Marginal float64
}

// ContractCapital is a contract from its inception.
type ContractCapital struct {
	Name             string
	Quote            bool
	ExpectedLoss, SD float64
	// Marginal is the extra capital that it needs in each year.
	Marginal []float64
	// Correlation is with the rest of today's book, and CatastropheCorrelation
	// with the rest of its catastrophe contracts.
	Correlation, CatastropheCorrelation float64
}

// Tail returns the value at risk of today's book, and the mean beyond it.
func (c *Capital) Tail(level float64) (valueAtRisk, tail float64) { return c.today.tail(level, 1e-7) }

// Survival returns the chance that today's book loses more than x.
func (c *Capital) Survival(x float64) float64 { return 1 - c.today.cdf(x) }

// errShortGrid says that a longer grid is needed.
var errShortGrid = errors.New("the grid is too short")

// Capital computes the book's capital and each contract's marginal capital,
// after Meyers, Klinker and Lalonde (2003). Nothing is simulated.
func (r Reinsurer) Capital(ctx context.Context, opt Options) (*Capital, error) {
	opt.HighestLevel = max(opt.HighestLevel, opt.Level)
	if !(opt.Level > 0 && opt.HighestLevel < 1) || !grid.Valid(opt.Grid) {
		return nil, errors.New("the level or the grid is out of range")
	}
	l, err := r.newLedger()
	if err != nil {
		return nil, err
	}
	rule := l.gridRule(opt.Grid)
	for g := rule.First(l.largeLosses); ; {
		next, canGrow := rule.Longer(g)
		c, err := l.capitalOn(ctx, g, opt, canGrow && opt.Grid.Span == 0)
		switch {
		case !errors.Is(err, errShortGrid):
			return c, err
		case !canGrow:
			return nil, rule.TooShort(g, "the "+words.Level(opt.HighestLevel)+" level", l.levelBound(opt.HighestLevel))
		}
		g = next
	}
}

func (l *ledger) gridRule(fixed lattice.Grid) grid.Rule {
	rule := grid.Rule{Fixed: fixed}
	largest := slices.MaxFunc(l.books, func(a, b []*piece) int { return cmp.Compare(l.tally(a).mean, l.tally(b).mean) })
	t := l.tally(largest)
	rule.Cover(t.mean, l.multiplied(t.variance, t.mean, t.mean))
	for _, p := range largest {
		if !p.catastrophe() {
			rule.Paying += p.paying
		}
	}
	if narrowest := l.narrowestLayer(); !math.IsInf(narrowest, 1) {
		rule.Widest = narrowest / 5
	}
	return rule
}

// narrowestLayer returns the least that any treaty's layer pays in full.
func (r Reinsurer) narrowestLayer() float64 {
	least := math.Inf(1)
	for _, t := range r.Treaties {
		for _, layer := range t.Layers {
			least = min(least, layer.Share*layer.Limit)
		}
	}
	return least
}

// largeLosses returns the expected number of today's claims and catastrophes that alone exceed the amount.
func (l *ledger) largeLosses(amount float64) (sum float64) {
	for _, p := range l.books[0] {
		if !p.catastrophe() {
			sum += p.claims * l.shapes[p.shape].Survival(amount)
		}
	}
	for n, totals := range l.tableTotals {
		for r, loss := range totals {
			if loss > amount {
				sum += l.Catastrophes[n].Weights[r]
			}
		}
	}
	return sum
}

// levelBound returns an amount above the quantile of any year's book with any one quote.
func (l *ledger) levelBound(p float64) float64 {
	var mean, sd, quoteMean, quoteSD float64
	for _, book := range l.books {
		t := l.tally(book)
		mean, sd = max(mean, t.mean), max(sd, l.sd(t.mean, t.variance))
	}
	for _, p := range slices.Concat(l.contracts...) {
		if p != nil && p.quote {
			quoteMean = max(quoteMean, p.mean)
			quoteSD = max(quoteSD, l.sd(p.mean, p.variance()))
		}
	}
	return grid.LevelBound(mean+quoteMean, (sd+quoteSD)*(sd+quoteSD), p)
}

// capitalRun is one attempt, on one grid.
type capitalRun struct {
	*transforms
	Options
	// strict asks for errShortGrid where more than the tolerance is off the grid.
	strict bool
	result *Capital
	// marginals[n] holds the marginal capital of year n's pieces and quotes.
	marginals []map[*piece]float64
	done      atomic.Int64
	total     int
}

func (l *ledger) capitalOn(ctx context.Context, g lattice.Grid, opt Options, strict bool) (*Capital, error) {
	t, err := l.transformOn(ctx, g)
	if err != nil {
		return nil, err
	}
	r := &capitalRun{
		transforms: t,
		Options:    opt,
		strict:     strict,
		result:     &Capital{Grid: g, LineCorrelations: l.lineCorrelations()},
	}
	changes := make([][]*piece, len(l.books))
	for n := range l.books {
		changes[n] = l.changes(n)
		r.total += len(changes[n])
	}
	var s *spectrum
	for n := range l.books {
		if !l.repeats(n) {
			s, err = t.spectrum(ctx, n)
			if err != nil {
				return nil, err
			}
		}
		if err := r.year(ctx, n, s, changes[n]); err != nil {
			return nil, err
		}
	}
	r.contractCapitals()
	return r.result, nil
}

// changes lists the pieces whose marginal capital in year n is still to be found.
// The quotes come first, since they are what may need a longer grid.
func (l *ledger) changes(n int) (pieces []*piece) {
	for _, contract := range l.contracts {
		if n < len(contract) && contract[n] != nil && contract[n].quote {
			pieces = append(pieces, contract[n])
		}
	}
	if l.repeats(n) {
		return pieces
	}
	return append(pieces, l.books[n]...)
}

func (r *capitalRun) capital(curve lattice.Curve, mean float64) (float64, error) {
	total := r.multiply(curve)
	v, tail := total.tail(r.Level, 1e-3)
	// The lowest multiplier reads the curve furthest out.
	overrun := r.strict && v > r.grid.End()*floats.Min(total.factors) && 1-curve.CDF(r.grid.End()) > grid.Tolerance
	if math.IsNaN(tail) || overrun {
		return 0, errShortGrid
	}
	return tail - mean, nil
}

func (r *capitalRun) year(ctx context.Context, n int, s *spectrum, changes []*piece) error {
	curve, t := s.total(), r.tally(r.books[n])
	r.result.OffGrid = max(r.result.OffGrid, 1-curve.CDF(r.grid.End()))
	if n == 0 {
		r.result.today = r.multiply(curve)
	}
	if v, _ := r.result.Tail(r.HighestLevel); math.IsNaN(v) || r.strict && r.result.OffGrid > grid.Tolerance {
		return errShortGrid
	}
	_, tail := r.multiply(curve).tail(r.Level, 1e-7)
	if math.IsNaN(tail) {
		return errShortGrid
	}
	book := BookCapital{Mean: t.mean, SD: r.sd(t.mean, t.variance), Capital: tail - t.mean, Repeats: r.repeats(n)}
	marginals := map[*piece]float64{}
	err := parallel.Fold(ctx, len(changes), func(i int) (float64, error) {
		if r.Progress != nil {
			r.Progress(int(r.done.Add(1)), r.total)
		}
		return r.capital(s.changed(changes[i]))
	}, func(i int, capital float64) {
		// A piece that never costs anything changes the capital by rounding alone.
		if p := changes[i]; p.mean > 0 {
			marginals[p] = direction(p.quote) * (capital - book.Capital)
		}
	})
	if err != nil {
		return err
	}
	for _, p := range r.books[n] {
		if book.Repeats {
			marginals[p] = r.marginals[n-1][p]
		}
		book.Pieces = append(book.Pieces, PieceCapital{
			Contract:       p.name,
			Age:            p.age,
			ExpectedLoss:   p.mean,
			ExpectedClaims: p.paying,
			SD:             r.sd(p.mean, p.variance()),
			Marginal:       marginals[p],
		})
	}
	if len(book.Pieces) == 0 {
		book.Capital = 0
	}
	r.marginals = append(r.marginals, marginals)
	r.result.Years = append(r.result.Years, book)
	return nil
}

func (r *capitalRun) contractCapitals() {
	correlations := r.correlations()
	for _, pieces := range r.contracts {
		first := pieces[0]
		if first == nil {
			continue
		}
		c := ContractCapital{
			Name:         first.name,
			Quote:        first.quote,
			ExpectedLoss: first.mean,
			SD:           r.sd(first.mean, first.variance()),
		}
		c.Correlation, c.CatastropheCorrelation = correlations(first)
		for n, p := range pieces {
			c.Marginal = append(c.Marginal, r.marginals[n][p])
		}
		r.result.Contracts = append(r.result.Contracts, c)
	}
}
