package lattice

import (
	"math"
	"math/bits"
	"math/cmplx"
	"sync"
)

// FFT is the discrete Fourier transform of real sequences of one length. It is
// safe for concurrent use.
//
// Gonum's transform gives the same figures. This one is here because it takes
// most of the time of a compounding, and BenchmarkFFT shows the difference.
type FFT struct {
	// half is the length of the complex transform that does the work.
	half int
	// roots[k] is exp(-2πik/length), for k up to length/2.
	roots []complex128
	// twiddles[s] holds w, w² and w³ for the stage that splits 2^s points in four.
	twiddles [][][3]complex128
	scratch  sync.Pool
}

// NewFFT returns the transform whose length is the least power of two, from 4
// up, that is at least n.
func NewFFT(n int) *FFT {
	half := PowerOfTwo(max(n, 4)) / 2
	f := &FFT{half: half, roots: halfCircle(half), twiddles: make([][][3]complex128, bits.Len(uint(half)))}
	root := func(k int) complex128 {
		if k > half {
			return -f.roots[k-half]
		}
		return f.roots[k]
	}
	for size := half; size >= 8; size /= 4 {
		stage, stride := make([][3]complex128, size/4), 2*half/size
		for j := range stage {
			stage[j] = [3]complex128{root(j * stride), root(2 * j * stride), root(3 * j * stride)}
		}
		f.twiddles[bits.TrailingZeros(uint(size))] = stage
	}
	f.scratch.New = func() any {
		s := make([]complex128, half)
		return &s
	}
	return f
}

// PowerOfTwo returns the least power of two that is at least n.
func PowerOfTwo(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }

// halfCircle returns exp(-πik/n) for k from 0 to n, as products of a coarse and
// a fine angle, which is as accurate as a sine each and far quicker.
func halfCircle(n int) []complex128 {
	angle := func(k int) complex128 { return cmplx.Rect(1, -math.Pi*float64(k)/float64(n)) }
	roots := make([]complex128, n+1)
	block := min(n, 512)
	for k := range block {
		roots[k] = angle(k)
	}
	for from := block; from < n; from += block {
		coarse := angle(from)
		for k, fine := range roots[:block] {
			roots[from+k] = coarse * fine
		}
	}
	roots[n] = -1
	return roots
}

// Len returns the length of the sequences.
func (f *FFT) Len() int { return 2 * f.half }

// Forward returns Σ x[j]·exp(-2πijk/Len) for k from 0 to Len/2. A short x is
// taken as padded with zeros. It reuses dst if that is long enough.
func (f *FFT) Forward(dst []complex128, x []float64) []complex128 { return f.forward(dst, x, nil) }

// forward multiplies x by the weights first, if there are any.
func (f *FFT) forward(dst []complex128, x, weights []float64) []complex128 {
	held := f.scratch.Get().(*[]complex128)
	defer f.scratch.Put(held)
	z := *held
	x = x[:min(len(x), f.Len())]
	at := func(j int) float64 {
		switch {
		case j == len(x):
			return 0
		case weights != nil:
			return x[j] * weights[j]
		}
		return x[j]
	}
	live := (len(x) + 1) / 2
	for j := range live {
		z[j] = complex(at(2*j), at(2*j+1))
	}
	f.scramble(z, live)
	unscramble(z)
	dst = resize(dst, f.half+1)
	for k := 0; k <= f.half/2; k++ {
		// Separate the transforms of the even and odd terms, then join them.
		a, b := z[k], cmplx.Conj(z[(f.half-k)&(f.half-1)])
		even, odd := Scale(0.5, a+b), turn(Scale(0.5, a-b))*f.roots[k]
		dst[k], dst[f.half-k] = even+odd, cmplx.Conj(even-odd)
	}
	return dst
}

// Inverse undoes [FFT.Forward], returning Len values. It reuses dst if that is
// long enough.
func (f *FFT) Inverse(dst []float64, spectrum []complex128) []float64 {
	return f.inverse(resize(dst, f.Len()), spectrum)
}

