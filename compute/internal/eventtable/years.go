package eventtable

import (
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/reader"
)

var yearWeight = &compute.Field{
	Label:      "Period weight",
	Type:       compute.Number,
	Range:      compute.AtLeast(0).AtMost(1),
	MayBeEmpty: true,
}

// calendar says where a year loss table has its years.
type calendar struct {
	year    *compute.Field
	weight  *compute.Field      // nil if the years are equally likely
	weights map[float64]float64 // by year
	dates   []int               // the columns that tell one event's occurrences in a period apart
}

// findCalendar follows Oasis's Open Results Data: Period is the simulated year, and Year beside it only dates
// the event.
func (r *reading) findCalendar() calendar {
	c, t := calendar{year: year}, r.cells
	if col := t.Column("Period", "Period ID", "Period no"); col >= 0 && r.hasFigures(col) {
		if len(t.Roles(reader.RoleSimulationYear)) > 1 {
			c.year = r.bind(col, year)
			r.in.Note("%s is the simulated year.", t.Columns[col].Name)
		}
		for _, part := range []string{"Year", "Month", "Day", "Hour", "Minute"} {
			if col := t.Column(part, "Occ "+part); col >= 0 {
				c.dates = append(c.dates, col)
			}
		}
	}
	col := t.Column("Period weight", "Year weight")
	if plain := t.Column("Weight"); col < 0 && plain >= 0 {
		if !slices.ContainsFunc(r.kept, func(row int32) bool { return t.Cell(int(row), plain).Number >= 1 }) {
			col = plain
		}
	}
	if col >= 0 && r.hasFigures(col) {
		c.weight = r.bind(col, yearWeight)
		var differ bool
		c.weights, differ = r.readWeights(c)
		if differ {
			r.leadWithYears(c)
		}
	}
	return c
}

// period is one simulated year: a period, in one of its samples.
type period struct{ year, sample float64 }

func (f *Frequencies) periodOf(row int, c calendar) period {
	return period{year: f.rows.Get(row, c.year).Number, sample: f.sampleOf(row)}
}

// addOccurrence numbers a row of a year loss table. In wide form each row is its own.
func (f *Frequencies) addOccurrence(row int, long bool, c calendar) int32 {
	if !long {
		f.first = append(f.first, int32(row))
		return int32(len(f.first) - 1)
	}
	var name strings.Builder
	name.WriteString(f.rows.Get(row, Event).Text())
	for _, col := range c.dates {
		name.WriteString("|" + f.rows.Table.Cell(row, col).String())
	}
	event, _ := f.number(occurrence{period: f.periodOf(row, c), event: name.String()}, row)
	return event
}

// leadWithYears puts first the rows that open a year, so that the n-th occurrence lies in
// the n-th year, as events.Set asks of years that differ in weight.
func (r *reading) leadWithYears(c calendar) {
	seen := map[period]bool{}
	var leading, rest []int32
	for _, row := range r.kept {
		if p := r.Frequencies.periodOf(int(row), c); seen[p] {
			rest = append(rest, row)
		} else {
			seen[p], leading = true, append(leading, row)
		}
	}
	r.kept = slices.Concat(leading, rest)
}

// readWeights gives each listed year's weight, and reports whether they differ.
func (r *reading) readWeights(c calendar) (weights map[float64]float64, differ bool) {
	weights = map[float64]float64{}
	first := r.Rows.Get(int(r.kept[0]), c.weight).Number
	for _, row := range r.kept {
		e, y := r.Rows.Get(int(row), c.weight), r.Rows.Get(int(row), c.year)
		switch w, known := weights[y.Number]; {
		case !e.Given:
			r.in.Refuse(e.Faultf("%s has no value; type the year's probability, or remove the row", c.weight.Label))
		case known && w != e.Number:
			r.in.Refuse(e.Faultf("the year %s has another weight in an earlier row; give it one weight on all its rows",
				y.Text()))
		default:
			weights[y.Number], differ = e.Number, differ || e.Number != first
		}
	}
	return weights, differ
}

