package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/sample"
)

// measure describes the finite values; it is nil if there are none.
func measure(values []float64) *sample.Sample {
	s, err := sample.New(slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return !numeric.Finite(x) }))
	if err != nil {
		return nil
	}
	return s
}

func count(flags []bool) (n int) {
	for _, flag := range flags {
		if flag {
			n++
		}
	}
	return n
}

// verdict is what a strategy comes to.
type verdict struct {
	name                     string
	surplus, yield           *sample.Sample
	paths, ruined, overdrawn int
}

func (v verdict) mean() float64 { return v.surplus.Mean() }

func (v verdict) sd() float64 { return v.surplus.SD() }

func (v verdict) ruin() float64 { return float64(v.ruined) / float64(v.paths) }

// slack is what rounding may do to the surplus.
func (v verdict) slack() float64 { return 1e-12 * math.Abs(v.mean()) }

// tail is the mean of the worst 1%, the mirror image of the tail value at risk.
func (v verdict) tail() float64 {
	edge := v.surplus.Quantile(0.01)
	return edge - (edge-v.surplus.LimitedMoment(1, edge))/0.01
}

func (v verdict) chanceBelow(goal float64) float64 {
	return 1 - float64(v.surplus.AtLeast(goal-v.slack()))/float64(v.paths)
}

func (v verdict) isBeatenBy(other verdict) bool {
	return other.mean() > v.mean()+v.slack() && other.sd() <= v.sd()+v.slack()
}

func (s *study) verdicts(p *Projection) []verdict {
	verdicts := make([]verdict, len(p.Strategies))
	for i, o := range p.Strategies {
		verdicts[i] = verdict{
			name:      s.Strategies[i].Name,
			surplus:   measure(o.Surplus[s.Years]),
			yield:     measure(o.Yield),
			paths:     p.Paths,
			ruined:    count(o.Ruined),
			overdrawn: count(o.Overdrawn),
		}
	}
	return verdicts
}

var chance = compute.Percent.Digits(2)

func (s *study) run(run *compute.Run) error {
	p, err := s.Simulate(run.Context(), s.paths, s.seed, run.Progress)
	if err != nil {
		return err
	}
	a := run.Analysis()
	a.Valuation = fmt.Sprintf("December 31, %d", s.valuation)
	start := p.Strategies[0].Surplus[0][0]
	goal := s.goal.Value()
	if !s.goal.Given {
		goal = compute.Num(start).Is("opening_surplus")
	}
	verdicts := s.verdicts(p)
	s.warn(a, verdicts, start)
	s.strategiesExhibit(a, verdicts, goal.Float())
	s.distribution(a, p)
	s.balanceSheet(a, &p.Mean)
	s.incomeStatement(a, &p.Mean)
	s.cashFlow(a, &p.Mean)
	s.linesExhibit(a, &p.Mean)
	s.economyExhibit(a, &p.Mean)
	s.holdingsExhibit(a, &p.Mean)
	s.bondsExhibit(a, &p.Mean)
	pastYield := s.historyExhibit(a)

	first := verdicts[0].name
	ofFirst := fmt.Sprintf("strategies[strategy = %q].", first)
	ruin := exhibit.DerivedItem("ruin_probability", "Chance of ruin, "+first, chance, ofFirst+"ruin_probability")
	ruin.Headline = !s.Deterministic
	a.Summarize(
		exhibit.Item("opening_surplus", "Opening surplus", compute.Amount,
			compute.Num(start).Is(fmt.Sprintf("balance[strategy = %q, year = %d].surplus", first, s.valuation))).Lead(),
		exhibit.DerivedItem("mean_surplus", fmt.Sprintf("Mean surplus in %d, %s", s.valuation+s.Years, first),
			compute.Amount, ofFirst+"mean_surplus").Lead(),
		ruin,
		exhibit.Item("surplus_goal", "Surplus goal", compute.Amount, goal),
		exhibit.Item("simulations", "Paths", compute.Count, p.Paths),
		exhibit.Item("historical_yield", "Past yield of the portfolio", compute.Percent.Digits(2), pastYield),
	)
	a.Opening = s.opening(p, verdicts, start)
	return nil
}

func (s *study) warn(a *compute.Analysis, verdicts []verdict, start float64) {
	if start <= 0 {
		a.Warn("The opening surplus is %s. Check that all the assets are listed.", compute.Amount.Prose(start))
	}
	var rare, overdrawn []string
	for _, v := range verdicts {
		if v.ruined < 20 && !s.Deterministic {
			rare = append(rare, v.name)
		}
		if share := float64(v.overdrawn) / float64(v.paths); share > 0.05 {
			overdrawn = append(overdrawn, fmt.Sprintf("%s (%s)", v.name, compute.Percent.Prose(share)))
		}
	}
	exhibit.WarnOf(a, rare,
		"Fewer than 20 paths end in ruin under %s, so that chance is rough. Run more simulations to measure it.")
	exhibit.WarnOf(a, overdrawn,
		"Cash is negative at some year end on over 5%% of paths under %s. The model borrows at the short rate.")
}

