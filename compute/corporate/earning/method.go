package earning

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/corporate/internal/byline"
)

var neededPremiums = byline.Needed(byline.PremiumsTable)

// Method declares premium-earning.
var Method = &compute.Method{
	ID:    "premium-earning",
	Title: "Written, earned and collected premium",
	Question: "How does each policy year's premium, with later audit or retrospective adjustments, flow through the " +
		"calendar-year accounts?",
	Source:  byline.Source,
	Params:  []*compute.Field{byline.RateCredit},
	Tables:  []*compute.TableSpec{neededPremiums, byline.EarningTable, byline.CollectionTable},
	Unasked: "on the tables Premiums and Earning pattern",
	Applies: func(in *compute.Inputs) bool {
		return byline.HasColumns(in, neededPremiums) && in.Has(byline.EarningTable)
	},
	Prepare: prepare,
}

type study struct {
	first, last         int
	lines               []line
	earning, collection byline.Table
}

type line struct {
	name string
	Earning
	initial map[int]compute.Value // by policy year
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	table := in.Table(neededPremiums)
	earning := in.Table(byline.EarningTable)
	collection := in.Table(byline.CollectionTable)
	reserved := in.Get(byline.RateCredit).Yes()
	if err := in.Err(); err != nil {
		return nil, err
	}
	names := byline.Names(table, earning, collection)
	premiums := byline.Split(in, table, names, true)
	premiums.WarnOfUnnamed(in, names)
	latest := int(slices.Max(table.Numbers(byline.PolicyYear)))
	for row := range table.Len() {
		byline.Near(in, table.Get(row, byline.PolicyYear), latest)
	}
	s := &study{
		first:      int(slices.Min(table.Numbers(byline.PolicyYear))),
		earning:    byline.Split(in, earning, names, true),
		collection: byline.Split(in, collection, names, true),
	}
	for _, name := range names.List {
		l := line{name: name, initial: map[int]compute.Value{}}
		l.RateCreditReserve = reserved
		l.Earned, l.Collected = byline.ReadEarning(in, name, s.earning, s.collection, reserved)
		for _, row := range premiums.RowsOf(name) {
			year := premiums.Get(row, byline.PolicyYear).Int()
			l.initial[year], s.last = premiums.Get(row, byline.Premium).Value(), max(s.last, year+len(l.Schedule())-1)
		}
		s.lines = append(s.lines, l)
	}
	return s.run, nil
}
