package development

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// A ledger is a list of amounts by the day on which they moved. They are increments, and are gathered by year.

// byTable gives the sources of each table, which follow one another.
func byTable(sources []*Source) [][]*Source {
	var tables [][]*Source
	for i, s := range sources {
		if i == 0 || s.Table != sources[i-1].Table {
			tables = append(tables, nil)
		}
		tables[len(tables)-1] = append(tables[len(tables)-1], s)
	}
	return tables
}

// findLedgers marks the lists that are ledgers, and turns their running balances into movements.
func findLedgers(in *compute.Inputs, sources []*Source) []*Source {
	var kept []*Source
	for _, table := range byTable(sources) {
		if isLedger(in, table) {
			table = joinMarks(in, table)
			balances := slices.ContainsFunc(table, (*Source).holdsBalances)
			for _, s := range table {
				s.takeAsMovements(in, s.holdsBalances() || balances && s.Measure == Incurred && !s.saysMovement())
			}
		}
		kept = append(kept, table...)
	}
	return kept
}

func isLedger(in *compute.Inputs, table []*Source) bool {
	i := slices.IndexFunc(table, func(s *Source) bool { return s.Measure < Premium })
	if i < 0 || !table[i].transactions {
		return false
	}
	s := table[i]
	switch stated, _ := s.stated(); {
	case stated == incremental:
		if s.anyOrigin().Months == 1 && !in.Given(originGrainParam) {
			s.warn("The transactions are developed month by month. To gather them by year, set Origin grain and Age " +
				"grain.")
		}
		return false
	case stated == cumulative && s.claims == nil:
		return false
	}
	// Amounts to date are given again for every origin on the last day; movements are not.
	return !s.fillsLastDiagonal() || s.evident() != cumulative
}

func (s *Source) fillsLastDiagonal() bool {
	reach := s.reach()
	present := map[int]bool{}
	for c := range s.cells {
		present[c.origin.Start] = present[c.origin.Start] || c.valuation() == reach
	}
	for _, there := range present {
		if !there {
			return false
		}
	}
	return true
}

// isMarked reports whether a source is the rows that a column marks, and not a column of its own.
func (s *Source) isMarked() bool { return s.Table.Column(s.Label) < 0 }

// joinMarks adds up the kinds of transaction that move one measure, such as partial and final payments.
func joinMarks(in *compute.Inputs, table []*Source) []*Source {
	var joined []*Source
	for _, s := range table {
		i := slices.IndexFunc(joined, func(other *Source) bool {
			return other.isMarked() && other.Measure == s.Measure && other.component == s.component &&
				other.alternative == s.alternative && strings.EqualFold(other.basis(), s.basis())
		})
		if i < 0 || !s.isMarked() || s.Measure == Losses || s.Measure == Counts {
			joined = append(joined, s)
			continue
		}
		in.Explain(s.Table, "%q is added to %q, since both move %s.", s.Label, joined[i].Label, s.measureInWords())
		for k := range s.parts {
			joined[i].parts[k].cells = slices.Concat(joined[i].parts[k].cells, s.parts[k].cells)
		}
	}
	return joined
}

func (s *Source) saysMovement() bool { return recognition.SaysMovement(s.Label) }

// holdsBalances reports whether a ledger's column gives what stands after each
// transaction: it says so, or it is a reserve that is never below 0.
func (s *Source) holdsBalances() bool {
	if s.saysMovement() || s.Measure == Premium {
		return false
	}
	if s.Measure < Premium {
		stated, _ := s.stated()
		return stated == cumulative || holds(lower(s.Label), "to date", "balance")
	}
	for c := range s.cells {
		if c.Number < 0 {
			return false
		}
	}
	return true
}

func (s *Source) takeAsMovements(in *compute.Inputs, balances bool) {
	if s.Measure == Premium {
		return
	}
	s.ledger, s.incremental = true, true
	switch {
	case !balances:
		in.Explain(s.Table, "%q is movements in %s, since it goes by the day of the transaction.", s.Label,
			s.measureInWords())
	case s.claims == nil:
		in.Refuse(
			reader.Faultf(s.Table.At, "%q could be balances or movements; add a claim column, or head it as a change",
				s.Label))
	default:
		in.Explain(s.Table, "%q is each claim's %s after the transaction.", s.Label, s.measureInWords())
		for i := range s.parts {
			s.parts[i].cells = movementsOf(s.parts[i].cells)
		}
		s.summed = true
	}
}

