package responsiveness

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
)

var share = compute.Ratio.Digits(1)

type exhibits struct {
	development.Exhibits
	lines    []*line // beside Set.Series
	findings development.Findings

	overall, byAge development.Table[pool]
	changes        development.Table[step]
	best           []measured // beside lines
}

// measured is a line's figures on its better basis.
type measured struct{ atOnce, lagged pool }

func (x *exhibits) write() {
	x.declarePools()
	x.declareChanges()
	x.addAmounts()
	for _, l := range x.lines {
		var best measured
		for _, b := range l.bases() {
			best.atOnce = x.addSteps(l, b, 0)
			best.lagged = best.atOnce
			if l.lag > 0 {
				best.lagged = x.addSteps(l, b, l.lag)
			}
		}
		x.best = append(x.best, best)
		if best.atOnce.Pairs == 0 {
			x.findings.Add("No step has both losses and premium on the better basis%s.", l.Segment, "")
		}
		if l.adverse.Given {
			x.findings.Say("The premium offset is an upper estimate. " +
				"Unexpected development is later, larger and more often capped than the emergence measured here.")
		}
	}
	x.SummarizeApart("responsiveness",
		development.Each("basis", "Basis", compute.Text, x.lines,
			func(l *line) compute.Value { return l.better().word() }),
		development.Each("responsiveness", "Premium per unit of loss, with no lag", share, x.best,
			func(m measured) compute.Value { return m.atOnce.weightedCell() }).Lead(),
		development.Each("lagged_responsiveness", "Premium per unit of loss, with the billing lag", share, x.best,
			func(m measured) compute.Value { return m.lagged.weightedCell() }).Lead())
	x.findings.Warn(x.Analysis)
	if x.lines[0].bulk == nil { // otherwise a note would say that bulk reserves are always taken off
		for _, note := range x.Set.Notes {
			x.Note("%s", note)
		}
	}
	x.charts(x.best[0])
	x.open()
}

func (p pool) weightedCell() compute.Value {
	return compute.Num(p.Weighted).Is(fmt.Sprintf("overall[basis = %q, lag = %d].weighted", p.basis.losses, p.lag))
}

func (p pool) pairs() compute.Value {
	if p.Pairs == 0 {
		return compute.Int(0).Fixed()
	}
	return compute.Int(p.Pairs)
}

func (x *exhibits) declarePools() {
	offset := exhibit.Amount("premium_offset", "Premium offset",
		func(p pool) float64 { return p.line.adverse.Number * p.Weighted })
	if x.lines[0].adverse.Given && len(x.lines) == 1 {
		offset = offset.Is("adverse_development * weighted")
	}
	table := func(id, title string, byAge bool) development.Table[pool] {
		return development.NewTable(x.Exhibits, id, title,
			exhibit.Text("basis", "Basis", func(p pool) compute.Value { return p.basis.word() }).Key(),
			exhibit.Year("lag", "Lag in months", func(p pool) int { return p.lag }).Key(),
			development.AgeKey(func(p pool) int { return p.age }).OnlyIf(byAge),
			exhibit.Count("pairs", "Steps", pool.pairs).
				Is("count(changes.loss_change)").Worded("the steps that have all four cells"),
			exhibit.Typed("simple", "Simple ratio", share, func(p pool) float64 { return p.Simple }).
				Is("average(changes.responsiveness)").Worded("the mean of the steps' ratios"),
			exhibit.Typed("weighted", "Weighted ratio", share, func(p pool) float64 { return p.Weighted }).
				Is("sum(changes.premium_change) / sum(changes.loss_change)").
				Worded("all premium changes over all loss changes"),
			exhibit.Typed("slope", "Slope", share, func(p pool) float64 { return p.Slope }).
				Noted("Of the least-squares line of premium change on loss change."),
			exhibit.Amount("intercept", "Intercept", func(p pool) float64 { return p.Intercept }),
			offset)
	}
	x.overall = table("overall", "Responsiveness over all ages", false)
	x.byAge = table("by_age", "Responsiveness by age", true)
	x.byAge.Note("The age, in months, is that at the end of the step in losses.")
}

