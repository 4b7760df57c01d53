package onlevel

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
)

var levelType = compute.Factor.Digits(4)

// restated is a period with its factors. A figure that does not exist is NaN.
type restated struct {
	coverage.Period
	segment                         string
	rateParts, benefitParts         []part
	averageRate, computed           float64
	averageBenefit, computedBenefit float64
}

func (r restated) factor() float64         { return numeric.FirstKnown(r.OnLevel.Number, r.computed) }
func (r restated) onLevelPremium() float64 { return r.Premium.Number * r.factor() }

// result is a segment's periods with their sums, which are NaN without premium.
type result struct {
	*segment
	restated                []restated
	premium, onLevelPremium float64
}

func (seg *segment) restate() result {
	res := result{segment: seg}
	for _, p := range seg.periods {
		r := restated{Period: p, segment: seg.name, rateParts: seg.rates.parts(p.Span), averageBenefit: math.NaN()}
		r.averageRate = averageLevel(r.rateParts)
		r.computed = seg.rates.current() / r.averageRate
		if len(seg.benefits.changes) > 0 {
			r.benefitParts = seg.benefits.parts(p.Span)
			r.averageBenefit = averageLevel(r.benefitParts)
		}
		r.computedBenefit = seg.benefits.current() / r.averageBenefit
		if p.Premium.Given {
			res.premium += p.Premium.Number
			res.onLevelPremium += r.onLevelPremium()
		}
		res.restated = append(res.restated, r)
	}
	if res.premium == 0 {
		res.premium, res.onLevelPremium = math.NaN(), math.NaN()
	}
	return res
}

func (s *study) run(run *compute.Run) error {
	a := run.Analysis()
	results := make([]result, len(s.segments))
	items := make([][]compute.Item, len(s.segments))
	for i, seg := range s.segments {
		if err := run.Context().Err(); err != nil {
			return err
		}
		results[i] = seg.restate()
		items[i] = results[i].items()
	}
	s.names.Summarize(a, "Rate levels by segment", items)
	s.settings.Exhibit(a)
	factors := s.factors(run, a, results)
	rateSide.levels(a, results)
	rateSide.shares(a, results)
	if slices.ContainsFunc(results, result.hasBenefitHistory) {
		benefitSide.levels(a, results)
		benefitSide.shares(a, results)
	}
	for _, res := range results[:min(len(results), coverage.MostCharted)] {
		s.chart(a, res, factors)
	}
	s.open(a, results)
	s.warn(a, results)
	return nil
}

func (res result) hasBenefitHistory() bool { return len(res.benefits.changes) > 0 }
func (res result) hasPremium() bool        { return !math.IsNaN(res.premium) }

func (res result) items() []compute.Item {
	rate := exhibit.Item("current_rate_level", "Current rate level", levelType, 1)
	if len(res.rates.changes) > 0 {
		rate = coverage.Worked(rate.ID, rate.Label, levelType, res.rates.current(), "product(rate_levels, 1 + change)")
	}
	benefit := exhibit.Item("current_benefit_level", "Current benefit level", levelType, compute.Null())
	if res.hasBenefitHistory() {
		benefit = coverage.Worked(benefit.ID, benefit.Label, levelType, res.benefits.current(),
			"product(benefit_levels, 1 + change)").Lead()
	}
	onLevel := coverage.Worked("on_level_premium", "Premium at current rate level", compute.Amount,
		res.onLevelPremium, "factors[origin = Total].on_level_premium")
	factor := coverage.Worked("on_level_factor", "On-level factor, all periods", levelType,
		res.onLevelPremium/res.premium, "on_level_premium / premium")
	onLevel.Headline = res.hasPremium()
	factor.Headline = res.hasPremium()
	return []compute.Item{
		rate.Lead(),
		benefit,
		coverage.Worked("premium", "Premium as charged", compute.Amount, res.premium,
			"factors[origin = Total].premium"),
		onLevel,
		factor,
	}
}

// inUse shows the typed factor if there is one, and else the computed one.
func inUse(typed compute.Entry, computed float64) compute.Value {
	if typed.Given {
		return coverage.Selected(typed)
	}
	return compute.Num(computed)
}

