package parameters

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/credibility/internal/splitloss"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

// The series, in the order of splitloss.SeriesWords.
const (
	primarySeries = iota
	excessSeries
	mixedSeries
	totalSeries
)

var (
	regression = &compute.Field{
		Label:   "Regression",
		Default: "averages",
		Choices: compute.Choices("averages", "individual"),
		Help:    "Whether the decay is fitted to each separation's mean correlation, or to every correlation.",
	}

	// panelLag allows 0, since buhlmann-straub does and may run on the same sheet.
	panelLag = &compute.Field{
		Label:   field.Lag.Label,
		Type:    field.Lag.Type,
		Range:   compute.AtLeast(0).AtMost(1000),
		Default: field.Lag.Default,
		Help:    field.Lag.Help + " The estimates need it above 0.",
	}
	seriesName = &compute.Field{
		Label:   "Series",
		Default: "total",
		Choices: append(slices.Clone(splitloss.LayerChoices), compute.Choice{ID: "total"}),
		Help:    "All losses, or a layer of them. Mixed is primary against excess.",
	}
	bandFrom = &compute.Field{
		Label:   "From",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The least mean exposure in the band.",
	}
	bandTo = &compute.Field{
		Label:   "To",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Choices: compute.Unlimited(),
		Default: "unlimited",
		Help:    "The band stops short of this.",
	}

	separation = &compute.Field{
		Label: "Separation",
		Type:  compute.Number,
		Range: compute.Above(0).AtMost(1000),
		Help:  "How many years apart the two years are.",
	}
	correlation = &compute.Field{
		Label: "Correlation",
		Type:  compute.Factor,
		Range: compute.AtLeast(-1).AtMost(1),
		Help:  "Between the two years' results.",
	}
	bandRisks = &compute.Field{
		Label:   "Risks",
		Type:    compute.Amount,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "The band's weight in the fit.",
	}
	bandIntercept = &compute.Field{
		Label: "Intercept",
		Type:  compute.Factor,
		Range: compute.Above(0),
		Help:  "The correlation carried back to no separation.",
	}
	bandSlope = &compute.Field{
		Label: "Slope",
		Type:  compute.Factor,
		Range: compute.AtLeast(0),
		Help:  "What is left of the correlation after each further year.",
	}
	bandVariance = &compute.Field{
		Label: "Variance",
		Type:  compute.Number,
		Help:  "Of one year's results; for mixed, the covariance.",
	}
	bandUse = &compute.Field{
		Label:   "Use",
		Type:    compute.Flag,
		Default: "yes",
		Help:    "With no, the band is kept out of fits and averages.",
	}

	// fixedFields are covariance.Fields as the columns of a table in which an empty cell is fitted.
	fixedFields = []*compute.Field{
		input.Otherwise(covariance.Scale, "fitted"), input.Otherwise(covariance.Rho, "fitted"),
		input.Otherwise(covariance.Gamma, "fitted"),
		input.Otherwise(covariance.I, "fitted"), input.Otherwise(covariance.J, "fitted"),
		input.Otherwise(covariance.K, "fitted"), covariance.Omega,
	}

	experienceTable = &compute.TableSpec{
		Caption:    "Experience",
		Kind:       reader.Panel,
		AnyCaption: true,
		Help: "A row for each risk and year, with Exposure and one of Losses, Ratio or Claims, or else the " +
			"four amounts of a split plan. Give this, or Correlations or Bands.",
		Required: []*compute.Field{paneltable.Risk, paneltable.Year},
		Optional: slices.Concat([]*compute.Field{
			paneltable.Exposure, paneltable.Losses, paneltable.Ratio, paneltable.Claims, paneltable.Report,
		}, splitloss.Amounts),
	}
	sizeBandsTable = &compute.TableSpec{
		Caption:  "Size bands",
		Help:     "How to group the risks of Experience, in place of up to six bands of equal count.",
		Required: []*compute.Field{bandFrom},
		Optional: []*compute.Field{bandTo},
	}
	correlationsTable = &compute.TableSpec{
		Caption:  "Correlations",
		Help:     "Correlations already measured. Each size is a band.",
		Required: []*compute.Field{field.Size, separation, correlation},
		Optional: []*compute.Field{seriesName},
		Others:   "notes",
	}
	bandsTable = &compute.TableSpec{
		Caption:  "Bands",
		Help:     "Figures already measured for each size. A fit to Correlations overrides the intercept and slope.",
		Required: []*compute.Field{field.Size},
		Optional: []*compute.Field{seriesName, bandRisks, bandIntercept, bandSlope, bandVariance, bandUse},
		Key:      []*compute.Field{seriesName, field.Size},
	}
	fixedTable = &compute.TableSpec{
		Caption:  "Covariance parameters",
		Help:     "A filled cell is held fixed. Omega is never fitted.",
		Optional: append([]*compute.Field{seriesName}, fixedFields...),
		Key:      []*compute.Field{seriesName},
	}
)

