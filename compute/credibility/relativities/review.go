package relativities

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/credibility/internal/riskpanel"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/compute/panel"
)

var (
	expectedLoss = &compute.Field{
		Label:     "Expected loss",
		Also:      []string{"Expected losses"},
		Type:      compute.Amount,
		Range:     compute.AtLeast(0),
		Otherwise: "worked out from the exposure",
		Help:      "The row's size, at the latest year's level.",
	}
	groupName = &compute.Field{
		Label:   "Group",
		Default: "All",
		Help:    "The industry group within which the relativity is measured.",
	}
	currentRelativity = &compute.Field{
		Label: "Current relativity",
		Type:  compute.Factor,
		Range: compute.Above(0),
		Help:  "The relativity in today's rates, to the group's mean or to a base class that has exactly 1.",
	}
	wageIndex = &compute.Field{
		Label: "Index",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "The wage level in that year.",
	}

	experienceTable = &compute.TableSpec{
		Caption:  "Class experience",
		Help:     "A row for each state, class and year, with Losses, Ratio or Claims. Give this, Scenarios or both.",
		Required: []*compute.Field{field.ClassName, paneltable.Year, paneltable.Exposure},
		Optional: []*compute.Field{
			paneltable.Losses, field.StateName, paneltable.Report, expectedLoss, paneltable.Ratio, paneltable.Claims,
		},
	}
	classesTable = &compute.TableSpec{
		Caption:  "Classes",
		Help:     "Each class's group and current relativity.",
		Required: []*compute.Field{field.ClassName},
		Optional: []*compute.Field{groupName, currentRelativity},
		Key:      []*compute.Field{field.ClassName},
	}
	wageTable = &compute.TableSpec{
		Caption:  "Wage index",
		Help:     "It brings each year's size to the latest year's level.",
		Required: []*compute.Field{paneltable.Year, wageIndex},
		Key:      []*compute.Field{paneltable.Year},
	}
)

// classYearData is a year of a class at home, or pooled over the other states.
type classYearData struct {
	ClassYear
	relativity float64

	// Of home years only.
	exposure, losses, expected compute.Value // expected is null unless it was typed
	groupPremium, wageFactor   float64
}

type reviewedClass struct {
	name        string
	group       int
	entered     compute.Entry // the current relativity
	current     float64       // the same as it is used; NaN if there is none
	home, other []classYearData
	states      int     // other states that have the class
	exposure    float64 // at home, in the latest home year
}

// groupYear is the key of a group's pure premium.
type groupYear struct{ state, group, year int }

// review is the class experience, turned into relativities and sizes.
type review struct {
	classes            []*reviewedClass
	groups             compute.Names
	levels             []currentLevel // by group
	totals             map[groupYear]panel.Observation
	home               int
	latest, homeLatest int
	states             float64 // typed; NaN to count them
}

func readReview(in *compute.Inputs, table *compute.Rows, complement Complement) *review {
	classes, wages := in.Table(classesTable), in.Table(wageTable)
	losses := paneltable.Outcome(in, table)
	data := paneltable.Read(in, table, paneltable.Columns{
		Risk:     field.ClassName,
		Year:     paneltable.Year,
		Report:   paneltable.Report,
		Keys:     []*compute.Field{field.StateName},
		Exposure: []*compute.Field{paneltable.Exposure},
		Losses:   losses,
		Amounts:  []*compute.Field{expectedLoss},
	})
	if in.Err() != nil {
		return nil
	}
	r := &review{
		home:   riskpanel.ReadHome(in, data, &data.Keys[0]),
		states: in.Get(otherStates).Number,
		totals: map[groupYear]panel.Observation{},
	}
	rows := data.Latest()
	if len(rows) < len(data.Rows) {
		in.Note("Where a class has several reports of a year, the highest is taken.")
	}
	riskpanel.WarnOfNegativeLosses(in, data, rows, losses[0])
	r.readClasses(in, data, classes)
	r.total(in, data, rows, losses[0])
	wageFactors := r.readWages(in, data, rows, wages)
	if in.Err() != nil {
		return nil
	}
	r.rebase(in, classes)
	r.relate(in, data, rows, losses[0], wageFactors)
	r.check(in, data, rows, complement)
	return r
}

