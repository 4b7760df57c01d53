package catastrophe

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// The shorthands by which this package's exhibits declare columns and fill rows.

func amountColumn(id, label, formula string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: compute.Amount, Formula: formula}
}

func numberColumn(id, label, formula string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: compute.Number, Formula: formula}
}

// keyed makes a row of a name and figures.
func keyed(name string, figures ...float64) []compute.Value {
	return append([]compute.Value{compute.Str(name)}, compute.Nums(figures...)...)
}

func derived(n int) []compute.Value { return slices.Repeat([]compute.Value{compute.Derived()}, n) }

// derivedIf is a cell with a formula, where what that rests on exists.
func derivedIf(exists bool) compute.Value {
	if exists {
		return compute.Derived()
	}
	return compute.Null()
}

// largest gives the numbers of up to so many of n things, the largest first.
func largest(n, most int, size func(i int) float64) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(size(b), size(a)), a-b) })
	return order[:min(n, most)]
}

// largestRows selects up to so many of a table's rows by a column, totals aside.
func largestRows(t *compute.Table, id string, n, most int) compute.Selection {
	col := t.Col(id)
	return compute.Selection{Table: t, Rows: largest(n, most, func(row int) float64 { return t.Rows[row][col].Float() })}
}

func drawn(s compute.Series, stroke compute.Stroke) compute.Series {
	s.Stroke = stroke
	return s
}

func money(x float64) string { return compute.Amount.Prose(x) }
