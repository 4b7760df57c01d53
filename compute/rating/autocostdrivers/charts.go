package autocostdrivers

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) territoryChart(a *compute.Analysis, experience *compute.Table, latest []record) {
	const across, up, mostPoints, mostLabels = "pd_frequency_relativity", "bi_to_pd_relativity", 500, 15
	if latest == nil {
		return
	}
	rows := experience.Body().Where("year", s.yearKey(latest[0]))
	at := func(row int, id string) float64 { return experience.At(row, id).Float() }
	rows.Rows = slices.DeleteFunc(rows.Rows, func(r int) bool { return !(at(r, across) > 0 && at(r, up) > 0) })
	if len(rows.Rows) < 2 {
		return
	}
	note := "The dashed line gives both axes the same range. Points that spread further up and down than across " +
		"differ more in claiming than in accidents."
	if len(rows.Rows) > mostPoints {
		slices.SortStableFunc(rows.Rows, func(x, y int) int {
			return cmp.Compare(at(y, "exposure"), at(x, "exposure"))
		})
		rows.Rows = rows.Rows[:mostPoints]
		note += " Only 500 territories are shown, the largest first."
	}
	points := rows.Series("Territories", across, up)
	low, high := 1.0, 1.0
	for _, r := range rows.Rows {
		low = min(low, at(r, across), at(r, up))
		high = max(high, at(r, across), at(r, up))
		if len(rows.Rows) <= mostLabels {
			points.Labels = append(points.Labels, experience.At(r, "territory").Text())
		}
	}
	equal := exhibit.Curve("Equal relativities", []float64{low, high}, []float64{low, high})
	a.Chart(compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  "Claiming against accidents, by territory",
		After:  experience,
		Note:   note,
		X:      compute.Axis{Title: "PD frequency relativity", Type: compute.Factor, Log: true},
		Y:      compute.Axis{Title: "BI to PD relativity", Type: compute.Factor, Log: true},
		Series: []compute.Series{points, exhibit.Drawn(equal, compute.Dashed)},
	})
}

// trendChart draws the base's measures as indices, from a table of their own.
func (s *study) trendChart(a *compute.Analysis, trends *compute.Table) {
	place := cmp.Or(s.base, s.territories[0])
	years := slices.DeleteFunc(slices.Clone(place.years), func(r record) bool { return !(r.PDFrequency*r.BIToPD > 0) })
	if len(years) < 2 {
		return
	}
	columns := []exhibit.Column[record]{exhibit.Year("year", "Year", s.yearKey).Key(), territoryColumn}
	indexed := []*measure{accidents, claiming, injuries}
	for _, m := range indexed {
		index := func(r record) float64 { return 100 * m.of(r.CostMeasures) / m.of(years[0].CostMeasures) }
		formula := "100 * experience." + m.id + " / first(experience." + m.id + ")"
		columns = append(columns, exhibit.Number(m.id, m.label, index).Digits(1).Is(formula))
	}
	t := exhibit.Rows(a, "indices", "Indices, with the first year as 100", years, columns...)
	t.Show = compute.NotInPDF
	s.limitFormulas(t.Table)
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Accidents and claiming over time: " + place.name.Text(),
		After: trends,
		X:     compute.Axis{Title: "Year", Type: compute.Year},
		Y:     compute.Axis{Title: "Index, first year 100", Type: compute.Number},
	}
	for _, m := range indexed {
		chart.Series = append(chart.Series, t.Body().Series(m.label, "year", m.id))
	}
	a.Chart(chart)
}
