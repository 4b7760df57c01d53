package reader

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/reader/internal/storedtest"
)

// formulaColumn is where withFormulas puts its formulas.
const formulaColumn = 10

// withFormulas makes a workbook as a script would: some data, and a formula with no value in each row of column J.
func withFormulas(t testing.TB, formulas ...string) []byte {
	return saved(t, func(f *excelize.File) {
		must(t, f.SetSheetName("Sheet1", "Data"))
		for i, row := range [][]any{
			{"Year", "Paid", "Count", "Line", "Empty", "Odd", "Date"},
			{2021, 100, 4, "Motor", nil, nil, 44377},
			{2021, 250.5, 0, "Home", nil, nil, 44561},
			{2022, 80, 2, "Motor", nil, " ", 44562},
			{2022, -30, 1, "Home", nil, "2021", 44926},
			{2023, 410, 7, "MOTOR", nil, nil, 44927},
			{2024, 15, 3, "Liability", nil, nil, 45351},
		} {
			must(t, f.SetSheetRow("Data", fmt.Sprint("A", i+1), &row))
		}
		must(t, f.SetCellFormula("Data", "F2", "1/0"))
		must(t, f.SetCellFormula("Data", "F3", `""`))
		for row := 1; row <= 100; row++ {
			must(t, f.SetCellFormula("Data", fmt.Sprint("H", row), "ROW()/7"))
		}
		for _, name := range []string{"More", "Other sheet"} {
			_, err := f.NewSheet(name)
			must(t, err)
			must(t, f.SetSheetRow(name, "A1", &[]float64{1000, 0.05}))
		}
		must(t, f.SetSheetVisible("Other sheet", false))
		must(t, f.SetDefinedName(&excelize.DefinedName{Name: "Rate", RefersTo: "'Other sheet'!$B$1"}))
		must(t, f.SetDefinedName(&excelize.DefinedName{Name: "Amounts", RefersTo: "Data!$B$2:$B$7"}))
		for i, formula := range formulas {
			at := Address{Row: int32(i + 1), Col: formulaColumn}.Ref()
			if inner, isArray := strings.CutPrefix(formula, "{"); isArray {
				array := excelize.FormulaOpts{Type: new("array"), Ref: &at}
				must(t, f.SetCellFormula("Data", at, strings.TrimSuffix(inner, "}"), array))
			} else {
				must(t, f.SetCellFormula("Data", at, formula))
			}
		}
	})
}

// results gives the cells of withFormulas' formulas.
func results(t testing.TB, data []byte, n int) []Cell {
	b, err := Read("book.xlsx", data, Options{})
	must(t, err)
	cells := make([]Cell, n)
	for c := range b.Sheets[0].Cells() {
		if c.At.Col == formulaColumn {
			cells[c.At.Row-1] = c
		}
	}
	return cells
}

const formulaFile = "testdata/formulas.txt"

func recordedFormulas(t testing.TB) (heading string, formulas, values []string) {
	data, err := os.ReadFile(formulaFile)
	must(t, err)
	lines := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(data), "\r", "")), "\n")
	for _, line := range lines[1:] {
		formula, value, _ := strings.Cut(line, "\t")
		formulas, values = append(formulas, formula), append(values, value)
	}
	return lines[0], formulas, values
}

// LibreOffice saves a truth value as a number.
var truthAsNumber = strings.NewReplacer("TRUE", "1", "FALSE", "0")

func checkRecorded(t *testing.T, cells []Cell) {
	_, formulas, values := recordedFormulas(t)
	for i, got := range cells {
		want := ParseCell(values[i])
		got = ParseCell(truthAsNumber.Replace(got.String()))
		isClose := isNumber(got) && isNumber(want) && math.Abs(got.Number-want.Number) <= 1e-14*math.Abs(want.Number)
		if !isClose && got.String() != values[i] {
			t.Errorf("=%s gives %s, want %s", formulas[i], got, values[i])
		}
	}
}

