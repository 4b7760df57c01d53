package models

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/profit/internal/found"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// marginType is how a margin is printed, but for the indications themselves.
var marginType = compute.Percent.Digits(1)

type exhibits struct {
	*compute.Analysis
	*comparison
	b       Book
	money   compute.Type
	margins margins

	selected, lowest, highest float64
}

func (c *comparison) exhibit(run *compute.Run) error {
	x := &exhibits{Analysis: run.Analysis(), comparison: c}
	if c.triangle != nil {
		cells, err := c.triangle.Shares(run, x.Analysis)
		if err != nil {
			return err
		}
		c.payouts[0].take(cells)
	}
	if c.variables == nil {
		c.variables = usualRanges(c.resolve())
	}
	x.b = c.book()
	x.money = pricing.Cents
	if x.b.ExpectedLoss >= 10000 {
		x.money = compute.Amount.Digits(0)
	}
	x.solve()
	x.addModels()
	x.addPresentValues()
	x.addYears()
	x.addShareholderFlows()
	x.addOptions()
	c.addFactors(x.Analysis)
	x.addLeverage()
	x.addRanges()
	x.addSensitivity()
	if err := x.addCombined(run.Context()); err != nil {
		return err
	}
	x.addScenarios()
	x.summarize(c.addStatements(x.Analysis))
	x.open()
	return nil
}

// take fills the pattern with shares that were found.
func (p *yearlyPayout) take(cells []compute.Value) {
	for cells[len(cells)-1].Float() == 0 {
		cells = cells[:len(cells)-1]
	}
	p.cells = cells
	for _, cell := range cells {
		p.shares = append(p.shares, cell.Float())
	}
}

func (x *exhibits) solve() {
	x.margins = eachModel(x.b.Margin)
	x.lowest, x.highest = math.Inf(1), math.Inf(-1)
	var sum, weights float64
	for m := range modelCount {
		margin, weight := x.margins[m], x.weights[m].Float()
		if math.IsNaN(margin) {
			x.explainAbsence(m)
			continue
		}
		sum += weight * margin
		weights += weight
		if m != TargetMargin {
			x.lowest = min(x.lowest, margin)
			x.highest = max(x.highest, margin)
		}
	}
	x.selected = sum / weights
}

func (x *exhibits) explainAbsence(m Model) {
	why := "the premium that it gives is not positive"
	switch {
	case m == ArbitragePricing && x.factors == nil:
		why = "there is no table Factors"
	case m == OptionPricing && !numeric.Finite(x.b.claims(0, 1).losses):
		why = "a correlation between investments and claims needs an investment beta other than 0"
	case m == OptionPricing:
		why = "no premium from the expenses alone up to ten times the losses above them " +
			"gives shareholders the value of their equity"
	}
	if x.weights[m].Float() > 0 {
		x.Warn("%s gives no margin: %s. The selection goes without it.", modelChoices[m].Label, why)
	}
	x.Note("%s gives no margin: %s.", modelChoices[m].Label, why)
}

func (m Model) word() compute.Value { return compute.Word(modelChoices[m].ID, modelChoices[m].Label) }

// premiumCell names the model's premium in a formula.
func (m Model) premiumCell() string { return `models[model = "` + modelChoices[m].ID + `"].premium` }

func (x *exhibits) premium(m Model) float64 { return x.b.Premium(x.margins[m]) }

// marginFormulas has none for the models that solve for premium.
var marginFormulas = [modelCount]string{
	TargetMargin:      "target_margin",
	TargetTotalReturn: "(equity * required_return - invested_assets * investment_return) / current_premium",
	InsuranceCAPM:     "risk_free_margin + underwriting_beta * market_risk_premium",
	ArbitragePricing:  "risk_free_margin + sum(factors.reward)",
}

func (x *exhibits) addModels() {
	t := exhibit.Rows(x.Analysis, "models", "The seven indications", nil,
		exhibit.Text("model", "Model", Model.word).Key(),
		exhibit.Percent("margin", "Margin",
			func(m Model) compute.Value { return compute.Num(x.margins[m]).Is(marginFormulas[m]) }).Digits(2),
		exhibit.Typed("premium", "Premium", x.money, x.premium).Is("(expected_loss + expenses) / (1 - margin)"),
		exhibit.Factor("premium_to_equity", "Premium to equity", func(m Model) float64 {
			return x.premium(m) / x.b.Equity
		}).
			Is("premium / equity").Digits(2),
		exhibit.Percent("loss_ratio", "Loss ratio", func(m Model) float64 { return x.b.ExpectedLoss / x.premium(m) }).
			Is("expected_loss / premium").Digits(1),
		exhibit.Number("weight", "Weight", func(m Model) compute.Value { return x.weights[m] }).
			Where(func(m Model) bool { return !math.IsNaN(x.margins[m]) }).
			Noted("In the selected margin, relative to the others. A model with no margin has none."))
	for m := range modelCount {
		t.Add(m)
	}
	t.Note("Target total return: (equity × required return − invested assets × investment return) / current premium. " +
		"It ignores tax.")
	t.Note("Insurance CAPM: the margin with no risk + underwriting beta × market risk premium. Arbitrage pricing: " +
		"the same margin + each factor's beta × its premium. Neither pays for risk that is specific to insurance.")
	t.Note("The other three solve for the premium, so their margins are values, not formulas. " +
		"The sheets that follow prove each one.")
	chart := compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Margin by model",
		X:      compute.Axis{Title: "Model"},
		Y:      compute.Axis{Title: "Underwriting profit margin", Type: compute.Percent},
		Series: []compute.Series{exhibit.Drawn(t.Body().Series("Indicated margin", "model", "margin"), compute.Points)},
		After:  t.Table,
	}
	if numeric.Finite(x.selected) {
		chart.Rules = []compute.Rule{{Label: "Selected", At: x.selected}}
	}
	x.Chart(chart)
}

