package compute

import (
	"fmt"
	"iter"
	"maps"
	"slices"
)

// Analysis is one method's answer on one set of data.
type Analysis struct {
	Name   string  // the sheet's Title, or else the method's
	Method *Method // of stored results, only ID and Title are set
	// Subject tells apart several analyses by one method, as "Paid losses".
	Subject   string
	Valuation string // as the data give it; optional
	Units     string // where the identity's currency and units do not apply, as "Claim counts"

	Opening  string   // what was asked, the answer, and what to be wary of
	Warnings []string // they also stand on the report's first page
	Foremost []string // those of them that lead there
	Notes    []string

	// Summary has the columns item and value, a row for each single figure.
	Summary   *Table
	Headlines []int // rows of Summary for the first page and the terminal
	Tables    []*Table
	Charts    []Chart
	// Featured lists values of a Group column, most important first, for when
	// the PDF cannot print every group.
	Featured []string

	Assumptions []Assumption

	// Overview is a short table for the report's first page, if this analysis leads it.
	Overview *Table
	// InAppendix is set by the run: see Method.Supports.
	InAppendix bool

	Tabs []*Analysis // see Tab
	// Following lists the items of the summary whose formulas follow every entry that is not Lagging.
	// The workbook marks the other headlines as out of date once an entry is edited.
	Following []string
	// Lags are cells that are 0 while the formulas can follow the entries, as the weight on a simulated figure is.
	Lags []Ref

	links map[string]*Analysis
}

// Assumption is a parameter as an analysis used it.
type Assumption struct {
	ID     string
	Label  string
	Value  Value  // carries its type, and its input cell if it has one
	Origin string // "sheet Paid, B3", "command line", "configuration" or "default"
}

// Item is a single figure of the summary.
type Item struct {
	ID       string
	Label    string
	Type     Type
	Value    Value
	Formula  string
	Headline bool
}

// Lead gives the item as a headline.
func (it Item) Lead() Item {
	it.Headline = true
	return it
}

// NewAnalysis makes an empty analysis. A method gets its own from Run.Analysis.
func NewAnalysis(m *Method, name string) *Analysis {
	a := &Analysis{Name: name, Method: m}
	a.Summary = &Table{ID: "summary", Title: "Summary", Layout: Lines, analysis: a, Columns: []Column{
		{ID: "item", Label: "Item", Key: true},
		{ID: "value", Label: "Value", Type: Number},
	}}
	return a
}

// Summarize adds single figures to the summary.
func (a *Analysis) Summarize(items ...Item) {
	for _, it := range items {
		v := it.Value.As(it.Type)
		if it.Formula != "" {
			v = v.Is(it.Formula)
		}
		if it.Headline {
			a.Headlines = append(a.Headlines, len(a.Summary.Rows))
		}
		a.Summary.Add(Word(it.ID, it.Label), v)
	}
}

// Item gives a figure of the summary; null if there is none.
func (a *Analysis) Item(id string) Value { return a.Summary.At(a.itemRow(id), "value") }

func (a *Analysis) itemRow(id string) int {
	return slices.IndexFunc(a.Summary.Rows, func(row []Value) bool { return row[0].text == id })
}

// Table adds an exhibit. Exhibits are printed in the order in which they are added.
func (a *Analysis) Table(id, title string, columns ...Column) *Table {
	t := &Table{ID: id, Title: title, Columns: slices.Clone(columns), analysis: a}
	a.Tables = append(a.Tables, t)
	return t
}

// Find gives the table with this id, or nil.
func (a *Analysis) Find(id string) *Table {
	for _, t := range a.Tables {
		if t.ID == id {
			return t
		}
	}
	if id == a.Summary.ID {
		return a.Summary
	}
	return nil
}

// AllTables gives the summary and then the other tables.
func (a *Analysis) AllTables() []*Table { return append([]*Table{a.Summary}, a.Tables...) }

// Chart adds a chart.
func (a *Analysis) Chart(c Chart) { a.Charts = append(a.Charts, c) }

// Warn adds a warning, unless it stands already.
func (a *Analysis) Warn(format string, args ...any) {
	a.Warnings = appendNew(a.Warnings, fmt.Sprintf(format, args...))
}

// WarnFirst adds a warning that leads the others on the report's first page.
func (a *Analysis) WarnFirst(format string, args ...any) {
	a.Warn(format, args...)
	a.Foremost = appendNew(a.Foremost, fmt.Sprintf(format, args...))
}

// Note adds a note, unless it stands already.
func (a *Analysis) Note(format string, args ...any) {
	a.Notes = appendNew(a.Notes, fmt.Sprintf(format, args...))
}

// Link lets formulas name another analysis's cells, as in alias:factors.cdf.
func (a *Analysis) Link(alias string, other *Analysis) {
	if a.links == nil {
		a.links = map[string]*Analysis{}
	}
	a.links[alias] = other
}

// Linked yields the analyses whose cells this one's formulas may name, in no order.
func (a *Analysis) Linked() iter.Seq[*Analysis] { return maps.Values(a.links) }

// Heading names the analysis by its method and subject: "Chain ladder: Paid losses".
func (a *Analysis) Heading() string {
	if a.Subject == "" {
		return a.Method.Title
	}
	return a.Method.Title + ": " + a.Subject
}

func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
