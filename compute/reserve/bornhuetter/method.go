package bornhuetter

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
)

// Method sets the ultimates that lean on premium beside the chain ladder.
var Method = &compute.Method{
	ID:    "bornhuetter-ferguson",
	Title: "Bornhuetter-Ferguson",
	Question: "What do the ultimates become when the part not yet emerged is taken from premium, " +
		"rather than from the losses so far?",
	Source: `Ronald Bornhuetter and Ronald Ferguson, "The Actuary and IBNR", 1972; ` +
		`Gunnar Benktander's iteration, 1976; the Cape Cod method with Spencer Gluck's trend and decay, 1997.`,
	Params:   expected.Params(),
	Tables:   expected.Tables(),
	Uses:     []*compute.Method{chainladder.Method},
	Supports: development.ReviewID,
	Unasked:  "on every triangle of losses that comes with premium or exposure",
	Applies:  applies,
	Prepare:  prepare,
}

func applies(in *compute.Inputs) bool {
	if !development.Any(in, development.OfLosses(development.AtLeast(1, 2))) {
		return false
	}
	book, err := development.Read(in)
	return err == nil && book.HasPremium(in)
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	bases, err := expected.Read(in)
	if err != nil {
		return nil, err
	}
	var sets []*development.Set
	for _, set := range book.Sets {
		if slices.ContainsFunc(bases[set], (*expected.Basis).HasPremium) {
			sets = append(sets, set)
		} else if bases[set] != nil {
			in.Note("No premium goes with the %s, so they are left out here.", set.Prose())
		}
	}
	if sets == nil {
		return nil, errors.New("no triangle of losses has premium for its origins; " +
			"add a table captioned Premium, with the columns Origin and Premium")
	}
	source := ladder.Find(in)
	return func(run *compute.Run) error {
		for _, set := range sets {
			x := exhibits{Exhibits: development.NewExhibits(run, set), bases: bases[set]}
			x.write(source.Cells(set))
			if err := source.Attach(run, x.Exhibits, ladder.Of(book, set)); err != nil {
				return err
			}
		}
		return nil
	}, nil
}
