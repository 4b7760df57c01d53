package profit

import (
	"errors"
	"fmt"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// needPayout reports whether the pattern is to come from a paid triangle, for want of a typed one.
func needPayout(in *compute.Inputs, typed *compute.TableSpec) bool {
	if in.Has(typed) {
		return false
	}
	if !in.Need(PayoutPatternMethod) {
		in.Missing("there is no payout pattern; add a table captioned Payout pattern with the columns Year and Share, or one paid triangle of years at ages 12, 24 and so on")
	}
	return true
}

// foundPayout gives the yearly shares that payout-pattern finds, linked to its
// cells, and says where they came from. The profit models follow one policy from
// its effective date. Its accidents fall within a year, as an accident year's do.
func foundPayout(run *compute.Run, a *compute.Analysis) ([]compute.Value, error) {
	found, err := run.ResultOf(PayoutPatternMethod)
	if err != nil {
		return nil, err
	}
	if len(found) != 1 || found[0].Find("segments") != nil {
		return nil, errors.New("the paid triangles give several payout patterns, and a profit model takes one; set Segment by to none, keep one triangle, or add a Payout pattern table")
	}
	a.Link("payout", found[0])
	pattern := found[0].Find("pattern")
	shares := make([]compute.Value, len(pattern.Rows))
	for k := range shares {
		shares[k] = compute.Num(pattern.At(k, "share").Float()).Is(fmt.Sprintf("payout:pattern[year = %d].share", k+1))
	}
	const assumed = "The model follows one annual policy from its effective date, so it assumes an accident year pattern."
	switch basis := found[0].Item("basis"); basis.Text() {
	case "accident_year":
		a.Note("The paid triangle is by accident year. %s", assumed)
	case "not_stated":
		a.Warn("The paid triangle does not say whether it is by accident year or policy year. %s Head the origins Accident year if they are.", assumed)
	default:
		a.Warn("The payout pattern comes from a triangle by %s. %s %s", strings.ToLower(basis.Label()), assumed, pick(basis.Text() == "policy_year",
			"A policy year pays about half a year later, which overstates investment income and understates the profit needed.",
			"A report year leaves out the delay in reporting, which understates investment income."))
	}
	return shares, nil
}

const foundPayoutSentence = " The payout pattern is the one found from the paid triangle in this report."
