package catastrophe

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/shapley"
	"github.com/exhibit/exhibit/reader"
)

var (
	sharing  = &compute.Field{Label: "Sharing", Choices: compute.Choices("cost", "gain"), Default: "cost", Help: "Members want less of a cost, and more of a gain."}
	tierTerm = &compute.Field{Label: "Term", Type: compute.Number, Range: compute.Above(0), Default: "1", Help: "The years for which a tier's rate applies."}

	memberName     = &compute.Field{Label: "Member", Help: "A line, account or partner."}
	memberAmount   = &compute.Field{Label: "Amount", Type: compute.Amount, Range: compute.Above(0), Help: "What it brings, where tiers are used."}
	coalitionNames = &compute.Field{Label: "Coalition", Help: "Members' names joined by +, in any order."}
	coalitionValue = &compute.Field{Label: "Value", Type: compute.Amount, Help: "The cost or gain of those members together."}
	tierFrom       = &compute.Field{Label: "From", Type: compute.Amount, Range: compute.AtLeast(0), Help: "The least total amount that earns the rate. The first is 0."}
	tierRate       = &compute.Field{Label: "Rate", Type: compute.Percent, Help: "The annual rate on the whole amount."}

	membersTable = &compute.TableSpec{Caption: "Members", Needed: true, Help: "From 2 to 20 members.",
		Required: []*compute.Field{memberName}, Optional: []*compute.Field{memberAmount}, Key: []*compute.Field{memberName}}
	coalitionsTable = &compute.TableSpec{Caption: "Coalitions", Help: "A row for every subset of the members. Give this or Tiers.",
		Required: []*compute.Field{coalitionNames, coalitionValue}}
	tiersTable = &compute.TableSpec{Caption: "Tiers", Help: "Rates by total amount, from which every subset's value follows.", Required: []*compute.Field{tierFrom, tierRate}}
)

// ShapleyAllocationMethod declares shapley-allocation.
var ShapleyAllocationMethod = &compute.Method{
	ID:       "shapley-allocation",
	Title:    "Shapley allocation",
	Question: "How should a jointly produced cost or gain be split, and would any subgroup do better by leaving?",
	Source:   mango + " Section 9, which follows Lemaire.",
	Params:   []*compute.Field{sharing, tierTerm},
	Tables:   []*compute.TableSpec{membersTable, coalitionsTable, tiersTable},
	Prepare:  prepareAllocation,
}

type allocationStudy struct {
	names   compute.Names
	game    shapley.Game
	gain    bool
	amounts []compute.Value       // with tiers
	typed   map[int]compute.Value // the subsets' input cells, for those that are printed
}

// Up to so many members, every subset is listed.
const mostListed = 8

func prepareAllocation(in *compute.Inputs) (compute.Calculation, error) {
	s := &allocationStudy{gain: in.Get(sharing).Word == "gain", typed: map[int]compute.Value{}}
	members, coalitions, tiers := in.Table(membersTable), in.Table(coalitionsTable), in.Table(tiersTable)
	switch n := members.Len(); {
	case in.Err() != nil:
	case n < 2 || n > shapley.MostMembers:
		in.Refuse(members.Faultf("the table has %s; list from 2 to %d", compute.Counted(n, "member", "members"), shapley.MostMembers))
	case coalitions != nil && tiers != nil:
		in.Refuse(tiers.Faultf("both Coalitions and Tiers give the subsets' values; remove one of the tables"))
	case coalitions == nil && tiers == nil:
		in.Missing("nothing gives the subsets' values; add a table Coalitions with Coalition and Value, or a table Tiers with From and Rate")
	}
	if in.Err() != nil {
		return nil, in.Err()
	}
	for row := range members.Len() {
		name := members.Get(row, memberName)
		if s.names.Index(name.Text()) >= 0 {
			in.Refuse(name.Faultf("%s is listed twice, but for case or punctuation; keep one of the rows, or rename it", name.Text()))
		} else if coalitions != nil && strings.Contains(name.Text(), "+") {
			in.Refuse(name.Faultf("a member's name cannot hold +, which joins names in Coalitions; rename it"))
		}
		s.names.Add(name.Text())
	}
	if in.Err() == nil && tiers != nil {
		s.readTiers(in, members, tiers)
	} else if in.Err() == nil {
		s.readCoalitions(in, coalitions)
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis(), Allocate(s.game, s.gain))
		return nil
	}, in.Err()
}

