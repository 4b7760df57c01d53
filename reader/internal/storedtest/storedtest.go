// Package storedtest helps to test the decoders of workbooks.
package storedtest

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/reader/internal/formula"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Limits are small, so that a fuzzer cannot make much work.
var Limits = stored.Limits{Bytes: 1 << 22, Cells: 1 << 14, Sheets: 20}

// Zip packs pairs of a name and a content.
func Zip(t testing.TB, parts ...string) []byte {
	t.Helper()
	var buf bytes.Buffer
	z := zip.NewWriter(&buf)
	for i := 0; i < len(parts); i += 2 {
		w, err := z.CreateHeader(&zip.FileHeader{Name: parts[i], Method: zip.Store})
		if err == nil {
			_, err = w.Write([]byte(parts[i+1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return buf.Bytes()
}

// Convert has LibreOffice open a file and save it in another format. Without LibreOffice it skips the test.
func Convert(t testing.TB, name string, data []byte, extension string) []byte {
	t.Helper()
	if _, err := exec.LookPath("soffice"); err != nil && os.Getenv("EXHIBIT_REQUIRE_TOOLS") != "1" {
		t.Skip("LibreOffice is not installed")
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
		t.Fatal(err)
	}
	profile := "-env:UserInstallation=file:///" + strings.TrimPrefix(filepath.ToSlash(dir), "/") + "/profile"
	command := exec.Command("soffice", profile, "--headless", "--convert-to", extension, "--outdir", "out", name)
	command.Dir = dir
	output, err := command.CombinedOutput()
	if err == nil {
		data, err = os.ReadFile(filepath.Join(dir, "out", strings.TrimSuffix(name, filepath.Ext(name))+"."+extension))
	}
	if err != nil {
		t.Fatalf("LibreOffice: %v\n%s", err, output)
	}
	return data
}

// Spell lists a workbook, a line to a sheet: each cell's value, format and precedents, then the merged ranges.
func Spell(w *stored.Workbook) (string, error) {
	var out strings.Builder
	index := formula.NewIndex(w)
	for n, sheet := range w.Sheets {
		out.WriteString(sheet.Name)
		if sheet.Hidden {
			out.WriteString(" (hidden)")
		}
		merged, err := w.Cells(n, func(c *stored.Cell) error {
			out.WriteString(" " + spellRange(stored.Range{Top: c.Row, Left: c.Col, Bottom: c.Row, Right: c.Col}))
			out.WriteString("=" + spellValue(c))
			if c.Formula == nil {
				return nil
			}
			for _, ref := range index.References(nil, n, c.Formula) {
				if ref.Sheet == formula.Elsewhere {
					out.WriteString("<?")
				} else {
					out.WriteString("<" + w.Sheets[ref.Sheet].Name + "!" + spellRange(ref.At(c.Row, c.Col)))
				}
			}
			return nil
		})
		if err != nil {
			return "", err
		}
		for _, m := range merged {
			out.WriteString(" merged " + spellRange(m))
		}
		out.WriteString("\n")
	}
	return out.String(), nil
}

func spellRange(r stored.Range) string {
	return strings.ReplaceAll(formula.Fixed(0, r).Spell(1, 1), "$", "")
}

func spellValue(c *stored.Cell) string {
	switch c.Kind {
	case stored.Number:
		return fmt.Sprint(c.Number) + [...]string{"", "%", "d"}[c.Format]
	case stored.Bool:
		return fmt.Sprint(c.Number == 1)
	case stored.Text:
		return fmt.Sprintf("%q", c.Text)
	case stored.Unsaved:
		return "unsaved"
	}
	return c.Text
}

// Check fails the test unless the workbook opened and is spelled as wanted.
func Check(t testing.TB, w *stored.Workbook, err error, want string) {
	t.Helper()
	got := ""
	if err == nil {
		got, err = Spell(w)
	}
	if err != nil || got != want {
		t.Errorf("got %v\n%s\nwant\n%s", err, got, want)
	}
}

// CheckLimits fails the test if a workbook that opens hands out more than the limits allow.
func CheckLimits(t testing.TB, w *stored.Workbook) {
	t.Helper()
	if len(w.Sheets) > Limits.Sheets {
		t.Fatalf("it has %d sheets", len(w.Sheets))
	}
	if text, _ := Spell(w); int64(len(text)) > 1<<10*Limits.Bytes { // an error is a fair answer
		t.Fatalf("it unfolds to %d bytes", len(text))
	}
}
