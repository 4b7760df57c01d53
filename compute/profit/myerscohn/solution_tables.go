package myerscohn

import (
	"fmt"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// discounting is a column of the table discount_factors.
type discounting struct{ column, words string }

var (
	adjustedMid = discounting{column: "adjusted_mid", words: "Risk-adjusted, mid-quarter"}
	adjustedEnd = discounting{column: "adjusted_end", words: "Risk-adjusted, end of quarter"}
	riskFreeMid = discounting{column: "risk_free_mid", words: "Risk-free, mid-quarter"}
	riskFreeEnd = discounting{column: "risk_free_end", words: "Risk-free, end of quarter"}
)

// kappa is a row of the table kappas: a flow, in columns of the cash flows, and how it is discounted.
type kappa struct {
	id, label, flow string
	at              discounting
	of              func(kappas) float64
}

var kappaRows = []kappa{{
	id: "kappa_1", label: "κ1, losses and expenses", flow: "(losses + expenses)", at: adjustedMid,
	of: func(k kappas) float64 { return k.outgo },
}, {
	id: "kappa_2", label: "κ2, premium", flow: "premium", at: riskFreeMid,
	of: func(k kappas) float64 { return k.premium },
}, {
	id: "kappa_3", label: "κ3, investment balance for tax", flow: "balance_for_tax", at: riskFreeMid,
	of: func(k kappas) float64 { return k.balance },
}, {
	id: "kappa_4", label: "κ4, premium for tax", flow: "tax_premium", at: riskFreeEnd,
	of: func(k kappas) float64 { return k.taxPremium },
}, {
	id: "kappa_5", label: "κ5, deductions for tax", flow: "tax_deduction", at: adjustedEnd,
	of: func(k kappas) float64 { return k.deduction },
}, {
	id: "kappa_6", label: "κ6, unearned premium", at: discounting{words: "Risk-free, end of the next quarter"},
	of: func(k kappas) float64 { return k.unearned },
}, {
	id: "risk_free_kappa_1", label: "κ1 with no reward for risk", flow: "(losses + expenses)", at: riskFreeMid,
	of: func(k kappas) float64 { return k.riskFreeOutgo },
}, {
	id: "risk_free_kappa_5", label: "κ5 with no reward for risk", flow: "tax_deduction", at: riskFreeEnd,
	of: func(k kappas) float64 { return k.riskFreeDeduction },
}}

// kappaIn reads the kappas of a stage.
func kappaIn(s stage) func(kappa) compute.Value {
	return func(k kappa) compute.Value {
		v := compute.Num(k.of(s.kappas))
		if k.flow == "" {
			return v.Is("sum(unearned_premium.discounted)")
		}
		return v.Is(fmt.Sprintf("sum(%s_flows, %s * discount_factors.%s) / 1000", s.id, k.flow, k.at.column))
	}
}

func (x *exhibits) addKappas() {
	t := exhibit.Rows(x.Analysis, "kappas", "The kappas", kappaRows,
		exhibit.Text("kappa", "Flow", func(k kappa) compute.Value { return compute.Word(k.id, k.label) }).Key(),
		exhibit.Text("discounted", "Discounted at", func(k kappa) string { return k.at.words }),
		exhibit.Factor("initial", "Initial", kappaIn(x.initialStage())).Digits(6).
			Noted("With the weights at zero profit."),
		exhibit.Factor("final", "Final", kappaIn(x.finalStage())).Digits(6).
			Noted("With the weights at the solved premium."))
	t.Note("Each is the sum over all quarters of a column of the cash flows times its discount factor, over 1,000. " +
		"κ6 is the total of the discounted shares of unearned premium.")
}

func (x *exhibits) addPresentValues() {
	m, k, premium := x.model, x.final.kappas, outgo*x.PremiumToOutgo
	t := exhibit.Rows(x.Analysis, "present_values", "What the premium pays for", nil,
		exhibit.Text("component", "Component", pricing.Line.Name).Key(),
		exhibit.Amount("present_value", "Present value", pricing.Line.Figure).Digits(2).Summed())
	t.Layout = compute.Lines
	add := func(id, label string, value float64, formula string) {
		t.Add(pricing.Line{ID: id, Label: label, Value: compute.Num(value).Is(formula)})
	}
	add("losses_and_expenses", "Losses and expenses", outgo*k.outgo, "1000 * kappa_1")
	add("underwriting_tax", "Tax on underwriting profit",
		m.UnderwritingTaxRate*(premium*k.taxPremium-outgo*k.deduction),
		"underwriting_tax_rate * (premium * kappa_4 - 1000 * kappa_5)")
	add("investment_tax", "Tax on investment income",
		premium*m.InvestmentTaxRate*quarterlyRate(m.RiskFreeRate)*k.balance,
		"premium * investment_tax_rate * quarterly_risk_free_rate * kappa_3")
	add("revenue_offset_tax", "Tax on the revenue offset",
		premium*m.UnderwritingTaxRate*m.alpha()*k.unearned,
		"premium * underwriting_tax_rate * alpha * kappa_6")
	t.AddTotal()
	t.Note("The total equals the present value of the premium, %s × κ2 = %s, which is what makes the premium fair.",
		pricing.Cents.Prose(premium), pricing.Cents.Prose(premium*k.premium))
}

// lossWeight names a weight of losses in a formula, once a column is put after it.
const lossWeight = `weights[item = "Losses"].`

// weight is a row of the table weights.
type weight struct {
	item                          string
	basis, timing, provision      compute.Value
	ratioToLosses, initial, final compute.Value
	reserved                      bool
}

func (x *exhibits) addWeights() {
	solved := fmt.Sprintf("iterations[iteration = %d].assumed", len(x.trials)-1)
	ratio := x.trials[len(x.trials)-2]
	t := exhibit.Rows(x.Analysis, "weights", "Weights of losses and expenses", x.weights(solved),
		exhibit.Text("item", "Item", func(w weight) string { return w.item }).Key(),
		exhibit.Text("basis", "Basis", func(w weight) compute.Value { return w.basis }),
		exhibit.Text("timing", "Timing", func(w weight) compute.Value { return w.timing }),
		exhibit.Percent("provision", "Provision", func(w weight) compute.Value { return w.provision }).Digits(2),
		exhibit.Percent("ratio_to_losses", "Ratio to losses", func(w weight) compute.Value { return w.ratioToLosses }).
			Is(`if(basis = "losses", provision, provision / `+lossWeight+"initial)").Digits(2).
			Worded("the provision, divided by the initial weight of losses if its basis is fixed"),
		exhibit.Percent("initial", "Initial weight", func(w weight) compute.Value { return w.initial }).
			Is(`if(basis = "losses", provision * `+lossWeight+"initial, provision)").Digits(2).Summed().
			Worded("the share of premium at zero profit; losses take what the expenses leave"),
		exhibit.Percent("final_of_outgo", "Final share of outgo", func(w weight) compute.Value { return w.final }).
			Is("ratio_to_losses * "+lossWeight+"final_of_outgo").Digits(2).Summed().
			Worded("the provision times the solved ratio of premium to outgo if the basis is premium; "+
				"losses and the other items share the rest by their ratios to losses"),
		exhibit.Percent("final_of_premium", "Final share of premium",
			func(w weight) float64 { return w.final.Float() / ratio }).
			Is("final_of_outgo / "+solved).Digits(2).Summed().
			Worded("the share of outgo over the solved ratio of premium to outgo"),
		exhibit.Typed("reserved", "Reserved with losses", compute.Flag, func(w weight) bool { return w.reserved }).
			Unprinted())
	t.AddTotal()
	t.Note("Outgo is losses, expenses and dividends together.")
}

// weights gives those of losses and then of each expense. solved names the ratio that the last pass assumed.
func (x *exhibits) weights(solved string) []weight {
	sum := func(basis string) string { return `sum(weights[basis = "` + basis + `", item = *].provision)` }
	rows := []weight{{
		item:          "Losses",
		ratioToLosses: compute.Num(1).Fixed(),
		initial: compute.Num(x.initial.losses / outgo).
			Is("(1 - " + sum("premium") + " - " + sum("fixed") + ") / (1 + " + sum("losses") + ")"),
		final: compute.Num(x.final.losses / outgo).
			Is("(1 - " + solved + " * " + sum("premium") + ") / sum(ratio_to_losses)"),
		reserved: true,
	}}
	for j, e := range x.expenses {
		when := e.when.Text()
		if _, err := strconv.Atoi(when); err == nil {
			when = "quarter " + when
		}
		final := compute.Num(x.final.expenses[j] / outgo)
		if e.Basis == OfPremium {
			final = final.Is("provision * " + solved)
		}
		rows = append(rows, weight{
			item:          e.name.Text(),
			basis:         compute.Str(e.basis.Word),
			timing:        compute.Str(when),
			provision:     e.provision.Value(),
			ratioToLosses: compute.Num(x.model.ratioToLosses(e.Expense)),
			initial:       compute.Num(x.initial.expenses[j] / outgo),
			final:         final,
			reserved:      e.WithLosses > 0,
		})
	}
	return rows
}

func (x *exhibits) addIterations() {
	yielded := x.trials[1:]
	t := exhibit.Rows(x.Analysis, "iterations", "Passes to the solution", exhibit.Indexes(len(yielded)),
		exhibit.Year("iteration", "Pass", exhibit.Ordinal).Key(),
		exhibit.Factor("assumed", "Premium to outgo assumed", exhibit.At(x.trials)).Digits(8),
		exhibit.Factor("premium_to_outgo", "Premium to outgo found", exhibit.At(yielded)).Digits(8),
		exhibit.Percent("profit_provision", "Profit provision", func(k int) float64 { return 1 - 1/yielded[k] }).
			Is("1 - 1 / premium_to_outgo").Digits(4))
	printFirst(t.Table, 10)
	t.Note("Each pass weighs the expenses at the ratio that the one before found, until it moves by less than " +
		"a trillionth. These ratios are values, not formulas: after a change of input, run again.")
}