func (r *review) readClasses(in *compute.Inputs, data *paneltable.Data, table *compute.Rows) {
	rowOf, idle := slices.Repeat([]int{-1}, len(data.Risks.List)), []string(nil)
	for row := range table.Len() {
		name := table.Get(row, field.ClassName)
		if i := data.Risks.Index(name.Text()); i < 0 {
			idle = append(idle, name.Text())
		} else if rowOf[i] >= 0 {
			in.Refuse(name.Faultf("the class %s is repeated; keep one of the rows", name.Text()))
		} else {
			rowOf[i] = row
		}
	}
	for i, name := range data.Risks.List {
		c, group := &reviewedClass{name: name, entered: compute.Entry{Number: math.NaN()}}, "All"
		if rowOf[i] >= 0 {
			c.entered = table.Get(rowOf[i], currentRelativity)
			group = table.Get(rowOf[i], groupName).Text()
		}
		c.group = input.AddName(&r.groups, group)
		r.classes = append(r.classes, c)
	}
	var unlisted []string
	for i, row := range rowOf {
		if row < 0 && table != nil {
			unlisted = append(unlisted, data.Risks.List[i])
		}
	}
	if idle != nil {
		in.Warn("These are in Classes but have no experience, and so get no relativity: %s.", compute.Some(idle))
	}
	if unlisted != nil {
		in.Warn("These are missing from Classes, and so stand in the group All with no current relativity: %s.",
			compute.Some(unlisted))
	}
}

func (r *review) keyOf(row paneltable.Row) groupYear {
	return groupYear{state: row.Keys[0], group: r.classes[row.Risk].group, year: row.Year}
}

// total adds up each group in each state and year, and finds each class's latest exposure.
func (r *review) total(in *compute.Inputs, data *paneltable.Data, rows []paneltable.Row, losses *compute.Field) {
	for _, row := range rows {
		key := r.keyOf(row)
		r.totals[key] = panel.History{r.totals[key], row.Observation}.Total()
		r.latest = max(r.latest, row.Year)
		if key.state == r.home {
			r.homeLatest = max(r.homeLatest, row.Year)
		}
	}
	refused := map[groupYear]bool{}
	for _, row := range rows {
		key := r.keyOf(row)
		if key.state == r.home && key.year == r.homeLatest {
			r.classes[row.Risk].exposure = row.Exposure
		}
		if r.totals[key].Losses <= 0 && !refused[key] {
			refused[key] = true
			in.Refuse(data.Table.Get(row.Source, losses).
				Faultf("the group %s has no losses in this state in %d, so its relativities do not exist; remove "+
					"that year's rows, or merge the group with another",
					r.groups.List[key.group], key.year))
		}
	}
}

// homeYears lists the home state's totals, by group and year.
func (r *review) homeYears() []groupYear {
	keys := slices.DeleteFunc(slices.Collect(maps.Keys(r.totals)), func(k groupYear) bool { return k.state != r.home })
	slices.SortFunc(keys, func(a, b groupYear) int { return cmp.Or(a.group-b.group, a.year-b.year) })
	return keys
}

// readWages gives the latest year's index over each year's; nil if there is no index.
func (r *review) readWages(
	in *compute.Inputs,
	data *paneltable.Data,
	rows []paneltable.Row,
	table *compute.Rows,
) map[int]float64 {
	if table == nil {
		return nil
	}
	index, factors := map[int]float64{}, map[int]float64{}
	for row := range table.Len() {
		index[table.Get(row, paneltable.Year).Int()] = table.Get(row, wageIndex).Number
	}
	for _, row := range rows {
		if _, done := factors[row.Year]; !done && index[row.Year] == 0 {
			in.Refuse(data.Table.Get(row.Source, paneltable.Year).
				Faultf("the year %d is missing from the Wage index at %s; add it there", row.Year,
					table.Table.At.Ref()))
		}
		factors[row.Year] = index[r.latest] / index[row.Year]
	}
	return factors
}

