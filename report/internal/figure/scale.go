package figure

import (
	"math"

	"github.com/exhibit/exhibit/compute"
)

// Span is a range of figures.
type Span struct{ Low, High float64 }

func (s *Span) cover(xs ...float64) {
	for _, x := range xs {
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			s.Low, s.High = min(s.Low, x), max(s.High, x)
		}
	}
}

// Extent gives the ranges that the axes must cover.
func (f *Figure) Extent() (x, y Span) {
	x, y = Span{math.Inf(1), math.Inf(-1)}, Span{math.Inf(1), math.Inf(-1)}
	above, below := map[float64]float64{}, map[float64]float64{}
	for _, t := range f.Traces {
		isBars := t.Stroke == compute.Usual && f.Kind != compute.HeatMap
		if isBars && f.Kind == compute.BridgeChart {
			y = bridgeSpan(t)
			continue
		}
		half := 0.0
		if isBars && f.Kind == compute.Histogram && !f.X.Log {
			half = t.BinWidth() / 2
		}
		for _, p := range t.Points {
			if p.IsGap() {
				continue
			}
			x.cover(p.X-half, p.X+half)
			y.cover(p.Y)
			if isBars && !f.Y.Log {
				y.cover(0)
			}
			if isBars && f.Kind == compute.StackedBarChart {
				above[p.X] += max(p.Y, 0)
				below[p.X] += min(p.Y, 0)
				y.cover(above[p.X], min(below[p.X], p.Y))
			}
		}
	}
	for _, r := range f.DrawnRules() {
		if r.Vertical {
			x.cover(r.At, r.To)
		} else {
			y.cover(r.At, r.To)
		}
	}
	if f.Categories != nil {
		x = Span{-0.5, float64(len(f.Categories)) - 0.5}
	}
	return x, y
}

// bridgeSpan leaves zero out where the steps would otherwise be too small to see.
func bridgeSpan(t Trace) Span {
	s := Span{math.Inf(1), math.Inf(-1)}
	_, levels := t.Bridge()
	s.cover(levels...)
	if swing := s.High - s.Low; swing > 0 && s.Low > 3*swing {
		return Span{s.Low - swing, s.High}
	}
	s.cover(0)
	return s
}

// DrawnRules gives the rules that the axes can show. To is At for a line.
func (f *Figure) DrawnRules() []compute.Rule {
	var rules []compute.Rule
	for _, r := range f.Rules {
		if !r.Band {
			r.To = r.At
		}
		r.Vertical = r.Vertical && f.Kind != compute.TornadoChart
		isLog := r.Vertical && f.X.Log || !r.Vertical && f.Y.Log
		if sum := r.At + r.To; !math.IsNaN(sum) && !math.IsInf(sum, 0) && (!isLog || min(r.At, r.To) > 0) && f.Kind != compute.HeatMap {
			rules = append(rules, r)
		}
	}
	return rules
}

// Scale is an axis with round figures marked on it.
type Scale struct {
	Span
	Ticks []float64
	Step  float64 // 0 on a log axis
	axis  compute.Axis
}

// NewScale widens a span to round figures, with at most about so many ticks.
func NewScale(s Span, axis compute.Axis, ticks int) Scale {
	if axis.Log {
		return logScale(s, axis, ticks)
	}
	if size := max(math.Abs(s.Low), math.Abs(s.High)); s.High-s.Low <= 1e-9*size {
		if size == 0 {
			size = 10
		}
		s.Low, s.High = s.Low-size/10, s.High+size/10
	}
	step := roundStep((s.High - s.Low) / float64(ticks))
	if base := axis.Type.Base(); (base == compute.Year || base == compute.Count) && s.High-s.Low >= 1 {
		step = max(step, 1)
	}
	first, last := math.Floor(s.Low/step+1e-9), math.Ceil(s.High/step-1e-9)
	scale := Scale{Span: Span{min(first*step, s.Low), max(last*step, s.High)}, Step: step, axis: axis}
	for i := 0.0; i <= last-first; i++ {
		scale.Ticks = append(scale.Ticks, (first+i)*step)
	}
	return scale
}

func roundStep(least float64) float64 {
	unit := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, m := range []float64{1, 2, 5} {
		if m*unit >= least*(1-1e-9) {
			return m * unit
		}
	}
	return 10 * unit
}

func logScale(s Span, axis compute.Axis, ticks int) Scale {
	s.Low = max(s.Low, 1e-300)
	s.High = max(s.High, s.Low*1.01)
	first, last := int(math.Floor(math.Log10(s.Low)+1e-9)), int(math.Ceil(math.Log10(s.High)-1e-9))
	multiples, stride := []float64{1}, max(1, (last-first+ticks)/(ticks+1))
	if math.Log10(s.High/s.Low)*3 < float64(ticks) {
		multiples, stride = []float64{1, 2, 5}, 1
	}
	scale := Scale{axis: axis}
	for e := first; len(scale.Ticks) == 0 || scale.High < s.High*(1-1e-9); e += stride {
		for _, m := range multiples {
			if x := m * math.Pow10(min(e, 308)); x <= s.Low*(1+1e-9) {
				scale.Ticks = []float64{x}
			} else if scale.High < s.High*(1-1e-9) {
				scale.Ticks, scale.High = append(scale.Ticks, x), x
			}
		}
	}
	scale.Low, scale.High = min(scale.Ticks[0], s.Low), max(scale.High, s.High)
	return scale
}

// Type gives the axis's type with just the decimals that a tick needs.
func (s Scale) Type(tick float64) compute.Type {
	size := s.Step
	if s.axis.Log {
		size = tick
	}
	if s.axis.Type.IsPercent() {
		size *= 100
	}
	return s.axis.Type.Digits(min(20, max(0, -int(math.Floor(math.Log10(size)+1e-9)))))
}
