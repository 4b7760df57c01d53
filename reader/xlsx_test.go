package reader

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/reader/internal/storedtest"
)

// withSheet makes a workbook of one sheet, given as XML.
func withSheet(t testing.TB, sheet string) []byte {
	return storedtest.Zip(t, "_rels/.rels", `<R><Relationship Type="x/officeDocument" Target="/xl/workbook.xml"/></R>`,
		"xl/workbook.xml", `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<R><Relationship Id="a" Target="s.xml"/><Relationship Type="x/sharedStrings" Target="t.xml"/></R>`,
		"xl/t.xml", `<sst><si/><si><r><t>Pa</t></r><r><t xml:space="preserve">id </t></r><rPh><t>no</t></rPh></si></sst>`,
		"xl/s.xml", sheet)
}

const oddSheet = `<?xml version="1.0"?><x:worksheet><!-- a <c> --><x:sheetData>
<x:row><x:c t='s'><x:v>1</x:v></x:c><x:c/><x:c t="inlineStr" note="a>b"><x:is><x:t>R&amp;D_x000A_<![CDATA[<1> &]]>!</x:t></x:is></x:c></x:row>
<x:row r="5"><x:c r="B5"><x:v>1.5E-3</x:v></x:c><x:c t="b"><x:v>1</x:v></x:c><x:c t="e"><x:v>#REF!</x:v></x:c>
<x:c t="str"><x:f>""</x:f><x:v></x:v></x:c><x:c t="d"><x:v>2025-12-31T00:00:00</x:v></x:c></x:row>
<x:row><x:c><x:v>7</x:v></x:c><x:c><x:v>7</x:v></x:c></x:row>
</x:sheetData><x:mergeCells><x:mergeCell ref="A6:B6"/></x:mergeCells></x:worksheet>`

func TestSheetXML(t *testing.T) {
	b, err := Read("book.csv", withSheet(t, oddSheet), Options{})
	must(t, err)
	same(t, cellTexts(b.Sheets[0]), "A1=Paid C1=R&D\n<1> &! B5=0.0015 C5=TRUE D5=#REF! F5=2025-12-31 A6=7")
}

func TestLongTextCrossesBuffers(t *testing.T) {
	long := strings.Repeat("ab", 70000)
	b, err := Read("book.xlsx", withSheet(t, `<w><sheetData><row><c t="str"><v>`+long+`</v></c></row></sheetData></w>`), Options{})
	must(t, err)
	same(t, cellTexts(b.Sheets[0]) == "A1="+long, true)
}

func TestRefusedWorkbooks(t *testing.T) {
	for _, c := range []struct {
		data   []byte
		limits Limits
		want   string
	}{
		{withSheet(t, oddSheet[:300]), Limits{}, "damaged"},
		{withSheet(t, `<w><sheetData><row><c t="s"><v>9</v></c></row></sheetData></w>`), Limits{}, "damaged"},
		{withSheet(t, `<w><sheetData><row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row></sheetData></w>`), Limits{}, "damaged"},
		{withSheet(t, `<w><sheetData/></w>`), Limits{}, "empty"},
		{withSheet(t, oddSheet), Limits{Cells: 3}, "limit of 3 cells"},
		{storedtest.Zip(t, "content.xml", "<document><text/></document>"), Limits{}, "not a workbook"},
		{storedtest.Zip(t, "a.csv", ""), Limits{}, "zip archive"},
		{saved(t, func(*excelize.File) {}), Limits{Bytes: 9000}, "9,000 bytes unpacked"},
		{saved(t, func(f *excelize.File) { _, _ = f.NewSheet("B"); _, _ = f.NewSheet("C") }), Limits{Sheets: 2}, "limit of 2 sheets"},
	} {
		_, err := Read("book.xlsx", c.data, Options{Limits: c.limits})
		holds(t, err, c.want)
	}
}

func TestStoredValues(t *testing.T) {
	for _, in1904 := range []bool{false, true} {
		b, err := Read("book.xlsx", saved(t, func(f *excelize.File) {
			must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &in1904}))
			day := 46022
			if in1904 {
				day -= 1462
			}
			must(t, f.SetSheetRow("Sheet1", "A1", &[]any{1.2345, 0.05, day, 12, "00123"}))
			for ref, code := range map[string]string{"A1": "0.0", "B1": "0.0%", "C1": "[$-409]mmm\\ yy", "D1": `0 "days"`} {
				style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
				must(t, err)
				must(t, f.SetCellStyle("Sheet1", ref, ref, style))
			}
			must(t, f.SetCellFormula("Sheet1", "F1", "A1*2"))
			must(t, f.SetCellFormula("Sheet1", "G1", "1/0"))
			must(t, f.SetCellFormula("Sheet1", "H1", "NOSUCH(1)"))
		}), Options{})
		must(t, err)
		s := b.Sheets[0]
		holds(t, cellTexts(s), "A1=1.2345 B1=0.05 C1=2025-12-31 D1=12 E1=00123 F1=2.469 G1=#DIV/0! H1=#")
		same(t, []bool{s.cell(0, 2).Percent, s.cell(0, 1).Stored(), s.cell(0, 5).Stored(), s.cell(0, 8).Kind == Error}, []bool{true, true, false, true})
	}
}

func TestHiddenMarkedAndRenamedSheets(t *testing.T) {
	b, err := Read("out.xlsx", saved(t, func(f *excelize.File) {
		for _, name := range []string{"Sheet1", "Old", "Results"} {
			_, err := f.NewSheet(name)
			must(t, err)
			must(t, f.SetSheetCol(name, "A1", &[]any{"Limit", 100, 200}))
		}
		must(t, f.SetRowVisible("Sheet1", 2, false))
		must(t, f.SetSheetVisible("Old", false))
		must(t, f.SetDefinedName(&excelize.DefinedName{Name: ResultMark, Scope: "Results", RefersTo: "TRUE"}))
		must(t, f.SetDefinedName(&excelize.DefinedName{Name: SheetNameMark, Scope: "Sheet1", RefersTo: `"a ""b"" [1]"`}))
		must(t, f.SetDefinedName(&excelize.DefinedName{Name: FileNameMark, Scope: "Sheet1", RefersTo: `"limits.csv"`}))
	}), Options{})
	must(t, err)
	same(t, outline(b), "[Limit]2")
	same(t, b.Sheets[0].Name, `a "b" [1]`)
	same(t, b.Sheets[0].Tables[0].Named("Limits"), true)
	same(t, len(b.Unread), 1)
	holds(t, b.Unread[0].At.String()+b.Unread[0].Text, "sheet OldThe sheet is hidden")
}

func TestPassword(t *testing.T) {
	data := saved(t, func(f *excelize.File) { must(t, f.SetCellValue("Sheet1", "A1", 5)) }, excelize.Options{Password: "open"})
	_, err := Read("book.xlsx", data, Options{})
	holds(t, err, "protected by a password")
	_, err = Read("book.xlsx", data, Options{Password: "shut"})
	holds(t, err, "does not open")
	b, err := Read("book.xlsx", data, Options{Password: "open"})
	must(t, err)
	same(t, cellTexts(b.Sheets[0]), "A1=5")
}

func FuzzSheetXML(f *testing.F) {
	f.Add(oddSheet)
	f.Add(`<w><sheetData><row r="2"><c r="A2" s="1"><f>1+1</f></c></row></sheetData></w>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		if b, err := Read("book.xlsx", withSheet(t, sheet), Options{}); err == nil {
			checkAccounted(t, b)
		}
	})
}
