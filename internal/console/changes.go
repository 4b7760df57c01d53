package console

import (
	"cmp"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/audit"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
)

// How much is printed unless all is asked for.
const (
	mostChanges = 40
	mostCells   = 15
)

// Diff prints what changed between two results: inputs, assumptions, headline figures, and then the rest.
func Diff(w io.Writer, c audit.Comparison, all bool) {
	before, after := c.Before, c.After
	switch {
	case before.SHA256 == after.SHA256 && !slices.Equal(before.Sources, after.Sources):
		printf(w, "The input %s is the same, but its sources differ.\n", after.Input)
	case before.SHA256 == after.SHA256:
		printf(w, "The input is the same: %s.\n", after.Input)
	default:
		const text = "The input differs: %s (SHA-256 %.12s), then %s (%.12s).\n"
		printf(w, text, before.Input, before.SHA256, after.Input, after.SHA256)
	}
	if before.Version != after.Version {
		printf(w, "The program differs: %s, then %s.\n", before.Version, after.Version)
	}
	if c.InputsUnknown != "" {
		printf(w, "The inputs are not compared cell by cell: %s.\n", c.InputsUnknown)
	}
	listSome(w, "Inputs", c.Inputs, spellInput, limit(mostCells, all))
	changes(w, c.Difference, all)
	if len(c.Assumptions)+len(c.Figures)+len(c.Added)+len(c.Removed) == 0 {
		printf(w, "No assumption or figure changed (%s compared).\n", compute.Counted(c.Compared, "figure", "figures"))
	}
}

// limit gives how many lines to print; 0 is all.
func limit(most int, all bool) int {
	if all {
		return 0
	}
	return most
}

func listSome[T any](w io.Writer, heading string, items []T, spell func(T) string, most int) {
	shown := items[:min(len(items), cmp.Or(most, len(items)))]
	lines := make([]string, len(shown))
	for i, item := range shown {
		lines[i] = spell(item)
	}
	if more := len(items) - len(shown); more > 0 {
		lines = append(lines, "and "+compute.Count.Print(float64(more))+" more; --all lists them")
	}
	list(w, heading, lines)
}

func changes(w io.Writer, d report.Difference, all bool) {
	var headlines, others []report.Change
	for _, c := range d.Figures {
		if c.Headline {
			headlines = append(headlines, c)
		} else {
			others = append(others, c)
		}
	}
	slices.SortStableFunc(headlines, func(a, b report.Change) int { return cmp.Compare(a.Exhibit, b.Exhibit) })
	slices.SortStableFunc(others, func(a, b report.Change) int { return cmp.Compare(b.Share, a.Share) })
	list(w, "Assumptions", assumptions(d.Assumptions))
	listSome(w, "Headline figures", headlines, spell, limit(mostChanges, all))
	listSome(w, "Figures, by their change in proportion", others, spell, limit(mostChanges, all))
	listSome(w, "Only in the new", d.Added, strings.TrimSpace, limit(mostCells, all))
	listSome(w, "Only in the old", d.Removed, strings.TrimSpace, limit(mostCells, all))
}

// assumptions spells each change once, however many analyses share it.
func assumptions(changes []report.Change) []string {
	var distinct []report.Change
	sharing := map[string]int{}
	words := func(c report.Change) string { return strings.TrimPrefix(spell(c), c.Analysis) }
	for _, c := range changes {
		if sharing[words(c)] == 0 {
			distinct = append(distinct, c)
		}
		sharing[words(c)]++
	}
	lines := make([]string, len(distinct))
	for i, c := range distinct {
		lines[i] = spell(c)
		if others := sharing[words(c)] - 1; others > 0 {
			lines[i] += ", as in " + compute.Counted(others, "other exhibit", "other exhibits")
		}
	}
	return lines
}

func spell(c report.Change) string {
	line := c.Analysis + ": " + c.What + ": "
	if c.Size() == 0 {
		return line + word(c.Old) + " → " + word(c.New)
	}
	was, is := c.Old.Float(), c.New.Float()
	t := c.New.Type(compute.Number)
	if t == compute.Text {
		t = compute.Number
	}
	t = t.Fit(was, is)
	for t.Prose(was) == t.Prose(is) && t.Decimals() < 12 {
		t = t.Digits(t.Decimals() + 1)
	}
	sign := ""
	if is > was {
		sign = "+"
	}
	return line + t.Prose(was) + " → " + t.Prose(is) + " (" + sign + t.Prose(is-was) + ")"
}

func word(v compute.Value) string {
	if v.IsNumber() {
		return v.Print(compute.Number)
	}
	return cmp.Or(v.Label(), "none")
}

func spellInput(c audit.InputChange) string {
	at := c.New.At
	if c.New.Kind == reader.Empty {
		at = c.Old.At
	}
	return c.What + " (" + at.String() + "): " + typed(c.Old) + " → " + typed(c.New)
}

// typed spells a cell much as it was typed.
func typed(c reader.Cell) string {
	if c.Kind == reader.Number && c.Percent {
		return strconv.FormatFloat(100*c.Number, 'g', 12, 64) + "%"
	}
	return cmp.Or(c.String(), "none")
}
