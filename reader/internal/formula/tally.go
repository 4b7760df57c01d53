package formula

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// tally sums up some values.
type tally struct {
	numbers, truths, filled int
	sum, product, lo, hi    float64
	err                     string // the first error among them
}

func (t *tally) add(v Value) {
	switch v.Kind {
	case stored.Blank:
	case stored.Number:
		t.join(tally{numbers: 1, filled: 1, sum: v.Number, product: v.Number, lo: v.Number, hi: v.Number})
	case stored.Error:
		t.join(tally{filled: 1, err: v.Text})
	case stored.Bool:
		t.join(tally{filled: 1, truths: 1})
	default:
		t.filled++
	}
}

func (t *tally) join(u tally) {
	switch {
	case t.numbers == 0:
		t.sum, t.product, t.lo, t.hi = u.sum, u.product, u.lo, u.hi
	case u.numbers > 0:
		t.sum = add(t.sum, u.sum)
		t.product *= u.product
		t.lo = min(t.lo, u.lo)
		t.hi = max(t.hi, u.hi)
	}
	t.numbers, t.truths, t.filled = t.numbers+u.numbers, t.truths+u.truths, t.filled+u.filled
	t.err = cmp.Or(t.err, u.err)
}

func (t tally) total() Value      { return number(t.sum) }
func (t tally) mean() Value       { return divide(t.sum, float64(t.numbers)) }
func (t tally) least() Value      { return number(t.lo) }
func (t tally) most() Value       { return number(t.hi) }
func (t tally) multiplied() Value { return number(t.product) }

// Among other values, Excel passes over TRUE and LibreOffice takes it for 1.
const hasTruths = "has truth values where numbers are wanted"

// figure gives the tally's error if it has one, else a figure of it.
func (e *evaluation) figure(t tally, figure func(tally) Value) operand {
	if t.truths > 0 {
		return scalar(e.refuse(hasTruths))
	}
	if t.err != "" {
		return scalar(Value{Kind: stored.Error, Text: t.err})
	}
	return scalar(figure(t))
}

// smallestRun is the fewest entries whose tally is remembered.
const smallestRun = 16

// tallyColumn tallies entries in runs of 16, 32, 64 and so on, each remembered.
// So a running sum of n rows takes n log n steps, and not n².
func (e *evaluation) tallyColumn(c *column, from, to int) (t tally) {
	for from < to && e.spend(1) {
		size := 1
		for from%(2*size) == 0 && from+2*size <= to {
			size *= 2
		}
		if size < smallestRun {
			t.add(e.read(&c.entries[from]))
			from++
			continue
		}
		key := [2]int{from, size}
		run, known := c.tallies[key]
		if !known {
			run = e.tallyColumn(c, from, from+size/2)
			run.join(e.tallyColumn(c, from+size/2, from+size))
			if c.tallies == nil {
				c.tallies = map[[2]int]tally{}
			}
			if e.refusal == "" {
				c.tallies[key] = run
			}
		}
		t.join(run)
		from += size
	}
	return t
}

// spreadOut evaluates the arguments of a function such as SUM, which may refer to a run of sheets.
func (e *evaluation) spreadOut(args []*node) []operand {
	var operands []operand
	for _, arg := range args {
		for _, ref := range arg.refs {
			operands = append(operands, e.rangeOf(ref))
		}
		if arg.refs == nil {
			operands = append(operands, e.option(arg))
		}
	}
	return operands
}

// direct gives a value that is an argument by itself, where TRUE counts as 1, as it does not in a range.
func (e *evaluation) direct(v Value) Value {
	if _, isNumeral := parseNumber(v.Text); v.Kind == stored.Text && isNumeral {
		return e.refuse("counts a text as a number")
	}
	return e.asNumber(v)
}

func (e *evaluation) tally(args []*node) (t tally) {
	for _, o := range e.spreadOut(args) {
		switch {
		case o.isRange():
			o.columns(func(_ int, c *column, from, to int) { t.join(e.tallyColumn(c, from, to)) })
		case o.isScalar():
			t.add(e.direct(o.value))
		default:
			for _, v := range o.array.values {
				if v != truth(false) { // what an IF with no third argument leaves
					t.add(v)
				}
			}
		}
	}
	return t
}

func ofTally(figure func(tally) Value) call {
	return func(e *evaluation, args []*node) operand { return e.figure(e.tally(args), figure) }
}

