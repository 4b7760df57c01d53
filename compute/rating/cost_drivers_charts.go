package rating

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

func (s *driverStudy) territoryChart(a *compute.Analysis, experience *compute.Table, latest []latestRow) {
	const across, up, mostPoints, mostLabels = "pd_frequency_relativity", "bi_to_pd_relativity", 500, 15
	if latest == nil {
		return
	}
	rows := experience.Body().Where("year", s.year(latest[0].year))
	at := func(row int, id string) float64 { return experience.At(row, id).Float() }
	rows.Rows = slices.DeleteFunc(rows.Rows, func(r int) bool { return !(at(r, across) > 0 && at(r, up) > 0) })
	if len(rows.Rows) < 2 {
		return
	}
	note := "The dashed line gives both axes the same range. Points that spread further up and down than across differ more in claiming than in accidents."
	if len(rows.Rows) > mostPoints {
		slices.SortStableFunc(rows.Rows, func(x, y int) int { return cmp.Compare(at(y, "exposure"), at(x, "exposure")) })
		rows.Rows, note = rows.Rows[:mostPoints], note+" Only 500 territories are shown, the largest first."
	}
	points := rows.Series("Territories", across, up)
	low, high := 1.0, 1.0
	for _, r := range rows.Rows {
		low, high = min(low, at(r, across), at(r, up)), max(high, at(r, across), at(r, up))
		if len(rows.Rows) <= mostLabels {
			points.Labels = append(points.Labels, experience.At(r, "territory").Text())
		}
	}
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: "Claiming against accidents, by territory", After: experience, Note: note,
		X: compute.Axis{Title: "PD frequency relativity", Type: compute.Factor, Log: true}, Y: compute.Axis{Title: "BI to PD relativity", Type: compute.Factor, Log: true},
		Series: []compute.Series{points, {Name: "Equal relativities", X: compute.Nums(low, high), Y: compute.Nums(low, high), Stroke: compute.Dashed}}})
}

// trendChart draws the base's measures as indices, from a table of their own.
func (s *driverStudy) trendChart(a *compute.Analysis, trends *compute.Table) {
	place := cmp.Or(s.base, s.territories[0])
	years := slices.DeleteFunc(slices.Clone(place.years), func(r autoRow) bool { return math.IsNaN(r.PDFrequency*r.BIToPD) || r.PDFrequency*r.BIToPD == 0 })
	if len(years) < 2 {
		return
	}
	columns := []compute.Column{{ID: "year", Label: "Year", Type: compute.Year, Key: true}, {ID: "territory", Label: "Territory"}}
	for _, c := range costMeasures[:3] {
		columns = append(columns, compute.Column{ID: c.ID, Label: c.Label, Type: compute.Number.Digits(1),
			Formula: "100 * experience." + c.ID + " / first(experience." + c.ID + ")"})
	}
	t := s.addTable(a, "indices", "Indices, with the first year as 100", columns...)
	t.Show = compute.NotInPDF
	first := years[0]
	for _, r := range years {
		t.Add(compute.Int(r.year), place.name, compute.Num(100*r.PDFrequency/first.PDFrequency), compute.Num(100*r.BIToPD/first.BIToPD), compute.Num(100*r.BIFrequency/first.BIFrequency))
	}
	chart := compute.Chart{Kind: compute.LineChart, Title: "Accidents and claiming over time: " + place.name.Text(), After: trends,
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: "Index, first year 100", Type: compute.Number}}
	for _, c := range costMeasures[:3] {
		chart.Series = append(chart.Series, t.Body().Series(c.Label, "year", c.ID))
	}
	a.Chart(chart)
}
