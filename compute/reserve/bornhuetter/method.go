package bornhuetter

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/review"
)

// Method sets the ultimates that lean on premium beside the chain ladder.
var Method = &compute.Method{
	ID:       "bornhuetter-ferguson",
	Title:    "Bornhuetter-Ferguson",
	Question: "What do the ultimates become when the part not yet emerged is taken from premium, rather than from the losses so far?",
	Source: `Ronald Bornhuetter and Ronald Ferguson, "The Actuary and IBNR", 1972; Gunnar Benktander's iteration, 1976; ` +
		`the Cape Cod method with Spencer Gluck's trend and decay, 1997.`,
	Params:  expected.ExposureParams,
	Tables:  expected.ExposureTables,
	Uses:    []*compute.Method{chainladder.Method},
	Unasked: "on every triangle of losses that comes with premium or exposure",
	Applies: func(in *compute.Inputs) bool {
		if !development.Any(in, ladder.OfLosses(ladder.AtLeast(1, 2))) {
			return false
		}
		book, err := development.Read(in)
		return err == nil && book.HasPremium(in)
	},
	Prepare: prepareBornhuetterFerguson,
}

func prepareBornhuetterFerguson(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	settings, premiums := book.Settings(in), book.Premiums(in)
	var sets []*development.Set
	var bases [][]expected.Basis
	// Beside losses, the expected ratio is theirs and would make nonsense of counts.
	countsAlone := !slices.ContainsFunc(book.Sets, func(s *development.Set) bool { return s.Measure != development.Counts })
	for _, set := range book.Sets {
		if set.Measure == development.Counts && !countsAlone {
			continue
		}
		var all []expected.Basis
		for _, s := range book.Of(set) {
			all = append(all, expected.ReadBasis(s, settings, premiums))
		}
		if slices.ContainsFunc(all, expected.Basis.HasPremium) {
			sets, bases = append(sets, set), append(bases, all)
		} else {
			in.Note("No premium goes with the %s, so they are left out here.", set.Prose())
		}
	}
	if premiums.Done(); sets == nil {
		return nil, errors.New("no triangle of losses has premium for its origins; add a table captioned Premium, with the columns Origin and Premium")
	}
	source := ladder.Find(in, book, chainladder.Method, review.Method)
	return func(run *compute.Run) error {
		for i, set := range sets {
			x := development.NewExhibits(run, set)
			if err := errors.Join(bornhuetterFergusonAnalysis(x, bases[i], source.Prefix(set)), source.Attach(run, x, set)); err != nil {
				return err
			}
		}
		return nil
	}, in.Err()
}
