package formula

import (
	"slices"
	"sort"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// lookupIndex serves the searches of one row or column.
type lookupIndex struct {
	values []Value
	first  map[Value]int           // by lookupKey
	ofKind [stored.Unsaved][]int   // the places of each kind of value
	sorted map[sortedQuestion]bool // as far as asked
}

type sortedQuestion struct {
	kind      stored.Kind
	direction int
}

func lookupKey(v Value) Value {
	return Value{Kind: v.Kind, Number: v.Number, Text: strings.ToLower(v.Text)}
}

func (e *evaluation) indexOf(vector operand) *lookupIndex {
	if known := e.indexes[vector.area]; known != nil {
		return known
	}
	_, cols := vector.size()
	x := &lookupIndex{
		values: e.arrayOf(vector.part(0, 0, vector.usedRows(), cols)).values,
		first:  map[Value]int{},
		sorted: map[sortedQuestion]bool{},
	}
	const stepsToIndex = 16
	e.spend(stepsToIndex * len(x.values))
	for k, v := range x.values {
		x.ofKind[v.Kind] = append(x.ofKind[v.Kind], k)
		if _, seen := x.first[lookupKey(v)]; !seen {
			x.first[lookupKey(v)] = k
		}
	}
	if vector.isRange() && e.mayKeep(len(x.values)) {
		e.indexes[vector.area] = x
	}
	return x
}

// find gives the place, from 0, of a value in a row or column, or -1. With direction 0 it
// must be equal. With 1 the values rise, and the last that is not above it will do; with -1 they fall.
func (e *evaluation) find(v Value, vector operand, direction int) int {
	if rows, cols := vector.size(); rows > 1 && cols > 1 || vector.isScalar() ||
		v.Kind == stored.Blank && direction != 0 {
		e.refuse("looks up an empty cell, or in what is not one row or column")
		return -1
	}
	x := e.indexOf(vector)
	if v.Kind == stored.Blank {
		return -1
	}
	if direction == 0 {
		return e.findEqual(v, x)
	}
	places := x.ofKind[v.Kind]
	question := sortedQuestion{kind: v.Kind, direction: direction}
	if !x.sorted[question] {
		e.spend(len(places))
		if !slices.IsSortedFunc(places, func(a, b int) int { return direction * e.compare(x.values[a], x.values[b]) }) {
			e.refuse("looks for the nearest of values that are not in order")
		}
		x.sorted[question] = e.refusal == ""
	}
	n := sort.Search(len(places), func(k int) bool { return direction*e.compare(x.values[places[k]], v) > 0 })
	if n == 0 {
		return -1
	}
	return places[n-1]
}

func (e *evaluation) findEqual(v Value, x *lookupIndex) int {
	if pattern := wildcards(v.Text); pattern != nil {
		e.spend(len(x.values))
		return slices.IndexFunc(x.values, func(w Value) bool {
			return w.Kind == stored.Text && pattern.MatchString(w.Text)
		})
	}
	if k, ok := x.first[lookupKey(v)]; ok {
		return k
	}
	if numeral, ok := parseNumber(v.Text); ok {
		if _, isThere := x.first[number(numeral)]; isThere { // LibreOffice would find it, and Excel would not
			e.refuse("looks for a text among numbers")
		}
	}
	return -1
}

func match(e *evaluation, args []*node) operand {
	sought := e.value(args[0])
	direction, err := e.integers(args[2:])
	switch {
	case sought.isError():
		return scalar(sought)
	case err.isError():
		return scalar(err)
	}
	k := e.find(sought, e.evaluate(args[1]), max(-1, min(1, append(direction, 1)[0])))
	if k < 0 {
		return scalar(errMissing)
	}
	return scalar(number(float64(k + 1)))
}

// tableLookup makes VLOOKUP, which searches down, and HLOOKUP.
func tableLookup(down bool) call {
	return func(e *evaluation, args []*node) operand {
		sought, table := e.value(args[0]), e.evaluate(args[1])
		n, err := e.integers(args[2:])
		rows, cols := table.size()
		switch {
		case sought.isError():
			return scalar(sought)
		case err.isError():
			return scalar(err)
		case n[0] < 1 || down && n[0] > cols || !down && n[0] > rows:
			return scalar(e.refuse("looks up a row or column that its table lacks"))
		}
		direction := 1
		if len(n) > 1 && n[1] == 0 {
			direction = 0
		}
		var keys, results operand
		if down {
			keys, results = table.part(0, 0, rows, 1), table.part(0, n[0]-1, rows, 1)
		} else {
			keys, results = table.part(0, 0, 1, cols), table.part(n[0]-1, 0, 1, cols)
		}
		return scalar(e.one(itemOf(results, e.find(sought, keys, direction))))
	}
}

// itemOf gives the k-th cell of a row or column, or #N/A for -1.
func itemOf(vector operand, k int) operand {
	if k < 0 {
		return scalar(errMissing)
	}
	if rows, _ := vector.size(); rows == 1 {
		return vector.part(0, k, 1, 1)
	}
	return vector.part(k, 0, 1, 1)
}

// vectorLookup makes LOOKUP, and XLOOKUP for an equal value.
func vectorLookup(exact bool) call {
	return func(e *evaluation, args []*node) operand {
		sought, keys, results := e.value(args[0]), e.evaluate(args[1]), e.evaluate(args[2])
		rows, cols := keys.size()
		r, c := results.size()
		switch {
		case sought.isError():
			return scalar(sought)
		case r != rows || c != cols || sought.Kind == stored.Blank || wildcards(sought.Text) != nil:
			return scalar(e.refuse("looks up in a form that is not known here"))
		case !exact:
			return itemOf(results, e.find(sought, keys, 1))
		}
		k := e.find(sought, keys, 0)
		if k < 0 && len(args) == 4 && !args[3].isOmitted() {
			return e.evaluate(args[3])
		}
		return itemOf(results, k)
	}
}

// index is INDEX, in which 0 stands for every row or column.
func index(e *evaluation, args []*node) operand {
	table := e.evaluate(args[0])
	n, err := e.integers(args[1:])
	rows, cols := table.size()
	switch {
	case err.isError():
		return scalar(err)
	case len(n) == 1 && rows == 1:
		n = []int{1, n[0]}
	case len(n) == 1 && cols == 1:
		n = append(n, 1)
	case len(n) == 1:
		return scalar(e.refuse("gives INDEX a table and no column"))
	}
	if n[0] < 0 || n[1] < 0 || n[0] > rows || n[1] > cols {
		return scalar(errReference)
	}
	if n[0] > 0 {
		rows = 1
	}
	if n[1] > 0 {
		cols = 1
	}
	return table.part(max(n[0]-1, 0), max(n[1]-1, 0), rows, cols)
}

func offset(e *evaluation, args []*node) operand {
	start := e.evaluate(args[0])
	n, err := e.integers(args[1:])
	if err.isError() {
		return scalar(err)
	}
	rows, cols := start.size()
	if len(args) > 3 && !args[3].isOmitted() {
		rows = n[2]
	}
	if len(args) > 4 && !args[4].isOmitted() {
		cols = n[3]
	}
	if !start.isRange() || rows < 0 || cols < 0 {
		return scalar(e.refuse("gives OFFSET no range, or a negative size"))
	}
	moved := start.part(n[0], n[1], rows, cols)
	if !moved.Valid() || moved.Bottom > stored.MaxRows {
		return scalar(errReference)
	}
	return moved
}

func transpose(e *evaluation, args []*node) operand {
	if e.mode != inArray {
		return scalar(e.refuse("uses TRANSPOSE outside an array formula"))
	}
	a := e.arrayOf(e.evaluate(args[0]))
	turned := e.newArray(a.cols, a.rows)
	for k := range turned.values {
		turned.values[k] = a.stretched(k%turned.cols, k/turned.cols)
	}
	return operand{array: turned}
}

// place makes ROW and COLUMN.
func place(ofRow bool) call {
	return func(e *evaluation, args []*node) operand {
		at := stored.Range{Top: e.row, Left: e.col, Bottom: e.row, Right: e.col}
		if len(args) == 0 && e.mode == inArray {
			return scalar(e.refuse("asks for its own place in an array formula"))
		}
		if len(args) == 1 {
			o := e.evaluate(args[0])
			at = o.Range
			if !o.isRange() {
				return scalar(e.refuse("asks for the place of what is no range"))
			}
		}
		first, places := at.Top, (*array)(nil)
		if ofRow {
			places = e.newArray(at.Bottom-at.Top+1, 1)
		} else {
			first, places = at.Left, e.newArray(1, at.Right-at.Left+1)
		}
		if len(places.values) > 1 && e.mode == single {
			return scalar(e.refuse("has a range where one value is wanted"))
		}
		for k := range places.values {
			places.values[k] = number(float64(first + k))
		}
		return operand{array: places}
	}
}

// extent makes ROWS and COLUMNS.
func extent(ofRows bool) call {
	return func(e *evaluation, args []*node) operand {
		o := e.evaluate(args[0])
		rows, cols := o.size()
		switch {
		case o.isScalar() && o.value.isError():
			return o
		case ofRows:
			return scalar(number(float64(rows)))
		}
		return scalar(number(float64(cols)))
	}
}
