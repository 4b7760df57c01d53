package catastrophe

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/reader"
)

var (
	requiredReturn = &compute.Field{Label: "Required return", Type: compute.Percent, Range: compute.Above(0), Default: "20%", Help: "The yearly cost of capital."}
	hedgeRatio     = &compute.Field{Label: "Surplus ratio", Type: compute.Number, Range: compute.Above(0), Default: "10", Help: "The capital held, in standard deviations of the year's loss."}
	otherSD        = &compute.Field{Label: "Other SD", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "The SD of the insurer's other business, independent of the index."}
	scaleToSD      = &compute.Field{Label: "Scale to SD", Type: compute.Amount, Range: compute.Above(0), Help: "Rescales every account's catastrophe losses to this SD, to compare books."}
	indexDivisor   = &compute.Field{Label: "Index divisor", Type: compute.Number, Range: compute.Above(0), Otherwise: "the index's annual mean",
		Help: "The index value is the index loss over this. With 1, strikes are in the units typed."}
	investorSD          = &compute.Field{Label: "Investor SD", Type: compute.Amount, Range: compute.AtLeast(0), Help: "The SD of the seller's present portfolio."}
	investorCorrelation = &compute.Field{Label: "Investor correlation", Type: compute.Factor, Range: correlationRange, Default: "0", Help: "That portfolio's correlation with an ordinary investment."}

	contractName    = &compute.Field{Label: "Contract", Help: "Its name."}
	strike          = &compute.Field{Label: "Strike", Type: compute.Number, Range: compute.AtLeast(0), Default: "0", Help: "The index value above which it pays."}
	upperStrike     = &compute.Field{Label: "Upper strike", Type: compute.Number, Choices: compute.Unlimited(), Default: "unlimited", Help: "The value at which a spread stops paying more."}
	contractPremium = &compute.Field{Label: "Premium", Type: compute.Number, Range: compute.AtLeast(0), Help: "The price of one contract. Give this or Net cost."}
	netCost         = &compute.Field{Label: "Net cost", Type: compute.Number, Default: "0", Help: "The premium less the expected payoff."}
	settlementValue = &compute.Field{Label: "Index value", Type: compute.Number, Range: compute.AtLeast(0), Help: "A value at which the index might settle."}

	indexContractsTable = &compute.TableSpec{Caption: "Contracts", Help: "With none, five contracts with no strike, whose net costs run from 0 to 0.8 of the index's mean.",
		Required: []*compute.Field{contractName}, Optional: []*compute.Field{strike, upperStrike, contractPremium, netCost}, Key: []*compute.Field{contractName}}
	hedgeAccountsTable = &compute.TableSpec{Caption: "Accounts", Help: "Each insurer's own Other SD.", Required: []*compute.Field{accountName}, Optional: []*compute.Field{otherSD}}
	settlementsTable   = &compute.TableSpec{Caption: "Settlement values", Help: "Index values at which to show each contract's payoff.", Required: []*compute.Field{settlementValue}}

	correlationRange = compute.AtLeast(-1).AtMost(1)
)

// IndexHedgeMethod declares index-hedge.
var IndexHedgeMethod = &compute.Method{
	ID:       "index-hedge",
	Title:    "Hedging with a catastrophe index",
	Question: "How many index contracts minimize the cost of capital and cover, how large is the basis risk, and at what price would quota share reinsurance do as well?",
	Source:   `Glenn Meyers, "A Buyer's Guide for Options on a Catastrophe Index", 1998.`,
	Params:   append([]*compute.Field{requiredReturn, hedgeRatio, otherSD, scaleToSD, indexDivisor, investorSD, investorCorrelation}, eventtable.Params()...),
	Tables: []*compute.TableSpec{eventtable.Events, eventtable.YearLosses, bareEventsTable, damageTable, exposuresTable,
		indexContractsTable, hedgeAccountsTable, settlementsTable},
	Unasked: "on an event table or year loss table that has an Index column, and on the three tables Events, Damage and Exposures",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(bareEventsTable) && in.Has(damageTable) && in.Has(exposuresTable) ||
			slices.ContainsFunc(slices.Concat(in.Peek(eventtable.Events), in.Peek(eventtable.YearLosses)), hasIndex)
	},
	Prepare: prepareHedge,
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

