package myerscohn

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/reader"
)

const federalMonths = 60

var (
	monthColumn   = &compute.Field{Label: "Month", Help: "The month, oldest first."}
	federalColumn = &compute.Field{
		Label: "Rate",
		Type:  compute.Percent,
		Range: pricing.AnyRate,
		Help:  "The applicable federal mid-term rate.",
	}
	yieldColumn  = &compute.Field{Type: compute.Percent, Range: pricing.AnyRate, MayBeEmpty: true}
	stocksColumn = &compute.Field{
		Label: "Stocks",
		Type:  compute.Percent,
		Range: compute.Above(-1),
		Help:  "The year's total return on stocks.",
	}
	billsColumn = &compute.Field{
		Label: "Bills",
		Type:  compute.Percent,
		Range: pricing.AnyRate,
		Help:  "The year's return on Treasury bills.",
	}
	dividendColumn = &compute.Field{
		Label: "Dividend ratio",
		Type:  compute.Percent,
		Range: pricing.BelowOne,
		Help:  "Policyholder dividends as a share of premium.",
	}

	treasuryTable = &compute.TableSpec{
		Caption:  "Treasury yields",
		Required: []*compute.Field{monthColumn},
		Others:   "one column for each maturity, ascending, headed like 7 years",
		Blank:    [][]string{{"Month", "1 year", "2 years", "3 years", "5 years", "7 years", "10 years", "30 years"}},
		Help:     "They indicate the risk-free rate, matched to the duration of the net outflows.",
	}
	federalTable = &compute.TableSpec{
		Caption:  "Federal rates",
		Required: []*compute.Field{monthColumn, federalColumn},
		Help:     "The mean of the last 60 indicates the tax discount rate.",
	}
	returnsTable = &compute.TableSpec{
		Caption:  "Market returns",
		Required: []*compute.Field{pricing.CalendarYear, stocksColumn, billsColumn},
		Key:      []*compute.Field{pricing.CalendarYear},
		Help:     "They indicate the market risk premium.",
	}
	dividendTable = &compute.TableSpec{
		Caption:  "Dividend history",
		Required: []*compute.Field{pricing.CalendarYear, dividendColumn},
		Key:      []*compute.Field{pricing.CalendarYear},
		Help:     "It indicates a dividend provision, for information only.",
	}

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
	m := market{
		yields:        in.Table(treasuryTable),
		federal:       in.Table(federalTable),
		returns:       in.Table(returnsTable),
		dividends:     in.Table(dividendTable),
		unearnedRatio: math.NaN(),
		riskFreeRate:  math.NaN(),
	}
	m.readBonds(in)
	if n := m.federal.Len(); n > 0 {
		first, okFirst := development.ParseValuation(m.federal.Get(0, monthColumn).Cell)
		last, okLast := development.ParseValuation(m.federal.Get(n-1, monthColumn).Cell)
		if n > federalMonths && okFirst && okLast && first > last {
			in.Refuse(m.federal.Faultf(
				"the newest month comes first, so the last 60 rows are not the latest; sort the rows oldest first"))
		}
		if n < federalMonths {
			in.Warn("The indicated tax discount rate rests on %s, not 60.",
				compute.Counted(n, "federal rate", "federal rates"))
		}
	}
	m.byYear = exhibit.Indexes(m.returns.Len())
	slices.SortStableFunc(m.byYear, func(i, j int) int {
		return m.returns.Get(i, pricing.CalendarYear).Int() - m.returns.Get(j, pricing.CalendarYear).Int()
	})
	if m.dividends != nil || in.Given(premiumTaxRate) {
		m.premiumTax = in.Get(premiumTaxRate).Number
	}
	opening := in.Get(openingUnearned)
	closing := in.Get(closingUnearned)
	written := in.Get(writtenPremium)
	m.unearnedRatio = (opening.Number + closing.Number) / 2 / written.Number
	all := opening.Given && closing.Given && written.Given
	if some := opening.Or(closing).Or(written); some.Given && !all && !in.Given(unearnedRatio) {
		in.Refuse(some.Faultf("the unearned premium ratio needs Opening unearned premium, Closing unearned premium " +
			"and Written premium; type all three, or the ratio itself"))
	}
	return m
}

func (m *market) readBonds(in *compute.Inputs) {
	for _, col := range m.yields.Others() {
		header, b := m.yields.Table.Columns[col].Header, bond{}
		if parts := maturityHeader.FindStringSubmatch(header.String()); parts != nil {
			b.maturity, _ = strconv.ParseFloat(parts[1], 64) // the pattern matches only numbers
			if parts[2] != "" {
				b.maturity /= 12
			}
		}
		if b.maturity <= 0 || b.maturity > 100 || len(m.bonds) > 0 && b.maturity <= m.bonds[len(m.bonds)-1].maturity {
			in.Refuse(reader.Faultf(header.At,
				"%q is not a maturity of up to 100 years that is longer than the one before; head the columns like "+
					"1 year, 2 years, 5 years", header.String()))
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
func (m *market) matchDurations(model Model) {
	if m.bonds == nil {
		return
	}
	bonds := slices.SortedStableFunc(slices.Values(m.bonds), func(a, b bond) int {
		return cmp.Compare(a.duration, b.duration)
	})
	m.matched = make([]durationMatch, int(max(1, min(pricing.LongestPayout, math.Ceil(bonds[len(bonds)-1].duration)))))
	t := model.timing()
	for i, f := range model.pass(t, 1).flows {
		if d := pricing.PolicyYear(t.first+i) - 1; d >= 1 {
			m.matched[min(d, len(m.matched))-1].outflow -= f.net()
		}
	}
	var sum, weights float64
	for k := range m.matched {
		at, d := &m.matched[k], float64(k+1)
		i, _ := slices.BinarySearchFunc(bonds, d, func(b bond, d float64) int { return cmp.Compare(b.duration, d) })
		at.below, at.above = bonds[max(0, i-1)], bonds[min(i, len(bonds)-1)]
		at.yield = at.below.yield
		if at.below != at.above {
			at.yield += (at.above.yield - at.below.yield) * (d - at.below.duration) /
				(at.above.duration - at.below.duration)
		}
		sum += at.yield * d * at.outflow
		weights += d * at.outflow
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
