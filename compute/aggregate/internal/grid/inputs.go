package grid

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/lattice"
)

// The parameters that fix a grid.
var (
	Span = &compute.Field{
		Label:     "Span",
		Type:      compute.Amount,
		Range:     compute.Above(0),
		Otherwise: "chosen to suit the total",
		Help:      "The gap between points of the grid.",
	}
	Points = &compute.Field{
		Label:     "Points",
		Type:      compute.Count,
		Range:     compute.AtLeast(2).AtMost(2 * mostPoints),
		Otherwise: "chosen to suit the total",
		Help:      "The number of points on the grid.",
	}
)

// Read gives the span and points that the user fixed, and the cell to blame if they fall short.
func Read(in *compute.Inputs) (lattice.Grid, compute.Entry) {
	span, points := in.Get(Span), in.Get(Points)
	g := lattice.Grid{Points: points.Int()}
	if span.Given {
		g.Span = span.Number
	}
	return g, span.Or(points)
}

// WarnOfOverrun warns where more than the Tolerance lies past a grid's end.
func WarnOfOverrun(a *compute.Analysis, g lattice.Grid, chance float64) {
	if chance > Tolerance {
		a.Warn("The grid ends at %s, and there is a %s chance of a total beyond that. "+
			"Tail values at risk allow for it; a larger Span or more Points would show it.",
			compute.Amount.Prose(g.End()), compute.Percent.Prose(chance))
	}
}

// Items describe a grid in the summary.
func Items(g lattice.Grid) []compute.Item {
	return []compute.Item{
		exhibit.Item("span", "Span of the grid", compute.Amount, g.Span),
		exhibit.Item("points", "Points on the grid", compute.Count, g.Points),
	}
}
