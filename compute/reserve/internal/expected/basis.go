package expected

import (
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

	ExposureParams = slices.Concat(development.Fields(development.LossRatioSetting, trendSetting, decaySetting, iterationsSetting, partialSetting), development.SelectionParams())
	ExposureTables = slices.Insert(development.SelectionTables(), 1, development.PremiumTable)
)

// Basis is one triangle's premium and settings, with the cells that they came from.
type Basis struct {
	*development.Selected
	Exposures                []development.Exposure
	OnExposure               bool
	trend, decay, iterations compute.Entry
	FullPeriod               bool
}

func ReadBasis(s *development.Selected, settings *development.Settings, premiums *development.Premiums) Basis {
	b := Basis{Selected: s, FullPeriod: settings.Get(partialSetting, s.Series).Word == "full"}
	b.Exposures, b.OnExposure = premiums.Of(s.Series, settings)
	get := func(setting *development.Setting) compute.Entry {
		return settings.GetIf(b.HasPremium(), setting, s.Series)
	}
	b.trend, b.decay, b.iterations = get(trendSetting), get(decaySetting), get(iterationsSetting)
	return b
}

func (b Basis) HasPremium() bool {
	return slices.ContainsFunc(b.Exposures, func(e development.Exposure) bool { return e.Premium.IsNumber() })
}

func (b Basis) Options() Options {
	return Options{Trend: b.trend.Number, Decay: b.decay.Number, Iterations: b.iterations.Int(), FullPeriod: b.FullPeriod}
}

func (b Basis) Plain() []Exposure {
	all := make([]Exposure, len(b.Exposures))
	for i, e := range b.Exposures {
		all[i] = Exposure{Premium: e.Premium.Float(), LossRatio: e.LossRatio.Float(), HasLossRatio: e.LossRatio.IsNumber()}
		if e.OnLevel.IsNumber() {
			all[i].OnLevel = e.OnLevel.Float()
		}
	}
	return all
}

// Words gives the label of the premium and of a ratio to it, and the ratio's type.
func (b Basis) Words() (premium, ratio string, typ compute.Type) {
	if b.OnExposure {
		return "Exposure", "loss cost", compute.Number
	}
	return "Premium", "loss ratio", compute.Ratio.Digits(1)
}
