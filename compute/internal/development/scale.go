package development

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Scale turns ages as the triangle writes them into months, and back.
type Scale struct {
	unit, offset float64 // months = (written + offset) × unit
}

// Months gives a written age in months. It is false if they are not whole.
func (s Scale) Months(written float64) (int, bool) {
	months := (written + s.offset) * s.unit
	return int(math.Round(months)), math.Abs(months-math.Round(months)) < 0.02 && math.Abs(months) <= oldestAge
}

// Written gives an age in months as the triangle writes it.
func (s Scale) Written(months int) float64 { return float64(months)/s.unit - s.offset }

// Text spells a written age.
func (s Scale) Text(months int) string { return compute.Year.Print(s.Written(months)) }

// oldestAge bounds ages and the span of origins, in months, so that a mistyped
// year cannot ask for millions of empty cells.
const oldestAge = 12 * 300

// scaleOf decides what the ages count. For a wide table it also gives the months between columns.
func scaleOf(in *compute.Inputs, f *reader.Figures) (scale Scale, step int) {
	if f.Valued {
		return Scale{unit: 1}, 0
	}
	var ages []float64
	for i := range f.Entries {
		if k, found := slices.BinarySearch(ages, f.Entries[i].Age); !found {
			ages = slices.Insert(ages, k, f.Entries[i].Age)
		}
	}
	gap := max(ages[0], 1)
	for k := 1; k < len(ages); k++ {
		if k == 1 || ages[k]-ages[k-1] < gap {
			gap = ages[k] - ages[k-1]
		}
	}
	unit := cmp.Or(monthsIn(in.Get(ageUnitParam)), f.AgeUnit)
	if unit == 0 {
		unit = unstatedUnit(in, f, ages, gap)
	}
	scale.unit = float64(unit)
	if ages[0] == 0 {
		scale.offset = gap
	}
	if f.Wide {
		step = max(1, int(math.Round(gap*scale.unit)))
	}
	return scale, step
}

// unstatedUnit gives the months in a unit of age. Ages that step by 1 count origin
// periods, or the parts of one that the staircase shows; others are months.
func unstatedUnit(in *compute.Inputs, f *reader.Figures, ages []float64, gap float64) int {
	period := f.Entries[0].Origin.Months
	// Months that happen to lie 1 apart, as 11, 12, 23, 24 do off the cycle, do not start at 0 or 1.
	countsUp := f.Wide || ages[0] <= 1 && !slices.Equal(ages[:min(3, len(ages))], []float64{1, 12, 13}) ||
		ages[len(ages)-1]-ages[0] < 2*float64(len(ages))
	switch {
	case gap < 1:
		return period
	case gap > 1 || !countsUp:
		return 1
	}
	if n := agesToAnOrigin(f); n > 1 && period%n == 0 {
		in.Explain(f.Table, "Each origin has %d ages fewer than the one before, so an age is %s.",
			n, compute.Counted(period/n, "month", "months"))
		return period / n
	}
	return period
}

// agesToAnOrigin gives the number of ages by which every origin falls short of the one before, or 0.
func agesToAnOrigin(f *reader.Figures) int {
	last, oldest := map[int]float64{}, 0.0
	for i := range f.Entries {
		if e := &f.Entries[i]; e.Cell.Kind == reader.Number && e.Cell.Number != 0 {
			last[e.Origin.Start] = max(last[e.Origin.Start], e.Age)
			oldest = max(oldest, e.Age)
		}
	}
	origins := slices.Sorted(maps.Keys(last))
	count, steps := map[int]int{}, 0
	for k := 1; k < len(origins); k++ {
		// The last column may cut the oldest origins short.
		if before := last[origins[k-1]]; before < oldest || k == 1 && last[origins[k]] < oldest {
			count[int(before-last[origins[k]])]++
			steps++
		}
	}
	for _, n := range [...]int{2, 3, 4, 12} {
		if count[n] >= 2 && 4*count[n] >= 3*steps {
			return n
		}
	}
	return 0
}
