package models

import (
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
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
	leverages, curves := in.Table(leverageTable), in.Table(curvesTable)
	for r := range leverages.Len() {
		c.leverages = append(c.leverages, leverages.Get(r, premiumToEquity).Value())
	}
	for tenths := 5.0; leverages == nil && tenths <= 23; tenths += 2 {
		c.leverages = append(c.leverages, compute.Num(tenths/10))
	}
	for r := range curves.Len() {
		s := c.readSetting(in, curves, r, pricing.InputValue)
		if !slices.ContainsFunc(c.curves, func(o setting) bool { return o.field == s.field && o.x == s.x }) {
			c.curves = append(c.curves, s)
		}
	}
	c.readRanges(in)
	scenarios := in.Table(scenariosTable)
	for r := range scenarios.Len() {
		name := scenarios.Get(r, scenarioName).Text()
		s := findOrAdd(&c.scenarios, scenario{name: name}, func(s scenario) bool {
			return strings.EqualFold(s.name, name)
		})
		s.settings = append(s.settings, c.readSetting(in, scenarios, r, pricing.InputValue))
	}
}

// readSetting reads a row's input, and its value in a column. It has no field if the input is refused.
func (c *comparison) readSetting(in *compute.Inputs, rows *compute.Rows, r int, column *compute.Field) setting {
	f := c.knownInput(in, rows.Get(r, pricing.InputName))
	if f == nil {
		return setting{}
	}
	e := rows.ReadAs(r, column, f)
	if f == payoutChoice {
		return setting{field: f, x: c.findPayout(in, e), shown: compute.Str(e.Text())}
	}
	return setting{field: f, x: e.Number, shown: e.Value().As(f.Type)}
}

func (c *comparison) readRanges(in *compute.Inputs) {
	rows := in.Table(rangesTable)
	for r := range rows.Len() {
		low, high := c.readSetting(in, rows, r, lowColumn), c.readSetting(in, rows, r, highColumn)
		if low.field != nil && slices.ContainsFunc(c.variables, func(v variable) bool { return v.moves(low.field) }) {
			in.Warn(
				"%s is in more than one variable. Where they are combined, only the later one's range of it counts.",
				low.field.Label)
		}
		name := rows.Get(r, variableName).Or(rows.Get(r, pricing.InputName)).Text()
		v := findOrAdd(&c.variables, variable{name: name}, func(v variable) bool {
			return reader.Key(v.name) == reader.Key(name)
		})
		group := rows.Get(r, groupName)
		if group.Given && v.group != "" && reader.Key(v.group) != reader.Key(group.Text()) {
			in.Refuse(
				group.Faultf("the variable %s is already in the group %s; give all its rows one group", name, v.group))
		} else if group.Given {
			v.group = group.Text()
		}
		v.ends[0] = append(v.ends[0], low)
		v.ends[1] = append(v.ends[1], high)
	}
}

func findOrAdd[T any](list *[]T, fresh T, matches func(T) bool) *T {
	i := slices.IndexFunc(*list, matches)
	if i < 0 {
		i = len(*list)
		*list = append(*list, fresh)
	}
	return &(*list)[i]
}

// usualRanges serve where there is no table Ranges.
func usualRanges(a assumptions) []variable {
	around := func(f *compute.Field, step, floor float64) variable {
		end := func(x float64) []setting { return []setting{{field: f, x: x, shown: compute.Num(x).As(f.Type)}} }
		return variable{name: f.Label, ends: [2][]setting{end(max(floor, a[f]-step)), end(a[f] + step)}}
	}
	none := math.Inf(-1)
	return []variable{
		around(equityParam, a[equityParam]/4, 0), around(riskFreeRate, 0.02, 0), around(equityBeta, 0.3, none),
		around(investmentReturn, 0.02, none), around(pricing.TaxRate, 0.05, 0),
	}
}

// margins are those of the seven models, NaN where one has no answer.
type margins [modelCount]float64

func eachModel(margin func(Model) float64) margins {
	var all margins
	for m := range modelCount {
		all[m] = margin(m)
	}
	return all
}

// leveraged gives the margins at a ratio of premium to equity. The models that
// solve for premium take their equity from it, and the others from the current premium.
func (c *comparison) leveraged(ratio float64, changes ...setting) margins {
	equity := func(premium float64) float64 { return premium / ratio }
	current := setting{field: equityParam, x: equity(c.resolve(changes...)[currentPremium])}
	b := c.book(append(slices.Clip(changes), current)...)
	return eachModel(func(m Model) float64 { return b.margin(m, equity) })
}

// groups lists those of the variables, and last All.
func (c *comparison) groups() []string {
	var groups []string
	for _, v := range c.variables {
		key := reader.Key(v.group)
		listed := slices.ContainsFunc(groups, func(g string) bool { return reader.Key(g) == key })
		if v.group != "" && key != "all" && !listed {
			groups = append(groups, v.group)
		}
	}
	return append(groups, "All")
}

// moving gives the variables of a group that can move a model's margin.
func (c *comparison) moving(group string, m Model) []variable {
	used := c.uses(m)
	return slices.DeleteFunc(slices.Clone(c.variables), func(v variable) bool {
		return group != "All" && reader.Key(v.group) != reader.Key(group) || !slices.ContainsFunc(used, v.moves)
	})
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
			least = min(least, margin)
			greatest = max(greatest, margin)
		}
	}
	return least, greatest
}
