package diagnostics

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/trendfit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/shift"
)

type exhibits struct {
	*joint.Exhibits
	*study
	asked bool
}

func (x *exhibits) write() {
	for i, l := range x.lines {
		l.test(x.Lines[i])
	}
	x.addFindings()
	x.addTests()
	x.addShifts()
	x.addTrends()
	ratios := x.addRatios()
	x.addPremium()
	x.AddData(compute.NotInPDF, joint.Paid, joint.Incurred, joint.Reported, joint.Closed, joint.Open)
	x.summarize()
	x.warn()
	x.open()
	x.charts(ratios)
}

// detail keeps a table off the one page that the method takes unasked.
func (x *exhibits) detail(t *compute.Table) {
	if !x.asked {
		t.Show = compute.NotInPDF
	}
}

// bySize gives the indexes of the lines, the largest in incurred losses first.
func (x *exhibits) bySize() []int {
	sizes := make([]float64, len(x.Lines))
	for n, l := range x.Lines {
		for i := range l.Triangle.Origins {
			sizes[n] += l.Triangle.Latest(i).Amount
		}
	}
	return exhibit.Largest(len(sizes), len(sizes), exhibit.At(sizes))
}

// shifted gives those of bySize that have a finding.
func (x *exhibits) shifted() []int {
	return slices.DeleteFunc(x.bySize(), func(i int) bool { return !x.lines[i].hasFinding() })
}

func (x *exhibits) addFindings() {
	const most = 20
	shifted := x.shifted()
	if !x.Set.Study.Segmented() || len(shifted) == 0 {
		return
	}
	columns := []exhibit.Column[int]{
		exhibit.Text("segment", "Segment", func(i int) string { return x.Lines[i].Segment.Name }).Key(),
	}
	for j, t := range tests {
		columns = append(columns,
			exhibit.Text(t.id, t.label, func(i int) compute.Value { return x.lines[i].finding(j) }))
	}
	t := exhibit.Rows(x.Analysis, "findings", "Segments with a finding", shifted[:min(most, len(shifted))], columns...)
	t.Detail = compute.BriefDetail
	if len(shifted) > most {
		t.Note("These are the largest %d of %d. The workbook has every segment's findings.", most, len(shifted))
	}
}

// outcome is a row of the table tests, or with an age one of shifts.
type outcome struct {
	shift.Result
	shift.Comparison
	test         int
	finding, age compute.Value
}

var testKey = exhibit.Text("test", "Test", func(o outcome) compute.Value {
	return compute.Word(tests[o.test].id, tests[o.test].label)
}).Key()

func (x *exhibits) addTests() {
	t := development.NewTable(x.Exhibits.Exhibits, "tests", "The latest diagonal against the years before", testKey,
		exhibit.Count("ages", "Ages compared", func(o outcome) int { return len(o.Ages) }),
		exhibit.Count("ages_up", "Ages up", func(o outcome) int { return o.Up }),
		exhibit.Count("ages_down", "Ages down", func(o outcome) int { return o.Down }),
		exhibit.Ratio("change", "Median change", func(o outcome) float64 { return o.Change }).Digits(1),
		exhibit.Percent("chance", "Chance", func(o outcome) float64 { return o.Chance }).Digits(1).
			Noted("How often coin tosses would agree as well as the ages do."),
		exhibit.Text("finding", "Finding", func(o outcome) compute.Value { return o.finding }).
			Noted(
				"A shift needs three ages, a median change past the threshold, and four ages for it to each against."))
	t.Note("Settlement speed is closed over open claims. Case adequacy is the average case reserve over the average " +
		"paid, or at the latest origin's cost where a severity trend is given. The tests are values, not formulas.")
	if x.Analysis.Find("findings") == nil && len(x.lines) <= 3 {
		t.Detail = compute.BriefDetail
	} else {
		x.detail(t.Table)
	}
	for i, l := range x.lines {
		for j, r := range l.results {
			t.Add(x.Lines[i].Segment, outcome{Result: r, test: j, finding: l.finding(j)})
		}
	}
}

