package rating

import (
	"github.com/exhibit/exhibit/compute/rating/autocostdrivers"
	"github.com/exhibit/exhibit/compute/rating/claimbuildup"
	"github.com/exhibit/exhibit/compute/rating/diversification"
	"github.com/exhibit/exhibit/compute/rating/policyretention"
	"github.com/exhibit/exhibit/compute/rating/weathersmoothing"
)

// AutoCostDriversMethod is [autocostdrivers.Method].
var AutoCostDriversMethod = autocostdrivers.Method

// AutoExperience is [autocostdrivers.Experience].
type AutoExperience = autocostdrivers.Experience

// CostMeasures is [autocostdrivers.CostMeasures].
type CostMeasures = autocostdrivers.CostMeasures

// DriverSpread is [autocostdrivers.DriverSpread].
type DriverSpread = autocostdrivers.DriverSpread

// SplitSpread is [autocostdrivers.SplitSpread].
func SplitSpread(drivers [][]float64, weights []float64) []DriverSpread {
	return autocostdrivers.SplitSpread(drivers, weights)
}

// ClaimBuildUpMethod is [claimbuildup.Method].
var ClaimBuildUpMethod = claimbuildup.Method

// InjuryClaim is [claimbuildup.InjuryClaim].
type InjuryClaim = claimbuildup.InjuryClaim

// SettlementTerms is [claimbuildup.SettlementTerms].
type SettlementTerms = claimbuildup.SettlementTerms

// ThresholdEffect is [claimbuildup.ThresholdEffect].
type ThresholdEffect = claimbuildup.ThresholdEffect

// TortSystem is [claimbuildup.TortSystem].
type TortSystem = claimbuildup.TortSystem

// DiversificationMethod is [diversification.Method].
var DiversificationMethod = diversification.Method

// EstimatedBookRatio is [diversification.EstimatedBookRatio].
func EstimatedBookRatio(policies, items, within, between float64) float64 {
	return diversification.EstimatedBookRatio(policies, items, within, between)
}

// Margins is [diversification.Margins].
type Margins = diversification.Margins

// Spread is [diversification.Spread].
type Spread = diversification.Spread

// PolicyRetentionMethod is [policyretention.Method].
var PolicyRetentionMethod = policyretention.Method

// Renewals is [policyretention.Renewals].
type Renewals = policyretention.Renewals

// RetentionAction is [policyretention.Action].
type RetentionAction = policyretention.Action

// LoadBasis is [weathersmoothing.LoadBasis].
type LoadBasis = weathersmoothing.LoadBasis

// NewWeatherHistory is [weathersmoothing.NewHistory].
func NewWeatherHistory(ratios, premiums []float64, basis LoadBasis) (WeatherHistory, error) {
	return weathersmoothing.NewHistory(ratios, premiums, basis)
}

// PremiumWeighted is [weathersmoothing.PremiumWeighted].
const PremiumWeighted = weathersmoothing.PremiumWeighted

// SimpleAverage is [weathersmoothing.SimpleAverage].
const SimpleAverage = weathersmoothing.SimpleAverage

// Smoothing is [weathersmoothing.Smoothing].
type Smoothing = weathersmoothing.Smoothing

// WeatherHistory is [weathersmoothing.History].
type WeatherHistory = weathersmoothing.History

// WeatherSmoothingMethod is [weathersmoothing.Method].
var WeatherSmoothingMethod = weathersmoothing.Method
