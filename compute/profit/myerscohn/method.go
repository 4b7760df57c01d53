package myerscohn

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/feed"
	"github.com/exhibit/exhibit/compute/profit/internal/found"
	"github.com/exhibit/exhibit/compute/profit/payout"
)

// Method finds the underwriting profit provision for a rate filing.
var Method = &compute.Method{
	ID:    "myers-cohn",
	Title: "Myers-Cohn profit provision",
	Question: "What underwriting profit provision belongs in a rate filing, so that premium just covers losses, " +
		"expenses and income tax in present value?",
	Source: `Howard C. Mahler, "The Myers-Cohn Profit Model, A Practical Application", 1998.`,
	Params: append(slices.Clone(changeable), openingUnearned, closingUnearned, writtenPremium, premiumTaxRate,
		found.From),
	Tables: []*compute.TableSpec{
		expensesTable, lossFlowTable, lossMixTable, collectionTable, expenseTimingTable, taxPayoutTable, factorsTable,
		unearnedTable,
		treasuryTable, federalTable, returnsTable, dividendTable, sensitivityTable,
	},
	Uses:    []*compute.Method{payout.Method},
	Gives:   []compute.AnyProduct{feed.Profit},
	Unasked: "on the tables Payout pattern and Expenses, with Risk-free rate or Treasury yields",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(lossFlowTable) && in.Has(expensesTable) && (in.Given(riskFreeRate) || in.Has(treasuryTable))
	},
	Prepare: prepare,
}

// filing is the inputs of myers-cohn, with the cells that they came from.
type filing struct {
	typed            map[*compute.Field]compute.Entry
	triangle         *found.Supply // nil with a table Payout pattern
	losses, premium  flow
	expenses         []filedExpense
	taxPayout        []float64 // nil if the loss flow serves
	publishedFactors []compute.Value
	unearned         Quarterly
	unearnedCells    map[int]compute.Value
	market           market
	changes          []change
}

type filedExpense struct {
	Expense
	name, provision, basis, when compute.Entry
	withPremium                  bool
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	f := &filing{typed: map[*compute.Field]compute.Entry{}, premium: flowOf(quarterColumn, compute.Num(1))}
	if !in.Has(lossFlowTable) {
		f.triangle = found.Need(in)
	}
	for _, field := range changeable {
		f.typed[field] = in.Get(field)
	}
	if in.Has(lossFlowTable) {
		f.readLosses(in)
	}
	if rows := in.Table(collectionTable); rows != nil {
		f.premium = readFlow(in, rows, "the premium collection")
	}
	f.readExpenses(in)
	f.market = readMarket(in)
	f.readTax(in)
	f.readUnearned(in)
	f.readChanges(in)
	if !f.typed[riskFreeRate].Given && !in.Has(treasuryTable) {
		in.Missing("myers-cohn needs the parameter Risk-free rate; add a row with that label and a percentage, or a " +
			"table Treasury yields")
	}
	return f.exhibit, in.Err()
}
