package development

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// settle puts a triangle's selections together and develops it. An entry beats the input's tables,
// and those beat what is carried forward.
func (s *Selected) settle(in *compute.Inputs, selection triangle.Selection, carry *Carry) error {
	s.takeCarried(&selection, carry)
	s.exclusions = append(s.exclusions, s.enteredExclusions()...)
	entered := s.enteredChoices(in)
	s.takeBenchmarks(in, s.choices)
	s.takeBenchmarks(in, entered)
	if in.Err() != nil {
		return nil
	}
	for _, x := range s.exclusions {
		selection.Exclusions = append(selection.Exclusions, x.Exclusion)
	}
	if err := s.develop(selection); err != nil {
		return err
	}
	s.Standing, s.standing = s.Development, s.choices
	s.takeNotes(carry)
	if entered == nil {
		return nil
	}
	beaten := func(old Choice) bool {
		return slices.ContainsFunc(entered, func(c Choice) bool { return s.sameStep(c.Age, old.Age) })
	}
	s.choices = append(slices.DeleteFunc(slices.Clone(s.choices), beaten), entered...)
	return s.develop(selection)
}

func (s *Selected) sameStep(a, b int) bool { return min(a, s.lastAge()) == min(b, s.lastAge()) }

func (s *Selected) place(kind JudgmentKind, age int) Place {
	return Place{Kind: kind, Measure: s.side().String(), Age: age}
}

// takeCarried fills what this workbook leaves unsaid with the prior review's judgments.
func (s *Selected) takeCarried(selection *triangle.Selection, carry *Carry) {
	if j, ok := carry.At(s.Segment, s.place(OfAverage, 0)); ok && s.average.Kind == "" {
		if average, err := triangle.ParseAverage(j.Value.Text()); err == nil {
			selection.Average, s.average = average, j
		}
	}
	for k, age := range s.Triangle.Ages {
		at := s.place(OfFactor, age)
		if s.stepAge(k) == triangle.TailAge {
			at = s.place(OfTail, triangle.TailAge)
		}
		j, ok := carry.At(s.Segment, at)
		typed := slices.ContainsFunc(s.choices, func(c Choice) bool { return s.sameStep(c.Age, age) })
		if !ok || typed || at.Kind == OfTail && s.tail.Given {
			continue
		}
		if curve := curveOf(j.Value.Text()); curve != triangle.NoCurve {
			selection.TailCurve, s.carriedCurve = curve, j
		} else if c, ok := s.carriedChoice(j); ok {
			s.choices = append(s.choices, c)
		}
	}
	for _, j := range carry.Of(s.Segment, OfExclusion) {
		x := exclusion{Exclusion: triangle.Exclusion{Age: j.Age, Valuation: j.Valuation}, note: j.Note, made: j.Made}
		x.entered = j.Entered
		i := slices.IndexFunc(s.Triangle.Origins, func(o triangle.Origin) bool { return o.String() == j.Origin })
		if i >= 0 {
			x.Origin = s.Triangle.Origins[i]
		}
		typed := slices.ContainsFunc(s.exclusions, func(own exclusion) bool { return own.Exclusion == x.Exclusion })
		if j.Measure == s.side().String() && (i >= 0 || j.Origin == "") && !typed && x.touches(s.Triangle) {
			s.exclusions = append(s.exclusions, x)
		}
	}
}

func (s *Selected) carriedChoice(j Judgment) (Choice, bool) {
	c := Choice{Choice: triangle.Choice{Age: j.Age}, note: j.Note, made: j.Made, entered: j.Entered}
	var err error
	switch {
	case j.Value.IsNumber():
		c.Factor = j.Value.Float()
		return c, c.Factor > 0
	case j.Value.Text() == Benchmark:
		c.benchmark = true
		return c, s.benchmarkAt(j.Age) != nil
	}
	c.Average, err = triangle.ParseAverage(j.Value.Text())
	return c, err == nil && j.Kind == OfFactor
}

// benchmarkAt gives the benchmark for the step that starts at an age; nil if there is none.
func (s *Selected) benchmarkAt(age int) (found *Choice) {
	for _, b := range s.benchmarks {
		switch {
		case !s.sameStep(b.Age, age):
		case found == nil:
			found = &b
		default: // those past the last age multiply into the tail
			found.Factor *= b.Factor
		}
	}
	return found
}

// BenchmarkOf gives the benchmark for column k, linked to its cell; null if there is none.
func (s *Selected) BenchmarkOf(k int) compute.Value {
	if b := s.benchmarkAt(s.Triangle.Ages[k]); b != nil {
		return compute.Num(b.Factor).From(b.cell)
	}
	return compute.Null()
}

func (s *Selected) takeBenchmarks(in *compute.Inputs, choices []Choice) {
	for i, c := range choices {
		switch b := s.benchmarkAt(c.Age); {
		case !c.benchmark:
		case b == nil:
			in.Refuse(reader.Faultf(c.cell.At,
				"there is no benchmark for this age; add it to a table Benchmark factors, or type a number"))
		default:
			choices[i].Factor, choices[i].cell = b.Factor, b.cell
		}
	}
}

