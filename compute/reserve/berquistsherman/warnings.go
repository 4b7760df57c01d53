package berquistsherman

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/shift"
)

func (x *exhibits) warn() {
	for _, l := range x.lines {
		if l.allows[forCase] {
			x.checkCase(l)
		}
		if l.allows[forSettlement] {
			x.checkSettlement(l)
		}
		for a, words := range adjustments {
			if x.allows(adjustment(a)) && !l.allows[a] {
				x.Findings.Add("There are no data for the "+strings.ToLower(words.label)+" ultimates%s, "+
					"so their total is for the other segments alone.", l.Segment, "")
			}
		}
	}
	x.Findings.Warn(x.Analysis)
}

func (x *exhibits) checkCase(l *line) {
	const fewClaims = 5
	l.trend.Check(x.Exhibits, l.Line)
	if shift.CaseAdequacy(l.trend.Typed).Test(l.Line, shift.Usual).Finding == shift.None {
		x.Findings.Add("The diagnostics find no shift in case adequacy%s, so that adjustment may not be called for.",
			l.Segment, "")
	}
	for k, b := range l.caseBenchmarks {
		if s := (joint.Spot{Line: l.Line, I: b, K: k}); b >= 0 && s.Of(joint.Open) < fewClaims {
			x.Findings.Add("The latest average case reserve rests on under 5 open claims: %s.", l.Segment, s.AgeText())
		}
	}
}

func (x *exhibits) checkSettlement(l *line) {
	if shift.Ratio(shift.SettlementSpeed).Test(l.Line, shift.Usual).Finding == shift.None {
		x.Findings.Add("The diagnostics find no shift in settlement speed%s, so that adjustment may not be called for.",
			l.Segment, "")
	}
	for s := range joint.Cells(l.Line) {
		if !hasClosings(s) {
			continue
		}
		counts := l.Cells[joint.Closed][s.I]
		if first := slices.IndexFunc(counts, func(n float64) bool { return n > 0 }); first >= 0 &&
			s.K >= first && l.closed(s) < counts[first]/2 {
			x.Find(
				"A restated closed count is under half the origin's first, so its paid is extrapolated far back: %s.",
				s)
		}
		if s.K > 0 && numeric.ClearlyAbove(l.paid(s.At(s.K-1)).Float(), l.paid(s).Float()) {
			x.Find("Restated paid losses fall with age: %s.", s)
		}
	}
}
