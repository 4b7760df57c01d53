package weathersmoothing

import (
	"math"

	"github.com/exhibit/exhibit/compute"
)

// lossShare is a loss ratio, typed as such or worked out from losses.
type lossShare struct {
	ratio  float64 // NaN if there is none
	typed  compute.Value
	losses compute.Value
}

// year is a row of the history.
type year struct {
	number         int
	premium        compute.Value
	weather, other lossShare
}

func (y year) weatherRatio() float64 { return y.weather.ratio }

func (y year) hasLosses() bool { return !y.weather.losses.IsNull() }

func (y year) hasOther() bool { return !math.IsNaN(y.other.ratio) }

func premiumWeighted(years []year, of func(year) float64) float64 {
	var total, premium float64
	for _, y := range years {
		total += y.premium.Float() * of(y)
		premium += y.premium.Float()
	}
	return total / premium
}

// percentiles are those at which a normal range ends.
type percentiles struct{ lower, upper compute.Value }

// segment is a history that is smoothed by itself.
type segment struct {
	name     string
	years    []year // oldest first
	recent   []year // the experience years
	history  History
	selected Smoothing
}

func (b *segment) smooth(p percentiles) Smoothing {
	return b.history.Smooth(b.history.Percentile(p.lower.Float()), b.history.Percentile(p.upper.Float()))
}

// adjusted is the loss ratio of the experience years under a smoothing.
func (b *segment) adjusted(s Smoothing) float64 {
	return premiumWeighted(b.recent, func(y year) float64 { return s.Adjusted(y.weather.ratio) })
}

// dominantYear gives the year that holds over half of the positive excess, if one does.
func (b *segment) dominantYear() (number int, found bool) {
	var total, largest float64
	for _, y := range b.years {
		excess := y.premium.Float() * max(0, y.weather.ratio-b.selected.Upper)
		total += excess
		if excess > largest {
			largest, number = excess, y.number
		}
	}
	return number, largest > total/2
}
