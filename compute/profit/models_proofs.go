package profit

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
)

// dcfComponents have @ for the premium in their formulas.
var dcfComponents = []struct{ id, label, formula string }{
	{"losses", "Losses", "expected_loss * sum(dcf_years.discounted_share)"},
	{"expenses", "Expenses", "expenses"},
	{"tax_on_premium", "Tax on premium", "tax_rate * @ / (1 + risk_free_rate)"},
	{"tax_on_expenses", "Tax saved on expenses", "-tax_rate * expenses / (1 + risk_free_rate)"},
	{"tax_on_losses", "Tax saved on losses", "-tax_rate * sum(dcf_years, tax_deduction / (1 + risk_adjusted_rate) ^ year)"},
	{"tax_on_surplus_income", "Tax on the income from surplus", "investment_tax_rate * risk_free_rate * sum(dcf_years, surplus / (1 + risk_free_rate) ^ year)"},
	{"tax_on_policy_income", "Tax on the income from policy funds", "investment_tax_rate * risk_free_rate * sum(dcf_years, policy_funds / (1 + risk_free_rate) ^ year)"},
}

func (x *comparisonExhibits) discountedCashFlow() {
	b, premium, solved := x.b, x.b.Premium(x.margins[DiscountedCashFlow]), premiumOf(DiscountedCashFlow)
	if finite(premium) {
		t := x.Table("dcf_values", "Discounted cash flow: what the premium pays for", key("component", "Component", compute.Text), column("present_value", "Present value", x.money, "").Summed())
		t.Layout = compute.Lines
		for i, value := range b.presentValues(premium, b.Equity) {
			c := dcfComponents[i]
			t.Add(compute.Word(c.id, c.label), compute.Num(value).Is(at(c.formula, solved)))
		}
		t.AddTotal()
		t.Note("The total equals the premium.")
	}
	t := x.Table("dcf_years", "Discounted cash flow by year", key("year", "Year", compute.Year), column("share", "Share paid", percent2, ""),
		worded("paid_before", "Paid before", percent2, "sum(dcf_years[year < year].share)", "the shares of the earlier years"),
		column("discounted_share", "Discounted share", factor6, "share / (1 + risk_adjusted_rate) ^ (year - 0.5)"),
		worded("tax_reserve", "Tax reserve", x.money, "(next(tax_reserve) / sqrt(1 + tax_discount_rate) + expected_loss * next(share)) / sqrt(1 + tax_discount_rate)",
			"the later payments, discounted to the end of the year at the tax discount rate"),
		worded("tax_deduction", "Tax deduction", x.money, "expected_loss * share + tax_reserve - prev(tax_reserve)", "the losses paid, plus the change in the tax reserve"),
		column("surplus", "Surplus", x.money, "equity * (1 - paid_before)"),
		worded("policy_funds", "Policy funds", x.money, solved+" - expenses - expected_loss * paid_before", "the model's premium, less expenses and the losses paid before"),
		column("investment_tax", "Investment tax", x.money, "investment_tax_rate * risk_free_rate * (surplus + policy_funds)"))
	reserves, deducted := b.taxYears()
	paid := 0.0
	for k, share := range b.Payout {
		surplus, funds := b.Equity*(1-paid), premium-b.Expenses-b.ExpectedLoss*paid
		t.Add(append([]compute.Value{compute.Int(k + 1)}, row(x.payouts[int(x.base[payoutChoice])].cells[k], paid, share*math.Pow(1+b.RiskAdjustedRate, -float64(k)-0.5),
			b.ExpectedLoss*reserves[k], b.ExpectedLoss*deducted[k], surplus, funds, b.investmentTax()*b.RiskFreeRate*(surplus+funds))...)...)
		paid += share
	}
	restate(t, 0, "tax_deduction", "expected_loss * share + tax_reserve")
	restate(t, len(t.Rows)-1, "tax_reserve", "")
}

func (x *comparisonExhibits) returnColumns() []compute.Column {
	net := "(" + premiumOf(InternalRateOfReturn) + " - expenses)"
	money := func(id, label, formula, words string) compute.Column {
		return worded(id, label, x.money, formula, words)
	}
	return []compute.Column{key("quarter", "Last quarter", compute.Year), column("year", "Year", compute.Year, "").Unprinted(), column("length", "Length in years", compute.Factor, "").Unprinted(),
		column("share", "Share paid", percent2, "length * sum(dcf_years.share)").Summed().Unprinted(),
		column("paid", "Paid to date", percent2, "prev(paid) + share").Unprinted(),
		money("losses", "Losses", "-expected_loss * share", "the losses paid in the period").Summed(),
		money("tax", "Tax", "tax_rate * length * (sum(dcf_years.tax_deduction) - if(year = 1, "+net+", 0))", "tax saved on the year's deduction, less in year 1 the tax on premium net of expenses; even over quarters").Summed(),
		money("underwriting_flow", "Underwriting flow", "losses + tax + if(quarter = 1, "+net+", 0)", "losses and tax, plus premium net of expenses in quarter 1").Summed(),
		money("underwriting_account", "Underwriting account", "sum(irr_flows[quarter <= quarter].underwriting_flow) - underwriting_flow / 2 - irr_flows[quarter = Total].underwriting_flow",
			"the underwriting flows to date, less half of this period's, less their total"),
		money("loss_reserve", "Loss reserve", "expected_loss * (min(1, quarter / 4) - paid)", "losses incurred less losses paid"),
		money("surplus", "Surplus", "equity * (1 - paid)", "equity times the share of losses unpaid"),
		money("average_surplus", "Average surplus", "(prev(surplus) + surplus) / 2", "the mean of opening and closing surplus"),
		money("surplus_income", "Income on surplus", "investment_return * length * average_surplus", "the period's investment return on the average surplus").Summed(),
		money("underwriting_income", "Income on account", "investment_return * length * underwriting_account", "the same on the underwriting account").Summed(),
		money("surplus_flow", "Surplus flow", "equity * share", "the surplus released; in quarter 0, the total underwriting flow less equity").Summed(),
		money("net_cash_flow", "Net cash flow", "surplus_flow + (1 - investment_tax_rate) * (surplus_income + underwriting_income)", "").Summed(),
		worded("discount_factor", "Discount factor", factor4, "1 / (1 + required_return) ^ (quarter / 4 - length / 2)", "at the required return, from the middle of the period"),
		money("discounted", "Present value", "net_cash_flow * discount_factor", "").Summed()}
}

