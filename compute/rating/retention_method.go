package rating

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/markov"
	"github.com/exhibit/exhibit/reader"
)

var (
	customerState = &compute.Field{Label: "State", Type: compute.Year, Range: compute.AtLeast(0).AtMost(200),
		Help: "0 for the rest of the market, k for a customer's k-th term in a row. The last state also holds all later terms."}
	renewalChance = &compute.Field{Label: "Retention", Also: []string{"Retention rate", "Renewal rate"}, Type: compute.Percent, Range: zeroToOne,
		Help: "The chance of renewing; in state 0, of being written as new business. Give this, or Offered and Renewed."}
	offeredCount = &compute.Field{Label: "Offered", Type: compute.Amount, Range: compute.Above(0), Help: "Policies that came up for renewal."}
	renewedCount = &compute.Field{Label: "Renewed", Type: compute.Amount, Range: compute.AtLeast(0), Help: "Those of them that renewed."}
	initialShare = &compute.Field{Label: "Initial", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "the baseline's steady state",
		Help: "Today's shares or counts, state 0 included."}
	differential = &compute.Field{Label: "Differential", Type: compute.Percent, Default: "0", Help: "Points of combined ratio above the base, such as 20%. Ignored in state 0."}
	setName      = &compute.Field{Label: "Scenario", Help: "Names each of several stacked sets of states. The first is the baseline."}

	actionScenario  = &compute.Field{Label: "Scenario", Help: "A new name starts as a copy of the baseline. Its rows apply in order."}
	actionLabel     = &compute.Field{Label: "Action", Help: "What is done."}
	retentionChange = &compute.Field{Label: "Retention change", Type: compute.Percent, Default: "0", Help: "Points added to every customer's retention."}
	lapseReduction  = &compute.Field{Label: "Lapse reduction", Type: compute.Percent, Range: compute.AtLeast(-10).AtMost(1), Default: "0", Help: "The share of lapses that is prevented."}
	newBusiness     = &compute.Field{Label: "New business change", Type: compute.Percent, Default: "0", Help: "Points added to the chance in state 0."}
	rateChange      = &compute.Field{Label: "Rate change", Type: compute.Percent, Range: compute.Above(-1), Default: "0", Help: "The change in price."}
	costPerPeriod   = &compute.Field{Label: "Cost per period", Type: compute.Amount, Default: "0", Help: "What the action costs in each period, for the whole book."}
	stepCount       = &compute.Field{Label: "Steps", Type: compute.Count, Range: compute.AtLeast(1).AtMost(1000), Help: "A number of periods."}

	baseCombined = &compute.Field{Label: "Base combined ratio", Type: compute.Ratio, Range: compute.Above(0), Otherwise: "worked back from the average",
		Help: "The combined ratio of a state with no differential."}
	averageCombined = &compute.Field{Label: "Average combined ratio", Type: compute.Ratio, Range: compute.Above(0), Default: "100%",
		Help: "That of the baseline in its steady state. Give this or the base."}
	periodCount      = &compute.Field{Label: "Periods", Type: compute.Count, Range: compute.AtLeast(1).AtMost(1000), Default: "10", Help: "How many policy terms to project."}
	premiumPerPolicy = &compute.Field{Label: "Premium per policy", Type: compute.Amount, Range: compute.Above(0), Default: "1", Help: "For one term, before any rate change."}
	periodDiscount   = &compute.Field{Label: "Discount rate", Type: compute.Percent, Range: compute.Above(-1), Default: "0", Help: "For one period, whatever its length."}
	marketSize       = &compute.Field{Label: "Market size", Type: compute.Amount, Range: compute.Above(0), Otherwise: "the sum of the baseline's Initial, else 1",
		Help: "Policies in the whole market."}
	winBackRate = &compute.Field{Label: "Win-back rate", Type: compute.Percent, Range: compute.Above(0).AtMost(1), Otherwise: "as in state 0",
		Help: "The chance in each period that a former customer returns."}

	retentionTable = &compute.TableSpec{Caption: "Retention", Needed: true, Help: "One row for each state 0, 1, 2 and so on.",
		Required: []*compute.Field{customerState}, Optional: []*compute.Field{renewalChance, offeredCount, renewedCount, initialShare, differential, setName},
		Key: []*compute.Field{setName, customerState}}
	actionsTable = &compute.TableSpec{Caption: "Actions", Help: "Changes to try.", Required: []*compute.Field{actionScenario},
		Optional: []*compute.Field{actionLabel, retentionChange, lapseReduction, newBusiness, rateChange, costPerPeriod}}
	stepsTable = &compute.TableSpec{Caption: "Steps", Help: "The transition matrices to show, in place of those over 1, 2 and 4 periods.",
		Required: []*compute.Field{stepCount}, Key: []*compute.Field{stepCount}}
)

