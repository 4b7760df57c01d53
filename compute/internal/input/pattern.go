package input

import (
	"math"

	"github.com/exhibit/exhibit/compute"
)

// The columns of a pattern. A share may be typed out of 1, 100 or 1,000.
var (
	PatternYear = &compute.Field{
		Label: "Year",
		Type:  compute.Year,
		Range: compute.AtLeast(1).AtMost(1000),
		Help:  "1 for the first year, 2 for the next, and so on.",
	}
	PatternShare = &compute.Field{
		Label:   "Share",
		Words:   []string{"Incremental"},
		Type:    compute.Number,
		Default: "0",
		Help:    "The share that falls in that year alone, not the cumulative one.",
	}
)

// Pattern declares a table of Year and Share, with any further keys such as Line.
func Pattern(caption, help string, keys ...*compute.Field) *compute.TableSpec {
	return &compute.TableSpec{
		Caption: caption, Help: help, Required: []*compute.Field{PatternYear, PatternShare}, Optional: keys,
		Key: append(append([]*compute.Field{}, keys...), PatternYear),
	}
}

// Shares gives a pattern's shares by year, as typed, from the given rows or
// with nil from all. A year left out is 0.
func Shares(pattern *compute.Rows, rows []int) []float64 {
	if rows == nil {
		for row := range pattern.Len() {
			rows = append(rows, row)
		}
	}
	var shares []float64
	for _, row := range rows {
		if year := pattern.Get(row, PatternYear).Int(); year > 0 {
			shares = append(shares, make([]float64, max(0, year-len(shares)))...)
			shares[year-1] = pattern.Get(row, PatternShare).Number
		}
	}
	return shares
}

// Rescale makes shares add to 1, in place, if they add to within 2% of 1, 100 or
// 1,000. Any other total is refused, since the shares may be cumulative. What
// names them, as "the payout pattern".
func Rescale(in *compute.Inputs, pattern *compute.Rows, what string, shares []float64) []float64 {
	total := 0.0
	for _, s := range shares {
		total += s
	}
	for _, whole := range []float64{1, 100, 1000} {
		gap := math.Abs(total/whole - 1)
		if !(gap <= 0.02+1e-12) {
			continue
		}
		if gap > 0.001+1e-12 {
			in.Warn("The shares of %s add to %s, and are rescaled to 100%%.", what,
				compute.Percent.Digits(2).Prose(total/whole))
		}
		for i := range shares {
			if gap > 1e-14 || whole > 1 {
				shares[i] /= total
			}
		}
		return shares
	}
	if !math.IsNaN(total) {
		in.Refuse(pattern.Faultf(
			"the shares of %s add to %s, not 1; type each period's own share, not the cumulative one", what,
			compute.Number.Prose(total)))
	}
	return shares
}
