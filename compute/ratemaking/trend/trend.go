// Package trend measures how fast frequency, severity and average premium move, and carries each past period to
// the time when new rates apply. With h the past rate, p the projected one and k the date at which they meet,
//
//	trend factor = (1 + h)^(k - the period's average date) × (1 + p)^(the future average date - k)
//
// Losses go between average accident dates, and premium between average written dates.
package trend

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/trendfit"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
)

// leastPoints is how many points a fit needs.
const leastPoints = 3

// measure is what a series measures.
type measure struct{ id, label, noun string }

var (
	frequency      = measure{id: "frequency", label: "Frequency", noun: "frequency"}
	severity       = measure{id: "severity", label: "Severity", noun: "severity"}
	purePremium    = measure{id: "pure_premium", label: "Pure premium", noun: "pure premium"}
	averagePremium = measure{id: "average_premium", label: "Average premium", noun: "average premium"}
)

func (m measure) word() compute.Value { return compute.Word(m.id, m.label) }

type point struct {
	calendar.Span
	value float64
	used  bool
}

// series is a measure's points, oldest first. It is missing if it has none.
type series struct {
	measure
	points []point
	named  []int         // the counts of points that selections name
	table  *compute.Rows // where it was read
}

func (s *series) inUse() []point {
	return slices.DeleteFunc(slices.Clone(s.points), func(p point) bool { return !p.used })
}

// grain is the least gap between points, in months.
func (s *series) grain() float64 {
	least := math.Inf(1)
	for i := 1; i < len(s.points); i++ {
		least = min(least, float64(s.points[i].Middle()-s.points[i-1].Middle()))
	}
	return least
}

// counts gives the numbers of latest points to fit, the most first.
func (s *series) counts() []int {
	usual := []int{10, 7, 5, 3}
	switch grain := s.grain(); {
	case grain < 3:
		usual = []int{60, 48, 36, 24, 12}
	case grain < 12:
		usual = []int{20, 16, 12, 8, 6, 4}
	}
	all := len(s.inUse())
	counts := slices.Concat([]int{all}, usual, s.named)
	counts = slices.DeleteFunc(counts, func(n int) bool { return n > all || n < leastPoints })
	slices.SortFunc(counts, func(a, b int) int { return b - a })
	return slices.Compact(counts)
}

// fit is a curve through a series' latest points in use.
type fit struct {
	trendfit.Trend
	series *series
	points []point
}

func (s *series) fit(form trendfit.Form, n int) fit {
	points := s.inUse()
	points = points[len(points)-n:]
	times, values := make([]float64, n), make([]float64, n)
	for i, p := range points {
		times[i], values[i] = p.Middle().Years(), p.value
	}
	return fit{Trend: form.Fit(times, values), series: s, points: points}
}

func (f fit) latest() float64 { return f.At(f.points[len(f.points)-1].Middle().Years()) }

func (f fit) curve() string {
	if f.Form == trendfit.Linear {
		return "linear"
	}
	return "exponential"
}

// seasonal reports whether the points are parts of years that do not hold every season equally often.
func (f fit) seasonal() bool {
	seasons := map[int]int{}
	for _, p := range f.points {
		seasons[int(p.Start)%12]++
	}
	inYear := int(12 / f.points[0].Length())
	for _, count := range seasons {
		if inYear > 1 && count*inYear != len(f.points) {
			return true
		}
	}
	return false
}

// steps carries amounts from their average date to the future one.
type steps struct {
	past, projected *rate
	meet, future    calendar.Months
}

func (s steps) first(from calendar.Months) float64 {
	return math.Pow(1+s.past.annual, (s.meet - from).Years())
}

func (s steps) second() float64 { return math.Pow(1+s.projected.annual, (s.future - s.meet).Years()) }

// single reports whether the two rates are equal, so that the meeting date drops out.
func (s steps) single() bool { return s.past.annual == s.projected.annual }
