package uncertainty

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Residuals gathers a triangle's residuals for the three usual plots. The zero value is ready to use.
type Residuals struct {
	WithMeans bool // draw a line through the means

	ages, origins, valuations, residuals []float64
	logMeans                             []float64 // of a fitted model, for a fourth plot
}

// Add places a residual by its age, and by the age at which it became known.
func (r *Residuals) Add(s *development.Series, o triangle.Origin, age, known int, residual float64) {
	r.ages = append(r.ages, s.Scale.Written(age))
	r.origins = append(r.origins, float64(o.Start)/12)
	r.valuations = append(r.valuations, float64(o.Start+known-min(known, s.Step, 12))/12)
	r.residuals = append(r.residuals, residual)
}

// Chart draws the plots, if there are any residuals.
func (r *Residuals) Chart(x development.Exhibits, seg *development.Segment) {
	if r.residuals == nil {
		return
	}
	plot := func(by, axis string, at []float64, note string) {
		series := []compute.Series{exhibit.Curve("Residual", at, r.residuals)}
		if r.WithMeans {
			series[0], _ = exhibit.Thinned("Residual", at, r.residuals)
			series = append(series, r.means(at))
		}
		x.Chart(compute.Chart{
			Kind:   compute.ScatterChart,
			Title:  x.Titled("Residuals by "+by, seg),
			X:      compute.Axis{Title: axis, Type: compute.Year},
			Y:      compute.Axis{Title: "Residual", Type: compute.Number},
			Series: series,
			Rules:  []compute.Rule{{At: 0}},
			Note:   note,
		})
	}
	plot("age", "Age", r.ages, "The residuals should scatter evenly about zero at every age.")
	plot("origin", "Origin", r.origins, "A drift suggests that the origins do not share one pattern.")
	plot("valuation", "Calendar period", r.valuations,
		"A drift suggests inflation, or a change in how claims are handled.")
	if r.logMeans != nil {
		points, _ := exhibit.Thinned("Residual", r.logMeans, r.residuals)
		x.Chart(compute.Chart{
			Kind:   compute.ScatterChart,
			Title:  x.Titled("Residuals by fitted increment", seg),
			X:      compute.Axis{Title: "Logarithm of the fitted increment", Type: compute.Number},
			Y:      compute.Axis{Title: "Residual", Type: compute.Number},
			Series: []compute.Series{points},
			Rules:  []compute.Rule{{At: 0}},
			Note:   "A funnel suggests that the variance follows another power of the mean.",
		})
	}
}

// means is the line through the mean residual at each place.
func (r *Residuals) means(at []float64) compute.Series {
	places := slices.Compact(slices.Sorted(slices.Values(at)))
	sums, counts := make([]float64, len(places)), make([]float64, len(places))
	for j, place := range at {
		k, _ := slices.BinarySearch(places, place)
		sums[k] += r.residuals[j]
		counts[k]++
	}
	for k := range sums {
		sums[k] /= counts[k]
	}
	return exhibit.Drawn(exhibit.Curve("Mean", places, sums), compute.Solid)
}
