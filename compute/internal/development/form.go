package development

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// form says whether a triangle's cells are running totals or movements.
type form = recognition.Form

const (
	unsettled   = recognition.Unsettled
	cumulative  = recognition.Cumulative
	incremental = recognition.Incremental
)

// stated gives the form that the nearest heading names, and whether that is only the name of the sheet or file.
func (s *Source) stated() (f form, byName bool) {
	headings := append([]string{s.Label}, s.context...)
	if s.Table.Stated() {
		headings = append([]string{s.Table.Caption}, headings...)
	}
	sheet := s.Table.Sheet
	for _, heading := range headings {
		if f := recognition.FormOf(heading); f != unsettled {
			isName := heading == sheet.Name || strings.HasPrefix(sheet.FirstFile, heading+".")
			return f, isName && heading != s.Table.Caption
		}
	}
	return unsettled, false
}

// evident gives the form that the figures leave no doubt of. Running totals
// seldom fall and end near their peak; movements mostly fall and die away.
func (s *Source) evident() form {
	fall, floor := 0.8, 0.7
	if s.Measure == Paid {
		fall, floor = 0.95, 0.9
	}
	type volumes struct{ x, y float64 }
	steps := map[int]volumes{}
	pairs, falls := 0, 0
	// Some hundred segments, evenly spread, say as much as thousands.
	for i := 0; i < len(s.parts); i += 1 + len(s.parts)/200 {
		for _, r := range triangle.Collect(observations(s.parts[i].cells, 0)) {
			for k := 1; k < len(r.Points); k++ {
				x, y := r.Points[k-1], r.Points[k]
				if x.Amount <= 0 {
					continue
				}
				pairs++
				if y.Amount < fall*x.Amount {
					falls++
				}
				steps[x.Age] = volumes{steps[x.Age].x + x.Amount, steps[x.Age].y + y.Amount}
			}
		}
	}
	level, peak := 1.0, 1.0
	var ratios []float64
	for _, age := range slices.Sorted(maps.Keys(steps)) {
		ratios = append(ratios, steps[age].y/steps[age].x)
		level *= max(0, steps[age].y/steps[age].x)
		peak = max(peak, level)
	}
	switch share := float64(falls) / float64(pairs); {
	case pairs < 3:
	case share <= 0.15 && level >= floor*peak:
		return cumulative
	case share >= 0.3 && level <= 0.35*peak:
		return incremental
	case settles(ratios):
		return cumulative
	}
	return unsettled
}

// settles reports whether the last steps all but stand still, after earlier ones that did not. Movements never do.
func settles(ratios []float64) bool {
	late := max(3, len(ratios)/3)
	moves := func(by float64) func(float64) bool {
		return func(ratio float64) bool { return math.Abs(ratio-1) > by }
	}
	if len(ratios) <= late {
		return false
	}
	return !slices.ContainsFunc(ratios[len(ratios)-late:], moves(0.05)) && !moves(0.02)(ratios[len(ratios)-1])
}

// reading is what speaks for the form of one source.
type reading struct {
	stated, evident form
	byName          bool

	form form
	why  string // what shows it, where no heading says it
}

// settleForms takes each triangle as its headings say, else as its copies, link
// ratios or figures show, else like its sisters. What is left is refused.
func settleForms(in *compute.Inputs, all []*Source) {
	var sources []*Source
	var readings []reading
	for _, s := range all {
		switch {
		case s.ledger:
			s.checkGaps(in)
		case s.Measure < Premium:
			sources = append(sources, s)
			readings = append(readings, s.readForm())
		case s.Measure != Premium && s.saysMovement():
			s.incremental = true
			in.Explain(s.Table, "%q is movements in %s, which are accumulated.", s.Label, s.measureInWords())
		default:
			in.Explain(s.Table, "%q is %s.", s.Label, s.measureInWords())
		}
	}
	for i, s := range sources {
		r := readings[i]
		if sister, f := formOfSisters(i, sources, readings); sister != nil {
			r.form, r.why = f, fmt.Sprintf("%q beside it shows", sister.Label)
		}
		switch {
		case r.form == unsettled && s.moves():
			in.Refuse(
				reader.Faultf(s.Table.At, "nothing says whether %q is cumulative or incremental, and the figures "+
					"could be either; put Cumulative or Incremental in its caption or header", s.Label))
		case r.why != "":
			s.warn("Nothing says whether %s is cumulative or incremental. It is taken as %v, as %s.",
				s.whichAmong(sources, readings, r.form), r.form, r.why)
		case r.evident != unsettled && r.evident != r.form && len(s.diagonals) > 4:
			s.warn("%q (%s) is taken as %v, as its heading says, but its figures look %v.", s.Label, s.Table.At, r.form,
				r.evident)
		}
		s.incremental = r.form == incremental
		if r.form != unsettled {
			in.Explain(s.Table, "%q is %s: %v, as %s.", s.Label, s.measureInWords(), r.form,
				cmp.Or(r.why, "its heading says"))
		}
		s.checkGaps(in)
	}
}

