package spreadsheet

import (
	"archive/zip"
	"compress/flate"
	"io"
	"strconv"
	"testing"

	"github.com/xuri/excelize/v2"
)

// millionCells is a sheet of figures with their formulas.
func millionCells() *Rows {
	rows, cells := NewRows(nil), make([]Cell, 10)
	for row := 1; row <= 100_000; row++ {
		for c := range cells {
			cells[c] = Cell{
				Style:    3,
				IsNumber: true,
				Number:   float64(row*(c+3)) / 7,
				Formula:  "B" + strconv.Itoa(row) + "*2",
			}
		}
		rows.Add(row, 0, cells)
	}
	return rows
}

// BenchmarkSave sets splicing the compressed rows into the archive against the ways of package zip. It
// wants the rows plain: either held so, which takes plain-MB in place of held-MB, or unpacked and packed again.
func BenchmarkSave(b *testing.B) {
	b.Run("spliced", func(b *testing.B) {
		for b.Loop() {
			rows := millionCells()
			if err := Save(io.Discard, excelize.NewFile(), rows); err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(rows.packed.Len())/1e6, "held-MB")
			b.ReportMetric(float64(rows.size)/1e6, "plain-MB")
		}
	})
	b.Run("packed again", func(b *testing.B) {
		for b.Loop() {
			rows, out := millionCells(), zip.NewWriter(io.Discard)
			rows.finish()
			out.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
				return flate.NewWriter(w, flate.BestSpeed)
			})
			part, err := out.Create("sheet1.xml")
			if err == nil {
				_, err = io.CopyN(part, flate.NewReader(&rows.packed), int64(rows.size))
			}
			if err != nil || out.Close() != nil {
				b.Fatal(err)
			}
		}
	})
}
