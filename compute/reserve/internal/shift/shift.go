// Package shift measures a line's diagnostic ratios, their trends, and whether its latest diagonal stands apart
// from those before: the median over the ages of ln(latest / the geometric mean of the earlier values).
package shift

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/trendfit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/triangle"
)

// SeverityTrend declares that parameter, with what a method does without it.
func SeverityTrend(otherwise, help string) *development.Setting {
	return development.BySegment(&compute.Field{
		Label:     "Severity trend",
		Type:      compute.Percent,
		Range:     compute.Above(-1).AtMost(1),
		Otherwise: otherwise,
		Help:      help,
	}).SharedWithTrend("Severity trend")
}

// Ratio is a figure of each cell; NaN where it does not exist.
type Ratio func(joint.Spot) float64

// AveragePaid is paid losses per closed claim.
func AveragePaid(s joint.Spot) float64 { return joint.Over(s.Of(joint.Paid), s.Of(joint.Closed)) }

// AverageCase is the case reserve per open claim.
func AverageCase(s joint.Spot) float64 { return joint.Over(s.Case(), s.Of(joint.Open)) }

// SettlementSpeed is the odds that a claim is closed. A share near 1 could not show a change.
func SettlementSpeed(s joint.Spot) float64 { return joint.Over(s.Of(joint.Closed), s.Of(joint.Open)) }

// PaidToCase is paid losses over case reserves.
func PaidToCase(s joint.Spot) float64 { return joint.Over(s.Of(joint.Paid), s.Case()) }

// CaseAdequacy sets the average case reserve against a typed trend, or else against the average paid.
func CaseAdequacy(trend compute.Entry) Ratio {
	return func(s joint.Spot) float64 {
		if trend.Given {
			return AverageCase(s) * math.Pow(1+trend.Number, s.YearsTo(len(s.Triangle.Origins)-1))
		}
		return joint.Over(AverageCase(s), AveragePaid(s))
	}
}

// Trends fits the ratio's growth from origin to origin, at each age.
func (r Ratio) Trends(l *development.Line) []trendfit.Trend {
	n := len(l.Triangle.Origins)
	times, values := make([]float64, n), make([]float64, n)
	trends := make([]trendfit.Trend, len(l.Triangle.Ages))
	for k := range trends {
		for i := range n {
			s := joint.Spot{Line: l, I: i, K: k}
			times[i], values[i] = s.Years(), r(s)
		}
		trends[k] = trendfit.Exponential.Fit(times, values)
	}
	return trends
}

// Options steer a test.
type Options struct {
	Threshold float64 // the least change that counts
	Years     float64 // how far back the latest diagonal is compared
}

// Usual are the options that apply where none are typed.
var Usual = Options{Threshold: 0.1, Years: 5}

// Finding is what a test concludes.
type Finding uint8

// The findings.
const (
	Untested Finding = iota // there are under three ages
	None
	Up
	Down
)

// Comparison is the latest diagonal's ratio at column K, and the geometric mean of the earlier ones.
type Comparison struct {
	K               int
	Latest, Earlier float64
}

// Result is a test's.
type Result struct {
	Ages           []Comparison
	Up, Down       int     // ages that moved by over 1%
	Change, Chance float64 // the median change; how often coin tosses would agree as well
	Finding        Finding
}

// Test compares the ratio on the latest diagonal with the diagonals before.
func (r Ratio) Test(l *development.Line, opt Options) Result {
	const noise, leastAges, majority = 0.01, 3, 4
	result := Result{Ages: r.compare(l, opt.Years), Change: math.NaN(), Chance: math.NaN()}
	moves := make([]float64, len(result.Ages))
	for j, c := range result.Ages {
		moves[j] = math.Log(c.Latest / c.Earlier)
		if moves[j] > noise {
			result.Up++
		} else if moves[j] < -noise {
			result.Down++
		}
	}
	n := len(moves)
	if n < leastAges {
		return result
	}
	slices.Sort(moves)
	median := (moves[(n-1)/2] + moves[n/2]) / 2
	result.Change = math.Expm1(median)
	result.Chance = signTest(result.Up, result.Down)
	switch least := math.Log1p(opt.Threshold); {
	case median >= least && result.Up >= majority*result.Down:
		result.Finding = Up
	case median <= -least && result.Down >= majority*result.Up:
		result.Finding = Down
	default:
		result.Finding = None
	}
	return result
}

func (r Ratio) compare(l *development.Line, years float64) (all []Comparison) {
	t := l.Triangle
	for k, age := range t.Ages {
		newest := slices.IndexFunc(t.Origins, func(o triangle.Origin) bool { return o.Start+age == t.Valuation })
		var earlier []float64
		for i := range max(0, newest) {
			if s := (joint.Spot{Line: l, I: i, K: k}); s.YearsTo(newest) <= years && r(s) > 0 {
				earlier = append(earlier, r(s))
			}
		}
		if len(earlier) < 2 {
			continue
		}
		if latest := r(joint.Spot{Line: l, I: newest, K: k}); latest > 0 {
			all = append(all, Comparison{K: k, Latest: latest, Earlier: stat.GeometricMean(earlier, nil)})
		}
	}
	return all
}

// signTest is the two-sided chance of so uneven a split of coin tosses.
func signTest(up, down int) float64 {
	n, sum := up+down, 0.0
	term := math.Ldexp(1, -n)
	for j := range min(up, down) + 1 {
		sum += term
		term *= float64(n-j) / float64(j+1)
	}
	return min(1, 2*sum)
}
