package responsiveness

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

type responsivenessExhibits struct {
	development.Exhibits
	lines    []*sensitiveLine // beside Set.Series
	findings development.Findings

	overall, byAge, changes, amounts *development.Untyped
	// best holds each line's pooled figures on its better basis, without and with the lag.
	best [][2]Pooled
}

func basisWord(basis string) compute.Value {
	return compute.Word(basis, terse.Pick(basis == incurredBasis, "Incurred and earned", "Reported and billed"))
}

func (x *responsivenessExhibits) declare() {
	keys := []compute.Column{terse.KeyColumn("basis", "Basis", compute.Text), terse.KeyColumn("lag", "Lag in months", compute.Year)}
	offset := terse.Column("premium_offset", "Premium offset", compute.Amount)
	if x.lines[0].adverse.Given && len(x.lines) == 1 {
		offset.Formula = "adverse_development * weighted"
	}
	pooled := []compute.Column{terse.Derived("pairs", "Steps", compute.Count, "count(changes.loss_change)").Worded("the steps that have all four cells"),
		terse.Derived("simple", "Simple ratio", terse.Percent1, "average(changes.responsiveness)").Worded("the mean of the steps' ratios"),
		terse.Derived("weighted", "Weighted ratio", terse.Percent1, "sum(changes.premium_change) / sum(changes.loss_change)").Worded("all premium changes over all loss changes"),
		terse.Column("slope", "Slope", terse.Percent1).Noted("Of the least-squares line of premium change on loss change."), terse.Column("intercept", "Intercept", compute.Amount), offset}
	x.overall = x.Table("overall", "Responsiveness over all ages", slices.Concat(keys, pooled)...)
	x.byAge = x.Table("by_age", "Responsiveness by age", slices.Concat(keys, []compute.Column{development.AgeHead()}, pooled)...)
	x.byAge.Note("The age, in months, is that at the end of the step in losses.")
	x.changes = x.Table("changes", "Changes by period", slices.Concat(keys, []compute.Column{development.OriginHead(), development.AgeHead(), terse.Column("from_age", "From age", compute.Year).Unprinted(),
		terse.Column("loss_change", "Loss change", compute.Amount).Noted("Into that age."), terse.Column("premium_change", "Premium change", compute.Amount).Noted("Over the same step, the lag later."),
		terse.Derived("responsiveness", "Ratio", terse.Percent1, "premium_change / loss_change")})...)
	x.changes.RankBy = "loss_change"
	x.amounts = x.Table("amounts", "The triangles", development.OriginHead(), development.AgeHead(), terse.Column("incurred", "Incurred losses", compute.Amount),
		terse.Column("bulk", "IBNR and bulk reserves", compute.Amount), terse.Column("earned", "Earned premium", compute.Amount), terse.Column("accrued", "Accrued retrospective premium", compute.Amount),
		terse.Column("reported", "Reported losses", compute.Amount).Unprinted(), terse.Column("billed", "Billed premium", compute.Amount).Unprinted())
	x.amounts.Layout = compute.Grid
	x.amounts.Note("Reported losses are incurred less IBNR and bulk reserves. Billed premium is earned less accrued.")
}

