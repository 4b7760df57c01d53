package profit

import (
	"fmt"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
)

// at puts a name where a formula has @.
func at(formula, name string) string { return strings.ReplaceAll(formula, "@", name) }

// flowTables sets out the quarterly flows and all that they are built from.
func (x *filingExhibits) flowTables() {
	x.balanceChart(x.flows("final", "Final", "final_of_outgo", x.final))
	x.taxLosses("final", "Final", x.final)
	x.discountFactors()
	x.losses.exhibit(x.Analysis, "payout", "Payout of losses")
	x.premium.exhibit(x.Analysis, "collection", "Collection of premium")
	x.expenseTiming()
	x.reserveDiscount()
	x.unearnedPremium()
	x.flows("initial", "Initial", "initial", x.initial).Show = compute.NotInPDF
	x.taxLosses("initial", "Initial", x.initial).Show = compute.NotInPDF
}

var quarterKey = key("quarter", "Quarter", compute.Year)

func (x *filingExhibits) flowColumns(stage, weight string) []compute.Column {
	paid := func(condition string) string {
		return "1000 * sum(expense_timing[" + condition + "], share * weights." + weight + ")"
	}
	const inPolicy = "and(quarter >= 1, quarter <= 4)"
	deducted := worded("tax_expenses", "Expenses for tax", cents, paid(`reserved = "no"`), "the expenses that are not reserved with losses, as paid")
	if x.model.DeductedAsEarned {
		deducted.Formula, deducted.InWords = "if("+inPolicy+`, 250 * sum(weights[reserved = "no"].`+weight+"), 0)", "the expenses that are not reserved with losses, evenly over quarters 1 to 4"
	}
	return []compute.Column{quarterKey,
		worded("premium", "Premium", cents, "1000 * sum(collection[first_quarter <= quarter, last_quarter >= quarter, "+x.premium.axis.ID()+" = *].quarterly_share)", "1,000 times the share of premium collected"),
		column("loss_share", "Share of losses", percent4, "sum(payout[first_quarter <= undelayed, last_quarter >= undelayed, "+x.losses.axis.ID()+" = *].quarterly_share)").Unprinted(),
		worded("losses", "Losses", cents, `1000 * weights[item = "Losses"].`+weight+" * loss_share", "1,000 times the weight of losses times the share paid in the quarter"),
		column("fixed_expenses", "Fixed expenses", cents, paid(`varies = "no"`)).Unprinted(),
		column("variable_expenses", "Variable expenses", cents, paid(`varies = "yes"`)).Unprinted(),
		worded("expenses", "Expenses", cents, "fixed_expenses + variable_expenses", "1,000 times each item's weight times its share paid in the quarter"),
		column("net_cash_flow", "Net cash flow", cents, "premium - losses - expenses"),
		worded("cumulative", "Policy funds", cents, "prev(cumulative) + net_cash_flow", "the net cash flow to date"),
		worded("unpaid_share", "Unpaid share", factor4, "prev(unpaid_share) - (losses + expenses) / 1000", "1 less the losses and expenses to date over 1,000"),
		worded("surplus", "Surplus", cents, "if(quarter < 0, 0, if(quarter = 0, 500, 1000)) * unpaid_share * discount_factors.grade / premium_to_surplus",
			"1,000 times the unpaid share"+pick(x.model.Graded, " and the grade", "")+", over premium to surplus; half that in quarter 0, and none before"),
		column("investment_balance", "Invested balance", cents, "cumulative + surplus"),
		worded("balance_for_tax", "Balance for tax", cents, "prev(investment_balance)", "the invested balance of the quarter before"),
		worded("tax_premium", "Premium for tax", cents, "if("+inPolicy+", 250, 0)", "the premium as it is earned"),
		deducted,
		worded("tax_losses", "Losses for tax", cents, "if(quarter >= 1, "+stage+"_tax_losses.deduction / 4, 0)", "a fourth of the year's deduction for losses"),
		column("tax_deduction", "Tax deduction", cents, "tax_expenses + tax_losses"),
		column("reserved_paid", "Losses and reserved expenses", cents, "losses + "+paid(`reserved = "yes"`)).Unprinted(),
		column("year", "Policy year", compute.Year, "").Unprinted(),
		column("undelayed", "Quarter before the loss delay", compute.Year, "").Unprinted(),
	}
}

