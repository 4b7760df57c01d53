package models

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// taxYears gives for each year the discounted reserve at its end, H(y), and the
// share of losses that is deducted for tax, b(y) + H(y) - H(y - 1).
func (b Book) taxYears() (reserves, deducted []float64) {
	reserves, deducted = make([]float64, len(b.Payout)), make([]float64, len(b.Payout))
	v := 1 / (1 + b.TaxDiscountRate)
	for k := len(b.Payout) - 1; k > 0; k-- {
		reserves[k-1] = reserves[k]*v + b.Payout[k]*math.Sqrt(v)
	}
	before := 0.0
	for k, share := range b.Payout {
		deducted[k] = share + reserves[k] - before
		before = reserves[k]
	}
	return reserves, deducted
}

// presentValues gives the seven parts of the discounted cash flow premium, in the order of their table.
func (b Book) presentValues(premium, equity float64) []float64 {
	var losses, deductions, onSurplus, onFunds, paid float64
	_, deducted := b.taxYears()
	free, adjusted, half := 1.0, 1.0, math.Sqrt(1+b.RiskAdjustedRate)
	for k, share := range b.Payout {
		free /= 1 + b.RiskFreeRate
		adjusted /= 1 + b.RiskAdjustedRate
		losses += share * adjusted * half
		deductions += deducted[k] * adjusted
		onSurplus += equity * (1 - paid) * free
		onFunds += (premium - b.Expenses - b.ExpectedLoss*paid) * free
		paid += share
	}
	t, income := b.TaxRate, b.investmentTax()*b.RiskFreeRate
	return []float64{
		b.ExpectedLoss * losses, b.Expenses, t * premium / (1 + b.RiskFreeRate), -t * b.Expenses / (1 + b.RiskFreeRate),
		-t * b.ExpectedLoss * deductions, income * onSurplus, income * onFunds,
	}
}

func (x *exhibits) addPresentValues() {
	premium := x.premium(DiscountedCashFlow)
	if !numeric.Finite(premium) {
		return
	}
	t := exhibit.Rows(x.Analysis, "dcf_values", "Discounted cash flow: what the premium pays for", nil,
		exhibit.Text("component", "Component", pricing.Line.Name).Key(),
		exhibit.Typed("present_value", "Present value", x.money, pricing.Line.Figure).Summed())
	t.Layout = compute.Lines
	values := x.b.presentValues(premium, x.b.Equity)
	add := func(id, label, formula string) {
		t.Add(pricing.Line{ID: id, Label: label, Value: compute.Num(values[len(t.Rows)]).Is(formula)})
	}
	add("losses", "Losses", "expected_loss * sum(dcf_years.discounted_share)")
	add("expenses", "Expenses", "expenses")
	add("tax_on_premium", "Tax on premium", "tax_rate * "+DiscountedCashFlow.premiumCell()+" / (1 + risk_free_rate)")
	add("tax_on_expenses", "Tax saved on expenses", "-tax_rate * expenses / (1 + risk_free_rate)")
	add("tax_on_losses", "Tax saved on losses",
		"-tax_rate * sum(dcf_years, tax_deduction / (1 + risk_adjusted_rate) ^ year)")
	add("tax_on_surplus_income", "Tax on the income from surplus",
		"investment_tax_rate * risk_free_rate * sum(dcf_years, surplus / (1 + risk_free_rate) ^ year)")
	add("tax_on_policy_income", "Tax on the income from policy funds",
		"investment_tax_rate * risk_free_rate * sum(dcf_years, policy_funds / (1 + risk_free_rate) ^ year)")
	t.AddTotal()
	t.Note("The total equals the premium.")
}

func (x *exhibits) addYears() {
	b, years := x.b, len(x.b.Payout)
	reserves, deducted := b.taxYears()
	paidBefore := make([]float64, years)
	floats.CumSum(paidBefore[1:], b.Payout[:years-1])
	discounted := func(k int) float64 { return b.Payout[k] * math.Pow(1+b.RiskAdjustedRate, -float64(k)-0.5) }
	surplus := func(k int) float64 { return b.Equity * (1 - paidBefore[k]) }
	funds := func(k int) float64 { return x.premium(DiscountedCashFlow) - b.Expenses - b.ExpectedLoss*paidBefore[k] }
	reserve := func(k int) compute.Value {
		if k == years-1 {
			return compute.Num(0).Fixed()
		}
		return compute.Num(b.ExpectedLoss * reserves[k])
	}
	deduction := func(k int) compute.Value {
		if k == 0 {
			return compute.Num(b.ExpectedLoss * deducted[k]).Is("expected_loss * share + tax_reserve")
		}
		return compute.Num(b.ExpectedLoss * deducted[k])
	}
	exhibit.Rows(x.Analysis, "dcf_years", "Discounted cash flow by year", exhibit.Indexes(years),
		exhibit.Year("year", "Year", exhibit.Ordinal).Key(),
		exhibit.Percent("share", "Share paid", exhibit.At(x.payouts[int(x.base[payoutChoice])].cells)).Digits(2),
		exhibit.Percent("paid_before", "Paid before", exhibit.At(paidBefore)).Digits(2).
			Is("sum(dcf_years[year < year].share)").Worded("the shares of the earlier years"),
		exhibit.Factor("discounted_share", "Discounted share", discounted).Digits(6).
			Is("share / (1 + risk_adjusted_rate) ^ (year - 0.5)"),
		exhibit.Typed("tax_reserve", "Tax reserve", x.money, reserve).
			Is("(next(tax_reserve) / sqrt(1 + tax_discount_rate) + expected_loss * next(share)) / "+
				"sqrt(1 + tax_discount_rate)").
			Worded("the later payments, discounted to the end of the year at the tax discount rate"),
		exhibit.Typed("tax_deduction", "Tax deduction", x.money, deduction).
			Is("expected_loss * share + tax_reserve - prev(tax_reserve)").
			Worded("the losses paid, plus the change in the tax reserve"),
		exhibit.Typed("surplus", "Surplus", x.money, surplus).Is("equity * (1 - paid_before)"),
		exhibit.Typed("policy_funds", "Policy funds", x.money, funds).
			Is(DiscountedCashFlow.premiumCell()+" - expenses - expected_loss * paid_before").
			Worded("the model's premium, less expenses and the losses paid before"),
		exhibit.Typed("investment_tax", "Investment tax", x.money,
			func(k int) float64 { return b.investmentTax() * b.RiskFreeRate * (surplus(k) + funds(k)) }).
			Is("investment_tax_rate * risk_free_rate * (surplus + policy_funds)"))
}
