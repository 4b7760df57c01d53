package xlsb

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/exhibit/exhibit/reader/internal/opc"
	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/storedtest"
	"github.com/exhibit/exhibit/reader/internal/xlsx"
)

func rec(id int, fields ...string) string {
	body := strings.Join(fields, "")
	return string(binary.AppendUvarint(binary.AppendUvarint(nil, uint64(id)), uint64(len(body)))) + body
}

func u16(n int) string { return string(binary.LittleEndian.AppendUint16(nil, uint16(n))) }

func u32(values ...int) (s string) {
	for _, n := range values {
		s += string(binary.LittleEndian.AppendUint32(nil, uint32(n)))
	}
	return s
}

func f64(x float64) string { return string(binary.LittleEndian.AppendUint64(nil, math.Float64bits(x))) }

func wide(text string) string {
	units := utf16.Encode([]rune(text))
	s := u32(len(units))
	for _, u := range units {
		s += u16(int(u))
	}
	return s
}

func row(n int) string { return rec(rowHdr, u32(n, 0), u16(300), "\x00\x00\x00", u32(0)) }

// parsed wraps tokens and their extra data.
func parsed(tokens, extra string) string { return u32(len(tokens)) + tokens + u32(len(extra)) + extra }

func sheetOf(data, after string) string {
	return rec(129) + rec(beginData) + data + rec(endData) + after + rec(endSheet)
}

const relative = 0xC000

var (
	inGroup = func(row, col int) string { return parsed("\x01"+u32(row), u32(col)) }

	workbook = rec(131) + rec(wbProp, u32(1, 0), wide("")) + rec(143) +
		rec(bundleSh, u32(0, 1), wide("a"), wide("Paid")) + rec(bundleSh, u32(1, 2), wide("b"), wide("Old")) +
		rec(144) +
		rec(353) + rec(supSelf) + rec(externSheet, u32(1, 0, 1, 1)) + rec(354) +
		rec(nameRecord, u32(0), "\x00", u32(-1), wide("Tail"), parsed("\x3a"+u16(0)+u32(0)+u16(0), ""), u32(-1)) +
		rec(132)

	paid = sheetOf(
		row(0)+rec(cellIsst, u32(0, 0, 0))+rec(cellSt, u32(2, 0), wide("Année 𝟙"))+rec(cellBool, u32(3, 0), "\x01")+
			rec(cellError, u32(4, 0), "\x07")+
			row(1)+rec(cellRk, u32(0, 0, -5<<2|2))+rec(cellRk, u32(1, 1, 125<<2|3))+
			rec(cellReal, u32(2, 2), f64(44560))+
			rec(cellBlank, u32(3, 0))+
			row(2)+rec(fmlaNum, u32(0, 0), f64(-5), u16(0), inGroup(2, 0))+
			rec(shrFmla, u32(2, 2, 0, 1), parsed("\x4c"+u32(-1)+u16(relative), ""))+
			rec(fmlaNum, u32(1, 0), f64(1.25), u16(0), inGroup(2, 0))+
			rec(fmlaNum, u32(2, 0), f64(14), u16(0),
				parsed("\x1e"+u16(7)+"\x5a"+u16(0)+u32(0)+u16(relative)+"\x03", ""))+
			row(3)+rec(fmlaNum, u32(0, 0), f64(-5), u16(0), inGroup(3, 0))+
			rec(arrFmla, u32(3, 3, 0, 1), "\x00", parsed("\x65"+u32(1, 1)+u16(relative)+u16(relative|1), ""))+
			rec(fmlaNum, u32(1, 0), f64(1.25), u16(0), inGroup(3, 0)),
		rec(177, u32(1))+rec(mergeCell, u32(0, 0, 0, 1))+rec(178))
)

const want = `Paid A1="Origin" C1="Année 𝟙" D1=true E1=#DIV/0! A2=-5 B2=1.25% C2=44560d ` +
	`A3=-5<Paid!A2 B3=1.25<Paid!B2 C3=14<Old!A1 A4=-5<Paid!A2:B2 B4=1.25<Paid!A2:B2 merged A1:B1
Old (hidden) A1=7
`

