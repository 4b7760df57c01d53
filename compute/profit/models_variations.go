package profit

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

const mostCombined = 16 // variables, so 65,536 combinations

// variable is inputs that move together between two ends.
type variable struct {
	name, group string
	ends        [2][]setting
}

func (v variable) moves(f *compute.Field) bool {
	return slices.ContainsFunc(v.ends[0], func(s setting) bool { return s.field == f })
}

type scenario struct {
	name     string
	settings []setting
}

func (c *comparison) readVariations(in *compute.Inputs) {
	read := func(rows *compute.Rows, r int, f, column *compute.Field) setting {
		if f == nil {
			return setting{}
		}
		e := rows.ReadAs(r, column, f)
		if f == payoutChoice {
			return setting{f, c.findPayout(in, e), compute.Str(e.Text())}
		}
		return setting{f, e.Number, e.Value().As(f.Type)}
	}
	leverages, curves, ranges, scenarios := in.Table(leverageTable), in.Table(curvesTable), in.Table(rangesTable), in.Table(scenariosTable)
	for r := range leverages.Len() {
		c.leverages = append(c.leverages, leverages.Get(r, premiumToEquity).Value())
	}
	for tenths := 5.0; leverages == nil && tenths <= 23; tenths += 2 {
		c.leverages = append(c.leverages, compute.Num(tenths/10))
	}
	for r := range curves.Len() {
		s := read(curves, r, c.knownInput(in, curves.Get(r, inputName)), inputValue)
		if !slices.ContainsFunc(c.curves, func(o setting) bool { return o.field == s.field && o.x == s.x }) {
			c.curves = append(c.curves, s)
		}
	}
	for r := range ranges.Len() {
		f, name, group := c.knownInput(in, ranges.Get(r, inputName)), ranges.Get(r, variableName).Or(ranges.Get(r, inputName)).Text(), ranges.Get(r, groupName)
		if f != nil && slices.ContainsFunc(c.variables, func(v variable) bool { return v.moves(f) }) {
			in.Warn("%s is in more than one variable. Where they are combined, only the later one's range of it counts.", f.Label)
		}
		v := findOrAdd(&c.variables, variable{name: name}, func(v variable) bool { return reader.Key(v.name) == reader.Key(name) })
		if group.Given && v.group != "" && reader.Key(v.group) != reader.Key(group.Text()) {
			in.Refuse(group.Faultf("the variable %s is already in the group %s; give all its rows one group", name, v.group))
		} else if group.Given {
			v.group = group.Text()
		}
		v.ends[0], v.ends[1] = append(v.ends[0], read(ranges, r, f, lowColumn)), append(v.ends[1], read(ranges, r, f, highColumn))
	}
	for r := range scenarios.Len() {
		name := scenarios.Get(r, scenarioName).Text()
		s := findOrAdd(&c.scenarios, scenario{name: name}, func(s scenario) bool { return strings.EqualFold(s.name, name) })
		s.settings = append(s.settings, read(scenarios, r, c.knownInput(in, scenarios.Get(r, inputName)), inputValue))
	}
}

func findOrAdd[T any](list *[]T, fresh T, matches func(T) bool) *T {
	i := slices.IndexFunc(*list, matches)
	if i < 0 {
		i, *list = len(*list), append(*list, fresh)
	}
	return &(*list)[i]
}

// usualRanges serve where there is no table Ranges.
func usualRanges(a assumptions) []variable {
	around := func(f *compute.Field, step, floor float64) variable {
		end := func(x float64) []setting { return []setting{{f, x, compute.Num(x).As(f.Type)}} }
		return variable{name: f.Label, ends: [2][]setting{end(max(floor, a[f]-step)), end(a[f] + step)}}
	}
	none := math.Inf(-1)
	return []variable{around(bookEquity, a[bookEquity]/4, 0), around(bookRiskFree, 0.02, 0), around(equityBeta, 0.3, none), around(investmentReturn, 0.02, none), around(taxRate, 0.05, 0)}
}

