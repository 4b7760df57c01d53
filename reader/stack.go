package reader

import (
	"path/filepath"
	"regexp"
	"slices"
	"sort"
	"strings"
	"unicode"
)

// piece is the run of rows that a stacked sheet has from one file.
type piece struct {
	top   int32   // its first row in the stack
	sheet *Sheet  // only its names are kept
	rows  []int32 // the numbers that its rows have there
}

// original gives the place that a cell of a stacked sheet came from, and any other cell's own.
func (a Address) original() Address {
	if a.Sheet == nil || a.Sheet.pieces == nil || a.Row == 0 {
		return a
	}
	pieces := a.Sheet.pieces
	p := pieces[sort.Search(len(pieces), func(k int) bool { return pieces[k].top > a.Row })-1]
	if n := int(a.Row - p.top); n < len(p.rows) {
		return Address{Sheet: p.sheet, Row: p.rows[n], Col: a.Col}
	}
	return a
}

// stackable groups the sheets, each of another file, that are pieces of one list.
func (b *Book) stackable() (stacks [][]*Sheet) {
	lists := slices.DeleteFunc(slices.Clone(b.Sheets), func(s *Sheet) bool { return !s.isListedList() })
	for _, group := range groupsBy(lists, func(s *Sheet) string { return s.Tables[0].heading() }) {
		if arePieces(group) {
			stacks = append(stacks, group)
			continue
		}
		for _, alike := range groupsBy(group, lettersOfFile) {
			if arePieces(alike) {
				stacks = append(stacks, alike)
			} else {
				b.noteOverlap(alike)
			}
		}
	}
	return stacks
}

// isListedList reports whether Sources lists the sheet, and it holds one table with a row for each record.
func (s *Sheet) isListedList() bool {
	if s.listings == nil || len(s.Tables) != 1 || s.Params != nil || s.instructions != nil || len(s.parts()) != 1 {
		return false
	}
	t := s.Tables[0]
	return t.Len() > 0 && !t.bare && t.Kind != Matrix && (t.layout == nil || t.layout.form == long)
}

// groupsBy gives the groups of sheets with one key that are each of another file.
func groupsBy(sheets []*Sheet, key func(*Sheet) string) (groups [][]*Sheet) {
	byKey := map[string]int{}
	for _, s := range sheets {
		k, known := byKey[key(s)]
		if !known {
			k, groups = len(groups), append(groups, nil)
			byKey[key(s)] = k
		}
		groups[k] = append(groups[k], s)
	}
	return slices.DeleteFunc(groups, func(group []*Sheet) bool {
		files := map[string]bool{}
		for _, s := range group {
			files[s.File] = true
		}
		return len(group) < 2 || len(files) < len(group)
	})
}

// lettersOfFile is the same for files whose names differ only in their numbers.
func lettersOfFile(s *Sheet) string {
	return strings.Join(strings.FieldsFunc(Key(s.File), unicode.IsDigit), "")
}

// noteOverlap deals with files that look like pieces of one list, but overlap.
// Those that are too small to be triangles by themselves would be left out.
func (b *Book) noteOverlap(group []*Sheet) {
	var files []string
	for _, s := range group {
		files = append(files, s.File)
	}
	text := "The files " + strings.Join(files, ", ") +
		" have one header, but their rows overlap, so they are not one list."
	row := group[0].listings[0].row
	if slices.ContainsFunc(group, func(s *Sheet) bool {
		return s.Tables[0].layout != nil && s.Tables[0].Kind != Triangle
	}) {
		b.Faults = append(b.Faults,
			Faultf(row, "%s Remove any that repeats another, or put their rows in one file", text))
	} else {
		b.Warnings = append(b.Warnings, remarkf(row, "%s Check that none repeats another.", text))
	}
}

var yearInText = regexp.MustCompile(`(19|20)\d\d(\W?[QqHh][1-4])?`)

// heading spells all that is said over a table's rows, years aside.
func (t *Table) heading() string {
	parts := []string{t.stated.segment, Key(yearInText.ReplaceAllString(strings.Join(t.headings(), " "), ""))}
	for _, c := range t.Columns {
		parts = append(parts, Key(c.Name)+c.Unit+Address{Row: 1, Col: int32(c.col)}.Ref())
	}
	return strings.Join(parts, "|")
}

// arePieces looks for evidence that lists are parts of one, and not versions of it or a list to a line of
// business: a column of periods in which no two share a value. If only numbers tell their names apart, labels will do.
func arePieces(group []*Sheet) bool {
	first := group[0].Tables[0]
	namedAlike := !slices.ContainsFunc(group, func(s *Sheet) bool {
		return lettersOfFile(s) != lettersOfFile(group[0])
	})
	for col, c := range first.Columns {
		isPeriods := !headsAmounts(c) && first.mostly(col, isDated)
		isLabels := first.mostly(col, isWord) || first.has(col, RoleClaim) || first.has(col, RoleEvent) ||
			first.has(col, RolePolicy) || first.has(col, RoleAge)
		if (isPeriods || isLabels && namedAlike) && shareNoValue(group, col) {
			return true
		}
	}
	return false
}

func shareNoValue(group []*Sheet, col int) bool {
	holder := map[string]*Sheet{}
	for _, s := range group {
		for row := range s.Tables[0].Len() {
			value := s.Tables[0].Cell(row, col).String()
			if other := holder[value]; other != nil && other != s {
				return false
			}
			holder[value] = s
		}
	}
	return true
}

// stack makes one sheet of the first's titles and header, and the rows of all.
func stack(group []*Sheet) *Sheet {
	first := group[0]
	s := &Sheet{File: first.File, Name: commonName(group), isText: first.isText}
	s.FirstFile = commonStart(group, func(s *Sheet) string { return stem(s.FirstFile) }) + filepath.Ext(first.FirstFile)
	var out gridBuilder
	var cells []Cell
	next := int32(1)
	for _, from := range group {
		t := from.Tables[0]
		p := piece{top: next, sheet: &Sheet{File: from.File, Name: from.Name}}
		for row := int32(1); from == first && row < from.grid.rows[t.rows[0]].number; row++ {
			p.rows = append(p.rows, row)
		}
		for _, i := range t.rows {
			p.rows = append(p.rows, from.grid.rows[i].number)
		}
		for _, row := range p.rows {
			cells = from.between(cells[:0], from.grid.rowAt(row), 1, maxColumns)
			for _, c := range cells {
				if c.At.Row == row {
					out.add(next, int(c.At.Col), c)
				}
			}
			next++
		}
		s.pieces = append(s.pieces, p)
		for _, l := range from.listings {
			s.listings = append(s.listings, listing{row: l.row, names: l.names, statement: t.stated})
		}
	}
	s.grid = out.grid()
	return s
}

func commonName(group []*Sheet) string {
	return commonStart(group, func(s *Sheet) string { return s.Name })
}

// commonStart gives what some names start with, less any number or punctuation at its end; else "Extracts".
func commonStart(group []*Sheet, name func(*Sheet) string) string {
	start := []rune(name(group[0]))
	for _, s := range group {
		for !strings.HasPrefix(name(s), string(start)) {
			start = start[:len(start)-1]
		}
	}
	if common := strings.TrimRight(string(start), "0123456789-_. "); len(common) > 2 {
		return common
	}
	return "Extracts"
}
