// Package reserveglm gives the reserve and its prediction error under a generalized linear model of a triangle's
// increments. A cell valued at time t has the variance φ·μ^p and the mean
//
//	ln μ = b(age) + a(origin) + γ·max(t - t0, 0)
//
// where a is a parameter or the logarithm of premium, and the calendar trend γ is optional. With p = 1 and
// no trend, the reserve is the volume chain ladder's.
package reserveglm

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/glm"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
)

var errTooFew = errors.New("there are no more increments than parameters")

// options are a triangle's.
type options struct {
	power       float64
	byPremium   bool
	trendFrom   int // a valuation; 0 for no calendar trend
	futureTrend compute.Entry
	typedScale  compute.Entry
}

// group is an age or an origin.
type group struct {
	column  int // of its parameter; -1 if it has none
	dropped bool
	sum     float64 // of its increments; of a dropped one, when it was dropped
	count   int
}

// line is one triangle, as of its last full diagonal, with its model.
type line struct {
	uncertainty.Modeled
	options
	ages, origins []group
	cells         []exhibit.Pair // the origin and column of each increment that remains
	parameters    int
	fit           *glm.Fit
	scale         float64
	future        []uncertainty.Fitted
}

func (l *line) increment(c exhibit.Pair) float64 { return l.Triangle.Increment(c.I, c.J) }

// drop takes out the ages, and then the origins, whose increments add to 0 or less: no mean above 0 fits them.
func (l *line) drop() {
	t := l.Triangle
	l.ages, l.origins = make([]group, len(t.Ages)), make([]group, len(t.Origins))
	l.cells = exhibit.Pairs(len(t.Origins), len(t.Ages))
	for {
		l.cells = slices.DeleteFunc(l.cells, func(c exhibit.Pair) bool {
			return math.IsNaN(l.increment(c)) || l.origins[c.I].dropped || l.ages[c.J].dropped
		})
		if l.dropFrom(l.ages, func(c exhibit.Pair) int { return c.J }) {
			continue
		}
		if l.byPremium || !l.dropFrom(l.origins, func(c exhibit.Pair) int { return c.I }) {
			return
		}
	}
}

func (l *line) dropFrom(groups []group, of func(exhibit.Pair) int) (some bool) {
	sums := make([]float64, len(groups))
	sizes := make([]float64, len(groups))
	counts := make([]int, len(groups))
	for _, c := range l.cells {
		sums[of(c)] += l.increment(c)
		sizes[of(c)] += math.Abs(l.increment(c))
		counts[of(c)]++
	}
	for j, sum := range sums {
		if math.Abs(sum) < 1e-12*sizes[j] { // increments that cancel leave rounding
			sum = 0
		}
		if !groups[j].dropped {
			groups[j] = group{dropped: sum <= 0, sum: sum, count: counts[j]}
			some = some || sum <= 0
		}
	}
	return some
}

// number gives the parameters their columns: the ages, the origins after the first, and last the trend.
func (l *line) number() {
	next := func(g *group, has bool) {
		g.column = -1
		if has && !g.dropped {
			g.column = l.parameters
			l.parameters++
		}
	}
	for k := range l.ages {
		next(&l.ages[k], true)
	}
	first := slices.IndexFunc(l.origins, func(g group) bool { return !g.dropped })
	for i := range l.origins {
		next(&l.origins[i], !l.byPremium && i != first)
	}
	if l.trendFrom > 0 {
		l.parameters++
	}
}

// row gives a cell's row of the design, and its offset.
func (l *line) row(c exhibit.Pair) (terms []glm.Term, offset float64) {
	t := l.Triangle
	terms = append(make([]glm.Term, 0, 3), glm.Indicator(l.ages[c.J].column))
	if column := l.origins[c.I].column; column >= 0 {
		terms = append(terms, glm.Indicator(column))
	}
	if l.byPremium {
		offset = math.Log(l.Volume(c.I))
	}
	valuation := t.Origins[c.I].Start + t.Ages[c.J]
	if l.futureTrend.Given && valuation > t.Valuation {
		offset += math.Log1p(l.futureTrend.Number) * float64(valuation-t.Valuation) / 12
		valuation = t.Valuation
	}
	if l.trendFrom > 0 && valuation > l.trendFrom {
		terms = append(terms, glm.Term{Column: l.parameters - 1, Value: float64(valuation-l.trendFrom) / 12})
	}
	return terms, offset
}

