package reserveglm

import (
	"context"
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/reader"
)

var (
	errorSetting = development.ByMeasure(&compute.Field{
		Label: "Error distribution",
		Choices: []compute.Choice{
			{ID: "poisson", Label: "Poisson", Also: []string{"ODP"}}, {ID: "gamma"}, {ID: "tweedie", Label: "Tweedie"},
		},
		Default: "poisson",
		Help:    "The variance of an increment is the scale times its mean to the power 1, 2, or the Tweedie power.",
	})
	powerSetting = development.ByMeasure(&compute.Field{
		Label:   "Tweedie power",
		Type:    compute.Number,
		Range:   compute.AtLeast(1).AtMost(2),
		Default: "1.5",
		Help:    "The power of the mean in the variance, under Tweedie errors.",
	})
	levelsSetting = development.ByMeasure(&compute.Field{
		Label:   "Origin levels",
		Choices: []compute.Choice{{ID: "each"}, {ID: "premium", Also: []string{"exposure"}}},
		Default: "each",
		Help:    "With premium, origins differ only by their premium or exposure.",
	})
	trendFromSetting = development.ByMeasure(&compute.Field{
		Label:     "Calendar trend from",
		Otherwise: "none",
		Help:      "A valuation after which a further annual trend is fitted, or start for the first.",
	})
	futureSetting = development.ByMeasure(&compute.Field{
		Label:     "Future calendar trend",
		Type:      compute.Percent,
		Range:     compute.Above(-1).AtMost(1),
		Otherwise: "the fitted one, else 0",
		Help:      "Takes the fitted trend's place after the latest valuation.",
	})
	scaleSetting = development.ByMeasure(&compute.Field{
		Label:     "Scale",
		Type:      compute.Number,
		Range:     compute.Above(0),
		Otherwise: "fitted",
		Help:      "The dispersion of the increments.",
	})
)

// Method gives the reserve and its prediction error under a model of the increments.
var Method = &compute.Method{
	ID:    "reserve-glm",
	Title: "Reserving by a generalized linear model",
	Question: "What are the reserve and its prediction error under a stated model of the increments, " +
		"and has inflation changed course?",
	Source: `Peter England and Richard Verrall, "Stochastic Claims Reserving in General Insurance", 2002. ` +
		"The calendar term is this program's own.",
	Params: slices.Concat(
		development.Fields(errorSetting, powerSetting, levelsSetting, trendFromSetting, futureSetting, scaleSetting,
			expected.PartialPeriod),
		[]*compute.Field{uncertainty.SegmentCorrelation},
		development.SelectionParams()),
	Tables:   expected.Tables(),
	Gives:    []compute.AnyProduct{indication.Product},
	Supports: development.ReviewID,
	Prepare:  prepare,
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	book, err := development.Select(in)
	if err != nil {
		return nil, err
	}
	sets, err := uncertainty.ModelSets(book)
	if err != nil {
		return nil, err
	}
	settings, premiums := book.Settings(in), book.Premiums(in)
	lines := map[*development.Set][]*line{}
	for _, set := range sets {
		var matches development.Matches
		for _, s := range book.Of(set) {
			l := &line{}
			if l.Selected, err = s.OnFullDiagonal(); err != nil {
				return nil, err
			}
			l.Exposures, _ = premiums.Of(s.Series, nil)
			l.read(in, settings)
			l.readTrendFrom(&matches, settings.Get(trendFromSetting, l.Series))
			lines[set] = append(lines[set], l)
		}
		matches.Refuse(in)
	}
	premiums.Done()
	correlation := uncertainty.ReadCorrelation(in, sets)
	return func(run *compute.Run) error {
		for _, set := range sets {
			x := &exhibits{lines: lines[set]}
			for _, l := range x.lines {
				if err := l.settle(run.Context(), set); err != nil {
					return err
				}
				x.Models = append(x.Models, &l.Modeled)
			}
			x.Exhibits, x.Correlation = development.NewExhibits(run, set), correlation
			x.write()
			x.Give(run, book.Book, "glm")
		}
		return nil
	}, in.Err()
}

func (l *line) read(in *compute.Inputs, settings *development.Settings) {
	switch settings.Get(errorSetting, l.Series).Word {
	case "gamma":
		l.power = 2
	case "tweedie":
		l.power = settings.Get(powerSetting, l.Series).Number
	default:
		l.power = 1
	}
	levels := settings.Get(levelsSetting, l.Series)
	l.byPremium = levels.Word == "premium"
	if lacking := l.LackingPremium(); l.byPremium && lacking != nil {
		in.Refuse(levels.Faultf("there is no premium above 0 for %s; add it, or choose each", compute.Some(lacking)))
	}
	l.FullPeriod = settings.Get(expected.PartialPeriod, l.Series).Word == "full"
	l.futureTrend = settings.Get(futureSetting, l.Series)
	l.typedScale = settings.Get(scaleSetting, l.Series)
}

// readTrendFrom refuses only a valuation that suits no segment. The others then have no fit.
func (l *line) readTrendFrom(matches *development.Matches, e compute.Entry) {
	if !e.Given || reader.Key(e.Text()) == "none" {
		return
	}
	first := l.Triangle.Diagonals()[0]
	from, known := development.ParseValuation(e.Cell)
	if reader.Key(e.Text()) == "start" {
		from, known = first, true
	}
	fault := ""
	switch {
	case !known:
		fault = "%q is not a valuation; type one such as 2022, or start"
	case from >= l.Triangle.Valuation:
		fault = "a trend from %q has no later diagonal to go by; type an earlier valuation"
	case from <= first && !l.byPremium:
		fault = "a trend from %q runs through the whole triangle, and is already in the origins' levels; " +
			"type a later valuation, or set Origin levels to premium"
	}
	matches.Try(e, fault == "", fault)
	l.trendFrom = from
}

// settle fits the model. With no fit a segment falls back on its chain ladder, and a lone triangle is refused.
func (l *line) settle(ctx context.Context, set *development.Set) error {
	err := l.estimate(ctx)
	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	if set.Study.Segmented() {
		l.FallBack(err)
		return nil
	}
	if bad, ok := errors.AsType[badIncrement](err); ok {
		return reader.Faultf(l.CellAt(bad.I, bad.J),
			"the increment that ends here is %s, which this Error distribution "+
				"does not allow; choose poisson, or correct the cell", compute.Amount.Prose(l.increment(bad.Pair)))
	}
	return reader.Faultf(l.Table.At, "the model has no fit on the %s, since %v; simplify it, or set Measure",
		set.Prose(), err)
}
