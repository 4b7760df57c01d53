package review

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/triangle"
)

const methodID = "reserve-review"

var (
	thresholdSetting = development.BySegment(&compute.Field{
		Label:   "Maturity threshold",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "50%",
		Help:    "Below this share developed, the default weight goes to Bornhuetter-Ferguson.",
	})
	ulaeSetting = development.BySegment(&compute.Field{
		Label: "ULAE ratio",
		Type:  compute.Percent,
		Range: compute.AtLeast(0).AtMost(1),
		Help:  "Unallocated expense as a share of paid loss.",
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
		ID:    methodID,
		Title: "Reserve review",
		Question: "What should be carried at this valuation, how has that moved since the last review, " +
			"and when will it be paid?",
		Source: "Standard practice, on the indications of the chain ladder and Bornhuetter-Ferguson.",
		Params: slices.Concat(
			development.Fields(thresholdSetting, discountSetting, ulaeSetting),
			[]*compute.Field{priorValuation, paymentPeriod, carriedReserve},
			expected.Params()),
		Tables: append(expected.Tables(), d.weights, selectedTable, priorUltimatesTable, priorFactorsTable,
			yieldTable),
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
	studies, err := readStudies(in, book, d.candidates)
	if err != nil {
		return nil, err
	}
	weights := book.Side(in, d.weights)
	readWeights(in, weights, studies)
	readUltimates(in, book.Side(in, selectedTable), studies, func(l *line, o triangle.Origin, row *development.Row) {
		l.selectedRows[o] = row
	})
	readPriors(in, book.Book, studies)
	for _, s := range studies {
		if s.paid != nil {
			s.timing = readTiming(in)
		}
	}
	if studies[0].paid != nil {
		studies[0].carried = in.Get(carriedReserve)
	}
	providers := askFurther(in, weights, d.candidates)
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
			for _, side := range x.sides {
				if err := source.Attach(run, x.Exhibits, ladder.Of(book, side.set)); err != nil {
					return err
				}
			}
		}
		return nil
	}, in.Err()
}