func (s *Source) readForm() reading {
	r := reading{evident: s.evident()}
	r.stated, r.byName = s.stated()
	switch {
	case r.stated != unsettled && !r.byName:
		r.form = r.stated
	case s.shown != unsettled && s.shown != r.stated && (r.evident == unsettled || r.evident == s.shown):
		r.form, r.why = s.shown, s.shownBy
	case r.evident != unsettled && r.evident != r.stated: // a name never beats the figures
		r.form, r.why = r.evident, "its figures show"
	default:
		r.form = r.stated
	}
	return r
}

// formOfSisters gives the form of a source that no heading names by its sisters', with one
// of them; or nil. Incurred losses that lie above cumulative payments are cumulative, however they fall.
func formOfSisters(i int, sources []*Source, readings []reading) (*Source, form) {
	s, own := sources[i], readings[i]
	if own.stated != unsettled || own.form == cumulative {
		return nil, unsettled
	}
	for j, paid := range sources {
		if s.Measure == Incurred && paid.Measure == Paid && paid.Table == s.Table && readings[j].form == cumulative &&
			(own.form == unsettled || s.liesAbove(paid)) {
			return paid, cumulative
		}
	}
	if own.form != unsettled {
		return nil, unsettled
	}
	for _, isSister := range [...]func(*Source) bool{
		func(other *Source) bool { return other.Table == s.Table },
		func(other *Source) bool { return other.wide && s.wide && other.Table.Sheet == s.Table.Sheet },
		func(other *Source) bool { return other.wide && s.wide && other.Measure == s.Measure },
	} {
		var sister *Source
		f := unsettled
		for j, other := range sources {
			// That one column is headed Incremental says nothing of the others.
			r := readings[j]
			if r.form == unsettled || !isSister(other) || r.stated == incremental {
				continue
			}
			if f != unsettled && f != r.form {
				return nil, unsettled
			}
			sister, f = other, r.form
		}
		if sister != nil {
			return sister, f
		}
	}
	return nil, unsettled
}

// liesAbove reports whether the cells add up to about as much as those of another source, or more.
func (s *Source) liesAbove(other *Source) bool {
	total := func(s *Source) (sum float64) {
		for c := range s.cells {
			sum += math.Abs(c.Number)
		}
		return sum
	}
	return total(s) >= 0.6*total(other)
}

// whichAmong names a source no more closely than the others require, so that one warning may serve several.
func (s *Source) whichAmong(sources []*Source, readings []reading, f form) string {
	switch {
	case slices.ContainsFunc(sources, func(other *Source) bool { return other.Table != s.Table }):
		return "the triangle in " + s.Table.At.String() + ","
	case slices.ContainsFunc(readings, func(r reading) bool { return r.evident != f && r.evident != unsettled }):
		return strconv.Quote(s.Label)
	}
	return "the triangle"
}

// moves reports whether the form could change any figure.
func (s *Source) moves() bool {
	for c := range s.cells {
		if c.Kind == reader.Number && c.Number != 0 && len(s.diagonals) > 1 {
			return true
		}
	}
	return false
}

// checkGaps names the cells of the past half that are read as 0 without holding it.
func (s *Source) checkGaps(in *compute.Inputs) {
	lastAge := 0
	for c := range s.cells {
		if c.filled() {
			lastAge = max(lastAge, c.age)
		}
	}
	var blanks, dashes []string
	for c := range s.cells {
		switch {
		case c.age > lastAge:
		case s.incremental && c.Kind == reader.Missing:
			in.Refuse(reader.Faultf(c.At,
				"an unknown increment makes every later total unknown; type the amount, or 0 for no movement"))
		case s.incremental && s.wide && c.Kind == reader.Empty:
			blanks = append(blanks, c.At.Ref())
		case !s.incremental && c.Kind == reader.Dash:
			dashes = append(dashes, c.At.Ref())
		}
	}
	if blanks != nil {
		s.warn("Empty increments are taken as no movement: sheet %s, %s.", s.Table.Sheet.Name, compute.Some(blanks))
	}
	if dashes != nil {
		s.warn("A dash is taken as a cumulative amount of 0: sheet %s, %s. Empty the cell if the amount is unknown.",
			s.Table.Sheet.Name, compute.Some(dashes))
	}
}

// observations gives the filled cells, within origins of the given length (0 keeps their own).
func observations(cells []cell, months int) []triangle.Observation {
	obs := make([]triangle.Observation, 0, len(cells))
	for _, c := range cells {
		if c.filled() {
			o := c.origin.Within(months)
			obs = append(obs, triangle.Observation{
				Origin: o,
				Point:  triangle.Point{Age: c.valuation() - o.Start, Amount: c.Number},
			})
		}
	}
	return obs
}
