package aggregateloss

import (
	"context"
	"errors"
	"math"
	"math/bits"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/lattice"
)

// compounding is a book with its models, ready to be put on a grid.
type compounding struct {
	book Book
	Options
	joints  []joint
	moments []Moments
	// alone is the place of Independent among the models.
	alone int
	rule  grid.Rule
	// factors and chances are the values of the multiplier.
	factors, chances []float64
	// transforms[s] serves 2^s points.
	transforms [32]func() *lattice.Transform
}

func (b Book) newCompounding(opt Options) (*compounding, error) {
	if !(opt.Level > 0 && max(opt.Level, opt.HighestLevel) < 1) || !grid.Valid(opt.Grid) {
		return nil, errors.New("the level or the grid is out of range")
	}
	if !slices.Contains(opt.Models, Independent) {
		opt.Models = append(slices.Clone(opt.Models), Independent)
	}
	c := &compounding{
		book:    b,
		Options: opt,
		alone:   slices.Index(opt.Models, Independent),
		rule:    grid.Rule{Fixed: opt.Grid},
	}
	for _, model := range opt.Models {
		j, err := b.join(model)
		if err != nil {
			return nil, err
		}
		m := b.moments(j)
		c.joints = append(c.joints, j)
		c.moments = append(c.moments, m)
		c.rule.Cover(m.Mean, m.Variance)
	}
	c.rule.Paying = b.largeClaims(0)
	if b.Multiplier != nil {
		var discrete bool
		c.factors, c.chances, discrete = dist.Atoms(b.Multiplier)
		if !discrete {
			c.factors, c.chances = mixingNodes()
			for m, z := range c.factors {
				c.factors[m] = copula.QuantileAt(b.Multiplier, z)
			}
		}
	}
	for s := range c.transforms {
		c.transforms[s] = sync.OnceValue(func() *lattice.Transform { return lattice.NewTransform(1 << s) })
	}
	return c, nil
}

func (c *compounding) transform(points int) *lattice.Transform {
	return c.transforms[bits.Len(uint(points-1))]()
}

// gridded is a line on a grid.
type gridded struct {
	claim lattice.Survivals
	// mean is the line's, as the stop loss needs it: rounding moves it.
	mean          float64
	addedVariance float64
	u             []complex128
	alone         LineLoss
}

func (c *compounding) discretize(i int, g lattice.Grid) gridded {
	payment, claims := c.book.Lines[i].Claim, c.book.claims(i)
	line := gridded{mean: c.moments[c.alone].Means[i]}
	if c.Rounding {
		factor, _ := c.book.multiplierMoments()
		line.claim = payment.Round(g)
		line.mean = factor * claims * (g.Span*floats.Sum(line.claim) + payment.LayerMean(g.End(), math.Inf(1)))
	} else {
		line.claim = payment.MatchMean(g)
	}
	_, exact := payment.Capped(g.End()).Moments()
	second := 0.0
	for j, s := range line.claim {
		second += float64(2*j+1) * s
	}
	line.addedVariance = claims * (second*g.Span*g.Span - exact)
	return line
}

// on computes every model on the grid, in one pass over the lines.
func (c *compounding) on(ctx context.Context, g lattice.Grid) (*Losses, error) {
	transform, order := c.transform(g.Points), c.book.order()
	losses := &Losses{Grid: g, Lines: make([]LineLoss, len(order)), Models: make([]ModelLoss, len(c.joints))}
	spectra := make([][]complex128, len(c.joints))
	accumulators := make([]accumulator, len(c.joints))
	for m, j := range c.joints {
		spectra[m] = make([]complex128, transform.Len())
		accumulators[m] = j.begin(spectra[m])
	}
	var mean float64
	var last gridded
	err := parallel.Fold(ctx, len(order), func(n int) (gridded, error) {
		line := c.discretize(order[n], g)
		line.u = transform.Claim(nil, line.claim)
		if len(order) > 1 {
			line.alone = c.lineAlone(order[n], g, line)
		}
		return line, nil
	}, func(n int, line gridded) {
		for _, a := range accumulators {
			a.add(order[n], line.u)
		}
		losses.Lines[order[n]], last = line.alone, line
		mean += line.mean
		losses.AddedVariance += line.addedVariance
		if c.Progress != nil {
			c.Progress(n+1, len(order)+1)
		}
	})
	if err != nil {
		return nil, err
	}
	masses, err := c.invert(ctx, g, spectra)
	if err == nil && c.Panjer {
		losses.WhyNotPanjer, err = c.recurse(ctx, last.claim, masses[c.alone])
	}
	if err != nil {
		return nil, err
	}
	err = parallel.For(ctx, len(masses), func(m int) error {
		total := lattice.NewTotal(g.Span, c.multiply(masses[m]), mean)
		losses.Models[m] = ModelLoss{
			Model:       c.Models[m],
			Moments:     c.moments[m],
			Total:       total,
			ThirdMoment: c.book.thirdMoment(total),
		}
		return nil
	})
	if err == nil && len(order) == 1 {
		losses.Lines[0] = c.tail(losses.Models[c.alone].Total)
	}
	return losses, err
}

