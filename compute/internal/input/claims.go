// Package input declares and reads the parameters and kinds of table that
// several subjects share.
package input

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Loss is the column of a claim list.
var Loss = &compute.Field{Label: "Loss", Also: reader.RoleLoss.Headers(), Type: compute.Amount, MayBeEmpty: true, Help: "The size of one claim."}

var claimID = &compute.Field{Label: "Claim", Also: reader.RoleClaim.Headers(), Help: "A number or name."}

// ClaimList declares a claim list, with any further columns that a method reads.
func ClaimList(help string, optional ...*compute.Field) *compute.TableSpec {
	return &compute.TableSpec{
		Caption: "Claims", Kind: reader.ClaimList, AnyCaption: true, Help: help,
		Required: []*compute.Field{Loss}, Optional: slices.Concat([]*compute.Field{claimID}, optional),
	}
}

// Claims gives the positive losses of a claim list and the rows that hold them.
func Claims(in *compute.Inputs, list *compute.Rows) (losses []float64, rows []int) {
	amounts := list.Numbers(Loss)
	rows = PositiveClaims(in, list, amounts)
	for _, row := range rows {
		losses = append(losses, amounts[row])
	}
	return losses, rows
}

// PositiveClaims gives the rows of a claim list whose amounts are above 0, and says what is left out.
func PositiveClaims(in *compute.Inputs, list *compute.Rows, amounts []float64) (rows []int) {
	if list != nil {
		OneCurrency(in, list.Table, nil)
	}
	var negative []int
	for row, x := range amounts {
		if x > 0 {
			rows = append(rows, row)
		} else if x < 0 {
			negative = append(negative, row)
		}
	}
	if negative != nil {
		in.Warn("The claim list has %s, left out here. The first is in %s.",
			compute.Counted(len(negative), "negative loss", "negative losses"), list.Get(negative[0], Loss).Cell.At)
	}
	if zero := list.Len() - len(rows) - len(negative); zero > 0 {
		in.Note("The claim list has %s with no loss, left out here.", compute.Counted(zero, "claim", "claims"))
	}
	if list != nil && rows == nil && in.Err() == nil {
		in.Refuse(list.Faultf("the claim list has no loss above 0; add the claims' amounts"))
	}
	return rows
}
