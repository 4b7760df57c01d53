// Package phtreaty prices the layers of a per-risk treaty, group policy or stop loss by Wang's
// proportional hazards transform (1998).
//
// The number and the size of claims are each transformed once, from the ground up, so that
//
//	premium = loaded claims × loaded severity of the layer
//
// and layers add up. With aggregate terms the two loaded distributions are compounded on a grid. For
// comparison, the year's total is also transformed as one risk; those premiums do not add.
package phtreaty

import (
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
	"github.com/exhibit/exhibit/compute/limits/phtransform"
)

// Treaty is a year's claims, and how their number and size are loaded for risk.
// Both transforms act once, from the ground up, which is what makes layers' prices add.
type Treaty struct {
	Frequency dist.Count
	Severity  dist.Distribution
	// FrequencyEsscher weights each count k by exp(h·k). Otherwise the count has the PH transform.
	FrequencyEsscher  bool
	SeverityPrinciple phtransform.Principle // PH or LogEsscher

	FrequencyIndex, SeverityIndex float64 // r, or h
	AggregateIndex                float64 // r for the year's total; NaN for no aggregate approach
	GridPoints                    int     // cells across a layer
}

// Layer pays a layer of each claim, and of the year's total of those the
// part between its aggregate deductible and that plus its aggregate limit. Either limit may be +Inf.
type Layer struct {
	Attachment, Limit                   float64
	AggregateDeductible, AggregateLimit float64
}

func (l Layer) hasAggregateTerms() bool {
	return l.AggregateDeductible > 0 || !math.IsInf(l.AggregateLimit, 1)
}

// meanUnder gives the layer's mean payment on one claim, before its aggregate terms.
func (l Layer) meanUnder(g transform.Curve) float64 {
	if g == nil {
		return math.Inf(1)
	}
	return g.Area(l.Attachment, l.Attachment+l.Limit)
}

// Price is a layer's price. A figure that diverges is +Inf, and one that does not exist NaN.
type Price struct {
	Severity, LoadedSeverity float64 // over all claims
	ExpectedLoss             float64
	Premium                  float64 // with frequency and severity loaded separately
	AggregatePremium         float64 // with the year's total loaded as one risk
	// Step is the grid's cell, and Survival the chance that the year's total exceeds each multiple of it.
	Step     float64
	Survival []float64
}

func (t Treaty) loadedCount() (counts, error) {
	if t.FrequencyEsscher {
		return transformCount(t.Frequency, 1, t.FrequencyIndex)
	}
	return transformCount(t.Frequency, t.FrequencyIndex, 0)
}

// loadedSeverity is nil where the tilted severity does not exist.
func (t Treaty) loadedSeverity(of *transform.Transformer) transform.Curve {
	switch t.SeverityPrinciple {
	case phtransform.PH:
		return of.ProportionalHazards(1, t.SeverityIndex)
	case phtransform.LogEsscher:
		return of.LogEsscher(1, t.SeverityIndex)
	}
	return of.Rescaled(1, t.SeverityIndex)
}

// LoadedClaims gives the mean of the transformed count.
func (t Treaty) LoadedClaims() (float64, error) {
	loaded, err := t.loadedCount()
	mean, _ := loaded.moments()
	return mean, err
}

// Calibrate sets the two indices so that a layer, before its aggregate terms,
// carries the load. Frequency carries the given share of it, on a log scale.
func (t *Treaty) Calibrate(l Layer, load, frequencyShare float64) (err error) {
	neutral, extreme := 1.0, 0.01
	if t.FrequencyEsscher {
		neutral, extreme = 0, 32
	}
	trial := *t
	t.FrequencyIndex, err = transform.Calibrate(neutral, extreme,
		dist.Mean(t.Frequency)*math.Pow(1+load, frequencyShare), func(x float64) (float64, error) {
			trial.FrequencyIndex = x
			return trial.LoadedClaims()
		})
	if err != nil {
		return err
	}
	t.SeverityIndex, err = phtransform.Exposure{Severity: t.Severity, ClaimProbability: 1}.Calibrate(
		t.SeverityPrinciple, phtransform.Layer{Attachment: l.Attachment, Limit: l.Limit},
		math.Pow(1+load, 1-frequencyShare)-1)
	return err
}

