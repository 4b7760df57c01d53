package reader

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func encoded(t testing.TB, enc encoding.Encoding, text string) string {
	out, err := enc.NewEncoder().String(text)
	must(t, err)
	return out
}

func TestTextForms(t *testing.T) {
	const plain = "Zürich,Loss\n\n\"a, b\",5\n"
	for name, text := range map[string]string{
		"BOM":            "\ufeff" + plain,
		"UTF-16":         encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), plain),
		"UTF-16, no BOM": encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plain),
		"Windows-1252":   encoded(t, charmap.Windows1252, plain),
		"CRLF":           strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":             strings.ReplaceAll(plain, "\n", "\r"),
		"CR CR LF":       strings.ReplaceAll(plain, "\n", "\r\r\n"),
		"semicolons":     "Zürich;Loss\n;\na, b;5",
		"tabs":           "Zürich\tLoss\t\t\n\na, b\t5\x1a",
		"sep line":       "sep=|\r\nZürich|Loss\n\na, b|5",
		"padded":         " Zürich , Loss,,\n,,\n \"a, b\" ,=\"5\",",
	} {
		b, err := Read("book.xlsx", []byte(text), Options{})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := cellTexts(b.Sheets[0]); got != "A1=Zürich B1=Loss A3=a, b B3=5" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestQuotes(t *testing.T) {
	b := mustRead(t, `"two|lines","say ""so""",5" pipe|x`, Options{})
	same(t, cellTexts(b.Sheets[0]), "A1=two\nlines B1=say \"so\" C1=5\" pipe A2=x")
}

func TestRefusedFiles(t *testing.T) {
	for text, want := range map[string]string{
		"":                                     "empty",
		" ,,\n\n":                              "empty",
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR":  "neither a workbook nor a text file",
		"%PDF-1.4":                             "PDF",
		"<html><table>":                        "save it as .xlsx",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":     "truncated",
		"PK\x03\x04abc":                        "truncated",
		"a,b\n1,\"2\n3,4\n":                    "B2: a quotation mark",
		"a,b\n1,\"2\n3,\"x y\"\n":              "B2: a quotation mark",
		strings.Repeat("1,", maxColumns) + "1": "16,384",
	} {
		_, err := Read("book.csv", []byte(text), Options{})
		holds(t, err, want)
		holds(t, err, "book.csv")
	}
}

func TestOpen(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "a.csv")
	must(t, os.WriteFile(path, []byte("abc"), 0o600))
	b, err := Open(path, Options{})
	must(t, err)
	same(t, b.Name+" "+b.Sheets[0].Name+" "+b.SHA256[:8], "a.csv a ba7816bf")
	_, err = Open(path, Options{Limits: Limits{Bytes: 2}})
	holds(t, err, "limit of 2 bytes")
	_, err = Open(dir, Options{})
	holds(t, err, "folder")
	_, err = Open(path+"x", Options{})
	holds(t, err, "no such file")
	_, err = Read("a.csv", []byte("1,2,3"), Options{Limits: Limits{Cells: 2}})
	holds(t, err, "limit of 2 cells")
}

func TestDecimalMark(t *testing.T) {
	for _, c := range []struct {
		text  string
		want  float64 // of B2
		fault string
	}{
		{`Claim,Loss|a,"1,234"|b,950`, 1234, ""},
		{`Claim,Loss|a,1.234|b,950`, 1.234, ""},
		{`Claim;Loss|a;1.234|b;9,5`, 1234, ""},
		{`Claim;Loss|a;1,234|b;9,5`, 1.234, ""},
		{`Claim;Loss|a;1.234|b;9.5`, 1.234, ""},
		{`Claim;Loss|a;1.234|b;950`, 1234, ""},
		{`Claim;Loss|a;1,234|b;1,234,567`, 1234, ""},
		{`Claim;Loss|a;1.234|b;2.345|c;3.456|d;4.567|e;5.678|f;950||Tail;1.05`, 0, "B2"},
		{`Claim;Loss|a;1.234|b;25000`, 0, "B2"},
		{`Claim;Loss|a;1,234|b;950`, 0, "B2"},
		{`Claim;Loss|a;1,234|b;1.5|c;2,5`, 0, "B2"},
		{"Claim\tLoss|a\t1.234|b\t2.345|c\t3.456|d\t950", 0, "B2"},
		{`Claim,Loss|a,"1,234"|b,"2,345"|c,"3,90"`, 0, "B4"},
	} {
		b := mustRead(t, c.text, Options{})
		if c.fault != "" {
			holds(t, b.Faults, c.fault)
		} else if got := b.Sheets[0].cell(1, 2).Number; got != c.want || b.Faults != nil {
			t.Errorf("%s: B2 is %v, want %v; %v", c.text, got, c.want, b.Faults)
		}
	}
}

func TestDayOrder(t *testing.T) {
	for text, want := range map[string]string{
		"01/02/2024|13/02/2024": "2024-02-01", "01/02/2024|02/13/2024": "2024-01-02", "01.02.2024": "2024-02-01",
		"01/02/2024": "01/02/2024", "01/02/2024|13/02/2024|02/13/2024": "01/02/2024",
	} {
		b := mustRead(t, text, Options{})
		same(t, b.Sheets[0].cell(0, 1).String(), want)
		if len(b.Notes)+len(b.Warnings) == 0 {
			t.Errorf("%s: nothing is said of the order", text)
		}
	}
}
