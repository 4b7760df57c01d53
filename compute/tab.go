package compute

import "github.com/exhibit/exhibit/reader"

// Tab adds a page on which the user selects, such as one line's triangles and ultimates. The workbook gives it a
// tab of that name, right after Contents, and the PDF a section.
// It is built like an analysis, of tables and charts that mostly Link to
// cells elsewhere, and it is where entry cells stand. results.json does not have it.
//
// Its formulas can name the analysis's own cells under the alias "parent".
// Each figure on it must follow every entry by formulas, or else be Lagging.
func (a *Analysis) Tab(name, title string) *Analysis {
	tab := NewAnalysis(a.Method, name)
	tab.Subject = title
	tab.Valuation = a.Valuation
	tab.Units = a.Units
	tab.Link("parent", a)
	a.Tabs = append(a.Tabs, tab)
	return tab
}

// Link gives a value that shows the cell, and follows it in the workbook.
func (r Ref) Link() Value {
	from := r.Value()
	v := Value{kind: derivedValue, typ: from.typ, typed: from.typed, mark: from.mark}
	return v.with(func(d *detail) {
		d.cell, d.linked = r, true
		if from.more != nil {
			d.label = from.more.label
		}
	})
}

// Lagging marks what the workbook's formulas cannot follow. An edit of a lagging entry cell puts every figure out
// of date until the next run. A lagging figure on a Tab gives way to words once any entry is edited.
func (v Value) Lagging() Value { return v.with(func(d *detail) { d.lagging = true }) }

// Lags reports whether the value is Lagging.
func (v Value) Lags() bool { return v.more != nil && v.more.lagging }

// Blank is 0 from an empty input cell. The workbook links to that cell, so that a figure typed there is used.
func Blank(c reader.Cell) Value {
	if c.Kind != reader.Empty || c.At.Row == 0 {
		return Num(0)
	}
	return Num(0).with(func(d *detail) { d.input = c.At })
}
