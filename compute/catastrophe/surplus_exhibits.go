package catastrophe

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/events"
)

var layerColumn = compute.Column{ID: "layer", Label: "Layer", Key: true}

func onLineColumn(id, label, formula string) compute.Column {
	return compute.Column{ID: id, Label: label, Type: compute.Percent.Digits(2), Formula: formula}
}

func (s *surplusStudy) exhibit(a *compute.Analysis) {
	market := s.marketReluctance()
	a.Summarize(
		compute.Item{ID: "surplus_ratio", Label: "Surplus ratio", Type: compute.Factor, Value: s.ratio},
		compute.Item{ID: "multiplier", Label: "Multiplier", Type: compute.Factor, Value: compute.Num(s.multiplier), Headline: true,
			Formula: "param.required_return * surplus_ratio / (1 + param.required_return)"},
		compute.Item{ID: "market_reluctance", Label: "Reluctance that the quotes imply", Type: compute.Factor, Value: compute.Num(market), Headline: !math.IsNaN(market)},
		compute.Item{ID: "minimum_premium", Label: "Minimum premium of all the layers", Type: compute.Amount, Value: compute.Derived(), Formula: "sum(layers.minimum_premium)", Headline: true},
	)
	s.premiumChart(a, s.layerTable(a, !math.IsNaN(market)))
	s.laterEvents(a)
	if s.company != nil {
		s.companySummary(a)
		s.franchise(a)
		s.shareChart(a, s.participation(a))
	}
	s.warn(a)
	quoted, enough := 0, 0
	for _, l := range s.layers {
		if !math.IsNaN(l.premium) {
			if quoted++; s.writes(l) {
				enough++
			}
		}
	}
	first := s.layers[0]
	a.Opening = fmt.Sprintf("This finds the least premium at which each layer earns %s on the surplus that it uses. For %s that is %s, against an expected loss of %s.",
		compute.Percent.Prose(s.y), first.name, money(s.minimumPremium(first)), money(first.mean))
	if quoted > 0 {
		a.Opening += fmt.Sprintf(" Of %s, %s the minimum.", compute.Counted(quoted, "quote", "quotes"), compute.Counted(enough, "reaches", "reach"))
	}
	a.Opening += " The loads rest on each layer's correlation with the book, which is a matter of judgment."
}

func (s *surplusStudy) minimumPremium(l surplusLayer) float64 {
	return s.cost(l) + s.reluctance(l)*l.sd
}

func (s *surplusStudy) writes(l surplusLayer) bool {
	return l.premium >= s.minimumPremium(l)-1e-12*l.premium
}

