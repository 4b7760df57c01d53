package development

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
)

var (
	averageSetting = ByMeasure(&compute.Field{Label: "Average", Default: "volume",
		Help: "How link ratios are averaged: volume or simple, then any count of latest periods, then any ex high low, as in simple 5 ex high low."})
	tailSetting = ByMeasure(&compute.Field{Label: "Tail", Also: []string{"Tail factor"}, Type: compute.Factor, Range: compute.Above(0), Default: "1",
		Choices: compute.Choices("exponential", "inverse_power"),
		Help:    "The factor from the last age to ultimate, or the curve that gives it."})
	tailFromSetting = ByMeasure(&compute.Field{Label: "Tail fit from", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "the first age",
		Help: "The first age whose factor enters the tail curves."})
	tailPeriodsSetting = ByMeasure(&compute.Field{Label: "Tail periods", Type: compute.Count, Range: compute.AtLeast(1).AtMost(10000), Default: "100",
		Help: "The steps for which a tail curve is extended."})
	zeroSetting = ByMeasure(&compute.Field{Label: "Zero cells", Choices: compute.Choices("keep", "skip"), Default: "keep",
		Help: "With skip, every pair in which either cell is 0 is left out."})

	ageColumn       = &compute.Field{Label: "Age", Help: "The age at which the step starts, as the triangle writes it."}
	valuationColumn = &compute.Field{Label: "Valuation", Also: []string{"Calendar year", "Diagonal"}, Help: "The diagonal on which the step ends."}
	measureColumn   = &compute.Field{Label: "Measure", Choices: measureChoices, Otherwise: "every measure", Help: "The one measure that the row is for."}

	exclusionsTable = &compute.TableSpec{
		Caption: "Exclusions", Also: []string{"Excluded link ratios"}, Many: true,
		Optional: []*compute.Field{OriginColumn, ageColumn, valuationColumn, measureColumn, SegmentColumn, NoteColumn},
		Help:     "A row leaves out every link ratio that matches all its filled cells.",
	}
	selectedFactorsTable = FactorsTable("Selected factors", "Factors that replace the average. Those at or past the last age multiply into the tail.")
)

// Selections is a Book with every triangle developed.
type Selections struct {
	*Book
	selected map[*Series]*Selected
}

// Of gives the developed triangles of a set, in the order of its Series.
func (s *Selections) Of(set *Set) []*Selected {
	all := make([]*Selected, len(set.Series))
	for i, series := range set.Series {
		all[i] = s.selected[series]
	}
	return all
}

var sharedSelections = &compute.Shared[*Selections]{Read: readSelections}

// Select gives the workbook's triangles with their selected patterns.
func Select(in *compute.Inputs) (*Selections, error) { return sharedSelections.Get(in) }

func readSelections(in *compute.Inputs) (*Selections, error) {
	b, err := Read(in)
	if err != nil {
		return nil, err
	}
	all := &Selections{Book: b, selected: map[*Series]*Selected{}}
	settings := b.Settings(in)
	choices := b.Choices(in, selectedFactorsTable)
	exclusions := b.exclusions(in)
	averages := averageReader{}
	for _, set := range b.Sets {
		for _, series := range set.Series {
			s := &Selected{Series: series, choices: choices[series]}
			selection := s.readSettings(settings)
			selection.Average = averages.read(in, settings.Get(averageSetting, series))
			for _, x := range exclusions[series] {
				selection.Exclusions = append(selection.Exclusions, x.Exclusion)
				s.exclusions = append(s.exclusions, x.words)
			}
			if in.Err() != nil {
				continue
			}
			if err := s.develop(selection); err != nil {
				return nil, err
			}
			all.selected[series] = s
		}
	}
	return all, in.Err()
}

// readSettings reads what the parameters say of the tail and of zeros.
func (s *Selected) readSettings(settings *Settings) triangle.Selection {
	s.tail = settings.GetIf(!s.choosesTail(), tailSetting, s.Series)
	selection := triangle.Selection{
		TailCurve:   curveOf(s.tail.Word),
		SkipZeros:   settings.Get(zeroSetting, s.Series).Word == "skip",
		TailPeriods: settings.Get(tailPeriodsSetting, s.Series).Int(),
	}
	if s.tail.Word == "" {
		selection.Tail = s.tail.Number
	}
	if from := settings.Get(tailFromSetting, s.Series); from.Given {
		selection.TailFitFrom, _ = s.Scale.Months(from.Number)
	}
	return selection
}

