package triangle

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Selection is the actuary's judgment on a triangle. The zero value takes
// all-period volume averages and no tail.
type Selection struct {
	Average    Average
	SkipZeros  bool // leave out every pair in which either cell is 0
	Exclusions []Exclusion
	Choices    []Choice

	Tail        float64 // from the last age to ultimate; 0 means 1
	TailCurve   Curve   // in place of Tail
	TailFitFrom int     // the first age, in months, whose factor enters the curves
	TailPeriods int     // steps for which a curve is extended; 0 means 100
}

// Exclusion leaves out every pair that matches all its fields that are not zero.
type Exclusion struct {
	Origin    Origin
	Age       int // at which the pair starts
	Valuation int // at which it ends
}

// Matches reports whether the exclusion covers an origin's step between two ages.
func (e Exclusion) Matches(o Origin, from, to int) bool {
	return (e.Origin.Months == 0 || e.Origin.Start == o.Start) &&
		(e.Age == 0 || e.Age == from) && (e.Valuation == 0 || e.Valuation == o.Start+to)
}

// TailAge is the age of a Choice for the tail, whatever the triangle's last age.
const TailAge = math.MaxInt32

// Choice selects the factor of the step that starts at an age: a number, or, if
// Factor is 0, an average for that age alone. Numbers at or past the last age
// multiply into the tail and replace the Selection's own.
type Choice struct {
	Age     int
	Factor  float64
	Average Average
}

// Step is the development from one column to the next.
type Step struct {
	Pairs   []Pair  // in order of origin
	Average Average // the one that applies; a typed factor has the Selection's
	Typed   bool    // the factor is a Choice's number
	Missing bool    // no average exists, so the factor is 1
}

// Development is a triangle with its selected factors and pattern.
type Development struct {
	Triangle  *Triangle
	Selection Selection
	Steps     []Step    // one fewer than the columns
	Factors   []float64 // one for each column; the last is the tail
	Pattern   Pattern
	TailTyped bool // the tail comes from Choices
	NoFit     bool // the tail curve that was asked for gives no tail, so it is 1
}

// Develop selects the factors of a triangle.
func (t *Triangle) Develop(s Selection) (*Development, error) {
	if err := cmp.Or(t.check(), s.check()); err != nil {
		return nil, err
	}
	d := t.develop(s, math.MaxInt)
	if !d.TailTyped {
		tail := cmp.Or(s.Tail, 1)
		if s.TailCurve != NoCurve {
			if _, tail = d.FitTail(s.TailCurve); math.IsNaN(tail) {
				tail, d.NoFit = 1, true
			}
		}
		d.Factors[len(d.Steps)] = tail
	}
	d.Pattern = NewPattern(t.Ages, d.Factors, t.Origins[0].Months)
	if slices.ContainsFunc(d.Pattern.CDF, func(f float64) bool { return f == 0 || math.IsInf(f, 0) }) {
		return nil, errors.New("the factors multiply to more or less than can be computed; check the figures and the selections")
	}
	return d, nil
}

// AsOf gives the pattern that was to be had at an earlier valuation: the same
// average and exclusions on the pairs that had ended by then, with the choices
// made then. A step with no average takes today's factor, and so does the tail
// unless the choices give one.
func (d *Development) AsOf(valuation int, choices []Choice) Pattern {
	s := d.Selection
	s.Choices = choices
	then := d.Triangle.develop(s, valuation)
	for k := range then.Factors {
		if k < len(then.Steps) && then.Steps[k].Missing || k == len(then.Steps) && !then.TailTyped {
			then.Factors[k] = d.Factors[k]
		}
	}
	return NewPattern(d.Pattern.Ages, then.Factors, d.Pattern.OriginMonths)
}

// FitTail fits a curve to the selected factors and gives the tail that it
// implies, or NaN.
func (d *Development) FitTail(c Curve) (CurveFit, float64) {
	first, _ := slices.BinarySearch(d.Triangle.Ages, d.Selection.TailFitFrom)
	fit := c.Fit(d.Factors[:len(d.Steps)], first)
	return fit, fit.Tail(len(d.Factors), cmp.Or(d.Selection.TailPeriods, 100))
}

// Tail is the selected factor from the last age to ultimate.
func (d *Development) Tail() float64 { return d.Factors[len(d.Steps)] }

// develop settles every step from the pairs that end by a valuation, and the
// tail as far as the choices give it.
func (t *Triangle) develop(s Selection, through int) *Development {
	n := len(t.Ages)
	d := &Development{Triangle: t, Selection: s, Steps: make([]Step, n-1), Factors: make([]float64, n)}
	for k := range d.Steps {
		d.Steps[k].Average = s.Average
	}
	d.Factors[n-1] = 1
	for _, c := range s.Choices {
		switch k := t.Column(c.Age); {
		case c.Age >= t.Ages[n-1]:
			if c.Factor > 0 {
				d.Factors[n-1], d.TailTyped = d.Factors[n-1]*c.Factor, true
			}
		case k < 0: // an age that this triangle lacks
		case c.Factor > 0:
			d.Factors[k], d.Steps[k].Typed = c.Factor, true
		default:
			d.Steps[k].Average = c.Average
		}
	}
	size := 0
	for i := range t.Origins {
		size += max(0, t.LastColumn(i))
	}
	pairs := make([]Pair, 0, size)
	for k := range d.Steps {
		step, first := &d.Steps[k], len(pairs)
		pairs = t.appendPairs(pairs, k, &s, through)
		step.Pairs = slices.Clip(pairs[first:])
		step.Average.Each(step.Pairs, func(j int) { step.Pairs[j].Used = true })
		if !step.Typed {
			if d.Factors[k] = step.Average.Of(step.Pairs); math.IsNaN(d.Factors[k]) {
				d.Factors[k], step.Missing = 1, true
			}
		}
	}
	return d
}

func (t *Triangle) appendPairs(pairs []Pair, k int, s *Selection, through int) []Pair {
	for i, o := range t.Origins {
		x, y := t.Cells[i][k], t.Cells[i][k+1]
		if math.IsNaN(x) || math.IsNaN(y) || o.Start+t.Ages[k+1] > through {
			continue
		}
		excluded := s.SkipZeros && (x == 0 || y == 0)
		for _, e := range s.Exclusions {
			excluded = excluded || e.Matches(o, t.Ages[k], t.Ages[k+1])
		}
		pairs = append(pairs, Pair{Row: i, X: x, Y: y, Excluded: excluded})
	}
	return pairs
}

func (t *Triangle) check() error {
	switch {
	case len(t.Origins) == 0 || len(t.Ages) == 0:
		return errors.New("the triangle has no figures on a full diagonal")
	case len(t.Cells) != len(t.Origins) || t.OffCycle != nil && len(t.OffCycle) != len(t.Origins) ||
		slices.ContainsFunc(t.Cells, func(row []float64) bool { return len(row) != len(t.Ages) }):
		return errors.New("the triangle needs a row for each origin and a cell for each age")
	case t.Ages[0] <= 0 || !slices.IsSorted(t.Ages) || t.Origins[0].Months <= 0:
		return errors.New("ages must ascend from above 0, and origins must have a length")
	}
	return nil
}

func (s Selection) check() error {
	if !(s.Tail >= 0) {
		return fmt.Errorf("the tail of %g is not above 0", s.Tail)
	}
	for _, c := range s.Choices {
		if !(c.Factor >= 0) {
			return fmt.Errorf("the factor of %g is not above 0", c.Factor)
		}
	}
	return nil
}
