package indexhedge

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/eventstudy"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/terms"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// Method declares index-hedge.
var Method = &compute.Method{
	ID:    "index-hedge",
	Title: "Hedging with a catastrophe index",
	Question: "How many index contracts minimize the cost of capital and cover, how large is the basis risk, " +
		"and at what price would quota share reinsurance do as well?",
	Source: `Glenn Meyers, "A Buyer's Guide for Options on a Catastrophe Index", 1998.`,
	Params: append([]*compute.Field{
		terms.RequiredReturn, surplusRatio, otherSD, scaleToSD, indexDivisor, investorSD, investorCorrelation,
	}, eventtable.Params()...),
	Tables: []*compute.TableSpec{
		eventtable.Events, eventtable.YearLosses, bareEventsTable, damageTable, exposuresTable,
		contractsTable, accountsTable, settlementsTable,
	},
	Unasked: "on an event table or year loss table that has an Index column, " +
		"and on the three tables Events, Damage and Exposures",
	Applies: applies,
	Prepare: prepare,
}

var (
	surplusRatio = &compute.Field{
		Label:   "Surplus ratio",
		Type:    compute.Number,
		Range:   compute.Above(0),
		Default: "10",
		Help:    "The capital held, in standard deviations of the year's loss.",
	}
	otherSD = &compute.Field{
		Label:   "Other SD",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The SD of the insurer's other business, independent of the index.",
	}
	scaleToSD = &compute.Field{
		Label: "Scale to SD",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "Rescales every account's catastrophe losses to this SD, to compare books.",
	}
	indexDivisor = &compute.Field{
		Label:     "Index divisor",
		Type:      compute.Number,
		Range:     compute.Above(0),
		Otherwise: "the index's annual mean",
		Help:      "The index value is the index loss over this. With 1, strikes are in the units typed.",
	}
	investorSD = &compute.Field{
		Label: "Investor SD",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The SD of the seller's present portfolio.",
	}
	investorCorrelation = &compute.Field{
		Label:   "Investor correlation",
		Type:    compute.Factor,
		Range:   input.CorrelationRange,
		Default: "0",
		Help:    "That portfolio's correlation with an ordinary investment.",
	}

	strike = &compute.Field{
		Label:   "Strike",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The index value above which it pays.",
	}
	upperStrike = &compute.Field{
		Label:   "Upper strike",
		Type:    compute.Number,
		Choices: compute.Unlimited(),
		Default: "unlimited",
		Help:    "The value at which a spread stops paying more.",
	}
	premium = &compute.Field{
		Label: "Premium",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "The price of one contract. Give this or Net cost.",
	}
	netCost = &compute.Field{
		Label:   "Net cost",
		Type:    compute.Number,
		Default: "0",
		Help:    "The premium less the expected payoff.",
	}
	contractsTable = &compute.TableSpec{
		Caption:  "Contracts",
		Required: []*compute.Field{terms.Contract},
		Optional: []*compute.Field{strike, upperStrike, premium, netCost},
		Key:      []*compute.Field{terms.Contract},
		Help:     "With none, five contracts with no strike, whose net costs run from 0 to 0.8 of the index's mean.",
	}

	accountsTable = &compute.TableSpec{
		Caption:  "Accounts",
		Required: []*compute.Field{eventstudy.Account},
		Optional: []*compute.Field{otherSD},
		Help:     "Each insurer's own Other SD.",
	}

	settlementValue = &compute.Field{
		Label: "Index value",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "A value at which the index might settle.",
	}
	settlementsTable = &compute.TableSpec{
		Caption:  "Settlement values",
		Required: []*compute.Field{settlementValue},
		Help:     "Index values at which to show each contract's payoff.",
	}
)

func applies(in *compute.Inputs) bool {
	return in.Has(bareEventsTable) && in.Has(damageTable) && in.Has(exposuresTable) ||
		slices.ContainsFunc(slices.Concat(in.Peek(eventtable.Events), in.Peek(eventtable.YearLosses)), hasIndex)
}

