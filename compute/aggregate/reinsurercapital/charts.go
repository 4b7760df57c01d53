package reinsurercapital

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/tail"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (e results) exceedanceChart(a *compute.Analysis, after *compute.Table) {
	from, _ := e.Tail(min(0.01, e.level.Number))
	to, _ := e.Tail(max(e.level.Number, e.options.HighestLevel))
	valueAtRisk, tvar := e.Tail(e.level.Number)
	chart := tail.Chart("today's book", after)
	chart.Series = []compute.Series{tail.Series("", from, min(max(to, tvar)*1.05, e.Grid.End()), 1e-6, e.Survival)}
	chart.Rules = tail.Rules(e.Years[0].Mean, valueAtRisk, tvar)
	a.Chart(chart)
}

// scatterCharts set the largest catastrophe quotes against the book, as the paper's Figure 7 does.
func (e results) scatterCharts(a *compute.Analysis, after *compute.Table) {
	type quote struct {
		table    CatastropheTable
		contract CatastropheContract
		mean     float64
	}
	var quotes []quote
	for _, table := range e.reinsurer.Catastrophes {
		for _, c := range table.Contracts {
			if mean, _ := table.Moments(c.Losses); c.Quote && mean > 0 {
				quotes = append(quotes, quote{table: table, contract: c, mean: mean})
			}
		}
	}
	for _, i := range exhibit.Largest(len(quotes), 4, func(i int) float64 { return quotes[i].mean }) {
		a.Chart(e.scatter(quotes[i].table, quotes[i].contract, after))
	}
}

func (e results) scatter(table CatastropheTable, c CatastropheContract, after *compute.Table) compute.Chart {
	book, own := table.inForce(), make([]float64, table.Len())
	for _, loss := range c.Losses {
		own[loss.Event] = loss.Mean
	}
	rows := largestFirst(floats.AddTo(make([]float64, len(own)), book, own))
	var xs, ys []float64
	for _, r := range rows[:min(len(rows), exhibit.MostPoints)] {
		xs = append(xs, book[r.Event])
		ys = append(ys, own[r.Event])
	}
	p, unit := e.level.Number, "year"
	if table.Model == events.Poisson {
		unit = "event"
	}
	note := "Each point is one " + unit + ". " +
		"Points above and to the right of both lines are what make a contract costly in capital."
	if len(rows) > exhibit.MostPoints {
		note += fmt.Sprintf(" The %s largest are drawn.", compute.Amount.Prose(exhibit.MostPoints))
	}
	return compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  c.Name + " against the book's catastrophe losses",
		After:  after,
		Note:   note,
		X:      compute.Axis{Title: "Loss to the book", Type: compute.Amount},
		Y:      compute.Axis{Title: "Loss to " + c.Name, Type: compute.Amount},
		Series: []compute.Series{exhibit.Curve("", xs, ys)},
		Rules: []compute.Rule{
			{Label: "Book " + words.Level(p), Vertical: true, At: rowQuantile(table.Set, book, p)},
			{Label: "Contract " + words.Level(p), At: rowQuantile(table.Set, own, p)},
		},
	}
}

// largestFirst gives the rows that have a loss.
func largestFirst(losses []float64) []events.Loss {
	rows := events.Sparse(losses)
	slices.SortStableFunc(rows, func(a, b events.Loss) int { return cmp.Compare(b.Mean, a.Mean) })
	return rows
}

// rowQuantile gives the p quantile of the year's loss, or of its largest event.
func rowQuantile(set events.Set, losses []float64, p float64) float64 {
	room := 1 - p
	if set.Model == events.Poisson {
		room = events.Rate(room)
	}
	for _, r := range largestFirst(losses) {
		room -= set.Weights[r.Event]
		if room < -1e-12 {
			return r.Mean
		}
	}
	return 0
}
