// Package figure turns a chart's description into points that the PDF and the workbook both draw.
package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/layout"
)

// Past these sizes, a chart shows its first series or categories and says so.
const (
	maxTraces     = 240 // Excel takes 255
	maxCategories = 500
	maxTornado    = 30
)

// Figure is a chart that is ready to draw.
type Figure struct {
	compute.Chart
	Categories []compute.Value // nil where X holds figures
	XType      compute.Type    // fitted to the categories
	Traces     []Trace
	Looks      int // how many different looks the traces have
}

// Trace is one series.
type Trace struct {
	Name   string // empty if it continues the one before
	Look   int
	Stroke compute.Stroke // Usual for bars
	Points []Point
}

// Point is one point of a trace. On an axis of categories, X counts them from 0. A NaN Y is a gap.
type Point struct {
	X, Y           float64
	XValue, YValue compute.Value
	Label          string
}

// Gap is a missing point.
func Gap(x float64, xValue compute.Value) Point { return Point{X: x, Y: math.NaN(), XValue: xValue} }

// IsGap reports whether the point is missing.
func (p Point) IsGap() bool { return math.IsNaN(p.Y) }

// New prepares a chart, thinned to about so many points. It gives nil if there is nothing to draw.
func New(c compute.Chart, points int) *Figure {
	f := &Figure{Chart: c}
	if len(c.Series) > maxTraces {
		f.remark("The first %d of %s series are drawn.", maxTraces, layout.Count(len(c.Series)))
		f.Series = c.Series[:maxTraces]
	}
	place := f.categorize()
	thinned, drawn := false, false
	for i, s := range f.Series {
		if s.Name != "" || i == 0 {
			f.Looks++
		}
		t := Trace{Name: s.Name, Look: f.Looks - 1, Stroke: f.stroke(s), Points: f.points(s, place)}
		if most := max(60, points/len(f.Series)); len(t.Points) > most && f.Categories == nil && t.Stroke != compute.Usual {
			t.Points, thinned = thin(t.Points, most, t.Stroke == compute.Points), true
		}
		drawn = drawn || slices.ContainsFunc(t.Points, func(p Point) bool { return !p.IsGap() })
		f.Traces = append(f.Traces, t)
	}
	if !drawn {
		return nil
	}
	if thinned {
		f.remark("The points are thinned for drawing; the extremes are kept.")
	}
	return f
}

func (f *Figure) remark(format string, args ...any) {
	f.Note = strings.TrimSpace(f.Note + " " + fmt.Sprintf(format, args...))
}

func (f *Figure) stroke(s compute.Series) compute.Stroke {
	switch {
	case s.Stroke != compute.Usual:
		return s.Stroke
	case f.Kind == compute.LineChart || f.Kind == compute.FanChart:
		return compute.Solid
	case f.Kind == compute.ScatterChart:
		return compute.Points
	}
	return compute.Usual
}

func (f *Figure) hasCategories() bool {
	switch f.Kind {
	case compute.LineChart, compute.FanChart, compute.ScatterChart, compute.Histogram:
		return slices.ContainsFunc(f.Series, func(s compute.Series) bool {
			return slices.ContainsFunc(s.X, func(v compute.Value) bool { return v.Text() != "" })
		})
	}
	return true
}

type category struct {
	number float64
	text   string
}

func categoryOf(v compute.Value) category {
	if v.IsNumber() {
		return category{number: v.Float()}
	}
	return category{text: "'" + v.Text() + v.Label()}
}

// categorize lists the categories and gives the place of each.
func (f *Figure) categorize() map[category]int {
	if !f.hasCategories() {
		return nil
	}
	f.X.Log = false
	place := map[category]int{}
	var numbers []float64
	for _, s := range f.Series {
		for _, v := range s.X {
			if _, known := place[categoryOf(v)]; !known || f.Kind == compute.BridgeChart {
				place[categoryOf(v)] = len(f.Categories)
				f.Categories, numbers = append(f.Categories, v), append(numbers, v.Float())
			}
		}
	}
	f.XType = f.X.Type.Fit(numbers...)
	most := maxCategories
	if f.Kind == compute.TornadoChart {
		most = maxTornado
	}
	if len(f.Categories) > most {
		f.remark("The first %d of %s are drawn.", most, layout.Count(len(f.Categories)))
		f.Categories = f.Categories[:most]
	}
	return place
}

