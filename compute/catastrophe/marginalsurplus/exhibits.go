package marginalsurplus

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

var onLine = compute.Percent.Digits(2)

var layerColumn = exhibit.Text("layer", "Layer", func(l layer) string { return l.name }).Key()

func (s *study) exhibit(a *compute.Analysis) {
	market := exhibit.Item("market_reluctance", "Reluctance that the quotes imply", compute.Factor,
		s.marketReluctance())
	market.Headline = !market.Value.IsNull()
	a.Summarize(
		exhibit.Item("surplus_ratio", "Surplus ratio", compute.Factor, s.ratio),
		exhibit.Item("multiplier", "Multiplier", compute.Factor,
			compute.Num(s.multiplier).Is("param.required_return * surplus_ratio / (1 + param.required_return)")).Lead(),
		market,
		exhibit.DerivedItem("minimum_premium", "Minimum premium of all the layers", compute.Amount,
			"sum(layers.minimum_premium)").Lead(),
	)
	s.premiumChart(a, s.layerTable(a))
	s.laterEventTable(a)
	if s.company != nil {
		s.companySummary(a)
		s.franchiseTable(a)
		s.shareChart(a, s.participationTable(a))
	}
	s.warn(a)
	a.Opening = s.opening()
}

// names gives those of the layers of which something holds.
func (s *study) names(holds func(layer) bool) (names []string) {
	for _, l := range s.layers {
		if holds(l) {
			names = append(names, l.name)
		}
	}
	return names
}

func (s *study) opening() string {
	first := s.layers[0]
	text := fmt.Sprintf("This finds the least premium at which each layer earns %s on the surplus that it uses. "+
		"For %s that is %s, against an expected loss of %s.",
		compute.Percent.Prose(s.requiredReturn), first.name,
		compute.Amount.Prose(s.minimumPremium(first)), compute.Amount.Prose(first.mean.Number))
	if quoted := len(s.names(layer.quoted)); quoted > 0 {
		text += fmt.Sprintf(" Of %s, %s the minimum.",
			compute.Counted(quoted, "quote", "quotes"), compute.Counted(len(s.names(s.writes)), "reaches", "reach"))
	}
	return text + " The loads rest on each layer's correlation with the book, which is a matter of judgment."
}

func (s *study) warn(a *compute.Analysis) {
	cheap := func(l layer) bool { return l.premium.Number < l.mean.Number }
	hedges := func(l layer) bool { return s.reluctance(l) < 0 || s.company != nil && s.load(l, 0).Total() < 0 }
	large := func(l layer) bool { return l.sd.Number > s.bookSD/4 }
	exhibit.WarnOf(a, s.names(cheap), "The quote is below the expected loss for %s.")
	exhibit.WarnOf(a, s.names(hedges), "The load is negative for %s, since the contract hedges the book.")
	exhibit.WarnOf(a, s.names(large),
		"The SD is above a quarter of the book's for %s, where the normal approximation is weak.")
	if s.company != nil && s.company.Margin < 2 {
		a.Warn("The survival margin is under 2 standard deviations. The theory is for sound companies.")
	}
}

func (s *study) reluctanceColumn() exhibit.Column[layer] {
	const rho, book = "correlation * param.portfolio_correlation", "param.portfolio_sd"
	column := exhibit.Factor("reluctance", "Reluctance", s.reluctance)
	if math.IsInf(s.bookSD, 1) {
		return column.Is("summary.multiplier * " + rho).
			Worded("the multiplier times the layer's correlation with the book")
	}
	const formula = "summary.multiplier * (2 * %[1]s * %[2]s + sd) / " +
		"(%[1]s + sqrt(%[1]s ^ 2 + 2 * %[2]s * %[1]s * sd + sd ^ 2))"
	return column.Is(fmt.Sprintf(formula, book, rho)).
		Worded("the multiplier times the rise in the book's SD, over the layer's SD")
}

