// Package classical is limited-fluctuation credibility. Experience is fully credible at the number of claims
// that keeps it within a tolerance of the truth with a chosen probability, and below that in proportion to
// the square root of its claims:
//
//	standard    = (z / tolerance)² × (1 + CV²)
//	credibility = min(1, √(claims / standard))
//	indicated   = credibility × experience + (1 − credibility) × complement
//
// The complement is the current rate, the rate last filed or a competitor's, each brought to the new level.
package classical

import (
	"math"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// FullStandard gives the claims at which experience has the given probability
// of lying within the tolerance of the truth: (z / tolerance)² × (1 + CV²).
func FullStandard(probability, tolerance, severityCV float64) float64 {
	return numeric.Square(dist.NormalQuantile((1+probability)/2)/tolerance) * (1 + numeric.Square(severityCV))
}

// StandardProbability gives the probability that a standard really attains. It inverts FullStandard.
func StandardProbability(standard, tolerance, severityCV float64) float64 {
	return 2*dist.NormalCDF(tolerance*math.Sqrt(standard/(1+numeric.Square(severityCV)))) - 1
}

// PartialCredibility gives min(1, (volume / standard)^exponent). An exponent of 0.5 is the square-root rule.
func PartialCredibility(volume, standard, exponent float64) float64 {
	return min(1, math.Pow(volume/standard, exponent))
}

// Complements are the figures that may take the weight which experience leaves. An absent one is NaN.
type Complements struct {
	Current                      float64 // the pure premium in today's rates
	Trend, TrendPeriod           float64
	OtherChange                  float64
	FiledChange, ApprovedChange  float64 // at the last review
	Competitor, CompetitorChange float64
	UnderwritingFactor           float64 // the competitor's cost level over the company's
}

// Trended gives the current rate at the new level.
func (c Complements) Trended() float64 {
	return c.Current * math.Pow(1+c.Trend, c.TrendPeriod) * (1 + c.OtherChange)
}

// Filed gives the rate last filed, at the new level.
func (c Complements) Filed() float64 {
	return c.Trended() * (1 + c.FiledChange) / (1 + c.ApprovedChange)
}

// Market gives the competitor's coming price, at the company's cost level.
func (c Complements) Market() float64 {
	return c.Competitor * (1 + c.CompetitorChange) / c.UnderwritingFactor
}

// Review is one of a series of rate reviews, each of which takes the rate before it as its complement.
type Review struct {
	Year, Experience, Credibility float64

	// Set by Reviews.
	Complement, Rate float64
	FinalWeight      float64 // of this year's experience in the last rate
}

// Reviews works through past reviews in year order, from a rate at the level of the first year.
func Reviews(history []Review, startingRate, trend float64) []Review {
	worked := make([]Review, len(history))
	for i, r := range history {
		r.Complement = startingRate
		if i > 0 {
			r.Complement = worked[i-1].Rate * math.Pow(1+trend, r.Year-worked[i-1].Year)
		}
		r.Rate = r.Credibility*r.Experience + (1-r.Credibility)*r.Complement
		worked[i] = r
	}
	for i, kept := len(worked)-1, 1.0; i >= 0; i-- {
		worked[i].FinalWeight = worked[i].Credibility * kept
		kept *= 1 - worked[i].Credibility
	}
	return worked
}
