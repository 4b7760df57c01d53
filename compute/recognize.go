package compute

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// scope is the sheets that a method runs on. What stands on its own sheets beats the rest.
type scope struct {
	own, rest []*reader.Sheet
	taken     map[*reader.Table]bool // by methods that were asked for, and so hidden from this scope
	shared    map[any]any            // by *Shared[T]
}

func newScope(own, rest []*reader.Sheet, taken map[*reader.Table]bool) *scope {
	return &scope{own: own, rest: rest, taken: taken, shared: map[any]any{}}
}

func (s *scope) tablesOn(sheets []*reader.Sheet) []*reader.Table {
	var tables []*reader.Table
	for _, sheet := range sheets {
		for _, t := range sheet.Tables {
			if t.Len() > 0 && !s.taken[t] {
				tables = append(tables, t)
			}
		}
	}
	return tables
}

func (s *scope) tables() []*reader.Table { return s.tablesOn(slices.Concat(s.own, s.rest)) }

func (s *TableSpec) hasRequired(t *reader.Table) bool {
	return !slices.Contains(s.locate(t)[:len(s.Required)], -1)
}

// fitsExactly reports whether the table has the required columns and no unknown one.
func (s *TableSpec) fitsExactly(t *reader.Table) bool {
	if s.Kind != reader.Plain {
		return t.Fits(s.Kind)
	}
	return s.hasRequired(t) && (s.Others != "" || len(s.unknown(t)) == 0)
}

// fitsKind reports whether a table will do for a method that was asked for. A
// declaration may require less of a panel than the kind does, such as no exposure.
func (s *TableSpec) fitsKind(t *reader.Table) bool {
	return t.Fits(s.Kind) || s.Kind == reader.Panel && len(s.Required) > 0 && s.hasRequired(t) && t.Kind == reader.Plain
}

// captioned reports whether the table goes by one of the declared captions.
func (s *TableSpec) captioned(t *reader.Table) bool {
	return t.Named(s.captions()...) || s.Qualified && strings.HasPrefix(reader.Key(t.Caption), reader.Key(s.Caption))
}

// names reports whether the declaration makes the table a named one, which is
// never taken for a kind. A caption that only names a kind does not.
func (s *TableSpec) names(t *reader.Table) bool {
	onlyKind := s.AnyCaption && s.Kind != reader.Plain && s.Kind != reader.Matrix
	return !onlyKind && s.captioned(t) && s.fitsExactly(t) && !s.outranked(t)
}

// outranked keeps a triangle captioned Premium from being taken for the table of that name.
func (s *TableSpec) outranked(t *reader.Table) bool { return s.Side && t.Kind == reader.Triangle }

func (s *TableSpec) accepts(t *reader.Table) bool { return s.Accept == nil || s.Accept(t) }

// byHeaders reports whether the declaration knows the table by its headers alone.
func (s *TableSpec) byHeaders(t *reader.Table) bool {
	return s.AnyCaption && s.Kind == reader.Plain && (len(s.Required) > 0 || s.Accept != nil) && s.hasRequired(t) && s.accepts(t)
}

// reading is what a table is taken for when no method is named.
type reading struct {
	named     bool
	byHeaders bool
	kind      reader.Kind // Plain if either of the above
}

// recognize follows the order of recognition: a named table; a matrix, event
// table, triangle or exposure list; a table known by its headers; a panel; a claim list.
func recognize(t *reader.Table, methods []*Method) reading {
	anySpec := func(test func(*TableSpec) bool) bool {
		return slices.ContainsFunc(methods, func(m *Method) bool { return slices.ContainsFunc(m.Tables, test) })
	}
	switch {
	case anySpec(func(s *TableSpec) bool { return s.names(t) }):
		return reading{named: true}
	case t.Kind != reader.Plain && t.Kind != reader.Panel && t.Kind != reader.ClaimList:
	case anySpec(func(s *TableSpec) bool { return !s.Side && s.byHeaders(t) }):
		return reading{byHeaders: true}
	}
	return reading{kind: t.Kind}
}

