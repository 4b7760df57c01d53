package exceedance

import (
	"context"
	"math"
	"sync"

	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/lattice"
)

// The year's total is read from a ladder of grids, each 8 times as long as the one
// below, so that every figure is resolved to about 1 part in 6,000 of itself
// however far the tail reaches. The damped transform lets a grid stop short of the tail.
const (
	rungRatio  = 8
	usedShare  = 0.8 // of a grid; its far end magnifies rounding
	gridPoints = 1 << 16
	mostPoints = 1 << 20
	// A binomial event this likely is convolved in directly, since its series converges slowly.
	likely = 1.0 / 3
)

var usualTransform = sync.OnceValue(func() *lattice.Transform { return lattice.NewTransform(gridPoints) })

func rungFor(x float64) int { return int(math.Ceil(math.Log(x/usedShare) / math.Log(rungRatio))) }

// AEP is [Curve.OEP] for the year's total.
func (c *Curve) AEP(ctx context.Context, period float64) (loss, tvar float64, err error) {
	if c.total != nil {
		loss, tvar = c.total.at(period)
		return loss, tvar, nil
	}
	oep, oepTVaR := c.OEP(period)
	if oep == 0 {
		return 0, max(period*c.AAL, oepTVaR), nil
	}
	// A chance that is 1/period but for the transform's rounding counts as reaching it.
	level := 1 - (1-1e-8)/period + 1e-11 + lattice.LevelSlack
	least := max(oep, c.AAL-c.SD/math.Sqrt(period-1)) // Cantelli's inequality
	most := c.AAL + c.SD*math.Sqrt(period)
	for rung := rungFor(least); ; rung++ {
		g, err := c.grid(ctx, rung)
		if err != nil {
			return 0, 0, err
		}
		loss = g.Quantile(level)
		if loss <= usedShare*g.End() {
			beyond := period * max(g.StopLoss(loss), 0)
			if loss < oep+1.5*g.Span { // the one loss, shared between two points
				loss = oep
			}
			return loss, max(loss+beyond, oepTVaR), nil
		}
		if g.End() > 100*most {
			c.Coarse = true
			return math.NaN(), math.NaN(), nil
		}
	}
}

// AEPProbability returns the chance that the year's total is above an amount.
func (c *Curve) AEPProbability(ctx context.Context, loss float64) (float64, error) {
	oep := c.OEPProbability(loss)
	switch {
	case c.model == events.Years:
		return chanceOf(c.model, c.total.hazardAbove(loss)), nil
	case c.model == events.Exclusive || oep >= c.LossProbability*(1-1e-12) || loss < 1e-100:
		return oep, nil
	case c.isOutOfReach(loss):
		return oep, nil
	}
	g, err := c.grid(ctx, rungFor(loss))
	if err != nil {
		return 0, err
	}
	chance := 1 - g.CDF(loss) + c.singlesError(g.Grid, loss)
	if chance < 1e-10 { // rounding
		chance = 0
	}
	return min(max(chance, oep), c.LossProbability), nil
}

func (c *Curve) isOutOfReach(x float64) bool {
	return len(c.atoms) == 0 || x > 2*c.AAL+1000*(c.SD+c.atoms[0].loss)
}

// singlesError is what a grid misses of the chance that a year's only loss is above an amount.
// Without it, a loss at or next to that amount would count in part.
func (c *Curve) singlesError(g lattice.Grid, loss float64) float64 {
	if c.LossProbability > 1-1e-9 {
		return 0
	}
	point := float64(g.Index(loss))
	onGrid, exact := 0.0, 0.0
	for _, a := range c.atoms {
		odds := a.weight
		if c.model == events.Binomial {
			odds /= 1 - a.weight
		}
		onGrid += odds * min(max(a.loss/g.Span-point, 0), 1)
		if numeric.Exceeds(a.loss, loss) {
			exact += odds
		}
	}
	if c.model == events.Poisson {
		exact = c.fixed.hazardAbove(loss) + c.uncertain(loss)
	}
	return (1 - c.LossProbability) * (exact - onGrid)
}

// Capped returns the mean of the year's total, capped at an amount.
func (c *Curve) Capped(ctx context.Context, limit float64) (float64, error) {
	switch {
	case limit < 1e-100:
		return 0, nil
	case c.isOutOfReach(limit):
		return c.AAL, nil
	case c.total != nil:
		return c.AAL * c.total.between(0, limit) / c.total.between(0, math.Inf(1)), nil
	}
	g, err := c.grid(ctx, rungFor(limit))
	if err != nil {
		return 0, err
	}
	return min(c.AAL*min(1-g.StopLoss(limit)/g.Mean, 1), limit), nil
}

// Reinstated is the price of a layer whose limit can be reinstated some number of times a year.
type Reinstated struct {
	CappedAAL, ExpectedReinstatements, UpfrontPurePremium float64
}

// Reinstate prices a layer from its ceded curve. Each full reinstatement costs the
// given share of the upfront premium, pro rata to amount.
func (c *Curve) Reinstate(ctx context.Context, l Layer, reinstatements, premium float64) (Reinstated, error) {
	cover := l.Share * l.Limit
	capped, err := c.Capped(ctx, (reinstatements+1)*cover)
	if err != nil || cover == 0 {
		return Reinstated{}, err
	}
	reinstated, err := c.Capped(ctx, reinstatements*cover)
	return Reinstated{
		CappedAAL:              capped,
		ExpectedReinstatements: reinstated / cover,
		UpfrontPurePremium:     capped / (1 + premium*reinstated/cover),
	}, err
}

