package audit

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/reader"
)

// CellChange is a cell that is not as it was written. With no Cell, a whole sheet was added or removed.
type CellChange struct {
	Sheet, Cell string
	Was, Is     string
	Typed       bool // it holds a value now, and no formula
}

// IsFigure reports whether the change touches a figure, and not only words.
func (c CellChange) IsFigure() bool {
	_, wasNumber := number(c.Was)
	_, isNumber := number(c.Is)
	return wasNumber || isNumber || c.Cell == "" || strings.HasPrefix(c.Is, "=")
}

// comparison sets a workbook as it is against the same as it was written.
type comparison struct {
	written, found *excelize.File
	changes        []CellChange
}

// compareCells lists the cells whose values differ: first those that were typed over, then those that followed.
func compareCells(written []byte, path string) ([]CellChange, error) {
	options := excelize.Options{RawCellValue: true, UnzipSizeLimit: 1 << 30}
	before, err := excelize.OpenReader(bytes.NewReader(written), options)
	if err != nil {
		return nil, err
	}
	defer before.Close()
	after, err := excelize.OpenFile(path, options)
	if err != nil {
		return nil, err
	}
	defer after.Close()
	c := &comparison{written: before, found: after}
	for _, sheet := range before.GetSheetList() {
		if !slices.Contains(after.GetSheetList(), sheet) {
			c.changes = append(c.changes, CellChange{Sheet: sheet, Was: "there", Is: "gone", Typed: true})
		} else if err := c.sheet(sheet); err != nil {
			return nil, err
		}
	}
	for _, sheet := range after.GetSheetList() {
		if !slices.Contains(before.GetSheetList(), sheet) {
			c.changes = append(c.changes, CellChange{Sheet: sheet, Was: "absent", Is: "added", Typed: true})
		}
	}
	followed := slices.DeleteFunc(slices.Clone(c.changes), func(c CellChange) bool { return c.Typed })
	return append(slices.DeleteFunc(c.changes, func(c CellChange) bool { return !c.Typed }), followed...), nil
}

func (c *comparison) sheet(name string) error {
	before, beforeErr := c.written.GetRows(name)
	after, afterErr := c.found.GetRows(name)
	if err := errors.Join(beforeErr, afterErr); err != nil {
		return err
	}
	for r := range max(len(before), len(after)) {
		was, is := at(before, r), at(after, r)
		// Another program's arithmetic leaves other traces where a figure is really 0.
		noise := 1e-12
		for _, text := range was {
			if x, ok := number(text); ok {
				noise = max(noise, 1e-12*math.Abs(x))
			}
		}
		for k := range max(len(was), len(is)) {
			if !agree(at(was, k), at(is, k), noise) {
				cell := reader.Address{Row: int32(r + 1), Col: int32(k + 1)}.Ref()
				c.add(CellChange{Sheet: name, Cell: cell, Was: at(was, k), Is: at(is, k)})
			}
		}
	}
	return nil
}

// add passes over a formula that has merely gained or lost its saved value.
func (c *comparison) add(change CellChange) {
	before, _ := c.written.GetCellFormula(change.Sheet, change.Cell) // the cell is on the sheet
	after, _ := c.found.GetCellFormula(change.Sheet, change.Cell)
	isSameFormula := before != "" && plainFormula(before) == plainFormula(after)
	if isSameFormula && (change.Was == "" || change.Is == "") {
		return
	}
	if change.Is == "" && after != "" {
		change.Is = "=" + after
	}
	change.Typed = !isSameFormula
	c.changes = append(c.changes, change)
}

// plainFormula drops what spreadsheet programs spell each in their own way.
func plainFormula(formula string) string { return spellings.Replace(strings.ToUpper(formula)) }

var spellings = strings.NewReplacer(" ", "", "'", "", "_XLFN.", "", "()", "")

func at[T any](list []T, i int) (item T) {
	if i < len(list) {
		return list[i]
	}
	return item
}

func number(text string) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

// agree takes figures that agree to nine digits as the same, since a spreadsheet program recalculates what it opens.
func agree(was, is string, noise float64) bool {
	if was == is {
		return true
	}
	x, wasNumber := number(was)
	y, isNumber := number(is)
	if wasNumber && isNumber {
		return math.Abs(x-y) <= 1e-9*math.Abs(x)+noise
	}
	return slices.Equal(strings.Fields(was), strings.Fields(is))
}
