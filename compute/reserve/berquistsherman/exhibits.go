package berquistsherman

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/claimcount"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

type exhibits struct {
	*joint.Exhibits
	combined *development.Combined
	lines    []*line // beside Lines
}

func (x *exhibits) line(s joint.Spot) *line { return x.lines[s.Index] }

func (x *exhibits) counts(l *development.Line) *claimcount.Counts { return &x.lines[l.Index].counts }

func (x *exhibits) allows(a adjustment) bool {
	return slices.ContainsFunc(x.lines, func(l *line) bool { return l.allows[a] })
}

// write gives the table of ultimates.
func (x *exhibits) write() *development.Segmented {
	ultimates := x.addUltimates()
	x.addLevels()
	if x.allows(forSettlement) {
		claimcount.AddTable(x.Exhibits, x.counts)
	}
	x.addAdjusted()
	var patterns []joint.Pattern
	for a, words := range adjustments {
		p := joint.Pattern{
			Key:    compute.Word(words.id, words.label),
			Prefix: words.id,
			Of:     func(l *development.Line) *development.Selected { return x.lines[l.Index].restated[a] },
		}
		noun := strings.ToLower(words.label) + " " + words.restates.String() + " losses"
		measure := [...]development.Measure{development.Paid, development.Incurred}[words.restates]
		x.AddRestated(p, measure, noun, "adjusted."+words.id, x.Amount)
		patterns = append(patterns, p)
	}
	x.AddFactors("triangle", "Triangle", patterns...)
	x.AddPages(joint.Paid)
	x.AddPages(joint.Incurred)
	claimcount.AddPages(x.Exhibits, x.counts, compute.FullDetail)
	x.AddData(compute.Everywhere, joint.Open)
	x.summarize(ultimates)
	x.warn()
	x.charts(ultimates)
	return ultimates
}

func (x *exhibits) ultimate(a adjustment) joint.Column {
	words := adjustments[a]
	measure := words.restates.String()
	column := exhibit.Amount(words.id, words.label, func(s joint.Spot) compute.Value {
		restated, actual := x.line(s).restated[a], s.Projection(s.Selected[words.restates])
		if restated == nil {
			return compute.Null()
		}
		v := compute.Num(actual.Latest * restated.Development.Pattern.ToUltimate(actual.Age))
		if restated.Triangle.Column(actual.Age) < 0 {
			return v.Fixed()
		}
		return v
	})
	formula := measure + " * " + words.id + "_factors[age = " + measure + "_ultimates.age].cdf"
	return joint.IsIf(x.allows(a), column, formula,
		"actual "+measure+" losses to date, times the restated triangle's factor to ultimate").Summed()
}

func (x *exhibits) addUltimates() *development.Segmented {
	t := x.ByOrigin("ultimates", "Ultimates, before and after the adjustments",
		x.Latest(joint.Paid, "Paid"), x.Latest(joint.Incurred, "Incurred"),
		x.ChainLadder(joint.Paid, "Paid chain ladder"), x.ChainLadder(joint.Incurred, "Incurred chain ladder"),
		x.ultimate(forCase), x.ultimate(forSettlement), x.ultimate(forBoth))
	t.Detail = compute.BriefDetail
	return t
}

// of names a cell of a table in the row of origin i, in a formula of a table by age.
func of(s joint.Spot, i int, table, column string) string {
	key := development.OriginValue(s.Triangle.Origins[i])
	if key.IsNumber() {
		return table + "[origin = " + development.Literal(key.Float()) + "]." + column
	}
	return table + `[origin = "` + key.Text() + `"].` + column
}

func (x *exhibits) addLevels() {
	cell := func(s joint.Spot, i int, q development.Quantity) string {
		return of(s, max(0, i), q.String()+"_triangle", "cumulative")
	}
	x.ByAge("levels", "The latest levels, to which history is restated", func(s joint.Spot) bool { return !s.IsTail() },
		exhibit.Number("average_case", "Average case reserve", func(s joint.Spot) compute.Value {
			b := x.line(s).caseBenchmarks[s.K]
			return compute.Num(x.line(s).caseLevel(s.K)).
				Is("(" + cell(s, b, joint.Incurred) + " - " + cell(s, b, joint.Paid) + ") / " + cell(s, b, joint.Open))
		}).Noted("The newest origin's case reserves over its open claims; none at an age that is not adjusted.").
			PrintedIf(x.allows(forCase)),
		exhibit.Ratio("disposal_rate", "Share closed", func(s joint.Spot) compute.Value {
			b := x.line(s).rateBenchmarks[s.K]
			return compute.Num(x.line(s).disposalRate(s.K)).
				Is(cell(s, b, joint.Closed) + " / " + of(s, max(0, b), "counts", "selected"))
		}).Digits(1).Noted("The newest origin's closed claims over its ultimate count.").
			PrintedIf(x.allows(forSettlement)))
}

