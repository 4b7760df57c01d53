// Package increasedlimits prices each policy limit and excess layer against the basic limit, with the
// competitive market equilibrium risk load of Meyers (1991).
//
// For each ground-up occurrence, a cover with mean payment m and process variance u carries the load
//
//	λ·(u + 2·cov(m, T))
//
// where T is the expected loss of the average insurer's book, and the covariance comes from the
// uncertainty about the claim count and the scale of the severity. The factor is the cover's
// severity, expense and load over those of the basic limit.
package increasedlimits

import (
	"math"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/limits/internal/equilibrium"
)

// Risk is a severity with the uncertainty about it and about the claim count.
type Risk = equilibrium.Risk

// Cover pays the part of a loss above Attachment, up to Limit. A policy limit has no attachment.
type Cover = equilibrium.Cover

// Line is one increased limits table: a risk, its expenses, and the covers that the average insurer writes.
type Line struct {
	Risk
	BasicLimit   float64
	ALAEPerClaim float64 // outside the limit
	ULAERatio    float64 // on loss and ALAE
	Covers       []Cover
}

// Book is a Line with its covers' losses added up, ready to price any cover.
type Book struct {
	Line
	total           equilibrium.ByScale // T = Σ n·m
	processVariance float64             // Σ n·u
}

// NewBook adds up a line's covers.
func NewBook(line Line) Book {
	b := Book{Line: line}
	for _, c := range line.Covers {
		if c.ExpectedClaims != 0 {
			m, u := equilibrium.Moments(line.Risk, c)
			b.total = b.total.Plus(c.ExpectedClaims, m)
			b.processVariance += c.ExpectedClaims * u
		}
	}
	return b
}

// ExpectedLoss is the yearly loss of all the covers.
func (b Book) ExpectedLoss() float64 { return b.total[1] }

// SD is the standard deviation of the yearly loss, √(Σ n·u + cov(T, T)).
func (b Book) SD() float64 {
	return math.Sqrt(b.processVariance + equilibrium.Covariance(b.Risk, b.total, b.total))
}

// LoadBase is the total risk load for each unit of the multiplier, Σ n·u + 2·cov(T, T).
func (b Book) LoadBase() float64 {
	return b.processVariance + 2*equilibrium.Covariance(b.Risk, b.total, b.total)
}

// Price is the cost of a cover for each ground-up occurrence.
type Price struct {
	Severity        float64
	Expense         float64
	ProcessVariance float64 // u
	Covariance      float64 // with the book, cov(m, T)
	ProcessRisk     float64 // λ·u
	ParameterRisk   float64 // 2λ·cov(m, T)
}

// Price prices a cover with Meyers's competitive market equilibrium risk load, λ being the multiplier.
func (b Book) Price(c Cover, multiplier float64) Price {
	m, u := equilibrium.Moments(b.Risk, c)
	alae := 0.0
	if c.Attachment == 0 {
		alae = b.ALAEPerClaim
	}
	covariance := equilibrium.Covariance(b.Risk, m, b.total)
	return Price{
		Severity:        m[1],
		Expense:         alae + (m[1]+alae)*b.ULAERatio,
		ProcessVariance: u,
		Covariance:      covariance,
		ProcessRisk:     multiplier * u,
		ParameterRisk:   2 * multiplier * covariance,
	}
}

// RiskLoad is the load for process and parameter risk together.
func (p Price) RiskLoad() float64 { return p.ProcessRisk + p.ParameterRisk }

// Cost is severity, expense and risk load. Its ratio to the basic limit's is the increased limits factor.
func (p Price) Cost() float64 { return p.Severity + p.Expense + p.RiskLoad() }

// PriceBySubtraction prices a layer the old way, as the limit at its top less
// the limit at its foot. That overstates its process risk.
func (b Book) PriceBySubtraction(c Cover, multiplier float64) Price {
	top := b.Price(Cover{Limit: c.Attachment + c.Limit}, multiplier)
	if c.Attachment == 0 {
		return top
	}
	foot := b.Price(Cover{Limit: c.Attachment}, multiplier)
	return Price{
		Severity:        top.Severity - foot.Severity,
		Expense:         top.Expense - foot.Expense,
		ProcessVariance: top.ProcessVariance - foot.ProcessVariance,
		Covariance:      top.Covariance - foot.Covariance,
		ProcessRisk:     top.ProcessRisk - foot.ProcessRisk,
		ParameterRisk:   top.ParameterRisk - foot.ParameterRisk,
	}
}

// SharedProcessRisk is the process risk of a policy limit once insurer and
// reinsurer split it at the retention. What it saves on the whole limit's is the
// most that reinsurance is worth.
func (b Book) SharedProcessRisk(policyLimit, retention, multiplier float64) float64 {
	return b.Price(Cover{Limit: retention}, multiplier).ProcessRisk +
		b.Price(Cover{Attachment: retention, Limit: policyLimit - retention}, multiplier).ProcessRisk
}

// MarginalFactors gives, for each rising limit after the first, the rise in the
// factor for each million of limit, and whether it is consistent: not negative,
// and not above the one before. A factor that is NaN gives NaN.
func MarginalFactors(limits, factors []float64) (marginal []float64, consistent []bool) {
	for i := 1; i < len(limits); i++ {
		rise := 1e6 * (factors[i] - factors[i-1]) / (limits[i] - limits[i-1])
		consistent = append(consistent,
			!numeric.ClearlyAbove(factors[i-1], factors[i]) && (i == 1 || !numeric.ClearlyAbove(rise, marginal[i-2])))
		marginal = append(marginal, rise)
	}
	return marginal, consistent
}
