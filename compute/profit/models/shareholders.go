package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// period is one row of the flows between the insurer and its shareholders.
type period struct {
	quarter                                  int // its last
	years, share, paid                       float64
	losses, tax, underwriting, account       float64
	surplus, averageSurplus, surplusFlow     float64
	surplusIncome, underwritingIncome, flows float64
	discount                                 float64
}

// shareholderFlows gives quarter 0, eight quarters, and then the years from the third.
func (b Book) shareholderFlows(premium, equity float64) []period {
	_, deducted := b.taxYears()
	periods, total := make([]period, 1, len(b.Payout)+9), 0.0
	for q := 1; q <= max(8, 4*len(b.Payout)); q++ {
		p, k := period{quarter: q, years: 0.25}, pricing.PolicyYear(q)-1
		if q > 8 {
			if q%4 != 0 {
				continue
			}
			p.years = 1
		}
		if k < len(b.Payout) {
			p.share = b.Payout[k] * p.years
			p.tax = b.TaxRate * b.ExpectedLoss * deducted[k] * p.years
		}
		if k == 0 {
			p.share = b.Payout[0] * b.FirstYear[q-1] / floats.Sum(b.FirstYear[:])
			p.tax -= b.TaxRate * (premium - b.Expenses) / 4
		}
		p.losses = -b.ExpectedLoss * p.share
		p.underwriting = p.losses + p.tax
		if q == 1 {
			p.underwriting += premium - b.Expenses
		}
		periods = append(periods, p)
		total += p.underwriting
	}
	periods[0] = period{surplus: equity, surplusFlow: total - equity, flows: total - equity, discount: 1}
	toDate, force := 0.0, math.Log1p(b.RequiredReturn)
	for i := 1; i < len(periods); i++ {
		p, before := &periods[i], periods[i-1]
		toDate += p.underwriting
		p.paid = before.paid + p.share
		p.account = toDate - p.underwriting/2 - total
		p.surplus = equity * (1 - p.paid)
		p.surplusFlow = equity * p.share
		p.averageSurplus = (before.surplus + p.surplus) / 2
		p.surplusIncome = b.InvestmentReturn * p.years * p.averageSurplus
		p.underwritingIncome = b.InvestmentReturn * p.years * p.account
		p.flows = p.surplusFlow + (1-b.investmentTax())*(p.surplusIncome+p.underwritingIncome)
		p.discount = math.Exp(-force * (float64(p.quarter)/4 - p.years/2))
	}
	return periods
}

func shareholderValue(periods []period) float64 {
	value := 0.0
	for _, p := range periods {
		value += p.flows * p.discount
	}
	return value
}

// hasBegun is false of quarter 0, in which only surplus flows.
func (p period) hasBegun() bool { return p.quarter > 0 }

// atStart gives a figure that in quarter 0 has a formula of its own.
func (p period) atStart(figure float64, formula string) compute.Value {
	if p.hasBegun() {
		return compute.Num(figure)
	}
	return compute.Num(figure).Is(formula)
}

func (p period) paidToDate() compute.Value {
	if p.hasBegun() {
		return compute.Num(p.paid)
	}
	return compute.Num(0).Fixed()
}

func (x *exhibits) addShareholderFlows() {
	premium := x.premium(InternalRateOfReturn)
	if !numeric.Finite(premium) {
		return
	}
	t := exhibit.Rows(x.Analysis, "irr_flows", "Internal rate of return: flows to and from shareholders",
		x.b.shareholderFlows(premium, x.b.Equity), x.periodColumns()...)
	t.AddTotal()
	t.Note("The premium makes the total present value 0. Periods are quarters for two years, and years after that.")
	exhibit.Rows(x.Analysis, "first_year", "Payments in the first year", exhibit.Indexes(len(x.firstYear)),
		exhibit.Year("quarter", "Quarter", exhibit.Ordinal).Key(),
		exhibit.Number("weight", "Relative amount", exhibit.At(x.firstYear[:])),
		exhibit.Derived[int]("share", "Share of the year", pricing.Percent2, "weight / sum(weight)"))
}