func (s *study) opening(p *Projection, verdicts []verdict, start float64) string {
	over := "along " + compute.Counted(p.Paths, "possible future", "possible futures")
	mean, wary := "a mean of ", "The spread is only as wide as the volatilities that were assumed."
	if s.Deterministic {
		over = "along one path, with nothing random"
		mean, wary = "", "One path shows no risk."
	}
	reach := func(v verdict) string {
		text := compute.Amount.Prose(v.mean())
		if len(verdicts) > 1 {
			text += " under " + v.name
		}
		if !s.Deterministic {
			text += ", with a " + chance.Prose(v.ruin()) + " chance of ruin"
		}
		return text
	}
	byMean := func(a, b verdict) int { return int(math.Copysign(1, a.mean()-b.mean())) }
	answer := reach(slices.MaxFunc(verdicts, byMean))
	if len(verdicts) > 1 {
		answer += ", and at the least " + reach(slices.MinFunc(verdicts, byMean))
	}
	return fmt.Sprintf("This projects the company to the end of %d %s. Surplus goes from %s to %s%s. %s",
		s.valuation+s.Years, over, compute.Amount.Prose(start), mean, answer, wary)
}

func (s *study) strategiesExhibit(a *compute.Analysis, verdicts []verdict, goal float64) {
	standardError := func(id string) exhibit.Column[verdict] {
		formula := fmt.Sprintf("sqrt(%s * (1 - %[1]s) / summary.simulations)", id)
		return exhibit.Derived[verdict](id+"_se", "Its standard error", chance, formula)
	}
	hasYield := func(v verdict) bool { return v.yield != nil }
	t := exhibit.Rows(a, "strategies", "The strategies side by side", verdicts,
		exhibit.Text("strategy", "Strategy", func(v verdict) string { return v.name }).Key(),
		exhibit.Amount("mean_surplus", "Mean final surplus", verdict.mean).Strong(),
		exhibit.Derived[verdict]("mean_surplus_se", "Its standard error", compute.Amount,
			"surplus_sd / sqrt(summary.simulations)"),
		exhibit.Amount("surplus_sd", "Standard deviation of final surplus", verdict.sd),
		exhibit.Amount("tail_surplus", "Mean of the worst 1%", verdict.tail),
		exhibit.Typed("shortfall_probability", "Chance of ending below the goal", chance, func(v verdict) float64 {
			return v.chanceBelow(goal)
		}),
		standardError("shortfall_probability"),
		exhibit.Typed("ruin_probability", "Chance of ruin", chance, verdict.ruin).Strong().
			Noted("Surplus is negative at some projected year end. The path goes on afterward."),
		standardError("ruin_probability"),
		exhibit.Percent("mean_yield", "Mean portfolio yield", func(v verdict) float64 { return v.yield.Mean() }).
			Digits(2).Where(hasYield).Noted("The internal rate of return on cash and investments, gains included."),
		exhibit.Percent("yield_sd", "Standard deviation of the yield", func(v verdict) float64 { return v.yield.SD() }).
			Digits(2).Where(hasYield),
		exhibit.Text("efficient", "Efficient", func(v verdict) bool {
			return !slices.ContainsFunc(verdicts, v.isBeatenBy)
		}).
			Noted("No other strategy has a higher mean surplus with no more spread."),
	)
	t.Layout = compute.Statement
	if len(verdicts) > 1 && !s.Deterministic {
		frontier(a, t.Table, "Final surplus", "surplus_sd", "mean_surplus", compute.Amount)
		frontier(a, t.Table, "Portfolio yield", "yield_sd", "mean_yield", compute.Percent)
	}
}

func frontier(a *compute.Analysis, t *compute.Table, of, sd, mean string, typ compute.Type) {
	points := t.Body().Series("Strategies", sd, mean)
	for _, name := range t.Body().Values("strategy") {
		points.Labels = append(points.Labels, name.Label())
	}
	a.Chart(compute.Chart{
		Kind:   compute.ScatterChart,
		Title:  of + ": return against risk",
		After:  t,
		X:      compute.Axis{Title: "Standard deviation", Type: typ},
		Y:      compute.Axis{Title: "Mean", Type: typ},
		Series: []compute.Series{points},
	})
}
