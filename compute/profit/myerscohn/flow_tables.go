package myerscohn

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// stage is the first or the last pass, as the exhibits name it.
type stage struct {
	*pass
	id, title string
	weight    string // its column in the table weights
}

func (x *exhibits) initialStage() stage {
	return stage{pass: x.initial, id: "initial", title: "Initial", weight: "initial"}
}

func (x *exhibits) finalStage() stage {
	return stage{pass: x.final, id: "final", title: "Final", weight: "final_of_outgo"}
}

// addFlowTables sets out the quarterly flows and all that they are built from.
func (x *exhibits) addFlowTables() {
	x.chartBalance(x.addFlows(x.finalStage()))
	x.addTaxLosses(x.finalStage())
	x.addDiscountFactors()
	x.losses.exhibit(x.Analysis, "payout", "Payout of losses")
	x.premium.exhibit(x.Analysis, "collection", "Collection of premium")
	x.addExpenseTiming()
	x.addReserveDiscount()
	x.addUnearnedPremium()
	x.addFlows(x.initialStage()).Show = compute.NotInPDF
	x.addTaxLosses(x.initialStage()).Show = compute.NotInPDF
}

// quarter is a row of the cash flows.
type quarter struct {
	quarterFlow
	number    int
	isFirst   bool
	lossShare float64
}

// opening gives a running figure, which in the first quarter has a formula of its own.
func (q quarter) opening(figure float64, formula string) compute.Value {
	if q.isFirst {
		return compute.Num(figure).Is(formula)
	}
	return compute.Num(figure)
}

func (q quarter) balanceForTax() compute.Value {
	if q.isFirst {
		return compute.Num(q.taxBalance).Fixed()
	}
	return compute.Num(q.taxBalance)
}

func (x *exhibits) addFlows(s stage) *compute.Table {
	rows := make([]quarter, len(s.flows))
	for i, f := range s.flows {
		rows[i] = quarter{
			quarterFlow: f,
			number:      x.timing.first + i,
			isFirst:     i == 0,
			lossShare:   x.timing.quarters[i].losses,
		}
	}
	t := exhibit.Rows(x.Analysis, s.id+"_flows", s.title+" cash flows by quarter", rows,
		append(x.cashColumns(s), x.taxColumns(s)...)...)
	printFirst(t.Table, 12)
	t.Note("Quarter 1 starts at the policy's effective date. " +
		"Premium is shown for a total of 1,000, as losses and expenses are.")
	const shifted = "Losses are paid %s %s than the payout pattern has them."
	if delay := x.model.LossDelay; delay > 0 {
		t.Note(shifted, compute.Counted(delay, "quarter", "quarters"), "later")
	} else if delay < 0 {
		t.Note(shifted, compute.Counted(-delay, "quarter", "quarters"), "earlier")
	}
	return t.Table
}

// paid is the formula of the expenses that meet a condition and are paid in the quarter.
func (s stage) paid(condition string) string {
	return "1000 * sum(expense_timing[" + condition + "], share * weights." + s.weight + ")"
}

// shareIn is the formula of a pattern's share in a quarter.
func (f flow) shareIn(table, quarter string) string {
	return fmt.Sprintf("sum(%s[first_quarter <= %s, last_quarter >= %[2]s, %s = *].quarterly_share)",
		table, quarter, f.axis.ID())
}

