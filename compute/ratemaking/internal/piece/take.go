package piece

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Segmented is a product's values by segment.
type Segmented[T any] map[string]T

// BySegment waits for a provider, which may be nil, and gives its values.
func BySegment[T any](run *compute.Run, supply *compute.Supply[T]) (Segmented[T], error) {
	values := Segmented[T]{}
	if supply == nil {
		return values, nil
	}
	all, err := supply.All(run)
	for _, keyed := range all {
		values[keyed.Key.Segment] = keyed.Value
	}
	return values, err
}

// Of gives a segment's value, or that of All, which serves every segment.
func (s Segmented[T]) Of(segment string) (T, bool) {
	if v, ok := s[segment]; ok {
		return v, true
	}
	for name, v := range s {
		if len(s) == 1 && (name == "All" || reader.Key(name) == reader.Key(segment)) {
			return v, true
		}
	}
	var none T
	return none, false
}

// Cite gives the figure in another analysis's cell, with a formula that links to it under the alias.
func Cite(a *compute.Analysis, alias string, cell compute.Ref) compute.Value {
	return compute.Num(cell.Value().Float()).Is(Name(a, alias, cell))
}

// Name gives the words by which a formula reaches another analysis's cell.
func Name(a *compute.Analysis, alias string, cell compute.Ref) string {
	t := cell.Table
	a.Link(alias, t.Analysis())
	if t == t.Analysis().Summary {
		return alias + ":summary." + t.Rows[cell.Row][0].Text()
	}
	var keys []string
	for _, c := range t.Keys() {
		key := t.Rows[cell.Row][c]
		literal := strconv.Quote(key.Text())
		switch {
		case key.IsTotal():
			literal = "Total"
		case key.IsNumber():
			literal = fmt.Sprint(key.Float())
		}
		keys = append(keys, t.Columns[c].ID+" = "+literal)
	}
	return fmt.Sprintf("%s:%s[%s].%s", alias, t.ID, strings.Join(keys, ", "), t.Columns[cell.Col].ID)
}
