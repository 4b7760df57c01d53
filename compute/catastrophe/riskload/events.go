package riskload

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/parallel"
)

// Past so many accounts in one event, the sum over pairs gives way to a quadrature.
const mostPaired = 1000

// placing gives each account its place in a list of them; -1 if it is not listed.
type placing []int

func newPlacing(accounts int, listed []int) placing {
	p := slices.Repeat([]int{-1}, accounts)
	for place, account := range listed {
		p[account] = place
	}
	return p
}

// hit is the loss of the account in some place.
type hit struct {
	place int
	loss  float64
}

// hits gives the positive losses of the listed accounts, by place. It reuses dst.
func (p placing) hits(dst []hit, losses []events.Loss) []hit {
	dst = dst[:0]
	for _, l := range losses {
		if place := p[l.Account]; place >= 0 && l.Mean > 0 {
			dst = append(dst, hit{place: place, loss: l.Mean})
		}
	}
	slices.SortFunc(dst, func(a, b hit) int { return a.place - b.place })
	return dst
}

// sides is an account's sum over the accounts in force that come before it, and over those after.
type sides struct{ before, after float64 }

type accountSums struct{ covariance, share sides }

// PortfolioOfEvents builds a portfolio from mean losses, in one pass and with no covariance
// matrix. Progress, if not nil, is told how much is done.
func PortfolioOfEvents(
	ctx context.Context,
	t *events.Table,
	inForce, quotes []int,
	progress func(done, total int),
) (Portfolio, error) {
	terms := t.Terms()
	places := newPlacing(t.Accounts, slices.Concat(inForce, quotes))
	sums := make([]accountSums, len(inForce)+len(quotes))
	chunks := min(len(terms), 64)
	err := parallel.Fold(ctx, chunks, func(c int) ([]accountSums, error) {
		return sumTerms(terms[c*len(terms)/chunks:(c+1)*len(terms)/chunks], places, len(inForce), len(sums)), nil
	}, func(c int, part []accountSums) {
		for i, s := range part {
			sums[i].covariance.before += s.covariance.before
			sums[i].covariance.after += s.covariance.after
			sums[i].share.before += s.share.before
			sums[i].share.after += s.share.after
		}
		if progress != nil {
			progress(c+1, chunks)
		}
	})
	var p Portfolio
	for place, account := range slices.Concat(inForce, quotes) {
		s := sums[place]
		_, variance := t.Moments(t.Account(account))
		first := Joining{Variance: variance, Covariance: s.covariance.before, Share: s.share.before}
		if place >= len(inForce) {
			p.Quotes = append(p.Quotes, first)
			continue
		}
		p.BuildUp = append(p.BuildUp, first)
		p.Renewal = append(p.Renewal, Joining{
			Variance:   variance,
			Covariance: first.Covariance + s.covariance.after,
			Share:      first.Share + s.share.after,
		})
	}
	p.setBases()
	return p, err
}

// sumTerms adds up terms for the accounts in so many places, of which the first are in force.
func sumTerms(terms []events.Term, places placing, inForce, accounts int) []accountSums {
	sums := make([]accountSums, accounts)
	var hits []hit
	var ratios []sides
	for _, term := range terms {
		hits = places.hits(hits, term.Losses)
		held, _ := slices.BinarySearchFunc(hits, inForce, func(h hit, place int) int { return h.place - place })
		ratios = append(ratios[:0], make([]sides, len(hits))...)
		if held > mostPaired {
			ratiosByQuadrature(ratios, hits, held)
		} else {
			ratiosByPairs(ratios, hits, held)
		}
		running := 0.0
		for i, h := range hits {
			s, weighted := &sums[h.place], term.Weight*h.loss
			s.covariance.before += weighted * running
			s.share.before += 2 * weighted * h.loss * ratios[i].before
			s.share.after += 2 * weighted * h.loss * ratios[i].after
			if i < held {
				running += h.loss
			}
		}
		running = 0
		for _, h := range slices.Backward(hits[:held]) {
			sums[h.place].covariance.after += term.Weight * h.loss * running
			running += h.loss
		}
	}
	return sums
}

// ratiosByPairs gives each loss x the sum of y/(x + y) over the losses y in force, which are the first held.
func ratiosByPairs(ratios []sides, hits []hit, held int) {
	for i, x := range hits {
		before := 0.0
		for j, y := range hits[:min(i, held)] {
			inverse := 1 / (x.loss + y.loss)
			before += y.loss * inverse
			if i < held {
				ratios[j].after += x.loss * inverse
			}
		}
		ratios[i].before = before
	}
}

// ratiosByQuadrature is ratiosByPairs to 1e-7, in time that grows as the losses rather than their square.
// Since y/(x + y) = ∫ t·exp(-tx)·y·exp(-ty) d(ln t), each t needs only running sums.
func ratiosByQuadrature(ratios []sides, hits []hit, held int) {
	const step = 0.5
	least, most := math.Inf(1), 0.0
	for _, h := range hits {
		least = min(least, h.loss)
		most = max(most, h.loss)
	}
	decay := make([]float64, len(hits))
	for logT := math.Log(1e-9 / most); logT < min(math.Log(20/least), 700)+step; logT += step {
		t, running := math.Exp(logT), 0.0
		for i, h := range hits {
			decay[i] = math.Exp(-t * h.loss)
			ratios[i].before += decay[i] * running
			if i < held {
				running += step * t * decay[i] * h.loss
			}
		}
		running = 0
		for i := held - 1; i >= 0; i-- {
			ratios[i].after += decay[i] * running
			running += step * t * decay[i] * hits[i].loss
		}
	}
}

// Covariances returns the covariance matrix of some accounts.
func Covariances(t *events.Table, accounts []int) *mat.SymDense {
	n := len(accounts)
	sums := make([]float64, n*n)
	eachTerm(t, accounts, func(weight float64, hits []hit) {
		for i, x := range hits {
			row, weighted := sums[x.place*n:], weight*x.loss
			for _, y := range hits[i+1:] {
				row[y.place] += weighted * y.loss
			}
		}
	})
	for i, account := range accounts {
		_, sums[i*n+i] = t.Moments(t.Account(account))
	}
	return mat.NewSymDense(n, sums)
}

// CovarianceShares returns, in row X and column Y, X's part of twice their covariance:
// each event's cross product 2xy is shared in proportion to the two losses.
func CovarianceShares(t *events.Table, accounts []int) *mat.Dense {
	n := len(accounts)
	sums := make([]float64, n*n)
	eachTerm(t, accounts, func(weight float64, hits []hit) {
		for _, x := range hits {
			for _, y := range hits {
				sums[x.place*n+y.place] += weight * crossShare(x.loss, y.loss)
			}
		}
	})
	return mat.NewDense(n, n, sums)
}

func crossShare(x, y float64) float64 { return 2 * x * y * x / (x + y) }

func eachTerm(t *events.Table, accounts []int, visit func(weight float64, hits []hit)) {
	places := newPlacing(t.Accounts, accounts)
	var hits []hit
	for _, term := range t.Terms() {
		hits = places.hits(hits, term.Losses)
		visit(term.Weight, hits)
	}
}
