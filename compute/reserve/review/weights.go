package review

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
)

// weighting is the weights that were selected for an origin, not yet scaled.
type weighting struct {
	development.Judgment                 // its Place has no Indication
	weights              []compute.Value // by candidate, linked to their cells
	cells                []compute.Entry // by candidate; none if it is carried forward
}

// weightingOf reads a row of Weights.
func (s *study) weightingOf(row *development.Row, origin string) *weighting {
	w := &weighting{}
	w.Place = development.Place{Kind: development.OfWeight, Origin: origin}
	w.Note = row.Get(development.NoteColumn).Text()
	if isForAll(row) {
		w.Origin = development.AllOrigins
	}
	for _, c := range s.candidates {
		e, col := c.weightIn(row)
		v := compute.Num(e.Number).From(e.Cell)
		if !e.Given && col >= 0 {
			v = compute.Blank(row.Rows.Table.Cell(row.Index, col))
		}
		w.weights, w.cells = append(w.weights, v), append(w.cells, e)
	}
	return w
}

// carriedWeighting gives the prior review's weights for an origin, else those for all. It is nil if there
// were none, or if one is on an indication that the origin lacks today.
func (s *study) carriedWeighting(o *origin) *weighting {
	carried := s.carry.Of(o.line.segment(), development.OfWeight)
	for _, name := range []string{o.Origin.String(), development.AllOrigins} {
		var w *weighting
		for _, j := range carried {
			if j.Origin != name {
				continue
			}
			at := slices.IndexFunc(s.candidates, func(c candidate) bool { return c.id == j.Indication })
			if at < 0 || !numeric.Finite(o.ultimates[at]) || !(j.Value.Float() > 0) {
				return nil
			}
			if w == nil {
				w = &weighting{Judgment: j, weights: compute.Nums(make([]float64, len(s.candidates))...)}
				w.Indication = ""
			}
			w.weights[at] = compute.Num(j.Value.Float())
		}
		if w != nil {
			return w
		}
	}
	return nil
}

// enteredWeighting gives the weights typed on the origin's row of its tab, or nil.
func (s *study) enteredWeighting(o *origin) (*weighting, error) {
	w := &weighting{}
	w.Place = development.Place{Kind: development.OfWeight, Origin: o.Origin.String()}
	w.Entered = true
	var first compute.Entry
	sum := 0.0
	for _, c := range s.candidates {
		e, weight := s.entries.weights[c.id].Get(o.key()...), 0.0
		if e.Given {
			first, weight = first.Or(e), e.Number
		}
		sum += weight
		w.weights, w.cells = append(w.weights, compute.Num(weight)), append(w.cells, e)
	}
	switch {
	case !first.Given:
		return nil, nil
	case sum == 0:
		return nil, first.Faultf("the weights of this row add to 0; type one above 0, or empty them")
	}
	return w, nil
}

// takeWeights takes the origin's entered weights, else its row of Weights, else those carried, else the defaults.
func (s *study) takeWeights(o *origin) error {
	if row := o.line.weightRows[o.Origin]; row != nil {
		o.standing = s.weightingOf(row, o.Origin.String())
	} else {
		o.standing = s.carriedWeighting(o)
	}
	entered, err := s.enteredWeighting(o)
	o.weighting = cmp.Or(entered, o.standing)
	o.weights = make([]float64, len(s.candidates))
	if o.weighting == nil {
		defaults := o.defaultWeights(o.line.threshold)
		copy(o.weights, defaults[:])
		return err
	}
	for j, c := range s.candidates {
		o.weights[j] = o.weighting.weights[j].Float()
		if o.weights[j] > 0 && !numeric.Finite(o.ultimates[j]) {
			where := strings.TrimSpace(o.line.segment().Name + " " + o.Origin.String())
			return o.weighting.cells[j].Faultf("%s gives no ultimate for %s; move the weight", c.label, where)
		}
	}
	return err
}