// Method declares credibility-parameters.
var Method = &compute.Method{
	ID:    "credibility-parameters",
	Title: "Fitting credibility parameters",
	Question: "What do several years of data on many risks say about drift, heterogeneity, shocks and K, and what " +
		"does each risk's experience then predict?",
	Source:  field.ShiftingPaper + ".",
	Params:  []*compute.Field{regression, panelLag},
	Tables:  []*compute.TableSpec{experienceTable, sizeBandsTable, correlationsTable, bandsTable, fixedTable},
	Unasked: "on a panel with at least 40 risks and 4 years, unless its risks are headed Company",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(experienceTable), func(t *reader.Table) bool {
			return !paneltable.ByCompany(t) && paneltable.Spans(t, 40, 4)
		})
	},
	Prepare: prepare,
}

// studiedBand is a band with what it was measured from.
type studiedBand struct {
	Band
	use, counted bool // counted: Risks is a count, and not just the default weight
	cells        bandCells
	correlations []Correlation
	reports      []reportCorrelation
}

// bandCells are where a band's figures were typed, if they were.
type bandCells struct{ size, risks, intercept, slope, variance reader.Cell }

type series struct {
	id                   int
	covariance.Structure // fitted
	typed                []compute.Value
	bands                []*studiedBand // by rising size
}

type study struct {
	series     [4]*series // nil where there is none
	individual bool
	panel      *measuredPanel
	lag        float64
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{individual: in.Get(regression).Word == "individual"}
	table := in.Table(experienceTable)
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

// at gives a series, starting it with every parameter but Omega free if it is new.
func (s *study) at(id int) *series {
	if s.series[id] == nil {
		s.series[id] = &series{id: id, typed: append(make([]compute.Value, len(fixedFields)-1), compute.Num(0))}
	}
	return s.series[id]
}

func (s *study) seriesOf(table *compute.Rows, row int) *series {
	return s.at(table.Get(row, seriesName).Choice())
}

func (s *study) readFixed(in *compute.Inputs, table *compute.Rows) {
	for row := 0; row < table.Len() && in.Err() == nil; row++ {
		for i, f := range fixedFields {
			s.seriesOf(table, row).typed[i] = table.Get(row, f).Value()
		}
	}
}

// band gives the band of a size, adding it if it is new.
func (s *series) band(size compute.Entry) *studiedBand {
	at, found := slices.BinarySearchFunc(s.bands, size.Number, func(b *studiedBand, size float64) int {
		return cmp.Compare(b.Size, size)
	})
	if !found {
		s.bands = slices.Insert(s.bands, at,
			&studiedBand{
				Band: Band{
					Size:      size.Number,
					Risks:     1,
					Intercept: math.NaN(),
					Slope:     math.NaN(),
					Variance:  math.NaN(),
				},
				use:   true,
				cells: bandCells{size: size.Cell},
			})
	}
	return s.bands[at]
}

func (s *study) readSummaries(in *compute.Inputs, correlations, bands *compute.Rows) {
	for row := range bands.Len() {
		series := s.seriesOf(bands, row)
		b := series.band(bands.Get(row, field.Size))
		risks := bands.Get(row, bandRisks)
		intercept := bands.Get(row, bandIntercept)
		slope := bands.Get(row, bandSlope)
		variance := bands.Get(row, bandVariance)
		b.Band = Band{
			Size:      b.Size,
			Risks:     risks.Number,
			Intercept: intercept.Number,
			Slope:     slope.Number,
			Variance:  variance.Number,
		}
		b.cells = bandCells{
			size:      b.cells.size,
			risks:     risks.Cell,
			intercept: intercept.Cell,
			slope:     slope.Cell,
			variance:  variance.Cell,
		}
		b.use, b.counted = bands.Get(row, bandUse).Yes(), risks.Given
		if variance.Number <= 0 && series != s.series[mixedSeries] {
			in.Refuse(variance.Faultf("a variance must be above 0; type it, or empty the cell"))
		}
	}
	for row := range correlations.Len() {
		b := s.seriesOf(correlations, row).band(correlations.Get(row, field.Size))
		b.correlations = append(b.correlations, Correlation{
			Separation: correlations.Get(row, separation).Number,
			Value:      correlations.Get(row, correlation).Number,
		})
	}
}

// inUse gives the bands that count in fits and averages.
func (s *series) inUse() []Band {
	var bands []Band
	for _, b := range s.bands {
		if b.use {
			bands = append(bands, b.Band)
		}
	}
	return bands
}

func (s *study) fit() error {
	for id, series := range s.series {
		if series == nil {
			continue
		}
		for _, b := range series.bands {
			if intercept, slope, ok := FitDecay(b.correlations, s.individual); ok {
				b.Intercept, b.Slope = intercept, slope
			}
		}
		var err error
		switch primary, excess := s.series[primarySeries], s.series[excessSeries]; {
		case id != mixedSeries:
			series.Structure, err = FitStructure(covariance.StructureOf(series.typed), series.inUse())
		case primary == nil || excess == nil:
			err = errors.New("it needs both a primary and an excess series; add them, or remove the mixed rows")
		default:
			series.Structure, err = FitMixed(covariance.StructureOf(series.typed), primary.Structure, excess.Structure,
				series.inUse())
		}
		if err != nil {
			return fmt.Errorf("for the %s series, %w", splitloss.SeriesWords[id].Text(), err)
		}
	}
	return nil
}
