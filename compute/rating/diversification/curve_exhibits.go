package diversification

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/geo"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// curveExhibits sets out the fit to any selections, and draws the curves.
func (s *study) curveExhibits(a *compute.Analysis) {
	if s.kappa.IsNull() {
		return
	}
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Correlation by distance",
		X:     compute.Axis{Title: "Distance in " + s.unit, Type: compute.Number, Log: true},
		Y:     compute.Axis{Title: "Correlation", Type: compute.Percent},
	}
	from, to := 0.001, 1000.0
	draw := func(name string, c geo.Curve) {
		var distances, correlations [61]float64
		for step := range distances {
			distances[step] = from * math.Pow(to/from, float64(step)/60)
			correlations[step] = c.At(distances[step])
		}
		chart.Series = append(chart.Series, exhibit.Curve(name, distances[:], correlations[:]))
	}
	if s.selections != nil {
		distances := s.selections.Numbers(distanceField)
		from = slices.Min(distances) / 3
		to = slices.Max(distances) * 3
		for form, name := range []string{geo.Exponential: "Exponential fit", geo.Power: "Power fit"} {
			if s.fits[form].err == nil {
				draw(name, s.fits[form].Curve)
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
	if s.selections != nil {
		s.fitTable(a)
		selected := s.selectionTable(a).Body().Series("Selected", "distance", "selected")
		chart.Series = append(chart.Series, exhibit.Drawn(selected, compute.Points))
	}
	a.Chart(chart)
}

func (s *study) fitTable(a *compute.Analysis) {
	fitted := func(f geo.Form) bool { return s.fits[f].err == nil }
	exhibit.Rows(a, "fit", "Curves fitted to the selections", []geo.Form{geo.Power, geo.Exponential},
		exhibit.Text("model", "Model", func(f geo.Form) string { return modelField.Choices[f].ID }).Key(),
		exhibit.Number("kappa", "Kappa", func(f geo.Form) float64 { return s.fits[f].Kappa }).Digits(5).Where(fitted),
		exhibit.Number("alpha", "Alpha", func(f geo.Form) float64 { return s.fits[f].Alpha }).Digits(5).Where(fitted),
		exhibit.Number("sse", "Sum of squared errors", func(f geo.Form) float64 { return s.fits[f].sse }).Where(fitted).
			Noted("The least possible. The power curve is fitted without its cap at 1."),
	)
}

func (s *study) selectionTable(a *compute.Analysis) *compute.Table {
	const power, exponential = `fit[model = "power"]`, `fit[model = "exponential"]`
	rows := s.selections
	return exhibit.Rows(a, "selections", "Selected and fitted correlations", exhibit.Indexes(rows.Len()),
		exhibit.Typed("distance", "Distance in "+s.unit, fineFactor, exhibit.Entries(rows, distanceField)).Key(),
		exhibit.Percent("selected", "Selected", exhibit.Entries(rows, correlationField)).Digits(2),
		exhibit.Derived[int]("power", "Power", compute.Percent,
			"min("+power+".kappa / distance ^ "+power+".alpha, 1)").
			Digits(2).Worded("kappa over the distance to the power alpha, up to 1"),
		exhibit.Derived[int]("exponential", "Exponential", compute.Percent,
			"exp(-"+exponential+".kappa * distance ^ "+exponential+".alpha)").
			Digits(2).Worded("the exponential of minus kappa times the distance to the power alpha"),
	).Table
}
