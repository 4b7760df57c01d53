package myerscohn

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
)

// exhibit adds the tables behind the indications, and gives the lines of the summary.
func (m *market) exhibit(a *compute.Analysis) []compute.Item {
	var items []compute.Item
	indicate := func(id, label string, rate float64, formula string) {
		items = append(items, exhibit.Item(id, label, pricing.Percent2, compute.Num(rate).Is(formula)))
	}
	if m.bonds != nil {
		m.addYields(a)
		m.addDurationMatch(a)
		indicate("indicated_risk_free_rate", "Indicated risk-free rate", m.riskFreeRate,
			"sum(duration_match, yield * weight) / sum(duration_match.weight)")
	}
	if m.returns != nil {
		m.addReturns(a)
		indicate("indicated_market_risk_premium", "Indicated market risk premium", m.premium(),
			"average(market_premium.difference)")
		indicate("market_premium_sd", "Its yearly standard deviation", stat.StdDev(m.differences(), nil),
			"stdev(market_premium.difference)")
	}
	if m.federal != nil {
		first := max(0, m.federal.Len()-federalMonths)
		exhibit.Rows(a, "federal_rates", "The latest federal rates", exhibit.Indexes(m.federal.Len())[first:],
			exhibit.Year("number", "Number", func(r int) int { return r - first + 1 }).Key(),
			exhibit.Text("month", "Month", exhibit.Entries(m.federal, monthColumn)),
			exhibit.Percent("rate", "Rate", exhibit.Entries(m.federal, federalColumn)).Digits(2))
		indicate("indicated_tax_discount_rate", "Indicated tax discount rate", m.federalRate(),
			"average(federal_rates.rate)")
	}
	if !math.IsNaN(m.unearnedRatio) {
		indicate("indicated_unearned_premium_ratio", "Indicated unearned premium ratio", m.unearnedRatio,
			"(opening_unearned_premium + closing_unearned_premium) / 2 / written_premium")
	}
	if m.dividends != nil {
		t := exhibit.Rows(a, "dividends", "Policyholder dividends", exhibit.Indexes(m.dividends.Len()),
			exhibit.Year("year", "Year", exhibit.Entries(m.dividends, pricing.CalendarYear)).Key(),
			exhibit.Percent("ratio", "Dividend ratio", exhibit.Entries(m.dividends, dividendColumn)).Digits(2))
		t.Note("The indicated dividend is for information. The model uses the provision in Expenses.")
		mean := stat.Mean(m.dividends.Numbers(dividendColumn), nil)
		indicate("average_dividend_ratio", "Average dividend ratio", mean, "average(dividends.ratio)")
		indicate("indicated_dividend", "Indicated dividend", mean*(1-m.premiumTax),
			"average_dividend_ratio * (1 - premium_tax_rate)")
	}
	return items
}

func (m *market) addYields(a *compute.Analysis) {
	monthly := exhibit.Rows(a, "monthly_yields", "Treasury yields by month",
		exhibit.Pairs(m.yields.Len(), len(m.bonds)),
		exhibit.Year("number", "Month, from the oldest", func(p exhibit.Pair) int { return p.I + 1 }).Key(),
		exhibit.Number("maturity", "Maturity in years", func(p exhibit.Pair) float64 { return m.bonds[p.J].maturity }).
			Key(),
		exhibit.Percent("yield", "Yield",
			func(p exhibit.Pair) compute.Entry { return m.yields.Get(p.I, m.bonds[p.J].column) }).Digits(2))
	monthly.Layout = compute.Grid
	monthly.Show = compute.NotInPDF

	exhibit.Rows(a, "treasuries", "Treasury yields and durations", m.bonds,
		exhibit.Number("maturity", "Maturity in years", func(b bond) float64 { return b.maturity }).Key(),
		exhibit.Percent("yield", "Average yield", func(b bond) float64 { return b.yield }).Digits(2).
			Is("average(monthly_yields.yield)").Worded("the mean of the monthly yields"),
		exhibit.Factor("duration", "Duration", func(b bond) float64 { return b.duration }).Digits(2).
			Is("if(yield = 0, maturity, (sqrt(1 + yield) - (1 + yield) ^ (0.5 - maturity)) / (2 * (sqrt(1 + yield) "+
				"- 1)))").
			Worded("the Macaulay duration of a par bond with half-yearly coupons"))
}