// inverse fills dst, whose length is even, with the sequence's first values.
func (f *FFT) inverse(dst []float64, spectrum []complex128) []float64 {
	held := f.scratch.Get().(*[]complex128)
	defer f.scratch.Put(held)
	z := *held
	// The inverse is the conjugate of the transform of the conjugate.
	for k := range z {
		a, b := cmplx.Conj(spectrum[k]), spectrum[f.half-k]
		z[k] = a + b + turn(a-b)*f.roots[k]
	}
	f.scramble(z, f.half)
	unscramble(z)
	scale := 1 / float64(f.Len())
	for j, v := range z[:len(dst)/2] {
		dst[2*j], dst[2*j+1] = scale*real(v), -scale*imag(v)
	}
	return dst
}

// unscramble moves each term to its index with the bits reversed. It swaps
// square tiles, since term by term nearly every move would miss the cache.
func unscramble(z []complex128) {
	const most = 32
	width := bits.TrailingZeros(uint(len(z)))
	edgeBits := min(width/2, bits.TrailingZeros(most))
	edge, stride := 1<<edgeBits, len(z)>>edgeBits
	reverse := func(k, width int) int { return int(uint64(bits.Reverse32(uint32(k))) >> (32 - width)) }
	var flip [most]int
	for k := range edge {
		flip[k] = reverse(k, edgeBits)
	}
	var tiles [2][most][most]complex128
	for middle := range stride / edge {
		starts := [2]int{middle * edge, reverse(middle, width-2*edgeBits) * edge}
		if starts[1] < starts[0] {
			continue
		}
		for side, start := range starts {
			for row := range edge {
				copy(tiles[side][flip[row]][:], z[start+row*stride:][:edge])
			}
		}
		for side, start := range starts {
			other := &tiles[1-side]
			for row := range edge {
				line, column := z[start+row*stride:][:edge], flip[row]
				for k := range line {
					line[k] = other[k][column]
				}
			}
		}
	}
}

// scramble transforms z in place by radix-4 decimation in frequency, leaving the
// terms in bit-reversed order. Only z[:live] is read; the rest is taken as zero.
func (f *FFT) scramble(z []complex128, live int) {
	q := len(z) / 4
	if live > q || q < 2 {
		clear(z[live:])
	}
	if q < 2 {
		scrambleSmall(z)
		return
	}
	twiddles := f.twiddles[bits.TrailingZeros(uint(len(z)))][:min(live, q)]
	n := len(twiddles)
	z0, z1, z2, z3 := z[:n], z[q:][:n], z[2*q:][:n], z[3*q:][:n]
	if live <= q {
		for j := range twiddles {
			w := &twiddles[j]
			z1[j], z2[j], z3[j] = z0[j]*w[1], z0[j]*w[0], z0[j]*w[2]
		}
	} else {
		for j := range twiddles {
			w := &twiddles[j]
			a, b, c, d := z0[j]+z2[j], z1[j]+z3[j], z0[j]-z2[j], turn(z1[j]-z3[j])
			z0[j], z1[j], z2[j], z3[j] = a+b, (a-b)*w[1], (c+d)*w[0], (c-d)*w[2]
		}
	}
	for from := 0; from < len(z); from += q {
		if q <= 4 && n == q {
			scrambleSmall(z[from : from+q])
		} else {
			f.scramble(z[from:from+q], n)
		}
	}
}

// scrambleSmall transforms two or four points.
func scrambleSmall(z []complex128) {
	if len(z) == 2 {
		z[0], z[1] = z[0]+z[1], z[0]-z[1]
		return
	}
	a, b, c, d := z[0]+z[2], z[1]+z[3], z[0]-z[2], turn(z[1]-z[3])
	z[0], z[1], z[2], z[3] = a+b, a-b, c+d, c-d
}

// turn multiplies by -i.
func turn(z complex128) complex128 { return complex(imag(z), -real(z)) }

// Scale returns a·z, at half the cost of a complex product.
func Scale(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }

func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
