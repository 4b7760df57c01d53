package policyretention

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/rating/internal/column"
	"github.com/exhibit/exhibit/reader"
)

// stateRow is a row of Retention.
type stateRow struct {
	state, chance, offered, renewed, initial, differential compute.Entry
}

func (r stateRow) retention() float64 {
	if r.chance.Given {
		return r.chance.Number
	}
	return r.renewed.Number / r.offered.Number
}

// actionRow is a row of Actions.
type actionRow struct {
	number                                           int
	scenario                                         string
	label, retention, lapse, newBusiness, rate, cost compute.Entry
}

type study struct {
	scenarios []*scenario
	actions   []actionRow
	steps     []int
	periods   int
	base      compute.Entry
	average   float64
	baseRatio float64 // typed, or worked back from the average
	premium   float64
	discount  float64
	market    float64
	winBack   bool
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		base:     in.Get(baseCombined),
		periods:  in.Get(periodCount).Int(),
		premium:  in.Get(premiumPerPolicy).Number,
		discount: in.Get(periodDiscount).Number,
		steps:    []int{1, 2, 4},
	}
	if !s.base.Given {
		s.average = in.Get(averageCombined).Number
	} else if in.Given(averageCombined) {
		in.Warn("The average combined ratio of %s is not used, since the base combined ratio is given and sets it.",
			combinedRatio.Prose(in.Get(averageCombined).Number))
	}
	winBack, market := in.Get(winBackRate), in.Get(marketSize)
	table := in.Table(retentionTable)
	actions := in.Table(actionsTable)
	steps := in.Table(stepsTable)
	s.winBack = winBack.Given
	if in.Err() == nil {
		s.readStates(in, table)
	}
	if in.Err() == nil {
		s.completeStates(in, winBack)
	}
	if in.Err() == nil {
		s.readActions(in, actions)
	}
	if in.Err() == nil {
		s.checkDiscount(in)
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if steps.Len() > 0 {
		s.steps = nil
		for row := range steps.Len() {
			s.steps = append(s.steps, steps.Get(row, stepCount).Int())
		}
	}
	s.market = market.Number
	if !market.Given {
		s.market = floats.Sum(s.scenarios[0].typedInitial())
		if s.market == 0 {
			s.market = 1
		}
		in.Assume(marketSize, compute.Num(s.market))
	}
	return s.run, nil
}

func (s *study) readStates(in *compute.Inputs, table *compute.Rows) {
	var names compute.Names
	for row := range table.Len() {
		name := column.NameOrAll(in, table, row, setName)
		if !table.Get(row, setName).Given {
			name = "Base"
		}
		i := names.Add(name)
		if i == len(s.scenarios) {
			s.scenarios = append(s.scenarios, &scenario{name: name})
		}
		r := stateRow{
			state:        table.Get(row, customerState),
			chance:       table.Get(row, renewalChance),
			offered:      table.Get(row, offeredCount),
			renewed:      table.Get(row, renewedCount),
			initial:      table.Get(row, initialShare),
			differential: table.Get(row, differential),
		}
		switch counted := r.renewed.Number / r.offered.Number; {
		case counted > 1:
			in.Refuse(r.renewed.Faultf("more policies renewed than the %s offered; correct one of the counts",
				r.offered.Text()))
		case math.IsNaN(r.retention()):
			in.Refuse(r.chance.Faultf("state %d has no retention; fill in Retention, or both Offered and Renewed",
				r.state.Int()))
		case math.Abs(counted-r.retention()) > 0.005:
			in.Warn("Some retentions differ by over half a point from Renewed divided by Offered. " +
				"The typed retentions are used.")
		}
		s.scenarios[i].rows = append(s.scenarios[i].rows, r)
	}
}

// completeStates checks each stacked set, and fills in from the baseline what it leaves wholly empty.
func (s *study) completeStates(in *compute.Inputs, winBack compute.Entry) {
	base := s.scenarios[0]
	for _, c := range s.scenarios {
		if !c.checkStates(in, base) {
			return
		}
		ownInitial := slices.ContainsFunc(c.rows, func(r stateRow) bool { return r.initial.Given })
		ownDifferential := slices.ContainsFunc(c.rows, func(r stateRow) bool { return r.differential.Given })
		if ownInitial {
			c.checkInitial(in)
		}
		for k := range c.rows {
			if !ownInitial {
				c.rows[k].initial = base.rows[k].initial
			}
			if !ownDifferential {
				c.rows[k].differential = base.rows[k].differential
			}
			c.renewals.Retention = append(c.renewals.Retention, c.rows[k].retention())
		}
		if winBack.Given {
			c.renewals.WinBack = winBack.Number
		}
	}
}

