package corporate

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/sample"
)

// measure describes the finite values; it is nil if there are none.
func measure(values []float64) *sample.Sample {
	s, err := sample.New(slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }))
	if err != nil {
		return nil
	}
	return s
}

func share(flags []bool) (p float64, n int) {
	for _, flag := range flags {
		if flag {
			n++
		}
	}
	return float64(n) / float64(len(flags)), n
}

// verdict is what a strategy comes to.
type verdict struct {
	name           string
	surplus, yield *sample.Sample
	ruin           float64
}

func (s *modelStudy) run(run *compute.Run) error {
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
	if start <= 0 {
		a.Warn("The opening surplus is %s. Check that all the assets are listed.", compute.Amount.Prose(start))
	}
	verdicts := s.strategiesTable(a, p, goal.Float())
	s.distribution(a, p)
	s.statements(a, &p.Mean)
	s.detail(a, &p.Mean)
	first, end := verdicts[0], s.valuation+s.Years
	ofFirst := fmt.Sprintf("strategies[strategy = %q].", first.name)
	a.Summarize(
		compute.Item{ID: "opening_surplus", Label: "Opening surplus", Type: compute.Amount, Value: compute.Num(start), Headline: true,
			Formula: fmt.Sprintf("balance[strategy = %q, year = %d].surplus", first.name, s.valuation)},
		compute.Item{ID: "mean_surplus", Label: fmt.Sprintf("Mean surplus in %d, %s", end, first.name), Type: compute.Amount, Value: compute.Derived(), Formula: ofFirst + "mean_surplus", Headline: true},
		compute.Item{ID: "ruin_probability", Label: "Chance of ruin, " + first.name, Type: compute.Percent.Digits(2), Value: compute.Derived(), Formula: ofFirst + "ruin_probability", Headline: !s.Deterministic},
		compute.Item{ID: "surplus_goal", Label: "Surplus goal", Type: compute.Amount, Value: goal},
		compute.Item{ID: "simulations", Label: "Paths", Type: compute.Count, Value: compute.Int(p.Paths)},
		compute.Item{ID: "historical_yield", Label: "Past yield of the portfolio", Type: compute.Percent.Digits(2), Value: compute.Num(s.historyTable(a))},
	)
	a.Opening = s.opening(p, verdicts, start)
	return nil
}

func (s *modelStudy) opening(p *Projection, verdicts []verdict, start float64) string {
	byMean := func(a, b verdict) int { return int(math.Copysign(1, a.surplus.Mean()-b.surplus.Mean())) }
	low, high := slices.MinFunc(verdicts, byMean), slices.MaxFunc(verdicts, byMean)
	over, mean, wary := "along "+compute.Counted(p.Paths, "possible future", "possible futures"), "a mean of ", "The spread is only as wide as the volatilities that were assumed."
	if s.Deterministic {
		over, mean, wary = "along one path, with nothing random", "", "One path shows no risk."
	}
	reach := func(v verdict) string {
		text := compute.Amount.Prose(v.surplus.Mean())
		if len(verdicts) > 1 {
			text += " under " + v.name
		}
		if !s.Deterministic {
			text += ", with a " + compute.Percent.Digits(2).Prose(v.ruin) + " chance of ruin"
		}
		return text
	}
	answer := reach(high)
	if len(verdicts) > 1 {
		answer += ", and at the least " + reach(low)
	}
	return fmt.Sprintf("This projects the company to the end of %d %s. Surplus goes from %s to %s%s. %s", s.valuation+s.Years, over, compute.Amount.Prose(start), mean, answer, wary)
}