// tablesFor finds the tables that serve a declaration: on the job's own sheets
// if any do, and by the surest sign that any table shows.
func (j *job) tablesFor(spec *TableSpec) []*reader.Table {
	if found, ok := j.bound[spec]; ok {
		return found
	}
	groups := [][]*reader.Table{j.scope.tablesOn(j.scope.own), j.scope.tablesOn(j.scope.rest)}
	if spec.Many {
		groups = [][]*reader.Table{j.scope.tables()}
		slices.SortStableFunc(groups[0], func(a, b *reader.Table) int {
			return slices.Index(j.plan.sheets, a.Sheet) - slices.Index(j.plan.sheets, b.Sheet)
		})
	}
	var found []*reader.Table
	for _, tables := range groups {
		best := noSign
		for _, t := range tables {
			s := j.sign(spec, t)
			if spec.Many && s == byCaption {
				s = byShape
			}
			if s > best {
				best, found = s, nil
			}
			if s == best && s != noSign {
				found = append(found, t)
			}
		}
		if found != nil {
			break
		}
	}
	j.bound[spec] = found
	return found
}

// sign is how surely a table is the one that a declaration means.
type sign uint8

const (
	noSign      sign = iota
	byLooseness      // only a method that was asked for takes such a table
	byShape
	byCaption
)

func (j *job) sign(spec *TableSpec, t *reader.Table) sign {
	r := j.plan.readings[t]
	if spec.captioned(t) && !spec.outranked(t) && j.trustsCaption(spec, t, r) {
		return byCaption
	}
	switch {
	case r.named && !j.asked || j.namesOtherwise(spec, t) || !spec.accepts(t):
		return noSign
	case spec.AnyCaption && spec.Kind != reader.Plain && r.kind == spec.Kind:
		return byShape
	case spec.byHeaders(t) && (r.byHeaders && !spec.Side || spec.Side && r == reading{} || spec.Side && r.kind == reader.ClaimList):
		return byShape
	case !j.asked || r.named && t.Caption != "":
		return noSign
	case spec.Kind != reader.Plain:
		if (spec.AnyCaption || t.Caption == "") && spec.fitsKind(t) && !j.takesAsKind(t) {
			return byLooseness
		}
	case spec.Side || j.takesAsKind(t):
	case spec.byHeaders(t), (spec.Needed || t.Caption == "") && j.fitsOnly(spec, t):
		return byLooseness
	}
	return noSign
}

// trustsCaption decides for a table that bears the declared caption. Faulty columns
// do not hide it, so that they are refused, unless it is plainly something else.
func (j *job) trustsCaption(spec *TableSpec, t *reader.Table, r reading) bool {
	switch {
	case spec.names(t):
		return true
	case spec.Kind != reader.Plain && spec.Kind != reader.Matrix:
		return r.kind == spec.Kind || j.asked && (spec.fitsKind(t) || t.Caption != "" && !j.takesAsKind(t))
	case t.Caption == "": // the name is only the sheet's or the file's
		return spec.Kind == reader.Plain && len(spec.Required) > 0 && spec.hasRequired(t) && (j.asked || r == reading{})
	case j.asked:
		return !j.takesAsKind(t) || spec.hasRequired(t) && t.Kind != reader.Triangle
	}
	return r == reading{} || r.byHeaders && spec.byHeaders(t)
}

// namesOtherwise reports whether the table's caption gives it to another of the declarations on this sheet.
func (j *job) namesOtherwise(spec *TableSpec, t *reader.Table) bool {
	return j.anySpec(func(other *TableSpec) bool {
		return other != spec && (other.Kind != spec.Kind || spec.Kind == reader.Plain || spec.Kind == reader.Matrix || !other.AnyCaption) &&
			t.Caption != "" && other.captioned(t) && !other.outranked(t) && j.trustsCaption(other, t, j.plan.readings[t])
	})
}

// takesAsKind reports whether the table is of a kind that one of the methods on this sheet reads.
func (j *job) takesAsKind(t *reader.Table) bool {
	kind := j.plan.readings[t].kind
	return kind != reader.Plain && j.anySpec(func(s *TableSpec) bool { return s.AnyCaption && s.Kind == kind })
}

// fitsOnly reports whether the headers fit this declaration and none of the method's others.
func (j *job) fitsOnly(spec *TableSpec, t *reader.Table) bool {
	fits := func(s *TableSpec) bool { return s.Kind == reader.Plain && len(s.Required) > 0 && s.fitsExactly(t) }
	return fits(spec) && !slices.ContainsFunc(j.method.Tables, func(s *TableSpec) bool { return s != spec && fits(s) && (s.Needed || !spec.Needed) })
}

func (j *job) anySpec(test func(*TableSpec) bool) bool {
	for _, m := range append([]*Method{j.method}, j.pinned...) {
		for _, member := range m.family() {
			if slices.ContainsFunc(member.Tables, test) {
				return true
			}
		}
	}
	return false
}
