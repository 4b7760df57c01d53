package premiumasset

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/reader"
)

// adjusted is a triangle with the age, in months, at which each adjustment reads it.
type adjusted struct {
	*development.Grid
	ages []int
}

func (a adjusted) at(origin string, adjustment int) compute.Value {
	if adjustment > len(a.ages) {
		return compute.Null()
	}
	return a.At(origin, a.ages[adjustment-1])
}

// rows gives the amounts by adjustment, for the origins of a triangle.
func (a adjusted) rows(origins *development.Grid) (rows [][]float64) {
	if a.Grid == nil {
		return nil
	}
	names := slices.Clone(origins.Names)
	for _, name := range a.Names {
		if origins.Row(name) < 0 {
			names = append(names, name)
		}
	}
	for _, name := range names {
		row := make([]float64, len(a.ages))
		for j := range row {
			row[j] = a.at(name, j+1).Float()
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *lineReader) byAdjustment(series *development.Series, g *development.Grid, premium bool) adjusted {
	if g == nil {
		return adjusted{}
	}
	if g.Numbered(r.in) {
		r.in.Note("The headers 1, 2 and so on of %q are taken as the numbers of the adjustments.", g.Source.Label)
		return adjusted{Grid: g, ages: g.Ages}
	}
	first := r.settings.Get(firstAgeSetting, series).Int()
	interval := max(1, r.settings.Get(intervalSetting, series).Int())
	if premium {
		first += r.settings.Get(bookingSetting, series).Int()
	}
	a, filled := adjusted{Grid: g}, 0
	for age := first; age < g.Ages[len(g.Ages)-1]+interval; age += interval {
		a.ages = append(a.ages, age)
		if slices.ContainsFunc(g.Names, func(name string) bool { return g.At(name, age).IsNumber() }) {
			filled = len(a.ages)
		}
	}
	a.ages = a.ages[:filled]
	if filled == 0 {
		r.lacks(reader.Faultf(g.HeaderAt(g.Ages[0]),
			"no column of %q falls on an adjustment, at %d, %d, … months; set First adjustment age, Adjustment "+
				"interval and Premium lag to match, or head the columns 1, 2, 3",
			g.Source.Label, first, first+interval))
	}
	return a
}
