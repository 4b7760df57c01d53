package rating

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
)

func (s *spreadStudy) sizeChart(a *compute.Analysis, sizes *compute.Table) {
	if len(sizes.Rows) > 1 {
		a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Relativity by number of items", After: sizes, X: compute.Axis{Title: "Items in the policy"}, Y: compute.Axis{Title: "Final relativity", Type: compute.Factor},
			Series: []compute.Series{sizes.Body().Series("Final relativity", "items", "final_relativity")}, Rules: []compute.Rule{{Label: "No change", At: 1}}})
	}
}

// mapDot is a location, or the weighted mean of those in one cell of the map.
type mapDot struct{ latitude, longitude, relativity, weight float64 }

const (
	mostDots           = 600
	mapAcross, mapDown = 48, 32
	mapShades          = 4
)

// mapDots gives the located items, binned if they are many.
func (s *spreadStudy) mapDots() (dots []mapDot, binned bool) {
	each := func(visit func(mapDot)) {
		for _, it := range s.items {
			if it.located() {
				latitude, longitude := it.at.Degrees()
				visit(mapDot{latitude, longitude, s.finalRelativity(s.policies[it.policy]), it.weight})
			}
		}
	}
	south, north, west, east := 90.0, -90.0, 180.0, -180.0
	each(func(d mapDot) {
		south, north, west, east = min(south, d.latitude), max(north, d.latitude), min(west, d.longitude), max(east, d.longitude)
		if len(dots) <= mostDots {
			dots = append(dots, d)
		}
	})
	if len(dots) <= mostDots {
		return dots, false
	}
	dots = make([]mapDot, mapAcross*mapDown)
	each(func(d mapDot) {
		x, y := int(mapAcross*(d.longitude-west)/(east-west+1e-9)), int(mapDown*(d.latitude-south)/(north-south+1e-9))
		cell := &dots[y*mapAcross+x]
		*cell = mapDot{cell.latitude + d.weight*d.latitude, cell.longitude + d.weight*d.longitude, cell.relativity + d.weight*d.relativity, cell.weight + d.weight}
	})
	dots = slices.DeleteFunc(dots, func(d mapDot) bool { return d.weight == 0 })
	for i, d := range dots {
		dots[i] = mapDot{d.latitude / d.weight, d.longitude / d.weight, d.relativity / d.weight, d.weight}
	}
	return dots, true
}

func (s *spreadStudy) mapChart(a *compute.Analysis, after *compute.Table) {
	dots, binned := s.mapDots()
	if len(dots) == 0 {
		return
	}
	shown := make([]float64, len(dots)) // the relativities as they print
	digits := 4
	if s.Relativity(1, s.ratingZ)-s.Relativity(0, s.ratingZ) < 0.01 {
		digits = 6
	}
	for i, d := range dots {
		shown[i] = math.Round(d.relativity*math.Pow10(digits)) / math.Pow10(digits)
	}
	sorted, factor := slices.Sorted(slices.Values(shown)), compute.Factor.Digits(digits)
	chart := compute.Chart{Kind: compute.ScatterChart, Title: "Map of the book, by final relativity", After: after,
		X: compute.Axis{Title: "Longitude, west in parentheses", Type: compute.Number}, Y: compute.Axis{Title: "Latitude", Type: compute.Number}}
	if binned {
		chart.Note = "Each point is the mean of the locations in one cell of a grid, weighted by premium."
	}
	// Each shade takes about a quarter of the dots.
	for from, shade := 0, 1; from < len(sorted); shade++ {
		low, high := sorted[from], sorted[max(from, len(sorted)*shade/mapShades-1)]
		series := compute.Series{Name: factor.Prose(low)}
		if high > low {
			series.Name += " to " + factor.Prose(high)
		}
		for i, d := range dots {
			if shown[i] >= low && shown[i] <= high {
				series.X, series.Y = append(series.X, compute.Num(d.longitude)), append(series.Y, compute.Num(d.latitude))
			}
		}
		chart.Series, from = append(chart.Series, series), from+max(len(series.X), 1)
	}
	a.Chart(chart)
}

