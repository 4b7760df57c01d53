package review

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/unallocated"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

// study is what the review of one business rests on.
type study struct {
	paid, incurred *development.Set // one may be nil
	lines          []*line          // beside the sets' Series
	candidates     []candidate
	hasPremium     bool
	hasPrior       bool // ultimates

	isPrincipal bool     // it stands for the whole book, and has both measures
	expense     *expense // nil without ULAE method

	carry   *development.Carry
	entries entries
	tabs    []int // the lines that have one, in order

	timing
	carried         compute.Entry
	notes, warnings []string
}

func (s *study) lead() *development.Set { return cmp.Or(s.incurred, s.paid) }

// sets gives the measures that the study has, its lead first.
func (s *study) sets() []*development.Set {
	return slices.DeleteFunc([]*development.Set{s.incurred, s.paid}, func(set *development.Set) bool {
		return set == nil
	})
}

// line is one segment's part of a study.
type line struct {
	paid, incurred *expected.Basis // one may be nil
	threshold      float64
	rate, ulae     compute.Entry

	weightRows, selectedRows map[triangle.Origin]*development.Row
	own                      map[ownKey]compute.Entry

	prior        Prior // its Valuation is 0 if there is none
	priorCells   map[triangle.Origin]compute.Value
	priorFactors map[*development.Series][]triangle.Choice

	// These are set by settle.
	indicated map[string]indication.Ultimates // the further indications, by id
	origins   []*origin
}

func (l *line) lead() *expected.Basis { return cmp.Or(l.incurred, l.paid) }

func (l *line) segment() *development.Segment { return l.lead().Segment }

func (l *line) basisOn(m measure) *expected.Basis {
	switch m {
	case onPaid:
		return l.paid
	case onIncurred:
		return l.incurred
	}
	return l.lead()
}

// bases gives the measures that the line has.
func (l *line) bases() []*expected.Basis {
	return slices.DeleteFunc([]*expected.Basis{l.paid, l.incurred}, func(b *expected.Basis) bool { return b == nil })
}

// origin is one origin of a line with its ultimate selected, and a row of the tables by origin.
type origin struct {
	Reviewed
	line *line
	row  int // in the triangles
	// By candidate. They stand in place of Reviewed's own, which know no further ones.
	ultimates, weights []float64
	payments           []payment

	// What was selected; nil where nothing was. Standing is what applies with nothing entered.
	weighting, standing *weighting
	typed, note         *development.Judgment
	standingUltimate    compute.Value
}

func (o *origin) premium() compute.Value { return o.line.lead().Exposures[o.row].Premium }

func readStudies(in *compute.Inputs, book *development.Selections, candidates []candidate) ([]*study, error) {
	var studies []*study
	for _, business := range book.Studies {
		s := &study{
			paid:       book.Find(business, development.Paid),
			incurred:   cmp.Or(book.Find(business, development.Incurred), book.Find(business, development.Losses)),
			candidates: candidates,
		}
		if s.lead() == nil {
			continue
		}
		if err := s.checkAlike(in); err != nil {
			return nil, err
		}
		studies = append(studies, s)
	}
	if studies == nil {
		return nil, errors.New("there is no triangle of paid or incurred losses")
	}
	bases, err := expected.Read(in)
	if bases == nil {
		return nil, err
	}
	settings := book.Settings(in)
	for _, s := range studies {
		s.readLines(bases, settings, in.Has(yieldTable))
	}
	return studies, nil
}

// checkAlike refuses paid and incurred triangles that cannot be set side by side.
func (s *study) checkAlike(in *compute.Inputs) error {
	if s.paid == nil || s.incurred == nil {
		return nil
	}
	at, how := s.unlike()
	if at == nil {
		return nil
	}
	if at.Segment.Name != "" {
		how += " in " + at.Segment.Name
	}
	fault := reader.Faultf(at.Table.At,
		"paid and incurred losses differ in their %s; give both alike, or set Measure to review one of them", how)
	if in.Asked() {
		return fault
	}
	return fmt.Errorf("%v: %s", fault.At, fault.Text)
}

