package berquistsherman

import (
	"errors"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/claimcount"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

var (
	caseToSetting = development.BySegment(&compute.Field{
		Label:     "Adjust case to",
		Otherwise: "the last age",
		Help:      "Later ages keep their own average case reserves.",
	})
	interpolationSetting = development.BySegment(&compute.Field{
		Label:   "Paid interpolation",
		Choices: compute.Choices("exponential", "linear"),
		Default: "exponential",
		Help:    "How paid losses follow closed claims between two ages.",
	})
)

// Method restates the triangles for a change in case adequacy or settlement speed.
var Method = &compute.Method{
	ID:    "berquist-sherman",
	Title: "Berquist-Sherman adjustments",
	Question: "What would the chain ladder give if case reserves had always been as strong, " +
		"and claims had always closed as fast, as they do now?",
	Source: `James Berquist and Richard Sherman, "Loss Reserve Adequacy Testing: A Comprehensive, Systematic ` +
		`Approach", 1977, as set out in Jacqueline Friedland, "Estimating Unpaid Claims Using Basic Techniques", ` +
		"2010, chapter 13.",
	Params:   append(development.Fields(caseToSetting, interpolationSetting), claimcount.Params()...),
	Tables:   claimcount.Tables(),
	Gives:    []compute.AnyProduct{indication.Product},
	Supports: development.ReviewID,
	Prepare:  prepare,
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, all, err := development.SelectCombined(in, true)
	if err != nil {
		return nil, err
	}
	r := claimcount.NewReader(in, book)
	var studies []*exhibits
	for _, c := range all {
		x := &exhibits{combined: c}
		for _, data := range c.Lines {
			l, err := readLine(r, data)
			if err != nil {
				return nil, err
			}
			x.lines = append(x.lines, l)
		}
		if x.allows(forCase) || x.allows(forSettlement) {
			studies = append(studies, x)
		}
	}
	if studies == nil {
		return nil, errors.New("the data allow no adjustment; for case adequacy add paid losses, incurred losses and " +
			"open claim counts, or for settlement speed paid losses with closed and reported claim counts")
	}
	r.Done()
	return func(run *compute.Run) error {
		for _, x := range studies {
			x.Exhibits = joint.New(run, x.combined)
			ultimates := x.write()
			for _, a := range adjustments {
				x.Give(run, a.indication, ultimates, a.id)
			}
		}
		return nil
	}, in.Err()
}

func readLine(r *claimcount.Reader, data *development.Line) (l *line, err error) {
	l = &line{Line: data, caseTo: len(data.Triangle.Ages)}
	if l.counts, err = r.Read(data); err != nil {
		return nil, err
	}
	l.allows[forCase] = l.Has(joint.Paid, joint.Incurred, joint.Open)
	l.allows[forSettlement] = l.Has(joint.Paid, joint.Closed) && (l.Has(joint.Reported) || l.counts.IsTyped())
	l.allows[forBoth] = l.allows[forCase] && l.allows[forSettlement]
	if l.allows[forCase] {
		l.trend = r.Trend(data)
		if !l.trend.Typed.Given && !l.Has(joint.Closed) {
			return nil, errors.New("with no closed counts there is no trend to fit; add the parameter Severity trend")
		}
		if e := r.Settings.Get(caseToSetting, data.Series); e.Given {
			if k := r.Matches.Age(data.Series, e, false); k >= 0 {
				l.caseTo = k
			}
		}
	}
	l.linear = r.Settings.GetIf(l.allows[forSettlement], interpolationSetting, data.Series).Word == "linear"
	l.findBenchmarks()
	for a, allowed := range l.allows {
		if allowed && err == nil {
			err = l.restate(adjustment(a), r.Factors)
		}
	}
	return l, err
}
