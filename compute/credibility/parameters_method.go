package credibility

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

// The series, in the order of seriesWords.
const (
	primarySeries = iota
	excessSeries
	mixedSeries
	totalSeries
)

var (
	regression = &compute.Field{Label: "Regression", Default: "averages", Choices: compute.Choices("averages", "individual"),
		Help: "Whether the decay is fitted to each separation's mean correlation, or to every correlation."}

	// panelLag allows 0, since buhlmann-straub does and may run on the same sheet.
	panelLag   = &compute.Field{Label: lag.Label, Type: lag.Type, Range: compute.AtLeast(0).AtMost(1000), Default: lag.Default, Help: lag.Help + " The estimates need it above 0."}
	seriesName = &compute.Field{Label: "Series", Default: "total", Choices: append(slices.Clone(layerChoices), compute.Choice{ID: "total"}),
		Help: "All losses, or a layer of them. Mixed is primary against excess."}
	bandFrom = &compute.Field{Label: "From", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0", Help: "The least mean exposure in the band."}
	bandTo   = &compute.Field{Label: "To", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Default: "unlimited", Help: "The band stops short of this."}

	separation    = &compute.Field{Label: "Separation", Type: compute.Number, Range: compute.Above(0).AtMost(1000), Help: "How many years apart the two years are."}
	correlation   = &compute.Field{Label: "Correlation", Type: compute.Factor, Range: compute.AtLeast(-1).AtMost(1), Help: "Between the two years' results."}
	bandRisks     = &compute.Field{Label: "Risks", Type: compute.Amount, Range: compute.Above(0), Default: "1", Help: "The band's weight in the fit."}
	bandIntercept = &compute.Field{Label: "Intercept", Type: compute.Factor, Range: compute.Above(0), Help: "The correlation carried back to no separation."}
	bandSlope     = &compute.Field{Label: "Slope", Type: compute.Factor, Range: compute.AtLeast(0), Help: "What is left of the correlation after each further year."}
	bandVariance  = &compute.Field{Label: "Variance", Type: compute.Number, Help: "Of one year's results; for mixed, the covariance."}
	bandUse       = &compute.Field{Label: "Use", Type: compute.Flag, Default: "yes", Help: "With no, the band is kept out of fits and averages."}

	// fixedFields are structureFields as the columns of a table in which an empty cell is fitted.
	fixedFields = []*compute.Field{input.Otherwise(scale, "fitted"), input.Otherwise(rho, "fitted"), input.Otherwise(gamma, "fitted"),
		input.Otherwise(iTerm, "fitted"), input.Otherwise(jTerm, "fitted"), input.Otherwise(kTerm, "fitted"), omega}

	parametersExperience = &compute.TableSpec{Caption: "Experience", Kind: reader.Panel, AnyCaption: true,
		Help:     "A row for each risk and year, with Exposure and one of Losses, Ratio or Claims, or else the four amounts of a split plan. Give this, or Correlations or Bands.",
		Required: []*compute.Field{paneltable.Risk, paneltable.Year},
		Optional: slices.Concat([]*compute.Field{paneltable.Exposure, paneltable.Losses, paneltable.Ratio, paneltable.Claims, paneltable.Report}, splitAmounts)}
	sizeBandsTable = &compute.TableSpec{Caption: "Size bands", Help: "How to group the risks of Experience, in place of up to six bands of equal count.",
		Required: []*compute.Field{bandFrom}, Optional: []*compute.Field{bandTo}}
	correlationsTable = &compute.TableSpec{Caption: "Correlations", Help: "Correlations already measured. Each size is a band.",
		Required: []*compute.Field{size, separation, correlation}, Optional: []*compute.Field{seriesName}, Others: "notes"}
	bandsTable = &compute.TableSpec{Caption: "Bands", Help: "Figures already measured for each size. A fit to Correlations overrides the intercept and slope.",
		Required: []*compute.Field{size}, Optional: []*compute.Field{seriesName, bandRisks, bandIntercept, bandSlope, bandVariance, bandUse}, Key: []*compute.Field{seriesName, size}}
	fixedTable = &compute.TableSpec{Caption: "Covariance parameters", Help: "A filled cell is held fixed. Omega is never fitted.",
		Optional: append([]*compute.Field{seriesName}, fixedFields...), Key: []*compute.Field{seriesName}}
)

// ParametersMethod declares credibility-parameters.
var ParametersMethod = &compute.Method{
	ID:       "credibility-parameters",
	Title:    "Fitting credibility parameters",
	Question: "What do several years of data on many risks say about drift, heterogeneity, shocks and K, and what does each risk's experience then predict?",
	Source:   shiftingPaper + ".",
	Params:   []*compute.Field{regression, panelLag},
	Tables:   []*compute.TableSpec{parametersExperience, sizeBandsTable, correlationsTable, bandsTable, fixedTable},
	Unasked:  "on a panel with at least 40 risks and 4 years, unless its risks are headed Company",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(parametersExperience), func(t *reader.Table) bool { return !paneltable.ByCompany(t) && paneltable.Spans(t, 40, 4) })
	},
	Prepare: prepareParameters,
}

// studiedBand is a band with what it was measured from.
type studiedBand struct {
	Band
	use, counted bool           // counted: Risks is a count, and not just the default weight
	cells        [5]reader.Cell // of a typed band, in the order of the fields of Band
	correlations []Correlation
	fitted       bool // the intercept and slope come from the correlations
	reports      []reportCorrelation
}

