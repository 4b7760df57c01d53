package pdf

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/figure"
	"github.com/exhibit/exhibit/templates/theme"
)

// field is a chart's data area.
type field struct {
	draw.Canvas
	*chart
	toX, toY func(float64) vg.Length
	taken    []vg.Rectangle // by labels
}

// Plot draws the data, and so makes a chart a plot.Plotter.
func (c *chart) Plot(area draw.Canvas, p *plot.Plot) {
	f := &field{Canvas: area, chart: c}
	c.field = area.Rectangle
	f.toX, f.toY = p.Transforms(&area)
	if c.Kind == compute.HeatMap {
		f.heat()
		return
	}
	f.bands()
	f.grid()
	fan, traces := c.Fan()
	f.fan(fan)
	bars := slices.DeleteFunc(slices.Clone(traces), func(t figure.Trace) bool { return t.Stroke != compute.Usual })
	f.bars(bars)
	for _, t := range traces {
		if t.Stroke != compute.Usual {
			f.line(t)
		}
	}
	f.rules()
	for _, t := range traces {
		f.pointLabels(t)
	}
}

// at places a point, held within the axes. A tornado lies on its side.
func (f *field) at(x, y float64) vg.Point {
	if f.Kind == compute.TornadoChart {
		x, y = y, -x
	}
	p := f.plot
	return vg.Point{X: f.toX(min(max(x, p.X.Min), p.X.Max)), Y: f.toY(min(max(y, p.Y.Min), p.Y.Max))}
}

func (f *field) segment(from, to vg.Point, c theme.Color, width vg.Length, dashes ...vg.Length) {
	f.StrokeLines(draw.LineStyle{Color: c, Width: width, Dashes: dashes}, []vg.Point{from, to})
}

func corners(a, b vg.Point) []vg.Point { return []vg.Point{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}} }

var far = math.Inf(1)

func (f *field) grid() {
	axis := f.plot.Y
	if f.Kind == compute.TornadoChart {
		axis = f.plot.X
	}
	for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		color := theme.Faint
		if tick.Value == 0 {
			color = theme.Muted
		}
		f.segment(f.at(-far, tick.Value), f.at(far, tick.Value), color, 0.4)
	}
}

func (f *field) bars(traces []figure.Trace) {
	above, below, slots := map[float64]float64{}, map[float64]float64{}, barSlots(traces)
	for _, t := range traces {
		if f.Kind == compute.BridgeChart {
			f.bridge(t)
			continue
		}
		bin := t.BinWidth()
		color, _ := f.Paint(t)
		for _, p := range t.Points {
			if p.IsGap() {
				continue
			}
			x, width, from := p.X, 0.72, 0.0
			switch {
			case f.Kind == compute.Histogram:
				width = bin
			case f.Kind == compute.StackedBarChart && p.Y >= 0:
				from, above[p.X] = above[p.X], above[p.X]+p.Y
			case f.Kind == compute.StackedBarChart:
				from, below[p.X] = below[p.X], below[p.X]+p.Y
			case len(slots) > 1 && (f.Kind != compute.TornadoChart || overlap(traces)):
				width = 0.8 / float64(len(slots))
				x += (float64(slices.Index(slots, t.Look))+0.5)*width - 0.4
			}
			f.bar(f.at(x-width/2, from), f.at(x+width/2, from+p.Y), color)
		}
	}
}

// barSlots lists the looks that stand side by side. Series that share no category need no room apart.
func barSlots(traces []figure.Trace) []int {
	var looks []int
	seen, shared := map[float64]bool{}, false
	for _, t := range traces {
		looks = append(looks, t.Look)
		for _, p := range t.Points {
			if !p.IsGap() {
				shared, seen[p.X] = shared || seen[p.X], true
			}
		}
	}
	if !shared {
		return nil
	}
	return slices.Compact(looks)
}

// overlap reports whether two bars of a category lie on the same side of zero.
func overlap(traces []figure.Trace) bool {
	seen := map[[2]float64]bool{}
	for _, t := range traces {
		for _, p := range t.Points {
			if side := [2]float64{p.X, math.Copysign(1, p.Y)}; !p.IsGap() && p.Y != 0 {
				if seen[side] {
					return true
				}
				seen[side] = true
			}
		}
	}
	return false
}

func (f *field) bar(a, b vg.Point, c theme.Color) {
	shape := corners(a, b)
	f.FillPolygon(c, shape)
	if math.Abs(float64(b.X-a.X)) > 2.5 && a.Y != b.Y {
		f.StrokeLines(draw.LineStyle{Color: c.Mix(theme.Ink, 0.35), Width: 0.3}, append(shape, a))
	}
}

func (f *field) bridge(t figure.Trace) {
	from, to := t.Bridge()
	var figures []float64
	for _, p := range t.Points {
		figures = append(figures, p.Y)
	}
	kind := f.Figure.Y.Type.Fit(figures...)
	for i, p := range t.Points {
		color := theme.Series(1, 4)
		if i == 0 || i == len(t.Points)-1 {
			color = theme.Accent
		} else if p.Y < 0 {
			color = theme.Series(2, 4)
		}
		f.bar(f.at(p.X-0.32, from[i]), f.at(p.X+0.32, to[i]), color)
		if i < len(t.Points)-1 {
			f.segment(f.at(p.X+0.32, to[i]), f.at(p.X+0.68, to[i]), theme.Muted, 0.5)
		}
		label, crest := kind.Print(p.Y), f.at(p.X, max(from[i], to[i]))
		if width := vg.Length(f.pen.width(label, tickLabel)); width < f.toX(1)-f.toX(0) {
			f.caption(label, vg.Point{X: crest.X - width/2, Y: crest.Y + 3}, tickLabel.in(theme.Ink))
		}
	}
}

