package review

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

func (x *exhibits) summarize() {
	var items []development.Item
	for _, c := range x.reserves.Columns {
		if c.Total != compute.NoTotal && c.ID != "paid_to_incurred" {
			it := x.reserves.Item(c.ID)
			it.Headline = c.ID == "ultimate" || c.ID == "unpaid" || c.ID == "ibnr"
			it.Hidden = c.Hidden
			items = append(items, it)
		}
	}
	if x.emergence != nil {
		for _, s := range x.sides {
			id := s.prefix() + "difference"
			items = append(items, x.emergence.Item(id).Named(id, s.label+", actual less expected").Hide())
		}
	}
	if x.change != nil {
		moved := x.change.Item("development").Named("development", "Development since the prior review")
		items = append(items, moved.Lead())
	}
	items = append(items,
		x.extreme("low_ultimate", "Lowest indicated ultimate", "min"),
		x.extreme("high_ultimate", "Highest indicated ultimate", "max"))
	reserve := x.sides[0].reserve()
	if x.paid != nil {
		items = append(items, development.Item{
			ID:      "average_payment_time",
			Label:   "Average years to payment",
			Type:    compute.Number.Digits(2),
			Formula: "sum(runoff, time * payment) / unpaid",
			Hidden:  true,
		})
	}
	if x.carried.Given {
		items = append(items, x.redundancyItem())
	}
	x.Summarize(reserve, items...)
	x.Feature(x.reserves, reserve)
}

// inRange gives the ids of the indications that bound some lines' range: the
// standard ones but for expected loss, and the further ones that have weight.
func (x *exhibits) inRange(lines ...*line) []string {
	var ids []string
	for _, j := range x.shown {
		if c := x.candidates[j]; j != int(ExpectedLoss) && (c.isStandard() || hasWeight(j, lines...)) {
			ids = append(ids, c.id)
		}
	}
	return ids
}

// extreme is the least or the greatest total among the indications in range.
func (x *exhibits) extreme(id, label, function string) development.Item {
	formula := func(lines ...*line) string {
		totals := x.inRange(lines...)
		for i, id := range totals {
			totals[i] = "indications[origin = Total]." + id
		}
		if len(totals) == 1 {
			return totals[0]
		}
		return function + "(" + strings.Join(totals, ", ") + ")"
	}
	overall := formula(x.lines...)
	return development.Item{
		ID:      id,
		Label:   label,
		Type:    compute.Amount,
		Formula: overall,
		Hidden:  true,
		RollUp:  compute.Derived,
		Of: func(i int) compute.Value {
			if own := formula(x.lines[i]); own != overall {
				return compute.Derived().Is(own)
			}
			return compute.Derived()
		},
	}
}

func (x *exhibits) redundancy() float64 { return x.carried.Number - x.reserves.Total(nil, "unpaid") }

// redundancyItem has no figure by segment, since the carried reserve is that of them all.
func (x *exhibits) redundancyItem() development.Item {
	return development.Item{
		ID:      "redundancy",
		Label:   "Carried less unpaid",
		Type:    compute.Amount,
		Formula: "carried_reserve - unpaid",
		Hidden:  true,
		RollUp:  func() compute.Value { return compute.Num(x.redundancy()) },
		Of: func(int) compute.Value {
			if x.Set.Study.Segmented() {
				return compute.Null()
			}
			return compute.Num(x.redundancy())
		},
	}
}

func (x *exhibits) open() {
	amount := x.Amount.Prose
	total := func(column string) string { return amount(x.reserves.Total(nil, column)) }
	say := func(format string, args ...any) { x.Opening += fmt.Sprintf(format, args...) }
	say("At %s the selected ultimate loss%s is %s", x.Valuation, x.Across(), total("ultimate"))
	switch {
	case x.paid == nil:
		say(", which is %s of IBNR beyond the losses to date.", total("ibnr"))
	case x.incurred == nil:
		say(", of which %s is unpaid.", total("unpaid"))
	default:
		say(", of which %s is unpaid: %s in case reserves and %s in IBNR.",
			total("unpaid"), total("case_reserve"), total("ibnr"))
	}
	if x.carried.Given {
		side := "above"
		if x.redundancy() < 0 {
			side = "short of"
		}
		say(" The carried reserve of %s is %s %s that.", amount(x.carried.Number), amount(math.Abs(x.redundancy())),
			side)
	}
	if x.change != nil && !math.IsNaN(x.change.Total(nil, "development")) {
		moved, way := x.change.Total(nil, "development"), "risen"
		if moved < 0 {
			way = "fallen"
		}
		say(" Since %s, new exposure aside, the ultimates have %s by %s.",
			x.Set.Date(x.lines[0].prior.Valuation), way, amount(math.Abs(moved)))
	}
	low, high := math.Inf(1), math.Inf(-1)
	for _, id := range x.inRange(x.lines...) {
		low = min(low, x.indications.Total(nil, id))
		high = max(high, x.indications.Total(nil, id))
	}
	if low < high {
		say(" The methods' own ultimates run from %s to %s.", amount(low), amount(high))
	} else {
		say(" It has only one indication to go by.")
	}
}

func (x *exhibits) warn() {
	for o := range x.origins {
		x.check(o)
	}
	for _, l := range x.lines {
		paid := x.indications.Total(l.segment(), standard[PaidChainLadder].id)
		incurred := x.indications.Total(l.segment(), standard[IncurredChainLadder].id)
		if math.Abs(paid-incurred) > 0.1*min(math.Abs(paid), math.Abs(incurred)) {
			x.findings.Add("The paid and incurred chain ladders are over 10% apart in total%s. "+
				"Look for a change in payment speed or case reserves, or a missing tail.", l.segment(), "")
		}
	}
	x.findings.Warn(x.Analysis)
	reserve := "unpaid loss"
	if x.paid == nil {
		reserve = "IBNR"
	}
	x.WarnOfOutliers(reserve, func(seg *development.Segment) (latest, ultimate float64) {
		return x.reserves.Total(seg, x.sides[0].id), x.reserves.Total(seg, "ultimate")
	})
}

func (x *exhibits) check(o *origin) {
	typed, noise := o.typed != nil, 1e-9*math.Abs(o.Ultimate)
	if !typed && o.weighting == nil {
		x.find("Default weights are in use: %s. They are a start, not a selection.", o)
	}
	if o.CaseReserve() < 0 {
		x.find("Paid losses are above incurred: %s.", o)
	}
	if o.IBNR() < -noise {
		x.find("IBNR is negative: %s.", o)
	}
	if o.Unpaid() < -noise {
		x.find("The selected ultimate is below the paid losses: %s.", o)
	}
	if typed {
		known := slices.DeleteFunc(slices.Clone(o.ultimates), math.IsNaN)
		if o.Ultimate < slices.Min(known) || o.Ultimate > slices.Max(known) {
			x.find("A typed ultimate lies outside all the indications: %s.", o)
		}
	}
	if x.hasPremium && x.alone {
		o.line.lead().Check(&x.findings, x.Set, o.row)
	}
	if o.Earned < 1 {
		x.Note("The origin %v is not yet over. Its ultimate here is for the part that is earned, "+
			"so it is below the chain ladder's for the whole period.", o.Origin)
	}
}
