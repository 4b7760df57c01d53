package layout

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// What the PDF prints of a long table. The workbook has the rest.
const (
	allRows       = 250 // up to so many rows are all printed,
	allRankedRows = 60  // or so many, where the table says which are the largest
	someRows      = 25
	allGroups     = 10
	someGroups    = 4  // past allGroups
	manyGroups    = 50 // past this, one group stands for all
	allOfGrid     = 60 // rows or columns
	someOfGrid    = 40
)

// Excerpt sets out the table for the PDF, a group at a time. The notes say what it leaves out.
func (s *Sheet) Excerpt() (panels []*Panel, notes []string) {
	rows := s.rows
	if s.PrintRow != nil {
		rows = slices.DeleteFunc(slices.Clone(rows), func(r int) bool { return !s.PrintRow(r) })
		if len(rows) < len(s.rows) && !s.Exhibit.IsTab() {
			notes = append(notes, fmt.Sprintf("Of %s rows, %s are shown.", Count(len(s.rows)), Count(len(rows))))
		}
	}
	if len(rows) > 0 {
		sets, note := s.chooseGroups(s.split(rows, s.groups))
		var more []string
		panels, more = s.excerptPanels(sets)
		notes = slices.Concat(notes, note, more)
	}
	if len(notes) > 0 {
		rest := "The workbook has the whole table."
		if s.File != "" {
			rest = "The file " + s.File + " has the whole table."
		}
		notes = []string{strings.Join(append(slices.Compact(notes), rest), " ")}
	}
	return panels, notes
}

func (s *Sheet) excerptPanels(sets [][]int) (panels []*Panel, notes []string) {
	values := s.printed(s.values)
	if s.layout == compute.Grid || s.layout == compute.Statement {
		for _, one := range s.parts(sets) {
			for _, p := range s.panels([]part{one}, nil, values) {
				p.Title = Join(s.groupTitle(one.rows[0]), p.Title)
				if notes = append(notes, p.crop()...); len(p.Lines) > 0 {
					panels = append(panels, p)
				}
			}
		}
		return panels, notes
	}
	longest := 0
	for i := range sets {
		var note []string
		sets[i], note = s.chooseRows(sets[i])
		notes, longest = append(notes, note...), max(longest, len(sets[i]))
	}
	if longest == 1 { // a heading over each single row would double the table
		return s.panels(s.parts([][]int{slices.Concat(sets...)}), s.groups, values), notes
	}
	panels = s.panels(s.parts(sets), nil, values)
	line := 0
	for _, rows := range sets {
		panels[0].Lines[line].Band = s.groupTitle(rows[0])
		line += len(rows)
	}
	return panels, notes
}

// chooseGroups keeps the roll-up and the leading values of the first group column.
func (s *Sheet) chooseGroups(sets [][]int) ([][]int, []string) {
	rows := slices.Concat(sets...)
	isShort := len(rows) <= allRows && s.layout != compute.Grid && s.layout != compute.Statement
	if len(sets) <= allGroups || isShort {
		return sets, nil
	}
	col := s.groups[0]
	groups := s.split(rows, s.groups[:1])
	name := func(rows []int) compute.Value { return s.Rows[rows[0]][col] }
	var kept [][]int
	if i := slices.IndexFunc(groups, func(g []int) bool { return name(g).IsTotal() }); i >= 0 {
		kept, groups = append(kept, groups[i]), slices.Delete(groups, i, i+1)
	}
	n := len(groups)
	switch {
	case n > manyGroups:
		n = 1
	case n > allGroups:
		n = someGroups
	}
	var notes []string
	if n < len(groups) {
		s.sortGroups(groups, name)
		notes = []string{fmt.Sprintf("By %s, only the leading %s of %s %s shown.",
			strings.ToLower(s.Columns[col].Label), Count(n), Count(len(groups)), []string{"is", "are"}[oneIf(n > 1)])}
	}
	sets = s.split(slices.Concat(append(kept, groups[:n]...)...), s.groups)
	if len(sets) > manyGroups {
		notes = append(notes, fmt.Sprintf("The first %d of %s parts are shown.", manyGroups, Count(len(sets))))
		sets = sets[:manyGroups]
	}
	return sets, notes
}

