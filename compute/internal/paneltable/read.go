package paneltable

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/panel"
	"github.com/exhibit/exhibit/reader"
)

// Row is the sum of the table's rows that have the same keys. Its exposure is above 0.
type Row struct {
	panel.Observation
	Risk   int    // index in Data.Risks
	Keys   [2]int // indexes in Data.Keys
	Report int    // 0 where none is given
	Source int    // the first of the table's rows that went into it
}

func compareRows(a, b Row) int {
	return cmp.Or(a.Keys[0]-b.Keys[0], a.Keys[1]-b.Keys[1], a.Risk-b.Risk, a.Year-b.Year, a.Report-b.Report)
}

// Data is a panel as read. Names are numbered as they first appear.
type Data struct {
	Table *compute.Rows
	Risks compute.Names
	Keys  [2]compute.Names
	Rows  []Row // sorted by the further keys, risk, year and report

	amounts [][]float64 // by column, then Source
	hasKey  [2]bool
}

// Amount gives a row's sum in the i-th of Columns.Amounts.
func (d *Data) Amount(r Row, i int) float64 { return d.amounts[i][r.Source] }

// Read reads a panel. Rows with the same keys are added, with a note. A row with
// neither exposure nor losses is skipped, and losses with no exposure are refused.
// The result is sound only while in.Err is nil.
func Read(in *compute.Inputs, table *compute.Rows, cols Columns) *Data {
	d := &Data{Table: table}
	if in.Err() != nil {
		return d
	}
	for _, f := range cols.Amounts {
		d.amounts = append(d.amounts, table.Numbers(f))
	}
	for k, f := range cols.Keys {
		d.hasKey[k] = Filled(table, f)
	}
	absent := func(f *compute.Field) bool { return !table.Has(f) }
	cols.Exposure, cols.Losses = slices.DeleteFunc(slices.Clone(cols.Exposure), absent), slices.DeleteFunc(slices.Clone(cols.Losses), absent)
	d.Rows = make([]Row, 0, table.Len())
	var blank []reader.Address
	for row := range table.Len() {
		exposure, losses := d.figures(row, cols)
		switch {
		case exposure > 0:
			if at, ok := d.emptyLoss(in, row, cols); ok {
				blank = append(blank, at)
			}
			if math.IsNaN(losses) {
				losses = 0
			}
			d.Rows = append(d.Rows, d.keyed(in, row, cols, exposure, losses))
		case math.Abs(losses) > 0:
			in.Refuse(table.Get(row, cols.Exposure[0]).Faultf("the row has losses but no exposure; type its exposure, or remove the row"))
		}
	}
	if blank != nil {
		in.Warn("The experience has %s with exposure and an empty loss cell, taken as no losses. The first is in %s.",
			compute.Counted(len(blank), "row", "rows"), blank[0])
	}
	if skipped := table.Len() - len(d.Rows); len(d.Rows) == 0 && in.Err() == nil {
		in.Refuse(table.Faultf("no row has any exposure; fill in the exposures"))
	} else if skipped > 0 {
		in.Note("The experience has %s with neither exposure nor losses, left out here.", compute.Counted(skipped, "row", "rows"))
	}
	input.WarnOfTwins(in, d.Risks.List)
	if added := d.merge(); added > 0 {
		in.Note("Rows of the experience with the same keys are added together: %s in all.", compute.Counted(added, "repeat", "repeats"))
	}
	return d
}

// emptyLoss finds an empty loss cell in a row, which counts as 0. It refuses one
// marked as unknown, such as n/a, since 0 would pass for a year with no losses.
func (d *Data) emptyLoss(in *compute.Inputs, row int, cols Columns) (at reader.Address, found bool) {
	for _, f := range slices.Backward(cols.Losses) {
		if d.Table.Get(row, f).Given {
			continue
		}
		t := d.Table.Table
		c := t.Cell(row, t.Column(append([]string{f.Label}, f.Also...)...))
		if c.Kind == reader.Missing {
			in.Refuse(reader.Faultf(c.At, "%q is not a number; type the amount or 0, or remove the row if it is not known", c))
		}
		if i := slices.Index(cols.Amounts, f); i >= 0 {
			d.amounts[i][row] = 0
		}
		at, found = c.At, true
	}
	return at, found
}

