package emergence

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/mack"
	"github.com/exhibit/exhibit/compute/triangle"
)

const evidenceOnly = "The best fit to the past is evidence, not a selection."

// doubted lists the triangles that fail some test.
func (x *exhibits) doubted() []*study {
	return slices.DeleteFunc(slices.Clone(x.tested), func(s *study) bool { return s.Failed() == 0 })
}

// matters reports whether a failed test is worth a warning. In support of other methods, the best model's reserve
// must differ from the chain ladder's by over 5%, and by as many of Mack's standard errors as any estimate
// needs to count. At one standard error, 15 of the 20 largest books of Schedule P would be warned of.
func (x *exhibits) matters(s *study) bool {
	if s.Failed() == 0 || s.Best() == nil {
		return false
	}
	ladder := s.usual().Reserve()
	gap := math.Abs(s.Best().Reserve() - ladder)
	if !x.supporting {
		return !s.isExact()
	}
	return gap > 0.05*math.Abs(ladder) && !(gap <= max(1, s.options.SignificanceRatio)*s.standardError())
}

// isExact reports whether the triangle follows the chain ladder, so that the tests see only rounding.
func (s *study) isExact() bool {
	return s.Best() != nil && s.standardError() <= 1e-6*math.Abs(s.usual().Reserve())
}

// standardError is that of the chain ladder's reserve with no selections; NaN if there is none.
func (s *study) standardError() float64 {
	d, err := s.Triangle.Develop(triangle.Selection{})
	if err != nil {
		return math.NaN()
	}
	fit, err := mack.Fit(d, mack.Options{})
	if err != nil {
		return math.NaN()
	}
	return fit.Total.StandardError()
}

// doubt says in a sentence or two where the chain ladder fails and what is at stake; "" if it fails nowhere.
func (x *exhibits) doubt(doubted []*study) string {
	if len(doubted) == 0 {
		return ""
	}
	var names []string
	var best, ladder float64
	for _, s := range doubted {
		names = append(names, s.Segment.Name)
		if s.Best() != nil {
			best += s.Best().Reserve()
			ladder += s.usual().Reserve()
		}
	}
	text, amount := "The emergence tests doubt the chain ladder on "+x.Set.Prose(), x.Amount.Prose
	switch {
	case !x.Set.Study.Segmented():
	case len(doubted) <= 3:
		text += " in " + compute.Enumerate(names, "and")
	default:
		text += fmt.Sprintf(" in %s of %s segments", compute.Count.Prose(float64(len(doubted))),
			compute.Count.Prose(float64(len(x.studies))))
	}
	text += ": " + compute.Enumerate(failures(doubted), "and") + "."
	switch only := doubted[0].Best(); {
	case len(doubted) > 10: // a sum over many would be that of a few wild ones
	case len(doubted) > 1:
		text += fmt.Sprintf(" There the best-fitting models leave %s to come, against %s by the chain ladder with "+
			"no selections or tail.", amount(best), amount(ladder))
	case only != nil && only.Name != volumeLadder:
		text += fmt.Sprintf(" The best-fitting model (%s) leaves %s to come, against %s by the chain ladder with no "+
			"selections or tail.", modelLabel(only.Name, only.Reduced), amount(best), amount(ladder))
	}
	return text + " " + evidenceOnly
}

// failures says what each failed test means, and in how many triangles if not in all.
func failures(doubted []*study) []string {
	var texts []string
	for i, implied := range implications {
		n := 0
		for _, s := range doubted {
			if s.Verdicts[i].Outcome == OutcomeFail {
				n++
			}
		}
		if n == len(doubted) {
			texts = append(texts, implied.failure)
		} else if n > 0 {
			texts = append(texts, implied.failure+" in "+compute.Count.Prose(float64(n))+" of them")
		}
	}
	return texts
}

func (x *exhibits) warn() {
	grave := slices.DeleteFunc(x.doubted(), func(s *study) bool { return !x.matters(s) })
	if len(grave) < len(x.doubted()) && x.supporting {
		x.Note("A failed test is warned of only where the best-fitting model's reserve differs from the chain " +
			"ladder's by over 5%%, and by more standard errors than the significance ratio.")
	}
	if doubt := x.doubt(grave); doubt != "" {
		x.WarnFirst("%s", doubt)
	}
	var warnings, notes development.Findings
	for _, s := range x.studies {
		if s.tested() {
			x.findIn(s, &warnings, &notes)
		} else {
			notes.Add("Some triangles are too thin to test%s.", s.Segment, "")
		}
	}
	warnings.Warn(x.Analysis)
	remarks := notes.Sentences()
	if !x.supporting {
		x.Set.Findings.Warn(x.Analysis)
		remarks = append(remarks, x.Set.Notes...)
	}
	for _, text := range remarks {
		x.Note("%s", text)
	}
}

