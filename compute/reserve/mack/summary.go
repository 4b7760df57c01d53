package mack

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
)

func (x *exhibits) summarize() {
	total := x.reserves.Item
	parts := []development.Item{total("process_se"), total("parameter_se")}
	if x.Set.Study.Segmented() {
		parts = append(uncertainty.WithoutRollUp(parts...), uncertainty.Undiversified())
	}
	x.Summarize("standard_error", slices.Concat(
		[]development.Item{total("latest"), total("ultimate").Hide(), total("reserve").Lead()},
		parts,
		[]development.Item{total("standard_error").Lead(), total("one_year_se"), total("cv")},
	)...)
}

func (x *exhibits) warn() {
	var findings development.Findings
	for _, l := range x.lines {
		l.check(&findings, x.Set)
	}
	findings.Warn(x.Analysis)
	x.WarnOfOutliers(ladder.ReserveName(x.Set), func(seg *development.Segment) (latest, ultimate float64) {
		return x.reserves.Total(seg, "latest"), x.reserves.Total(seg, "ultimate")
	})
}

func (l *line) check(f *development.Findings, set *development.Set) {
	what := set.Prose()
	unmeasurable := func(p triangle.Pair) bool { return !p.Excluded && p.X <= 0 && p.Y != p.X }
	for k, step := range l.Development.Steps {
		if slices.ContainsFunc(step.Pairs, unmeasurable) {
			f.Add("Pairs of "+what+" that start at or below 0 are left out of Mack's sigma: %s.",
				l.Segment, "from age "+l.Scale.Text(l.Triangle.Ages[k]))
		}
	}
	if !slices.ContainsFunc(l.result.Factors, isMeasured) {
		f.Add("No sigma could be measured on "+what+"%s, since no step has two link ratios. "+
			"Mack's standard error then says nothing of the risk.", l.Segment, "")
	}
	if l.Development.Tail() != 1 && (l.options.TailSigma == nil || l.options.TailStandardError == nil) {
		f.Add("Mack's error of the tail is extrapolated%s. Set Tail sigma and Tail standard error to judge it.",
			l.Segment, "")
	}
	if total := l.result.Total; cv(total.StandardError(), total.Reserve()) > 1 {
		f.Add("Mack's standard error on "+what+" is larger than the reserve%s, so the percentiles are rough.",
			l.Segment, "")
	}
	uncertainty.CheckFullDiagonal(f, set, l.Series, l.result.Triangle)
}

func (x *exhibits) open() {
	total := func(column string) float64 { return x.reserves.Total(nil, column) }
	x.Opening = fmt.Sprintf("The chain ladder reserve of %s on %s%s has a standard error of %s",
		x.Amount.Prose(total("reserve")), x.Set.Noun(), x.Across(), x.Amount.Prose(total("standard_error")))
	if !math.IsNaN(total("cv")) {
		x.Opening += ", or " + compute.Ratio.Digits(1).Prose(total("cv")) + " of it"
	}
	if !math.IsNaN(total("one_year_se")) {
		x.Opening += ", and of " + x.Amount.Prose(total("one_year_se")) + " over the next year alone"
	}
	x.Opening += ". It measures chance and the estimation of the factors, " +
		"not the risk that the chain ladder is the wrong model." + uncertainty.CaseCaution(x.Set)
}

func (x *exhibits) charts(l *line) {
	uncertainty.ChartErrors(x.Exhibits, x.reserves, l.Segment, func(i int) (ultimate, standardError float64) {
		return l.result.Origins[i].Ultimate, l.result.Origins[i].StandardError()
	})
	var plots uncertainty.Residuals
	for _, r := range l.residuals() {
		plots.Add(l.Series, r.origin, l.Triangle.Ages[r.k], l.Triangle.Ages[r.k+1], r.value)
	}
	plots.Chart(x.Exhibits, l.Segment)
}
