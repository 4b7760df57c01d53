package filingtest

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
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

// Edit is something typed into a cell: a number, a text, or with "" nothing.
type Edit struct{ Sheet, Cell, Typed string }

// Type gives a workbook with the edits made. Its formulas keep their old values until it is recalculated.
func Type(t *testing.T, workbook []byte, edits ...Edit) []byte {
	t.Helper()
	f := Open(t, workbook)
	for _, e := range edits {
		x, err := strconv.ParseFloat(e.Typed, 64)
		switch {
		case e.Typed == "":
			err = f.SetCellValue(e.Sheet, e.Cell, nil)
		case err == nil:
			err = f.SetCellFloat(e.Sheet, e.Cell, x, -1, 64)
		default:
			err = f.SetCellStr(e.Sheet, e.Cell, e.Typed)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	changed, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return changed.Bytes()
}

// Beside names the cell some rows below and columns to the right of the first that holds a text.
func Beside(t *testing.T, f *excelize.File, sheet, text string, down, right int) string {
	t.Helper()
	for r, row := range Rows(t, f, sheet) {
		if c := slices.Index(row, text); c >= 0 {
			cell, _ := excelize.CoordinatesToCellName(c+1+right, r+1+down)
			return cell
		}
	}
	t.Fatalf("sheet %s has no %q", sheet, text)
	return ""
}

// Headline is a figure on the sheet Contents.
type Headline struct {
	Label, Value string
	OutOfDate    bool
}

// Agrees reports whether two figures are the same, to nine digits.
func (h Headline) Agrees(other Headline) bool { return agree(h.Value, other.Value, 1e-9) }

// Headlines gives the figures on Contents, and what its banner says.
func Headlines(t *testing.T, workbook []byte) (headlines []Headline, banner string) {
	t.Helper()
	rows := Rows(t, Open(t, workbook), "Contents")
	for _, row := range rows[5:] {
		if len(row) < 4 {
			break
		}
		headlines = append(headlines, Headline{Label: row[2], Value: row[3], OutOfDate: len(row) > 4 && row[4] != ""})
	}
	return headlines, strings.Join(rows[2], "")
}