// figures gives a row's exposure and losses. Losses are NaN if all their cells are empty.
func (d *Data) figures(row int, cols Columns) (exposure, losses float64) {
	exposure = 1
	if len(cols.Exposure) > 0 {
		exposure = d.sum(row, cols.Exposure)
	}
	if len(cols.Losses) == 0 {
		return exposure, 0
	}
	losses = d.sum(row, cols.Losses)
	if len(cols.Exposure) == 0 && math.IsNaN(losses) {
		return 0, 0
	}
	if cols.Losses[0] == Ratio && exposure >= 0 {
		t := d.Table.Table
		if col := t.Column(Ratio.Also...); t.Columns[col].Unit == "%" && !t.Cell(row, col).Percent {
			losses /= 100
		}
		losses *= exposure
	}
	return exposure, losses
}

func (d *Data) sum(row int, fields []*compute.Field) float64 {
	total := math.NaN()
	for _, f := range fields {
		if x := d.Table.Get(row, f).Number; math.IsNaN(total) {
			total = x
		} else if !math.IsNaN(x) {
			total += x
		}
	}
	return total
}

func (d *Data) keyed(in *compute.Inputs, row int, cols Columns, exposure, losses float64) Row {
	r := Row{Observation: panel.Observation{Exposure: exposure, Losses: losses}, Risk: d.Risks.Add(d.Table.Get(row, cols.Risk).Text()), Source: row}
	if cols.Year != nil {
		r.Year = d.Table.Get(row, cols.Year).Int()
	}
	if cols.Report != nil && d.Table.Has(cols.Report) {
		r.Report = d.Table.Get(row, cols.Report).Int()
	}
	for k, f := range cols.Keys {
		e := d.Table.Get(row, f)
		if !e.Present() && d.hasKey[k] {
			in.Refuse(e.Faultf("%s has no value; type it, or remove the row", f.Label))
		}
		r.Keys[k] = input.AddName(&d.Keys[k], cmp.Or(e.Text(), "All"))
	}
	return r
}

// merge sorts the rows and adds those with the same keys. It counts the rows so absorbed.
func (d *Data) merge() int {
	slices.SortFunc(d.Rows, func(a, b Row) int { return cmp.Or(compareRows(a, b), a.Source-b.Source) })
	kept := d.Rows[:0]
	for _, r := range d.Rows {
		if len(kept) == 0 || compareRows(kept[len(kept)-1], r) != 0 {
			kept = append(kept, r)
			continue
		}
		last := &kept[len(kept)-1]
		last.Exposure += r.Exposure
		last.Losses += r.Losses
		for _, column := range d.amounts {
			column[last.Source] += column[r.Source]
		}
	}
	added := len(d.Rows) - len(kept)
	d.Rows = kept
	return added
}

// Latest gives the rows with each risk and year at its highest report alone.
func (d *Data) Latest() []Row {
	if !slices.ContainsFunc(d.Rows, func(r Row) bool { return r.Report > 0 }) {
		return d.Rows
	}
	var rows []Row
	for i, r := range d.Rows {
		if next := d.Rows[min(i+1, len(d.Rows)-1)]; next.Source == r.Source || next.Keys != r.Keys || next.Risk != r.Risk || next.Year != r.Year {
			rows = append(rows, r)
		}
	}
	return rows
}

// Panel groups rows by risk. They must be in order, share their further keys, and be at one report for each year.
func (d *Data) Panel(rows []Row) panel.Panel {
	p, all := make(panel.Panel, len(d.Risks.List)), make(panel.History, len(rows))
	for i, r := range rows {
		all[i] = r.Observation
		p[r.Risk] = all[i-len(p[r.Risk]) : i+1 : i+1]
	}
	return p
}