func (x *exhibits) periodColumns() []exhibit.Column[period] {
	const total = "irr_flows[quarter = Total].underwriting_flow"
	net := "(" + InternalRateOfReturn.premiumCell() + " - expenses)"
	running := func(id, label string, read func(period) float64) exhibit.Column[period] {
		return exhibit.Typed(id, label, x.money, read).Where(period.hasBegun)
	}
	share := func(p period) compute.Value {
		if p.quarter <= 4 {
			return compute.Num(p.share).Is("dcf_years.share * first_year.share")
		}
		return compute.Num(p.share)
	}
	reserve := func(p period) float64 { return x.b.ExpectedLoss * (min(1, float64(p.quarter)/4) - p.paid) }
	return []exhibit.Column[period]{
		exhibit.Year("quarter", "Last quarter", func(p period) int { return p.quarter }).Key(),
		exhibit.Year("year", "Year", func(p period) int { return pricing.PolicyYear(p.quarter) }).
			Where(period.hasBegun).Unprinted(),
		exhibit.Factor("length", "Length in years", func(p period) float64 { return p.years }).Unprinted(),
		exhibit.Percent("share", "Share paid", share).Digits(2).
			Is("length * sum(dcf_years.share)").Where(period.hasBegun).Summed().Unprinted(),
		exhibit.Percent("paid", "Paid to date", period.paidToDate).Digits(2).Is("prev(paid) + share").Unprinted(),
		running("losses", "Losses", func(p period) float64 { return p.losses }).
			Is("-expected_loss * share").Worded("the losses paid in the period").Summed(),
		running("tax", "Tax", func(p period) float64 { return p.tax }).Summed().
			Is("tax_rate * length * (sum(dcf_years.tax_deduction) - if(year = 1, " + net + ", 0))").
			Worded("tax saved on the year's deduction, less in year 1 the tax on premium net of expenses; " +
				"even over quarters"),
		running("underwriting_flow", "Underwriting flow", func(p period) float64 { return p.underwriting }).Summed().
			Is("losses + tax + if(quarter = 1, " + net + ", 0)").
			Worded("losses and tax, plus premium net of expenses in quarter 1"),
		running("underwriting_account", "Underwriting account", func(p period) float64 { return p.account }).
			Is("sum(irr_flows[quarter <= quarter].underwriting_flow) - underwriting_flow / 2 - " + total).
			Worded("the underwriting flows to date, less half of this period's, less their total"),
		running("loss_reserve", "Loss reserve", reserve).
			Is("expected_loss * (min(1, quarter / 4) - paid)").Worded("losses incurred less losses paid"),
		exhibit.Typed("surplus", "Surplus", x.money, func(p period) float64 { return p.surplus }).
			Is("equity * (1 - paid)").Worded("equity times the share of losses unpaid"),
		running("average_surplus", "Average surplus", func(p period) float64 { return p.averageSurplus }).
			Is("(prev(surplus) + surplus) / 2").Worded("the mean of opening and closing surplus"),
		running("surplus_income", "Income on surplus", func(p period) float64 { return p.surplusIncome }).Summed().
			Is("investment_return * length * average_surplus").
			Worded("the period's investment return on the average surplus"),
		running("underwriting_income", "Income on account", func(p period) float64 { return p.underwritingIncome }).
			Is("investment_return * length * underwriting_account").Summed().
			Worded("the same on the underwriting account"),
		exhibit.Typed("surplus_flow", "Surplus flow", x.money,
			func(p period) compute.Value { return p.atStart(p.surplusFlow, total+" - equity") }).
			Is("equity * share").Summed().
			Worded("the surplus released; in quarter 0, the total underwriting flow less equity"),
		exhibit.Typed("net_cash_flow", "Net cash flow", x.money,
			func(p period) compute.Value { return p.atStart(p.flows, "surplus_flow") }).
			Is("surplus_flow + (1 - investment_tax_rate) * (surplus_income + underwriting_income)").Summed(),
		exhibit.Factor("discount_factor", "Discount factor", func(p period) float64 { return p.discount }).Digits(4).
			Is("1 / (1 + required_return) ^ (quarter / 4 - length / 2)").
			Worded("at the required return, from the middle of the period"),
		exhibit.Typed("discounted", "Present value", x.money, func(p period) float64 { return p.flows * p.discount }).
			Is("net_cash_flow * discount_factor").Summed(),
	}
}
