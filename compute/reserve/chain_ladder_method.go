package reserve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/triangle"
)

// ChainLadderMethod projects each triangle to ultimate by its selected factors.
var ChainLadderMethod = &compute.Method{
	ID:       "chain-ladder",
	Title:    "Chain ladder",
	Question: "If each origin period develops as the earlier ones did, what will it finally cost, and how much is still to come?",
	Source:   "Standard practice, with tail curves fitted to the selected factors.",
	Params:   development.SelectionParams(),
	Tables:   development.SelectionTables(),
	Unasked:  "on every triangle of losses or counts with at least two ages",
	Applies:  func(in *compute.Inputs) bool { return development.Any(in, atLeast(1, 2)) },
	Prepare:  prepareChainLadder,
}

// atLeast tests the size of a triangle.
func atLeast(origins, ages int) func(*development.Series) bool {
	return func(s *development.Series) bool {
		return len(s.Triangle.Origins) >= origins && len(s.Triangle.Ages) >= ages
	}
}

// ofLosses narrows a test to triangles of amounts.
func ofLosses(test func(*development.Series) bool) func(*development.Series) bool {
	return func(s *development.Series) bool { return s.Measure != development.Counts && test(s) }
}

func prepareChainLadder(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	return func(run *compute.Run) error {
		for _, set := range book.Sets {
			chainLadderAnalysis(development.NewExhibits(run, set), book.Of(set))
		}
		return nil
	}, nil
}

func chainLadderAnalysis(x development.Exhibits, selected []*development.Selected) {
	l := addLadder(x, x.Set, selected, "")
	tail := development.Item{
		ID: "tail", Label: "Tail factor", Type: compute.Factor,
		Of: func(i int) compute.Value {
			ages := selected[i].Triangle.Ages
			return compute.Num(selected[i].Development.Tail()).Is(factorAt("", selected[i].Series, ages[len(ages)-1], "selected"))
		},
		RollUp: func() compute.Value { return compute.Null().Labeled("By segment") },
	}
	x.Summarize("reserve", development.TotalOf(l.ultimates, "latest"), development.TotalOf(l.ultimates, "ultimate").Lead(),
		development.TotalOf(l.ultimates, "reserve").Lead(), development.TotalOf(l.ultimates, "earned_ultimate"), tail)
	l.charts(selected[x.Feature(l.ultimates, "reserve")[0]])

	total := func(column string) string { return x.Amount.Prose(l.ultimates.Total(nil, column)) }
	x.Opening = fmt.Sprintf("The chain ladder carries %s of %s%s to an ultimate of %s, which leaves %s %s. %s",
		strings.ToLower(x.Set.Measure.Label()), total("latest"), x.Across(), total("ultimate"), total("reserve"),
		[...]string{"unpaid", "of IBNR beyond the case reserves", "claims still to come", "still to come"}[x.Set.Measure], ladderCaution(selected))
}

func ladderCaution(selected []*development.Selected) string {
	caution := "It assumes that each origin develops as the earlier ones did"
	if !slices.ContainsFunc(selected, func(s *development.Selected) bool { return s.Development.Tail() != 1 }) {
		return caution + ", and that nothing develops after the last age."
	}
	return caution + "; the tail lies beyond the data and rests on judgment."
}

// ladderSource says where an analysis that builds on the chain ladder finds its
// cells: in that method's own analysis if it runs, else in tables of its own.
type ladderSource struct {
	book    *development.Selections
	linked  bool
	printed bool // by this analysis, since none before it does
}

// findLadder settles the source. earlier lists the methods that print the
// development pages before this one would.
func findLadder(in *compute.Inputs, book *development.Selections, earlier ...*compute.Method) ladderSource {
	if in.Beside(ChainLadderMethod) && in.Need(ChainLadderMethod) {
		return ladderSource{book: book, linked: true}
	}
	return ladderSource{book: book, printed: !slices.ContainsFunc(earlier, in.Beside)}
}

// prefix is what formulas put before the id of one of a set's chain ladder tables.
func (s ladderSource) prefix(set *development.Set) string {
	if s.linked {
		return set.Measure.String() + ":"
	}
	return set.Measure.String() + "_"
}

// attach makes the prefix good in an analysis. Call it after the analysis's own tables are added.
func (s ladderSource) attach(run *compute.Run, x development.Exhibits, set *development.Set) error {
	if s.linked {
		analyses, err := run.ResultOf(ChainLadderMethod)
		if err == nil {
			x.Link(set.Measure.String(), analyses[slices.Index(s.book.Sets, set)])
		}
		return err
	}
	first := len(x.Tables)
	addLadder(x, set, s.book.Of(set), s.prefix(set))
	for _, t := range x.Tables[first:] {
		if !s.printed {
			t.Show = compute.NotInPDF
		}
	}
	return nil
}

// print adds the development pages to an analysis whose formulas do not need
// them, if no other analysis prints them.
func (s ladderSource) print(run *compute.Run, x development.Exhibits, set *development.Set) error {
	if s.printed {
		return s.attach(run, x, set)
	}
	return nil
}

// ladderWarnings gathers what is doubtful in a projection.
func ladderWarnings(f *development.Findings, set *development.Set, s *development.Selected, all []Projection) {
	d, what := s.Development, set.Prose()
	add := func(before, after, detail string) { f.Add(before+what+after, s.Segment, detail) }
	for k, step := range d.Steps {
		if step.Missing {
			add("Some steps of ", " have no usable link ratio, so their factor is 1: %s.", "from age "+s.Scale.Text(s.Triangle.Ages[k]))
		}
	}
	for _, p := range all {
		switch {
		case p.Latest == 0:
			add("Some origins have no ", " to date, so the chain ladder gives them nothing: %s. Bornhuetter-Ferguson can give them a reserve.", p.Origin.String())
		case p.Ultimate < 0:
			add("The chain ladder on ", " gives a negative ultimate: %s.", p.Origin.String())
		case p.CDF > 10:
			add("Some ", " are multiplied by more than 10 to reach ultimate, which makes them very unsure: %s.", p.Origin.String())
		}
		if p.Origin.Earned(p.Age) < 1 {
			f.Add(notOver, s.Segment, p.Origin.String())
		}
	}
	curve := d.Selection.TailCurve
	switch n := len(d.Steps); {
	case d.NoFit:
		add("The tail curve does not fit the factors of ", "%s, so the tail is 1. Type a tail.", "")
	case d.Tail() == 1 && n > 0 && d.Factors[n-1] > 1.01:
		add("The last factor of ", " is above 1.01%s, yet there is no tail. Set Tail if development goes on.", "")
	case curve != triangle.NoCurve && !d.TailTyped:
		if d.Tail() > 2 {
			add("The fitted tail of ", " is over 2%s, so most of the ultimate lies beyond the data.", "")
		}
		if fit, _ := d.FitTail(curve); curve == triangle.InversePower && fit.Slope >= -1 {
			add("The inverse power curve of ", " has a slope of -1 or more%s. Its product has no limit, so the tail depends on Tail periods.", "")
		}
	}
}

const notOver = "An origin period is not yet over: %s. The chain ladder, Mack and the bootstrap project its whole cost, accidents still to happen included."