func (s *allocationStudy) readTiers(in *compute.Inputs, members, rows *compute.Rows) {
	for row := range members.Len() {
		amount := members.Get(row, memberAmount)
		if !amount.Given {
			in.Refuse(amount.Faultf("tiers need each member's Amount; type one above 0"))
		}
		s.amounts = append(s.amounts, amount.Value())
	}
	tiers := make([]Tier, rows.Len())
	for row := range tiers {
		from := rows.Get(row, tierFrom)
		if tiers[row] = (Tier{from.Number, rows.Get(row, tierRate).Number}); row == 0 && from.Number != 0 || row > 0 && from.Number <= tiers[row-1].From {
			in.Refuse(from.Faultf("the tiers must rise from 0; start with 0, and put each further one above the last"))
		}
	}
	if term := in.Get(tierTerm); in.Err() == nil {
		s.game = TieredGame(members.Numbers(memberAmount), tiers, term.Number)
	}
}

func (s *allocationStudy) readCoalitions(in *compute.Inputs, rows *compute.Rows) {
	n := len(s.names.List)
	s.game = slices.Repeat(shapley.Game{math.NaN()}, 1<<n)
	s.game[0] = 0
	for row := range rows.Len() {
		names, value := rows.Get(row, coalitionNames), rows.Get(row, coalitionValue)
		switch set := s.subset(in, names); {
		case set == 0:
		case !math.IsNaN(s.game[set]):
			in.Refuse(names.Faultf("the coalition %s is listed twice; keep one of the rows", s.spell(set)))
		default:
			if s.game[set] = value.Number; n <= mostListed || bits.OnesCount(uint(set)) == 1 || set == len(s.game)-1 {
				s.typed[set] = value.Value()
			}
		}
	}
	var first []string
	missing := 0
	for set, v := range s.game {
		if math.IsNaN(v) {
			if missing++; missing <= 4 {
				first = append(first, s.spell(set))
			}
		}
	}
	if missing > len(first) {
		first = append(first, compute.Counted(missing-len(first), "more", "more"))
	}
	if missing > 0 && in.Err() == nil {
		in.Refuse(rows.Faultf("there is no value for %s; add a row for every subset of the members", compute.Enumerate(first, "or")))
	}
}

// subset reads names joined by +. It gives 0 after a fault.
func (s *allocationStudy) subset(in *compute.Inputs, e compute.Entry) (set int) {
	for name := range strings.SplitSeq(e.Text(), "+") {
		name = strings.TrimSpace(name)
		i := s.names.Index(name)
		if i < 0 {
			part := reader.ParseCell(name)
			part.At = e.Cell.At
			s.names.Find(in, part, "in Members")
			return 0
		}
		if set>>i&1 == 1 {
			in.Refuse(e.Faultf("%s stands twice in this coalition; remove one", name))
			return 0
		}
		set |= 1 << i
	}
	return set
}

func (s *allocationStudy) spell(set int) string {
	var names []string
	for i, name := range s.names.List {
		if set>>i&1 == 1 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " + ")
}

func (s *allocationStudy) value(set int) compute.Value {
	if v, ok := s.typed[set]; ok {
		return v
	}
	return compute.Num(s.game[set])
}

// better is the formula for how much better off one is with the first figure than with the second.
func (s *allocationStudy) better(with, without string) string {
	if s.gain {
		return with + " - " + without
	}
	return without + " - " + with
}

