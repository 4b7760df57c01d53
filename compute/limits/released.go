package limits

import (
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/limits/excessdispersion"
	"github.com/exhibit/exhibit/compute/limits/excessratios"
	"github.com/exhibit/exhibit/compute/limits/increasedlimits"
	"github.com/exhibit/exhibit/compute/limits/marketequilibrium"
	"github.com/exhibit/exhibit/compute/limits/phtransform"
	"github.com/exhibit/exhibit/compute/limits/phtreaty"
)

// Developed is [excessdispersion.Developed].
type Developed = excessdispersion.Developed

// Development is [excessdispersion.Development].
type Development = excessdispersion.Development

// Disperse is [excessdispersion.Disperse].
func Disperse(severity dist.Distribution, d Development, limits []float64) ([]Developed, error) {
	return excessdispersion.Disperse(severity, d, limits)
}

// ExcessDispersionMethod is [excessdispersion.Method].
var ExcessDispersionMethod = excessdispersion.Method

// GammaDevelopment is [excessdispersion.GammaDevelopment].
func GammaDevelopment(s, m float64) Development {
	return excessdispersion.GammaDevelopment(s, m)
}

// ParetoApproximation is [excessdispersion.ParetoApproximation].
func ParetoApproximation(severity dist.Distribution, d Development) (near dist.Pareto, tailFactor float64, ok bool) {
	return excessdispersion.ParetoApproximation(severity, d)
}

// ExcessModel is [excessratios.Model].
type ExcessModel = excessratios.Model

// ExcessRatiosMethod is [excessratios.Method].
var ExcessRatiosMethod = excessratios.Method

// FitTail is [excessratios.FitTail].
func FitTail(entryRatios []float64) (TailFit, error) {
	return excessratios.FitTail(entryRatios)
}

// NewTailCurve is [excessratios.NewTailCurve].
func NewTailCurve(d dist.Distribution) TailCurve {
	return excessratios.NewTailCurve(d)
}

// TailCurve is [excessratios.TailCurve].
type TailCurve = excessratios.TailCurve

// TailFit is [excessratios.TailFit].
type TailFit = excessratios.TailFit

// Book is [increasedlimits.Book].
type Book = increasedlimits.Book

// IncreasedLimitsMethod is [increasedlimits.Method].
var IncreasedLimitsMethod = increasedlimits.Method

// Line is [increasedlimits.Line].
type Line = increasedlimits.Line

// MarginalFactors is [increasedlimits.MarginalFactors].
func MarginalFactors(limits, factors []float64) (marginal []float64, consistent []bool) {
	return increasedlimits.MarginalFactors(limits, factors)
}

// NewBook is [increasedlimits.NewBook].
func NewBook(line Line) Book {
	return increasedlimits.NewBook(line)
}

// Price is [increasedlimits.Price].
type Price = increasedlimits.Price

// Cover is [increasedlimits.Cover].
type Cover = increasedlimits.Cover

// Risk is [increasedlimits.Risk].
type Risk = increasedlimits.Risk

// ErrUnreachable is [phtransform.ErrUnreachable].
var ErrUnreachable = phtransform.ErrUnreachable

// ErrNoLoad is [marketequilibrium.ErrNoLoad].
var ErrNoLoad = marketequilibrium.ErrNoLoad

// Market is [marketequilibrium.Market].
type Market = marketequilibrium.Market

// MarketEquilibriumMethod is [marketequilibrium.Method].
var MarketEquilibriumMethod = marketequilibrium.Method

// MarketLine is [marketequilibrium.Line].
type MarketLine = marketequilibrium.Line

// NewMarketLine is [marketequilibrium.NewLine].
func NewMarketLine(r Risk, c Cover, group int) MarketLine {
	return marketequilibrium.NewLine(r, c, group)
}

// NewMarketLineFromMoments is [marketequilibrium.NewLineFromMoments].
func NewMarketLineFromMoments(r Risk, mean, sd float64, group int) MarketLine {
	return marketequilibrium.NewLineFromMoments(r, mean, sd, group)
}

// Ambiguity is [phtransform.Ambiguity].
func Ambiguity(r float64) string {
	return phtransform.Ambiguity(r)
}

// Buyback is [phtransform.Buyback].
const Buyback = phtransform.Buyback

// Covariance is [phtransform.Covariance].
const Covariance = phtransform.Covariance

// Excess is [phtransform.Excess].
const Excess = phtransform.Excess

// Exposure is [phtransform.Exposure].
type Exposure = phtransform.Exposure

// Franchise is [phtransform.Franchise].
const Franchise = phtransform.Franchise

// Layer is [phtransform.Layer].
type Layer = phtransform.Layer

// LayerMoments is [phtransform.LayerMoments].
type LayerMoments = phtransform.LayerMoments

// LayerType is [phtransform.LayerType].
type LayerType = phtransform.LayerType

// LogEsscher is [phtransform.LogEsscher].
const LogEsscher = phtransform.LogEsscher

// PH is [phtransform.PH].
const PH = phtransform.PH

// PHTransformMethod is [phtransform.Method].
var PHTransformMethod = phtransform.Method

// Principle is [phtransform.Principle].
type Principle = phtransform.Principle

// Scale is [phtransform.Scale].
const Scale = phtransform.Scale

// StandardDeviation is [phtransform.StandardDeviation].
const StandardDeviation = phtransform.StandardDeviation

// Variance is [phtransform.Variance].
const Variance = phtransform.Variance

// ErrUnboundedFrequency is [phtreaty.ErrUnboundedFrequency].
var ErrUnboundedFrequency = phtreaty.ErrUnboundedFrequency

// PHTreatyMethod is [phtreaty.Method].
var PHTreatyMethod = phtreaty.Method

// Treaty is [phtreaty.Treaty].
type Treaty = phtreaty.Treaty

// TreatyLayer is [phtreaty.Layer].
type TreatyLayer = phtreaty.Layer

// TreatyPrice is [phtreaty.Price].
type TreatyPrice = phtreaty.Price
