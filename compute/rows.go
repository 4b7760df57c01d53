package compute

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/reader"
)

// Rows is an input table, bound to its declaration and checked. A nil *Rows is an empty table.
type Rows struct {
	Table *reader.Table

	in      *Inputs
	spec    *TableSpec
	columns []boundColumn
	dists   map[string]parsedDist
}

type boundColumn struct {
	field     *Field
	col       int  // -1 if the table lacks it
	vacant    bool // optional and with nothing in it, as a template leaves it
	inPercent bool
	absent    Entry
}

type parsedDist struct {
	dist dist.Distribution
	err  error
}

func newRows(in *Inputs, spec *TableSpec, t *reader.Table) *Rows {
	r := &Rows{Table: t, in: in, spec: spec, dists: map[string]parsedDist{}}
	for i, col := range spec.declaration().Locate(t) {
		f := spec.Columns()[i]
		required := i < len(spec.Required)
		if col < 0 && required {
			in.Refuse(reader.Faultf(t.At, "the %s table has no column %s%s", spec.Caption, f.Label, r.suggest(f)))
		}
		r.add(f, col, required)
		r.columns[i].vacant = !required && col >= 0 && isEmpty(t, col)
	}
	if in.Err() == nil {
		r.checkKey()
	}
	return r
}

func isEmpty(t *reader.Table, col int) bool {
	for row := range t.Len() {
		if t.Cell(row, col).Kind != reader.Empty {
			return false
		}
	}
	return true
}

func (r *Rows) suggest(f *Field) string {
	for _, col := range r.spec.declaration().Unknown(r.Table) {
		if header := r.Table.Columns[col]; reader.Nearest(header.Name, f.names()) != "" {
			return fmt.Sprintf("; if %q in %s is meant, head it %s", header.Name, header.Header.At.Ref(), f.Label)
		}
	}
	return "; add it"
}

// add binds a column and checks its cells.
func (r *Rows) add(f *Field, col int, required bool) {
	b := boundColumn{field: f, col: col, absent: f.absent(r.Table.At)}
	if col >= 0 {
		b.inPercent = r.Table.Columns[col].Unit == "%"
		if header := r.Table.Columns[col]; !b.inPercent && r.spec.Kind == reader.Plain && f.inPoints(r.Table, col) {
			b.inPercent = true
			r.in.Warn(
				"Only the first row of %s (%s) has a percent sign. The figures below it were read as percentages too.",
				header.Name, header.Header.At)
		}
		r.checkTwin(f, col)
	}
	r.columns = append(r.columns, b)
	for row := 0; col >= 0 && row < r.Len() && len(r.in.log.faults) <= reader.MaxFaults; row++ {
		c := r.Table.Cell(row, col)
		if f.isBlank(c) {
			if required && f.Default == "" && !f.MayBeEmpty {
				r.in.Refuse(reader.Faultf(c.At, "%s has no value; type %s, or remove the row", f.Label, f.Accepts()))
			}
		} else if _, problem := f.read(c, b.inPercent, r.parseDist); problem != "" {
			r.in.Refuse(reader.Faultf(c.At, "%s (column %s)", problem, r.Table.Columns[col].Name))
		}
	}
}

func (r *Rows) checkTwin(f *Field, col int) {
	own := r.Table.Columns[col]
	for _, other := range r.Table.Columns[col+1:] {
		if own.Name != "" && strings.EqualFold(other.Header.String(), own.Header.String()) {
			r.in.Refuse(
				reader.Faultf(other.Header.At, "a second column is headed %s; rename or remove one of them", f.Label))
		}
	}
}

func (r *Rows) checkKey() {
	if len(r.spec.Key) == 0 {
		return
	}
	seen := make(map[string]int, r.Len())
	var key []byte
	for row := range r.Len() {
		key = key[:0]
		var last Entry
		for _, f := range r.spec.Key {
			e := r.Get(row, f)
			v := e.Value()
			v.text = strings.ToLower(v.text)
			key = appendKey(key, v)
			if e.Given || last.field == nil {
				last = e
			}
		}
		if first, repeated := seen[string(key)]; repeated {
			r.in.Refuse(last.Faultf("%s %s is repeated from row %d; keep one of the rows", last.field.Label,
				last.Text(), r.Table.Cell(first, 0).At.Row))
		} else {
			seen[string(key)] = row
		}
	}
}

