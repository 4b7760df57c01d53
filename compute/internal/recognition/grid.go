package recognition

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// grid is a triangle's numbers by origin and age, freed from its labels, for comparing with others.
type grid struct {
	part   int   // the segment, or allParts
	dated  bool  // origins are periods of the calendar, and so can be matched by their start
	months int   // an origin's length
	rows   []row // oldest first
	unit   float64
}

const allParts = -1

type row struct {
	start  int
	ages   []float64 // ascending; in months where the table has valuations
	values []float64
}

// mostParts bounds the segments of a list that are compared one by one.
const mostParts = 200

// grids gives the whole triangle, then each segment. A list by month or quarter is
// also given by year, as a pivot table would show it.
func (t *Triangle) grids() []*grid {
	if t.views != nil {
		return t.views
	}
	byPart := [][]*reader.Entry{nil}
	if len(t.Segments) > 1 && len(t.Segments) <= mostParts {
		byPart = make([][]*reader.Entry, 1+len(t.Segments))
	}
	for i := range t.Entries {
		e := &t.Entries[i]
		if e.Cell.Kind != reader.Number {
			continue
		}
		byPart[0] = append(byPart[0], e)
		if len(byPart) > 1 {
			byPart[1+e.Segment] = append(byPart[1+e.Segment], e)
		}
	}
	for i, entries := range byPart {
		t.views = append(t.views, t.newGrid(i-1, entries, false))
		if t.Valued && len(entries) > 0 && entries[0].Origin.Months < 12 {
			t.views = append(t.views, t.newGrid(i-1, entries, true))
		}
	}
	return t.views
}

func (t *Triangle) whole() *grid { return t.grids()[0] }

func (t *Triangle) ageOf(e *reader.Entry) float64 {
	if t.Valued {
		return float64(e.Valuation + 1 - e.Origin.Start)
	}
	return e.Age
}

func (t *Triangle) newGrid(part int, entries []*reader.Entry, yearly bool) *grid {
	g := &grid{part: part}
	sums := map[int]map[float64]float64{}
	for _, e := range entries {
		g.dated, g.months = !e.Origin.Index, e.Origin.Months
		start, age := e.Origin.Start, t.ageOf(e)
		if yearly {
			if e.Valuation%12 != 11 && !t.Transactions && FormOf(t.Label) != Incremental {
				continue
			}
			g.months = 12
			start -= start % 12
			age = float64(e.Valuation - e.Valuation%12 + 12 - start)
		}
		if sums[start] == nil {
			sums[start] = map[float64]float64{}
		}
		sums[start][age] += e.Cell.Number
	}
	for _, start := range slices.Sorted(maps.Keys(sums)) {
		r := row{start: start, ages: slices.Sorted(maps.Keys(sums[start]))}
		for _, age := range r.ages {
			r.values = append(r.values, sums[start][age])
		}
		g.add(r)
	}
	g.unit = g.rounding()
	return g
}

// add takes a row without the zeros that may pad it.
func (g *grid) add(r row) {
	n := len(r.values)
	for n > 0 && r.values[n-1] == 0 {
		n--
	}
	if n > 0 {
		g.rows = append(g.rows, row{start: r.start, ages: r.ages[:n], values: r.values[:n]})
	}
}

// gridOfFaulty takes what numbers it can from a table whose origins or ages cannot be read.
func gridOfFaulty(t *reader.Table) *grid {
	g := &grid{part: allParts}
	body := t.Body()
	for i := range t.Len() {
		r := row{start: i}
		for col := range t.Columns {
			if c := t.Cell(i, col); c.Kind == reader.Number && body.Contains(c.At) {
				r.ages = append(r.ages, float64(col))
				r.values = append(r.values, c.Number)
			}
		}
		g.add(r)
	}
	g.unit = g.rounding()
	return g
}

// rounding gives the unit to which the figures are rounded, from 0.01 to 1,000; or 0.
func (g *grid) rounding() float64 {
	for _, unit := range [...]float64{1000, 100, 1, 0.1, 0.01} {
		finer := func(v float64) bool { return math.Abs(v/unit-math.Round(v/unit)) > 1e-4 }
		if !slices.ContainsFunc(g.rows, func(r row) bool { return slices.ContainsFunc(r.values, finer) }) {
			return unit
		}
	}
	return 0
}

func (g *grid) cells() int {
	n := 0
	for _, r := range g.rows {
		n += len(r.values)
	}
	return n
}

func (g *grid) largest() float64 {
	largest := 0.0
	for _, r := range g.rows {
		largest = max(largest, slices.Max(r.values), -slices.Min(r.values))
	}
	return largest
}

