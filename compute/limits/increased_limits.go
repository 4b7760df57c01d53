package limits

import "math"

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
	total           byScale // T = Σ n·m
	processVariance float64 // Σ n·u
}

// NewBook adds up a line's covers.
func NewBook(line Line) Book {
	b := Book{Line: line}
	for _, c := range line.Covers {
		if c.ExpectedClaims != 0 {
			m, u := line.moments(c)
			b.total = b.total.plus(c.ExpectedClaims, m)
			b.processVariance += c.ExpectedClaims * u
		}
	}
	return b
}

// ExpectedLoss is the yearly loss of all the covers.
func (b Book) ExpectedLoss() float64 { return b.total[1] }

// SD is the standard deviation of the yearly loss, √(Σ n·u + cov(T, T)).
func (b Book) SD() float64 { return math.Sqrt(b.processVariance + b.covariance(b.total, b.total)) }

// LoadBase is the total risk load for each unit of the multiplier, Σ n·u + 2·cov(T, T).
func (b Book) LoadBase() float64 { return b.processVariance + 2*b.covariance(b.total, b.total) }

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
	m, u := b.moments(c)
	alae := 0.0
	if c.Attachment == 0 {
		alae = b.ALAEPerClaim
	}
	covariance := b.covariance(m, b.total)
	return Price{
		Severity: m[1], Expense: alae + (m[1]+alae)*b.ULAERatio, ProcessVariance: u, Covariance: covariance,
		ProcessRisk: multiplier * u, ParameterRisk: 2 * multiplier * covariance,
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
		Severity: top.Severity - foot.Severity, Expense: top.Expense - foot.Expense,
		ProcessVariance: top.ProcessVariance - foot.ProcessVariance, Covariance: top.Covariance - foot.Covariance,
		ProcessRisk: top.ProcessRisk - foot.ProcessRisk, ParameterRisk: top.ParameterRisk - foot.ParameterRisk,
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
		consistent = append(consistent, !above(factors[i-1], factors[i]) && (i == 1 || !above(rise, marginal[i-2])))
		marginal = append(marginal, rise)
	}
	return marginal, consistent
}

// above reports whether x exceeds y by more than rounding.
func above(x, y float64) bool { return x > y+1e-9*math.Abs(y) }
