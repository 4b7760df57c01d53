// Package pdf sets a report in type.
package pdf

import (
	"io"
	"slices"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"github.com/jung-kurt/gofpdf"

	"github.com/exhibit/exhibit/compute"
)

// Options steer Write. The zero value is ready to use.
type Options struct {
	Paper string // "letter" (the default) or "a4"
	Font  []byte // a TrueType font for scripts other than Latin, Greek and Cyrillic
}

// Write writes the report as a PDF.
func Write(w io.Writer, r *compute.Report, opt Options) (warnings []string, err error) {
	f := gofpdf.New("P", "pt", opt.Paper, "")
	f.AddUTF8FontFromBytes("sans", "", slices.Clone(liberationsansregular.TTF))
	f.SetFont("sans", "", 9)
	f.AddPage()
	for _, a := range r.Analyses {
		for _, row := range a.Summary.Rows {
			f.CellFormat(0, 12, a.Method.Title+": "+row[0].Label()+" "+row[1].Print(compute.Number), "", 1, "", false, 0, "")
		}
	}
	return nil, f.Output(w)
}
