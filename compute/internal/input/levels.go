package input

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// Level is the probability at which the value at risk and its tail mean are taken.
var Level = &compute.Field{Label: "Level", Type: compute.Percent, Range: compute.Above(0).Below(1), Default: "99%",
	Help: "The probability of not exceeding the value at risk."}

var percentile = &compute.Field{Label: "Level", Also: []string{"Percentile", "Probability"}, Type: compute.Percent, Range: compute.Above(0).Below(1),
	Help: "A probability of not exceeding."}

// Percentiles is the table of the levels to report.
var Percentiles = &compute.TableSpec{Caption: "Percentiles", Required: []*compute.Field{percentile},
	Help: "The levels to report, in place of the usual ones."}

// UsualLevels are the levels reported where no table lists any.
func UsualLevels() []float64 { return []float64{0.5, 0.75, 0.9, 0.95, 0.99, 0.995, 0.999} }

// Levels gives the levels in Percentiles, rising and each once, or else the usual ones.
func Levels(in *compute.Inputs, usual []float64) []float64 {
	rows := in.Table(Percentiles)
	if rows == nil {
		return usual
	}
	return slices.Compact(slices.Sorted(slices.Values(rows.Numbers(percentile))))
}
