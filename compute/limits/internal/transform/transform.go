// Package transform has a severity's survival function under Wang's transforms, for ph-transform and ph-treaty.
package transform

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/solve"
)

const integralTolerance = 1e-9

// Curve is a survival function G, as it stands or transformed. An area that diverges is +Inf.
type Curve interface {
	Survival(x float64) float64
	Area(from, to float64) float64 // ∫ G, the mean of that layer
}

// scaled is G(x) = weight · S(x / scale).
type scaled struct {
	severity      dist.Distribution
	weight, scale float64
}

func (c scaled) Survival(x float64) float64 { return c.weight * c.severity.Survival(x/c.scale) }

func (c scaled) Area(from, to float64) float64 {
	return c.weight * c.scale * dist.LayerMean(c.severity, from/c.scale, (to-from)/c.scale)
}

// Transformer makes the transformed curves of one severity, and keeps the first integral that failed.
type Transformer struct {
	severity dist.Distribution
	kinks    []float64
	Middle   float64 // a typical positive loss
	Err      error
}

// New starts on a severity.
func New(severity dist.Distribution) *Transformer {
	t := &Transformer{severity: severity, Middle: cmp.Or(severity.Isf(severity.Survival(0)/2), 1)}
	if !dist.Discrete(severity) {
		t.kinks = dist.Kinks(severity)
	}
	return t
}

func (t *Transformer) keep(x float64, err error) float64 {
	t.Err = cmp.Or(t.Err, err)
	return x
}

// integral gives ∫ exp(logF) over the range. Decay is α where the integrand falls as x^-α.
func (t *Transformer) integral(logF func(float64) float64, from, to, decay float64) float64 {
	f := func(x float64) float64 { return math.Exp(logF(x)) }
	_, highest := t.severity.Support()
	to = min(to, highest)
	switch {
	case to <= from:
		return 0
	case !math.IsInf(to, 1) && from > 0 && math.Abs(logF(to)-logF(from)) < 5:
		return t.keep(solve.Integrate(f, from, to, integralTolerance, t.kinks...))
	case !math.IsInf(to, 1):
		return t.keep(solve.IntegrateTail(f, from, to, integralTolerance, t.kinks...))
	case decay <= 1:
		return math.Inf(1)
	}
	// The tail is taken in ln x as far as floats reach, and a power tail's remainder added in closed form.
	const far = 650
	start := slices.Max(append([]float64{from, t.Middle}, t.kinks...))
	inLogs := func(u float64) float64 { return math.Exp(u + logF(math.Exp(u))) }
	tail := t.keep(solve.IntegrateTail(inLogs, math.Log(start), far, integralTolerance))
	return t.integral(logF, from, start, decay) + tail + inLogs(far)/(decay-1)
}

// Rescaled gives G(x) = p·S(x/k).
func (t *Transformer) Rescaled(p, k float64) Curve {
	return scaled{severity: t.severity, weight: p, scale: k}
}

// ProportionalHazards gives G = (p·S)^r.
func (t *Transformer) ProportionalHazards(p, r float64) Curve {
	values, _, discrete := dist.Atoms(t.severity)
	switch {
	case r == 1:
		return scaled{severity: t.severity, weight: p, scale: 1}
	case r == 0:
		_, highest := t.severity.Support()
		return certain(highest)
	case !discrete:
		return powered{Transformer: t, weight: math.Pow(p, r), r: r}
	}
	weights, before := make([]float64, len(values)), 1.0
	for i, v := range values {
		after := math.Pow(t.severity.Survival(v), r)
		weights[i] = max(before-after, 0)
		before = after
	}
	return t.reweighted(values, weights, math.Pow(p, r))
}

func (t *Transformer) reweighted(values, weights []float64, weight float64) Curve {
	table, err := dist.NewTable(values, weights)
	t.keep(0, err)
	if err != nil {
		return certain(0)
	}
	return scaled{severity: table, weight: weight, scale: 1}
}

// certain is the curve that is 1 up to an amount, and 0 from there.
type certain float64

func (c certain) Survival(x float64) float64 {
	if x < float64(c) {
		return 1
	}
	return 0
}

func (c certain) Area(from, to float64) float64 { return max(min(to, float64(c))-from, 0) }

type powered struct {
	*Transformer
	weight, r float64
}

func (c powered) log(x float64) float64 { return c.r * dist.LogSurvival(c.severity, x) }

func (c powered) Survival(x float64) float64 { return c.weight * math.Exp(c.log(x)) }

func (c powered) Area(from, to float64) float64 {
	return c.weight * c.integral(c.log, from, to, c.r*dist.TailIndex(c.severity))
}

// LogEsscher tilts the density by x^h and keeps the chance of no loss. It is nil where E[X^h] is infinite.
func (t *Transformer) LogEsscher(p, h float64) Curve {
	values, probabilities, discrete := dist.Atoms(t.severity)
	positive := t.severity.Survival(0)
	switch {
	case h == 0 || positive == 0:
		return scaled{severity: t.severity, weight: p, scale: 1}
	case h >= dist.TailIndex(t.severity):
		return nil
	case discrete:
		weights := make([]float64, len(values))
		for i, v := range values {
			weights[i] = probabilities[i] * math.Pow(v/values[len(values)-1], h)
		}
		return t.reweighted(values, weights, p*positive)
	}
	c := tilted{Transformer: t, h: h, weight: 1}
	// Below the middle, E[X^h] is taken in ln x, where h·x^(h-1) has no pole.
	var breaks []float64
	for _, x := range slices.Concat(t.kinks, []float64{
		t.severity.Isf(positive * 0.999), t.severity.Isf(positive * (1 - 1e-9)),
	}) {
		breaks = append(breaks, math.Log(t.Middle/x))
	}
	c.atMiddle = positive - t.keep(solve.IntegrateTail(func(u float64) float64 {
		return h * math.Exp(-h*u) * (positive - t.severity.Survival(t.Middle*math.Exp(-u)))
	}, 0, 600, integralTolerance, breaks...))
	c.weight = p * positive / c.beyond(0)
	if !(c.weight > 0) {
		return nil
	}
	return c
}

// tilted is G(x) = weight · E[Z^h; X > x], where Z is X in units of the middle loss.
type tilted struct {
	*Transformer
	h, weight float64
	atMiddle  float64 // E[min(Z, 1)^h]
}

// beyond gives ∫ S dZ^h from x up.
func (c tilted) beyond(x float64) float64 {
	if x == 0 {
		return c.atMiddle + c.beyond(c.Middle)
	}
	return c.integral(func(y float64) float64 { return math.Log(c.h) - math.Log(y) + c.logTilt(y) }, x, math.Inf(1),
		dist.TailIndex(c.severity)+1-c.h)
}

// logTilt gives ln(Z^h·S) at x.
func (c tilted) logTilt(x float64) float64 {
	return c.h*(math.Log(x)-math.Log(c.Middle)) + dist.LogSurvival(c.severity, x)
}

func (c tilted) Survival(x float64) float64 { return c.weight * (math.Exp(c.logTilt(x)) + c.beyond(x)) }

// area gives weight · E[Y·Z^h] for the layer's payment Y, as the integral of S times the derivative of Y·Z^h.
func (c tilted) Area(from, to float64) float64 {
	inside := c.integral(func(x float64) float64 { return c.logTilt(x) + math.Log1p(c.h*(x-from)/x) }, from, to,
		dist.TailIndex(c.severity)-c.h)
	if !math.IsInf(to, 1) {
		inside += (to - from) * c.beyond(to)
	}
	return c.weight * inside
}
