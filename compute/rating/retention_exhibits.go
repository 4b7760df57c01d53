package rating

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/regress"
)

var (
	fineShare      = compute.Percent.Digits(2)
	combinedRatio  = compute.Ratio.Digits(2)
	scenarioColumn = compute.Column{ID: "scenario", Label: "Scenario", Group: true}
	stateColumn    = compute.Column{ID: "state", Label: "State", Type: compute.Year, Key: true}
	periodColumn   = compute.Column{ID: "period", Label: "Period", Type: compute.Year, Key: true}
)

// bookFigures describe the company's book under some shares by state.
type bookFigures struct{ share, renewal, differential, combined, profit float64 }

// reported gives the shares with the former customers back in state 0.
func (c *scenario) reported(shares []float64) []float64 {
	merged := slices.Clone(shares[:len(c.rows)])
	merged[0] += floats.Sum(shares[len(c.rows):])
	return merged
}

// customerTotals gives the customers' share, and its products with their retention and their differential.
func (c *scenario) customerTotals(shares []float64) (share, renewing, differential float64) {
	for k := 1; k < len(c.rows); k++ {
		share += shares[k]
		renewing += shares[k] * c.renewals.Retention[k]
		differential += shares[k] * c.rows[k].differential.Number
	}
	return share, renewing, differential
}

func (s *retentionStudy) baseRatio() float64 {
	if s.base.Given {
		return s.base.Number
	}
	share, _, differential := s.scenarios[0].customerTotals(s.scenarios[0].steady)
	return s.average - differential/share
}

func (s *retentionStudy) priceAndCost(c *scenario) (price, cost float64) {
	price = 1
	for _, i := range c.actions {
		price, cost = price*(1+s.actions[i].rate.Number), cost+s.actions[i].cost.Number
	}
	return price, cost
}

func (s *retentionStudy) figures(c *scenario, shares []float64) bookFigures {
	share, renewing, differential := c.customerTotals(shares)
	price, cost := s.priceAndCost(c)
	base := s.baseRatio()
	return bookFigures{share, renewing / share, differential / share, (base + differential/share) / price,
		s.market*s.premium*(share*(price-base)-differential) - cost}
}

// path gives the shares in periods 0 to the last.
func (s *retentionStudy) path(c *scenario) [][]float64 {
	path := [][]float64{c.initial}
	for n := range s.periods {
		path = append(path, c.chain.Step(path[n]))
	}
	return path
}

func (s *retentionStudy) exhibit(a *compute.Analysis) {
	scenarios := s.scenarioTable(a)
	s.actionTable(a)
	s.inputTable(a)
	s.stateTable(a)
	projection := s.projection(a)
	s.distribution(a)
	s.transitions(a)
	s.summarize(a)
	s.charts(a, scenarios, projection)
}

// throughActions applies a step of a formula once for each of the scenario's actions. In it %[1]s is the formula so far and %[2]s the action.
func (c *scenario) throughActions(start, step string) string {
	for _, i := range c.actions {
		start = fmt.Sprintf(step, start, fmt.Sprintf("actions[number = %d]", i+1))
	}
	return start
}

const profitFormula = "%s * param.premium_per_policy * (%s - summary.base_combined_ratio - average_differential) - %s"

