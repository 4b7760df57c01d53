package profit

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/reader"
)

const federalMonths = 60

var (
	monthColumn    = &compute.Field{Label: "Month", Help: "The month, oldest first."}
	federalColumn  = rate("Rate", anyRate, "", "The applicable federal mid-term rate.")
	yieldColumn    = &compute.Field{Type: compute.Percent, Range: anyRate, MayBeEmpty: true}
	stocksColumn   = &compute.Field{Label: "Stocks", Type: compute.Percent, Range: compute.Above(-1), Help: "The year's total return on stocks."}
	billsColumn    = rate("Bills", anyRate, "", "The year's return on Treasury bills.")
	dividendColumn = rate("Dividend ratio", taxing, "", "Policyholder dividends as a share of premium.")

	treasuryTable = &compute.TableSpec{Caption: "Treasury yields", Required: fields(monthColumn), Others: "one column for each maturity, ascending, headed like 7 years",
		Blank: [][]string{{"Month", "1 year", "2 years", "3 years", "5 years", "7 years", "10 years", "30 years"}},
		Help:  "They indicate the risk-free rate, matched to the duration of the net outflows."}
	federalTable  = &compute.TableSpec{Caption: "Federal rates", Required: fields(monthColumn, federalColumn), Help: "The mean of the last 60 indicates the tax discount rate."}
	returnsTable  = &compute.TableSpec{Caption: "Market returns", Required: fields(calendarYear, stocksColumn, billsColumn), Key: fields(calendarYear), Help: "They indicate the market risk premium."}
	dividendTable = &compute.TableSpec{Caption: "Dividend history", Required: fields(calendarYear, dividendColumn), Key: fields(calendarYear), Help: "It indicates a dividend provision, for information only."}

	maturityHeader = regexp.MustCompile(`(?i)^\s*(\d*\.?\d+)[\s-]*(m)?`)
)

// market is the data that indicate the model's rates. An indication without data is NaN.
type market struct {
	yields, federal, returns, dividends *compute.Rows

	bonds      []bond
	byYear     []int // the rows of returns, oldest first
	premiumTax float64

	unearnedRatio, riskFreeRate float64
	matched                     []durationMatch
}

type bond struct {
	column                    *compute.Field
	maturity, yield, duration float64
}

type durationMatch struct {
	yield, outflow float64
	below, above   bond // between which the yield is interpolated
}

func readMarket(in *compute.Inputs) market {
	m := market{yields: in.Table(treasuryTable), federal: in.Table(federalTable), returns: in.Table(returnsTable), dividends: in.Table(dividendTable),
		unearnedRatio: math.NaN(), riskFreeRate: math.NaN()}
	m.readBonds(in)
	if n := m.federal.Len(); n > 0 {
		first, okFirst := development.ParseValuation(m.federal.Get(0, monthColumn).Cell)
		last, okLast := development.ParseValuation(m.federal.Get(n-1, monthColumn).Cell)
		if n > federalMonths && okFirst && okLast && first > last {
			in.Refuse(m.federal.Faultf("the newest month comes first, so the last 60 rows are not the latest; sort the rows oldest first"))
		}
		if n < federalMonths {
			in.Warn("The indicated tax discount rate rests on %s, not 60.", compute.Counted(n, "federal rate", "federal rates"))
		}
	}
	for r := range m.returns.Len() {
		m.byYear = append(m.byYear, r)
	}
	slices.SortStableFunc(m.byYear, func(i, j int) int { return m.returns.Get(i, calendarYear).Int() - m.returns.Get(j, calendarYear).Int() })
	if m.dividends != nil || in.Given(premiumTaxRate) {
		m.premiumTax = in.Get(premiumTaxRate).Number
	}
	opening, closing, written := in.Get(openingUnearned), in.Get(closingUnearned), in.Get(writtenPremium)
	m.unearnedRatio = (opening.Number + closing.Number) / 2 / written.Number
	if some := opening.Or(closing).Or(written); some.Given && (!opening.Given || !closing.Given || !written.Given) && !in.Given(unearnedRatio) {
		in.Refuse(some.Faultf("the unearned premium ratio needs Opening unearned premium, Closing unearned premium and Written premium; type all three, or the ratio itself"))
	}
	return m
}