func TestFormulasWithNoValue(t *testing.T) {
	_, formulas, _ := recordedFormulas(t)
	checkRecorded(t, results(t, withFormulas(t, formulas...), len(formulas)))
}

func TestRecordedValuesAreLibreOffices(t *testing.T) {
	lines, formulas, _ := recordedFormulas(t)
	cells := results(t, storedtest.Convert(t, "book.xlsx", withFormulas(t, formulas...), "ods"), len(formulas))
	if *resave {
		for i, c := range cells {
			lines += "\n" + strings.TrimSpace(formulas[i]+"\t"+truthAsNumber.Replace(c.String()))
		}
		must(t, os.WriteFile(formulaFile, []byte(lines+"\n"), 0o600))
	}
	checkRecorded(t, cells)
}

// XLOOKUP is newer than the LibreOffice that the tests run on, so it is held to the form that it replaces.
func TestXLOOKUP(t *testing.T) {
	cells := results(t, withFormulas(t,
		"_xlfn.XLOOKUP(2022,A2:A7,B2:B7)", "INDEX(B2:B7,MATCH(2022,A2:A7,0))",
		"_xlfn.XLOOKUP(1999,A2:A7,B2:B7,-1)", "_xlfn.IFNA(INDEX(B2:B7,MATCH(1999,A2:A7,0)),-1)"), 4)
	same(t, spell(cells), "80 80 -1 -1")
}

func TestFormulasInDoubtAreRefused(t *testing.T) {
	cases := [][2]string{
		{"J1+1", "depends on itself"},
		{"IFERROR(J3,0)", "depends on another"},
		{"IFERROR(FORECAST(1,B2:B7,C2:C7),0)", "uses FORECAST"},
		{"IFERROR([1]Far!A1,0)", "another workbook"},
		{"B2:B7*2", "a range where one value"},
		{"SUMPRODUCT(IF(A2:A7=2021,B2:B7,0))", "a range where one value"},
		{"SUMPRODUCT(A2:A7=2021,B2:B7)", "truth values"},
		{"{B2:B7*2}", "more values than"},
		{`"1,234"+1`, "the text"},
		{`SUMIF(G2:G7,">1/2/2022",B2:B7)`, "may be a date"},
		{"MATCH(90,B2:B7)", "not in order"},
		{`VLOOKUP("2022",A2:C7,2,0)`, "a text among numbers"},
		{"YEAR(E2)", "impossible date"},
		{"SUM(B2:B7 B3:C3)", "form that is not known"},
		{"Unknown*2", "does not define"},
	}
	var formulas []string
	for _, c := range cases {
		formulas = append(formulas, c[0])
	}
	for i, c := range results(t, withFormulas(t, formulas...), len(cases)) {
		same(t, c.Kind, Error)
		fault := Faultf(c.At, "it is not a number")
		holds(t, fault, cases[i][1])
		holds(t, fault, "open the file in Excel and save it")
	}
}