func (s *retentionStudy) scenarioTable(a *compute.Analysis) *compute.Table {
	t := a.Table("scenarios", "Where each scenario settles",
		compute.Column{ID: "scenario", Label: "Scenario", Key: true},
		compute.Column{ID: "price_level", Label: "Price level", Type: compute.Factor, Note: "1, compounded by the scenario's rate changes."},
		compute.Column{ID: "cost", Label: "Cost per period", Type: compute.Amount, Note: "That of the scenario's actions."},
		compute.Column{ID: "market_share", Label: "Market share", Type: fineShare, Formula: "sum(states[state > 0], steady_state)", InWords: "the steady-state shares of states 1 and up"},
		compute.Column{ID: "average_differential", Label: "Average differential", Type: fineShare, Formula: "sum(states[state > 0], steady_state * differential) / market_share",
			InWords: "the differentials, weighted by those shares"},
		compute.Column{ID: "combined_ratio", Label: "Combined ratio", Type: combinedRatio, Formula: "(summary.base_combined_ratio + average_differential) / price_level"},
		compute.Column{ID: "profit", Label: "Profit per period", Type: s.profitType(), Formula: fmt.Sprintf(profitFormula, "param.market_size * market_share", "price_level", "cost")},
		compute.Column{ID: "present_value", Label: "Present value", Type: s.profitType(), Formula: "sum(projection[period > 0], profit / (1 + param.discount_rate) ^ period)",
			InWords: fmt.Sprintf("the projected profits of periods 1 to %d, discounted", s.periods)},
		compute.Column{ID: "periods_to_settle", Label: "Periods to settle", Type: compute.Count, Note: "Until the shares by state have gone 95% of the way to the steady state."},
		compute.Column{ID: "share_change", Label: "Change in share", Type: fineShare, Formula: "market_share - first(market_share)", InWords: "market share less the baseline's"},
		compute.Column{ID: "combined_ratio_change", Label: "Change in ratio", Type: combinedRatio, Formula: "combined_ratio - first(combined_ratio)", InWords: "combined ratio less the baseline's"},
		compute.Column{ID: "value_change", Label: "Change in value", Type: s.profitType(), Formula: "present_value - first(present_value)", InWords: "present value less the baseline's"},
	)
	for _, id := range []string{"share_change", "combined_ratio_change", "value_change"} {
		t.Columns[t.Col(id)].Hidden = len(s.scenarios) == 1
	}
	var slow, repriced []string
	for _, c := range s.scenarios {
		var profits []float64
		for _, shares := range s.path(c)[1:] {
			profits = append(profits, s.figures(c, shares).profit)
		}
		price, cost := s.priceAndCost(c)
		f, settle, d := s.figures(c, c.steady), periodsToSettle(c.chain, c.initial, c.steady), compute.Derived()
		priceLevel, totalCost := compute.Num(price), compute.Num(cost)
		if c.actions != nil {
			priceLevel, totalCost = priceLevel.Is(c.throughActions("1", "%s * (1 + %s.rate_change)")), totalCost.Is(c.throughActions("0", "%s + %s.cost"))
		}
		t.Add(slices.Concat([]compute.Value{compute.Str(c.name), priceLevel, totalCost},
			compute.Nums(f.share, f.differential, f.combined, f.profit, cashflow.PresentValue(profits, s.discount, 1, 1), settle), []compute.Value{d, d, d})...)
		if !(settle <= float64(s.periods)) {
			slow = append(slow, c.name)
		}
		if price != 1 && floats.EqualApprox(c.renewals.Retention[1:], s.scenarios[0].renewals.Retention[1:], 1e-12) {
			repriced = append(repriced, c.name)
		}
	}
	if slow != nil {
		a.Warn("Settling takes longer than the %s projected (%s), so the steady state overstates the near-term gain or loss.", compute.Counted(s.periods, "period", "periods"), compute.Some(slow))
	}
	if repriced != nil {
		a.Warn("Rates change with no change in retention (%s). Customers usually respond to price.", compute.Some(repriced))
	}
	return t
}

// profitType keeps digits where the market is left at a size of 1.
func (s *retentionStudy) profitType() compute.Type {
	if s.market*s.premium < 1000 {
		return compute.Number.Digits(5)
	}
	return compute.Amount
}

func (s *retentionStudy) actionTable(a *compute.Analysis) {
	if s.actions == nil {
		return
	}
	t := a.Table("actions", "Actions, in the order taken",
		compute.Column{ID: "number", Label: "Number", Type: compute.Year, Key: true},
		compute.Column{ID: "scenario", Label: "Scenario"},
		compute.Column{ID: "action", Label: "Action", Hidden: !slices.ContainsFunc(s.actions, func(r actionRow) bool { return r.label.Given })},
		compute.Column{ID: "retention_change", Label: "Retention change", Type: fineShare},
		compute.Column{ID: "lapse_reduction", Label: "Lapse reduction", Type: fineShare},
		compute.Column{ID: "new_business_change", Label: "New business change", Type: fineShare},
		compute.Column{ID: "rate_change", Label: "Rate change", Type: fineShare},
		compute.Column{ID: "cost", Label: "Cost per period", Type: compute.Amount},
	)
	for i, r := range s.actions {
		t.Add(compute.Int(i+1), compute.Str(r.scenario), r.label.Value(), r.retention.Value(), r.lapse.Value(), r.newBusiness.Value(), r.rate.Value(), r.cost.Value())
	}
}

