package methodtest

import (
	"bytes"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/inputbook"
)

// Workbook runs the methods on several sheets, each given as a name and then its text, with commas between the cells.
func Workbook(t T, methods []*compute.Method, opt compute.Options, namesAndTexts ...string) (*compute.Report, error) {
	t.Helper()
	var sheets []inputbook.Sheet
	for pair := range slices.Chunk(namesAndTexts, 2) {
		s := inputbook.Sheet{Name: pair[0]}
		for line := range strings.Lines(pair[1]) {
			s.Rows = append(s.Rows, strings.Split(strings.TrimSpace(line), ","))
		}
		sheets = append(sheets, s)
	}
	var file bytes.Buffer
	if err := inputbook.Write(&file, sheets...); err != nil {
		t.Fatalf("%v", err)
	}
	return File(t, methods, "test.xlsx", file.Bytes(), opt)
}