func (x *exhibits) cashColumns(s stage) []exhibit.Column[quarter] {
	const paidOut = "(losses + expenses) / 1000"
	graded := ""
	if x.model.Graded {
		graded = " and the grade"
	}
	return []exhibit.Column[quarter]{
		exhibit.Year("quarter", "Quarter", func(q quarter) int { return q.number }).Key(),
		exhibit.Amount("premium", "Premium", func(q quarter) float64 { return q.premium }).Digits(2).
			Is("1000 * " + x.premium.shareIn("collection", "quarter")).
			Worded("1,000 times the share of premium collected"),
		exhibit.Percent("loss_share", "Share of losses", func(q quarter) float64 { return q.lossShare }).Digits(4).
			Is(x.losses.shareIn("payout", "undelayed")).Unprinted(),
		exhibit.Amount("losses", "Losses", func(q quarter) float64 { return q.losses }).Digits(2).
			Is("1000 * " + lossWeight + s.weight + " * loss_share").
			Worded("1,000 times the weight of losses times the share paid in the quarter"),
		exhibit.Amount("fixed_expenses", "Fixed expenses", func(q quarter) float64 { return q.fixed }).Digits(2).
			Is(s.paid(`varies = "no"`)).Unprinted(),
		exhibit.Amount("variable_expenses", "Variable expenses", func(q quarter) float64 { return q.variable }).
			Digits(2).
			Is(s.paid(`varies = "yes"`)).Unprinted(),
		exhibit.Amount("expenses", "Expenses", func(q quarter) float64 { return q.fixed + q.variable }).Digits(2).
			Is("fixed_expenses + variable_expenses").
			Worded("1,000 times each item's weight times its share paid in the quarter"),
		exhibit.Amount("net_cash_flow", "Net cash flow", quarter.net).Digits(2).Is("premium - losses - expenses"),
		exhibit.Amount("cumulative", "Policy funds",
			func(q quarter) compute.Value { return q.opening(q.cumulative, "net_cash_flow") }).Digits(2).
			Is("prev(cumulative) + net_cash_flow").Worded("the net cash flow to date"),
		exhibit.Factor("unpaid_share", "Unpaid share",
			func(q quarter) compute.Value { return q.opening(q.unpaid, "1 - "+paidOut) }).Digits(4).
			Is("prev(unpaid_share) - " + paidOut).Worded("1 less the losses and expenses to date over 1,000"),
		exhibit.Amount("surplus", "Surplus", func(q quarter) float64 { return q.surplus }).Digits(2).
			Is("if(quarter < 0, 0, if(quarter = 0, 500, 1000)) * unpaid_share * discount_factors.grade / " +
				"premium_to_surplus").
			Worded("1,000 times the unpaid share" + graded +
				", over premium to surplus; half that in quarter 0, and none before"),
		exhibit.Amount("investment_balance", "Invested balance", func(q quarter) float64 { return q.balance }).
			Digits(2).
			Is("cumulative + surplus"),
	}
}

func (x *exhibits) taxColumns(s stage) []exhibit.Column[quarter] {
	const inPolicy = "and(quarter >= 1, quarter <= 4)"
	deducted, when := s.paid(`reserved = "no"`), "as paid"
	if x.model.DeductedAsEarned {
		deducted = "if(" + inPolicy + `, 250 * sum(weights[reserved = "no"].` + s.weight + "), 0)"
		when = "evenly over quarters 1 to 4"
	}
	return []exhibit.Column[quarter]{
		exhibit.Amount("balance_for_tax", "Balance for tax", quarter.balanceForTax).Digits(2).
			Is("prev(investment_balance)").Worded("the invested balance of the quarter before"),
		exhibit.Amount("tax_premium", "Premium for tax", func(q quarter) float64 { return outgo * earned(q.number) }).
			Digits(2).Is("if(" + inPolicy + ", 250, 0)").Worded("the premium as it is earned"),
		exhibit.Amount("tax_expenses", "Expenses for tax", func(q quarter) float64 { return q.taxExpenses }).Digits(2).
			Is(deducted).Worded("the expenses that are not reserved with losses, " + when),
		exhibit.Amount("tax_losses", "Losses for tax", func(q quarter) float64 { return q.taxLosses }).Digits(2).
			Is("if(quarter >= 1, " + s.id + "_tax_losses.deduction / 4, 0)").
			Worded("a fourth of the year's deduction for losses"),
		exhibit.Amount("tax_deduction", "Tax deduction", func(q quarter) float64 {
			return q.taxExpenses + q.taxLosses
		}).
			Digits(2).Is("tax_expenses + tax_losses"),
		exhibit.Amount("reserved_paid", "Losses and reserved expenses", func(q quarter) float64 { return q.reserved }).
			Digits(2).Is("losses + " + s.paid(`reserved = "yes"`)).Unprinted(),
		exhibit.Year("year", "Policy year", func(q quarter) int { return pricing.PolicyYear(q.number) }).Unprinted(),
		exhibit.Year("undelayed", "Quarter before the loss delay",
			func(q quarter) int { return q.number - x.model.LossDelay }).Unprinted(),
	}
}

