package diversification

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) sizeChart(a *compute.Analysis, sizes *compute.Table) {
	if len(sizes.Rows) < 2 {
		return
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Relativity by number of items",
		After:  sizes,
		X:      compute.Axis{Title: "Items in the policy"},
		Y:      compute.Axis{Title: "Final relativity", Type: compute.Factor},
		Series: []compute.Series{sizes.Body().Series("Final relativity", "items", "final_relativity")},
		Rules:  []compute.Rule{{Label: "No change", At: 1}},
	})
}

func (s *study) rangeChart(a *compute.Analysis, t *compute.Table) {
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "The extreme relativities against the critical value",
		After: t,
		X:     compute.Axis{Title: "Critical value", Type: compute.Count, Log: true},
		Y:     compute.Axis{Title: "Relativity", Type: compute.Factor},
		Series: []compute.Series{
			t.Body().Series("Single exposure", "critical_value", "max_relativity"),
			t.Body().Series("Least possible", "critical_value", "min_relativity"),
		},
	}
	if s.ratingZ >= 1 && s.ratingZ <= 1000 {
		chart.Rules = []compute.Rule{{Label: "Used for rating", Vertical: true, At: s.ratingZ}}
	}
	a.Chart(chart)
}

// mapDot is a location, or the weighted mean of those in one cell of the map.
type mapDot struct{ latitude, longitude, relativity, weight float64 }

const (
	mostDots           = 600
	mapAcross, mapDown = 48, 32
	mapShades          = 4
)

// locations yields a dot for each item that has a place.
func (s *study) locations(yield func(mapDot) bool) {
	for _, it := range s.items {
		if !it.located() {
			continue
		}
		d := mapDot{relativity: s.policies[it.policy].relativity, weight: it.weight}
		d.latitude, d.longitude = it.at.Degrees()
		if !yield(d) {
			return
		}
	}
}

// mapDots gives the located items, binned if they are many.
func (s *study) mapDots() (dots []mapDot, binned bool) {
	south := 90.0
	north := -90.0
	west := 180.0
	east := -180.0
	for d := range s.locations {
		south = min(south, d.latitude)
		north = max(north, d.latitude)
		west = min(west, d.longitude)
		east = max(east, d.longitude)
		if len(dots) <= mostDots {
			dots = append(dots, d)
		}
	}
	if len(dots) <= mostDots {
		return dots, false
	}
	dots = make([]mapDot, mapAcross*mapDown)
	for d := range s.locations {
		x := int(mapAcross * (d.longitude - west) / (east - west + 1e-9))
		y := int(mapDown * (d.latitude - south) / (north - south + 1e-9))
		cell := &dots[y*mapAcross+x]
		cell.latitude += d.weight * d.latitude
		cell.longitude += d.weight * d.longitude
		cell.relativity += d.weight * d.relativity
		cell.weight += d.weight
	}
	dots = slices.DeleteFunc(dots, func(d mapDot) bool { return d.weight == 0 })
	for i, d := range dots {
		dots[i].latitude /= d.weight
		dots[i].longitude /= d.weight
		dots[i].relativity /= d.weight
	}
	return dots, true
}

func (s *study) mapChart(a *compute.Analysis, after *compute.Table) {
	dots, binned := s.mapDots()
	if len(dots) == 0 {
		return
	}
	digits := 4
	if s.Relativity(1, s.ratingZ)-s.Relativity(0, s.ratingZ) < 0.01 {
		digits = 6
	}
	shown := make([]float64, len(dots)) // the relativities as they print
	for i, d := range dots {
		shown[i] = math.Round(d.relativity*math.Pow10(digits)) / math.Pow10(digits)
	}
	chart := compute.Chart{
		Kind:  compute.ScatterChart,
		Title: "Map of the book, by final relativity",
		After: after,
		X:     compute.Axis{Title: "Longitude, west in parentheses", Type: compute.Number},
		Y:     compute.Axis{Title: "Latitude", Type: compute.Number},
	}
	if binned {
		chart.Note = "Each point is the mean of the locations in one cell of a grid, weighted by premium."
	}
	// Each shade takes about a quarter of the dots.
	sorted := slices.Sorted(slices.Values(shown))
	factor := compute.Factor.Digits(digits)
	for from, shade := 0, 1; from < len(sorted); shade++ {
		low, high := sorted[from], sorted[max(from, len(sorted)*shade/mapShades-1)]
		name := factor.Prose(low)
		if high > low {
			name += " to " + factor.Prose(high)
		}
		var longitudes, latitudes []float64
		for i, d := range dots {
			if shown[i] >= low && shown[i] <= high {
				longitudes = append(longitudes, d.longitude)
				latitudes = append(latitudes, d.latitude)
			}
		}
		chart.Series = append(chart.Series, exhibit.Curve(name, longitudes, latitudes))
		from += max(len(latitudes), 1)
	}
	a.Chart(chart)
}
