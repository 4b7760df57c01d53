package recognition

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// Selection is a row of factors that the user selected for a triangle.
type Selection struct {
	Part    int            // the segment, as an index into the triangle's Segments
	At      reader.Address // the row's label
	Factors []Factor
}

// Factor is one selected factor.
type Factor struct {
	Age   float64 // at which the step starts, as the triangle writes it; in months where it has valuations
	Value float64
	Cell  reader.Cell
}

// run is small positive numbers that stand side by side in a row, with the label to their left.
type run struct {
	label reader.Cell
	cells []reader.Cell
}

func (r run) row() int32   { return r.cells[0].At.Row }
func (r run) left() int32  { return r.cells[0].At.Col }
func (r run) right() int32 { return r.cells[len(r.cells)-1].At.Col }

// Bounds that keep the search for link ratios quick beside large lists.
const (
	largestSearched = 200_000 // cells of a sheet
	mostRuns        = 3000
)

// runsOn finds the rows of a sheet that could be factors.
func runsOn(sheet *reader.Sheet) []run {
	if sheet.Size() > largestSearched {
		return nil
	}
	var runs []run
	var current run
	var label reader.Cell
	end := func() {
		isFraction := func(c reader.Cell) bool { return c.Number != math.Trunc(c.Number) }
		if len(current.cells) > 1 && slices.ContainsFunc(current.cells, isFraction) && len(runs) < mostRuns {
			runs = append(runs, current)
		}
		current = run{}
	}
	for c := range sheet.Cells() {
		isFactor := c.Kind == reader.Number && c.Number > 0 && c.Number < 500 && !c.Percent
		if current.cells != nil && (!isFactor || c.At.Row != current.row() || c.At.Col != current.right()+1) {
			end()
		}
		if c.Kind == reader.Text {
			label = c
		}
		if !isFactor {
			continue
		}
		if current.cells == nil && label.At.Row == c.At.Row && c.At.Col-label.At.Col <= 4 {
			current.label = label
		}
		current.cells = append(current.cells, c)
	}
	end()
	return runs
}

// ratios is the link ratios that one segment would have, in one form.
type ratios struct {
	triangle *Triangle
	part     int
	form     Form
	ages     []float64
	rows     [][]float64 // by origin and step, NaN where there is none; the last is the average by volume
}

func (r *ratios) average() []float64 { return r.rows[len(r.rows)-1] }

func ratiosOf(t *Triangle, g *grid, form Form) *ratios {
	r := &ratios{triangle: t, part: max(g.part, 0), form: form, ages: g.ages()}
	if form == Incremental {
		g = g.accumulated()
	}
	steps := len(r.ages) - 1
	from, to := make([]float64, steps), make([]float64, steps)
	for _, own := range g.rows {
		links := slices.Repeat([]float64{math.NaN()}, steps)
		for k := 1; k < len(own.values); k++ {
			step, _ := slices.BinarySearch(r.ages, own.ages[k-1])
			links[step] = own.values[k] / own.values[k-1]
			from[step] += own.values[k-1]
			to[step] += own.values[k]
		}
		r.rows = append(r.rows, links)
	}
	for step := range to {
		to[step] /= from[step]
	}
	r.rows = append(r.rows, to)
	return r
}

// agrees allows a ratio to have been rounded as far as it is typed.
func agrees(typed, exact float64) bool {
	tolerance := 0.00051
	if math.Abs(typed*100-math.Round(typed*100)) < 1e-7 {
		tolerance = 0.0051
	}
	return math.Abs(typed-exact) <= tolerance
}

// locate finds a run among the link ratios. It gives how many agree in a row, and the column of the first step.
func (r *ratios) locate(in run) (count int, firstColumn int32) {
	// Ratios near 1 are alike in any triangle, and a whole number may be the row's label.
	start := slices.IndexFunc(in.cells, func(c reader.Cell) bool {
		return math.Abs(c.Number-1) > 0.02 && c.Number != math.Trunc(c.Number)
	})
	if start < 0 {
		return 0, 0
	}
	cells := in.cells[start:]
	for _, links := range r.rows {
		for step := range links {
			n := 0
			for n < len(cells) && step+n < len(links) && agrees(cells[n].Number, links[step+n]) {
				n++
			}
			if n >= max(2, min(3, len(links))) && n > count {
				count, firstColumn = n, cells[0].At.Col-int32(step)
			}
		}
	}
	return count, firstColumn
}

