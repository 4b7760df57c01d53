package pricing

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// The types that a filing prints with more decimals than usual.
var (
	Percent2 = compute.Percent.Digits(2)
	Factor4  = compute.Factor.Digits(4)
	Factor6  = compute.Factor.Digits(6)
	Cents    = compute.Amount.Digits(2)
)

// Answer makes an item a headline, and sets it apart among the lines of a filing's derivation.
func Answer(it compute.Item) compute.Item {
	it.Value = it.Value.Marked(compute.Strong)
	return it.Lead()
}

// Line is a row of a derivation.
type Line struct {
	ID, Label string
	Value     compute.Value
}

// Name is the line's key.
func (l Line) Name() compute.Value { return compute.Word(l.ID, l.Label) }

// Figure is its value, with its formula.
func (l Line) Figure() compute.Value { return l.Value }

// LargestFirst orders a tornado's bars by size, and keeps as many as a page can show.
func LargestFirst(s compute.Series) compute.Series {
	const mostBars = 20
	sorted := compute.Series{Name: s.Name}
	for _, i := range exhibit.Largest(len(s.Y), mostBars, func(i int) float64 { return math.Abs(s.Y[i].Float()) }) {
		if s.Y[i].IsNumber() {
			sorted.X = append(sorted.X, s.X[i])
			sorted.Y = append(sorted.Y, s.Y[i])
		}
	}
	return sorted
}
