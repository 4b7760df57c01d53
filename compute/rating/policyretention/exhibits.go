package policyretention

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

var (
	fineShare     = compute.Percent.Digits(2)
	combinedRatio = compute.Ratio.Digits(2)
)

func (s *study) exhibit(a *compute.Analysis) {
	scenarios := s.scenarioTable(a)
	s.actionTable(a)
	s.startingTable(a)
	s.stateTable(a)
	projection := s.projectionTable(a)
	s.distributionTable(a)
	s.transitionTable(a)
	s.summarize(a)
	s.warn(a)
	s.charts(a, scenarios, projection)
}

// throughActions applies a step of a formula once for each of the scenario's actions.
// In the step, %[1]s is the formula so far and %[2]s the action.
func (c *scenario) throughActions(start, step string) string {
	for _, i := range c.actions {
		start = fmt.Sprintf(step, start, fmt.Sprintf("actions[number = %d]", i+1))
	}
	return start
}

// afterActions gives a figure that only actions change, with its formula if there are any.
func (c *scenario) afterActions(x float64, start, step string) compute.Value {
	if c.actions == nil {
		return compute.Num(x)
	}
	return compute.Num(x).Is(c.throughActions(start, step))
}

func profitFormula(policies, price, cost string) string {
	return fmt.Sprintf("%s * param.premium_per_policy * (%s - summary.base_combined_ratio - average_differential) - %s",
		policies, price, cost)
}

// profitType keeps digits where the market is left at a size of 1.
func (s *study) profitType() compute.Type {
	if s.market*s.premium < 1000 {
		return compute.Number.Digits(5)
	}
	return compute.Amount
}

func (s *study) scenarioTable(a *compute.Analysis) *compute.Table {
	type row = *scenario
	price := func(c row) compute.Value { return c.afterActions(c.price, "1", "%s * (1 + %s.rate_change)") }
	cost := func(c row) compute.Value { return c.afterActions(c.cost, "0", "%s + %s.cost") }
	change := func(id, label string, t compute.Type, of, words string) exhibit.Column[row] {
		return exhibit.Derived[row](id, label, t, of+" - first("+of+")").
			Worded(words + " less the baseline's").PrintedIf(len(s.scenarios) > 1)
	}
	return exhibit.Rows(a, "scenarios", "Where each scenario settles", s.scenarios,
		exhibit.Text("scenario", "Scenario", func(c row) string { return c.name }).Key(),
		exhibit.Factor("price_level", "Price level", price).Noted("1, compounded by the scenario's rate changes."),
		exhibit.Amount("cost", "Cost per period", cost).Noted("That of the scenario's actions."),
		exhibit.Typed("market_share", "Market share", fineShare, func(c row) float64 { return s.settled(c).share }).
			Is("sum(states[state > 0], steady_state)").Worded("the steady-state shares of states 1 and up"),
		exhibit.Typed("average_differential", "Average differential", fineShare,
			func(c row) float64 { return s.settled(c).differential }).
			Is("sum(states[state > 0], steady_state * differential) / market_share").
			Worded("the differentials, weighted by those shares"),
		exhibit.Typed("combined_ratio", "Combined ratio", combinedRatio, func(c row) float64 {
			return s.settled(c).combined
		}).
			Is("(summary.base_combined_ratio + average_differential) / price_level"),
		exhibit.Typed("profit", "Profit per period", s.profitType(), func(c row) float64 {
			return s.settled(c).profit
		}).
			Is(profitFormula("param.market_size * market_share", "price_level", "cost")),
		exhibit.Typed("present_value", "Present value", s.profitType(), s.presentValue).
			Is("sum(projection[period > 0], profit / (1 + param.discount_rate) ^ period)").
			Worded(fmt.Sprintf("the projected profits of periods 1 to %d, discounted", s.periods)),
		exhibit.Count("periods_to_settle", "Periods to settle", func(c row) float64 { return c.settling }).
			Noted("Until the shares by state have gone 95% of the way to the steady state."),
		change("share_change", "Change in share", fineShare, "market_share", "market share"),
		change("combined_ratio_change", "Change in ratio", combinedRatio, "combined_ratio", "combined ratio"),
		change("value_change", "Change in value", s.profitType(), "present_value", "present value"),
	).Table
}

func (s *study) actionTable(a *compute.Analysis) {
	if s.actions == nil {
		return
	}
	type row = actionRow
	exhibit.Rows(a, "actions", "Actions, in the order taken", s.actions,
		exhibit.Year("number", "Number", func(r row) int { return r.number }).Key(),
		exhibit.Text("scenario", "Scenario", func(r row) string { return r.scenario }),
		exhibit.Text("action", "Action", func(r row) compute.Entry { return r.label }).
			PrintedIf(slices.ContainsFunc(s.actions, func(r row) bool { return r.label.Given })),
		exhibit.Typed("retention_change", "Retention change", fineShare, func(r row) compute.Entry {
			return r.retention
		}),
		exhibit.Typed("lapse_reduction", "Lapse reduction", fineShare, func(r row) compute.Entry { return r.lapse }),
		exhibit.Typed("new_business_change", "New business change", fineShare,
			func(r row) compute.Entry { return r.newBusiness }),
		exhibit.Typed("rate_change", "Rate change", fineShare, func(r row) compute.Entry { return r.rate }),
		exhibit.Amount("cost", "Cost per period", func(r row) compute.Entry { return r.cost }),
	)
}