// readLinkRatios ties the workbook's own link ratios to the triangles that they
// come from. They show the triangle's form, and whose a Selected row is.
func (s *sifter) readLinkRatios() {
	var runs []run
	for _, sheet := range s.sheets {
		runs = append(runs, runsOn(sheet)...)
	}
	// A triangle in millions is no link ratios.
	runs = slices.DeleteFunc(runs, func(r run) bool {
		return slices.ContainsFunc(s.Triangles, func(t *Triangle) bool {
			return t.Table.Body().Contains(r.cells[0].At)
		}) &&
			!isSelected(r.label) && !slices.ContainsFunc(r.cells, func(c reader.Cell) bool { return c.At.Calculated() })
	})
	if len(runs) == 0 {
		return
	}
	candidates := s.allRatios()
	for _, r := range candidates {
		r.showForm(runs)
	}
	for i, r := range runs {
		if isSelected(r.label) {
			s.readSelected(r, runs[:i], candidates)
		}
	}
}

func (s *sifter) allRatios() []*ratios {
	const mostSegments = 30
	var all []*ratios
	for _, t := range s.Triangles {
		if t.Measure >= Premium || len(t.Segments) > mostSegments || t.Transactions {
			continue
		}
		for _, g := range t.grids() {
			if len(g.ages()) > 1 && (g.part != allParts || len(t.Segments) == 1) {
				all = append(all, ratiosOf(t, g, Cumulative), ratiosOf(t, g, Incremental))
			}
		}
	}
	return all
}

func (r *ratios) showForm(runs []run) {
	const enough, mostTried = 5, 300
	t := r.triangle
	if t.Form != Unsettled || FormOf(t.Label) != Unsettled {
		return
	}
	found := 0
	for _, each := range runs[:min(len(runs), mostTried)] {
		n, _ := r.locate(each)
		found += n
		if found >= enough {
			t.Form = r.form
			t.FormShownBy = fmt.Sprintf("the link ratios on sheet %s show", each.cells[0].At.Sheet.Name)
			return
		}
	}
}

var (
	selectedWords = regexp.MustCompile(`\b(selected|selection|selections|select|sel|picks?|chosen)\b`)
	// notInForce are the words of a selection that is somebody else's, an earlier one, or no factors from age to age.
	notInForce = regexp.MustCompile(`\b(prior|previous|prev|last|old|industry|benchmark|implied|cdfs?|cumulative|cum|` +
		`ult|ultimate|trend|severity|frequency|loss ratio|(19|20)\d\d)\b`)
)

func isSelected(label reader.Cell) bool {
	text := Plain(label.String())
	return selectedWords.MatchString(text) && !notInForce.MatchString(text) && len(text) < 50
}

