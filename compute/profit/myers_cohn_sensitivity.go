package profit

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// change is one input at another value.
type change struct {
	field   *compute.Field
	expense int // of an expense's provision; -1 for a parameter
	value   compute.Value
	entry   compute.Entry // not Given in the usual changes
}

func (f *filing) readChanges(in *compute.Inputs) {
	var items []*compute.Field
	for _, e := range f.expenses {
		items = append(items, rate(e.name.Text(), anyRate, "", ""))
	}
	// An expense called Premium discount beats that parameter, which cannot move the provision.
	rows, known := in.Table(sensitivityTable), slices.Concat(items, filingInputs)
	for r := range rows.Len() {
		name := rows.Get(r, inputName)
		field := findInput(in, name, known)
		if field == nil {
			continue
		}
		if (field == liabilityBeta || field == filingMarketPremium) && f.typed[filingAdjustedRate].Given {
			in.Refuse(name.Faultf("%s has no effect, since Risk-adjusted rate is typed; change that rate instead, or remove it", field.Label))
		}
		e := rows.ReadAs(r, inputValue, field)
		c := change{field, slices.Index(items, field), e.Value().As(field.Type), e}
		if !slices.ContainsFunc(f.changes, c.same) {
			f.changes = append(f.changes, c)
		}
	}
}

func (c change) same(o change) bool {
	return c.field == o.field && (c.value.Float() == o.value.Float() || !c.value.IsNumber() && c.value.Text() == o.value.Text())
}

// usualChanges are tried where there is no table Sensitivity.
func (f *filing) usualChanges(t terms) []change {
	var changes []change
	add := func(field *compute.Field, values ...float64) {
		for _, x := range values {
			changes = append(changes, change{field: field, expense: -1, value: compute.Num(tidy(x)).As(field.Type)})
		}
	}
	add(filingRiskFree, t.RiskFreeRate-0.02, t.RiskFreeRate-0.01, t.RiskFreeRate+0.01, t.RiskFreeRate+0.02)
	if !f.typed[filingAdjustedRate].Given {
		add(liabilityBeta, t.beta-0.1, t.beta+0.1)
	}
	add(investmentTax, max(0, t.InvestmentTaxRate-0.05), t.InvestmentTaxRate+0.05)
	add(premiumToSurplus, 0.5*t.PremiumToSurplus, 1.5*t.PremiumToSurplus)
	add(lossDelay, float64(t.LossDelay-1), float64(t.LossDelay+1))
	return changes
}

// with gives the terms with one input changed and the others at their base values.
func (t terms) with(c change) terms {
	x := c.value.Float()
	switch c.field {
	case filingRiskFree:
		t.RiskFreeRate, t.RiskAdjustedRate = x, t.RiskAdjustedRate+x-t.RiskFreeRate
	case liabilityBeta:
		t.RiskAdjustedRate = t.RiskFreeRate + x*t.marketPremium
	case filingMarketPremium:
		t.RiskAdjustedRate = t.RiskFreeRate + t.beta*x
	case filingAdjustedRate:
		t.RiskAdjustedRate = x
	case premiumToSurplus:
		t.PremiumToSurplus = x
	case underwritingTax:
		t.UnderwritingTaxRate = x
	case investmentTax:
		t.InvestmentTaxRate = x
	case filingTaxDiscount:
		t.taxDiscountRate = x
	case reserveDiscounting:
		t.discounting = c.entry.Yes()
	case unearnedRatio:
		t.UnearnedPremiumRatio = x
	case revenueOffset:
		t.RevenueOffset = x
	case expensesDeducted:
		t.DeductedAsEarned = c.entry.Word == "as_earned"
	case lossDelay:
		t.LossDelay = int(x)
	case gradeFrom:
		t.Graded, t.GradeFrom = true, int(x)
	case premiumDiscount, investmentExpenses: // they move the allowance alone
	default:
		t.Expenses = slices.Clone(t.Expenses)
		t.Expenses[c.expense].Provision = x
	}
	return t
}

func (x *filingExhibits) sensitivity() error {
	t := x.Table("sensitivity", "Sensitivity of the profit provision", key("input", "Input", compute.Text), key("value", "Changed to", compute.Number),
		column("profit_provision", "Profit provision", percent2, "").Noted("Solved again with that one input changed; a value, not a formula."),
		column("difference", "Difference from the base", percent2, "profit_provision - summary.profit_provision"))
	t.Note("A new risk-free rate keeps its spread to the risk-adjusted rate, and leaves the tax discount rate as it is. A new expense provision keeps the other items' ratios to losses.")
	changes := x.changes
	if changes == nil {
		changes = x.usualChanges(x.terms)
	}
	var labels []compute.Value
	for _, c := range changes {
		label, profit := c.field.Label+" "+pick(c.value.IsNumber(), c.field.Type.Prose(c.value.Float()), c.value.Label()), math.NaN()
		switch p, err := x.terms.with(c).model().Solve(); {
		case err == nil:
			profit = p.Profit()
		case c.entry.Given:
			return c.entry.Faultf("with this value, %v", err)
		default:
			t.Note("%s has no solution: %v.", label, err)
		}
		t.Add(compute.Word(c.field.ID(), c.field.Label), c.value, compute.Num(profit), compute.Num(profit-x.Profit()))
		labels = append(labels, compute.Str(label))
	}
	x.Chart(compute.Chart{Kind: compute.TornadoChart, Title: "Change in the profit provision", After: t,
		X: compute.Axis{Title: "Input changed"}, Y: compute.Axis{Title: "Difference from the base", Type: compute.Percent},
		Series: []compute.Series{largestFirst(compute.Series{Name: "Difference", X: labels, Y: t.Body().Values("difference")})}})
	return nil
}

// largestFirst orders a tornado's bars by size, and keeps as many as a page can show.
func largestFirst(s compute.Series) compute.Series {
	var order []int
	for i, y := range s.Y {
		if y.IsNumber() {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(s.Y[j].Float()), math.Abs(s.Y[i].Float())) })
	sorted := compute.Series{Name: s.Name}
	for _, i := range order[:min(len(order), 20)] {
		sorted.X, sorted.Y = append(sorted.X, s.X[i]), append(sorted.Y, s.Y[i])
	}
	return sorted
}
