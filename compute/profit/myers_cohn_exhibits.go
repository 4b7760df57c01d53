package profit

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
)

type filingExhibits struct {
	*compute.Analysis
	*filing
	Provision
	terms terms
	model MyersCohn
}

func (f *filing) exhibit(run *compute.Run) error {
	x := &filingExhibits{Analysis: run.Analysis(), filing: f}
	if f.fromTriangle {
		shares, err := foundPayout(run, x.Analysis)
		if err != nil {
			return err
		}
		f.losses = flowOf(yearColumn, shares...)
	}
	var err error
	if x.terms, err = f.resolve(); err != nil {
		return err
	}
	x.model = x.terms.model()
	if x.Provision, err = x.model.Solve(); err != nil {
		return err
	}
	x.Units = "Flows for each 1,000 of losses and expenses"
	x.kappaTable()
	x.presentValues()
	x.weights()
	x.iterations()
	if err := x.sensitivity(); err != nil {
		return err
	}
	x.flowTables()
	x.summarize(f.market.exhibit(x.Analysis))
	x.open()
	return nil
}

// given is a line for a parameter: its cell if it is typed, else the formula that stands in for it.
func (x *filingExhibits) given(f *compute.Field, t compute.Type, figure float64, formula string) compute.Item {
	if e := x.typed[f]; e.Present() {
		return inputItem(f, t, e.Value())
	}
	return item(f.ID(), f.Label, t, figure, formula)
}

func (x *filingExhibits) summarize(indications []compute.Item) {
	m, ratio := x.model, x.PremiumToOutgo
	indicated := func(f *compute.Field, figure float64) compute.Item {
		id := "indicated_" + f.ID()
		return x.given(f, percent2, figure, pick(slices.ContainsFunc(indications, func(it compute.Item) bool { return it.ID == id }), id, ""))
	}
	x.Summarize(indicated(filingRiskFree, m.RiskFreeRate))
	if !x.typed[filingAdjustedRate].Given {
		x.Summarize(x.given(liabilityBeta, compute.Factor, 0, ""), indicated(filingMarketPremium, x.terms.marketPremium))
	}
	x.Summarize(x.given(filingAdjustedRate, compute.Percent.Digits(3), m.RiskAdjustedRate, "risk_free_rate + liability_beta * market_risk_premium"),
		item("quarterly_risk_free_rate", "Quarterly risk-free rate, r", percent4, quarterlyRate(m.RiskFreeRate), "(1 + risk_free_rate) ^ 0.25 - 1"),
		item("quarterly_risk_adjusted_rate", "Quarterly risk-adjusted rate", percent4, quarterlyRate(m.RiskAdjustedRate), "(1 + risk_adjusted_rate) ^ 0.25 - 1"),
		x.given(premiumToSurplus, compute.Factor.Digits(2), 0, ""), x.given(underwritingTax, percent2, 0, ""), x.given(investmentTax, percent2, m.InvestmentTaxRate, "underwriting_tax_rate"))
	if !math.IsNaN(x.terms.taxDiscountRate) {
		x.Summarize(indicated(filingTaxDiscount, x.terms.taxDiscountRate))
	}
	x.Summarize(indicated(unearnedRatio, m.UnearnedPremiumRatio), x.given(revenueOffset, percent2, 0, ""),
		item("alpha", "Revenue offset factor, α", factor6, m.alpha(), "4 * quarterly_risk_free_rate * unearned_premium_ratio * revenue_offset"))
	for _, k := range kappaRows[:6] {
		x.Summarize(item(k.id, k.label, factor6, k.of(x.final.kappas), `kappas[kappa = "`+k.id+`"].final`))
	}
	const after = " / (kappa_2 - investment_tax_rate * quarterly_risk_free_rate * kappa_3 - underwriting_tax_rate * (kappa_4 + alpha * kappa_6))"
	x.Summarize(item("premium_to_outgo", "Premium to losses and expenses", factor6, ratio, "(kappa_1 - underwriting_tax_rate * kappa_5)"+after),
		headline(item("profit_provision", "Underwriting profit provision", compute.Percent.Digits(1), x.Profit(), "1 - 1 / premium_to_outgo")),
		x.given(premiumDiscount, percent2, 0, ""), x.given(investmentExpenses, percent2, 0, ""),
		headline(item("profit_allowance", "Profit allowance on standard premium", compute.Percent.Digits(1), x.allowance(), "profit_provision * (1 - premium_discount) + investment_expenses")),
		item("target_combined_ratio", "Target combined ratio", percent2, 1/ratio, "1 / premium_to_outgo"),
		headline(item("permissible_loss_ratio", "Permissible loss ratio", compute.Percent.Digits(1), x.final.losses/outgo/ratio, `weights[item = "Losses"].final_of_premium`)),
		item("premium", "Premium for 1,000 of losses and expenses", cents, outgo*ratio, "1000 * premium_to_outgo"),
		item("risk_free_premium", "The same with no reward for risk", cents, outgo*x.RiskFreePremiumToOutgo,
			`1000 * premium_to_outgo * (kappas[kappa = "risk_free_kappa_1"].final - underwriting_tax_rate * kappas[kappa = "risk_free_kappa_5"].final) / (kappa_1 - underwriting_tax_rate * kappa_5)`),
		item("risk_load", "Risk load", percent2, x.RiskLoad(), "1 - risk_free_premium / premium"))
	x.Summarize(indications...)
	k, six, t1 := x.final.kappas, factor6.Prose, compute.Factor.Prose(m.UnderwritingTaxRate)
	x.Summary.Note("With t1 and t2 the underwriting and investment tax rates, premium to losses and expenses is (κ1 − t1 × κ5) / (κ2 − t2 × r × κ3 − t1 × κ4 − t1 × α × κ6) = "+
		"(%s − %s × %s) / (%s − %s × %s × %s − %s × %s − %s × %s × %s) = %s.", six(k.outgo), t1, six(k.deduction), six(k.premium), compute.Factor.Prose(m.InvestmentTaxRate),
		six(quarterlyRate(m.RiskFreeRate)), six(k.balance), t1, six(k.taxPremium), t1, six(m.alpha()), six(k.unearned), six(ratio))
}