// hedgeLosses is the index's and the accounts' losses by event, however they were given.
type hedgeLosses struct {
	events  *eventtable.Frequencies
	index   []float64
	indexAt reader.Address
	names   compute.Names
	cells   []reader.Cell
	account func(i int) []events.Loss
	// The total exposures, where they are given.
	exposures     []float64
	indexExposure float64
}

type hedgeStudy struct {
	hedgeLosses
	asked                    bool
	capitalRate              float64
	scale, divisor, investor compute.Entry
	settlements              []compute.Value

	contracts []hedgeContract
	accounts  []hedgeAccount
	values    []float64 // of the index, by event
	plain     hedgeContract
}

type hedgeContract struct {
	name                            string
	strike, upper, premium, netCost compute.Entry
	at                              reader.Address
	IndexContract
	shareOfMean    float64 // the net cost of a default contract
	mean, sd, cost float64
	weights        []float64 // for covariances with its payoff
}

type hedgeAccount struct {
	other           compute.Entry
	mean, sd, scale float64 // the first two after scaling
	withIndex       float64 // covariance
	withContracts   []float64
}

func prepareHedge(in *compute.Inputs) (compute.Calculation, error) {
	if in.Has(damageTable) || in.Has(exposuresTable) && !slices.ContainsFunc(in.Peek(eventtable.Events), hasIndex) && !in.Has(eventtable.YearLosses) {
		losses := readDamage(in)
		if in.Err() != nil {
			return nil, in.Err()
		}
		s := readHedge(in, losses)
		return func(run *compute.Run) error { return s.run(run, run.Analysis()) }, in.Err()
	}
	all, err := eventtable.ReadSeparate(in)
	if err != nil {
		return nil, err
	}
	tables := slices.DeleteFunc(slices.Clone(all), func(t *eventtable.Table) bool { return t.Index == nil })
	if len(tables) == 0 {
		return nil, all[0].Rows.Faultf("the table has no Index column; add one with the industry's loss from each event")
	}
	return onEachTable(tables, func(t *eventtable.Table) (study, error) {
		if t.IndexFault != nil {
			return nil, t.IndexFault
		}
		if t.Uncertain {
			in.Warn("The hedge uses each event's mean loss alone. Leaving out the SD columns understates the basis risk.")
		}
		header := t.Rows.Table.Columns[t.Rows.Table.Role(reader.RoleIndex)].Header
		return readHedge(in, hedgeLosses{events: t.Frequencies, index: t.Index, indexAt: header.At, names: t.Names, cells: t.Cells, account: t.Account}).run, in.Err()
	})
}

func readHedge(in *compute.Inputs, losses hedgeLosses) *hedgeStudy {
	s := &hedgeStudy{hedgeLosses: losses, asked: in.Asked(), capitalRate: in.Get(requiredReturn).Number * in.Get(hedgeRatio).Number,
		scale: in.Get(scaleToSD), divisor: in.Get(indexDivisor), investor: in.Get(investorSD), settlements: distinct(in.Table(settlementsTable), settlementValue)}
	if s.investor.Given {
		in.Get(investorCorrelation)
	}
	s.accounts = slices.Repeat([]hedgeAccount{{other: in.Get(otherSD)}}, len(s.cells))
	rows, listed := in.Table(hedgeAccountsTable), make([]bool, len(s.cells))
	for row := range rows.Len() {
		if i := findOnce(in, &s.names, rows.Get(row, accountName), "an account with losses", listed); i >= 0 {
			s.accounts[i].other = rows.Get(row, otherSD).Or(s.accounts[i].other)
		}
	}
	if slices.ContainsFunc(s.accounts, func(a hedgeAccount) bool { return !a.other.Given }) {
		in.Warn("Other SD is left at 0, as if catastrophes were the only risk. That overstates the benefit of hedging for an insurer with other lines.")
	}
	s.readContracts(in)
	return s
}

