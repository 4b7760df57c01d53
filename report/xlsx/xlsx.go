// Package xlsx writes a report as a workbook.
package xlsx

import (
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
)

// Options steer Write. The zero value is ready to use.
type Options struct {
	Paper string // "letter" (the default) or "a4"
}

// Attachment is a CSV file that goes beside the workbook.
type Attachment struct {
	Name string
	Data []byte
}

// Write writes the report as a workbook.
func Write(w io.Writer, r *compute.Report, _ Options) ([]Attachment, error) {
	f := excelize.NewFile()
	n := 0
	for _, a := range r.Analyses {
		for _, row := range a.Summary.Rows {
			n++
			if err := f.SetSheetRow("Sheet1", "A"+strconv.Itoa(n), &[]string{a.Heading(), row[0].Label(), row[1].Print(compute.Number)}); err != nil {
				return nil, err
			}
		}
	}
	return nil, f.Write(w)
}
