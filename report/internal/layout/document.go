// Package layout numbers a report's exhibits and sets out their tables, notes
// and audit trail, so that the workbook and the PDF agree.
package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// Past these numbers of cells, a table goes to a CSV file beside the workbook.
// Both keep an analysis within Excel's 1,048,576 rows.
const (
	maxTableCells    = 500_000
	maxExhibitRows   = 900_000
	maxWorkbookCells = 3_000_000 // of all results; the largest tables go first
)

// Document is a report with its exhibits numbered.
type Document struct {
	*compute.Report
	Exhibits []*Exhibit
	Tabs     []*Exhibit // the pages on which the user selects
	Passages []Fact     // of the memorandum, by heading
	// Misquoted has a warning for each passage with a faulty placeholder.
	Misquoted []string

	sheets map[*compute.Table]*Sheet
}

// Exhibit is one analysis.
type Exhibit struct {
	*compute.Analysis
	Number int
	Sheets []*Sheet // those of the PDF first, so that its numbers have no gaps
	Letter string   // of a tab, which has the Number of its analysis

	doc *Document
}

// Sheet is one table that has something to show.
type Sheet struct {
	*compute.Table
	Exhibit *Exhibit
	Number  int
	File    string // the CSV file that holds it, if it is too large for the workbook

	layout  compute.Layout
	groups  []int // the key columns whose values are shown one at a time
	keys    []int // the other keys
	values  []int // the other columns that hold something
	rows    []int
	numbers []int // by column; 0 for none
}

// New numbers a report.
func New(r *compute.Report) *Document {
	d := &Document{Report: r, sheets: map[*compute.Table]*Sheet{}}
	for i, a := range r.Analyses {
		d.Exhibits = append(d.Exhibits, d.newExhibit(a, i+1, ""))
		for n, tab := range a.Tabs {
			d.Tabs = append(d.Tabs, d.newExhibit(tab, i+1, letter(n)))
		}
	}
	d.quoteInMemorandum()
	d.assignFiles()
	return d
}

// letter counts from 0 as A, B, and after Z as AA.
func letter(n int) string {
	last := string(rune('A' + n%26))
	if n < 26 {
		return last
	}
	return letter(n/26-1) + last
}

func (d *Document) newExhibit(a *compute.Analysis, number int, letter string) *Exhibit {
	e := &Exhibit{Analysis: a, Number: number, Letter: letter, doc: d}
	var later []*Sheet
	for _, t := range a.AllTables() {
		switch s := newSheet(e, t); {
		case s == nil:
		case s.InPDF() || e.IsTab():
			e.Sheets = append(e.Sheets, s)
		default:
			later = append(later, s)
		}
	}
	e.Sheets = append(e.Sheets, later...)
	counted := 0
	for _, s := range e.Sheets {
		if s.InPDF() || !e.IsTab() { // a tab keeps its order, and shows no numbers
			counted++
		}
		s.Number = counted
		d.sheets[s.Table] = s
	}
	return e
}

// IsTab reports whether the exhibit is a page on which the user selects.
func (e *Exhibit) IsTab() bool { return e.Letter != "" }

func newSheet(e *Exhibit, t *compute.Table) *Sheet {
	if t.Show == compute.OnlyInJSON || len(t.Rows) == 0 {
		return nil
	}
	s := &Sheet{Table: t, Exhibit: e, layout: t.Layout, numbers: make([]int, len(t.Columns))}
	for c, col := range t.Columns {
		switch {
		case !s.anyRow(c, s.shows):
		case col.Group && !s.anyRow(c, func(v compute.Value) bool { return v.Text() != "All" }):
		case col.Group:
			s.groups = append(s.groups, c)
		case col.Key:
			s.keys = append(s.keys, c)
		default:
			s.values = append(s.values, c)
		}
	}
	if len(s.values) == 0 && (len(t.Keys()) < len(t.Columns) || len(s.groups)+len(s.keys) == 0) {
		return nil
	}
	s.settleLayout()
	for r, row := range t.Rows {
		if s.layout != compute.Lines || slices.ContainsFunc(s.values, func(c int) bool { return s.shows(row[c]) }) {
			s.rows = append(s.rows, r)
		}
	}
	s.numberColumns()
	return s
}

// settleLayout falls back on a simpler layout where a table lacks the keys for its own.
func (s *Sheet) settleLayout() {
	if len(s.keys) == 0 && len(s.groups) > 0 {
		last := len(s.groups) - 1
		s.groups, s.keys = s.groups[:last], []int{s.groups[last]}
	}
	if len(s.keys) == 0 || len(s.values) == 0 {
		s.layout = compute.ByRows
	}
	if s.layout == compute.Grid && len(s.keys) == 1 {
		s.layout = compute.Statement
	}
	if s.layout == compute.Statement {
		last := len(s.keys) - 1
		s.groups, s.keys = append(s.groups, s.keys[:last]...), s.keys[last:]
	}
}

