package recognition

import (
	"math"
	"slices"
	"strings"
)

// The share of two triangles' common cells that must agree for one to restate the other, or to be a version of it.
const (
	copyShare    = 0.8
	versionShare = 0.4
	fewestAlike  = 5
)

// likeness is how far one triangle restates another.
type likeness struct {
	alike, compared int
	// form is that of the first triangle, where the second is its running sum or its increments.
	form  Form
	scale float64
}

func (l likeness) share() float64 {
	if l.alike < fewestAlike {
		return 0
	}
	return float64(l.alike) / float64(l.compared)
}

func (l likeness) beats(other likeness) bool {
	return l.share() > other.share() || l.share() == other.share() && l.share() > 0 && l.alike > other.alike
}

// reversed gives the likeness as seen from the second triangle.
func (l likeness) reversed() likeness {
	l.form = [...]Form{Unsettled, Incremental, Cumulative}[l.form]
	return l
}

// compare finds how far b restates a, as a whole or in one segment.
func compare(a, b *Triangle) likeness {
	var best likeness
	for _, x := range a.grids() {
		for _, y := range b.grids() {
			// Two lists are compared as wholes: that they share one segment makes neither a copy.
			bothSplit := len(a.Segments) > 1 && len(b.Segments) > 1
			if len(x.rows) == 0 || len(y.rows) == 0 || bothSplit && (x.part != allParts || y.part != allParts) {
				continue
			}
			l := compareGrids(x, y)
			if x.isSquare() && y.isSquare() && l.share() < 1 { // two projections of one triangle
				l = compareGrids(x.past(), y.past())
			}
			if l.beats(best) {
				best = l
			}
		}
	}
	return best
}

// compareGrids tries b as a copy of a, as its running sum and as its increments; in the same unit or a thousand apart.
func compareGrids(a, b *grid) likeness {
	if len(a.rows) == 0 || len(b.rows) == 0 {
		return likeness{}
	}
	scale := math.Pow(1000, math.Round(math.Log10(a.largest()/b.largest())/3))
	best := compareForms(a, b, scale)
	// Where no labels say which way a triangle runs, it may have been transposed.
	if best.share() < 1 && !b.dated {
		if l := compareForms(a, b.transposed(), scale); l.beats(best) {
			best = l
		}
	}
	if best.share() < 1 && !a.dated && b.dated {
		if l := compareForms(a.transposed(), b, scale); l.beats(best) {
			best = l
		}
	}
	return best
}

func compareForms(a, b *grid, scale float64) likeness {
	best := match(a, b, scale, 0)
	try := func(a, b *grid, form Form) {
		if l := match(a, b, scale, 1); l.beats(best) {
			best = l
			best.form = form
		}
	}
	if best.share() < 1 {
		try(a, b.differenced(), Incremental)
		try(a.accumulated(), b, Incremental)
		try(a.differenced(), b, Cumulative)
		try(a, b.accumulated(), Cumulative)
	}
	return best
}

// match counts the figures of b, times scale, that stand in the same order in a row of a.
// roundings is how many roundings, beyond their own, may lie between them.
func match(a, b *grid, scale, roundings float64) likeness {
	const giveUp = 25
	l := likeness{scale: scale}
	coarser := max(a.unit, b.unit*scale)
	tolerance := coarser * (0.501 + roundings)
	if a.unit == b.unit*scale {
		tolerance = coarser * (0.01 + roundings)
	}
	byOrigin := a.dated && b.dated && a.months == b.months
	for _, y := range b.rows {
		candidates := a.rows
		if byOrigin {
			candidates = a.find(y.start)
		}
		alike, compared := 0, 0
		for _, x := range candidates {
			n := countAlike(x.values, y.values, scale, tolerance)
			if n > alike || compared == 0 {
				alike, compared = n, min(countDistinct(x.values), countDistinct(y.values))
			}
		}
		l.alike += min(alike, compared)
		l.compared += compared
		if l.compared > giveUp && 5*l.alike < l.compared {
			return likeness{}
		}
	}
	return l
}

// isNews reports whether a figure says anything: zeros and repeats are alike in any two triangles.
func isNews(values []float64, k int) bool {
	return values[k] != 0 && (k == 0 || values[k] != values[k-1])
}

func countDistinct(values []float64) int {
	n := 0
	for k := range values {
		if isNews(values, k) {
			n++
		}
	}
	return n
}

