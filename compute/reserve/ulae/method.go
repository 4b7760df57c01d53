// Package ulae estimates what the claims department will still spend on the claims that have already happened.
// Each of three methods sets the expense of past calendar years against a basis, and applies that ratio to the work
// still to do:
//
//	reserve = Σ paid ULAE / Σ basis × (pure IBNR + the rest of the unpaid loss / 2)
//
// The basis is paid losses, or Kittel's mean of paid and incurred. Conger and Nolibos's generalized form weights
// the opening, payment and closing of claims, in the basis and in the base alike.
package ulae

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/unallocated"
	"github.com/exhibit/exhibit/compute/reserve/review"
)

// Method gives the reserve for unallocated loss adjustment expense.
var Method = &compute.Method{
	ID:       unallocated.MethodID,
	Title:    "Unallocated expense reserve",
	Question: "What will the claims department still spend on the claims that have already happened?",
	Source: `Robert Conger and Alejandra Nolibos, "Estimating ULAE Liabilities: Rediscovering and Expanding Kittel's ` +
		`Approach", CAS Forum, Fall 2003; Jacqueline Friedland, "Estimating Unpaid Claims Using Basic Techniques", ` +
		"2010, chapter 17.",
	Params: slices.Concat(unallocated.Params(), development.Fields(unallocated.RatioSetting),
		unallocated.Unlisted(development.DataParams())),
	Tables:   []*compute.TableSpec{unallocated.HistoryTable},
	Uses:     []*compute.Method{review.Method},
	Supports: development.ReviewID,
	Joins:    true,
	Unasked:  "on the table ULAE history, with paid and incurred triangles or with both Case reserve and IBNR",
	Applies:  unallocated.Suffices,
	Prepare:  prepare,
}

var errNoReserves = errors.New("it needs the loss reserves; add the parameters Case reserve and IBNR, " +
	"or triangles of paid and incurred losses")

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	study, err := unallocated.Read(in)
	if study == nil || err != nil {
		return nil, cmp.Or(err,
			errors.New("it needs a table ULAE history, with the columns Year and Paid ULAE; add one"))
	}
	if !slices.ContainsFunc(kinds[:], func(k kind) bool { return !math.IsNaN(study.Selected(k.Kind)) }) {
		return nil, errors.New("no method has a ratio; add Paid losses to the ULAE history, or type a ULAE ratio")
	}
	var supply *compute.Supply[unallocated.Reserves]
	if !study.Case.Given || !study.IBNR.Given {
		supply = unallocated.Product.Beside(in)
		if supply == nil && in.Has(development.TriangleTable) {
			supply = unallocated.Product.By(in, review.Method)
		}
		if supply == nil {
			return nil, errNoReserves
		}
	}
	return func(run *compute.Run) error {
		x := &exhibits{Study: study}
		if supply != nil {
			given, err := supply.All(run)
			if len(given) == 0 {
				return cmp.Or(err, errNoReserves)
			}
			x.review = given[0].Value
		}
		x.Analysis = run.Analysis()
		x.write()
		return nil
	}, nil
}