// caption prints a label from a point on its baseline.
func (f *field) caption(s string, at vg.Point, st style) {
	f.pen.print(float64(at.X), float64(-at.Y), s, st)
}

func lineStyle(t figure.Trace, c theme.Color, looks int) draw.LineStyle {
	st := draw.LineStyle{Color: c, Width: 1.3}
	if looks > 6 || t.Stroke == compute.Faint {
		st.Width = 0.8
	}
	if t.Stroke == compute.Dashed {
		st.Dashes = []vg.Length{3.5, 2.2}
	}
	return st
}

func (f *field) line(t figure.Trace) {
	color, marker := f.Paint(t)
	points := t.Points
	if t.Stroke == compute.Steps {
		points = t.Stairs()
	}
	var stretch []vg.Point
	for i := 0; t.Stroke != compute.Points && i <= len(points); i++ {
		if i < len(points) && !points[i].IsGap() {
			stretch = append(stretch, f.at(points[i].X, points[i].Y))
			continue
		}
		if len(stretch) == 1 && t.Stroke != compute.Dashed {
			drawMarker(f.Canvas, stretch[0], marker, color, 2.2)
		} else if len(stretch) > 1 {
			f.StrokeLines(lineStyle(t, color, f.Looks), stretch)
		}
		stretch = nil
	}
	if marker == 0 {
		return
	}
	radius, stride := vg.Length(2.1), len(t.Points)/14+1
	if t.Stroke == compute.Points {
		radius, stride = vg.Length(max(0.9, min(2.8, 22/math.Sqrt(float64(len(t.Points)))))), 1
	}
	for i := (marker - 1) % stride; i < len(t.Points); i += stride {
		if p := t.Points[i]; !p.IsGap() {
			drawMarker(f.Canvas, f.at(p.X, p.Y), marker, color, radius)
		}
	}
}

// drawMarker draws a circle, square, triangle, diamond or wedge: filled, and then the same hollow.
func drawMarker(c draw.Canvas, at vg.Point, marker int, color theme.Color, radius vg.Length) {
	marker = max(0, marker-1)
	shape := []struct {
		sides       int
		turn, scale float64
	}{{12, 0, 1}, {4, 0.125, 1.25}, {3, 0.25, 1.35}, {4, 0, 1.3}, {3, 0.75, 1.35}}[marker%5]
	if radius < 1.5 {
		shape.sides = min(shape.sides, 6)
	}
	outline := make([]vg.Point, shape.sides)
	for i := range outline {
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(i)/float64(shape.sides)))
		outline[i] = at.Add(vg.Point{X: radius * vg.Length(cos*shape.scale), Y: radius * vg.Length(sin*shape.scale)})
	}
	if marker/5%2 == 0 {
		c.FillPolygon(color, outline)
		return
	}
	c.FillPolygon(theme.Paper, outline)
	c.StrokeLines(draw.LineStyle{Color: color, Width: 0.7}, append(outline, outline[0], outline[1]))
}

func fanColor(band, bands int) theme.Color {
	return theme.Paper.Mix(0x3F7CB8, 0.62*float64(band+1)/float64(bands+1)+0.04)
}

func (f *field) fan(traces []figure.Trace) {
	outline := func(t figure.Trace) (points []vg.Point) {
		for _, p := range t.Points {
			if !p.IsGap() {
				points = append(points, f.at(p.X, p.Y))
			}
		}
		return points
	}
	bands := len(traces) / 2
	for i := range bands {
		upper := outline(traces[len(traces)-1-i])
		slices.Reverse(upper)
		f.FillPolygon(fanColor(i, bands), append(outline(traces[i]), upper...))
	}
	if len(traces)%2 == 1 {
		f.StrokeLines(draw.LineStyle{Color: theme.Accent, Width: 1.5}, outline(traces[bands]))
	}
}

// heatColor runs from light to dark with the figure, so that it reads the same in gray.
func heatColor(share float64) theme.Color { return theme.Color(0xF4F7FB).Mix(theme.Accent, share) }

func (c *chart) heatType() compute.Type {
	var figures []float64
	for _, t := range c.Traces {
		for _, p := range t.Points {
			figures = append(figures, p.Y)
		}
	}
	return c.Y.Type.Fit(figures...)
}

func (f *field) heat() {
	kind, st := f.heatType(), style{regular, smallest, theme.Ink}
	size := f.at(0.5, 0.5).Sub(f.at(-0.5, -0.5))
	fits := size.Y >= 8.5 && max(f.pen.width(kind.Print(f.y.Low), st), f.pen.width(kind.Print(f.y.High), st))+2 < float64(size.X)
	for row, t := range f.Traces {
		for _, p := range t.Points {
			if p.IsGap() {
				continue
			}
			share, y := 0.5, float64(-row)
			if f.y.High > f.y.Low {
				share = (p.Y - f.y.Low) / (f.y.High - f.y.Low)
			}
			f.FillPolygon(heatColor(share), corners(f.at(p.X-0.49, y-0.48), f.at(p.X+0.49, y+0.48)))
			if st.color = theme.Ink; share > 0.55 {
				st.color = theme.Paper
			}
			if label := kind.Print(p.Y); fits {
				f.caption(label, f.at(p.X, y).Sub(vg.Point{X: vg.Length(f.pen.width(label, st) / 2), Y: 2.4}), st)
			}
		}
	}
}