// countYears numbers the years that have occurrences, and settles how many were simulated and what each weighs.
func (f *Frequencies) countYears(in *compute.Inputs, c calendar) {
	numbers, listed := map[period]int32{}, map[float64]bool{}
	least, most := math.Inf(1), math.Inf(-1)
	for _, row := range f.first {
		p := f.periodOf(int(row), c)
		if _, known := numbers[p]; !known {
			numbers[p], listed[p.year] = int32(len(numbers)), true
		}
		f.Year, least, most = append(f.Year, numbers[p]), min(least, p.year), max(most, p.year)
	}
	f.Model = events.Years
	if c.weights == nil {
		f.Years = countEqualYears(in, len(listed), most-least+1)
	} else {
		f.Years = f.countWeightedYears(in, c, most-least+1)
	}
	if e := in.Get(eventModel); e.Given && e.Word != "years" {
		in.Note("Event model does not apply to a year loss table, whose years are taken as they stand.")
	}
	repeats := float64(max(f.samples, 1))
	f.Weights = make([]float64, len(f.first))
	for i, row := range f.first {
		f.Weights[i] = 1 / (float64(f.Years) * repeats)
		if c.weights != nil {
			f.Weights[i] = c.weights[f.rows.Get(int(row), c.year).Number] / repeats
		}
	}
	f.Years *= int(repeats)
}

func countEqualYears(in *compute.Inputs, listed int, span float64) int {
	typed := in.Get(years)
	switch {
	case !typed.Given:
		in.Assume(years, compute.Int(int(span)))
		in.Warn("Years is not given, so it is taken as %s, from the first listed year to the last. "+
			"If years with no loss lie outside these, every figure is too high.", compute.Count.Prose(span))
		return int(span)
	case typed.Int() < listed:
		in.Refuse(typed.Faultf("the table has losses in %s, more than Years; type the number simulated",
			compute.Counted(listed, "year", "different years")))
	case span > typed.Number:
		in.Warn("The listed years span %s, more than the %s that Years gives. Check Years.",
			compute.Count.Prose(span), compute.Count.Prose(typed.Number))
	}
	return typed.Int()
}

// printedWeight is how far a weight may be off for being printed to six decimals, as Oasis does.
const printedWeight = 5e-7

// countWeightedYears gives the number of years that the least weight implies, and undoes the weights' rounding.
func (f *Frequencies) countWeightedYears(in *compute.Inputs, c calendar, span float64) int {
	const mostYears = 1e9
	var sorted []float64
	for _, w := range c.weights {
		if w > 0 {
			sorted = append(sorted, w)
		}
	}
	if sorted == nil {
		return 1 // and no loss can happen, which is refused
	}
	slices.Sort(sorted)
	sum := 0.0
	for _, w := range sorted {
		sum += w
	}
	least, typed := sorted[0], in.Get(years)
	count := math.Round(min(1/least, mostYears))
	scale := 1 / max(sum, 1)
	if sorted[len(sorted)-1] == least {
		fits := func(n float64) bool { return n >= float64(len(sorted)) && math.Abs(least-1/n) <= printedWeight }
		candidates := []float64{
			typed.Number, span, roundest(1/(least+printedWeight), 1/max(least-printedWeight, 1/mostYears)), count,
		}
		if k := slices.IndexFunc(candidates, fits); k >= 0 {
			count, scale = candidates[k], 1/(candidates[k]*least)
		}
	}
	switch {
	case sum > 1+printedWeight*float64(len(sorted)):
		in.Refuse(f.rows.Get(int(f.first[0]), c.weight).Faultf(
			"the years' weights add up to %s, but each is a year's probability; scale them to add up to 1 at most",
			compute.Number.Prose(sum)))
	case typed.Given && typed.Number != count:
		in.Warn("Years is not used, since %s gives each year's probability.", c.weight.Label)
	case !typed.Given:
		in.Assume(years, compute.Int(int(count)))
	}
	in.Note("%s is each year's probability, and the weight left over has no loss.", c.weight.Label)
	for y := range c.weights {
		c.weights[y] *= scale
	}
	return int(count)
}

// roundest gives the whole number in a range that ends in the most zeros: 30,000 years for a weight of 0.000033.
func roundest(low, high float64) float64 {
	for step := 1e9; step >= 1; step /= 10 {
		if n := math.Round((low+high)/2/step) * step; n >= low && n <= high {
			return n
		}
	}
	return 0
}
