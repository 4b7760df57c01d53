package munich

import (
	"math"

	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

func (x *exhibits) warn(ultimates *development.Segmented) {
	for _, l := range x.lines {
		if !l.isWhole() {
			x.Findings.Add("Paid or incurred losses are lacking%s, so the other keeps its chain ladder.", l.Segment, "")
			continue
		}
		for q := range l.sides {
			l.sides[q].check(&x.Findings, l)
		}
		for s := range joint.Cells(l.Line) {
			if s.Case() < 0 {
				x.Find("Paid losses are above incurred: %s.", s)
			}
			if s.K == 0 && s.LastWith(joint.Paid, joint.Incurred) < 0 {
				x.Find("Some origins have no cell with both paid and incurred losses, so their ultimate is 0: %s.", s)
			}
		}
		apart := func(column string) float64 {
			return math.Abs(
				ultimates.Total(l.Segment, "paid_"+column)/ultimates.Total(l.Segment, "incurred_"+column) - 1)
		}
		if apart("munich") > apart("chain_ladder")+1e-9 {
			x.Findings.Add("The Munich ultimates are further apart than the chain ladders%s.", l.Segment, "")
		}
	}
	x.Findings.Warn(x.Analysis)
	for q := range labels {
		name := development.Quantity(q).String()
		x.WarnOfOutliers(name+" Munich reserve", func(seg *development.Segment) (latest, ultimate float64) {
			return ultimates.Total(seg, name), ultimates.Total(seg, name+"_munich")
		})
	}
}

func (s *side) check(f *development.Findings, l *line) {
	const fewResiduals, steepest = 10, 2
	name := s.own.String()
	if s.lambda < 0 {
		f.Add("The "+name+" lambda is negative%s, which pushes paid and incurred apart.", l.Segment, "")
	}
	if len(s.residuals) < fewResiduals && !s.typedLambda.Given {
		f.Add("The "+name+" lambda rests on under 10 residuals%s.", l.Segment, "")
	}
	for k, at := range s.steps {
		if math.Abs(at.slope) > steepest {
			f.Add("A "+name+" slope is over 2 in size, which can throw the Munich projection far out: %s.",
				l.Segment, "from "+joint.Spot{Line: l.Line, K: k}.AgeText())
		}
	}
	for cell := range joint.Cells(l.Line) {
		if s.fellBack[exhibit.Pair{I: cell.I, J: cell.K}] {
			f.Add("The Munich correction would make "+name+" losses negative, so that step goes without it: %s.",
				l.Segment, cell.Origin().String())
		}
	}
}
