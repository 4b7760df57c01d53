package credibility

import (
	"github.com/exhibit/exhibit/compute/credibility/buhlmann"
	"github.com/exhibit/exhibit/compute/credibility/byyear"
	"github.com/exhibit/exhibit/compute/credibility/classical"
	"github.com/exhibit/exhibit/compute/credibility/harwayne"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/splitloss"
	"github.com/exhibit/exhibit/compute/credibility/migration"
	"github.com/exhibit/exhibit/compute/credibility/parameters"
	"github.com/exhibit/exhibit/compute/credibility/relativities"
	"github.com/exhibit/exhibit/compute/credibility/splitrating"
	"github.com/exhibit/exhibit/compute/credibility/straub"
	"github.com/exhibit/exhibit/compute/markov"
	"github.com/exhibit/exhibit/compute/panel"
)

// Buhlmann is [buhlmann.Buhlmann].
type Buhlmann = buhlmann.Buhlmann

// BuhlmannMethod is [buhlmann.Method].
var BuhlmannMethod = buhlmann.Method

// ClaimProcess is [buhlmann.ClaimProcess].
type ClaimProcess = buhlmann.ClaimProcess

// NewBuhlmann is [buhlmann.New].
func NewBuhlmann(types []RiskType) (Buhlmann, error) {
	return buhlmann.New(types)
}

// RiskType is [buhlmann.RiskType].
type RiskType = buhlmann.RiskType

// ByYearMethod is [byyear.Method].
var ByYearMethod = byyear.Method

// ClassicalMethod is [classical.Method].
var ClassicalMethod = classical.Method

// Complements is [classical.Complements].
type Complements = classical.Complements

// FullStandard is [classical.FullStandard].
func FullStandard(probability, tolerance, severityCV float64) float64 {
	return classical.FullStandard(probability, tolerance, severityCV)
}

// PartialCredibility is [classical.PartialCredibility].
func PartialCredibility(volume, standard, exponent float64) float64 {
	return classical.PartialCredibility(volume, standard, exponent)
}

// Review is [classical.Review].
type Review = classical.Review

// Reviews is [classical.Reviews].
func Reviews(history []Review, startingRate, trend float64) []Review {
	return classical.Reviews(history, startingRate, trend)
}

// StandardProbability is [classical.StandardProbability].
func StandardProbability(standard, tolerance, severityCV float64) float64 {
	return classical.StandardProbability(standard, tolerance, severityCV)
}

// ClassExperience is [harwayne.Experience].
type ClassExperience = harwayne.Experience

// CompareState is [harwayne.CompareState].
func CompareState(home, other []ClassExperience) StateLevel {
	return harwayne.CompareState(home, other)
}

// Harwayne is [harwayne.Rule].
type Harwayne = harwayne.Rule

// HarwayneMethod is [harwayne.Method].
var HarwayneMethod = harwayne.Method

// National is [harwayne.National].
func National(home []ClassExperience, others [][]ClassExperience) []ClassExperience {
	return harwayne.National(home, others)
}

// StateLevel is [harwayne.StateLevel].
type StateLevel = harwayne.StateLevel

// ThreeWay is [harwayne.ThreeWay].
type ThreeWay = harwayne.ThreeWay

// Equations is [covariance.Equations].
type Equations = covariance.Equations

// ErrSingular is [covariance.ErrSingular].
var ErrSingular = covariance.ErrSingular

// HalfLife is [covariance.HalfLife].
func HalfLife(persistence float64) float64 {
	return covariance.HalfLife(persistence)
}

// NewEquations is [covariance.NewEquations].
func NewEquations(n int, between func(i, j int) float64) Equations {
	return covariance.NewEquations(n, between)
}

// Period is [covariance.Period].
type Period = covariance.Period

// Structure is [covariance.Structure].
type Structure = covariance.Structure

// ReportPair is [splitloss.ReportPair].
type ReportPair = splitloss.ReportPair

// SplitYear is [splitloss.Year].
type SplitYear = splitloss.Year

// MarkovMethod is [migration.Method].
var MarkovMethod = migration.Method

// MigratingRisk is [migration.Risk].
type MigratingRisk = migration.Risk

// Migration is [migration.Migration].
type Migration = migration.Migration

// NewMigration is [migration.New].
func NewMigration(chain markov.Chain, means, variances []float64) (Migration, error) {
	return migration.New(chain, means, variances)
}

// Band is [parameters.Band].
type Band = parameters.Band

// Correlation is [parameters.Correlation].
type Correlation = parameters.Correlation

// FitDecay is [parameters.FitDecay].
func FitDecay(correlations []Correlation, individual bool) (intercept, slope float64, ok bool) {
	return parameters.FitDecay(correlations, individual)
}

// FitMixed is [parameters.FitMixed].
func FitMixed(given, primary, excess Structure, bands []Band) (Structure, error) {
	return parameters.FitMixed(given, primary, excess, bands)
}

// FitStructure is [parameters.FitStructure].
func FitStructure(given Structure, bands []Band) (Structure, error) {
	return parameters.FitStructure(given, bands)
}

// ParametersMethod is [parameters.Method].
var ParametersMethod = parameters.Method

// ClassComplement is [relativities.Complement].
type ClassComplement = relativities.Complement

// ClassModel is [relativities.Model].
type ClassModel = relativities.Model

// ClassRelativitiesMethod is [relativities.Method].
var ClassRelativitiesMethod = relativities.Method

// ClassWeights is [relativities.Weights].
type ClassWeights = relativities.Weights

// ClassYear is [relativities.ClassYear].
type ClassYear = relativities.ClassYear

// Development is [relativities.Development].
type Development = relativities.Development

// MeanComplement is [relativities.MeanComplement].
const MeanComplement = relativities.MeanComplement

// NoComplement is [relativities.NoComplement].
const NoComplement = relativities.NoComplement

// PriorComplement is [relativities.PriorComplement].
const PriorComplement = relativities.PriorComplement

// Layers is [splitrating.Layers].
type Layers = splitrating.Layers

// Maturity is [splitrating.Maturity].
type Maturity = splitrating.Maturity

// Modification is [splitrating.Modification].
type Modification = splitrating.Modification

// SplitPlan is [splitrating.Plan].
type SplitPlan = splitrating.Plan

// SplitRatingMethod is [splitrating.Method].
var SplitRatingMethod = splitrating.Method

// BackTest is [straub.BackTest].
type BackTest = straub.BackTest

// BuhlmannStraub is [straub.Fit].
func BuhlmannStraub(p panel.Panel, opt StraubOptions) (*Straub, error) {
	return straub.Fit(p, opt)
}

// BuhlmannStraubMethod is [straub.Method].
var BuhlmannStraubMethod = straub.Method

// Straub is [straub.Model].
type Straub = straub.Model

// StraubOptions is [straub.Options].
type StraubOptions = straub.Options
