// Package templates makes blank input workbooks from the methods' declarations.
package templates

import (
	"io"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/inputbook"
	"github.com/exhibit/exhibit/internal/reference"
)

// blankRows is the room left below each table's header.
const blankRows = 12

// Blank writes a workbook with a method's parameters and tables, ready to fill in, and a sheet that explains them.
func Blank(w io.Writer, m *compute.Method) error {
	return inputbook.Write(w, inputSheet(m), guideSheet(m))
}

func inputSheet(m *compute.Method) inputbook.Sheet {
	s := inputbook.Sheet{Name: "Input", Rows: [][]string{{"Method", m.ID}, {"Title", ""}}}
	hint := func(row, col int, in reference.Input) {
		text := "Type " + in.Takes + ". "
		if in.Default == "required" {
			text += "Required. "
		} else if in.Default != "" {
			text += "If empty: " + in.Default + ". "
		}
		s.Hints = append(s.Hints, inputbook.Hint{Row: row, Col: col, Title: in.Label, Text: text + in.Meaning})
	}
	for _, f := range m.ListedParams() {
		hint(len(s.Rows), 1, reference.Describe(f, f.Required))
		s.Rows = append(s.Rows, []string{f.Label, ""})
	}
	for _, spec := range m.Tables {
		s.Rows = append(s.Rows, nil, []string{spec.Caption})
		s.Hints = append(s.Hints, inputbook.Hint{Row: len(s.Rows) - 1, Title: spec.Caption, Text: reference.TableText(spec)})
		if spec.Blank != nil {
			s.Rows = append(s.Rows, spec.Blank...)
		} else {
			var header []string
			for i, f := range spec.Columns() {
				header = append(header, f.Label)
				hint(len(s.Rows)+1, i, reference.Describe(f, i < len(spec.Required)))
			}
			s.Rows = append(s.Rows, header)
		}
		s.Rows = append(s.Rows, make([][]string, blankRows)...)
	}
	return s
}

func guideSheet(m *compute.Method) inputbook.Sheet {
	s := inputbook.Sheet{Name: "Guide", Guide: true, Rows: [][]string{
		{m.Title}, {m.Question}, {"Source: " + m.Source}, nil,
		{"How to fill it in"},
		{"Type on the Input sheet. An empty parameter takes its default, and an optional table may be left with no rows."},
		{"Insert rows where a table needs more, and keep an empty row between tables."},
		{"For a filled example, run: exhibit new " + m.ID + " --sample"},
	}}
	for _, section := range reference.Sections(m) {
		s.Rows = append(s.Rows, nil, []string{section.Heading})
		for sentence := range strings.SplitAfterSeq(section.Text, ". ") {
			if sentence != "" {
				s.Rows = append(s.Rows, []string{sentence})
			}
		}
		if len(section.Inputs) > 0 {
			s.Rows = append(s.Rows, []string{"Label", "Takes", "Default", "Meaning"})
		}
		for _, in := range section.Inputs {
			s.Rows = append(s.Rows, []string{in.Label, in.Takes, in.Default, in.Meaning})
		}
	}
	return s
}
