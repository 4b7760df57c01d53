package catastrophe

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
)

const capitalRate = "param.required_return * param.surplus_ratio"

var contractColumn = compute.Column{ID: "contract", Label: "Contract", Key: true}

func (s *hedgeStudy) exhibit(ctx context.Context, a *compute.Analysis) error {
	index, err := NewOccurrences(s.events.Set, events.Sparse(s.values)).Curve(ctx)
	if err != nil {
		return err
	}
	leading := largest(len(s.accounts), 6, func(i int) float64 { return s.accounts[i].sd / s.accounts[i].scale })
	if len(s.accounts) == len(leading) {
		slices.Sort(leading)
	}
	first := s.hedge(leading[0], 0)
	name, saving := s.names.List[leading[0]], s.capitalRate*first.SD()-first.Cost(first.Best())
	a.Summarize(
		compute.Item{ID: "index_divisor", Label: "Index divisor", Type: compute.Amount, Value: compute.Num(s.divisor.Number).From(s.divisor.Cell)},
		compute.Item{ID: "index_mean", Label: "Annual mean of the index", Type: compute.Number, Value: compute.Num(s.plain.mean)},
		compute.Item{ID: "index_sd", Label: "Standard deviation of the index", Type: compute.Number, Value: compute.Num(s.plain.sd)},
		compute.Item{ID: "index_probability", Label: "Chance of a year with a positive index", Type: compute.Percent, Value: compute.Num(index.LossProbability)},
		compute.Item{ID: "headline_contracts", Label: fmt.Sprintf("Best number of contracts (%s; %s)", name, s.contracts[0].name), Type: compute.Amount, Value: compute.Num(first.Best()), Headline: true},
		compute.Item{ID: "headline_saving", Label: "Yearly saving from them", Type: compute.Amount, Value: compute.Num(saving), Headline: true},
	)
	accounts := s.accountTable(a)
	contracts := s.contractTable(a)
	s.costChart(a, s.hedgeTable(a), leading)
	s.indexChart(a, contracts, index)
	s.basisChart(a, accounts, leading)
	s.indexTable(a)
	s.settlementTable(a)
	s.warn(a)
	for _, i := range leading {
		a.Featured = append(a.Featured, s.names.List[i])
	}
	a.Opening = "This finds the number of index contracts at which capital and cover together cost least, for each account on its own. "
	if n := first.Best(); math.IsNaN(n) {
		a.Opening += fmt.Sprintf("For %s, the contract %s is priced so far from its worth that there is no best number.", name, s.contracts[0].name)
	} else {
		a.Opening += fmt.Sprintf("%s does best to %s %s of the contract %s, which saves %s a year.", name, hedgeAction(n), money(math.Abs(n)), s.contracts[0].name, money(saving))
	}
	a.Opening += fmt.Sprintf(" Its catastrophe losses have a correlation of %s with the index; what the index does not follow is basis risk, and stays with the insurer.",
		compute.Factor.Prose(s.indexCorrelation(leading[0])))
	return nil
}

func hedgeAction(contracts float64) string {
	switch {
	case math.IsNaN(contracts):
		return "unbounded"
	case contracts > 0:
		return "buy"
	}
	return "sell"
}

func (s *hedgeStudy) indexCorrelation(account int) float64 {
	return min(s.accounts[account].withIndex/(s.accounts[account].sd*s.plain.sd), 1)
}

