package review

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
)

func (x *reviewExhibits) summarize() {
	var items []development.Item
	reserve := terse.Pick(x.paid != nil, "unpaid", "ibnr")
	for _, c := range x.reserves.Columns {
		if c.Total != compute.NoTotal && c.ID != "paid_to_incurred" {
			it := development.TotalOf(x.reserves, c.ID)
			it.Headline, it.Hidden = c.ID == "ultimate" || c.ID == "unpaid" || c.ID == "ibnr", c.Hidden
			items = append(items, it)
		}
	}
	for _, s := range x.sides {
		if x.emergence != nil {
			it := development.TotalOf(x.emergence, s.id+"_difference").Hide()
			it.Label = s.label + ", actual less expected"
			items = append(items, it)
		}
	}
	if x.change != nil {
		it := development.TotalOf(x.change, "development").Lead()
		it.Label = "Development since the prior review"
		items = append(items, it)
	}
	x.Summarize(reserve, slices.Concat(items, x.rangeItems(), x.runoffItems())...)
	x.Feature(x.reserves, reserve)
	x.open()
}

// rangeItems gives the least and the greatest total among the indications, expected loss aside.
func (x *reviewExhibits) rangeItems() []development.Item {
	var totals []string
	for _, j := range x.shown {
		if j != ExpectedLoss {
			totals = append(totals, "indications[origin = Total]."+indicationNames[j].id)
		}
	}
	extreme := func(function string) string {
		return terse.Pick(len(totals) == 1, totals[0], function+"("+strings.Join(totals, ", ")+")")
	}
	return []development.Item{
		{ID: "low_ultimate", Label: "Lowest indicated ultimate", Type: compute.Amount, Formula: extreme("min"), Hidden: true},
		{ID: "high_ultimate", Label: "Highest indicated ultimate", Type: compute.Amount, Formula: extreme("max"), Hidden: true},
	}
}

func (x *reviewExhibits) open() {
	total := func(column string) string { return x.Amount.Prose(x.reserves.Total(nil, column)) }
	text := fmt.Sprintf("At %s the selected ultimate loss%s is %s", x.Valuation, x.Across(), total("ultimate"))
	switch {
	case x.paid == nil:
		text += fmt.Sprintf(", which is %s of IBNR beyond the losses to date.", total("ibnr"))
	case x.incurred == nil:
		text += fmt.Sprintf(", of which %s is unpaid.", total("unpaid"))
	default:
		text += fmt.Sprintf(", of which %s is unpaid: %s in case reserves and %s in IBNR.", total("unpaid"), total("case_reserve"), total("ibnr"))
	}
	if gap := x.carried.Number - x.reserves.Total(nil, "unpaid"); x.carried.Given {
		text += fmt.Sprintf(" The carried reserve of %s is %s %s that.", x.Amount.Prose(x.carried.Number), x.Amount.Prose(math.Abs(gap)), terse.Pick(gap < 0, "short of", "above"))
	}
	if x.change != nil {
		if moved := x.change.Total(nil, "development"); !math.IsNaN(moved) {
			text += fmt.Sprintf(" Since %s, new exposure aside, the ultimates have %s by %s.",
				x.Set.Date(x.lines[0].prior.Valuation), terse.Pick(moved < 0, "fallen", "risen"), x.Amount.Prose(math.Abs(moved)))
		}
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, j := range x.shown {
		if u := x.indications.Total(nil, indicationNames[j].id); j != ExpectedLoss {
			low, high = min(low, u), max(high, u)
		}
	}
	if low < high {
		text += fmt.Sprintf(" The methods' own ultimates run from %s to %s.", x.Amount.Prose(low), x.Amount.Prose(high))
	} else {
		text += " It has only one indication to go by."
	}
	x.Opening = text
}

func (x *reviewExhibits) warn() {
	f := &x.findings
	x.eachOrigin(func(l *reviewLine, i int, r *Reviewed) {
		check := func(wrong bool, text string) {
			if wrong {
				f.Add(text, l.segment(), r.Origin.String())
			}
		}
		typed, noise := l.selectedRows[r.Origin] != nil, 1e-9*math.Abs(r.Ultimate)
		check(!typed && l.weightRows[r.Origin] == nil, "Default weights are in use: %s. They are a start, not a selection; record yours in a table Weights.")
		check(r.CaseReserve() < 0, "Paid losses are above incurred: %s.")
		check(r.IBNR() < -noise, "IBNR is negative: %s.")
		check(r.Unpaid() < -noise, "The selected ultimate is below the paid losses: %s.")
		known := slices.DeleteFunc(slices.Clone(r.Indications[:]), math.IsNaN)
		check(typed && (r.Ultimate < slices.Min(known) || r.Ultimate > slices.Max(known)), "A typed ultimate lies outside all the indications: %s.")
		if x.hasPremium && x.alone {
			expected.ExposureWarnings(f, x.Set, *l.lead(), i, cmp.Or(r.Incurred, r.Paid))
		}
		if r.Earned < 1 {
			x.Note("The origin %v is not yet over. Its ultimate here is for the part that is earned, so it is below the chain ladder's for the whole period.", r.Origin)
		}
	})
	for _, l := range x.lines {
		paid, incurred := x.indications.Total(l.segment(), "paid_chain_ladder"), x.indications.Total(l.segment(), "incurred_chain_ladder")
		if math.Abs(paid-incurred) > 0.1*min(math.Abs(paid), math.Abs(incurred)) {
			f.Add("The paid and incurred chain ladders are over 10% apart in total%s. Look for a change in payment speed or case reserves, or a missing tail.", l.segment(), "")
		}
	}
	f.Warn(x.Analysis)
	x.WarnOfOutliers(terse.Pick(x.paid != nil, "unpaid loss", "IBNR"), func(seg *development.Segment) (latest, ultimate float64) {
		return x.reserves.Total(seg, x.sides[0].id), x.reserves.Total(seg, "ultimate")
	})
}