func (x *responsivenessExhibits) write() {
	x.declare()
	for _, l := range x.lines {
		x.addAmounts(l)
		var best [2]Pooled
		for _, basis := range l.bases() {
			if best[0] = x.addSteps(l, basis, 0); l.lag == 0 {
				best[1] = best[0]
			} else {
				best[1] = x.addSteps(l, basis, l.lag)
			}
		}
		if x.best = append(x.best, best); best[0].Pairs == 0 {
			x.findings.Add("No step has both losses and premium on the better basis%s.", l.Segment, "")
		}
		if l.adverse.Given {
			x.findings.Say("The premium offset is an upper estimate. Unexpected development is later, larger and more often capped than the emergence measured here.")
		}
	}
	weighted := func(id, label string, lagged int) development.Item {
		return development.Item{ID: id, Label: label, Type: terse.Percent1, Headline: true, Of: func(i int) compute.Value {
			return compute.Num(x.best[i][lagged].Weighted).Is(fmt.Sprintf("overall[basis = %q, lag = %d].weighted", x.lines[i].better(), lagged*x.lines[i].lag))
		}}
	}
	x.SummarizeApart("responsiveness", development.Item{ID: "basis", Label: "Basis", Of: func(i int) compute.Value { return basisWord(x.lines[i].better()) }},
		weighted("responsiveness", "Premium per unit of loss, with no lag", 0), weighted("lagged_responsiveness", "Premium per unit of loss, with the billing lag", 1))
	x.findings.Warn(x.Analysis)
	for _, note := range x.Set.Notes {
		if x.lines[0].bulk == nil { // otherwise one would say that bulk reserves are always taken off
			x.Note("%s", note)
		}
	}
	x.charts(x.lines[0])
	x.open()
}

// better is the reported basis where there is one: with adequate reserves, changes in incurred losses are only noise.
func (l *sensitiveLine) better() string { return l.bases()[len(l.bases())-1] }

func (x *responsivenessExhibits) addAmounts(l *sensitiveLine) {
	for _, origin := range l.losses.Names {
		for _, age := range l.losses.Ages {
			typed, earned := l.losses.At(origin, age), l.earned.At(origin, age)
			if typed.IsNull() && earned.IsNull() {
				continue
			}
			gross, _ := l.amounts(incurredBasis, origin, age)
			net, billed := l.amounts(reportedBasis, origin, age)
			incurred, reported := typed, compute.Num(net).Is(terse.Pick(l.bulk == nil, "incurred", "incurred - bulk"))
			if l.bulk != nil && !l.withBulk {
				incurred, reported = compute.Num(gross).Is("reported + bulk"), typed
			}
			x.amounts.Add(l.Segment, retro.PeriodKey(origin), compute.Int(age), incurred, l.bulk.At(origin, age), earned, l.accrued.At(origin, age),
				reported, compute.Num(billed).Is(terse.Pick(l.accrued == nil, "earned", "earned - accrued")))
		}
	}
}

func poolSteps(steps []premiumStep) Pooled {
	losses, premiums := make([]float64, len(steps)), make([]float64, len(steps))
	for i, s := range steps {
		losses[i], premiums[i] = s.loss, s.premium
	}
	return PoolChanges(losses, premiums)
}

func (x *responsivenessExhibits) addSteps(l *sensitiveLine, basis string, lag int) Pooled {
	steps, byAge, word := l.steps(basis, lag), map[int][]premiumStep{}, basisWord(basis)
	loss := fmt.Sprintf("amounts.%[1]s - amounts[age = from_age].%[1]s", basis)
	premium := fmt.Sprintf("amounts[age = age + lag].%[1]s - amounts[age = from_age + lag].%[1]s", terse.Pick(basis == incurredBasis, "earned", "billed"))
	for _, s := range steps {
		byAge[s.to] = append(byAge[s.to], s)
		x.changes.Add(l.Segment, word, compute.Int(lag), retro.PeriodKey(s.origin), compute.Int(s.to), compute.Int(s.from), compute.Num(s.loss).Is(loss), compute.Num(s.premium).Is(premium), compute.Num(s.premium/s.loss))
	}
	add := func(t *development.Untyped, r Pooled, age ...compute.Value) {
		pairs := compute.Int(r.Pairs)
		t.Add(l.Segment, slices.Concat([]compute.Value{word, compute.Int(lag)}, age, []compute.Value{terse.Pick(r.Pairs > 0, pairs, pairs.Fixed())},
			compute.Nums(r.Simple, r.Weighted, r.Slope, r.Intercept, l.adverse.Number*r.Weighted))...)
	}
	negative := func(r Pooled) bool { return r.Slope < -1e-9 || r.Weighted < 0 || r.Simple < 0 }
	all, where := poolSteps(steps), fmt.Sprintf("the %s basis at a lag of %d months", basis, lag)
	const wrongLag = "A slope or ratio is negative, which usually means that premium and losses are matched at the wrong lag: %s."
	if add(x.overall, all); negative(all) {
		x.findings.Add(wrongLag, l.Segment, where)
	}
	for _, age := range l.losses.Ages {
		if byAge[age] == nil {
			continue
		}
		r := poolSteps(byAge[age])
		if add(x.byAge, r, compute.Int(age)); negative(r) && !negative(all) {
			x.findings.Add(wrongLag, l.Segment, "some ages on "+where)
		}
	}
	return all
}

