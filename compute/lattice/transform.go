package lattice

import (
	"math"
	"math/cmplx"

	"github.com/exhibit/exhibit/compute/dist"
)

// damping is the logarithm of the factor lost over the length of the grid.
const damping = 10

// Negligible is the logarithm below which a transform is taken as 0. Even after
// the damping is undone, such terms add up to less than rounding error.
const Negligible = -48

// Transform evaluates generating functions on a grid of n points. It multiplies
// point j by exp(-10j/n) and pads to 2n, so that what lies past the grid does not
// wrap round onto it, however heavy the tail. It is safe for concurrent use.
//
// Undoing the damping magnifies rounding to about 1e-12 at the far end. Where
// smaller probabilities matter, use [FFT] on a grid that holds the whole tail.
type Transform struct {
	fft *FFT
	// decay[j] is exp(-10j/n).
	decay []float64
}

// NewTransform returns the transform for up to the given number of points.
func NewTransform(points int) *Transform {
	t := &Transform{fft: NewFFT(2 * points)}
	n := t.fft.half
	t.decay = make([]float64, n)
	const block = 512
	for j := range t.decay {
		if fine := j % block; fine == 0 || j < block {
			t.decay[j] = math.Exp(-damping * float64(j) / float64(n))
		} else {
			t.decay[j] = t.decay[j-fine] * t.decay[fine]
		}
	}
	return t
}

// Len returns the number of frequencies in a transform.
func (t *Transform) Len() int { return t.fft.half + 1 }

// Masses returns the transform of probabilities or rates at the grid's points.
// It reuses dst if that is long enough.
func (t *Transform) Masses(dst []complex128, masses []float64) []complex128 {
	return t.fft.forward(dst, masses[:min(len(masses), len(t.decay))], t.decay)
}

// Claim returns u, the transform of a claim less 1, ready for a count's
// LogPGF1p. It reuses dst if that is long enough.
//
// With z the damped root of unity, u = (z - 1)·Σ s_j·z^j - s_(n-1)·z^n. This
// keeps u's digits near frequency 0, where a million claims would magnify the
// rounding in a subtraction.
func (t *Transform) Claim(dst []complex128, s Survivals) []complex128 {
	dst = t.Masses(dst, s)
	n, beyond := len(t.decay), 0.0
	if len(s) >= n {
		beyond = s[n-1] * math.Exp(-damping)
	}
	shrink := math.Expm1(-damping / float64(n))
	for k := range dst {
		dst[k] = dst[k]*t.rootLessOne(k, shrink) - complex(beyond, 0)
		beyond = -beyond
	}
	return dst
}

// rootLessOne returns (1 + change)·exp(-πik/n) - 1 without cancellation.
func (t *Transform) rootLessOne(k int, change float64) complex128 {
	cos, sin := real(t.fft.roots[k]), imag(t.fft.roots[k])
	drop := cos - 1
	if cos > 0.9 {
		drop = -sin * sin / (1 + cos)
	}
	return complex(drop+change*cos, sin+change*sin)
}

// Invert returns the probabilities at the grid's first points.
func (t *Transform) Invert(spectrum []complex128, points int) []float64 {
	masses := t.fft.inverse(make([]float64, points+points%2), spectrum)[:points]
	for j := range masses {
		masses[j] /= t.decay[j]
	}
	return masses
}

// Exp returns e^z, or 0 where that is negligible, which saves most of the work
// of compounding many claims.
func Exp(z complex128) complex128 {
	if real(z) < Negligible {
		return 0
	}
	return cmplx.Rect(math.Exp(real(z)), imag(z))
}

// Compound returns the probabilities, at the grid's first points, of the sum of
// a random number of independent claims.
func (t *Transform) Compound(count dist.Count, claim Survivals, points int) []float64 {
	spectrum := t.Claim(nil, claim)
	for k, u := range spectrum {
		spectrum[k] = Exp(count.LogPGF1p(u))
	}
	return t.Invert(spectrum, points)
}
