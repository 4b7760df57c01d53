// Package clark fits a growth curve G of two parameters, loglogistic or Weibull, to a triangle's increments c by
// maximum likelihood. Each has the mean μ = U·ΔG and the variance σ²·μ, where U is its origin's expected ultimate:
// a parameter of its own, or premium times one loss ratio. Up to the truncation age T,
//
//	reserve = U·(G(T) - G(age))
//
// Given the curve, each level has a closed form, so the search is over the curve's two parameters alone.
package clark

import (
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
)

// The reasons for which there is no fit.
var (
	errTooFew     = errors.New("there are no more increments than parameters")
	errNoLosses   = errors.New("the losses to date are not above 0")
	errNoMaximum  = errors.New("the likelihood has no clear maximum")
	errOutOfRange = errors.New("omega leaves 0.1 to 10, or theta leaves 0.01 to 100 times the last age")
)

// observation is an origin's increase between two of its filled cells.
type observation struct {
	i, span int
	amount  float64
}

// span is from one age to another, in months.
type span struct{ from, to int }

// origin is one that enters the fit. Its expected ultimate is its volume times its level.
type origin struct {
	level  int // -1 if it is left out
	volume float64
	latest triangle.Point
	toDate int // the span from 0 to its latest
}

// level is a parameter that scales some origins.
type level struct {
	losses, value float64
	cross         [2]float64 // its information with omega and theta
}

// information is the level's own.
func (l level) information() float64 { return l.losses / (l.value * l.value) }

// model is the data, and the parameters as they stand.
type model struct {
	curve
	origins      []origin
	observations []observation
	spans        []span
	totals       []float64 // the amounts of each span
	increases    []growth  // over each span
	levels       []level

	// information is that of omega and theta with the levels profiled out: a Schur complement of J.
	information symmetric
	scale       float64
}

// newModel takes one level for all origins if there are volumes, and otherwise one for each that has losses.
func newModel(t *triangle.Triangle, weibull bool, volumes []float64) *model {
	m := &model{curve: curve{weibull: weibull, months: float64(t.Origins[0].Months)}}
	indexes := map[span]int{}
	index := func(s span) int {
		if _, known := indexes[s]; !known {
			indexes[s] = len(m.spans)
			m.spans = append(m.spans, s)
			m.totals = append(m.totals, 0)
		}
		return indexes[s]
	}
	for i := range t.Origins {
		o := origin{level: len(m.levels), volume: 1, latest: t.Latest(i)}
		o.toDate = index(span{to: o.latest.Age})
		if volumes != nil {
			o.level, o.volume = 0, volumes[i]
		} else if o.latest.Amount <= 0 {
			o.level = -1
		}
		m.origins = append(m.origins, o)
		if o.level < 0 {
			continue
		}
		if o.level == len(m.levels) {
			m.levels = append(m.levels, level{})
		}
		m.levels[o.level].losses += o.latest.Amount
		var before triangle.Point
		for _, p := range filledCells(t, i) {
			c := observation{i: i, span: index(span{from: before.Age, to: p.Age}), amount: p.Amount - before.Amount}
			m.observations = append(m.observations, c)
			m.totals[c.span] += c.amount
			before = p
		}
	}
	m.increases = make([]growth, len(m.spans))
	return m
}

// filledCells gives an origin's cells on the cycle and off it, by age.
func filledCells(t *triangle.Triangle, i int) (points []triangle.Point) {
	for k, amount := range t.Cells[i] {
		if !math.IsNaN(amount) {
			points = append(points, triangle.Point{Age: t.Ages[k], Amount: amount})
		}
	}
	if t.OffCycle != nil {
		points = append(points, t.OffCycle[i]...)
		slices.SortFunc(points, func(a, b triangle.Point) int { return a.Age - b.Age })
	}
	return points
}

func (m *model) degreesOfFreedom() int { return len(m.observations) - len(m.levels) - 2 }

func (m *model) expected(i int) float64 {
	if o := m.origins[i]; o.level >= 0 {
		return o.volume * m.levels[o.level].value
	}
	return 0
}

func (m *model) mean(c observation) float64 { return m.expected(c.i) * m.increases[c.span].g }

// moveTo sets the curve and the levels that go with it. It gives the log likelihood, less a constant.
func (m *model) moveTo(logOmega, logTheta float64) (likelihood float64) {
	m.omega, m.theta = math.Exp(logOmega), math.Exp(logTheta)
	for j, s := range m.spans {
		m.increases[j] = m.at(float64(s.to)).since(m.at(float64(s.from)))
		if m.totals[j] != 0 {
			likelihood += m.totals[j] * math.Log(m.increases[j].g)
		}
	}
	used := make([]float64, len(m.levels))
	for _, o := range m.origins {
		if o.level >= 0 {
			used[o.level] += o.volume * m.increases[o.toDate].g
		}
	}
	for j := range m.levels {
		l := &m.levels[j]
		l.value = l.losses / used[j]
		likelihood += l.losses * math.Log(l.value)
	}
	return likelihood
}

