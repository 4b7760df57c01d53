package reader

import (
	"slices"
	"strings"
)

// finder walks a sheet from the top left. Each run of filled cells that no
// block has claimed starts a parameter, starts a table, or is a loose line. A
// table claims its columns down to its last row, so blocks may stand side by
// side at any offset. Loose lines become the titles of a table below them, or
// are listed as unread.
type finder struct {
	book    *Book
	sheet   *Sheet
	opt     Options
	renames map[string]string // Options.Columns by key
	isText  bool              // a text file, in which a stray separator shifts a row

	word lastWord

	columns []columnState // by sheet column
	lines   []line        // in reading order
	faults  int           // that concern no one table
}

// columnState is what lies above the finder in one column.
type columnState struct {
	until  int    // rows before this index are claimed
	table  *Table // the last table, if that was the last block
	params paramBlock
}

const (
	maxGap     = 3   // the most empty rows between titles, a header and its first row
	maxBodyGap = 100 // the most between two rows of one table
)

func findBlocks(b *Book, s *Sheet, opt Options, isText bool, word lastWord) {
	width := 0
	for _, row := range s.grid.rows {
		width = max(width, int(s.grid.slots[row.end-1].col))
	}
	f := &finder{
		book:    b,
		sheet:   s,
		opt:     opt,
		isText:  isText,
		renames: map[string]string{},
		columns: make([]columnState, width+2),
	}
	f.word = word
	for from, to := range opt.Columns {
		f.renames[Key(from)] = to
	}
	for i := range s.grid.rows {
		done := 0
		for k, end := s.grid.span(i); k < end; k++ {
			if col := int(s.grid.slots[k].col); col > done && f.free(i, col) {
				done = f.block(i, f.run(i, col))
			}
		}
	}
	f.listLines()
}

// block reads whatever starts with a run, and gives the last column it took.
func (f *finder) block(i int, run []Cell) int {
	if t := f.columns[left(run)-1]; t.table != nil && t.until > i && run[0].At.Row > t.table.from.Row {
		f.spill(t.table, i, run)
		return right(run)
	}
	if last := f.param(i, run); last > 0 {
		return last
	}
	t := f.headedTable(i, run)
	if t == nil {
		t = f.bareTable(i, run)
	}
	if t == nil {
		f.loose(i, run)
		return right(run)
	}
	f.finish(t)
	return int(t.to.Col)
}

// finish takes a table from its extent to its kind.
func (f *finder) finish(t *Table) {
	f.obey(t)
	end := f.sheet.grid.rowAt(t.to.Row) + 1
	for col := t.from.Col; col <= t.to.Col; col++ {
		f.columns[col].until, f.columns[col].table = end, t
	}
	f.unstackPivot(t)
	f.dropStatistics(t)
	f.dropSummaries(t)
	f.dropTotalColumn(t)
	t.nameEvents()
	if t.modelOutput() == "" {
		t.recognize()
	}
	if t.bare && t.Kind != Triangle {
		f.unread(t.from, "The figures in %s have no header row and form no triangle.", t.Range())
		if last := t.Cell(t.Len()-1, 0); t.Len() > 1 && t.Caption == "" && !last.At.Calculated() &&
			!t.followsTriangle() {
			f.book.Warnings = append(f.book.Warnings,
				remarkf(t.from, "The figures in %s were not read, since they have no header row.", t.Range()))
		}
		return
	}
	if t.Kind == Triangle {
		f.dropTotalSegments(t)
		f.dropPrior(t)
	}
	f.checkHeaders(t)
	f.sheet.Tables = append(f.sheet.Tables, t)
}

// spill deals with cells that touch a table's right edge but have no header.
// A number there may be a shifted or forgotten part of the data.
func (f *finder) spill(t *Table, i int, run []Cell) {
	_, inData := slices.BinarySearch(t.rows, int32(i))
	switch matters := t.Kind != Plain || t.declared; {
	case !inData || !isNumber(run[0]) || !matters && len(t.Columns) > 1, t.standsBeside(run[0]):
	case f.isText:
		f.faultIn(t, run[0].At,
			"the row has more cells than the header; add the missing header, or put quotation marks around any cell "+
				"that holds the separator")
		return
	case t.layout != nil && t.layout.form != long && slices.Contains(t.layout.axis, len(t.Columns)-1):
		f.faultIn(t, run[0].At, "%s touches the triangle but has no header; give its column a header, or move it away",
			run[0])
		return
	}
	f.lines = append(f.lines, line{cells: run, i: i, aside: true})
}

func (f *finder) fault(at Address, format string, args ...any) {
	if f.faults <= MaxFaults {
		f.faults++
		f.book.Faults = append(f.book.Faults, Faultf(at, format, args...))
	}
}

func (f *finder) unread(at Address, format string, args ...any) {
	f.book.Unread = append(f.book.Unread, remarkf(at, format, args...))
}

func (f *finder) warn(at Address, format string, args ...any) {
	f.book.Warnings = append(f.book.Warnings, remarkf(at, format, args...))
}

func (f *finder) free(i, col int) bool {
	return col >= 1 && col < len(f.columns) && f.columns[col].until <= i
}

// at gives the cell of row i in a column, or an empty one if a block has claimed it.
func (f *finder) at(i, col int) Cell {
	if !f.free(i, col) {
		return Cell{}
	}
	return f.sheet.cell(i, col)
}

// run gives the unclaimed cells of row i from a column to the next empty one.
func (f *finder) run(i, col int) []Cell {
	var cells []Cell
	for c := f.at(i, col); c.Kind != Empty; c = f.at(i, col+len(cells)) {
		cells = append(cells, c)
	}
	return cells
}

// runAfter gives the first run of row i that starts after col, with two empty columns between at most.
func (f *finder) runAfter(i, col int) []Cell {
	for c := col + 1; c <= col+3 && f.free(i, c); c++ {
		if run := f.run(i, c); run != nil {
			return run
		}
	}
	return nil
}

// next finds the first row below i with a cell between two columns, and counts
// the empty rows before it. It gives -1 past maxGap of them.
func (f *finder) next(i, left, right int) (j, gap int) { return f.nextWithin(i, left, right, maxGap) }

func (f *finder) nextWithin(i, left, right, limit int) (j, gap int) {
	g := &f.sheet.grid
	for j = i + 1; i >= 0 && j < len(g.rows); j++ {
		gap = int(g.rows[j].number-g.rows[i].number) - 1
		if gap > limit {
			break
		}
		if k, end := g.seek(j, left); k < end && int(g.slots[k].col) <= right {
			return j, gap
		}
	}
	return -1, 0
}

// under gives the index of the row directly below i, or -1 if that row is empty.
func (f *finder) under(i int) int {
	if rows := f.sheet.grid.rows; i >= 0 && i+1 < len(rows) && rows[i+1].number == rows[i].number+1 {
		return i + 1
	}
	return -1
}

func left(cells []Cell) int  { return int(cells[0].At.Col) }
func right(cells []Cell) int { return int(cells[len(cells)-1].At.Col) }

func count(cells []Cell, test func(Cell) bool) int {
	n := 0
	for _, c := range cells {
		if test(c) {
			n++
		}
	}
	return n
}

func all(cells []Cell, test func(Cell) bool) bool {
	return !slices.ContainsFunc(cells, func(c Cell) bool { return !test(c) })
}

// spell joins the texts of cells with spaces.
func spell(cells []Cell) string {
	texts := make([]string, len(cells))
	for i, c := range cells {
		texts[i] = c.String()
	}
	return strings.Join(strings.Fields(strings.Join(texts, " ")), " ")
}
