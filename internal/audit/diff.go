package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
)

// Comparison is what changed between two result folders.
type Comparison struct {
	Before, After *compute.Report
	report.Difference

	Inputs []InputChange // those with a value on both sides first, the largest in proportion leading
	// InputsUnknown says why the inputs, which differ, could not be compared cell by cell.
	InputsUnknown string
}

// InputChange is an input cell before and after. One side is empty if the cell is new or gone.
type InputChange struct {
	What     string // its label, or its table, row and column
	Old, New reader.Cell
}

// Diff compares two result folders.
func Diff(ctx context.Context, oldPath, newPath string, limits reader.Limits) (Comparison, error) {
	before, err := open(oldPath)
	if err != nil {
		return Comparison{}, err
	}
	after, err := open(newPath)
	if err != nil {
		return Comparison{}, err
	}
	c := Comparison{Before: before.stored, After: after.stored, Difference: report.Compare(before.stored, after.stored)}
	if before.stored.SHA256 == after.stored.SHA256 && slices.Equal(before.stored.Sources, after.stored.Sources) {
		return c, nil
	}
	err = batch.Safely(func() error {
		was, err := before.inputs(ctx, limits)
		if err != nil {
			return err
		}
		is, err := after.inputs(ctx, limits)
		if err == nil {
			c.Inputs = compareInputs(was, is)
		}
		return err
	})
	if err != nil {
		c.InputsUnknown = err.Error()
	}
	return c, nil
}

// inputs reads what the folder's run read: the original if it is still as it was, else the workbook's copy.
func (f folder) inputs(ctx context.Context, limits reader.Limits) (*reader.Book, error) {
	path, isOriginal := f.findInput()
	isOriginal = isOriginal && f.stored.Sources == nil // its sources may have changed
	if !isOriginal {
		path = f.workbook()
	}
	switch name := filepath.Base(path); {
	case isOriginal:
	case path == "":
		return nil, fmt.Errorf("%s has no workbook, and its input is not here", f.dir)
	case f.record.Files[name] != "" && !f.record.IsUnchanged(f.dir, name):
		return nil, fmt.Errorf("%s has been changed since it was written, and its input is not here", path)
	case slices.ContainsFunc(f.record.Names(), func(name string) bool { return strings.HasPrefix(name, "input-") }):
		return nil, fmt.Errorf("%s is too small to hold its input, which is not here", path)
	}
	book, _, err := f.read(ctx, path, !isOriginal, batch.Options{Limits: limits})
	return book, err
}

// place names an input by its words, so that a row put in above it changes nothing.
type place struct {
	sheet, table, row, column string
	nth                       int // among those with the same words
}

func (p place) String() string {
	return strings.Join(slices.DeleteFunc([]string{p.table, p.row, p.column}, func(s string) bool { return s == "" }),
		", ")
}

func compareInputs(before, after *reader.Book) []InputChange {
	// A text file's sheet has the file's name, which may change each quarter.
	bySheet := len(dataSheets(before)) > 1 || len(dataSheets(after)) > 1
	was := map[place]reader.Cell{}
	eachInput(before, bySheet, func(p place, c reader.Cell) { was[p] = c })
	var changed, newOrGone []InputChange
	eachInput(after, bySheet, func(p place, c reader.Cell) {
		old, known := was[p]
		delete(was, p)
		switch change := (InputChange{What: p.String(), Old: old, New: c}); {
		case !known:
			newOrGone = append(newOrGone, change)
		case !sameInput(old, c):
			changed = append(changed, change)
		}
	})
	eachInput(before, bySheet, func(p place, c reader.Cell) {
		if _, gone := was[p]; gone {
			newOrGone = append(newOrGone, InputChange{What: p.String(), Old: c})
		}
	})
	slices.SortStableFunc(changed, func(a, b InputChange) int { return cmp.Compare(b.share(), a.share()) })
	return append(changed, newOrGone...)
}

// share ranks a change by its size in proportion; one of words counts as a whole.
func (c InputChange) share() float64 {
	if c.Old.Kind != reader.Number || c.New.Kind != reader.Number {
		return 1
	}
	return math.Abs(c.New.Number-c.Old.Number) / max(math.Abs(c.New.Number), math.Abs(c.Old.Number))
}

func sameInput(a, b reader.Cell) bool {
	if a.Kind == reader.Number && b.Kind == reader.Number {
		return a.Number == b.Number
	}
	return a.String() == b.String()
}

// dataSheets leaves out a result workbook's sheets of settings, which are among the assumptions.
func dataSheets(book *reader.Book) []*reader.Sheet {
	return slices.DeleteFunc(slices.Clone(book.Sheets), func(s *reader.Sheet) bool {
		return s.Name == compute.OverridesSheet || s.Name == compute.DefaultsSheet
	})
}

// eachInput visits a book's filled parameters, and then the filled cells of its tables.
func eachInput(book *reader.Book, bySheet bool, visit func(place, reader.Cell)) {
	counts := map[place]int{}
	number := func(s *reader.Sheet, p place) place {
		if bySheet {
			p.sheet = s.Name
		}
		counts[p]++
		p.nth = counts[p]
		return p
	}
	for _, s := range dataSheets(book) {
		for _, p := range s.Params {
			if p.Value.Kind != reader.Empty {
				visit(number(s, place{row: p.Label.String()}), p.Value)
			}
		}
	}
	for _, s := range dataSheets(book) {
		for _, t := range s.Tables {
			keys := keyColumns(t)
			for r := range t.Len() {
				row := number(s, place{table: t.Caption, row: rowName(t, r, keys)})
				for c := min(keys, len(t.Columns)-1); c < len(t.Columns); c++ {
					if cell := t.Cell(r, c); cell.Kind != reader.Empty {
						row.column = t.Columns[c].Header.String()
						visit(row, cell)
					}
				}
			}
		}
	}
}

// keyColumns counts the leading columns that it takes to tell a table's rows apart, stopping at the first of amounts.
func keyColumns(t *reader.Table) int {
	for keys := 1; keys < len(t.Columns)-1; keys++ {
		names, nextIsKey := map[string]bool{}, true
		for r := range t.Len() {
			names[rowName(t, r, keys)] = true
			next := t.Cell(r, keys)
			isYearOrAge := next.Number == math.Trunc(next.Number) && next.Number >= 0 && next.Number <= 2100
			nextIsKey = nextIsKey && (next.Kind != reader.Number || isYearOrAge)
		}
		if len(names) == t.Len() || !nextIsKey {
			return keys
		}
	}
	return max(1, len(t.Columns)-1)
}

func rowName(t *reader.Table, row, keys int) string {
	names := make([]string, keys)
	for c := range names {
		names[c] = t.Cell(row, c).String()
	}
	return strings.Join(names, " / ")
}
