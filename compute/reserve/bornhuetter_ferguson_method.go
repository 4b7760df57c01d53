package reserve

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

var (
	trendSetting = development.ByMeasure(&compute.Field{Label: "Trend", Also: []string{"Loss trend"}, Type: compute.Percent, Range: compute.Above(-1), Default: "0%",
		Help: "The annual loss trend, net of any trend in the premium base, for the Cape Cod."})
	decaySetting = development.ByMeasure(&compute.Field{Label: "Decay", Type: compute.Factor, Range: compute.Above(0).AtMost(1), Default: "1",
		Help: "The weight that the Cape Cod keeps per year of distance between origins. With 1 there is one pooled ratio."})
	iterationsSetting = development.ByMeasure(&compute.Field{Label: "Iterations", Type: compute.Count, Range: compute.AtLeast(1).AtMost(10000), Default: "2",
		Help: "The Benktander steps. One step is Bornhuetter-Ferguson."})
	partialSetting = development.BySegment(&compute.Field{Label: "Partial period", Choices: compute.Choices("earned", "full"), Default: "earned",
		Help: "For an origin period that is not over: whether premium and ultimate are to date, or for the whole period."})

	exposureParams = slices.Concat(development.Fields(development.LossRatioSetting, trendSetting, decaySetting, iterationsSetting, partialSetting), development.SelectionParams())
	exposureTables = slices.Insert(development.SelectionTables(), 1, development.PremiumTable)
)

// BornhuetterFergusonMethod sets the ultimates that lean on premium beside the chain ladder.
var BornhuetterFergusonMethod = &compute.Method{
	ID:       "bornhuetter-ferguson",
	Title:    "Bornhuetter-Ferguson",
	Question: "What do the ultimates become when the part not yet emerged is taken from premium, rather than from the losses so far?",
	Source: `Ronald Bornhuetter and Ronald Ferguson, "The Actuary and IBNR", 1972; Gunnar Benktander's iteration, 1976; ` +
		`the Cape Cod method with Spencer Gluck's trend and decay, 1997.`,
	Params:  exposureParams,
	Tables:  exposureTables,
	Uses:    []*compute.Method{ChainLadderMethod},
	Unasked: "on every triangle of losses that comes with premium or exposure",
	Applies: func(in *compute.Inputs) bool {
		if !development.Any(in, ofLosses(atLeast(1, 2))) {
			return false
		}
		book, err := development.Read(in)
		return err == nil && book.HasPremium(in)
	},
	Prepare: prepareBornhuetterFerguson,
}

// basis is one triangle's premium and settings, with the cells that they came from.
type basis struct {
	*development.Selected
	exposures                []development.Exposure
	onExposure               bool
	trend, decay, iterations compute.Entry
	fullPeriod               bool
}

func readBasis(s *development.Selected, settings *development.Settings, premiums *development.Premiums) basis {
	b := basis{Selected: s, fullPeriod: settings.Get(partialSetting, s.Series).Word == "full"}
	b.exposures, b.onExposure = premiums.Of(s.Series, settings)
	get := func(setting *development.Setting) compute.Entry {
		return settings.GetIf(b.hasPremium(), setting, s.Series)
	}
	b.trend, b.decay, b.iterations = get(trendSetting), get(decaySetting), get(iterationsSetting)
	return b
}

func (b basis) hasPremium() bool {
	return slices.ContainsFunc(b.exposures, func(e development.Exposure) bool { return e.Premium.IsNumber() })
}

func (b basis) options() ExposureOptions {
	return ExposureOptions{Trend: b.trend.Number, Decay: b.decay.Number, Iterations: b.iterations.Int(), FullPeriod: b.fullPeriod}
}

func (b basis) plain() []Exposure {
	all := make([]Exposure, len(b.exposures))
	for i, e := range b.exposures {
		all[i] = Exposure{Premium: e.Premium.Float(), LossRatio: e.LossRatio.Float(), HasLossRatio: e.LossRatio.IsNumber()}
		if e.OnLevel.IsNumber() {
			all[i].OnLevel = e.OnLevel.Float()
		}
	}
	return all
}

// words gives the label of the premium and of a ratio to it, and the ratio's type.
func (b basis) words() (premium, ratio string, typ compute.Type) {
	if b.onExposure {
		return "Exposure", "loss cost", compute.Number
	}
	return "Premium", "loss ratio", compute.Ratio.Digits(1)
}

func prepareBornhuetterFerguson(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	settings, premiums := book.Settings(in), book.Premiums(in)
	var sets []*development.Set
	var bases [][]basis
	// Beside losses, the expected ratio is theirs and would make nonsense of counts.
	countsAlone := !slices.ContainsFunc(book.Sets, func(s *development.Set) bool { return s.Measure != development.Counts })
	for _, set := range book.Sets {
		if set.Measure == development.Counts && !countsAlone {
			continue
		}
		var all []basis
		for _, s := range book.Of(set) {
			all = append(all, readBasis(s, settings, premiums))
		}
		if slices.ContainsFunc(all, basis.hasPremium) {
			sets, bases = append(sets, set), append(bases, all)
		} else {
			in.Note("No premium goes with the %s, so they are left out here.", set.Prose())
		}
	}
	if premiums.Done(); sets == nil {
		return nil, errors.New("no triangle of losses has premium for its origins; add a table captioned Premium, with the columns Origin and Premium")
	}
	source := findLadder(in, book, ReviewMethod)
	return func(run *compute.Run) error {
		for i, set := range sets {
			x := development.NewExhibits(run, set)
			if err := errors.Join(bornhuetterFergusonAnalysis(x, bases[i], source.prefix(set)), source.attach(run, x, set)); err != nil {
				return err
			}
		}
		return nil
	}, in.Err()
}
