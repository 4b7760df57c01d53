package geo

import "math"

// A ladder tabulates a pair of curves by chord, on the sphere of radius 1, so that judging a
// pair of clusters takes no exponential. Its rungs are the floats with 7 bits of fraction
// from 2^-40 to 2, and each bound is read at the rung on its safe side.
type ladder struct {
	a, b   Curve
	radius float64
	rungs  []rung
}

// rung describes f, the correlation as a function of the vector between two points.
type rung struct {
	chord float64
	// f and its first two derivatives along the chord.
	correlation, slope, curvature float64
	// From this chord on, bend times the stretch at the far end bounds the second derivative of f
	// in any direction. Twist bounds the third, up to shortChord. They are +Inf where f is not convex.
	bend, stretch, twist float64
}

const (
	rungBits   = 7
	firstRung  = (1023 - 40) << rungBits
	lastRung   = 41 << rungBits
	shortChord = 0.5 // about 2,000 miles
)

func newLadder(a, b Curve, radius float64) *ladder {
	l := &ladder{a, b, radius, make([]rung, lastRung+2)}
	l.rungs[0] = rung{correlation: 1, bend: math.Inf(1), stretch: 1, twist: math.Inf(1)} // stands for every chord below the next
	for i := 1; i <= lastRung; i++ {
		l.rungs[i] = l.rung(math.Float64frombits(uint64(i+firstRung) << (52 - rungBits)))
	}
	l.rungs[lastRung+1] = l.rungs[lastRung]
	return l
}

func (l *ladder) rung(chord float64) rung {
	angle, speed := arc(chord, 1), 1/math.Sqrt(1-chord*chord/4) // the angle's derivative by the chord
	r := rung{chord: chord, correlation: l.at(chord), bend: math.Inf(1), stretch: speed * speed * speed, twist: math.Inf(1)}
	ua, convexA := l.a.elasticity(angle * l.radius)
	ub, convexB := l.b.elasticity(angle * l.radius)
	u, u1, u2 := (ua[0]+ub[0])/2, (ua[1]+ub[1])/2, (ua[2]+ub[2])/2
	if !convexA || !convexB || !(u < 1e50) {
		return r
	}
	// The sizes of the correlation's derivatives by the angle. Each falls with distance.
	first := r.correlation * u / angle
	second := r.correlation * (u*u + u - u1) / (angle * angle)
	third := r.correlation * ((u+2)*(u*u+u-u1) - 2*u*u1 - u1 + u2) / (angle * angle * angle)
	r.slope, r.curvature = -first*speed, second*speed*speed-first*chord/4*r.stretch
	r.bend = max(second, first/chord)

	// Up to shortChord, the angle's three derivatives are at most 1.033, 0.138 and 0.331. In a direction
	// at cosine c to the chord, the third derivative of f is then at most along·c³ + 3·across·c·(1 - c²).
	along, across := 1.103*third+0.428*second+0.331*first, (1.068*second+0.138*first+1.033*first/chord)/chord
	if r.twist = along; along < 2*across {
		r.twist = 2 * across * math.Sqrt(across/(3*across-along))
	}
	return r
}

// below gives the number of the rung at or below a chord, which may be negative.
func below(chord float64) int {
	return min(max(int(int64(math.Float64bits(chord))>>(52-rungBits))-firstRung, 0), lastRung)
}

func (l *ladder) at(chord float64) float64 { return Between(l.a, l.b, arc(chord, l.radius)) }