func (s *allocationStudy) exhibit(a *compute.Analysis, split Allocation) {
	what, benefit := "cost", -s.game.Total()
	for i := range s.names.List {
		benefit += s.game.Standalone(i)
	}
	if s.gain {
		what, benefit = "gain", -benefit
	}
	a.Summarize(
		compute.Item{ID: "total", Label: "Joint " + what, Type: compute.Amount, Value: s.value(len(s.game) - 1), Headline: true},
		compute.Item{ID: "pooling_benefit", Label: "Benefit of pooling", Type: compute.Amount, Value: compute.Derived(), Formula: "sum(allocation.benefit)", Headline: true},
		compute.Item{ID: "smallest_slack", Label: "Least that any subgroup gains by staying", Type: compute.Amount, Value: compute.Num(split.SmallestSlack)},
		compute.Item{ID: "in_core", Label: "The split is stable (in the core)", Value: compute.Bool(split.InCore), Headline: true},
	)
	s.allocation(a, split)
	s.coalitions(a, split)
	effect, verdict := "better", "No subgroup would do better by leaving."
	if benefit < 0 {
		effect = "worse"
	}
	if !split.InCore {
		verdict = "The split is not stable: a subgroup would do better by leaving."
		a.Warn("The split is outside the core: %s would be better off alone, by %s.", s.spell(split.Weakest), money(-split.SmallestSlack))
	}
	a.Opening = fmt.Sprintf("This splits a joint %s of %s among %d members, giving each what it adds on average over all orders of entry. Together they are %s %s off than apart. %s",
		what, money(s.game.Total()), len(s.names.List), money(math.Abs(benefit)), effect, verdict)
}

func (s *allocationStudy) allocation(a *compute.Analysis, split Allocation) {
	columns := []compute.Column{{ID: "member", Label: "Member", Key: true},
		amountColumn("standalone", "Stand-alone", "").Summed(),
		amountColumn("last_in", "Last in", "").Noted("What the member adds to all the others. A stable split lies between this and the stand-alone value.").Summed(),
		amountColumn("shapley", "Shapley value", "").Noted("What it adds, averaged over all orders of entry.").Summed(),
		{ID: "share", Label: "Share", Type: compute.Percent, Formula: "shapley / summary.total", Total: compute.Again},
		amountColumn("benefit", "Benefit", s.better("shapley", "standalone")).Summed(),
	}
	if s.amounts != nil {
		columns = append(columns, amountColumn("amount", "Amount", "").Summed(),
			compute.Column{ID: "effective_rate", Label: "Effective rate", Type: compute.Percent.Digits(2), Formula: "shapley / amount / param.term", Total: compute.Again})
	}
	t := a.Table("allocation", "The split", columns...)
	for i, name := range s.names.List {
		row := []compute.Value{compute.Str(name), s.value(1 << i), compute.Num(s.game.LastIn(i)), compute.Num(split.Values[i]).Marked(compute.Strong), compute.Derived(), compute.Derived()}
		if s.amounts != nil {
			row = append(row, s.amounts[i], compute.Derived())
		}
		t.Add(row...)
	}
	rows := t.Body()
	t.AddTotal()
	a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Each member's Shapley value, against its last-in and stand-alone values", After: t,
		X: compute.Axis{Title: "Member"}, Y: compute.Axis{Title: "Value", Type: compute.Amount}, Series: []compute.Series{
			rows.Series("Last in", "member", "last_in"), rows.Series("Stand-alone", "member", "standalone"), drawn(rows.Series("Shapley value", "member", "shapley"), compute.Points)}})
}

func (s *allocationStudy) coalitions(a *compute.Analysis, split Allocation) {
	if len(s.names.List) > mostListed {
		return
	}
	t := a.Table("coalitions", "Whether any subgroup would leave", compute.Column{ID: "coalition", Label: "Coalition", Key: true},
		amountColumn("value", "Value alone", ""),
		amountColumn("allocated", "Allocated", "").Noted("The sum of its members' Shapley values."),
		amountColumn("slack", "Slack", s.better("allocated", "value")),
	)
	sets := make([]uint, len(s.game)-1)
	for i := range sets {
		sets[i] = uint(i + 1)
	}
	slices.SortFunc(sets, func(x, y uint) int {
		if d := bits.OnesCount(x) - bits.OnesCount(y); d != 0 {
			return d
		}
		return int(bits.Reverse16(uint16(y))) - int(bits.Reverse16(uint16(x))) // earlier members first
	})
	for _, set := range sets {
		allocated := split.Allocated[set]
		if math.Abs(allocated-s.game[set]) <= 1e-13*math.Abs(allocated) {
			allocated = s.game[set]
		}
		t.Add(compute.Str(s.spell(int(set))), s.value(int(set)), compute.Num(allocated), compute.Derived())
	}
	t.Note("A coalition with a negative slack is better off alone.")
}
