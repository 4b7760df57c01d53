package reserve

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/reserve/bootstrap"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/correlation"
	"github.com/exhibit/exhibit/compute/reserve/emergence"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/compute/reserve/premiumasset"
	"github.com/exhibit/exhibit/compute/reserve/responsiveness"
	"github.com/exhibit/exhibit/compute/reserve/review"
	"github.com/exhibit/exhibit/compute/reserve/riskmargin"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Bootstrap is [bootstrap.Model].
type Bootstrap = bootstrap.Model

// BootstrapMethod is [bootstrap.Method].
var BootstrapMethod = bootstrap.Method

// BootstrapRuns is [bootstrap.Runs].
type BootstrapRuns = bootstrap.Runs

// NewBootstrap is [bootstrap.Fit].
func NewBootstrap(d *triangle.Development, hat bool) (*Bootstrap, error) {
	return bootstrap.Fit(d, hat)
}

// BornhuetterFergusonMethod is [bornhuetter.Method].
var BornhuetterFergusonMethod = bornhuetter.Method

// ChainLadderMethod is [chainladder.Method].
var ChainLadderMethod = chainladder.Method

// CompareCopulas is [correlation.CompareCopulas].
func CompareCopulas(
	ctx context.Context,
	columns [][]float64,
	opt CopulaOptions,
) (empirical []float64, distances []CopulaDistance, err error) {
	return correlation.CompareCopulas(ctx, columns, opt)
}

// CopulaDistance is [correlation.CopulaDistance].
type CopulaDistance = correlation.CopulaDistance

// CopulaOptions is [correlation.CopulaOptions].
type CopulaOptions = correlation.CopulaOptions

// EmpiricalCorrelationMethod is [correlation.Method].
var EmpiricalCorrelationMethod = correlation.Method

// AIC is [emergence.AIC].
const AIC = emergence.AIC

// AdjustedSSE is [emergence.AdjustedSSE].
const AdjustedSSE = emergence.AdjustedSSE

// AgeTest is [emergence.AgeTest].
type AgeTest = emergence.AgeTest

// BIC is [emergence.BIC].
const BIC = emergence.BIC

// BetweenShape is [emergence.BetweenShape].
const BetweenShape = emergence.BetweenShape

// ByAge is [emergence.ByAge].
const ByAge = emergence.ByAge

// ByDiagonal is [emergence.ByDiagonal].
const ByDiagonal = emergence.ByDiagonal

// ByOrigin is [emergence.ByOrigin].
const ByOrigin = emergence.ByOrigin

// Coefficient is [emergence.Coefficient].
type Coefficient = emergence.Coefficient

// DiagonalEffect is [emergence.DiagonalEffect].
type DiagonalEffect = emergence.DiagonalEffect

// DiagonalTest is [emergence.DiagonalTest].
type DiagonalTest = emergence.DiagonalTest

// Dimension is [emergence.Dimension].
type Dimension = emergence.Dimension

// EmergenceCell is [emergence.Cell].
type EmergenceCell = emergence.Cell

// EmergenceFit is [emergence.Fit].
type EmergenceFit = emergence.Fit

// EmergenceMethod is [emergence.Method].
var EmergenceMethod = emergence.Method

// EmergenceOptions is [emergence.Options].
type EmergenceOptions = emergence.Options

// EmergenceTerm is [emergence.Term].
type EmergenceTerm = emergence.Term

// EmergenceTests is [emergence.Tests].
type EmergenceTests = emergence.Tests

// ExamineEmergence is [emergence.Examine].
func ExamineEmergence(t *triangle.Triangle, opt EmergenceOptions) (*EmergenceTests, error) {
	return emergence.Examine(t, opt)
}

// FactorCorrelation is [emergence.FactorCorrelation].
type FactorCorrelation = emergence.FactorCorrelation

// LevelShape is [emergence.LevelShape].
const LevelShape = emergence.LevelShape

// ModelTerm is [emergence.ModelTerm].
type ModelTerm = emergence.ModelTerm

// Outcome is [emergence.Outcome].
type Outcome = emergence.Outcome

// OutcomeFail is [emergence.OutcomeFail].
const OutcomeFail = emergence.OutcomeFail

