// Package berquistsherman restates a triangle's history as if case reserves had always been as strong, and claims
// had always closed as fast, as on its latest diagonal:
//
//	case adjusted = paid + the latest average case reserve, detrended, × open claims
//	settlement adjusted = what the origin had paid when the latest share of its claims was closed
//
// The chain ladder of a restated triangle then carries the actual latest amounts to ultimate.
package berquistsherman

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/claimcount"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/shift"
)

// adjustment is one of the three.
type adjustment int

const (
	forCase adjustment = iota
	forSettlement
	forBoth
)

// adjustments has each one's words, and the measure that it restates.
var adjustments = [...]struct {
	id, label, indication string
	restates              development.Quantity
}{
	{id: "case_adjusted", label: "Case adjusted", indication: "berquist_sherman_case", restates: joint.Incurred},
	{
		id:         "settlement_adjusted",
		label:      "Settlement adjusted",
		indication: "berquist_sherman_settlement",
		restates:   joint.Paid,
	},
	{id: "both_adjusted", label: "Both adjusted", indication: "berquist_sherman_both", restates: joint.Incurred},
}

// line is one segment's inputs and its restated triangles.
type line struct {
	*development.Line
	counts claimcount.Counts
	trend  claimcount.Trend
	caseTo int // the last column whose case reserves are adjusted
	linear bool

	allows   [len(adjustments)]bool
	restated [len(adjustments)]*development.Selected
	// By age, the origin that sets each level; -1 where none does.
	caseBenchmarks, rateBenchmarks []int
}

func (l *line) newest(k int, fits func(joint.Spot) bool) int {
	i := len(l.Triangle.Origins) - 1
	for i >= 0 && !fits(joint.Spot{Line: l.Line, I: i, K: k}) {
		i--
	}
	return i
}

func hasCase(s joint.Spot) bool     { return !math.IsNaN(s.Case() + s.Of(joint.Open)) }
func hasClosings(s joint.Spot) bool { return !math.IsNaN(s.Of(joint.Paid) + s.Of(joint.Closed)) }

func (l *line) hasCount(s joint.Spot) bool { return l.counts.Ultimates[s.I] > 0 }

func (l *line) findBenchmarks() {
	for k := range l.Triangle.Ages {
		b := l.newest(k, hasCase)
		if !l.allows[forCase] || k > l.caseTo || b >= 0 && l.Cells[joint.Open][b][k] <= 0 {
			b = -1
		}
		l.caseBenchmarks = append(l.caseBenchmarks, b)
		l.rateBenchmarks = append(l.rateBenchmarks, l.newest(k, func(s joint.Spot) bool {
			return l.allows[forSettlement] && hasClosings(s) && l.hasCount(s)
		}))
	}
}

// caseLevel is the benchmark's average case reserve at column k, or NaN if that age is not adjusted.
func (l *line) caseLevel(k int) float64 {
	if b := l.caseBenchmarks[k]; b >= 0 {
		return shift.AverageCase(joint.Spot{Line: l.Line, I: b, K: k})
	}
	return math.NaN()
}

func (l *line) averageCase(s joint.Spot) float64 {
	if b := l.caseBenchmarks[s.K]; b >= 0 && hasCase(s) {
		return l.caseLevel(s.K) * math.Pow(1+l.trend.Float(), -s.YearsTo(b))
	}
	return shift.AverageCase(s)
}

// keepsCase reports whether a cell's incurred stands as it is in the case adjustment.
func (l *line) keepsCase(s joint.Spot) bool {
	b := l.caseBenchmarks[s.K]
	return b < 0 || b == s.I || s.Of(joint.Open) <= 0
}

func (l *line) disposalRate(k int) float64 {
	if b := l.rateBenchmarks[k]; b >= 0 {
		return l.Cells[joint.Closed][b][k] / l.counts.Ultimates[b]
	}
	return math.NaN()
}

// closed is a cell's restated count.
func (l *line) closed(s joint.Spot) float64 {
	switch {
	case !l.hasCount(s) || s.I == l.rateBenchmarks[s.K]:
		return s.Of(joint.Closed)
	case !hasClosings(s):
		return math.NaN()
	}
	return l.disposalRate(s.K) * l.counts.Ultimates[s.I]
}

