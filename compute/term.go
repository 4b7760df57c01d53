package compute

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Term is one cell's formula with every name resolved to a cell.
type Term struct {
	Kind TermKind
	// Op is + - * / ^ = <> < <= > or >= for an operator (- with one argument
	// negates); abs, sqrt, exp, ln, normsinv, normsdist, isnumber, n, if, min, max, and
	// or or for a call; sum, product, average, least, greatest, count or stdev for an aggregate.
	Op       string
	Args     []Term
	Constant Value
	Cell     Ref
	// Assumption points into the Assumptions of an analysis.
	Assumption *Assumption
}

// TermKind says what a Term is.
type TermKind uint8

// The kinds of term.
const (
	ConstantTerm TermKind = iota
	CellTerm
	AssumptionTerm
	OperatorTerm
	CallTerm
	AggregateTerm // has one argument for each row, at least one, in the table's order
)

// eval works the term out. Truth is 1 or 0, a null operand gives null, and an empty entry is "".
func (t Term) eval() Value {
	switch t.Kind {
	case ConstantTerm:
		return t.Constant
	case CellTerm:
		if t.isEntry() && t.Cell.Value().IsNull() {
			return Str("")
		}
		return t.Cell.Value()
	case AssumptionTerm:
		return t.Assumption.Value
	}
	switch t.Op {
	case "isnumber":
		return truth(t.Args[0].eval().IsNumber())
	case "n":
		return Num(t.Args[0].eval().number)
	case "if":
		switch test := t.Args[0].eval(); {
		case !test.IsNumber():
			return Value{}
		case test.number != 0:
			return t.Args[1].eval()
		}
		return t.Args[2].eval()
	}
	if isComparison(t.Op) {
		a, b := t.Args[0].eval(), t.Args[1].eval()
		if a.IsNull() || b.IsNull() {
			return Value{}
		}
		return truth(compare(a, t.Op, b))
	}
	xs := make([]float64, 0, len(t.Args))
	for _, arg := range t.Args {
		if v := arg.eval(); v.IsNumber() {
			xs = append(xs, v.number)
		} else if t.Kind != AggregateTerm || !arg.isEntry() {
			return Value{}
		}
	}
	return apply(t.Op, xs)
}

func (t Term) isEntry() bool {
	if t.Kind != CellTerm {
		return false
	}
	_, ok := t.Cell.Value().EntryCell()
	return ok
}

func apply(op string, xs []float64) Value {
	switch op {
	case "+", "sum":
		return Num(floats.SumCompensated(xs))
	case "-":
		if len(xs) == 1 {
			return Num(-xs[0])
		}
		return Num(xs[0] - xs[1])
	case "*", "product":
		return Num(floats.Prod(xs))
	case "/":
		return Num(xs[0] / xs[1])
	case "^":
		if xs[0] == 0 && xs[1] == 0 { // an error in Excel
			return Value{}
		}
		return Num(math.Pow(xs[0], xs[1]))
	case "abs":
		return Num(math.Abs(xs[0]))
	case "sqrt":
		return Num(math.Sqrt(xs[0]))
	case "exp":
		return Num(math.Exp(xs[0]))
	case "ln":
		return Num(math.Log(xs[0]))
	case "normsdist":
		return Num(distuv.UnitNormal.CDF(xs[0]))
	case "normsinv":
		if xs[0] > 0 && xs[0] < 1 {
			return Num(distuv.UnitNormal.Quantile(xs[0]))
		}
	case "min", "least":
		return Num(slices.Min(xs))
	case "max", "greatest":
		return Num(slices.Max(xs))
	case "average":
		return Num(stat.Mean(xs, nil))
	case "stdev":
		return Num(stat.StdDev(xs, nil))
	case "count":
		return Int(len(xs))
	case "and":
		return truth(!slices.Contains(xs, 0))
	case "or":
		return truth(slices.ContainsFunc(xs, func(x float64) bool { return x != 0 }))
	}
	return Value{}
}

func truth(b bool) Value {
	if b {
		return Num(1)
	}
	return Num(0)
}

func compare(a Value, op string, b Value) bool {
	if a.kind != b.kind {
		return op == "<>"
	}
	order := cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text))
	switch op {
	case "=":
		return order == 0
	case "<>":
		return order != 0
	case "<":
		return order < 0
	case "<=":
		return order <= 0
	case ">":
		return order > 0
	}
	return order >= 0
}

// scale is the size of the largest figure that the term adds or subtracts,
// which bounds what rounding can do to a result near zero.
func (t Term) scale() float64 {
	size := math.Abs(t.eval().number)
	if t.Op == "*" || t.Op == "/" {
		a, b := t.Args[0].scale(), t.Args[1].scale()
		if t.Op == "*" {
			return a * b
		}
		return a / math.Abs(t.Args[1].eval().number)
	}
	if t.Kind == OperatorTerm && t.Op != "^" || t.Kind == AggregateTerm || t.Op == "max" || t.Op == "min" || t.Op == "abs" || t.Op == "if" {
		for _, arg := range t.Args {
			if s := arg.scale(); numeric.Finite(s) {
				size = max(size, s)
			}
		}
	}
	return size
}

// gives reports whether the term works out to the value, rounding aside.
func (t Term) gives(want Value) bool {
	got := t.eval()
	if !got.IsNumber() || !want.IsNumber() {
		return got.identity() == want.identity()
	}
	gap := math.Abs(got.number - want.number)
	return gap <= 1e-10*math.Abs(want.number) || gap <= 1e-12*t.scale()
}
