// Package eventtable declares and reads event tables and year loss tables, in
// long or wide form, once for all the methods that use them.
package eventtable

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/reader"
)

func column(role reader.Role, f compute.Field) *compute.Field {
	for _, header := range role.Headers() {
		if header != f.Label {
			f.Also = append(f.Also, header)
		}
	}
	return &f
}

func amount(role reader.Role, label, help string) *compute.Field {
	return column(role, compute.Field{
		Label:      label,
		Type:       compute.Amount,
		Range:      compute.AtLeast(0),
		MayBeEmpty: true,
		Help:       help,
	})
}

// The columns that name an event and say how often it happens.
var (
	Event = column(reader.RoleEvent, compute.Field{Label: "Event", Help: "The event's number or name."})
	Rate  = column(reader.RoleRate, compute.Field{
		Label: "Rate",
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "Its annual frequency. Give this or Probability.",
	})
	Probability = column(reader.RoleProbability, compute.Field{
		Label: "Probability",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "Its annual chance.",
	})
)

var (
	year = column(reader.RoleSimulationYear, compute.Field{
		Label: "Year",
		Type:  compute.Year,
		Help:  "The simulated year.",
	})
	account = column(reader.RoleAccount, compute.Field{
		Label: "Account",
		Help:  "In long form, whose loss the row is.",
	})
	meanLoss      = amount(reader.RoleMeanLoss, "Loss", "In long form, the mean loss given the event.")
	independentSD = amount(reader.RoleIndependentSD, "Independent SD",
		"The part of that loss's SD that is independent between accounts.")
	correlatedSD = amount(reader.RoleCorrelatedSD, "Correlated SD", "The part that adds up between accounts.")
	loneSD       = amount(reader.RoleSD, "SD", "An SD that is not split. It counts as correlated.")
	exposure     = amount(reader.RoleExposureValue, "Exposure", "The most that the event can cost.")
	index        = amount(reader.RoleIndex, "Index", "The industry's loss from the event. It is never an account.")
	sampleType   = &compute.Field{
		Label: "Sample type",
		Type:  compute.Year,
		Help:  "In an Oasis file, only the rows of the highest type are read.",
	}

	eventModel = &compute.Field{
		Label:     "Event model",
		Otherwise: "poisson with rates or SDs, binomial with probabilities",
		Choices: []compute.Choice{
			{ID: "poisson", Label: "Poisson"},
			{ID: "binomial"},
			{ID: "exclusive"},
			{ID: "years"},
		},
		Help: "Under poisson an event can recur; under binomial each happens at most once a year; under " +
			"exclusive a year has at most one event. A year loss table is always years.",
	}
	years = &compute.Field{
		Label:     "Years",
		Type:      compute.Count,
		Range:     compute.AtLeast(1),
		Otherwise: "what the years' weights imply, or else the last year less the first, plus 1",
		Help:      "The number of years simulated for a year loss table, those with no loss too.",
	}
	secondary = &compute.Field{
		Label:   "Secondary uncertainty",
		Type:    compute.Flag,
		Default: "yes",
		Help:    "With no, the SD columns are passed over.",
	}
)

const wideForm = "in wide form, with no Loss column, one column of losses for each account"

// Events declares an event table, and YearLosses a year loss table.
var (
	Events = &compute.TableSpec{
		Caption:    "Event table",
		Also:       []string{"Event loss table", "Events"},
		Kind:       reader.EventTable,
		AnyCaption: true,
		Help:       "The losses from each modeled event.",
		Required:   []*compute.Field{Event},
		Optional: []*compute.Field{
			Rate, Probability, account, meanLoss, independentSD, correlatedSD, loneSD, exposure, index, sampleType,
		},
		Others: wideForm,
		Blank: [][]string{
			{"Event", "Rate", "Account", "Loss", "Independent SD", "Correlated SD", "Exposure", "Index"},
		},
	}
	YearLosses = &compute.TableSpec{
		Caption:    "Year loss table",
		Also:       []string{"Year event loss table"},
		Kind:       reader.YearLossTable,
		AnyCaption: true,
		Help: "In place of an event table: the occurrences in simulated years, equally likely unless a column " +
			"Period weight says otherwise.",
		Required: []*compute.Field{year, Event},
		Optional: []*compute.Field{account, meanLoss, index, sampleType},
		Others:   wideForm,
		Blank:    [][]string{{"Year", "Event", "Account", "Loss", "Index"}},
	}
)

