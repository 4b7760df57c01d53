package reader

import (
	"math"
	"regexp"
	"slices"
)

var (
	totalLabels    = vocabularyOf("total totals grandtotal subtotal sum totalallyears allyearstotal")
	segmentHeaders = vocabularyOf(
		"line lob lineofbusiness segment territory state region class company account risk group portfolio")
	totalWords    = vocabularyOf("total totals subtotal")
	averageLabels = vocabularyOf("average averages avg mean weightedaverage simpleaverage median")
	summaryWords  = vocabularyOf("total totals subtotal sum all average averages avg mean median weighted wtd " +
		"selected selection latest diagonal factor factors " +
		"ldf cdf ratio ratios tail cumulative check min max minimum maximum")
)

func isTotal(label string) bool { return label != "" && totalLabels.is(InEnglish(label)) }

// isSummary reports whether a label, among periods, names a row worked out from the others.
func isSummary(label string) bool { return summaryWords.in(label) }

// mayBeSummary is a quick test that nearly every label in a long table fails.
func mayBeSummary(label string) bool {
	for i := 0; i+2 < len(label); i++ {
		switch [3]byte{label[i] | 0x20, label[i+1] | 0x20, label[i+2] | 0x20} {
		case [3]byte{'t', 'o', 't'}, [3]byte{'s', 'u', 'm'}, [3]byte{'a', 'v', 'e'}, [3]byte{'a', 'v', 'g'}, [3]byte{
			'm', 'e', 'a',
		}, [3]byte{'m', 'e', 'd'}:
			return true
		}
	}
	return false
}

// labelColumns is how far from the left a row's label is looked for.
const labelColumns = 3

// summaries sorts out the rows of a table that are worked out from the others.
type summaries struct {
	t       *Table
	figures []bool // for each label column, whether it holds figures or periods
	wide    bool
	totals  int  // rows labeled Total
	part    sums // since the last total
	whole   sums
}

// sums adds up the columns of some rows.
type sums struct {
	rows          int
	total, extent []float64 // extent is the largest size of any cell
}

func newSums(t *Table) sums {
	return sums{total: make([]float64, len(t.Columns)), extent: make([]float64, len(t.Columns))}
}

func (s *sums) add(t *Table, row int) {
	s.rows++
	for col := range t.Columns {
		if c := t.Cell(row, col); isNumber(c) {
			s.total[col] += c.Number
			s.extent[col] = max(s.extent[col], math.Abs(c.Number))
		}
	}
}

// agrees allows each figure to have been rounded, up to 0.1% of the total.
func (s *sums) agrees(c Cell, col int) bool {
	return math.Abs(c.Number-s.total[col]) <= min(float64(s.rows+1)/2, 1e-3*math.Abs(c.Number))+1e-9*s.extent[col]
}

// match counts a row's non-zero figures, and those that are the sums divided by n.
func (s *sums) match(t *Table, row int, n float64) (agreeing, figures int) {
	for col := range t.Columns {
		if c := t.Cell(row, col); isNumber(c) && c.Number != 0 {
			figures++
			c.Number *= n
			if s.agrees(c, col) {
				agreeing++
			}
		}
	}
	return agreeing, figures
}

// dropSummaries removes total and average rows, and checks the totals.
func (f *finder) dropSummaries(t *Table) {
	if t.Len() < 2 {
		return
	}
	s := summaries{t: t, wide: t.bare || len(axisOf(t.headers())) > 0, part: newSums(t), whole: newSums(t)}
	for col := range min(labelColumns, len(t.Columns)) {
		figures, _ := t.count(col, max(1, t.Len()/sampleSize), func(c Cell) bool { return !isWord(c) })
		s.figures = append(s.figures,
			figures > 0 && t.mostly(col, func(c Cell) bool { return !isWord(c) || isSummary(c.text) }))
	}
	candidates := s.candidates()
	if len(candidates) == 0 || len(candidates) == t.Len() {
		return
	}
	var dropped []Cell
	kept := make([]int32, 0, t.Len())
	rest := newSums(t) // for a total that stands on top
	if candidates[0] == 0 {
		for row := 1; row < t.Len(); row++ {
			rest.add(t, row)
		}
	}
	for _, row := range candidates {
		if label, _ := s.label(row); isTotal(label.text) {
			s.totals++
		}
	}
	for row, i := range t.rows {
		if len(candidates) > 0 && candidates[0] == row {
			candidates = candidates[1:]
			part, whole := &s.part, &s.whole
			if row == 0 {
				part, whole = &rest, &rest
			}
			if label, col := s.label(row); s.isSummary(row, label, col, part, whole) {
				if totalWords.in(label.text) && (s.totals <= 1 || s.figures[col]) {
					f.checkTotal(t, row, part, whole)
				}
				dropped, s.part = append(dropped, label), newSums(t)
				continue
			}
		}
		kept = append(kept, i)
		s.part.add(t, row)
		s.whole.add(t, row)
	}
	t.rows = kept
	switch len(dropped) {
	case 0:
	case 1:
		f.unread(dropped[0].At, "Row %d is a total or another summary of the table in %s, not data.", dropped[0].At.Row,
			t.Range())
	default:
		f.unread(dropped[0].At, "%d rows, from row %d on, are totals or other summaries of the table in %s, not data.",
			len(dropped), dropped[0].At.Row, t.Range())
	}
}

func (t *Table) headers() []Cell {
	var cells []Cell
	for _, c := range t.Columns {
		if c.Header.Kind != Empty {
			cells = append(cells, c.Header)
		}
	}
	return cells
}