// hasWeight reports whether some origin of the lines gives a candidate weight.
func hasWeight(j int, lines ...*line) bool {
	return slices.ContainsFunc(lines, func(l *line) bool {
		return slices.ContainsFunc(l.origins, func(o *origin) bool { return o.weights[j] > 0 })
	})
}

func (x *exhibits) addWeights() {
	var columns []column
	for _, j := range x.shown {
		c := x.candidates[j]
		cell := fmt.Sprintf("weightings[indication = %q]", c.id)
		live := "if(selecting.entered > 0, n(" + cell + ".entry) / selecting.entered, " +
			cell + ".standing / sum(weightings.standing))"
		weight := func(o *origin) compute.Value {
			if o.line.hasTab() {
				return compute.Num(o.weights[j]).Is(live)
			}
			return compute.Num(o.weights[j])
		}
		columns = append(columns, exhibit.Percent(c.id, c.label, weight).Digits(1).PrintedIf(hasWeight(j, x.lines...)))
	}
	x.weights = x.byOrigin("weights", "Weights on the indications", columns...)
	x.weights.Note("%s", x.weightsRule())
	x.weights.SegmentNotes(x.Set.Series, func(i int) []string { return x.lines[i].weightNotes() })
}

func (x *exhibits) weightsRule() string {
	rule := "Typed weights are scaled to add to 1. Where there are none, the measures share the weight equally"
	if x.hasPremium {
		rule += ", and each puts its part on Bornhuetter-Ferguson while its share developed " +
			"is below the maturity threshold, and then on its chain ladder"
	}
	return rule + "."
}

func (l *line) weightNotes() []string {
	return l.notes("Weights for ", func(o *origin) *development.Judgment {
		if o.weighting == nil || o.weighting.Note == "" && o.weighting.Made == "" {
			return nil
		}
		return &o.weighting.Judgment
	})
}

// pairing is an origin with one of the indications, and a row of the table weightings.
type pairing struct {
	*origin
	candidate
	j int
}

// weightEntry is the entry cell for an origin's weight on a candidate; null if that gives it no ultimate.
func (x *exhibits) weightEntry(p pairing) compute.Value {
	if !numeric.Finite(p.ultimates[p.j]) {
		return compute.Null()
	}
	return x.entries.weights[p.id].Cell(p.key()...)
}

// standingWeight is the weight that applies while the origin has none entered.
func (x *exhibits) standingWeight(p pairing) compute.Value {
	if p.standing != nil {
		return p.standing.weights[p.j]
	}
	isYoung := p.kind.ID == expected.BF.ID
	if !p.isStandard() || !isYoung && p.kind.ID != expected.ChainLadder.ID {
		return compute.Int(0)
	}
	if !expected.OnPremium(p.estimateOn(p.on)) {
		return compute.Num(p.defaultWeights(0)[p.j])
	}
	test := x.sideOn(p.on).prefix() + "priors.developed < " + development.Literal(p.line.threshold)
	if isYoung {
		return compute.Derived().Is("if(" + test + ", 1, 0)")
	}
	return compute.Derived().Is("if(" + test + ", 0, 1)")
}

// addWeightings adds the workings by which the weights of a line with a tab follow its entries.
func (x *exhibits) addWeightings() {
	t := development.NewTable(x.Exhibits, "weightings", "Workings of the weights, which follow the entries",
		exhibit.Year("origin", "Origin", func(p pairing) compute.Value { return development.OriginValue(p.Origin) }).
			Key(),
		exhibit.Text("indication", "Indication", func(p pairing) compute.Value { return compute.Word(p.id, p.label) }).
			Key(),
		exhibit.Number("standing", "Weight with none entered", x.standingWeight),
		exhibit.Number("entry", "Weight entered", x.weightEntry))
	t.Layout = compute.Grid
	t.Show = compute.NotInPDF
	for o := range x.origins {
		for i := 0; o.line.hasTab() && i < len(x.shown); i++ {
			t.Add(o.line.segment(), pairing{origin: o, candidate: x.candidates[x.shown[i]], j: x.shown[i]})
		}
	}
}
