package chainladder

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
)

// Method projects each triangle to ultimate by its selected factors.
var Method = &compute.Method{
	ID:       "chain-ladder",
	Title:    "Chain ladder",
	Question: "If each origin period develops as the earlier ones did, what will it finally cost, and how much is still to come?",
	Source:   "Standard practice, with tail curves fitted to the selected factors.",
	Params:   development.SelectionParams(),
	Tables:   development.SelectionTables(),
	Unasked:  "on every triangle of losses or counts with at least two ages",
	Applies:  func(in *compute.Inputs) bool { return development.Any(in, ladder.AtLeast(1, 2)) },
	Prepare:  prepareChainLadder,
}

func prepareChainLadder(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	return func(run *compute.Run) error {
		for _, set := range book.Sets {
			chainLadderAnalysis(development.NewExhibits(run, set), book.Of(set))
		}
		return nil
	}, nil
}

func chainLadderAnalysis(x development.Exhibits, selected []*development.Selected) {
	l := ladder.AddLadder(x, x.Set, selected, "")
	tail := development.Item{
		ID: "tail", Label: "Tail factor", Type: compute.Factor,
		Of: func(i int) compute.Value {
			ages := selected[i].Triangle.Ages
			return compute.Num(selected[i].Development.Tail()).Is(ladder.FactorAt("", selected[i].Series, ages[len(ages)-1], "selected"))
		},
		RollUp: func() compute.Value { return compute.Null().Labeled("By segment") },
	}
	x.Summarize("reserve", development.TotalOf(l.Ultimates, "latest"), development.TotalOf(l.Ultimates, "ultimate").Lead(),
		development.TotalOf(l.Ultimates, "reserve").Lead(), development.TotalOf(l.Ultimates, "earned_ultimate"), tail)
	l.Charts(selected[x.Feature(l.Ultimates, "reserve")[0]])

	total := func(column string) string { return x.Amount.Prose(l.Ultimates.Total(nil, column)) }
	x.Opening = fmt.Sprintf("The chain ladder carries %s of %s%s to an ultimate of %s, which leaves %s %s. %s",
		strings.ToLower(x.Set.Measure.Label()), total("latest"), x.Across(), total("ultimate"), total("reserve"),
		[...]string{"unpaid", "of IBNR beyond the case reserves", "claims still to come", "still to come"}[x.Set.Measure], ladderCaution(selected))
}

func ladderCaution(selected []*development.Selected) string {
	caution := "It assumes that each origin develops as the earlier ones did"
	if !slices.ContainsFunc(selected, func(s *development.Selected) bool { return s.Development.Tail() != 1 }) {
		return caution + ", and that nothing develops after the last age."
	}
	return caution + "; the tail lies beyond the data and rests on judgment."
}
