package models

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// variation is a row of a table with a margin for each model. Its table says which of the keys it has.
type variation struct {
	name    string
	changed setting
	ratio   compute.Value
	margins margins
}

// byModel adds a table with the keys and then a margin for each model.
func (x *exhibits) byModel(id, title string, columns ...exhibit.Column[variation]) exhibit.Table[variation] {
	for m, choice := range modelChoices {
		margin := func(v variation) float64 { return v.margins[m] }
		columns = append(columns, exhibit.Typed(choice.ID, choice.Label, marginType, margin))
	}
	t := exhibit.Rows(x.Analysis, id, title, nil, columns...)
	t.Note("Each margin is solved again; they are values, not formulas.")
	return t
}

func (x *exhibits) addLeverage() {
	ratio := exhibit.Number("premium_to_equity", "Premium to equity",
		func(v variation) compute.Value { return v.ratio }).Key()
	t := x.byModel("leverage", "Margins by premium to equity", ratio)
	t.Note("Discounted cash flow, internal rate of return and option pricing take equity as their own premium " +
		"over the ratio. The others take the current premium over it.")
	for _, l := range x.leverages {
		t.Add(variation{ratio: l, margins: x.leveraged(l.Float())})
	}
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Margin against premium to equity",
		X:     compute.Axis{Title: "Premium to equity", Type: compute.Number},
		Y:     compute.Axis{Title: "Underwriting profit margin", Type: compute.Percent},
		After: t.Table,
	}
	for _, m := range modelChoices {
		if s := t.Body().Series(m.Label, "premium_to_equity", m.ID); slices.ContainsFunc(s.Y, compute.Value.IsNumber) {
			chart.Series = append(chart.Series, s)
		}
	}
	x.Chart(chart)

	changed := func(v variation) compute.Value { return compute.Word(v.changed.field.ID(), v.changed.field.Label) }
	curves := x.byModel("leverage_curves", "Margins by premium to equity, with one input changed",
		exhibit.Text("input", "Input", changed).Key(),
		exhibit.Number("value", "Changed to", func(v variation) compute.Value { return v.changed.shown }).Key(),
		ratio)
	for _, s := range x.curves {
		for _, l := range x.leverages {
			curves.Add(variation{changed: s, ratio: l, margins: x.leveraged(l.Float(), s)})
		}
	}
}

func (x *exhibits) addScenarios() {
	t := x.byModel("scenarios", "Margins by scenario",
		exhibit.Text("scenario", "Scenario", func(v variation) string { return v.name }).Key())
	for _, s := range x.scenarios {
		t.Add(variation{name: s.name, margins: eachModel(x.book(s.settings...).Margin)})
		var parts []string
		for _, changed := range s.settings {
			parts = append(parts, changed.describe())
		}
		t.Note("%s: %s.", s.name, strings.Join(parts, "; "))
	}
}

func (s setting) describe() string {
	if s.shown.IsNumber() {
		return s.field.Label + " " + s.field.Type.Prose(s.x)
	}
	return s.field.Label + " " + s.shown.Text()
}

// inputRange is a variable's i-th input, and a row of the table ranges.
type inputRange struct {
	variable
	i int
}

func (x *exhibits) addRanges() {
	t := exhibit.Rows(x.Analysis, "ranges", "Ranges of the inputs", nil,
		exhibit.Text("input", "Input", func(r inputRange) string { return r.ends[0][r.i].field.Label }).Key(),
		exhibit.Text("variable", "Variable", func(r inputRange) string { return r.name }).Key(),
		exhibit.Text("group", "Group", func(r inputRange) string { return cmp.Or(r.group, "All") }),
		exhibit.Number("low", "Low", func(r inputRange) compute.Value { return r.ends[0][r.i].shown }),
		exhibit.Number("high", "High", func(r inputRange) compute.Value { return r.ends[1][r.i].shown }))
	for _, v := range x.variables {
		for i := range v.ends[0] {
			t.Add(inputRange{variable: v, i: i})
		}
	}
}