func (s *surplusStudy) layerTable(a *compute.Analysis, fitted bool) *compute.Table {
	const withBook = "correlation * param.portfolio_correlation"
	reluctance := compute.Column{ID: "reluctance", Label: "Reluctance", Type: compute.Factor, Formula: "summary.multiplier * " + withBook,
		InWords: "the multiplier times the layer's correlation with the book"}
	if !math.IsInf(s.bookSD, 1) {
		reluctance.Formula = fmt.Sprintf("summary.multiplier * (2 * %[1]s * %[2]s + sd) / (%[1]s + sqrt(%[1]s ^ 2 + 2 * %[2]s * %[1]s * sd + sd ^ 2))", "param.portfolio_sd", withBook)
		reluctance.InWords = "the multiplier times the rise in the book's SD, over the layer's SD"
	}
	t := a.Table("layers", "Minimum premiums and quotes", layerColumn,
		amountColumn("limit", "Limit", ""), amountColumn("expected_loss", "Expected loss", ""), amountColumn("sd", "SD", ""),
		onLineColumn("loss_on_line", "Loss on line", "expected_loss / limit").Unprinted(), onLineColumn("sd_on_line", "SD on line", "sd / limit").Unprinted(),
		compute.Column{ID: "correlation", Label: "Correlation", Type: compute.Factor, Hidden: true},
		amountColumn("expense", "Expense", "").Unprinted(), amountColumn("bank", "Bank", "").Unprinted(),
		compute.Column{ID: "net_expense", Label: "Expense less return on bank", Type: compute.Amount, Formula: "expense - param.required_return * bank / (1 + param.required_return)",
			Hidden: !slices.ContainsFunc(s.layers, func(l surplusLayer) bool { return l.expense.Number != 0 || l.bank.Number != 0 })},
		reluctance,
		amountColumn("risk_load", "Risk load", "reluctance * sd"),
		amountColumn("marginal_surplus", "Marginal surplus", "risk_load / param.required_return").Unprinted(),
		amountColumn("minimum_premium", "Minimum premium", "expected_loss + risk_load + net_expense"),
		onLineColumn("load_on_line", "Load and expense on line", "(risk_load + net_expense) / limit").Unprinted(),
		onLineColumn("minimum_rate_on_line", "Minimum rate on line", "minimum_premium / limit"),
		amountColumn("premium", "Quoted premium", ""),
		onLineColumn("rate_on_line", "Quoted rate on line", "premium / limit"),
		compute.Column{ID: "loss_ratio", Label: "Loss ratio", Type: compute.Percent, Formula: "expected_loss / premium", Hidden: true},
		compute.Column{ID: "implied_reluctance", Label: "Implied reluctance", Type: compute.Factor, Formula: "(premium - expected_loss - net_expense) / sd"},
		amountColumn("margin", "Margin", "premium - minimum_premium"),
		compute.Column{ID: "decision", Label: "Decision"},
		amountColumn("market_fitted_premium", "Premium at market reluctance", "expected_loss + summary.market_reluctance * sd + net_expense"),
	)
	t.RankBy = "minimum_premium"
	for _, l := range s.layers {
		limited, quoted, decision := l.limit.Given, !math.IsNaN(l.premium), compute.Null()
		if quoted && s.writes(l) {
			decision = compute.Str("write")
		} else if quoted {
			decision = compute.Str("decline")
		}
		t.Add(compute.Str(l.name), compute.Num(l.limit.Number).From(l.limit.Cell), compute.Num(l.mean).From(l.typedMean.Cell), compute.Num(l.sd).From(l.typedSD.Cell),
			derivedIf(limited), derivedIf(limited), l.correlation.Value(), l.expense.Value(), l.bank.Value(), compute.Derived(), compute.Num(s.reluctance(l)), compute.Derived(), compute.Derived(),
			compute.Num(s.minimumPremium(l)).Marked(compute.Strong), derivedIf(limited), derivedIf(limited), compute.Num(l.premium).From(l.quote.Cell), derivedIf(limited && quoted),
			derivedIf(quoted), derivedIf(quoted), derivedIf(quoted), decision, derivedIf(fitted))
	}
	return t
}

func (s *surplusStudy) laterEvents(a *compute.Analysis) {
	t := a.Table("later_events", "Covers for a second or later event", layerColumn,
		compute.Column{ID: "basis", Label: "Basis", Key: true, Note: "The price basis treats the first event's rate on line as a probability. It is a market shortcut that tends to underprice."},
		onLineColumn("probability", "Chance of a first event", ""),
		numberColumn("frequency", "Poisson frequency", "-ln(1 - probability)"),
		onLineColumn("no_loss", "No loss", "exp(-frequency)"), onLineColumn("one_loss", "Exactly one", "frequency * no_loss"),
		onLineColumn("not_triggered", "Not triggered", "1 - triggered"),
		onLineColumn("triggered", "Triggered", "").Noted("The chance of at least as many events as the cover's event number."))
	for _, l := range s.layers {
		for i, p := range []float64{l.chance, l.firstRate.Number} {
			if l.event > 1 && !math.IsNaN(p) {
				frequency := compute.Num(events.Rate(p))
				if p < 1e-4 { // the formula would lose its digits
					frequency = frequency.Fixed()
				}
				t.Add(slices.Concat(keyed(l.name), keyed([]string{"loss", "price"}[i], p), []compute.Value{frequency}, derived(3), compute.Nums(Trigger(p, l.event)))...)
			}
		}
	}
}

