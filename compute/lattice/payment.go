package lattice

import (
	"math"

	"github.com/exhibit/exhibit/compute/dist"
)

// Layer pays Share·min(max(X - Attachment, 0), Limit) of a claim X. Limit may be +Inf.
type Layer struct{ Attachment, Limit, Share float64 }

// Pays returns the layer's part of a loss.
func (l Layer) Pays(loss float64) float64 { return l.Share * min(max(loss-l.Attachment, 0), l.Limit) }

// Payment is what one claim costs: the sum of its layers, which have positive
// shares, rise and do not overlap.
type Payment struct {
	Severity dist.Distribution
	Layers   []Layer
}

// Whole returns the payment of a claim in full.
func Whole(severity dist.Distribution) Payment {
	return Payment{severity, []Layer{{Limit: math.Inf(1), Share: 1}}}
}

// Moments returns the payment's mean and second moment, over all claims.
func (p Payment) Moments() (mean, second float64) {
	below := 0.0
	for _, l := range p.Layers {
		m1, m2 := dist.Layer(p.Severity, l.Attachment, l.Limit)
		mean += l.Share * m1
		second += l.Share * l.Share * m2
		// A claim that reaches this layer has filled those below.
		if below > 0 {
			second += 2 * below * l.Share * m1
		}
		below += l.Share * l.Limit
	}
	return mean, second
}

// Survival returns the chance that the payment exceeds y ≥ 0.
func (p Payment) Survival(y float64) float64 {
	for _, l := range p.Layers {
		if y < l.Share*l.Limit {
			return p.Severity.Survival(l.Attachment + y/l.Share)
		}
		y -= l.Share * l.Limit
	}
	return 0
}

// LayerMean returns the mean part of the payment between from and from + width.
func (p Payment) LayerMean(from, width float64) float64 {
	sum := 0.0
	for _, l := range p.Layers {
		if part := min(width, l.Share*l.Limit-from); part > 0 {
			sum += l.Share * dist.LayerMean(p.Severity, l.Attachment+from/l.Share, part/l.Share)
			width -= part
		}
		from = max(from-l.Share*l.Limit, 0)
	}
	return sum
}

// Max returns the largest possible payment, which may be +Inf.
func (p Payment) Max() float64 {
	_, hi := p.Severity.Support()
	sum := 0.0
	for _, l := range p.Layers {
		sum += l.Pays(hi)
	}
	return sum
}

// Capped returns the payment held to at most the given amount.
func (p Payment) Capped(most float64) Payment {
	capped := Payment{Severity: p.Severity}
	for _, l := range p.Layers {
		if l.Limit = min(l.Limit, most/l.Share); l.Limit > 0 {
			capped.Layers = append(capped.Layers, l)
			most -= l.Share * l.Limit
		}
	}
	return capped
}
