package shapleyallocation

import (
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/terms"
	"github.com/exhibit/exhibit/compute/shapley"
	"github.com/exhibit/exhibit/reader"
)

// Method declares shapley-allocation.
var Method = &compute.Method{
	ID:       "shapley-allocation",
	Title:    "Shapley allocation",
	Question: "How should a jointly produced cost or gain be split, and would any subgroup do better by leaving?",
	Source:   terms.Mango + " Section 9, which follows Lemaire.",
	Params:   []*compute.Field{sharing, tierTerm},
	Tables:   []*compute.TableSpec{membersTable, coalitionsTable, tiersTable},
	Unasked:  "on the table Members, with Coalitions or Tiers",
	Applies:  applies,
	Joins:    true,
	Prepare:  prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Has(membersTable) && (in.Has(coalitionsTable) || in.Has(tiersTable))
}

var (
	sharing = &compute.Field{
		Label:   "Sharing",
		Choices: compute.Choices("cost", "gain"),
		Default: "cost",
		Help:    "Members want less of a cost, and more of a gain.",
	}
	tierTerm = &compute.Field{
		Label:   "Term",
		Type:    compute.Number,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "The years for which a tier's rate applies.",
	}

	memberName   = &compute.Field{Label: "Member", Help: "A line, account or partner."}
	memberAmount = &compute.Field{
		Label: "Amount",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "What it brings, where tiers are used.",
	}
	coalitionNames = &compute.Field{Label: "Coalition", Help: "Members' names joined by +, in any order."}
	coalitionValue = &compute.Field{
		Label: "Value",
		Type:  compute.Amount,
		Help:  "The cost or gain of those members together.",
	}
	tierFrom = &compute.Field{
		Label: "From",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The least total amount that earns the rate. The first is 0.",
	}
	tierRate = &compute.Field{Label: "Rate", Type: compute.Percent, Help: "The annual rate on the whole amount."}

	membersTable = &compute.TableSpec{
		Caption:  "Members",
		Needed:   true,
		Help:     "From 2 to 20 members.",
		Required: []*compute.Field{memberName},
		Optional: []*compute.Field{memberAmount},
		Key:      []*compute.Field{memberName},
	}
	coalitionsTable = &compute.TableSpec{
		Caption:  "Coalitions",
		Help:     "A row for every subset of the members. Give this or Tiers.",
		Required: []*compute.Field{coalitionNames, coalitionValue},
	}
	tiersTable = &compute.TableSpec{
		Caption:  "Tiers",
		Help:     "Rates by total amount, from which every subset's value follows.",
		Required: []*compute.Field{tierFrom, tierRate},
	}
)

type study struct {
	names   compute.Names
	game    shapley.Game
	gain    bool
	amounts []compute.Value       // with tiers
	typed   map[int]compute.Value // the subsets' input cells, for those that are printed
}

// Up to so many members, every subset is listed.
const mostListed = 8

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{gain: in.Get(sharing).Word == "gain", typed: map[int]compute.Value{}}
	members := in.Table(membersTable)
	coalitions := in.Table(coalitionsTable)
	tiers := in.Table(tiersTable)
	switch n := members.Len(); {
	case in.Err() != nil:
	case n < 2 || n > shapley.MostMembers:
		in.Refuse(members.Faultf("the table has %s; list from 2 to %d", compute.Counted(n, "member", "members"),
			shapley.MostMembers))
	case coalitions != nil && tiers != nil:
		in.Refuse(tiers.Faultf("both Coalitions and Tiers give the subsets' values; remove one of the tables"))
	case coalitions == nil && tiers == nil:
		in.Missing("nothing gives the subsets' values; add a table Coalitions with Coalition and Value, or a table " +
			"Tiers with From and Rate")
	}
	if in.Err() != nil {
		return nil, in.Err()
	}
	for row := range members.Len() {
		name := members.Get(row, memberName)
		if s.names.Index(name.Text()) >= 0 {
			in.Refuse(name.Faultf("%s is listed twice, but for case or punctuation; keep one of the rows, or rename it",
				name.Text()))
		} else if coalitions != nil && strings.Contains(name.Text(), "+") {
			in.Refuse(name.Faultf("a member's name cannot hold +, which joins names in Coalitions; rename it"))
		}
		s.names.Add(name.Text())
	}
	if in.Err() != nil {
		return nil, in.Err()
	}
	if tiers != nil {
		s.readTiers(in, members, tiers)
	} else {
		s.readCoalitions(in, coalitions)
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis(), Allocate(s.game, s.gain))
		return nil
	}, in.Err()
}

func (s *study) readTiers(in *compute.Inputs, members, rows *compute.Rows) {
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
		tiers[row] = Tier{From: from.Number, Rate: rows.Get(row, tierRate).Number}
		if row == 0 && from.Number != 0 || row > 0 && from.Number <= tiers[row-1].From {
			in.Refuse(from.Faultf("the tiers must rise from 0; start with 0, and put each further one above the last"))
		}
	}
	if term := in.Get(tierTerm); in.Err() == nil {
		s.game = TieredGame(members.Numbers(memberAmount), tiers, term.Number)
	}
}

func (s *study) readCoalitions(in *compute.Inputs, rows *compute.Rows) {
	n := len(s.names.List)
	s.game = slices.Repeat(shapley.Game{math.NaN()}, 1<<n)
	s.game[0] = 0
	for row := range rows.Len() {
		names := rows.Get(row, coalitionNames)
		value := rows.Get(row, coalitionValue)
		switch set := s.subset(in, names); {
		case set == 0:
		case !math.IsNaN(s.game[set]):
			in.Refuse(names.Faultf("the coalition %s is listed twice; keep one of the rows", s.spell(set)))
		default:
			s.game[set] = value.Number
			if n <= mostListed || bits.OnesCount(uint(set)) == 1 || set == len(s.game)-1 {
				s.typed[set] = value.Value()
			}
		}
	}
	s.refuseMissing(in, rows)
}

func (s *study) refuseMissing(in *compute.Inputs, rows *compute.Rows) {
	var first []string
	missing := 0
	for set, v := range s.game {
		if math.IsNaN(v) {
			missing++
			if missing <= 4 {
				first = append(first, s.spell(set))
			}
		}
	}
	if missing > len(first) {
		first = append(first, compute.Counted(missing-len(first), "more", "more"))
	}
	if missing > 0 && in.Err() == nil {
		in.Refuse(rows.Faultf("there is no value for %s; add a row for every subset of the members",
			compute.Enumerate(first, "or")))
	}
}

// subset reads names joined by +. It gives 0 after a fault.
func (s *study) subset(in *compute.Inputs, e compute.Entry) (set int) {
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

func (s *study) spell(set int) string {
	var names []string
	for i, name := range s.names.List {
		if set>>i&1 == 1 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " + ")
}
