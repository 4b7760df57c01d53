package recognition

import (
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// Evidence is how surely a table is the one that a declaration means.
type Evidence uint8

// The kinds of evidence, weakest first.
const (
	NoEvidence Evidence = iota
	WillDo              // only a method that was asked for takes such a table
	ByShape
	ByCaption
)

// Matcher matches tables to the declarations of one method.
type Matcher struct {
	Blocks Blocks
	Asked  bool           // the method was named by the user
	Joins  bool           // it only joins others, so that a table it takes is lost to none
	Own    []*Declaration // the method's
	Beside []*Declaration // those, and the ones of all that it uses or was asked for with
}

// Best gives those of the tables that have the best evidence for a
// declaration. Where it takes many tables, a caption is no better than a shape.
func (m Matcher) Best(d *Declaration, tables []*reader.Table) []*reader.Table {
	var found []*reader.Table
	best := WillDo
	for _, t := range tables {
		evidence := m.Evidence(d, t)
		if d.Many {
			evidence = min(evidence, ByShape)
		}
		if evidence > best {
			best = evidence
			found = nil
		}
		if evidence == best {
			found = append(found, t)
		}
	}
	return found
}

// Evidence weighs one table for one declaration.
func (m Matcher) Evidence(d *Declaration, t *reader.Table) Evidence {
	b := m.Blocks[t]
	switch {
	case m.trustsCaption(d, t):
		return ByCaption
	case b.Class == Named && !m.Asked, m.captionsAnother(d, t), !d.accepts(t):
		return NoEvidence
	case d.AnyCaption && d.Kind != reader.Plain && b.Kind == d.Kind, hasHeaders(d, b):
		return ByShape
	case m.Asked && (b.Class != Named || t.Caption == "") && m.willDo(d, t):
		return WillDo
	}
	return NoEvidence
}

// hasHeaders reports whether a table goes to a declaration by its headers. A side table takes
// only what nothing else does, but also from workings, where typed premium stands among formulas.
func hasHeaders(d *Declaration, b Block) bool {
	if !d.knowsHeaders(b.Table) {
		return false
	}
	if d.Side {
		return !b.IsInput() || b.Kind == reader.ClaimList
	}
	return b.Class == ByHeaders
}

func (m Matcher) willDo(d *Declaration, t *reader.Table) bool {
	switch {
	case m.takesAsKind(t):
		return false
	case d.Kind != reader.Plain:
		return (d.AnyCaption || t.Caption == "") && d.fitsKind(t)
	case d.Side:
		return false
	}
	return d.knowsHeaders(t) || (d.Needed || t.Caption == "") && m.fitsOnly(d, t)
}

// trustsCaption decides for a table that bears the declared caption. Faulty columns
// do not hide it, so that they are refused, unless it is plainly something else.
func (m Matcher) trustsCaption(d *Declaration, t *reader.Table) bool {
	b := m.Blocks[t]
	switch {
	case !d.captions(t):
		return false
	case d.Names(t):
		return true
	case d.isSharedKind() && m.Joins && b.Class == Unknown && d.fitsKind(t):
		return true
	case d.isSharedKind():
		return b.Kind == d.Kind || m.Asked && (d.fitsKind(t) || t.Caption != "" && !m.takesAsKind(t))
	case t.Caption == "": // the name is only the sheet's or the file's
		return d.Kind == reader.Plain && len(d.Required) > 0 && d.HasRequired(t) && (m.Asked || !b.IsInput())
	case m.Asked:
		return !m.takesAsKind(t) || d.HasRequired(t) && t.Kind != reader.Triangle
	}
	return b.Class == Unknown || b.Class == Workings && d.HasRequired(t) || b.Class == ByHeaders && d.knowsHeaders(t)
}

// captionsAnother reports whether the table's caption gives it to another of the declarations on this sheet.
func (m Matcher) captionsAnother(d *Declaration, t *reader.Table) bool {
	return t.Caption != "" && slices.ContainsFunc(m.Beside, func(other *Declaration) bool {
		sharesKind := other.Kind == d.Kind && d.isSharedKind() && other.AnyCaption
		return other != d && !sharesKind && m.trustsCaption(other, t)
	})
}

// takesAsKind reports whether the table is of a kind that one of the methods on this sheet reads.
func (m Matcher) takesAsKind(t *reader.Table) bool {
	kind := m.Blocks[t].Kind
	return kind != reader.Plain &&
		slices.ContainsFunc(m.Beside, func(d *Declaration) bool { return d.AnyCaption && d.Kind == kind })
}

// fitsOnly reports whether the headers fit this declaration and none of the method's others.
func (m Matcher) fitsOnly(d *Declaration, t *reader.Table) bool {
	fits := func(d *Declaration) bool { return d.Kind == reader.Plain && len(d.Required) > 0 && d.fitsExactly(t) }
	return fits(d) && !slices.ContainsFunc(m.Own, func(other *Declaration) bool {
		return other != d && fits(other) && (other.Needed || !d.Needed)
	})
}