// cell names one of the bond's figures in the table treasuries.
func (b bond) cell(column string) string {
	return "treasuries[maturity = " + development.Literal(b.maturity) + "]." + column
}

func (d durationMatch) yieldCell() compute.Value {
	formula := d.below.cell("yield")
	if d.below != d.above {
		formula += fmt.Sprintf(" + (%s - %s) * (duration - %[3]s) / (%[4]s - %[3]s)",
			d.above.cell("yield"), d.below.cell("yield"), d.below.cell("duration"), d.above.cell("duration"))
	}
	return compute.Num(d.yield).Is(formula)
}

func (m *market) addDurationMatch(a *compute.Analysis) {
	outflow := func(k int) compute.Value {
		if k == len(m.matched)-1 {
			return compute.Num(m.matched[k].outflow).Is("-sum(initial_flows[year > duration].net_cash_flow)")
		}
		return compute.Num(m.matched[k].outflow)
	}
	exhibit.Rows(a, "duration_match", "Risk-free rate matched to the outflows", exhibit.Indexes(len(m.matched)),
		exhibit.Year("duration", "Duration", exhibit.Ordinal).Key(),
		exhibit.Percent("yield", "Yield", func(k int) compute.Value { return m.matched[k].yieldCell() }).Digits(2).
			Noted("Interpolated on the durations of the Treasuries, and level outside them."),
		exhibit.Amount("net_outflow", "Net outflow", outflow).Digits(2).
			Is("-sum(initial_flows[year = duration + 1].net_cash_flow)").
			Worded("the initial outgo less premium in the four quarters after that duration; "+
				"the last row takes all later quarters too"),
		exhibit.Amount("weight", "Weight", func(k int) float64 { return float64(k+1) * m.matched[k].outflow }).
			Digits(2).
			Is("duration * net_outflow"))
}

func (m *market) addReturns(a *compute.Analysis) {
	all := m.differences()
	typed := func(f *compute.Field) func(int) compute.Entry {
		return func(k int) compute.Entry { return m.returns.Get(m.byYear[k], f) }
	}
	year := typed(pricing.CalendarYear)
	tenYears := func(k int) compute.Value {
		return compute.Num(stat.Mean(all[k-9:k+1], nil)).
			Is(fmt.Sprintf("average(market_premium[year >= %d, year <= year].difference)", year(k-9).Int()))
	}
	t := exhibit.Rows(a, "market_premium", "Market risk premium", exhibit.Indexes(len(all)),
		exhibit.Year("year", "Year", year).Key(),
		exhibit.Percent("stocks", "Stocks", typed(stocksColumn)).Digits(2),
		exhibit.Percent("bills", "Treasury bills", typed(billsColumn)).Digits(2),
		exhibit.Percent("difference", "Difference", exhibit.At(all)).Digits(2).Is("stocks - bills"),
		exhibit.Percent("ten_year_average", "Ten-year average", tenYears).Digits(2).
			Noted("The mean difference of that year and the nine before.").Where(func(k int) bool { return k >= 9 }),
		exhibit.Percent("average_since", "Average since", func(k int) float64 { return stat.Mean(all[k:], nil) }).
			Digits(2).
			Is("average(market_premium[year >= year].difference)").
			Worded("the mean difference from that year to the last"))
	a.Chart(compute.Chart{
		Kind:  compute.LineChart,
		Title: "Return on stocks less Treasury bills",
		X:     compute.Axis{Title: "Year", Type: compute.Year},
		Y:     compute.Axis{Title: "Difference", Type: compute.Percent},
		Series: []compute.Series{
			exhibit.Drawn(t.Body().Series("Yearly", "year", "difference"), compute.Points),
			t.Body().Series("Ten-year average", "year", "ten_year_average"),
			t.Body().Series("Average since", "year", "average_since"),
		},
		After: t.Table,
	})
}
