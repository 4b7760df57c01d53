package myerscohn

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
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
		items = append(items, &compute.Field{Label: e.name.Text(), Type: compute.Percent, Range: pricing.AnyRate})
	}
	// An expense called Premium discount beats that parameter, which cannot move the provision.
	rows, known := in.Table(sensitivityTable), slices.Concat(items, changeable)
	for r := range rows.Len() {
		name := rows.Get(r, pricing.InputName)
		field := pricing.FindInput(in, name, known)
		if field == nil {
			continue
		}
		if (field == pricing.LiabilityBeta || field == marketPremium) && f.typed[adjustedRate].Given {
			in.Refuse(name.Faultf(
				"%s has no effect, since Risk-adjusted rate is typed; change that rate instead, or remove it",
				field.Label))
		}
		e := rows.ReadAs(r, pricing.InputValue, field)
		c := change{field: field, expense: slices.Index(items, field), value: e.Value().As(field.Type), entry: e}
		if !slices.ContainsFunc(f.changes, c.same) {
			f.changes = append(f.changes, c)
		}
	}
}

func (c change) same(o change) bool {
	return c.field == o.field && (c.value.Float() == o.value.Float() ||
		!c.value.IsNumber() && c.value.Text() == o.value.Text())
}

// usualChanges are tried where there is no table Sensitivity.
func (f *filing) usualChanges(t terms) []change {
	var changes []change
	add := func(field *compute.Field, values ...float64) {
		for _, x := range values {
			changes = append(changes, change{field: field, expense: -1, value: compute.Num(tidy(x)).As(field.Type)})
		}
	}
	add(riskFreeRate, t.RiskFreeRate-0.02, t.RiskFreeRate-0.01, t.RiskFreeRate+0.01, t.RiskFreeRate+0.02)
	if !f.typed[adjustedRate].Given {
		add(pricing.LiabilityBeta, t.beta-0.1, t.beta+0.1)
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
	case riskFreeRate:
		t.RiskAdjustedRate = t.RiskAdjustedRate + x - t.RiskFreeRate
		t.RiskFreeRate = x
	case pricing.LiabilityBeta:
		t.RiskAdjustedRate = t.RiskFreeRate + x*t.marketPremium
	case marketPremium:
		t.RiskAdjustedRate = t.RiskFreeRate + t.beta*x
	case adjustedRate:
		t.RiskAdjustedRate = x
	case premiumToSurplus:
		t.PremiumToSurplus = x
	case underwritingTax:
		t.UnderwritingTaxRate = x
	case investmentTax:
		t.InvestmentTaxRate = x
	case taxDiscountRate:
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

// tidy drops the binary noise of a sum such as 0.066 - 0.01, which would show in a key.
func tidy(x float64) float64 { return math.Round(x*1e12) / 1e12 }

func (c change) describe() string {
	if c.value.IsNumber() {
		return c.field.Label + " " + c.field.Type.Prose(c.value.Float())
	}
	return c.field.Label + " " + c.value.Label()
}

// trial is a change with the provision that it gives, or NaN.
type trial struct {
	change
	profit float64
}

func (x *exhibits) addSensitivity() error {
	t := exhibit.Rows(x.Analysis, "sensitivity", "Sensitivity of the profit provision", nil,
		exhibit.Text("input", "Input", func(t trial) compute.Value {
			return compute.Word(t.field.ID(), t.field.Label)
		}).Key(),
		exhibit.Number("value", "Changed to", func(t trial) compute.Value { return t.value }).Key(),
		exhibit.Percent("profit_provision", "Profit provision", func(t trial) float64 { return t.profit }).Digits(2).
			Noted("Solved again with that one input changed; a value, not a formula."),
		exhibit.Percent("difference", "Difference from the base", func(t trial) float64 {
			return t.profit - x.Profit()
		}).
			Is("profit_provision - summary.profit_provision").Digits(2))
	t.Note(
		"A new risk-free rate keeps its spread to the risk-adjusted rate, and leaves the tax discount rate as it is. " +
			"A new expense provision keeps the other items' ratios to losses.")
	changes := x.changes
	if changes == nil {
		changes = x.usualChanges(x.terms)
	}
	bars := compute.Series{Name: "Difference"}
	for _, c := range changes {
		profit := math.NaN()
		switch p, err := x.terms.with(c).model().Solve(); {
		case err == nil:
			profit = p.Profit()
		case c.entry.Given:
			return c.entry.Faultf("with this value, %v", err)
		default:
			t.Note("%s has no solution: %v.", c.describe(), err)
		}
		t.Add(trial{change: c, profit: profit})
		bars.X = append(bars.X, compute.Str(c.describe()))
	}
	bars.Y = t.Body().Values("difference")
	x.Chart(compute.Chart{
		Kind:   compute.TornadoChart,
		Title:  "Change in the profit provision",
		X:      compute.Axis{Title: "Input changed"},
		Y:      compute.Axis{Title: "Difference from the base", Type: compute.Percent},
		Series: []compute.Series{pricing.LargestFirst(bars)},
		After:  t.Table,
	})
	return nil
}