func (c *Curve) grid(ctx context.Context, rung int) (*lattice.Total, error) {
	if g := c.grids[rung]; g != nil {
		return g, nil
	}
	g := c.chooseGrid(math.Pow(rungRatio, float64(rung)))
	rates, mean := make([]float64, g.Points+1), 0.0 // the last is all that lies past the grid
	var direct []atom
	for _, a := range c.atoms {
		mean += a.weight * a.loss
		switch {
		case c.model == events.Poisson:
			addCopies(rates, a.loss/g.Span, 1, a.weight)
		case a.weight >= likely:
			direct = append(direct, a)
		default:
			// ln(1 - p + pT) is the sum over k of (-1)^(k+1)·(p/(1 - p))^k·(T^k - 1)/k.
			odds := a.weight / (1 - a.weight)
			for k, term := 1, odds; k == 1 || math.Abs(term) > 1e-15; k, term = k+1, -term*odds {
				addCopies(rates, a.loss/g.Span, k, term/float64(k))
			}
		}
	}
	masses := compound(rates)
	for _, a := range direct {
		if ctx.Err() == nil {
			convolve(masses, a.loss/g.Span, a.weight)
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	c.grids[rung] = lattice.NewTotal(g.Span, masses, mean)
	return c.grids[rung], nil
}

// chooseGrid gives a grid that reaches the end. It puts round losses on its points,
// and has more points where sharing many small losses between two would add variance.
func (c *Curve) chooseGrid(end float64) lattice.Grid {
	points := gridPoints
	allowed := 2e-4 * max(c.SD*c.SD, 1e-4*(end/rungRatio-c.AAL)*max(end/rungRatio-c.AAL, 0))
	added := func() (variance float64) {
		span := end / float64(points)
		for _, a := range c.atoms {
			variance += a.weight * span * min(a.loss, span/4)
		}
		return variance
	}
	for c.SD > 0 && end > c.AAL/2 && added() > allowed {
		if points == mostPoints {
			c.Coarse = c.Coarse || added() > 50*allowed && math.Sqrt(added()) > 1e-3*c.AAL
			break
		}
		points *= 2
	}
	span := end / float64(points)
	unit := c.commonUnit(span / 4)
	for unit > 0 && unit < span && points < mostPoints {
		points = 2 * points
		span /= 2
	}
	if unit == 0 { // a layer's limit, which many losses reach
		unit = c.atoms[0].loss
	}
	if unit >= span {
		span = unit / math.Floor(unit/span)
	}
	return lattice.Grid{Span: span, Points: points}
}

// commonUnit returns the largest amount of which every loss is a multiple, or 0 if that is below the least.
func (c *Curve) commonUnit(least float64) float64 {
	unit := 0.0
	for _, a := range c.atoms {
		for x := a.loss; x > 1e-6*least; {
			unit, x = x, math.Abs(math.Remainder(unit, x))
		}
		if unit < least {
			return 0
		}
	}
	return unit
}

// addCopies adds a rate at the sum of k copies of a loss, each shared between the two
// points around it so as to keep its mean. The loss is in spans.
func addCopies(rates []float64, loss float64, k int, rate float64) {
	last := len(rates) - 1
	below := math.Floor(loss)
	if below*float64(k) >= float64(last) {
		rates[last] += rate
		return
	}
	// The number of copies on the upper point is binomial. Start from its likelier end, which cannot underflow.
	up := loss - below
	at := int(below) * k
	step := 1
	if up > 0.5 {
		up = 1 - up
		at += k
		step = -1
	}
	for range k {
		rate *= 1 - up
	}
	for j := 0; j <= k; j++ {
		rates[min(at+j*step, last)] += rate
		rate *= up / (1 - up) * float64(k-j) / float64(j+1)
	}
}

// compound returns the compound Poisson probabilities of rates at a grid's points and past it.
func compound(rates []float64) []float64 {
	points := len(rates) - 1
	above, sum := make(lattice.Survivals, points), 0.0
	for j := points - 1; j >= 0; j-- {
		sum += rates[j+1]
		above[j] = sum
	}
	transform := usualTransform()
	if points != gridPoints {
		transform = lattice.NewTransform(points)
	}
	spectrum := transform.Claim(nil, above)
	for i, u := range spectrum {
		spectrum[i] = lattice.Exp(u)
	}
	return transform.Invert(spectrum, points)
}

// convolve adds, in place, a loss in spans that happens with some chance.
func convolve(masses []float64, loss, chance float64) {
	below := int(min(loss, float64(len(masses))))
	up := min(loss-float64(below), 1)
	for j := len(masses) - 1; j >= 0; j-- {
		sum := (1 - chance) * masses[j]
		if j >= below {
			sum += chance * (1 - up) * masses[j-below]
		}
		if j > below {
			sum += chance * up * masses[j-below-1]
		}
		masses[j] = sum
	}
}