// inputLine is an input's line in the summary: its cell, or else the formula that stands in for it.
func (x *exhibits) inputLine(f *compute.Field, value float64, indications []compute.Item) compute.Item {
	t := compute.Factor
	if f.Type.IsPercent() {
		t = pricing.Percent2
	} else if f.Type == compute.Amount {
		t = x.money
	}
	if e := x.typed[f]; e.Present() {
		return exhibit.Item(f.ID(), f.Label, t, e)
	}
	return exhibit.Item(f.ID(), f.Label, t, compute.Num(value).Is(x.standIn(f, indications)))
}

// standIn is the formula of an input that is not typed, or "".
func (x *exhibits) standIn(f *compute.Field, indications []compute.Item) string {
	for _, it := range indications {
		if it.ID == "indicated_"+f.ID() && it.Value.IsNumber() {
			return it.ID
		}
	}
	for _, d := range derivations {
		if d.field == f {
			return d.formula
		}
	}
	switch {
	case f != currentPremium:
		return ""
	case x.base.has(premiumToEquity):
		return "param.premium_to_equity * equity"
	}
	return "expected_loss + expenses"
}

func (x *exhibits) summarize(indications []compute.Item) {
	const others = `(models[model <> "target_margin"].margin)`
	x.Summarize(
		pricing.Answer(exhibit.Item("selected_margin", "Selected margin", marginType,
			compute.Num(x.selected).Is("sum(models, weight * margin) / sum(models.weight)"))),
		exhibit.Item("selected_premium", "Premium at that margin", x.money,
			compute.Num(x.b.Premium(x.selected)).Is("(expected_loss + expenses) / (1 - selected_margin)")),
		pricing.Answer(exhibit.Item("lowest_margin", "Lowest margin, the target aside", marginType,
			compute.Num(x.lowest).Is("least"+others))),
		pricing.Answer(exhibit.Item("highest_margin", "Highest margin, the target aside", marginType,
			compute.Num(x.highest).Is("greatest"+others))),
		exhibit.Item("average_payment_time", "Average payment time in years", compute.Factor,
			compute.Num(cashflow.AverageTime(x.b.Payout)).Is("sum(dcf_years, share * (year - 0.5))")))
	all := x.resolve()
	for _, f := range changeable {
		if f != payoutChoice {
			x.Summarize(x.inputLine(f, all[f], indications))
		}
	}
	x.Summarize(
		exhibit.Item("investment_tax_rate", "Investment tax rate", pricing.Percent2,
			compute.Num(x.b.investmentTax()).Is("investment_tax_ratio * tax_rate")),
		exhibit.Item("risk_free_margin", "Margin with no risk", pricing.Percent2,
			compute.Num(x.b.riskFreeMargin()).Is("risk_free_rate * (equity / current_premium * investment_tax_rate - "+
				"funds_coefficient * (1 - investment_tax_rate)) / (1 - tax_rate)")))
	x.Summarize(indications...)
}

func (x *exhibits) open() {
	margin := marginType.Prose
	x.Opening = "This prices one book under seven financial models. "
	if numeric.Finite(x.lowest) {
		x.Opening += fmt.Sprintf("The target aside, their underwriting profit margins run from %s to %s. ",
			margin(x.lowest), margin(x.highest))
	}
	if numeric.Finite(x.selected) {
		x.Opening += fmt.Sprintf("The weighted selection is %s, a premium of %s; the weights are a judgment, "+
			"since no one model is agreed to be right.", margin(x.selected), x.money.Prose(x.b.Premium(x.selected)))
	} else {
		x.Opening += "No model that has weight gives a margin, so none is selected."
	}
	if x.triangle != nil {
		x.Opening += found.Sentence
	}
	if x.highest-x.lowest > 0.1 {
		x.Warn("The models' margins span more than 10 points, from %s to %s, "+
			"so the selection depends heavily on the weights.", margin(x.lowest), margin(x.highest))
	}
	if x.b.RiskAdjustedRate > x.b.RiskFreeRate {
		x.Warn("The risk-adjusted rate is above the risk-free rate, " +
			"so the discounted cash flow model charges the insurer for bearing risk.")
	}
	if x.typed[investedAssets].Given {
		x.Warn("Invested assets are typed, so they stay fixed while equity varies. " +
			"That overstates how far the target total return moves with equity.")
	}
}