func (s *hedgeStudy) accountTable(a *compute.Analysis) *compute.Table {
	t := a.Table("accounts", "The accounts, unhedged", accountColumn,
		amountColumn("expected_loss", "Expected loss", ""),
		amountColumn("catastrophe_sd", "Catastrophe SD", ""),
		amountColumn("other_sd", "Other SD", ""),
		amountColumn("total_sd", "Total SD", "sqrt(catastrophe_sd ^ 2 + other_sd ^ 2)"),
		compute.Column{ID: "catastrophe_correlation", Label: "Catastrophe correlation", Type: compute.Factor, Note: "Of the catastrophe loss with the index."},
		compute.Column{ID: "correlation", Label: "Total correlation", Type: compute.Factor, Formula: "catastrophe_correlation * catastrophe_sd / total_sd"},
		amountColumn("capital", "Capital", "param.surplus_ratio * total_sd"),
		amountColumn("capital_cost", "Cost of capital", "param.required_return * capital"),
		amountColumn("catastrophe_capital_cost", "Part due to catastrophes", capitalRate+" * (total_sd - other_sd)"),
	)
	t.RankBy = "catastrophe_sd"
	for i, account := range s.accounts {
		t.Add(slices.Concat(keyed(s.names.List[i], account.mean, account.sd),
			[]compute.Value{account.other.Value(), compute.Derived(), compute.Num(s.indexCorrelation(i))}, derived(4))...)
	}
	if s.scale.Given {
		t.Note("Each account's catastrophe losses are rescaled to the same SD.")
	}
	return t
}

func (s *hedgeStudy) contractTable(a *compute.Analysis) *compute.Table {
	t := a.Table("contracts", "The contracts", contractColumn,
		numberColumn("strike", "Strike", ""), numberColumn("upper_strike", "Upper strike", ""),
		numberColumn("expected_payoff", "Expected payoff", ""), numberColumn("payoff_sd", "SD of the payoff", ""),
		numberColumn("premium", "Premium", ""), numberColumn("net_cost", "Net cost", "").Noted("The premium less the expected payoff."),
	)
	for _, c := range s.contracts {
		premium, cost := compute.Derived().Is("expected_payoff + net_cost"), compute.Num(c.cost).From(c.netCost.Cell)
		if c.premium.Given {
			premium, cost = c.premium.Value(), compute.Derived().Is("premium - expected_payoff")
		}
		t.Add(compute.Str(c.name), compute.Num(c.Strike).From(c.strike.Cell), compute.Num(c.UpperStrike).From(c.upper.Cell), compute.Num(c.mean), compute.Num(c.sd), premium, cost)
	}
	return t
}

func (s *hedgeStudy) hedgeColumns() []compute.Column {
	columns := []compute.Column{curveGroup, contractColumn,
		{ID: "correlation", Label: "Correlation", Type: compute.Factor, Note: "Of the account's whole loss with the payoff."},
		amountColumn("hedge_ratio", "Hedge ratio", "correlation * accounts.total_sd / contracts.payoff_sd").Unprinted(),
		numberColumn("break_even_net_cost", "Break-even net cost", "correlation * "+capitalRate+" * contracts.payoff_sd"),
		{ID: "action", Label: "Action"},
		amountColumn("contracts", "Contracts", "accounts.total_sd / contracts.payoff_sd * (correlation - contracts.net_cost * "+
			"sqrt((1 - correlation * correlation) / (("+capitalRate+" * contracts.payoff_sd) ^ 2 - contracts.net_cost ^ 2)))").Worded(
			"the number at which the cost of insuring is least; a negative number is a sale"),

		amountColumn("net_sd", "Net SD", "sqrt((correlation * accounts.total_sd - contracts * contracts.payoff_sd) ^ 2 + accounts.total_sd ^ 2 * (1 - correlation * correlation))").Worded(
			"the SD of the whole loss less the payoff of those contracts"),

		amountColumn("capital", "Capital", "param.surplus_ratio * net_sd").Unprinted(),
		amountColumn("capital_cost", "Cost of capital", capitalRate+" * net_sd"),
		amountColumn("contract_cost", "Cost of contracts", "contracts * contracts.net_cost"),
		amountColumn("cost_of_insuring", "Cost of insuring", "capital_cost + contract_cost"),
		amountColumn("saving", "Saving", "accounts.capital_cost - cost_of_insuring"),
		amountColumn("catastrophe_cost", "Cost due to catastrophes", "cost_of_insuring - "+capitalRate+" * accounts.other_sd").Unprinted(),
		{ID: "saving_share", Label: "Share saved", Type: compute.Percent, Formula: "saving / accounts.catastrophe_capital_cost"},
		{ID: "reinsurance_load", Label: "Equal reinsurance load", Type: compute.Percent,
			Note: "The load on expected loss at which a quota share does as well. Reinsurance quoted below it beats the index."},
		numberColumn("reinsurance_net_cost", "That load for a unit of exposure", "").Unprinted(),
	}
	if !s.investor.Given {
		return columns
	}
	const sold = "abs(contracts) * contracts.payoff_sd"
	return append(columns,
		amountColumn("investor_sd_contracts", "Seller's SD with contracts", "sqrt(param.investor_sd ^ 2 + ("+sold+") ^ 2)").Worded("the SD of the investor's portfolio after selling the contracts"),
		amountColumn("investor_sd_alternative", "Seller's SD otherwise", "sqrt(param.investor_sd ^ 2 + 2 * param.investor_correlation * param.investor_sd * "+sold+" + ("+sold+") ^ 2)").Worded(
			"its SD after an ordinary investment of the same SD"),
	)
}

