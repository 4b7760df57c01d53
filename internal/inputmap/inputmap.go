// Package inputmap writes the map of an input: a workbook with Sources and
// Columns tables that list what was found in it, for the user to correct.
//
// Unedited, a map changes nothing. It lists each sheet whole, a block's row says
// nothing until Holds or Segment is filled in, and a header means only itself.
// So it also serves next quarter, when the blocks have grown.
package inputmap

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Suffix ends the name of a map, after the stem of its input.
const Suffix = "-map.xlsx"

// ErrHasSources is the error for an input that is a map already.
var ErrHasSources = errors.New("it has a Sources table already; edit that, or map one of the files that it lists")

// sourceRow is a row of the map's Sources table.
type sourceRow struct{ sheet, cells, guess string }

// columnRow is a row of its Columns table.
type columnRow struct{ header, means, guess, examples string }

// Make gives the map of a planned input, even one that was refused. File is the input's path as seen from the map.
func Make(plan *compute.Plan, methods []*compute.Method, file string) ([]byte, error) {
	book := plan.Outline().Book
	if book.FollowsSources() {
		return nil, ErrHasSources
	}
	blocks := plan.Blocks()
	return write(file, sourceRows(book, blocks), columnRows(plan, blocks), choicesOf(methods))
}

func sourceRows(book *reader.Book, blocks []compute.Block) (rows []sourceRow) {
	for _, s := range book.Sheets {
		own := slices.DeleteFunc(slices.Clone(blocks), func(b compute.Block) bool { return b.Table.Sheet != s })
		whole := sourceRow{sheet: s.Name, guess: "The whole sheet, with its parameters and titles."}
		rows = append(rows, whole)
		for _, b := range own {
			rows = append(rows, sourceRow{sheet: s.Name, cells: b.Table.Range(), guess: describe(b)})
		}
	}
	return rows
}

// describe says what a block was taken for, and why.
func describe(b compute.Block) string {
	what := b.As
	if !b.Used {
		what += ", not read"
	}
	if b.Table.Caption != "" {
		what = fmt.Sprintf("%q, %s", b.Table.Caption, what)
	}
	return strings.Join(append([]string{strings.ToUpper(what[:1]) + what[1:] + "."}, b.Why...), " ")
}

func columnRows(plan *compute.Plan, blocks []compute.Block) (rows []columnRow) {
	seen := map[string]bool{"": true}
	for _, b := range blocks {
		t := b.Table
		for col, c := range t.Columns {
			_, isAge := reader.ParseAge(c.Header)
			_, isPeriod := reader.ParsePeriod(c.Header)
			if c.Header.Kind != reader.Text || (isAge || isPeriod) && t.Kind == reader.Triangle && !t.IsList() {
				continue
			}
			if key := reader.Key(c.Name); !seen[key] {
				seen[key], rows = true, append(rows, columnRowOf(b, col, plan.Guess(t, col)))
			}
		}
	}
	return rows
}

func columnRowOf(b compute.Block, col int, guess string) columnRow {
	t := b.Table
	name, typed := t.Columns[col].Name, t.Columns[col].Header.String()
	row := columnRow{header: name, examples: examples(t, col)}
	isRenamed := !strings.Contains(reader.Key(typed), reader.Key(name)) &&
		!strings.Contains(reader.Key(name), reader.Key(typed))
	role := roleOf(t, col)
	switch {
	case isRenamed:
		row.header = typed
		row.guess = "Read as " + name + ", as the configuration or the file's own Columns says."
	case guess != "":
		row.means, row.guess = guess, "A guess from its values: check it."
	case b.Used && slices.Contains(t.Unused(), col):
		row.guess = "Not read."
	case b.Used || role != "":
		row.means, row.guess = name, "Read as "+cmp.Or(role, reader.InEnglish(name))+"."
	default:
		row.guess = "Not known."
	}
	return row
}

// roleOf gives the usual header for a column that has one role.
func roleOf(t *reader.Table, col int) string {
	var usual []string
	for role := range reader.RoleNote + 1 {
		if slices.Contains(t.Roles(role), col) {
			usual = append(usual, role.String())
		}
	}
	if len(usual) > 1 {
		return reader.InEnglish(t.Columns[col].Name)
	}
	return strings.Join(usual, "")
}

// examples gives a column's first few different values.
func examples(t *reader.Table, col int) string {
	const most, rowsLookedAt = 3, 200
	var values []string
	for row := 0; row < min(t.Len(), rowsLookedAt) && len(values) < most; row++ {
		if v := t.Cell(row, col).String(); v != "" && !slices.Contains(values, v) {
			values = append(values, v)
		}
	}
	return strings.Join(values, "; ")
}
