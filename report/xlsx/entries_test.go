package xlsx_test

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/xlsx"
)

var (
	item     = &compute.Field{Label: "Item"}
	cost     = &compute.Field{Label: "Cost", Type: compute.Amount, Range: compute.AtLeast(0)}
	costs    = &compute.TableSpec{Caption: "Costs", Needed: true, Required: []*compute.Field{item, cost}}
	yourCost = &compute.EntryField{
		Field: &compute.Field{
			Label:   "Your cost",
			Type:    compute.Amount,
			Range:   cost.Range,
			Choices: compute.Choices("free"),
		},
		For:    costs,
		Offers: []string{"free"},
	}
	yourNote = &compute.EntryField{Field: &compute.Field{Label: "Your note"}, For: costs, Remark: true}

	// budget adds costs, each of which the user may select on its tab.
	budget = &compute.Method{ID: "budget", Title: "Budget", Tables: []*compute.TableSpec{costs}, Prepare: prepareBudget}
)

func prepareBudget(in *compute.Inputs) (compute.Calculation, error) {
	rows, selections, notes := in.Table(costs), in.Entries(yourCost), in.Entries(yourNote)
	return func(run *compute.Run) error {
		a := run.Analysis()
		key := compute.Column{ID: "name", Label: "Item", Key: true}
		table := a.Table("costs", "Costs", key,
			compute.Column{ID: "cost", Label: "Cost", Type: compute.Amount},
			compute.Column{ID: "entry", Label: "Entry", Type: compute.Amount},
			compute.Column{
				ID:      "selected",
				Label:   "Selected",
				Formula: `if(entry = "", cost, n(entry))`,
				Type:    compute.Amount,
			})
		tab := a.Tab("Select", "Your budget").Table("items", "Items", key,
			compute.Column{ID: "entry", Label: "Your cost", Type: compute.Amount},
			compute.Column{ID: "selected", Label: "Selected", Type: compute.Amount},
			compute.Column{ID: "note", Label: "Your note"})
		for row := range rows.Len() {
			name := rows.Get(row, item).Text()
			table.Add(compute.Str(name), rows.Get(row, cost).Value(), selections.Cell(name), compute.Derived())
			selected := compute.Ref{Table: table, Row: row, Col: 3}
			tab.Add(compute.Str(name), selections.Cell(name), selected.Link(), notes.Cell(name))
		}
		a.Summarize(
			compute.Item{
				ID:      "total",
				Label:   "Total",
				Type:    compute.Amount,
				Value:   compute.Derived(),
				Formula: "sum(costs.selected)",
			}.Lead(),
			compute.Item{
				ID:      "typed",
				Label:   "Typed",
				Type:    compute.Count,
				Value:   compute.Derived(),
				Formula: "count(costs.entry)",
			}.Lead(),
			compute.Item{ID: "solved", Label: "Solved", Type: compute.Amount, Value: compute.Num(7)}.Lead(),
		)
		a.Following = []string{"total", "typed"}
		return nil
	}, nil
}

func runBudget(t *testing.T, name string, data []byte) (*compute.Report, error) {
	t.Helper()
	methods := []*compute.Method{budget}
	book, err := reader.Read(name, data, compute.ReaderOptions(methods))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := compute.NewPlan(book, methods, compute.Options{})
	if err != nil {
		return nil, err
	}
	return plan.Run(t.Context())
}

// round runs a file that must be accepted, and writes its workbook.
func round(t *testing.T, name string, data []byte) (*compute.Report, []byte) {
	t.Helper()
	r, err := runBudget(t, name, data)
	if err != nil {
		t.Fatal(err)
	}
	workbook, _ := write(t, r)
	return r, workbook
}

// firstRound gives a fresh workbook, and the edit that types under a label of its tab.
func firstRound(t *testing.T) ([]byte, func(label string, row int, typed string) filingtest.Edit) {
	_, workbook := round(t, "in.csv", []byte("Method,budget\n\nCosts\nItem,Cost\nRent,60\nPower,40\nWater,5\n"))
	f := filingtest.Open(t, workbook)
	if sheets := f.GetSheetList(); sheets[1] != "Select" {
		t.Fatalf("the tab does not follow Contents: %q", sheets)
	}
	return workbook, func(label string, row int, typed string) filingtest.Edit {
		return filingtest.Edit{Sheet: "Select", Cell: filingtest.Beside(t, f, "Select", label, 1+row, 0), Typed: typed}
	}
}

func TestEntriesAreReadKeptAndUndone(t *testing.T) {
	workbook, under := firstRound(t)
	rent, note := under("Your cost", 1, "100"), under("Your note", 1, "=lease")
	r, second := round(t, "b.xlsx", filingtest.Type(t, workbook, rent, under("Your cost", 2, "FREE"), note))
	if got := r.Analyses[0].Item("total").Float(); got != 105 || len(r.Warnings) > 0 {
		t.Errorf("the total is %v, want 105; warnings %q", got, r.Warnings)
	}
	want := compute.ListedEntry{
		Label:  "Your cost",
		Key:    []string{"Rent"},
		Value:  "100",
		Origin: "sheet Select, " + rent.Cell,
		For:    "Costs",
	}
	if len(r.Entries) != 3 || !cmp.Equal(r.Entries[0], want) {
		t.Errorf("the audit trail lists %+v", r.Entries)
	}
	for _, e := range []filingtest.Edit{rent, note} {
		if got, _ := filingtest.Open(t, second).GetCellValue(e.Sheet, e.Cell); got != e.Typed {
			t.Errorf("%s holds %q in the new workbook, want %q", e.Cell, got, e.Typed)
		}
	}
	r, _ = round(t, "b.xlsx", filingtest.Type(t, second, under("Your cost", 1, "")))
	if got := r.Analyses[0].Item("total").Float(); got != 65 {
		t.Errorf("with one entry emptied the total is %v, want 65", got)
	}
}