// unlike finds a triangle that does not match its fellow, and says in what; nil if all do.
func (s *study) unlike() (*development.Series, string) {
	for _, pair := range [][2]*development.Set{{s.paid, s.incurred}, {s.incurred, s.paid}} {
		has := map[*development.Segment]bool{}
		for _, series := range pair[1].Series {
			has[series.Segment] = true
		}
		for _, series := range pair[0].Series {
			if !has[series.Segment] {
				return series, "segments, for there are only " + pair[0].Prose()
			}
		}
	}
	for i, paid := range s.paid.Series {
		switch incurred := s.incurred.Series[i]; {
		case paid.Step != incurred.Step || paid.Triangle.Origins[0].Months != incurred.Triangle.Origins[0].Months:
			return incurred, "grain"
		case !slices.Equal(paid.Triangle.Origins, incurred.Triangle.Origins):
			return incurred, "origins"
		case paid.Triangle.Valuation != incurred.Triangle.Valuation:
			return incurred, "valuation"
		}
	}
	if lastDiagonal(s.paid, math.MaxInt) != lastDiagonal(s.incurred, math.MaxInt) {
		return s.incurred.Series[0], "valuation"
	}
	return nil, ""
}

// lastDiagonal is the set's latest valuation before the given one at which there are cells, or 0.
func lastDiagonal(set *development.Set, before int) int {
	last := 0
	for _, s := range set.Series {
		diagonals := s.Triangle.Diagonals()
		if k, _ := slices.BinarySearch(diagonals, before); k > 0 {
			last = max(last, diagonals[k-1])
		}
	}
	return last
}

func (s *study) readLines(bases expected.Bases, settings *development.Settings, hasCurve bool) {
	s.hasPremium = slices.ContainsFunc(slices.Concat(bases[s.paid], bases[s.incurred]), (*expected.Basis).HasPremium)
	for i, series := range s.lead().Series {
		l := &line{
			weightRows:   map[triangle.Origin]*development.Row{},
			selectedRows: map[triangle.Origin]*development.Row{},
		}
		if s.hasPremium {
			l.threshold = settings.Get(thresholdSetting, series).Number
		}
		if s.incurred != nil {
			l.incurred = bases[s.incurred][i]
		}
		if s.paid != nil {
			l.paid = bases[s.paid][i]
			l.rate = settings.GetIf(!hasCurve, discountSetting, l.paid.Series)
		}
		if s.paid != nil && s.incurred != nil {
			l.ulae = settings.Get(unallocated.RatioSetting, series)
		}
		s.lines = append(s.lines, l)
	}
}

// lacks says what the data would need to give a standard indication, or "".
func (s *study) lacks(c candidate) string {
	switch {
	case !c.isStandard():
	case c.on == onPaid && s.paid == nil:
		return "a paid triangle"
	case c.on == onIncurred && s.incurred == nil:
		return "an incurred triangle"
	case c.needsPremium() && !s.hasPremium:
		return "premium"
	}
	return ""
}

// settle selects every origin's ultimate, and spreads what is unpaid.
func (s *study) settle(indicated map[compute.Key]indication.Ultimates) error {
	for _, l := range s.lines {
		l.indicated = map[string]indication.Ultimates{}
		for _, c := range s.candidates[len(standard):] {
			l.indicated[c.id] = indicated[indication.Key(c.id, l.segment())]
		}
		paid, incurred, err := l.estimates()
		if err != nil {
			return err
		}
		for i, r := range indicate(paid, incurred, s.hasPremium) {
			o := &origin{Reviewed: r, line: l, row: i}
			if err := s.settleOrigin(o); err != nil {
				return err
			}
			l.origins = append(l.origins, o)
		}
		if l.paid != nil {
			l.spread(s.months)
		}
	}
	return nil
}

// estimates gives those of each measure, once the paid basis has taken the expected loss ratios of the incurred.
func (l *line) estimates() (paid, incurred []expected.Estimate, err error) {
	switch {
	case l.paid == nil:
		return nil, l.incurred.Estimates, nil
	case l.incurred == nil:
		return l.paid.Estimates, nil, nil
	}
	l.paid, err = l.paid.Following(l.incurred)
	return l.paid.Estimates, l.incurred.Estimates, err
}

func (s *study) settleOrigin(o *origin) (err error) {
	o.ultimates = slices.Clone(o.Indications[:])
	for _, c := range s.candidates[len(standard):] {
		ultimate := math.NaN()
		if whole, ok := o.line.indicated[c.id].ByOrigin[o.Origin]; ok {
			ultimate = whole
			if !o.line.indicated[c.id].Earned {
				ultimate *= o.Earned
			}
		} else if e := o.line.own[ownKey{id: c.id, row: o.row}]; e.Given {
			ultimate = e.Number
		}
		o.ultimates = append(o.ultimates, ultimate)
	}
	if err := s.takeWeights(o); err != nil {
		return err
	}
	o.Weighted, err = weigh(o.ultimates, o.weights)
	s.takeUltimate(o)
	s.takeNote(o)
	return err
}