func (x *filingExhibits) allowance() float64 {
	return x.Profit()*(1-x.number(premiumDiscount)) + x.number(investmentExpenses)
}

func (x *filingExhibits) open() {
	m, one := x.model, compute.Percent.Digits(1).Prose
	x.Opening = fmt.Sprintf("This finds the premium that just covers losses, expenses and income tax in present value. "+
		"The underwriting profit provision is %s of premium, a combined ratio of %s. It rests on a risk-free rate of %s and a risk-adjusted rate of %s, and should be redone when interest rates move.%s",
		one(x.Profit()), one(1/x.PremiumToOutgo), percent2.Prose(m.RiskFreeRate), percent2.Prose(m.RiskAdjustedRate), pick(x.fromTriangle, foundPayoutSentence, ""))
	if m.RiskAdjustedRate >= m.RiskFreeRate {
		x.Warn("The risk-adjusted rate is not below the risk-free rate, so the provision has no reward for risk.")
	}
	if m.ReserveFactors == nil {
		x.Warn("Reserves are not discounted for tax, which understates the tax where the law requires it.")
	}
}

// kappaRows has the formula of each kappa with @ for the table of flows.
var kappaRows = []struct {
	id, label, formula, words string
	of                        func(kappas) float64
}{
	{"kappa_1", "κ1, losses and expenses", "sum(@, (losses + expenses) * discount_factors.adjusted_mid) / 1000", "Risk-adjusted, mid-quarter", func(k kappas) float64 { return k.outgo }},
	{"kappa_2", "κ2, premium", "sum(@, premium * discount_factors.risk_free_mid) / 1000", "Risk-free, mid-quarter", func(k kappas) float64 { return k.premium }},
	{"kappa_3", "κ3, investment balance for tax", "sum(@, balance_for_tax * discount_factors.risk_free_mid) / 1000", "Risk-free, mid-quarter", func(k kappas) float64 { return k.balance }},
	{"kappa_4", "κ4, premium for tax", "sum(@, tax_premium * discount_factors.risk_free_end) / 1000", "Risk-free, end of quarter", func(k kappas) float64 { return k.taxPremium }},
	{"kappa_5", "κ5, deductions for tax", "sum(@, tax_deduction * discount_factors.adjusted_end) / 1000", "Risk-adjusted, end of quarter", func(k kappas) float64 { return k.deduction }},
	{"kappa_6", "κ6, unearned premium", "sum(unearned_premium.discounted)", "Risk-free, end of the next quarter", func(k kappas) float64 { return k.unearned }},
	{"risk_free_kappa_1", "κ1 with no reward for risk", "sum(@, (losses + expenses) * discount_factors.risk_free_mid) / 1000", "Risk-free, mid-quarter", func(k kappas) float64 { return k.riskFreeOutgo }},
	{"risk_free_kappa_5", "κ5 with no reward for risk", "sum(@, tax_deduction * discount_factors.risk_free_end) / 1000", "Risk-free, end of quarter", func(k kappas) float64 { return k.riskFreeDeduction }},
}

func (x *filingExhibits) kappaTable() {
	t := x.Table("kappas", "The kappas", key("kappa", "Flow", compute.Text), column("discounted", "Discounted at", compute.Text, ""),
		column("initial", "Initial", factor6, "").Noted("With the weights at zero profit."), column("final", "Final", factor6, "").Noted("With the weights at the solved premium."))
	for _, k := range kappaRows {
		t.Add(compute.Word(k.id, k.label), compute.Str(k.words), compute.Num(k.of(x.initial.kappas)).Is(at(k.formula, "initial_flows")), compute.Num(k.of(x.final.kappas)).Is(at(k.formula, "final_flows")))
	}
	t.Note("Each is the sum over all quarters of a column of the cash flows times its discount factor, over 1,000. κ6 is the total of the discounted shares of unearned premium.")
}

