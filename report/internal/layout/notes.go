package layout

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Footnote is one note below a table.
type Footnote struct {
	Mark string // "(4)", or empty
	Text string // "= (2) × (3)"
}

func (n Footnote) String() string { return strings.TrimSpace(n.Mark + " " + n.Text) }

// Footnotes says how each column is derived or where it came from, and gives the table's own notes.
func (s *Sheet) Footnotes() []Footnote {
	var notes []Footnote
	for _, c := range slices.Concat(s.groups, s.keys, s.values) {
		note := s.columnNote(c)
		same := slices.IndexFunc(notes, func(n Footnote) bool { return n.Mark != "" && n.Text == note.Text })
		if same >= 0 && note.Mark != "" && len(note.Text) > 24 {
			note.Text = "As " + notes[same].Mark + "."
		}
		if note.Text != "" {
			notes = append(notes, note)
		}
	}
	slices.SortStableFunc(notes, func(a, b Footnote) int { return oneIf(a.Mark == "") - oneIf(b.Mark == "") })
	if key := s.markKey(); key != "" {
		notes = append(notes, Footnote{Text: key})
	}
	for _, text := range s.Notes {
		notes = append(notes, Footnote{Text: text})
	}
	return notes
}

func (s *Sheet) columnNote(c int) Footnote {
	col := s.Columns[c]
	derivation, text := s.Derivation(c, s.name), col.Note
	switch {
	case col.Hidden && !s.isReferredTo(c):
		return Footnote{}
	case derivation != "" && text != "":
		text = "= " + strings.TrimSuffix(derivation, ".") + ". " + text
	case derivation != "":
		text = "= " + derivation
	case text == "" && !col.Key && !col.Group && s.layout != compute.Lines:
		text = s.source(c)
	}
	switch {
	case text == "" || s.numbers[c] > 0:
		return Footnote{bracket(s.numbers[c]), text}
	case derivation == "" && len(s.values) == 1 && c == s.values[0] && s.layout == compute.Grid:
		return Footnote{Text: text}
	case derivation != "":
		return Footnote{Text: col.Label + " " + text}
	}
	return Footnote{Text: col.Label + ": " + text}
}

// isReferredTo reports whether a printed column's formula names a column.
func (s *Sheet) isReferredTo(col int) (found bool) {
	for _, c := range s.printed(s.values) {
		s.Derivation(c, func(ref compute.Ref) string {
			found = found || ref.Table == s.Table && ref.Col == col
			return ""
		})
	}
	return found
}

// source gives the input range that a whole column was read from.
func (s *Sheet) source(col int) string {
	var from, to reader.Address
	for _, r := range s.rows {
		v := s.Rows[r][col]
		if !v.IsNumber() || s.isTotal(r) || len(s.groups) > 0 && s.Rows[r][s.groups[0]].IsTotal() {
			continue
		}
		at, ok := v.Source()
		if !ok || from.Sheet != nil && at.Sheet != from.Sheet {
			return ""
		}
		if from.Sheet == nil {
			from, to = at, at
		}
		from.Row, from.Col, to.Row, to.Col = min(from.Row, at.Row), min(from.Col, at.Col), max(to.Row, at.Row), max(to.Col, at.Col)
	}
	switch {
	case from.Sheet == nil:
		return ""
	case from == to:
		return "From the input, " + from.String() + "."
	}
	return "From the input, " + from.String() + ":" + to.Ref() + "."
}

func (s *Sheet) markKey() string {
	var seen [compute.Strong + 1]bool
	for _, row := range s.Rows {
		for _, c := range s.values {
			seen[min(row[c].Mark(), compute.Strong)] = true
		}
	}
	var key []string
	for mark, text := range []string{
		compute.Selected:  "Boxed figures were selected by judgment.",
		compute.Struck:    "Figures struck through are left out.",
		compute.Projected: "Figures in italics are projected.",
	} {
		if seen[mark] && text != "" {
			key = append(key, text)
		}
	}
	return strings.Join(key, " ")
}

func (s *Sheet) lineDerivation(row int, values []int) string {
	for _, c := range values {
		if d := s.CellDerivation(row, c, s.name); d != "" {
			return "= " + d
		}
	}
	return ""
}

// name gives the words by which this sheet's notes refer to a column or a line.
func (s *Sheet) name(ref compute.Ref) string {
	label := ref.Table.Columns[ref.Col].Label
	if ref.Row >= 0 && ref.Table.Layout == compute.Lines {
		label = ref.Table.Rows[ref.Row][max(0, len(ref.Table.Keys())-1)].Print(compute.Year)
	}
	other := s.Exhibit.doc.sheets[ref.Table]
	if other == nil {
		return label
	}
	number := other.numbers[ref.Col]
	if ref.Row >= 0 && other.layout == compute.Lines {
		number = other.lineNumber(ref.Row)
	}
	place := other.Label()
	if other.Exhibit != s.Exhibit {
		place = other.Exhibit.Label() + ", " + place
	}
	if !other.InPDF() && s.InPDF() {
		place = "workbook " + place
	}
	switch {
	case other == s && number > 0:
		return bracket(number)
	case other == s:
		return label
	}
	return label + " (" + place + ")"
}

// lineNumber counts a row within its group; 0 if it is not shown.
func (s *Sheet) lineNumber(row int) int {
	at, shown := slices.BinarySearch(s.rows, row)
	n := 0
	for ; shown && n <= at; n++ {
		if slices.ContainsFunc(s.groups, func(c int) bool { return keyOf(s.Rows[s.rows[at-n]][c]) != keyOf(s.Rows[row][c]) }) {
			break
		}
	}
	return n
}
