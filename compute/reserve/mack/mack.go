// Package mack gives the standard error of the chain ladder reserve without assuming a distribution. Each step's
// cumulative amounts are taken to have mean f·C and variance σ²·C, given the amount C before. The variance of a
// projection then grows, step by step, by chance and by the error in the factor:
//
//	process ← process·f² + σ²·C
//	parameter ← parameter·f² + (C·se(f))²
//
// Merz and Wüthrich's formula gives the part of it that the next year will show.
package mack

import (
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Options steer Mack's standard errors. The zero value is ready to use.
type Options struct {
	LogLinear bool // fill a sigma with too little data from a line, in place of Mack's rule
	// The process and estimation error of the tail factor; nil extrapolates.
	TailSigma, TailStandardError *float64
}

// Factor is the error of one step, or of the tail.
type Factor struct {
	Sigma         float64
	StandardError float64 // of the factor
	Volume        float64 // S: Σx over the pairs that measure sigma, or their number for a simple average
	Simple        bool    // the power of x is 0, not 1
	Measured      bool    // from two or more pairs, not filled in
}

// Reserve is the reserve of one origin, or of all, with its standard errors.
type Reserve struct {
	Latest, Ultimate       float64
	ProcessSE, ParameterSE float64
	OneYearSE              float64 // of the claims development result; NaN unless every step is by volume
}

// Reserve is the ultimate less the latest.
func (r Reserve) Reserve() float64 { return r.Ultimate - r.Latest }

// StandardError is the root of the process and parameter variances together.
func (r Reserve) StandardError() float64 { return math.Hypot(r.ProcessSE, r.ParameterSE) }

// Result is Mack's model of a triangle.
type Result struct {
	Triangle *triangle.Triangle // as of its last full diagonal
	Factors  []Factor           // one for each column; the last is the tail
	Origins  []Reserve
	Total    Reserve
}

// Residual is (y/x - f)·√(x^p) / sigma, or NaN where the pair or the step has none.
func (f Factor) Residual(p triangle.Pair, factor float64) float64 {
	if !f.Measured || f.Sigma <= 0 || !p.Used || p.X <= 0 {
		return math.NaN()
	}
	return (p.Ratio() - factor) * math.Sqrt(f.weight(p.X)) / f.Sigma
}

func (f Factor) weight(x float64) float64 {
	if f.Simple {
		return 1
	}
	return x
}

// Fit gives the standard errors of the chain ladder reserve by Mack's 1999
// recursion, and Merz and Wüthrich's error over the next year. An off-cycle
// diagonal is left out.
func Fit(d *triangle.Development, opt Options) (Result, error) {
	for _, v := range []*float64{opt.TailSigma, opt.TailStandardError} {
		if v != nil && !(*v >= 0) {
			return Result{}, errors.New("the tail's sigma and standard error cannot be negative")
		}
	}
	m := Result{Triangle: d.Triangle.FullDiagonals(), Factors: stepErrors(d, opt.LogLinear)}
	m.Factors = append(m.Factors, tailError(d, m.Factors, opt))
	m.toUltimate(d.Factors)
	m.oneYear(d.Factors)
	return m, nil
}

// stepErrors measures sigma² = Σ x^p·(y/x - f)² / (m - 1) and fills in the rest.
func stepErrors(d *triangle.Development, logLinear bool) []Factor {
	steps := make([]Factor, len(d.Steps), len(d.Factors))
	for k, step := range d.Steps {
		f := Factor{Simple: step.Average.Simple}
		squares, m := 0.0, 0
		for _, p := range step.Pairs {
			if !p.Used || p.X <= 0 {
				continue
			}
			// Equal ratios must give a sigma of 0, not one of rounding, whose logarithm would steer a line.
			if gap := p.Ratio() - d.Factors[k]; math.Abs(gap) > 1e-14*d.Factors[k] {
				squares += f.weight(p.X) * gap * gap
			}
			f.Volume += f.weight(p.X)
			m++
		}
		if m >= 2 {
			f.Sigma = math.Sqrt(squares / float64(m-1))
			f.Measured = true
		}
		steps[k] = f
	}
	fillSigmas(steps, logLinear)
	for k, f := range steps {
		if f.Volume > 0 {
			steps[k].StandardError = f.Sigma / math.Sqrt(f.Volume)
		}
	}
	return steps
}

func fillSigmas(steps []Factor, logLinear bool) {
	sigmas := make([]float64, len(steps))
	for k, f := range steps {
		sigmas[k] = math.NaN()
		if f.Measured {
			sigmas[k] = f.Sigma
		}
	}
	uncertainty.FillSigmas(sigmas, logLinear)
	for k, sigma := range sigmas {
		steps[k].Sigma = sigma
	}
}

func sigmaOf(f Factor) float64         { return f.Sigma }
func standardErrorOf(f Factor) float64 { return f.StandardError }
func isMeasured(f Factor) bool         { return f.Measured }

// logLine fits the logarithm of a figure to the step's number, over the steps
// where it is above 0. With under two of them it gives nil.
func logLine(steps []Factor, of func(Factor) float64) func(step float64) float64 {
	figures := make([]float64, len(steps))
	for k, f := range steps {
		figures[k] = of(f)
	}
	return uncertainty.LogLine(figures)
}

// tailError gives the errors of the tail: as typed, or else extrapolated.
func tailError(d *triangle.Development, steps []Factor, opt Options) Factor {
	tail := Factor{Simple: d.Selection.Average.Simple}
	if len(steps) > 0 {
		tail.Simple = steps[len(steps)-1].Simple
	}
	if len(steps) > 0 && d.Tail() != 1 {
		tail.Sigma = extrapolate(d, steps, sigmaOf)
		tail.StandardError = extrapolate(d, steps, standardErrorOf)
	}
	if opt.TailSigma != nil {
		tail.Sigma = *opt.TailSigma
	}
	if opt.TailStandardError != nil {
		tail.StandardError = *opt.TailStandardError
	}
	return tail
}

// extrapolate places the tail among the steps by its size, and reads a figure off their line there.
// It is never above the largest of theirs. With no such place or line, it is the last step's.
func extrapolate(d *triangle.Development, steps []Factor, of func(Factor) float64) float64 {
	decay := triangle.Exponential.Fit(d.Factors[:len(steps)], 0)
	line := logLine(steps, of)
	if d.Tail() < 1 || line == nil || !(decay.Slope < 0) {
		return of(steps[len(steps)-1])
	}
	largest := 0.0
	for _, f := range steps {
		largest = max(largest, of(f))
	}
	place := (math.Log(d.Tail()-1) - decay.Intercept) / decay.Slope
	return min(line(place), largest)
}

// toUltimate runs the recursion for each origin from its own latest column,
// and for the total's parameter error on the sums of the columns.
func (m *Result) toUltimate(factors []float64) {
	t := m.Triangle
	m.Origins = make([]Reserve, len(t.Origins))
	sums := make([]float64, len(factors))
	var totalProcess, totalParameter float64
	for i := range t.Origins {
		from := t.LastColumn(i)
		if from < 0 {
			continue
		}
		c, process, parameter := t.Cells[i][from], 0.0, 0.0
		for k := from; k < len(factors); k++ {
			f, e := factors[k], m.Factors[k]
			size := math.Abs(c)
			if e.Simple {
				size *= size
			}
			process = process*f*f + e.Sigma*e.Sigma*size
			parameter = parameter*f*f + numeric.Square(c*e.StandardError)
			sums[k] += c
			c *= f
		}
		m.Origins[i] = Reserve{
			Latest:      t.Cells[i][from],
			Ultimate:    c,
			ProcessSE:   math.Sqrt(process),
			ParameterSE: math.Sqrt(parameter),
		}
		m.Total.Latest += t.Cells[i][from]
		m.Total.Ultimate += c
		totalProcess += process
	}
	for k, f := range factors {
		totalParameter = totalParameter*f*f + numeric.Square(sums[k]*m.Factors[k].StandardError)
	}
	m.Total.ProcessSE = math.Sqrt(totalProcess)
	m.Total.ParameterSE = math.Sqrt(totalParameter)
}

// oneYear adds, step by step, the variance from the origins that pass the step
// within a year, and from the re-estimate of its factor that later ones will use.
func (m *Result) oneYear(factors []float64) {
	t := m.Triangle
	n := len(t.Origins)
	variances, cells, from := make([]float64, n), make([]float64, n), make([]int, n)
	for i := range n {
		from[i] = t.LastColumn(i)
		cells[i] = m.Origins[i].Latest
	}
	total := 0.0
	for k, f := range factors[:len(factors)-1] {
		begun := func(i int) bool { return from[i] >= 0 && from[i] <= k }
		later := func(i int) bool { return begun(i) && t.Ages[from[i]]+12 <= t.Ages[k] }
		passing := func(i int) bool { return begun(i) && !later(i) && cells[i] > 0 }
		var volume, passingUltimate, laterUltimate float64
		for i, o := range m.Origins {
			if passing(i) {
				volume += cells[i]
				passingUltimate += o.Ultimate
			} else if later(i) {
				laterUltimate += o.Ultimate
			}
		}
		if s := m.Factors[k].Volume; volume > 0 && s > 0 {
			r, w := numeric.Square(m.Factors[k].Sigma/f), volume/(volume+s)
			for i, o := range m.Origins {
				if passing(i) {
					variances[i] += numeric.Square(o.Ultimate) * r * (1/cells[i] + 1/s)
				} else if later(i) {
					variances[i] += numeric.Square(o.Ultimate) * r * w / s
				}
			}
			total += r * (1/volume + 1/s) * numeric.Square(passingUltimate+w*laterUltimate)
		}
		for i := range cells {
			if begun(i) {
				cells[i] *= f
			}
		}
	}
	root := math.Sqrt
	if slices.ContainsFunc(m.Factors, func(f Factor) bool { return f.Simple }) {
		root = func(float64) float64 { return math.NaN() }
	}
	for i, v := range variances {
		m.Origins[i].OneYearSE = root(v)
	}
	m.Total.OneYearSE = root(total)
}
