// Package munich projects paid and incurred losses together, each knowing how far it stands from the other.
// With x an origin's amount of one measure and y that of the other, a step gives
//
//	f·x + b·(y - q·x),  b = λ·σ / ρ
//
// where f is the selected factor, q the usual ratio of y to x, σ and ρ the spreads about them, and λ the slope
// of the factors' residuals on the ratios'.
package munich

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
)

// step is one measure's development from an age to the next.
type step struct {
	factor, sigma float64
	ratio, rho    float64 // q and ρ; NaN with too few origins
	slope         float64
}

// next gives the amount after the step. It falls back on f·x, and says so, where that would be negative.
func (s step) next(x, y float64) (amount float64, fellBack bool) {
	if s.slope == 0 {
		return s.factor * x, false
	}
	amount = s.factor*x + s.slope*(y-s.ratio*x)
	if amount < 0 {
		return s.factor * x, true
	}
	return amount, false
}

// residual is a pair's: u of its ratio, and v of its link ratio.
type residual struct {
	joint.Spot
	u, v float64
}

// side is one measure of a line, with its settings and, once it is fitted, its steps.
type side struct {
	own, other              development.Quantity
	logLinear               bool
	fixedSigma, typedLambda compute.Entry

	steps     []step
	residuals []residual
	lambda    float64
	square    [][]float64 // each origin from its start on, before the tail
	fellBack  map[exhibit.Pair]bool
}

// line is one segment. One that lacks a measure has no steps.
type line struct {
	*development.Line
	sides [2]side // by Quantity
}

func (l *line) isWhole() bool { return l.Has(joint.Paid, joint.Incurred) }

// gap is the standardized distance of y/x from its mean, before division by the spread. Rounding counts as 0.
func gap(x, y, mean float64) float64 {
	if d := y/x - mean; math.Abs(d) >= 1e-12 {
		return d * math.Sqrt(x)
	}
	return 0
}

// spread is NaN with under two gaps.
func spread(gaps []float64) float64 {
	return math.Sqrt(joint.Over(floats.Dot(gaps, gaps), float64(len(gaps)-1)))
}

func (l *line) fit() {
	for q := range l.sides {
		l.sides[q].fit(l.Line)
	}
	l.project()
}

func (s *side) fit(l *development.Line) {
	s.steps = make([]step, len(l.Triangle.Ages)-1)
	sigmas := make([]float64, len(s.steps))
	for k := range s.steps {
		s.measureRatio(l, k)
		s.measureFactor(l, k)
		sigmas[k] = s.steps[k].sigma
		if math.IsNaN(sigmas[k]) && s.fixedSigma.Given {
			sigmas[k] = s.fixedSigma.Number
		}
	}
	uncertainty.FillSigmas(sigmas, s.logLinear)
	var products, squares float64
	for _, r := range s.residuals {
		products += r.u * r.v
		squares += r.u * r.u
	}
	s.lambda = numeric.RatioOrZero(products, squares)
	if s.typedLambda.Given {
		s.lambda = s.typedLambda.Number
	}
	for k := range s.steps {
		at := &s.steps[k]
		at.sigma = sigmas[k]
		if at.rho > 0 {
			at.slope = s.lambda * at.sigma / at.rho
		}
	}
}

// measureRatio takes every origin that has both measures above 0, the latest diagonal and excluded pairs too.
func (s *side) measureRatio(l *development.Line, k int) {
	var xs, ys []float64
	for i := range l.Triangle.Origins {
		if x, y := l.Cells[s.own][i][k], l.Cells[s.other][i][k]; x > 0 && y > 0 {
			xs = append(xs, x)
			ys = append(ys, y)
		}
	}
	ratio, gaps := joint.Over(floats.Sum(ys), floats.Sum(xs)), make([]float64, len(xs))
	for j := range gaps {
		gaps[j] = gap(xs[j], ys[j], ratio)
	}
	s.steps[k].ratio, s.steps[k].rho = ratio, spread(gaps)
}

// column is the place of a line's step among the measure's own, or -1 if its triangle lacks that step.
func (s *side) column(l *development.Line, k int) int {
	d := l.Selected[s.own].Development
	if own := d.Triangle.Column(l.Triangle.Ages[k]); own < len(d.Steps) {
		return own
	}
	return -1
}

func (s *side) measureFactor(l *development.Line, k int) {
	at, d, own := &s.steps[k], l.Selected[s.own].Development, s.column(l, k)
	if own < 0 {
		at.factor, at.sigma = 1, math.NaN()
		return
	}
	at.factor = d.Factors[own]
	var gaps []float64
	var cells []joint.Spot
	for _, p := range d.Steps[own].Pairs {
		if p.Used && p.X > 0 {
			gaps = append(gaps, gap(p.X, p.Y, at.factor))
			cells = append(cells, joint.Spot{Line: l, I: l.Triangle.Row(d.Triangle.Origins[p.Row]), K: k})
		}
	}
	at.sigma = spread(gaps)
	for j, cell := range cells {
		if y := cell.Of(s.other); at.sigma > 0 && at.rho > 0 && y > 0 {
			u := gap(cell.Of(s.own), y, at.ratio) / at.rho
			s.residuals = append(s.residuals, residual{Spot: cell, u: u, v: gaps[j] / at.sigma})
		}
	}
}

// project moves both measures from their values before each step.
func (l *line) project() {
	for q := range l.sides {
		l.sides[q].square = development.Empty(l.Triangle).Cells
		l.sides[q].fellBack = map[exhibit.Pair]bool{}
	}
	for i := range l.Triangle.Origins {
		from, known := joint.Spot{Line: l.Line, I: i}.Start(joint.Paid, joint.Incurred)
		for q := range l.sides {
			l.sides[q].square[i][from] = 0
			if known {
				l.sides[q].square[i][from] = l.Cells[q][i][from]
			}
		}
		for k := from; k < len(l.Triangle.Ages)-1; k++ {
			for q := range l.sides {
				s := &l.sides[q]
				amount, fellBack := s.steps[k].next(s.square[i][k], l.sides[s.other].square[i][k])
				s.square[i][k+1] = amount
				if fellBack {
					s.fellBack[exhibit.Pair{I: i, J: k + 1}] = true
				}
			}
		}
	}
}
