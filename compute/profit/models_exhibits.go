package profit

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
)

type comparisonExhibits struct {
	*compute.Analysis
	*comparison
	b       Book
	money   compute.Type
	margins [modelCount]float64

	selected, lowest, highest float64
}

func (c *comparison) exhibit(run *compute.Run) error {
	x := &comparisonExhibits{Analysis: run.Analysis(), comparison: c}
	if c.fromTriangle {
		cells, err := foundPayout(run, x.Analysis)
		if err != nil {
			return err
		}
		c.payouts[0].cells, c.payouts[0].shares = cells, flowOf(yearColumn, cells...).parts[0].shares
		for p := &c.payouts[0]; p.shares[len(p.shares)-1] == 0; {
			p.shares = p.shares[:len(p.shares)-1]
		}
	}
	if c.variables == nil {
		c.variables = usualRanges(c.resolve())
	}
	x.b = c.book()
	x.money = pick(x.b.ExpectedLoss >= 10000, compute.Amount.Digits(0), cents)
	x.solve()
	x.models()
	x.discountedCashFlow()
	x.rateOfReturn()
	x.options()
	c.factorTables(x.Analysis)
	x.leverage()
	x.sensitivity()
	if err := x.combined(run.Context()); err != nil {
		return err
	}
	x.scenarioTable()
	x.summarize(c.statementTables(x.Analysis))
	x.open()
	return nil
}

func (x *comparisonExhibits) solve() {
	var sum, weights float64
	x.lowest, x.highest = math.Inf(1), math.Inf(-1)
	for m := range modelCount {
		margin, weight := x.b.Margin(m), x.weights[m].Float()
		if x.margins[m] = margin; math.IsNaN(margin) {
			x.explainAbsence(m)
			continue
		}
		sum, weights = sum+weight*margin, weights+weight
		if m != TargetMargin {
			x.lowest, x.highest = min(x.lowest, margin), max(x.highest, margin)
		}
	}
	x.selected = sum / weights
}

func (x *comparisonExhibits) explainAbsence(m Model) {
	why := "the premium that it gives is not positive"
	switch {
	case m == ArbitragePricing && x.factors == nil:
		why = "there is no table Factors"
	case m == OptionPricing && !finite(x.b.claims(0, 1).losses):
		why = "a correlation between investments and claims needs an investment beta other than 0"
	case m == OptionPricing:
		why = "no premium from the expenses alone up to ten times the losses above them gives shareholders the value of their equity"
	}
	if x.weights[m].Float() > 0 {
		x.Warn("%s gives no margin: %s. The selection goes without it.", modelChoices[m].Label, why)
	}
	x.Note("%s gives no margin: %s.", modelChoices[m].Label, why)
}

func premiumOf(m Model) string { return `models[model = "` + modelChoices[m].ID + `"].premium` }

func (x *comparisonExhibits) models() {
	t := x.Table("models", "The seven indications", modelKey, column("margin", "Margin", percent2, ""),
		column("premium", "Premium", x.money, "(expected_loss + expenses) / (1 - margin)"),
		column("premium_to_equity", "Premium to equity", compute.Factor.Digits(2), "premium / equity"),
		column("loss_ratio", "Loss ratio", compute.Percent.Digits(1), "expected_loss / premium"),
		column("weight", "Weight", compute.Number, "").Noted("In the selected margin, relative to the others. A model with no margin has none."))
	t.Note("Target total return: (equity × required return − invested assets × investment return) / current premium. It ignores tax.")
	t.Note("Insurance CAPM: the margin with no risk + underwriting beta × market risk premium. Arbitrage pricing: the same margin + each factor's beta × its premium. Neither pays for risk that is specific to insurance.")
	t.Note("The other three solve for the premium, so their margins are values, not formulas. The sheets that follow prove each one.")
	formulas := [modelCount]string{TargetMargin: "target_margin", TargetTotalReturn: "(equity * required_return - invested_assets * investment_return) / current_premium",
		InsuranceCAPM: "risk_free_margin + underwriting_beta * market_risk_premium", ArbitragePricing: "risk_free_margin + sum(factors.reward)"}
	for m, margin := range x.margins {
		premium := x.b.Premium(margin)
		t.Add(append(row(modelWord(Model(m)), margin, premium, premium/x.b.Equity, x.b.ExpectedLoss/premium), pick(math.IsNaN(margin), compute.Null(), x.weights[m]))...)
		restate(t, m, "margin", formulas[m])
	}
	dots := t.Body().Series("Indicated margin", "model", "margin")
	dots.Stroke = compute.Points
	chart := compute.Chart{Kind: compute.LineChart, Title: "Margin by model", After: t, Series: []compute.Series{dots},
		X: compute.Axis{Title: "Model"}, Y: compute.Axis{Title: "Underwriting profit margin", Type: compute.Percent}}
	if finite(x.selected) {
		chart.Rules = []compute.Rule{{Label: "Selected", At: x.selected}}
	}
	x.Chart(chart)
}