func (x *filingExhibits) presentValues() {
	m, k, premium := x.model, x.final.kappas, outgo*x.PremiumToOutgo
	t := x.Table("present_values", "What the premium pays for", key("component", "Component", compute.Text), column("present_value", "Present value", cents, "").Summed())
	t.Layout = compute.Lines
	add := func(id, label string, value float64, formula string) {
		t.Add(compute.Word(id, label), compute.Num(value).Is(formula))
	}
	add("losses_and_expenses", "Losses and expenses", outgo*k.outgo, "1000 * kappa_1")
	add("underwriting_tax", "Tax on underwriting profit", m.UnderwritingTaxRate*(premium*k.taxPremium-outgo*k.deduction), "underwriting_tax_rate * (premium * kappa_4 - 1000 * kappa_5)")
	add("investment_tax", "Tax on investment income", premium*m.InvestmentTaxRate*quarterlyRate(m.RiskFreeRate)*k.balance, "premium * investment_tax_rate * quarterly_risk_free_rate * kappa_3")
	add("revenue_offset_tax", "Tax on the revenue offset", premium*m.UnderwritingTaxRate*m.alpha()*k.unearned, "premium * underwriting_tax_rate * alpha * kappa_6")
	t.AddTotal()
	t.Note("The total equals the present value of the premium, %s × κ2 = %s, which is what makes the premium fair.", cents.Prose(premium), cents.Prose(premium*k.premium))
}

func (x *filingExhibits) weights() {
	const (
		variable  = `sum(weights[basis = "premium", item = *].provision)`
		lossRatio = `(1 - ` + variable + ` - sum(weights[basis = "fixed", item = *].provision)) / (1 + sum(weights[basis = "losses", item = *].provision))`
	)
	solved := fmt.Sprintf("iterations[iteration = %d].assumed", len(x.trials)-1)
	t := x.Table("weights", "Weights of losses and expenses", key("item", "Item", compute.Text), column("basis", "Basis", compute.Text, ""), column("timing", "Timing", compute.Text, ""),
		column("provision", "Provision", percent2, ""),
		worded("ratio_to_losses", "Ratio to losses", percent2, `if(basis = "losses", provision, provision / weights[item = "Losses"].initial)`,
			"the provision, divided by the initial weight of losses if its basis is fixed"),
		worded("initial", "Initial weight", percent2, `if(basis = "losses", provision * weights[item = "Losses"].initial, provision)`, "the share of premium at zero profit; losses take what the expenses leave").Summed(),
		worded("final_of_outgo", "Final share of outgo", percent2, `ratio_to_losses * weights[item = "Losses"].final_of_outgo`,
			"the provision times the solved ratio of premium to outgo if the basis is premium; losses and the other items share the rest by their ratios to losses").Summed(),

		worded("final_of_premium", "Final share of premium", percent2, "final_of_outgo / "+solved, "the share of outgo over the solved ratio of premium to outgo").Summed(),
		column("reserved", "Reserved with losses", compute.Flag, "").Unprinted())
	ratio := x.trials[len(x.trials)-2]
	t.Add(compute.Str("Losses"), compute.Null(), compute.Null(), compute.Null(), compute.Num(1).Fixed(), compute.Num(x.initial.losses/outgo).Is(lossRatio),
		compute.Num(x.final.losses/outgo).Is("(1 - "+solved+" * "+variable+") / sum(ratio_to_losses)"), compute.Num(x.final.losses/outgo/ratio), compute.Bool(true))
	for j, e := range x.expenses {
		final, when := compute.Num(x.final.expenses[j]/outgo), e.when.Text()
		if _, err := strconv.Atoi(when); err == nil {
			when = "quarter " + when
		}
		t.Add(compute.Str(e.name.Text()), compute.Str(e.basis.Word), compute.Str(when), e.provision.Value(), compute.Num(x.model.ratioToLosses(e.Expense)), compute.Num(x.initial.expenses[j]/outgo),
			pick(e.Basis == OfPremium, final.Is("provision * "+solved), final), compute.Num(final.Float()/ratio), compute.Bool(e.WithLosses > 0))
	}
	t.AddTotal()
	t.Note("Outgo is losses, expenses and dividends together.")
}

func (x *filingExhibits) iterations() {
	t := x.Table("iterations", "Passes to the solution", key("iteration", "Pass", compute.Year),
		column("assumed", "Premium to outgo assumed", compute.Factor.Digits(8), ""), column("premium_to_outgo", "Premium to outgo found", compute.Factor.Digits(8), ""),
		column("profit_provision", "Profit provision", percent4, "1 - 1 / premium_to_outgo"))
	for k, ratio := range x.trials[1:] {
		t.Add(row(compute.Int(k+1), x.trials[k], ratio, 1-1/ratio)...)
	}
	printFirst(t, 10)
	t.Note("Each pass weighs the expenses at the ratio that the one before found, until it moves by less than a trillionth. These ratios are values, not formulas: after a change of input, run again.")
}