// ages lists every age that some row has.
func (g *grid) ages() []float64 {
	var all []float64
	for _, r := range g.rows {
		all = append(all, r.ages...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// isSquare reports whether the newest origin reaches as far as the oldest, as it does in a projection.
func (g *grid) isSquare() bool {
	if len(g.rows) < 3 {
		return false
	}
	oldest, newest := g.rows[0], g.rows[len(g.rows)-1]
	return newest.ages[len(newest.ages)-1] >= oldest.ages[len(oldest.ages)-1]
}

// past gives a square's upper left half, which a projection leaves as it was; and any other grid whole.
func (g *grid) past() *grid {
	if !g.isSquare() {
		return g
	}
	half, ages := *g, g.ages()
	half.rows = nil
	for i, r := range g.rows {
		n := len(r.ages)
		if due := len(g.rows) - i; due < len(ages) {
			n, _ = slices.BinarySearch(r.ages, ages[due])
		}
		half.add(row{start: r.start, ages: r.ages[:n], values: r.values[:n]})
	}
	return &half
}

// accumulated gives the running sums.
func (g *grid) accumulated() *grid {
	sums := *g
	sums.rows = slices.Clone(g.rows)
	for i, r := range g.rows {
		sums.rows[i].values = slices.Clone(r.values)
		for k := 1; k < len(r.values); k++ {
			sums.rows[i].values[k] += sums.rows[i].values[k-1]
		}
	}
	return &sums
}

// differenced gives the increments.
func (g *grid) differenced() *grid {
	steps := *g
	steps.rows = slices.Clone(g.rows)
	for i, r := range g.rows {
		steps.rows[i].values = slices.Clone(r.values)
		for k := 1; k < len(r.values); k++ {
			steps.rows[i].values[k] -= r.values[k-1]
		}
	}
	return &steps
}

// transposed gives the columns as rows.
func (g *grid) transposed() *grid {
	ages := g.ages()
	turned := &grid{part: g.part, unit: g.unit, rows: make([]row, len(ages))}
	for i, r := range g.rows {
		for k, age := range r.ages {
			j, _ := slices.BinarySearch(ages, age)
			turned.rows[j].start = j
			turned.rows[j].ages = append(turned.rows[j].ages, float64(i))
			turned.rows[j].values = append(turned.rows[j].values, r.values[k])
		}
	}
	return turned
}

// find gives the row of an origin, if there is one.
func (g *grid) find(start int) []row {
	i, ok := slices.BinarySearchFunc(g.rows, start, func(r row, start int) int { return cmp.Compare(r.start, start) })
	if !ok {
		return nil
	}
	return g.rows[i : i+1]
}

// latestTotals gives the total to date if the grid is cumulative, and if it is incremental.
func (g *grid) latestTotals() [2]float64 {
	var totals [2]float64
	for _, r := range g.rows {
		totals[0] += r.values[len(r.values)-1]
		for _, v := range r.values {
			totals[1] += v
		}
	}
	return totals
}

// sample gives some hundred of a triangle's numbers that are not 0.
func (t *Triangle) sample() []float64 {
	var values []float64
	for i := 0; i < len(t.Entries); i += 1 + len(t.Entries)/500 {
		if c := &t.Entries[i].Cell; c.Kind == reader.Number && c.Number != 0 {
			values = append(values, math.Abs(c.Number))
		}
	}
	return values
}

// typicalSize is the median size of the figures that are not 0.
func (t *Triangle) typicalSize() float64 {
	values := t.sample()
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}

func (t *Triangle) isWhole() bool {
	return !slices.ContainsFunc(t.sample(), func(v float64) bool { return v != math.Trunc(v) })
}

// holdsAmounts reports whether the figures are too large to be ratios.
func (t *Triangle) holdsAmounts() bool { return t.PerPremium || t.Wide && t.typicalSize() >= 200 }

// onlyRises reports whether nearly every figure is at least the one before, which reserves are not.
func (t *Triangle) onlyRises() bool {
	steps, falls := 0, 0
	for _, r := range t.whole().rows {
		for k := 1; k < len(r.values); k++ {
			steps++
			if r.values[k] < 0.9*r.values[k-1] {
				falls++
			}
		}
	}
	return 6*falls < steps
}

// standsStill reports whether each origin has one figure at all its ages.
func (t *Triangle) standsStill() bool {
	return !slices.ContainsFunc(t.whole().rows, func(r row) bool { return countDistinct(r.values) > 1 })
}

// hasOnePattern reports whether the two oldest origins are in proportion from age to age, as fitted values are.
func (g *grid) hasOnePattern() bool {
	if len(g.rows) < 4 || len(g.rows[1].values) < 4 || len(g.rows[0].values) < 4 {
		return false
	}
	x, y := g.rows[0].values, g.rows[1].values
	for k := 1; k < 4; k++ {
		rounding := min(0.01, 1e-6+2*g.unit/min(math.Abs(x[0]), math.Abs(y[0]), math.Abs(x[k]), math.Abs(y[k])))
		if off := math.Abs(y[k]*x[0]/(x[k]*y[0]) - 1); math.IsNaN(off) || off > rounding {
			return false
		}
	}
	return true
}