// inputLine is an input's line in the summary: its cell, or else the formula that stands in for it.
func (x *comparisonExhibits) inputLine(f *compute.Field, value float64, indications []compute.Item) compute.Item {
	t := pick(f.Type.IsPercent(), percent2, pick(f.Type == compute.Amount, x.money, compute.Factor))
	if e := x.typed[f]; e.Present() {
		return inputItem(f, t, e.Value())
	}
	formula := ""
	if i := slices.IndexFunc(derivations, func(d derivation) bool { return d.field == f }); i >= 0 {
		formula = derivations[i].formula
	}
	if f == currentPremium {
		formula = pick(x.base.has(premiumToEquity), "param.premium_to_equity * equity", "expected_loss + expenses")
	}
	if i := slices.IndexFunc(indications, func(it compute.Item) bool { return it.ID == "indicated_"+f.ID() && it.Value.IsNumber() }); i >= 0 {
		formula = indications[i].ID
	}
	return item(f.ID(), f.Label, t, value, formula)
}

func (x *comparisonExhibits) summarize(indications []compute.Item) {
	const others = `(models[model <> "target_margin"].margin)`
	margin, all := compute.Percent.Digits(1), x.resolve()
	x.Summarize(headline(item("selected_margin", "Selected margin", margin, x.selected, "sum(models, weight * margin) / sum(models.weight)")),
		item("selected_premium", "Premium at that margin", x.money, x.b.Premium(x.selected), "(expected_loss + expenses) / (1 - selected_margin)"),
		headline(item("lowest_margin", "Lowest margin, the target aside", margin, x.lowest, "least"+others)),
		headline(item("highest_margin", "Highest margin, the target aside", margin, x.highest, "greatest"+others)),
		item("average_payment_time", "Average payment time in years", compute.Factor, cashflow.AverageTime(x.b.Payout), "sum(dcf_years, share * (year - 0.5))"))
	for _, f := range bookInputs {
		if f != payoutChoice {
			x.Summarize(x.inputLine(f, all[f], indications))
		}
	}
	x.Summarize(item("investment_tax_rate", "Investment tax rate", percent2, x.b.investmentTax(), "investment_tax_ratio * tax_rate"),
		item("risk_free_margin", "Margin with no risk", percent2, x.b.riskFreeMargin(),
			"risk_free_rate * (equity / current_premium * investment_tax_rate - funds_coefficient * (1 - investment_tax_rate)) / (1 - tax_rate)"))
	x.Summarize(indications...)
}

func (x *comparisonExhibits) open() {
	margin := compute.Percent.Digits(1).Prose
	x.Opening = "This prices one book under seven financial models. "
	if finite(x.lowest) {
		x.Opening += fmt.Sprintf("The target aside, their underwriting profit margins run from %s to %s. ", margin(x.lowest), margin(x.highest))
	}
	if finite(x.selected) {
		x.Opening += fmt.Sprintf("The weighted selection is %s, a premium of %s; the weights are a judgment, since no one model is agreed to be right.", margin(x.selected), x.money.Prose(x.b.Premium(x.selected)))
	} else {
		x.Opening += "No model that has weight gives a margin, so none is selected."
	}
	x.Opening += pick(x.fromTriangle, foundPayoutSentence, "")
	if x.highest-x.lowest > 0.1 {
		x.Warn("The models' margins span more than 10 points, from %s to %s, so the selection depends heavily on the weights.", margin(x.lowest), margin(x.highest))
	}
	if x.b.RiskAdjustedRate > x.b.RiskFreeRate {
		x.Warn("The risk-adjusted rate is above the risk-free rate, so the discounted cash flow model charges the insurer for bearing risk.")
	}
	if x.typed[investedAssets].Given {
		x.Warn("Invested assets are typed, so they stay fixed while equity varies. That overstates how far the target total return moves with equity.")
	}
}