// inputTable keeps the typed figures in the workbook, so that the states' formulas lead back to them.
func (s *retentionStudy) inputTable(a *compute.Analysis) {
	t := a.Table("starting_states", "States before any action", scenarioColumn, stateColumn,
		compute.Column{ID: "offered", Label: "Offered", Type: compute.Amount},
		compute.Column{ID: "renewed", Label: "Renewed", Type: compute.Amount},
		compute.Column{ID: "retention", Label: "Retention", Type: fineShare, Formula: "renewed / offered"},
		compute.Column{ID: "initial", Label: "Initial", Type: compute.Number},
	)
	t.Show = compute.NotInPDF
	for _, c := range s.scenarios {
		for k, r := range c.rows {
			retention := compute.Num(r.retention())
			if r.chance.Given {
				retention = r.chance.Value().Fixed()
			} else {
				t.Show = compute.Everywhere
			}
			t.Add(compute.Str(c.name), compute.Int(k), r.offered.Value(), r.renewed.Value(), retention, r.initial.Value())
		}
	}
}

// relativeSize gives a state's size in the steady state, where state 0 has 1.
func (s *retentionStudy) relativeSize(k, last int) compute.Value {
	formula := "prev(relative_size) * prev(retention)"
	switch {
	case k == 0:
		return compute.Num(1)
	case k == 1 && s.winBack:
		formula = "param.win_back_rate"
	}
	if k == last {
		formula += " / (1 - retention)"
	}
	return compute.Derived().Is(formula)
}

func (s *retentionStudy) stateTable(a *compute.Analysis) {
	entry := "The size of the state before times its retention, from 1 in state 0."
	if s.winBack {
		entry += " State 1 takes the win-back rate, since in the end all of state 0 are former customers."
	}
	perPolicy := compute.Amount.Digits(2)
	if s.premium < 10 {
		perPolicy = compute.Number.Digits(4)
	}
	t := a.Table("states", "Steady state and customer value", scenarioColumn, stateColumn,
		compute.Column{ID: "retention", Label: "Retention", Type: fineShare,
			Note: "In state 0, the chance of new business. An action turns a customer's retention r into 1 − (1 − r − retention change) × (1 − lapse reduction)."},
		compute.Column{ID: "initial", Label: "Initial share", Type: fineShare, Note: "As typed, scaled to add to 100%; with none typed, the baseline's steady state."},
		compute.Column{ID: "relative_size", Label: "Relative size", Type: compute.Number.Digits(5), Note: entry + " The last state is also divided by 1 less its own retention."},
		compute.Column{ID: "steady_state", Label: "Steady state", Type: fineShare, Formula: "relative_size / sum(relative_size)"},
		compute.Column{ID: "differential", Label: "Differential", Type: fineShare},
		compute.Column{ID: "combined_ratio", Label: "Combined ratio", Type: combinedRatio, Formula: "(summary.base_combined_ratio + differential) / scenarios.price_level"},
		compute.Column{ID: "margin", Label: "Margin per term", Type: perPolicy, Formula: "param.premium_per_policy * (scenarios.price_level - summary.base_combined_ratio - differential)"},
		compute.Column{ID: "expected_terms", Label: "Expected terms", Type: compute.Number.Digits(2), Formula: "1 + retention * next(expected_terms)", Note: "The last state is its own next one."},
		compute.Column{ID: "customer_value", Label: "Customer value", Type: perPolicy, Formula: "margin + retention * next(customer_value) / (1 + param.discount_rate)"},
	)
	for _, c := range s.scenarios {
		s.addStates(t, c)
	}
}

