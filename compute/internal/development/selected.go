package development

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Selected is a triangle with the actuary's selections made, and projected by them.
type Selected struct {
	*Series
	Development *triangle.Development
	Projections []triangle.Projection // by origin

	// Standing is the development as it would be with no factor entered.
	Standing *triangle.Development
	Offered  bool // its segment has a tab, with entry cells

	choices, standing, benchmarks []Choice
	exclusions                    []exclusion
	tail                          compute.Entry
	average, carriedCurve         Judgment // with no Kind if there is none
	notes                         []Judgment
	entries                       *entries
}

// develop is the one place where a triangle gets its pattern and its chain ladder.
func (s *Selected) develop(selection triangle.Selection) error {
	selection.Choices = Plain(s.choices)
	d, err := s.Triangle.Develop(selection)
	if err != nil {
		return reader.Faultf(s.Table.At, "%s", strings.TrimPrefix(s.Segment.Name+": "+err.Error(), ": "))
	}
	s.Development = d
	s.Projections = d.Project()
	return nil
}

// Restate develops an adjusted triangle in place of this one, with the same average and exclusions. Typed factors
// were chosen for other data, so it takes only the choices given; without a tail among them it takes this one's.
func (s *Selected) Restate(adjusted *triangle.Triangle, choices []Choice) (*Selected, error) {
	return s.Reselect(adjusted, choices, s.WithItsTail())
}

// WithItsTail gives the triangle's selection with the tail held at the factor that it came to.
func (s *Selected) WithItsTail() triangle.Selection {
	selection := s.Development.Selection
	selection.Tail = s.Development.Tail()
	selection.TailCurve = triangle.NoCurve
	return selection
}

// Reselect is Restate with an average and a tail of the caller's. The selection must keep this one's exclusions.
func (s *Selected) Reselect(t *triangle.Triangle, choices []Choice, selection triangle.Selection) (*Selected, error) {
	series := *s.Series
	series.Triangle = t
	restated := &Selected{Series: &series, choices: choices, exclusions: s.exclusions}
	return restated, restated.develop(selection)
}

// Links yields each pair of neighboring cells with the index of its step, by origin and then by step.
func (s *Selected) Links(yield func(k int, p triangle.Pair) bool) {
	steps := s.Development.Steps
	next := make([]int, len(steps))
	for i := range s.Triangle.Origins {
		for k, step := range steps {
			if next[k] == len(step.Pairs) || step.Pairs[next[k]].Row != i {
				continue
			}
			if !yield(k, step.Pairs[next[k]]) {
				return
			}
			next[k]++
		}
	}
}

func (s *Selected) lastAge() int { return s.Triangle.Ages[len(s.Triangle.Ages)-1] }

// choosesTail reports whether Selected factors replaces the parameter Tail.
func (s *Selected) choosesTail() bool {
	return slices.ContainsFunc(s.choices, func(c Choice) bool { return c.Age >= s.lastAge() })
}

// Factor gives the selected factor of column k, linked to its cell and marked
// if it was typed. It is false for a factor that was computed.
func (s *Selected) Factor(k int) (v compute.Value, typed bool) {
	return s.factor(s.Development, s.choices, k)
}

// StandingFactor is Factor as it would be with no factor entered.
func (s *Selected) StandingFactor(k int) (v compute.Value, typed bool) {
	return s.factor(s.Standing, s.standing, k)
}

func (s *Selected) factor(d *triangle.Development, choices []Choice, k int) (v compute.Value, typed bool) {
	v = compute.Num(d.Factors[k])
	isTail := k == len(d.Steps)
	switch {
	case isTail && d.TailTyped, !isTail && d.Steps[k].Typed:
		for _, c := range choices {
			if c.Age == s.Triangle.Ages[k] || isTail && c.Age > s.lastAge() {
				v = v.From(c.cell)
			}
		}
	case isTail && s.tail.Given && s.tail.Word == "":
		v = v.From(s.tail.Cell)
	default:
		return v, false
	}
	return v.Fixed().Marked(compute.Selected), true
}

// ExcludedByInput reports whether a pair of column k is left out whatever its entry cell holds.
func (s *Selected) ExcludedByInput(p triangle.Pair, k int) bool {
	t := s.Triangle
	return s.Development.Selection.SkipZeros && (p.X == 0 || p.Y == 0) ||
		slices.ContainsFunc(s.exclusions, func(x exclusion) bool {
			return (!x.entered || x.made != "") && x.Matches(t.Origins[p.Row], t.Ages[k], t.Ages[k+1])
		})
}
