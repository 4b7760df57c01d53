package compute

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute/internal/formula"
)

// rowIndex lists a table's rows by their values in some columns.
type rowIndex map[string][]int

func appendKey(key []byte, v Value) []byte {
	key = binary.LittleEndian.AppendUint64(append(key, byte(v.kind)), math.Float64bits(v.number))
	return append(append(key, v.text...), 0)
}

// lookup gives, in order, the rows that have the values in the columns. The result is shared.
func (t *Table) lookup(cols []int, values []Value) []int {
	var name, key []byte
	for _, c := range cols {
		name = binary.AppendUvarint(name, uint64(c))
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	index := t.indexes[string(name)]
	if index == nil {
		index = rowIndex{}
		for r, row := range t.Rows {
			key = key[:0]
			for _, c := range cols {
				key = appendKey(key, row[c])
			}
			index[string(key)] = append(index[string(key)], r)
		}
		if t.indexes == nil {
			t.indexes = map[string]rowIndex{}
		}
		t.indexes[string(name)] = index
	}
	key = key[:0]
	for _, v := range values {
		key = appendKey(key, v)
	}
	return index[string(key)]
}

// match finds the rows of target that a formula means from this place. A key
// that no condition names takes this row's value in the column of the same id.
// For an aggregate over its own table only the group does, and totals are left out.
func (p place) match(target *Table, where []formula.Condition, many bool) ([]int, error) {
	type test struct {
		col   int
		op    string
		value Value
	}
	var (
		cols   []int
		values []Value
		tests  []test
	)
	for _, cond := range where {
		c := target.Col(cond.Column)
		if c < 0 {
			return nil, fmt.Errorf("nothing is called %s.%s", target.ID, cond.Column)
		}
		if cond.Value == nil {
			continue
		}
		term, err := p.resolve(cond.Value)
		if err != nil {
			return nil, err
		}
		if cond.Op == "=" {
			cols, values = append(cols, c), append(values, term.eval())
		} else {
			tests = append(tests, test{c, cond.Op, term.eval()})
		}
	}
	for _, c := range target.Keys() {
		key := &target.Columns[c]
		if slices.Contains(cols, c) {
			continue
		}
		own := p.table.Col(key.ID)
		named := slices.ContainsFunc(where, func(cond formula.Condition) bool { return cond.Column == key.ID })
		free := named || own < 0 || many && !key.Group && (target == p.table || p.table.Rows[p.row][own].IsTotal())
		if free {
			tests = append(tests, test{c, "<>", Total()})
		} else {
			cols, values = append(cols, c), append(values, p.table.Rows[p.row][own])
		}
	}
	rows := target.lookup(cols, values)
	if len(tests) == 0 {
		return rows, nil
	}
	return slices.DeleteFunc(slices.Clone(rows), func(r int) bool {
		return slices.ContainsFunc(tests, func(t test) bool { return !compare(target.Rows[r][t.col], t.op, t.value) })
	}), nil
}

func isMove(op string) bool { return op == "prev" || op == "next" || op == "first" || op == "last" }

// move steps along the last key that is no group, among the rows that share the other keys.
func (p place) move(op string) (place, error) {
	t := p.table
	cols := t.Keys()
	for i, c := range slices.Backward(cols) {
		if !t.Columns[c].Group {
			cols = slices.Delete(cols, i, i+1)
			break
		}
	}
	values := make([]Value, len(cols))
	for i, c := range cols {
		values[i] = t.Rows[p.row][c]
	}
	rows := t.lookup(cols, values)
	for len(rows) > 0 && t.IsTotal(rows[len(rows)-1]) {
		rows = rows[:len(rows)-1]
	}
	i, _ := slices.BinarySearch(rows, p.row)
	switch op {
	case "prev":
		i--
	case "next":
		i++
	case "first":
		i = 0
	case "last":
		i = len(rows) - 1
	}
	if i < 0 || i >= len(rows) {
		return p, fmt.Errorf("%s: %w", op, errNoRow)
	}
	return place{t, rows[i]}, nil
}
