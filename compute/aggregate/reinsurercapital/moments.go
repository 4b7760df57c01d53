package reinsurercapital

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// tally is the moments of some pieces, before the severity multiplier. The
// catastrophe contracts among them are either all those in force, or none.
type tally struct {
	mean, variance float64
	// loadings sums √g·mean by group.
	loadings []float64
}

func (l *ledger) tally(pieces []*piece) tally {
	t := tally{loadings: make([]float64, l.groups)}
	catastrophes := 0.0
	for _, p := range pieces {
		t.mean += p.mean
		if p.catastrophe() {
			catastrophes = floats.Sum(l.tableVariances)
		} else {
			t.variance += p.own
			t.loadings[p.group] += p.loading
		}
	}
	t.variance += catastrophes + floats.Dot(t.loadings, t.loadings)
	return t
}

// multiplied returns a covariance after the severity multiplier.
func (l *ledger) multiplied(covariance, mean, otherMean float64) float64 {
	return (1+l.SeverityUncertainty)*covariance + l.SeverityUncertainty*mean*otherMean
}

func (l *ledger) sd(mean, variance float64) float64 {
	return math.Sqrt(l.multiplied(variance, mean, mean))
}

// withRest takes a piece's covariance with a total, and returns that with the
// rest of the total, and the rest's variance. A quote is no part of the total.
func withRest(p *piece, covariance, variance float64) (restCovariance, restVariance float64) {
	if p.quote {
		return covariance, variance
	}
	covariance -= p.variance()
	if rest := variance - p.variance() - 2*covariance; rest > 1e-12*variance {
		return covariance, rest
	}
	return 0, 0
}

// correlations returns a function that gives a piece's correlation with the
// rest of today's book, and with the rest of its catastrophe contracts.
func (l *ledger) correlations() func(*piece) (book, catastrophes float64) {
	today := l.tally(l.books[0])
	weights := make([][]float64, len(l.Catastrophes))
	for n, table := range l.Catastrophes {
		weights[n] = table.CovarianceWeights(events.Sparse(l.tableTotals[n]))
	}
	return func(p *piece) (book, catastrophes float64) {
		covariance, restMean := 0.0, today.mean
		catastrophes = math.NaN()
		if p.catastrophe() {
			for _, loss := range l.Catastrophes[p.table].Contracts[p.item].Losses {
				covariance += weights[p.table][loss.Event] * loss.Mean
			}
			shared, rest := withRest(p, covariance, floats.Sum(l.tableVariances))
			catastrophes = numeric.Correlation(shared, p.variance(), rest)
		} else {
			covariance = p.loading * today.loadings[p.group]
			if !p.quote {
				covariance += p.own
			}
		}
		if !p.quote {
			restMean -= p.mean
		}
		if math.IsInf(today.variance, 1) {
			return math.NaN(), catastrophes
		}
		shared, rest := withRest(p, covariance, today.variance)
		return numeric.Correlation(l.multiplied(shared, p.mean, restMean), l.multiplied(p.variance(), p.mean, p.mean),
			l.multiplied(rest, restMean, restMean)), catastrophes
	}
}

// lineCorrelations returns those of the lines' totals in today's book. If there
// are catastrophe tables, their total is a last line.
func (l *ledger) lineCorrelations() *mat.SymDense {
	byLine := make([][]*piece, len(l.Lines)+min(len(l.Catastrophes), 1))
	for _, p := range l.books[0] {
		line := p.line
		if p.catastrophe() {
			line = len(l.Lines)
		}
		byLine[line] = append(byLine[line], p)
	}
	m := mat.NewSymDense(len(byLine), nil)
	tallies := make([]tally, len(byLine))
	for i, pieces := range byLine {
		tallies[i] = l.tally(pieces)
		a := tallies[i]
		m.SetSym(i, i, 1)
		for j, b := range tallies[:i] {
			m.SetSym(i, j, numeric.Correlation(l.multiplied(floats.Dot(a.loadings, b.loadings), a.mean, b.mean),
				l.multiplied(a.variance, a.mean, a.mean), l.multiplied(b.variance, b.mean, b.mean)))
		}
	}
	return m
}
