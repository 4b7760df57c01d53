package profit

import (
	"math"

	"github.com/exhibit/exhibit/compute"
)

// The types that a filing prints with more decimals than usual.
var (
	percent2 = compute.Percent.Digits(2)
	percent4 = compute.Percent.Digits(4)
	factor4  = compute.Factor.Digits(4)
	factor6  = compute.Factor.Digits(6)
	cents    = compute.Amount.Digits(2)
)

func key(id, label string, t compute.Type) compute.Column {
	return compute.Column{ID: id, Label: label, Type: t, Key: true}
}

// column has a formula, or "" if its figures are given or solved.
func column(id, label string, t compute.Type, formula string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: t, Formula: formula}
}

// worded is a column whose formula is printed in words.
func worded(id, label string, t compute.Type, formula, words string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: t, Formula: formula, InWords: words}
}

func item(id, label string, t compute.Type, x float64, formula string) compute.Item {
	return compute.Item{ID: id, Label: label, Type: t, Value: compute.Num(x), Formula: formula}
}

// inputItem repeats a parameter in the summary, linked to its cell.
func inputItem(f *compute.Field, t compute.Type, v compute.Value) compute.Item {
	return compute.Item{ID: f.ID(), Label: f.Label, Type: t, Value: v}
}

func headline(it compute.Item) compute.Item {
	it.Headline, it.Value = true, it.Value.Marked(compute.Strong)
	return it
}

// row puts a key before its figures.
func row(lead compute.Value, figures ...float64) []compute.Value {
	return append([]compute.Value{lead}, compute.Nums(figures...)...)
}

func pick[T any](test bool, yes, no T) T {
	if test {
		return yes
	}
	return no
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// tidy drops the binary noise of a sum such as 0.066 - 0.01, which would show in a key.
func tidy(x float64) float64 { return math.Round(x*1e12) / 1e12 }
