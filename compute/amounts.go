package compute

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// largestShare is the most that a figure can be and still pass for a ratio to premium.
const largestShare = 10

// typedAmount is a parameter that is an amount, as the user typed it.
type typedAmount struct {
	field *Field
	given given
}

func (a typedAmount) isShare() bool { return a.given.cell.Percent && a.given.cell.Number != 0 }

// refuseSharesAmongAmounts refuses a percentage typed for an amount, where the other amounts are money: expenses
// of 26% would be read as 26 cents. A book stated wholly in ratios to premium is consistent, and runs.
func (in *Inputs) refuseSharesAmongAmounts() {
	if !slices.ContainsFunc(in.log.amounts, typedAmount.isShare) || !in.log.readMoney() {
		return
	}
	var refused []*Field
	for _, a := range in.log.amounts {
		if !a.isShare() || slices.Contains(refused, a.field) {
			continue
		}
		refused = append(refused, a.field)
		in.Refuse(a.given.fault(fmt.Sprintf(
			"%s: %s is a percentage, but an amount is wanted; type it in the same units as the other amounts",
			a.field.Label, Percent.Prose(a.given.cell.Number))))
	}
}

// readMoney reports whether any amount read, in a parameter or a column, is too large to be a ratio.
func (l *log) readMoney() bool {
	if slices.ContainsFunc(l.amounts, func(a typedAmount) bool { return isMoney(a.given.cell) }) {
		return true
	}
	for _, r := range l.tables {
		for _, b := range r.columns {
			if b.col < 0 || b.field == nil || b.field.Type.Base() != Amount {
				continue
			}
			for row := range r.Len() {
				if isMoney(r.Get(row, b.field).Cell) {
					return true
				}
			}
		}
	}
	return false
}

func isMoney(c reader.Cell) bool {
	return c.Kind == reader.Number && !c.Percent && math.Abs(c.Number) > largestShare
}
