package development

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// ParseValuation reads a period or a date as the valuation at its end.
func ParseValuation(c reader.Cell) (int, bool) {
	p, ok := reader.ParsePeriod(c)
	return p.Start + p.Months, ok
}

// dateLayout spells a valuation in reports and in results.json.
const dateLayout = "January 2, 2006"

// DateOf spells a valuation as its month's last day, or, where origins are
// index numbers, as the number of its diagonal.
func DateOf(valuation int, index bool) string {
	if index {
		return fmt.Sprintf("diagonal %d", (valuation-1)/12)
	}
	return time.Date(valuation/12, time.Month(valuation%12+1), 0, 0, 0, 0, 0, time.UTC).Format(dateLayout)
}

// ParseDate reads what DateOf wrote.
func ParseDate(text string) (valuation int, ok bool) {
	if _, err := fmt.Sscanf(text, "diagonal %d", &valuation); err == nil {
		return 12 * (valuation + 1), true
	}
	date, err := time.Parse(dateLayout, text)
	return 12*date.Year() + int(date.Month()), err == nil
}

// settleValuations finds each sheet's valuation, drops the future half and
// checks the past one.
func settleValuations(in *compute.Inputs, sources []*Source, g grain) {
	type frame struct {
		sheet *reader.Sheet
		index bool
	}
	frameOf := func(s *Source) frame { return frame{s.Table.Sheet, s.anyOrigin().Index} }
	// Premium may run ahead of losses, as billing does, and must not move their valuation.
	losses, own := map[frame]int{}, make([]int, len(sources))
	for i, s := range sources {
		own[i] = s.reach()
		if s.Measure != Premium {
			losses[frameOf(s)] = max(losses[frameOf(s)], own[i])
		}
	}
	for _, table := range byTable(sources) {
		if i := slices.IndexFunc(table, func(s *Source) bool { return s.ledger }); i >= 0 {
			losses[frameOf(table[i])] = ledgerValuation(in, table, losses[frameOf(table[i])])
		}
	}
	for i, s := range sources {
		s.settle(in, max(own[i], losses[frameOf(s)]), g)
	}
}

func (s *Source) anyOrigin() triangle.Origin {
	for c := range s.cells {
		return c.origin
	}
	return triangle.Origin{Months: 12}
}

// reach is the latest valuation of any non-zero cell or any filled first-age cell.
func (s *Source) reach() int {
	first, reach := math.MaxInt, 0
	for c := range s.cells {
		if c.age > 0 {
			first = min(first, c.age)
		}
	}
	for c := range s.cells {
		if c.Kind == reader.Number && c.age > 0 && (c.Number != 0 || c.age == first) {
			reach = max(reach, c.valuation())
		}
	}
	return reach
}

func (s *Source) settle(in *compute.Inputs, valuation int, g grain) {
	valuation, shifted := s.shiftLastDiagonal(in, valuation)
	cut := valuation
	if e := in.Get(valuationParam); e.Given {
		typed, ok := ParseValuation(e.Cell)
		switch index := s.anyOrigin().Index; {
		case !ok:
			in.Refuse(e.Faultf("%q is not a valuation; type a period such as 2024 or 2025Q3, or a date", e.Text()))
		case typed > valuation && s.Measure < Premium:
			in.Refuse(e.Faultf("the data end at %s, before this valuation; type an earlier one, or remove the row",
				DateOf(valuation, index)))
		default:
			cut = min(typed, valuation)
		}
	}
	s.keepPast(in, cut)
	s.checkLastValuation(in)
	if s.ledger {
		s.gather(g, cut)
		s.cycle = triangle.Cycle{Valuation: cut, Step: s.gathered}
		if s.Measure < Premium {
			s.warn("The transactions in %s are added up by origin and age, to %s. "+
				"Origin grain and Age grain set the periods.",
				s.Table.At, DateOf(cut, s.anyOrigin().Index))
		}
		return
	}
	if n := len(s.diagonals); cut < valuation && n > 0 && s.diagonals[n-1] < cut {
		cut = s.diagonals[n-1]
		s.warn("No diagonal lies at the Valuation that was set, so the one at %s is used.",
			DateOf(cut, s.anyOrigin().Index))
	}
	s.cycle = triangle.Cycle{Step: s.step}
	if !s.wide || s.valued {
		s.cycle = triangle.FindCycle(s.diagonals)
	}
	if shifted && cut == valuation {
		s.cycle.Off = []int{valuation}
	}
	s.cycle.Valuation = cut
}

