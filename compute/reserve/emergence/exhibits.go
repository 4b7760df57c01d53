package emergence

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// The scored cells for which an analysis lists its detail. Each takes a row for every model.
const detailUnasked, detailAsked = 4_000, 60_000

// modelLabels names the built-in models in print.
var modelLabels = map[string]string{
	leastSquaresLadder:    "Chain ladder, least squares",
	volumeLadder:          "Chain ladder, by volume",
	"chain_ladder_simple": "Chain ladder, simple average",
	"chain_ladder_recent": "Chain ladder, recent",
	"linear":              "Constant and factor",
	"additive":            "Additive",
	"cape_cod":            "Cape Cod, fitted",
	"bf":                  "Bornhuetter-Ferguson, fitted",
	"bf_weighted":         "Bornhuetter-Ferguson, weighted",
	"origin_trend":        "Origin trend",
	"calendar_trend":      "Calendar trend",
	"separation":          "Separation",
	"decay":               "Decay",
	"decay_calendar":      "Decay with calendar trend",
}

func modelLabel(name string, reduced bool) string {
	if reduced {
		return name
	}
	return modelLabels[name]
}

func (f *Fit) word() compute.Value { return compute.Word(f.Name, modelLabel(f.Name, f.Reduced)) }

type exhibits struct {
	development.Exhibits
	studies    []*study // beside Set.Series
	asked      bool
	supporting bool // the chain ladder's own pages are in the report

	tested, detailed []*study // in the same order

	models, factorTests, residualTests, diagonals, linkRatios *development.Segmented
}

// brief reports whether the PDF keeps to verdicts and rankings, as it does in support of a review of several segments.
func (x *exhibits) brief() bool { return !x.asked && x.Set.Study.Segmented() }

// room is the scored cells whose detail is listed.
func (x *exhibits) room() int {
	if x.asked {
		return detailAsked
	}
	return detailUnasked
}

func (x *exhibits) write() {
	largest := x.chooseDetailed()
	if x.brief() {
		x.Note("The workbook has the tests by age, pair of ages and diagonal, " +
			"and each model's parameters and fitted increments.")
	}
	x.addVerdicts()
	x.addModels()
	inBrief := len(x.Tables)
	x.addFactorTests()
	x.addResidualTests()
	x.addCorrelations()
	x.addDiagonalTests()
	x.addFits()
	x.addPattern()
	x.addProjections()
	x.addParameters()
	x.addLinkRatios()
	if x.brief() {
		for _, t := range x.Tables[inBrief:] {
			t.Show = compute.NotInPDF
		}
	}
	if len(x.detailed) < len(x.tested) {
		x.Note(
			"Fitted increments, parameters, reserves by origin, link ratios and correlations are listed for the %s. "+
				"For others, name this method in a Method row, or run fewer segments.",
			compute.Counted(len(x.detailed), "largest segment alone", "largest segments"))
	}
	x.summarize()
	x.charts(largest)
	x.warn()
	x.open()
}

// chooseDetailed gives the detail to the largest segments for which there is room, and returns the very largest.
func (x *exhibits) chooseDetailed() *study {
	x.tested = slices.DeleteFunc(slices.Clone(x.studies), func(s *study) bool { return !s.tested() })
	bySize := exhibit.Largest(len(x.tested), len(x.tested), func(i int) float64 {
		return floats.Sum(x.tested[i].Latest)
	})
	room := x.room()
	for rank, i := range bySize {
		s := x.tested[i]
		room -= len(s.Cells)
		s.detailed = rank == 0 || room >= 0
		if x.Set.Study.Segmented() {
			x.Featured = append(x.Featured, s.Segment.Name)
		}
	}
	x.detailed = slices.DeleteFunc(slices.Clone(x.tested), func(s *study) bool { return !s.detailed })
	return x.tested[bySize[0]]
}

// usual gives the chain ladder weighted by volume, which is always the second fit unless it overflowed.
func (s *study) usual() *Fit {
	return &s.Fits[max(0, slices.IndexFunc(s.Fits, func(f Fit) bool { return f.Name == volumeLadder }))]
}

func (x *exhibits) summarize() {
	item := func(id, label string, t compute.Type, of func(*study) compute.Value) development.Item {
		return development.Each(id, label, t, x.studies, func(s *study) compute.Value {
			if !s.tested() {
				return compute.Null()
			}
			return of(s)
		})
	}
	ofBest := func(value func(*Fit) compute.Value) func(*study) compute.Value {
		return func(s *study) compute.Value {
			if s.Best() == nil {
				return compute.Null()
			}
			return value(s.Best())
		}
	}
	reserve := func(f *Fit) compute.Value { return compute.Num(f.Reserve()) }
	x.SummarizeApart("chain_ladder_reserve",
		item("observations", "Cells tested", compute.Count,
			func(s *study) compute.Value { return compute.Int(len(s.Cells)) }),
		item("best_model", "Model that fits best", compute.Text, ofBest((*Fit).word)).Lead(),
		item("best_reserve", x.Set.Measure.Reserve()+" by that model", compute.Amount, ofBest(reserve)).Lead(),
		item("chain_ladder_reserve", x.Set.Measure.Reserve()+" by the chain ladder", compute.Amount,
			func(s *study) compute.Value { return reserve(s.usual()) }),
		item("implications_failed", "Tests failed, of six", compute.Count,
			func(s *study) compute.Value { return compute.Int(s.Failed()) }).Lead())
	if x.Set.Study.Segmented() {
		doubted := exhibit.Item("segments_doubted", "Segments that fail a test", compute.Count, len(x.doubted()))
		x.Analysis.Summarize(doubted.Lead())
	}
}
