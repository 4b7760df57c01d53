package development

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// form says whether a triangle's cells are running totals or movements.
type form uint8

const (
	inDoubt form = iota
	cumulative
	incremental
)

func (f form) String() string { return [...]string{"", "cumulative", "incremental"}[f] }

var (
	saysIncremental = regexp.MustCompile(`incremental|\bincr\b|\bincrements?\b|\bnon ?cumulative`)
	saysCumulative  = regexp.MustCompile(`cumulat|\bcuml?\b|\bcumul\b|\bcum(paid|incur|loss|rep)`)
)

// stated gives the form that the nearest heading names.
func (s *Source) stated() form {
	for _, heading := range append([]string{s.Label}, s.context...) {
		text := strings.Join(wordsOf(heading), " ")
		switch incr, cum := saysIncremental.MatchString(text), saysCumulative.MatchString(saysIncremental.ReplaceAllString(text, "")); {
		case incr && !cum:
			return incremental
		case cum && !incr:
			return cumulative
		}
	}
	return inDoubt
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
				if pairs++; y.Amount < fall*x.Amount {
					falls++
				}
				steps[x.Age] = volumes{steps[x.Age].x + x.Amount, steps[x.Age].y + y.Amount}
			}
		}
	}
	level, peak := 1.0, 1.0
	for _, age := range slices.Sorted(maps.Keys(steps)) {
		level *= max(0, steps[age].y/steps[age].x)
		peak = max(peak, level)
	}
	switch share := float64(falls) / float64(pairs); {
	case pairs < 3:
	case share <= 0.15 && level >= floor*peak:
		return cumulative
	case share >= 0.3 && level <= 0.35*peak:
		return incremental
	}
	return inDoubt
}

// settleForms takes each triangle as its headings say, else as its figures
// show, else like the other columns of its table. What is left is refused.
func settleForms(in *compute.Inputs, sources []*Source) {
	sources = slices.DeleteFunc(slices.Clone(sources), func(s *Source) bool { return s.Measure >= Premium })
	stated, evident := make([]form, len(sources)), make([]form, len(sources))
	for i, s := range sources {
		stated[i], evident[i] = s.stated(), s.evident()
	}
	for i, s := range sources {
		f := stated[i]
		if f == inDoubt {
			f = evident[i]
		}
		for j, other := range sources {
			if f == inDoubt && other.Table == s.Table && stated[j] == inDoubt {
				f = evident[j]
			}
		}
		switch {
		case f == inDoubt && s.moves():
			in.Refuse(reader.Faultf(s.Table.At, "nothing says whether %q is cumulative or incremental, and the figures could be either; put Cumulative or Incremental in its caption or header", s.Label))
		case stated[i] == inDoubt && f != inDoubt:
			which := "the triangle"
			if slices.ContainsFunc(sources, func(other *Source) bool { return other.Table != s.Table }) {
				which += " in " + s.Table.At.String() + ","
			} else if slices.ContainsFunc(evident, func(other form) bool { return other != f && other != inDoubt }) {
				which = strconv.Quote(s.Label)
			}
			s.warn("Nothing says whether %s is cumulative or incremental. It is taken as %v, as its figures show.", which, f)
		case evident[i] != inDoubt && evident[i] != f && len(s.diagonals) > 4:
			s.warn("%q (%s) is taken as %v, as its heading says, but its figures look %v.", s.Label, s.Table.At, f, evident[i])
		}
		s.incremental = f == incremental
		s.checkGaps(in)
	}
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
			in.Refuse(reader.Faultf(c.At, "an unknown increment makes every later total unknown; type the amount, or 0 for no movement"))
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
		s.warn("A dash is taken as a cumulative amount of 0: sheet %s, %s. Empty the cell if the amount is unknown.", s.Table.Sheet.Name, compute.Some(dashes))
	}
}

// observations gives the filled cells, within origins of the given length (0 keeps their own).
func observations(cells []cell, months int) []triangle.Observation {
	obs := make([]triangle.Observation, 0, len(cells))
	for _, c := range cells {
		if c.filled() {
			o := c.origin.Within(months)
			obs = append(obs, triangle.Observation{Origin: o, Point: triangle.Point{Age: c.valuation() - o.Start, Amount: c.Number}})
		}
	}
	return obs
}
