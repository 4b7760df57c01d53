// Package relativities finds class relativities by least-squares credibility. A class's relativity in a year is its
// pure premium over its group's. Each year at home and each year of the other states gets the weight that best
// predicts the coming year, by Mahler's covariances, weakened between states and for immature years:
//
//	indicated = Σ weight × relativity + the remaining weight × the complement
//	balanced  = indicated / the group's mean of indicated, weighted by latest exposure
//
// The complement is the current relativity or the group's mean, unless the weights are made to add to 1.
// Current relativities that are measured from a base class are first divided by their mean.
package relativities

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/regress"
)

// Complement says what takes the weight that a class's data leave.
type Complement uint8

// The complements.
const (
	NoComplement    Complement = iota // the weights add to 1
	MeanComplement                    // the group's mean, a relativity of 1
	PriorComplement                   // the current relativity, which stands for the years before the data
)

// Development says how far a year's relativity at one report foretells it at another.
type Development struct {
	Factors []float64 // from report 1 to 2, 2 to 3, and so on
	// The correlation between two reports is F^(-1/c), with F the development
	// between them and c = Intercept + Slope × size / 1,000,000.
	Intercept, Slope float64
}

// Last is the highest report.
func (d Development) Last() int { return len(d.Factors) + 1 }

// Between gives the development between two reports, each taken as at most the last.
func (d Development) Between(a, b int) float64 {
	return floats.Prod(d.Factors[min(a, b, d.Last())-1 : min(max(a, b), d.Last())-1])
}

// Correlation gives the correlation between two reports at a size; NaN where c is not above 0.
func (d Development) Correlation(a, b int, size float64) float64 {
	f := d.Between(a, b)
	if f == 1 {
		return 1
	}
	if c := d.Intercept + d.Slope*size/1e6; c > 0 {
		return math.Pow(f, -1/c)
	}
	return math.NaN()
}

// fitMaturity regresses the ratios -ln F / ln correlation on size in millions. One size gives a slope of 0.
func fitMaturity(sizes, ratios []float64) (intercept, slope float64, err error) {
	if len(sizes) == 1 {
		return ratios[0], 0, nil
	}
	fit, err := regress.Line(floats.ScaleTo(make([]float64, len(sizes)), 1e-6, sizes), ratios, nil)
	if err != nil {
		return 0, 0, err
	}
	return fit.Coefficients[0], fit.Coefficients[1], nil
}

// Model weighs a class's years in its home state and in others. Volumes are yearly expected losses.
type Model struct {
	covariance.Structure // its Scale does not matter
	Complement           Complement
	Lag                  float64
	HistoryYears         int // that the current relativity and the data stand for together
	InterstateRatio      float64
	InterstateJ          float64
	Development          Development // the zero value treats every year as mature
}

// ClassYear is one year of a class's data.
type ClassYear struct {
	Year   int
	Size   float64 // of other states, their sum
	Report int     // 0 for latest - Year + 1
}

// Weights are the weights on a class's data.
type Weights struct {
	Home, Other []float64
	Complement  float64
	Multiplier  float64 // Lagrange's; NaN with MeanComplement
	// Consistent is false if the covariances are not positive definite.
	Consistent bool
}

// classPoint is a year of either series, or the target.
type classPoint struct {
	covariance.Period
	report int
	other  bool
}

// covariances gives the structure within a state, and that between two states.
func (m Model) covariances() (within, between covariance.Structure) {
	within = m.Structure
	within.Scale = 1
	between = within
	between.Scale, between.J, between.K = m.InterstateRatio, m.InterstateJ, 0
	return within, between
}

// Weights solves for one class. Home has at least one year, other pools some
// number of states, both are by rising year, and latest is the last year in any data.
func (m Model) Weights(home, other []ClassYear, states float64, latest int) (Weights, error) {
	points, target := m.points(home, other, states, latest)
	within, between := m.covariances()
	e := covariance.NewEquations(len(points), func(i, j int) float64 {
		a, b := covariance.OrTarget(points, i, target), covariance.OrTarget(points, j, target)
		var c float64
		switch {
		case a.other != b.other:
			c = between.Covariance(a.Period, b.Period)
		case a.other:
			c = (within.Covariance(a.Period, b.Period) + (states-1)*between.Covariance(a.Period, b.Period)) / states
		default:
			c = within.Covariance(a.Period, b.Period)
		}
		return c * m.Development.Correlation(a.report, b.report, math.Sqrt(a.Volume*b.Volume))
	})
	if covariance.HasNaN(e) {
		return Weights{}, errors.New("the maturity intercept plus the slope times the size in millions is not above " +
			"0; type a Maturity intercept and a Maturity slope that keep it so")
	}
	z, multiplier, err := covariance.SolveEither(e, m.Complement != MeanComplement)
	if err != nil {
		return Weights{}, err
	}
	w := Weights{
		Home:       z[:len(home)],
		Other:      z[len(home):][:len(other)],
		Multiplier: multiplier,
		Consistent: e.PositiveDefinite(),
	}
	if m.Complement == MeanComplement || len(z) > len(home)+len(other) {
		w.Complement = 1 - floats.Sum(w.Home) - floats.Sum(w.Other)
	}
	return w, nil
}

// points lists the home years, the other years, and then any padding that stands for the prior.
func (m Model) points(home, other []ClassYear, states float64, latest int) (points []classPoint, target classPoint) {
	earliest := home[0].Year
	if len(other) > 0 {
		earliest = min(earliest, other[0].Year)
	}
	var padding []classPoint
	for source, series := range [][]ClassYear{home, other} {
		share, mean := []float64{1, states}[source], 0.0
		for _, y := range series {
			points = append(points, classPoint{
				Period: covariance.Period{Year: float64(y.Year), Volume: y.Size / share},
				report: y.report(latest),
				other:  source == 1,
			})
			mean += y.Size / share / float64(len(series))
		}
		for year := latest - m.HistoryYears + 1; year < earliest && len(series) > 0 &&
			m.Complement == PriorComplement; year++ {
			padding = append(padding, classPoint{
				Period: covariance.Period{Year: float64(year), Volume: mean},
				report: latest - year + 1,
				other:  source == 1,
			})
		}
		if source == 0 {
			target = classPoint{
				Period: covariance.Period{Year: float64(latest) + m.Lag, Volume: mean},
				report: m.Development.Last(),
				other:  false,
			}
		}
	}
	return slices.Concat(points, padding), target
}

func (y ClassYear) report(latest int) int {
	if y.Report > 0 {
		return y.Report
	}
	return latest - y.Year + 1
}

// StateCorrelation gives the correlation between two states' relativities over some equal years, were
// InterstateRatio 1.
func (m Model) StateCorrelation(size float64, years int) float64 {
	within, between := m.covariances()
	between.Scale = 1
	var shared, variance float64
	periods := covariance.EqualYears(years, size)
	for _, a := range periods {
		for _, b := range periods {
			shared += between.Covariance(a, b)
			variance += within.Covariance(a, b)
		}
	}
	return shared / variance
}