func (s *retentionStudy) addStates(t *compute.Table, c *scenario) {
	last, base := len(c.rows)-1, s.baseRatio()
	price, _ := s.priceAndCost(c)
	margins := make([]float64, last+1)
	for k, r := range c.rows {
		margins[k] = s.premium * (price - base - r.differential.Number)
	}
	terms, values := c.renewals.LifetimeValue(regress.Ones(last+1), 0), c.renewals.LifetimeValue(margins, s.discount)
	initial, steady := c.reported(c.initial), c.reported(c.steady)
	for k, r := range c.rows {
		action := "1 - (1 - (%s) - %[2]s.retention_change) * (1 - %[2]s.lapse_reduction)"
		if k == 0 {
			action = "%s + %s.new_business_change"
		}
		start := compute.Num(initial[k])
		if r.initial.Given {
			start = start.Is("starting_states.initial / sum(starting_states[state = *], initial)")
		}
		row := []compute.Value{compute.Str(c.name), compute.Int(k), compute.Num(c.renewals.Retention[k]).Is(c.throughActions("starting_states.retention", action)),
			start, s.relativeSize(k, last), compute.Num(steady[k])}
		if k > 0 {
			term, value := compute.Num(terms[k]), compute.Num(values[k])
			if k == last {
				term, value = term.Is("1 / (1 - retention)"), value.Is("margin / (1 - retention / (1 + param.discount_rate))")
			}
			row = append(row, r.differential.Value(), compute.Num((base+r.differential.Number)/price), compute.Derived(), term, value)
		}
		t.Add(row...)
	}
}

func (s *retentionStudy) projection(a *compute.Analysis) *compute.Table {
	t := a.Table("projection", "The book by period", scenarioColumn, periodColumn,
		compute.Column{ID: "market_share", Label: "Market share", Type: fineShare, Formula: "sum(distribution[state > 0], share)", InWords: "the period's shares in states 1 and up"},
		compute.Column{ID: "former_share", Label: "Former customers", Type: fineShare, Hidden: !s.winBack, Note: "The part of state 0 that returns at the win-back rate."},
		compute.Column{ID: "policies", Label: "Policies", Type: compute.Amount, Formula: "param.market_size * market_share"},
		compute.Column{ID: "renewal_rate", Label: "Renewal rate", Type: fineShare, Formula: "sum(distribution[state > 0], share * states.retention) / market_share",
			InWords: "the retentions, weighted by those shares"},
		compute.Column{ID: "average_differential", Label: "Average differential", Type: fineShare, Formula: "sum(distribution[state > 0], share * states.differential) / market_share",
			InWords: "the differentials, weighted by those shares"},
		compute.Column{ID: "combined_ratio", Label: "Combined ratio", Type: combinedRatio, Formula: "(summary.base_combined_ratio + average_differential) / scenarios.price_level"},
		compute.Column{ID: "profit", Label: "Profit", Type: s.profitType(), Formula: fmt.Sprintf(profitFormula, "policies", "scenarios.price_level", "scenarios.cost")},
	)
	for _, c := range s.scenarios {
		for n, shares := range s.path(c) {
			f, former := s.figures(c, shares), math.NaN()
			if s.winBack {
				former = shares[len(c.rows)]
			}
			profit := compute.Num(f.profit)
			if f.share == 0 {
				profit = profit.Is("0 - scenarios.cost")
			}
			t.Add(slices.Concat([]compute.Value{compute.Str(c.name), compute.Int(n)},
				compute.Nums(f.share, former, s.market*f.share, f.renewal, f.differential, f.combined), []compute.Value{profit})...)
		}
	}
	return t
}

// shareFormula gives a state's share of the market from the period before.
func (s *retentionStudy) shareFormula(k, last int) string {
	renewing := func(from int) string {
		return fmt.Sprintf("distribution[period = period - 1, state = %[1]d].share * states[state = %[1]d].retention", from)
	}
	formula := renewing(k - 1)
	switch {
	case k == 0:
		return "1 - projection.market_share"
	case k == 1 && s.winBack:
		formula += " + projection[period = period - 1].former_share * (param.win_back_rate - states[state = 0].retention)"
	}
	if k == last {
		formula += " + " + renewing(k)
	}
	return formula
}

func (s *retentionStudy) distribution(a *compute.Analysis) {
	t := a.Table("distribution", "Share of the market by period and state", scenarioColumn, periodColumn, stateColumn,
		compute.Column{ID: "share", Label: "Share", Type: fineShare})
	t.Layout = compute.Grid
	t.Note("Each state holds those who renewed from the state before, and the last also keeps its own. State 0 is everyone else.")
	for _, c := range s.scenarios {
		for n, shares := range s.path(c) {
			for k, share := range c.reported(shares) {
				formula := "states.initial"
				if n > 0 {
					formula = s.shareFormula(k, len(c.rows)-1)
				}
				t.Add(compute.Str(c.name), compute.Int(n), compute.Int(k), compute.Num(share).Is(formula))
			}
		}
	}
}