// label gives the cell that may name a row as a summary, and its column; else
// the row's first cell and 0.
func (s *summaries) label(row int) (Cell, int) {
	for col, figures := range s.figures {
		if c := s.t.Cell(row, col); c.Kind == Text && (s.wide && figures && col < 2 || mayBeSummary(c.text)) &&
			isSummary(c.text) {
			return c, col
		}
	}
	return s.t.Cell(row, 0), 0
}

// candidates lists the rows with such a label, and a last row with no label,
// or, in a triangle, any rows after the last period.
func (s *summaries) candidates() []int {
	t := s.t
	end := t.Len()
	if c := t.Cell(end-1, 0); c.Kind == Empty || len(t.Columns) == 1 {
		end--
	}
	for s.wide && s.figures[0] && end > 0 && s.trails(t.Cell(end-1, 0)) {
		end--
	}
	var rows []int
	var plain [labelColumns]string // the last label in each column that was no summary
	g := &t.Sheet.grid
	for row, i := range t.rows {
		found := row >= end
		for col := range s.figures {
			if k, stop := g.seek(int(i), t.Columns[col].col); k < stop && g.slots[k].kind == Text &&
				g.textOf(k) != plain[col] && !found {
				if c, _ := s.label(row); c.Kind == Text && (s.wide || mayBeSummary(c.text)) && isSummary(c.text) {
					found = true
				} else if int(g.slots[k].col) == t.Columns[col].col {
					plain[col] = g.textOf(k)
				}
			}
		}
		if found {
			rows = append(rows, row)
		}
	}
	return rows
}

var yearLike = regexp.MustCompile(`\d\w\d|\d\w\w\d`)

// trails reports whether a label below a triangle is no origin, even a mistyped one.
func (s *summaries) trails(c Cell) bool {
	return isWord(c) && !isAge(c) && !isPrior(c) && (!yearLike.MatchString(c.text) || isSummary(c.text))
}

// isSummary decides on a candidate. Among figures or periods the label is
// enough. Among names, Average may be a class of risk and Total a kind of loss,
// so the row must add up, be the only Total, or stand among lines or territories.
func (s *summaries) isSummary(row int, label Cell, col int, part, whole *sums) bool {
	t := s.t
	inPart, figures := part.match(t, row, 1)
	inWhole, _ := whole.match(t, row, 1)
	addsUp := figures > 0 && (inPart == figures && part.rows > 1 || inWhole == figures && whole.rows > 1)
	switch {
	case label.Kind == Empty:
		return addsUp || inWhole > 1 && whole.rows > 2
	case label.Kind != Text:
		return addsUp && (whole.rows >= 10 || t.Sheet.grid.rows[t.rows[row-1]].number < label.At.Row-1)
	case s.figures[col]:
		return s.wide || totalWords.in(label.text) || isTotal(label.text) || averageLabels.is(label.text)
	case Key(t.Columns[col].Name) == "series" || figures == 0: // a series of total losses, beside primary and excess
		return false
	case isTotal(label.text):
		return addsUp || segmentHeaders.is(t.Columns[col].Name) || t.Cell(row, 0).Kind == Empty ||
			col == 0 && (s.totals == 1 || row == t.Len()-1 && t.Role(RoleClaim) <= 0 ||
				max(inPart, inWhole) > 0 && whole.rows > 1)
	case averageLabels.is(label.text):
		means, _ := whole.match(t, row, float64(whole.rows))
		return row == t.Len()-1 && whole.rows >= 4 && means == figures
	}
	return totalWords.in(label.text) && (addsUp || max(inPart, inWhole) > 1 && whole.rows > 1)
}

// checkTotal warns of the first total that is not its column's sum. A figure
// no larger than the column's cells is taken for an overall ratio.
func (f *finder) checkTotal(t *Table, row int, part, whole *sums) {
	for col := range t.Columns {
		c := t.Cell(row, col)
		if !isNumber(c) || part.agrees(c, col) || whole.agrees(c, col) || math.Abs(c.Number) <= part.extent[col] ||
			len(f.book.Warnings) > maxListed {
			continue
		}
		sum := part.total[col]
		if math.Abs(whole.total[col]-c.Number) < math.Abs(sum-c.Number) {
			sum = whole.total[col]
		}
		f.warn(c.At, "The total is %s, but its column adds up to %s. The rows were used, and the total was not.", c,
			Cell{Kind: Number, Number: math.Round(sum*1e6) / 1e6})
		return
	}
}

// dropTotalColumn removes a column headed Total that is the sum of two or more
// columns just before it, so that no method takes it for one more line.
func (f *finder) dropTotalColumn(t *Table) {
	col := slices.IndexFunc(t.Columns, func(c Column) bool { return isTotal(c.Name) })
	for from := col - 2; from >= 0 && from >= col-1000 && t.Len() > 0; from-- {
		if t.addsAcross(from, col) {
			f.unread(t.Columns[col].Header.At, "The column %s is the sum of those before it, not data.",
				t.Columns[col].Name)
			t.Columns = slices.Delete(t.Columns, col, col+1)
			return
		}
	}
}

func (t *Table) addsAcross(from, total int) bool {
	for row := range t.Len() {
		s := sums{rows: total - from, total: []float64{0}, extent: []float64{0}}
		for col := from; col < total; col++ {
			if c := t.Cell(row, col); isNumber(c) {
				s.total[0] += c.Number
			}
		}
		if c := t.Cell(row, total); isText(c) || !s.agrees(c, 0) {
			return false
		}
	}
	return true
}
