package indexhedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/eventstudy"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

const capitalRate = "param.required_return * param.surplus_ratio"

func (s *study) exhibit(a *compute.Analysis, index *exceedance.Curve) {
	leading := exhibit.Largest(len(s.accounts), 6, func(i int) float64 {
		return s.accounts[i].sd / s.accounts[i].scale
	})
	if len(s.accounts) == len(leading) {
		slices.Sort(leading)
	}
	for _, i := range leading {
		a.Featured = append(a.Featured, s.accounts[i].name)
	}
	s.summary(a, s.accounts[leading[0]], index)
	accounts := s.accountTable(a)
	contracts := s.contractTable(a)
	s.costChart(a, s.hedgeTable(a), leading)
	s.indexChart(a, contracts, index)
	s.basisChart(a, accounts, leading)
	s.indexTable(a)
	s.settlementTable(a)
	s.remarks(a)
}

// summary and opening speak of one account with the first contract.
func (s *study) summary(a *compute.Analysis, lead *account, index *exceedance.Curve) {
	h, contract := lead.hedges[0], s.contracts[0].name
	saving := s.capitalRate*h.SD() - h.Cost(h.Best())
	best := fmt.Sprintf("Best number of contracts (%s; %s)", lead.name, contract)
	a.Summarize(
		exhibit.Item("index_divisor", "Index divisor", compute.Amount, s.divisor),
		exhibit.Item("index_mean", "Annual mean of the index", compute.Number, s.plain.mean),
		exhibit.Item("index_sd", "Standard deviation of the index", compute.Number, s.plain.sd),
		exhibit.Item("index_probability", "Chance of a year with a positive index", compute.Percent,
			index.LossProbability),
		exhibit.Item("headline_contracts", best, compute.Amount, h.Best()).Lead(),
		exhibit.Item("headline_saving", "Yearly saving from them", compute.Amount, saving).Lead(),
	)
	a.Opening = "This finds the number of index contracts at which capital and cover together cost least, " +
		"for each account on its own. "
	if h.bounded() {
		a.Opening += fmt.Sprintf("%s does best to %s %s of the contract %s, which saves %s a year.",
			lead.name, h.action(), compute.Amount.Prose(math.Abs(h.Best())), contract, compute.Amount.Prose(saving))
	} else {
		a.Opening += fmt.Sprintf(
			"For %s, the contract %s is priced so far from its worth that there is no best number.",
			lead.name, contract)
	}
	a.Opening += fmt.Sprintf(" Its catastrophe losses have a correlation of %s with the index; "+
		"what the index does not follow is basis risk, and stays with the insurer.",
		compute.Factor.Prose(lead.indexCorrelation))
}

func (h Hedge) bounded() bool { return !math.IsNaN(h.Best()) }

func (h Hedge) action() string {
	switch {
	case !h.bounded():
		return "unbounded"
	case h.Best() > 0:
		return "buy"
	}
	return "sell"
}

func (s *study) accountTable(a *compute.Analysis) *compute.Table {
	type row = *account
	t := exhibit.Rows(a, "accounts", "The accounts, unhedged", s.accounts,
		exhibit.Text("account", "Account", func(r row) string { return r.name }).Key(),
		exhibit.Amount("expected_loss", "Expected loss", func(r row) float64 { return r.mean }),
		exhibit.Amount("catastrophe_sd", "Catastrophe SD", func(r row) float64 { return r.sd }),
		exhibit.Amount("other_sd", "Other SD", func(r row) compute.Entry { return r.otherSD }),
		exhibit.Derived[row]("total_sd", "Total SD", compute.Amount, "sqrt(catastrophe_sd ^ 2 + other_sd ^ 2)"),
		exhibit.Factor("catastrophe_correlation", "Catastrophe correlation",
			func(r row) float64 { return r.indexCorrelation }).Noted("Of the catastrophe loss with the index."),
		exhibit.Derived[row]("correlation", "Total correlation", compute.Factor,
			"catastrophe_correlation * catastrophe_sd / total_sd"),
		exhibit.Derived[row]("capital", "Capital", compute.Amount, "param.surplus_ratio * total_sd"),
		exhibit.Derived[row]("capital_cost", "Cost of capital", compute.Amount, "param.required_return * capital"),
		exhibit.Derived[row]("catastrophe_capital_cost", "Part due to catastrophes", compute.Amount,
			capitalRate+" * (total_sd - other_sd)"),
	)
	t.RankBy = "catastrophe_sd"
	if s.scale.Given {
		t.Note("Each account's catastrophe losses are rescaled to the same SD.")
	}
	return t.Table
}