func pack(t testing.TB, workbook, sheet string) []byte {
	link := func(id, kind, target string) string {
		return `<Relationship Id="` + id + `" Target="` + target +
			`" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/` + kind + `"/>`
	}
	links := func(all ...string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
			strings.Join(all, "") + `</Relationships>`
	}
	style := func(format int) string { return rec(xfRecord, u16(0), u16(format), u32(0, 0x10100000), u32(1)) }
	return storedtest.Zip(t,
		"[Content_Types].xml", `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">`+
			`<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>`,
		"_rels/.rels", links(link("r", "officeDocument", "xl/workbook.bin")),
		"xl/_rels/workbook.bin.rels", links(link("a", "worksheet", "a.bin"), link("b", "worksheet", "b.bin"),
			link("c", "styles", "styles.bin"), link("d", "sharedStrings", "strings.bin")),
		"xl/workbook.bin", workbook,
		"xl/a.bin", sheet,
		"xl/b.bin", sheetOf(row(0)+rec(cellRk, u32(0, 0, 7<<2|2)), ""),
		"xl/strings.bin", rec(159, u32(1, 1))+rec(sstItem, "\x00", wide("Origin"))+rec(160),
		"xl/styles.bin", rec(278)+rec(615, u32(1))+rec(fmtRecord, u16(164), wide("yyyy-mm-dd"))+rec(616)+
			rec(626, u32(1))+style(0)+rec(627)+
			rec(beginCellXFs, u32(3))+style(0)+style(10)+style(164)+rec(endCellXFs)+rec(279))
}

func open(t testing.TB, data []byte, limits stored.Limits) (*stored.Workbook, error) {
	p, err := opc.Open(t.Context(), data, limits.Bytes)
	if err != nil {
		return nil, err
	}
	return Open(p, "xl/workbook.bin", limits)
}

func TestCells(t *testing.T) {
	w, err := open(t, pack(t, workbook, paid), storedtest.Limits)
	storedtest.Check(t, w, err, want)
	if err == nil && !w.Date1904 {
		t.Error("the dates do not count from 1904")
	}
}

// LibreOffice cannot write this format, so it vouches for the file that the tests write.
func TestLibreOfficeReadsTheSame(t *testing.T) {
	p, err := opc.Open(t.Context(), storedtest.Convert(t, "book.xlsb", pack(t, workbook, paid), "xlsx"), 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	w, err := xlsx.Open(p, "xl/workbook.xml", storedtest.Limits)
	storedtest.Check(t, w, err, want)
}

func TestDefinedName(t *testing.T) {
	sheet := sheetOf(row(0)+rec(fmlaNum, u32(0, 0), f64(7), u16(0), parsed("\x43"+u32(1), "")), "")
	w, err := open(t, pack(t, workbook, sheet), storedtest.Limits)
	storedtest.Check(t, w, err, "Paid A1=7<Old!A1\nOld (hidden) A1=7\n")
}

func TestCellsWithNoColumn(t *testing.T) {
	short := func(id int, value string) string { return rec(id-cellBlank+shortBlank, u32(0), value) }
	sheet := sheetOf(row(0)+rec(cellRk, u32(1, 0, 1<<2|2))+short(cellBlank, "")+short(cellReal, f64(2.5)), "")
	w, err := open(t, pack(t, workbook, sheet), storedtest.Limits)
	storedtest.Check(t, w, err, "Paid B1=1 D1=2.5\nOld (hidden) A1=7\n")
}

func TestTruncatedSheetIsRefused(t *testing.T) {
	for n := range len(paid) {
		w, err := open(t, pack(t, workbook, paid[:n]), storedtest.Limits)
		if err == nil {
			_, err = storedtest.Spell(w)
		}
		if !errors.Is(err, stored.ErrDamaged) {
			t.Fatalf("the first %d bytes give %v", n, err)
		}
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(workbook, paid)
	f.Fuzz(func(t *testing.T, workbook, sheet string) {
		if w, err := open(t, pack(t, workbook, sheet), storedtest.Limits); err == nil {
			storedtest.CheckLimits(t, w)
		}
	})
}