// badIncrement is one that the variance's power does not allow.
type badIncrement struct{ exhibit.Pair }

func (badIncrement) Error() string {
	return "an increment is negative under Tweedie errors, or not above 0 under gamma errors"
}

func (l *line) estimate(ctx context.Context) (err error) {
	l.drop()
	l.number()
	m := glm.Model{X: glm.NewDesign(l.parameters), Power: l.power}
	var start []float64
	for _, c := range l.cells {
		y := l.increment(c)
		if y < 0 && l.power > 1 || y == 0 && l.power == 2 {
			return badIncrement{Pair: c}
		}
		terms, offset := l.row(c)
		m.X.Add(terms...)
		m.Y = append(m.Y, y)
		m.Offsets = append(m.Offsets, offset)
		start = append(start, l.ages[c.J].sum/float64(l.ages[c.J].count))
	}
	if len(l.cells) <= l.parameters {
		return errTooFew
	}
	if l.fit, err = m.FitFromMeans(ctx, start); err != nil {
		return err
	}
	l.scale = l.fit.Dispersion()
	if l.typedScale.Given {
		l.scale = l.typedScale.Number
	}
	l.forecast()
	return nil
}

// parameterError is the root of g'Vg.
func (l *line) parameterError(gradient []float64) float64 {
	g := mat.NewVecDense(len(gradient), gradient)
	return math.Sqrt(max(0, l.scale*mat.Inner(g, l.fit.Unscaled, g)))
}

func (l *line) forecast() {
	tail, total := l.Development.Tail(), make([]float64, l.parameters)
	for i, p := range l.Projections {
		gradient := make([]float64, l.parameters)
		var whole, ahead, variance float64
		for k, age := range l.Triangle.Ages {
			if l.origins[i].dropped || l.ages[k].dropped {
				continue
			}
			terms, eta := l.row(exhibit.Pair{I: i, J: k})
			for _, t := range terms {
				eta += t.Value * l.fit.Coefficients[t.Column]
			}
			mu := math.Exp(eta)
			whole += mu
			if age <= p.Age {
				continue
			}
			ahead += mu
			variance += l.scale * l.fit.Variance(mu)
			for _, t := range terms {
				gradient[t.Column] += mu * t.Value
			}
			l.future = append(l.future, uncertainty.Fitted{I: i, Age: age, Mean: mu})
		}
		floats.Add(total, gradient)
		ultimate := (p.Latest + ahead) * tail
		l.Add(uncertainty.Forecast{
			Latest:         p.Latest,
			Ultimate:       ultimate,
			EarnedUltimate: ultimate - (1-l.Earned(i))*tail*whole,
			ProcessSE:      tail * math.Sqrt(variance),
			ParameterSE:    tail * l.parameterError(gradient),
		})
	}
	l.Total.ParameterSE = tail * l.parameterError(total)
}

// trend gives the annual calendar trend and its standard error, or NaN.
func (l *line) trend() (annual, standardError float64) {
	if l.trendFrom == 0 {
		return math.NaN(), math.NaN()
	}
	j := l.parameters - 1
	gamma := l.fit.Coefficients[j]
	return math.Expm1(gamma), math.Exp(gamma) * math.Sqrt(l.scale*l.fit.Unscaled.At(j, j))
}

func (l *line) residuals() (all []uncertainty.Fitted) {
	for j := 0; l.NoFit == nil && j < len(l.cells); j++ {
		c, mu := l.cells[j], l.fit.Means[j]
		f := uncertainty.Fitted{I: c.I, Age: l.Triangle.Ages[c.J], Mean: mu}
		// In an exact fit, rounding over a scale of rounding would look like a residual.
		if gap := l.fit.Y[j] - mu; math.Abs(gap) > 1e-11*mu {
			f.Residual = numeric.RatioOrZero(gap, math.Sqrt(l.scale*l.fit.Variance(mu)))
		}
		all = append(all, f)
	}
	return all
}
