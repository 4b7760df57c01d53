package emergence

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

func (x *exhibits) charts(s *study) {
	if s.Best() != nil {
		x.Chart(compute.Chart{
			Kind:   compute.TornadoChart,
			Title:  x.Titled("Score by model", s.Segment),
			After:  x.models.Table,
			Note:   "A lower score is a better fit for the parameters used.",
			X:      compute.Axis{Title: "Model"},
			Y:      compute.Axis{Title: "Penalized sum of squared errors", Type: compute.Amount},
			Series: []compute.Series{x.models.Of(s.Segment).Series("Score", "model", scoreColumns[s.options.Penalty])},
		})
	}
	if x.brief() {
		return
	}
	for _, a := range s.Ages[:min(2, len(s.Ages))] {
		x.regressionChart(s, a)
	}
	x.residualCharts(s)
	age := s.label(ByAge, 1)
	if ratios := x.linkRatios.Of(s.Segment).Where("to_age", age); len(ratios.Rows) > 1 {
		series := []compute.Series{ratios.Series("Link ratio", "origin", "ratio")}
		if len(ratios.Rows) >= s.terms {
			series = append(series, ratios.Series("Moving average", "origin", "moving_average"))
		}
		x.Chart(compute.Chart{
			Kind:   compute.LineChart,
			Title:  x.Titled("Link ratios to age "+age.Print(compute.Year), s.Segment),
			After:  x.residualTests.Table,
			X:      compute.Axis{Title: "Origin", Type: compute.Year},
			Y:      compute.Axis{Title: "Link ratio", Type: compute.Factor},
			Series: series,
		})
	}
	if rows := x.diagonals.Of(s.Segment); slices.ContainsFunc(rows.Values("chain_ladder_t"), compute.Value.IsNumber) {
		x.Chart(compute.Chart{
			Kind:  compute.BarChart,
			Title: x.Titled("Effect of each diagonal", s.Segment),
			After: x.diagonals.Table,
			X:     compute.Axis{Title: "Diagonal", Type: compute.Year},
			Y:     compute.Axis{Title: "t ratio", Type: compute.Number},
			Series: []compute.Series{
				rows.Series("Chain ladder", "diagonal", "chain_ladder_t"),
				rows.Series("Additive", "diagonal", "additive_t"),
			},
		})
	}
}

func (x *exhibits) regressionChart(s *study, a AgeTest) {
	cells := slices.DeleteFunc(slices.Clone(s.Cells), func(c Cell) bool { return c.Age != a.Age })
	previous, increments := previousAndIncrements(cells)
	series := []compute.Series{exhibit.Curve("Origins", previous, increments)}
	from, to := min(0, slices.Min(previous)), slices.Max(previous)
	line := func(name string, constant, factor float64, stroke compute.Stroke) {
		if numeric.Finite(factor) {
			series = append(series, compute.Series{
				Name:   name,
				X:      compute.Nums(from, to),
				Y:      compute.Nums(constant+factor*from, constant+factor*to),
				Stroke: stroke,
			})
		}
	}
	line("Factor alone", 0, a.FactorAlone.Value, compute.Solid)
	line("Constant and factor", a.Constant.Value, a.Factor.Value, compute.Dashed)
	x.Chart(compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  x.Titled("Emergence to age "+s.label(ByAge, a.Age).Print(compute.Year), s.Segment),
		After:  x.factorTests.Table,
		Note:   "The chain ladder expects the points to follow a line through zero.",
		Series: series,
		X:      compute.Axis{Title: "Previous cumulative", Type: compute.Amount},
		Y:      compute.Axis{Title: "Increment", Type: compute.Amount},
	})
}

func (x *exhibits) residualCharts(s *study) {
	var previous, origins, residuals []compute.Value
	for _, c := range s.Cells {
		if c.Age <= 4 {
			previous = append(previous, compute.Num(c.Previous))
			origins = append(origins, compute.Num(float64(s.layout.Origins[c.Origin].Start)/12))
			residuals = append(residuals, compute.Num(c.Increment-s.Fits[0].Fitted(c)))
		}
	}
	chart := func(title string, axis compute.Axis, by []compute.Value) {
		x.Chart(compute.Chart{
			Kind:  compute.ScatterChart,
			Title: x.Titled(title, s.Segment),
			After: x.residualTests.Table,
			X:     axis,
			Y:     compute.Axis{Title: "Residual", Type: compute.Amount},
			Note: "Of the least-squares chain ladder, over its first four steps. " +
				"They should scatter evenly about zero.",
			Series: []compute.Series{{Name: "Residual", X: by, Y: residuals}},
			Rules:  []compute.Rule{{At: 0}},
		})
	}
	chart("Residuals by previous cumulative", compute.Axis{Title: "Previous cumulative", Type: compute.Amount},
		previous)
	chart("Residuals by origin", compute.Axis{Title: "Origin", Type: compute.Year}, origins)
}