// invert turns the logarithms of the models' transforms into probabilities.
func (c *compounding) invert(ctx context.Context, g lattice.Grid, spectra [][]complex128) ([][]float64, error) {
	masses := make([][]float64, len(spectra))
	err := parallel.For(ctx, len(spectra), func(m int) error {
		for k, l := range spectra[m] {
			spectra[m][k] = lattice.Exp(l)
		}
		masses[m] = c.transform(g.Points).Invert(spectra[m], g.Points)
		return nil
	})
	if err != nil {
		return nil, err
	}
	for m, own := range masses {
		if w := c.book.IndependentWeight; w > 0 && m != c.alone {
			floats.Scale(1-w, own)
			floats.AddScaled(own, w, masses[c.alone])
		}
		// Half of what the sizes have over the sum is the negative probability.
		if negative := (floats.Norm(own, 1) - floats.Sum(own)) / 2; !(negative <= 1e-6) {
			return nil, blame.Errorf(bookCoefficient, 0,
				"%s gives negative probabilities here, so it is no distribution; bring the Covariance coefficient "+
					"nearer 0, or choose another model", modelName(c.Models[m]))
		}
	}
	return masses, nil
}

// recurse replaces the transform's masses with Panjer's, or says why it cannot.
func (c *compounding) recurse(
	ctx context.Context,
	claim lattice.Survivals,
	masses []float64,
) (whyNot string, err error) {
	switch {
	case len(c.book.Lines) > 1:
		return "the recursion is for one line", nil
	case float64(len(claim))*float64(len(masses)) > 2e10:
		return "the recursion would take too long on this many points", nil
	}
	recursed, err := lattice.Panjer(ctx, c.book.Lines[0].Frequency, claim, len(masses))
	switch {
	case errors.Is(err, lattice.ErrNoRecursion) || errors.Is(err, lattice.ErrUnderflow):
		return err.Error(), nil
	case err != nil:
		return "", err
	case !(floats.Distance(recursed, masses, 1) < 1e-7):
		return "the recursion is unstable for this count", nil
	}
	copy(masses, recursed)
	return "", nil
}

// multiply moves the probability at each point to each multiple of it.
func (c *compounding) multiply(masses []float64) []float64 {
	if c.factors == nil {
		return masses
	}
	moved := make([]float64, len(masses))
	unit := lattice.Grid{Span: 1, Points: len(masses)}
	for m, factor := range c.factors {
		for j, mass := range masses {
			unit.Split(moved, factor*float64(j), c.chances[m]*mass)
		}
	}
	return moved
}

func (c *compounding) tail(t *lattice.Total) LineLoss {
	return LineLoss{VaR: t.Quantile(c.Level), TVaR: t.TVaR(c.Level)}
}

// lineAlone finds one line's own tail. A line needs only the start of the
// book's grid, which gives the same figures as the whole of it. If the program
// chose the span and it is too coarse for this line, the line gets a finer one.
func (c *compounding) lineAlone(i int, g lattice.Grid, line gridded) LineLoss {
	m := c.moments[c.alone]
	own := grid.Rule{Paying: c.book.claims(i) * c.book.Lines[i].Claim.Survival(0)}
	own.Cover(m.Means[i], m.Losses.At(i, i))
	if c.Grid.Span == 0 && own.Reach > 0 && (own.Blur(g.Span) > 0.01 || g.Span > own.Reach/2000) {
		finer := own.Grid(max(2*grid.LevelBound(m.Means[i], own.Variance, c.Level), c.clearOfMultiplier(own)))
		if finer.Span < g.Span {
			g = finer
			line = c.discretize(i, finer)
		}
	}
	end := max(own.Reach, c.clearOfMultiplier(own))
	for points := lattice.PowerOfTwo(max(g.Index(2*end), 1024)); ; points *= 4 {
		points = min(points, g.Points)
		masses := c.transform(points).Compound(c.book.Lines[i].Frequency, line.claim, points)
		// A multiplier below 1 would bring back what the short grid left off.
		complete := c.factors == nil || floats.Sum(masses) > 1-1e-8
		tail := c.tail(lattice.NewTotal(g.Span, c.multiply(masses), line.mean))
		if points == g.Points || complete && !math.IsNaN(tail.VaR) {
			return tail
		}
	}
}

// clearOfMultiplier returns how far a line's grid must reach before the multiplier is applied.
func (c *compounding) clearOfMultiplier(own grid.Rule) float64 {
	if mean, _ := c.book.multiplierMoments(); c.factors != nil && mean > 0 {
		return 2 * own.Reach / min(mean, 1)
	}
	return 0
}
