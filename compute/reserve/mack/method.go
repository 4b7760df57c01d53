package mack

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
)

var (
	tailSigmaSetting = development.ByMeasure(&compute.Field{
		Label:     "Tail sigma",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "extrapolated",
		Help:      "The process error of the tail factor.",
	})
	tailErrorSetting = development.ByMeasure(&compute.Field{
		Label:     "Tail standard error",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "extrapolated",
		Help:      "The estimation error of the tail factor.",
	})
)

var largeEnough = development.AtLeast(3, 3)

// Method gives the standard error of the chain ladder reserve, to ultimate and over one year.
var Method = &compute.Method{
	ID:       "mack",
	Title:    "Mack standard errors",
	Question: "How far might the chain ladder reserve be from the outcome, both to ultimate and over the next year?",
	Source: `Thomas Mack, "Distribution-free Calculation of the Standard Error of Chain Ladder Reserve Estimates", ` +
		`1993, and its recursive form with a tail, 1999; Michael Merz and Mario Wüthrich, ` +
		`"Modelling the Claims Development Result for Solvency Purposes", 2008.`,
	Params: slices.Concat(
		development.Fields(uncertainty.LastSigma, tailSigmaSetting, tailErrorSetting),
		[]*compute.Field{uncertainty.SegmentCorrelation},
		development.SelectionParams()),
	Tables:   append(development.SelectionTables(), input.Percentiles),
	Uses:     []*compute.Method{chainladder.Method},
	Gives:    []compute.AnyProduct{uncertainty.Product},
	Supports: development.ReviewID,
	Unasked:  "on every triangle of losses or counts with at least three origins and three ages",
	Applies:  func(in *compute.Inputs) bool { return development.Any(in, largeEnough) },
	Prepare:  prepare,
}

// line is one triangle with its options and, once it is fitted, its result.
type line struct {
	*development.Selected
	options Options
	result  Result
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	sets, settings := book.SetsFor(in, largeEnough), book.Settings(in)
	lines := map[*development.Set][]*line{}
	correlation := 0.0
	for _, set := range sets {
		for _, s := range book.Of(set) {
			lines[set] = append(lines[set], &line{Selected: s, options: readOptions(settings, s.Series)})
		}
		if set.Study.Segmented() || in.Given(uncertainty.SegmentCorrelation) {
			correlation = in.Get(uncertainty.SegmentCorrelation).Number
		}
	}
	levels := input.Levels(in, input.UsualLevels())
	source := ladder.Find(in)
	return func(run *compute.Run) error {
		for _, set := range sets {
			for _, l := range lines[set] {
				if l.result, err = Fit(l.Development, l.options); err != nil {
					return err
				}
			}
			x := &exhibits{
				Exhibits:    development.NewExhibits(run, set),
				lines:       lines[set],
				levels:      levels,
				correlation: correlation,
			}
			x.write()
			source.Print(run, x.Exhibits, ladder.Of(book, set))
			uncertainty.Product.Give(run, set.Key(), x.product())
		}
		return nil
	}, in.Err()
}

func readOptions(settings *development.Settings, s *development.Series) Options {
	typed := func(setting *development.Setting) *float64 {
		if e := settings.Get(setting, s); e.Given {
			return &e.Number
		}
		return nil
	}
	return Options{
		LogLinear:         settings.Get(uncertainty.LastSigma, s).Word == "log-linear",
		TailSigma:         typed(tailSigmaSetting),
		TailStandardError: typed(tailErrorSetting),
	}
}