// movementsOf turns each claim's balances into the changes in them.
func movementsOf(balances []cell) []cell {
	moved := slices.Clone(balances)
	if n := len(moved); n > 1 && moved[0].valuation() > moved[n-1].valuation() {
		slices.Reverse(moved) // newest first, also within a month
	}
	slices.SortStableFunc(moved, func(a, b cell) int { return cmp.Compare(a.valuation(), b.valuation()) })
	before := map[int32]float64{}
	for i, c := range moved {
		if c.filled() {
			moved[i] = c.withAmount(c.Number - before[c.claim])
			before[c.claim] = c.Number
		}
	}
	return moved
}

// ledgerValuation gives the day up to which a ledger runs: the date stated, else
// the year's end if the silence until then is no longer than others in the list.
func ledgerValuation(in *compute.Inputs, table []*Source, last int) int {
	if date, ok := ParseValuation(in.ValuationDate()); ok && date >= last && date < last+12 {
		return date
	}
	var moved [24]bool
	for _, s := range table {
		for c := range s.cells {
			if back := last - c.valuation(); back >= 0 && back < len(moved) {
				moved[back] = true
			}
		}
	}
	silence, longest := 0, 0
	for _, active := range moved {
		if active {
			longest, silence = max(longest, silence), 0
		} else {
			silence++
		}
	}
	if toYearEnd := (12 - last%12) % 12; toYearEnd <= min(longest, 2) {
		return last + toYearEnd
	}
	return last
}

// gather moves each transaction to its origin period, and to the next valuation
// that lies whole steps before the latest. By default both are a year long.
func (s *Source) gather(g grain, valuation int) {
	period := cmp.Or(g.origin, 12)
	if own := s.anyOrigin().Months; own > 1 {
		period = max(own, g.origin)
	}
	s.gathered = cmp.Or(g.age, period)
	s.diagonals = nil
	for c := range s.cells {
		at := valuation - (valuation-c.valuation())/s.gathered*s.gathered
		c.origin = c.origin.Within(period)
		c.age = at - c.origin.Start
		s.addDiagonal(at)
	}
	s.addDiagonal(valuation)
	s.firstAge = 1
}

// shareOrigins gives the movements of one table the same origins and valuations, so that they can be
// added: a year may have a reserve and no payment yet. It does so by a movement of 0 on the last day.
func shareOrigins(table []*Source) {
	moving := slices.DeleteFunc(slices.Clone(table), func(s *Source) bool { return !s.incremental })
	if !slices.ContainsFunc(moving, func(s *Source) bool { return s.ledger || s.Measure == Case || s.summed }) {
		return
	}
	lead := moving[0]
	for _, s := range moving {
		lead.firstAge = min(lead.firstAge, s.firstAge)
		for _, v := range s.diagonals {
			lead.addDiagonal(v)
		}
	}
	nothing := &reader.Cell{At: reader.Address{Sheet: lead.Table.Sheet}, Kind: reader.Number}
	for _, s := range moving {
		s.firstAge, s.diagonals, s.cycle = lead.firstAge, lead.diagonals, lead.cycle
		for i := range s.parts {
			for _, c := range s.originsLacking(i, moving) {
				c.age, c.Cell = s.cycle.Valuation-c.origin.Start, nothing
				s.parts[i].cells = append(slices.Clip(s.parts[i].cells), c)
			}
		}
	}
}

// originsLacking gives a cell for each origin that a segment has in any measure, but not here on the last day.
func (s *Source) originsLacking(part int, table []*Source) []cell {
	done := map[int]bool{}
	for _, c := range s.parts[part].cells {
		if c.filled() && c.valuation() == s.cycle.Valuation {
			done[c.origin.Start] = true
		}
	}
	var lacking []cell
	for _, other := range table {
		if other.component != s.component || other.alternative != s.alternative || len(other.parts) != len(s.parts) {
			continue
		}
		for _, c := range other.parts[part].cells {
			if !done[c.origin.Start] {
				done[c.origin.Start] = true
				lacking = append(lacking, cell{origin: c.origin, claim: noClaim})
			}
		}
	}
	return lacking
}
