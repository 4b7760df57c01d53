package reader

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// listing is a sheet, or a range of it, as a row of Sources lists it.
type listing struct {
	row   Address      // of Sources; zero for what is read without being listed
	names string       // where that row points
	cells stored.Range // zero for the whole sheet
	statement
}

func newListing(row sourceRow, cells stored.Range) listing {
	l := listing{row: row.at, names: row.names(), cells: cells, statement: row.statement}
	l.ranged = !l.isWhole()
	return l
}

func (l listing) isWhole() bool   { return l.cells == stored.Range{} }
func (l listing) isIgnored() bool { return Key(l.holds) == "ignore" }
func (l listing) isSilent() bool  { return l.holds == "" && l.segment == "" }

func (l listing) contains(a Address) bool {
	return l.isWhole() || l.cells.Contains(int(a.Row), int(a.Col))
}

// clashesWith reports whether two rows would have the same cells read twice.
func (l listing) clashesWith(m listing) bool {
	switch {
	case l.row.Sheet == nil || m.row.Sheet == nil || l.isIgnored() || m.isIgnored() || l.isWhole() != m.isWhole():
		return false
	case l.cells == m.cells:
		return l.statement != m.statement && !l.isSilent() && !m.isSilent()
	}
	return l.cells.Left <= m.cells.Right && m.cells.Left <= l.cells.Right &&
		l.cells.Top <= m.cells.Bottom && m.cells.Top <= l.cells.Bottom
}

// parts gives the listings that are read, each by itself. In a sheet that is listed whole,
// a range is set apart only if something is said of it, so an unedited map changes nothing.
func (s *Sheet) parts() (parts []listing) {
	if s.listings == nil {
		return []listing{{}}
	}
	hasWhole := slices.ContainsFunc(s.listings, listing.isWhole)
	for _, l := range s.listings {
		k := slices.IndexFunc(parts, func(p listing) bool { return p.cells == l.cells })
		switch {
		case l.isIgnored(), hasWhole && l.isSilent() && !l.isWhole():
		case k < 0:
			parts = append(parts, l)
		case parts[k].isSilent():
			parts[k] = l
		}
	}
	return parts
}

func (s *Sheet) hasCellsIn(r stored.Range) bool {
	if r == (stored.Range{}) {
		return s.Size() > 0
	}
	for i := s.grid.rowAt(int32(r.Top)); i < len(s.grid.rows) && int(s.grid.rows[i].number) <= r.Bottom; i++ {
		if k, end := s.grid.seek(i, r.Left); k < end && int(s.grid.slots[k].col) <= r.Right {
			return true
		}
	}
	return false
}

// cutToListings drops the cells that are not listed, or are to be ignored.
func (b *Book) cutToListings(s *Sheet) {
	parts := s.parts()
	ignored := slices.DeleteFunc(slices.Clone(s.listings), func(l listing) bool { return !l.isIgnored() })
	for _, l := range parts {
		b.checkEdges(s, l)
	}
	for _, l := range ignored {
		b.Unread = append(b.Unread, remarkf(Address{Sheet: s, Row: int32(l.cells.Top), Col: int32(l.cells.Left)},
			"This is ignored, as row %d of Sources says.", l.row.Row))
	}
	if len(ignored) == 0 && slices.ContainsFunc(parts, listing.isWhole) {
		return
	}
	isDropped := func(a Address) bool {
		has := func(l listing) bool { return l.contains(a) }
		return slices.ContainsFunc(ignored, has) || !slices.ContainsFunc(parts, has)
	}
	s.grid = s.filtered(func(c Cell) bool { return !isDropped(c.At) })
	s.formulas.cells = slices.DeleteFunc(s.formulas.cells, func(c calculatedCell) bool {
		return isDropped(Address{Row: c.row, Col: c.col})
	})
}

