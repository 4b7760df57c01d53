package clark

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/internal/expected"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/reader"
)

var (
	curveSetting = development.ByMeasure(&compute.Field{
		Label:   "Growth curve",
		Choices: []compute.Choice{{ID: "loglogistic"}, {ID: "weibull", Label: "Weibull"}},
		Default: "loglogistic",
		Help:    "The Weibull has the lighter tail.",
	})
	basisSetting = development.ByMeasure(&compute.Field{
		Label:     "Growth basis",
		Choices:   []compute.Choice{{ID: "cape_cod", Label: "Cape Cod"}, {ID: "ldf", Label: "LDF"}},
		Otherwise: "Cape Cod if every origin has premium above 0, else LDF",
		Help:      "One loss ratio for all origins, or a level for each.",
	})
	truncationSetting = development.ByMeasure(&compute.Field{
		Label:     "Truncation age",
		Type:      compute.Number,
		Choices:   []compute.Choice{{ID: "none", Also: []string{"unlimited"}, Number: math.Inf(1)}},
		Otherwise: "120 months past the last age",
		Help:      "Where development stops, written as the triangle writes ages.",
	})
)

// Method gives the reserve and its standard error from a growth curve.
var Method = &compute.Method{
	ID:    "clark-growth",
	Title: "Clark's growth curves",
	Question: "What are the reserve and its standard error when a smooth curve of two parameters " +
		"takes the place of the link ratios?",
	Source: `David Clark, "LDF Curve-Fitting and Stochastic Reserving: A Maximum Likelihood Approach", ` +
		"CAS Forum, Fall 2003.",
	Params: slices.Concat(
		development.Fields(curveSetting, basisSetting, truncationSetting, expected.PartialPeriod),
		[]*compute.Field{uncertainty.SegmentCorrelation},
		development.SelectionParams()),
	Tables:   expected.Tables(),
	Gives:    []compute.AnyProduct{indication.Product},
	Supports: development.ReviewID,
	Prepare:  prepare,
}

// line is one triangle with its options and its model.
type line struct {
	uncertainty.Modeled
	*model
	capeCod    bool
	truncation float64 // in months
}

func (l *line) lastAge() float64 { return float64(slices.Max(l.Triangle.Ages)) }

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
		for _, s := range book.Of(set) {
			l := &line{Modeled: uncertainty.Modeled{Selected: s}}
			l.Exposures, _ = premiums.Of(s.Series, nil)
			l.read(in, settings)
			lines[set] = append(lines[set], l)
		}
	}
	premiums.Done()
	correlation := uncertainty.ReadCorrelation(in, sets)
	return func(run *compute.Run) error {
		for _, set := range sets {
			x := &exhibits{lines: lines[set]}
			for _, l := range x.lines {
				if err := l.fit(l.lastAge()); err == nil {
					l.forecast(l.truncation, &l.Modeled)
				} else if set.Study.Segmented() {
					l.FallBack(err)
				} else {
					return reader.Faultf(l.Table.At, "no growth curve fits the %s, since %v; "+
						"try another Growth curve or Growth basis, or set Measure", set.Prose(), err)
				}
				x.Models = append(x.Models, &l.Modeled)
			}
			x.Exhibits, x.Correlation = development.NewExhibits(run, set), correlation
			x.write()
			x.Give(run, book.Book, "clark")
		}
		return nil
	}, in.Err()
}

func (l *line) read(in *compute.Inputs, settings *development.Settings) {
	l.FullPeriod = settings.Get(expected.PartialPeriod, l.Series).Word == "full"
	basis, lacking := settings.Get(basisSetting, l.Series), l.LackingPremium()
	l.capeCod = lacking == nil && basis.Word != "ldf"
	if basis.Word == "cape_cod" && lacking != nil {
		in.Refuse(basis.Faultf("the Cape Cod basis needs premium above 0 for %s; add it, or choose LDF",
			compute.Some(lacking)))
	}
	var volumes []float64
	for i := 0; l.capeCod && i < len(l.Exposures); i++ {
		volumes = append(volumes, l.Volume(i))
	}
	l.model = newModel(l.Triangle, settings.Get(curveSetting, l.Series).Word == "weibull", volumes)

	oldest := 0
	for _, p := range l.Projections {
		oldest = max(oldest, p.Age)
	}
	l.truncation = max(float64(oldest), l.lastAge()+triangle.ClosingMonths)
	switch e := settings.Get(truncationSetting, l.Series); {
	case e.Word != "":
		l.truncation = math.Inf(1)
	case e.Given:
		months, whole := l.Scale.Months(e.Number)
		l.truncation = float64(months)
		if months < oldest || !whole {
			in.Refuse(
				e.Faultf("development cannot stop at %s; type an age from %s, in whole months up to 300 years, or none",
					e.Text(), l.Scale.Text(oldest)))
		}
	}
}
