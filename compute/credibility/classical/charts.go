package classical

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/display"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// mostNamed is how many segments a chart has room to name.
const mostNamed = 12

func (s *study) chartLevels(a *compute.Analysis, t *compute.Table) {
	shown := t.Body()
	shown.Rows = shown.Rows[:min(len(shown.Rows), mostNamed)]
	a.Chart(compute.Chart{
		Kind:  compute.BarChart,
		Title: "Experience, indication and complement",
		After: t,
		Note:  display.ShownOf(len(shown.Rows), len(s.segments), "segments"),
		X:     compute.Axis{Title: "Segment"},
		Y:     compute.Axis{Title: "Level", Type: s.level},
		Series: []compute.Series{
			shown.Series("Experience", "segment", "experience"), shown.Series("Indicated", "segment", "indicated"),
			shown.Series("Complement", "segment", "complement"),
		},
	})
}

func (s *study) chartRule(a *compute.Analysis, t *compute.Table) {
	counted := display.Spread(display.Filled(t, "claims"), "claims", display.MostPoints)
	if len(counted.Rows) == 0 {
		return
	}
	// The points lie closest near 0, where the rule bends most.
	var claims, credibilities []float64
	for i := range 41 {
		claims = append(claims, s.standard*numeric.Square(float64(i)/40))
	}
	_, most := display.Extremes(counted, "claims")
	claims = append(claims, max(1.2*s.standard, most))
	for _, n := range claims {
		credibilities = append(credibilities, PartialCredibility(n, s.standard, s.segments[0].exponent.Number))
	}
	rule := exhibit.Drawn(exhibit.Curve("Partial credibility rule", claims, credibilities), compute.Solid)
	marks := counted.Series("Segments", "claims", "credibility")
	if len(counted.Rows) <= mostNamed {
		for _, row := range counted.Rows {
			marks.Labels = append(marks.Labels, s.segments[row].name)
		}
	}
	a.Chart(compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  "Credibility by number of claims",
		After:  t,
		X:      compute.Axis{Title: "Claims", Type: compute.Amount},
		Y:      display.CredibilityAxis,
		Series: []compute.Series{marks, rule},
	})
}

func (s *study) chartReviews(a *compute.Analysis, t *compute.Table) {
	a.Chart(compute.Chart{
		Kind:  compute.LineChart,
		Title: "Experience and rate by year",
		After: t,
		X:     compute.Axis{Title: "Year", Type: compute.Year},
		Y:     compute.Axis{Title: "Level", Type: s.level},
		Series: []compute.Series{
			t.Body().Series("Rate", "year", "rate"),
			exhibit.Drawn(t.Body().Series("Experience", "year", "experience"), compute.Points),
		},
	})
}