func (s *Sheet) numberColumns() {
	numbered := s.printed(s.values)
	switch {
	case s.layout == compute.ByRows:
		numbered = append(s.printed(s.keys), numbered...)
	case s.layout == compute.Lines, s.layout == compute.Grid && len(numbered) == 1:
		return
	}
	for i, c := range numbered {
		s.numbers[c] = i + 1
	}
}

// printed leaves out the columns that the PDF does not show.
func (s *Sheet) printed(cols []int) []int {
	return slices.DeleteFunc(slices.Clone(cols), func(c int) bool { return s.Columns[c].Hidden })
}

func (s *Sheet) anyRow(col int, test func(compute.Value) bool) bool {
	return slices.ContainsFunc(s.Rows, func(row []compute.Value) bool { return test(row[col]) })
}

func isFilled(v compute.Value) bool { return v.IsNumber() || v.Label() != "" }

// shows reports whether a value takes a cell. On a tab an empty entry does.
func (s *Sheet) shows(v compute.Value) bool {
	if isFilled(v) {
		return true
	}
	_, isEntry := v.EntryCell()
	return isEntry && s.Exhibit.IsTab()
}

func (d *Document) assignFiles() {
	var all []*Sheet
	for _, e := range d.Exhibits {
		all = append(all, e.Sheets...)
	}
	slices.SortStableFunc(all, func(a, b *Sheet) int { return cmp.Compare(a.size(), b.size()) })
	cells, rows := 0, map[*Exhibit]int{}
	for _, s := range all {
		cells += s.size()
		rows[s.Exhibit] += s.mostLines()
		if s.size() > maxTableCells || cells > maxWorkbookCells || rows[s.Exhibit] > maxExhibitRows {
			s.File = fmt.Sprintf("exhibit-%d-sheet-%d.csv", s.Exhibit.Number, s.Number)
		}
	}
}

// size is about the number of cells that the table takes in the workbook.
func (s *Sheet) size() int {
	if s.layout == compute.Grid || s.layout == compute.Statement {
		return len(s.rows) * len(s.values)
	}
	return len(s.rows) * (len(s.groups) + len(s.keys) + len(s.values))
}

func (s *Sheet) mostLines() int { return max(len(s.rows), s.size()/2) }

// Label is "Sheet 2".
func (s *Sheet) Label() string { return fmt.Sprintf("Sheet %d", s.Number) }

// Label is "Exhibit 3".
func (e *Exhibit) Label() string { return fmt.Sprintf("Exhibit %d%s", e.Number, e.Letter) }

// OwnName gives the user's title for the analysis, where it says more than the report's.
func (e *Exhibit) OwnName() string {
	if e.Name == e.Method.Title || e.Name == e.doc.Title || e.Name == e.Heading() || e.Name == e.Subject {
		return ""
	}
	return e.Name
}

// Basis gives the valuation date and the units of the exhibit's figures.
func (e *Exhibit) Basis() string {
	id := e.doc.Identity
	valuation := cmp.Or(e.Valuation, id.ValuationDate)
	// The data's "2025" says less than the user's "December 31, 2025".
	if strings.Contains(id.ValuationDate, valuation) {
		valuation = id.ValuationDate
	}
	return basis(valuation, cmp.Or(e.Units, e.doc.amounts()))
}

// Basis gives the valuation date and the units of the report as a whole.
func (d *Document) Basis() string { return basis(d.valuation(), d.amounts()) }

func basis(valuation, units string) string {
	if valuation != "" {
		valuation = "Valuation " + valuation
	}
	return Join(valuation, units)
}

// valuation gives the identity's date, or else the one on which the analyses agree.
func (d *Document) valuation() string {
	if d.Identity.ValuationDate != "" {
		return d.Identity.ValuationDate
	}
	common := ""
	for _, a := range d.Analyses {
		if common != "" && a.Valuation != "" && a.Valuation != common {
			return ""
		}
		common = cmp.Or(common, a.Valuation)
	}
	return common
}

func (d *Document) amounts() string {
	switch id := d.Identity; {
	case id.Units != "" && id.Currency != "":
		return "Amounts in " + id.Currency + ", " + id.Units
	case id.Units != "" || id.Currency != "":
		return "Amounts in " + id.Currency + id.Units
	}
	return ""
}

// Join sets a dot between the parts that are not empty.
func Join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(s string) bool { return s == "" }), "  ·  ")
}

// ChartsAfter gives the charts that follow a sheet. With nil, it gives those
// that follow none of the sheets shown.
func (e *Exhibit) ChartsAfter(s *Sheet, shown func(*Sheet) bool) []compute.Chart {
	var charts []compute.Chart
	for _, c := range e.Charts {
		after := e.doc.sheets[c.After]
		if after != nil && (after.Exhibit != e || !shown(after)) {
			after = nil
		}
		if after == s {
			charts = append(charts, c)
		}
	}
	return charts
}

// Count spells a number of things with separators.
func Count(n int) string { return compute.Count.Print(float64(n)) }
