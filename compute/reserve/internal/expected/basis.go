package expected

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
)

var (
	trendSetting = development.ByMeasure(&compute.Field{
		Label:   "Trend",
		Also:    []string{"Loss trend"},
		Type:    compute.Percent,
		Range:   compute.Above(-1),
		Default: "0%",
		Help:    "The annual loss trend, net of any trend in the premium base, for the Cape Cod.",
	}).SharedWithTrend("Loss trend")
	decaySetting = development.ByMeasure(&compute.Field{
		Label:   "Decay",
		Type:    compute.Factor,
		Range:   compute.Above(0).AtMost(1),
		Default: "1",
		Help: "The weight that the Cape Cod keeps per year of distance between origins. " +
			"With 1 there is one pooled ratio.",
	})
	iterationsSetting = development.ByMeasure(&compute.Field{
		Label:   "Iterations",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(10000),
		Default: "2",
		Help:    "The Benktander steps. One step is Bornhuetter-Ferguson.",
	})
	// PartialPeriod says what a part-earned origin's premium and ultimate cover.
	PartialPeriod = development.BySegment(&compute.Field{
		Label:   "Partial period",
		Choices: compute.Choices("earned", "full"),
		Default: "earned",
		Help: "For an origin period that is not over: " +
			"whether premium and ultimate are to date, or for the whole period.",
	})
)

// Params gives the parameters that a method declares to call Read.
func Params() []*compute.Field {
	own := development.Fields(development.LossRatioSetting, trendSetting, decaySetting, iterationsSetting,
		PartialPeriod)
	return append(own, development.SelectionParams()...)
}

// Tables gives the tables that go with Params.
func Tables() []*compute.TableSpec {
	return slices.Insert(development.SelectionTables(), 1, development.PremiumTable)
}

// Basis is one triangle's premium and settings, with the cells that they came from, and its estimates.
type Basis struct {
	*development.Selected
	Exposures  []development.Exposure
	FullPeriod bool
	Estimates  []Estimate // by origin

	Ratios []development.Judgment // the expected loss ratios that were selected

	standing                 []development.Exposure // with no ratio entered
	ratioEntries             *compute.Entries
	onExposure               bool
	trend, decay, iterations compute.Entry
}

// Bases has a Basis for each Series of a set. Beside losses there are none
// for counts, since the expected ratio is theirs and would make nonsense of counts.
type Bases map[*development.Set][]*Basis

var sharedBases = &compute.Shared[Bases]{Read: readBases}

// Read gives the bases, which are read and estimated once for all methods. After a fault in
// the premium or the settings it gives both them and the error, so that a method may go on to find more.
func Read(in *compute.Inputs) (Bases, error) { return sharedBases.Get(in) }

func readBases(in *compute.Inputs) (Bases, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	settings, premiums := book.Settings(in), book.Premiums(in)
	hasLosses := slices.ContainsFunc(book.Sets, func(s *development.Set) bool {
		return s.Measure != development.Counts
	})
	read := map[*compute.EntryField]*compute.Entries{}
	entries := func(f *compute.EntryField) *compute.Entries {
		if read[f] == nil {
			read[f] = in.Entries(f)
		}
		return read[f]
	}
	bases := Bases{}
	for _, set := range book.Sets {
		if set.Measure == development.Counts && hasLosses {
			continue
		}
		for _, s := range book.Of(set) {
			b := readBasis(s, settings, premiums)
			b.selectRatios(entries, book.Carry)
			b.Estimates, err = Estimates(s.Projections, b.plain(), b.options())
			if err != nil && in.Err() == nil {
				return nil, err
			}
			bases[set] = append(bases[set], b)
		}
	}
	premiums.Done()
	return bases, nil
}

func readBasis(s *development.Selected, settings *development.Settings, premiums *development.Premiums) *Basis {
	b := &Basis{Selected: s, FullPeriod: settings.Get(PartialPeriod, s.Series).Word == "full"}
	b.Exposures, b.onExposure = premiums.Of(s.Series, settings)
	b.trend = settings.GetIf(b.HasPremium(), trendSetting, s.Series)
	b.decay = settings.GetIf(b.HasPremium(), decaySetting, s.Series)
	b.iterations = settings.GetIf(b.HasPremium(), iterationsSetting, s.Series)
	return b
}

// Following gives the basis on the premium and expected loss ratios of another measure with the same origins.
func (b *Basis) Following(lead *Basis) (*Basis, error) {
	follower := *b
	follower.Exposures = lead.Exposures
	var err error
	follower.Estimates, err = Estimates(b.Projections, AtRatiosOf(lead.Estimates, lead.plain()), b.options())
	return &follower, err
}

// HasPremium reports whether any origin has premium.
func (b *Basis) HasPremium() bool {
	return slices.ContainsFunc(b.Exposures, func(e development.Exposure) bool { return e.Premium.IsNumber() })
}

func (b *Basis) options() Options {
	return Options{
		Trend:      b.trend.Number,
		Decay:      b.decay.Number,
		Iterations: b.iterations.Int(),
		FullPeriod: b.FullPeriod,
	}
}

func (b *Basis) plain() []Exposure {
	all := make([]Exposure, len(b.Exposures))
	for i, e := range b.Exposures {
		all[i] = Exposure{
			Premium:      e.Premium.Float(),
			LossRatio:    e.LossRatio.Float(),
			HasLossRatio: e.LossRatio.IsNumber(),
		}
		if e.OnLevel.IsNumber() {
			all[i].OnLevel = e.OnLevel.Float()
		}
	}
	return all
}

// Words say whether losses are set against premium or against exposure.
type Words struct {
	Premium   string // a label
	Ratio     string // of losses to it, within a sentence
	RatioType compute.Type
}

// Words gives the words that fit the basis.
func (b *Basis) Words() Words {
	if b.onExposure {
		return Words{Premium: "Exposure", Ratio: "loss cost", RatioType: compute.Number}
	}
	return Words{Premium: "Premium", Ratio: "loss ratio", RatioType: compute.Ratio.Digits(1)}
}

// Check gathers what is doubtful in the premium and loss ratio of origin i.
func (b *Basis) Check(f *development.Findings, set *development.Set, i int) {
	e := &b.Estimates[i]
	if !OnPremium(e) {
		f.Add("Some origins have no premium above 0, so every method gives them the chain ladder, "+
			"and the total loss ratio counts their losses: %s.", b.Segment, e.Origin.String())
		return
	}
	if !b.Exposures[i].LossRatio.IsNumber() {
		f.Add("No expected loss ratio was given for some or all origins%s. "+
			"The Cape Cod's is used there, so Bornhuetter-Ferguson is no independent check on the data.", b.Segment, "")
	}
	if e.ExpectedLoss < e.Latest {
		f.Add("The expected loss is below the "+set.Prose()+" to date: %s.", b.Segment, e.Origin.String())
	}
	if !b.onExposure && (e.CapeCodRatio < 0.1 || e.CapeCodRatio > 3) {
		f.Add("The Cape Cod loss ratio on "+set.Prose()+" is outside 10% to 300%%s. "+
			"Check that losses and premium are in the same units.", b.Segment, "")
	}
}
