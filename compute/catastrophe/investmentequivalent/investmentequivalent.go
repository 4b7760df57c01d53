// Package investmentequivalent finds the risk load at which a stand-alone contract is as good, in
// return and in risk, as the reinsurer's target investment, after Kreps (1998).
//
// The reinsurer allocates assets A, and invests them with the premium: either at the risk-free rate
// (the switch), or in the target with a put (the option). Under the switch, with a target yield y
// and a risk-free rate r over the term, the load that restores the target's return is
//
//	R = A·(y - r) / (1 + r)
//
// A is the larger of what covers a safety level of loss and what keeps the return's variance within
// the target's. The technique with the smaller load is chosen.
package investmentequivalent

import (
	"math"

	"github.com/exhibit/exhibit/compute/dist"
)

// Technique is how the funds behind a contract are kept safe.
type Technique uint8

// The techniques.
const (
	Switch Technique = iota // hold the risk-free asset
	Option                  // hold the target investment, and a put at the risk-free return
)

// Market is the reinsurer's target investment, which is lognormal, and the risk-free rate. All are annual.
type Market struct{ TargetYield, YieldSD, RiskFreeRate float64 }

// Investment is what 1 grows to over a term.
type Investment struct {
	RiskFree         float64 // g
	Target, TargetSD float64 // Y and sT
	LogMean, LogSD   float64
	// Funds is the growth of the funds, by technique.
	Funds [2]Fund
}

// Fund is the growth of 1 that is invested by one technique.
type Fund struct {
	OptionRate float64 // c, the price of the put
	Mean, SD   float64 // I and sI
	cross      float64 // the mean of its product with the target's growth
	calm       float64 // (sT·I)² - (sI·Y)², by how much it is the less risky
}

// Over returns the investment over a term in years.
func (m Market) Over(term float64) Investment {
	g := math.Pow(1+m.RiskFreeRate, term)
	y := math.Pow(1+m.TargetYield, term)
	relative := m.YieldSD / (1 + m.TargetYield)
	s := math.Sqrt(term * math.Log1p(relative*relative))
	v := Investment{
		RiskFree: g,
		Target:   y,
		TargetSD: y * math.Sqrt(math.Expm1(s*s)),
		LogMean:  term*math.Log1p(m.TargetYield) - s*s/2,
		LogSD:    s,
	}
	variance := v.TargetSD * v.TargetSD

	// The protected growth is the target's plus the put's payoff. Working from that payoff's
	// moments keeps the digits of a put that is far out of the money.
	zeta := (term*math.Log1p(m.RiskFreeRate) - v.LogMean) / s
	below := [3]float64{dist.NormalCDF(zeta), y * dist.NormalCDF(zeta-s), (y*y + variance) * dist.NormalCDF(zeta-2*s)}
	put := max(g*below[0]-below[1], 0)
	putSquared := max(g*g*below[0]-2*g*below[1]+below[2], 0)
	removed := 2*(y-g)*put + putSquared + put*put // of the variance
	v.Funds[Switch] = Fund{Mean: g, cross: g * y, calm: variance * g * g}
	v.Funds[Option] = Fund{
		OptionRate: math.Erf(s / 2 / math.Sqrt2),
		Mean:       y + put,
		SD:         math.Sqrt(max(variance-removed, 0)),
		cross:      y*y + variance + g*below[1] - below[2],
		calm:       variance*put*(2*y+put) + removed*y*y,
	}
	return v
}

// MinimumRateOnLine is the premium for a unit of limit as the chance of loss goes to 0.
func (v Investment) MinimumRateOnLine(t Technique) float64 {
	return (v.Target*(1+v.Funds[t].OptionRate) - v.Funds[t].Mean) / (v.RiskFree * v.Target)
}

// sdRatio is the annualized risk of assets whose end value has some SD, over the target's.
func (m Market) sdRatio(assets, sd, term float64) float64 {
	cv := sd / (assets * math.Pow(1+m.TargetYield, term))
	return (1 + m.TargetYield) * math.Sqrt(math.Expm1(math.Log1p(cv*cv)/term)) / m.YieldSD
}