// averageReader reads each text of an average once, however many segments have it.
type averageReader map[string]triangle.Average

func (known averageReader) read(in *compute.Inputs, e compute.Entry) triangle.Average {
	average, ok := known[e.Text()]
	if !ok {
		var err error
		average, err = triangle.ParseAverage(e.Text())
		if err != nil {
			in.Refuse(e.Faultf("%v", err))
		}
		known[e.Text()] = average
	}
	return average
}

func curveOf(word string) triangle.Curve {
	switch word {
	case "exponential":
		return triangle.Exponential
	case "inverse_power":
		return triangle.InversePower
	}
	return triangle.NoCurve
}

type exclusion struct {
	triangle.Exclusion
	words string
}

// exclusions sorts the rows of Exclusions by the triangles that they touch.
func (b *Book) exclusions(in *compute.Inputs) map[*Series][]exclusion {
	side := b.Side(in, exclusionsTable)
	if len(side.Rows) == 0 {
		return nil
	}
	found, used := map[*Series][]exclusion{}, map[*Row]bool{}
	var matches Matches
	for _, set := range b.all {
		for _, series := range set.Series {
			for _, row := range side.For(series.Segment) {
				if e := row.Get(measureColumn); e.Given {
					if !matches.Try(e, slices.ContainsFunc(b.measuresOf(series), func(m Measure) bool { return m.String() == e.Word }), "no triangle holds %q; correct it, or remove the row") {
						continue
					}
				} else if row.besideAnother(series) {
					continue
				}
				if x, ok := readExclusion(row, set, series, &matches); ok && x.touches(series.Triangle) {
					found[series], used[row] = append(found[series], x), true
				}
			}
		}
	}
	matches.Refuse(in)
	for _, row := range side.Rows {
		if origin := row.Get(OriginColumn); !origin.Given && !row.Get(ageColumn).Given && !row.Get(valuationColumn).Given {
			in.Refuse(origin.Faultf("this row would leave out every link ratio; give an Origin, an Age or a Valuation"))
		} else if !used[row] {
			in.Warn("The exclusion in %s matches no link ratio.", origin.Cell.At)
		}
	}
	return found
}

func readExclusion(row *Row, set *Set, series *Series, matches *Matches) (x exclusion, ok bool) {
	t, ok := series.Triangle, true
	var words []string
	if row.Get(OriginColumn).Given {
		if i := matches.Origin(t, row); i >= 0 {
			x.Origin, words = t.Origins[i], append(words, "of origin "+t.Origins[i].String())
		} else {
			ok = false
		}
	}
	if e := row.Get(ageColumn); e.Given {
		x.Age = series.ageOf(e.Cell)
		ok = matches.Try(e, t.Column(x.Age) >= 0, "%q is not an age of the triangle; type the age at which the step starts") && ok
		words = append(words, "from age "+series.Scale.Text(x.Age))
	}
	if e := row.Get(valuationColumn); e.Given {
		x.Valuation, _ = ParseValuation(e.Cell)
		ok = matches.Try(e, slices.Contains(t.Diagonals(), x.Valuation), "%q is not a valuation of the triangle; type the diagonal on which the step ends") && ok
		words = append(words, "ending at "+set.Date(x.Valuation))
	}
	x.words = WithNote(fmt.Sprintf("Link ratios %s are left out", strings.Join(words, ", ")), row)
	return x, ok
}

func (x exclusion) touches(t *triangle.Triangle) bool {
	for i, o := range t.Origins {
		for k := range t.LastColumn(i) {
			if x.Matches(o, t.Ages[k], t.Ages[k+1]) {
				return true
			}
		}
	}
	return false
}

// WithNote ends a sentence with the row's note, if it has one.
func WithNote(clause string, row *Row) string {
	if note := row.Get(NoteColumn).Text(); note != "" {
		return clause + ": " + strings.TrimSuffix(note, ".") + "."
	}
	return clause + "."
}
