package reader

import (
	"math"
	"regexp"
	"slices"
)

var (
	spreadLabels = vocabularyOf("sd std stdev stddev stdeviation stddeviation standarddev standarddeviation " +
		"variance var")
	// momentLabel is a label that is itself a formula: E(L), Var[X], Std Dev(L), (1) + (2).
	momentLabel = regexp.MustCompile(
		`(?i)^(?:(?:e|var|sd|std?\.? ?dev\.?) ?[(\[]\pL[)\]]|\(\d{1,2}\)(?: ?[-+−] ?\(\d{1,2}\))+)$`)
)

// dropStatistics removes the standard deviations, variances and formulas at a table's foot.
// Among names, Variance may be a row's own, so there its figures must be those of the rows above.
func (f *finder) dropStatistics(t *Table) {
	if t.bare || len(t.Columns) < 2 {
		return
	}
	data := t.Len()
	for data > 0 && isFootLabel(t.Cell(data-1, 0)) {
		data--
	}
	if data < 2 || data == t.Len() {
		return
	}
	amongFigures := !isWord(t.Cell(0, 0)) && !isWord(t.Cell(data-1, 0))
	for row := t.Len() - 1; row >= data; row-- {
		label := t.Cell(row, 0)
		isSpread := spreadLabels.is(label.text) && (amongFigures || t.holdsSpreads(row, data))
		if isSpread || momentLabel.MatchString(label.text) {
			f.unread(label.At, "Row %d is a total or another summary of the table in %s, not data.", label.At.Row,
				t.Range())
			t.rows = slices.Delete(t.rows, row, row+1)
		}
	}
}

func isFootLabel(c Cell) bool {
	return c.Kind == Text &&
		(spreadLabels.is(c.text) || averageLabels.is(c.text) || isTotal(c.text) || momentLabel.MatchString(c.text))
}

// holdsSpreads reports whether each figure of a row is, within rounding, the variance
// or standard deviation of the first n in its column, with the divisor n or n - 1.
func (t *Table) holdsSpreads(row, n int) bool {
	figures := 0
	for col := 1; col < len(t.Columns); col++ {
		c := t.Cell(row, col)
		if !isNumber(c) {
			continue
		}
		mean, squares := 0.0, 0.0
		for r := range n {
			mean += t.Cell(r, col).Number / float64(n)
		}
		for r := range n {
			gap := t.Cell(r, col).Number - mean
			squares += gap * gap
		}
		whole, sample := squares/float64(n), squares/float64(n-1)
		near := func(x float64) bool { return math.Abs(x-c.Number) <= 0.01*x }
		if !slices.ContainsFunc([]float64{whole, sample, math.Sqrt(whole), math.Sqrt(sample)}, near) {
			return false
		}
		figures++
	}
	return figures > 0
}
