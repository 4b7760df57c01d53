package reader

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"
)

// BenchmarkText reads an event table of 2 million rows and 5 columns.
func BenchmarkText(b *testing.B) {
	data := []byte("Event,Rate,Account,Loss,SD\n")
	for i := range 2_000_000 {
		data = fmt.Appendf(data, "%d,0.000%d,Account %d,%d.25,%d\n", i/20, 1+i/20%97, i%5000, 1000+i%99991, i%7919)
	}
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		_, err := Read("events.csv", data, hints)
		must(b, err)
	}
}

// BenchmarkLongTriangles reads and unfolds a file of the size and shape of the
// Casualty Actuarial Society's Schedule P database.
func BenchmarkLongTriangles(b *testing.B) {
	data := []byte("GRCODE,GRNAME,AccidentYear,DevelopmentYear,DevelopmentLag,IncurLoss,CumPaidLoss,BulkLoss,EarnedPremDIR,EarnedPremCeded,EarnedPremNet,Single,PostedReserve97,LOB\n")
	for group := range 779 {
		for origin := 1988; origin < 1998; origin++ {
			for year := origin; year < 1998; year++ {
				v := group * (year - 1980)
				data = fmt.Appendf(data, "%d,Mutual Ins Grp %d,%d,%d,%d,%d,%d,%d,%d,%d,%d,0,%d,wkcomp\n", group, group, origin, year, year-origin+1, 2*v, v, v/9, 3*v, v/7, 3*v, group)
			}
		}
	}
	b.ReportAllocs()
	for b.Loop() {
		book, err := Read("long.csv", data, hints)
		must(b, err)
		_, err = book.Sheets[0].Tables[0].Figures()
		must(b, err)
	}
}

// BenchmarkWorkbook reads a million cells, against excelize's row iterator,
// which does less: it gives no types or formats and finds no tables.
func BenchmarkWorkbook(b *testing.B) {
	data := saved(b, func(f *excelize.File) {
		w, err := f.NewStreamWriter("Sheet1")
		must(b, err)
		must(b, w.SetRow("A1", []any{"Event", "Rate", "Account", "Loss", "SD"}))
		for i := range 200_000 {
			must(b, w.SetRow(fmt.Sprint("A", i+2), []any{i / 20, 0.0001, fmt.Sprint("Account ", i%5000), float64(i) * 1.37, i % 7919}))
		}
		must(b, w.Flush())
	})
	b.Run("reader", func(b *testing.B) {
		for b.Loop() {
			_, err := Read("events.xlsx", data, hints)
			must(b, err)
		}
	})
	b.Run("excelize", func(b *testing.B) {
		for b.Loop() {
			f, err := excelize.OpenReader(bytes.NewReader(data))
			must(b, err)
			rows, err := f.Rows("Sheet1")
			must(b, err)
			for rows.Next() {
				_, err := rows.Columns(excelize.Options{RawCellValue: true})
				must(b, err)
			}
			must(b, rows.Close())
			must(b, f.Close())
		}
	})
}
