package review

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/unallocated"
	"github.com/exhibit/exhibit/compute/triangle"
)

var (
	thresholdSetting = development.BySegment(&compute.Field{
		Label:   "Maturity threshold",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "50%",
		Help:    "Below this share developed, the default weight goes to Bornhuetter-Ferguson.",
	})
	carriedReserve = &compute.Field{
		Label: "Carried reserve",
		Type:  compute.Amount,
		Help:  "The booked unpaid loss of all segments, before discount and ULAE.",
	}
)

// Method selects the ultimates, and shows how they moved and when they will be paid.
var Method = declare(further)

// declaration is what depends on the list of further indications.
type declaration struct {
	candidates []candidate
	weights    *compute.TableSpec
}

func declare(further []candidate) *compute.Method {
	d := declaration{candidates: slices.Concat(standard[:], further)}
	d.weights = declareWeights(d.candidates)
	uses := []*compute.Method{chainladder.Method}
	for _, c := range further {
		if !slices.Contains(uses, c.method) {
			uses = append(uses, c.method)
		}
	}
	return &compute.Method{
		ID:    development.ReviewID,
		Title: "Reserve review",
		Question: "What should be carried at this valuation, how has that moved since the last review, " +
			"and when will it be paid?",
		Source: "Standard practice, on the indications of the chain ladder and Bornhuetter-Ferguson.",
		Params: slices.Concat(
			development.Fields(thresholdSetting, discountSetting, unallocated.RatioSetting),
			[]*compute.Field{priorValuation, paymentPeriod, carriedReserve, unallocated.MethodParam},
			expected.Params(), unallocated.Unlisted(unallocated.Params())),
		Tables: append(expected.Tables(), d.weights, selectedTable, indicationsTable, priorUltimatesTable,
			priorFactorsTable,
			yieldTable, unallocated.HistoryTable),
		Gives: []compute.AnyProduct{unallocated.Product},
		Entries: append(development.EntryFields(), expected.YourLossRatio, yourWeight(standard[0].label, d.weights),
			yourUltimate),
		Uses:    uses,
		Unasked: "on paid and incurred triangles together, or on either alone",
		Applies: func(in *compute.Inputs) bool {
			return development.Any(in, development.OfLosses(development.AtLeast(1, 2)))
		},
		Prepare: d.prepare,
	}
}

func (d declaration) prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	weights, indications := book.Side(in, d.weights), book.Side(in, indicationsTable)
	candidates := readOwn(in, indications, weights, d.candidates)
	studies, err := readStudies(in, book, candidates)
	if err != nil {
		return nil, err
	}
	readOwnUltimates(in, indications, studies)
	readWeights(in, weights, studies)
	readUltimates(in, book.Side(in, selectedTable), studies, func(l *line, o triangle.Origin, row *development.Row) {
		l.selectedRows[o] = row
	})
	readPriors(in, book.Book, studies)
	typed := readEntries(in, candidates, d.weights)
	for _, s := range studies {
		s.entries, s.carry = typed, book.Carry
		s.tabs = book.Offer(s.sets()...)
		if s.paid != nil {
			s.timing = readTiming(in)
		}
	}
	if studies[0].paid != nil {
		studies[0].carried = in.Get(carriedReserve)
	}
	if err := readExpense(in, book.Book, studies); err != nil {
		return nil, err
	}
	providers := askFurther(in, weights, studies)
	source, asked := ladder.Find(in), in.Asked()
	return func(run *compute.Run) error {
		indicated, err := providers.take(run)
		if err != nil {
			return err
		}
		for _, s := range studies {
			if err := s.settle(indicated); err != nil {
				return err
			}
			x := &exhibits{Exhibits: development.NewExhibits(run, s.lead()), study: s, alone: asked}
			x.write(source, providers)
			if s.isPrincipal {
				reserves := s.lossReserves()
				reserves.Analysis = x.Analysis
				unallocated.Product.Give(run, compute.Key{}, reserves)
			}
			pages := make([]*ladder.Pages, len(x.sides))
			for n, side := range x.sides {
				if pages[n], err = source.Pages(run, x.Exhibits, ladder.Of(book, side.set)); err != nil {
					return err
				}
			}
			for _, i := range s.tabs {
				x.addTab(i, pages, len(studies) > 1)
			}
		}
		return nil
	}, in.Err()
}