func (s *surplusStudy) companySummary(a *compute.Analysis) {
	f := s.company
	slope := compute.Number.Digits(int(min(max(3-math.Floor(math.Log10(f.Slope())), 0), 16)))
	a.Summarize(
		compute.Item{ID: "survival_margin", Label: "Survival margin, in SDs", Type: compute.Factor, Value: s.margin},
		compute.Item{ID: "survival_probability", Label: "Chance of survival", Type: chance, Value: compute.Num(f.Survival()), Formula: "normsdist(survival_margin)"},
		compute.Item{ID: "ruin_return_period", Label: "Return period of ruin, in years", Type: compute.Amount, Value: ruinPeriod(f.Margin)},
		compute.Item{ID: "survival_slope_mean", Label: "Slope of that chance in the mean", Type: slope, Value: compute.Num(f.Slope())},
		compute.Item{ID: "survival_slope_sd", Label: "Its slope in the SD", Type: slope, Value: compute.Derived(), Formula: "-survival_margin * survival_slope_mean"},
		compute.Item{ID: "surviving_surplus", Label: "Expected surplus, given survival", Type: compute.Amount, Value: compute.Num(f.SurvivingSurplus()),
			Formula: "param.surplus * (1 + param.required_return) / survival_probability"},
		compute.Item{ID: "capm_return", Label: "Return that the CAPM would ask", Type: compute.Percent, Value: derivedIf(s.hasRiskFreeRate),
			Formula: "param.risk_free_rate - param.portfolio_correlation * param.portfolio_sd * param.risk_factor_beta * param.market_risk_premium / param.surplus"},
	)
}

func ruinPeriod(margin float64) compute.Value {
	period := 1 / dist.NormalCDF(-margin)
	if period > 1e12 {
		return compute.Num(period).Labeled("over a trillion")
	}
	return compute.Num(period)
}

func (s *surplusStudy) premiumAt(l surplusLayer, share float64) float64 {
	return l.mean + l.expense.Number + s.company.Load(l.sd, l.correlation.Number, share).Total()
}

func (s *surplusStudy) franchise(a *compute.Analysis) {
	t := a.Table("franchise", "Premiums that protect the value of the company", layerColumn,
		amountColumn("market_load", "Market load", "").Noted("For the layer's share of the risk factor that investors cannot diversify."),
		amountColumn("survival_load", "Survival load", "").Noted("For the fall in the company's chance of survival."),
		amountColumn("minimum_premium", "Minimum premium, small share", "layers.expected_loss + layers.expense + market_load + survival_load").Worded("the expected loss, the expense and both loads"),
		amountColumn("approximate_premium", "Approximate premium", "").Noted("The same, with the paper's divisor taken as 1."),
		amountColumn("full_share_premium", "Minimum premium, full share", ""),
		compute.Column{ID: "best_share", Label: "Best share", Type: compute.Percent, Note: "The share at which a little more is just worth taking at the quoted premium."})
	t.RankBy = "minimum_premium"
	for _, l := range s.layers {
		load, cost, best := s.company.Load(l.sd, l.correlation.Number, 0), l.mean+l.expense.Number, math.NaN()
		if !math.IsNaN(l.premium) {
			best = s.company.BestShare(l.sd, l.correlation.Number, l.premium-cost)
		}
		t.Add(keyed(l.name, load.Market, load.Survival, cost+load.Total(), cost+load.Total()*load.Divisor, s.premiumAt(l, 1), best)...)
	}
}

var participationShares = []float64{0, 0.1, 0.25, 0.5, 0.75, 1}

