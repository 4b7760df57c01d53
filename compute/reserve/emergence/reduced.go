package emergence

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Dimension is a direction through a triangle.
type Dimension uint8

// The dimensions.
const (
	ByAge Dimension = iota
	ByOrigin
	ByDiagonal
)

// String gives age, origin or diagonal.
func (d Dimension) String() string {
	return [...]string{"age", "origin", "diagonal"}[min(d, ByDiagonal)]
}

// TermShape says how the positions of a [ModelTerm] get their values.
type TermShape uint8

// The shapes.
const (
	LevelShape   TermShape = iota // one shared parameter
	BetweenShape                  // on the straight line that joins the positions on either side
	TrendShape                    // each is the one before times 1 + a shared rate
)

// ModelTerm covers the positions From to To, numbered from 0, of one dimension.
type ModelTerm struct {
	Dimension Dimension
	From, To  int
	Shape     TermShape
}

// ReducedModel is an actuary's own model of the increments, a(d)·h(w)·g(k). An
// age that no term covers has its own level; such an origin or diagonal has no effect.
type ReducedModel struct {
	Name         string
	ChainLadder  bool    // a(d) is a factor on the previous cumulative
	AddDiagonals bool    // g(k) is added rather than multiplied
	BaseLevel    float64 // multiplies the reported h and divides the reported a; 0 means 1
	Terms        []ModelTerm
}

// termError is a fault in one of a model's terms.
type termError struct {
	term  int
	shape bool // in its shape rather than its range
	text  string
}

func (e termError) Error() string { return e.text }

// span gives the first and last positions that a model can give a value.
func (in *increments) span(d Dimension) (first, last int) {
	switch d {
	case ByAge:
		return 1, len(in.Ages) - 1
	case ByOrigin:
		return 0, len(in.Origins) - 1
	}
	return 0, in.latest
}

// cover checks a model, and gives the term at each position of each dimension, or -1.
func (in *increments) cover(m ReducedModel) (owners [3][]int, err error) {
	for d := range owners {
		_, last := in.span(Dimension(d))
		owners[d] = slices.Repeat([]int{-1}, last+1)
	}
	for i, t := range m.Terms {
		if t.Dimension > ByDiagonal || t.Shape > TrendShape {
			return owners, errors.New("a term has an unknown dimension or shape")
		}
		first, last := in.span(t.Dimension)
		switch {
		case t.From > t.To:
			return owners, termError{term: i, shape: false, text: "the range ends before it starts; swap From and To"}
		case t.From < 0 || t.To > last:
			return owners, termError{term: i, shape: false, text: "the range lies outside the triangle; correct it"}
		case t.To < first:
			return owners, termError{
				term:  i,
				shape: false,
				text:  "the first age has no previous amount and is not modeled; start at the second",
			}
		case slices.Max(owners[t.Dimension][t.From:t.To+1]) >= 0:
			return owners, termError{
				term:  i,
				shape: false,
				text:  "this range overlaps another of the same model; give each " + t.Dimension.String() + " one row",
			}
		}
		for at := max(t.From, first); at <= t.To; at++ {
			owners[t.Dimension][at] = i
		}
	}
	for i, t := range m.Terms {
		if fault := in.shapeFault(m, t, owners[t.Dimension]); fault != "" {
			return owners, termError{term: i, shape: true, text: fault}
		}
	}
	return owners, nil
}

func (in *increments) shapeFault(m ReducedModel, t ModelTerm, owners []int) string {
	first, last := in.span(t.Dimension)
	switch {
	case t.Shape == BetweenShape && (t.From <= first || t.To == last):
		return "between needs a neighbor on each side; narrow the range, or make it a level"
	case t.Shape != TrendShape:
	case t.Dimension == ByDiagonal && m.AddDiagonals:
		return "added diagonal effects cannot have a trend; multiply them, or make it a level"
	case t.From <= first:
		return "a trend grows from the position before it, and there is none; start it one later"
	case owners[t.From-1] >= 0 && m.Terms[owners[t.From-1]].Shape == BetweenShape:
		return "a trend cannot follow between, since each would rest on the other; put a level between them"
	}
	return ""
}

