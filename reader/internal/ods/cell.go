package ods

import (
	"bytes"
	"strconv"
	"strings"
	"time"

	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/xmltags"
)

// maxSpaces bounds a run of spaces, at the most that a cell of Excel holds.
const maxSpaces = 32767

// cellScan gathers one cell.
type cellScan struct {
	isOpen          bool
	repeats         int
	spanned, matrix [2]int // rows and columns

	valueType, value, formula string
	hasValue, isError         bool

	text       []byte // as shown, still escaped
	paragraphs int
	inText     bool
}

func (c *cellScan) open(t *xmltags.Tag) {
	*c = cellScan{isOpen: true, repeats: 1, spanned: [2]int{1, 1}, text: c.text[:0]}
	attributes(t, func(name, value []byte) {
		switch string(name) {
		case "number-columns-repeated":
			c.repeats = count(string(value))
		case "number-rows-spanned":
			c.spanned[0] = count(string(value))
		case "number-columns-spanned":
			c.spanned[1] = count(string(value))
		case "number-matrix-rows-spanned":
			c.matrix[0] = count(string(value))
		case "number-matrix-columns-spanned":
			c.matrix[1] = count(string(value))
		case "value-type": // LibreOffice adds one of its own, which also knows errors
			if string(value) == "error" {
				c.isError = true
			} else {
				c.valueType = string(value)
			}
		case "value", "date-value", "time-value", "boolean-value", "string-value":
			if !c.hasValue || string(name) != "value" {
				c.value, c.hasValue = xmltags.Unescape(value), true
			}
		case "formula":
			c.formula = xmltags.Unescape(value)
		}
	})
}

// content takes a tag inside the cell, and reports whether it is part of the cell's text.
func (c *cellScan) content(t *xmltags.Tag) bool {
	switch name := string(t.Name); {
	case name == "p" || name == "h":
		if !t.Closing {
			c.paragraphs++
			if c.paragraphs > 1 {
				c.text = append(c.text, '\n')
			}
		}
		c.inText = t.Opens()
	case !c.inText:
		return false
	case t.Closing:
	case name == "s":
		c.text = append(c.text, bytes.Repeat([]byte{' '}, min(count(attribute(t, "c")), maxSpaces))...)
	case name == "tab":
		c.text = append(c.text, '\t')
	case name == "line-break":
		c.text = append(c.text, '\n')
	}
	if c.inText {
		c.text = append(c.text, t.Text...)
	}
	return true
}

// close gives the cell that was gathered.
func (c *cellScan) close(row, col int) stored.Cell {
	c.isOpen = false
	cell := stored.Cell{Row: row, Col: col}
	shown := strings.ToValidUTF8(xmltags.Unescape(c.text), "\ufffd")
	if c.formula != "" {
		cell.Formula = &stored.Formula{Text: translate(c.formula), Row: row, Col: col}
		if c.matrix[0] > 0 && c.matrix[1] > 0 {
			cell.Formula.Array = span(row, col, c.matrix)
		}
	}
	// Older programs save an error as the number 0, and show what it is.
	showsError := strings.HasPrefix(shown, "#") && !strings.HasPrefix(shown, "##") || strings.HasPrefix(shown, "Err:")
	switch {
	case c.isError, c.formula != "" && showsError && c.value == "0":
		cell.Kind, cell.Text = stored.Error, "#VALUE!"
		if strings.HasPrefix(shown, "#") {
			cell.Text = shown
		}
	case c.hasValue && c.valueType != "string" && c.valueType != "":
		c.readNumber(&cell)
	case c.hasValue && c.value != "" && c.valueType == "string":
		cell.Kind, cell.Text = stored.Text, strings.ToValidUTF8(c.value, "\ufffd")
	case c.formula != "" && c.paragraphs == 0 && !c.hasValue:
		cell.Kind = stored.Unsaved
	case shown != "" || c.formula != "":
		cell.Kind, cell.Text = stored.Text, shown
	}
	return cell
}

var durationUnits = strings.NewReplacer("PT", "", "H", "h", "M", "m", "S", "s")

func (c *cellScan) readNumber(cell *stored.Cell) {
	cell.Kind = stored.Number
	switch c.valueType {
	case "boolean":
		cell.Kind = stored.Bool
		if c.value == "true" {
			cell.Number = 1
		}
	case "date":
		day, ok := stored.ParseISODate(c.value)
		cell.Number, cell.Format = day, stored.Date
		if !ok {
			cell.Kind, cell.Text = stored.Text, c.value
		}
	case "time":
		length, bad := time.ParseDuration(durationUnits.Replace(c.value))
		cell.Number = length.Hours() / 24
		if bad != nil {
			cell.Kind, cell.Text = stored.Text, c.value
		}
	default:
		if c.valueType == "percentage" {
			cell.Format = stored.Percent
		}
		x, bad := strconv.ParseFloat(strings.TrimSpace(c.value), 64)
		cell.Number = x
		if bad != nil {
			cell.Kind, cell.Text = stored.Error, "#NUM!"
		}
	}
}
