package specimen

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
)

func curve(name string, n int, at func(t float64) (x, y float64)) compute.Series {
	s := compute.Series{Name: name}
	for i := range n {
		x, y := at(float64(i))
		s.X, s.Y = append(s.X, compute.Num(x)), append(s.Y, compute.Num(y))
	}
	return s
}

func named(name string, categories []string, ys ...float64) compute.Series {
	s := compute.Series{Name: name, Y: compute.Nums(ys...)}
	for _, c := range categories {
		s.X = append(s.X, compute.Str(c))
	}
	return s
}

func drawn(s compute.Series, stroke compute.Stroke) compute.Series {
	s.Stroke = stroke
	return s
}

// Charts is an analysis with every kind of chart, stroke and rule.
func Charts() *compute.Analysis {
	a := Analysis("charts", "Charts")
	a.Summarize(compute.Item{ID: "charts", Label: "Figures drawn", Type: compute.Count, Value: compute.Int(12)})
	amount := compute.Axis{Title: "Loss", Type: compute.Amount}
	year := compute.Axis{Title: "Year", Type: compute.Year}
	line := compute.Axis{Title: "Line"}
	lines := []string{"Auto", "Homeowners", "Workers compensation", "General liability"}
	bell := func(t float64) (x, y float64) { return 1000 + 50*t, 0.08 * math.Exp(-(t-15)*(t-15)/50) }
	var many, fan, heat []compute.Series
	for i := range 40 {
		many = append(many,
			curve(fmt.Sprint(1986+i), 40-i, func(t float64) (x, y float64) {
				return t + 1, float64(100+5*i) * (1 - math.Exp(-(t+1)/6))
			}))
	}
	for i, name := range []string{"5%", "25%", "Median", "75%", "95%"} {
		fan = append(fan,
			curve(name, 6, func(t float64) (x, y float64) {
				return 2025 + t, 1e6 + 5e4*t + float64(i-2)*9e4*math.Sqrt(t)
			}))
	}
	for i, name := range lines {
		heat = append(heat,
			named(name, lines, math.Cos(float64(i)), math.Cos(float64(i-1)), math.Cos(float64(i-2)),
				math.Cos(float64(i-3))))
	}
	labeled := curve("Strategies", 4, func(t float64) (x, y float64) { return 0.02 + 0.01*t*t, 0.04 + 0.01*t })
	labeled.Labels = lines
	percent := compute.Axis{Title: "Share", Type: compute.Percent}
	a.Charts = []compute.Chart{
		{Title: "Forty lines", X: year, Y: amount, Series: many},
		{
			Title: "Log axes",
			X:     compute.Axis{Title: "Loss", Type: compute.Amount, Log: true},
			Y:     compute.Axis{Title: "Chance", Type: compute.Percent, Log: true},
			Series: []compute.Series{
				curve("Pareto", 100_000, func(t float64) (x, y float64) { return 100 * t, math.Pow(1+t/50, -1.3) }),
				drawn(curve("Empirical", 9, func(t float64) (x, y float64) {
					return 100 * math.Pow(4, t), math.Pow(3, -t)
				}), compute.Steps),
				drawn(
					curve("Fitted", 9, func(t float64) (x, y float64) { return 100 * math.Pow(4, t), math.Pow(2, -t) }),
					compute.Dashed),
			},
			Rules: []compute.Rule{
				{Label: "1 in 100", At: 0.01},
				{Label: "Layer", Vertical: true, Band: true, At: 1e5, To: 1e6},
			},
		},
		{
			Kind:   compute.BarChart,
			Title:  "Bars",
			X:      line,
			Y:      amount,
			Series: []compute.Series{named("Actual", lines, 5, 8, -2, 4), named("Expected", lines, 6, 7, 1, 3)},
			Rules:  []compute.Rule{{Label: "Mean", At: 4.5}},
		},
		{Kind: compute.StackedBarChart, Title: "Stacked bars", X: line, Y: amount, Series: []compute.Series{
			named("Paid", lines, 500, 800, 200, 400), named("Case", lines, 60, 170, 300, 30),
			named("IBNR", lines, -60, 70, 400, 300),
			drawn(named("Indicated", lines, 520, 1000, 950, 700), compute.Points)}},
		{
			Kind:   compute.ScatterChart,
			Title:  "Labeled points",
			X:      percent,
			Y:      percent,
			Series: []compute.Series{labeled},
		},
		{Kind: compute.ScatterChart, Title: "A cloud", X: amount, Y: amount, Series: []compute.Series{
			curve("Draws", 100_000, func(t float64) (x, y float64) {
				return math.Sin(t) + math.Sin(t*t), math.Sin(t) + math.Cos(1.7*t*t)
			})}},
		{
			Kind:   compute.Histogram,
			Title:  "Histogram",
			X:      amount,
			Y:      percent,
			Series: []compute.Series{curve("Simulated", 32, bell), drawn(curve("Normal", 32, bell), compute.Solid)},
			Rules: []compute.Rule{
				{Label: "Mean", Vertical: true, At: 1750},
				{Label: "Median", Vertical: true, At: 1760},
				{Label: "99th percentile", Vertical: true, At: 2500},
			},
		},
		{Kind: compute.FanChart, Title: "Fan", X: year, Y: amount, Series: fan},
		{Kind: compute.TornadoChart, Title: "Tornado", X: line, Y: percent, Series: []compute.Series{
			named("Lower", lines, -0.04, 0.03, -0.01, -0.005), named("Higher", lines, 0.05, -0.02, 0.01, 0.004)}},
		{
			Kind:   compute.HeatMap,
			Title:  "Heat map",
			X:      line,
			Y:      compute.Axis{Title: "Line", Type: compute.Factor},
			Series: heat,
		},
		{
			Kind:  compute.BridgeChart,
			Title: "Bridge",
			Y:     amount,
			Series: []compute.Series{
				named("Ultimate", []string{"Prior", "New year", "Development", "Selected"}, 9000, 1200, -300, 9900),
			},
		},
		{
			Title:  "One flat point",
			X:      year,
			Y:      amount,
			Series: []compute.Series{curve("Flat", 1, func(float64) (x, y float64) { return 2025, 0 })},
		},
		{Title: "Nothing to draw", Series: []compute.Series{{Name: "Empty"}}},
	}
	return a
}
