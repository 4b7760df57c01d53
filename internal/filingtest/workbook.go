package filingtest

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// alwaysRecalculate keeps LibreOffice from trusting cached values.
const alwaysRecalculate = `<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load"><prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item>
</oor:items>`

// Recalculate has LibreOffice work out every formula of some workbooks anew, in one call.
func Recalculate(t *testing.T, workbooks ...[]byte) [][]byte {
	t.Helper()
	dir := t.TempDir()
	save(t, filepath.Join(dir, "profile", "user", "registrymodifications.xcu"), []byte(alwaysRecalculate))
	profile := "file:///" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(dir, "profile")), "/")
	args := []string{"-env:UserInstallation=" + profile, "--headless", "--convert-to", "xlsx", "--outdir", filepath.Join(dir, "out")}
	for i, data := range workbooks {
		args = append(args, save(t, filepath.Join(dir, strconv.Itoa(i)+".xlsx"), data))
	}
	run(t, "soffice", args...)
	recalculated := make([][]byte, len(workbooks))
	for i := range workbooks {
		var err error
		if recalculated[i], err = os.ReadFile(filepath.Join(dir, "out", strconv.Itoa(i)+".xlsx")); err != nil {
			t.Fatalf("LibreOffice could not open workbook %d: %v", i, err)
		}
	}
	return recalculated
}

// Open opens a workbook for its stored values.
func Open(t *testing.T, workbook []byte) *excelize.File {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(workbook), excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { f.Close() })
	return f
}

// Rows gives a sheet's stored values.
func Rows(t *testing.T, f *excelize.File, sheet string) [][]string {
	t.Helper()
	rows, err := f.GetRows(sheet, excelize.Options{RawCellValue: true})
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

// TypeOver gives a workbook with a figure typed into one cell.
func TypeOver(t *testing.T, workbook []byte, sheet, cell string, x float64) []byte {
	t.Helper()
	f := Open(t, workbook)
	if err := f.SetCellFloat(sheet, cell, x, -1, 64); err != nil {
		t.Fatal(err)
	}
	changed, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return changed.Bytes()
}

// CheckCached fails a test for each cell that differs from its recalculation by more than
// 1e-9, relative. Figures under 1e-12 of the largest in their row, or of 1, count as zero.
func CheckCached(t *testing.T, workbook, recalculated []byte) {
	t.Helper()
	ours, theirs, faults := Open(t, workbook), Open(t, recalculated), 0
	for _, sheet := range ours.GetSheetList() {
		other := Rows(t, theirs, sheet)
		for r, row := range Rows(t, ours, sheet) {
			largest := 1.0
			for _, text := range row {
				if x, err := strconv.ParseFloat(text, 64); err == nil {
					largest = max(largest, math.Abs(x))
				}
			}
			for c, cached := range row {
				got := ""
				if r < len(other) && c < len(other[r]) {
					got = other[r][c]
				}
				if !agree(cached, got, 1e-12*largest) && faults < 10 {
					cell, _ := excelize.CoordinatesToCellName(c+1, r+1)
					formula, _ := ours.GetCellFormula(sheet, cell)
					t.Errorf("sheet %s, %s: cached %q, recalculated %q; formula %.200s", sheet, cell, cached, got, formula)
					faults++
				}
			}
		}
	}
}

func agree(cached, got string, noise float64) bool {
	x, errX := strconv.ParseFloat(cached, 64)
	y, errY := strconv.ParseFloat(got, 64)
	if errX != nil || errY != nil {
		return cached == got
	}
	return math.Abs(x-y) <= 1e-9*math.Abs(x) || max(math.Abs(x), math.Abs(y)) <= noise
}
