package marked

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/internal/ooxml"
	"github.com/exhibit/exhibit/reader"
)

const (
	sheet    = "Sheet1"
	password = "secret"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func workbook(t *testing.T) *excelize.File {
	f := excelize.NewFile()
	must(t, f.SetSheetRow(sheet, "A1", &[]string{"Loss", "12..5"}), f.SetCellInt(sheet, "A2", 3))
	return f
}

// copyOf marks B1, and the empty B2, of a file.
func copyOf(t *testing.T, path string) Copy {
	t.Helper()
	book, err := reader.Open(path, reader.Options{Password: password})
	must(t, err)
	var faults reader.Faults
	for row := range int32(2) {
		faults = append(faults, reader.Faultf(reader.Address{Sheet: book.Sheets[0], Row: row + 1, Col: 2}, "not a number"))
	}
	made, err := Make(path, password, book, faults)
	must(t, err)
	return made
}

func save(t *testing.T, f *excelize.File, name string, options ...excelize.Options) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, f.SaveAs(path, options...))
	return path
}

func expectMarks(t *testing.T, made Copy, options ...excelize.Options) {
	t.Helper()
	f, err := excelize.OpenReader(bytes.NewReader(made.Data), options...)
	must(t, err)
	defer f.Close()
	name := f.GetSheetName(0)
	comments, commentsErr := f.GetComments(name)
	text, textErr := f.GetCellValue(name, "B1")
	id, styleErr := f.GetCellStyle(name, "B2")
	style, err := f.GetStyle(id)
	must(t, commentsErr, textErr, styleErr, err)
	if len(comments) != 2 || text != "12..5" || fmt.Sprint(style.Fill.Color) != "[FFC7CE]" {
		t.Errorf("comments %v, text %q, fill %v", comments, text, style.Fill)
	}
}

func withMacros(t *testing.T) string {
	f := workbook(t)
	must(t, f.AddVBAProject([]byte("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1 macros")))
	return save(t, f, "book.xlsm")
}

func TestTheCopyHasNoMacrosAndNoPasswordThatTheInputLacked(t *testing.T) {
	made := copyOf(t, withMacros(t))
	expectMarks(t, made)
	parts, err := ooxml.Unpack(bytes.NewReader(made.Data), int64(len(made.Data)), 1<<20)
	must(t, err)
	for name, content := range parts {
		if text := name + string(content); strings.Contains(text, "vbaProject") || strings.Contains(text, "macroEnabled") {
			t.Errorf("%s speaks of macros", name)
		}
	}
	if made.ValuesOnly {
		t.Error("the formulas and formats are lost")
	}
}

func TestTheCopyOfAnEncryptedInputIsEncrypted(t *testing.T) {
	made := copyOf(t, save(t, workbook(t), "book.xlsx", excelize.Options{Password: password}))
	if bytes.HasPrefix(made.Data, []byte("PK")) {
		t.Error("it opens with no password")
	}
	expectMarks(t, made, excelize.Options{Password: password})
}

func textFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "Paid.csv")
	must(t, os.WriteFile(path, []byte("Loss,12..5\n3\n"), 0o666))
	return path
}

func TestTheCopyOfATextFile(t *testing.T) { expectMarks(t, copyOf(t, textFile(t))) }

func TestCopiesAreValid(t *testing.T) {
	filingtest.ValidateWorkbooks(t, map[string][]byte{
		"of a workbook": copyOf(t, withMacros(t)).Data,
		"of text":       copyOf(t, textFile(t)).Data,
	})
}

func TestFormattingInTheLastColumnTakesNoMemory(t *testing.T) {
	f := excelize.NewFile()
	bold, styleErr := f.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	stream, err := f.NewStreamWriter(sheet)
	must(t, styleErr, err, stream.SetRow("A1", []any{"Loss", "12..5"}))
	for row := 3; row < 100; row++ {
		must(t, stream.SetRow(fmt.Sprint("XFD", row), []any{excelize.Cell{StyleID: bold}}))
	}
	must(t, stream.Flush())
	path := save(t, f, "book.xlsx")
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	made := copyOf(t, path)
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 30<<20 || !made.ValuesOnly {
		t.Errorf("%d MiB were allocated", allocated>>20)
	}
	expectMarks(t, made)
}
