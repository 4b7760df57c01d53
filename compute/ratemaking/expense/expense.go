// Package expense finds what shares of premium expenses and profit take, and what is left for losses. Each item's
// ratio to premium is averaged over the years, and split into a fixed part and a variable one. With F and V their
// sums and Q the provision for profit and contingencies,
//
//	permissible loss ratio = 1 - V - F - Q
package expense

import (
	"math"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

// observed is one year's amount, with what it is divided by.
type observed struct {
	year         int
	amount, base compute.Entry
}

func (o observed) ratio() float64 { return o.amount.Number / o.base.Number }

// average is a way to average ratios over the years.
type average struct {
	simple bool
	latest int // how many years; 0 for all
}

// parseAverage reads volume or simple, then optionally a count.
func parseAverage(text string) (average, bool) {
	words := strings.Fields(strings.ToLower(text))
	if len(words) == 0 || len(words) > 2 || words[0] != "volume" && words[0] != "simple" {
		return average{}, false
	}
	av := average{simple: words[0] == "simple"}
	if len(words) == 1 {
		return av, true
	}
	latest, err := strconv.Atoi(words[1])
	av.latest = latest
	return av, err == nil && latest > 0
}

// kept gives those of the years, oldest first, that the average takes.
func (av average) kept(years []observed) []observed {
	if av.latest == 0 {
		return years
	}
	return years[max(0, len(years)-av.latest):]
}

// of gives the average ratio; NaN with no years.
func (av average) of(years []observed) float64 {
	years = av.kept(years)
	var amount, base, ratios float64
	for _, y := range years {
		amount += y.amount.Number
		base += y.base.Number
		ratios += y.ratio()
	}
	if av.simple {
		return numeric.Quotient(ratios, float64(len(years)))
	}
	return numeric.Quotient(amount, base)
}

// item is one kind of expense in one segment.
type item struct {
	name, base  string
	years       []observed
	average     average
	typed       compute.Entry // a selected ratio, if Given
	fixedShare  compute.Value
	fixedFactor float64
	note        string
}

func (it item) selected() float64 {
	if it.typed.Given {
		return it.typed.Number
	}
	return it.average.of(it.years)
}

func (it item) fixed() float64    { return it.selected() * it.fixedShare.Float() * it.fixedFactor }
func (it item) variable() float64 { return it.selected() * (1 - it.fixedShare.Float()) }

// segment is one segment's items and selections.
type segment struct {
	name        string
	items       []item
	ulaeYears   []observed
	average     average
	allVariable bool

	fixedFactor, profit, contingency     compute.Entry
	typedFixed, typedVariable, typedULAE compute.Entry
}

// sum adds a part of each item; NaN with no items.
func (s *segment) sum(part func(item) float64) float64 {
	if len(s.items) == 0 {
		return math.NaN()
	}
	var total float64
	for _, it := range s.items {
		total += part(it)
	}
	return total
}

func (s *segment) fixed() float64 {
	return numeric.FirstKnown(s.typedFixed.Number, s.sum(item.fixed), 0)
}

func (s *segment) variable() float64 {
	return numeric.FirstKnown(s.typedVariable.Number, s.sum(item.variable))
}

func (s *segment) ulae() float64 {
	return numeric.FirstKnown(s.typedULAE.Number, s.average.of(s.ulaeYears), 0)
}