// countAlike finds ys among xs, in order. Rounding never excuses more than 5%, and
// a whole number under 100 must stand in the same place, or any two counts would agree.
func countAlike(xs, ys []float64, scale, tolerance float64) int {
	n, from := 0, 0
	for k, y := range ys {
		if !isNews(ys, k) {
			continue
		}
		y *= scale
		allowed := min(tolerance, 0.05*math.Abs(y)) + 1e-9*math.Abs(y)
		j := slices.IndexFunc(xs[from:], func(x float64) bool { return math.Abs(x-y) <= allowed })
		if j >= 0 && (from+j == k || math.Abs(y) > 200*tolerance && math.Abs(y) >= 100) {
			n++
			from += j + 1
		}
	}
	return n
}

// isMultiple reports whether b is a at some other rate, as in another currency or under a quota share.
func isMultiple(a, b *Triangle) bool {
	x, y := a.whole(), b.whole()
	if x.cells() != y.cells() || x.cells() < 10 {
		return false
	}
	scale := x.largest() / y.largest()
	return match(x, y, scale, 0.5).share() > 0.95
}

// mayBeSame reports whether nothing in their headings tells two triangles apart.
func mayBeSame(a, b *Triangle) bool {
	x, y := a.basis(), b.basis()
	switch {
	case a.Measure == Premium || b.Measure == Premium:
		return false
	case a.Table == b.Table && (a.Alternative != b.Alternative || a.Transactions):
		return false
	case a.Measure != b.Measure && a.Measure != Losses && b.Measure != Losses:
		return false
	case a.Component != b.Component && a.Measure != Losses && b.Measure != Losses:
		return false
	}
	return x == "" || y == "" || strings.EqualFold(x, y)
}

func (t *Triangle) basis() string {
	if t.Measure == Counts && strings.Contains(Plain(t.Label), "reported") {
		return "reported"
	}
	return BasisOf(t.Label, t.Table.Caption, t.Table.Sheet.Name)
}

// dropCopies keeps one of each set of triangles that restate one another, and marks those that are versions of another.
func (s *sifter) dropCopies() {
	for i, t := range s.all {
		for _, earlier := range s.all[:i] {
			if t.aside == "" && earlier.aside == "" && mayBeSame(earlier, t) {
				s.relate(earlier, t)
			}
		}
	}
}

func (s *sifter) relate(earlier, later *Triangle) {
	l := compare(earlier, later)
	if l.share() < versionShare && !isMultiple(earlier, later) {
		return
	}
	if s.areOtherLines(earlier, later) {
		s.warn("The triangle in %s has figures of the one in %s, or a multiple of them. "+
			"Both are read, since they are named as different lines of business.", place(later.Table),
			place(earlier.Table))
		return
	}
	if l.share() < copyShare {
		later.VersionOf = earlier
		return
	}
	original, restated := earlier, later
	if prefer(later, earlier) {
		original, restated, l = later, earlier, l.reversed()
	}
	sameExtent := original.whole().cells() == restated.whole().cells() && l.form == Unsettled
	switch {
	case restated.Table.Stated():
	case sameExtent && l.share() < 1 && restated.Measure == original.Measure && restated.faults == nil:
		later.VersionOf = earlier // adjusted for a large claim, say
	default:
		s.setAsideAsCopy(restated, original, l)
	}
}

// areOtherLines reports whether two triangles are named as different lines of
// business: by their captions, or by sheets on which they have no rival.
func (s *sifter) areOtherLines(a, b *Triangle) bool {
	lineOf := func(t *Triangle) []string {
		words := lineWords(t.Label + " " + t.Table.Caption)
		hasRival := slices.ContainsFunc(s.all, func(other *Triangle) bool {
			return other != t && other.aside == "" && other.Table.Sheet == t.Table.Sheet && mayBeSame(other, t)
		})
		if words == nil && !hasRival {
			return lineWords(t.Table.Sheet.Name)
		}
		return words
	}
	hasOwn := func(x, y []string) bool {
		return slices.ContainsFunc(x, func(word string) bool { return !slices.Contains(y, word) })
	}
	x, y := lineOf(a), lineOf(b)
	return hasOwn(x, y) && hasOwn(y, x)
}