func (r *Rows) parseDist(c reader.Cell) (dist.Distribution, error) {
	text := distText(c)
	got, ok := r.dists[text]
	if !ok {
		got.dist, got.err = r.in.parseDist(c)
		r.dists[text] = got
	}
	return got.dist, got.err
}

// Len is the number of rows.
func (r *Rows) Len() int {
	if r == nil {
		return 0
	}
	return r.Table.Len()
}

func (r *Rows) column(f *Field) *boundColumn {
	for i := range r.columns {
		if r.columns[i].field == f {
			return &r.columns[i]
		}
	}
	panic("the table " + r.spec.Caption + " does not declare " + f.Label)
}

// Has reports whether the table has a declared column. An optional one with nothing in it does not count.
func (r *Rows) Has(f *Field) bool { return r != nil && r.column(f).present() }

func (b *boundColumn) present() bool { return b.col >= 0 && !b.vacant }

// Get gives a row's entry. Where the cell is empty or the column absent, it is the field's default.
func (r *Rows) Get(row int, f *Field) Entry {
	b := r.column(f)
	c := r.Table.Cell(row, max(b.col, 0))
	if b.col < 0 || f.isBlank(c) {
		e := b.absent
		e.Cell.At = c.At
		return e
	}
	e, _ := f.read(c, b.inPercent, r.parseDist)
	if f.Type.Base() == Amount {
		return r.in.job.inWholeUnits(e, r.Table.Columns[b.col].Header.At)
	}
	return e
}

// Numbers gives a whole column.
func (r *Rows) Numbers(f *Field) []float64 {
	xs := make([]float64, r.Len())
	for row := range xs {
		xs[row] = r.Get(row, f).Number
	}
	return xs
}

// Others gives the indexes, in Table, of the columns that are neither declared nor notes.
func (r *Rows) Others() []int {
	if r == nil {
		return nil
	}
	return r.spec.declaration().Unknown(r.Table)
}

// Bind reads one of the other columns as if it were declared like the given
// field. It checks the cells and gives the column's own field, labeled by its header.
func (r *Rows) Bind(col int, like *Field) *Field {
	f := *like
	f.Label, f.Also = r.Table.Columns[col].Name, nil
	r.add(&f, col, !like.MayBeEmpty)
	return &f
}

// Faultf makes a fault at the table's caption.
func (r *Rows) Faultf(format string, args ...any) *reader.Fault {
	return reader.Faultf(r.Table.At, format, args...)
}

// Unread lists one of the table's columns as unread, where the declaration has Others.
func (r *Rows) Unread(col int) { r.columns = append(r.columns, boundColumn{col: col}) }

// unread gives the columns that this reading passed over.
func (r *Rows) unread() []int {
	var cols []int
	if r.spec.Others == "" {
		cols = r.Others()
	} else if r.spec.Kind == reader.Triangle {
		cols = r.Table.Unused()
	}
	for _, b := range r.columns {
		if b.field == nil {
			cols = appendNew(cols, b.col)
		} else {
			cols = slices.DeleteFunc(cols, func(col int) bool { return col == b.col })
		}
	}
	return cols
}

// mayBe names the absent columns that an unread one may have been meant for: one
// that is spelled much like it or else, for figures in a named table, any that takes them.
func (r *Rows) mayBe(col int) (labels []string) {
	figures := r.spec.Kind == reader.Plain && !r.spec.AnyCaption && r.Table.Cell(0, col).Kind == reader.Number
	for _, b := range r.columns {
		switch {
		case b.present():
		case reader.Nearest(r.Table.Columns[col].Name, b.field.names()) != "":
			return []string{b.field.Label}
		case figures && b.field.Type != Text && !b.field.Unlisted:
			labels = append(labels, b.field.Label)
		}
	}
	return labels
}

// ReadAs reads and checks one cell of a declared column as if it were the given
// field, for a column whose type depends on the row.
func (r *Rows) ReadAs(row int, column, like *Field) Entry {
	e := r.Get(row, column)
	if !e.Given {
		return e
	}
	e, problem := like.read(e.Cell, r.column(column).inPercent, r.parseDist)
	if problem != "" {
		r.in.Refuse(reader.Faultf(e.Cell.At, "%s: %s", like.Label, problem))
	}
	return e
}
