package formula

import "github.com/exhibit/exhibit/reader/internal/stored"

func ofKind(kind stored.Kind) func(Value) bool { return func(v Value) bool { return v.Kind == kind } }
func isMissing(v Value) bool                   { return v == errMissing }
func isOtherError(v Value) bool                { return v.isError() && !isMissing(v) }

func is(test func(Value) bool) call {
	return ofValues(func(_ *evaluation, v []Value) Value { return truth(test(v[0])) })
}

func not(e *evaluation, v []Value) Value {
	is := e.asTruth(v[0])
	if is.isError() {
		return is
	}
	return truth(is.Number == 0)
}

// numberOrZero is N.
func numberOrZero(e *evaluation, args []*node) operand {
	v := e.value(args[0])
	if v.isError() {
		return scalar(v)
	}
	return scalar(number(v.Number))
}

// option evaluates one of the arguments that a function chooses among. One that is left out is 0.
func (e *evaluation) option(n *node) operand {
	if n.isOmitted() {
		return scalar(number(0))
	}
	return e.evaluate(n)
}

// branch is IF.
func branch(e *evaluation, args []*node) operand {
	if len(args) == 2 {
		args = []*node{args[0], args[1], {value: truth(false)}}
	}
	test := e.evaluate(args[0])
	if e.mode == inArray && !test.isSingle() {
		return e.each(func(v []Value) Value {
			is := e.asTruth(v[0])
			if is.isError() {
				return is
			}
			return v[2-int(is.Number)]
		}, test, e.option(args[1]), e.option(args[2]))
	}
	is := e.asTruth(e.one(test))
	if is.isError() {
		return scalar(is)
	}
	return e.option(args[2-int(is.Number)])
}

// firstTrue is IFS.
func firstTrue(e *evaluation, args []*node) operand {
	for ; len(args) >= 2; args = args[2:] {
		switch is := e.asTruth(e.value(args[0])); {
		case is.isError():
			return scalar(is)
		case is.Number != 0:
			return e.option(args[1])
		}
	}
	return scalar(errMissing)
}

func choose(e *evaluation, args []*node) operand {
	n, err := e.integers(args[:1])
	switch {
	case err.isError():
		return scalar(err)
	case n[0] < 1 || n[0] >= len(args):
		return scalar(errValue)
	}
	return e.option(args[n[0]])
}

// fallback makes IFERROR and IFNA.
func fallback(failed func(Value) bool) call {
	return func(e *evaluation, args []*node) operand {
		tried := e.evaluate(args[0])
		if e.mode == inArray && !tried.isSingle() {
			return e.each(func(v []Value) Value {
				if failed(v[0]) {
					return v[1]
				}
				return v[0]
			}, tried, e.option(args[1]))
		}
		if v := e.one(tried); !failed(v) {
			return scalar(v)
		}
		return e.option(args[1])
	}
}

// logical makes AND, which needs all, and OR. In a range, text and empty cells do not count.
func logical(needsAll bool) call {
	return func(e *evaluation, args []*node) operand {
		seen, trues := 0, 0
		for _, arg := range args {
			o := e.option(arg)
			for _, v := range e.arrayOf(o).values {
				if !o.isScalar() && (v.Kind == stored.Text || v.Kind == stored.Blank) {
					continue
				}
				v = e.asTruth(v)
				if v.isError() {
					return scalar(v)
				}
				seen, trues = seen+1, trues+int(v.Number)
			}
		}
		if seen == 0 {
			return scalar(errValue)
		}
		return scalar(truth(trues == seen || !needsAll && trues > 0))
	}
}