func (x *exhibits) declareChanges() {
	loss := func(s step) compute.Value {
		return compute.Num(s.loss).Is(fmt.Sprintf("amounts.%[1]s - amounts[age = from_age].%[1]s", s.basis.losses))
	}
	premium := func(s step) compute.Value {
		return compute.Num(s.premium).
			Is(fmt.Sprintf("amounts[age = age + lag].%[1]s - amounts[age = from_age + lag].%[1]s", s.basis.premium))
	}
	x.changes = development.NewTable(x.Exhibits, "changes", "Changes by period",
		exhibit.Text("basis", "Basis", func(s step) compute.Value { return s.basis.word() }).Key(),
		exhibit.Year("lag", "Lag in months", func(s step) int { return s.lag }).Key(),
		retro.PeriodKey(func(s step) string { return s.origin }),
		development.AgeKey(func(s step) int { return s.to }),
		exhibit.Year("from_age", "From age", func(s step) int { return s.from }).Unprinted(),
		exhibit.Amount("loss_change", "Loss change", loss).Noted("Into that age."),
		exhibit.Amount("premium_change", "Premium change", premium).Noted("Over the same step, the lag later."),
		exhibit.Typed("responsiveness", "Ratio", share, func(s step) float64 { return s.premium / s.loss }).
			Is("premium_change / loss_change"))
	x.changes.RankBy = "loss_change"
}

// addSteps adds a line's steps on a basis and lag, pooled by age and over all ages. It gives the latter.
func (x *exhibits) addSteps(l *line, b basis, lag int) pool {
	const wrongLag = "A slope or ratio is negative, " +
		"which usually means that premium and losses are matched at the wrong lag: %s."
	where := fmt.Sprintf("the %s basis at a lag of %d months", b.losses, lag)
	steps := l.steps(b, lag)
	x.changes.Add(l.Segment, steps...)
	all := pool{line: l, basis: b, lag: lag}.of(steps)
	x.overall.Add(l.Segment, all)
	if all.isNegative() {
		x.findings.Add(wrongLag, l.Segment, where)
	}
	byAge := map[int][]step{}
	for _, s := range steps {
		byAge[s.to] = append(byAge[s.to], s)
	}
	for _, age := range slices.Sorted(maps.Keys(byAge)) {
		some := pool{line: l, basis: b, lag: lag, age: age}.of(byAge[age])
		x.byAge.Add(l.Segment, some)
		if some.isNegative() && !all.isNegative() {
			x.findings.Add(wrongLag, l.Segment, "some ages on "+where)
		}
	}
	return all
}

func (x *exhibits) open() {
	atOnce, lagged := x.best[0].atOnce, x.best[0].lagged
	switch {
	case len(x.lines) > 1:
		x.Opening = "Changes in premium are set against changes in losses" + x.Across() + ", each on its own."
	case math.IsNaN(atOnce.Weighted):
		x.Opening = "The losses did not move in total, so no share of premium can be set against them."
	default:
		x.Opening = fmt.Sprintf("This measures how far premium follows losses as they develop. "+
			"From one evaluation to the next, %s premium moved by %s of the change in %s losses",
			atOnce.basis.premium, share.Prose(atOnce.Weighted), atOnce.basis.losses)
		if lagged.lag > 0 && !math.IsNaN(lagged.Weighted) {
			x.Opening += fmt.Sprintf(", and by %s with billing %d months behind", share.Prose(lagged.Weighted),
				lagged.lag)
		}
		x.Opening += "."
	}
	x.Opening += " The NAIC's risk-based capital formula assumes 30%. "
	if atOnce.basis == incurredBasis {
		x.Opening += "With adequate reserves, changes in incurred losses are only noise: " +
			"add the IBNR and accrued premium triangles for a better measure."
	} else {
		x.Opening += "Unexpected development would bring less than this."
	}
}