// relate gives each row its relativity and size, and pools the other states. Rows come state by state.
func (r *review) relate(
	in *compute.Inputs,
	data *paneltable.Data,
	rows []paneltable.Row,
	losses *compute.Field,
	wageFactors map[int]float64,
) {
	for i, row := range rows {
		c := r.classes[row.Risk]
		y := classYearData{groupPremium: r.totals[r.keyOf(row)].Ratio(), wageFactor: cmp.Or(wageFactors[row.Year], 1)}
		y.ClassYear = ClassYear{Year: row.Year, Size: data.Amount(row, 0), Report: row.Report}
		y.relativity = row.Ratio() / y.groupPremium
		y.Report, y.expected = y.report(r.latest), compute.Num(y.Size)
		if math.IsNaN(y.Size) {
			y.Size = row.Exposure * y.groupPremium * numeric.FirstKnown(c.current, 1) * y.wageFactor
		} else if y.Size == 0 {
			in.Refuse(data.Table.Get(row.Source, expectedLoss).
				Faultf("a row with exposure cannot have an expected loss of 0; type it, or empty the cell"))
		}
		if row.Keys[0] == r.home {
			cell := func(v compute.Value, f *compute.Field) compute.Value {
				return v.From(data.Table.Get(row.Source, f).Cell)
			}
			y.exposure = cell(compute.Num(row.Exposure), paneltable.Exposure)
			y.losses = cell(compute.Num(row.Losses), losses)
			y.expected = cell(y.expected, expectedLoss)
			c.home = append(c.home, y)
			continue
		}
		if beginsClass(rows, i) {
			c.states++
		}
		c.pool(y)
	}
}

// beginsClass reports whether a row is a class's first in its state.
func beginsClass(rows []paneltable.Row, i int) bool {
	return i == 0 || rows[i-1].Risk != rows[i].Risk || rows[i-1].Keys != rows[i].Keys
}

// pool adds another state's year: sizes add, relativities are weighted by size, and the report is the lowest.
func (c *reviewedClass) pool(y classYearData) {
	at, found := slices.BinarySearchFunc(c.other, y.Year, func(o classYearData, year int) int { return o.Year - year })
	if !found {
		c.other = slices.Insert(c.other, at, y)
		return
	}
	o := &c.other[at]
	o.relativity = (o.Size*o.relativity + y.Size*y.relativity) / (o.Size + y.Size)
	o.Size, o.Report = o.Size+y.Size, min(o.Report, y.Report)
}

// check drops the classes with no home data, and refuses a prior that is not there.
func (r *review) check(in *compute.Inputs, data *paneltable.Data, rows []paneltable.Row, complement Complement) {
	for i, row := range rows {
		c := r.classes[row.Risk]
		if complement != PriorComplement || row.Keys[0] != r.home || c.entered.Given || !beginsClass(rows, i) {
			continue
		}
		at := c.entered
		if at.Cell.At.Row == 0 {
			at = data.Table.Get(row.Source, field.ClassName)
		}
		in.Refuse(at.Faultf("the class %s has no current relativity to take the remaining weight; type one in "+
			"Classes, or choose another Complement", c.name))
	}
	var foreign []string
	r.classes = slices.DeleteFunc(r.classes, func(c *reviewedClass) bool {
		if c.home == nil {
			foreign = append(foreign, c.name)
		}
		return c.home == nil
	})
	if foreign != nil {
		in.Warn("These classes are found only in other states, and so get no relativity: %s.", compute.Some(foreign))
	}
	if slices.ContainsFunc(r.classes, func(c *reviewedClass) bool {
		return len(c.home) > field.MostYears || len(c.other) > field.MostYears
	}) {
		in.Refuse(data.Table.Faultf("a class has over %d years; keep the latest", field.MostYears))
	}
}

func (r *review) weights(m Model, c *reviewedClass) (Weights, error) {
	years := func(data []classYearData) []ClassYear {
		plain := make([]ClassYear, len(data))
		for i, y := range data {
			plain[i] = y.ClassYear
		}
		return plain
	}
	states := r.states
	if math.IsNaN(states) {
		states = float64(c.states)
	}
	return m.Weights(years(c.home), years(c.other), states, r.latest)
}