// swing is one model's margins at the two ends of a variable, or the least and greatest over a group.
type swing struct {
	name      string
	model     Model
	low, high float64
}

func (s swing) size() float64 { return math.Abs(s.high - s.low) }

var modelKey = exhibit.Text("model", "Model", func(s swing) compute.Value { return s.model.word() }).Key()

func (x *exhibits) addSensitivity() {
	t := exhibit.Rows(x.Analysis, "sensitivity", "Margins with one variable at each end", nil,
		exhibit.Text("variable", "Variable", func(s swing) string { return s.name }).Key(),
		modelKey,
		exhibit.Typed("at_low", "At the low end", marginType, func(s swing) float64 { return s.low }),
		exhibit.Typed("at_high", "At the high end", marginType, func(s swing) float64 { return s.high }),
		exhibit.Typed("swing", "Swing", marginType, swing.size).
			Is("abs(at_high - at_low)").Worded("the distance between the two"))
	t.Layout = compute.Grid
	t.Note("An input whose default is a formula moves with the inputs of that formula. " +
		"The margins are values, not formulas.")
	var widest compute.Series
	for _, v := range x.variables {
		low, high := x.book(v.ends[0]...), x.book(v.ends[1]...)
		largest := 0.0
		for m := TargetTotalReturn; m < modelCount; m++ {
			s := swing{name: v.name, model: m, low: low.Margin(m), high: high.Margin(m)}
			t.Add(s)
			if s.size() > largest {
				largest = s.size()
			}
		}
		widest.X = append(widest.X, compute.Str(v.name))
		widest.Y = append(widest.Y, compute.Num(largest))
	}
	x.chartSwings(t.Table, pricing.LargestFirst(widest).X)
}

// chartSwings draws the first few variables, with a bar for each model.
func (x *exhibits) chartSwings(t *compute.Table, names []compute.Value) {
	const variablesCharted = 6
	chart := compute.Chart{
		Kind:  compute.TornadoChart,
		Title: "The largest swings in the margin",
		X:     compute.Axis{Title: "Variable"},
		Y:     compute.Axis{Title: "Swing", Type: compute.Percent},
		After: t,
	}
	for m := TargetTotalReturn; m < modelCount; m++ {
		s := compute.Series{Name: modelChoices[m].Label, X: names[:min(len(names), variablesCharted)]}
		for _, name := range s.X {
			s.Y = append(s.Y, t.Body().Where("variable", name).Where("model", m.word()).Values("swing")...)
		}
		if slices.ContainsFunc(s.Y, compute.Value.IsNumber) {
			chart.Series = append(chart.Series, s)
		}
	}
	if chart.Series != nil {
		x.Chart(chart)
	}
}

func (x *exhibits) addCombined(ctx context.Context) error {
	t := exhibit.Rows(x.Analysis, "combined", "Margins over every combination of ends", nil,
		exhibit.Text("group", "Group", func(s swing) string { return s.name }).Key(),
		modelKey,
		exhibit.Typed("low", "Least", marginType, func(s swing) float64 { return s.low }),
		exhibit.Typed("high", "Greatest", marginType, func(s swing) float64 { return s.high }))
	t.Note("The variables of a group are put at their ends in every combination, with the rest at their base values. " +
		"These are bounds, not likely outcomes.")
	for _, group := range x.groups() {
		for m := TargetTotalReturn; m < modelCount && ctx.Err() == nil; m++ {
			moving := x.moving(group, m)
			if len(moving) > mostCombined {
				t.Note("%s is left out for %s: its %d variables have too many combinations.",
					modelChoices[m].Label, group, len(moving))
				continue
			}
			least, greatest := x.extremes(m, moving)
			t.Add(swing{name: group, model: m, low: least, high: greatest})
		}
	}
	return ctx.Err()
}