func (f *Figure) points(s compute.Series, place map[category]int) []Point {
	points := make([]Point, 0, len(s.X))
	for i := range min(len(s.X), len(s.Y)) {
		p := Point{X: s.X[i].Float(), Y: s.Y[i].Float(), XValue: s.X[i], YValue: s.Y[i]}
		if i < len(s.Labels) {
			p.Label = s.Labels[i]
		}
		switch {
		case f.Kind == compute.BridgeChart:
			p.X = float64(i)
		case place != nil:
			p.X = float64(place[categoryOf(s.X[i])])
		}
		if f.Y.Log && p.Y <= 0 {
			p.Y = math.NaN()
		}
		if !math.IsNaN(p.X) && (!f.X.Log || p.X > 0) && (place == nil || int(p.X) < len(f.Categories)) {
			points = append(points, p)
		}
	}
	return points
}

// thin keeps the ends, and of each stretch of a line its lowest and highest
// point. Of a cloud it keeps an even sample, lest the outliers look typical.
func thin(points []Point, most int, isCloud bool) []Point {
	kept := []int{0, len(points) - 1}
	extremes := func(from, to int, of func(Point) float64) {
		low, high := from, from
		for i := from; i < to; i++ {
			if of(points[i]) < of(points[low]) || points[low].IsGap() {
				low = i
			}
			if of(points[i]) > of(points[high]) || points[high].IsGap() {
				high = i
			}
		}
		kept = append(kept, low, high)
	}
	y := func(p Point) float64 { return p.Y }
	if isCloud {
		for i := range most {
			kept = append(kept, i*len(points)/most)
		}
		extremes(0, len(points), y)
		extremes(0, len(points), func(p Point) float64 { return p.X })
	} else {
		// Stretches shorten toward both ends, where a log axis spreads the points out.
		edge := func(i int) int {
			return int(float64(len(points)) * (1 - math.Cos(math.Pi*float64(i)/float64(most/2))) / 2)
		}
		for i := range most / 2 {
			extremes(min(edge(i), len(points)-1), edge(i+1), y)
		}
	}
	slices.Sort(kept)
	return layout.Pick(points, slices.Compact(kept))
}

// Category spells the i-th category.
func (f *Figure) Category(i int) string { return f.Categories[i].Print(f.XType) }

// PlaceX gives where a figure lies on the X axis: between categories, if these are figures.
func (f *Figure) PlaceX(x float64) float64 {
	for i, v := range f.Categories {
		if at := v.Float(); at == x {
			return float64(i)
		} else if i > 0 && f.Categories[i-1].Float() < x && x < at {
			return float64(i) - (at-x)/(at-f.Categories[i-1].Float())
		}
	}
	if f.Categories != nil {
		return min(max(x, -0.5), float64(len(f.Categories))-0.5)
	}
	return x
}

// BinWidth gives the width of a histogram's bars.
func (t Trace) BinWidth() float64 {
	width := math.Inf(1)
	for i := 1; i < len(t.Points); i++ {
		if step := math.Abs(t.Points[i].X - t.Points[i-1].X); step > 0 {
			width = min(width, step)
		}
	}
	if math.IsInf(width, 1) {
		return 1
	}
	return width
}

// Bridge gives where each bar of a bridge starts and ends.
func (t Trace) Bridge() (from, to []float64) {
	level := 0.0
	for i, p := range t.Points {
		if i == len(t.Points)-1 {
			level = 0
		}
		from = append(from, level)
		if !p.IsGap() {
			level += p.Y
		}
		to = append(to, level)
	}
	return from, to
}

// Stairs gives the corners of a trace drawn in steps: each level holds until the next X.
func (t Trace) Stairs() []Point {
	var corners []Point
	for i, p := range t.Points {
		if i > 0 {
			corner := t.Points[i-1]
			corner.X, corner.XValue = p.X, p.XValue
			corners = append(corners, corner)
		}
		corners = append(corners, p)
	}
	return corners
}

// Fan gives the traces that make up a fan, lowest first, and those drawn over it.
func (f *Figure) Fan() (fan, others []Trace) {
	for i, t := range f.Traces {
		if f.Kind == compute.FanChart && f.Series[i].Stroke == compute.Usual {
			fan = append(fan, t)
		} else {
			others = append(others, t)
		}
	}
	return fan, others
}
