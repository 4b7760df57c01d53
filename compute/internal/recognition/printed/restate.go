package printed

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// Method is what one method reads and prints.
type Method struct {
	Title   string
	Params  []Field
	Tables  []*Table // those that the book does not have yet
	Results []Field
	// IsDeclared reports whether a label is some method's own as it stands. Such a parameter is never renamed.
	IsDeclared func(label string) bool
}

// Reading is a book in one method's own words.
type Reading struct {
	Book     *reader.Book
	Evidence int // how many of the method's parameters and columns the book names
	// Support is the Evidence, and 1 more each for a parameter and for a title that shares a word
	// with the method's, less 1 for each table whose rows had to be named.
	Support int
	Said    []string      // how each was taken, in sentences
	Doubts  reader.Faults // what could be read in two ways
}

// Restate gives a copy of the book in which the parameters that the method would know by their words have
// its labels, and the unread tables that have its columns have its captions. It gives nil if nothing changes.
func Restate(book *reader.Book, unread []*reader.Table, m Method) *Reading {
	r := &Reading{Book: book.Clone()}
	var tables []*reader.Table
	for i, sheet := range book.Sheets {
		for k, t := range sheet.Tables {
			if slices.Contains(unread, t) {
				tables = append(tables, r.Book.Sheets[i].Tables[k])
			}
		}
	}
	var fromRows []reader.Param
	for _, t := range tables {
		rows := slices.DeleteFunc(constantRows(t), func(p reader.Param) bool { return !m.mayKnow(p) })
		t.Sheet.Params, fromRows = append(t.Sheet.Params, rows...), append(fromRows, rows...)
	}
	spare := r.relabel(m)
	r.Support = min(r.Evidence, 1)
	spare = slices.DeleteFunc(spare, func(p reader.Param) bool { return slices.Contains(fromRows, p) })
	for _, chosen := range r.choose(sourcesOf(tables), m, spare) {
		r.replace(chosen)
	}
	if len(r.Said) == 0 {
		return nil
	}
	r.Support += r.Evidence
	if slices.ContainsFunc(tables, m.isNamedIn) {
		r.Support++
	}
	return r
}

func (m Method) isNamedIn(t *reader.Table) bool {
	titles := wordsOf(t.Caption + " " + strings.Join(t.Titles, " "))
	return slices.ContainsFunc(wordsOf(m.Title), func(w string) bool {
		return len(w) > 4 && slices.Contains(titles, w)
	})
}

func (m Method) mayKnow(p reader.Param) bool {
	i, _ := nearest(p.Label.String(), slices.Concat(m.Params, m.Results), takesValueOf(p))
	return i >= 0 && i < len(m.Params)
}

func takesValueOf(p reader.Param) func(Field) bool {
	return func(f Field) bool { return !f.IsText && f.Takes(p.Value) }
}

// relabel gives each of the method's parameters to the nearest label, and returns those that are left.
func (r *Reading) relabel(m Method) (spare []reader.Param) {
	chosen := make([][]*reader.Param, len(m.Params))
	distances := slices.Repeat([]int{unrelated}, len(m.Params))
	fields := slices.Concat(m.Params, m.Results)
	for _, sheet := range r.Book.Sheets {
		for k, p := range sheet.Params {
			label := p.Label.String()
			// With the sign in the label, 0.5 could be a half or a half of one percent.
			if p.Value.Kind == reader.Empty || strings.Contains(label, "%") && !p.Value.Percent {
				continue
			}
			i, distance := nearest(label, fields, takesValueOf(p))
			switch {
			case m.IsDeclared(label) && distance > 1:
			case i < 0:
				spare = append(spare, p)
			case i >= len(m.Params) || distance > distances[i]:
			case distance < distances[i]:
				chosen[i], distances[i] = []*reader.Param{&sheet.Params[k]}, distance
			default:
				chosen[i] = append(chosen[i], &sheet.Params[k])
			}
		}
	}
	for i, params := range chosen {
		r.rename(params, m.Params[i], m.IsDeclared)
	}
	return spare
}

