package frequencyseverity

import (
	"fmt"
	"maps"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/claimcount"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

type exhibits struct {
	*joint.Exhibits
	lines []*line // beside Lines
}

func (x *exhibits) counts(l *development.Line) *claimcount.Counts { return &x.lines[l.Index].counts }

func (x *exhibits) hasDisposal() bool { return x.Has(joint.Paid, joint.Closed) }

// write gives the table of ultimates.
func (x *exhibits) write() *development.Segmented {
	for _, l := range x.lines {
		if l.disposal != nil {
			l.disposal.fit()
		}
	}
	ultimates := x.addUltimates()
	x.addCounts()
	severity := x.addSeverities()
	if x.hasDisposal() {
		x.addDisposal()
	}
	claimcount.AddPages(x.Exhibits, x.counts, compute.StandardDetail)
	x.AddFactors("measure", "Measure", append(claimcount.Patterns(x.counts), severity)...)
	x.AddPages(joint.Paid)
	x.AddPages(joint.Incurred)
	x.summarize(ultimates)
	x.warn()
	x.charts(ultimates)
	return ultimates
}

// fallBack is the chain ladder of a measure, for an origin that a technique cannot project.
func fallBack(s joint.Spot, q development.Quantity) compute.Value {
	return compute.Num(s.Projection(s.Selected[q]).Ultimate).Is(q.String() + "_chain_ladder")
}

func (x *exhibits) product(s joint.Spot) compute.Value {
	l := x.lines[s.Index]
	if !l.hasProduct(s.I) {
		return fallBack(s, l.losses)
	}
	return compute.Num(l.counts.Ultimates[s.I] * s.Projection(l.severity).Ultimate)
}

func (x *exhibits) disposed(s joint.Spot) compute.Value {
	d := x.disposal(s)
	switch from, ok := d.start(s); {
	case ok:
		return compute.Num(d.ultimate(from))
	case x.hasDisposal():
		return fallBack(s, joint.Paid)
	}
	return compute.Null()
}

func (x *exhibits) addUltimates() *development.Segmented {
	t := x.ByOrigin("ultimates", "Ultimates by frequency and severity",
		x.Latest(joint.Paid, "Paid"), x.Latest(joint.Incurred, "Incurred"),
		exhibit.Amount("count", "Ultimate count", func(s joint.Spot) float64 {
			return x.counts(s.Line).Ultimates[s.I]
		}).
			Is("counts.selected").Summed(),
		exhibit.Amount("frequency_severity", "Count times severity", x.product).
			Is("count * severity_ultimates.ultimate").
			Worded("the ultimate count, times the latest severity and its factor to ultimate").Summed(),
		joint.IsIf(x.hasDisposal(), exhibit.Amount("disposal", "Disposal", x.disposed),
			"open.paid + sum(closings.payment)", "paid losses, plus the payments on the claims still to close").
			Summed(),
		exhibit.Derived[joint.Spot]("severity", "Ultimate severity", compute.Number, "frequency_severity / count").
			Retaken(),
		x.ChainLadder(joint.Paid, "Paid chain ladder"), x.ChainLadder(joint.Incurred, "Incurred chain ladder"))
	t.Detail = compute.BriefDetail
	return t
}

func (x *exhibits) addCounts() {
	exposure := func(s joint.Spot) development.Exposure { return x.lines[s.Index].exposures[s.I] }
	has := slices.ContainsFunc(x.lines, func(l *line) bool {
		return slices.ContainsFunc(l.exposures, func(e development.Exposure) bool { return e.Premium.IsNumber() })
	})
	claimcount.AddTable(x.Exhibits, x.counts,
		exhibit.Amount("premium", "Premium or exposure", func(s joint.Spot) compute.Value {
			return exposure(s).Premium
		}).
			OnlyIf(has),
		exhibit.Factor("on_level_factor", "On-level factor", func(s joint.Spot) compute.Value {
			return exposure(s).Level()
		}).
			OnlyIf(has),
		joint.IsIf(has, exhibit.Number("frequency", "Frequency", func(s joint.Spot) float64 {
			return joint.Over(x.counts(s.Line).Ultimates[s.I], exposure(s).OnLevelPremium())
		}), "selected / (premium * on_level_factor)", ""))
}

func (x *exhibits) addSeverities() joint.Pattern {
	p := joint.Pattern{
		Key:    compute.Word("severity", "Severity"),
		Prefix: "severity",
		Of:     func(l *development.Line) *development.Selected { return x.lines[l.Index].severity },
	}
	formulas, words := map[string]bool{}, map[string]bool{}
	for _, l := range x.lines {
		if l.severity != nil {
			formulas[joint.Cell(l.losses)+" / "+joint.Cell(l.claims)] = true
			words[l.losses.String()+" losses over "+l.claims.String()+" claims"] = true
		}
	}
	formula := "" // segments that differ in their severity share none
	if len(formulas) == 1 {
		formula = slices.Collect(maps.Keys(formulas))[0]
	}
	x.AddRestated(p, development.Losses, "severities", formula, compute.Number)
	x.Note("The severity is %s.", compute.Enumerate(slices.Sorted(maps.Keys(words)), "or"))
	return p
}

func (x *exhibits) summarize(ultimates *development.Segmented) {
	total := ultimates.Item
	disposed := total("disposal").Named("disposal_ultimate", "Ultimate by disposal rates")
	disposed.Headline = x.hasDisposal()
	x.Summarize("frequency_severity_ultimate", total("paid"), total("incurred"), total("count"),
		total("frequency_severity").Named("frequency_severity_ultimate", "Ultimate by count times severity").Lead(),
		disposed,
		development.Each("severity_trend", "Severity trend", compute.Percent, x.lines, func(l *line) compute.Value {
			if l.disposal == nil {
				return compute.Null()
			}
			return l.disposal.trend.Value
		}))
	sum := func(column string) string { return x.Amount.Prose(ultimates.Total(nil, column)) }
	x.Opening = fmt.Sprintf("An ultimate count of %s claims%s, at their developed severities, comes to %s.",
		sum("count"), x.Across(), sum("frequency_severity"))
	if x.hasDisposal() {
		x.Opening += " Paying the claims still to close at each age's cost gives " + sum("disposal") +
			"; that ties payments to closings, and so suits claims that are settled in one sum."
	}
	x.Opening += " The claims must have been counted alike throughout."
}

func (x *exhibits) warn() {
	const fewClaims = 20
	for _, l := range x.lines {
		for i := range l.Triangle.Origins {
			s := joint.Spot{Line: l.Line, I: i}
			if !l.hasProduct(i) {
				x.Find("Some origins have no severity or no ultimate count above 0, "+
					"so the chain ladder stands in for count times severity: %s.", s)
			}
			if _, ok := l.disposal.start(s); !ok && x.hasDisposal() {
				x.Find("Some origins lack the counts for disposal rates, so the paid chain ladder stands in: %s.", s)
			}
		}
		hasTail := func(s *development.Selected) bool { return s != nil && s.Development.Tail() > 1 }
		if hasTail(l.severity) && (hasTail(l.counts.Reported) || hasTail(l.counts.Closed)) {
			x.Findings.Add("Both counts and severities have a tail above 1%s, "+
				"which may count the same development twice.", l.Segment, "")
		}
		if d := l.disposal; d != nil {
			d.trend.Check(x.Exhibits, l.Line)
			if d.poolClaims < fewClaims {
				x.Findings.Add("The pooled severity of the late ages rests on under 20 claims%s.", l.Segment, "")
			}
		}
	}
	x.Findings.Warn(x.Analysis)
}

func (x *exhibits) charts(ultimates *development.Segmented) {
	x.Feature(ultimates, "frequency_severity")
	rows := ultimates.Of(nil)
	x.Draw(nil, compute.Chart{
		Kind:  compute.BarChart,
		Title: "Ultimates beside the chain ladder's",
		X:     joint.OriginAxis,
		Y:     joint.LossAxis,
		Series: append(joint.Series(rows, "origin", compute.Usual, "frequency_severity", "disposal"),
			joint.Series(rows, "origin", compute.Points, "paid_chain_ladder", "incurred_chain_ladder")...),
		After: ultimates.Table,
	})
	draw := func(kind compute.ChartKind, title, column string, y compute.Axis) {
		series := joint.Series(rows, "origin", compute.Usual, column)
		x.Draw(nil, compute.Chart{
			Kind:   kind,
			Title:  title,
			X:      joint.OriginAxis,
			Y:      y,
			Series: series,
			After:  ultimates.Table,
		})
	}
	draw(compute.BarChart, "Ultimate count", "count", compute.Axis{Title: "Claims", Type: compute.Amount})
	draw(compute.LineChart, "Ultimate severity", "severity", compute.Axis{
		Title: "Cost of a claim",
		Type:  compute.Number,
	})
}