// curveExhibits sets out the fit to any selections, and draws the curves.
func (s *spreadStudy) curveExhibits(a *compute.Analysis) {
	if s.kappa.IsNull() {
		return
	}
	from, to := 0.001, 1000.0
	chart := compute.Chart{Kind: compute.LineChart, Title: "Correlation by distance",
		X: compute.Axis{Title: "Distance in " + s.unit, Type: compute.Number, Log: true}, Y: compute.Axis{Title: "Correlation", Type: compute.Percent}}
	draw := func(name string, c geo.Curve) {
		series := compute.Series{Name: name}
		for step := range 61 {
			d := from * math.Pow(to/from, float64(step)/60)
			series.X, series.Y = append(series.X, compute.Num(d)), append(series.Y, compute.Num(c.At(d)))
		}
		chart.Series = append(chart.Series, series)
	}
	var selections *compute.Table
	if s.selections != nil {
		distances := s.selections.Numbers(spread.distance)
		from, to, selections = slices.Min(distances)/3, slices.Max(distances)*3, s.fitTables(a)
		for form, f := range s.fits {
			if f.err == nil {
				draw([]string{"Exponential fit", "Power fit"}[form], f.Curve)
			}
		}
	}
	if s.curve != s.fits[s.curve.Form].Curve {
		draw("The sheet's curve", s.curve)
	}
	for i, name := range s.perils.List[:min(len(s.perils.List), 5)] {
		if s.Curves[i] != s.curve {
			draw(name, s.Curves[i])
		}
	}
	if selections != nil {
		selected := selections.Body().Series("Selected", "distance", "selected")
		selected.Stroke = compute.Points
		chart.Series = append(chart.Series, selected)
	}
	a.Chart(chart)
}

// fitTables adds the fitted curves and the selections, and gives the latter.
func (s *spreadStudy) fitTables(a *compute.Analysis) *compute.Table {
	fit := a.Table("fit", "Curves fitted to the selections", compute.Column{ID: "model", Label: "Model", Key: true},
		compute.Column{ID: "kappa", Label: "Kappa", Type: compute.Number.Digits(5)}, compute.Column{ID: "alpha", Label: "Alpha", Type: compute.Number.Digits(5)},
		compute.Column{ID: "sse", Label: "Sum of squared errors", Type: compute.Number, Note: "The least possible. The power curve is fitted without its cap at 1."})
	const of = `fit[model = "%s"].%s`
	percent := compute.Percent.Digits(2)
	t := a.Table("selections", "Selected and fitted correlations", compute.Column{ID: "distance", Label: "Distance in " + s.unit, Type: fineFactor, Key: true},
		compute.Column{ID: "selected", Label: "Selected", Type: percent},
		compute.Column{ID: "power", Label: "Power", Type: percent, InWords: "kappa over the distance to the power alpha, up to 1",
			Formula: fmt.Sprintf("min("+of+" / distance ^ "+of+", 1)", "power", "kappa", "power", "alpha")},
		compute.Column{ID: "exponential", Label: "Exponential", Type: percent, InWords: "the exponential of minus kappa times the distance to the power alpha",
			Formula: fmt.Sprintf("exp(-"+of+" * distance ^ "+of+")", "exponential", "kappa", "exponential", "alpha")})
	var fitted []compute.Value
	for _, form := range []geo.Form{geo.Power, geo.Exponential} {
		f, name := s.fits[form], compute.Str([]string{"exponential", "power"}[form])
		if f.err != nil {
			fit.Add(name)
			fitted = append(fitted, compute.Null())
			continue
		}
		fit.Add(name, compute.Num(f.Kappa), compute.Num(f.Alpha), compute.Num(f.sse))
		fitted = append(fitted, compute.Derived())
	}
	for row := range s.selections.Len() {
		t.Add(s.selections.Get(row, spread.distance).Value(), s.selections.Get(row, spread.correlation).Value(), fitted[0], fitted[1])
	}
	return t
}
