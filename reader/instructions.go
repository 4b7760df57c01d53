package reader

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// instructions is a Sources or a Columns table. These say how the rest is to
// be read, so they are found first, and by their own simple rules.
type instructions struct {
	sheet   *Sheet
	columns map[string]int // of the sheet, by the key of the header
	rows    []int          // indexes into the grid's rows
	extent  stored.Range   // with the caption
}

// instructionKind describes one of the two tables.
type instructionKind struct {
	caption string
	headers vocabulary
	fits    func(*instructions) bool
}

var (
	sourcesKind = instructionKind{
		caption: "sources",
		headers: vocabularyOf("file sheet range holds segment"),
		fits:    (*instructions).namesData,
	}
	columnsKind = instructionKind{
		caption: "columns",
		headers: vocabularyOf("header means"),
		fits:    func(t *instructions) bool { return t.has("header") && t.has("means") },
	}
	// remarkHeaders are the columns, besides notes, that a map adds for its reader.
	remarkHeaders = vocabularyOf("bestguess foundin examples")
)

func (t *instructions) has(header string) bool { return t.columns[header] > 0 }

// cell gives a row's cell under a header. With no such column it is empty, and stands at the row's start.
func (t *instructions) cell(i int, header string) Cell {
	if !t.has(header) {
		return Cell{At: t.start(i)}
	}
	return t.sheet.cell(i, t.columns[header])
}

func (t *instructions) start(i int) Address { return t.sheet.cell(i, t.extent.Left).At }

// namesData tells a Sources table from a user's own, whose File is "Claims system" or the like.
func (t *instructions) namesData() bool {
	named := slices.ContainsFunc(t.rows, func(i int) bool { return t.cell(i, "file").Kind != Empty })
	if named && !t.has("holds") && !t.has("range") {
		return slices.ContainsFunc(t.rows, func(i int) bool { return isFileName(t.cell(i, "file").String()) })
	}
	return t.has("file") || t.has("sheet") || t.has("range")
}

// extensions are those of the files that can be read.
var extensions = []string{".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".txt"}

func isFileName(name string) bool {
	return strings.HasSuffix(name, "*") || slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

// findInstructions finds a sheet's tables of a kind: under their caption, or at the top of a sheet of that name.
func (s *Sheet) findInstructions(kind instructionKind) (found []*instructions) {
	g, k := &s.grid, 0
	add := func(caption, header, col int) {
		if t := s.instructionsAt(kind, header, col); t != nil {
			t.extent.Top = int(g.rows[caption].number)
			found = append(found, t)
		}
	}
	if Key(s.Name) == kind.caption && s.Size() > 0 {
		add(0, 0, int(g.slots[0].col))
	}
	for i, row := range g.rows {
		for ; k < int(row.end); k++ {
			if g.slots[k].kind != Text || !isSpelled(g.textOf(k), kind.caption) || i+1 == len(g.rows) {
				continue
			}
			if g.rows[i+1].number <= row.number+1+maxGap {
				add(i, i+1, int(g.slots[k].col))
			}
		}
	}
	return found
}

// isSpelled reports whether a text has a key, without the cost of making keys for every cell.
func isSpelled(text, key string) bool {
	return len(text) >= len(key) && len(text) <= len(key)+2 && text[0]|0x20 == key[0] && Key(text) == key
}

func (s *Sheet) instructionsAt(kind instructionKind, header, left int) *instructions {
	t := &instructions{sheet: s, columns: map[string]int{}, extent: stored.Range{Left: left}}
	for c := s.cell(header, left); c.Kind != Empty; c = s.cell(header, int(c.At.Col)+1) {
		switch key := Key(c.text); {
		case kind.headers[key] && !t.has(key):
			t.columns[key] = int(c.At.Col)
		case !RoleNote.spells(c.text) && !remarkHeaders[key]:
			return nil
		}
		t.extent.Right, t.extent.Bottom = int(c.At.Col), int(c.At.Row)
	}
	for i := header + 1; i < len(s.grid.rows) && len(t.columns) > 0; i++ {
		cells := s.between(nil, i, left, t.extent.Right)
		gap := int(s.grid.rows[i].number) - t.extent.Bottom - 1
		if len(cells) == 0 && gap < maxGap {
			continue
		}
		if len(cells) == 0 || gap > 0 && !t.resumes(i) {
			break
		}
		t.rows, t.extent.Bottom = append(t.rows, i), int(s.grid.rows[i].number)
	}
	if !kind.fits(t) {
		return nil
	}
	return t
}

// resumes reports whether a row after a gap is plainly more of the table, as when one was emptied.
func (t *instructions) resumes(i int) bool {
	if t.has("means") {
		means := t.cell(i, "means").String()
		return meanings[Key(means)] != unstated || t.cell(i, "header").Kind != Empty && hasRole(means)
	}
	return isFileName(t.cell(i, "file").String()) ||
		t.has("file") && t.cell(i, "file").Kind == Empty && t.cell(i, "sheet").Kind != Empty
}

var meanings = map[string]meaning{"ignore": meansIgnore, "segment": meansSegment, "apart": meansApart}

// readColumnRules gathers the rows of every Columns table. Those on the first sheets beat later ones.
func (b *Book) readColumnRules(opt Options) (rules map[string]*columnRule, inOrder []*columnRule) {
	rules = map[string]*columnRule{}
	for _, s := range b.Sheets {
		for _, t := range s.findInstructions(columnsKind) {
			s.instructions = append(s.instructions, t.extent)
			for _, i := range t.rows {
				header, means := t.cell(i, "header"), t.cell(i, "means")
				rule := &columnRule{cell: header, header: means.String(), means: meanings[Key(means.String())]}
				if rule.means == unstated {
					rule.means = meansHeader
				}
				switch earlier := rules[Key(header.String())]; {
				case means.Kind == Empty || rule.changesNothing(opt):
				case Key(header.String()) == "":
					b.Faults = append(b.Faults, Faultf(header.At, "the header is missing; type it, or remove the row"))
				case earlier == nil:
					rules[Key(header.String())], inOrder = rule, append(inOrder, rule)
					b.checkMeans(rule, means, opt)
				case earlier.cell.At.Sheet == s && Key(earlier.header) != Key(rule.header):
					b.Faults = append(b.Faults, Faultf(means.At, "%s means %s in row %d; keep one of the two rows",
						header, earlier.header, earlier.cell.At.Row))
				}
			}
		}
	}
	return rules, inOrder
}

// changesNothing reports whether a rule says what its header means anyway, as those of an unedited map do.
func (r *columnRule) changesNothing(opt Options) bool {
	header := r.cell.String()
	for from := range opt.Columns {
		if Key(from) == Key(header) {
			return false
		}
	}
	return r.means == meansHeader && Key(r.header) == Key(header)
}

// checkMeans refuses what looks like a misspelled meaning. Any other word is a new name for the column.
func (b *Book) checkMeans(rule *columnRule, means Cell, opt Options) {
	word := rule.header
	if rule.means != meansHeader || hasRole(word) || headsAmounts(Column{Name: word}) ||
		opt.IsColumn != nil && opt.IsColumn(word) {
		return
	}
	known := append([]string{"ignore", "segment", "apart"}, slices.Concat(roleHeaders[:]...)...)
	near := Nearest(word, known)
	if near != "" && editDistance([]rune(Key(word)), []rune(Key(near))) <= 2 {
		b.Faults = append(b.Faults,
			Faultf(means.At, "%q is not a header that the program knows; did you mean %s?", word, near))
	}
}
