package compute

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/reader"
)

// largest bounds the size of an input, so that its square and cube stay finite and its units digit means something.
const largest = 1e15

// Entry is a parameter or a table's cell, read and checked as its Field says.
type Entry struct {
	Given  bool              // typed by the user, rather than a default or absent
	Number float64           // NaN if there is none
	Word   string            // the ID of the Choice; of a List, the first
	Words  []string          // the IDs in a List
	Dist   dist.Distribution // nil if there is none
	Cell   reader.Cell

	field  *Field
	origin string // where a parameter from outside the sheet came from
}

// Text gives the entry as typed, or its default; "" if it has neither.
func (e Entry) Text() string { return e.Cell.String() }

// Present reports whether there is a value, typed or by default.
func (e Entry) Present() bool { return e.Cell.Kind != reader.Empty }

// Int gives a whole number; 0 if there is none.
func (e Entry) Int() int {
	if !numeric.Finite(e.Number) {
		return 0
	}
	return int(e.Number)
}

// Yes reports whether a Flag is set.
func (e Entry) Yes() bool { return e.Word == "yes" }

// Choice gives the place of the entry's word among its field's Choices; 0 if it has none.
func (e Entry) Choice() int {
	return max(0, slices.IndexFunc(e.field.Choices, func(c Choice) bool { return c.ID == e.Word }))
}

// Or gives the entry if the user typed it, and otherwise the fallback.
func (e Entry) Or(fallback Entry) Entry {
	if e.Given {
		return e
	}
	return fallback
}

// Value gives the entry for an exhibit, linked to its input cell.
func (e Entry) Value() Value {
	switch {
	case len(e.Words) > 1:
		var labels []string
		for _, word := range e.Words {
			c, _ := e.field.choice(word)
			labels = append(labels, c.Name())
		}
		return Word(strings.Join(e.Words, ","), strings.Join(labels, ", "))
	case e.Word != "":
		c, _ := e.field.choice(e.Word)
		return Word(c.ID, c.Name())
	case e.Dist == nil && !math.IsNaN(e.Number):
		return Num(e.Number).From(e.Cell)
	case e.Present():
		return Str(e.Text())
	}
	return Null()
}

// Faultf makes a fault that names the entry's cell, or where else it came from.
func (e Entry) Faultf(format string, args ...any) *reader.Fault {
	return given{cell: e.Cell, origin: e.origin}.fault(fmt.Sprintf(format, args...))
}

// distParser reads distribution text; a scope's one can find table(Name).
type distParser func(reader.Cell) (dist.Distribution, error)

// absent is the field's entry where nothing was typed.
func (f *Field) absent(at reader.Address) Entry {
	e := Entry{Number: math.NaN(), field: f}
	if f.Default != "" {
		var problem string
		e, problem = f.read(reader.ParseCell(f.Default), false, plainDist)
		if problem != "" {
			panic("the default of " + f.Label + ": " + problem)
		}
	}
	e.Given, e.Cell.At = false, at
	if f.Default != "" {
		e.Cell.Kind = reader.Text // so that no link leads to the empty cell
	}
	return e
}

// isBlank reports whether a cell holds no value for the field.
func (f *Field) isBlank(c reader.Cell) bool {
	switch c.Kind {
	case reader.Missing:
		return f.Type != Text && !f.Required || strings.HasPrefix(c.String(), "#") && f.Type == Text
	case reader.Dash:
		return f.Type == Text || f.Type == Flag || f.Type == Distribution || !f.Range.Holds(0)
	}
	return c.Kind == reader.Empty
}

// read types a filled cell. inPercent says that its header gives the unit %.
func (f *Field) read(c reader.Cell, inPercent bool, parseDist distParser) (e Entry, problem string) {
	e = Entry{Given: true, Number: math.NaN(), Cell: c, field: f}
	if c.Kind == reader.Text && f.FromText != nil {
		if x, ok := f.FromText(c); ok && f.Range.Holds(x) {
			e.Number = x
			return e, ""
		}
	}
	switch {
	case c.Kind == reader.Error:
		return e, fmt.Sprintf("the cell holds %s; mend its formula, or type %s", c, f.Accepts())
	case f.Type == Distribution:
		var err error
		if e.Dist, err = parseDist(c); err != nil {
			return e, err.Error()
		}
		if c.Kind == reader.Number {
			e.Number = c.Number
			if !f.Range.Holds(c.Number) {
				return e, f.outOfRange(c)
			}
		}
		return e, ""
	case f.Type == Text && f.Choices == nil:
		return e, ""
	case f.Type == Text || f.Type == Flag || c.Kind == reader.Text && f.Choices != nil:
		return f.readWords(e)
	case c.Kind != reader.Number && c.Kind != reader.Dash:
		return e, fmt.Sprintf("%q is not a number; type %s", c, f.Accepts())
	}
	x := c.Number
	if inPercent && !c.Percent && f.Type.IsPercent() {
		x /= 100
	}
	base, bare := f.Type.Base(), !c.Percent && !inPercent
	switch {
	case math.Abs(x) > largest:
		return e, fmt.Sprintf("%s is too large; state it in larger units", c)
	case bare && (base == Percent && math.Abs(x) > 1 || base == Ratio && math.Abs(x) > 10):
		return e, fmt.Sprintf("%s would be %s; if %s%% is meant, type %[3]s%% or %s", c, Percent.Digits(0).Prose(x), c, strconv.FormatFloat(x/100, 'g', 12, 64))
	case (base == Count || base == Year) && x != math.Trunc(x):
		return e, fmt.Sprintf("%s is not a whole number; type %s", c, f.Accepts())
	case !f.Range.Holds(x):
		return e, f.outOfRange(c)
	}
	e.Number = x
	return e, ""
}

func (f *Field) outOfRange(c reader.Cell) string {
	typed := c.String()
	if c.Percent {
		typed = Percent.Prose(c.Number)
	}
	return fmt.Sprintf("%s is out of range; type %s", typed, f.Accepts())
}

func (f *Field) readWords(e Entry) (Entry, string) {
	words := []string{e.Text()}
	if f.List {
		words = splitList(e.Text())
	}
	problem := ""
	for _, word := range words {
		c, ok := f.choice(word)
		if !ok {
			problem = fmt.Sprintf("%q is not known; type %s", word, f.Accepts())
			continue
		}
		if e.Words = appendNew(e.Words, c.ID); len(e.Words) == 1 {
			e.Word = c.ID
			if f.Type != Text {
				e.Number = c.Number
			}
		}
	}
	if len(words) == 0 {
		problem = "type " + f.Accepts()
	}
	return e, problem
}

func splitList(text string) []string {
	var words []string
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ';' }) {
		if word = strings.TrimSpace(word); word != "" {
			words = append(words, word)
		}
	}
	return words
}

// distText gives a cell as distribution text; a number is a constant however it was typed.
func distText(c reader.Cell) string {
	if c.Kind == reader.Number {
		return strconv.FormatFloat(c.Number, 'f', -1, 64)
	}
	return c.String()
}

func plainDist(c reader.Cell) (dist.Distribution, error) {
	d, _, err := dist.Parse(distText(c), nil)
	return d, err
}
