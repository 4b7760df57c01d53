package terse

import (
	"math"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/regress"
	"github.com/exhibit/exhibit/reader"
)

func Pick[T any](test bool, yes, no T) T {
	if test {
		return yes
	}
	return no
}

func Literal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func RatioOrZero(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}

func Column(id, label string, t compute.Type) compute.Column {
	return compute.Column{ID: id, Label: label, Type: t}
}

func KeyColumn(id, label string, t compute.Type) compute.Column {
	return compute.Column{ID: id, Label: label, Type: t, Key: true}
}

func Derived(id, label string, t compute.Type, formula string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: t, Formula: formula}
}

var (
	PValue = compute.Factor
)

// CorrelationTest gives the t ratio of a correlation on n pairs, and its two-sided p-value.
func CorrelationTest(r float64, n int) (t, p float64) {
	if 1-math.Abs(r) < 1e-13 {
		return math.NaN(), 0
	}
	t = r * math.Sqrt(float64(n-2)/(1-r*r))
	return t, regress.TwoSided(t, float64(n-2))
}

func Square(x float64) float64 { return x * x }

// Summed is a column of amounts that add up.
func Summed(id, label, formula string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: compute.Amount, Total: compute.Sum, Formula: formula}
}

func LevelKey() compute.Column {
	return compute.Column{ID: "level", Label: "Level", Type: compute.Percent, Key: true}
}

func Nearly(a, b float64) bool { return math.Abs(a-b) <= 1e-11*math.Abs(b) }

// Linked gives the entry's own cell where a figure is that entry but for rounding.
func Linked(figure float64, e compute.Entry) compute.Value {
	return Pick(Nearly(figure, e.Number), e.Value(), compute.Num(figure))
}

func ClassKey() compute.Column { return KeyColumn("class", "Class", compute.Text) }

var Percent1 = compute.Ratio.Digits(1)

func FigureItem(id, label string, t compute.Type, value float64, formula string) compute.Item {
	return compute.Item{ID: id, Label: label, Type: t, Value: compute.Num(value), Formula: formula}
}

func Headline(it compute.Item) compute.Item {
	it.Headline = true
	return it
}

func ColumnOf(t *reader.Table, f *compute.Field) int {
	return t.Column(append([]string{f.Label}, f.Also...)...)
}
