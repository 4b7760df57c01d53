package premiumasset

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/retro"
	"github.com/exhibit/exhibit/reader"
)

// Method gives the premium still to come on retrospectively rated policies.
var Method = &compute.Method{
	ID:    "premium-asset",
	Title: "Retrospective premium asset",
	Question: "How much more premium, or return premium, will retrospectively rated policies bring as their losses " +
		"develop, and how far does that offset underwriting risk?",
	Source: retro.Source,
	Params: slices.Concat(development.Fields(basicFactorSetting, conversionSetting, taxSetting, lossRatioSetting,
		pdldBasisSetting, averagedSetting, firstAgeSetting, intervalSetting,
		bookingSetting, tailSetting, interceptSetting, slopeSetting, businessSetting, premiumChargeSetting,
		reserveChargeSetting), development.DataParams()),
	Tables: append([]*compute.TableSpec{adjustmentsTable, periodsTable, matureTable},
		retro.Tables("Cumulative reported losses",
			"By policy period, with a second triangle captioned Cumulative booked premium. "+
				"Headers are months, or 1, 2, 3 for the adjustments.", false)...),
	Unasked: "on triangles of booked premium and incurred losses, with a table Adjustments, Policy periods or " +
		"Mature years",
	Applies: func(in *compute.Inputs) bool {
		if !in.Has(adjustmentsTable) && !in.Has(periodsTable) && !in.Has(matureTable) {
			return false
		}
		book, sets, err := development.ReadRetrospective(in)
		return err != nil || len(sets) > 0 && book.Has(development.BookedPremium)
	},
	Prepare: prepare,
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, sets, err := development.ReadRetrospective(in)
	if err != nil {
		return nil, err
	}
	if len(sets) == 0 {
		if !in.Has(adjustmentsTable) {
			in.Missing("premium-asset has no pattern of losses; add a table captioned Adjustments with Loss " +
				"emerged, or a triangle captioned Cumulative reported losses")
			return nil, in.Err()
		}
		var set *development.Set
		book, set = book.WithoutLosses(in.Peek(adjustmentsTable)[0],
			segmentsNamed(in, adjustmentsTable, periodsTable, matureTable))
		sets = append(sets, set)
	}
	r := &lineReader{
		in:          in,
		book:        book,
		settings:    book.Settings(in),
		adjustments: book.Side(in, adjustmentsTable),
		periods:     book.Side(in, periodsTable),
		mature:      book.Side(in, matureTable),
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	studies := make([]study, len(sets))
	for i, set := range sets {
		r.findings = &studies[i].findings
		for _, series := range set.Series {
			if in.Err() == nil {
				studies[i].lines = append(studies[i].lines, r.read(series))
			}
		}
	}
	if in.Err() == nil && r.thin != nil {
		return nil, r.thin
	}
	return func(run *compute.Run) error {
		for i, set := range sets {
			x := &exhibits{Exhibits: retro.NewExhibits(run, set), study: studies[i]}
			x.write()
		}
		return nil
	}, in.Err()
}

func segmentsNamed(in *compute.Inputs, specs ...*compute.TableSpec) (names []string) {
	for _, spec := range specs {
		for _, rows := range in.Tables(spec) {
			for row := range rows.Len() {
				if e := rows.Get(row, development.SegmentColumn); e.Given && reader.Key(e.Text()) != "all" {
					names = append(names, e.Text())
				}
			}
		}
	}
	return names
}
