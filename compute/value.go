package compute

import (
	"math"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/reader"
)

// Value is one cell of an exhibit. The zero Value is null: a figure that does not exist.
type Value struct {
	number float64
	text   string
	more   *detail
	typ    Type
	typed  bool // typ overrides the column's
	kind   valueKind
	mark   Mark
}

type valueKind uint8

const (
	nullValue valueKind = iota
	numberValue
	textValue
	totalValue
	derivedValue  // awaits its formula
	derivingValue // its formula is being worked out
)

// detail holds what few cells have, to keep long tables small.
type detail struct {
	label   string
	formula string
	fixed   bool
	input   reader.Address
	cell    Ref
	linked  bool // it shows cell
	entry   *EntryCell
	lagging bool
}

// Mark sets a cell apart in print.
type Mark uint8

// The marks.
const (
	Unmarked  Mark = iota
	Selected       // typed by the user in place of a computed figure
	Struck         // left out of an average
	Projected      // a future cell
	Strong         // the answer, or a subtotal
)

// Null is a figure that does not exist.
func Null() Value { return Value{} }

// Total is the key of a total row, or of a roll-up.
func Total() Value { return Value{kind: totalValue, text: "Total"} }

// Derived is a cell whose value is taken from its formula.
func Derived() Value { return Value{kind: derivedValue} }

// Num is a figure. NaN and the infinities are null.
func Num(x float64) Value {
	if !numeric.Finite(x) {
		return Value{}
	}
	if x == 0 {
		x = 0 // not -0
	}
	return Value{kind: numberValue, number: x}
}

// Int is a whole number.
func Int(n int) Value { return Num(float64(n)) }

// Str is a text, such as the user's name for a line.
func Str(s string) Value { return Value{kind: textValue, text: s} }

// Word is a word of the results: an id for programs, a label for people.
func Word(id, label string) Value { return Str(id).Labeled(label) }

// Bool is the word yes or no.
func Bool(b bool) Value {
	if b {
		return Str("yes")
	}
	return Str("no")
}

// Input is the number in an input cell. The workbook links to that cell.
func Input(c reader.Cell) Value { return Num(c.Number).From(c) }

// Nums makes a Value of each figure.
func Nums(xs ...float64) []Value {
	vs := make([]Value, len(xs))
	for i, x := range xs {
		vs[i] = Num(x)
	}
	return vs
}

func (v Value) with(change func(*detail)) Value {
	var d detail
	if v.more != nil {
		d = *v.more
	}
	change(&d)
	v.more = &d
	return v
}

// From links the value to the input cell that holds the same number. If the
// cell holds another, as after rescaling, the value stays a plain one.
func (v Value) From(c reader.Cell) Value {
	if v.kind != numberValue || c.Kind != reader.Number || c.Number != v.number || c.At.Row == 0 {
		return v
	}
	return v.with(func(d *detail) { d.input = c.At })
}

// Is gives the cell a formula of its own, in place of its column's.
func (v Value) Is(formula string) Value { return v.with(func(d *detail) { d.formula = formula }) }

// Fixed exempts the cell from its column's formula.
func (v Value) Fixed() Value { return v.with(func(d *detail) { d.fixed = true }) }

// Labeled sets what is printed in place of the value, as "Unlimited" for a null limit.
func (v Value) Labeled(label string) Value { return v.with(func(d *detail) { d.label = label }) }

// As gives the cell a type of its own, in place of its column's.
func (v Value) As(t Type) Value {
	v.typ, v.typed = t, true
	return v
}

// Marked sets the cell apart in print.
func (v Value) Marked(m Mark) Value {
	v.mark = m
	return v
}

// IsNull reports whether the figure does not exist.
func (v Value) IsNull() bool { return v.kind == nullValue }

// IsNumber reports whether the value is a figure.
func (v Value) IsNumber() bool { return v.kind == numberValue }

// IsTotal reports whether the value is the key of a total.
func (v Value) IsTotal() bool { return v.kind == totalValue }

// Float gives the figure, or NaN if the value is none.
func (v Value) Float() float64 {
	if v.kind != numberValue {
		return math.NaN()
	}
	return v.number
}

// Text gives a text as results.json holds it, or "" for a figure or null.
func (v Value) Text() string { return v.text }

// Label gives the words that are printed for the value, or "" if it prints as a figure or null.
func (v Value) Label() string {
	if v.more != nil && v.more.label != "" {
		return v.more.label
	}
	return v.text
}

// Mark gives the cell's mark.
func (v Value) Mark() Mark { return v.mark }

// Source gives the input cell that the value was read from.
func (v Value) Source() (reader.Address, bool) {
	if v.more == nil {
		return reader.Address{}, false
	}
	return v.more.input, v.more.input.Row > 0
}

// Cell gives the table cell that a chart's value was taken from.
func (v Value) Cell() (Ref, bool) {
	if v.more == nil {
		return Ref{}, false
	}
	return v.more.cell, v.more.cell.Table != nil
}

// Type gives the value's own type, or else that of its column.
func (v Value) Type(column Type) Type {
	if v.typed {
		return v.typ
	}
	return column
}

// Print spells the value for a report.
func (v Value) Print(column Type) string {
	if label := v.Label(); label != "" || v.kind == textValue {
		return label
	}
	return v.Type(column).Print(v.Float())
}

// identity is what two values must share to be the same key.
type identity struct {
	number float64
	text   string
	kind   valueKind
}

func (v Value) identity() identity { return identity{v.number, v.text, v.kind} }