func (s *sifter) setAsideAsCopy(restated, original *Triangle, l likeness) {
	what := "repeats"
	switch {
	case l.form == Incremental:
		what = "is the running sum of"
	case l.form == Cumulative:
		what = "holds the increments of"
	case restated.whole().isSquare() && !original.whole().isSquare():
		what = "is a projection of"
	case restated.whole().cells() < original.whole().cells():
		what = "is an older or partial copy of"
	case l.scale != 1:
		what = "repeats, in another unit,"
	}
	restated.aside = "It " + what + " the triangle in " + place(original.Table) + "."
	x, y := original.whole(), restated.whole()
	if x.isSquare() && !y.isSquare() && (len(x.rows) == len(y.rows) ||
		x.rows[len(x.rows)-1].start == y.rows[len(y.rows)-1].start) {
		original.IsProjection = true
	}
	if x.isSquare() && y.isSquare() && compareGrids(x, y).share() < copyShare {
		original.IsProjection = true
	}
	if l.alike < l.compared && l.scale == 1 && x.unit == y.unit && restated.faults == nil {
		s.warn("The triangle in %s %s the one in %s, but %d of %d figures differ. Only the latter is read.",
			place(restated.Table), what, place(original.Table), l.compared-l.alike, l.compared)
	}
	original.borrowFrom(restated, l)
}

// borrowFrom takes from a copy what the original does not say of itself.
func (t *Triangle) borrowFrom(restated *Triangle, l likeness) {
	if t.Measure == Losses && restated.Measure != Losses && restated.Measure != Unmeasured {
		t.Measure, t.Component = restated.Measure, restated.Component
		t.because("It is taken for %s, as its copy in %s is headed.", strings.ToLower(t.Measure.Label()),
			place(restated.Table))
	}
	form := l.form
	if form == Unsettled {
		form = restated.Form
	}
	if form == Unsettled {
		form = FormOf(restated.Label)
	}
	if t.Form == Unsettled && form != Unsettled {
		t.Form, t.FormShownBy = form, "the triangle in "+place(restated.Table)+" shows"
	}
}

// prefer reports whether a is more surely the data than b, which it restates: what the user has
// stated, then the latest and fullest, the sound, the unrounded, the unprojected, the typed, and the better labeled.
func prefer(a, b *Triangle) bool {
	x, y := a.whole(), b.whole()
	newer := func(x, y *grid) bool {
		return x.dated && y.dated && x.rows[len(x.rows)-1].start >= y.rows[len(y.rows)-1].start+y.months
	}
	for _, merit := range [...][2]bool{
		{a.Table.Stated(), b.Table.Stated()},
		{len(a.Segments) > 1, len(b.Segments) > 1},
		{newer(x, y), newer(y, x)},
		{a.reach() > b.reach(), b.reach() > a.reach()},
		{a.isSound(), b.isSound()},
		{!a.PerPremium, !b.PerPremium},
		{x.dated, y.dated},
		{x.largest() > 100*y.largest(), y.largest() > 100*x.largest()},
		{!x.isSquare(), !y.isSquare()},
		{!a.calculated, !b.calculated},
		{a.Measure != Losses, b.Measure != Losses},
		{x.unit < y.unit && y.unit >= 1, y.unit < x.unit && x.unit >= 1},
		{!NamesStage(a.Table.Sheet.Name), !NamesStage(b.Table.Sheet.Name)},
	} {
		if merit[0] != merit[1] {
			return merit[0]
		}
	}
	return false
}

// reach counts the figures that could be data: not those that a typed triangle
// has by formula past its last typed diagonal, nor the future half of a typed square.
func (t *Triangle) reach() int {
	g := t.whole()
	if t.faults != nil || !t.Wide {
		return g.past().cells()
	}
	lastTyped := map[int]float64{}
	for i := range t.Entries {
		if e := &t.Entries[i]; isFigure(&e.Cell) && !e.Cell.At.Calculated() {
			lastTyped[e.Origin.Start] = max(lastTyped[e.Origin.Start], t.ageOf(e))
		}
	}
	typed := 0
	for _, r := range g.rows {
		n, found := slices.BinarySearch(r.ages, lastTyped[r.start])
		typed += n
		if found {
			typed++
		}
	}
	if t.calculated || typed == g.cells() || typed < g.past().cells() && g.isSquare() ||
		2*typed < g.cells() && !g.isSquare() {
		return g.past().cells()
	}
	return typed
}
