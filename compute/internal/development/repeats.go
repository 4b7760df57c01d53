package development

import (
	"slices"
	"sort"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// repeat is a row of a list with the segment, origin and age of an earlier one.
type repeat struct{ first, again cell }

// repeats gives the rows that repeat a key, the number of keys that are repeated, and the number of all keys.
func (s *Source) repeats() (found []repeat, repeated, keys int) {
	for _, p := range s.parts {
		ascending := true
		for i := 1; i < len(p.cells) && ascending; i++ {
			ascending = cellOrder(p.cells[i-1], p.cells[i]) < 0
		}
		if ascending {
			keys += len(p.cells)
			continue
		}
		first, counted := map[[2]int]cell{}, map[[2]int]bool{}
		for _, c := range p.cells {
			key := [2]int{c.origin.Start, c.age}
			earlier, seen := first[key]
			switch {
			case !c.filled():
			case !seen:
				first[key] = c
			default:
				found = append(found, repeat{first: earlier, again: c})
				counted[key] = true
			}
		}
		keys += len(first)
		repeated += len(counted)
	}
	return found, repeated, keys
}

// checkRepeats lets rows of one origin and age be added only as parts of one whole.
func (s *Source) checkRepeats(in *compute.Inputs) {
	if s.wide || s.Measure == Premium {
		return
	}
	if s.itemized {
		in.Explain(s.Table, "Its rows are single claims, policies or transactions, and are added up.")
		return
	}
	found, repeated, keys := s.repeats()
	differs := func(r repeat) bool { return r.first.Number != r.again.Number }
	switch col := s.columnTellingApart(found); {
	case found == nil:
	case col >= 0:
		c := s.Table.Columns[col]
		in.Refuse(
			reader.Faultf(c.Header.At, "rows of one origin and age differ only in the column %q, which was not read; "+
				"add a table Columns with the headers Header and Means, and say whether it means segment, apart or "+
				"ignore",
				c.Name))
	case repeated == keys && keys >= 6 && !slices.ContainsFunc(found, differs):
		s.dropRepeats(found)
		s.warn("The list in %s has every row again, with the same amounts. Each is counted once.", s.Table.At)
	case !s.incremental && 2*repeated < keys:
		for _, r := range found {
			in.Refuse(
				reader.Faultf(r.again.At, "the origin %v at age %s (%s) is also in row %d, and cumulative amounts "+
					"are not added; correct or remove one of the rows", r.again.origin, s.Scale.Text(r.again.age),
					DateOf(r.again.valuation(), r.again.origin.Index), r.first.At.Row))
		}
	default:
		in.Note("Rows with the same origin and age are added (%s).", s.Table.At)
		in.Explain(s.Table, "Rows with the same origin and age are added, though no column tells them apart.")
	}
}

func (s *Source) dropRepeats(found []repeat) {
	again := map[*reader.Cell]bool{}
	for _, r := range found {
		again[r.again.Cell] = true
	}
	for i := range s.parts {
		s.parts[i].cells = slices.DeleteFunc(s.parts[i].cells, func(c cell) bool { return again[c.Cell] })
	}
}

// columnTellingApart finds an unread column with a few values, one for each repeat of a key; or gives -1.
// Parts of an origin period, and of the time over which increments are paid, add up.
func (s *Source) columnTellingApart(found []repeat) int {
	t := s.Table
	valueAt := func(c cell, col int) string {
		row := sort.Search(t.Len(), func(row int) bool { return t.Cell(row, -1).At.Row >= c.At.Row })
		return t.Cell(row, col).String()
	}
	for _, col := range t.Unused() {
		isTime := holds(lower(t.Columns[col].Name), "month", "quarter", "qtr", "date", "period")
		if len(found) == 0 || isTime && s.incremental || slices.Contains(t.Roles(reader.RoleOrigin), col) {
			continue
		}
		sample := found[:min(len(found), 500)]
		values := map[string]bool{}
		alike := slices.ContainsFunc(sample, func(r repeat) bool {
			values[valueAt(r.again, col)] = true
			return valueAt(r.again, col) == valueAt(r.first, col)
		})
		if !alike && 3*len(values) <= len(sample) {
			return col
		}
	}
	return -1
}
