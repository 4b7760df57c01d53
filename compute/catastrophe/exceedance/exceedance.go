// Package exceedance gives a catastrophe model's exceedance curves: the distributions of a year's
// largest loss (the OEP) and of its total (the AEP), gross and net of occurrence layers.
//
// With Poisson events of rates λ and losses X, the chance of an occurrence above x is
//
//	OEP(x) = 1 - exp(-Σ λ·P(X > x))
//
// and the year's total is compound Poisson, which is worked out by Fourier transform. Events may
// instead be binomial or exclusive, or belong to simulated years. A loss with an SD is a beta up
// to its exposure, or else a gamma. Nothing is simulated.
package exceedance

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/lattice"
)

// ErrBinomialUncertainty reports losses with SDs under the binomial model, for which there is no curve.
var ErrBinomialUncertainty = errors.New("the binomial model needs fixed losses")

// Occurrences is what each event costs one account or book.
type Occurrences struct {
	// Capped counts the SDs that were lowered to fit within their exposure.
	Capped int

	set   events.Set
	fixed []events.Loss
	laws  laws
}

// NewOccurrences takes at most one loss for each event. A loss with an SD is a
// beta up to its exposure, or with no exposure a gamma. Under [events.Years] SDs are not used.
func NewOccurrences(set events.Set, losses []events.Loss) *Occurrences {
	o := &Occurrences{set: set}
	for _, l := range losses {
		weight := set.Weights[l.Event]
		if weight == 0 || l.Mean == 0 {
			continue
		}
		x, uncertain, capped := newLaw(l, weight)
		if capped {
			o.Capped++
		}
		if uncertain && set.Model != events.Years {
			o.laws = append(o.laws, x)
		} else {
			o.fixed = append(o.fixed, l)
		}
	}
	slices.SortFunc(o.laws, func(a, b law) int { return cmp.Compare(b.top, a.top) })
	return o
}

// Moments are those of a year's total loss.
type Moments struct {
	AAL, SD float64
	// LossProbability is the chance of a year with any loss.
	LossProbability float64
}

// part is the whole of each loss, or its ceded or net part.
type part struct {
	of      func(x float64) float64
	gross   func(y float64) float64 // the largest loss whose part is at most y
	moments func(x law) moments
}

func whole() part {
	same := func(x float64) float64 { return x }
	return part{of: same, gross: same, moments: law.moments}
}

// Moments returns the exact moments, at far less cost than a curve.
func (o *Occurrences) Moments() Moments { return o.moments(whole(), o.parts(whole())) }

func (o *Occurrences) parts(p part) []events.Loss {
	parts := make([]events.Loss, 0, len(o.fixed))
	for _, l := range o.fixed {
		if y := p.of(l.Mean); y > 1e-14*l.Mean {
			parts = append(parts, events.Loss{Event: l.Event, Mean: y})
		}
	}
	return parts
}

func (o *Occurrences) moments(p part, fixed []events.Loss) Moments {
	mean, variance := o.set.Moments(fixed)
	var sum moments
	for _, x := range o.laws {
		m := p.moments(x)
		sum.first += x.weight * m.first
		sum.second += x.weight * m.second
	}
	variance += sum.second
	if o.set.Model == events.Exclusive {
		variance -= sum.first * (sum.first + 2*mean)
	}
	if o.set.Model == events.Years {
		fixed = o.set.ByYear(fixed)
	}
	hazard := o.laws.above(p.gross(0))
	for _, l := range fixed {
		hazard += hazardOf(o.set.Model, o.set.Weights[l.Event])
	}
	return Moments{
		AAL:             mean + sum.first,
		SD:              math.Sqrt(max(variance, 0)),
		LossProbability: chanceOf(o.set.Model, hazard),
	}
}

// hazardOf turns a weight into what adds up over events, and chanceOf turns the sum into the chance of one of them.
func hazardOf(model events.Model, weight float64) float64 {
	if model == events.Binomial {
		return min(events.Rate(weight), 1000)
	}
	return weight
}

func chanceOf(model events.Model, hazard float64) float64 {
	if model == events.Poisson || model == events.Binomial {
		return events.Probability(hazard)
	}
	return min(hazard, 1)
}

// Curve returns the exceedance curves of the whole losses.
func (o *Occurrences) Curve(ctx context.Context) (*Curve, error) {
	body, err := o.body(ctx, stack{{Limit: math.Inf(1)}})
	if err != nil {
		return nil, err
	}
	return o.curve(whole(), body), nil
}

// Cede returns the curves of the whole losses, and of their parts under a layer with unlimited reinstatements.
func (o *Occurrences) Cede(ctx context.Context, l Layer) (gross, ceded, net *Curve, err error) {
	return o.cede(ctx, stack{l})
}

func (o *Occurrences) cede(ctx context.Context, layers stack) (gross, ceded, net *Curve, err error) {
	body, err := o.body(ctx, layers)
	if err != nil {
		return nil, nil, nil, err
	}
	cededPart, netPart := layers.parts()
	return o.curve(whole(), body), o.curve(cededPart, body), o.curve(netPart, body), nil
}