func (s *hedgeStudy) readContracts(in *compute.Inputs) {
	rows := in.Table(indexContractsTable)
	for row := range rows.Len() {
		c := hedgeContract{name: rows.Get(row, contractName).Text(), strike: rows.Get(row, strike), upper: rows.Get(row, upperStrike),
			premium: rows.Get(row, contractPremium), netCost: rows.Get(row, netCost)}
		c.IndexContract, c.at = IndexContract{c.strike.Number, c.upper.Number}, c.strike.Or(rows.Get(row, contractName)).Cell.At
		if c.UpperStrike <= c.Strike {
			in.Refuse(c.upper.Faultf("the upper strike of %s is not above the strike of %s; swap them, or raise it", c.upper.Text(), c.strike.Text()))
		}
		if c.premium.Given && c.netCost.Given {
			in.Refuse(c.netCost.Faultf("the contract has both a premium and a net cost; keep one of them"))
		}
		s.contracts = append(s.contracts, c)
	}
	s.plain = hedgeContract{IndexContract: IndexContract{UpperStrike: math.Inf(1)}, at: s.indexAt}
	for i := 0; rows == nil && i < 5; i++ {
		c := s.plain
		c.shareOfMean = float64(i) / 5
		c.name = fmt.Sprint("Net cost ", c.shareOfMean)
		s.contracts = append(s.contracts, c)
	}
}

// unfit refuses data with no variance, or leaves the method out if it was not asked for.
func (s *hedgeStudy) unfit(at reader.Address, text string) error {
	if s.asked {
		return reader.Faultf(at, "%s", text)
	}
	return errors.New(text)
}

func (s *hedgeStudy) run(run *compute.Run, a *compute.Analysis) error {
	divisor, variance := s.events.Moments(events.Sparse(s.index))
	if variance == 0 {
		return s.unfit(s.indexAt, "the index is the same every year, so it hedges nothing; fill in its losses")
	}
	if !s.divisor.Given {
		s.divisor.Number = divisor
	}
	s.values = make([]float64, len(s.index))
	for i, loss := range s.index {
		s.values[i] = loss / s.divisor.Number
	}
	if s.price(&s.plain); !(s.plain.sd > 0 && s.plain.sd < 1e100) {
		return s.divisor.Faultf("this divisor leaves no usable index values; type one nearer the size of the index's losses")
	}
	for i := range s.contracts {
		if s.price(&s.contracts[i]); s.contracts[i].sd == 0 {
			return reader.Faultf(s.contracts[i].at, "the contract %s pays the same every year, since index values reach only %s; lower its strike, or set Index divisor to 1 if it is an amount",
				s.contracts[i].name, compute.Number.Prose(slices.Max(s.values)))
		}
	}
	err := parallel.Fold(run.Context(), len(s.accounts), func(i int) (struct{}, error) { return struct{}{}, s.measure(i) },
		func(i int, _ struct{}) { run.Progress(i+1, len(s.accounts)) })
	if err != nil {
		return err
	}
	return s.exhibit(run.Context(), a)
}

func (s *hedgeStudy) price(c *hedgeContract) {
	payoffs := make([]float64, len(s.values))
	for i, v := range s.values {
		payoffs[i] = c.Payoff(v)
	}
	losses := events.Sparse(payoffs)
	mean, variance := s.events.Moments(losses)
	c.mean, c.sd, c.weights = mean, math.Sqrt(variance), s.events.CovarianceWeights(losses)
	switch {
	case c.premium.Given:
		c.cost = c.premium.Number - mean
	case c.netCost.Given:
		c.cost = c.netCost.Number
	default:
		c.cost = c.shareOfMean * mean
	}
}

func (s *hedgeStudy) measure(i int) error {
	losses, a := s.account(i), &s.accounts[i]
	mean, variance := s.events.Moments(losses)
	if variance == 0 {
		return s.unfit(s.cells[i].At, "the account "+s.names.List[i]+" has the same loss every year, so there is nothing to hedge; fill in its losses, or remove it")
	}
	if a.scale = 1; s.scale.Given {
		a.scale = s.scale.Number / math.Sqrt(variance)
	}
	covariance := func(c hedgeContract) (sum float64) {
		for _, l := range losses {
			sum += c.weights[l.Event] * l.Mean
		}
		return a.scale * sum
	}
	a.mean, a.sd, a.withIndex = a.scale*mean, a.scale*math.Sqrt(variance), covariance(s.plain)
	for _, c := range s.contracts {
		a.withContracts = append(a.withContracts, covariance(c))
	}
	return nil
}

func (s *hedgeStudy) hedge(account, contract int) Hedge {
	a, c := &s.accounts[account], &s.contracts[contract]
	return Hedge{CapitalRate: s.capitalRate, ExpectedLoss: a.mean, CatastropheSD: a.sd, OtherSD: a.other.Number,
		PayoffSD: c.sd, NetCost: c.cost, Covariance: a.withContracts[contract]}
}