func (m *market) readBonds(in *compute.Inputs) {
	for _, col := range m.yields.Others() {
		header, b := m.yields.Table.Columns[col].Header, bond{}
		if parts := maturityHeader.FindStringSubmatch(header.String()); parts != nil {
			b.maturity, _ = strconv.ParseFloat(parts[1], 64) // the pattern matches only numbers
			b.maturity /= pick(parts[2] != "", 12.0, 1)
		}
		if b.maturity <= 0 || b.maturity > 100 || len(m.bonds) > 0 && b.maturity <= m.bonds[len(m.bonds)-1].maturity {
			in.Refuse(reader.Faultf(header.At, "%q is not a maturity of up to 100 years that is longer than the one before; head the columns like 1 year, 2 years, 5 years", header.String()))
			continue
		}
		b.column = m.yields.Bind(col, yieldColumn)
		yields := slices.DeleteFunc(m.yields.Numbers(b.column), math.IsNaN)
		if len(yields) == 0 && in.Err() == nil {
			in.Refuse(reader.Faultf(header.At, "this maturity has no yields; type some, or remove the column"))
		}
		b.yield = stat.Mean(yields, nil)
		b.duration = parDuration(b.maturity, b.yield)
		m.bonds = append(m.bonds, b)
	}
	if m.yields != nil && m.bonds == nil && in.Err() == nil {
		in.Refuse(m.yields.Faultf("there are no yields; add a column for each maturity, headed like 7 years"))
	}
}

// parDuration is the Macaulay duration of a par bond with half-yearly coupons:
// ((1 + Y) - (1 + Y)^(1 - 2M)) / 2Y, with Y the half-yearly yield.
func parDuration(maturity, yield float64) float64 {
	half := math.Sqrt(1+yield) - 1
	if math.Abs(half) < 1e-12 {
		return maturity
	}
	return ((1 + half) - math.Pow(1+half, 1-2*maturity)) / (2 * half)
}

// matchDurations weighs the yield at each whole duration by duration × the initial net outflow then.
func (m *market) matchDurations(model MyersCohn) {
	if m.bonds == nil {
		return
	}
	bonds := slices.SortedStableFunc(slices.Values(m.bonds), func(a, b bond) int { return cmp.Compare(a.duration, b.duration) })
	m.matched = make([]durationMatch, int(max(1, min(longestPayout, math.Ceil(bonds[len(bonds)-1].duration)))))
	t := model.timing()
	for i, f := range model.pass(t, 1).flows {
		if d := policyYear(t.first+i) - 1; d >= 1 {
			m.matched[min(d, len(m.matched))-1].outflow -= f.net()
		}
	}
	var sum, weights float64
	for k := range m.matched {
		at, d := &m.matched[k], float64(k+1)
		i, _ := slices.BinarySearchFunc(bonds, d, func(b bond, d float64) int { return cmp.Compare(b.duration, d) })
		at.below, at.above = bonds[max(0, i-1)], bonds[min(i, len(bonds)-1)]
		if at.yield = at.below.yield; at.below != at.above {
			at.yield += (at.above.yield - at.below.yield) * (d - at.below.duration) / (at.above.duration - at.below.duration)
		}
		sum, weights = sum+at.yield*d*at.outflow, weights+d*at.outflow
	}
	if weights > 1e-9 {
		m.riskFreeRate = sum / weights
	}
}

func (m *market) federalRate() float64 {
	return stat.Mean(m.federal.Numbers(federalColumn)[max(0, m.federal.Len()-federalMonths):], nil)
}

func (m *market) differences() []float64 {
	var all []float64
	for _, r := range m.byYear {
		all = append(all, m.returns.Get(r, stocksColumn).Number-m.returns.Get(r, billsColumn).Number)
	}
	return all
}

func (m *market) premium() float64 { return stat.Mean(m.differences(), nil) }

// exhibit adds the tables behind the indications, and gives the lines of the summary.
func (m *market) exhibit(a *compute.Analysis) []compute.Item {
	var items []compute.Item
	if m.bonds != nil {
		m.exhibitYields(a)
		items = append(items, item("indicated_risk_free_rate", "Indicated risk-free rate", percent2, m.riskFreeRate, "sum(duration_match, yield * weight) / sum(duration_match.weight)"))
	}
	if m.returns != nil {
		m.exhibitReturns(a)
		items = append(items, item("indicated_market_risk_premium", "Indicated market risk premium", percent2, m.premium(), "average(market_premium.difference)"),
			item("market_premium_sd", "Its yearly standard deviation", percent2, stat.StdDev(m.differences(), nil), "stdev(market_premium.difference)"))
	}
	if m.federal != nil {
		t := a.Table("federal_rates", "The latest federal rates", key("number", "Number", compute.Year), column("month", "Month", compute.Text, ""), column("rate", "Rate", percent2, ""))
		for r := max(0, m.federal.Len()-federalMonths); r < m.federal.Len(); r++ {
			t.Add(compute.Int(len(t.Rows)+1), m.federal.Get(r, monthColumn).Value(), m.federal.Get(r, federalColumn).Value())
		}
		items = append(items, item("indicated_tax_discount_rate", "Indicated tax discount rate", percent2, m.federalRate(), "average(federal_rates.rate)"))
	}
	if !math.IsNaN(m.unearnedRatio) {
		items = append(items, item("indicated_unearned_premium_ratio", "Indicated unearned premium ratio", percent2, m.unearnedRatio,
			"(opening_unearned_premium + closing_unearned_premium) / 2 / written_premium"))
	}
	if m.dividends != nil {
		t := a.Table("dividends", "Policyholder dividends", key("year", "Year", compute.Year), column("ratio", "Dividend ratio", percent2, ""))
		for r := range m.dividends.Len() {
			t.Add(m.dividends.Get(r, calendarYear).Value(), m.dividends.Get(r, dividendColumn).Value())
		}
		t.Note("The indicated dividend is for information. The model uses the provision in Expenses.")
		mean := stat.Mean(m.dividends.Numbers(dividendColumn), nil)
		items = append(items, item("average_dividend_ratio", "Average dividend ratio", percent2, mean, "average(dividends.ratio)"),
			item("indicated_dividend", "Indicated dividend", percent2, mean*(1-m.premiumTax), "average_dividend_ratio * (1 - premium_tax_rate)"))
	}
	return items
}