// PolicyRetentionMethod declares policy-retention.
var PolicyRetentionMethod = &compute.Method{
	ID:       "policy-retention",
	Title:    "Policy retention",
	Question: "If renewal rates change, where do market share, the combined ratio and profit end up, and how long does that take?",
	Source:   `Joseph O. Marker, "Studying Policy Retention Rates Using Markov Chains", 1998.`,
	Params:   []*compute.Field{baseCombined, averageCombined, periodCount, premiumPerPolicy, periodDiscount, marketSize, winBackRate},
	Tables:   []*compute.TableSpec{retentionTable, actionsTable, stepsTable},
	Unasked:  "on a table captioned Retention whose State runs 0, 1, 2 and so on",
	Applies:  func(in *compute.Inputs) bool { return slices.ContainsFunc(in.Peek(retentionTable), startsAtStateZero) },
	Prepare:  prepareRetention,
}

// startsAtStateZero tells states of tenure from states on the map.
func startsAtStateZero(t *reader.Table) bool {
	col := t.Column(customerState.Label)
	if col < 0 || columnsOf(t, renewalChance, offeredCount, renewedCount) == nil {
		return false
	}
	for row := range t.Len() {
		if c := t.Cell(row, col); c.Kind == reader.Number && c.Number == 0 {
			return true
		}
	}
	return false
}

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
	scenario                                         string
	label, retention, lapse, newBusiness, rate, cost compute.Entry
}

// scenario is one set of states after its actions. Its shares have the former customers last, if they are apart.
type scenario struct {
	name     string
	rows     []stateRow
	actions  []int // into the study's
	renewals Renewals
	chain    markov.Chain

	initial, steady []float64
}

type retentionStudy struct {
	scenarios []*scenario
	actions   []actionRow
	steps     []int
	periods   int
	base      compute.Entry
	average   float64
	premium   float64
	discount  float64
	market    float64
	winBack   bool
}

func prepareRetention(in *compute.Inputs) (compute.Calculation, error) {
	s := &retentionStudy{base: in.Get(baseCombined), periods: in.Get(periodCount).Int(), premium: in.Get(premiumPerPolicy).Number,
		discount: in.Get(periodDiscount).Number, steps: []int{1, 2, 4}}
	if !s.base.Given {
		s.average = in.Get(averageCombined).Number
	} else if in.Given(averageCombined) {
		in.Warn("The average combined ratio of %s is not used, since the base combined ratio is given and sets it.", combinedRatio.Prose(in.Get(averageCombined).Number))
	}
	winBack, market := in.Get(winBackRate), in.Get(marketSize)
	table, actions, steps := in.Table(retentionTable), in.Table(actionsTable), in.Table(stepsTable)
	s.winBack = winBack.Given
	for _, read := range []func(){
		func() { s.readStates(in, table) },
		func() { s.completeStates(in, winBack) },
		func() { s.readActions(in, actions) },
		func() { s.checkDiscount(in) },
	} {
		if in.Err() == nil {
			read()
		}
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
	if s.market = market.Number; !market.Given {
		if s.market = floats.Sum(s.scenarios[0].typedInitial()); s.market == 0 {
			s.market = 1
		}
		in.Assume(marketSize, compute.Num(s.market))
	}
	return func(run *compute.Run) error {
		if err := s.solve(); err != nil {
			return err
		}
		s.exhibit(run.Analysis())
		return nil
	}, nil
}

func (s *retentionStudy) readStates(in *compute.Inputs, table *compute.Rows) {
	var names compute.Names
	for row := range table.Len() {
		name := keyOrAll(in, table, row, setName)
		if !table.Get(row, setName).Given {
			name = "Base"
		}
		i := names.Add(name)
		if i == len(s.scenarios) {
			s.scenarios = append(s.scenarios, &scenario{name: name})
		}
		r := stateRow{table.Get(row, customerState), table.Get(row, renewalChance), table.Get(row, offeredCount),
			table.Get(row, renewedCount), table.Get(row, initialShare), table.Get(row, differential)}
		switch counted := r.renewed.Number / r.offered.Number; {
		case counted > 1:
			in.Refuse(r.renewed.Faultf("more policies renewed than the %s offered; correct one of the counts", r.offered.Text()))
		case math.IsNaN(r.retention()):
			in.Refuse(r.chance.Faultf("state %d has no retention; fill in Retention, or both Offered and Renewed", r.state.Int()))
		case math.Abs(counted-r.retention()) > 0.005:
			in.Warn("Some retentions differ by over half a point from Renewed divided by Offered. The typed retentions are used.")
		}
		s.scenarios[i].rows = append(s.scenarios[i].rows, r)
	}
}

// completeStates checks each stacked set, and fills in from the baseline what it leaves wholly empty.
func (s *retentionStudy) completeStates(in *compute.Inputs, winBack compute.Entry) {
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
		in.Refuse(last.state.Faultf("%s ends at state %d but %s at %d; give every scenario the same states", c.name, len(c.rows)-1, base.name, len(base.rows)-1))
	case first.retention() == 0:
		in.Refuse(first.chance.Or(first.renewed).Faultf("no new business is ever written, so the book runs off; type a chance above 0 for state 0"))
	case last.retention() == 1:
		in.Refuse(last.chance.Or(last.renewed).Faultf("customers in the last state never lapse, so they would take the whole market; type a retention below 100%%"))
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
		in.Refuse(c.rows[0].initial.Faultf("Initial is empty for state 0; type the share or count of the rest of the market"))
	case total == 0:
		in.Refuse(c.rows[0].initial.Faultf("Initial adds to 0; type today's shares or counts, or leave the column empty"))
	case math.Abs(total-1) > 1e-9 && math.Abs(total-1) < 0.1:
		in.Warn("The initial shares of %s add to %s, and are scaled to 100%%.", c.name, fineShare.Prose(total))
	}
	if slices.ContainsFunc(c.rows, func(r stateRow) bool { return !r.initial.Given }) {
		in.Warn("Initial is empty in some states of %s, which start with no customers.", c.name)
	}
}

