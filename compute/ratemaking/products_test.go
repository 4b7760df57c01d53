package ratemaking_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/ratemaking/expense"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
	"github.com/exhibit/exhibit/compute/ratemaking/onlevel"
	"github.com/exhibit/exhibit/compute/ratemaking/trend"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// taker cites cells of each product, as an indication would.
var taker = &compute.Method{
	ID:    "taker",
	Title: "Taker",
	Uses:  []*compute.Method{onlevel.Method, trend.Method, expense.Method},
	Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
		levels, trends, expenses := piece.OnLevel.From(in, nil), piece.Trend.From(in, nil), piece.Expense.From(in, nil)
		return func(run *compute.Run) error {
			key := compute.Key{Segment: "Fire"}
			l, levelsErr := levels.Get(run, key)
			tr, trendsErr := trends.Get(run, key)
			e, expensesErr := expenses.Get(run, key)
			if err := errors.Join(levelsErr, trendsErr, expensesErr); err != nil {
				return err
			}
			a := run.Analysis()
			a.Opening = "This cites the products."
			a.Summarize(
				exhibit.Item("level", "Level", compute.Factor, piece.Cite(a, "l", l.Periods["2024"].OnLevel)).Lead(),
				exhibit.Item("loss", "Loss", compute.Factor, piece.Cite(a, "t", tr.Periods["2024"].Loss)),
				exhibit.Item("net", "Net", compute.Percent, piece.Cite(a, "t", tr.Net)),
				exhibit.Item("variable", "Variable", compute.Percent, piece.Cite(a, "e", e.Variable.InUse)),
			)
			return nil
		}, nil
	},
}

func TestProductsGiveCellsThatFormulasCanReach(t *testing.T) {
	const sheet = "Method,taker\nEffective date,2025-07-01\nLoss trend,10%\n" +
		"\nRate history\nEffective date,Rate change\n2025-01-01,5%\n\nExpense items\nItem,Selected\nAgents,15%\n" +
		"\nRate experience\nSegment,Year,Earned premium\nFire,2024,100\n"
	for _, more := range []string{"", "Hail,2024,50\n"} {
		methods := append([]*compute.Method{taker}, taker.Uses...)
		report := methodtest.Must(methodtest.File(t, methods, "book.csv", []byte(sheet+more), compute.Options{}))
		a := report.Analyses[slices.IndexFunc(report.Analyses, func(a *compute.Analysis) bool {
			return a.Method == taker
		})]
		if faults := a.CheckFormulas(); len(faults) > 0 {
			t.Error(faults)
		}
		for id, want := range map[string]float64{"level": 1.05, "loss": 1.21, "net": 0.1, "variable": 0.15} {
			methodtest.Near(t, id, a.Item(id).Float(), want, 1e-12)
		}
	}
}