func (s *hedgeStudy) hedgeTable(a *compute.Analysis) *compute.Table {
	t := a.Table("hedges", "The best hedge with each contract", s.hedgeColumns()...)
	for i, account := range s.accounts {
		unit := math.NaN()
		if s.exposures != nil {
			unit = account.mean / account.scale / s.exposures[i] / (s.plain.mean * s.divisor.Number / s.indexExposure)
		}
		for c, contract := range s.contracts {
			h := s.hedge(i, c)
			n := h.Best()
			row := []compute.Value{compute.Str(s.names.List[i]), compute.Str(contract.name), compute.Num(h.Correlation()), compute.Derived(), compute.Derived(), compute.Str(hedgeAction(n))}
			if !math.IsNaN(n) {
				load := h.ReinsuranceLoad()
				row = slices.Concat(row, []compute.Value{compute.Num(n).Marked(compute.Strong)}, derived(8), compute.Nums(load, load*unit))
				row = append(row, derived(len(t.Columns)-len(row))...)
			}
			t.Add(row...)
		}
	}
	return t
}

func (s *hedgeStudy) indexTable(a *compute.Analysis) {
	if s.events.Model == events.Years || len(s.values) > 500 {
		return
	}
	t := a.Table("index", "The index by event", compute.Column{ID: "event", Label: "Event", Key: true}, frequencyColumn(s.events.Model),
		amountColumn("index_loss", "Index loss", ""), compute.Column{ID: "index_value", Label: "Index value", Type: compute.Factor, Formula: "index_loss / summary.index_divisor"})
	t.RankBy = "index_value"
	for i, loss := range s.index {
		t.Add(compute.Str(s.events.Name(i)), s.events.Weight(i), compute.Num(loss), compute.Derived())
	}
}

func (s *hedgeStudy) settlementTable(a *compute.Analysis) {
	t := a.Table("settlements", "Payoffs at settlement", contractColumn,
		compute.Column{ID: "index_value", Label: "Index value", Type: compute.Number, Key: true},
		numberColumn("payoff", "Payoff", "").Noted("The part of the index value between the strikes."),
		numberColumn("seller_gain", "Seller's gain", "contracts.premium - payoff"))
	for _, c := range s.contracts {
		for _, v := range s.settlements {
			t.Add(compute.Str(c.name), v, compute.Num(c.Payoff(v.Float())), compute.Derived())
		}
	}
}

func (s *hedgeStudy) warn(a *compute.Analysis) {
	a.Note("%s", modelNote(s.events.Set))
	var sold, unbounded, cheap []string
	for c, contract := range s.contracts {
		for i := range s.accounts {
			if action := hedgeAction(s.hedge(i, c).Best()); action == "sell" {
				sold = append(sold, s.names.List[i]+" with "+contract.name)
			} else if action == "unbounded" && i == 0 {
				unbounded = append(unbounded, contract.name)
			}
		}
		if contract.cost < 0 {
			cheap = append(cheap, contract.name)
		}
		if s.events.Model != events.Exclusive && (contract.Strike > 0 || !math.IsInf(contract.UpperStrike, 1)) {
			a.Note("Strikes apply to each event's index value, not to the year's total: the contracts have an occurrence trigger.")
		}
	}
	if sold != nil {
		a.Warn("The best position is to sell rather than buy, which is speculation and no hedge, for %s.", compute.Some(sold))
	}
	if unbounded != nil {
		a.Warn("There is no best number of %s: the net cost outweighs the cost of any risk taken on, so the position is unbounded. Check the price.", compute.Some(unbounded))
	}
	if cheap != nil {
		a.Warn("The net cost is negative for %s: the premium is below the expected payoff.", compute.Some(cheap))
	}
}

