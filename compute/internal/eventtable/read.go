package eventtable

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

type options struct {
	years        bool // it is a year loss table
	poissonMeans bool // the method has no parameters for the model or the SDs
}

// reading is a table on its way to being read.
type reading struct {
	*Table
	options
	in    *compute.Inputs
	cells *reader.Table

	kept   []int32 // the rows that count
	event  []int32 // of each of those
	losses []events.Loss

	calendar     calendar
	used         []int // the columns that are read for what they say of the rows
	setAside     []int // those of the other views of the losses
	severalViews bool
	// The columns of the SDs and the exposure; -1 where they are absent or not used.
	independent, correlated, exposure int
}

// read gives the table, or one for each of its alternatives. It gives none after a fault.
func read(in *compute.Inputs, rows *compute.Rows, opt options) (tables []*Table) {
	whole := reading{
		Table:   &Table{Rows: rows, Frequencies: newFrequencies(rows)},
		options: opt,
		in:      in,
		cells:   rows.Table,
	}
	whole.kept = make([]int32, rows.Len())
	for row := range whole.kept {
		whole.kept[row] = int32(row)
	}
	whole.keepRows()
	if in.Err() != nil {
		return nil
	}
	names, parts := whole.alternatives()
	if parts == nil {
		names, parts = []string{""}, [][]int32{whole.kept}
	}
	for i, kept := range parts {
		r := whole
		r.kept, r.used = kept, slices.Clone(whole.used)
		r.Table = &Table{Rows: rows, Frequencies: newFrequencies(rows), Alternative: names[i]}
		r.Frequencies.sample = whole.Frequencies.sample
		r.Frequencies.samples = whole.Frequencies.samples
		t := r.read()
		if t == nil {
			return nil
		}
		tables = append(tables, t)
	}
	return tables
}

func (r *reading) read() *Table {
	in, rows := r.in, r.Rows
	input.OneCurrency(in, r.cells, r.keptRows)
	if r.years {
		r.calendar = r.findCalendar()
	}
	means := r.chooseLosses()
	if in.Err() != nil {
		return nil
	}
	if len(means) > 1 {
		in.Refuse(reader.Faultf(r.cells.Columns[means[1]].Header.At,
			"%s and %s are both columns of mean losses; remove one, or name them as accounts",
			r.cells.Columns[means[0]].Name, r.cells.Columns[means[1]].Name))
		return nil
	}
	var all, wide []wideColumn
	if len(means) == 0 {
		all = r.wideColumns()
		wide = r.dropSums(all)
	}
	r.findUncertainty(len(wide) > 1)
	r.readEvents(len(means) == 1)
	if in.Err() != nil {
		return nil
	}
	if len(means) == 1 {
		r.readLong(means[0])
	} else {
		r.readWide(wide)
	}
	r.readIndex()
	if in.Err() != nil {
		return nil
	}
	r.Table.Table = events.NewTable(r.Frequencies.Set, len(r.Cells), r.losses)
	if !slices.ContainsFunc(r.Total(), func(l events.Loss) bool { return l.Mean > 0 && r.Weights[l.Event] > 0 }) {
		in.Refuse(rows.Faultf(
			"no event that can happen has a loss above 0; fill in the losses, and the rates or probabilities"))
		return nil
	}
	repeats := r.Repeats
	if wide != nil {
		repeats = len(r.kept) - r.Len()
	}
	if repeats > 0 {
		in.Warn("%s an event and account of an earlier row. The losses were added together.",
			compute.Counted(repeats, "row repeats", "rows repeat"))
	}
	t := r.Table
	if len(all) > len(wide) {
		r.Table = &Table{
			Rows:        rows,
			Alternative: t.Alternative,
			Frequencies: t.Frequencies,
			Index:       t.Index,
			IndexFault:  t.IndexFault,
		}
		r.losses = nil
		r.readWide(all)
		r.Table.Table, t.withSums = events.NewTable(t.Set, len(r.Cells), r.losses), r.Table
	}
	return t
}

func (r *reading) findUncertainty(severalWide bool) {
	r.independent = r.cells.Role(reader.RoleIndependentSD)
	r.correlated = r.cells.Role(reader.RoleCorrelatedSD)
	r.exposure = r.cells.Role(reader.RoleExposureValue)
	if lone := r.cells.Role(reader.RoleSD); r.correlated < 0 && r.independent >= 0 && lone >= 0 {
		r.in.Warn("The column %s is taken as the correlated SD, and added to the independent one.",
			r.cells.Columns[lone].Name)
		r.correlated = lone
	} else if r.correlated < 0 {
		r.correlated = lone
	} else if lone >= 0 {
		r.in.Note("The column %s is not used, since the table has the correlated SD.", r.cells.Columns[lone].Name)
	}
	r.Uncertain = max(r.independent, r.correlated) >= 0 &&
		slices.ContainsFunc(r.kept, func(row int32) bool {
			return r.number(row, r.independent)+r.number(row, r.correlated) > 0
		})
	switch {
	case !r.Uncertain:
	case severalWide:
		r.Uncertain = false
		r.in.Warn("The column %s is read as an SD, and is not used: beside several columns of losses it belongs to "+
			"no one account. Rename it if it is an account, or use the long form.",
			r.cells.Columns[max(r.independent, r.correlated)].Name)
	case r.severalViews:
		r.Uncertain = false
		r.in.Warn("The column %s is not used, since it does not say which view of the losses it belongs to.",
			r.cells.Columns[max(r.independent, r.correlated)].Name)
	case r.years || r.poissonMeans:
		r.Uncertain = false
		r.in.Note("The SD columns are not used: each loss is taken at its mean.")
	default:
		r.Uncertain = r.in.Get(secondary).Yes()
	}
	if !r.Uncertain {
		r.independent, r.correlated = -1, -1
	}
	if r.years || severalWide || r.severalViews {
		r.exposure = -1
	}
}

