package development

import (
	"maps"
	"math"
	"regexp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// This file tests the cells against one another, for the slips that would pass as figures.

// checkAges refuses a lone age that breaks the step of the others. The first may be short.
func (s *Source) checkAges(in *compute.Inputs) {
	ages := s.headers
	if len(ages) < 5 {
		return
	}
	step := triangle.FindCycle(ages).Step
	for k := 1; k < len(ages); k++ {
		others := slices.Delete(slices.Clone(ages), k, k+1)[1:]
		inStep := !slices.ContainsFunc(others, func(age int) bool { return (age-others[0])%step != 0 })
		due := ages[k-1] + step
		if inStep && (ages[k]-others[0])%step != 0 && (k > 1 || (ages[0]-others[0])%step == 0) &&
			!slices.Contains(ages, due) {
			in.Refuse(reader.Faultf(s.ageAt(ages[k]), "the age %s breaks the step of the others; type %s. "+
				"If the last diagonal is younger than the headers, set Last diagonal months",
				s.Scale.Text(ages[k]), s.Scale.Text(due)))
			return
		}
	}
}

// checkLastValuation refuses a valuation that lies decades after all the others.
func (s *Source) checkLastValuation(in *compute.Inputs) {
	n := len(s.diagonals)
	if n < 3 || s.diagonals[n-1]-s.diagonals[n-2] < 20*12 {
		return
	}
	for c := range s.cells {
		if c.filled() && c.valuation() == s.diagonals[n-1] {
			in.Refuse(reader.Faultf(c.At,
				"this amount is valued %d years after any other; correct its origin, age or valuation",
				(s.diagonals[n-1]-s.diagonals[n-2])/12))
			return
		}
	}
}

var oneSeparator = regexp.MustCompile(`^-?\d{1,3}[.,]\d{3}$`)

// checkSeparators refuses text such as 17.931 that is a thousand times off its neighbors, unless many are written so.
func (s *Source) checkSeparators(in *compute.Inputs) {
	isSuspect := func(c *cell) bool {
		if c.Kind != reader.Number || c.Stored() {
			return false
		}
		text := c.String()
		return len(text) > 4 && (text[len(text)-4] == '.' || text[len(text)-4] == ',') && oneSeparator.MatchString(text)
	}
	var suspects []*cell
	cells := 0
	for c := range s.cells {
		cells += rank(c.filled())
		if !s.itemized && isSuspect(c) {
			suspects = append(suspects, c)
		}
	}
	if len(suspects) > min(reader.MaxFaults, cells/4) {
		return
	}
	for _, c := range suspects {
		if neighbor := s.neighborOf(c); neighbor != nil && !isSuspect(neighbor) {
			if off := math.Abs(math.Log10(math.Abs(c.Number / neighbor.Number))); off > 2.4 && off < 3.6 {
				in.Refuse(
					reader.Faultf(c.At, "the text %q is a thousand times off %s in %s; retype it with no separator",
						c.String(), neighbor.String(), neighbor.At.Ref()))
			}
		}
	}
}

// neighborOf gives the figure of the same age in the nearest origin of a segment, or else of the nearest age.
func (s *Source) neighborOf(c *cell) *cell {
	var nearest *cell
	distance := func(other *cell) int {
		return 1000*max(other.age-c.age, c.age-other.age) +
			max(other.origin.Start-c.origin.Start, c.origin.Start-other.origin.Start)
	}
	for _, p := range s.parts {
		if !slices.ContainsFunc(p.cells, func(other cell) bool { return other.Cell == c.Cell }) {
			continue
		}
		for i := range p.cells {
			other := &p.cells[i]
			if other != c && other.Number != 0 && (nearest == nil || distance(other) < distance(nearest)) {
				nearest = other
			}
		}
	}
	return nearest
}

// checkScales warns where paid and incurred losses in one table cannot be in the same unit.
func checkScales(table []*Source) {
	const farApart = 300
	largest := func(s *Source) float64 {
		most := 0.0
		for c := range s.cells {
			most = max(most, math.Abs(c.Number))
		}
		return most
	}
	for _, paid := range table {
		for _, incurred := range table {
			if paid.Measure != Paid || incurred.Measure != Incurred || paid.component != incurred.component {
				continue
			}
			if x, y := largest(paid), largest(incurred); min(x, y) > 0 && max(x, y) > farApart*min(x, y) {
				incurred.warn("%q and %q (%s) are hundreds of times apart. Check that they are in the same unit.",
					paid.Label, incurred.Label, paid.Table.At)
			}
		}
	}
}

// dropUnkeptHistory takes cumulative zeros for unknown where they fill a sheet's first
// two or more diagonals in every segment and measure, and no later cell is 0.
func dropUnkeptHistory(in *compute.Inputs, sources []*Source) {
	if slices.ContainsFunc(Fields(zeroSetting), in.Given) {
		return
	}
	bySheet := map[*reader.Sheet][]*Source{}
	for _, s := range sources {
		if s.Measure != Premium {
			bySheet[s.Table.Sheet] = append(bySheet[s.Table.Sheet], s)
		}
	}
	for _, sheet := range bySheet {
		if last := lastUnkept(sheet); last > 0 {
			for _, s := range sheet {
				s.dropUpTo(last)
			}
		}
	}
}

// lastUnkept gives the last of the diagonals that were not kept, or 0.
func lastUnkept(sheet []*Source) int {
	zeros, firstFigure := map[int]bool{}, math.MaxInt
	for _, s := range sheet {
		if s.incremental {
			return 0
		}
		for c := range s.cells {
			if c.filled() && c.Number == 0 {
				zeros[c.valuation()] = true
			} else if c.filled() {
				firstFigure = min(firstFigure, c.valuation())
			}
		}
	}
	if len(zeros) < 2 || firstFigure == math.MaxInt {
		return 0
	}
	last := slices.Max(slices.Collect(maps.Keys(zeros)))
	if last >= firstFigure {
		return 0
	}
	return last
}

func (s *Source) dropUpTo(valuation int) {
	for i := range s.parts {
		s.parts[i].cells = slices.DeleteFunc(s.parts[i].cells, func(c cell) bool { return c.valuation() <= valuation })
	}
	s.diagonals = slices.DeleteFunc(slices.Clone(s.diagonals), func(v int) bool { return v <= valuation })
	s.warn(
		"Every cell up to %s is 0, so that history is taken as unknown. If the zeros are real, set Zero cells to keep.",
		DateOf(valuation, s.anyOrigin().Index))
}