func TestUncalculatedLabelRefusesTheFile(t *testing.T) {
	b, err := Read("book.xlsx", saved(t, func(f *excelize.File) {
		for i, row := range [][]any{
			{"Line", "Accident year", "Age", "Paid"},
			{"Motor", 2024, 12, 10}, {"Motor", 2024, 24, 15}, {"Motor", 2025, 12, 11}, {nil, 2025, 12, 7},
		} {
			must(t, f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
		}
		must(t, f.SetCellFormula("Sheet1", "A5", "PROPER(A4)"))
	}), Options{})
	must(t, err)
	holds(t, b.Faults, "A5: the formula was saved without its value")
}

func TestUncalculatedTriangleRefusesTheFile(t *testing.T) {
	for formula, want := range map[string]int{`INDIRECT("X!A1")`: 1, "FORECAST(1,B2:B3,A2:A3)": 0} {
		b, err := Read("book.xlsx", saved(t, func(f *excelize.File) {
			for i, row := range [][]any{{"AY", 12, 24}, {2024, 10, 15}, {2025, 11}, {}, {"AY", 12, 24}, {2024}, {2025}} {
				must(t, f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
			}
			for _, at := range []string{"B6", "C6", "B7"} {
				must(t, f.SetCellFormula("Sheet1", at, formula))
			}
		}), Options{})
		must(t, err)
		same(t, len(b.Faults), want)
	}
}

func workbookWith(t testing.TB, calculation, rows string) []byte {
	return storedtest.Zip(t, "_rels/.rels", `<R><Relationship Type="x/officeDocument" Target="w.xml"/></R>`,
		"w.xml", `<w xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets><calcPr `+calculation+`/></w>`,
		"_rels/w.xml.rels", `<R><Relationship Id="a" Target="s.xml"/></R>`,
		"s.xml", `<w><sheetData>`+rows+`</sheetData></w>`)
}

func TestZerosOfXlsxWriterAreNoValues(t *testing.T) {
	b, err := Read("book.xlsx", workbookWith(t, `fullCalcOnLoad="1"`,
		`<row><c><v>2</v></c><c><v>3</v></c><c><f>A1*B1</f><v>0</v></c></row>
		<row><c><f t="array" ref="A2:B2">A1:B1*C1</f><v>0</v></c><c><v>0</v></c><c><v>0</v></c></row>`), Options{})
	must(t, err)
	same(t, cellTexts(b.Sheets[0]), "A1=2 B1=3 C1=6 A2=12 B2=18 C2=0")
}

func TestCalculationOff(t *testing.T) {
	for calculation, want := range map[string]bool{`calcMode="manual"`: true, `calcCompleted="0"`: true, ``: false} {
		b, err := Read("book.xlsx", workbookWith(t, calculation, `<row><c><f>B1</f><v>2</v></c></row>`), Options{})
		must(t, err)
		same(t, strings.Contains(fmt.Sprint(b.Warnings), "calculation off"), want)
	}
}

// runningSums has a running SUM down column B, and in column C a chain in which each cell needs the one below.
func runningSums(t testing.TB, n int) []byte {
	var rows strings.Builder
	for row := 1; row <= n; row++ {
		fmt.Fprintf(&rows, `<row><c><v>2</v></c><c><f>SUM(A$1:A%d)</f></c><c><f>C%d+1</f></c></row>`, row, row+1)
	}
	return workbookWith(t, "", rows.String())
}

// Work that grew with the square of these rows would be refused as too much.
func TestLongChains(t *testing.T) {
	const n = 60_000
	b, err := Read("book.xlsx", runningSums(t, n), Options{})
	must(t, err)
	s := b.Sheets[0]
	same(t, []float64{s.cell(n-1, 2).Number, s.cell(0, 3).Number}, []float64{2 * n, n})
}

func BenchmarkRunningSum(b *testing.B) {
	for _, n := range []int{20_000, 200_000} {
		data := runningSums(b, n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				_, err := Read("book.xlsx", data, Options{})
				must(b, err)
			}
		})
	}
}

func FuzzFormula(f *testing.F) {
	_, formulas, _ := recordedFormulas(f)
	for _, formula := range formulas {
		f.Add(strings.Trim(formula, "{}"), strings.HasPrefix(formula, "{"))
	}
	f.Fuzz(func(t *testing.T, formula string, isArray bool) {
		tag := "<f>"
		if isArray {
			tag = `<f t="array" ref="J2:K3">`
		}
		b, err := Read("book.xlsx", workbookWith(t, "", `<row><c><v>1</v></c><c t="str"><v>a</v></c></row><row>`+
			`<c><v>2021</v></c><c><v>5</v></c><c r="J2">`+tag+strings.ReplaceAll(formula, "<", "&lt;")+
			`</f></c></row>`), Options{})
		if err != nil {
			return
		}
		for c := range b.Sheets[0].Cells() {
			if math.IsNaN(c.Number) || math.IsInf(c.Number, 0) {
				t.Fatalf("%s is %v", c.At, c.Number)
			}
		}
	})
}