func (m *market) exhibitYields(a *compute.Analysis) {
	maturity := key("maturity", "Maturity in years", compute.Number)
	monthly := a.Table("monthly_yields", "Treasury yields by month", key("number", "Month, from the oldest", compute.Year), maturity, column("yield", "Yield", percent2, ""))
	monthly.Layout, monthly.Show = compute.Grid, compute.NotInPDF
	for r := range m.yields.Len() {
		for _, b := range m.bonds {
			monthly.Add(compute.Int(r+1), compute.Num(b.maturity), m.yields.Get(r, b.column).Value())
		}
	}
	t := a.Table("treasuries", "Treasury yields and durations", maturity,
		worded("yield", "Average yield", percent2, "average(monthly_yields.yield)", "the mean of the monthly yields"),
		worded("duration", "Duration", compute.Factor.Digits(2), "if(yield = 0, maturity, (sqrt(1 + yield) - (1 + yield) ^ (0.5 - maturity)) / (2 * (sqrt(1 + yield) - 1)))",
			"the Macaulay duration of a par bond with half-yearly coupons"))
	for _, b := range m.bonds {
		t.Add(compute.Nums(b.maturity, b.yield, b.duration)...)
	}
	t = a.Table("duration_match", "Risk-free rate matched to the outflows", key("duration", "Duration", compute.Year),
		column("yield", "Yield", percent2, "").Noted("Interpolated on the durations of the Treasuries, and level outside them."),
		worded("net_outflow", "Net outflow", cents, "-sum(initial_flows[year = duration + 1].net_cash_flow)", "the initial outgo less premium in the four quarters after that duration; the last row takes all later quarters too"),
		column("weight", "Weight", cents, "duration * net_outflow"))
	for k, at := range m.matched {
		of := func(b bond, id string) string {
			return fmt.Sprintf("treasuries[maturity = %s].%s", strconv.FormatFloat(b.maturity, 'f', -1, 64), id)
		}
		formula, outflow := of(at.below, "yield"), compute.Num(at.outflow)
		if at.below != at.above {
			formula += fmt.Sprintf(" + (%s - %s) * (duration - %[3]s) / (%[4]s - %[3]s)", of(at.above, "yield"), formula, of(at.below, "duration"), of(at.above, "duration"))
		}
		if k == len(m.matched)-1 {
			outflow = outflow.Is("-sum(initial_flows[year > duration].net_cash_flow)")
		}
		t.Add(compute.Int(k+1), compute.Num(at.yield).Is(formula), outflow, compute.Num(float64(k+1)*at.outflow))
	}
}

func (m *market) exhibitReturns(a *compute.Analysis) {
	t := a.Table("market_premium", "Market risk premium", key("year", "Year", compute.Year), column("stocks", "Stocks", percent2, ""), column("bills", "Treasury bills", percent2, ""),
		column("difference", "Difference", percent2, "stocks - bills"),
		column("ten_year_average", "Ten-year average", percent2, "").Noted("The mean difference of that year and the nine before."),
		worded("average_since", "Average since", percent2, "average(market_premium[year >= year].difference)", "the mean difference from that year to the last"))
	all := m.differences()
	for k, r := range m.byYear {
		trailing := compute.Null()
		if k >= 9 {
			trailing = compute.Num(stat.Mean(all[k-9:k+1], nil)).Is(fmt.Sprintf("average(market_premium[year >= %d, year <= year].difference)", m.returns.Get(m.byYear[k-9], calendarYear).Int()))
		}
		t.Add(m.returns.Get(r, calendarYear).Value(), m.returns.Get(r, stocksColumn).Value(), m.returns.Get(r, billsColumn).Value(),
			compute.Num(all[k]), trailing, compute.Num(stat.Mean(all[k:], nil)))
	}
	yearly := t.Body().Series("Yearly", "year", "difference")
	yearly.Stroke = compute.Points
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Return on stocks less Treasury bills", After: t,
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: "Difference", Type: compute.Percent},
		Series: []compute.Series{yearly, t.Body().Series("Ten-year average", "year", "ten_year_average"), t.Body().Series("Average since", "year", "average_since")}})
}
