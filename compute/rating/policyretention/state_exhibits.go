package policyretention

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// state is a row of the tables by scenario and state.
type state struct {
	*scenario
	k int
}

func (r state) typed() stateRow { return r.rows[r.k] }

func (r state) isCustomer() bool { return r.k > 0 }

var (
	scenarioColumn = exhibit.Text("scenario", "Scenario", func(r state) string { return r.name }).Group()
	stateColumn    = exhibit.Year("state", "State", func(r state) int { return r.k }).Key()
)

func (s *study) states() (states []state) {
	for _, c := range s.scenarios {
		for k := range c.rows {
			states = append(states, state{scenario: c, k: k})
		}
	}
	return states
}

// startingTable keeps the typed figures in the workbook, so that the states' formulas lead back to them.
func (s *study) startingTable(a *compute.Analysis) {
	counted := func(r state) bool { return !r.typed().chance.Given }
	retention := func(r state) compute.Value {
		if counted(r) {
			return compute.Num(r.typed().retention())
		}
		return r.typed().chance.Value().Fixed()
	}
	t := exhibit.Rows(a, "starting_states", "States before any action", s.states(),
		scenarioColumn,
		stateColumn,
		exhibit.Amount("offered", "Offered", func(r state) compute.Entry { return r.typed().offered }),
		exhibit.Amount("renewed", "Renewed", func(r state) compute.Entry { return r.typed().renewed }),
		exhibit.Typed("retention", "Retention", fineShare, retention).Is("renewed / offered"),
		exhibit.Number("initial", "Initial", func(r state) compute.Entry { return r.typed().initial }),
	)
	if !slices.ContainsFunc(s.states(), counted) {
		t.Show = compute.NotInPDF
	}
}

func (r state) retention() compute.Value {
	step := "%s + %s.new_business_change"
	if r.isCustomer() {
		step = "1 - (1 - (%s) - %[2]s.retention_change) * (1 - %[2]s.lapse_reduction)"
	}
	return compute.Num(r.renewals.Retention[r.k]).Is(r.throughActions("starting_states.retention", step))
}

func (r state) initialShare() compute.Value {
	share := compute.Num(r.reported(r.path[0], r.k))
	if r.typed().initial.Given {
		return share.Is("starting_states.initial / sum(starting_states[state = *], initial)")
	}
	return share
}

// ifLast gives a figure, with a formula of its own in the last state, which is its own next one.
func (r state) ifLast(x float64, formula string) compute.Value {
	if r.k == r.lastState() {
		return compute.Num(x).Is(formula)
	}
	return compute.Num(x)
}

// relativeSize gives a state's size in the steady state, where state 0 has 1.
func (s *study) relativeSize(r state) compute.Value {
	formula := "prev(relative_size) * prev(retention)"
	switch {
	case r.k == 0:
		return compute.Num(1)
	case r.k == 1 && s.winBack:
		formula = "param.win_back_rate"
	}
	if r.k == r.lastState() {
		formula += " / (1 - retention)"
	}
	return compute.Derived().Is(formula)
}

func (s *study) stateTable(a *compute.Analysis) {
	sizeNote := "The size of the state before times its retention, from 1 in state 0."
	if s.winBack {
		sizeNote += " State 1 takes the win-back rate, since in the end all of state 0 are former customers."
	}
	perPolicy := compute.Amount.Digits(2)
	if s.premium < 10 {
		perPolicy = compute.Number.Digits(4)
	}
	combined := func(r state) float64 { return (s.baseRatio + r.typed().differential.Number) / r.price }
	terms := func(r state) compute.Value { return r.ifLast(r.terms[r.k], "1 / (1 - retention)") }
	value := func(r state) compute.Value {
		return r.ifLast(r.values[r.k], "margin / (1 - retention / (1 + param.discount_rate))")
	}
	exhibit.Rows(a, "states", "Steady state and customer value", s.states(),
		scenarioColumn,
		stateColumn,
		exhibit.Typed("retention", "Retention", fineShare, state.retention).
			Noted("In state 0, the chance of new business. An action turns a customer's retention r into "+
				"1 − (1 − r − retention change) × (1 − lapse reduction)."),
		exhibit.Typed("initial", "Initial share", fineShare, state.initialShare).
			Noted("As typed, scaled to add to 100%; with none typed, the baseline's steady state."),
		exhibit.Number("relative_size", "Relative size", s.relativeSize).Digits(5).
			Noted(sizeNote+" The last state is also divided by 1 less its own retention."),
		exhibit.Typed("steady_state", "Steady state", fineShare, func(r state) float64 {
			return r.reported(r.steady, r.k)
		}).
			Is("relative_size / sum(relative_size)"),
		exhibit.Typed("differential", "Differential", fineShare,
			func(r state) compute.Entry { return r.typed().differential }).Where(state.isCustomer),
		exhibit.Typed("combined_ratio", "Combined ratio", combinedRatio, combined).Where(state.isCustomer).
			Is("(summary.base_combined_ratio + differential) / scenarios.price_level"),
		exhibit.Derived[state]("margin", "Margin per term", perPolicy,
			"param.premium_per_policy * (scenarios.price_level - summary.base_combined_ratio - differential)"),
		exhibit.Number("expected_terms", "Expected terms", terms).Digits(2).Where(state.isCustomer).
			Is("1 + retention * next(expected_terms)").Noted("The last state is its own next one."),
		exhibit.Typed("customer_value", "Customer value", perPolicy, value).Where(state.isCustomer).
			Is("margin + retention * next(customer_value) / (1 + param.discount_rate)"),
	)
}