func (x *exhibits) addShifts() {
	t := development.NewTable(x.Exhibits.Exhibits, "shifts", "The tests by age", testKey,
		development.AgeKey(func(o outcome) compute.Value { return o.age }),
		exhibit.Factor("latest", "Latest diagonal", func(o outcome) float64 { return o.Latest }),
		exhibit.Factor("earlier", "Earlier years", func(o outcome) float64 { return o.Earlier }).
			Noted("The geometric mean at the same age, over the comparison years."),
		exhibit.Derived[outcome]("change", "Change", compute.Ratio, "latest / earlier - 1").Digits(1))
	x.detail(t.Table)
	for i, l := range x.lines {
		for j, r := range l.results {
			for _, c := range r.Ages {
				t.Add(x.Lines[i].Segment, outcome{
					Comparison: c,
					test:       j,
					age:        joint.Spot{Line: x.Lines[i], K: c.K}.Age(),
				})
			}
		}
	}
}

// trend is a row of the table trends.
type trend struct {
	ratio, age       compute.Value
	observations     int
	annual, rSquared float64
}

func (x *exhibits) addTrends() {
	t := development.NewTable(x.Exhibits.Exhibits, "trends", "Annual trends from origin to origin",
		exhibit.Text("ratio", "Ratio", func(r trend) compute.Value { return r.ratio }).Key(),
		development.AgeKey(func(r trend) compute.Value { return r.age }),
		exhibit.Count("observations", "Observations", func(r trend) int { return r.observations }).Unprinted(),
		exhibit.Ratio("trend", "Annual trend", func(r trend) float64 { return r.annual }).Digits(1).
			Noted("Least squares on the logarithms. All is one slope for every age, each at its own level."),
		exhibit.Factor("r_squared", "R squared", func(r trend) float64 { return r.rSquared }))
	t.Layout = compute.Grid
	x.detail(t.Table)
	ratios := x.ratios()
	for i, l := range x.Lines {
		for _, r := range ratios {
			all := trend{ratio: compute.Word(r.id, r.label), age: compute.Str("All"), rSquared: math.NaN()}
			fits := r.of.Trends(l)
			for k, fit := range fits {
				if fit.Points >= 2 {
					row := trend{
						ratio:        all.ratio,
						observations: fit.Points,
						annual:       fit.Annual(),
						rSquared:     fit.RSquared,
					}
					row.age = joint.Spot{Line: l, K: k}.Age()
					t.Add(l.Segment, row)
					all.observations += fit.Points
				}
			}
			all.annual = trendfit.Pooled(fits)
			x.lines[i].pooled[r.id] = all.annual
			if all.observations > 0 {
				t.Add(l.Segment, all)
			}
		}
	}
}

func (x *exhibits) addRatios() *development.Segmented {
	var columns []joint.Column
	for _, r := range x.ratios() {
		column := exhibit.Typed(r.id, r.label, r.format, func(s joint.Spot) float64 { return r.of(s) })
		columns = append(columns, joint.IsIf(r.possible, column, r.formula, r.words))
	}
	t := x.ByCell("ratios", "Diagnostic ratios", joint.Spot.IsFilled, columns...)
	x.detail(t.Table)
	return t
}

func (x *exhibits) addPremium() {
	if !x.hasPremium() {
		return
	}
	x.ByOrigin("premium", "Premium at the latest rate level",
		exhibit.Amount("premium", "Premium", func(s joint.Spot) compute.Value { return x.exposure(s).Premium }),
		exhibit.Factor("factor", "On-level factor", func(s joint.Spot) compute.Value { return x.exposure(s).Level() }),
		exhibit.Derived[joint.Spot]("on_level", "On-level premium", compute.Amount, "premium * factor"),
	).Show = compute.NotInPDF
}

