package formula

import (
	"math"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// evaluation is the calculation of one cell.
type evaluation struct {
	*Calculator
	sheetIndex, row, col int
	mode                 mode
	// refusal says why the cell cannot be calculated. Unlike an error, no IFERROR can hide it.
	refusal string
}

// mode says what becomes of a range where one value is wanted.
type mode uint8

const (
	single       mode = iota // it is refused
	inSumProduct             // operators and simple functions take each value in turn; IF does not
	inArray                  // all take each value in turn
)

func (e *evaluation) refuse(why string) Value {
	if e.refusal == "" {
		e.refusal = why
	}
	return errValue
}

// spend counts work, and reports whether the evaluation should go on.
func (e *evaluation) spend(steps int) bool {
	const betweenChecks = 1 << 20
	if (e.steps+int64(steps))/betweenChecks != e.steps/betweenChecks && e.err == nil {
		e.err = e.stop()
	}
	e.steps += int64(steps)
	if e.steps > maxSteps || e.err != nil {
		e.refuse("is among more formulas than can be calculated in good time")
	}
	return e.refusal == ""
}

// result gives the value of the cell's formula.
func (e *evaluation) result(f *stored.Formula) Value {
	tree := e.parsed[f]
	if tree == nil {
		tree = e.index.parse(e.sheetIndex, f)
		if f.Shared || f.Array.Size() > 1 {
			e.parsed[f] = tree
		}
	}
	if !f.IsArray() {
		return e.value(tree)
	}
	row, col := e.row-f.Array.Top, e.col-f.Array.Left
	whole, known := e.arrays[f]
	if !known {
		e.row, e.col, e.mode = f.Row, f.Col, inArray
		whole = operand{array: e.arrayOf(e.evaluate(tree))}
		if e.refusal == "" && f.Array.Size() > 1 {
			e.arrays[f] = whole
		}
	}
	// A dynamic array that a script saved in one cell would spill over the cells beside it.
	if len(whole.array.values) > 1 && f.Array.Size() == 1 {
		return e.refuse("gives more values than its cell can hold")
	}
	return whole.array.stretched(row, col)
}

// read gives a cell's value, calculating it first if need be.
func (e *evaluation) read(cell *entry) Value {
	p := cell.pending
	switch {
	case p == nil:
		return cell.value
	case e.refusal != "":
		return errValue
	case p.state == running:
		return e.refuse("depends on itself")
	case p.state == waiting && e.depth >= maxDepth:
		e.deferred = cell
	case p.state == waiting:
		e.calculate(cell)
	}
	switch {
	case e.deferred != nil:
		return e.refuse("waits for another cell")
	case cell.value.Kind == stored.Unsaved:
		return e.refuse("depends on another that cannot be calculated")
	}
	return cell.value
}

func (e *evaluation) evaluate(n *node) operand {
	if !e.spend(1) {
		return scalar(errValue)
	}
	switch n.kind {
	case constantNode:
		return scalar(n.value)
	case arrayNode:
		return operand{array: n.array}
	case referenceNode:
		if len(n.refs) > 1 {
			return scalar(e.refuse("refers to a run of sheets outside a sum"))
		}
		return e.rangeOf(n.refs[0])
	case operatorNode:
		return e.operate(n)
	case callNode:
		return e.call(n)
	}
	return scalar(e.refuse(n.name))
}

func (e *evaluation) rangeOf(ref Reference) operand {
	return operand{area: area{sheet: e.sheet(int(ref.Sheet)), Range: ref.At(e.row, e.col)}}
}

// value evaluates what must be one value.
func (e *evaluation) value(n *node) Value { return e.one(e.evaluate(n)) }

func (e *evaluation) operate(n *node) operand {
	if len(n.args) == 1 {
		negate := func(v []Value) Value { return e.arithmetic("*", number(-1), v[0]) }
		return e.each(negate, e.evaluate(n.args[0]))
	}
	left, right := e.evaluate(n.args[0]), e.evaluate(n.args[1])
	if n.name != ":" {
		return e.each(func(v []Value) Value { return e.apply(n.name, v[0], v[1]) }, left, right)
	}
	if !left.isRange() || left.sheet != right.sheet {
		return scalar(e.refuse("joins what are not two cells of one sheet"))
	}
	left.Range = stored.Range{
		Top:    min(left.Top, right.Top),
		Left:   min(left.Left, right.Left),
		Bottom: max(left.Bottom, right.Bottom),
		Right:  max(left.Right, right.Right),
	}
	return left
}

// maxText is the most characters that a cell holds.
const maxText = 32767

func (e *evaluation) apply(symbol string, a, b Value) Value {
	switch {
	case a.isError():
		return a
	case b.isError():
		return b
	}
	switch symbol {
	case "&":
		if len(a.Text)+len(b.Text) > maxText {
			return e.refuse("makes too long a text")
		}
		return text(e.asText(a).Text + e.asText(b).Text)
	case "=", "<>":
		return truth(equal(a, b) == (symbol == "="))
	case "<", "<=", ">", ">=":
		return truth(holds(symbol, e.compare(a, b)))
	}
	return e.arithmetic(symbol, a, b)
}

// holds reports whether a comparison is true of two values in some order.
func holds(symbol string, order int) bool {
	return order < 0 && symbol[0] == '<' || order > 0 && symbol[0] == '>' || order == 0 && len(symbol) == 2
}

func (e *evaluation) arithmetic(symbol string, a, b Value) Value {
	a = e.asNumber(a)
	if a.isError() {
		return a
	}
	b = e.asNumber(b)
	if b.isError() {
		return b
	}
	switch x, y := a.Number, b.Number; symbol {
	case "+":
		return number(add(x, y))
	case "-":
		return number(add(x, -y))
	case "*":
		return number(x * y)
	case "/":
		return divide(x, y)
	default:
		return e.power(x, y)
	}
}

// add gives 0 where two numbers cancel but for noise, as spreadsheets do: 0.3 - 0.1 - 0.2 is 0.
func add(x, y float64) float64 {
	if nearlyEqual(x, -y) {
		return 0
	}
	return x + y
}

func divide(x, y float64) Value {
	if y == 0 {
		return errDivide
	}
	return number(x / y)
}

func (e *evaluation) power(x, y float64) Value {
	if x == 0 && y <= 0 || x < 0 && y != math.Trunc(y) {
		return e.refuse("takes a power on which spreadsheet programs differ")
	}
	return number(math.Pow(x, y))
}