// leveraged gives the margins at a ratio of premium to equity. The models that
// solve for premium take their equity from it, and the others from the current premium.
func (c *comparison) leveraged(ratio float64, changes ...setting) []compute.Value {
	b := c.book(append(slices.Clip(changes), setting{field: bookEquity, x: c.resolve(changes...)[currentPremium] / ratio})...)
	return eachModel(func(m Model) float64 { return b.margin(m, func(premium float64) float64 { return premium / ratio }) })
}

func eachModel(margin func(Model) float64) []compute.Value {
	values := make([]compute.Value, modelCount)
	for m := range modelCount {
		values[m] = compute.Num(margin(m))
	}
	return values
}

func modelWord(m Model) compute.Value { return compute.Word(modelChoices[m].ID, modelChoices[m].Label) }

// byModel adds a table with the keys and then a margin for each model.
func byModel(a *compute.Analysis, id, title string, columns ...compute.Column) *compute.Table {
	for _, m := range modelChoices {
		columns = append(columns, column(m.ID, m.Label, compute.Percent.Digits(1), ""))
	}
	t := a.Table(id, title, columns...)
	t.Note("Each margin is solved again; they are values, not formulas.")
	return t
}

func (x *comparisonExhibits) leverage() {
	ratio := key("premium_to_equity", "Premium to equity", compute.Number)
	t := byModel(x.Analysis, "leverage", "Margins by premium to equity", ratio)
	t.Note("Discounted cash flow, internal rate of return and option pricing take equity as their own premium over the ratio. The others take the current premium over it.")
	for _, l := range x.leverages {
		t.Add(append([]compute.Value{l}, x.leveraged(l.Float())...)...)
	}
	chart := compute.Chart{Kind: compute.LineChart, Title: "Margin against premium to equity", After: t,
		X: compute.Axis{Title: "Premium to equity", Type: compute.Number}, Y: compute.Axis{Title: "Underwriting profit margin", Type: compute.Percent}}
	for _, m := range modelChoices {
		if s := t.Body().Series(m.Label, ratio.ID, m.ID); slices.ContainsFunc(s.Y, compute.Value.IsNumber) {
			chart.Series = append(chart.Series, s)
		}
	}
	x.Chart(chart)
	t = byModel(x.Analysis, "leverage_curves", "Margins by premium to equity, with one input changed", key("input", "Input", compute.Text), key("value", "Changed to", compute.Number), ratio)
	for _, s := range x.curves {
		for _, l := range x.leverages {
			t.Add(append([]compute.Value{compute.Word(s.field.ID(), s.field.Label), s.shown, l}, x.leveraged(l.Float(), s)...)...)
		}
	}
}

func (x *comparisonExhibits) scenarioTable() {
	t := byModel(x.Analysis, "scenarios", "Margins by scenario", key("scenario", "Scenario", compute.Text))
	for _, s := range x.scenarios {
		t.Add(append([]compute.Value{compute.Str(s.name)}, eachModel(x.book(s.settings...).Margin)...)...)
		t.Note("%s: %s.", s.name, describe(s.settings))
	}
}

func describe(settings []setting) string {
	var parts []string
	for _, s := range settings {
		parts = append(parts, s.field.Label+" "+pick(s.shown.IsNumber(), s.field.Type.Prose(s.x), s.shown.Text()))
	}
	return strings.Join(parts, "; ")
}

var modelKey = key("model", "Model", compute.Text)

func (x *comparisonExhibits) sensitivity() {
	margin := compute.Percent.Digits(1)
	ranges := x.Table("ranges", "Ranges of the inputs", key("input", "Input", compute.Text), key("variable", "Variable", compute.Text), column("group", "Group", compute.Text, ""),
		column("low", "Low", compute.Number, ""), column("high", "High", compute.Number, ""))
	t := x.Table("sensitivity", "Margins with one variable at each end", key("variable", "Variable", compute.Text), modelKey,
		column("at_low", "At the low end", margin, ""), column("at_high", "At the high end", margin, ""),
		worded("swing", "Swing", margin, "abs(at_high - at_low)", "the distance between the two"))
	t.Layout = compute.Grid
	t.Note("An input whose default is a formula moves with the inputs of that formula. The margins are values, not formulas.")
	for _, v := range x.variables {
		for i, s := range v.ends[0] {
			ranges.Add(compute.Str(s.field.Label), compute.Str(v.name), compute.Str(cmp.Or(v.group, "All")), s.shown, v.ends[1][i].shown)
		}
		low, high := x.book(v.ends[0]...), x.book(v.ends[1]...)
		for m := TargetTotalReturn; m < modelCount; m++ {
			from, to := low.Margin(m), high.Margin(m)
			t.Add(append([]compute.Value{compute.Str(v.name)}, row(modelWord(m), from, to, math.Abs(to-from))...)...)
		}
	}
	x.tornado(t)
}