func (o *Occurrences) body(ctx context.Context, layers stack) ([]atom, error) {
	if o.set.Model == events.Binomial && len(o.laws) > 0 {
		return nil, ErrBinomialUncertainty
	}
	return o.laws.atoms(ctx, layers)
}

// atom is a fixed loss with its rate or probability.
type atom struct{ loss, weight float64 }

// Curve is the distributions of a year's largest loss (the OEP) and of its total
// (the AEP). It keeps the grids that it has worked out, and is not safe for concurrent use.
type Curve struct {
	Moments
	// Coarse reports that a grid was too coarse for the stated accuracy, as with a vast number of losses a year.
	Coarse bool

	model     events.Model
	atoms     []atom // largest first
	fixed     steps  // the largest of the fixed losses
	uncertain func(y float64) float64
	largest   steps
	total     *steps // where the total needs no grid
	grids     map[int]*lattice.Total
}

func (o *Occurrences) curve(p part, body []atom) *Curve {
	fixed, model := o.parts(p), o.set.Model
	c := &Curve{
		Moments:   o.moments(p, fixed),
		model:     model,
		grids:     map[int]*lattice.Total{},
		uncertain: func(y float64) float64 { return o.laws.above(p.gross(y)) },
	}
	if model == events.Years {
		total := newSteps(model, o.atoms(o.set.ByYear(fixed)))
		c.total = &total
		fixed = o.largestByYear(fixed)
	}
	c.atoms = o.atoms(fixed)
	c.fixed = newSteps(model, c.atoms)
	for _, a := range body {
		if y := p.of(a.loss); y > 0 {
			c.atoms = append(c.atoms, atom{loss: y, weight: a.weight})
		}
	}
	c.largest = newSteps(model, c.atoms)
	if model == events.Exclusive {
		c.total = &c.largest
	}
	return c
}

func (o *Occurrences) atoms(losses []events.Loss) []atom {
	atoms := make([]atom, len(losses))
	for i, l := range losses {
		atoms[i] = atom{loss: l.Mean, weight: o.set.Weights[l.Event]}
	}
	return atoms
}

func (o *Occurrences) largestByYear(losses []events.Loss) []events.Loss {
	largest := make([]float64, o.set.Len())
	for _, l := range losses {
		year := o.set.Year[l.Event]
		largest[year] = max(largest[year], l.Mean)
	}
	return events.Sparse(largest)
}

// OEP returns the loss at a return period of the year's largest occurrence: the largest amount
// reached with a chance of 1/period or more. TVaR is the mean of the worst 1/period of years.
func (c *Curve) OEP(period float64) (loss, tvar float64) { return c.largest.at(period) }

// OEPProbability returns the chance of an occurrence above an amount.
func (c *Curve) OEPProbability(loss float64) float64 {
	return chanceOf(c.model, c.fixed.hazardAbove(loss)+c.uncertain(loss))
}

// ReachProbability returns the chance of a whole loss at or above a positive amount.
func (c *Curve) ReachProbability(loss float64) float64 {
	reaches := func(x float64) bool { return !numeric.Exceeds(loss, x) }
	return chanceOf(c.model, c.fixed.hazard(reaches)+c.uncertain(loss))
}

// steps is the distribution of the largest of some fixed losses in a year.
type steps struct {
	model   events.Model
	losses  []float64 // falling
	hazards []float64 // of that loss or a larger one
}

// newSteps sorts the atoms in place.
func newSteps(model events.Model, atoms []atom) steps {
	slices.SortFunc(atoms, func(a, b atom) int { return cmp.Compare(b.loss, a.loss) })
	s := steps{model: model, losses: make([]float64, len(atoms)), hazards: make([]float64, len(atoms))}
	var sum, lost float64 // Kahan's sum, so that 50,000 of 100,000 years make one half
	for i, a := range atoms {
		term := hazardOf(model, a.weight) - lost
		next := sum + term
		sum, lost = next, next-sum-term
		s.losses[i], s.hazards[i] = a.loss, sum
	}
	return s
}

// hazard adds up the largest losses, for as long as they count.
func (s steps) hazard(counts func(loss float64) bool) float64 {
	if n := sort.Search(len(s.losses), func(i int) bool { return !counts(s.losses[i]) }); n > 0 {
		return s.hazards[n-1]
	}
	return 0
}

func (s steps) hazardAbove(amount float64) float64 {
	return s.hazard(func(loss float64) bool { return numeric.Exceeds(loss, amount) })
}

func (s steps) at(period float64) (loss, tvar float64) {
	reached := func(i int) bool { return chanceOf(s.model, s.hazards[i]) >= 1/period-1e-12 }
	if i := sort.Search(len(s.losses), reached); i < len(s.losses) {
		loss = s.losses[i]
	}
	return loss, loss + period*s.between(loss, math.Inf(1))
}

// between returns the mean part of the loss that lies between two amounts.
func (s steps) between(from, to float64) (mean float64) {
	for i := 0; i < len(s.losses) && s.losses[i] > from; i++ {
		below := from
		if i+1 < len(s.losses) {
			below = max(from, s.losses[i+1])
		}
		mean += max(min(s.losses[i], to)-below, 0) * chanceOf(s.model, s.hazards[i])
	}
	return mean
}
