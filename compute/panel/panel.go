// Package panel totals the experience of many risks by risk and by year.
package panel

import (
	"cmp"
	"slices"
)

// Observation is exposure and losses in one year.
type Observation struct {
	Year             int
	Exposure, Losses float64
}

// Ratio is losses over exposure.
func (o Observation) Ratio() float64 { return o.Losses / o.Exposure }

// History is one risk's observations, by rising year, each with exposure. Years may be missing.
type History []Observation

// Total adds up the years. Its Year is the latest.
func (h History) Total() Observation {
	var total Observation
	for _, o := range h {
		total = Observation{o.Year, total.Exposure + o.Exposure, total.Losses + o.Losses}
	}
	return total
}

// Find gives the place of a year in the history, and whether it is there.
func (h History) Find(year int) (int, bool) {
	return slices.BinarySearchFunc(h, year, func(o Observation, year int) int { return cmp.Compare(o.Year, year) })
}

// Panel holds a history for each risk.
type Panel []History

// ByYear adds up the risks in each year that any of them has.
func (p Panel) ByYear() History {
	var years History
	for _, h := range p {
		for _, o := range h {
			i, found := years.Find(o.Year)
			if !found {
				years = slices.Insert(years, i, Observation{Year: o.Year})
			}
			years[i].Exposure += o.Exposure
			years[i].Losses += o.Losses
		}
	}
	return years
}

// Observations counts the risk-years.
func (p Panel) Observations() int {
	n := 0
	for _, h := range p {
		n += len(h)
	}
	return n
}
