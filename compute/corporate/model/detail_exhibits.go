package model

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) linesExhibit(a *compute.Analysis, mean *Path) {
	type row struct {
		LineYear
		line string
		year int
	}
	t := exhibit.Rows(a, "lines", "Underwriting by line", nil,
		exhibit.Text("line", "Line", func(y row) string { return y.line }).Group(),
		exhibit.Year("year", "Year", func(y row) int { return y.year }).Key(),
		exhibit.Amount("written", "Written premium", func(y row) float64 { return y.Written }),
		exhibit.Amount("earned", "Earned premium", func(y row) float64 { return y.Earned }),
		exhibit.Percent("rate_change", "Rate change", func(y row) float64 { return y.RateChange }),
		exhibit.Percent("premium_inflation", "Premium inflation", func(y row) float64 { return y.PremiumInflation }),
		exhibit.Percent("base_loss_ratio", "Base loss ratio", func(y row) float64 { return y.BaseLossRatio }),
		exhibit.Percent("rate_impact", "Effect of rate changes", func(y row) float64 { return y.RateImpact }),
		exhibit.Percent("inflation_impact", "Effect of inflation", func(y row) float64 { return y.InflationImpact }),
		exhibit.Percent("loss_ratio", "Accident year loss ratio", func(y row) float64 { return y.LossRatio }).
			Strong().Noted("The base loss ratio with both effects, taken path by path."),
		exhibit.Amount("development", "Development of earlier years", func(y row) float64 { return y.Development }).
			Noted("Deficiency recognized, and unexpected inflation paid."),
		exhibit.Amount("paid", "Losses paid", func(y row) float64 { return y.Paid }),
		exhibit.Amount("reserves", "Loss reserves", func(y row) float64 { return y.Reserves }),
	)
	for i, years := range mean.Lines {
		for after := 1; after < len(years); after++ {
			t.Add(row{LineYear: years[after], line: s.Lines[i].Name, year: s.valuation + after})
		}
	}
	s.asStatement(t.Table)
}

func (s *study) economyExhibit(a *compute.Analysis, mean *Path) {
	years := mean.Economy
	isProjected := func(t int) bool { return t > 0 }
	s.asStatement(exhibit.Rows(a, "economy", "The economy", exhibit.Indexes(len(years)),
		exhibit.Year("year", "Year", func(t int) int { return s.valuation + t }).Key(),
		exhibit.Percent("short_rate", "Short rate", func(t int) float64 { return years[t].ShortRate }),
		exhibit.Percent("ten_year_yield", "Ten-year risk-free yield", func(t int) float64 {
			return years[t].TenYearYield
		}),
		exhibit.Percent("inflation", "Inflation", func(t int) float64 { return years[t].Inflation }).Where(isProjected),
		exhibit.Percent("market_return", "Stock market return", func(t int) float64 { return years[t].MarketReturn }).
			Where(isProjected),
	).Table)
}

func (s *study) holdingsExhibit(a *compute.Analysis, mean *Path) {
	type row struct {
		Holding
		strategy    string
		year, class int
	}
	t := exhibit.Rows(a, "holdings", "Investments by class", nil,
		exhibit.Text("strategy", "Strategy", func(y row) string { return y.strategy }).Group(),
		exhibit.Year("year", "Year", func(y row) int { return y.year }).Key(),
		exhibit.Text("class", "Class", func(y row) string { return s.classes.List[y.class] }).Key(),
		exhibit.Amount("book", "Book value", func(y row) float64 { return y.Book }),
		exhibit.Amount("market", "Market value", func(y row) float64 { return y.Market }),
		exhibit.Amount("bought", "Bought", func(y row) float64 { return y.Bought }),
		exhibit.Amount("sold", "Sold", func(y row) float64 { return y.Sold }),
		exhibit.Amount("realized_gains", "Realized gains", func(y row) float64 { return y.RealizedGains }),
		exhibit.Percent("price_return", "Price return", func(y row) float64 { return y.PriceReturn }).
			Where(func(y row) bool { return y.year > s.valuation && y.class >= bondClasses }),
	)
	for _, b := range s.booksFrom(0, mean) {
		for class, h := range b.Holdings {
			t.Add(row{Holding: h, strategy: b.strategy, year: b.year, class: class})
		}
	}
	t.PrintRow = func(row int) bool {
		return slices.Contains([]int{0, 1, s.Years}, int(t.At(row, "year").Float())-s.valuation)
	}
}

func (s *study) bondsExhibit(a *compute.Analysis, mean *Path) {
	type row struct {
		Bond
		strategy string
		year     int
	}
	t := exhibit.Rows(a, "bonds", "Bonds by maturity", nil,
		exhibit.Text("strategy", "Strategy", func(y row) string { return y.strategy }).Group(),
		exhibit.Year("year", "Year", func(y row) int { return y.year }).Key(),
		exhibit.Text("class", "Class", func(y row) string { return s.classes.List[y.Class] }).Key(),
		exhibit.Year("maturity", "Maturity", func(y row) int { return s.valuation + y.Maturity }).Key(),
		exhibit.Amount("book", "Book value", func(y row) float64 { return y.Book }),
		exhibit.Amount("market", "Market value", func(y row) float64 { return y.Market }),
		exhibit.Amount("par", "Par value", func(y row) float64 { return y.Par }),
		exhibit.Percent("coupon", "Coupon", func(y row) float64 { return y.Coupon / y.Par }).Digits(2),
	)
	t.Show = compute.NotInPDF
	for _, b := range s.booksFrom(0, mean) {
		for _, bond := range b.Bonds {
			if bond.Par > 0 {
				t.Add(row{Bond: bond, strategy: b.strategy, year: b.year})
			}
		}
	}
}

// historyExhibit gives the portfolio's past yield; NaN if it has none.
func (s *study) historyExhibit(a *compute.Analysis) float64 {
	const inYear = "investment_income + realized_gains + unrealized_gains + sold - purchased"
	flows := make([]float64, len(s.history))
	for i, y := range s.history {
		flows[i] = y.flow
	}
	flow := func(i int) compute.Value {
		switch i {
		case 0:
			return compute.Num(flows[i]).Is("-book_value")
		case len(flows) - 1:
			return compute.Num(flows[i]).Is(inYear + " + book_value")
		}
		return compute.Num(flows[i])
	}
	typed := func(f *compute.Field) func(int) compute.Entry {
		return func(i int) compute.Entry { return s.history[i].typed(f) }
	}
	columns := []exhibit.Column[int]{exhibit.Year("year", "Year", typed(historyTable.Required[0])).Key()}
	for _, f := range historyTable.Optional {
		columns = append(columns, exhibit.Amount(f.ID(), f.Label, typed(f)))
	}
	columns = append(columns, exhibit.Amount("cash_flow", "Cash flow", flow).Is(inYear).
		Noted("The first year has the opening book value as an outlay, and the last adds the closing one. "+
			"The past yield is their internal rate of return."))
	exhibit.Rows(a, "history", "The portfolio's past", exhibit.Indexes(len(flows)), columns...)
	return PortfolioYield(flows)
}