// shareFormula gives a state's share of the market from the period before.
func (s *study) shareFormula(r state, period int) string {
	renewing := func(from int) string {
		const formula = "distribution[period = period - 1, state = %[1]d].share * states[state = %[1]d].retention"
		return fmt.Sprintf(formula, from)
	}
	formula := renewing(r.k - 1)
	switch {
	case period == 0:
		return "states.initial"
	case r.k == 0:
		return "1 - projection.market_share"
	case r.k == 1 && s.winBack:
		formula += " + projection[period = period - 1].former_share * (param.win_back_rate - states[state = " +
			"0].retention)"
	}
	if r.k == r.lastState() {
		formula += " + " + renewing(r.k)
	}
	return formula
}

func (s *study) distributionTable(a *compute.Analysis) {
	type row struct {
		state
		period int
	}
	share := func(r row) compute.Value {
		return compute.Num(r.reported(r.path[r.period], r.k)).Is(s.shareFormula(r.state, r.period))
	}
	t := exhibit.Rows(a, "distribution", "Share of the market by period and state", nil,
		exhibit.Text("scenario", "Scenario", func(r row) string { return r.name }).Group(),
		exhibit.Year("period", "Period", func(r row) int { return r.period }).Key(),
		exhibit.Year("state", "State", func(r row) int { return r.k }).Key(),
		exhibit.Typed("share", "Share", fineShare, share),
	)
	t.Layout = compute.Grid
	t.Note("Each state holds those who renewed from the state before, and the last also keeps its own. " +
		"State 0 is everyone else.")
	for _, c := range s.scenarios {
		for period := range c.path {
			for k := range c.rows {
				t.Add(row{state: state{scenario: c, k: k}, period: period})
			}
		}
	}
}

func (c *scenario) stateKey(k int) compute.Value {
	if k > c.lastState() {
		return compute.Word("former", "Former")
	}
	return compute.Int(k)
}

func (s *study) transitionTable(a *compute.Analysis) {
	type row struct {
		*scenario
		steps, from, to int
		chance          float64
	}
	t := exhibit.Rows(a, "transitions", "Chances of moving between states", nil,
		exhibit.Text("scenario", "Scenario", func(r row) string { return r.name }).Group(),
		exhibit.Year("steps", "Periods", func(r row) int { return r.steps }).Group(),
		exhibit.Year("from", "From state", func(r row) compute.Value { return r.stateKey(r.from) }).Key(),
		exhibit.Year("to", "To state", func(r row) compute.Value { return r.stateKey(r.to) }).Key(),
		exhibit.Number("probability", "Chance", func(r row) float64 { return r.chance }).Digits(4),
	)
	t.Layout = compute.Grid
	t.Note("The matrix for one period holds the retentions and lapses. The others are its powers. " +
		"An empty cell cannot be reached.")
	for _, c := range s.scenarios {
		for _, steps := range s.steps {
			power := c.chain.Power(steps)
			for _, p := range exhibit.Pairs(power.Len(), power.Len()) {
				if chance := power.At(p.I, p.J); chance != 0 {
					t.Add(row{scenario: c, steps: steps, from: p.I, to: p.J, chance: chance})
				}
			}
		}
	}
}