func (in *increments) reduced(m ReducedModel) (Fit, error) {
	owners, err := in.cover(m)
	if err != nil {
		return Fit{}, err
	}
	s := in.newSurface()
	s.ladder = m.ChainLadder
	s.added = m.AddDiagonals
	if s.added {
		clear(s.curves[ByDiagonal].rules)
	}
	for d := range owners {
		s.layOut(m, Dimension(d), owners[d])
	}
	fit, err := s.fit()
	if err == nil {
		fit.Terms = s.report(m)
	}
	return fit, err
}

// anchor gives the term that is held at 1 because the terms cover all of a dimension, or -1.
func (s *surface) anchor(m ReducedModel, d Dimension, owners []int) int {
	if d == ByAge || d == ByDiagonal && s.added ||
		slices.ContainsFunc(s.in.scoredPositions(d), func(at int) bool { return owners[at] < 0 }) {
		return -1
	}
	return slices.IndexFunc(m.Terms, func(t ModelTerm) bool { return t.Dimension == d && t.Shape == LevelShape })
}

// layOut sets the rules of one dimension.
func (s *surface) layOut(m ReducedModel, d Dimension, owners []int) {
	curve, held := &s.curves[d], s.anchor(m, d, owners)
	starts := s.in.means
	if s.ladder {
		starts = s.in.factors
	}
	first, last := s.in.span(d)
	between := func(at int) bool { return owners[at] >= 0 && m.Terms[owners[at]].Shape == BetweenShape }
	for at := first; at <= last; at++ {
		t := ModelTerm{Dimension: d, From: at, To: at}
		if owners[at] >= 0 {
			t = m.Terms[owners[at]]
		}
		var rule positionRule
		switch {
		case owners[at] == held && held >= 0, owners[at] < 0 && d != ByAge:
			continue
		case t.Shape == BetweenShape:
			rule = positionRule{kind: betweenRule, from: at, to: at}
			for between(rule.from) {
				rule.from--
			}
			for between(rule.to) {
				rule.to++
			}
		case t.Shape == TrendShape:
			rule = positionRule{kind: growthRule, parameter: s.parameter(0)}
			if d == ByDiagonal && t.To == last {
				curve.grow(at, rule.parameter)
			}
		case d == ByAge:
			rule = positionRule{kind: levelRule, parameter: s.parameter(stat.Mean(starts[at:t.To+1], nil))}
		default:
			rule = positionRule{kind: levelRule, parameter: s.parameter(curve.rules[at].fixed)}
		}
		for i := at; i <= t.To; i++ {
			curve.rules[i] = rule
		}
		at = t.To
	}
}

// report lists every position's value, and the rate of each trend.
func (s *surface) report(m ReducedModel) (terms []Term) {
	base := cmp.Or(m.BaseLevel, 1)
	for i, curve := range s.curves {
		d, scale := Dimension(i), [...]float64{1 / base, base, 1}[i]
		_, last := s.in.span(d)
		first, kind := 1, d.String()
		if d == ByOrigin {
			first = 0
		} else if d == ByAge && s.ladder {
			kind = "factor"
		}
		for at := first; at <= last; at++ {
			term := Term{
				Kind:          kind,
				Dimension:     d,
				Position:      at,
				Value:         curve.values[at] * scale,
				StandardError: math.NaN(),
			}
			if r := curve.rules[at]; r.kind == levelRule {
				term.StandardError = s.errors[r.parameter] * math.Abs(scale)
			}
			terms = append(terms, term)
		}
	}
	for _, t := range m.Terms {
		if t.Shape == TrendShape {
			rate := s.curves[t.Dimension].rules[t.From].parameter
			terms = append(terms, Term{
				Kind:          t.Dimension.String() + "_trend",
				Dimension:     t.Dimension,
				Position:      t.From,
				Value:         s.theta[rate],
				StandardError: s.errors[rate],
			})
		}
	}
	return terms
}
