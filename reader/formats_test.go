package reader

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/exhibit/exhibit/reader/internal/storedtest"
)

var resave = flag.Bool("resave", false, "have LibreOffice write testdata/formats.* again")

// everyKindOfCell is the workbook that LibreOffice saved as testdata/formats.*. Its dates count from 1904.
func everyKindOfCell(t *testing.T) []byte {
	return saved(t, func(f *excelize.File) {
		must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)}))
		for _, name := range []string{"It's long", "Old"} {
			_, err := f.NewSheet(name)
			must(t, err)
		}
		must(t, f.SetCellInt("Old", "A1", 3))
		must(t, f.SetSheetVisible("Old", false))
		for row := 1; row <= 300; row++ { // enough text to run over several records
			must(t,
				f.SetSheetRow("It's long", fmt.Sprint("A", row), &[]any{fmt.Sprintf("%040d Ωé", row), row, row * row}))
			must(t, f.SetCellFormula("It's long", fmt.Sprint("D", row), fmt.Sprintf("B%d/$C$2", row)))
		}
		must(t, f.SetDefinedName(&excelize.DefinedName{Name: "Tail", RefersTo: "'It''s long'!$B$2"}))
		must(t, f.SetSheetRow("Sheet1", "A1", &[]any{"Title", "unseen", "two  spaces\nand a line", "00123"}))
		must(t, f.SetSheetRow("Sheet1", "A2", &[]any{1.2345, 0.05, 44560, -7, 1e15 / 8, 12.34, 12.34}))
		for ref, format := range map[string]int{"A2": 1, "B2": 10, "C2": 15} {
			style, err := f.NewStyle(&excelize.Style{NumFmt: format})
			must(t, err)
			must(t, f.SetCellStyle("Sheet1", ref, ref, style))
		}
		must(t, f.MergeCell("Sheet1", "A1", "B1"))
		formulas := []string{
			"120+35", "Tail*2", "SUM('It''s long'!B1:C3,Old!A1)", `IF(D2<0,"",1)`, `D1&"x"`, "1/(D2+7)", "NA()",
			"CHOOSE(2,A2,D2)",
		}
		for k, formula := range formulas {
			must(t, f.SetCellFormula("Sheet1", Address{Row: 4, Col: int32(k + 1)}.Ref(), formula))
		}
		must(t,
			f.SetCellFormula("Sheet1", "A5", "F2:G2*2", excelize.FormulaOpts{Type: new("array"), Ref: new("A5:B5")}))
	})
}

// spellBook lists every cell with its kind and precedents.
func spellBook(b *Book) (lines []string) {
	for _, s := range b.Sheets {
		for c := range s.Cells() {
			lines = append(lines, fmt.Sprintf("%s=%s %d %t %s", c.At, c, c.Kind, c.Percent, precedents(c.At)))
		}
	}
	return lines
}

func TestEveryFormatReadsAlike(t *testing.T) {
	read := map[string]*Book{}
	for _, extension := range []string{"xlsx", "xls", "ods"} {
		path := filepath.Join("testdata", "formats."+extension)
		if *resave {
			must(t, os.WriteFile(path, storedtest.Convert(t, "book.xlsx", everyKindOfCell(t), extension), 0o600))
		}
		data, err := os.ReadFile(path)
		must(t, err)
		read[extension], err = Read("book.csv", data, Options{})
		must(t, err)
		holds(t, read[extension].Unread, "hidden")
		same(t, spellBook(read[extension]), spellBook(read["xlsx"]))

		_, err = Read("book", data, Options{Limits: Limits{Cells: 1000}})
		holds(t, err, "limit of 1,000 cells")
		_, err = Read("book", data, Options{Limits: Limits{Sheets: 2}})
		holds(t, err, "limit of 2 sheets")
		_, err = Read("book", data[:len(data)/2], Options{})
		holds(t, err, "truncated")
	}
	s := read["xls"].Sheets[0]
	same(t, cellTexts(s), "A1=Title C1=two  spaces\nand a line D1=00123 "+
		"A2=1.2345 B2=0.05 C2=2025-12-31 D2=-7 E2=125000000000000 F2=12.34 G2=12.34 "+
		"A4=155 B4=4 C4=23 E4=00123x F4=#DIV/0! G4=#N/A H4=-7 A5=24.68 B5=24.68")
	same(t, precedents(Address{Sheet: s, Row: 4, Col: 3}), "It's long!B1:C3 ?")
}

func TestPartsInUTF16(t *testing.T) {
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		wide := func(xml string) string {
			text, err := unicode.UTF16(order, unicode.UseBOM).NewEncoder().
				String(`<?xml version="1.0" encoding="UTF-16"?>` + xml)
			must(t, err)
			return text
		}
		b, err := Read("book.xlsx", storedtest.Zip(t,
			"_rels/.rels", wide(`<R><Relationship Type="x/officeDocument" Target="w.xml"/></R>`),
			"w.xml", wide(`<workbook xmlns:r="r"><sheets><sheet name="Été" r:id="a"/></sheets></workbook>`),
			"_rels/w.xml.rels", wide(`<R><Relationship Id="a" Target="s.xml"/></R>`),
			"s.xml", wide(`<w><sheetData><row><c t="str"><v>Année</v></c></row></sheetData></w>`)), Options{})
		must(t, err)
		same(t, b.Sheets[0].Name+" "+cellTexts(b.Sheets[0]), "Été A1=Année")
	}
}

func TestBuiltInDateFormats(t *testing.T) {
	for _, id := range strings.Fields("14 17 22 27 34 35 36 58 71 74 77 81") {
		b, err := Read("book.xlsx", storedtest.Zip(t,
			"_rels/.rels", `<R><Relationship Type="x/officeDocument" Target="w.xml"/></R>`,
			"w.xml", `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
			"_rels/w.xml.rels",
			`<R><Relationship Id="a" Target="s.xml"/><Relationship Type="x/styles" Target="f.xml"/></R>`,
			"f.xml", `<s><cellXfs><xf numFmtId="`+id+`"/></cellXfs></s>`,
			"s.xml", `<w><sheetData><row><c><v>46022</v></c></row></sheetData></w>`), Options{})
		must(t, err)
		same(t, id+" "+cellTexts(b.Sheets[0]), id+" A1=2025-12-31")
	}
}