// takeNotes gathers the remarks on the factors that were entered, now or before.
func (s *Selected) takeNotes(carry *Carry) {
	for k := range s.Triangle.Ages {
		at := s.place(OfNote, s.stepAge(k))
		if s.entries.notes.Len() > 0 {
			if e := s.entries.notes.Get(s.stepKey(k)...); e.Given {
				s.notes = append(s.notes, Judgment{Place: at, Note: e.Text(), Entered: true})
				continue
			}
		}
		if j, ok := carry.At(s.Segment, at); ok {
			s.notes = append(s.notes, j)
		}
	}
}

// Judgments lists what the actuary selected for the triangle.
func (s *Selected) Judgments() []Judgment {
	var all []Judgment
	if s.average.Kind != "" {
		all = append(all, s.average)
	}
	tail := Judgment{Place: s.place(OfTail, triangle.TailAge), Value: s.tail.Value()}
	for _, c := range s.choices {
		j := Judgment{Place: s.place(OfFactor, c.Age), Value: c.value(), Note: c.note, Entered: c.entered, Made: c.made}
		if c.Age < s.lastAge() {
			all = append(all, j)
			continue
		}
		j.Place = tail.Place
		if !c.benchmark {
			j.Value = compute.Num(s.Development.Tail())
		}
		tail = j
	}
	if s.choosesTail() || s.tail.Given {
		all = append(all, tail)
	} else if s.carriedCurve.Kind != "" {
		all = append(all, s.carriedCurve)
	}
	for _, x := range s.exclusions {
		j := Judgment{Place: s.place(OfExclusion, x.Age), Note: x.note, Entered: x.entered, Made: x.made}
		j.Valuation = x.Valuation
		if x.Origin.Months > 0 {
			j.Origin = x.Origin.String()
		}
		all = append(all, j)
	}
	return append(all, s.notes...)
}

// ExclusionNotes says in sentences which link ratios were left out, and why.
func (s *Selected) ExclusionNotes() (notes []string) {
	for _, x := range s.exclusions {
		var which []string
		if x.Origin.Months > 0 {
			which = append(which, "of origin "+x.Origin.String())
		}
		if x.Age > 0 {
			which = append(which, "from age "+s.Scale.Text(x.Age))
		}
		if x.Valuation > 0 {
			which = append(which, "ending at "+DateOf(x.Valuation, s.Triangle.Origins[0].Index))
		}
		clause := "Link ratios " + strings.Join(which, ", ") + " are left out" + Judgment{Made: x.made}.Carried()
		notes = append(notes, Noted(clause, x.note))
	}
	return notes
}

// FactorNotes says in sentences which factors were selected apart from the average, and why.
func (s *Selected) FactorNotes() []string {
	notes := []string{"The average is " + s.Development.Selection.Average.String() + s.average.Carried() + "."}
	if s.tail.Given && s.choosesTail() {
		notes = append(notes, "The selected tail replaces the parameter Tail.")
	}
	if s.carriedCurve.Kind != "" && !s.choosesTail() {
		notes = append(notes, "The tail is fitted"+s.carriedCurve.Carried()+".")
	}
	step := func(age int) string {
		if age == triangle.TailAge {
			return "for the tail"
		}
		return "from age " + s.Scale.Text(age)
	}
	var carried []string
	made := ""
	for _, c := range s.choices {
		what := compute.Factor.Prose(c.Factor)
		if c.benchmark {
			what = "the benchmark"
		} else if c.Factor == 0 {
			what = "the average " + c.Average.String()
		}
		pastLastAge := c.Age > s.lastAge() && c.Age != triangle.TailAge
		switch {
		case !c.value().IsNumber() || c.note != "" || pastLastAge || c.made != "" && c.made != cmp.Or(made, c.made):
			notes = append(notes,
				Noted("The selection "+step(c.Age)+" is "+what+Judgment{Made: c.made}.Carried(), c.note))
		case c.made != "":
			carried, made = append(carried, step(c.Age)), c.made
		}
	}
	if carried != nil {
		notes = append(notes, "Carried forward from "+made+": the selection "+compute.Enumerate(carried, "and")+".")
	}
	for _, j := range s.notes {
		notes = append(notes, Noted("On the selection "+step(j.Age)+j.Carried(), j.Note))
	}
	return notes
}

// Noted ends a sentence with a note, if there is one.
func Noted(clause, note string) string {
	if note == "" {
		return clause + "."
	}
	return clause + ": " + strings.TrimSuffix(note, ".") + "."
}

// WithNote ends a sentence with the row's note, if it has one.
func WithNote(clause string, row *Row) string { return Noted(clause, row.Get(NoteColumn).Text()) }