// differentiate gives the likelihood's gradient in omega and theta, and sets the information.
func (m *model) differentiate() (gradient [2]float64) {
	m.information = symmetric{}
	for j := range m.levels {
		m.levels[j].cross = [2]float64{}
	}
	for r := range 2 {
		for j, d := range m.increases {
			if c := m.totals[j]; c != 0 {
				gradient[r] += c * d.slope[r] / d.g
				for s := range 2 {
					m.information[r][s] += c * (d.slope[r]/d.g*(d.slope[s]/d.g) - d.bend[r][s]/d.g)
				}
			}
		}
		for i, o := range m.origins {
			if d := m.increases[o.toDate]; o.level >= 0 {
				gradient[r] -= m.expected(i) * d.slope[r]
				m.levels[o.level].cross[r] += o.volume * d.slope[r]
				floats.AddScaled(m.information[r][:], m.expected(i), d.bend[r][:])
			}
		}
	}
	for _, l := range m.levels {
		for r := range 2 {
			floats.AddScaled(m.information[r][:], -l.cross[r]/l.information(), l.cross[:])
		}
	}
	return gradient
}

// fit climbs from omega = 1 and theta = a quarter of the last age.
func (m *model) fit(lastAge float64) error {
	switch {
	case len(m.levels) == 0 || m.levels[0].losses <= 0:
		return errNoLosses
	case m.degreesOfFreedom() <= 0:
		return errTooFew
	}
	if err := m.climb([2]float64{0, math.Log(lastAge / 4)}, lastAge); err != nil {
		return err
	}
	for _, c := range m.observations {
		if mu := m.mean(c); c.amount != mu {
			m.scale += numeric.Square(c.amount-mu) / mu / float64(m.degreesOfFreedom())
		}
	}
	switch {
	case !m.isWithin(1, lastAge):
		return errOutOfRange
	case !m.information.isPositiveDefinite() || !numeric.Finite(m.scale):
		return errNoMaximum
	}
	return nil
}

// isWithin reports whether the parameters are in their ranges, widened by a factor.
func (m *model) isWithin(slack, lastAge float64) bool {
	return max(m.omega, 1/m.omega) <= 10*slack && max(m.theta/lastAge, lastAge/m.theta) <= 100*slack
}

// climb takes Newton's steps in the logarithms, shortened while the likelihood would fall.
func (m *model) climb(at [2]float64, lastAge float64) error {
	const mostSteps, settled, shortest = 200, 1e-9, 1e-6
	height := m.moveTo(at[0], at[1])
	for range mostSteps {
		step, isNewton := m.direction()
		length := max(math.Abs(step[0]), math.Abs(step[1]))
		switch {
		case !m.isWithin(10, lastAge):
			return errOutOfRange
		case !numeric.Finite(length):
			return errNoMaximum
		case length < settled:
			return nil
		}
		for share := min(1, 0.5/length); ; share /= 2 {
			next := [2]float64{at[0] + share*step[0], at[1] + share*step[1]}
			reached := m.moveTo(next[0], next[1])
			// Close to the top, rounding hides the rise.
			if numeric.Finite(reached) && (reached >= height || isNewton && share*length < shortest) {
				at, height = next, reached
				break
			}
			if share*length < settled {
				return errNoMaximum
			}
		}
	}
	return errNoMaximum
}

// direction is Newton's step in the logarithms where the likelihood curves down, and otherwise a damped one.
func (m *model) direction() (step [2]float64, isNewton bool) {
	gradient, sizes := m.differentiate(), [2]float64{m.omega, m.theta}
	var curvature symmetric
	for r := range 2 {
		gradient[r] *= sizes[r]
		for s := range 2 {
			curvature[r][s] = m.information[r][s] * sizes[r] * sizes[s]
		}
		curvature[r][r] -= gradient[r]
	}
	if curvature.isPositiveDefinite() {
		return curvature.solve(gradient), true
	}
	least := (curvature[0][0]+curvature[1][1])/2 - math.Hypot((curvature[0][0]-curvature[1][1])/2, curvature[0][1])
	for r := range 2 {
		curvature[r][r] += math.Hypot(gradient[0], gradient[1]) - least
	}
	return curvature.solve(gradient), false
}

// sensitivity is a figure's gradient in all the parameters.
type sensitivity struct {
	levels map[int]float64
	shape  [2]float64
}

// standardError is the root of g'Vg, with V = σ²·J⁻¹ taken by blocks.
func (m *model) standardError(g sensitivity) float64 {
	variance := 0.0
	for _, j := range slices.Sorted(maps.Keys(g.levels)) {
		l, slope := m.levels[j], g.levels[j]
		variance += slope * slope / l.information()
		floats.AddScaled(g.shape[:], -slope/l.information(), l.cross[:])
	}
	solved := m.information.solve(g.shape)
	return math.Sqrt(m.scale * (variance + floats.Dot(solved[:], g.shape[:])))
}

// forecast carries each origin to the truncation age.
func (m *model) forecast(truncation float64, into *uncertainty.Modeled) {
	end, total := m.at(truncation), sensitivity{levels: map[int]float64{}}
	for i, o := range m.origins {
		ahead, expected := end.since(m.at(float64(o.latest.Age))), m.expected(i)
		var own sensitivity
		if o.level >= 0 {
			own.levels = map[int]float64{o.level: o.volume * ahead.g}
			total.levels[o.level] += o.volume * ahead.g
		}
		floats.AddScaled(own.shape[:], expected, ahead.slope[:])
		floats.Add(total.shape[:], own.shape[:])
		ultimate := o.latest.Amount + expected*ahead.g
		into.Add(uncertainty.Forecast{
			Latest:         o.latest.Amount,
			Ultimate:       ultimate,
			EarnedUltimate: ultimate - (1-into.Earned(i))*expected*end.g,
			ProcessSE:      math.Sqrt(m.scale * expected * ahead.g),
			ParameterSE:    m.standardError(own),
		})
	}
	into.Total.ParameterSE = m.standardError(total)
}
