package development

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
)

var (
	averageSetting = ByMeasure(&compute.Field{
		Label:   "Average",
		Default: "volume",
		Help: "How link ratios are averaged: volume or simple, then any count of latest periods, then any ex " +
			"high low, as in simple 5 ex high low.",
	})
	tailSetting = ByMeasure(&compute.Field{
		Label:   "Tail",
		Also:    []string{"Tail factor"},
		Type:    compute.Factor,
		Range:   compute.Above(0),
		Default: "1",
		Choices: compute.Choices("exponential", "inverse_power"),
		Help:    "The factor from the last age to ultimate, or the curve that gives it.",
	})
	tailFromSetting = ByMeasure(&compute.Field{
		Label:     "Tail fit from",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "the first age",
		Help:      "The first age whose factor enters the tail curves.",
	})
	tailPeriodsSetting = ByMeasure(&compute.Field{
		Label:   "Tail periods",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(10000),
		Default: "100",
		Help:    "The steps for which a tail curve is extended.",
	})
	zeroSetting = ByMeasure(
		&compute.Field{
			Label:   "Zero cells",
			Choices: compute.Choices("keep", "skip"),
			Default: "keep",
			Help:    "With skip, every pair in which either cell is 0 is left out.",
		})

	ageColumn       = &compute.Field{Label: "Age", Help: "The age at which the step starts, as the triangle writes it."}
	valuationColumn = &compute.Field{
		Label: "Valuation",
		Also:  []string{"Calendar year", "Diagonal"},
		Help:  "The diagonal on which the step ends.",
	}
	measureColumn = &compute.Field{
		Label:     "Measure",
		Choices:   measureChoices,
		Otherwise: "every measure",
		Help:      "The one measure that the row is for.",
	}

	exclusionsTable = &compute.TableSpec{
		Caption: "Exclusions", Also: []string{"Excluded link ratios"}, Many: true,
		Optional: []*compute.Field{OriginColumn, ageColumn, valuationColumn, measureColumn, SegmentColumn, NoteColumn},
		Help:     "A row leaves out every link ratio that matches all its filled cells.",
	}
	selectedFactorsTable = FactorsTable("Selected factors",
		"Factors that replace the average. Those at or past the last age multiply into the tail.")
	benchmarkFactorsTable = FactorsTable("Benchmark factors",
		"Factors from outside the data, shown beside the averages. Selected factors takes one by the word benchmark.")
)

// Selections is a Book with every triangle developed.
type Selections struct {
	*Book
	Carry    *Carry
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
	return b.selectAll(in)
}

// selectAll develops the triangles of the book's Sets.
func (b *Book) selectAll(in *compute.Inputs) (*Selections, error) {
	all := &Selections{Book: b, selected: map[*Series]*Selected{}}
	settings := b.Settings(in)
	choices := b.Choices(in, selectedFactorsTable)
	exclusions := b.exclusions(in)
	benchmarks := b.benchmarks(in)
	all.Carry = b.readCarry(in)
	typed := readEntries(in)
	averages := averageReader{}
	for _, set := range b.Sets {
		for _, series := range set.Series {
			s := &Selected{
				Series:     series,
				choices:    choices[series],
				exclusions: exclusions[series],
				benchmarks: benchmarks[series],
				entries:    typed,
			}
			s.takeSelectedRow(in, settings)
			selection := s.readSettings(settings)
			average := settings.Get(averageSetting, series)
			selection.Average = averages.read(in, average)
			if average.Given {
				s.average = Judgment{Place: s.place(OfAverage, 0), Value: compute.Str(selection.Average.String())}
			}
			if err := s.settle(in, selection, all.Carry); err != nil {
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
	note, made string // as of a Judgment
	entered    bool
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
					if !matches.Try(e,
						slices.ContainsFunc(b.measuresOf(series), func(m Measure) bool { return m.String() == e.Word }),
						"no triangle holds %q; correct it, or remove the row") {
						continue
					}
				} else if row.besideAnother(series) {
					continue
				}
				if x, ok := readExclusion(row, series, &matches); ok && x.touches(series.Triangle) {
					found[series], used[row] = append(found[series], x), true
				}
			}
		}
	}
	matches.Refuse(in)
	for _, row := range side.Rows {
		if origin := row.Get(OriginColumn); !origin.Given && !row.Get(ageColumn).Given &&
			!row.Get(valuationColumn).Given {
			in.Refuse(origin.Faultf("this row would leave out every link ratio; give an Origin, an Age or a Valuation"))
		} else if !used[row] {
			in.Warn("The exclusion in %s matches no link ratio.", origin.Cell.At)
		}
	}
	return found
}

func readExclusion(row *Row, series *Series, matches *Matches) (x exclusion, ok bool) {
	t, ok := series.Triangle, true
	if row.Get(OriginColumn).Given {
		if i := matches.Origin(t, row); i >= 0 {
			x.Origin = t.Origins[i]
		} else {
			ok = false
		}
	}
	if e := row.Get(ageColumn); e.Given {
		x.Age = series.ageOf(e.Cell)
		ok = matches.Try(e, t.Column(x.Age) >= 0,
			"%q is not an age of the triangle; type the age at which the step starts") && ok
	}
	if e := row.Get(valuationColumn); e.Given {
		x.Valuation, _ = ParseValuation(e.Cell)
		ok = matches.Try(e, slices.Contains(t.Diagonals(), x.Valuation),
			"%q is not a valuation of the triangle; type the diagonal on which the step ends") && ok
	}
	x.note = row.Get(NoteColumn).Text()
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
