package xlsx_test

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/internal/specimen"
	"github.com/exhibit/exhibit/report/xlsx"
)

func write(t *testing.T, r *compute.Report) ([]byte, []xlsx.Attachment) {
	t.Helper()
	var out bytes.Buffer
	attachments, err := xlsx.Write(&out, r, xlsx.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), attachments
}

// formulas is an analysis with each form of formula, as items of its summary.
func formulas() *compute.Analysis {
	a := specimen.Analysis("formulas", "Formulas")
	table := a.Table("t", "Data", compute.Column{ID: "k", Label: "Key", Key: true},
		compute.Column{ID: "x", Label: "X", Type: compute.Number}, compute.Column{ID: "y", Label: "Y", Type: compute.Number}, compute.Column{ID: "w", Label: "Word"})
	table.Add(compute.Str("a"), compute.Num(2), compute.Num(5), compute.Word("in_force", "In force"))
	table.Add(compute.Str("b"), compute.Num(3), compute.Num(7), compute.Str("Yes"))
	table.Add(compute.Str("c"), compute.Null(), compute.Num(-1), compute.Str("yes"))
	table.Add(compute.Str("d"), compute.Num(9).Labeled("Nine"), compute.Num(4), compute.Str("no"))
	long := a.Table("long", "Long", compute.Column{ID: "i", Label: "I", Key: true, Type: compute.Count}, compute.Column{ID: "z", Label: "Z", Type: compute.Number})
	for i := range 1200 {
		long.Add(compute.Int(i), []compute.Value{compute.Int(i), compute.Null()}[i%2])
	}
	a.Summarize(compute.Item{ID: "two", Label: "Two", Type: compute.Number, Value: compute.Num(2)})
	for i, c := range formulaCases {
		a.Summarize(compute.Item{ID: fmt.Sprint("f", i), Label: c.formula, Type: compute.Number, Value: compute.Derived(), Formula: c.formula})
	}
	return a
}

// In want, T stands for Two's cell, and x and y for the columns of Data, by row.
var formulaCases = []struct{ formula, want string }{
	{"-two^2", "-(T^2)"},
	{"(-two)^2", "(-T)^2"},
	{"two^-two", "T^(-T)"},
	{"1 - (two - 3) / (two * 4)", "1-(T-3)/(T*4)"},
	{"(two > 1) + if(and(two > 1, two < 3), 1, 0)", "((T>1)*1)+IF(AND(T>1,T<3),1,0)"},
	{"sum(t.y)", "SUM(y1:y4)"},
	{"sum(t.x)", "SUM(x1:x2,9)"},
	{"sum(t, y^2 * two)", "SUMPRODUCT(y1:y4^2*T)"},
	{"sum(t, x * y)", "SUM(SUMPRODUCT(x1:x2*y1:y2),9*y4)"},
	{"average(t, abs(y))", "(SUMPRODUCT(ABS(y1:y4))/4)"},
	{"sum(t, max(y, 0))", "SUM(MAX(y1,0),MAX(y2,0),MAX(y3,0),MAX(y4,0))"},
	{"greatest(t.y) + stdev(t.y) + normsinv(1 / two)", "MAX(y1:y4)+STDEV(y1:y4)+NORMSINV(1/T)"},
	{`if(t[k = "a"].w = "in_force", two, t[k = "c"].x)`, `IF("in_force"="in_force",T,NA())`},
	{`if(t[k = "b"].w = "yes", 1, two)`, ""}, // Excel would take Yes for yes
	{"sum(long.z)", "SUM(SUM("},
	{"average(long.z)", ""}, // past 255 arguments
}

