package emergence

import (
	"errors"
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/parallel"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/review"
	"github.com/exhibit/exhibit/reader"
)

var (
	significanceSetting = development.ByMeasure(
		&compute.Field{
			Label:   "Significance ratio",
			Type:    compute.Number,
			Range:   compute.Above(0),
			Default: "2",
			Help: "An estimate counts when it is at least this many standard errors from 0; 1.65 is the lenient " +
				"choice.",
		})
	testLevelSetting = development.ByMeasure(
		&compute.Field{
			Label:   "Test level",
			Type:    compute.Percent,
			Range:   compute.Above(0).Below(1),
			Default: "10%",
			Help:    "The level of the tests of linearity, stability, correlation and diagonals.",
		})
	variancePowerSetting = development.ByMeasure(
		&compute.Field{
			Label:   "Variance power",
			Type:    compute.Count,
			Range:   compute.AtLeast(0).AtMost(2),
			Default: "0",
			Help:    "The regressions by age weight each cell by its previous cumulative to minus this power.",
		})
	penaltySetting = development.ByMeasure(&compute.Field{
		Label:   "Penalty",
		Default: "adjusted",
		Choices: []compute.Choice{{ID: "adjusted"}, {ID: "aic", Label: "AIC"}, {ID: "bic", Label: "BIC"}},
		Help:    "The score that ranks the models.",
	})
	recentSetting = development.ByMeasure(
		&compute.Field{
			Label:   "Recent diagonals",
			Type:    compute.Count,
			Range:   compute.AtLeast(1),
			Default: "5",
			Help:    "How many of each age's latest cells the recent chain ladder takes.",
		})
	movingSetting = development.ByMeasure(
		&compute.Field{
			Label:   "Moving average terms",
			Type:    compute.Count,
			Range:   compute.AtLeast(1),
			Default: "5",
			Help:    "How many link ratios each moving average takes.",
		})
	inflationSetting = development.ByMeasure(
		&compute.Field{
			Label:   "Future inflation",
			Type:    compute.Percent,
			Range:   compute.Above(-1),
			Default: "0%",
			Help:    "Growth per diagonal beyond the latest, in the separation model.",
		})
)

var largeEnough = development.AtLeast(4, 3)

// Method tests what the chain ladder implies, and fits other models of emergence.
var Method = &compute.Method{
	ID:    "emergence-tests",
	Title: "Emergence tests",
	Question: "Does this triangle behave as the chain ladder assumes, and if not, which model fits it better and " +
		"what reserve does that give?",
	Source: `Gary Venter, "Testing the Assumptions of Age-to-Age Factors", PCAS LXXXV, 1998.`,
	Params: slices.Concat(development.Fields(significanceSetting, testLevelSetting, variancePowerSetting,
		penaltySetting, recentSetting, movingSetting, inflationSetting),
		development.DataParams()),
	Tables:   append(development.DataTables(), development.PremiumTable, modelTermsTable, modelsTable),
	Supports: development.ReviewID,
	Unasked:  "on every triangle of losses or counts with at least four origins and three ages",
	Applies:  func(in *compute.Inputs) bool { return development.Any(in, largeEnough) },
	Prepare:  prepare,
}

// study is one triangle with its settings and, once it has run, its tests.
type study struct {
	*development.Series
	layout  *increments // nil if the triangle cannot be tested
	why     error
	options Options
	terms   int                // of the moving average
	unused  []string           // origins for want of whose premium none is used
	models  []*reducedModelRow // beside options.Models
	misfits []string           // models whose terms this triangle cannot take

	*Tests
	detailed bool // its cells and models are listed
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Read(in)
	if err != nil {
		return nil, err
	}
	settings, premiums := book.Settings(in), book.Premiums(in)
	models := readReducedModels(in, book)
	sets := book.SetsFor(in, largeEnough)
	var all []*study
	bySet := map[*development.Set][]*study{}
	for _, set := range sets {
		for _, series := range set.Series {
			s := newStudy(series, settings, in.Asked())
			if s.tested() {
				s.readVolumes(premiums)
				models.addTo(s)
			}
			bySet[set] = append(bySet[set], s)
		}
		all = append(all, bySet[set]...)
	}
	premiums.Done()
	if err := untestable(in, all); err != nil {
		return nil, err
	}
	models.refuse(in)
	asked := in.Asked()
	supporting := in.Beside(chainladder.Method) || in.Beside(review.Method)
	return func(run *compute.Run) error {
		if err := examineAll(run, all); err != nil {
			return err
		}
		for _, set := range sets {
			if slices.ContainsFunc(bySet[set], (*study).tested) {
				x := &exhibits{
					Exhibits:   development.NewExhibits(run, set),
					studies:    bySet[set],
					asked:      asked,
					supporting: supporting,
				}
				x.write()
			}
		}
		return nil
	}, in.Err()
}

