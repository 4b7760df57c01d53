// Package events holds a catastrophe model's losses by event and account,
// sparsely, and gives the moments of a year's total under each event model.
package events

import (
	"cmp"
	"math"
	"slices"
)

// Model says how events make up a year.
type Model uint8

// The event models.
const (
	Poisson   Model = iota // an event can recur; its weight is a rate
	Binomial               // independent events, each at most once a year
	Exclusive              // at most one event a year
	Years                  // each event is one occurrence in one of some simulated years
)

// String gives the model's name in lower case.
func (m Model) String() string { return [...]string{"poisson", "binomial", "exclusive", "years"}[m] }

// Rate returns the Poisson rate at which the chance of an occurrence is p, -ln(1 - p).
func Rate(p float64) float64 { return -math.Log1p(-p) }

// Probability undoes [Rate].
func Probability(rate float64) float64 { return -math.Expm1(-rate) }

// Set is the events that can happen, numbered from 0.
type Set struct {
	Model Model
	// Weights has each event's rate or probability; under Years, that of its year.
	// Years weigh 1/Years unless they differ, and then the n-th event must lie in the n-th year.
	Weights []float64
	// Under Years, Year numbers each event's year from 0, with no gaps, and
	// Years counts the years simulated, those with no event too.
	Year  []int32
	Years int
}

// Len returns the number of events.
func (s Set) Len() int { return len(s.Weights) }

// varianceWeight is v in Cov(X, Y) = Σ v·x·y, less the product of the means if events exclude one another.
func (s Set) varianceWeight(event int) float64 {
	w := s.Weights[event]
	if s.Model == Binomial {
		return w * (1 - w)
	}
	return w
}

// ByYear adds up losses by year, under Years. Each Event of the result is a year's number.
func (s Set) ByYear(losses []Loss) []Loss {
	years := make([]Loss, len(losses))
	for i, l := range losses {
		years[i] = Loss{Event: s.Year[l.Event], Account: l.Account, Mean: l.Mean}
	}
	return merge(years)
}

// Moments returns the mean and variance of a year's total of one account's mean losses.
func (s Set) Moments(losses []Loss) (mean, variance float64) {
	for _, l := range losses {
		mean += s.Weights[l.Event] * l.Mean
	}
	if s.Model == Poisson || s.Model == Binomial {
		for _, l := range losses {
			variance += s.varianceWeight(int(l.Event)) * l.Mean * l.Mean
		}
		return mean, variance
	}
	if s.Model == Years {
		losses = s.ByYear(losses) // a year weighs what the event of its number does
	}
	lossFree := 1.0
	for _, l := range losses {
		w := s.Weights[l.Event]
		variance, lossFree = variance+w*(l.Mean-mean)*(l.Mean-mean), lossFree-w
	}
	if lossFree > 1e-12 {
		variance += lossFree * mean * mean
	}
	if variance < 1e-22*mean*mean { // the same loss every year, but for rounding
		return mean, 0
	}
	return mean, variance
}

// CovarianceWeights returns, for the annual total Y of some losses, a weight u for
// each event such that Cov(X, Y) = Σ u·x for any other losses x.
func (s Set) CovarianceWeights(losses []Loss) []float64 {
	u := make([]float64, s.Len())
	mean, _ := s.Moments(losses)
	if s.Model == Years {
		totals := make([]float64, s.Len())
		for _, l := range losses {
			totals[s.Year[l.Event]] += l.Mean
		}
		for i, year := range s.Year {
			u[i] = totals[year]
		}
	} else {
		for _, l := range losses {
			u[l.Event] += l.Mean
		}
	}
	for i := range u {
		if s.Model == Exclusive || s.Model == Years {
			u[i] -= mean
		}
		u[i] *= s.varianceWeight(i)
	}
	return u
}

// Loss is what one event costs one account.
type Loss struct {
	Event, Account int32
	Mean           float64
	// The SD of the loss, given the event, is the sum of these two.
	IndependentSD, CorrelatedSD float64
	// Exposure is the most that can be lost, or 0 if that is not known.
	Exposure float64
}

// Sparse returns the positive ones of a loss for each event.
func Sparse(byEvent []float64) []Loss {
	var losses []Loss
	for i, x := range byEvent {
		if x > 0 {
			losses = append(losses, Loss{Event: int32(i), Mean: x})
		}
	}
	return losses
}

// SD returns the standard deviation of the loss, given the event.
func (l Loss) SD() float64 { return l.IndependentSD + l.CorrelatedSD }

// add combines two losses from one event: all but the independent SDs add up.
func (l *Loss) add(other Loss) {
	l.Mean += other.Mean
	l.CorrelatedSD += other.CorrelatedSD
	l.Exposure += other.Exposure
	if other.IndependentSD > 0 {
		l.IndependentSD = math.Hypot(l.IndependentSD, other.IndependentSD)
	}
}

// merge sorts losses by event and account and combines the repeats, in place.
func merge(losses []Loss) []Loss {
	slices.SortFunc(losses, func(a, b Loss) int {
		return cmp.Compare(int64(a.Event)<<32|int64(a.Account), int64(b.Event)<<32|int64(b.Account))
	})
	merged := losses[:0]
	for _, l := range losses {
		if n := len(merged) - 1; n >= 0 && merged[n].Event == l.Event && merged[n].Account == l.Account {
			merged[n].add(l)
		} else {
			merged = append(merged, l)
		}
	}
	return merged
}