// span gives the cells between which an origin's restated count falls. They are one cell if its paid is taken whole.
func (l *line) span(s joint.Spot) (from, to joint.Spot) {
	x, own := l.closed(s), s.Of(joint.Closed)
	if !l.hasCount(s) || math.Abs(x-own) <= 1e-9*math.Abs(own) {
		return s, s
	}
	from, rises := s.At(-1), false
	for k := range l.Triangle.Ages {
		to = s.At(k)
		if !hasClosings(to) {
			continue
		}
		if from.K >= 0 && to.Of(joint.Closed) > from.Of(joint.Closed) {
			rises = true
			if to.Of(joint.Closed) >= x-1e-9 {
				return from, to
			}
		}
		from = to
	}
	if !rises {
		return s, s
	}
	return from, from // never extrapolated upward
}

// paid is a cell's restated paid losses, with its formula.
func (l *line) paid(s joint.Spot) compute.Value {
	if l.hasCount(s) && !hasClosings(s) {
		return compute.Null()
	}
	from, to := l.span(s)
	y0, y1, paid0 := from.Of(joint.Paid), to.Of(joint.Paid), from.Cell(joint.Paid)
	if from == to {
		return compute.Num(y0).Is(paid0)
	}
	x, x0, closed0 := l.closed(s), from.Of(joint.Closed), from.Cell(joint.Closed)
	share := (x - x0) / (to.Of(joint.Closed) - x0)
	along := "((closed - " + closed0 + ") / (" + to.Cell(joint.Closed) + " - " + closed0 + "))"
	switch {
	case !l.linear && y0 > 0 && y1 > 0:
		return compute.Num(y0 * math.Pow(y1/y0, share)).
			Is(paid0 + " * (" + to.Cell(joint.Paid) + " / " + paid0 + ") ^ " + along)
	case share < 0:
		return compute.Num(y0 * x / x0).Is(paid0 + " * closed / " + closed0)
	}
	return compute.Num(y0 + share*(y1-y0)).
		Is(paid0 + " + " + along + " * (" + to.Cell(joint.Paid) + " - " + paid0 + ")")
}

// cell is a restated amount, with its formula in a row of the table adjusted.
func (l *line) cell(a adjustment, s joint.Spot) compute.Value {
	open := joint.Cell(joint.Open)
	switch {
	case !l.allows[a]:
		return compute.Null()
	case a == forSettlement:
		return l.paid(s)
	case a == forCase && l.keepsCase(s):
		return compute.Num(s.Of(joint.Incurred)).Is(joint.Cell(joint.Incurred))
	case a == forCase:
		return compute.Num(s.Of(joint.Paid) + l.averageCase(s)*s.Of(joint.Open)).
			Is(joint.Cell(joint.Paid) + " + average_case * " + open)
	case !hasCase(s) || !hasClosings(s):
		return compute.Null()
	}
	amount, formula := l.paid(s).Float(), "settlement_adjusted"
	if average := l.averageCase(s); !math.IsNaN(average) {
		amount += average * max(0, s.Of(joint.Open)+s.Of(joint.Closed)-l.closed(s))
		formula += " + average_case * max(0, " + open + " + " + joint.Cell(joint.Closed) + " - closed)"
	}
	if s.Of(joint.Open) <= 0 {
		amount += s.Case()
		formula += " + " + joint.Cell(joint.Incurred) + " - " + joint.Cell(joint.Paid)
	}
	return compute.Num(amount).Is(formula)
}

// restate develops an adjusted triangle as the measure that it restates is developed.
func (l *line) restate(a adjustment, factors *development.OwnFactors) (err error) {
	t, actual := development.Empty(l.Triangle), l.Selected[adjustments[a].restates]
	for s := range joint.Cells(l.Line) {
		if s.IsFilled() {
			t.Cells[s.I][s.K] = l.cell(a, s).Float()
		}
	}
	choices := factors.Of(adjustments[a].label, actual.Series)
	l.restated[a], err = actual.Restate(development.Reshape(t, actual.Triangle), choices)
	return err
}
