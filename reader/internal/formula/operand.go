package formula

import "github.com/exhibit/exhibit/reader/internal/stored"

// operand is what a part of a formula gives: a range if it has a sheet, else an array, else one value.
type operand struct {
	area
	array *array
	value Value
}

type area struct {
	sheet *sheet
	stored.Range
}

// array is a rectangle of values, row by row. Nothing changes it once it is made.
type array struct {
	rows, cols int
	values     []Value
}

func scalar(v Value) operand { return operand{value: v} }

func (o operand) isRange() bool  { return o.sheet != nil }
func (o operand) isScalar() bool { return o.sheet == nil && o.array == nil }

func (o operand) size() (rows, cols int) {
	switch {
	case o.isRange():
		return o.Bottom - o.Top + 1, o.Right - o.Left + 1
	case o.array != nil:
		return o.array.rows, o.array.cols
	}
	return 1, 1
}

func (o operand) isSingle() bool {
	rows, cols := o.size()
	return rows == 1 && cols == 1
}

// part gives so many rows and columns of a range or an array, from a place counted from 0.
func (o operand) part(row, col, rows, cols int) operand {
	switch {
	case o.isRange():
		top, left := o.Top+row, o.Left+col
		o.Range = stored.Range{Top: top, Left: left, Bottom: top + rows - 1, Right: left + cols - 1}
	case o.array != nil:
		part := &array{rows: rows, cols: cols}
		for r := row; r < row+rows; r++ {
			part.values = append(part.values, o.array.values[r*o.array.cols+col:][:cols]...)
		}
		o.array = part
	}
	return o
}

// usedRows counts the rows of a range down to its sheet's last, and 1 at least.
func (o operand) usedRows() int {
	rows, _ := o.size()
	if o.isRange() {
		return max(1, min(rows, o.sheet.lastRow-o.Top+1))
	}
	return rows
}

// stretched gives the value at a place, where a single row or column stands for all.
func (a *array) stretched(row, col int) Value {
	if a.rows == 1 {
		row = 0
	}
	if a.cols == 1 {
		col = 0
	}
	if row >= a.rows || col >= a.cols {
		return errMissing
	}
	return a.values[row*a.cols+col]
}

// columns visits the columns of a range that have cells, with the bounds of its entries in each.
func (a area) columns(visit func(col int, c *column, from, to int)) {
	for col := a.Left; col <= min(a.Right, len(a.sheet.columns)); col++ {
		if c := a.sheet.columns[col-1]; c != nil {
			from, to := c.between(a.Top, a.Bottom)
			visit(col, c, from, to)
		}
	}
}

// one gives the value of an operand that must have only one.
func (e *evaluation) one(o operand) (v Value) {
	switch {
	case !o.isSingle():
		return e.refuse("has a range where one value is wanted")
	case o.array != nil:
		return o.array.values[0]
	case !o.isRange():
		return o.value
	}
	o.columns(func(_ int, c *column, from, to int) {
		if from < to {
			v = e.read(&c.entries[from])
		}
	})
	return v
}

// arrayOf gives all of an operand's values, empty cells too. After a refusal it may have another size.
func (e *evaluation) arrayOf(o operand) *array {
	if o.array != nil {
		return o.array
	}
	if o.isSingle() {
		return &array{rows: 1, cols: 1, values: []Value{e.one(o)}}
	}
	if known := e.blocks[o.area]; known != nil {
		return known
	}
	a := e.newArray(o.size())
	if e.refusal != "" {
		return a
	}
	o.columns(func(col int, c *column, from, to int) {
		for i := from; i < to; i++ {
			a.values[(int(c.entries[i].row)-o.Top)*a.cols+col-o.Left] = e.read(&c.entries[i])
		}
	})
	if e.mayKeep(len(a.values)) {
		e.blocks[o.area] = a
	}
	return a
}

func (e *evaluation) newArray(rows, cols int) *array {
	const stepsToStore = 4
	if int64(rows)*int64(cols) > maxArray {
		e.refuse("works on too large an array")
	}
	if e.refusal != "" || !e.spend(stepsToStore*rows*cols) {
		rows, cols = 1, 1
	}
	return &array{rows: rows, cols: cols, values: make([]Value, rows*cols)}
}

// mayKeep makes room to remember so many values, unless they are in doubt.
func (e *evaluation) mayKeep(values int) bool {
	e.cached += values
	if e.cached > maxCached {
		clear(e.blocks)
		clear(e.indexes)
		e.cached = values
	}
	return e.refusal == ""
}

// each applies a function of single values to some operands: once, or at every place of their arrays.
func (e *evaluation) each(f func([]Value) Value, operands ...operand) operand {
	rows, cols := 1, 1
	for _, o := range operands {
		r, c := o.size()
		rows, cols = max(rows, r), max(cols, c)
	}
	values := make([]Value, len(operands))
	if e.mode == single || rows == 1 && cols == 1 {
		for i, o := range operands {
			values[i] = e.one(o)
		}
		return scalar(f(values))
	}
	arrays := make([]*array, len(operands))
	for i, o := range operands {
		if r, c := o.size(); r != 1 && r != rows || c != 1 && c != cols {
			return scalar(e.refuse("joins arrays of different sizes"))
		}
		arrays[i] = e.arrayOf(o)
	}
	result := e.newArray(rows, cols)
	for k := range result.values {
		for i, a := range arrays {
			values[i] = a.stretched(k/cols, k%cols)
		}
		result.values[k] = f(values)
	}
	return operand{array: result}
}
