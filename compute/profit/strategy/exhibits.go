package strategy

import (
	"fmt"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

var theoryWords = [theoryCount]compute.Value{
	ModiglianiMiller: compute.Word("mm", "Modigliani-Miller"),
	Miller:           compute.Word("miller", "Miller"),
	Compromise:       compute.Word("compromise", "Compromise"),
	Traditional:      compute.Word("traditional", "Traditional"),
}

func (t Theory) word() compute.Value { return theoryWords[t] }

type exhibits struct {
	*compute.Analysis
	*study
	priced              []priced // by line and then theory
	totals              [theoryCount]total
	discounted, surplus float64 // of all lines
}

// total is the lines together under one theory.
type total struct {
	Outcome
	theory Theory
}

func (t total) stockShare() float64 { return t.Stock / (t.Bonds + t.Stock) }

func (x *exhibits) load(t total) float64 { return t.Premium/x.discounted - 1 }

func (s *study) exhibit(run *compute.Run) error {
	x := &exhibits{Analysis: run.Analysis(), study: s}
	if err := x.price(); err != nil {
		return err
	}
	x.addTotals()
	x.addLines()
	x.addStrategies()
	x.addSurplusReturns()
	x.addPortfolios()
	x.summarize()
	return nil
}

func (x *exhibits) price() error {
	for _, l := range x.lines {
		x.discounted += l.discountedLoss()
		x.surplus += l.Surplus
		for theory := range theoryCount {
			outcome, err := l.FairPremium(theory)
			if err != nil {
				return fmt.Errorf("line %s: %w", l.name, err)
			}
			x.priced = append(x.priced, priced{Outcome: outcome, line: l, theory: theory})
			sum := &x.totals[theory]
			sum.theory = theory
			sum.Premium += outcome.Premium
			sum.Bonds += outcome.Bonds
			sum.Stock += outcome.Stock
			sum.Tax += outcome.Tax
		}
	}
	return nil
}

func (x *exhibits) addTotals() {
	t := exhibit.Rows(x.Analysis, "totals", "The four theories compared", x.totals[:],
		exhibit.Text("theory", "Theory", func(t total) compute.Value { return t.theory.word() }).Key(),
		exhibit.Amount("premium", "Premium", func(t total) float64 { return t.Premium }).
			Is("sum(strategies.premium)").Worded("the sum over the lines, as are the next three"),
		exhibit.Amount("bonds", "Bonds", func(t total) float64 { return t.Bonds }).Is("sum(strategies.bonds)"),
		exhibit.Amount("stock", "Stock", func(t total) float64 { return t.Stock }).Is("sum(strategies.stock)"),
		exhibit.Amount("tax", "Tax", func(t total) float64 { return t.Tax }).Is("sum(strategies.tax)"),
		exhibit.Percent("stock_share", "Share in stock", total.stockShare).Digits(1).Is("stock / (bonds + stock)"),
		exhibit.Percent("premium_load", "Premium load", x.load).Digits(2).Is("premium / discounted_loss - 1"))
	t.Note("Modigliani-Miller: only corporate tax matters, so stock is best. Miller: personal tax offsets it fully, " +
		"so bonds cost nothing. Compromise: it offsets part, so bonds are held until their interest matches " +
		"the underwriting loss. Traditional: the usual cash flow model, all in bonds.")
	var labels []compute.Value
	for _, sum := range x.totals {
		labels = append(labels, compute.Str(sum.theory.word().Label()+", load "+pricing.Percent2.Prose(x.load(sum))))
	}
	x.Chart(compute.Chart{
		Kind:  compute.StackedBarChart,
		Title: "Bonds and stock under each theory",
		X:     compute.Axis{Title: "Theory and premium load"},
		Y:     compute.Axis{Title: "Assets", Type: compute.Amount},
		Series: []compute.Series{
			{Name: "Bonds", X: labels, Y: t.Body().Values("bonds")},
			{Name: "Stock", X: labels, Y: t.Body().Values("stock")},
		},
		After: t.Table,
	})
}

func (x *exhibits) addLines() {
	t := exhibit.Rows(x.Analysis, "lines", "Discounted losses", x.lines,
		exhibit.Text("line", "Line", func(l line) string { return l.name }).Key(),
		exhibit.Amount("expected_loss", "Expected loss", func(l line) compute.Entry { return l.loss }).Summed(),
		exhibit.Amount("surplus", "Surplus", func(l line) compute.Entry { return l.surplus }).Summed(),
		exhibit.Number("years", "Years", func(l line) compute.Entry { return l.years }),
		exhibit.Percent("period_return", "Risk-free return for the period", func(l line) float64 { return l.Return }).
			Digits(2).Is("(1 + risk_free_rate) ^ years - 1"),
		exhibit.Amount("discounted_loss", "Discounted loss", line.discountedLoss).
			Is("expected_loss / (1 + period_return)").Summed())
	if len(x.lines) > 1 {
		t.AddTotal()
	}
}

// surplusReturn is a row of the table surplus_returns, with the formulas of its returns.
type surplusReturn struct {
	theory        Theory
	investment    compute.Value
	before, after string
}

func (x *exhibits) addSurplusReturns() {
	stock, bonds := compute.Word("stock", "Stock"), compute.Word("bonds", "Bonds")
	rows := []surplusReturn{
		{theory: ModiglianiMiller, investment: stock, before: "risk_free_rate", after: "pre_tax_return"},
		{theory: Miller, investment: bonds, before: "risk_free_rate", after: "pre_tax_return * (1 - tax_rate)"},
		{
			theory:     Compromise,
			investment: stock,
			before:     "risk_free_rate * (1 - implicit_tax_rate)",
			after:      "pre_tax_return",
		},
	}
	exhibit.Rows(x.Analysis, "surplus_returns", "Annual return on added surplus", rows,
		exhibit.Text("theory", "Theory", func(r surplusReturn) compute.Value { return r.theory.word() }).Key(),
		exhibit.Text("investment", "Invested in", func(r surplusReturn) compute.Value { return r.investment }),
		exhibit.Percent("pre_tax_return", "Before tax",
			func(r surplusReturn) compute.Value { return compute.Derived().Is(r.before) }).Digits(2).
			Noted("The risk-free rate, less the implicit tax rate under the compromise."),
		exhibit.Percent("after_tax_return", "After tax",
			func(r surplusReturn) compute.Value { return compute.Derived().Is(r.after) }).Digits(2).
			Noted("Interest is taxed, and gains on stock that is kept are not."),
		exhibit.Derived[surplusReturn]("required_return", "Required return", pricing.Percent2, "after_tax_return"))
}

func (x *exhibits) summarize() {
	traditional, compromise := x.totals[Traditional], x.totals[Compromise]
	money := compute.Amount.Fit(x.discounted, traditional.Premium)
	rate := func(f *compute.Field, v compute.Value) compute.Item {
		return exhibit.Item(f.ID(), f.Label, pricing.Percent2, v)
	}
	x.Summarize(
		rate(bondRate, x.riskFree.Value()),
		rate(pricing.TaxRate, x.tax.Value()),
		rate(implicitTax, x.implicit),
		rate(stockLimit, x.limit.Value()),
		pricing.Answer(exhibit.Item("discounted_loss", "Discounted losses", money,
			compute.Num(x.discounted).Is("sum(lines.discounted_loss)"))),
		pricing.Answer(exhibit.Item("traditional_premium", "Premium with all assets in bonds", money,
			compute.Num(traditional.Premium).Is(`totals[theory = "traditional"].premium`))),
		pricing.Answer(exhibit.Item("traditional_tax_cost", "Its cost in tax", money,
			compute.Num(traditional.Premium-x.discounted).Is("traditional_premium - discounted_loss"))),
		exhibit.Item("dividend_tax_rate", "Tax rate on dividends", pricing.Percent2,
			compute.Num(x.tax.Number*x.dividends.Number).Is("tax_rate * dividends_taxed")),
		exhibit.Item("bond_tax_drag", "Value lost by holding surplus in bonds forever", money,
			compute.Num(x.tax.Number*x.surplus).Is("tax_rate * sum(lines.surplus)")))
	x.Opening = fmt.Sprintf("This splits assets between taxable bonds and stock under four theories of tax, "+
		"and finds the fair premium under each. The traditional model, all in bonds, charges %s, which is %s above "+
		"the discounted losses of %s. The compromise theory holds %s of assets in stock and has a load of %s.",
		money.Prose(traditional.Premium), pricing.Percent2.Prose(x.load(traditional)), money.Prose(x.discounted),
		compute.Percent.Digits(1).Prose(compromise.stockShare()), pricing.Percent2.Prose(x.load(compromise)))
	x.Warn(
		"The results assume that tax credits can always be used, and that gains on stock that is kept are never taxed.")
}