// checkEdges warns where the data run on past a listed range, as they do when last quarter's Sources serves again.
func (b *Book) checkEdges(s *Sheet, l listing) {
	r := l.cells
	if l.isWhole() || l.row.Sheet == nil {
		return
	}
	at := func(row, col int) Cell {
		c := s.cell(s.grid.rowAt(int32(row)), col)
		isListed := func(m listing) bool { return !m.isWhole() && m.contains(c.At) }
		if int(c.At.Row) != row || slices.ContainsFunc(s.listings, isListed) {
			return Cell{}
		}
		typed := ParseCell(c.String())
		typed.At = c.At
		return typed
	}
	beyond := at(r.Bottom+1, r.Left)
	goesOn := beyond.Kind != Empty && !isSummary(beyond.text) &&
		(!isWord(beyond) || at(r.Bottom+1, r.Right).Kind != Empty)
	if !goesOn {
		beyond = at(r.Top, r.Right+1)
		goesOn = (isAge(beyond) || isDated(beyond)) && isNumber(at(r.Top+1, r.Right+1))
	}
	if goesOn {
		area := s.area(r)
		b.Warnings = append(b.Warnings, remarkf(beyond.At,
			"The figures seem to run on past the range %s in row %d of Sources. If they belong to it, widen the range.",
			extent(area.From, area.To), l.row.Row))
	}
}

// findListed finds the blocks of a sheet, in each of its parts by itself.
func (b *Book) findListed(s *Sheet, opt Options, columns map[string]*columnRule) {
	parts := s.parts()
	for _, part := range parts {
		word, before := lastWord{statement: part.statement, columns: columns}, len(s.Tables)
		if len(parts) == 1 && s.instructions == nil {
			findBlocks(b, s, opt, s.isText, word)
		} else {
			s.within(func(c Cell) bool { return s.belongs(c.At, part, parts) }, func() {
				findBlocks(b, s, opt, s.isText, word)
			})
		}
		if len(s.Tables) == before && part.ranged && !part.isSilent() {
			area := s.area(part.cells)
			b.Faults = append(b.Faults, Faultf(part.row,
				"there is no table in %s of sheet %s; let the range take in its header row and the labels of its rows",
				extent(area.From, area.To), s.Name))
		}
	}
	if len(parts) > 1 && slices.ContainsFunc(parts, listing.isWhole) {
		slices.SortStableFunc(s.Tables, func(t, u *Table) int {
			return cmp.Or(cmp.Compare(t.from.Row, u.from.Row), cmp.Compare(t.from.Col, u.from.Col))
		})
	}
}

// belongs reports whether a cell is one part's. The whole sheet has what no range has.
func (s *Sheet) belongs(a Address, part listing, parts []listing) bool {
	isInstruction := func(r stored.Range) bool { return r.Contains(int(a.Row), int(a.Col)) }
	inRange := func(l listing) bool { return !l.isWhole() && l.contains(a) }
	return part.contains(a) && !slices.ContainsFunc(s.instructions, isInstruction) &&
		(!part.isWhole() || !slices.ContainsFunc(parts, inRange))
}

// within calls find with the sheet's grid cut to some cells. It then points the
// tables that were found at the whole grid, and keeps any cell that was typed anew.
func (s *Sheet) within(keep func(Cell) bool, find func()) {
	whole, before := s.grid, len(s.Tables)
	s.grid = s.filtered(keep)
	find()
	part := s.grid
	s.grid = whole
	rowOf := make([]int32, len(part.rows))
	for i, row := range part.rows {
		rowOf[i] = int32(whole.rowAt(row.number))
		for k, end := part.span(i); k < end; k++ {
			at, _ := whole.seek(int(rowOf[i]), int(part.slots[k].col))
			whole.slots[at].kind, whole.slots[at].number = part.slots[k].kind, part.slots[k].number
		}
	}
	for _, t := range s.Tables[before:] {
		t.rows = slices.Clone(t.rows) // tables may share them
		for n, i := range t.rows {
			t.rows[n] = rowOf[i]
		}
	}
}
