package model

import "math"

// Economy generates interest rates, inflation and stock returns.
type Economy struct {
	MeanRate, ShortRate, MeanReversion, RateVolatility float64
	Inflation, InflationVolatility                     float64
	MarketReturn, MarketVolatility                     float64 // of prices alone
	CreditSpread, TaxExemptRatio                       float64
	// TermPremium gives the premium at a term in years; nil for none.
	TermPremium func(term float64) float64
	// Stress replaces generated figures, by year from 1.
	Stress map[int]Stress
}

// Stress has the figures that are fixed for a year; nil ones are generated.
type Stress struct {
	ShortRate, MarketReturn, InflationShock *float64
}

// EconomyYear is a year of one path. Rates are those at its end.
type EconomyYear struct {
	ShortRate, TenYearYield float64
	Inflation, MarketReturn float64

	shock, pressure float64 // u(t), and r(t-1)/m
}

// inflate gives the year's inflation of something whose built-in rate is j: j·r(t-1)/m + u(t).
func (y *EconomyYear) inflate(j float64) float64 { return j*y.pressure + y.shock }

func (y *EconomyYear) figures() []*float64 {
	return []*float64{&y.ShortRate, &y.TenYearYield, &y.Inflation, &y.MarketReturn}
}

// or gives the figure that was fixed, and otherwise the generated one.
func or(fixed *float64, generated float64) float64 {
	if fixed != nil {
		return *fixed
	}
	return generated
}

// generate fills the years, from the valuation on. The short rate's logarithm reverts to that of the mean rate.
func (e *Economy) generate(years []EconomyYear, normal func() float64) {
	ten := e.point(10)
	years[0] = EconomyYear{ShortRate: e.ShortRate, TenYearYield: ten.riskFree(e.ShortRate)}
	for t := 1; t < len(years); t++ {
		last, stress, y := years[t-1].ShortRate, e.Stress[t], &years[t]
		y.ShortRate = or(stress.ShortRate,
			last*math.Exp(e.MeanReversion*math.Log(e.MeanRate/last)+e.RateVolatility*normal()))
		y.shock = or(stress.InflationShock, e.InflationVolatility*normal())
		y.pressure = last / e.MeanRate
		y.MarketReturn = or(stress.MarketReturn, e.MarketReturn+e.MarketVolatility*normal())
		y.TenYearYield, y.Inflation = ten.riskFree(y.ShortRate), y.inflate(e.Inflation)
	}
}

// curvePoint is the yield at one term, as level + slope × the short rate.
type curvePoint struct{ level, slope float64 }

// point gives m + (r - m)·B + the term premium, with B = (1 - e^-κx)/(κx).
func (e *Economy) point(term float64) curvePoint {
	p := curvePoint{slope: 1}
	if x := e.MeanReversion * term; x > 0 {
		p.slope = -math.Expm1(-x) / x
	}
	p.level = e.MeanRate * (1 - p.slope)
	if e.TermPremium != nil {
		p.level += e.TermPremium(term)
	}
	return p
}

func (p curvePoint) riskFree(shortRate float64) float64 {
	return max(0.0001, p.level+p.slope*shortRate)
}

// bondYield gives the yield of a class of bonds.
func (e *Economy) bondYield(p curvePoint, shortRate float64, class int) float64 {
	if class == TaxExemptBonds {
		return p.riskFree(shortRate) * e.TaxExemptRatio
	}
	return p.riskFree(shortRate) + e.CreditSpread
}
