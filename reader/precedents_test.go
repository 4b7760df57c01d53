package reader

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// precedents spells what a cell refers to, with ? for a place that was not read.
func precedents(a Address) string {
	var parts []string
	for _, area := range a.Precedents() {
		if area.From.Sheet == nil {
			parts = append(parts, "?")
		} else {
			parts = append(parts, area.From.Sheet.Name+"!"+extent(area.From, area.To))
		}
	}
	return strings.Join(parts, " ")
}

func TestPrecedents(t *testing.T) {
	cases := []struct{ formula, want string }{
		{"120+35", ""},
		{`"A1"&LOG10(1E5)`, ""},
		{"B9/$C$9", "Sheet1!B9 Sheet1!C9"},
		{"SUM('It''s paid'!B2:A3)", "It's paid!A2:B3"},
		{"SUM(List!B:B,List!$2:3)", "List!B1:B1048576 List!A2:XFD3"},
		{"SUM(Sheet1:List!D4)", "Sheet1!D4 It's paid!D4 List!D4"},
		{"Old!A1+[1]Far!A1+'[2]Far away'!A1+#REF!", "? ? ? ?"},
		{"Tail*2", "List!B2"},
		{"SUM(Claims[Paid])+ROWS(Claims[#All])", "List!B2:B3 List!A1:B3"},
	}
	b, err := Read("book.xlsx", saved(t, func(f *excelize.File) {
		for _, name := range []string{"It's paid", "List", "Old"} {
			_, err := f.NewSheet(name)
			must(t, err)
			must(t, f.SetSheetRow(name, "A1", &[]string{"Claim", "Paid"}))
		}
		must(t, f.SetSheetVisible("Old", false))
		must(t, f.AddTable("List", &excelize.Table{Name: "Claims", Range: "A1:B3"}))
		must(t, f.SetDefinedName(&excelize.DefinedName{Name: "Tail", RefersTo: "List!$B$2"}))
		for i, c := range cases {
			must(t, f.SetCellFormula("Sheet1", Address{Row: int32(i + 1), Col: 1}.Ref(), c.formula))
		}
	}), Options{})
	must(t, err)
	for i, c := range cases {
		at := Address{Sheet: b.Sheets[0], Row: int32(i + 1), Col: 1}
		same(t, precedents(at), c.want)
		same(t, at.Calculated(), c.want != "")
	}
}

func TestSharedAndArrayFormulas(t *testing.T) {
	b, err := Read("book.xlsx", withSheet(t, `<w><sheetData>
<row><c><f t="shared" ref="A1:B2" si="0">D1*$D$9</f><v>1</v></c><c><f t="shared" si="0"/><v>2</v></c></row>
<row><c><v>3</v></c><c><f t="shared" si="0"/><v>4</v></c></row>
<row><c><f t="array" ref="A3:B3">D1:E1*2</f><v>5</v></c><c><v>6</v></c><c><v>7</v></c></row>
</sheetData></w>`), Options{})
	must(t, err)
	var got []string
	for c := range b.Sheets[0].Cells() {
		got = append(got, precedents(c.At))
	}
	same(t, got, []string{"S!D1 S!D9", "S!E1 S!D9", "", "S!E2 S!D9", "S!D1:E1", "S!D1:E1", ""})
}

func TestCanceledRead(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, data := range [][]byte{withSheet(t, oddSheet), []byte("Limit\n100\n")} {
		_, err := ReadContext(ctx, "book", data, Options{})
		same(t, errors.Is(err, context.Canceled), true)
	}
}
