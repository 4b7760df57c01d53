package excessratios

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// adjustments finds each claim's factors. With no table they are 1.
type adjustments struct {
	table *compute.Rows
	found map[[2]string]int // the row for a year and an injury kind
}

func readAdjustments(in *compute.Inputs) adjustments {
	table := in.Table(adjustmentsTable)
	if table == nil {
		in.Warn("The claims are used as listed. Unless they are already trended and developed, the excess ratios " +
			"are too low.")
	}
	for row := range table.Len() {
		whole := table.Get(row, adjustment)
		for _, part := range []*compute.Field{indemnityAdjustment, medicalAdjustment} {
			if e := table.Get(row, part); !e.Or(whole).Given {
				in.Refuse(
					e.Faultf("the row has no factor for %s; type Factor, or both Indemnity and Medical", part.Label))
			}
		}
	}
	return adjustments{table: table, found: map[[2]string]int{}}
}

func (a adjustments) adjust(in *compute.Inputs, list *compute.Rows, row int) float64 {
	forIndemnity, forMedical := 1.0, 1.0
	if a.table != nil {
		year, kind := list.Get(row, claimYear), list.Get(row, injuryKind)
		at := a.find(year.Text(), kind.Text())
		if at < 0 {
			in.Refuse(year.Or(kind).
				Faultf("no row of Adjustment factors matches this claim's year %q and injury kind %q; add one",
					year.Text(), kind.Text()))
			return math.NaN()
		}
		whole := a.table.Get(at, adjustment)
		forIndemnity = a.table.Get(at, indemnityAdjustment).Or(whole).Number
		forMedical = a.table.Get(at, medicalAdjustment).Or(whole).Number
	}
	loss := list.Get(row, input.Loss)
	if loss.Given && forIndemnity == forMedical {
		return loss.Number * forIndemnity
	}
	paid, treated := list.Get(row, indemnity), list.Get(row, medical)
	if loss.Given && !paid.Or(treated).Given {
		in.Refuse(loss.Faultf("the factors for indemnity and medical differ, but the claim is not split; type " +
			"Indemnity and Medical, or give one Factor"))
	}
	return paid.Number*forIndemnity + treated.Number*forMedical
}

func (a adjustments) find(year, kind string) int {
	at, ok := a.found[[2]string{year, kind}]
	if ok {
		return at
	}
	fits := func(key compute.Entry, text string) bool {
		return !key.Given || reader.Key(key.Text()) == reader.Key(text)
	}
	at = slices.IndexFunc(exhibit.Indexes(a.table.Len()), func(row int) bool {
		return fits(a.table.Get(row, claimYear), year) && fits(a.table.Get(row, injuryKind), kind)
	})
	a.found[[2]string{year, kind}] = at
	return at
}
