package layout

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// level is how much of the exhibit the PDF prints.
func (e *Exhibit) level() compute.Detail {
	if e.InAppendix && e.doc.Detail == compute.StandardDetail {
		return compute.BriefDetail
	}
	return e.doc.Detail
}

// IsBrief reports whether the PDF prints only the exhibit's answer and its leading tables.
func (e *Exhibit) IsBrief() bool { return e.level() == compute.BriefDetail }

// InPDF reports whether the PDF prints the table.
func (s *Sheet) InPDF() bool {
	e := s.Exhibit
	wanted := s.Detail <= e.level() || s.Table == e.Summary || e.standsForAll(s.Table)
	hasColumns := len(s.values) == 0 || len(s.printed(s.values)) > 0
	return s.Show == compute.Everywhere && wanted && hasColumns
}

// standsForAll reports whether a table is the first of an exhibit that names none to print briefly, and is short.
func (e *Exhibit) standsForAll(t *compute.Table) bool {
	const mostRows = 30
	named := slices.ContainsFunc(e.Tables, func(t *compute.Table) bool { return t.Detail == compute.BriefDetail })
	return !named && t == e.Tables[0] && len(t.Rows) <= mostRows
}

// PrintedCharts gives the charts that follow a sheet in the PDF; with nil, those that close the exhibit.
// A brief exhibit has its first chart alone.
func (e *Exhibit) PrintedCharts(s *Sheet) []compute.Chart {
	if !e.IsBrief() {
		return e.ChartsAfter(s, (*Sheet).InPDF)
	}
	if s != nil {
		return nil
	}
	return e.Charts[:min(1, len(e.Charts))]
}

// PrintedTabs gives the exhibit's tabs that the PDF prints as sections. Of many it prints the first, the largest.
func (e *Exhibit) PrintedTabs() []*Exhibit {
	tabs := slices.DeleteFunc(slices.Clone(e.doc.Tabs), func(tab *Exhibit) bool { return tab.Number != e.Number })
	switch {
	case e.IsBrief():
		return nil
	case len(tabs) > allGroups && e.level() < compute.FullDetail:
		return tabs[:someGroups]
	}
	return tabs
}

// Parts gives the exhibits of the report's body, and those of its appendix.
func (d *Document) Parts() (body, appendix []*Exhibit) {
	for _, e := range d.Exhibits {
		if e.InAppendix {
			appendix = append(appendix, e)
		} else {
			body = append(body, e)
		}
	}
	return body, appendix
}

// Overview gives the table that stands on the first page under the exhibit's headlines, or nil.
func (e *Exhibit) Overview() *Sheet { return e.doc.sheets[e.Analysis.Overview] }
