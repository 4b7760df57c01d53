package marginalsurplus

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) companySummary(a *compute.Analysis) {
	const capm = "param.risk_free_rate - param.portfolio_correlation * param.portfolio_sd * " +
		"param.risk_factor_beta * param.market_risk_premium / param.surplus"
	f := s.company
	capmReturn := compute.Null()
	if s.hasRiskFreeRate {
		capmReturn = compute.Derived()
	}
	ruinPeriod := compute.Num(1 / dist.NormalCDF(-f.Margin))
	if dist.NormalCDF(-f.Margin) < 1e-12 {
		ruinPeriod = ruinPeriod.Labeled("over a trillion")
	}
	slope := compute.Number.Digits(int(min(max(3-math.Floor(math.Log10(f.Slope())), 0), 16)))
	a.Summarize(
		exhibit.Item("survival_margin", "Survival margin, in SDs", compute.Factor, s.margin),
		exhibit.Item("survival_probability", "Chance of survival", compute.Percent.Digits(3),
			compute.Num(f.Survival()).Is("normsdist(survival_margin)")),
		exhibit.Item("ruin_return_period", "Return period of ruin, in years", compute.Amount, ruinPeriod),
		exhibit.Item("survival_slope_mean", "Slope of that chance in the mean", slope, f.Slope()),
		exhibit.DerivedItem("survival_slope_sd", "Its slope in the SD", slope,
			"-survival_margin * survival_slope_mean"),
		exhibit.Item("surviving_surplus", "Expected surplus, given survival", compute.Amount,
			compute.Num(f.SurvivingSurplus()).Is("param.surplus * (1 + param.required_return) / survival_probability")),
		exhibit.Item("capm_return", "Return that the CAPM would ask", compute.Percent, capmReturn.Is(capm)),
	)
}

func (l layer) lossAndExpense() float64 { return l.mean.Number + l.expense.Number }

// load and premiumAt are for a little more of a layer of which a share is already held.
func (s *study) load(l layer, share float64) FranchiseLoad {
	return s.company.Load(l.sd.Number, l.correlation.Number, share)
}

func (s *study) premiumAt(l layer, share float64) float64 {
	return l.lossAndExpense() + s.load(l, share).Total()
}

func (s *study) franchiseTable(a *compute.Analysis) {
	approximate := func(l layer) float64 {
		load := s.load(l, 0)
		return l.lossAndExpense() + load.Total()*load.Divisor
	}
	bestShare := func(l layer) float64 {
		return s.company.BestShare(l.sd.Number, l.correlation.Number, l.premium.Number-l.lossAndExpense())
	}
	t := exhibit.Rows(a, "franchise", "Premiums that protect the value of the company", s.layers,
		layerColumn,
		exhibit.Amount("market_load", "Market load", func(l layer) float64 { return s.load(l, 0).Market }).
			Noted("For the layer's share of the risk factor that investors cannot diversify."),
		exhibit.Amount("survival_load", "Survival load", func(l layer) float64 { return s.load(l, 0).Survival }).
			Noted("For the fall in the company's chance of survival."),
		exhibit.Amount("minimum_premium", "Minimum premium, small share", func(l layer) float64 {
			return s.premiumAt(l, 0)
		}).
			Is("layers.expected_loss + layers.expense + market_load + survival_load").
			Worded("the expected loss, the expense and both loads"),
		exhibit.Amount("approximate_premium", "Approximate premium", approximate).
			Noted("The same, with the paper's divisor taken as 1."),
		exhibit.Amount("full_share_premium", "Minimum premium, full share", func(l layer) float64 {
			return s.premiumAt(l, 1)
		}),
		exhibit.Percent("best_share", "Best share", bestShare).Where(layer.quoted).
			Noted("The share at which a little more is just worth taking at the quoted premium."),
	)
	t.RankBy = "minimum_premium"
}

func (s *study) participationTable(a *compute.Analysis) *compute.Table {
	shares := []float64{0, 0.1, 0.25, 0.5, 0.75, 1}
	premium := func(p exhibit.Pair) float64 { return s.premiumAt(s.layers[p.I], shares[p.J]) }
	rows := exhibit.Pairs(len(s.layers), len(shares))
	t := exhibit.Rows(a, "participation", "Minimum premium by the share already held", rows,
		exhibit.Text("layer", "Layer", func(p exhibit.Pair) string { return s.layers[p.I].name }).Key(),
		exhibit.Percent("share", "Share", exhibit.AtJ(shares)).Digits(0).Key(),
		exhibit.Amount("minimum_premium", "Minimum premium", premium),
	)
	t.Layout = compute.Grid
	t.Note("Each is the premium, stated for 100%%, at which a little more is just worth taking.")
	return t.Table
}

// shareChart draws the first layer whose best share lies between none and all, or else the first of all.
func (s *study) shareChart(a *compute.Analysis, t *compute.Table) {
	inPart := func(l layer) bool {
		return l.premium.Number > s.premiumAt(l, 0) && l.premium.Number < s.premiumAt(l, 1)
	}
	l := s.layers[max(0, slices.IndexFunc(s.layers, inPart))]
	rows := t.Body().Where("layer", compute.Str(l.name))
	chart := compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Minimum premium by share: " + l.name,
		After:  t,
		X:      compute.Axis{Title: "Share held", Type: compute.Percent},
		Y:      compute.Axis{Title: "Premium for 100%", Type: compute.Amount},
		Series: []compute.Series{rows.Series("Minimum premium", "share", "minimum_premium")},
	}
	if l.quoted() {
		chart.Rules = []compute.Rule{{Label: "Quote", At: l.premium.Number}}
	}
	a.Chart(chart)
}