func (x *filingExhibits) flows(stage, title, weight string, p *pass) *compute.Table {
	t := x.Table(stage+"_flows", title+" cash flows by quarter", x.flowColumns(stage, weight)...)
	for i, f := range p.flows {
		q := x.timing.first + i
		t.Add(row(compute.Int(q), f.premium, x.timing.quarters[i].losses, f.losses, f.fixed, f.variable, f.fixed+f.variable, f.net(), f.cumulative, f.unpaid, f.surplus, f.balance,
			f.taxBalance, outgo*earned(q), f.taxExpenses, f.taxLosses, f.taxExpenses+f.taxLosses, f.reserved, float64(policyYear(q)), float64(q-x.model.LossDelay))...)
	}
	restate(t, 0, "cumulative", "net_cash_flow")
	restate(t, 0, "unpaid_share", "1 - (losses + expenses) / 1000")
	restate(t, 0, "balance_for_tax", "")
	printFirst(t, 12)
	t.Note("Quarter 1 starts at the policy's effective date. Premium is shown for a total of 1,000, as losses and expenses are.")
	if delay := x.model.LossDelay; delay != 0 {
		t.Note("Losses are paid %s %s than the payout pattern has them.", compute.Counted(max(delay, -delay), "quarter", "quarters"), pick(delay > 0, "later", "earlier"))
	}
	return t
}

// restate gives one cell a formula of its own, or with "" none.
func restate(t *compute.Table, r int, id, formula string) {
	v := &t.Rows[r][t.Col(id)]
	*v = pick(formula == "", v.Fixed(), v.Is(formula))
}

func (x *filingExhibits) balanceChart(t *compute.Table) {
	const quartersCharted = 40
	rows := t.Body()
	rows.Rows = rows.Rows[:min(len(rows.Rows), quartersCharted+1-x.timing.first)]
	x.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: "Invested balance by quarter" + pick(len(rows.Rows) < len(t.Rows), ", the first ten years", ""), After: t,
		X: compute.Axis{Title: "Quarter", Type: compute.Year}, Y: compute.Axis{Title: "For each 1,000 of outgo", Type: compute.Amount},
		Series: []compute.Series{rows.Series("Policy funds", "quarter", "cumulative"), rows.Series("Surplus", "quarter", "surplus")}})
}

func (x *filingExhibits) taxLosses(stage, title string, p *pass) *compute.Table {
	t := x.Table(stage+"_tax_losses", title+" deduction of losses for tax", key("year", "Year", compute.Year),
		worded("opening_factor", "Opening factor", factor4, "prev(closing_factor)", "the closing factor of the year before"),
		column("closing_factor", "Closing factor", factor4, "").Noted(pick(x.model.ReserveFactors == nil, "Reserves are not discounted.", "The reserve discount factor; the last one repeats.")),
		worded("paid", "Paid in the year", cents, at("sum(@_flows[year = year].reserved_paid)", stage), "losses and the expenses timed with them"),
		worded("unpaid", "Paid later", cents, at("sum(@_tax_losses[year > year].paid)", stage), "the payments of all later years"),
		column("paid_less_reserve", "Paid less its reserve", cents, "(1 - opening_factor) * paid"),
		column("reserve_change", "Change in the rest of the reserve", cents, "(closing_factor - opening_factor) * unpaid"),
		column("deduction", "Deduction", cents, "paid_less_reserve + reserve_change"))
	for k, y := range p.years {
		t.Add(row(compute.Int(k+1), y.opening, y.closing, y.paid, y.unpaid, y.paidLessReserve(), y.reserveChange(), y.deduction())...)
		if n := len(x.model.ReserveFactors); n > 0 {
			restate(t, k, "closing_factor", fmt.Sprintf("reserve_discount[year = %d].factor", min(k+1, n)))
		}
	}
	restate(t, 0, "opening_factor", "")
	printFirst(t, 20)
	return t
}

func (x *filingExhibits) discountFactors() {
	m := x.model
	grade, rate := column("grade", "Grade", factor4, ""), column("rate", "Risk-adjusted rate", compute.Percent.Digits(3), "risk_free_rate + grade * (risk_adjusted_rate - risk_free_rate)")
	if m.Graded && m.GradeFrom < x.timing.lastFlow {
		grade.Formula = at("max(0, min(1, (@ - quarter) / (@ - grade_risk_from_quarter)))", fmt.Sprint(x.timing.lastFlow))
	} else {
		grade.Hidden, rate.InWords = true, "the same in every quarter"
	}
	t := x.Table("discount_factors", "Discount factors by quarter", quarterKey, grade, rate,
		column("risk_free_mid", "Risk-free, mid-quarter", factor6, "1 / (1 + risk_free_rate) ^ ((quarter - 0.5) / 4)"),
		column("risk_free_end", "Risk-free, end of quarter", factor6, "1 / (1 + risk_free_rate) ^ (quarter / 4)"),
		column("adjusted_mid", "Risk-adjusted, mid-quarter", factor6, "1 / (1 + rate) ^ ((quarter - 0.5) / 4)"),
		column("adjusted_end", "Risk-adjusted, end of quarter", factor6, "1 / (1 + rate) ^ (quarter / 4)"))
	for i, q := range x.timing.quarters {
		t.Add(row(compute.Int(x.timing.first+i), q.grade, q.rate, q.freeMid, q.freeEnd, q.mid, q.atEnd)...)
	}
	printFirst(t, 12)
}

