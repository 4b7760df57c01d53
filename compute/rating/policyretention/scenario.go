package policyretention

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/markov"
	"github.com/exhibit/exhibit/compute/regress"
)

// scenario is one set of states after its actions. Its shares have the former customers last, if they are apart.
type scenario struct {
	name        string
	rows        []stateRow
	actions     []int // into the study's
	renewals    Renewals
	price, cost float64 // after the actions
	chain       markov.Chain

	steady   []float64
	path     [][]float64 // the shares from period 0 on
	settling float64     // in periods
	// By state, what a customer will bring.
	terms, values []float64
}

func (c *scenario) lastState() int { return len(c.rows) - 1 }

// reported gives a state's share, with the former customers back in state 0.
func (c *scenario) reported(shares []float64, state int) float64 {
	if state == 0 {
		return shares[0] + floats.Sum(shares[len(c.rows):])
	}
	return shares[state]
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

// book describes the company's book under some shares by state.
type book struct{ share, renewal, differential, combined, profit float64 }

func (s *study) book(c *scenario, shares []float64) book {
	share, renewing, differential := c.customerTotals(shares)
	return book{
		share:        share,
		renewal:      renewing / share,
		differential: differential / share,
		combined:     (s.baseRatio + differential/share) / c.price,
		profit:       s.market*s.premium*(share*(c.price-s.baseRatio)-differential) - c.cost,
	}
}

func (s *study) settled(c *scenario) book { return s.book(c, c.steady) }

func (s *study) presentValue(c *scenario) float64 {
	var profits []float64
	for _, shares := range c.path[1:] {
		profits = append(profits, s.book(c, shares).profit)
	}
	return cashflow.PresentValue(profits, s.discount, 1, 1)
}

func (s *study) run(run *compute.Run) error {
	for _, c := range s.scenarios {
		if err := s.project(c); err != nil {
			return fmt.Errorf("the scenario %s has no steady state: %w", c.name, err)
		}
	}
	s.baseRatio = s.base.Number
	if !s.base.Given {
		share, _, differential := s.scenarios[0].customerTotals(s.scenarios[0].steady)
		s.baseRatio = s.average - differential/share
	}
	for _, c := range s.scenarios {
		s.valueCustomers(c)
	}
	s.exhibit(run.Analysis())
	return nil
}

// project finds where a scenario starts and ends, and its way between.
func (s *study) project(c *scenario) (err error) {
	c.chain, err = c.renewals.Chain()
	if err != nil {
		return err
	}
	c.steady, err = c.chain.SteadyState()
	if err != nil {
		return err
	}
	initial := s.scenarios[0].steady
	if typed := c.typedInitial(); floats.Sum(typed) > 0 {
		initial = make([]float64, c.chain.Len())
		floats.ScaleTo(initial[:len(typed)], 1/floats.Sum(typed), typed)
	}
	c.path = [][]float64{initial}
	for n := range s.periods {
		c.path = append(c.path, c.chain.Step(c.path[n]))
	}
	c.settling = periodsToSettle(c.chain, initial, c.steady)
	return nil
}

func (s *study) valueCustomers(c *scenario) {
	c.price = 1
	for _, i := range c.actions {
		c.price *= 1 + s.actions[i].rate.Number
		c.cost += s.actions[i].cost.Number
	}
	margins := make([]float64, len(c.rows))
	for k, r := range c.rows {
		margins[k] = s.premium * (c.price - s.baseRatio - r.differential.Number)
	}
	c.terms = c.renewals.LifetimeValue(regress.Ones(len(margins)), 0)
	c.values = c.renewals.LifetimeValue(margins, s.discount)
}