func (s *study) layerTable(a *compute.Analysis) *compute.Table {
	hasExpense := slices.ContainsFunc(s.layers, func(l layer) bool {
		return l.expense.Number != 0 || l.bank.Number != 0
	})
	decision := func(l layer) string {
		if s.writes(l) {
			return "write"
		}
		return "decline"
	}
	t := exhibit.Rows(a, "layers", "Minimum premiums and quotes", s.layers,
		layerColumn,
		exhibit.Amount("limit", "Limit", func(l layer) compute.Entry { return l.limit }),
		exhibit.Amount("expected_loss", "Expected loss", func(l layer) compute.Entry { return l.mean }),
		exhibit.Amount("sd", "SD", func(l layer) compute.Entry { return l.sd }),
		exhibit.Derived[layer]("loss_on_line", "Loss on line", onLine, "expected_loss / limit").Unprinted(),
		exhibit.Derived[layer]("sd_on_line", "SD on line", onLine, "sd / limit").Unprinted(),
		exhibit.Factor("correlation", "Correlation", func(l layer) compute.Entry { return l.correlation }).Unprinted(),
		exhibit.Amount("expense", "Expense", func(l layer) compute.Entry { return l.expense }).Unprinted(),
		exhibit.Amount("bank", "Bank", func(l layer) compute.Entry { return l.bank }).Unprinted(),
		exhibit.Derived[layer]("net_expense", "Expense less return on bank", compute.Amount,
			"expense - param.required_return * bank / (1 + param.required_return)").PrintedIf(hasExpense),
		s.reluctanceColumn(),
		exhibit.Derived[layer]("risk_load", "Risk load", compute.Amount, "reluctance * sd"),
		exhibit.Derived[layer]("marginal_surplus", "Marginal surplus", compute.Amount,
			"risk_load / param.required_return").Unprinted(),
		exhibit.Amount("minimum_premium", "Minimum premium", s.minimumPremium).
			Is("expected_loss + risk_load + net_expense").Strong(),
		exhibit.Derived[layer]("load_on_line", "Load and expense on line", onLine,
			"(risk_load + net_expense) / limit").Unprinted(),
		exhibit.Derived[layer]("minimum_rate_on_line", "Minimum rate on line", onLine, "minimum_premium / limit"),
		exhibit.Amount("premium", "Quoted premium", func(l layer) compute.Entry { return l.premium }),
		exhibit.Derived[layer]("rate_on_line", "Quoted rate on line", onLine, "premium / limit"),
		exhibit.Derived[layer]("loss_ratio", "Loss ratio", compute.Percent, "expected_loss / premium").Unprinted(),
		exhibit.Derived[layer]("implied_reluctance", "Implied reluctance", compute.Factor,
			"(premium - expected_loss - net_expense) / sd"),
		exhibit.Derived[layer]("margin", "Margin", compute.Amount, "premium - minimum_premium"),
		exhibit.Text("decision", "Decision", decision).Where(layer.quoted),
		exhibit.Derived[layer]("market_fitted_premium", "Premium at market reluctance", compute.Amount,
			"expected_loss + summary.market_reluctance * sd + net_expense"),
	)
	t.RankBy = "minimum_premium"
	return t.Table
}

func (s *study) laterEventTable(a *compute.Analysis) {
	type row struct {
		layer
		basis string
		first float64 // the chance of a first event
	}
	frequency := func(r row) compute.Value {
		if r.first < 1e-4 { // the formula would lose its digits
			return compute.Num(events.Rate(r.first)).Fixed()
		}
		return compute.Num(events.Rate(r.first))
	}
	t := exhibit.Rows(a, "later_events", "Covers for a second or later event", nil,
		exhibit.Text("layer", "Layer", func(r row) string { return r.name }).Key(),
		exhibit.Text("basis", "Basis", func(r row) string { return r.basis }).Key().
			Noted("The price basis treats the first event's rate on line as a probability. "+
				"It is a market shortcut that tends to underprice."),
		exhibit.Typed("probability", "Chance of a first event", onLine, func(r row) float64 { return r.first }),
		exhibit.Number("frequency", "Poisson frequency", frequency).Is("-ln(1 - probability)"),
		exhibit.Derived[row]("no_loss", "No loss", onLine, "exp(-frequency)"),
		exhibit.Derived[row]("one_loss", "Exactly one", onLine, "frequency * no_loss"),
		exhibit.Derived[row]("not_triggered", "Not triggered", onLine, "1 - triggered"),
		exhibit.Typed("triggered", "Triggered", onLine, func(r row) float64 { return Trigger(r.first, r.event) }).
			Noted("The chance of at least as many events as the cover's event number."),
	)
	for _, l := range s.layers {
		if l.event > 1 {
			t.Add(row{layer: l, basis: "loss", first: l.chance})
		}
		if l.event > 1 && l.firstRateOnLine.Given {
			t.Add(row{layer: l, basis: "price", first: l.firstRateOnLine.Number})
		}
	}
}

func (s *study) premiumChart(a *compute.Analysis, t *compute.Table) {
	const most = 20
	rows := exhibit.LargestRows(t, "minimum_premium", len(s.layers), most)
	slices.Sort(rows.Rows)
	series := func(name, column string) compute.Series { return rows.Series(name, "layer", column) }
	chart := compute.Chart{Kind: compute.StackedBarChart, After: t, X: compute.Axis{Title: "Layer"}}
	if slices.ContainsFunc(rows.Rows, func(i int) bool { return !s.layers[i].limit.Given }) {
		chart.Title = "Minimum premium, against the quote"
		chart.Y = compute.Axis{Title: "Premium", Type: compute.Amount}
		chart.Series = []compute.Series{
			series("Expected loss", "expected_loss"),
			series("Risk load", "risk_load"),
			series("Expense", "net_expense"),
			exhibit.Drawn(series("Quote", "premium"), compute.Points),
		}
	} else {
		chart.Title = "Minimum rate on line, against the quote"
		chart.Y = compute.Axis{Title: "Rate on line", Type: compute.Percent}
		chart.Series = []compute.Series{
			series("Expected loss", "loss_on_line"),
			series("Risk load and expense", "load_on_line"),
			exhibit.Drawn(series("Quote", "rate_on_line"), compute.Points),
		}
	}
	if len(s.layers) > most {
		chart.Note = fmt.Sprintf("The %d layers with the largest minimum premiums are drawn.", most)
	}
	a.Chart(chart)
}
