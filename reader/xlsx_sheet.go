package reader

import (
	"bytes"
	"math"
	"strconv"
)

// richText gathers the runs of a string, leaving out phonetic guides.
type richText struct {
	raw      []byte
	phonetic bool
}

func (r *richText) visit(t *tag) {
	switch string(t.name) {
	case "rPh":
		r.phonetic = !t.closing && !t.empty
	case "t":
		if !t.closing && !t.empty && !r.phonetic {
			r.raw = append(r.raw, t.text...)
		}
	}
}

func (w *workbook) readStrings(part string) error {
	if w.parts[part] == nil {
		return nil
	}
	var text richText
	return w.scan(part, func(t *tag) error {
		text.visit(t)
		if string(t.name) == "si" && (t.closing || t.empty) {
			w.strings, text.raw = append(w.strings, cellText(text.raw)), text.raw[:0]
			if len(w.strings) > max(w.limits.Cells, 1<<16) {
				return tooLarge(int64(w.limits.Cells), "cells")
			}
		}
		return nil
	})
}

// sheetScan is the state of reading one worksheet.
type sheetScan struct {
	*workbook
	sheet  *Sheet
	tab    string // the sheet's name in the workbook
	out    gridBuilder
	merged [][2]Address
	inData bool

	row, col          int
	last              int64 // the place of the last filled cell, in reading order
	style             int
	kind              []byte // the attribute t
	value             richText
	formula, hasValue bool
}

func (w *workbook) readSheet(s *Sheet, tab, part string) error {
	sc := sheetScan{workbook: w, sheet: s, tab: tab}
	if err := w.scan(part, sc.visit); err != nil {
		return err
	}
	s.grid = sc.out.grid()
	s.dropCovered(sc.merged)
	return nil
}

func (sc *sheetScan) visit(t *tag) error {
	switch string(t.name) {
	case "c":
		if !t.closing {
			sc.openCell(t)
		} else if sc.inData {
			return sc.closeCell()
		}
	case "v":
		if sc.hasValue = true; !t.closing && !t.empty && string(sc.kind) != "inlineStr" {
			sc.value.raw = append(sc.value.raw, t.text...)
		}
	case "f":
		sc.formula = true
	case "row":
		if !t.closing {
			sc.row, sc.col = sc.row+1, 0
			if n := atoi(string(t.attr("r"))); n > 0 {
				sc.row = n
			}
		}
	case "sheetData":
		sc.inData = !t.closing && !t.empty
	case "mergeCell":
		if from, to, ok := bytes.Cut(t.attr("ref"), []byte(":")); ok && !t.closing {
			sc.merged = append(sc.merged, [2]Address{parseRef(from), parseRef(to)})
		}
	default:
		sc.value.visit(t)
	}
	return nil
}

func (sc *sheetScan) openCell(t *tag) {
	sc.col++
	sc.style, sc.kind, sc.value.raw, sc.formula, sc.hasValue = 0, sc.kind[:0], sc.value.raw[:0], false, false
	for name, value := t.nextAttr(); name != nil; name, value = t.nextAttr() {
		switch string(name) {
		case "r":
			at := parseRef(value)
			sc.row, sc.col = int(at.Row), int(at.Col)
		case "s":
			sc.style = atoi(string(value))
		case "t":
			sc.kind = append(sc.kind, value...)
		}
	}
}

// parseRef reads an address such as D7, or gives the zero Address.
func parseRef(ref []byte) Address {
	var at Address
	i := 0
	for ; i < len(ref) && i < 3 && 'A' <= ref[i] && ref[i] <= 'Z'; i++ {
		at.Col = 26*at.Col + int32(ref[i]-'A'+1)
	}
	if at.Row = int32(atoi(string(ref[i:]))); at.Row <= 0 {
		return Address{}
	}
	return at
}

