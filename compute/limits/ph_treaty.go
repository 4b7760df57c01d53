package limits

import (
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
)

// Treaty is a year's claims, and how their number and size are loaded for risk.
// Both transforms act once, from the ground up, which is what makes layers' prices add.
type Treaty struct {
	Frequency dist.Count
	Severity  dist.Distribution
	// FrequencyEsscher weights each count k by exp(h·k). Otherwise the count has the PH transform.
	FrequencyEsscher  bool
	SeverityPrinciple Principle // PH or LogEsscher

	FrequencyIndex, SeverityIndex float64 // r, or h
	AggregateIndex                float64 // r for the year's total; NaN for no aggregate approach
	GridPoints                    int     // cells across a layer
}

// TreatyLayer pays a layer of each claim, and of the year's total of those the
// part between its aggregate deductible and that plus its aggregate limit. Either limit may be +Inf.
type TreatyLayer struct {
	Attachment, Limit                   float64
	AggregateDeductible, AggregateLimit float64
}

func (l TreatyLayer) hasAggregateTerms() bool {
	return l.AggregateDeductible > 0 || !math.IsInf(l.AggregateLimit, 1)
}

// TreatyPrice is a layer's price. A figure that diverges is +Inf, and one that does not exist NaN.
type TreatyPrice struct {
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

// LoadedClaims gives the mean of the transformed count.
func (t Treaty) LoadedClaims() (float64, error) {
	loaded, err := t.loadedCount()
	mean, _ := loaded.moments()
	return mean, err
}

// Calibrate sets the two indices so that a layer, before its aggregate terms,
// carries the load. Frequency carries the given share of it, on a log scale.
func (t *Treaty) Calibrate(l TreatyLayer, load, frequencyShare float64) (err error) {
	neutral, extreme := 1.0, 0.01
	if t.FrequencyEsscher {
		neutral, extreme = 0, 32
	}
	trial := *t
	t.FrequencyIndex, err = calibrate(neutral, extreme, dist.Mean(t.Frequency)*math.Pow(1+load, frequencyShare), func(x float64) (float64, error) {
		trial.FrequencyIndex = x
		return trial.LoadedClaims()
	})
	if err != nil {
		return err
	}
	t.SeverityIndex, err = Exposure{t.Severity, 1}.Calibrate(t.SeverityPrinciple, Layer{Attachment: l.Attachment, Limit: l.Limit}, math.Pow(1+load, 1-frequencyShare)-1)
	return err
}

// Price prices one layer.
func (t Treaty) Price(l TreatyLayer) (TreatyPrice, error) {
	plainCount, err := transformCount(t.Frequency, 1, 0)
	if err != nil {
		return TreatyPrice{}, err
	}
	loadedCount, err := t.loadedCount()
	if err != nil {
		return TreatyPrice{}, err
	}
	transformer := newTransformer(t.Severity)
	plain, loaded := scaled{t.Severity, 1, 1}, transformer.transformed(t.SeverityPrinciple, 1, t.SeverityIndex)
	layer := Layer{Attachment: l.Attachment, Limit: l.Limit}
	loadedClaims, _ := loadedCount.moments()
	p := TreatyPrice{Severity: layer.meanUnder(plain), LoadedSeverity: layer.meanUnder(loaded), AggregatePremium: math.NaN()}
	p.ExpectedLoss, p.Premium = dist.Mean(t.Frequency)*p.Severity, loadedClaims*p.LoadedSeverity

	// Capping each claim where it exhausts the aggregate limit changes no price.
	_, highest := t.Severity.Support()
	width := min(l.Limit, l.AggregateDeductible+l.AggregateLimit, highest-l.Attachment)
	switch {
	case math.IsInf(width, 1) || !l.hasAggregateTerms() && math.IsNaN(t.AggregateIndex):
		return p, transformer.err
	case p.Severity == 0 || width <= 0:
		p.AggregatePremium = 0 * t.AggregateIndex // NaN stays
		return p, transformer.err
	}
	from, to := l.AggregateDeductible, l.AggregateDeductible+l.AggregateLimit
	if p.Step, p.Survival, err = t.yearTotal(plainCount, plain, l.Attachment, width); err != nil {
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
	return p, transformer.err
}

// yearTotal gives the survival function of the year's payments to a layer, on a
// grid that reaches the mean, 25 standard deviations and 20 widths.
func (t Treaty) yearTotal(n counts, g curve, attachment, width float64) (step float64, survival []float64, err error) {
	const mostPoints, noise = 1 << 22, 1e-13
	claims, claimsVariance := n.moments()
	mean := g.area(attachment, attachment+width) / width // in widths, so that it also bounds the second moment
	reach := claims*mean + 25*math.Sqrt(claims*mean*(1-min(mean, 1))+claimsVariance*mean*mean) + 20
	cells := min(t.GridPoints, int(mostPoints/reach))
	if cells < 1 {
		return 0, nil, errors.New("there are too many claims in a year for the grid")
	}
	step = width / float64(cells)
	// Each entry is the mean of the survival function over a cell, which keeps the mean exact.
	claim := make(lattice.Survivals, cells)
	for j := range claim {
		claim[j] = g.area(attachment+float64(j)*step, attachment+float64(j+1)*step) / step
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
		survival[j], above = min(above, 1), above+mass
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

// tiling gives the other layers that exactly tile one, taking the narrowest at
// each step; nil unless two or more do. Layers with aggregate terms take no part.
func tiling(layers []TreatyLayer, whole int) []int {
	at, end := layers[whole].Attachment, layers[whole].Attachment+layers[whole].Limit
	var pieces []int
	for !layers[whole].hasAggregateTerms() && above(end, at) {
		next := -1
		for i, l := range layers {
			starts := !above(l.Attachment, at) && !above(at, l.Attachment)
			if i != whole && starts && !l.hasAggregateTerms() && !above(l.Attachment+l.Limit, end) && !slices.Contains(pieces, i) && (next < 0 || l.Limit < layers[next].Limit) {
				next = i
			}
		}
		if next < 0 {
			return nil
		}
		pieces, at = append(pieces, next), at+layers[next].Limit
	}
	if len(pieces) < 2 {
		return nil
	}
	return pieces
}
