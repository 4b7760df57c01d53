package exhibit

import "github.com/exhibit/exhibit/compute"

// Cell is what a column may read from a row. NaN is null, a bool is yes or no, and an Entry links to its input cell.
type Cell interface {
	float64 | int | string | bool | compute.Value | compute.Entry
}

// Column is a table's column, with the way to its value in a row of type T.
type Column[T any] struct {
	head    compute.Column
	value   func(T) compute.Value
	inTotal *compute.Value
	absent  bool
}

// Typed is a column whose type is settled at run time.
func Typed[T any, C Cell](id, label string, t compute.Type, read func(T) C) Column[T] {
	return Column[T]{head: compute.Column{ID: id, Label: label, Type: t}, value: asValue(read)}
}

func asValue[T any, C Cell](read func(T) C) func(T) compute.Value {
	switch read := any(read).(type) {
	case func(T) float64:
		return func(row T) compute.Value { return compute.Num(read(row)) }
	case func(T) int:
		return func(row T) compute.Value { return compute.Int(read(row)) }
	case func(T) string:
		return func(row T) compute.Value { return compute.Str(read(row)) }
	case func(T) bool:
		return func(row T) compute.Value { return compute.Bool(read(row)) }
	case func(T) compute.Entry:
		return func(row T) compute.Value { return read(row).Value() }
	default:
		return read.(func(T) compute.Value)
	}
}

// Text is a column of names, words or flags.
func Text[T any, C Cell](id, label string, read func(T) C) Column[T] {
	return Typed(id, label, compute.Text, read)
}

// Amount is a column of money, or of any quantity with thousands separators.
func Amount[T any, C Cell](id, label string, read func(T) C) Column[T] {
	return Typed(id, label, compute.Amount, read)
}

// Count is a column of whole numbers.
func Count[T any, C Cell](id, label string, read func(T) C) Column[T] {
	return Typed(id, label, compute.Count, read)
}

// Number is a column of figures with about four significant digits.
func Number[T any, C Cell](id, label string, read func(T) C) Column[T] {
	return Typed(id, label, compute.Number, read)
}

// Factor is a column of figures with three decimals.
func Factor[T any, C Cell](id, label string, read func(T) C) Column[T] {
	return Typed(id, label, compute.Factor, read)
}

// Percent is a column of shares or rates.
func Percent[T any, C Cell](id, label string, read func(T) C) Column[T] {
	return Typed(id, label, compute.Percent, read)
}

// Ratio is a column of percentages that may pass 100%.
func Ratio[T any, C Cell](id, label string, read func(T) C) Column[T] {
	return Typed(id, label, compute.Ratio, read)
}

// Year is a column of years, ages or index numbers.
func Year[T any, C Cell](id, label string, read func(T) C) Column[T] {
	return Typed(id, label, compute.Year, read)
}

// Derived is a column whose figures are worked out by its formula alone.
func Derived[T any](id, label string, t compute.Type, formula string) Column[T] {
	return Typed(id, label, t, func(T) compute.Value { return compute.Derived() }).Is(formula)
}

// Key makes the column one of those that identify a row. They come first.
func (c Column[T]) Key() Column[T] {
	c.head.Key = true
	return c
}

// Group makes the column a key whose values, such as segments, are printed one at a time.
func (c Column[T]) Group() Column[T] {
	c.head.Group = true
	return c
}

// Is states the column's formula, which must give its figures.
func (c Column[T]) Is(formula string) Column[T] {
	c.head.Formula = formula
	return c
}

// Worded gives words to print in place of a formula that would be hard to read.
func (c Column[T]) Worded(words string) Column[T] {
	c.head.InWords = words
	return c
}

// Noted says where the figures came from, or what they mean.
func (c Column[T]) Noted(note string) Column[T] {
	c.head.Note = note
	return c
}

// Digits fixes the number of decimals.
func (c Column[T]) Digits(n int) Column[T] {
	c.head.Type = c.head.Type.Digits(n)
	return c
}

// Summed makes the column's total the sum of its rows.
func (c Column[T]) Summed() Column[T] {
	c.head.Total = compute.Sum
	return c
}

// Retaken makes the column's total its formula on the other totals, as a ratio needs.
func (c Column[T]) Retaken() Column[T] {
	c.head.Total = compute.Again
	return c
}

// InTotal gives the column's figure for AddTotal, where the method has worked it out.
func (c Column[T]) InTotal(v compute.Value) Column[T] {
	c.inTotal = &v
	return c
}

// Unprinted leaves the column out of the PDF.
func (c Column[T]) Unprinted() Column[T] { return c.PrintedIf(false) }

// PrintedIf leaves the column out of the PDF unless the condition holds.
func (c Column[T]) PrintedIf(printed bool) Column[T] {
	c.head.Hidden = !printed
	return c
}

// OnlyIf leaves the column out of every output unless the condition holds. It is then never read.
func (c Column[T]) OnlyIf(present bool) Column[T] {
	c.absent = !present
	return c
}

// Where leaves the column null, and unread, in the rows for which its figure does not exist.
func (c Column[T]) Where(exists func(T) bool) Column[T] {
	plain := c.value
	c.value = func(row T) compute.Value {
		if !exists(row) {
			return compute.Null()
		}
		return plain(row)
	}
	return c
}

// Strong sets the column apart in print, as the answer.
func (c Column[T]) Strong() Column[T] {
	plain := c.value
	c.value = func(row T) compute.Value { return plain(row).Marked(compute.Strong) }
	return c
}

// Named gives the column another id.
func (c Column[T]) Named(id string) Column[T] {
	c.head.ID = id
	return c
}

// Lagging marks the column's figures, its total too, as ones that do not follow the entries.
func (c Column[T]) Lagging() Column[T] {
	plain := c.value
	c.value = func(row T) compute.Value { return plain(row).Lagging() }
	if c.inTotal != nil {
		c.inTotal = new(c.inTotal.Lagging())
	}
	return c
}

// On fits columns that were written for a part of a row to the whole row, so that tables can share them.
func On[T, Part any](part func(T) Part, columns ...Column[Part]) []Column[T] {
	fitted := make([]Column[T], len(columns))
	for i, c := range columns {
		fitted[i] = Column[T]{
			head:    c.head,
			value:   func(row T) compute.Value { return c.value(part(row)) },
			inTotal: c.inTotal,
			absent:  c.absent,
		}
	}
	return fitted
}
