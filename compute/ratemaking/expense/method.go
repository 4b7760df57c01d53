package expense

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/feed"
	"github.com/exhibit/exhibit/compute/profit/myerscohn"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/provision"
)

// Method declares expense-provision.
var Method = &compute.Method{
	ID:    "expense-provision",
	Title: "Expense provisions",
	Question: "What share of premium do expenses and profit take, how much of it is fixed, and what is left for " +
		"losses?",
	Source: coverage.Source + ", chapters 6 and 7.",
	Params: []*compute.Field{
		provision.Profit, provision.Contingency, methodParam, averageParam, factorParam,
		provision.Fixed, provision.Variable, provision.ULAE,
	},
	Tables: []*compute.TableSpec{
		historyTable, itemsTable, provision.ULAEHistory, coverage.ExperienceTable, coverage.SettingsTable,
	},
	Uses:    []*compute.Method{myerscohn.Method},
	Gives:   []compute.AnyProduct{piece.Expense},
	Unasked: "on a table Expense history or Expense items",
	Applies: func(in *compute.Inputs) bool { return in.Has(historyTable) || in.Has(itemsTable) },
	Prepare: prepare,
}

var (
	methodParam = coverage.Setting(&compute.Field{
		Label:   "Expense method",
		Choices: compute.Choices("fixed and variable", "all variable"),
		Default: "fixed and variable",
		Help:    "All variable sets every fixed share to 0.",
	})
	averageParam = coverage.Setting(&compute.Field{
		Label:   "Expense average",
		Default: "volume",
		Help:    "Volume or simple, then optionally a count of latest years, as simple 3.",
	})
	factorParam = coverage.Setting(&compute.Field{
		Label:   "Fixed expense factor",
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "Multiplies the fixed parts, for expense trend net of the growth in average premium.",
	})

	historyTable = &compute.TableSpec{
		Caption:  "Expense history",
		Required: []*compute.Field{provision.Year},
		Optional: []*compute.Field{coverage.SegmentColumn},
		Key:      []*compute.Field{coverage.SegmentColumn, provision.Year},
		Others:   "one or more whose header ends in premium, and one of amounts for each expense item",
		Help:     "A row for each year. A negative amount is a credit, and an empty one is left out.",
		Blank: [][]string{
			{"Year", "Written premium", "Earned premium", "Commissions", "General expenses", "Premium tax"},
		},
	}

	itemColumn = &compute.Field{Label: "Item", Help: "A header of Expense history, or a further item."}
	baseColumn = &compute.Field{
		Label:     "Divided by",
		Otherwise: "Earned premium for general expenses, else Written premium",
		Help:      "A premium column of Expense history.",
	}
	shareColumn = &compute.Field{
		Label:   "Fixed share",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "0%",
		Help:    "The part of the item that does not vary with premium.",
	}
	selectedColumn = &compute.Field{
		Label:     "Selected",
		Otherwise: "Expense average",
		Help:      "A ratio to premium, or an average for this item alone.",
	}
	itemsTable = &compute.TableSpec{
		Caption:  "Expense items",
		Required: []*compute.Field{itemColumn},
		Optional: []*compute.Field{
			baseColumn, shareColumn, selectedColumn, coverage.SegmentColumn, coverage.NoteColumn,
		},
		Help: "How each item is treated. An item with no history needs a ratio in Selected.",
	}
)

type study struct {
	names    coverage.Names
	segments []*segment
	settings coverage.Settings
	profit   *compute.Supply[feed.Allowance] // nil unless a segment takes it
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	r := newReading(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	s := &study{names: r.book.Segments}
	for i := range s.names {
		seg := r.segment(i)
		if err := in.Err(); err != nil {
			return nil, err
		}
		if !seg.profit.Given && s.profit == nil {
			s.profit = feed.Profit.From(in, nil)
		}
		s.segments = append(s.segments, seg)
	}
	s.settings = r.book.Used
	return s.run, in.Err()
}