func (s *modelStudy) strategiesTable(a *compute.Analysis, p *Projection, goal float64) []verdict {
	chance := compute.Percent.Digits(2)
	standardError := func(id string) string { return fmt.Sprintf("sqrt(%s * (1 - %[1]s) / summary.simulations)", id) }
	t := a.Table("strategies", "The strategies side by side", compute.Column{ID: "strategy", Label: "Strategy", Key: true},
		compute.Column{ID: "mean_surplus", Label: "Mean final surplus", Type: compute.Amount},
		compute.Column{ID: "mean_surplus_se", Label: "Its standard error", Type: compute.Amount, Formula: "surplus_sd / sqrt(summary.simulations)"},
		compute.Column{ID: "surplus_sd", Label: "Standard deviation of final surplus", Type: compute.Amount},
		compute.Column{ID: "tail_surplus", Label: "Mean of the worst 1%", Type: compute.Amount},
		compute.Column{ID: "shortfall_probability", Label: "Chance of ending below the goal", Type: chance},
		compute.Column{ID: "shortfall_probability_se", Label: "Its standard error", Type: chance, Formula: standardError("shortfall_probability")},
		compute.Column{ID: "ruin_probability", Label: "Chance of ruin", Type: chance, Note: "Surplus is negative at some projected year end. The path goes on afterward."},
		compute.Column{ID: "ruin_probability_se", Label: "Its standard error", Type: chance, Formula: standardError("ruin_probability")},
		compute.Column{ID: "mean_yield", Label: "Mean portfolio yield", Type: chance, Note: "The internal rate of return on cash and investments, gains included."},
		compute.Column{ID: "yield_sd", Label: "Standard deviation of the yield", Type: chance},
		compute.Column{ID: "efficient", Label: "Efficient", Note: "No other strategy has a higher mean surplus with no more spread."},
	)
	t.Layout = compute.Statement
	verdicts := make([]verdict, len(p.Strategies))
	var rare, overdrawn []string
	for i, o := range p.Strategies {
		ruin, ruined := share(o.Ruined)
		verdicts[i] = verdict{s.Strategies[i].Name, measure(o.Surplus[s.Years]), measure(o.Yield), ruin}
		if ruined < 20 && !s.Deterministic {
			rare = append(rare, verdicts[i].name)
		}
		if short, _ := share(o.Overdrawn); short > 0.05 {
			overdrawn = append(overdrawn, fmt.Sprintf("%s (%s)", verdicts[i].name, compute.Percent.Prose(short)))
		}
	}
	for _, v := range verdicts {
		mean, sd, n := v.surplus.Mean(), v.surplus.SD(), float64(p.Paths)
		slack := 1e-12 * math.Abs(mean)
		efficient := !slices.ContainsFunc(verdicts, func(o verdict) bool { return o.surplus.Mean() > mean+slack && o.surplus.SD() <= sd+slack })
		// The mean of the worst 1% is the mirror image of the tail value at risk.
		edge := v.surplus.Quantile(0.01)
		worst := edge - (edge-v.surplus.LimitedMoment(1, edge))/0.01
		yield := []compute.Value{compute.Null(), compute.Null()}
		if v.yield != nil {
			yield = compute.Nums(v.yield.Mean(), v.yield.SD())
		}
		d := compute.Derived()
		t.Add(compute.Str(v.name), compute.Num(mean).Marked(compute.Strong), d, compute.Num(sd), compute.Num(worst), compute.Num(1-float64(v.surplus.AtLeast(goal-slack))/n), d,
			compute.Num(v.ruin).Marked(compute.Strong), d, yield[0], yield[1], compute.Bool(efficient))
	}
	if rare != nil {
		a.Warn("Fewer than 20 paths end in ruin under %s, so that chance is rough. Run more simulations to measure it.", compute.Some(rare))
	}
	if overdrawn != nil {
		a.Warn("Cash is negative at some year end on over 5%% of paths under %s. The model borrows at the short rate.", compute.Some(overdrawn))
	}
	if len(verdicts) > 1 && !s.Deterministic {
		frontier(a, t, "Final surplus", "surplus_sd", "mean_surplus", compute.Amount)
		frontier(a, t, "Portfolio yield", "yield_sd", "mean_yield", compute.Percent)
	}
	return verdicts
}