func TestFormulas(t *testing.T) {
	data, _ := write(t, specimen.Report(t, formulas()))
	f, sheet := filingtest.Open(t, data), "1 Formulas"
	names := []string{filingtest.Beside(t, f, sheet, "Two", 0, 1), "T"}
	for i, key := range []string{"a", "b", "c", "d"} {
		names = append(names, filingtest.Beside(t, f, sheet, key, 0, 1), fmt.Sprint("x", i+1), filingtest.Beside(t, f, sheet, key, 0, 2), fmt.Sprint("y", i+1))
	}
	for _, c := range formulaCases {
		got, _ := f.GetCellFormula(sheet, filingtest.Beside(t, f, sheet, c.formula, 0, 1))
		if got = strings.NewReplacer(names...).Replace(got); got != c.want && (!strings.HasSuffix(c.want, "(") || !strings.HasPrefix(got, c.want)) {
			t.Errorf("%s gives %.100s, want %s", c.formula, got, c.want)
		}
	}
}

func TestRecalculation(t *testing.T) {
	const sheet = "1 Development, Paid losses"
	r := specimen.Report(t, specimen.Development(10, "All"), specimen.Development(6, "Auto", "Home"), formulas(), specimen.Charts())
	data, _ := write(t, r)
	odd, _ := write(t, specimen.Odd(t))
	f := filingtest.Open(t, data)
	typed := filingtest.Type(t, data, filingtest.Edit{Sheet: sheet, Cell: filingtest.Beside(t, f, sheet, "Selected", 0, 1), Typed: "2.7"})
	recalculated := filingtest.Recalculate(t, data, odd, typed)
	filingtest.CheckCached(t, data, recalculated[0])
	filingtest.CheckCached(t, odd, recalculated[1])

	// Only the last origin is developed by the first factor, which was 1.7.
	a := r.Analyses[0]
	want := a.Item("reserve").Float() + a.Find("ultimates").At(9, "ultimate").Float()*(2.7/1.7-1)
	text, _ := filingtest.Open(t, recalculated[2]).GetCellValue("Contents", filingtest.Beside(t, f, "Contents", "Reserve", 0, 1))
	if got, _ := strconv.ParseFloat(text, 64); math.Abs(got-want) > 1e-9*want {
		t.Errorf("with a factor typed over, the reserve is %s, want %v", text, want)
	}
}

func TestInputsAreCopiedAndLinked(t *testing.T) {
	book := specimen.Book(t, "history.csv", "Rate,5%", "", "Policy,Loss,Date", "00123,1200.3000000000002,2025-12-31", "=1+1,(12),2025-06-30")
	cells := slices.Collect(book.Sheets[0].Cells())
	a := specimen.Analysis("link", "Link")
	a.Assumptions = []compute.Assumption{{ID: "rate", Label: "Rate", Value: compute.Input(cells[1]).As(compute.Percent)}}
	a.Summarize(compute.Item{ID: "loss", Label: "Loss", Type: compute.Amount, Value: compute.Input(cells[6])},
		compute.Item{ID: "refund", Label: "Refund", Type: compute.Amount, Value: compute.Input(cells[9])})
	r := specimen.Report(t, a)
	r.Book = book
	data, _ := write(t, r)
	f := filingtest.Open(t, data)
	for label, want := range map[string]string{"Rate": "'history (2)'!B1", "Loss": "'history (2)'!B4", "Refund": ""} {
		if got, _ := f.GetCellFormula("1 Link", filingtest.Beside(t, f, "1 Link", label, 0, 1)); got != want {
			t.Errorf("%s is %q, want %q", label, got, want)
		}
	}
	again, err := reader.Read("out.xlsx", data, reader.Options{})
	if err != nil || len(again.Sheets) != 1 || again.Sheets[0].Name != "history" || again.Sheets[0].FirstFile != "history.csv" {
		t.Fatalf("read again: %+v, %v", again, err)
	}
	if copied := slices.Collect(again.Sheets[0].Cells()); !slices.EqualFunc(cells, copied, func(a, b reader.Cell) bool {
		return a.At.Ref() == b.At.Ref() && a.Kind == b.Kind && a.Number == b.Number && a.Percent == b.Percent && (!a.Verbatim() || a.String() == b.String())
	}) {
		t.Errorf("the copy is %v, the input %v", copied, cells)
	}
}