func (sc *sheetScan) closeCell() error {
	place := int64(sc.row)<<16 + int64(sc.col)
	if sc.row < 1 || sc.row > math.MaxInt32 || sc.col < 1 || sc.col > maxColumns {
		return errDamaged
	}
	c, err := sc.content()
	if err != nil || c.Kind == Empty {
		return err
	}
	sc.cells, sc.text = sc.cells+1, sc.text+len(c.text)
	switch {
	case place <= sc.last:
		return errDamaged
	case sc.cells > sc.limits.Cells:
		return tooLarge(int64(sc.limits.Cells), "cells")
	case int64(sc.text) > sc.limits.Bytes:
		return tooLarge(sc.limits.Bytes, "bytes unpacked")
	}
	sc.last = place
	sc.out.add(int32(sc.row), sc.col, c)
	return nil
}

// content gives the cell just scanned: a stored number or date, an error, or untyped text.
func (sc *sheetScan) content() (Cell, error) {
	raw := sc.value.raw
	if sc.formula && sc.uncalculated() {
		result, err := sc.calc.value(sc.tab, Address{sc.sheet, int32(sc.row), int32(sc.col)})
		if v, bad := strconv.ParseFloat(result.text, 64); bad == nil && result.Kind == Text {
			return sc.stored(v), err
		}
		return result, err
	}
	if len(raw) == 0 {
		return Cell{}, nil
	}
	switch string(sc.kind) {
	case "s":
		n := atoi(trim(string(raw)))
		if n < 0 || n >= len(sc.strings) {
			return Cell{}, errDamaged
		}
		return untyped(sc.strings[n]), nil
	case "b":
		if string(raw) == "0" || string(raw) == "false" {
			return untyped("FALSE"), nil
		}
		return untyped("TRUE"), nil
	case "", "n":
		if v, ok := plainNumber(string(raw), '.'); ok {
			return sc.stored(v), nil
		}
		if v, err := strconv.ParseFloat(string(bytes.TrimSpace(raw)), 64); err == nil {
			return sc.stored(v), nil
		}
	}
	return untyped(cellText(raw)), nil
}

// uncalculated reports whether a formula lacks its value. A formula may give
// the empty text; and some scripts cache 0 and ask for a calculation on opening.
func (sc *sheetScan) uncalculated() bool {
	if len(sc.value.raw) == 0 {
		return !sc.hasValue || string(sc.kind) != "str"
	}
	return sc.index.Calc.OnLoad && string(sc.value.raw) == "0" && string(sc.kind) != "s"
}

func untyped(text string) Cell {
	if text == "" {
		return Cell{}
	}
	return Cell{Kind: Text, text: text}
}

func (sc *sheetScan) stored(v float64) Cell {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Cell{Kind: Error, text: "#NUM!"}
	}
	format := plainFormat
	if sc.style >= 0 && sc.style < len(sc.formats) {
		format = sc.formats[sc.style]
	}
	if format == dateFormat && v >= 1 && v < lastDay-1462 {
		if sc.index.Props.Date1904 {
			v += 1462
		}
		return Cell{Kind: Date, Number: v}
	}
	return Cell{Kind: Number, Number: v, Percent: format == percentFormat}
}

// dropCovered removes the values that some programs leave, unseen, under a merged cell.
func (s *Sheet) dropCovered(merged [][2]Address) {
	g, found := &s.grid, false
	for _, m := range merged {
		for i := g.rowAt(m[0].Row); m[0].Row > 0 && i < len(g.rows) && g.rows[i].number <= m[1].Row; i++ {
			for k, end := g.seek(i, int(m[0].Col)); k < end && int32(g.slots[k].col) <= m[1].Col; k++ {
				if g.rows[i].number != m[0].Row || int32(g.slots[k].col) != m[0].Col {
					g.slots[k].kind, found = Empty, true
				}
			}
		}
	}
	if !found {
		return
	}
	var out gridBuilder
	for c := range s.Cells() {
		if c.Kind != Empty {
			out.add(c.At.Row, int(c.At.Col), c)
		}
	}
	s.grid = out.grid()
}
