package lattice

import (
	"math"
	"math/bits"
	"math/cmplx"
)

// Band is the frequencies at which a transform is not negligible. The total of
// a large book has only a few hundred.
type Band struct {
	transform *Transform
	grid      Grid
	// Frequencies rise.
	Frequencies []int
	// inverse[i] is 1/(a - 1), where a is the reciprocal of the damped root of unity.
	inverse []complex128
}

// Band returns the band of the given rising frequencies.
func (t *Transform) Band(g Grid, frequencies []int) *Band {
	b := &Band{transform: t, grid: g, Frequencies: frequencies}
	// A search for a quantile reads about a hundred points.
	if len(frequencies) > t.Len()/16 {
		return b
	}
	growth := math.Expm1(damping / float64(len(t.decay)))
	b.inverse = make([]complex128, len(frequencies))
	for i, k := range frequencies {
		b.inverse[i] = 1 / cmplx.Conj(t.rootLessOne(k, growth))
	}
	return b
}

// Curve returns the distribution whose transform has these values in the band
// and is 0 elsewhere. For a narrow band it sums the inverse transform in closed
// form at just the points that are asked for.
func (b *Band) Curve(values []complex128, mean float64) Curve {
	t := b.transform
	if b.inverse == nil {
		spectrum := make([]complex128, t.Len())
		for i, k := range b.Frequencies {
			spectrum[k] = values[i]
		}
		return NewTotal(b.grid.Span, t.Invert(spectrum, b.grid.Points), mean)
	}
	c := &sparseCurve{Band: b, mean: mean, once: make([]complex128, len(values)), twice: make([]complex128, len(values))}
	for i, k := range b.Frequencies {
		// Each frequency but the first and last stands for its mirror image too.
		weight := 2 / float64(t.fft.Len())
		if k == 0 || k == t.fft.half {
			weight /= 2
		}
		c.once[i] = Scale(weight, values[i]) * b.inverse[i]
		c.twice[i] = c.once[i] * b.inverse[i]
		c.onceSum += real(c.once[i])
		c.twiceSum += real(c.twice[i])
	}
	return c
}

// sparseCurve has masses Σ c·a^j. They add to F(j) = Σ c·(a^(j+1) - 1)/(a - 1),
// and F(0) to F(j - 1) add to Σ c·((a^(j+1) - 1)/(a - 1) - (j + 1))/(a - 1).
type sparseCurve struct {
	*Band
	mean float64
	// once is c/(a - 1) and twice is c/(a - 1)².
	once, twice       []complex128
	onceSum, twiceSum float64
}

// series returns the real part of Σ terms·a^power.
func (c *sparseCurve) series(terms []complex128, power int) float64 {
	fft, sum := c.transform.fft, 0.0
	halves := uint(bits.TrailingZeros(uint(fft.half)))
	for i, k := range c.Frequencies {
		// The second half of the circle is the first with its sign changed. A branch here would be mispredicted.
		angle := k * power
		root, sign := fft.roots[angle&(fft.half-1)], float64(1-2*(angle>>halves&1))
		sum += sign * (real(terms[i])*real(root) + imag(terms[i])*imag(root))
	}
	return sum * math.Exp(damping*float64(power)/float64(fft.half))
}

func (c *sparseCurve) CDF(x float64) float64 {
	j := min(c.grid.Index(x), c.grid.Points-1)
	if j < 0 {
		return 0
	}
	return c.series(c.once, j+1) - c.onceSum
}

func (c *sparseCurve) StopLoss(x float64) float64 {
	j := min(c.grid.Index(x), c.grid.Points-1)
	if j < 0 {
		return c.mean - x
	}
	h := c.grid.Span
	below := h * (c.series(c.twice, j+1) - c.twiceSum - float64(j+1)*c.onceSum)
	return max(c.mean-x+below+(x-float64(j)*h)*c.CDF(x), 0)
}