func (r *Reading) rename(params []*reader.Param, f Field, isDeclared func(string) bool) {
	if len(params) == 0 {
		return
	}
	r.Evidence++
	p := params[0]
	typed := p.Label
	if isDeclared(typed.String()) {
		return
	}
	if len(params) > 1 {
		r.Doubts = append(r.Doubts, reader.Faultf(params[1].Label.At,
			"both %q and %q could be the parameter %s; label one of them so", typed, params[1].Label, f.Label()))
	}
	label := f.Label()
	if unit := unitInLabel.FindString(typed.String()); unit != "" {
		label += " " + unit
	}
	p.Label = reader.ParseCell(label)
	p.Label.At = typed.At
	r.Said = append(r.Said, fmt.Sprintf("%q in %s was read as %s.", typed, typed.At.Ref(), f.Label()))
}

// choose takes the best matches first, with each table of the book and of the method used once.
func (r *Reading) choose(sources []source, m Method, spare []reader.Param) []*match {
	var all, chosen []*match
	for _, s := range sources {
		for _, table := range m.Tables {
			if found := matchTable(s, table, m.Results, spare); found != nil {
				all = append(all, found)
			}
		}
	}
	for len(all) > 0 {
		best := all[0]
		for _, other := range all[1:] {
			if other.beats(best) {
				best = other
			}
		}
		for _, other := range all {
			if other.table == best.table && !other.overlaps(best) && !best.beats(other) {
				best.doubt = reader.Faultf(other.source.tables[0].At, "both this table and the one in %s could be %s; "+
					"caption one of them so, or join them", best.source.tables[0].Range(), best.table.Caption)
			}
		}
		chosen = append(chosen, best)
		all = slices.DeleteFunc(all, func(other *match) bool {
			return other.table == best.table || other.overlaps(best)
		})
	}
	return chosen
}

func (m *match) overlaps(other *match) bool {
	return slices.ContainsFunc(m.source.tables, func(t *reader.Table) bool {
		return slices.Contains(other.source.tables, t)
	})
}

// replace puts the restated table in the place of those that it comes from.
func (r *Reading) replace(m *match) {
	first := m.source.tables[0]
	restated := first.Restated(m.table.Caption, m.table.Kind, m.columns)
	if !restated.Fits(m.table.Kind) {
		return
	}
	first.Sheet.Tables[slices.Index(first.Sheet.Tables, first)] = restated
	for _, sheet := range r.Book.Sheets {
		sheet.Tables = slices.DeleteFunc(sheet.Tables, func(t *reader.Table) bool {
			return slices.Contains(m.source.tables, t)
		})
		sheet.Params = slices.DeleteFunc(sheet.Params, func(p reader.Param) bool {
			return slices.Contains(m.params, p)
		})
	}
	r.Evidence += m.evidence
	if m.unnamed {
		r.Support--
	}
	if m.doubt != nil {
		r.Doubts = append(r.Doubts, m.doubt)
	}
	r.Said = append(r.Said, m.describe()...)
}

func (m *match) describe() []string {
	var ranges, passed []string
	for _, t := range m.source.tables {
		ranges = append(ranges, t.Range())
	}
	text := fmt.Sprintf("The table in %s was read as %s", strings.Join(ranges, " with "), m.table.Caption)
	if m.source.across {
		text += ", running across"
	}
	if len(m.readings) > 0 {
		text += ": " + strings.Join(m.readings, ", ")
	}
	said := []string{text + "."}
	for _, s := range m.passed {
		if s.Name != "" {
			passed = append(passed, fmt.Sprintf("%q", s.Name))
		}
	}
	if passed != nil {
		said = append(said, "Taken for results or descriptions, and not read: "+strings.Join(passed, ", ")+".")
	}
	return said
}
