package aggregate

import (
	"errors"
	"fmt"

	"github.com/exhibit/exhibit/compute"
)

// culprit is the kind of input that an error is due to.
type culprit int

const (
	lineFrequency culprit = iota
	lineSeverity
	bookMultiplier
	bookModel
	bookCoefficient
	bookShape
	bookShock
	gridSpan
	riskDistribution
	copulaChoice
	lineGenerator
	treatyStatus
	treatyReach
	treatyLimit
	treatyAge
	panelLine
	panelYears
	panelWindow
)

// inputError names the input at fault, so that a sheet can point to its cell.
type inputError struct {
	culprit culprit
	index   int // of the line, shock, risk or contract
	text    string
}

func (e *inputError) Error() string { return e.text }

func blame(c culprit, index int, format string, args ...any) error {
	return &inputError{c, index, fmt.Sprintf(format, args...)}
}

// blamed holds the cells of each kind of input, by index.
type blamed map[culprit][]compute.Entry

func (b blamed) remember(c culprit, e compute.Entry) { b[c] = append(b[c], e) }

// locate turns an error that blames an input into a fault at its cell.
func (b blamed) locate(err error) error {
	e, ok := errors.AsType[*inputError](err)
	if !ok || len(b[e.culprit]) == 0 {
		return err
	}
	cells := b[e.culprit]
	return cells[min(e.index, len(cells)-1)].Faultf("%s", e.text)
}

// entryAt stands for a whole table where an entry is wanted.
func entryAt(rows *compute.Rows) compute.Entry {
	e := compute.Entry{Given: true}
	e.Cell.At = rows.Table.At
	return e
}
