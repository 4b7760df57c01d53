package expense

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/provision"
	"github.com/exhibit/exhibit/reader"
)

var (
	amountColumn  = &compute.Field{Type: compute.Amount, MayBeEmpty: true}
	selectedRatio = &compute.Field{Label: selectedColumn.Label, Type: compute.Percent, Range: provision.Signed}
)

// reading is the tables, with the history's columns sorted into premiums and items.
type reading struct {
	in                   *compute.Inputs
	book                 *coverage.Book
	history, items, ulae *compute.Rows
	premiums, amounts    []*compute.Field
}

func newReading(in *compute.Inputs) *reading {
	r := &reading{in: in, history: in.Table(historyTable), items: in.Table(itemsTable)}
	if provision.HasULAEHistory(in) {
		r.ulae = in.Table(provision.ULAEHistory)
		coverage.PassOver(r.ulae)
	}
	r.book = coverage.Open(in, r.history, r.items, r.ulae)
	for _, col := range r.history.Others() {
		column := r.history.Table.Columns[col]
		key := reader.Key(column.Name)
		switch {
		case named(slices.Concat(r.premiums, r.amounts), column.Name) != nil:
			in.Refuse(reader.Faultf(column.Header.At, "a second column is headed %s; rename or remove one of them",
				column.Name))
		case strings.HasSuffix(key, "premium") || strings.HasSuffix(key, "premiums"):
			r.premiums = append(r.premiums, r.history.Bind(col, amountColumn))
		default:
			r.amounts = append(r.amounts, r.history.Bind(col, amountColumn))
		}
	}
	return r
}

// named finds the first of the headers that any of the columns has, or gives nil.
func named(columns []*compute.Field, headers ...string) *compute.Field {
	for _, header := range headers {
		for _, f := range columns {
			if reader.Key(f.Label) == reader.Key(header) {
				return f
			}
		}
	}
	return nil
}

func labels(columns []*compute.Field) (all []string) {
	for _, f := range columns {
		all = append(all, f.Label)
	}
	return all
}

func (r *reading) segment(i int) *segment {
	s := &segment{
		name:          r.book.Segments[i],
		allVariable:   r.book.Get(i, methodParam).Word == "all variable",
		average:       r.average(r.book.Get(i, averageParam)),
		fixedFactor:   r.book.Get(i, factorParam),
		profit:        r.book.Get(i, provision.Profit),
		contingency:   r.book.Get(i, provision.Contingency),
		typedFixed:    r.book.Get(i, provision.Fixed),
		typedVariable: r.book.Get(i, provision.Variable),
		typedULAE:     r.book.Get(i, provision.ULAE),
		ulaeYears:     r.years(r.ulae, i, provision.PaidULAE, provision.PaidLosses),
	}
	key := func(row int) string { return reader.Key(r.items.Get(row, itemColumn).Text()) }
	rows := coverage.Merged(r.book, r.items, i, key, func(row, first int) {
		name := r.items.Get(row, itemColumn)
		r.in.Refuse(name.Faultf("the item %s is repeated from row %d; keep one of the rows",
			name.Text(), r.items.Get(first, itemColumn).Cell.At.Row))
	})
	for _, column := range r.amounts {
		row := -1
		if k := slices.IndexFunc(rows, func(row int) bool { return key(row) == reader.Key(column.Label) }); k >= 0 {
			row = rows[k]
			rows = slices.Delete(rows, k, k+1)
		}
		s.items = append(s.items, r.item(s, i, column, row))
	}
	for _, row := range rows {
		it := r.item(s, i, nil, row)
		if near := reader.Nearest(it.name, labels(r.amounts)); near != "" {
			r.in.Warn("The item %s is added beside %s of the history. If they are one, it is counted twice.",
				it.name, near)
		}
		s.items = append(s.items, it)
	}
	if len(s.items) == 0 && !s.typedVariable.Given {
		r.in.Missing("expense-provision has no expenses%s; add a table Expense history or Expense items, or the "+
			"parameter Variable expense ratio", coverage.Names(r.book.Segments).Of(s.name))
	}
	return s
}