// Price prices one layer.
func (t Treaty) Price(l Layer) (Price, error) {
	plainCount, err := transformCount(t.Frequency, 1, 0)
	if err != nil {
		return Price{}, err
	}
	loadedCount, err := t.loadedCount()
	if err != nil {
		return Price{}, err
	}
	transformer := transform.New(t.Severity)
	plain := transformer.Rescaled(1, 1)
	loaded := t.loadedSeverity(transformer)
	loadedClaims, _ := loadedCount.moments()
	p := Price{Severity: l.meanUnder(plain), LoadedSeverity: l.meanUnder(loaded), AggregatePremium: math.NaN()}
	p.ExpectedLoss = dist.Mean(t.Frequency) * p.Severity
	p.Premium = loadedClaims * p.LoadedSeverity

	// Capping each claim where it exhausts the aggregate limit changes no price.
	_, highest := t.Severity.Support()
	width := min(l.Limit, l.AggregateDeductible+l.AggregateLimit, highest-l.Attachment)
	switch {
	case math.IsInf(width, 1) || !l.hasAggregateTerms() && math.IsNaN(t.AggregateIndex):
		return p, transformer.Err
	case p.Severity == 0 || width <= 0:
		p.AggregatePremium = 0 * t.AggregateIndex // NaN stays
		return p, transformer.Err
	}
	from := l.AggregateDeductible
	to := l.AggregateDeductible + l.AggregateLimit
	p.Step, p.Survival, err = t.yearTotal(plainCount, plain, l.Attachment, width)
	if err != nil {
		return p, err
	}
	if !math.IsNaN(t.AggregateIndex) {
		p.AggregatePremium = stepArea(p.Step, p.Survival, from, to, t.AggregateIndex)
	}
	if l.hasAggregateTerms() {
		p.ExpectedLoss = stepArea(p.Step, p.Survival, from, to, 1)
		if loaded != nil {
			step, survival, err := t.yearTotal(loadedCount, loaded, l.Attachment, width)
			if err != nil {
				return p, err
			}
			p.Premium = stepArea(step, survival, from, to, 1)
		}
	}
	return p, transformer.Err
}

// yearTotal gives the survival function of the year's payments to a layer, on a
// grid that reaches the mean, 25 standard deviations and 20 widths.
func (t Treaty) yearTotal(
	n counts,
	g transform.Curve,
	attachment, width float64,
) (step float64, survival []float64, err error) {
	const mostPoints, noise = 1 << 22, 1e-13
	claims, claimsVariance := n.moments()
	mean := g.Area(attachment, attachment+width) / width // in widths, so that it also bounds the second moment
	reach := claims*mean + 25*math.Sqrt(claims*mean*(1-min(mean, 1))+claimsVariance*mean*mean) + 20
	cells := min(t.GridPoints, int(mostPoints/reach))
	if cells < 1 {
		return 0, nil, errors.New("there are too many claims in a year for the grid")
	}
	step = width / float64(cells)
	// Each entry is the mean of the survival function over a cell, which keeps the mean exact.
	claim := make(lattice.Survivals, cells)
	for j := range claim {
		claim[j] = g.Area(attachment+float64(j)*step, attachment+float64(j+1)*step) / step
	}
	if reached := claim[0]; reached > 0 && reached < 0.5 && len(n.probabilities) > 200 {
		n = n.thin(reached)
		for j := range claim {
			claim[j] /= reached
		}
	}
	survival = n.compound(claim.Masses(cells+1), int(reach*float64(cells)))
	above := 0.0
	for j, mass := range slices.Backward(survival) {
		survival[j] = min(above, 1)
		above += mass
	}
	return step, survival[:slices.IndexFunc(survival, func(s float64) bool { return s < noise })], nil
}

// stepArea integrates a step function's r-th power.
func stepArea(step float64, survival []float64, from, to, r float64) (area float64) {
	for j, s := range survival {
		if width := min(float64(j+1)*step, to) - max(float64(j)*step, from); width > 0 {
			area += width * math.Pow(s, r)
		}
	}
	return area
}
