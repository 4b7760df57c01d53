package uncertainty

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// Forecast is a fitted model's for one origin, or for all. Its errors are NaN if there is no fit.
type Forecast struct {
	Latest, Ultimate, EarnedUltimate float64
	ProcessSE, ParameterSE           float64
}

// Reserve is the ultimate less the latest.
func (f Forecast) Reserve() float64 { return f.Ultimate - f.Latest }

// StandardError is the root of the process and parameter variances together.
func (f Forecast) StandardError() float64 { return math.Hypot(f.ProcessSE, f.ParameterSE) }

// CV is the standard error over a reserve that is above 0.
func (f Forecast) CV() float64 { return numeric.Quotient(f.StandardError(), max(0, f.Reserve())) }

// Modeled is one triangle with a model's forecasts.
type Modeled struct {
	*development.Selected
	Exposures  []development.Exposure // by origin
	FullPeriod bool                   // premium is for the whole origin period, and so is the review's ultimate

	Origins []Forecast
	Total   Forecast
	NoFit   error // why there is none
}

// Earned is the share of origin i's period that has passed.
func (m *Modeled) Earned(i int) float64 { return m.Triangle.Origins[i].Earned(m.Projections[i].Age) }

// Volume is origin i's on-level premium for its whole period.
func (m *Modeled) Volume(i int) float64 {
	if m.FullPeriod {
		return m.Exposures[i].OnLevelPremium()
	}
	return m.Exposures[i].OnLevelPremium() / m.Earned(i)
}

// LackingPremium names the origins that have none above 0.
func (m *Modeled) LackingPremium() (origins []string) {
	for i, o := range m.Triangle.Origins {
		if !(m.Exposures[i].Premium.Float() > 0) {
			origins = append(origins, strings.TrimSpace(m.Segment.Name+" "+o.String()))
		}
	}
	return origins
}

// Add appends the next origin's forecast, and adds it to the total but for its parameter error.
func (m *Modeled) Add(f Forecast) {
	m.Origins = append(m.Origins, f)
	m.Total.Latest += f.Latest
	m.Total.Ultimate += f.Ultimate
	m.Total.EarnedUltimate += f.EarnedUltimate
	m.Total.ProcessSE = math.Hypot(m.Total.ProcessSE, f.ProcessSE)
}

// FallBack takes the amounts of the selected chain ladder, with no errors.
func (m *Modeled) FallBack(why error) {
	m.NoFit = why
	for _, p := range m.Projections {
		f := Forecast{Latest: p.Latest, Ultimate: p.Ultimate, EarnedUltimate: p.EarnedUltimate()}
		f.ProcessSE, f.ParameterSE = math.NaN(), math.NaN()
		m.Add(f)
	}
	m.Total.ParameterSE = math.NaN()
}

// ModelSets gives the sets of losses.
func ModelSets(book *development.Selections) ([]*development.Set, error) {
	sets := slices.DeleteFunc(slices.Clone(book.Sets), func(s *development.Set) bool {
		return s.Measure == development.Counts
	})
	if len(sets) == 0 {
		return nil, errors.New("there is no triangle of losses; add one")
	}
	return sets, nil
}

// ReadCorrelation reads SegmentCorrelation where it is needed or typed.
func ReadCorrelation(in *compute.Inputs, sets []*development.Set) float64 {
	segmented := slices.ContainsFunc(sets, func(s *development.Set) bool { return s.Study.Segmented() })
	if segmented || in.Given(SegmentCorrelation) {
		return in.Get(SegmentCorrelation).Number
	}
	return 0
}