// tornado charts the variables with the largest swings, a bar for each model.
func (x *comparisonExhibits) tornado(t *compute.Table) {
	const variablesCharted = 6
	var widest compute.Series
	for _, v := range x.variables {
		swing := 0.0
		for _, s := range t.Body().Where("variable", compute.Str(v.name)).Values("swing") {
			swing = max(swing, pick(s.IsNumber(), s.Float(), 0))
		}
		widest.X, widest.Y = append(widest.X, compute.Str(v.name)), append(widest.Y, compute.Num(swing))
	}
	names := largestFirst(widest).X
	chart := compute.Chart{Kind: compute.TornadoChart, Title: "The largest swings in the margin", After: t, X: compute.Axis{Title: "Variable"}, Y: compute.Axis{Title: "Swing", Type: compute.Percent}}
	for m := TargetTotalReturn; m < modelCount; m++ {
		s := compute.Series{Name: modelChoices[m].Label, X: names[:min(len(names), variablesCharted)]}
		for _, name := range s.X {
			s.Y = append(s.Y, t.Body().Where("variable", name).Where("model", modelWord(m)).Values("swing")...)
		}
		if slices.ContainsFunc(s.Y, compute.Value.IsNumber) {
			chart.Series = append(chart.Series, s)
		}
	}
	if chart.Series != nil {
		x.Chart(chart)
	}
}

func (x *comparisonExhibits) combined(ctx context.Context) error {
	margin := compute.Percent.Digits(1)
	t := x.Table("combined", "Margins over every combination of ends", key("group", "Group", compute.Text), modelKey, column("low", "Least", margin, ""), column("high", "Greatest", margin, ""))
	t.Note("The variables of a group are put at their ends in every combination, with the rest at their base values. These are bounds, not likely outcomes.")
	var groups []string
	for _, v := range x.variables {
		if k := reader.Key(v.group); v.group != "" && k != "all" && !slices.ContainsFunc(groups, func(g string) bool { return reader.Key(g) == k }) {
			groups = append(groups, v.group)
		}
	}
	for _, group := range append(groups, "All") {
		for m := TargetTotalReturn; m < modelCount && ctx.Err() == nil; m++ {
			used := x.uses(m)
			moving := slices.DeleteFunc(slices.Clone(x.variables), func(v variable) bool {
				return group != "All" && reader.Key(v.group) != reader.Key(group) || !slices.ContainsFunc(v.ends[0], func(s setting) bool { return slices.Contains(used, s.field) })
			})
			if len(moving) > mostCombined {
				t.Note("%s is left out for %s: its %d variables have too many combinations.", modelChoices[m].Label, group, len(moving))
				continue
			}
			least, greatest := x.extremes(m, moving)
			t.Add(append([]compute.Value{compute.Str(group)}, row(modelWord(m), least, greatest)...)...)
		}
	}
	return ctx.Err()
}

// extremes gives the least and greatest margin over every combination of ends; infinite if there is none.
func (c *comparison) extremes(m Model, moving []variable) (least, greatest float64) {
	least, greatest = math.Inf(1), math.Inf(-1)
	var changes []setting
	for ends := range 1 << len(moving) {
		changes = changes[:0]
		for i, v := range moving {
			changes = append(changes, v.ends[ends>>i&1]...)
		}
		if margin := c.book(changes...).Margin(m); !math.IsNaN(margin) {
			least, greatest = min(least, margin), max(greatest, margin)
		}
	}
	return least, greatest
}