func (r *reading) readEvents(long bool) {
	f := r.Frequencies
	if r.poissonMeans {
		f.chooseColumn(r.in)
	} else if !r.years {
		f.chooseModel(r.in, r.Uncertain)
	}
	if r.in.Err() != nil {
		return
	}
	r.event = make([]int32, len(r.kept))
	for i, row := range r.kept {
		if r.years {
			r.event[i] = f.addOccurrence(int(row), long, r.calendar)
		} else {
			r.event[i] = f.addEvent(r.in, int(row))
		}
	}
	f.ids = nil
	if r.years {
		f.countYears(r.in, r.calendar)
	} else {
		f.convert(r.in)
	}
}

// number gives a checked cell's amount; 0 if it is empty, or too small to be squared.
func (r *reading) number(row int32, col int) float64 {
	if col < 0 {
		return 0
	}
	switch c := r.cells.Cell(int(row), col); {
	case c.Kind == reader.Missing:
		r.in.Refuse(
			reader.Faultf(c.At, "%q is not a number; type the amount, or 0 (column %s)", c, r.cells.Columns[col].Name))
	case c.Kind == reader.Number && c.Number > 1e-100:
		return c.Number
	}
	return 0
}

// add records the loss on the i-th row that counts, with that row's SDs and exposure.
func (r *reading) add(i, account int, mean float64) {
	row := r.kept[i]
	l := events.Loss{
		Event:         r.event[i],
		Account:       int32(account),
		Mean:          mean,
		IndependentSD: r.number(row, r.independent),
		CorrelatedSD:  r.number(row, r.correlated),
	}
	if r.exposure >= 0 {
		c, value := r.cells.Cell(int(row), r.exposure), r.number(row, r.exposure)
		switch {
		case c.Kind == reader.Empty && l.SD() > 0 && mean > 0:
			r.in.Refuse(
				reader.Faultf(c.At, "the loss has an SD but no exposure; type the exposure, or remove that column"))
		case c.Kind != reader.Empty && value < mean*(1-1e-12):
			r.in.Refuse(reader.Faultf(c.At,
				"the exposure of %s is below the mean loss of %s; state both in the same units",
				compute.Amount.Prose(value), compute.Amount.Prose(mean)))
		case r.Uncertain:
			l.Exposure = max(value, mean)
		}
	}
	r.losses = append(r.losses, l)
}

func (r *reading) account(name string, at reader.Cell) int {
	i := r.Names.Add(name)
	if i == len(r.Cells) {
		r.Cells = append(r.Cells, at)
	}
	return i
}

func (r *reading) readLong(mean int) {
	names, empty := r.cells.Role(reader.RoleAccount), 0
	if slices.Contains(r.used, names) { // it names perspectives
		names = -1
	}
	if slices.Contains(r.Rows.Others(), mean) {
		r.Rows.Bind(mean, meanLoss)
	}
	var firstEmpty reader.Address
	r.losses = make([]events.Loss, 0, len(r.kept))
	for i, row := range r.kept {
		name, at := "All", r.cells.Columns[mean].Header
		if names >= 0 {
			at = r.cells.Cell(int(row), names)
			name = at.String()
			if name == "" {
				r.in.Refuse(reader.Faultf(at.At, "Account has no value; type the account's name, or remove the row"))
			}
		}
		loss := r.number(row, mean)
		if loss == 0 && r.cells.Cell(int(row), mean).Kind == reader.Empty {
			empty++
			if empty == 1 {
				firstEmpty = r.cells.Cell(int(row), mean).At
			}
		}
		r.add(i, r.account(name, at), loss)
	}
	input.WarnOfTwins(r.in, r.Names.List)
	if empty > 0 {
		r.in.Warn("The loss is empty in %s, and is taken as 0. The first is in %s.",
			compute.Counted(empty, "row", "rows"), firstEmpty)
	}
	for _, col := range slices.Concat(r.Rows.Others(), r.setAside) {
		if col != mean && !slices.Contains(r.used, col) {
			r.Rows.Unread(col)
		}
	}
}

func (r *reading) readIndex() {
	if !r.Rows.Has(index) {
		return
	}
	col := r.cells.Role(reader.RoleIndex)
	r.Index = make([]float64, r.Frequencies.Len())
	firstRow := make([]int32, len(r.Index)) // the sheet's row that gave the value; 0 for none yet
	for i, row := range r.kept {
		e, event := r.Rows.Get(int(row), index), r.event[i]
		switch {
		case e.Cell.Kind == reader.Empty:
		case firstRow[event] == 0 && e.Given:
			r.Index[event], firstRow[event] = e.Number, e.Cell.At.Row
		case r.IndexFault == nil && math.Abs(e.Number-r.Index[event]) > 1e-9*r.Index[event]:
			r.IndexFault = e.Faultf("the event %s has another index value in row %d; give it one value on all its rows",
				r.Frequencies.Name(int(event)), firstRow[event])
		}
		if c := r.cells.Cell(int(row), col); c.Kind == reader.Missing && r.IndexFault == nil {
			r.IndexFault = reader.Faultf(c.At, "%q is not a number; type the index loss, or 0", c)
		}
	}
}
