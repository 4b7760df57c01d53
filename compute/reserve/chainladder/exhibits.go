package chainladder

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/ladder"
)

func summarize(x development.Exhibits, pages *ladder.Pages) {
	tail := development.Item{
		ID:    "tail",
		Label: "Tail factor",
		Type:  compute.Factor,
		Of: func(i int) compute.Value {
			s := pages.Selected[i]
			return compute.Num(s.Development.Tail()).Is(pages.Cells.Tail(s.Series))
		},
		RollUp: func() compute.Value { return compute.Null().Labeled("By segment") },
	}
	total := pages.Ultimates.Item
	x.Summarize("reserve",
		total("latest"), total("ultimate").Lead(), total("reserve").Lead(), total("earned_ultimate"), tail)
}

func opening(x development.Exhibits, pages *ladder.Pages) string {
	total := func(column string) string { return x.Amount.Prose(pages.Ultimates.Total(nil, column)) }
	remainder := "still to come"
	switch x.Set.Measure {
	case development.Paid:
		remainder = "unpaid"
	case development.Incurred:
		remainder = "of IBNR beyond the case reserves"
	case development.Counts:
		remainder = "claims still to come"
	}
	tail := ", and that nothing develops after the last age"
	if slices.ContainsFunc(pages.Selected, func(s *development.Selected) bool { return s.Development.Tail() != 1 }) {
		tail = "; the tail lies beyond the data and rests on judgment"
	}
	return fmt.Sprintf("The chain ladder carries %s of %s%s to an ultimate of %s, which leaves %s %s. "+
		"It assumes that each origin develops as the earlier ones did%s.",
		x.Set.Noun(), total("latest"), x.Across(), total("ultimate"), total("reserve"), remainder, tail)
}