func (s *study) tested() bool { return s.layout != nil }

func newStudy(series *development.Series, settings *development.Settings, asked bool) *study {
	get := func(setting *development.Setting) compute.Entry { return settings.Get(setting, series) }
	s := &study{Series: series, terms: get(movingSetting).Int()}
	s.options = Options{
		SignificanceRatio: get(significanceSetting).Number,
		Level:             get(testLevelSetting).Number,
		VariancePower:     get(variancePowerSetting).Number,
		Penalty:           Penalty(get(penaltySetting).Choice()),
		RecentDiagonals:   get(recentSetting).Int(),
		FutureInflation:   get(inflationSetting).Number,
	}
	if asked || largeEnough(series) {
		s.layout, s.why = newIncrements(series.Triangle.FullDiagonals(), nil)
	} else {
		s.why = errors.New("the triangle has under four origins or three ages")
	}
	return s
}

// reason says why the triangle cannot be tested, with its ages as it writes them.
func (s *study) reason() string {
	if gap, ok := errors.AsType[unscoredAgeError](s.why); ok {
		return fmt.Sprintf("no origin is known both at age %s and at the age before", s.Scale.Text(gap.age))
	}
	return s.why.Error()
}

// untestable refuses an age with no scored cell where the tests were asked for,
// unless it is in one of several segments, and reports if nothing can be tested.
func untestable(in *compute.Inputs, all []*study) error {
	some := slices.ContainsFunc(all, (*study).tested)
	for _, s := range all {
		gap, isGap := errors.AsType[unscoredAgeError](s.why)
		if isGap && in.Asked() && (!some || !s.Segment.Study.Segmented()) {
			in.Refuse(reader.Faultf(s.AgeAt(gap.age),
				"%s, so there is no increment to test; fill in a cell, or remove the age", s.reason()))
		} else if !s.tested() && some && !s.Segment.Study.Segmented() {
			in.Warn("%s are not tested for emergence: %s.", s.Segment.Study.Subject(s.Measure.Label()), s.reason())
		}
	}
	if err := in.Err(); err != nil || some {
		return err
	}
	return errors.New(all[0].reason())
}

func (s *study) readVolumes(premiums *development.Premiums) {
	exposures, _ := premiums.Of(s.Series, nil)
	exposures = exposures[:len(s.layout.Origins)]
	if !slices.ContainsFunc(exposures, func(e development.Exposure) bool { return e.Premium.IsNumber() }) {
		return
	}
	volumes := make([]float64, len(exposures))
	for w, e := range exposures {
		volumes[w] = e.Premium.Float()
		if e.OnLevel.IsNumber() {
			volumes[w] *= e.OnLevel.Float()
		}
		if !(volumes[w] > 0) {
			s.unused = append(s.unused, s.layout.Origins[w].String())
		}
	}
	if s.unused == nil {
		s.options.Volumes = volumes
	}
}

// examineAll runs the tests, and refuses a model of the user's that no triangle can fit.
func examineAll(run *compute.Run, all []*study) error {
	err := parallel.For(run.Context(), len(all), func(i int) (err error) {
		if all[i].tested() {
			all[i].Tests, err = Examine(all[i].Triangle, all[i].options)
		}
		return err
	})
	if err != nil {
		return err
	}
	var models []*reducedModelRow
	failures, fitted := map[*reducedModelRow]error{}, map[*reducedModelRow]bool{}
	for _, s := range all {
		for _, m := range s.models {
			isModel := func(u UnfittedModel) bool { return u.Reduced && u.Name == m.name.Text() }
			if i := slices.IndexFunc(s.Unfitted, isModel); i < 0 {
				fitted[m] = true
			} else if failures[m] == nil {
				failures[m] = s.Unfitted[i].Err
				models = append(models, m)
			}
		}
	}
	var faults reader.Faults
	for _, m := range models {
		if !fitted[m] {
			faults = append(faults,
				m.name.Faultf("the model %s cannot be fitted, since %v; give it fewer terms (free ages, origins and "+
					"diagonals together never can be)",
					m.name.Text(), failures[m]))
		}
	}
	return faults.Err()
}
