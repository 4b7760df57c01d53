package exceedance

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// stack is layers that each apply to the whole occurrence.
type stack []Layer

// edges gives, in order, the losses at which the share ceded may change, with 0 and +Inf.
func (s stack) edges() []float64 {
	edges := []float64{0, math.Inf(1)}
	for _, l := range s {
		edges = append(edges, l.Attachment, l.top())
	}
	slices.Sort(edges)
	// A top and the next attachment may differ by rounding alone.
	return slices.CompactFunc(edges, func(a, b float64) bool { return !numeric.Exceeds(max(a, b), min(a, b)) })
}

// bands cuts all losses at the edges. Each band's share is the sum of those of the layers that cover it.
func (s stack) bands() bands {
	edges := s.edges()
	cut := make(bands, len(edges)-1)
	for i := range cut {
		band := Layer{Attachment: edges[i], Limit: edges[i+1] - edges[i]}
		inside := band.Attachment + band.Limit/2
		for _, l := range s {
			if l.Attachment < inside && inside <= l.top() {
				band.Share += l.Share
			}
		}
		cut[i] = band
	}
	return cut
}

// overplaced reports whether more than the whole of some part of a loss is ceded.
func (s stack) overplaced() bool {
	return slices.ContainsFunc(s.bands(), func(b Layer) bool { return numeric.Exceeds(b.Share, 1) })
}

// parts gives what the layers cede together, and what they leave.
func (s stack) parts() (ceded, net part) {
	if len(s) == 1 {
		return s[0].cededPart(), s[0].netPart()
	}
	taken := s.bands()
	kept := slices.Clone(taken)
	for i := range kept {
		kept[i].Share = 0
		if numeric.Exceeds(1, taken[i].Share) {
			kept[i].Share = 1 - taken[i].Share
		}
	}
	return taken.part(), kept.part()
}

// bands are layers that lie end to end, the lowest first.
type bands []Layer

func (b bands) part() part { return part{of: b.of, gross: b.gross, moments: b.moments} }

func (b bands) of(x float64) (sum float64) {
	for _, band := range b {
		sum += band.Ceded(x)
	}
	return sum
}

func (b bands) gross(y float64) float64 {
	below := 0.0
	for _, band := range b {
		if band.Share == 0 {
			continue
		}
		full := below + band.Share*band.Limit
		if math.IsInf(full, 1) || numeric.Exceeds(full, y) {
			return band.Attachment + max(y-below, 0)/band.Share
		}
		below = full
	}
	return math.Inf(1)
}

// moments rests on a band paying only when those below it are full: E[Y²] = Σ E[Yⱼ²] + 2·below·E[Yⱼ].
func (b bands) moments(x law) (sum moments) {
	below := 0.0
	for _, band := range b {
		if band.Share == 0 {
			continue
		}
		m, _ := band.split(x)
		sum.first += m.first
		sum.second += m.second + 2*below*m.first
		below += band.Share * band.Limit
	}
	return sum
}
