package reader

import "slices"

// statement is what a row of Sources says of the tables in its range.
type statement struct {
	holds   string // their caption, which beats any other
	segment string
	ranged  bool // the row gave a range, and not a whole sheet
}

// meaning is what a row of Columns says of a column.
type meaning uint8

const (
	unstated     meaning = iota
	meansHeader          // it stands for a header that the program knows
	meansSegment         // its values name parts, which are added
	meansApart           // its values name alternatives, which are never added
	meansIgnore
)

// columnRule is a row of Columns.
type columnRule struct {
	cell   Cell // its header
	means  meaning
	header string // what it stands for, under meansHeader
	used   bool
}

// lastWord is what the user has said about the blocks that a finder will meet.
type lastWord struct {
	statement
	columns map[string]*columnRule // by the key of the header
}

// stateColumn applies the rule for a column's heading, and reports whether that has named it.
func (f *finder) stateColumn(c *Column, heading string) bool {
	for _, key := range [...]string{Key(heading), Key(c.Name)} {
		rule := f.word.columns[key]
		if rule == nil {
			continue
		}
		c.means, rule.used = rule.means, true
		if rule.means != meansHeader {
			c.keys = [3]string{Key(heading), Key(c.Name)}
			return true
		}
		if Key(rule.header) != key {
			f.book.Notes = append(f.book.Notes,
				remarkf(c.Header.At, "The column %s was read as %s, as Columns says.", heading, rule.header))
		}
		c.Name, c.keys = rule.header, [3]string{Key(rule.header), Key(rule.header)}
		return true
	}
	return false
}

// obey gives a table the caption and segment that were stated for it, and takes out the columns to ignore.
func (f *finder) obey(t *Table) {
	t.stated = f.word.statement
	if holds := t.stated.holds; holds != "" {
		t.Caption, t.Titles, t.declared = holds, t.headings(), f.isCaption(holds)
	}
	isIgnored := func(c Column) bool { return c.means == meansIgnore }
	if !slices.ContainsFunc(t.Columns, func(c Column) bool { return !isIgnored(c) }) {
		t.rows = nil // a table keeps a column at least
		return
	}
	for _, c := range t.Columns {
		if isIgnored(c) {
			t.ignored++
			f.unread(c.Header.At, "The column %s was ignored, as Columns says.", c.Name)
		}
	}
	t.Columns = slices.DeleteFunc(t.Columns, isIgnored)
}

// Apart reports whether a Columns table says that the column's values are alternatives, never to be added.
func (c Column) Apart() bool { return c.means == meansApart }

// Segment reports whether a Columns table says that the column's values are parts, to be added.
func (c Column) Segment() bool { return c.means == meansSegment }

// Segment gives the segment that Sources states for the table, or "".
func (t *Table) Segment() string { return t.stated.segment }