func (s *study) factors(run *compute.Run, a *compute.Analysis, results []result) *compute.Table {
	var typed, typedBenefit bool
	for _, res := range results {
		for _, p := range res.periods {
			typed = typed || p.OnLevel.Given
			typedBenefit = typedBenefit || p.Benefit.Given
		}
	}
	premium := slices.ContainsFunc(results, result.hasPremium)
	benefits := slices.ContainsFunc(results, result.hasBenefitHistory)
	computed := s.names.Line("current_rate_level") + " / average_rate_level"
	used := computed
	if typed {
		used = "computed_factor"
	}
	var averageBenefit, benefitFactor string
	if benefits {
		averageBenefit = "sum(benefit_shares, share * rate_level)"
		benefitFactor = s.names.Line("current_benefit_level") + " / average_benefit_level"
	}
	t := exhibit.Rows(a, "factors", "On-level factors", nil,
		exhibit.Text("segment", "Segment", func(r restated) string { return r.segment }).Group(),
		exhibit.Text("origin", "Period", func(r restated) string { return r.Key }).Key(),
		exhibit.Amount("premium", "Premium as charged", func(r restated) compute.Entry { return r.Premium }).
			Summed().PrintedIf(premium),
		exhibit.Typed("average_rate_level", "Average rate level", levelType,
			func(r restated) float64 { return r.averageRate }).Is("sum(shares, share * rate_level)"),
		exhibit.Typed("computed_factor", "Computed factor", levelType, func(r restated) float64 { return r.computed }).
			Is(computed).PrintedIf(typed),
		exhibit.Typed("on_level_factor", "On-level factor", levelType,
			func(r restated) compute.Value { return inUse(r.OnLevel, r.computed) }).Is(used),
		exhibit.Amount("on_level_premium", "Premium at current rate level", restated.onLevelPremium).
			Is("premium * on_level_factor").Summed().PrintedIf(premium),
		exhibit.Typed("average_benefit_level", "Average benefit level", levelType,
			func(r restated) float64 { return r.averageBenefit }).Is(averageBenefit).PrintedIf(benefits),
		exhibit.Typed("benefit_factor", "Benefit factor", levelType,
			func(r restated) compute.Value { return inUse(r.Benefit, r.computedBenefit) }).
			Is(benefitFactor).PrintedIf(benefits || typedBenefit),
	)
	for _, res := range results {
		given := piece.Levels{Periods: map[string]piece.LevelFactors{}, Written: res.rates.written.dates}
		for _, r := range res.restated {
			t.Add(r)
			given.Periods[r.Key] = piece.LevelFactors{
				OnLevel: coverage.LastCell(t.Table, "on_level_factor"),
				Benefit: coverage.LastCell(t.Table, "benefit_factor"),
			}
		}
		piece.OnLevel.Give(run, compute.Key{Segment: res.name}, given)
		t.AddTotal(compute.Str(res.name), compute.Total())
		t.SetLast("premium", compute.Num(res.premium))
		t.SetLast("on_level_premium", compute.Num(res.onLevelPremium))
		t.SetLast("on_level_factor", compute.Num(res.onLevelPremium/res.premium).Is("on_level_premium / premium"))
	}
	t.PrintRow = func(row int) bool { return !t.At(row, "on_level_factor").IsNull() }
	return t.Table
}

func (s *study) open(a *compute.Analysis, results []result) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, res := range results {
		for _, r := range res.restated {
			low, high = min(low, r.factor()), max(high, r.factor())
		}
	}
	answer := fmt.Sprintf("The on-level factors run from %s to %s.", levelType.Prose(low), levelType.Prose(high))
	if low == high {
		answer = fmt.Sprintf("The on-level factor is %s.", levelType.Prose(low))
	}
	if res := results[0]; s.names.Lone() && res.hasPremium() {
		answer += fmt.Sprintf(" Premium of %s would have been %s.",
			compute.Amount.Prose(res.premium), compute.Amount.Prose(res.onLevelPremium))
	}
	a.Opening = "This restates each past period at today's rates, by the parallelogram method. " + answer +
		" The method assumes that policies are written evenly through the year."
	a.Note("The changes are averages over the book. They do not bring single classes to current rate level.")
}

func (s *study) warn(a *compute.Analysis, results []result) {
	var uneven, apart, lacking []string
	for _, res := range results {
		for i, r := range res.restated {
			place := r.Key + s.names.Of(res.name)
			if exposureJumps(res.periods[:i+1]) {
				uneven = append(uneven, place)
			}
			if res.hasPremium() && !r.Premium.Given {
				lacking = append(lacking, place)
			}
			for _, pair := range [][2]float64{{r.OnLevel.Number, r.computed}, {r.Benefit.Number, r.computedBenefit}} {
				if numeric.Exceeds(math.Abs(pair[0]/pair[1]-1), 0.01) {
					apart = append(apart, fmt.Sprintf("%s (%s against %s)",
						place, levelType.Prose(pair[0]), levelType.Prose(pair[1])))
				}
			}
		}
	}
	exhibit.WarnOf(a, uneven, "Exposure moves by over 20%% in a year in %s. Policies were then not written evenly, "+
		"as the factors assume.")
	exhibit.WarnOf(a, apart, "A selected factor is over 1%% from the computed one in %s.")
	exhibit.WarnOf(a, lacking, "The totals leave out %s, for want of premium.")
}

// exposureJumps reports whether the last period's exposure is over 20% a year from that of the latest period that
// lies a year or more before it. In the first year it is compared with the first period, and not scaled up.
func exposureJumps(periods []coverage.Period) bool {
	last, before := periods[len(periods)-1], periods[0]
	for _, p := range periods {
		if last.Middle()-p.Middle() >= 12 {
			before = p
		}
	}
	growth := (last.Exposure.Number / last.Length()) / (before.Exposure.Number / before.Length())
	years := max(1, (last.Middle() - before.Middle()).Years())
	return numeric.Exceeds(math.Abs(math.Pow(growth, 1/years)-1), 0.2)
}
