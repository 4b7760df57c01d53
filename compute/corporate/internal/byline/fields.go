package byline

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Source is the paper that the three methods follow.
const Source = `Gerald S. Kirschner and William C. Scheel, "The Mechanics of a Stochastic Corporate Financial ` +
	`Model", PCAS 1998.`

// CalendarYears allows calendar years, and years numbered from 1.
var CalendarYears = compute.AtLeast(0).AtMost(9999)

// Near refuses a year so far from another that the two cannot be counted alike, as 24 and 2024.
func Near(in *compute.Inputs, year compute.Entry, other int) bool {
	const farthest = 200
	if gap := year.Int() - other; max(gap, -gap) > farthest {
		in.Refuse(year.Faultf("the year %s is over %d years from %d; write all the years in the same way", year.Text(),
			farthest, other))
		return false
	}
	return true
}

// The tables by line, and their columns.
var (
	LineName     = &compute.Field{Label: "Line", Help: "Rows with no line serve each line that has none of its own."}
	AccidentYear = &compute.Field{
		Label: "Accident year",
		Type:  compute.Year,
		Range: CalendarYears,
		Help:  "Not after the valuation.",
	}
	heldReserve = &compute.Field{
		Label: "Held reserve",
		Type:  compute.Amount,
		Help:  "What is carried at the valuation.",
	}
	deficiency = &compute.Field{
		Label:   "Deficiency",
		Type:    compute.Amount,
		Default: "0",
		Help:    "How far it falls short; negative for a redundancy.",
	}
	neededAmount = &compute.Field{
		Label: "Needed reserve",
		Type:  compute.Amount,
		Help:  "In place of Deficiency, the held reserve plus it.",
	}
	adjustment = &compute.Field{
		Label:   "Adjustment",
		Type:    compute.Number,
		Default: "0",
		Help: "Points added to the share, to speed or slow the payout: a percentage, or a number on the scale of " +
			"the shares.",
	}
	PolicyYear = &compute.Field{
		Label: "Policy year",
		Type:  compute.Year,
		Range: CalendarYears,
		Help:  "The calendar year in which the policies start.",
	}
	Premium = &compute.Field{
		Label: "Written premium",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The initial premium, before any audit or retrospective adjustment.",
	}
	RateCredit = &compute.Field{
		Label:   "Rate credit reserve",
		Type:    compute.Flag,
		Default: "no",
		Help:    "Whether adjustments are earned and reserved for before they are collected.",
	}
	ReservesTable = &compute.TableSpec{
		Caption:  "Reserves",
		Help:     "The reserves at the valuation.",
		Required: []*compute.Field{AccidentYear, heldReserve},
		Optional: []*compute.Field{deficiency, neededAmount, LineName},
		Key:      []*compute.Field{LineName, AccidentYear},
	}
	PayoutTable = func() *compute.TableSpec {
		spec := input.Pattern("Payout pattern", "How an accident year is paid. Year 1 is the accident year itself.",
			LineName)
		spec.Optional = []*compute.Field{adjustment, LineName}
		return spec
	}()
	RecognitionTable = input.Pattern("Recognition pattern",
		"The share of a deficiency booked in each year after the valuation. Without it, as it is paid.", LineName)
	PremiumsTable = &compute.TableSpec{
		Caption:  "Premiums",
		Help:     "Premium by policy year. In the corporate model, only the years before the valuation.",
		Required: []*compute.Field{PolicyYear, Premium},
		Optional: []*compute.Field{LineName},
		Key:      []*compute.Field{LineName, PolicyYear},
	}
	EarningTable = input.Pattern("Earning pattern",
		"Shares of the initial premium, from the policy year's own. They are not rescaled. Without it, 50% and 50%.",
		LineName)
	CollectionTable = input.Pattern("Collection pattern",
		"Likewise. Year 1 is 100%, and later shares are adjustments. Without it there are none.", LineName)
)

// Needed declares a table as one that a method cannot do without.
func Needed(spec *compute.TableSpec) *compute.TableSpec {
	copied := *spec
	copied.Needed = true
	return &copied
}

var (
	// CalendarYear is the key of a table by year.
	CalendarYear = &compute.Field{Label: "Year", Type: compute.Year, Range: CalendarYears, Help: "A calendar year."}
)

// HasColumns keeps a method from running unasked on another's table of the same name.
func HasColumns(in *compute.Inputs, spec *compute.TableSpec) bool {
	tables := in.Peek(spec)
	return len(tables) > 0 && !slices.ContainsFunc(spec.Required, func(f *compute.Field) bool {
		return tables[0].Column(f.Label) < 0
	})
}
