// Package coverage is what the ratemaking methods share: the segments of a filing, their settings, the table
// Rate experience, and a summary with a column for each segment.
package coverage

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Source is the book that the methods follow.
const Source = `Geoff Werner and Claudine Modlin, "Basic Ratemaking", 5th edition, Casualty Actuarial Society, 2016`

// The columns that any table may have.
var (
	SegmentColumn = &compute.Field{
		Label:     "Segment",
		Also:      []string{"Coverage"},
		Otherwise: "every segment",
		Help:      "The coverage, or other part of the book, that the row is for.",
	}
	NoteColumn = &compute.Field{
		Label: "Note",
		Also:  []string{"Notes", "Comment", "Reason"},
		Help:  "Printed with the exhibit.",
	}
)

// Book is one method's reading of a filing's segments. It is for use in Prepare alone.
type Book struct {
	Segments []string
	Used     Settings // the cells of Segment settings that Get has taken

	in         *compute.Inputs
	names      compute.Names
	experience *compute.Rows
	settings   []*compute.Rows
	split      map[*compute.Rows]*split
	columns    map[settingColumn]*compute.Field
}

// split is a table's rows by segment.
type split struct {
	own     [][]int
	shared  []int
	unknown []int
}

// Open finds the segments: those of Rate experience, else those of the method's own tables, else All.
// A table may be nil.
func Open(in *compute.Inputs, tables ...*compute.Rows) *Book {
	b := &Book{
		in:         in,
		experience: in.Table(ExperienceTable),
		split:      map[*compute.Rows]*split{},
		columns:    map[settingColumn]*compute.Field{},
	}
	b.addNames(b.experience)
	if len(b.names.List) == 0 {
		for _, rows := range tables {
			b.addNames(rows)
		}
		if len(b.names.List) > 1 && b.experience != nil {
			in.Warn("The rate experience names no segment, so each of the %d segments takes the whole of it.",
				len(b.names.List))
		}
	}
	if len(b.names.List) == 0 {
		b.names.Add("All")
	}
	b.Segments = b.names.List
	for _, rows := range tables {
		for _, row := range b.splitOf(rows).unknown {
			b.names.Find(in, rows.Get(row, SegmentColumn).Cell, "a segment of Rate experience")
		}
	}
	b.openSettings()
	return b
}

// PassOver lists a table's undeclared columns as unread, unless another method reads them.
func PassOver(rows *compute.Rows) {
	for _, col := range rows.Others() {
		rows.Unread(col)
	}
}

func (b *Book) addNames(rows *compute.Rows) {
	for row := range rows.Len() {
		if name := rows.Get(row, SegmentColumn); name.Given {
			input.AddName(&b.names, name.Text())
		}
	}
}

func (b *Book) splitOf(rows *compute.Rows) *split {
	if s := b.split[rows]; s != nil {
		return s
	}
	s := &split{own: make([][]int, len(b.Segments))}
	for row := range rows.Len() {
		name := rows.Get(row, SegmentColumn)
		switch i := b.names.Index(name.Text()); {
		case !name.Given:
			s.shared = append(s.shared, row)
		case i < 0:
			s.unknown = append(s.unknown, row)
		default:
			s.own[i] = append(s.own[i], row)
		}
	}
	b.split[rows] = s
	return s
}

// OwnElseShared gives a segment's rows of a table if it has any, else those with no segment.
func (b *Book) OwnElseShared(rows *compute.Rows, segment int) []int {
	s := b.splitOf(rows)
	if len(s.own[segment]) > 0 {
		return s.own[segment]
	}
	return s.shared
}

// Merged gives, in the table's order, a segment's own rows and those with no segment. An own row replaces a
// shared one with the same key. A key that comes twice among either kind is passed to repeated.
func Merged[K comparable](b *Book, rows *compute.Rows, segment int, key func(row int) K,
	repeated func(row, first int),
) []int {
	s := b.splitOf(rows)
	var merged []int
	taken := map[K]bool{}
	for _, kind := range [][]int{s.own[segment], s.shared} {
		seen := map[K]int{}
		for _, row := range kind {
			k := key(row)
			if first, again := seen[k]; again {
				repeated(row, first)
				continue
			}
			seen[k] = row
			if !taken[k] {
				merged = append(merged, row)
			}
			taken[k] = true
		}
	}
	slices.SortFunc(merged, cmp.Compare)
	return merged
}