// OutcomePass is [emergence.OutcomePass].
const OutcomePass = emergence.OutcomePass

// OutcomeReview is [emergence.OutcomeReview].
const OutcomeReview = emergence.OutcomeReview

// OutcomeUntested is [emergence.OutcomeUntested].
const OutcomeUntested = emergence.OutcomeUntested

// Penalty is [emergence.Penalty].
type Penalty = emergence.Penalty

// ReducedModel is [emergence.ReducedModel].
type ReducedModel = emergence.ReducedModel

// RunsTest is [emergence.RunsTest].
type RunsTest = emergence.RunsTest

// TermShape is [emergence.TermShape].
type TermShape = emergence.TermShape

// TrendShape is [emergence.TrendShape].
const TrendShape = emergence.TrendShape

// UnfittedModel is [emergence.UnfittedModel].
type UnfittedModel = emergence.UnfittedModel

// Verdict is [emergence.Verdict].
type Verdict = emergence.Verdict

// ImanConoverStructure is [riskmargin.ImanConoverStructure].
const ImanConoverStructure = riskmargin.ImanConoverStructure

// IndependentStructure is [riskmargin.IndependentStructure].
const IndependentStructure = riskmargin.IndependentStructure

// NormalStructure is [riskmargin.NormalStructure].
const NormalStructure = riskmargin.NormalStructure

// Structure is [riskmargin.Structure].
type Structure = riskmargin.Structure

// StructureKind is [riskmargin.StructureKind].
type StructureKind = riskmargin.StructureKind

// TStructure is [riskmargin.TStructure].
const TStructure = riskmargin.TStructure

// TwoStageStructure is [riskmargin.TwoStageStructure].
const TwoStageStructure = riskmargin.TwoStageStructure

// BornhuetterFerguson is [bornhuetter.Estimates] on the projections of d.
func BornhuetterFerguson(d *triangle.Development, exposures []Exposure, opt ExposureOptions) ([]Estimate, error) {
	return bornhuetter.Estimates(d.Project(), exposures, opt)
}

// Estimate is [bornhuetter.Estimate].
type Estimate = bornhuetter.Estimate

// Exposure is [bornhuetter.Exposure].
type Exposure = bornhuetter.Exposure

// ExposureOptions is [bornhuetter.Options].
type ExposureOptions = bornhuetter.Options

// ClassPair is [correlation.ClassPair].
type ClassPair = correlation.ClassPair

// CorrelationMeasure is [correlation.Measure].
type CorrelationMeasure = correlation.Measure

// FromKendall is [correlation.FromKendall].
const FromKendall = correlation.FromKendall

// FromPearson is [correlation.FromPearson].
const FromPearson = correlation.FromPearson

// FromSpearman is [correlation.FromSpearman].
const FromSpearman = correlation.FromSpearman

// LinearMatrix is [correlation.LinearMatrix].
func LinearMatrix(k int, pairs []ClassPair, by CorrelationMeasure) *mat.SymDense {
	return correlation.LinearMatrix(k, pairs, by)
}

// MeasureCorrelations is [correlation.Pairs].
func MeasureCorrelations(ctx context.Context, segments []Movements) ([]ClassPair, error) {
	return correlation.Pairs(ctx, segments)
}

// Movements is [correlation.Movements].
type Movements = correlation.Movements

// ChainLadder is [triangle.Development.Project].
func ChainLadder(d *triangle.Development) []Projection {
	return d.Project()
}

// Projection is [triangle.Projection].
type Projection = triangle.Projection

// FitFitzgibbon is [premiumasset.FitFitzgibbon].
func FitFitzgibbon(lossRatios, premiumRatios []float64) (Fitzgibbon, error) {
	return premiumasset.FitFitzgibbon(lossRatios, premiumRatios)
}

// Fitzgibbon is [premiumasset.Fitzgibbon].
type Fitzgibbon = premiumasset.Fitzgibbon

// CombinedError is [mack.CombinedError].
func CombinedError(standardErrors []float64, correlation float64) float64 {
	return mack.CombinedError(standardErrors, correlation)
}

// Mack is [mack.Fit].
func Mack(d *triangle.Development, opt MackOptions) (MackResult, error) {
	return mack.Fit(d, opt)
}

