// Package diagnostics asks whether case reserves have grown stronger or weaker, or claims have closed faster or
// slower, so that the chain ladder will mislead. It gives the usual triangles of ratios and their trends, and tests
// the latest diagonal against the years before:
//
//	change = exp(the median over the ages of ln(latest / the geometric mean of the earlier values)) - 1
package diagnostics

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/shift"
)

var (
	thresholdSetting = development.BySegment(&compute.Field{
		Label:   "Shift threshold",
		Type:    compute.Percent,
		Range:   compute.Above(0).AtMost(1),
		Default: "10%",
		Help:    "The least change that counts as a shift.",
	})
	yearsSetting = development.BySegment(&compute.Field{
		Label:   "Comparison years",
		Type:    compute.Number,
		Range:   compute.AtLeast(1),
		Default: "5",
		Help:    "How far back the latest diagonal is compared.",
	})
	trendSetting = shift.SeverityTrend("none",
		"Annual. If typed, case adequacy is measured against it rather than against the average paid.")
)

// Method looks for shifts in case adequacy and settlement speed.
var Method = &compute.Method{
	ID:    "reserve-diagnostics",
	Title: "Reserve diagnostics",
	Question: "Have case reserves grown stronger or weaker, or claims closed faster or slower, " +
		"so that the chain ladder will mislead?",
	Source: `Jacqueline Friedland, "Estimating Unpaid Claims Using Basic Techniques", 2010, chapters 6 and 13, ` +
		"for the ratios. The tests are this program's own.",
	Params:   append(development.Fields(thresholdSetting, yearsSetting, trendSetting), development.DataParams()...),
	Tables:   append(development.DataTables(), development.PremiumTable),
	Supports: development.ReviewID,
	Joins:    true,
	Unasked: "on paid and incurred triangles together, or on closed and reported counts, " +
		"with at least five origins and three ages",
	Applies: applies,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	if !in.Has(development.TriangleTable) {
		return false
	}
	book, err := development.Read(in)
	if err != nil {
		return false
	}
	all, _ := book.Combine(in, true)
	return slices.ContainsFunc(all, suits)
}

func suits(c *development.Combined) bool {
	return slices.ContainsFunc(c.Lines, func(l *development.Line) bool {
		paired := l.Has(joint.Paid, joint.Incurred) || l.Has(joint.Reported, joint.Closed)
		return paired && development.AtLeast(5, 3)(l.Series)
	})
}

// line is one segment's settings and, once it is tested, its results.
type line struct {
	options   shift.Options
	trend     compute.Entry
	exposures []development.Exposure // by origin
	results   [len(tests)]shift.Result
	pooled    map[string]float64 // each ratio's trend, by its id
}

func (l *line) hasPremium() bool {
	return slices.ContainsFunc(l.exposures, func(e development.Exposure) bool { return e.Premium.IsNumber() })
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Read(in)
	if err != nil {
		return nil, err
	}
	all, err := book.Combine(in, true)
	if err != nil {
		return nil, err
	}
	settings, premiums, asked := book.Settings(in), book.Premiums(in), in.Asked()
	var studies []*study
	for _, c := range all {
		if !asked && !suits(c) {
			continue
		}
		s := &study{combined: c}
		for _, data := range c.Lines {
			l := &line{trend: settings.Get(trendSetting, data.Series), pooled: map[string]float64{}}
			l.options.Threshold = settings.Get(thresholdSetting, data.Series).Number
			l.options.Years = settings.Get(yearsSetting, data.Series).Number
			l.exposures, _ = premiums.Of(data.Series, nil)
			s.lines = append(s.lines, l)
		}
		if slices.ContainsFunc(s.ratios(), func(r ratio) bool { return r.possible }) {
			studies = append(studies, s)
		}
	}
	premiums.Done()
	if studies == nil {
		return nil, errors.New(
			"each ratio needs two of paid losses, incurred losses, claim counts and premium; add one")
	}
	return func(run *compute.Run) error {
		for _, s := range studies {
			(&exhibits{Exhibits: joint.New(run, s.combined), study: s, asked: asked}).write()
		}
		return nil
	}, in.Err()
}
