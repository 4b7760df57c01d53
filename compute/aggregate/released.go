package aggregate

import (
	"context"

	"github.com/exhibit/exhibit/compute/aggregate/aggregateloss"
	"github.com/exhibit/exhibit/compute/aggregate/capacitycharge"
	"github.com/exhibit/exhibit/compute/aggregate/copulaaggregation"
	"github.com/exhibit/exhibit/compute/aggregate/covariancegenerators"
	"github.com/exhibit/exhibit/compute/aggregate/rankcorrelation"
	"github.com/exhibit/exhibit/compute/aggregate/reinsurercapital"
)

// Book is [aggregateloss.Book].
type Book = aggregateloss.Book

// CommonMixture is [aggregateloss.CommonMixture].
const CommonMixture = aggregateloss.CommonMixture

// CommonShock is [aggregateloss.CommonShock].
const CommonShock = aggregateloss.CommonShock

// ComonotonicMixture is [aggregateloss.ComonotonicMixture].
const ComonotonicMixture = aggregateloss.ComonotonicMixture

// Independent is [aggregateloss.Independent].
const Independent = aggregateloss.Independent

// Line is [aggregateloss.Line].
type Line = aggregateloss.Line

// LineLoss is [aggregateloss.LineLoss].
type LineLoss = aggregateloss.LineLoss

// LossMethod is [aggregateloss.Method].
var LossMethod = aggregateloss.Method

// LossOptions is [aggregateloss.Options].
type LossOptions = aggregateloss.Options

// Losses is [aggregateloss.Losses].
type Losses = aggregateloss.Losses

// Model is [aggregateloss.Model].
type Model = aggregateloss.Model

// ModelLoss is [aggregateloss.ModelLoss].
type ModelLoss = aggregateloss.ModelLoss

// Moments is [aggregateloss.Moments].
type Moments = aggregateloss.Moments

// MultivariateNB is [aggregateloss.MultivariateNB].
const MultivariateNB = aggregateloss.MultivariateNB

// Peeling is [aggregateloss.Peeling].
const Peeling = aggregateloss.Peeling

// SharedComponent is [aggregateloss.SharedComponent].
const SharedComponent = aggregateloss.SharedComponent

// Shock is [aggregateloss.Shock].
type Shock = aggregateloss.Shock

// SingleNB is [aggregateloss.SingleNB].
const SingleNB = aggregateloss.SingleNB

// CapacityChargeMethod is [capacitycharge.Method].
var CapacityChargeMethod = capacitycharge.Method

// Attainable is [copulaaggregation.Attainable].
type Attainable = copulaaggregation.Attainable

// ClaytonCopula is [copulaaggregation.ClaytonCopula].
const ClaytonCopula = copulaaggregation.ClaytonCopula

// ComonotonicCopula is [copulaaggregation.ComonotonicCopula].
const ComonotonicCopula = copulaaggregation.ComonotonicCopula

// CopulaAggregationMethod is [copulaaggregation.Method].
var CopulaAggregationMethod = copulaaggregation.Method

// CopulaTotal is [copulaaggregation.CopulaTotal].
type CopulaTotal = copulaaggregation.CopulaTotal

// CumulativeSide is [copulaaggregation.CumulativeSide].
const CumulativeSide = copulaaggregation.CumulativeSide

// Estimate is [copulaaggregation.Estimate].
type Estimate = copulaaggregation.Estimate

// Family is [copulaaggregation.Family].
type Family = copulaaggregation.Family

// FrankCopula is [copulaaggregation.FrankCopula].
const FrankCopula = copulaaggregation.FrankCopula

// GumbelCopula is [copulaaggregation.GumbelCopula].
const GumbelCopula = copulaaggregation.GumbelCopula

// IndependentCopula is [copulaaggregation.IndependentCopula].
const IndependentCopula = copulaaggregation.IndependentCopula

// MorgensternCopula is [copulaaggregation.MorgensternCopula].
const MorgensternCopula = copulaaggregation.MorgensternCopula

// NormalCopula is [copulaaggregation.NormalCopula].
const NormalCopula = copulaaggregation.NormalCopula

// Portfolio is [copulaaggregation.Portfolio].
type Portfolio = copulaaggregation.Portfolio