type studiedSeries struct {
	Structure // fitted
	typed     []compute.Value
	bands     []*studiedBand // by rising size
}

type parametersStudy struct {
	series     [4]*studiedSeries // nil where there is none
	individual bool
	panel      *measuredPanel
	lag        float64
}

func prepareParameters(in *compute.Inputs) (compute.Calculation, error) {
	s := &parametersStudy{individual: in.Get(regression).Word == "individual"}
	table := in.Table(parametersExperience)
	s.readFixed(in, in.Table(fixedTable))
	var correlations, bands *compute.Rows
	if in.Asked() {
		correlations, bands = in.Table(correlationsTable), in.Table(bandsTable)
	}
	switch summary := cmp.Or(correlations, bands); {
	case in.Err() != nil:
	case table != nil && summary != nil:
		in.Refuse(summary.Faultf("these figures would be measured from the Experience table; keep one of the two"))
	case table != nil:
		var err error
		if s.panel, err = readMeasuredPanel(in, table); err != nil {
			return nil, err
		}
		if s.lag, err = readPanelLag(in); err != nil {
			return nil, err
		}
	case summary == nil:
		in.Missing("credibility-parameters needs a table Experience, or else Correlations or Bands; add one of them")
	default:
		s.readSummaries(in, correlations, bands)
	}
	return s.calculate, in.Err()
}

// readPanelLag refuses a lag of 0, or leaves the method out if it was not asked for.
func readPanelLag(in *compute.Inputs) (float64, error) {
	const problem = "with a lag of 0 the year predicted is one of the data; type a Lag above 0"
	switch e := in.Get(panelLag); {
	case e.Number != 0:
		return e.Number, nil
	case in.Asked():
		return 0, e.Faultf(problem)
	}
	return 0, errors.New(problem)
}

// at gives a series, starting it with every parameter free if it is new.
func (s *parametersStudy) at(series int) *studiedSeries {
	if s.series[series] == nil {
		s.series[series] = &studiedSeries{typed: append(make([]compute.Value, len(fixedFields)-1), compute.Num(0))}
	}
	return s.series[series]
}

func (s *parametersStudy) seriesOf(table *compute.Rows, row int) *studiedSeries {
	return s.at(table.Get(row, seriesName).Choice())
}

func (s *parametersStudy) readFixed(in *compute.Inputs, table *compute.Rows) {
	for row := 0; row < table.Len() && in.Err() == nil; row++ {
		for i, f := range fixedFields {
			s.seriesOf(table, row).typed[i] = table.Get(row, f).Value()
		}
	}
}

// band gives the band of a size, adding it if it is new.
func (s *studiedSeries) band(size compute.Entry) *studiedBand {
	at, found := slices.BinarySearchFunc(s.bands, size.Number, func(b *studiedBand, size float64) int { return cmp.Compare(b.Size, size) })
	if !found {
		s.bands = slices.Insert(s.bands, at, &studiedBand{Band: Band{size.Number, 1, math.NaN(), math.NaN(), math.NaN()}, use: true, cells: [5]reader.Cell{size.Cell}})
	}
	return s.bands[at]
}

func (s *parametersStudy) readSummaries(in *compute.Inputs, correlations, bands *compute.Rows) {
	for row := range bands.Len() {
		series := s.seriesOf(bands, row)
		b := series.band(bands.Get(row, size))
		risks, intercept, slope, variance := bands.Get(row, bandRisks), bands.Get(row, bandIntercept), bands.Get(row, bandSlope), bands.Get(row, bandVariance)
		b.Band, b.cells = Band{b.Size, risks.Number, intercept.Number, slope.Number, variance.Number}, [5]reader.Cell{b.cells[0], risks.Cell, intercept.Cell, slope.Cell, variance.Cell}
		b.use, b.counted = bands.Get(row, bandUse).Yes(), risks.Given
		if variance.Number <= 0 && series != s.series[mixedSeries] {
			in.Refuse(variance.Faultf("a variance must be above 0; type it, or empty the cell"))
		}
	}
	for row := range correlations.Len() {
		b := s.seriesOf(correlations, row).band(correlations.Get(row, size))
		b.correlations = append(b.correlations, Correlation{correlations.Get(row, separation).Number, correlations.Get(row, correlation).Number})
	}
}

// inUse gives the bands that count in fits and averages.
func (s *studiedSeries) inUse() []Band {
	var bands []Band
	for _, b := range s.bands {
		if b.use {
			bands = append(bands, b.Band)
		}
	}
	return bands
}

func (s *parametersStudy) fit() error {
	for id, series := range s.series {
		if series == nil {
			continue
		}
		for _, b := range series.bands {
			if intercept, slope, ok := FitDecay(b.correlations, s.individual); ok {
				b.Intercept, b.Slope, b.fitted = intercept, slope, true
			}
		}
		var err error
		switch primary, excess := s.series[primarySeries], s.series[excessSeries]; {
		case id != mixedSeries:
			series.Structure, err = FitStructure(structureOf(series.typed), series.inUse())
		case primary == nil || excess == nil:
			err = errors.New("it needs both a primary and an excess series; add them, or remove the mixed rows")
		default:
			series.Structure, err = FitMixed(structureOf(series.typed), primary.Structure, excess.Structure, series.inUse())
		}
		if err != nil {
			return fmt.Errorf("for the %s series, %w", seriesWords[id].Text(), err)
		}
	}
	return nil
}
