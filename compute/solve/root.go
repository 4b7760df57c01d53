package solve

import (
	"fmt"
	"math"
)

// Root returns an x between lo and hi at which f changes sign, by Brent's
// method, to within tolerance. A tolerance of 0 asks for full precision.
// The function may jump, and may be infinite on part of the range.
func Root(f func(float64) float64, lo, hi, tolerance float64) (float64, error) {
	// b is the best guess, a the one before, and c has the other sign.
	a, b := lo, hi
	fa, fb := f(a), f(b)
	if fa == 0 {
		return a, nil
	}
	if fb != 0 && (fa > 0) == (fb > 0) && !math.IsNaN(fa+fb) {
		return 0, ErrNoBracket
	}
	c, fc := a, fa
	step, previous := b-a, b-a
	// Bisection alone can cross the whole range of float64 in 2,100 steps.
	for range 5000 {
		if math.IsNaN(fa) || math.IsNaN(fb) {
			return 0, fmt.Errorf("%w: the function has no value near %g", ErrNoConvergence, b)
		}
		if (fb > 0) == (fc > 0) {
			c, fc = a, fa
			step, previous = b-a, b-a
		}
		if math.Abs(fc) < math.Abs(fb) {
			a, b, c = b, c, b
			fa, fb, fc = fb, fc, fb
		}
		least := 2*epsilon*math.Abs(b) + tolerance/2 + 1e-300
		half := (c - b) / 2
		if fb == 0 || math.Abs(half) <= least {
			return b, nil
		}
		guess := interpolate(a, b, c, fa, fb, fc)
		inside := guess/half > 0 && math.Abs(guess) < 1.5*math.Abs(half)-least/2
		if inside && math.Abs(previous) >= least && math.Abs(fa) > math.Abs(fb) && math.Abs(guess) < math.Abs(previous)/2 {
			step, previous = guess, step
		} else {
			step, previous = half, half
		}
		a, fa = b, fb
		b += math.Copysign(max(math.Abs(step), least), half)
		fb = f(b)
	}
	return 0, ErrNoConvergence
}

// interpolate returns the step from b to the root of the secant, or of the
// inverse quadratic when there are three distinct points.
func interpolate(a, b, c, fa, fb, fc float64) float64 {
	s := fb / fa
	if a == c {
		return (c - b) * s / (s - 1)
	}
	q, r := fa/fc, fb/fc
	return -s * ((c-b)*q*(q-r) - (b-a)*(r-1)) / ((q - 1) * (r - 1) * (s - 1))
}

// RootFrom returns a root of f beyond start, in the direction of step. It
// doubles the step until f changes sign, then calls [Root].
func RootFrom(f func(float64) float64, start, step, tolerance float64) (float64, error) {
	first := f(start)
	if first == 0 {
		return start, nil
	}
	for near := start; step != 0 && math.Abs(step) < 1e300; step *= 2 {
		far := start + step
		if value := f(far); value == 0 || math.IsNaN(value) || (value > 0) != (first > 0) {
			return Root(f, near, far, tolerance)
		}
		near = far
	}
	return 0, ErrNoBracket
}
