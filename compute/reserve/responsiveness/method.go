package responsiveness

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/reader"
)

var (
	fromAgeSetting = retro.MonthsSetting("From age", 0, "24",
		"Steps that start before this age are left out, since a policy year is still being earned.")
	billingSetting = retro.MonthsSetting("Premium lag", 0, "12",
		"How long billing follows the losses. No lag is always shown too.")
	adverseSetting = development.BySegment(&compute.Field{
		Label: "Adverse development",
		Type:  compute.Amount,
		Help:  "A rise in losses whose premium offset is wanted.",
	})
)

// Method measures how far premium on loss-sensitive contracts follows their losses.
var Method = &compute.Method{
	ID:    "premium-responsiveness",
	Title: "Premium responsiveness",
	Question: "When losses on loss-sensitive contracts move by a dollar, how much premium follows, and does that " +
		"change once the billing lag is allowed for?",
	Source: retro.Source,
	Params: slices.Concat(development.Fields(fromAgeSetting, billingSetting, adverseSetting),
		development.DataParams()),
	Tables: retro.Tables("Cumulative incurred losses",
		"By policy period, as in Schedule P Part 7, with a second triangle captioned Cumulative earned premium. "+
			"IBNR and bulk reserves, and Accrued retrospective premium, are optional. "+
			"All have the same periods and headers.", true),
	Unasked: "on triangles of incurred losses, earned premium and accrued retrospective premium",
	Applies: func(in *compute.Inputs) bool {
		if !slices.ContainsFunc(in.Peek(development.TriangleTable), development.MentionsAccrued) {
			return false
		}
		book, sets, err := development.ReadRetrospective(in)
		return err != nil || len(sets) > 0 && book.Has(development.EarnedPremium) &&
			book.Has(development.AccruedPremium)
	},
	Prepare: prepare,
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, sets, err := development.ReadRetrospective(in)
	if err != nil {
		return nil, err
	}
	if len(sets) == 0 || !book.Has(development.EarnedPremium) {
		in.Missing("premium-responsiveness needs triangles captioned Cumulative incurred losses and Cumulative " +
			"earned premium; add what is missing")
		return nil, in.Err()
	}
	settings, lines := book.Settings(in), make([][]*line, len(sets))
	for i, set := range sets {
		for _, series := range set.Series {
			lines[i] = append(lines[i], readLine(in, book, settings, series))
		}
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(slices.Concat(lines...), func(l *line) bool { return l.steps(incurredBasis, 0) != nil }) {
		const text = "no step of development starts at or after From age with both losses and premium known; lower " +
			"From age, or add later ages"
		if from := settings.Get(fromAgeSetting, sets[0].Series[0]); from.Given {
			return nil, from.Faultf(text)
		}
		if first := lines[0][0].losses; in.Asked() {
			return nil, reader.Faultf(first.HeaderAt(first.Ages[len(first.Ages)-1]), text)
		}
		return nil, errors.New(text)
	}
	return func(run *compute.Run) error {
		for i, set := range sets {
			x := &exhibits{Exhibits: retro.NewExhibits(run, set), lines: lines[i]}
			x.write()
		}
		return nil
	}, nil
}

func readLine(
	in *compute.Inputs,
	book *development.Book,
	settings *development.Settings,
	series *development.Series,
) *line {
	lag := settings.Get(billingSetting, series)
	l := &line{
		Series:  series,
		bulk:    book.Beside(in, series, development.BulkReserves),
		earned:  book.Beside(in, series, development.EarnedPremium),
		accrued: book.Beside(in, series, development.AccruedPremium),
		fromAge: settings.Get(fromAgeSetting, series).Int(),
		lag:     lag.Int(),
		adverse: settings.Get(adverseSetting, series),
	}
	l.losses, l.withBulk = book.AsTyped(series)
	for _, g := range []*development.Grid{l.bulk, l.earned, l.accrued} {
		g.RefuseUnlike(in, l.losses)
	}
	if len(l.losses.Ages) > 1 && series.Step > 0 && l.lag%series.Step != 0 {
		in.Refuse(lag.Faultf("a lag of %d months is not a whole number of the triangles' steps of %d months; set "+
			"Premium lag to a multiple of %[2]d", l.lag, series.Step))
	}
	return l
}
