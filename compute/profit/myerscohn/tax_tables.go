package myerscohn

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

func (x *exhibits) addTaxLosses(s stage) *compute.Table {
	factors := len(x.model.ReserveFactors)
	note := "The reserve discount factor; the last one repeats."
	if x.model.ReserveFactors == nil {
		note = "Reserves are not discounted."
	}
	opening := func(k int) compute.Value {
		if k == 0 {
			return compute.Num(s.years[k].opening).Fixed()
		}
		return compute.Num(s.years[k].opening)
	}
	closing := func(k int) compute.Value {
		if factors == 0 {
			return compute.Num(s.years[k].closing)
		}
		return compute.Num(s.years[k].closing).Is(fmt.Sprintf("reserve_discount[year = %d].factor", min(k+1, factors)))
	}
	t := exhibit.Rows(x.Analysis, s.id+"_tax_losses", s.title+" deduction of losses for tax",
		exhibit.Indexes(len(s.years)),
		exhibit.Year("year", "Year", exhibit.Ordinal).Key(),
		exhibit.Factor("opening_factor", "Opening factor", opening).Digits(4).
			Is("prev(closing_factor)").Worded("the closing factor of the year before"),
		exhibit.Factor("closing_factor", "Closing factor", closing).Digits(4).Noted(note),
		exhibit.Amount("paid", "Paid in the year", func(k int) float64 { return s.years[k].paid }).Digits(2).
			Is("sum("+s.id+"_flows[year = year].reserved_paid)").Worded("losses and the expenses timed with them"),
		exhibit.Amount("unpaid", "Paid later", func(k int) float64 { return s.years[k].unpaid }).Digits(2).
			Is("sum("+s.id+"_tax_losses[year > year].paid)").Worded("the payments of all later years"),
		exhibit.Amount("paid_less_reserve", "Paid less its reserve",
			func(k int) float64 { return s.years[k].paidLessReserve() }).Digits(2).Is("(1 - opening_factor) * paid"),
		exhibit.Amount("reserve_change", "Change in the rest of the reserve",
			func(k int) float64 { return s.years[k].reserveChange() }).Digits(2).
			Is("(closing_factor - opening_factor) * unpaid"),
		exhibit.Amount("deduction", "Deduction", func(k int) float64 { return s.years[k].deduction() }).Digits(2).
			Is("paid_less_reserve + reserve_change"))
	printFirst(t.Table, 20)
	return t.Table
}

const reserveDiscountTitle = "Reserve discount factors for tax"

func (x *exhibits) addReserveDiscount() {
	switch {
	case x.model.ReserveFactors == nil:
		years := cmp.Or(len(x.publishedFactors), len(x.terms.taxPayout))
		x.addPublishedFactors(slices.Repeat([]compute.Value{compute.Num(1)}, years)).Show = compute.OnlyInJSON
	case x.publishedFactors != nil:
		x.addPublishedFactors(x.publishedFactors)
	default:
		x.addComputedFactors()
	}
}

func (x *exhibits) addPublishedFactors(factors []compute.Value) *compute.Table {
	return exhibit.Rows(x.Analysis, "reserve_discount", reserveDiscountTitle, exhibit.Indexes(len(factors)),
		exhibit.Year("year", "Year", exhibit.Ordinal).Key(),
		exhibit.Factor("factor", "Factor", exhibit.At(factors)).Digits(4).Noted("As published."),
	).Table
}

func (x *exhibits) addComputedFactors() {
	shares := x.terms.taxPayout
	share := exhibit.Percent("share", "Share paid", exhibit.At(shares)).Noted("The tax authority's pattern, as given.")
	if x.taxPayout == nil {
		share = exhibit.Percent("share", "Share paid", x.paidInYear).Noted("The payout of losses, by year.")
	}
	unpaid := cashflow.Unpaid(nil, shares)
	factor := func(k int) compute.Value {
		if unpaid[k+1] == 0 {
			return compute.Num(x.model.ReserveFactors[k]).Is("(1 + tax_discount_rate) ^ (-0.5)")
		}
		return compute.Num(x.model.ReserveFactors[k])
	}
	t := exhibit.Rows(x.Analysis, "reserve_discount", reserveDiscountTitle, exhibit.Indexes(len(shares)),
		exhibit.Year("year", "Year", exhibit.Ordinal).Key(),
		share.Digits(4),
		exhibit.Derived[int]("discounted", "Discounted share", compute.Percent.Digits(4),
			"share / (1 + tax_discount_rate) ^ (year - 0.5)"),
		exhibit.Factor("factor", "Factor", factor).Digits(4).
			Is("sum(reserve_discount[year > year].discounted) * (1 + tax_discount_rate) ^ year / "+
				"sum(reserve_discount[year > year].share)").
			Worded("the later shares discounted to the end of the year, over their sum; "+
				"half a year's discount where nothing remains"))
	printFirst(t.Table, 20)
}

// paidInYear is the share of the loss flow in year k, from 0. The first takes the quarters before the policy too.
func (x *exhibits) paidInYear(k int) compute.Value {
	quarters := fmt.Sprintf("last_quarter <= %d", 4*k+4)
	if k > 0 {
		quarters = fmt.Sprintf("first_quarter > %d, %s", 4*k, quarters)
	}
	return compute.Num(x.terms.taxPayout[k]).Is("sum(payout[" + quarters + ", " + x.losses.axis.ID() + " = *].share)")
}

func (x *exhibits) addUnearnedPremium() {
	reserve := func(q int) compute.Value {
		if typed, ok := x.unearnedCells[q]; ok {
			return typed
		}
		return compute.Num(x.unearned[q])
	}
	exhibit.Rows(x.Analysis, "unearned_premium", "Timing of the unearned premium reserve", x.unearned.quarters(),
		exhibit.Year("quarter", "Quarter", exhibit.Itself[int]).Key(),
		exhibit.Amount("reserve", "Relative reserve", reserve).Summed(),
		exhibit.Derived[int]("share", "Share", pricing.Percent2, "reserve / sum(reserve)").Summed(),
		exhibit.Derived[int]("discounted", "Discounted share", pricing.Factor6,
			"share / (1 + risk_free_rate) ^ ((quarter + 1) / 4)").Summed(),
	).AddTotal()
}
