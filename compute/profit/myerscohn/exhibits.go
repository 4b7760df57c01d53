package myerscohn

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/feed"
	"github.com/exhibit/exhibit/compute/profit/internal/found"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

type exhibits struct {
	*compute.Analysis
	*filing
	Provision
	terms terms
	model Model
}

func (f *filing) exhibit(run *compute.Run) error {
	x := &exhibits{Analysis: run.Analysis(), filing: f}
	if f.triangle != nil {
		shares, err := f.triangle.Shares(run, x.Analysis)
		if err != nil {
			return err
		}
		f.losses = flowOf(pricing.YearColumn, shares...)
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
	x.addKappas()
	x.addPresentValues()
	x.addWeights()
	x.addIterations()
	if err := x.addSensitivity(); err != nil {
		return err
	}
	x.addFlowTables()
	indications := f.market.exhibit(x.Analysis)
	x.summarizeInputs(indications)
	x.summarizeSolution()
	x.Summarize(indications...)
	x.open()
	allowance := feed.Allowance{Share: feed.Item(x.Analysis, "profit_allowance")}
	for _, e := range f.expenses {
		if e.basis.Word == "premium" {
			allowance.PremiumExpenses += e.provision.Number
		}
	}
	feed.Profit.Give(run, compute.Key{}, allowance)
	return nil
}

// given is a line for a parameter: its cell if it has a value, and otherwise what stands in for it.
func (x *exhibits) given(f *compute.Field, t compute.Type, otherwise compute.Value) compute.Item {
	if e := x.typed[f]; e.Present() {
		return exhibit.Item(f.ID(), f.Label, t, e)
	}
	return exhibit.Item(f.ID(), f.Label, t, otherwise)
}

// stated is a line for a parameter that has a default.
func (x *exhibits) stated(f *compute.Field, t compute.Type) compute.Item {
	return exhibit.Item(f.ID(), f.Label, t, x.typed[f])
}

func (x *exhibits) summarizeInputs(indications []compute.Item) {
	m, quarterly := x.model, compute.Percent.Digits(4)
	indicated := func(f *compute.Field, figure float64) compute.Item {
		id, v := "indicated_"+f.ID(), compute.Num(figure)
		if slices.ContainsFunc(indications, func(it compute.Item) bool { return it.ID == id }) {
			v = v.Is(id)
		}
		return x.given(f, pricing.Percent2, v)
	}
	x.Summarize(indicated(riskFreeRate, m.RiskFreeRate))
	if !x.typed[adjustedRate].Given {
		x.Summarize(x.stated(pricing.LiabilityBeta, compute.Factor), indicated(marketPremium, x.terms.marketPremium))
	}
	x.Summarize(
		x.given(adjustedRate, compute.Percent.Digits(3),
			compute.Num(m.RiskAdjustedRate).Is("risk_free_rate + liability_beta * market_risk_premium")),
		exhibit.Item("quarterly_risk_free_rate", "Quarterly risk-free rate, r", quarterly,
			compute.Num(quarterlyRate(m.RiskFreeRate)).Is("(1 + risk_free_rate) ^ 0.25 - 1")),
		exhibit.Item("quarterly_risk_adjusted_rate", "Quarterly risk-adjusted rate", quarterly,
			compute.Num(quarterlyRate(m.RiskAdjustedRate)).Is("(1 + risk_adjusted_rate) ^ 0.25 - 1")),
		x.stated(premiumToSurplus, compute.Factor.Digits(2)),
		x.stated(underwritingTax, pricing.Percent2),
		x.given(investmentTax, pricing.Percent2, compute.Num(m.InvestmentTaxRate).Is("underwriting_tax_rate")))
	if !math.IsNaN(x.terms.taxDiscountRate) {
		x.Summarize(indicated(taxDiscountRate, x.terms.taxDiscountRate))
	}
	x.Summarize(
		indicated(unearnedRatio, m.UnearnedPremiumRatio),
		x.stated(revenueOffset, pricing.Percent2),
		exhibit.Item("alpha", "Revenue offset factor, α", pricing.Factor6,
			compute.Num(m.alpha()).Is("4 * quarterly_risk_free_rate * unearned_premium_ratio * revenue_offset")))
}

func finalKappa(id string) string { return `kappas[kappa = "` + id + `"].final` }

func (x *exhibits) summarizeSolution() {
	const (
		numerator   = "(kappa_1 - underwriting_tax_rate * kappa_5)"
		denominator = "(kappa_2 - investment_tax_rate * quarterly_risk_free_rate * kappa_3 - " +
			"underwriting_tax_rate * (kappa_4 + alpha * kappa_6))"
	)
	m, k, ratio := x.model, x.final.kappas, x.PremiumToOutgo
	for _, row := range kappaRows[:6] {
		x.Summarize(exhibit.Item(row.id, row.label, pricing.Factor6, compute.Num(row.of(k)).Is(finalKappa(row.id))))
	}
	share := compute.Percent.Digits(1)
	allowance := x.Profit()*(1-x.number(premiumDiscount)) + x.number(investmentExpenses)
	riskFree := "(" + finalKappa("risk_free_kappa_1") + " - underwriting_tax_rate * " +
		finalKappa("risk_free_kappa_5") + ")"
	x.Summarize(
		exhibit.Item("premium_to_outgo", "Premium to losses and expenses", pricing.Factor6,
			compute.Num(ratio).Is(numerator+" / "+denominator)),
		pricing.Answer(exhibit.Item("profit_provision", "Underwriting profit provision", share,
			compute.Num(x.Profit()).Is("1 - 1 / premium_to_outgo"))),
		x.stated(premiumDiscount, pricing.Percent2),
		x.stated(investmentExpenses, pricing.Percent2),
		pricing.Answer(exhibit.Item("profit_allowance", "Profit allowance on standard premium", share,
			compute.Num(allowance).Is("profit_provision * (1 - premium_discount) + investment_expenses"))),
		exhibit.Item("target_combined_ratio", "Target combined ratio", pricing.Percent2,
			compute.Num(1/ratio).Is("1 / premium_to_outgo")),
		pricing.Answer(exhibit.Item("permissible_loss_ratio", "Permissible loss ratio", share,
			compute.Num(x.final.losses/outgo/ratio).Is(lossWeight+"final_of_premium"))),
		exhibit.Item("premium", "Premium for 1,000 of losses and expenses", pricing.Cents,
			compute.Num(outgo*ratio).Is("1000 * premium_to_outgo")),
		exhibit.Item("risk_free_premium", "The same with no reward for risk", pricing.Cents,
			compute.Num(outgo*x.RiskFreePremiumToOutgo).Is("1000 * premium_to_outgo * "+riskFree+" / "+numerator)),
		exhibit.Item("risk_load", "Risk load", pricing.Percent2,
			compute.Num(x.RiskLoad()).Is("1 - risk_free_premium / premium")))

	six := pricing.Factor6.Prose
	t1, t2 := compute.Factor.Prose(m.UnderwritingTaxRate), compute.Factor.Prose(m.InvestmentTaxRate)
	x.Summary.Note("With t1 and t2 the underwriting and investment tax rates, premium to losses and expenses is "+
		"(κ1 − t1 × κ5) / (κ2 − t2 × r × κ3 − t1 × κ4 − t1 × α × κ6) = "+
		"(%s − %s × %s) / (%s − %s × %s × %s − %s × %s − %s × %s × %s) = %s.",
		six(k.outgo), t1, six(k.deduction),
		six(k.premium), t2, six(quarterlyRate(m.RiskFreeRate)), six(k.balance),
		t1, six(k.taxPremium), t1, six(m.alpha()), six(k.unearned), six(ratio))
}

func (x *exhibits) open() {
	m, share := x.model, compute.Percent.Digits(1).Prose
	x.Opening = fmt.Sprintf(
		"This finds the premium that just covers losses, expenses and income tax in present value. "+
			"The underwriting profit provision is %s of premium, a combined ratio of %s. "+
			"It rests on a risk-free rate of %s "+
			"and a risk-adjusted rate of %s, and should be redone when interest rates move.",
		share(x.Profit()), share(1/x.PremiumToOutgo),
		pricing.Percent2.Prose(m.RiskFreeRate), pricing.Percent2.Prose(m.RiskAdjustedRate))
	if x.triangle != nil {
		x.Opening += found.Sentence
	}
	if m.RiskAdjustedRate >= m.RiskFreeRate {
		x.Warn("The risk-adjusted rate is not below the risk-free rate, so the provision has no reward for risk.")
	}
	if m.ReserveFactors == nil {
		x.Warn("Reserves are not discounted for tax, which understates the tax where the law requires it.")
	}
}
