package myerscohn

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/reader"
)

func (f *filing) readLosses(in *compute.Inputs) {
	rows, mix := in.Table(lossFlowTable), in.Table(lossMixTable)
	pricing.PassOver(rows)
	if mix == nil {
		f.losses = readFlow(in, rows, "the payout pattern")
		return
	}
	f.losses = readPeriods(in, rows)
	if rows.Has(shareColumn) {
		in.Warn("The column Share of Payout pattern is not used, since Loss mix weighs the other columns.")
	}
	for r := range mix.Len() {
		name := mix.Get(r, componentName)
		col := pricing.OtherColumn(rows, name.Text())
		if col < 0 {
			in.Refuse(name.Faultf("Payout pattern has no column for the component %q; add one, or correct the name",
				name.Text()))
			continue
		}
		part := readPart(in, rows, rows.Bind(col, shareColumn), "the payout pattern "+name.Text())
		part.weight = mix.Get(r, pricing.WeightColumn).Value()
		f.losses.parts = append(f.losses.parts, part)
	}
	pricing.NeedWeight(in, mix, pricing.WeightColumn)
}

func (f *filing) readExpenses(in *compute.Inputs) {
	rows, patterns := in.Table(expensesTable), in.Table(expenseTimingTable)
	pricing.PassOver(patterns)
	ofPremium := 0.0
	for r := range rows.Len() {
		e := filedExpense{
			name:      rows.Get(r, expenseName),
			provision: rows.Get(r, expenseProvision),
			basis:     rows.Get(r, expenseBasis),
			when:      rows.Get(r, expenseWhen),
		}
		e.Provision = e.provision.Number
		e.Basis = Basis(e.basis.Choice())
		if name := reader.Key(e.name.Text()); name == "losses" || name == "total" {
			in.Refuse(e.name.Faultf("an expense cannot be called %s, which the exhibits use; rename it", e.name.Text()))
		}
		switch word := reader.Key(e.when.Text()); {
		case !e.when.Given:
		case word == "premium":
			e.withPremium = true
		case word == "losses":
			e.WithLosses = 1
		case word == "earned":
			e.Timing = asEarned()
		case word == "ulae":
			e.WithLosses = 0.5
			e.Timing = asEarned()
		default:
			e.Timing = readTiming(in, e.when, patterns)
		}
		if e.Basis != OfLosses {
			ofPremium += e.Provision
		}
		f.expenses = append(f.expenses, e)
	}
	if ofPremium >= 1-1e-12 && in.Err() == nil {
		in.Refuse(rows.Faultf(
			"the provisions with the basis premium or fixed add to %s, which leaves nothing for losses; lower them",
			compute.Percent.Prose(ofPremium)))
	}
}

func asEarned() Quarterly { return Quarterly{1: 0.25, 2: 0.25, 3: 0.25, 4: 0.25} }

// readTiming reads a quarter's number, or the name of a column of Expense timing.
func readTiming(in *compute.Inputs, when compute.Entry, patterns *compute.Rows) Quarterly {
	if q := when.Cell.Number; when.Cell.Kind == reader.Number {
		if q != math.Trunc(q) || !quarterRange.Holds(q) {
			in.Refuse(when.Faultf("the timing %s is not a quarter; type %s", when.Text(), quarterColumn.Accepts()))
			return nil
		}
		return Quarterly{int(q): 1}
	}
	col := pricing.OtherColumn(patterns, when.Text())
	if col < 0 {
		in.Refuse(when.Faultf("the timing %q is not known; type a quarter's number, premium, earned, losses, ulae, "+
			"or the header of a column in Expense timing", when.Text()))
		return nil
	}
	timing := Quarterly{}
	part := readPart(in, patterns, patterns.Bind(col, shareColumn), "the expense timing "+when.Text())
	for r, share := range part.shares {
		timing[patterns.Get(r, quarterColumn).Int()] = share
	}
	return timing
}

func (f *filing) readTax(in *compute.Inputs) {
	if rows := in.Table(factorsTable); rows != nil {
		for r := range rows.Len() {
			if year := rows.Get(r, pricing.YearColumn).Int(); year > 0 && in.Err() == nil {
				f.publishedFactors = append(f.publishedFactors,
					make([]compute.Value, max(0, year-len(f.publishedFactors)))...)
				f.publishedFactors[year-1] = rows.Get(r, factorColumn).Value()
			}
		}
		if k := slices.IndexFunc(f.publishedFactors, compute.Value.IsNull); k >= 0 && in.Err() == nil {
			in.Refuse(rows.Faultf("there is no factor for year %d; add a row for it", k+1))
		}
		return
	}
	if rows := in.Table(taxPayoutTable); rows != nil && in.Err() == nil {
		f.taxPayout = input.Rescale(in, rows, "the tax payout", input.Shares(rows, nil))
		if !f.typed[taxDiscountRate].Given && !in.Has(federalTable) && f.typed[reserveDiscounting].Yes() {
			in.Refuse(rows.Faultf("Tax payout has no rate to discount it; add the parameter Tax discount rate or a " +
				"table Federal rates, or remove this table"))
		}
	}
}

func (f *filing) readUnearned(in *compute.Inputs) {
	f.unearned = Quarterly{0: 180, 1: 140, 2: 100, 3: 60}
	f.unearnedCells = map[int]compute.Value{}
	if rows := in.Table(unearnedTable); rows != nil {
		clear(f.unearned)
		for r := range rows.Len() {
			q, e := rows.Get(r, quarterColumn).Int(), rows.Get(r, reserveColumn)
			f.unearned[q] = e.Number
			f.unearnedCells[q] = e.Value()
		}
		pricing.NeedWeight(in, rows, reserveColumn)
	}
}
