// Package autocostdrivers tells whether auto injury cost is high, or rising, because there are more
// accidents or because more of them turn into injury claims, after Conners and Feldblum (1998).
//
// Property damage (PD) claims stand for accidents, so the bodily injury (BI) cost splits three ways:
//
//	BI loss cost = PD frequency × BI to PD ratio × BI severity
//
// Each factor is compared between territories and over the years. The main driver is the one with
// the largest share of the variance of the cost's logarithm between territories.
package autocostdrivers

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/regress"
)

// Experience is exposure with its property damage (PD) and bodily injury
// (BI) claims. A figure that is not known is NaN.
type Experience struct {
	Exposure, PDClaims, BIClaims, BILosses float64
}

// CostMeasures split the BI loss cost into accidents, claiming and severity.
// A figure that does not exist is NaN.
type CostMeasures struct {
	PDFrequency, BIToPD, BIFrequency, BISeverity, BILossCost float64
}

// Measures gives the frequencies, the severity and the loss cost.
func (e Experience) Measures() CostMeasures {
	m := CostMeasures{
		PDFrequency: numeric.Quotient(e.PDClaims, e.Exposure),
		BIToPD:      numeric.Quotient(e.BIClaims, e.PDClaims),
		BIFrequency: numeric.Quotient(e.BIClaims, e.Exposure),
		BISeverity:  numeric.Quotient(e.BILosses, e.BIClaims),
	}
	m.BILossCost = m.BIFrequency * m.BISeverity
	return m
}

// exponentialTrend gives the annual change of the least-squares line through the logarithms of positive values.
func exponentialTrend(years, values []float64) float64 {
	x, y := make([]float64, len(years)), make([]float64, len(years))
	for i := range years {
		x[i] = years[i] - years[0]
		y[i] = math.Log(values[i] / values[0])
	}
	fit, err := regress.Line(x, y, nil)
	if err != nil {
		return math.NaN()
	}
	return math.Expm1(fit.Coefficients[1])
}

// DriverSpread is one factor's part in the spread of a product between territories.
type DriverSpread struct {
	LogSD         float64 // weighted, with no correction for the number of territories
	VarianceShare float64 // NaN if the product does not vary
}

// SplitSpread shares the variance of the logarithm of a product among its
// factors, as Cov(ln factor, ln product) / Var(ln product). Each driver has a
// positive value for each territory, and the weights add to 1.
func SplitSpread(drivers [][]float64, weights []float64) []DriverSpread {
	deviations := make([][]float64, len(drivers))
	product := make([]float64, len(weights))
	for d, values := range drivers {
		logs := make([]float64, len(values))
		for i, x := range values {
			logs[i] = math.Log(x)
		}
		floats.AddConst(-stat.Mean(logs, weights), logs)
		floats.Add(product, logs)
		deviations[d] = logs
	}
	covariance := func(x, y []float64) (total float64) {
		for i, w := range weights {
			total += w * x[i] * y[i]
		}
		return total
	}
	variance := covariance(product, product)
	if variance < 1e-24 { // only rounding is left
		variance = math.NaN()
	}
	spreads := make([]DriverSpread, len(drivers))
	for d, x := range deviations {
		spreads[d] = DriverSpread{LogSD: math.Sqrt(covariance(x, x)), VarianceShare: covariance(x, product) / variance}
	}
	return spreads
}
