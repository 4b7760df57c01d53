package development

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// Benchmark is the word by which a step takes its factor from the table Benchmark factors.
const Benchmark = "benchmark"

// Averages are those that the exhibits show, and that the entry cells offer.
var Averages = []triangle.Average{
	{},
	{Simple: true},
	{Latest: 3},
	{Simple: true, Latest: 3},
	{Latest: 5},
	{Simple: true, Latest: 5},
	{ExHighLow: true},
	{Simple: true, ExHighLow: true},
	{Simple: true, Latest: 5, ExHighLow: true},
}

var (
	yourPaidFactors     = factorEntries("Your paid factors")
	yourIncurredFactors = factorEntries("Your incurred factors")

	leaveOut = &compute.EntryField{
		Field: &compute.Field{
			Label:   "Leave out",
			Choices: compute.Choices("x"),
			Help:    "An x leaves a link ratio out.",
		},
		For:    exclusionsTable,
		Offers: []string{"x"},
	}
	// YourNote is the entry for a remark on an origin or a factor.
	YourNote = &compute.EntryField{
		Field:  &compute.Field{Label: "Your note", Help: "Why. It is printed under the exhibit."},
		Remark: true,
	}
)

func factorEntries(label string) *compute.EntryField {
	f := &compute.EntryField{
		Field: &compute.Field{
			Label: label,
			Type:  compute.Factor,
			Range: compute.Above(0),
			Help:  "A number or an average for each step, then the tail.",
			// A text is checked where it is used.
			FromText: func(reader.Cell) (float64, bool) { return 1, true },
		},
		For: selectedFactorsTable,
	}
	for _, a := range Averages {
		f.Offers = append(f.Offers, a.String())
	}
	f.Offers = append(f.Offers, Benchmark)
	return f
}

// EntryFields gives the entry cells that Select reads.
func EntryFields() []*compute.EntryField {
	return []*compute.EntryField{yourPaidFactors, yourIncurredFactors, leaveOut, YourNote}
}

// EntryKey gives the key of one of the segment's entry cells.
func (s *Segment) EntryKey(more ...string) []string {
	return append([]string{s.Study.Name, s.Name}, more...)
}

// side is the measure under which a review knows the triangle. Plain losses stand as incurred.
func (s *Series) side() Measure {
	if s.Measure == Losses {
		return Incurred
	}
	return s.Measure
}

// entries is what was typed on the tabs of a result workbook.
type entries struct {
	factors         map[Measure]*compute.Entries
	leaveOut, notes *compute.Entries
}

func readEntries(in *compute.Inputs) *entries {
	return &entries{
		factors: map[Measure]*compute.Entries{
			Paid:     in.Entries(yourPaidFactors),
			Incurred: in.Entries(yourIncurredFactors),
		},
		leaveOut: in.Entries(leaveOut),
		notes:    in.Entries(YourNote),
	}
}

// stepAge is the age of a choice for column k.
func (s *Selected) stepAge(k int) int {
	if k == len(s.Triangle.Ages)-1 {
		return triangle.TailAge
	}
	return s.Triangle.Ages[k]
}

func (s *Selected) stepKey(k int, more ...string) []string {
	step := "tail"
	if age := s.stepAge(k); age != triangle.TailAge {
		step = strconv.Itoa(age) + " months"
	}
	return s.Segment.EntryKey(append([]string{s.side().String(), step}, more...)...)
}

// FactorLabel is that of the triangle's row of entry cells.
func (s *Selected) FactorLabel() string {
	if s.side() == Paid {
		return yourPaidFactors.Field.Label
	}
	return yourIncurredFactors.Field.Label
}

// FactorEntry is the entry cell for the factor of column k.
func (s *Selected) FactorEntry(k int) compute.Value {
	return s.lagging(s.entries.factors[s.side()].Cell(s.stepKey(k)...))
}

// LeaveOutEntry is the entry cell for the link ratio of an origin from column k.
func (s *Selected) LeaveOutEntry(row, k int) compute.Value {
	return s.lagging(s.entries.leaveOut.Cell(s.stepKey(k, s.Triangle.Origins[row].String())...))
}

// NoteEntry is the entry cell for a remark on the factor of column k.
func (s *Selected) NoteEntry(k int) compute.Value { return s.entries.notes.Cell(s.stepKey(k)...) }

// lagging marks an entry that moves a tail curve, whose fit is no formula.
func (s *Selected) lagging(entry compute.Value) compute.Value {
	if d := s.Standing; d.Selection.TailCurve != triangle.NoCurve && !d.TailTyped {
		return entry.Lagging()
	}
	return entry
}

// enteredExclusions gives the link ratios that are marked on the triangle's tab.
func (s *Selected) enteredExclusions() (marked []exclusion) {
	for i := 0; s.entries.leaveOut.Len() > 0 && i < len(s.Triangle.Origins); i++ {
		o := s.Triangle.Origins[i]
		for k := range s.Triangle.LastColumn(i) {
			if s.entries.leaveOut.Get(s.stepKey(k, o.String())...).Given {
				marked = append(marked, exclusion{
					Exclusion: triangle.Exclusion{Origin: o, Age: s.Triangle.Ages[k]},
					entered:   true,
				})
			}
		}
	}
	return marked
}

// enteredChoices gives the factors that are typed on the triangle's tab.
func (s *Selected) enteredChoices(in *compute.Inputs) (choices []Choice) {
	typed := s.entries.factors[s.side()]
	for k := 0; typed != nil && typed.Len() > 0 && k < len(s.Triangle.Ages); k++ {
		e := typed.Get(s.stepKey(k)...)
		if !e.Given {
			continue
		}
		c := readChoice(in, e)
		c.Age, c.entered = s.stepAge(k), true
		if c.Age == triangle.TailAge && c.Factor == 0 && !c.benchmark {
			in.Refuse(e.Faultf("%q has no link ratios to average past the last age; type a number", e.Text()))
		}
		choices = append(choices, c)
	}
	return choices
}

// mostTabs is how many segments get a tab, the largest first.
const mostTabs = 50

// Offer has the largest segments of some sets offer their entry cells, so that their formulas follow them, and gives
// the indexes of those in the sets' Series. The review calls it in Prepare, before any method runs.
func (s *Selections) Offer(sets ...*Set) []int {
	sizes := make([]float64, len(sets[0].Series))
	order := make([]int, len(sizes))
	for i, selected := range s.Of(sets[0]) {
		order[i] = i
		for _, p := range selected.Projections {
			sizes[i] += math.Abs(p.Latest)
		}
	}
	if len(order) > manyTabs {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	}
	order = order[:min(len(order), mostTabs)]
	for _, set := range sets {
		for _, i := range order {
			s.selected[set.Series[i]].Offered = true
		}
	}
	return order
}

// manyTabs is the number past which tabs go by size, and not in the data's order.
const manyTabs = 10