// sortGroups puts the featured groups first, and then the largest.
func (s *Sheet) sortGroups(groups [][]int, name func([]int) compute.Value) {
	featured := map[string]int{}
	for i, f := range s.Exhibit.Featured {
		featured[f] = i - len(s.Exhibit.Featured)
	}
	size := map[int]float64{}
	for _, g := range groups {
		for _, r := range g {
			size[g[0]] += s.rank(r)
		}
	}
	slices.SortStableFunc(groups, func(a, b []int) int {
		return cmp.Or(cmp.Compare(featured[name(a).Text()], featured[name(b).Text()]), cmp.Compare(size[b[0]], size[a[0]]))
	})
}

func (s *Sheet) rank(row int) float64 {
	if v := s.At(row, s.RankBy); v.IsNumber() {
		return math.Abs(v.Float())
	}
	return 0
}

// chooseRows keeps the totals and the largest rows, or else the first.
func (s *Sheet) chooseRows(rows []int) ([]int, []string) {
	by := s.Col(s.RankBy)
	if len(rows) <= allRankedRows || by < 0 && len(rows) <= allRows {
		return rows, nil
	}
	var body, totals []int
	for _, r := range rows {
		if len(s.keys) > 0 && s.Rows[r][s.keys[0]].IsTotal() && len(totals) < someRows {
			totals = append(totals, r)
		} else {
			body = append(body, r)
		}
	}
	n := min(someRows, len(body))
	note := fmt.Sprintf("The first %d of %s rows are shown.", n, Count(len(body)))
	if by >= 0 {
		body = s.largest(body, n)
		note = fmt.Sprintf("The %d largest of %s rows are shown, by %s.", n, Count(len(rows)-len(totals)), s.Columns[by].Label)
	}
	if len(totals) > 0 {
		note += " Totals include all rows."
	}
	return append(body[:n], totals...), []string{note}
}

func (s *Sheet) largest(rows []int, n int) []int {
	type ranked struct {
		row  int
		size float64
	}
	all := make([]ranked, len(rows))
	for i, r := range rows {
		all[i] = ranked{r, s.rank(r)}
	}
	slices.SortFunc(all, func(a, b ranked) int { return cmp.Or(cmp.Compare(b.size, a.size), cmp.Compare(a.row, b.row)) })
	kept := make([]int, n)
	for i := range kept {
		kept[i] = all[i].row
	}
	return kept
}

// crop cuts a large grid down to a corner: for a triangle, that of the latest origins.
func (p *Panel) crop() (notes []string) {
	filled := func(line Line) (n int) {
		for _, c := range line.Cells[p.Stub:] {
			n += oneIf(c != Cell{})
		}
		return n
	}
	p.Lines = slices.DeleteFunc(p.Lines, func(l Line) bool { return filled(l) == 0 })
	isNarrow := len(p.Heads)-p.Stub <= someOfGrid/2
	if n := len(p.Lines); n > allRows || n > allOfGrid && !isNarrow {
		totals := slices.DeleteFunc(slices.Clone(p.Lines[n-1:]), func(l Line) bool { return !l.Total })
		body, which := p.Lines[:n-len(totals)], "first"
		if filled(body[0]) != filled(body[len(body)-1]) {
			body, which = body[len(body)-someOfGrid:], "last"
		}
		p.Lines = slices.Concat(body[:someOfGrid], totals)
		notes = append(notes, fmt.Sprintf("The %s %d of %s rows are shown.", which, someOfGrid, Count(n-len(totals))))
	}
	var kept []int
	for c := range p.Heads {
		if c < p.Stub || slices.ContainsFunc(p.Lines, func(l Line) bool { return l.Cells[c] != Cell{} }) {
			kept = append(kept, c)
		}
	}
	if n := len(kept) - p.Stub; n > allOfGrid {
		kept = kept[:p.Stub+someOfGrid]
		notes = append(notes, fmt.Sprintf("The first %d of %s columns are shown.", someOfGrid, Count(n)))
	}
	p.Heads = Pick(p.Heads, kept)
	for i := range p.Lines {
		p.Lines[i].Cells = Pick(p.Lines[i].Cells, kept)
	}
	if len(notes) > 0 {
		return []string{strings.Join(notes, " ")}
	}
	return nil
}

// Pick gives the items at some indexes.
func Pick[T any](items []T, indexes []int) []T {
	picked := make([]T, len(indexes))
	for i, index := range indexes {
		picked[i] = items[index]
	}
	return picked
}