func (x *exhibits) findIn(s *study, warnings, notes *development.Findings) {
	what, matters := x.Set.Prose(), x.matters(s)
	warnIf := func(grave bool) *development.Findings {
		if grave {
			return warnings
		}
		return notes
	}
	for _, c := range s.Correlations {
		if c.P < 0.001 {
			warnIf(matters || !x.supporting && !s.isExact()).
				Add("Some factors of "+what+" are correlated beyond chance, with a p-value under 0.1%: %s.",
					s.Segment,
					fmt.Sprintf("age %s with %s", s.label(ByAge, c.Age).Print(compute.Year),
						s.label(ByAge, c.Other).Print(compute.Year)))
		}
	}
	best := s.Best()
	levelModels := []string{"additive", "cape_cod", "decay"}
	if best != nil && !best.Reduced && slices.Contains(levelModels, best.Name) && s.options.Volumes == nil {
		warnIf(matters).Add("The model that fits "+what+
			" best assumes a level volume of business%s. Give premium or exposure for every origin to allow for "+
			"growth.", s.Segment, "")
	}
	for _, origin := range s.unused {
		warnIf(!x.supporting).
			Add("The emergence tests do not use the premium, since some origins have none above 0: %s.", s.Segment,
				origin)
	}
	if s.options.Volumes != nil {
		notes.Add(
			"Each row is divided by its premium or exposure over their mean%s. Only the reserves are multiplied back.",
			s.Segment, "")
	}
	for i := range s.Fits {
		if f := &s.Fits[i]; f.Reserve() < 0 && (f == best || f == s.usual()) {
			warnIf(matters || !x.supporting).
				Add("On "+what+", the best-fitting model or the chain ladder gives a negative reserve%s.",
					s.Segment, "")
		} else if f.Reserve() < 0 {
			warnIf(x.asked).
				Add("Some models that do not fit "+what+" best give a negative reserve: %s.", s.Segment,
					modelLabel(f.Name, f.Reduced))
		}
	}
	for _, u := range s.Unfitted {
		warnIf(u.Reduced).
			Add(fmt.Sprintf("The model %q is left out%%s, since %v.", modelLabel(u.Name, u.Reduced), u.Err), s.Segment,
				"")
	}
	for _, name := range s.misfits {
		warnings.Add(fmt.Sprintf("The model %q is left out%%s, since its terms do not fit the triangle.", name),
			s.Segment, "")
	}
	if full := s.layout.Valuation; full < s.Triangle.Valuation {
		x.Valuation = x.Set.Date(full)
		warnIf(!x.supporting).
			Say("The emergence tests leave out the off-cycle diagonal. Their reserves are at the last full one, " +
				x.Valuation + ".")
	}
}

func (x *exhibits) open() {
	x.Opening = fmt.Sprintf("Six tests ask whether %s%s emerge as the chain ladder assumes. ", x.Set.Prose(),
		x.Across())
	s := x.studies[0]
	switch doubted := len(x.doubted()); {
	case x.Set.Study.Segmented() && doubted == 0:
		x.Opening += "It fails at least one in no segment. "
	case x.Set.Study.Segmented():
		x.Opening += "It fails at least one in " + compute.Counted(doubted, "segment", "segments") + ". "
	case s.Best() == nil:
		x.Opening += "The triangle has too few cells to rank any model."
		return
	default:
		x.Opening += fmt.Sprintf("It fails %s. The model that fits best (%s) leaves %s to come, against %s by the "+
			"volume-weighted chain ladder. ",
			[...]string{"none", "one", "two", "three", "four", "five", "all six"}[s.Failed()],
			modelLabel(s.Best().Name, s.Best().Reduced),
			x.Amount.Prose(s.Best().Reserve()), x.Amount.Prose(s.usual().Reserve()))
	}
	x.Opening += evidenceOnly
}