func TestFaultyEntryIsRefusedByAddress(t *testing.T) {
	workbook, under := firstRound(t)
	edit := under("Your cost", 2, "-3")
	_, err := runBudget(t, "b.xlsx", filingtest.Type(t, workbook, edit))
	if err == nil || !strings.Contains(err.Error(), "b.xlsx, sheet Select, "+edit.Cell+": Your cost") {
		t.Errorf("got %v", err)
	}
}

func TestOtherCellsTypedOverAreNamed(t *testing.T) {
	workbook, under := firstRound(t)
	edit := under("Selected", 1, "99")
	r, _ := round(t, "b.xlsx", filingtest.Type(t, workbook, edit))
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0],
		"Select: what was typed over "+edit.Cell+" is not read") {
		t.Errorf("warnings: %q", r.Warnings)
	}
	if got := r.Analyses[0].Item("total").Float(); got != 105 {
		t.Errorf("the total is %v, want 105", got)
	}
}

func TestEntryWithNoRowIsKept(t *testing.T) {
	workbook, under := firstRound(t)
	renamed := filingtest.Edit{Sheet: "in", Cell: "A5", Typed: "Lease"}
	r, second := round(t, "b.xlsx", filingtest.Type(t, workbook, under("Your cost", 1, "100"), renamed))
	if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "Your cost for Rent") {
		t.Errorf("warnings: %q", r.Warnings)
	}
	renamed.Typed = "Rent"
	r, _ = round(t, "b.xlsx", filingtest.Type(t, second, renamed))
	if got := r.Analyses[0].Item("total").Float(); got != 145 {
		t.Errorf("with its row back the total is %v, want 145", got)
	}
}

func TestFiguresFollowOrAreMarked(t *testing.T) {
	workbook, under := firstRound(t)
	typedOver := filingtest.Beside(t, filingtest.Open(t, workbook), "1 Budget", "Rent", 0, 1)
	cases := []struct {
		name   string
		edit   filingtest.Edit
		total  string
		marked string // one letter for each headline
	}{
		{"a number", under("Your cost", 1, "100"), "145", "--x"},
		{"a word of the list", under("Your cost", 2, "Free"), "65", "--x"},
		{"a note", under("Your note", 1, "why"), "105", "---"},
		{"a faulty entry", under("Your cost", 1, "lots"), "45", "xxx"},
		{"an entry out of range", under("Your cost", 1, "-1"), "44", "xxx"},
		{"an input figure", filingtest.Edit{Sheet: "in", Cell: "B5", Typed: "60.000001"}, "105.000001", "xxx"},
		{"an input text", filingtest.Edit{Sheet: "in", Cell: "A5", Typed: "Rant"}, "105", "xxx"},
		{"an empty input cell", filingtest.Edit{Sheet: "in", Cell: "F40", Typed: "0"}, "105", "xxx"},
		{"an exhibit's cell", filingtest.Edit{Sheet: "1 Budget", Cell: typedOver, Typed: "1"}, "46", "xxx"},
	}
	var edited [][]byte
	for _, c := range cases {
		edited = append(edited, filingtest.Type(t, workbook, c.edit))
	}
	recalculated := filingtest.Recalculate(t, edited...)
	for i, c := range cases {
		headlines, banner := filingtest.Headlines(t, recalculated[i])
		marked := ""
		for _, h := range headlines {
			marked += map[bool]string{false: "-", true: "x"}[h.OutOfDate]
		}
		if headlines[0].Value != c.total || marked != c.marked || (banner == "") != (c.marked == "---") {
			t.Errorf("%s: %+v under %q, want %s and %s", c.name, headlines, banner, c.total, c.marked)
		}
	}
	// Another program's saving loses no entry, and is not taken for typing.
	r, _ := round(t, "b.xlsx", recalculated[0])
	if got := r.Analyses[0].Item("total").Float(); got != 145 || len(r.Warnings) > 0 {
		t.Errorf("the total is %v, want 145; warnings %q", got, r.Warnings)
	}
}

func TestWritingCanBeCanceled(t *testing.T) {
	r, _ := round(t, "in.csv", []byte("Method,budget\n\nCosts\nItem,Cost\nRent,60\n"))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := xlsx.WriteContext(ctx, io.Discard, r, xlsx.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestALongInputIsWatchedBySums(t *testing.T) {
	// Its far corner makes the sheet too large to be compared cell by cell.
	sheet := "Method,budget\n\nCosts\nItem,Cost\nRent,60\nPower,40\n" + strings.Repeat("\n", 3000) +
		strings.Repeat(",", 99) + "End\n"
	_, workbook := round(t, "in.csv", []byte(sheet))
	recalculated := filingtest.Recalculate(t, workbook,
		filingtest.Type(t, workbook, filingtest.Edit{Sheet: "in", Cell: "B5", Typed: "40"}, filingtest.Edit{
			Sheet: "in",
			Cell:  "B6",
			Typed: "60",
		}),
		filingtest.Type(t, workbook, filingtest.Edit{Sheet: "in", Cell: "A5", Typed: "Lease"}))
	for i, saved := range recalculated {
		if _, banner := filingtest.Headlines(t, saved); (banner == "") != (i == 0) {
			t.Errorf("workbook %d has the banner %q", i, banner)
		}
	}
}