func TestOddTextStaysText(t *testing.T) {
	r := specimen.Odd(t)
	r.Analyses = append(r.Analyses, specimen.Charts())
	data, _ := write(t, r)
	if again, _ := write(t, r); !bytes.Equal(data, again) {
		t.Error("two runs differ")
	}
	f, seen := filingtest.Open(t, data), map[string]bool{}
	for _, name := range f.GetSheetList() {
		if seen[strings.ToLower(name)] || len([]rune(name)) > 31 || strings.ContainsAny(name, `:\/?*[]`) {
			t.Errorf("Excel refuses the sheet name %q", name)
		}
		seen[strings.ToLower(name)] = true
	}
	sheet := f.GetSheetName(len(specimen.OddTexts()) + 1)
	for _, text := range specimen.OddTexts() {
		if formula, _ := f.GetCellFormula(sheet, filingtest.Beside(t, f, sheet, strings.ReplaceAll(text, "\x01", " "), 0, 0)); formula != "" {
			t.Errorf("%q became the formula %s", text, formula)
		}
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range archive.File {
		part, err := file.Open()
		for decoder := xml.NewDecoder(part); err == nil; {
			_, err = decoder.Token()
		}
		if !errors.Is(err, io.EOF) {
			t.Errorf("%s: %v", file.Name, err)
		}
	}
}

func TestLongTableGoesToAFile(t *testing.T) {
	a := specimen.Analysis("long", "Long")
	table := a.Table("t", "Accounts", compute.Column{ID: "name", Label: "Account", Key: true}, compute.Column{ID: "x", Label: "Loss", Type: compute.Amount, Total: compute.Sum})
	table.Add(compute.Str("=1+1"), compute.Num(-0.5))
	for i := range 260_000 {
		table.Add(compute.Str(strconv.Itoa(i)), compute.Num(1))
	}
	table.AddTotal()
	data, attachments := write(t, specimen.Report(t, a))
	if len(attachments) != 1 || !bytes.HasPrefix(attachments[0].Data, []byte("\uFEFFAccount,Loss\n'=1+1,-0.5\n0,1\n")) || !bytes.HasSuffix(attachments[0].Data, []byte("\nTotal,259999.5\n")) {
		t.Fatalf("attachments: %.80q", attachments)
	}
	text := fmt.Sprint(filingtest.Rows(t, filingtest.Open(t, data), "1 Long"))
	if !strings.Contains(text, attachments[0].Name) || !strings.Contains(text, "Total 259999.5") || len(data) > 50_000 {
		t.Errorf("the workbook, of %d bytes, lacks the file's name or the total: %.600s", len(data), text)
	}
}

func TestLongInputGoesToAFile(t *testing.T) {
	r := specimen.Report(t)
	r.Book = specimen.Book(t, "claims.csv", "Claim,Share,Loss", "@a,-0.07%,1.5", "b,120%,2"+strings.Repeat("\nc,,3", excelize.TotalRows))
	data, attachments := write(t, r)
	if len(attachments) != 1 || !bytes.HasPrefix(attachments[0].Data, []byte("\uFEFFClaim,Share,Loss\n'@a,-0.07%,1.5\nb,120%,2\nc,,3\n")) ||
		bytes.Count(attachments[0].Data, []byte("\n")) != excelize.TotalRows+3 {
		t.Fatalf("attachments: %.80q", attachments)
	}
	if book, err := reader.Read("out.xlsx", data, reader.Options{}); err == nil && len(book.Sheets) > 0 {
		t.Error("the start of a long input would be read as if it were all")
	}
}

func BenchmarkWrite(b *testing.B) {
	segments := make([]string, 800)
	for i := range segments {
		segments[i] = strconv.Itoa(i)
	}
	for _, c := range []struct {
		name     string
		segments []string
	}{{"one triangle", []string{"All"}}, {"800 triangles", segments}} {
		r := specimen.Report(b, specimen.Development(10, c.segments...))
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				if _, err := xlsx.Write(io.Discard, r, xlsx.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