// Params gives the parameters that a method must declare to call [Read].
func Params() []*compute.Field { return []*compute.Field{eventModel, years, secondary, perspective} }

// Table is an event table or year loss table as it was read.
type Table struct {
	*events.Table
	Rows *compute.Rows
	// Alternative names its scenario, version or catalog, where the rows have several.
	Alternative string
	// Frequencies names the events and keeps their cells.
	Frequencies *Frequencies
	// Names are the accounts', and Cells where each first stands.
	Names compute.Names
	Cells []reader.Cell
	// Uncertain says that some loss has an SD that counts.
	Uncertain bool
	// Index has each event's industry loss; nil with no such column.
	// IndexFault, if set, is an event with two values of it.
	Index      []float64
	IndexFault *reader.Fault

	// Where columns were left out as sums of others: what to say of them, and the table with them kept.
	sumNotes []string
	withSums *Table
}

// Present reports whether there is an event table or a year loss table.
func Present(in *compute.Inputs) bool { return in.Has(Events) || in.Has(YearLosses) }

var shared = &compute.Shared[[]*Table]{Read: func(in *compute.Inputs) ([]*Table, error) {
	var tables []*Table
	for _, rows := range []*compute.Rows{in.Table(Events), in.Table(YearLosses)} {
		if rows != nil && in.Err() == nil {
			tables = append(tables,
				read(in, rows, options{years: !in.Has(Events) || rows.Table != in.Peek(Events)[0]})...)
		}
	}
	if !Present(in) {
		in.Missing("there is no event table; add one with the columns Event, Rate or Probability, and a column of " +
			"losses, or a year loss table with Year, Event and losses")
	}
	return tables, in.Err()
}}

// Read gives the event table, the year loss table or both, for a method that declares
// [Events], [YearLosses] and [Params]. Methods share the result and must not change it.
func Read(in *compute.Inputs) ([]*Table, error) {
	tables, err := shared.Get(in)
	for _, t := range tables {
		t.noteSums(in)
	}
	return tables, err
}

// ReadSeparate is [Read] for a method that never adds accounts together. To it, a
// column that is the sum of others is one more account.
func ReadSeparate(in *compute.Inputs) ([]*Table, error) {
	tables, err := shared.Get(in)
	tables = slices.Clone(tables)
	for i, t := range tables {
		if t != nil && t.withSums != nil {
			tables[i] = t.withSums
		}
	}
	return tables, err
}

func (t *Table) noteSums(in *compute.Inputs) {
	for i := 0; t != nil && i < len(t.sumNotes); i++ {
		in.Note("%s", t.sumNotes[i])
	}
}

// ReadPoisson reads the mean losses of an event table under the Poisson model, for a
// method that declares [Events] alone. It gives nil if there is none, or after a fault.
func ReadPoisson(in *compute.Inputs) *Table {
	rows := in.Table(Events)
	if rows == nil || in.Err() != nil {
		return nil
	}
	tables := read(in, rows, options{poissonMeans: true})
	if len(tables) > 1 {
		in.Refuse(
			rows.Faultf("the table holds the alternatives %s and %s, and this method takes one; keep the rows of one",
				tables[0].Alternative, tables[1].Alternative))
	}
	if len(tables) != 1 {
		return nil
	}
	tables[0].noteSums(in)
	return tables[0]
}
