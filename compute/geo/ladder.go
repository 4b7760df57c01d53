package geo

import "math"

// A ladder tabulates a pair of curves by chord, so that judging a pair of clusters takes
// no exponential. Its rungs are the floats with 6 bits of fraction from 2^-40 to 2, and
// each bound is read at the rung on its safe side.
type ladder struct {
	a, b   Curve
	radius float64
	rungs  []rung
}

type rung struct {
	correlation float64
	bend        float64 // max(ρ″, |ρ′|/chord) on the sphere of radius 1; +Inf where that bounds nothing
	stretch     float64 // (1 - chord²/4)^-1.5, for the arc's own bending
}

const (
	rungShift = 52 - 6
	firstRung = (1023 - 40) << 6
	lastRung  = 41 << 6
)

func newLadder(a, b Curve, radius float64) *ladder {
	l := &ladder{a, b, radius, make([]rung, lastRung+2)}
	l.rungs[0] = rung{1, math.Inf(1), 1} // stands for every chord below the second
	for i := 1; i <= lastRung; i++ {
		chord := math.Float64frombits(uint64(i+firstRung) << rungShift)
		d := arc(chord, radius)
		r := rung{Between(a, b, d), math.Inf(1), math.Pow(1-chord*chord/4, -1.5)}
		ua, growthA, convexA := a.elasticity(d)
		ub, growthB, convexB := b.elasticity(d)
		if u, angle := (ua+ub)/2, d/radius; convexA && convexB && u < 1e100 {
			r.bend = r.correlation * max((u*u+u-(growthA+growthB)/2)/(angle*angle), u/(angle*chord))
		}
		l.rungs[i] = r
	}
	l.rungs[lastRung+1] = l.rungs[lastRung]
	return l
}

// below gives the number of the rung at or below a chord, which may be negative.
func below(chord float64) int {
	return min(max(int(int64(math.Float64bits(chord))>>rungShift)-firstRung, 0), lastRung)
}

func (l *ladder) at(chord float64) float64 { return Between(l.a, l.b, arc(chord, l.radius)) }