func (x *exhibits) addAdjusted() {
	columns := []joint.Column{
		exhibit.Number("average_case", "Restated average case reserve", func(s joint.Spot) compute.Value {
			l := x.line(s)
			if b := l.caseBenchmarks[s.K]; b >= 0 {
				return compute.Num(l.averageCase(s)).
					Is("levels.average_case / " + claimcount.Power(x.Exhibits, s.YearsTo(b)))
			}
			return compute.Num(l.averageCase(s)).
				Is("(" + joint.Cell(joint.Incurred) + " - " + joint.Cell(joint.Paid) + ") / " + joint.Cell(joint.Open))
		}).
			Noted(
				"The latest level, less the severity trend back to the origin. Restated case reserves are this times " +
					"the open claims; a cell with none keeps its own.").PrintedIf(x.allows(forCase)),
		exhibit.Amount("closed", "Restated closed claims", func(s joint.Spot) compute.Value {
			if !x.line(s).hasCount(s) {
				return compute.Num(s.Of(joint.Closed)).Is(joint.Cell(joint.Closed))
			}
			return compute.Num(x.line(s).closed(s)).Is("levels.disposal_rate * counts.selected")
		}).Noted("The latest share closed, times the origin's ultimate count. Restated paid losses are read off the " +
			"origin's own history of paid against closed, and never beyond its last cell.").
			Where(func(s joint.Spot) bool { return x.line(s).allows[forSettlement] }).
			PrintedIf(x.allows(forSettlement)),
	}
	for a, words := range adjustments {
		columns = append(columns, exhibit.Amount(words.id, words.label, func(s joint.Spot) compute.Value {
			return x.line(s).cell(adjustment(a), s)
		}).Unprinted())
	}
	x.ByCell("adjusted", "The restated history", joint.Spot.IsFilled, columns...)
}

func (x *exhibits) summarize(ultimates *development.Segmented) {
	named := func(column string) development.Item {
		item := ultimates.Item(column)
		return item.Named(column+"_ultimate", item.Label+" ultimate")
	}
	items := []development.Item{
		ultimates.Item("paid").Hide(), ultimates.Item("incurred").Hide(),
		named("paid_chain_ladder"), named("incurred_chain_ladder"),
	}
	sum := func(column string) string { return x.Amount.Prose(ultimates.Total(nil, column)) }
	for a, words := range adjustments {
		item := named(words.id)
		item.Headline = x.allows(adjustment(a))
		item.Hidden = !item.Headline
		items = append(items, item)
	}
	x.Summarize("paid_chain_ladder_ultimate", append(items,
		development.Each("severity_trend", "Severity trend", compute.Percent, x.lines, func(l *line) compute.Value {
			return l.trend.Value
		}))...)
	if x.allows(forCase) {
		x.Opening = fmt.Sprintf(
			"Had case reserves always been as strong as now, the incurred chain ladder%s would give "+
				"%s in place of %s. ", x.Across(), sum("case_adjusted"), sum("incurred_chain_ladder"))
	}
	if x.allows(forSettlement) {
		x.Opening += fmt.Sprintf(
			"Had claims always closed as fast, the paid chain ladder would give %s in place of %s. ",
			sum("settlement_adjusted"), sum("paid_chain_ladder"))
	}
	if x.allows(forBoth) {
		x.Opening += "Both together give " + sum("both_adjusted") + ". "
	}
	x.Opening += "An adjustment is called for only where the claims practice has changed."
}

func (x *exhibits) charts(ultimates *development.Segmented) {
	rows := ultimates.Of(nil)
	x.Draw(nil, compute.Chart{
		Kind:  compute.BarChart,
		Title: "Ultimates before and after",
		X:     joint.OriginAxis,
		Y:     joint.LossAxis,
		Series: append(
			joint.Series(rows, "origin", compute.Usual, "case_adjusted", "settlement_adjusted", "both_adjusted"),
			joint.Series(rows, "origin", compute.Points, "paid_chain_ladder", "incurred_chain_ladder")...),
		After: ultimates.Table,
	})
	l := x.lines[x.Feature(ultimates, "paid_chain_ladder")]
	for _, q := range [...]development.Quantity{joint.Paid, joint.Incurred} {
		var series []compute.Series
		for a, words := range adjustments {
			if words.restates == q && l.allows[a] {
				series = append(series, firstRatios(words.label, l.restated[a]))
			}
		}
		if series != nil {
			x.Draw(l.Segment, compute.Chart{
				Kind:   compute.LineChart,
				Title:  "First link ratios of " + q.String() + " losses",
				X:      joint.OriginAxis,
				Y:      compute.Axis{Title: "Link ratio", Type: compute.Factor},
				Series: slices.Insert(series, 0, firstRatios("Actual", l.Selected[q])),
				After:  ultimates.Table,
			})
		}
	}
}

func firstRatios(name string, s *development.Selected) compute.Series {
	series := compute.Series{Name: name}
	for k, p := range s.Links {
		if k == 0 {
			series.X = append(series.X, development.OriginValue(s.Triangle.Origins[p.Row]))
			series.Y = append(series.Y, compute.Num(p.Ratio()))
		}
	}
	return series
}