func (x *filingExhibits) expenseTiming() {
	t := x.Table("expense_timing", "Timing of expenses", quarterKey, key("item", "Item", compute.Text),
		column("share", "Share paid", percent2, "").Noted("As each item's timing says. Items timed with losses go on for as long as losses do."),
		column("varies", "Varies with premium", compute.Flag, "").Unprinted(), column("reserved", "Reserved with losses", compute.Flag, "").Unprinted())
	t.Layout = compute.Grid
	for i, quarter := range x.timing.quarters {
		q := x.timing.first + i
		for j, e := range x.expenses {
			share := compute.Num(quarter.expenses[j])
			switch {
			case quarter.expenses[j] == 0:
				continue
			case e.withPremium:
				share = share.Is("final_flows.premium / 1000")
			case e.WithLosses == 1:
				share = share.Is("final_flows.loss_share")
			case e.WithLosses > 0:
				share = share.Is(pick(earned(q) > 0, "(final_flows.loss_share + 0.25) / 2", "final_flows.loss_share / 2"))
			}
			t.Add(compute.Int(q), compute.Str(e.name.Text()), share, compute.Bool(e.Basis == OfPremium), compute.Bool(e.WithLosses > 0))
		}
	}
	t.PrintRow = func(r int) bool { return t.Rows[r][0].Float() <= 12 }
}

func (x *filingExhibits) reserveDiscount() {
	const title = "Reserve discount factors for tax"
	year := key("year", "Year", compute.Year)
	if x.model.ReserveFactors == nil || x.publishedFactors != nil {
		t := x.Table("reserve_discount", title, year, column("factor", "Factor", factor4, "").Noted("As published."))
		if x.model.ReserveFactors == nil {
			t.Show = compute.OnlyInJSON
		}
		for k := range pick(x.publishedFactors != nil, len(x.publishedFactors), len(x.terms.taxPayout)) {
			factor := compute.Num(1)
			if x.model.ReserveFactors != nil {
				factor = x.publishedFactors[k]
			}
			t.Add(compute.Int(k+1), factor)
		}
		return
	}
	const later = "sum(reserve_discount[year > year].share)"
	t := x.Table("reserve_discount", title, year,
		column("share", "Share paid", percent4, "").Noted(pick(x.taxPayout != nil, "The tax authority's pattern, as given.", "The payout of losses, by year.")),
		column("discounted", "Discounted share", percent4, "share / (1 + tax_discount_rate) ^ (year - 0.5)"),
		worded("factor", "Factor", factor4, "sum(reserve_discount[year > year].discounted) * (1 + tax_discount_rate) ^ year / "+later,
			"the later shares discounted to the end of the year, over their sum; half a year's discount where nothing remains"))
	unpaid := cashflow.Unpaid(nil, x.terms.taxPayout)
	for k, share := range x.terms.taxPayout {
		t.Add(compute.Int(k+1), compute.Num(share), compute.Derived(), compute.Num(x.model.ReserveFactors[k]))
		if x.taxPayout == nil {
			restate(t, k, "share", fmt.Sprintf("sum(payout[%slast_quarter <= %d, %s = *].share)", pick(k > 0, fmt.Sprintf("first_quarter > %d, ", 4*k), ""), 4*k+4, x.losses.axis.ID()))
		}
		if unpaid[k+1] == 0 {
			restate(t, k, "factor", "(1 + tax_discount_rate) ^ (-0.5)")
		}
	}
	printFirst(t, 20)
}

func (x *filingExhibits) unearnedPremium() {
	t := x.Table("unearned_premium", "Timing of the unearned premium reserve", quarterKey, column("reserve", "Relative reserve", compute.Amount, "").Summed(),
		column("share", "Share", percent2, "reserve / sum(reserve)").Summed(),
		column("discounted", "Discounted share", factor6, "share / (1 + risk_free_rate) ^ ((quarter + 1) / 4)").Summed())
	for _, q := range x.unearned.quarters() {
		t.Add(compute.Int(q), pick(x.unearnedCells[q].IsNull(), compute.Num(x.unearned[q]), x.unearnedCells[q]), compute.Derived(), compute.Derived())
	}
	t.Add(compute.Total(), compute.Derived(), compute.Derived(), compute.Derived())
}
