package strategy

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

func (x *exhibits) addPortfolios() {
	rows := x.portfolios
	if rows == nil {
		return
	}
	t := exhibit.Rows(x.Analysis, "portfolios", "Return on equity by portfolio, with no tax",
		exhibit.Indexes(rows.Len()),
		exhibit.Text("portfolio", "Portfolio", exhibit.Entries(rows, portfolioName)).Key(),
		exhibit.Factor("asset_beta", "Asset beta", exhibit.Entries(rows, assetBeta)),
		exhibit.Factor("liability_beta", "Liability beta", exhibit.Entries(rows, pricing.LiabilityBeta)),
		exhibit.Derived[int]("debt_to_equity", "Debt to equity", compute.Factor,
			"discounted_loss / sum(lines.surplus)"),
		exhibit.Derived[int]("asset_return", "Asset return", pricing.Percent2,
			"risk_free_rate + asset_beta * market_risk_premium"),
		exhibit.Derived[int]("liability_return", "Liability return", pricing.Percent2,
			"risk_free_rate + liability_beta * market_risk_premium"),
		exhibit.Derived[int]("equity_return", "Equity return", pricing.Percent2,
			"asset_return + debt_to_equity * (asset_return - liability_return)"),
		exhibit.Derived[int]("equity_beta", "Equity beta", compute.Factor,
			"asset_beta + debt_to_equity * (asset_beta - liability_beta)"))
	t.Note("A higher return on equity is exactly what its higher beta requires, so it adds no value.")
	x.chartPortfolios(t.Table)
}

func (x *exhibits) chartPortfolios(after *compute.Table) {
	const portfoliosCharted = 6
	rows, present := x.portfolios, x.discounted/x.surplus
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Return on equity against leverage",
		X:     compute.Axis{Title: "Debt to equity", Type: compute.Number},
		Y:     compute.Axis{Title: "Equity return", Type: compute.Percent},
		Rules: []compute.Rule{{Label: "Present leverage", Vertical: true, At: present}},
		After: after,
	}
	leverages := []float64{0, present, 2 * present}
	for r := range min(rows.Len(), portfoliosCharted) {
		asset, liability := rows.Get(r, assetBeta).Number, rows.Get(r, pricing.LiabilityBeta).Number
		var returns []float64
		for _, d := range leverages {
			returns = append(returns, x.riskFree.Number+x.premium.Number*(asset+d*(asset-liability)))
		}
		chart.Series = append(chart.Series, exhibit.Curve(rows.Get(r, portfolioName).Text(), leverages, returns))
	}
	if rows.Len() > portfoliosCharted {
		chart.Note = "The first six portfolios are drawn."
	}
	x.Chart(chart)
}
