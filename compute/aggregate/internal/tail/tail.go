// Package tail has the columns, summary items and charts that show the tail of a total.
package tail

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// LevelColumn is the key of a table of percentiles.
func LevelColumn[T any](read func(T) float64) exhibit.Column[T] {
	return exhibit.Percent("level", "Level", read).Key()
}

// VaRColumn is the value at risk.
func VaRColumn[T any](read func(T) float64) exhibit.Column[T] {
	return exhibit.Amount("var", "Value at risk", read).
		Noted("The least amount that is not exceeded with the probability of the level.")
}

// TVaRColumn is the mean beyond it.
func TVaRColumn[T any](read func(T) float64) exhibit.Column[T] {
	return exhibit.Amount("tvar", "Tail value at risk", read).Noted("The mean of the outcomes beyond the level.")
}

// VaRItem is the value at risk, for the summary.
func VaRItem(level float64, v compute.Value) compute.Item {
	return exhibit.Item("var", "Value at risk at "+words.Level(level), compute.Amount, v)
}

// TVaRItem is the mean beyond it, as a headline.
func TVaRItem(level float64, v compute.Value) compute.Item {
	return exhibit.Item("tvar", "Tail value at risk at "+words.Level(level), compute.Amount, v).Lead()
}

// Rules mark the mean, the value at risk and its tail mean on a chart of amounts.
func Rules(mean, valueAtRisk, tvar float64) []compute.Rule {
	return []compute.Rule{
		{Label: "Mean", Vertical: true, At: mean},
		{Label: "VaR", Vertical: true, At: valueAtRisk},
		{Label: "TVaR", Vertical: true, At: tvar},
	}
}

// Chart has the chance that something, such as "the total", exceeds each amount, on a log scale.
func Chart(subject string, after *compute.Table) compute.Chart {
	return compute.Chart{
		Kind:  compute.LineChart,
		Title: "Chance that " + subject + " exceeds an amount",
		After: after,
		X:     compute.Axis{Title: "Total loss", Type: compute.Amount},
		Y:     compute.Axis{Title: "Chance of exceeding", Type: compute.Percent, Log: true},
	}
}

// Series samples a survival function, down to the least chance worth drawing.
func Series(name string, from, to, least float64, survival func(float64) float64) compute.Series {
	const steps = 120
	var amounts, chances []float64
	for i := range steps + 1 {
		x := from + (to-from)*float64(i)/steps
		if chance := survival(x); chance >= least {
			amounts = append(amounts, x)
			chances = append(chances, chance)
		}
	}
	return exhibit.Curve(name, amounts, chances)
}