// hasIndex reports whether a table has an index column with something in it.
func hasIndex(t *reader.Table) bool {
	col := t.Role(reader.RoleIndex)
	for row := 0; col >= 0 && row < t.Len(); row++ {
		if t.Cell(row, col).Kind != reader.Empty {
			return true
		}
	}
	return false
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	byEvent := slices.ContainsFunc(in.Peek(eventtable.Events), hasIndex) || in.Has(eventtable.YearLosses)
	if in.Has(damageTable) || in.Has(exposuresTable) && !byEvent {
		losses := readDamage(in)
		if in.Err() != nil {
			return nil, in.Err()
		}
		s := readStudy(in, losses)
		return func(run *compute.Run) error { return s.run(run, run.Analysis()) }, in.Err()
	}
	all, err := eventtable.ReadSeparate(in)
	if err != nil {
		return nil, err
	}
	tables := slices.DeleteFunc(slices.Clone(all), func(t *eventtable.Table) bool { return t.Index == nil })
	if len(tables) == 0 {
		return nil, all[0].Rows.Faultf(
			"the table has no Index column; add one with the industry's loss from each event")
	}
	return eventstudy.OnEachTable(tables, func(t *eventtable.Table) (eventstudy.Study, error) {
		if t.IndexFault != nil {
			return nil, t.IndexFault
		}
		if t.Uncertain {
			in.Warn(
				"The hedge uses each event's mean loss alone. Leaving out the SD columns understates the basis risk.")
		}
		s := readStudy(in, eventLosses{
			events:    t.Frequencies,
			index:     t.Index,
			indexAt:   indexHeader(t.Rows),
			names:     t.Names,
			cells:     t.Cells,
			ofAccount: t.Account,
		})
		return s.run, in.Err()
	})
}

func indexHeader(rows *compute.Rows) reader.Address {
	return rows.Table.Columns[rows.Table.Role(reader.RoleIndex)].Header.At
}

func readStudy(in *compute.Inputs, losses eventLosses) *study {
	s := &study{
		eventLosses: losses,
		asked:       in.Asked(),
		capitalRate: in.Get(terms.RequiredReturn).Number * in.Get(surplusRatio).Number,
		scale:       in.Get(scaleToSD),
		divisor:     in.Get(indexDivisor),
		investor:    in.Get(investorSD),
		settlements: input.Rising(in.Table(settlementsTable), settlementValue),
	}
	if s.investor.Given {
		in.Get(investorCorrelation)
	}
	s.readAccounts(in)
	s.readContracts(in)
	return s
}

func (s *study) readAccounts(in *compute.Inputs) {
	usual := in.Get(otherSD)
	for _, name := range s.names.List {
		s.accounts = append(s.accounts, &account{name: name, otherSD: usual})
	}
	rows, listed := in.Table(accountsTable), make([]bool, len(s.accounts))
	for row := range rows.Len() {
		if i := eventstudy.FindAccount(in, &s.names, rows.Get(row, eventstudy.Account), listed); i >= 0 {
			s.accounts[i].otherSD = rows.Get(row, otherSD).Or(usual)
		}
	}
	if slices.ContainsFunc(s.accounts, func(a *account) bool { return !a.otherSD.Given }) {
		in.Warn("Other SD is left at 0, as if catastrophes were the only risk. " +
			"That overstates the benefit of hedging for an insurer with other lines.")
	}
}

func (s *study) readContracts(in *compute.Inputs) {
	s.plain = contract{IndexContract: IndexContract{UpperStrike: math.Inf(1)}, at: s.indexAt}
	rows := in.Table(contractsTable)
	if rows == nil {
		for i := range 5 {
			c := s.plain
			c.shareOfMean = float64(i) / 5
			c.name = fmt.Sprint("Net cost ", c.shareOfMean)
			s.contracts = append(s.contracts, &c)
		}
	}
	for row := range rows.Len() {
		name := rows.Get(row, terms.Contract)
		c := &contract{
			name:    name.Text(),
			strike:  rows.Get(row, strike),
			upper:   rows.Get(row, upperStrike),
			premium: rows.Get(row, premium),
			netCost: rows.Get(row, netCost),
		}
		c.IndexContract = IndexContract{Strike: c.strike.Number, UpperStrike: c.upper.Number}
		c.at = c.strike.Or(name).Cell.At
		if c.UpperStrike <= c.Strike {
			in.Refuse(c.upper.Faultf("the upper strike of %s is not above the strike of %s; swap them, or raise it",
				c.upper.Text(), c.strike.Text()))
		}
		if c.premium.Given && c.netCost.Given {
			in.Refuse(c.netCost.Faultf("the contract has both a premium and a net cost; keep one of them"))
		}
		s.contracts = append(s.contracts, c)
	}
}
