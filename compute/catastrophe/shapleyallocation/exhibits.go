package shapleyallocation

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) exhibit(a *compute.Analysis, split Allocation) {
	what, benefit := "cost", -s.game.Total()
	for i := range s.names.List {
		benefit += s.game.Standalone(i)
	}
	if s.gain {
		what, benefit = "gain", -benefit
	}
	a.Summarize(
		exhibit.Item("total", "Joint "+what, compute.Amount, s.value(len(s.game)-1)).Lead(),
		exhibit.DerivedItem("pooling_benefit", "Benefit of pooling", compute.Amount, "sum(allocation.benefit)").Lead(),
		exhibit.Item("smallest_slack", "Least that any subgroup gains by staying", compute.Amount, split.SmallestSlack),
		exhibit.Item("in_core", "The split is stable (in the core)", compute.Text, split.InCore).Lead(),
	)
	s.allocationTable(a, split)
	if len(s.names.List) <= mostListed {
		s.coalitionTable(a, split)
	}
	effect, verdict := "better", "No subgroup would do better by leaving."
	if benefit < 0 {
		effect = "worse"
	}
	if !split.InCore {
		verdict = "The split is not stable: a subgroup would do better by leaving."
		a.Warn("The split is outside the core: %s would be better off alone, by %s.",
			s.spell(split.Weakest), compute.Amount.Prose(-split.SmallestSlack))
	}
	a.Opening = fmt.Sprintf("This splits a joint %s of %s among %d members, "+
		"giving each what it adds on average over all orders of entry. Together they are %s %s off than apart. %s",
		what, compute.Amount.Prose(s.game.Total()), len(s.names.List),
		compute.Amount.Prose(math.Abs(benefit)), effect, verdict)
}

// value gives a subset's cost or gain, linked to its cell if it was typed.
func (s *study) value(set int) compute.Value {
	if v, ok := s.typed[set]; ok {
		return v
	}
	return compute.Num(s.game[set])
}

// advantage is the formula for how much better off one is with the first figure than with the second.
func (s *study) advantage(with, without string) string {
	if s.gain {
		return with + " - " + without
	}
	return without + " - " + with
}

func (s *study) allocationTable(a *compute.Analysis, split Allocation) {
	tiered := s.amounts != nil
	t := exhibit.Rows(a, "allocation", "The split", exhibit.Indexes(len(s.names.List)),
		exhibit.Text("member", "Member", exhibit.At(s.names.List)).Key(),
		exhibit.Amount("standalone", "Stand-alone", func(i int) compute.Value { return s.value(1 << i) }).Summed(),
		exhibit.Amount("last_in", "Last in", s.game.LastIn).Summed().
			Noted(
				"What the member adds to all the others. A stable split lies between this and the stand-alone value."),
		exhibit.Amount("shapley", "Shapley value", exhibit.At(split.Values)).Summed().Strong().
			Noted("What it adds, averaged over all orders of entry."),
		exhibit.Derived[int]("share", "Share", compute.Percent, "shapley / summary.total").Retaken(),
		exhibit.Derived[int]("benefit", "Benefit", compute.Amount, s.advantage("shapley", "standalone")).Summed(),
		exhibit.Amount("amount", "Amount", exhibit.At(s.amounts)).Summed().OnlyIf(tiered),
		exhibit.Derived[int]("effective_rate", "Effective rate", compute.Percent, "shapley / amount / param.term").
			Digits(2).Retaken().OnlyIf(tiered),
	)
	t.AddTotal()
	rows := t.Body()
	a.Chart(compute.Chart{
		Kind:  compute.BarChart,
		Title: "Each member's Shapley value, against its last-in and stand-alone values",
		After: t.Table,
		X:     compute.Axis{Title: "Member"},
		Y:     compute.Axis{Title: "Value", Type: compute.Amount},
		Series: []compute.Series{
			rows.Series("Last in", "member", "last_in"),
			rows.Series("Stand-alone", "member", "standalone"),
			exhibit.Drawn(rows.Series("Shapley value", "member", "shapley"), compute.Points),
		},
	})
}

func (s *study) coalitionTable(a *compute.Analysis, split Allocation) {
	sets := exhibit.Indexes(len(s.game))[1:]
	slices.SortFunc(sets, func(x, y int) int { // smaller coalitions first, and then those with earlier members
		return cmp.Or(
			cmp.Compare(bits.OnesCount(uint(x)), bits.OnesCount(uint(y))),
			cmp.Compare(bits.Reverse(uint(y)), bits.Reverse(uint(x))),
		)
	})
	allocated := func(set int) float64 {
		if math.Abs(split.Allocated[set]-s.game[set]) <= 1e-13*math.Abs(split.Allocated[set]) {
			return s.game[set] // so that rounding leaves no slack
		}
		return split.Allocated[set]
	}
	t := exhibit.Rows(a, "coalitions", "Whether any subgroup would leave", sets,
		exhibit.Text("coalition", "Coalition", s.spell).Key(),
		exhibit.Amount("value", "Value alone", s.value),
		exhibit.Amount("allocated", "Allocated", allocated).Noted("The sum of its members' Shapley values."),
		exhibit.Derived[int]("slack", "Slack", compute.Amount, s.advantage("allocated", "value")),
	)
	t.Note("A coalition with a negative slack is better off alone.")
}