// readSelected gives a Selected row to the triangle whose link ratios stand above it.
func (s *sifter) readSelected(selected run, before []run, candidates []*ratios) {
	source, firstColumn := sourceAbove(selected, before, candidates)
	if source == nil {
		source, firstColumn = s.triangleAbove(selected, candidates), selected.left()
	}
	last := selected.cells[len(selected.cells)-1].Number
	if source == nil || selected.left() < firstColumn {
		if len(selected.cells) > 2 && selected.cells[0].Number > 1 && last > 0.9 && last < 1.3 {
			s.warn("The row %q in %s is not used, since no triangle that is read has the link ratios above it. "+
				"To use its factors, type them in a table Selected factors.", selected.label, selected.label.At)
		}
		return
	}
	t := source.triangle
	choice := Selection{Part: source.part, At: selected.label.At}
	for _, c := range selected.cells {
		choice.Factors = append(choice.Factors,
			Factor{Age: source.ageOf(int(c.At.Col - firstColumn)), Value: c.Number, Cell: c})
	}
	toUltimate := source.runsToUltimate(choice.Factors)
	if toUltimate {
		for k := range len(choice.Factors) - 1 {
			choice.Factors[k].Value /= choice.Factors[k+1].Value
		}
	}
	earlier := slices.IndexFunc(t.Selections, func(other Selection) bool { return other.Part == choice.Part })
	switch {
	case earlier < 0:
		t.Selections = append(t.Selections, choice)
	case toUltimate, sameFactors(t.Selections[earlier], choice):
	case slices.Contains(TypedWords(Plain(selected.label.String())), "final"):
		t.Selections[earlier] = choice
	default:
		s.warn("The rows in %s and %s both select factors for the triangle in %s. The first is used.",
			t.Selections[earlier].At, choice.At, place(t.Table))
	}
}

func sameFactors(a, b Selection) bool {
	n := min(len(a.Factors), len(b.Factors))
	return slices.EqualFunc(a.Factors[:n], b.Factors[:n], func(x, y Factor) bool {
		return math.Abs(x.Value-y.Value) < 0.002
	})
}

// sourceAbove finds the triangle that the nearest link ratios above a row come from, and the column of their
// first step.
func sourceAbove(selected run, before []run, candidates []*ratios) (source *ratios, firstColumn int32) {
	const widestGap, enough = 8, 12
	counts, columns := make([]int, len(candidates)), make([]int32, len(candidates))
	below := selected.row()
	for _, r := range slices.Backward(before) {
		if r.cells[0].At.Sheet != selected.label.At.Sheet || below-r.row() > widestGap {
			break
		}
		if r.row() == selected.row() || r.right() < selected.left() || r.left() > selected.right() {
			continue
		}
		below = r.row()
		for i, c := range candidates {
			if n, column := c.locate(r); n > 0 {
				counts[i] += n
				columns[i] = column
			}
		}
		if len(counts) > 0 && slices.Max(counts) >= enough {
			break
		}
	}
	if len(counts) == 0 || slices.Max(counts) == 0 {
		return nil, 0
	}
	best := slices.Index(counts, slices.Max(counts))
	return candidates[best], columns[best]
}

// triangleAbove finds a triangle that stands directly above a row with no link ratios between,
// if the row has a factor for each of its steps and they are near its averages.
func (s *sifter) triangleAbove(selected run, candidates []*ratios) *ratios {
	const widestGap = 6
	for _, c := range candidates {
		body := c.triangle.Table.Body()
		body.To.Row += widestGap
		steps := len(c.average())
		if !c.triangle.Wide || !body.Contains(selected.cells[0].At) || len(selected.cells) < steps ||
			len(selected.cells) > steps+1 {
			continue
		}
		near := true
		for step, average := range c.average() {
			off := math.Abs(math.Log(selected.cells[step].Number / average))
			near = near && off < 0.1+0.4*math.Abs(math.Log(average))
		}
		if near {
			return c
		}
	}
	return nil
}

// ageOf gives the age at which a step starts. Steps past the last age are as long as the last one.
func (r *ratios) ageOf(step int) float64 {
	last := len(r.ages) - 1
	if step <= last {
		return r.ages[step]
	}
	return r.ages[last] + float64(step-last)*(r.ages[last]-r.ages[last-1])
}

// runsToUltimate reports whether selected factors lie nearer to the products of the average factors than to those.
func (r *ratios) runsToUltimate(factors []Factor) bool {
	average := r.average()
	fromSteps, fromProducts := 0.0, 0.0
	for _, f := range factors {
		step := slices.Index(r.ages, f.Age)
		if step < 0 || step >= len(average) {
			continue
		}
		product := 1.0
		for _, later := range average[step:] {
			product *= later
		}
		fromSteps += math.Abs(math.Log(f.Value / average[step]))
		fromProducts += math.Abs(math.Log(f.Value / product))
	}
	return fromProducts < fromSteps/3
}