func (x *responsivenessExhibits) open() {
	l, best := x.lines[0], x.best[0]
	switch {
	case len(x.lines) > 1:
		x.Opening = "Changes in premium are set against changes in losses" + x.Across() + ", each on its own."
	case math.IsNaN(best[0].Weighted):
		x.Opening = "The losses did not move in total, so no share of premium can be set against them."
	default:
		x.Opening = fmt.Sprintf("This measures how far premium follows losses as they develop. From one evaluation to the next, %s premium moved by %s of the change in %s losses", terse.Pick(l.better() == incurredBasis, "earned", "billed"), terse.Percent1.Prose(best[0].Weighted), l.better())
		if l.lag > 0 && !math.IsNaN(best[1].Weighted) {
			x.Opening += fmt.Sprintf(", and by %s with billing %d months behind", terse.Percent1.Prose(best[1].Weighted), l.lag)
		}
		x.Opening += "."
	}
	x.Opening += " The NAIC's risk-based capital formula assumes 30%. " + terse.Pick(l.better() == incurredBasis,
		"With adequate reserves, changes in incurred losses are only noise: add the IBNR and accrued premium triangles for a better measure.", "Unexpected development would bring less than this.")
}

func (x *responsivenessExhibits) charts(l *sensitiveLine) {
	byAge := compute.Chart{Kind: compute.BarChart, Title: x.Titled("Weighted ratio by age", l.Segment), After: x.byAge.Table, X: compute.Axis{Title: "Age in months", Type: compute.Year},
		Y: compute.Axis{Title: "Premium per unit of loss", Type: compute.Ratio}, Rules: []compute.Rule{{Label: "NAIC offset", At: 0.3}}}
	for i, lag := range slices.Compact([]int{0, l.lag}) {
		of := func(t *development.Untyped) compute.Selection {
			return t.Of(l.Segment).Where("basis", basisWord(l.better())).Where("lag", compute.Int(lag))
		}
		name, r := terse.Pick(lag == 0, "no lag", fmt.Sprintf("a lag of %d months", lag)), x.best[0][i]
		if r.Pairs == 0 {
			continue
		}
		byAge.Series = append(byAge.Series, of(x.byAge).Series("With "+name, "age", "weighted"))
		series := []compute.Series{of(x.changes).Series("Steps", "loss_change", "premium_change")}
		if from, to := math.Inf(1), math.Inf(-1); !math.IsNaN(r.Slope) {
			for _, v := range series[0].X {
				from, to = min(from, v.Float()), max(to, v.Float())
			}
			series = append(series, compute.Series{Name: "Least squares", X: compute.Nums(from, to), Y: compute.Nums(r.Intercept+r.Slope*from, r.Intercept+r.Slope*to), Stroke: compute.Solid})
		}
		x.Chart(compute.Chart{Kind: compute.ScatterChart, Title: x.Titled("Premium change against loss change, with "+name, l.Segment), After: x.overall.Table, Series: series,
			X: compute.Axis{Title: "Change in " + l.better() + " losses", Type: compute.Amount}, Y: compute.Axis{Title: "Change in premium", Type: compute.Amount}})
	}
	if byAge.Series != nil {
		x.Chart(byAge)
	}
}