func (s *study) contractTable(a *compute.Analysis) *compute.Table {
	type row = *contract
	premium := func(c row) compute.Value {
		if c.premium.Given {
			return c.premium.Value()
		}
		return compute.Derived().Is("expected_payoff + net_cost")
	}
	netCost := func(c row) compute.Value {
		if c.premium.Given {
			return compute.Derived().Is("premium - expected_payoff")
		}
		return compute.Num(c.cost).From(c.netCost.Cell)
	}
	return exhibit.Rows(a, "contracts", "The contracts", s.contracts,
		exhibit.Text("contract", "Contract", func(c row) string { return c.name }).Key(),
		exhibit.Number("strike", "Strike", func(c row) compute.Value {
			return compute.Num(c.Strike).From(c.strike.Cell)
		}),
		exhibit.Number("upper_strike", "Upper strike",
			func(c row) compute.Value { return compute.Num(c.UpperStrike).From(c.upper.Cell) }),
		exhibit.Number("expected_payoff", "Expected payoff", func(c row) float64 { return c.mean }),
		exhibit.Number("payoff_sd", "SD of the payoff", func(c row) float64 { return c.sd }),
		exhibit.Number("premium", "Premium", premium),
		exhibit.Number("net_cost", "Net cost", netCost).Noted("The premium less the expected payoff."),
	).Table
}

// hedgeTable has no figures from the number of contracts on where the position is unbounded.
func (s *study) hedgeTable(a *compute.Analysis) *compute.Table {
	const (
		best = "accounts.total_sd / contracts.payoff_sd * (correlation - contracts.net_cost * " +
			"sqrt((1 - correlation * correlation) / " +
			"((" + capitalRate + " * contracts.payoff_sd) ^ 2 - contracts.net_cost ^ 2)))"
		netSD = "sqrt((correlation * accounts.total_sd - contracts * contracts.payoff_sd) ^ 2 + " +
			"accounts.total_sd ^ 2 * (1 - correlation * correlation))"
		sold          = "abs(contracts) * contracts.payoff_sd"
		withContracts = "sqrt(param.investor_sd ^ 2 + (" + sold + ") ^ 2)"
		otherwise     = "sqrt(param.investor_sd ^ 2 + 2 * param.investor_correlation * param.investor_sd * " +
			sold + " + (" + sold + ") ^ 2)"
	)
	type row = exhibit.Pair // an account and a contract
	hedge := func(r row) Hedge { return s.accounts[r.I].hedges[r.J] }
	load := func(r row) float64 { return hedge(r).ReinsuranceLoad() }
	loadByExposure := func(r row) float64 { return load(r) * s.relativeLossCost(r.I) }
	return exhibit.Rows(a, "hedges", "The best hedge with each contract",
		exhibit.Pairs(len(s.accounts), len(s.contracts)),
		exhibit.Text("account", "Account", exhibit.AtI(s.names.List)).Group(),
		exhibit.Text("contract", "Contract", func(r row) string { return s.contracts[r.J].name }).Key(),
		exhibit.Factor("correlation", "Correlation", func(r row) float64 { return hedge(r).Correlation() }).
			Noted("Of the account's whole loss with the payoff."),
		exhibit.Derived[row]("hedge_ratio", "Hedge ratio", compute.Amount,
			"correlation * accounts.total_sd / contracts.payoff_sd").Unprinted(),
		exhibit.Derived[row]("break_even_net_cost", "Break-even net cost", compute.Number,
			"correlation * "+capitalRate+" * contracts.payoff_sd"),
		exhibit.Text("action", "Action", func(r row) string { return hedge(r).action() }),
		exhibit.Amount("contracts", "Contracts", func(r row) float64 { return hedge(r).Best() }).Is(best).Strong().
			Where(func(r row) bool { return hedge(r).bounded() }).
			Worded("the number at which the cost of insuring is least; a negative number is a sale"),
		exhibit.Derived[row]("net_sd", "Net SD", compute.Amount, netSD).
			Worded("the SD of the whole loss less the payoff of those contracts"),
		exhibit.Derived[row]("capital", "Capital", compute.Amount, "param.surplus_ratio * net_sd").Unprinted(),
		exhibit.Derived[row]("capital_cost", "Cost of capital", compute.Amount, capitalRate+" * net_sd"),
		exhibit.Derived[row]("contract_cost", "Cost of contracts", compute.Amount, "contracts * contracts.net_cost"),
		exhibit.Derived[row]("cost_of_insuring", "Cost of insuring", compute.Amount, "capital_cost + contract_cost"),
		exhibit.Derived[row]("saving", "Saving", compute.Amount, "accounts.capital_cost - cost_of_insuring"),
		exhibit.Derived[row]("catastrophe_cost", "Cost due to catastrophes", compute.Amount,
			"cost_of_insuring - "+capitalRate+" * accounts.other_sd").Unprinted(),
		exhibit.Derived[row]("saving_share", "Share saved", compute.Percent,
			"saving / accounts.catastrophe_capital_cost"),
		exhibit.Percent("reinsurance_load", "Equal reinsurance load", load).
			Noted("The load on expected loss at which a quota share does as well. "+
				"Reinsurance quoted below it beats the index."),
		exhibit.Number("reinsurance_net_cost", "That load for a unit of exposure", loadByExposure).Unprinted(),
		exhibit.Derived[row]("investor_sd_contracts", "Seller's SD with contracts", compute.Amount, withContracts).
			Worded("the SD of the investor's portfolio after selling the contracts").OnlyIf(s.investor.Given),
		exhibit.Derived[row]("investor_sd_alternative", "Seller's SD otherwise", compute.Amount, otherwise).
			Worded("its SD after an ordinary investment of the same SD").OnlyIf(s.investor.Given),
	).Table
}