func (c *scenario) checkStates(in *compute.Inputs, base *scenario) bool {
	slices.SortFunc(c.rows, func(x, y stateRow) int { return x.state.Int() - y.state.Int() })
	for k, r := range c.rows {
		if r.state.Int() != k {
			in.Refuse(r.state.Faultf("the states must run 0, 1, 2 and so on, but state %d is missing; add it", k))
			return false
		}
	}
	first, last := c.rows[0], c.rows[len(c.rows)-1]
	switch {
	case len(c.rows) < 2:
		in.Refuse(first.state.Faultf("there is only state 0, the rest of the market; add state 1 for the customers"))
	case len(c.rows) != len(base.rows):
		in.Refuse(last.state.Faultf("%s ends at state %d but %s at %d; give every scenario the same states", c.name,
			len(c.rows)-1, base.name, len(base.rows)-1))
	case first.retention() == 0:
		in.Refuse(first.chance.Or(first.renewed).
			Faultf("no new business is ever written, so the book runs off; type a chance above 0 for state 0"))
	case last.retention() == 1:
		in.Refuse(last.chance.Or(last.renewed).
			Faultf("customers in the last state never lapse, so they would take the whole market; type a retention " +
				"below 100%%"))
	default:
		return true
	}
	return false
}

// typedInitial gives Initial as typed, with 0 for an empty cell.
func (c *scenario) typedInitial() []float64 {
	shares := make([]float64, len(c.rows))
	for k, r := range c.rows {
		if r.initial.Given {
			shares[k] = r.initial.Number
		}
	}
	return shares
}

func (c *scenario) checkInitial(in *compute.Inputs) {
	switch total := floats.Sum(c.typedInitial()); {
	case !c.rows[0].initial.Given:
		in.Refuse(
			c.rows[0].initial.Faultf("Initial is empty for state 0; type the share or count of the rest of the market"))
	case total == 0:
		in.Refuse(
			c.rows[0].initial.Faultf("Initial adds to 0; type today's shares or counts, or leave the column empty"))
	case math.Abs(total-1) > 1e-9 && math.Abs(total-1) < 0.1:
		in.Warn("The initial shares of %s add to %s, and are scaled to 100%%.", c.name, fineShare.Prose(total))
	}
	if slices.ContainsFunc(c.rows, func(r stateRow) bool { return !r.initial.Given }) {
		in.Warn("Initial is empty in some states of %s, which start with no customers.", c.name)
	}
}

func (s *study) readActions(in *compute.Inputs, table *compute.Rows) {
	refused := map[*scenario]bool{} // later actions would only repeat the fault
	for row := range table.Len() {
		name := table.Get(row, actionScenario).Text()
		// Punctuation counts: "Rate +5%" and "Rate -5%" are two scenarios.
		i := slices.IndexFunc(s.scenarios, func(c *scenario) bool { return strings.EqualFold(c.name, name) })
		if i < 0 {
			clone := *s.scenarios[0]
			clone.name = name
			clone.actions = slices.Clone(clone.actions)
			i = len(s.scenarios)
			s.scenarios = append(s.scenarios, &clone)
		} else if i == 0 {
			in.Warn("An action changes the baseline itself, %s, and so every scenario that is first named below it.",
				name)
		}
		c := s.scenarios[i]
		r := actionRow{
			number:      row + 1,
			scenario:    c.name,
			label:       table.Get(row, actionLabel),
			retention:   table.Get(row, retentionChange),
			lapse:       table.Get(row, lapseReduction),
			newBusiness: table.Get(row, newBusiness),
			rate:        table.Get(row, rateChange),
			cost:        table.Get(row, costPerPeriod),
		}
		s.actions = append(s.actions, r)
		c.actions = append(c.actions, row)
		c.renewals = c.renewals.After(Action{
			RetentionChange:   r.retention.Number,
			LapseReduction:    r.lapse.Number,
			NewBusinessChange: r.newBusiness.Number,
		})
		if fault := r.outOfRange(c.renewals.Retention); fault != nil && !refused[c] {
			refused[c] = true
			in.Refuse(fault)
		}
	}
}

func (r actionRow) outOfRange(retention []float64) *reader.Fault {
	if chance := retention[0]; chance <= 0 || chance > 1 {
		return r.newBusiness.Faultf("this takes the chance of new business to %s; keep it above 0 and at most 100%%",
			compute.Percent.Prose(chance))
	}
	cause := r.retention
	if cause.Number == 0 || r.lapse.Number == 1 {
		cause = r.lapse
	}
	for k, chance := range retention {
		if chance < 0 || chance > 1 || chance == 1 && k == len(retention)-1 {
			return cause.Faultf("this takes the retention of state %d to %s; make the change smaller, or state it "+
				"as a Lapse reduction from 0 to below 100%%, which stays in range",
				k, compute.Percent.Prose(chance))
		}
	}
	return nil
}

// checkDiscount refuses a rate so far below 0 that a customer's value has no limit.
func (s *study) checkDiscount(in *compute.Inputs) {
	for _, c := range s.scenarios {
		if last := c.renewals.Retention[len(c.rows)-1]; last >= 1+s.discount {
			in.Refuse(in.Get(periodDiscount).
				Faultf("at this rate a customer of %s who renews at %s has no finite value; raise the rate", c.name,
					compute.Percent.Prose(last)))
			return
		}
	}
}
