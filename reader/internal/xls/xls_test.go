package xls

import (
	"encoding/binary"
	"errors"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/storedtest"
)

// These tests write what LibreOffice does not. The reader's own compare its files in every format.

func rec(id int, fields ...string) string {
	body := strings.Join(fields, "")
	return u16(id, len(body)) + body
}

func u16(values ...int) (s string) {
	for _, n := range values {
		s += string(binary.LittleEndian.AppendUint16(nil, uint16(n)))
	}
	return s
}

func u32(n int) string     { return u16(n, n>>16) }
func f64(x float64) string { return string(binary.LittleEndian.AppendUint64(nil, math.Float64bits(x))) }

func substreamOf(records string) string {
	return rec(bofRecord, u16(0x0600, 0, 0, 0, 0, 0, 0, 0)) + records + rec(eofRecord)
}

func streamOf(globals, sheet string) []byte {
	head := func(start int) string {
		return substreamOf(rec(boundSheetRecord, u32(start), u16(0), "\x01\x00S") + globals)
	}
	return []byte(head(len(head(0))) + substreamOf(sheet))
}

func formulaCell(row, col int, result, tokens string) string {
	return rec(formulaRecord, u16(row, col, 0), result, u16(0, 0, 0, len(tokens)), tokens)
}

// The second string has formatting runs, and turns from narrow to wide between two records.
var sharedStrings = rec(sstRecord, u32(3), u32(3), u16(1), "\x00a", u16(4), "\x08", u16(2), "An") +
	rec(continueRecord, "\x01", u16('é', 'Ω'), u16(0, 0)) + rec(continueRecord, u16(0, 0), u16(1), "\x00z")

var oddSheet = rec(mulRkRecord, u16(2, 0), u16(0), u32(-7<<2|2), u16(0), u32(1234<<2|3), u16(1)) +
	rec(labelSstRecord, u16(0, 1, 0), u32(2)) + rec(labelSstRecord, u16(0, 0, 0), u32(1)) +
	substreamOf(rec(numberRecord, u16(0, 0, 0), f64(99))) + // a chart
	rec(numberRecord, u16(1, 0, 0), f64(1)) + rec(numberRecord, u16(1, 0, 0), f64(2)) +
	formulaCell(3, 0, "\x00\x00\x00\x00\x00\x00\xff\xff", "\x01"+u16(3, 0)) +
	rec(shrFmlaRecord, u16(3, 3), "\x00\x01", u16(0, 5), "\x4c", u16(-1, 0xC000)) +
	rec(stringRecord, u16(2), "\x00ok") +
	formulaCell(3, 1, f64(12.34), "\x01"+u16(3, 0))

func TestRecordsInAnyOrder(t *testing.T) {
	w, err := OpenStream(streamOf(sharedStrings, oddSheet), storedtest.Limits)
	storedtest.Check(t, w, err, `S A1="AnéΩ" B1="z" A2=2 A3=-7 B3=12.34 A4="ok"<S!A3 B4=12.34<S!B3`+"\n")
}

func TestScriptsSaveNoValues(t *testing.T) {
	sheet := formulaCell(0, 1, "\x03\x00\x00\x00\x00\x00\xff\xff", "\x44"+u16(0, 0))
	w, err := OpenStream(streamOf("", sheet), storedtest.Limits)
	storedtest.Check(t, w, err, "S B1=unsaved<S!A1\n")
	w, err = OpenStream(streamOf(rec(recalcIDRecord, u32(0), u32(0)), sheet), storedtest.Limits)
	storedtest.Check(t, w, err, `S B1=""<S!A1`+"\n")
}

func TestRefusals(t *testing.T) {
	whole := streamOf(sharedStrings, oddSheet)
	for n := range whole {
		if _, err := OpenStream(whole[:n], storedtest.Limits); !errors.Is(err, stored.ErrDamaged) {
			t.Fatalf("the first %d bytes give %v", n, err)
		}
	}
	if _, err := OpenStream([]byte(rec(bofRecord, u16(0x0500, 5))), storedtest.Limits); !errors.Is(err, ErrTooOld) {
		t.Errorf("Excel 95 gives %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	compound, err := os.ReadFile("../../testdata/formats.xls")
	if err != nil {
		f.Fatal(err)
	}
	stream, err := workbookStream(compound)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(compound)
	f.Add(stream)
	f.Add(streamOf(sharedStrings, oddSheet))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, open := range []func([]byte, stored.Limits) (*stored.Workbook, error){Open, OpenStream} {
			if w, err := open(data, storedtest.Limits); err == nil {
				storedtest.CheckLimits(t, w)
			}
		}
	})
}