func (x *comparisonExhibits) rateOfReturn() {
	b, premium := x.b, x.b.Premium(x.margins[InternalRateOfReturn])
	if !finite(premium) {
		return
	}
	t := x.Table("irr_flows", "Internal rate of return: flows to and from shareholders", x.returnColumns()...)
	t.Note("The premium makes the total present value 0. Periods are quarters for two years, and years after that.")
	none := math.NaN()
	for _, p := range b.shareholderFlows(premium, b.Equity) {
		if p.quarter == 0 {
			t.Add(row(compute.Int(0), none, 0, none, 0, none, none, none, none, none, p.surplus, none, none, none, p.surplusFlow, p.flows, 1, p.flows)...)
			continue
		}
		t.Add(row(compute.Int(p.quarter), float64(policyYear(p.quarter)), p.years, p.share, p.paid, p.losses, p.tax, p.underwriting, p.account, b.ExpectedLoss*(min(1, float64(p.quarter)/4)-p.paid),
			p.surplus, p.averageSurplus, p.surplusIncome, p.underwritingIncome, p.surplusFlow, p.flows, p.discount, p.flows*p.discount)...)
	}
	restate(t, 0, "paid", "")
	restate(t, 0, "surplus_flow", "irr_flows[quarter = Total].underwriting_flow - equity")
	restate(t, 0, "net_cash_flow", "surplus_flow")
	t.AddTotal()
	split := x.Table("first_year", "Payments in the first year", quarterKey, column("weight", "Relative amount", compute.Number, ""), column("share", "Share of the year", percent2, "weight / sum(weight)"))
	for q, weight := range x.firstYear {
		split.Add(compute.Int(q+1), weight, compute.Derived())
		restate(t, q+1, "share", "dcf_years.share * first_year.share")
	}
}

func (x *comparisonExhibits) options() {
	b, net := x.b, x.b.Premium(x.margins[OptionPricing])-x.b.Expenses
	if !finite(net) {
		return
	}
	t := x.Table("option_values", "Option pricing: the shareholders' claim", key("item", "Item", compute.Text), column("value", "Value", x.money, ""))
	t.Layout = compute.Lines
	line := func(id string) string { return `option_values[item = "` + id + `"].value` }
	add := func(id, label string, value float64, formula string) {
		t.Add(compute.Word(id, label), compute.Num(value).Is(formula))
	}
	sd := func(funds string) string {
		return at("sqrt(max(0, (@ * investment_sd) ^ 2 + loss_sd ^ 2 - 2 * @ * "+line("covariance")+"))", funds)
	}
	option := func(mean, sd string, spread float64) string {
		if spread == 0 {
			return "max(" + line(mean) + ", 0)"
		}
		return fmt.Sprintf("%[1]s * normsdist(%[1]s / %[2]s) + %[2]s * exp(-(%[1]s / %[2]s) ^ 2 / 2) / 2.506628274631", line(mean), line(sd))
	}
	c := b.claims(net, b.Equity)
	gain := " * risk_free_rate + " + line("net_premium") + " - " + line("certainty_equivalent_losses")
	add("net_premium", "Premium net of expenses", net, premiumOf(OptionPricing)+" - expenses")
	t.Add(compute.Word("price_of_risk", "Market price of risk"), compute.Num(c.priceOfRisk).As(factor6).Is("market_risk_premium / market_sd ^ 2"))
	add("covariance", "Covariance of return and losses", b.Correlation*b.InvestmentSD*b.LossSD, claimCorrelation.ID()+" * investment_sd * loss_sd")
	add("certainty_equivalent_losses", "Certainty equivalent of losses", c.losses, "expected_loss"+pick(b.Correlation == 0 || !finite(b.InvestmentBeta), "", " - "+line("price_of_risk")+" / investment_beta * "+line("covariance")))
	add("invested_funds", "Invested funds", c.funds, "equity + option_funds_coefficient * "+line("net_premium"))
	add("expected_value", "Expected value at the year's end", c.value, "equity + "+line("invested_funds")+gain)
	add("value_sd", "Its standard deviation", c.valueSD, sd(line("invested_funds")))
	add("expected_taxable_income", "Expected taxable income", c.income, "investment_tax_ratio * "+line("invested_funds")+gain)
	add("taxable_income_sd", "Its standard deviation", c.incomeSD, sd("investment_tax_ratio * "+line("invested_funds")))
	add("call_on_value", "Call on the value", c.shareholders, option("expected_value", "value_sd", c.valueSD))
	add("tax_claim", "Call on taxable income, times the tax rate", c.government, "tax_rate * ("+option("expected_taxable_income", "taxable_income_sd", c.incomeSD)+")")
	add("shareholder_value", "Value to shareholders", (c.shareholders-c.government)/(1+b.RiskFreeRate), "("+line("call_on_value")+" - "+line("tax_claim")+") / (1 + risk_free_rate)")
	t.Note("The premium makes the value to shareholders equal their equity. A call is the mean of a normal amount, counted only where it is above 0; 2.5066 is the square root of 2π.")
}