// shiftLastDiagonal makes the last diagonal's cells younger than their headers.
func (s *Source) shiftLastDiagonal(in *compute.Inputs, valuation int) (moved int, shifted bool) {
	// Valuations that are whole years say no more of the last one's month than ages do.
	if s.valued && (s.ledger || !in.Given(lastDiagonalParam) || !s.valuedByYear()) {
		return valuation, false
	}
	e := in.Get(lastDiagonalParam)
	step := cmp.Or(s.step, s.anyOrigin().Months)
	if !e.Given || e.Int() < 1 || e.Int() == step {
		return valuation, false
	}
	if e.Int() > step {
		in.Refuse(e.Faultf("the columns are only %d months apart; type fewer months, or remove the row", step))
		return valuation, false
	}
	for c := range s.cells {
		if c.valuation() == valuation {
			c.age -= step - e.Int()
		}
	}
	return valuation - step + e.Int(), true
}

func (s *Source) valuedByYear() bool {
	for c := range s.cells {
		if c.origin.Months != 12 || c.age%12 != 0 {
			return false
		}
	}
	return true
}

func (s *Source) addDiagonal(valuation int) {
	if k, found := slices.BinarySearch(s.diagonals, valuation); !found {
		s.diagonals = slices.Insert(s.diagonals, k, valuation)
	}
}

// keepPast drops the cells after the valuation and before their origin began,
// and refuses what is no figure among the rest.
func (s *Source) keepPast(in *compute.Inputs, valuation int) {
	s.firstAge = math.MaxInt
	s.refuseIfAllErrors(in)
	for i := range s.parts {
		s.parts[i].cells = slices.DeleteFunc(s.parts[i].cells, func(c cell) bool {
			switch {
			case c.valuation() > valuation:
				return true
			case c.age <= 0:
				if c.Kind == reader.Number && c.Number != 0 {
					in.Refuse(reader.Faultf(c.At,
						"this amount is valued before its origin, %v, began; correct the origin or the valuation",
						c.origin))
				}
				return true
			case c.Kind == reader.Text || c.Kind == reader.Date:
				in.Refuse(reader.Faultf(c.At,
					"%q is not a number; type the amount, or leave the cell empty if it is unknown", c.String()))
			case c.Kind == reader.Error:
				in.Refuse(reader.Faultf(c.At, "the cell holds %s; mend its formula, or type the amount", c.String()))
			case math.Abs(c.Number) > 1e15:
				in.Refuse(reader.Faultf(c.At, "%s is too large; state the amounts in larger units", c.String()))
			case c.filled():
				s.addDiagonal(c.valuation())
			}
			s.firstAge = min(s.firstAge, c.age)
			return false
		})
	}
}

// refuseIfAllErrors refuses a triangle that has errors and no figure. It has no valuation, so all
// its cells would pass for the future, and its line would be missing from the total.
func (s *Source) refuseIfAllErrors(in *compute.Inputs) {
	var first *reader.Cell
	for c := range s.cells {
		if c.filled() {
			return
		}
		if first == nil && c.Kind == reader.Error {
			first = c.Cell
		}
	}
	if first != nil {
		in.Refuse(reader.Faultf(first.At, "the triangle holds %s and no figure; mend its formulas, or remove it", first))
	}
}

// checkGrain refuses ages that are further apart than origins, or out of step with them.
func (s *Source) checkGrain(in *compute.Inputs, g grain) {
	period, step := s.anyOrigin().Within(g.origin).Months, s.cycle.Step
	if !s.wide && !s.valued && g.origin == 0 {
		step = max(step, s.leastAgeGap())
	}
	switch {
	case g.age > period:
		in.Refuse(in.Get(ageGrainParam).
			Faultf("ages would be further apart than origins; set Origin grain as well, or choose a finer Age grain"))
	case step > period:
		in.Refuse(reader.Faultf(s.Table.At,
			"the ages are %d months apart, but an origin is only %s long; set Origin grain to add the origins up, "+
				"or Age unit if the ages count something else",
			step, compute.Counted(period, "month", "months")))
	case s.step == 0 && step > 0 && period%step != 0 && g.age == 0:
		in.Refuse(reader.Faultf(s.Table.At,
			"the valuations are mostly %d months apart, which is out of step with the origins; give them by month, "+
				"quarter, half or year", step))
	}
}

func (s *Source) leastAgeGap() int {
	least := 0
	for c := range s.cells {
		if gap := c.age - s.firstAge; gap > 0 && (least == 0 || gap < least) {
			least = gap
		}
	}
	return least
}

// grid lists the valuations at which an absent increment is no movement.
func (s *Source) grid() []int {
	all := slices.Clone(s.diagonals)
	if s.cycle.Step > 0 && len(all) > 0 {
		start := math.MaxInt
		for c := range s.cells {
			start = min(start, c.origin.Start)
		}
		for v := all[0] - (all[0]-start)/s.cycle.Step*s.cycle.Step; v <= s.cycle.Valuation; v += s.cycle.Step {
			all = append(all, v)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (s *Source) warn(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}
