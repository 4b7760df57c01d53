package payout

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// year is a row of the table pattern.
type year struct {
	*line
	k                     int     // from 0
	paidSoFar, unpaid     float64 // shares, at its end
	reserveDiscountFactor float64
}

func (y year) cumulative() compute.Value {
	if y.k == 0 {
		return compute.Num(y.paidSoFar).Is("share")
	}
	return compute.Num(y.paidSoFar)
}

func (y year) discounted() float64 {
	return y.Shares[y.k] * math.Pow(1+y.rate.Number, -float64(y.k)-0.5)
}

func (y year) reserveFactor() compute.Value {
	factor := compute.Num(y.reserveDiscountFactor)
	switch {
	case y.unpaid == 0:
		return factor.Is("(1 + rate) ^ (-0.5)")
	case math.Abs(y.unpaid) < 1e-6: // later shares that all but cancel leave a formula no digits
		return factor.Fixed()
	}
	return factor
}

func (x *exhibits) addPattern() {
	indicated := exhibit.Percent("indicated", "Indicated share", x.indicatedShare).Digits(2).
		Where(func(y year) bool { return y.k < len(y.indicated) })
	if x.fromFactors() {
		indicated = indicated.Noted("The increase in 1 over the paid factor to ultimate.")
	} else {
		indicated = indicated.Is(`average(ratios[averaged = "yes"].incremental)`).
			Worded("the mean of the latest shares of ultimate paid in that year")
	}
	t := development.NewTable(x.Exhibits, "pattern", "Share of ultimate losses paid in each year",
		exhibit.Year("year", "Year", func(y year) int { return y.k + 1 }).Key(),
		indicated,
		exhibit.Percent("share", "Share paid", func(y year) compute.Value { return y.share(y.k) }).Digits(2).
			Noted("The indicated share unless another is selected, and then the tail. "+
				"Shares that add to over 100% are divided by their sum."),
		exhibit.Percent("cumulative", "Cumulative", year.cumulative).Digits(2).
			Is("prev(cumulative) + share").Worded("the shares paid to date"),
		exhibit.Percent("quarterly_share", "Share in each quarter", func(y year) float64 { return y.Shares[y.k] / 4 }).
			Is("share / 4").Digits(3),
		exhibit.Percent("discounted", "Discounted share", year.discounted).
			Is("share / (1 + rate) ^ (year - 0.5)").Digits(2).PrintedIf(x.discounts()),
		exhibit.Factor("reserve_discount_factor", "Reserve discount factor", year.reserveFactor).Digits(4).
			Is("sum(pattern[year > year].discounted) * (1 + rate) ^ year / sum(pattern[year > year].share)").
			Worded("the later shares discounted to the end of the year, over their sum; "+
				"half a year's discount where nothing remains").PrintedIf(x.discounts()),
		exhibit.Percent("rate", "Discount rate", func(y year) compute.Entry { return y.rate }).Digits(2).Unprinted())
	for _, s := range x.all {
		factors := cashflow.ReserveFactors(nil, s.Shares, s.rate.Number)
		unpaid := cashflow.Unpaid(nil, s.Shares)
		paid := 0.0
		for k, share := range s.Shares {
			paid += share
			t.Add(s.Segment, year{
				line:                  s,
				k:                     k,
				paidSoFar:             paid,
				unpaid:                unpaid[k+1],
				reserveDiscountFactor: factors[k+1],
			})
		}
	}
	t.SegmentNotes(x.Set.Series, func(i int) []string { return x.all[i].notes() })
	x.pattern = t.Segmented
}

func (x *exhibits) indicatedShare(y year) compute.Value {
	developed := func(k int) string {
		if x.linked {
			return "1 / " + x.cells.CDFAt(y.Series, y.Triangle.Ages[k])
		}
		return fmt.Sprintf("1 / factors[year = %d].cdf", k+1)
	}
	switch share := compute.Num(y.indicated[y.k]); {
	case !x.fromFactors():
		return share
	case y.k == 0:
		return share.Is(developed(0))
	default:
		return share.Is(developed(y.k) + " - " + developed(y.k-1))
	}
}

// rescaled reports whether the stated shares added to more than 1.
func (s *line) rescaled() bool { return floats.Sum(s.stated) > 1+1e-9 }

func (s *line) share(k int) compute.Value {
	v, n := compute.Num(s.Shares[k]), len(s.stated)
	switch selection := s.selections[k+1]; {
	case k >= n && s.tailShare.Given && k < len(s.Shares)-1:
		return v.From(s.tailShare.Cell).Marked(compute.Projected)
	case k >= n && s.tailShare.Given:
		return v.Is("1 - prev(cumulative)").Marked(compute.Projected)
	case k >= n:
		return v.Is(fmt.Sprintf("(1 - pattern[year = %d].cumulative) / %d", n, s.tailYears.Int())).
			Marked(compute.Projected)
	case selection != nil:
		return v.From(selection.Get(selectedShare).Cell).Marked(compute.Selected)
	case k >= len(s.indicated), s.rescaled() && len(s.selections) > 0:
		return v
	case s.rescaled():
		return v.Is("indicated / sum(indicated)")
	}
	return v.Is("indicated")
}

func (s *line) notes() []string {
	var notes []string
	for year := range len(s.stated) + 1 {
		if r := s.selections[year]; r != nil && r.Get(development.NoteColumn).Given {
			notes = append(notes, development.WithNote(fmt.Sprintf("The share of year %d is selected", year), r))
		}
	}
	switch {
	case s.Tail > 0 && s.tailShare.Given:
		notes = append(notes,
			"The tail is paid at "+pricing.Percent2.Prose(s.tailShare.Number)+
				" of ultimate a year, and its last year takes what is left.")
	case s.Tail > 0:
		notes = append(notes, "The tail is spread evenly over "+compute.Counted(s.tailYears.Int(), "year", "years")+".")
	}
	return notes
}
