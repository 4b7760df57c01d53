package recognition

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// Declaration is what a method says of a table that it reads. The fields are those of compute.TableSpec.
type Declaration struct {
	Captions []string // the usual one first
	Kind     reader.Kind
	Required []Column
	Optional []Column

	TakesOthers bool // further columns have a meaning
	Needed      bool
	AnyCaption  bool
	Side        bool
	Many        bool
	Qualified   bool
	Accept      func(*reader.Table) bool
}

// Column is the spellings of a declared column, its label first.
type Column []string

// Locate gives the table's column for each declared one, or -1. A header that is
// one column's own label is not taken for another's other spelling.
func (d *Declaration) Locate(t *reader.Table) []int {
	declared := slices.Concat(d.Required, d.Optional)
	cols := make([]int, len(declared))
	for i, names := range declared {
		cols[i] = t.Column(names[0])
	}
	for i, names := range declared {
		for _, name := range names[1:] {
			if col := t.Column(name); cols[i] < 0 && !slices.Contains(cols, col) {
				cols[i] = col
			}
		}
	}
	return cols
}

var noteKeys = []string{"note", "notes", "comment", "comments", "remarks"}

// Unknown gives the table's columns that are neither declared nor notes.
func (d *Declaration) Unknown(t *reader.Table) []int {
	known := d.Locate(t)
	var others []int
	for col, c := range t.Columns {
		if !slices.Contains(known, col) && !slices.Contains(noteKeys, reader.Key(c.Name)) {
			others = append(others, col)
		}
	}
	return others
}

// Names reports whether the table is the declared one by its caption and
// columns. A caption that only names a kind, such as Claims, names no table.
func (d *Declaration) Names(t *reader.Table) bool {
	onlyKind := d.AnyCaption && d.isSharedKind()
	return !onlyKind && d.captions(t) && d.fitsExactly(t)
}

// Claims reports whether the declaration would keep the table from being taken for its kind.
func (d *Declaration) Claims(t *reader.Table) bool {
	return d.Names(t) || !d.Side && d.knowsHeaders(t)
}

func (d *Declaration) isSharedKind() bool { return d.Kind != reader.Plain && d.Kind != reader.Matrix }

// captions reports whether the table goes by a declared caption. A triangle
// captioned Premium is not the side table of that name.
func (d *Declaration) captions(t *reader.Table) bool {
	if d.Side && t.Kind == reader.Triangle {
		return false
	}
	return t.Named(d.Captions...) || d.Qualified && strings.HasPrefix(reader.Key(t.Caption), reader.Key(d.Captions[0]))
}

// HasRequired reports whether the table has every required column.
func (d *Declaration) HasRequired(t *reader.Table) bool {
	return !slices.Contains(d.Locate(t)[:len(d.Required)], -1)
}

// fitsExactly reports whether the table has the required columns and no unknown one.
func (d *Declaration) fitsExactly(t *reader.Table) bool {
	if d.Kind != reader.Plain {
		return t.Fits(d.Kind)
	}
	return d.HasRequired(t) && (d.TakesOthers || len(d.Unknown(t)) == 0)
}

// fitsKind reports whether a table will do for a method that was asked for. A
// declaration may require less of a panel than the kind does, such as no exposure.
func (d *Declaration) fitsKind(t *reader.Table) bool {
	return t.Fits(d.Kind) || d.Kind == reader.Panel && len(d.Required) > 0 && d.HasRequired(t) && t.Kind == reader.Plain
}

func (d *Declaration) accepts(t *reader.Table) bool { return d.Accept == nil || d.Accept(t) }

// knowsHeaders reports whether the declaration knows the table by its headers alone.
func (d *Declaration) knowsHeaders(t *reader.Table) bool {
	if !d.AnyCaption || d.Kind != reader.Plain || len(d.Required) == 0 && d.Accept == nil {
		return false
	}
	return d.HasRequired(t) && d.accepts(t)
}