func (x *exhibits) chartBalance(t *compute.Table) {
	const quartersCharted = 40
	rows, title := t.Body(), "Invested balance by quarter"
	if n := quartersCharted + 1 - x.timing.first; n < len(rows.Rows) {
		rows.Rows = rows.Rows[:n]
		title += ", the first ten years"
	}
	x.Chart(compute.Chart{
		Kind:  compute.StackedBarChart,
		Title: title,
		X:     compute.Axis{Title: "Quarter", Type: compute.Year},
		Y:     compute.Axis{Title: "For each 1,000 of outgo", Type: compute.Amount},
		Series: []compute.Series{
			rows.Series("Policy funds", "quarter", "cumulative"),
			rows.Series("Surplus", "quarter", "surplus"),
		},
		After: t,
	})
}

func (x *exhibits) addDiscountFactors() {
	m, quarters := x.model, x.timing.quarters
	grade := exhibit.Factor("grade", "Grade", func(q quarterTiming) float64 { return q.grade }).Digits(4)
	rate := exhibit.Percent("rate", "Risk-adjusted rate", func(q quarterTiming) float64 { return q.rate }).Digits(3).
		Is("risk_free_rate + grade * (risk_adjusted_rate - risk_free_rate)")
	if last := x.timing.lastFlow; m.Graded && m.GradeFrom < last {
		grade = grade.Is(fmt.Sprintf("max(0, min(1, (%d - quarter) / (%[1]d - grade_risk_from_quarter)))", last))
	} else {
		grade = grade.Unprinted()
		rate = rate.Worded("the same in every quarter")
	}
	factor := func(d discounting, read func(quarterTiming) float64) exhibit.Column[quarterTiming] {
		return exhibit.Factor(d.column, d.words, read).Digits(6)
	}
	columns := exhibit.On(func(i int) quarterTiming { return quarters[i] }, grade, rate,
		factor(riskFreeMid, func(q quarterTiming) float64 { return q.freeMid }).
			Is("1 / (1 + risk_free_rate) ^ ((quarter - 0.5) / 4)"),
		factor(riskFreeEnd, func(q quarterTiming) float64 { return q.freeEnd }).
			Is("1 / (1 + risk_free_rate) ^ (quarter / 4)"),
		factor(adjustedMid, func(q quarterTiming) float64 { return q.mid }).
			Is("1 / (1 + rate) ^ ((quarter - 0.5) / 4)"),
		factor(adjustedEnd, func(q quarterTiming) float64 { return q.atEnd }).Is("1 / (1 + rate) ^ (quarter / 4)"))
	key := exhibit.Year("quarter", "Quarter", func(i int) int { return x.timing.first + i }).Key()
	t := exhibit.Rows(x.Analysis, "discount_factors", "Discount factors by quarter", exhibit.Indexes(len(quarters)),
		slices.Insert(columns, 0, key)...)
	printFirst(t.Table, 12)
}

// payment is a row of the table expense_timing.
type payment struct {
	*filedExpense
	quarter int
	share   float64
}

func (p payment) cell() compute.Value {
	switch share := compute.Num(p.share); {
	case p.withPremium:
		return share.Is("final_flows.premium / 1000")
	case p.WithLosses == 1:
		return share.Is("final_flows.loss_share")
	case p.WithLosses > 0 && earned(p.quarter) > 0:
		return share.Is("(final_flows.loss_share + 0.25) / 2")
	case p.WithLosses > 0:
		return share.Is("final_flows.loss_share / 2")
	default:
		return share
	}
}

func (x *exhibits) addExpenseTiming() {
	var rows []payment
	for i, q := range x.timing.quarters {
		for j, share := range q.expenses {
			if share != 0 {
				rows = append(rows, payment{filedExpense: &x.expenses[j], quarter: x.timing.first + i, share: share})
			}
		}
	}
	t := exhibit.Rows(x.Analysis, "expense_timing", "Timing of expenses", rows,
		exhibit.Year("quarter", "Quarter", func(p payment) int { return p.quarter }).Key(),
		exhibit.Text("item", "Item", func(p payment) string { return p.name.Text() }).Key(),
		exhibit.Percent("share", "Share paid", payment.cell).Digits(2).
			Noted("As each item's timing says. Items timed with losses go on for as long as losses do."),
		exhibit.Typed("varies", "Varies with premium", compute.Flag,
			func(p payment) bool { return p.Basis == OfPremium }).Unprinted(),
		exhibit.Typed("reserved", "Reserved with losses", compute.Flag,
			func(p payment) bool { return p.WithLosses > 0 }).Unprinted())
	t.Layout = compute.Grid
	t.PrintRow = func(r int) bool { return rows[r].quarter <= 12 }
}