func (x *exhibits) summarize() {
	var items []development.Item
	for j, t := range tests {
		item := development.Each(t.id, t.label, compute.Text, x.lines, func(l *line) compute.Value {
			return l.finding(j)
		})
		item.Headline = j == paidToCase || x.lines[0].results[j].Finding != shift.Untested
		items = append(items, item)
	}
	for _, r := range x.ratios() {
		if strings.HasPrefix(r.id, "average_") {
			pooled := func(l *line) float64 { return l.pooled[r.id] }
			item := development.Each(r.id+"_trend", r.label+", annual trend", compute.Ratio.Digits(1), x.lines, pooled)
			item.Hidden = !r.possible
			items = append(items, item)
		}
	}
	x.SummarizeApart("", items...)
	if x.Analysis.Find("findings") != nil || x.Set.Study.Segmented() && len(x.lines) <= 3 {
		x.Analysis.Find("segments").Detail = compute.StandardDetail
		x.detail(x.Analysis.Find("segments"))
	}
}

func (x *exhibits) warn() {
	var shifts development.Findings
	for _, i := range x.bySize() {
		for j := range tests {
			if x.lines[i].shifted(j) {
				shifts.Add(x.lines[i].sentence(j), x.Lines[i].Segment, "")
			}
		}
		for s := range joint.Cells(x.Lines[i]) {
			if s.Of(joint.Closed) > s.Of(joint.Reported) {
				x.Find("More claims are closed than reported: %s.", s)
			}
			if s.Of(joint.Open) == 0 && numeric.ClearlyAbove(s.Of(joint.Incurred), s.Of(joint.Paid)) {
				x.Find("There are case reserves with no open claim: %s.", s)
			}
		}
	}
	for _, text := range shifts.Sentences() {
		x.WarnFirst("%s", text)
	}
	x.Findings.Warn(x.Analysis)
}

func (x *exhibits) open() {
	var found []string
	tested := false
	for j, t := range tests {
		tested = tested || slices.ContainsFunc(x.lines, func(l *line) bool { return !l.finding(j).IsNull() })
		if slices.ContainsFunc(x.lines, func(l *line) bool { return l.shifted(j) }) {
			found = append(found, strings.ToLower(t.label))
		}
	}
	x.Opening = "The latest diagonal is compared, age by age, with the years before. "
	switch {
	case !tested:
		x.Opening += "The data have too few ages or measures for any test."
	case found == nil:
		x.Opening += "No test finds a shift that would mislead the chain ladder."
	case x.Set.Study.Segmented():
		x.Opening += fmt.Sprintf("There is a shift in %s, in %d of the %s.", compute.Enumerate(found, "or"),
			len(x.shifted()), compute.Counted(len(x.lines), "segment", "segments"))
	default:
		x.Opening += "There is a shift in " + compute.Enumerate(found, "and") + "."
	}
	x.Opening += " The tests are a screen: one large claim can trip them on a small book."
}

func (x *exhibits) charts(ratios *development.Segmented) {
	const mostAges = 4
	order := append(x.shifted(), x.bySize()...)
	for i := 0; x.Set.Study.Segmented() && i < len(order); i++ {
		if name := x.Lines[order[i]].Segment.Name; !slices.Contains(x.Featured, name) {
			x.Featured = append(x.Featured, name)
		}
	}
	l := x.Lines[order[0]]
	for _, id := range []string{"closure_rate", "average_case", "paid_to_incurred"} {
		column := ratios.Columns[ratios.Col(id)]
		chart := compute.Chart{
			Kind:  compute.LineChart,
			Title: column.Label + " at the first ages",
			X:     joint.OriginAxis,
			Y:     compute.Axis{Title: column.Label, Type: column.Type.Base()},
		}
		for k := range min(mostAges, len(l.Triangle.Ages)) {
			at := joint.Spot{Line: l, K: k}
			for _, s := range joint.Series(ratios.Of(l.Segment).Where("age", at.Age()), "origin", compute.Usual, id) {
				s.Name = "At " + at.AgeText()
				chart.Series = append(chart.Series, s)
			}
		}
		if x.asked || len(x.Charts) == 0 {
			x.Draw(l.Segment, chart)
		}
	}
}
