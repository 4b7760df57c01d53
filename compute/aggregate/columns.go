package aggregate

import "github.com/exhibit/exhibit/compute"

// The columns and summary items that several exhibits share.

func keyColumn(id, label string) compute.Column {
	return compute.Column{ID: id, Label: label, Key: true}
}

func groupColumn(id, label string) compute.Column {
	return compute.Column{ID: id, Label: label, Group: true}
}

func amountColumn(id, label string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: compute.Amount}
}

var (
	levelColumn = compute.Column{ID: "level", Label: "Level", Type: compute.Percent, Key: true}
	meanColumn  = amountColumn("mean", "Mean")
	sdColumn    = amountColumn("sd", "Standard deviation")
	cvColumn    = compute.Column{ID: "cv", Label: "CV", Type: compute.Factor, Formula: "sd / mean"}
	varColumn   = compute.Column{ID: "var", Label: "Value at risk", Type: compute.Amount, Note: "The least amount that is not exceeded with the probability of the level."}
	tvarColumn  = compute.Column{ID: "tvar", Label: "Tail value at risk", Type: compute.Amount, Note: "The mean of the outcomes beyond the level."}
)

// row joins keys and figures.
func row(keys []compute.Value, figures ...float64) []compute.Value {
	return append(keys, compute.Nums(figures...)...)
}

func keys(values ...compute.Value) []compute.Value { return values }

// tailItems are the value at risk and its tail mean, as headlines.
func tailItems(level, valueAtRisk, tail float64) (v, t compute.Item) {
	at := " at " + percentile(level)
	return compute.Item{ID: "var", Label: "Value at risk" + at, Type: compute.Amount, Value: compute.Num(valueAtRisk), Headline: true},
		compute.Item{ID: "tvar", Label: "Tail value at risk" + at, Type: compute.Amount, Value: compute.Num(tail), Headline: true}
}

// tailRules mark the mean, the value at risk and its tail mean on a chart of amounts.
func tailRules(mean, valueAtRisk, tail float64) []compute.Rule {
	return []compute.Rule{{Label: "Mean", Vertical: true, At: mean}, {Label: "VaR", Vertical: true, At: valueAtRisk}, {Label: "TVaR", Vertical: true, At: tail}}
}

// exceedanceChart has the chance of exceeding each amount, on a log scale.
func exceedanceChart(title string, after *compute.Table) compute.Chart {
	return compute.Chart{
		Kind: compute.LineChart, Title: title, After: after,
		X: compute.Axis{Title: "Total loss", Type: compute.Amount},
		Y: compute.Axis{Title: "Chance of exceeding", Type: compute.Percent, Log: true},
	}
}

// exceedanceSeries samples a survival function, down to the least chance worth drawing.
func exceedanceSeries(name string, from, to, least float64, survival func(float64) float64) compute.Series {
	const steps = 120
	s := compute.Series{Name: name}
	for i := range steps + 1 {
		x := from + (to-from)*float64(i)/steps
		if chance := survival(x); chance >= least {
			s.X, s.Y = append(s.X, compute.Num(x)), append(s.Y, compute.Num(chance))
		}
	}
	return s
}
