// Package payout finds the share of ultimate losses that is paid in each year, from a paid triangle. With the
// selected factors to ultimate,
//
//	share(k) = 1 / CDF(k) - 1 / CDF(k - 1)
//
// With ultimates that are given, it is the mean share of them that the latest origins paid at that age.
// What the triangle leaves unpaid is spread over a tail.
package payout

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/compute/triangle"
)

const (
	nothingLeft = 1e-12 // a share of ultimate too small to pay
)

var (
	errLongPayout = errors.New("the payout pattern would run past 200 years")
	errNoPayout   = errors.New("the paid losses give no share of ultimate, since a factor to ultimate is 0")
)

// Pattern is the share of ultimate losses that is paid in each year.
type Pattern struct {
	Shares []float64 // for years 1, 2, …; they add to 1
	Tail   float64   // the share that was spread over years after the given ones
}

// Complete makes yearly shares add to 1. What they leave unpaid falls in
// further years of tailShare each or, if that is 0, evenly in tailYears years.
// Shares that leave nothing are divided by their sum.
func Complete(shares []float64, tailShare float64, tailYears int) (Pattern, error) {
	total := floats.Sum(shares)
	if !numeric.Finite(total) {
		return Pattern{}, errNoPayout
	}
	p := Pattern{Shares: slices.Clone(shares), Tail: 1 - total}
	if p.Tail < nothingLeft {
		for k := range p.Shares {
			p.Shares[k] /= total
		}
		return Pattern{Shares: p.Shares}, nil
	}
	if tailShare == 0 {
		tailShare = p.Tail / float64(tailYears)
	}
	for k := 0.0; p.Tail-k*tailShare >= nothingLeft*max(1, p.Tail); k++ {
		if len(p.Shares) >= pricing.LongestPayout {
			return Pattern{}, errLongPayout
		}
		p.Shares = append(p.Shares, min(tailShare, p.Tail-k*tailShare))
	}
	return p, nil
}

// SharesFromFactors gives each year's increase in 1 / (factor to ultimate).
func SharesFromFactors(toUltimate []float64) []float64 {
	shares, before := make([]float64, len(toUltimate)), 0.0
	for k, cdf := range toUltimate {
		shares[k] = 1/cdf - before
		before = 1 / cdf
	}
	return shares
}

// SharesFromUltimates gives, for each age of a paid triangle, the mean share of
// ultimate paid at that age by the latest origins that show it, or NaN if none does.
func SharesFromUltimates(paid *triangle.Triangle, ultimates []float64, periods int) []float64 {
	shares := make([]float64, len(paid.Ages))
	for k := range shares {
		var latest []float64
		for _, i := range latestIncrements(paid, k, periods) {
			latest = append(latest, paid.Increment(i, k)/ultimates[i])
		}
		shares[k] = stat.Mean(latest, nil)
	}
	return shares
}

// latestIncrements gives the rows of the latest origins that have an increment in a column.
func latestIncrements(paid *triangle.Triangle, k, periods int) []int {
	var rows []int
	for i := len(paid.Origins) - 1; i >= 0 && len(rows) < periods; i-- {
		if !math.IsNaN(paid.Increment(i, k)) {
			rows = append(rows, i)
		}
	}
	return rows
}