func (s *hedgeStudy) costChart(a *compute.Analysis, after *compute.Table, accounts []int) {
	var from, to float64
	least := compute.Series{Name: "Least cost", Stroke: compute.Points}
	for _, i := range accounts {
		h := s.hedge(i, 0)
		if to = max(to, h.SD()/h.PayoffSD); !math.IsNaN(h.Best()) {
			from, to = min(from, 1.5*h.Best()), max(to, 1.5*h.Best())
			least.X, least.Y = append(least.X, compute.Num(h.Best())), append(least.Y, compute.Num(h.Cost(h.Best())))
		}
	}
	chart := compute.Chart{Kind: compute.LineChart, Title: "Cost of insuring with the contract " + s.contracts[0].name, After: after,
		X: compute.Axis{Title: "Contracts bought", Type: compute.Amount}, Y: compute.Axis{Title: "Cost of insuring", Type: compute.Amount}}
	for _, i := range accounts {
		series := compute.Series{Name: s.names.List[i]}
		for step := range 101 {
			n := from + (to-from)*float64(step)/100
			series.X, series.Y = append(series.X, compute.Num(n)), append(series.Y, compute.Num(s.hedge(i, 0).Cost(n)))
		}
		chart.Series = append(chart.Series, series)
	}
	if chart.Series = append(chart.Series, least); len(accounts) < len(s.accounts) {
		chart.Note = fmt.Sprintf("The %d largest accounts are drawn.", len(accounts))
	}
	a.Chart(chart)
}

func (s *hedgeStudy) indexChart(a *compute.Analysis, after *compute.Table, index *Curve) {
	values := slices.Compact(slices.Sorted(slices.Values(append([]float64{0}, s.values...))))
	series := compute.Series{Name: "Index", Stroke: compute.Steps}
	for i, next := 0, 0.0; i < len(values); i++ {
		if v := values[i]; v >= next || i == len(values)-1 {
			series.X, series.Y = append(series.X, compute.Num(v)), append(series.Y, compute.Num(index.OEPProbability(v)))
			next = v + values[len(values)-1]/300
		}
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Chance that an event's index value exceeds each level", After: after, Series: []compute.Series{series},
		X: compute.Axis{Title: "Index value", Type: compute.Number}, Y: compute.Axis{Title: "Annual chance", Type: compute.Percent}})
}

func (s *hedgeStudy) basisChart(a *compute.Analysis, after *compute.Table, accounts []int) {
	const mostPoints = 300
	chart := compute.Chart{Kind: compute.ScatterChart, Title: "Basis risk: each event's loss against the index", After: after,
		X: compute.Axis{Title: "Index value", Type: compute.Number}, Y: compute.Axis{Title: "Account's loss", Type: compute.Amount}}
	drawn := largest(len(s.values), mostPoints, func(i int) float64 { return s.values[i] })
	if len(drawn) < len(s.values) {
		chart.Note = fmt.Sprintf("The %d events with the largest index values are drawn.", mostPoints)
	}
	for _, i := range accounts[:min(len(accounts), 3)] {
		losses := make([]float64, len(s.values))
		for _, l := range s.account(i) {
			losses[l.Event] = s.accounts[i].scale * l.Mean
		}
		series := compute.Series{Name: s.names.List[i]}
		for _, event := range drawn {
			series.X, series.Y = append(series.X, compute.Num(s.values[event])), append(series.Y, compute.Num(losses[event]))
		}
		chart.Series = append(chart.Series, series)
	}
	a.Chart(chart)
}
