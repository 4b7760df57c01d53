// Package splitloss reads experience whose losses are split into a primary and an excess layer.
package splitloss

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

// ReportPair is two valuations of a year, the earlier first. 1 is a year's first valuation.
type ReportPair struct{ From, To int }

// Year is one year of a risk's experience.
type Year struct {
	Year                            int
	ExpectedPrimary, ExpectedExcess float64
	ActualPrimary, ActualExcess     float64
}

// Expected is the year's total expected losses.
func (y Year) Expected() float64 { return y.ExpectedPrimary + y.ExpectedExcess }

// Deviations gives actual less expected losses in each layer, both over total expected losses.
func (y Year) Deviations() (primary, excess float64) {
	return (y.ActualPrimary - y.ExpectedPrimary) / y.Expected(), (y.ActualExcess - y.ExpectedExcess) / y.Expected()
}

// AddClaim adds a claim, capped at the limit. Its part up to the split point is primary.
func (y *Year) AddClaim(loss, splitPoint, limit float64) {
	loss = min(loss, limit)
	y.ActualPrimary += min(loss, splitPoint)
	y.ActualExcess += max(loss-splitPoint, 0)
}

// SeriesWords name the LayerChoices, and then the two layers together.
var SeriesWords = []compute.Value{
	compute.Word("primary", "Primary"), compute.Word("excess", "Excess"), compute.Word("mixed", "Mixed"),
	compute.Word("total", "Total"),
}

func layerAmount(label, help string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Amount, Range: compute.AtLeast(0), MayBeEmpty: true, Help: help}
}

// The columns of a panel.
var (
	ExpectedPrimary = layerAmount("Expected primary", "Expected losses up to the split point.")
	ExpectedExcess  = layerAmount("Expected excess", "Expected losses above it.")
	ActualPrimary   = layerAmount("Actual primary", "Actual losses up to the split point.")
	ActualExcess    = layerAmount("Actual excess", "Actual losses above it, after any limit.")
)

// LayerChoices are the series of a split plan. Mixed is primary against excess.
var LayerChoices = []compute.Choice{{ID: "primary"}, {ID: "excess"}, {ID: "mixed"}}

// Amounts lists the columns in the order of the fields of Year.
var Amounts = []*compute.Field{ExpectedPrimary, ExpectedExcess, ActualPrimary, ActualExcess}

// ReadPanel reads a panel with expected and actual losses in two layers.
func ReadPanel(in *compute.Inputs, table *compute.Rows, withActuals bool) *paneltable.Data {
	cols := paneltable.Columns{
		Risk:     paneltable.Risk,
		Year:     paneltable.Year,
		Report:   paneltable.Report,
		Exposure: Amounts[:2],
		Amounts:  Amounts[:2],
	}
	if withActuals {
		cols.Losses, cols.Amounts = Amounts[2:], Amounts
	}
	for _, f := range cols.Amounts {
		if !table.Has(f) {
			in.Refuse(table.Faultf(
				"the experience has no figures under %s; add that column, with 0 where there are none", f.Label))
		}
	}
	data := paneltable.Read(in, table, cols)
	for i := 0; i < len(cols.Amounts) && in.Err() == nil; i++ {
		if slices.ContainsFunc(data.Rows, func(r paneltable.Row) bool { return math.IsNaN(data.Amount(r, i)) }) {
			refuseEmpty(in, table, cols.Amounts[i])
		}
	}
	return data
}

// refuseEmpty refuses the empty cells of an amount in rows that have expected losses.
func refuseEmpty(in *compute.Inputs, table *compute.Rows, f *compute.Field) {
	for row := range table.Len() {
		expected := table.Get(row, ExpectedPrimary).Number > 0 || table.Get(row, ExpectedExcess).Number > 0
		if e := table.Get(row, f); expected && !e.Given {
			in.Refuse(e.Faultf("%s has no value; type it, or 0", f.Label))
		}
	}
}

// YearOf gives a row of what ReadPanel has read.
func YearOf(data *paneltable.Data, r paneltable.Row, withActuals bool) Year {
	y := Year{Year: r.Year, ExpectedPrimary: data.Amount(r, 0), ExpectedExcess: data.Amount(r, 1)}
	if withActuals {
		y.ActualPrimary, y.ActualExcess = data.Amount(r, 2), data.Amount(r, 3)
	}
	return y
}