func (s *surplusStudy) participation(a *compute.Analysis) *compute.Table {
	t := a.Table("participation", "Minimum premium by the share already held", layerColumn,
		compute.Column{ID: "share", Label: "Share", Type: compute.Percent.Digits(0), Key: true}, amountColumn("minimum_premium", "Minimum premium", ""))
	t.Layout = compute.Grid
	for _, l := range s.layers {
		for _, share := range participationShares {
			t.Add(keyed(l.name, share, s.premiumAt(l, share))...)
		}
	}
	t.Note("Each is the premium, stated for 100%%, at which a little more is just worth taking.")
	return t
}

func (s *surplusStudy) premiumChart(a *compute.Analysis, t *compute.Table) {
	const most = 20
	rows := compute.Selection{Table: t, Rows: largest(len(s.layers), most, func(i int) float64 { return s.minimumPremium(s.layers[i]) })}
	slices.Sort(rows.Rows)
	chart := compute.Chart{Kind: compute.StackedBarChart, Title: "Minimum rate on line, against the quote", After: t, X: compute.Axis{Title: "Layer"}, Y: compute.Axis{Title: "Rate on line", Type: compute.Percent},
		Series: []compute.Series{rows.Series("Expected loss", "layer", "loss_on_line"), rows.Series("Risk load and expense", "layer", "load_on_line"), rows.Series("Quote", "layer", "rate_on_line")}}
	if slices.ContainsFunc(rows.Rows, func(i int) bool { return !s.layers[i].limit.Given }) {
		chart.Title, chart.Y = "Minimum premium, against the quote", compute.Axis{Title: "Premium", Type: compute.Amount}
		chart.Series = []compute.Series{rows.Series("Expected loss", "layer", "expected_loss"), rows.Series("Risk load", "layer", "risk_load"),
			rows.Series("Expense", "layer", "net_expense"), rows.Series("Quote", "layer", "premium")}
	}
	if chart.Series[len(chart.Series)-1].Stroke = compute.Points; len(s.layers) > most {
		chart.Note = fmt.Sprintf("The %d layers with the largest minimum premiums are drawn.", most)
	}
	a.Chart(chart)
}

// shareChart draws the layer whose best share is most in doubt: one between none and all, or else the first.
func (s *surplusStudy) shareChart(a *compute.Analysis, t *compute.Table) {
	l := s.layers[max(0, slices.IndexFunc(s.layers, func(l surplusLayer) bool { return l.premium > s.premiumAt(l, 0) && l.premium < s.premiumAt(l, 1) }))]
	chart := compute.Chart{Kind: compute.LineChart, Title: "Minimum premium by share: " + l.name, After: t,
		X: compute.Axis{Title: "Share held", Type: compute.Percent}, Y: compute.Axis{Title: "Premium for 100%", Type: compute.Amount},
		Series: []compute.Series{t.Body().Where("layer", compute.Str(l.name)).Series("Minimum premium", "share", "minimum_premium")}}
	if !math.IsNaN(l.premium) {
		chart.Rules = []compute.Rule{{Label: "Quote", At: l.premium}}
	}
	a.Chart(chart)
}

func (s *surplusStudy) warn(a *compute.Analysis) {
	warn := func(format string, holds func(surplusLayer) bool) {
		var names []string
		for _, l := range s.layers {
			if holds(l) {
				names = append(names, l.name)
			}
		}
		if names != nil {
			a.Warn(format, compute.Some(names))
		}
	}
	warn("The quote is below the expected loss for %s.", func(l surplusLayer) bool { return l.premium < l.mean })
	warn("The load is negative for %s, since the contract hedges the book.", func(l surplusLayer) bool {
		return s.reluctance(l) < 0 || s.company != nil && s.company.Load(l.sd, l.correlation.Number, 0).Total() < 0
	})
	warn("The SD is above a quarter of the book's for %s, where the normal approximation is weak.", func(l surplusLayer) bool { return l.sd > s.bookSD/4 })
	if s.company != nil && s.company.Margin < 2 {
		a.Warn("The survival margin is under 2 standard deviations. The theory is for sound companies.")
	}
}