func countNumbers(e *evaluation, args []*node) operand {
	t := e.tally(args)
	t.err = ""
	return e.figure(t, func(t tally) Value { return number(float64(t.numbers)) })
}

func countFilled(e *evaluation, args []*node) operand {
	if slices.ContainsFunc(args, func(arg *node) bool { return arg.refs == nil && !e.evaluate(arg).isRange() }) {
		return scalar(e.refuse("gives COUNTA what is no range"))
	}
	return scalar(number(float64(e.tally(args).filled)))
}

// list gives the numbers among some arguments, row by row, or the first error.
func (e *evaluation) list(args []*node) (x []float64, err Value) {
	for _, o := range e.spreadOut(args) {
		if o.isScalar() {
			o.value = e.direct(o.value)
		}
		_, cols := o.size()
		values := e.arrayOf(o.part(0, 0, o.usedRows(), cols)).values
		e.spend(len(values))
		for _, v := range values {
			if v.isError() {
				return nil, v
			}
			if v == truth(true) || v == truth(false) && o.isRange() {
				e.refuse(hasTruths)
			}
			if v.isNumber() {
				x = append(x, v.Number)
			}
		}
	}
	return x, Value{}
}

func ofList(f func([]float64) Value) call {
	return func(e *evaluation, args []*node) operand {
		x, err := e.list(args)
		if err.isError() {
			return scalar(err)
		}
		return scalar(f(x))
	}
}

func median(x []float64) Value {
	if len(x) == 0 {
		return errNumber
	}
	slices.Sort(x)
	return number((x[(len(x)-1)/2] + x[len(x)/2]) / 2)
}

func sumOfSquares(x []float64) Value {
	sum := 0.0
	for _, v := range x {
		sum += v * v
	}
	return number(sum)
}

// spread makes the variances and standard deviations: (Σ(x - mean)² / (n - lost))^exponent.
func spread(lost int, exponent float64) call {
	return ofList(func(x []float64) Value {
		if len(x) <= lost {
			return errDivide
		}
		sum := 0.0
		for _, v := range x {
			sum += v
		}
		for i := range x {
			x[i] -= sum / float64(len(x))
		}
		return number(math.Pow(sumOfSquares(x).Number/float64(len(x)-lost), exponent))
	})
}

// ranked makes LARGE and SMALL.
func ranked(fromTop bool) call {
	return func(e *evaluation, args []*node) operand {
		rank := e.asNumber(e.value(args[1]))
		if rank.isError() {
			return scalar(rank)
		}
		return ofList(func(x []float64) Value {
			k := whole(rank.Number)
			switch {
			case float64(k) != rank.Number:
				return e.refuse("asks for a rank that is not whole")
			case k < 1 || k > len(x):
				return errNumber
			case fromTop:
				k = len(x) + 1 - k
			}
			slices.Sort(x)
			return number(x[k-1])
		})(e, args[:1])
	}
}

// presentValue is NPV, whose first payment is a period away.
func presentValue(e *evaluation, args []*node) operand {
	rate := e.asNumber(e.value(args[0]))
	if rate.isError() {
		return scalar(rate)
	}
	return ofList(func(payments []float64) Value {
		value := 0.0
		for _, x := range slices.Backward(payments) {
			value = (value + x) / (1 + rate.Number)
		}
		return number(value)
	})(e, args[1:])
}

func sumProduct(e *evaluation, args []*node) operand {
	outer := e.mode
	e.mode = max(outer, inSumProduct)
	var arrays []*array
	for _, arg := range args {
		arrays = append(arrays, e.arrayOf(e.evaluate(arg)))
	}
	e.mode = outer
	first := arrays[0]
	if slices.ContainsFunc(arrays, func(a *array) bool { return a.rows != first.rows || a.cols != first.cols }) {
		return scalar(errValue)
	}
	sum := 0.0
	for k := 0; k < len(first.values) && e.spend(len(arrays)); k++ {
		product := 1.0
		for _, a := range arrays {
			switch v := a.values[k]; v.Kind {
			case stored.Error:
				return scalar(v)
			case stored.Bool:
				return scalar(e.refuse(hasTruths))
			default:
				product *= v.Number
			}
		}
		sum = add(sum, product)
	}
	return scalar(number(sum))
}
