package mack

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/review"
)

var (
	lastSigmaSetting = development.ByMeasure(&compute.Field{Label: "Last sigma", Choices: []compute.Choice{{ID: "mack", Label: "Mack"}, {ID: "log-linear"}}, Default: "mack",
		Help: "How a sigma with too little data is filled in."})
	tailSigmaSetting = development.ByMeasure(&compute.Field{Label: "Tail sigma", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "extrapolated",
		Help: "The process error of the tail factor."})
	tailErrorSetting = development.ByMeasure(&compute.Field{Label: "Tail standard error", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "extrapolated",
		Help: "The estimation error of the tail factor."})
	segmentCorrelation = &compute.Field{Label: "Segment correlation", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Default: "0",
		Help: "The correlation between the reserves of any two segments."}
)

// Method gives the standard error of the chain ladder reserve, to ultimate and over one year.
var Method = &compute.Method{
	ID:       "mack",
	Title:    "Mack standard errors",
	Question: "How far might the chain ladder reserve be from the outcome, both to ultimate and over the next year?",
	Source: `Thomas Mack, "Distribution-free Calculation of the Standard Error of Chain Ladder Reserve Estimates", 1993, and its recursive form with a tail, 1999; ` +
		`Michael Merz and Mario Wüthrich, "Modelling the Claims Development Result for Solvency Purposes", 2008.`,
	Params:  slices.Concat(development.Fields(lastSigmaSetting, tailSigmaSetting, tailErrorSetting), []*compute.Field{segmentCorrelation}, development.SelectionParams()),
	Tables:  append(development.SelectionTables(), input.Percentiles),
	Uses:    []*compute.Method{chainladder.Method},
	Unasked: "on every triangle of losses or counts with at least three origins and three ages",
	Applies: func(in *compute.Inputs) bool { return development.Any(in, ladder.AtLeast(3, 3)) },
	Prepare: prepareMack,
}

func prepareMack(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	sets, settings := ladder.SetsFor(in, book, ladder.AtLeast(3, 3)), book.Settings(in)
	options, correlation := map[*development.Series]Options{}, 0.0
	typed := func(e compute.Entry) *float64 {
		if x := e.Number; e.Given {
			return &x
		}
		return nil
	}
	for _, set := range sets {
		for _, s := range set.Series {
			options[s] = Options{LogLinear: settings.Get(lastSigmaSetting, s).Word == "log-linear", TailSigma: typed(settings.Get(tailSigmaSetting, s)), TailStandardError: typed(settings.Get(tailErrorSetting, s))}
		}
		if set.Study.Segmented() || in.Given(segmentCorrelation) {
			correlation = in.Get(segmentCorrelation).Number
		}
	}
	levels, source := input.Levels(in, input.UsualLevels()), ladder.Find(in, book, chainladder.Method, review.Method, bornhuetter.Method)
	return func(run *compute.Run) error {
		for _, set := range sets {
			m := mackExhibits{Exhibits: development.NewExhibits(run, set), levels: levels, correlation: correlation}
			if err := errors.Join(m.write(book.Of(set), options), source.Print(run, m.Exhibits, set)); err != nil {
				return err
			}
		}
		return nil
	}, in.Err()
}