func frontier(a *compute.Analysis, t *compute.Table, of, sd, mean string, typ compute.Type) {
	points := t.Body().Series("Strategies", sd, mean)
	for _, name := range t.Body().Values("strategy") {
		points.Labels = append(points.Labels, name.Label())
	}
	a.Chart(compute.Chart{Kind: compute.ScatterChart, Title: of + ": return against risk", After: t, Series: []compute.Series{points},
		X: compute.Axis{Title: "Standard deviation", Type: typ}, Y: compute.Axis{Title: "Mean", Type: typ}})
}

var percentiles = []int{1, 5, 25, 50, 75, 95, 99}

// spread gives the mean, standard deviation and percentiles for each projected year.
func spread(byYear [][]float64, typ compute.Type) (rows [][]compute.Value) {
	for _, values := range byYear[1:] {
		var row []compute.Value
		if s := measure(values); s != nil {
			row = []compute.Value{compute.Num(s.Mean()).As(typ), compute.Num(s.SD()).As(typ)}
			for _, p := range percentiles {
				row = append(row, compute.Num(s.Quantile(float64(p)/100)).As(typ))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *modelStudy) distribution(a *compute.Analysis, p *Projection) {
	columns := []compute.Column{strategyColumn, {ID: "measure", Label: "Measure", Key: true}, yearColumn,
		{ID: "mean", Label: "Mean", Type: compute.Amount}, {ID: "sd", Label: "Standard deviation", Type: compute.Amount}}
	for _, level := range percentiles {
		columns = append(columns, compute.Column{ID: fmt.Sprint("p", level), Label: fmt.Sprint(level, "%"), Type: compute.Amount})
	}
	t := a.Table("distribution", "The range of outcomes", columns...)
	t.Note("The columns headed by a percentage are percentiles. The combined ratio and the short rate are the same under every strategy.")
	money := compute.Amount.Fit(p.Strategies[0].Surplus[s.Years]...)
	combined, rates := spread(p.CombinedRatio, compute.Percent.Digits(1)), spread(p.ShortRate, compute.Percent.Digits(2))
	surplus, netIncome, shortRate := compute.Word("surplus", "Surplus"), compute.Word("net_income", "Net income"), compute.Word("short_rate", "Short rate")
	for i, o := range p.Strategies {
		add := func(measure compute.Value, rows [][]compute.Value) {
			for year, row := range rows {
				t.Add(append([]compute.Value{compute.Str(s.Strategies[i].Name), measure, compute.Int(s.valuation + year + 1)}, row...)...)
			}
		}
		add(surplus, spread(o.Surplus, money))
		add(netIncome, spread(o.NetIncome, money))
		add(compute.Word("combined_ratio", "Combined ratio"), combined)
		add(shortRate, rates)
	}
	t.PrintRow = func(row int) bool { return row < 4*s.Years || row/s.Years%4 < 2 }
	if s.Deterministic {
		t.Show = compute.NotInPDF
		return
	}
	fan := func(title, strategy string, measure compute.Value, typ compute.Type) {
		chart := compute.Chart{Kind: compute.FanChart, Title: title, After: t, X: compute.Axis{Title: "Year end", Type: compute.Year}, Y: compute.Axis{Title: measure.Label(), Type: typ}}
		for _, level := range percentiles {
			chart.Series = append(chart.Series, t.Body().Where("strategy", compute.Str(strategy)).Where("measure", measure).Series(fmt.Sprint(level, "%"), "year", fmt.Sprint("p", level)))
		}
		a.Chart(chart)
	}
	for _, strategy := range s.Strategies {
		fan("Surplus by year: "+strategy.Name, strategy.Name, surplus, compute.Amount)
	}
	fan("The short rate by year", s.Strategies[0].Name, shortRate, compute.Percent)
}