// relativeLossCost is an account's mean loss for a unit of exposure, over the index's; NaN with no exposures.
func (s *study) relativeLossCost(i int) float64 {
	if s.exposures == nil {
		return math.NaN()
	}
	a := s.accounts[i]
	return a.mean / a.scale / s.exposures[i] / (s.plain.mean * s.divisor.Number / s.indexExposure)
}

func (s *study) indexTable(a *compute.Analysis) {
	if s.events.Model == events.Years || len(s.index) > 500 {
		return
	}
	t := exhibit.Rows(a, "index", "The index by event", exhibit.Indexes(len(s.index)),
		exhibit.Text("event", "Event", s.events.Name).Key(),
		eventstudy.FrequencyColumn(s.events),
		exhibit.Amount("index_loss", "Index loss", exhibit.At(s.index)),
		exhibit.Derived[int]("index_value", "Index value", compute.Factor, "index_loss / summary.index_divisor"),
	)
	t.RankBy = "index_value"
}

func (s *study) settlementTable(a *compute.Analysis) {
	type row = exhibit.Pair // a contract and an index value
	payoff := func(r row) float64 { return s.contracts[r.I].Payoff(s.settlements[r.J].Float()) }
	exhibit.Rows(a, "settlements", "Payoffs at settlement", exhibit.Pairs(len(s.contracts), len(s.settlements)),
		exhibit.Text("contract", "Contract", func(r row) string { return s.contracts[r.I].name }).Key(),
		exhibit.Number("index_value", "Index value", exhibit.AtJ(s.settlements)).Key(),
		exhibit.Number("payoff", "Payoff", payoff).Noted("The part of the index value between the strikes."),
		exhibit.Derived[row]("seller_gain", "Seller's gain", compute.Number, "contracts.premium - payoff"),
	)
}

func (s *study) remarks(a *compute.Analysis) {
	eventstudy.NoteModel(a, s.events.Set)
	var sold, unbounded, cheap []string
	for i, c := range s.contracts {
		for _, account := range s.accounts {
			if account.hedges[i].action() == "sell" {
				sold = append(sold, account.name+" with "+c.name)
			}
		}
		if !s.accounts[0].hedges[i].bounded() {
			unbounded = append(unbounded, c.name)
		}
		if c.cost < 0 {
			cheap = append(cheap, c.name)
		}
		if s.events.Model != events.Exclusive && c.IndexContract != s.plain.IndexContract {
			a.Note("Strikes apply to each event's index value, not to the year's total: " +
				"the contracts have an occurrence trigger.")
		}
	}
	exhibit.WarnOf(a, sold, "The best position is to sell rather than buy, which is speculation and no hedge, for %s.")
	exhibit.WarnOf(a, unbounded,
		"There is no best number of %s: the net cost outweighs the cost of any risk taken on, "+
			"so the position is unbounded. Check the price.")
	exhibit.WarnOf(a, cheap, "The net cost is negative for %s: the premium is below the expected payoff.")
}