// Risk is [copulaaggregation.Risk].
type Risk = copulaaggregation.Risk

// Side is [copulaaggregation.Side].
type Side = copulaaggregation.Side

// Simulation is [copulaaggregation.Simulation].
type Simulation = copulaaggregation.Simulation

// SimulationOptions is [copulaaggregation.Options].
type SimulationOptions = copulaaggregation.Options

// SurvivalSide is [copulaaggregation.SurvivalSide].
const SurvivalSide = copulaaggregation.SurvivalSide

// UsualSide is [copulaaggregation.UsualSide].
const UsualSide = copulaaggregation.UsualSide

// Comovement is [covariancegenerators.Comovement].
type Comovement = covariancegenerators.Comovement

// CovarianceGeneratorsMethod is [covariancegenerators.Method].
var CovarianceGeneratorsMethod = covariancegenerators.Method

// EstimateGenerators is [covariancegenerators.Estimate].
func EstimateGenerators(ctx context.Context, lines []Experience, opt GeneratorOptions) (*Generators, error) {
	return covariancegenerators.Estimate(ctx, lines, opt)
}

// Experience is [covariancegenerators.Experience].
type Experience = covariancegenerators.Experience

// GeneratorOptions is [covariancegenerators.Options].
type GeneratorOptions = covariancegenerators.Options

// Generators is [covariancegenerators.Generators].
type Generators = covariancegenerators.Generators

// LineGenerator is [covariancegenerators.LineGenerator].
type LineGenerator = covariancegenerators.LineGenerator

// LinePair is [covariancegenerators.LinePair].
type LinePair = covariancegenerators.LinePair

// LinearTrend is [covariancegenerators.LinearTrend].
const LinearTrend = covariancegenerators.LinearTrend

// Loess is [covariancegenerators.Loess].
const Loess = covariancegenerators.Loess

// LossRatioFit is [covariancegenerators.LossRatioFit].
type LossRatioFit = covariancegenerators.LossRatioFit

// NoTrend is [covariancegenerators.NoTrend].
const NoTrend = covariancegenerators.NoTrend

// QuadraticTrend is [covariancegenerators.QuadraticTrend].
const QuadraticTrend = covariancegenerators.QuadraticTrend

// Resampled is [covariancegenerators.Resampled].
type Resampled = covariancegenerators.Resampled

// YearEffect is [covariancegenerators.YearEffect].
type YearEffect = covariancegenerators.YearEffect

// CapitalFlow is [capacitycharge.CapitalFlow].
type CapitalFlow = capacitycharge.CapitalFlow

// Charge is [capacitycharge.Charge].
type Charge = capacitycharge.Charge

// Returns is [capacitycharge.Returns].
type Returns = capacitycharge.Returns

// RankCorrelationMethod is [rankcorrelation.Method].
var RankCorrelationMethod = rankcorrelation.Method

// BookCapital is [reinsurercapital.BookCapital].
type BookCapital = reinsurercapital.BookCapital

// Capital is [reinsurercapital.Capital].
type Capital = reinsurercapital.Capital

// CapitalOptions is [reinsurercapital.Options].
type CapitalOptions = reinsurercapital.Options

// CatastropheContract is [reinsurercapital.CatastropheContract].
type CatastropheContract = reinsurercapital.CatastropheContract

// CatastropheTable is [reinsurercapital.CatastropheTable].
type CatastropheTable = reinsurercapital.CatastropheTable

// ContractCapital is [reinsurercapital.ContractCapital].
type ContractCapital = reinsurercapital.ContractCapital

// PieceCapital is [reinsurercapital.PieceCapital].
type PieceCapital = reinsurercapital.PieceCapital

// ReinsuredLine is [reinsurercapital.ReinsuredLine].
type ReinsuredLine = reinsurercapital.ReinsuredLine

// Reinsurer is [reinsurercapital.Reinsurer].
type Reinsurer = reinsurercapital.Reinsurer

// ReinsurerCapitalMethod is [reinsurercapital.Method].
var ReinsurerCapitalMethod = reinsurercapital.Method

// RunOff is [reinsurercapital.RunOff].
type RunOff = reinsurercapital.RunOff

// Treaty is [reinsurercapital.Treaty].
type Treaty = reinsurercapital.Treaty
