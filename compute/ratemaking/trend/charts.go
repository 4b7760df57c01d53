package trend

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
)

func (s *study) charts(a *compute.Analysis, seg *segment, lossData, premiumData *compute.Table) {
	for _, ser := range seg.allSeries() {
		if len(ser.inUse()) == 0 {
			continue
		}
		after, dates := lossData, seg.loss
		if ser.measure == averagePremium {
			after, dates = premiumData, seg.premium
		}
		a.Chart(compute.Chart{
			Kind:   compute.ScatterChart,
			Title:  ser.label + s.names.Of(seg.name),
			After:  after,
			X:      compute.Axis{Title: "Middle of the period", Type: compute.Year},
			Y:      compute.Axis{Title: ser.label, Type: compute.Number},
			Series: append(ser.scatter(), seg.curves(ser, dates.future)...),
		})
	}
}

func (s *series) scatter() []compute.Series {
	drawn := []compute.Series{{Name: "In use"}, {Name: "Left out"}}
	for _, p := range s.points {
		to := &drawn[0]
		if !p.used {
			to = &drawn[1]
		}
		to.X = append(to.X, compute.Num(p.Middle().Years()))
		to.Y = append(to.Y, compute.Num(p.value))
	}
	if drawn[1].X == nil {
		return drawn[:1]
	}
	return drawn
}

// curves draws the fits in use, and the series' last rate from its latest point to the future date.
func (seg *segment) curves(ser *series, future calendar.Months) (curves []compute.Series) {
	used := ser.inUse()
	latest := used[len(used)-1]
	level := latest.value
	var last *rate
	for _, rt := range seg.rates {
		if rt.series != ser {
			continue
		}
		last = rt
		if f := rt.fit; f != nil {
			name := fmt.Sprintf("Fit: %s, %d points", f.curve(), f.Points)
			curves = append(curves, curve(name, f.points[0].Middle(), latest.Middle(), compute.Solid, f.At))
			level = f.latest()
		}
	}
	if last != nil && future > latest.Middle() {
		name := "Projected at " + rateType.Prose(last.annual)
		curves = append(curves, curve(name, latest.Middle(), future, compute.Dashed, func(time float64) float64 {
			return level * math.Pow(1+last.annual, time-latest.Middle().Years())
		}))
	}
	return curves
}

func curve(name string, from, to calendar.Months, stroke compute.Stroke, at func(float64) float64) compute.Series {
	const pieces = 8
	var times, values []float64
	for i := range pieces + 1 {
		time := from.Years() + (to-from).Years()*float64(i)/pieces
		times = append(times, time)
		values = append(values, at(time))
	}
	return exhibit.Drawn(exhibit.Curve(name, times, values), stroke)
}
