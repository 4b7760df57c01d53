// Package blame lets mathematics on plain values say which of its inputs is at fault,
// so that a method can name the cell that it came from.
package blame

import (
	"errors"
	"fmt"

	"github.com/exhibit/exhibit/compute"
)

// Input is a kind of input that an error can be due to, such as a line's severity.
type Input string

// inputError names the input at fault, so that a sheet can point to its cell.
type inputError struct {
	input Input
	index int // of the line, shock, risk or contract
	text  string
}

func (e *inputError) Error() string { return e.text }

// Errorf makes an error that blames an input of some kind, by its index.
func Errorf(c Input, index int, format string, args ...any) error {
	return &inputError{input: c, index: index, text: fmt.Sprintf(format, args...)}
}

// Cells holds the cells of each kind of input, by index.
type Cells map[Input][]compute.Entry

// Remember adds the cell of the next input of a kind.
func (b Cells) Remember(c Input, e compute.Entry) { b[c] = append(b[c], e) }

// Locate turns an error that blames an input into a fault at its cell.
func (b Cells) Locate(err error) error {
	e, ok := errors.AsType[*inputError](err)
	if !ok || len(b[e.input]) == 0 {
		return err
	}
	cells := b[e.input]
	return cells[min(e.index, len(cells)-1)].Faultf("%s", e.text)
}