func (r *reading) average(e compute.Entry) average {
	av, ok := parseAverage(e.Text())
	if !ok {
		r.in.Refuse(e.Faultf("%q is not an average; type volume or simple, then optionally a count of latest years",
			e.Text()))
	}
	return av
}

// item joins a column of the history, which may be nil, to a row of Expense items, which may be -1.
func (r *reading) item(s *segment, segment int, column *compute.Field, row int) item {
	it := item{average: s.average, fixedShare: compute.Num(0), fixedFactor: s.fixedFactor.Number}
	var at reader.Address
	var base *compute.Field
	if row >= 0 {
		name := r.items.Get(row, itemColumn)
		it.name, at = name.Text(), name.Cell.At
		base = r.treat(&it, row)
	}
	if s.allVariable {
		it.fixedShare = compute.Num(0)
	}
	if column != nil {
		it.name = column.Label
		header := r.history.Table.Columns[r.history.Table.Column(column.Label)].Header.At
		at = cmp.Or(at, header)
		base = cmp.Or(base, r.usualBase(it.name))
		if base == nil {
			r.in.Refuse(reader.Faultf(header, "%s has no premium to divide by; add a column Written premium, or "+
				"name one under Divided by in Expense items", it.name))
			return it
		}
		it.base = base.Label
		it.years = r.years(r.history, segment, column, base)
	}
	if len(it.years) == 0 && !it.typed.Given {
		r.in.Refuse(reader.Faultf(at, "%s has neither history nor a selected ratio%s; give it amounts in Expense "+
			"history, or a ratio under Selected in Expense items", it.name, coverage.Names(r.book.Segments).Of(s.name)))
	}
	return it
}

// treat reads a row of Expense items. It gives the base that the row names, or nil.
func (r *reading) treat(it *item, row int) *compute.Field {
	it.fixedShare = r.items.Get(row, shareColumn).Value()
	it.note = r.items.Get(row, coverage.NoteColumn).Text()
	if selected := r.items.Get(row, selectedColumn); selected.Cell.Kind == reader.Text {
		it.average = r.average(selected)
	} else {
		it.typed = r.items.ReadAs(row, selectedColumn, selectedRatio)
	}
	typed := r.items.Get(row, baseColumn)
	base := named(r.premiums, typed.Text())
	if typed.Given && base == nil {
		r.in.Refuse(typed.Faultf("%q is not a premium column of Expense history; choose from %s, or empty the cell",
			typed.Text(), cmp.Or(compute.Some(labels(r.premiums)), "those that you add")))
	}
	return base
}

// usualBase is earned premium for general expenses, which are spent over the term, and written for the rest.
func (r *reading) usualBase(item string) *compute.Field {
	if strings.Contains(strings.ToLower(item), "general") {
		return named(r.premiums, "Earned premium", "Earned premiums", "Written premium", "Written premiums", "Premium")
	}
	return named(r.premiums, "Written premium", "Written premiums", "Earned premium", "Earned premiums", "Premium")
}

// years gives a segment's years that have an amount, oldest first.
func (r *reading) years(rows *compute.Rows, segment int, amount, base *compute.Field) (years []observed) {
	for _, row := range r.book.OwnElseShared(rows, segment) {
		y := observed{
			year:   rows.Get(row, provision.Year).Int(),
			amount: rows.Get(row, amount),
			base:   rows.Get(row, base),
		}
		if !y.amount.Given {
			continue
		}
		if !y.base.Given || y.base.Number <= 0 {
			r.in.Refuse(y.base.Faultf("%s must be above 0 to divide %s by; type it, or empty that amount",
				base.Label, amount.Label))
		}
		years = append(years, y)
	}
	slices.SortFunc(years, func(a, b observed) int { return a.year - b.year })
	return years
}
