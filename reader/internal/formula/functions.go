package formula

import (
	"math"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// function is a worksheet function, with the least and the most arguments that it takes.
type function struct {
	least, most int
	call        call
}

type call func(e *evaluation, args []*node) operand

const many = 255

// functions has every function that is calculated. The reader's testdata/formulas.txt has cases of each.
var functions map[string]function

// The table is filled here, since its functions evaluate their arguments through it.
func init() {
	functions = map[string]function{
		"TRUE": {0, 0, constant(truth(true))}, "FALSE": {0, 0, constant(truth(false))},
		"NA": {0, 0, constant(errMissing)}, "PI": {0, 0, constant(number(math.Pi))},

		"IF": {2, 3, branch}, "IFS": {2, many, firstTrue}, "CHOOSE": {2, many, choose},
		"IFERROR": {2, 2, fallback(Value.isError)}, "IFNA": {2, 2, fallback(isMissing)},
		"AND": {1, many, logical(true)}, "OR": {1, many, logical(false)}, "NOT": {1, 1, ofValues(not)},
		"ISBLANK": {1, 1, is(ofKind(stored.Blank))}, "ISNUMBER": {1, 1, is(Value.isNumber)},
		"ISTEXT": {1, 1, is(ofKind(stored.Text))}, "ISERROR": {1, 1, is(Value.isError)},
		"ISNA": {1, 1, is(isMissing)}, "ISERR": {1, 1, is(isOtherError)}, "N": {1, 1, numberOrZero},

		"ABS": {1, 1, ofNumber(math.Abs)}, "SQRT": {1, 1, ofNumber(math.Sqrt)}, "EXP": {1, 1, ofNumber(math.Exp)},
		"LN": {1, 1, ofNumber(math.Log)}, "LOG10": {1, 1, ofNumber(math.Log10)}, "LOG": {1, 2, ofNumbers(logarithm)},
		"SIGN": {1, 1, ofNumber(sign)}, "INT": {1, 1, ofNumber(floor)}, "MOD": {2, 2, ofNumbers(modulo)},
		"POWER": {2, 2, ofNumbers(power)}, "ROUND": {2, 2, rounding(math.Round)},
		"ROUNDDOWN": {2, 2, rounding(math.Trunc)}, "TRUNC": {1, 2, rounding(math.Trunc)},
		"ROUNDUP": {2, 2, rounding(awayFromZero)},
		"CEILING": {2, 2, toMultiple(math.Ceil)}, "FLOOR": {2, 2, toMultiple(math.Floor)},

		"SUM": {1, many, ofTally(tally.total)}, "AVERAGE": {1, many, ofTally(tally.mean)},
		"MIN": {1, many, ofTally(tally.least)}, "MAX": {1, many, ofTally(tally.most)},
		"PRODUCT": {1, many, ofTally(tally.multiplied)}, "COUNT": {1, many, countNumbers},
		"COUNTA": {1, many, countFilled}, "SUMPRODUCT": {1, many, sumProduct},
		"MEDIAN": {1, many, ofList(median)}, "SUMSQ": {1, many, ofList(sumOfSquares)},
		"STDEV": {1, many, spread(1, 0.5)}, "STDEV.S": {1, many, spread(1, 0.5)},
		"STDEVP": {1, many, spread(0, 0.5)}, "STDEV.P": {1, many, spread(0, 0.5)},
		"VAR": {1, many, spread(1, 1)}, "VAR.S": {1, many, spread(1, 1)},
		"VARP": {1, many, spread(0, 1)}, "VAR.P": {1, many, spread(0, 1)},
		"LARGE": {2, 2, ranked(true)}, "SMALL": {2, 2, ranked(false)}, "NPV": {2, many, presentValue},

		"SUMIF": {2, 3, underOne(tally.total)}, "AVERAGEIF": {2, 3, underOne(tally.mean)},
		"SUMIFS": {3, many, underAll(tally.total)}, "AVERAGEIFS": {3, many, underAll(tally.mean)}, //nolint:misspell // its name
		"MINIFS": {3, many, underAll(tally.least)}, "MAXIFS": {3, many, underAll(tally.most)},
		"COUNTIF": {2, 2, countIf}, "COUNTIFS": {2, many, countIf}, "COUNTBLANK": {1, 1, countBlank},

		"INDEX": {2, 3, index}, "OFFSET": {3, 5, offset}, "TRANSPOSE": {1, 1, transpose},
		"MATCH": {2, 3, match}, "LOOKUP": {3, 3, vectorLookup(false)}, "XLOOKUP": {3, 4, vectorLookup(true)},
		"VLOOKUP": {3, 4, tableLookup(true)}, "HLOOKUP": {3, 4, tableLookup(false)},
		"ROW": {0, 1, place(true)}, "COLUMN": {0, 1, place(false)},
		"ROWS": {1, 1, extent(true)}, "COLUMNS": {1, 1, extent(false)},

		"DATE": {3, 3, ofNumbers(date)}, "YEAR": {1, 1, ofDate(yearOf)}, "MONTH": {1, 1, ofDate(monthOf)},
		"DAY": {1, 1, ofDate(dayOf)}, "EDATE": {2, 2, monthsLater(false)}, "EOMONTH": {2, 2, monthsLater(true)},

		"CONCATENATE": {1, many, ofValues(concatenate)}, "CONCAT": {1, many, concatenateCells},
		"LEFT": {1, 2, ofText(left)}, "RIGHT": {1, 2, ofText(right)}, "MID": {3, 3, ofText(middle)},
		"LEN": {1, 1, ofText(length)}, "TRIM": {1, 1, ofText(trimSpaces)},
		"UPPER": {1, 1, ofText(upper)}, "LOWER": {1, 1, ofText(lower)}, "VALUE": {1, 1, ofValues(valueOf)},
	}
}

func (e *evaluation) call(n *node) operand {
	f, known := functions[n.name]
	switch {
	case n.name == "_":
		return scalar(e.refuse("is in a binary workbook"))
	case !known:
		return scalar(e.refuse("uses " + n.name))
	case len(n.args) < f.least || len(n.args) > f.most:
		return scalar(e.refuse("uses " + n.name + " in a form that is not known here"))
	}
	return f.call(e, n.args)
}

func constant(v Value) call { return func(*evaluation, []*node) operand { return scalar(v) } }

// ofValues makes a function of single values.
func ofValues(f func(e *evaluation, v []Value) Value) call {
	return func(e *evaluation, args []*node) operand {
		operands := make([]operand, len(args))
		for i, arg := range args {
			operands[i] = e.evaluate(arg)
		}
		return e.each(func(v []Value) Value { return f(e, v) }, operands...)
	}
}

// ofNumbers makes a function of numbers, which passes on the first error among them.
func ofNumbers(f func(e *evaluation, x []float64) Value) call {
	return ofValues(func(e *evaluation, values []Value) Value {
		x, err := e.asNumbers(values)
		if err.isError() {
			return err
		}
		return f(e, x)
	})
}

func ofNumber(f func(float64) float64) call {
	return ofNumbers(func(_ *evaluation, x []float64) Value { return number(f(x[0])) })
}

func (e *evaluation) asNumbers(values []Value) (x []float64, err Value) {
	for _, v := range values {
		v = e.asNumber(v)
		if v.isError() {
			return nil, v
		}
		x = append(x, v.Number)
	}
	return x, Value{}
}

// whole cuts a number to an integer that is safe to count with.
func whole(x float64) int { return int(max(-1e8, min(1e8, significant(x)))) }

// integers evaluates arguments that must each be one whole number. One that is left out is 0.
func (e *evaluation) integers(args []*node) (n []int, err Value) {
	for _, arg := range args {
		v := e.asNumber(e.value(arg))
		if v.isError() {
			return nil, v
		}
		n = append(n, whole(v.Number))
	}
	return n, Value{}
}