func (s *retentionStudy) transitions(a *compute.Analysis) {
	t := a.Table("transitions", "Chances of moving between states", scenarioColumn,
		compute.Column{ID: "steps", Label: "Periods", Type: compute.Year, Group: true},
		compute.Column{ID: "from", Label: "From state", Type: compute.Year, Key: true},
		compute.Column{ID: "to", Label: "To state", Type: compute.Year, Key: true},
		compute.Column{ID: "probability", Label: "Chance", Type: compute.Number.Digits(4)})
	t.Layout = compute.Grid
	t.Note("The matrix for one period holds the retentions and lapses. The others are its powers. An empty cell cannot be reached.")
	for _, c := range s.scenarios {
		state := func(k int) compute.Value {
			if k == len(c.rows) {
				return compute.Word("former", "Former")
			}
			return compute.Int(k)
		}
		for _, steps := range s.steps {
			power := c.chain.Power(steps)
			for from := range power.Len() {
				for to := range power.Len() {
					if p := power.At(from, to); p != 0 {
						t.Add(compute.Str(c.name), compute.Int(steps), state(from), state(to), compute.Num(p))
					}
				}
			}
		}
	}
}

func (s *retentionStudy) summarize(a *compute.Analysis) {
	first := s.scenarios[0]
	f, base := s.figures(first, first.steady), s.base.Value()
	if !s.base.Given {
		base = compute.Num(s.baseRatio()).Is("param.average_combined_ratio - summary.average_differential")
	}
	baseline := func(x float64, column string) compute.Value {
		if strings.Contains(first.name, `"`) { // a formula cannot spell such a name
			return compute.Num(x)
		}
		return compute.Num(x).Is(`scenarios[scenario = "` + first.name + `"].` + column)
	}
	a.Summarize(
		compute.Item{ID: "base_combined_ratio", Label: "Base combined ratio", Type: combinedRatio, Value: base},
		compute.Item{ID: "market_share", Label: "Baseline's steady-state market share", Type: fineShare, Value: baseline(f.share, "market_share"), Headline: true},
		compute.Item{ID: "average_differential", Label: "Baseline's average differential", Type: fineShare, Value: baseline(f.differential, "average_differential")},
		compute.Item{ID: "combined_ratio", Label: "Baseline's steady-state combined ratio", Type: combinedRatio, Value: baseline(f.combined, "combined_ratio"), Headline: true},
	)
	a.Opening = fmt.Sprintf("This follows customers from one renewal to the next, to see where the book settles. The baseline ends at a market share of %s and a combined ratio of %s",
		fineShare.Prose(f.share), combinedRatio.Prose(f.combined))
	if len(s.scenarios) > 1 {
		c := s.scenarios[1]
		g := s.figures(c, c.steady)
		a.Opening += fmt.Sprintf(", and the scenario %s at %s and %s", c.name, fineShare.Prose(g.share), combinedRatio.Prose(g.combined))
	}
	a.Opening += ". The rates of renewal and the size of the market are taken to stay as they are, and competitors not to respond."
}

func (s *retentionStudy) charts(a *compute.Analysis, scenarios, projection *compute.Table) {
	const scenariosCharted = 4
	note := "A dashed line is the steady state."
	if len(s.scenarios) > scenariosCharted {
		note += fmt.Sprintf(" The first %d scenarios are shown.", scenariosCharted)
	}
	for _, id := range []string{"market_share", "combined_ratio"} {
		column := projection.Columns[projection.Col(id)]
		chart := compute.Chart{Kind: compute.LineChart, Title: column.Label + " by period", After: projection, Note: note,
			X: compute.Axis{Title: "Period", Type: compute.Year}, Y: compute.Axis{Title: column.Label, Type: column.Type.Base()}}
		for i, c := range s.scenarios[:min(len(s.scenarios), scenariosCharted)] {
			path := projection.Body().Where("scenario", compute.Str(c.name)).Series(c.name, "period", id)
			steady := compute.Selection{Table: scenarios, Rows: []int{i, i}}.Values(id)
			chart.Series = append(chart.Series, path, compute.Series{X: []compute.Value{path.X[0], path.X[s.periods]}, Y: steady, Stroke: compute.Dashed})
		}
		a.Chart(chart)
	}
}