func (s *study) projectionTable(a *compute.Analysis) *compute.Table {
	type row struct {
		book
		scenario *scenario
		period   int
	}
	former := func(r row) float64 { return r.scenario.path[r.period][len(r.scenario.rows)] }
	profit := func(r row) compute.Value {
		if r.share == 0 {
			return compute.Num(r.profit).Is("0 - scenarios.cost")
		}
		return compute.Num(r.profit)
	}
	t := exhibit.Rows(a, "projection", "The book by period", nil,
		exhibit.Text("scenario", "Scenario", func(r row) string { return r.scenario.name }).Group(),
		exhibit.Year("period", "Period", func(r row) int { return r.period }).Key(),
		exhibit.Typed("market_share", "Market share", fineShare, func(r row) float64 { return r.share }).
			Is("sum(distribution[state > 0], share)").Worded("the period's shares in states 1 and up"),
		exhibit.Typed("former_share", "Former customers", fineShare, former).
			Where(func(row) bool { return s.winBack }).PrintedIf(s.winBack).
			Noted("The part of state 0 that returns at the win-back rate."),
		exhibit.Amount("policies", "Policies", func(r row) float64 { return s.market * r.share }).
			Is("param.market_size * market_share"),
		exhibit.Typed("renewal_rate", "Renewal rate", fineShare, func(r row) float64 { return r.renewal }).
			Is("sum(distribution[state > 0], share * states.retention) / market_share").
			Worded("the retentions, weighted by those shares"),
		exhibit.Typed("average_differential", "Average differential", fineShare, func(r row) float64 {
			return r.differential
		}).
			Is("sum(distribution[state > 0], share * states.differential) / market_share").
			Worded("the differentials, weighted by those shares"),
		exhibit.Typed("combined_ratio", "Combined ratio", combinedRatio, func(r row) float64 { return r.combined }).
			Is("(summary.base_combined_ratio + average_differential) / scenarios.price_level"),
		exhibit.Typed("profit", "Profit", s.profitType(), profit).
			Is(profitFormula("policies", "scenarios.price_level", "scenarios.cost")),
	)
	for _, c := range s.scenarios {
		for period, shares := range c.path {
			t.Add(row{book: s.book(c, shares), scenario: c, period: period})
		}
	}
	return t.Table
}

func (s *study) summarize(a *compute.Analysis) {
	first := s.scenarios[0]
	b, base := s.settled(first), s.base.Value()
	if !s.base.Given {
		base = compute.Num(s.baseRatio).Is("param.average_combined_ratio - summary.average_differential")
	}
	baseline := func(id, label string, t compute.Type, x float64) compute.Item {
		item := exhibit.Item(id, "Baseline's "+label, t, x)
		if !strings.Contains(first.name, `"`) { // a formula cannot spell such a name
			item.Formula = `scenarios[scenario = "` + first.name + `"].` + id
		}
		return item
	}
	a.Summarize(
		exhibit.Item("base_combined_ratio", "Base combined ratio", combinedRatio, base),
		baseline("market_share", "steady-state market share", fineShare, b.share).Lead(),
		baseline("average_differential", "average differential", fineShare, b.differential),
		baseline("combined_ratio", "steady-state combined ratio", combinedRatio, b.combined).Lead(),
	)
	a.Opening = fmt.Sprintf("This follows customers from one renewal to the next, to see where the book settles. "+
		"The baseline ends at a market share of %s and a combined ratio of %s",
		fineShare.Prose(b.share), combinedRatio.Prose(b.combined))
	if len(s.scenarios) > 1 {
		other := s.settled(s.scenarios[1])
		a.Opening += fmt.Sprintf(", and the scenario %s at %s and %s",
			s.scenarios[1].name, fineShare.Prose(other.share), combinedRatio.Prose(other.combined))
	}
	a.Opening += ". The rates of renewal and the size of the market are taken to stay as they are, " +
		"and competitors not to respond."
}

func (s *study) warn(a *compute.Analysis) {
	var slow, repriced []string
	for _, c := range s.scenarios {
		if !(c.settling <= float64(s.periods)) {
			slow = append(slow, c.name)
		}
		if c.price != 1 && floats.EqualApprox(c.renewals.Retention[1:], s.scenarios[0].renewals.Retention[1:], 1e-12) {
			repriced = append(repriced, c.name)
		}
	}
	exhibit.WarnOf(a, slow, "Settling takes longer than the "+compute.Counted(s.periods, "period", "periods")+
		" projected (%s), so the steady state overstates the near-term gain or loss.")
	exhibit.WarnOf(a, repriced, "Rates change with no change in retention (%s). Customers usually respond to price.")
}

func (s *study) charts(a *compute.Analysis, scenarios, projection *compute.Table) {
	const most = 4
	note := "A dashed line is the steady state."
	if len(s.scenarios) > most {
		note += fmt.Sprintf(" The first %d scenarios are shown.", most)
	}
	for _, id := range []string{"market_share", "combined_ratio"} {
		column := projection.Columns[projection.Col(id)]
		chart := compute.Chart{
			Kind:  compute.LineChart,
			Title: column.Label + " by period",
			After: projection,
			Note:  note,
			X:     compute.Axis{Title: "Period", Type: compute.Year},
			Y:     compute.Axis{Title: column.Label, Type: column.Type.Base()},
		}
		for i, c := range s.scenarios[:min(len(s.scenarios), most)] {
			path := projection.Body().Where("scenario", compute.Str(c.name)).Series(c.name, "period", id)
			chart.Series = append(chart.Series, path, compute.Series{
				X:      []compute.Value{path.X[0], path.X[s.periods]},
				Y:      compute.Selection{Table: scenarios, Rows: []int{i, i}}.Values(id),
				Stroke: compute.Dashed,
			})
		}
		a.Chart(chart)
	}
}