func (s *retentionStudy) readActions(in *compute.Inputs, table *compute.Rows) {
	refused := map[*scenario]bool{} // later actions would only repeat the fault
	for row := range table.Len() {
		name := table.Get(row, actionScenario).Text()
		// Punctuation counts: "Rate +5%" and "Rate -5%" are two scenarios.
		i := slices.IndexFunc(s.scenarios, func(c *scenario) bool { return strings.EqualFold(c.name, name) })
		if i < 0 {
			clone := *s.scenarios[0]
			clone.name, clone.actions = name, slices.Clone(clone.actions)
			i, s.scenarios = len(s.scenarios), append(s.scenarios, &clone)
		} else if i == 0 {
			in.Warn("An action changes the baseline itself, %s, and so every scenario that is first named below it.", name)
		}
		c := s.scenarios[i]
		r := actionRow{c.name, table.Get(row, actionLabel), table.Get(row, retentionChange), table.Get(row, lapseReduction),
			table.Get(row, newBusiness), table.Get(row, rateChange), table.Get(row, costPerPeriod)}
		s.actions, c.actions = append(s.actions, r), append(c.actions, row)
		c.renewals = c.renewals.After(RetentionAction{r.retention.Number, r.lapse.Number, r.newBusiness.Number})
		if fault := r.outOfRange(c.renewals.Retention); fault != nil && !refused[c] {
			refused[c] = true
			in.Refuse(fault)
		}
	}
}

func (r actionRow) outOfRange(retention []float64) *reader.Fault {
	if chance := retention[0]; chance <= 0 || chance > 1 {
		return r.newBusiness.Faultf("this takes the chance of new business to %s; keep it above 0 and at most 100%%", compute.Percent.Prose(chance))
	}
	cause := r.retention
	if cause.Number == 0 || r.lapse.Number == 1 {
		cause = r.lapse
	}
	for k, chance := range retention {
		if chance < 0 || chance > 1 || chance == 1 && k == len(retention)-1 {
			return cause.Faultf("this takes the retention of state %d to %s; make the change smaller, or state it as a Lapse reduction from 0 to below 100%%, which stays in range",
				k, compute.Percent.Prose(chance))
		}
	}
	return nil
}

// checkDiscount refuses a rate so far below 0 that a customer's value has no limit.
func (s *retentionStudy) checkDiscount(in *compute.Inputs) {
	for _, c := range s.scenarios {
		if last := c.renewals.Retention[len(c.rows)-1]; last >= 1+s.discount {
			in.Refuse(in.Get(periodDiscount).Faultf("at this rate a customer of %s who renews at %s has no finite value; raise the rate", c.name, compute.Percent.Prose(last)))
			return
		}
	}
}

// solve finds where each scenario starts and ends.
func (s *retentionStudy) solve() (err error) {
	for _, c := range s.scenarios {
		if c.chain, err = c.renewals.Chain(); err == nil {
			c.steady, err = c.chain.SteadyState()
		}
		if err != nil {
			return fmt.Errorf("the scenario %s has no steady state: %w", c.name, err)
		}
		c.initial = s.scenarios[0].steady
		if typed := c.typedInitial(); floats.Sum(typed) > 0 {
			c.initial = make([]float64, c.chain.Len())
			floats.ScaleTo(c.initial[:len(typed)], 1/floats.Sum(typed), typed)
		}
	}
	return nil
}