// MackFactor is [mack.Factor].
type MackFactor = mack.Factor

// MackMethod is [mack.Method].
var MackMethod = mack.Method

// MackOptions is [mack.Options].
type MackOptions = mack.Options

// MackReserve is [mack.Reserve].
type MackReserve = mack.Reserve

// MackResult is [mack.Result].
type MackResult = mack.Result

// Percentile is [mack.Percentile].
func Percentile(mean, standardError, level float64) float64 {
	return mack.Percentile(mean, standardError, level)
}

// Adjustment is [premiumasset.Adjustment].
type Adjustment = premiumasset.Adjustment

// AdjustmentRatios is [premiumasset.AdjustmentRatios].
type AdjustmentRatios = premiumasset.AdjustmentRatios

// PeriodPremium is [premiumasset.PeriodPremium].
type PeriodPremium = premiumasset.PeriodPremium

// PolicyPeriod is [premiumasset.PolicyPeriod].
type PolicyPeriod = premiumasset.PolicyPeriod

// PremiumAssetMethod is [premiumasset.Method].
var PremiumAssetMethod = premiumasset.Method

// RetroPlan is [premiumasset.RetroPlan].
type RetroPlan = premiumasset.RetroPlan

// RetroRatios is [premiumasset.RetroRatios].
type RetroRatios = premiumasset.RetroRatios

// PoolChanges is [responsiveness.PoolChanges].
func PoolChanges(losses, premiums []float64) Responsiveness {
	return responsiveness.PoolChanges(losses, premiums)
}

// Responsiveness is [responsiveness.Pooled].
type Responsiveness = responsiveness.Pooled

// ResponsivenessMethod is [responsiveness.Method].
var ResponsivenessMethod = responsiveness.Method

// Change is [review.Change].
type Change = review.Change

// Emergence is [review.Emergence].
type Emergence = review.Emergence

// ExpectedLoss is [review.ExpectedLoss].
const ExpectedLoss = review.ExpectedLoss

// IncurredBF is [review.IncurredBF].
const IncurredBF = review.IncurredBF

// IncurredBenktander is [review.IncurredBenktander].
const IncurredBenktander = review.IncurredBenktander

// IncurredCapeCod is [review.IncurredCapeCod].
const IncurredCapeCod = review.IncurredCapeCod

// IncurredChainLadder is [review.IncurredChainLadder].
const IncurredChainLadder = review.IncurredChainLadder

// Indication is [review.Indication].
type Indication = review.Indication

// Indications is [review.Indications].
type Indications = review.Indications

// PaidBF is [review.PaidBF].
const PaidBF = review.PaidBF

// PaidBenktander is [review.PaidBenktander].
const PaidBenktander = review.PaidBenktander

// PaidCapeCod is [review.PaidCapeCod].
const PaidCapeCod = review.PaidCapeCod

// PaidChainLadder is [review.PaidChainLadder].
const PaidChainLadder = review.PaidChainLadder

// PaymentShares is [review.PaymentShares].
func PaymentShares(pattern triangle.Pattern, age, months int) []float64 {
	return review.PaymentShares(pattern, age, months)
}

// PriorReview is [review.Prior].
type PriorReview = review.Prior

// Review is [review.Segment].
type Review = review.Segment

// ReviewMethod is [review.Method].
var ReviewMethod = review.Method

// Reviewed is [review.Reviewed].
type Reviewed = review.Reviewed

// Class is [riskmargin.Class].
type Class = riskmargin.Class

// ClassGroup is [riskmargin.ClassGroup].
type ClassGroup = riskmargin.ClassGroup

// Cover is [riskmargin.Cover].
type Cover = riskmargin.Cover

// MarginOptions is [riskmargin.Options].
type MarginOptions = riskmargin.Options

// MarginResult is [riskmargin.Result].
type MarginResult = riskmargin.Result

// MarginRule is [riskmargin.MarginRule].
type MarginRule = riskmargin.MarginRule

// Portfolio is [riskmargin.Portfolio].
type Portfolio = riskmargin.Portfolio

// RiskMarginMethod is [riskmargin.Method].
var RiskMarginMethod = riskmargin.Method

// StructureTotal is [riskmargin.StructureTotal].
type StructureTotal = riskmargin.StructureTotal
