package filingtest_test

import (
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/reader"
)

// seededEdit changes, empties or fills one cell of a sample's input.
func seededEdit(f filing) filingtest.Edit {
	random := rand.New(rand.NewPCG(uint64(crc32.ChecksumIEEE([]byte(f.name))), 1))
	sheet := f.report.Book.Sheets[random.IntN(len(f.report.Book.Sheets))]
	cells := slices.Collect(sheet.Cells())
	c := cells[random.IntN(len(cells))]
	edit := filingtest.Edit{Sheet: sheet.Name, Cell: c.At.Ref()}
	switch kind := random.IntN(4); {
	case kind == 0:
	case kind == 1:
		for slices.ContainsFunc(cells, func(filled reader.Cell) bool { return filled.At == c.At }) {
			c.At.Col++
		}
		edit.Cell, edit.Typed = c.At.Ref(), "1"
	case c.Kind == reader.Number:
		edit.Typed = strconv.FormatFloat(c.Number*0.99+0.001, 'g', -1, 64)
	default:
		edit.Typed = c.String() + "s"
	}
	return edit
}

func TestAnEditedWorkbookShowsNoWrongFigure(t *testing.T) {
	filingtest.Require(t, "soffice")
	t.Parallel()
	var edited [][]byte
	for _, f := range all(t) {
		edited = append(edited, filingtest.Type(t, f.workbook, seededEdit(f)))
	}
	for i, recalculated := range filingtest.Recalculate(t, edited...) {
		f := all(t)[i]
		shown, banner := filingtest.Headlines(t, recalculated)
		if len(shown) == 0 || banner == "" {
			t.Errorf("%s, %+v: %d figures, and no banner says that a run is due", f.name, seededEdit(f), len(shown))
		}
		if !slices.ContainsFunc(shown, func(h filingtest.Headline) bool { return !h.OutOfDate }) {
			continue
		}
		again, err := file(f.name, recalculated, compute.Settings{})
		if err != nil {
			t.Errorf("%s, %+v: some figures look current, but a run is refused: %v", f.name, seededEdit(f), err)
			continue
		}
		fresh, _ := filingtest.Headlines(t, again.workbook)
		for n, h := range shown {
			if !h.OutOfDate && (n >= len(fresh) || !h.Agrees(fresh[n])) {
				t.Errorf("%s, %+v: %+v is not what a new run gives", f.name, seededEdit(f), h)
			}
		}
	}
}
