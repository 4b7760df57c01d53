package xlsx

import (
	"fmt"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

const tabNote = "Type your selections in the shaded cells, and empty a cell to undo one. " +
	"They are read when this workbook is run again. Nothing else on this tab is."

// entry is a cell to type in.
type entry struct {
	at    address
	field *compute.EntryField
	key   []string
	value compute.Value
}

// entries is the workbook's entry cells.
type entries struct {
	list []*entry
	byID map[string]*entry
}

// place gives an entry cell its address, unless it has one.
func (e *entries) place(v compute.Value, at address) {
	cell, isEntry := v.EntryCell()
	if !isEntry || e.find(v) != nil {
		return
	}
	placed := &entry{at: at, field: cell.Field, key: cell.Key, value: v}
	e.list = append(e.list, placed)
	e.byID[cell.ID()] = placed
}

// find gives the cell that a value is or stands for, or nil.
func (e *entries) find(v compute.Value) *entry {
	if cell, isEntry := v.EntryCell(); isEntry {
		return e.byID[cell.ID()]
	}
	return nil
}

// planTab plans a page on which the user selects.
func (b *workbook) planTab(e *layout.Exhibit) *sheet {
	s := b.newSheet(e.Name)
	s.isTab = true
	b.open(s, e.Subject, layout.Join(b.Identity.Company, e.Basis()))
	b.planBanner(s, tabFollows)
	s.paragraph(tabNote, aside)
	s.paragraph(e.Opening, plain)
	all := func(*layout.Sheet) bool { return true }
	var charts []*chart
	for _, t := range e.Sheets {
		b.planTable(s, t)
		charts = append(charts, planCharts(s, e.ChartsAfter(t, all))...)
	}
	charts = append(charts, planCharts(s, e.ChartsAfter(nil, all))...)
	// The notes come last, so that no entry cell moves when there are more of them.
	s.heading("Notes")
	for _, t := range e.Sheets {
		for _, note := range t.Notes {
			s.paragraph(t.Title+". "+note, aside)
		}
	}
	s.printRows = s.rows
	for _, c := range charts {
		c.planData(s)
	}
	s.frozen.col = labelColumn
	s.rules = append(s.rules, func() {
		first := s.at(bannerRow+1, labelColumn+1)
		isStale := fmt.Sprintf("AND(ISNUMBER(%s),LEFT($A$%d,%d)=%s)", first.name(), bannerRow, len(alarm), quote(alarm))
		b.strikeWhen(first, s.at(s.printRows, max(len(s.widths), first.col)), isStale)
		b.offerLists(s)
	})
	return s
}

// offerLists gives the sheet's entry cells their drop-down lists. Anything else may still be typed.
func (b *workbook) offerLists(s *sheet) {
	var fields []*compute.EntryField
	ranges := map[*compute.EntryField][][2]address{}
	for _, e := range b.entries.list {
		if e.at.sheet != s || e.field.Offers == nil {
			continue
		}
		runs := ranges[e.field]
		if runs == nil {
			fields = append(fields, e.field)
		}
		if last := len(runs) - 1; last >= 0 && runs[last][1] == s.at(e.at.row, e.at.col-1) {
			runs[last][1] = e.at
		} else {
			ranges[e.field] = append(runs, [2]address{e.at, e.at})
		}
	}
	for _, f := range fields {
		list := excelize.NewDataValidation(true)
		for _, run := range ranges[f] {
			list.SetSqref(run[0].name() + ":" + run[1].name())
		}
		b.check(list.SetDropList(f.Offers))
		b.check(b.file.AddDataValidation(s.name, list))
	}
}

// planShading shades each column of a panel by the size of its figures.
func (b *workbook) planShading(g grid, firstRow int) {
	s := g.place.sheet
	s.rules = append(s.rules, func() {
		for col := g.left + g.Stub; col < g.left+len(g.Heads); col++ {
			cells := s.at(firstRow, col).name() + ":" + s.at(firstRow+len(g.Lines)-1, col).name()
			b.check(b.file.SetConditionalFormat(s.name, cells, []excelize.ConditionalFormatOptions{{
				Type:     "2_color_scale",
				Criteria: "=",
				MinType:  "min",
				MaxType:  "max",
				MinColor: "#" + theme.Paper.Hex(),
				MaxColor: "#" + theme.Largest.Hex(),
			}}))
		}
	})
}

// writeEntry writes a cell to type in, in the format that its figure will want.
func (w *writer) writeEntry(col int, e *entry, t compute.Type) {
	l := look{color: theme.Input, flags: shaded, figure: t}.aligned(false)
	if e.field.Remark {
		l = look{color: theme.Input, flags: shaded, format: "@"}.aligned(true)
	}
	w.value(col, e.value, "", l)
	w.isEntry[col] = true
}

// planOtherEntries keeps the entries that were read and have no cell on any tab, so that none is lost.
func (b *workbook) planOtherEntries() []*sheet {
	var others []reader.TypedEntry
	for _, listed := range b.Entries {
		if typed := listed.Typed(); b.entries.byID[cellOf(typed).ID()] == nil {
			others = append(others, typed)
		}
	}
	if len(others) == 0 {
		return nil
	}
	s := b.newSheet("Other entries")
	b.open(s, "Other entries", b.Identity.Company)
	b.planBanner(s, "")
	s.paragraph("These entries have no cell on any tab of this workbook. They are read when it is run again.", aside)
	s.widths = []float64{24, 40, 24}
	var kept []*entry
	for i, typed := range others {
		cell := cellOf(typed)
		e := &entry{at: s.at(s.rows+1+i, 3), field: cell.Field, key: cell.Key, value: compute.Str(typed.Cell.String())}
		if typed.Cell.Kind == reader.Number {
			e.value = compute.Num(typed.Cell.Number)
		}
		e.value = e.value.Lagging()
		kept = append(kept, e)
	}
	b.entries.list = append(b.entries.list, kept...)
	s.add(len(kept), func(w *writer) {
		for _, e := range kept {
			w.text(1, e.field.Field.Label, plain)
			w.text(2, compute.ListedEntry{Key: e.key}.Place(), plain)
			w.writeEntry(e.at.col, e, compute.Text)
			w.next()
		}
	})
	return []*sheet{s}
}

func cellOf(typed reader.TypedEntry) compute.EntryCell {
	return compute.EntryCell{Field: &compute.EntryField{Field: &compute.Field{Label: typed.Label}}, Key: typed.Key}
}

func (b *workbook) addFeeder(a *compute.Analysis) {
	if b.feeders[a] {
		return
	}
	b.feeders[a] = true
	for linked := range a.Linked() {
		b.addFeeder(linked)
	}
}
