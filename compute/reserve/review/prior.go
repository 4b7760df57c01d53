package review

import (
	"fmt"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
)

var (
	priorValuation = &compute.Field{
		Label:     "Prior valuation",
		Otherwise: "that of the prior results, else the diagonal before the latest",
		Help:      "When the last review was made.",
	}
	priorUltimatesTable = ultimatesTable("Prior ultimates", "The ultimates as selected at the prior valuation.")
	priorFactorsTable   = development.FactorsTable("Prior factors",
		"The last review's pattern, for actual versus expected.")
)

// readPriors settles the prior valuation, ultimates and factors: from the
// sheet, and otherwise from the results of an earlier run.
func readPriors(in *compute.Inputs, book *development.Book, studies []*study) {
	ultimates, factors := book.Side(in, priorUltimatesTable), book.Choices(in, priorFactorsTable)
	for _, s := range studies {
		stored := s.findStored(in, len(studies))
		s.settleValuation(in, stored)
		for _, l := range s.lines {
			l.prior.FullPeriod = l.lead().FullPeriod
			l.prior.Ultimates = map[triangle.Origin]float64{}
			l.priorCells = map[triangle.Origin]compute.Value{}
			l.priorFactors = map[*development.Series][]triangle.Choice{}
			for _, b := range l.bases() {
				l.priorFactors[b.Series] = development.Plain(factors[b.Series])
			}
			s.hasPrior = s.hasPrior || len(ultimates.For(l.segment())) > 0
		}
		if stored != nil {
			s.takeStored(stored, wanted{ultimates: len(ultimates.Rows) == 0, factors: factors == nil})
		}
	}
	readUltimates(in, ultimates, studies, func(l *line, o triangle.Origin, row *development.Row) {
		e := row.Get(ultimateColumn)
		if l.prior.Valuation == 0 {
			in.Refuse(e.Faultf("the triangle has no earlier diagonal for this prior ultimate; remove the table"))
		}
		l.setPriorUltimate(o, e.Value())
	})
}

func (l *line) setPriorUltimate(o triangle.Origin, ultimate compute.Value) {
	l.prior.Ultimates[o] = ultimate.Float()
	l.priorCells[o] = ultimate
}

func (s *study) doubt(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf(format, args...))
}

// settleValuation gives each line the prior valuation that was typed or stored, or else the diagonal before its own.
func (s *study) settleValuation(in *compute.Inputs, stored *storedReview) {
	set, given := s.lead(), 0
	isDiagonal := func(v int) bool { return v > 0 && v < set.Valuation() && lastDiagonal(set, v+1) == v }
	if in.Given(priorValuation) {
		e := in.Get(priorValuation)
		given, _ = development.ParseValuation(e.Cell)
		if !isDiagonal(given) {
			in.Refuse(e.Faultf("%s is not an earlier diagonal of the triangle; type one that is, or remove the row",
				e.Text()))
		}
	} else if stored != nil {
		given = stored.valuation
		if !isDiagonal(given) {
			s.doubt("The data have no diagonal at %s, the valuation of the prior results, "+
				"so there is no actual versus expected.", stored.Valuation)
		}
	}
	before := map[int]int{} // by a line's valuation, since finding a diagonal reads every segment
	for _, l := range s.lines {
		now := l.lead().Triangle.Valuation
		if given > 0 && given < now {
			l.prior.Valuation = given
			continue
		}
		if _, known := before[now]; !known {
			before[now] = lastDiagonal(set, now)
		}
		l.prior.Valuation = before[now]
	}
	if v := s.lines[0].prior.Valuation; v > 0 && !in.Given(priorValuation) {
		in.Assume(priorValuation, compute.Str(set.Date(v)))
	}
}
