package review

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
)

// storedReview is a review in the results of an earlier run. Those are a file, so they are read by their result ids.
type storedReview struct {
	*compute.Analysis
	valuation int
}

// wanted is what the sheet leaves to a stored review.
type wanted struct{ ultimates, factors bool }

// findStored finds the earlier review of the same study, and says why if there is none to use.
func (s *study) findStored(in *compute.Inputs, studies int) *storedReview {
	if in.Prior() == nil {
		return nil
	}
	review := development.StoredReview(in.Prior(), s.lead().Study, studies)
	if review == nil {
		s.doubt("The prior results hold no reserve review of %s, so they are not used.",
			cmp.Or(s.lead().Study.Subject(""), "the same business"))
		return nil
	}
	valuation, ok := development.ParseDate(review.Valuation)
	if ok && valuation == s.lead().Valuation() {
		s.doubt("The prior results are at %s, which is not before this valuation, so there is no comparison with them.",
			review.Valuation)
		return nil
	}
	if !ok || valuation > s.lead().Valuation() {
		s.doubt("The prior results are at %s, which is not before this valuation, so they are not used.",
			review.Valuation)
		return nil
	}
	if in.Given(priorValuation) {
		if typed, _ := development.ParseValuation(in.Get(priorValuation).Cell); typed != valuation {
			s.doubt("The prior results are at %s, not at the Prior valuation that was set, so they are not used.",
				review.Valuation)
			return nil
		}
	}
	return &storedReview{Analysis: review, valuation: valuation}
}

// takeStored takes what the sheet does not give, and names whatever does not match.
func (s *study) takeStored(stored *storedReview, want wanted) {
	reserves := stored.Find("reserves")
	lines := map[string]*line{}
	for _, l := range s.lines {
		lines[l.segment().Name] = l
	}
	if reserves.Col("segment") < 0 && len(s.lines) == 1 {
		lines = map[string]*line{"": s.lines[0]}
	}
	matched := map[*line]bool{}
	var gone []string
	var strays development.Findings
	for row := range reserves.Rows {
		segment := reserves.At(row, "segment")
		switch l := lines[segment.Text()]; {
		case segment.IsTotal() || reserves.At(row, "origin").IsTotal():
		case l == nil:
			gone = append(gone, segment.Text())
		case s.takeStoredOrigin(l, reserves, row, want, &strays):
			matched[l] = true
		}
	}
	if len(matched) == 0 {
		s.doubt("None of the segments and origins of the prior results match the data, "+
			"so only their valuation, %s, is used.", stored.Valuation)
		return
	}
	var unmatched []string
	for _, l := range s.lines {
		if !matched[l] {
			unmatched = append(unmatched, l.segment().Name)
		}
	}
	if gone != nil {
		s.doubt("The prior results have segments that the data lack: %s. They are left out of the change.",
			compute.Some(slices.Compact(gone)))
	}
	if unmatched != nil {
		s.doubt("The prior results have nothing for %s.", compute.Some(unmatched))
	}
	s.warnings = append(s.warnings, strays.Sentences()...)
	if want.factors {
		s.takeStoredFactors(stored.Find("factors"), lines, matched)
	}
	s.notes = append(s.notes, want.note(stored.Valuation))
}

// takeStoredOrigin takes a stored row's ultimate, if that is wanted. It reports whether the line has the origin.
func (s *study) takeStoredOrigin(l *line, t *compute.Table, row int, want wanted, strays *development.Findings) bool {
	name := development.OriginName(t.At(row, "origin"))
	origins := l.lead().Triangle.Origins
	i := slices.IndexFunc(origins, func(o triangle.Origin) bool { return o.String() == name })
	if i < 0 {
		strays.Add("The prior results have origins that the data lack: %s. They are left out of the change.",
			l.segment(), name)
		return false
	}
	ultimate := t.At(row, "ultimate").Float()
	if !want.ultimates || math.IsNaN(ultimate) {
		return true
	}
	// The stored ultimate covers its own earned share, which differs if Partial period has changed.
	if then, now := t.At(row, "earned").Float(), l.prior.earned(origins[i]); then > 0 && then != now {
		ultimate = ultimate * now / then
		strays.Add("Some prior ultimates covered another share of their origin period than Partial period now asks, "+
			"and are rescaled: %s.", l.segment(), name)
	}
	l.setPriorUltimate(origins[i], compute.Num(ultimate))
	s.hasPrior = true
	return true
}

func (w wanted) note(valuation string) string {
	taken, rest := "valuation is", " The sheet's own tables give the rest."
	switch {
	case w.ultimates && w.factors:
		taken, rest = "valuation, ultimates and factors are", ""
	case w.ultimates:
		taken = "valuation and ultimates are"
	case w.factors:
		taken = "valuation and factors are"
	}
	return fmt.Sprintf("The prior %s taken from the results at %s.%s", taken, valuation, rest)
}

// takeStoredFactors reads the stored pattern as the table Prior factors would give it: its last factor is the tail.
func (s *study) takeStoredFactors(t *compute.Table, lines map[string]*line, matched map[*line]bool) {
	for row := range t.Rows {
		l := lines[t.At(row, "segment").Text()]
		if !matched[l] {
			continue
		}
		b := l.incurred
		if t.At(row, "measure").Text() == development.Paid.String() {
			b = l.paid
		}
		if months, factor := t.At(row, "months"), t.At(row, "selected").Float(); b != nil && months.IsNumber() &&
			factor > 0 {
			choice := triangle.Choice{Age: int(months.Float()), Factor: factor}
			l.priorFactors[b.Series] = append(l.priorFactors[b.Series], choice)
		}
	}
	var unfit development.Findings
	for _, l := range s.lines {
		if !matched[l] {
			continue
		}
		for _, b := range l.bases() {
			if choices := l.priorFactors[b.Series]; areAtFirstAges(choices, b.Triangle.Ages) {
				choices[len(choices)-1].Age = triangle.TailAge
				continue
			}
			unfit.Add("The prior results have no "+b.Measure.String()+" factors at the ages of the data%s. "+
				"Averages as of the prior valuation stand in for them.", l.segment(), "")
			l.priorFactors[b.Series] = nil
		}
	}
	s.warnings = append(s.warnings, unfit.Sentences()...)
}

func areAtFirstAges(choices []triangle.Choice, ages []int) bool {
	n := len(choices)
	return n > 0 && n <= len(ages) &&
		slices.EqualFunc(choices, ages[:n], func(c triangle.Choice, age int) bool { return c.Age == age })
}
