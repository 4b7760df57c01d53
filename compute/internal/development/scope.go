package development

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// A side table's row may be for one basis or one component. A blank means every one.

var componentField = &compute.Field{
	Label:      "Component",
	MayBeEmpty: true,
	Choices: []compute.Choice{
		{ID: "loss", Also: []string{"losses", "indemnity"}},
		{ID: "dcc", Also: []string{"alae", "defense"}},
		{ID: "ulae", Also: []string{"a&o", "adjusting"}},
		{ID: "salvage", Also: []string{"subrogation", "s&s", "salvage and subrogation", "recoveries"}},
	},
}

// scopeColumns is a side table's columns of bases and components, which may be nil.
type scopeColumns struct {
	basis, component *compute.Field
	bound            []int
}

// bindScope finds them among the undeclared columns: the bases by their values, under any header.
func bindScope(rows *compute.Rows) scopeColumns {
	var found scopeColumns
	for _, col := range rows.Others() {
		switch {
		case names(componentField, rows.Table.Columns[col].Name):
			found.component = rows.Bind(col, componentField)
		case found.basis == nil && holdsBases(rows.Table, col):
			found.basis = rows.Bind(col, &compute.Field{MayBeEmpty: true})
		default:
			continue
		}
		found.bound = append(found.bound, col)
	}
	return found
}

// holdsBases reports whether a column's values are words such as Gross: all of them, or any if it is headed Basis.
func holdsBases(t *reader.Table, col int) bool {
	bases, filled := 0, 0
	for row := range t.Len() {
		text := t.Cell(row, col).String()
		filled += rank(text != "")
		bases += rank(text != "" && len(strings.Fields(lower(text))) == 1 && recognition.BasisOf(text) != "")
	}
	if reader.Key(t.Columns[col].Name) == "basis" {
		return bases > 0 || filled == 0
	}
	return bases > 0 && bases == filled
}

func sameBasis(a, b string) bool {
	return len(a) >= 3 && len(b) >= 3 && strings.EqualFold(a[:3], b[:3])
}

// readScope reads a row's basis and component, and refuses those that no triangle has.
func (b *Book) readScope(in *compute.Inputs, row *Row, columns scopeColumns) {
	if columns.basis != nil && row.Get(columns.basis).Given {
		e := row.Get(columns.basis)
		row.basis = recognition.BasisOf(e.Text())
		stated := slices.ContainsFunc(b.Studies, func(s *Study) bool { return s.basis != "" })
		known := slices.ContainsFunc(b.Studies, func(s *Study) bool { return sameBasis(s.basis, row.basis) })
		if row.basis == "" || stated && !known {
			in.Refuse(e.Faultf("%q is not the basis of any triangle; correct it, or remove the row", e.Text()))
		}
	}
	if columns.component != nil && row.Get(columns.component).Given {
		e := row.Get(columns.component)
		row.component = e.Word
		if e.Word != "" && !slices.ContainsFunc(b.Studies, func(s *Study) bool {
			return s.component.String() == e.Word
		}) {
			in.Refuse(e.Faultf("%q is not the component of any triangle; correct it, or remove the row", e.Text()))
		}
	}
}

// reaches reports whether the row's basis and component allow it for a study.
func (r *Row) reaches(study *Study) bool {
	return (r.basis == "" || study.basis == "" || sameBasis(r.basis, study.basis)) &&
		(r.component == "" || r.component == study.component.String())
}

// LeavesOut reports whether a row that is meant for losses unless it says otherwise,
// as an expected loss ratio is, passes over a segment of another component.
func (r *Row) LeavesOut(seg *Segment) bool {
	return seg.Study.besideLoss && r.component == "" && !strings.EqualFold(r.Get(SegmentColumn).Text(), seg.Study.Name)
}

// Others gives the columns of one of the tables that are neither declared nor name a basis or a component.
func (s *Side) Others(rows *compute.Rows) []int {
	return slices.DeleteFunc(rows.Others(), func(col int) bool { return slices.Contains(s.scopes[rows].bound, col) })
}

// RefuseShared refuses each amount that would serve two bases or two components, as a typed ultimate must not.
func (s *Side) RefuseShared(in *compute.Inputs, amount *compute.Field) {
	first := map[*Row]*Study{}
	for _, study := range s.book.Studies {
		if !slices.ContainsFunc(s.book.Sets, func(set *Set) bool {
			return set.Study == study && set.Measure != Counts
		}) {
			continue
		}
		for _, seg := range study.Segments {
			for _, row := range s.For(seg) {
				other, e := first[row], row.Get(amount)
				column := ""
				switch {
				case other == nil:
					first[row] = study
				case other.component != study.component:
					column = "Component"
				case other.basis != study.basis:
					column = "Basis"
				}
				if column != "" && e.Given {
					in.Refuse(e.Faultf(
						"this amount would serve both %s and %s; add a column %s to the table %s, and say which",
						other.inWords(), study.inWords(), column, row.Rows.Table.Caption))
				}
			}
		}
	}
}

func (s *Study) inWords() string {
	return strings.TrimSpace(strings.ToLower(s.basis) + " " + s.component.String())
}
