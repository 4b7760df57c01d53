package pdf

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/figure"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/templates/theme"
)

const (
	chartPoints = 3000 // more would only blot
	chartHeight = 190
)

var (
	tickLabel = style{regular, 7.5, theme.Muted}
	axisTitle = style{regular, 8, theme.Ink}
)

// chart is a figure with its axes.
type chart struct {
	*figure.Figure
	pen            *pen
	plot           *plot.Plot
	width, height  float64
	x, y           figure.Span
	xTitle, yTitle []string
	field          vg.Rectangle // where the data are, once drawn
}

// chart sets a chart. One that may wait is not set, and false is returned, if it would need a new page.
func (d *document) chart(description compute.Chart, mayWait bool) bool {
	f := figure.New(description, chartPoints)
	if f == nil {
		return true
	}
	c := &chart{Figure: f, pen: d.pen, height: chartHeight}
	c.width, _ = d.measure(false)
	c.setAxes()
	var notes []layout.Footnote
	if c.Note != "" {
		notes = append(notes, layout.Footnote{Text: c.Note})
	}
	b := block{label: "Chart", title: f.Title}
	keys, legendHeight := c.legend()
	rest := d.blockHeadingHeight(b, c.width) + legendHeight + d.notesHeight(notes, c.width)
	if room := d.room() - gap - rest; room < c.height && room >= 0.75*c.height && c.height == chartHeight {
		c.height = room - 1 // a little shorter is better than a page of its own
	}
	if mayWait && gap+rest+c.height > d.room() {
		return false
	}
	d.place(rest+c.height, false)
	d.blockHeading(b, false)
	y := vg.Length(-d.y)
	d.draw(func() {
		area := draw.Canvas{Canvas: newCanvas(d.pen)}
		area.Max = vg.Point{X: left + vg.Length(c.width), Y: y - 2}
		area.Min = vg.Point{X: left, Y: y - vg.Length(c.height)}
		d.out.SetLineJoinStyle("round")
		c.plot.Draw(draw.Crop(area, vg.Length(heightOf(c.yTitle, axisTitle)+5), 0, vg.Length(heightOf(c.xTitle, axisTitle)+6), 0))
		c.drawTitles(area)
		d.out.SetLineJoinStyle("miter")
		c.drawLegend(area, keys)
	})
	d.y += c.height + legendHeight
	d.notes(notes)
	return true
}

func plotStyle(st style, x text.XAlignment, y text.YAlignment) text.Style {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Length(st.size)}
	return text.Style{Color: st.color, Font: face, XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

// lowered keeps tick labels off the axis, which gonum/plot lets them touch.
type lowered struct{ text.Handler }

func (h lowered) Draw(c vg.Canvas, s string, st text.Style, at vg.Point) {
	h.Handler.Draw(c, s, st, at.Sub(vg.Point{Y: 4.5}))
}

func (c *chart) setAxes() {
	c.plot = plot.New()
	c.plot.BackgroundColor = nil
	c.plot.Add(c)
	across, up := &c.plot.X, &c.plot.Y
	for _, a := range []*plot.Axis{across, up} {
		a.Tick.Label.Font, a.Tick.Label.Color = plotStyle(tickLabel, draw.XLeft, draw.YBottom).Font, tickLabel.color
		a.Color, a.Tick.Color, a.Tick.Length, a.Padding = theme.Muted, theme.Muted, 3, 0
	}
	across.Tick.Label.Handler = lowered{plot.DefaultTextHandler}
	c.x, c.y = c.Extent()
	switch c.Kind {
	case compute.TornadoChart:
		names := make([]string, len(c.Categories))
		for i := range names {
			names[i] = c.Category(i)
		}
		c.height = min(60+float64(len(names))*19, 470)
		c.rowAxis(names, c.X.Title)
		c.figureAxis(across, c.y, c.Y, 7)
	case compute.HeatMap:
		names := make([]string, len(c.Traces))
		for i, t := range c.Traces {
			names[i] = t.Name
		}
		c.height = min(70+float64(len(names))*17, 400)
		c.rowAxis(names, c.Y.Title)
		c.categoryAxis()
	default:
		c.figureAxis(up, c.y, c.Y, 6)
		if c.Categories != nil {
			c.categoryAxis()
		} else {
			c.figureAxis(across, c.x, c.X, 9)
		}
	}
	if c.Kind == compute.BridgeChart && up.Min > 0 {
		c.Note = strings.TrimSpace(c.Note + " The axis does not start at zero.")
	}
	// gonum/plot misjudges the room for a title on a log axis, so the titles are drawn apart.
	c.xTitle, c.yTitle = c.pen.wrapTo(across.Label.Text, axisTitle, c.width*0.6, 2), c.pen.wrapTo(up.Label.Text, axisTitle, 0.75*c.height-10, 2)
	across.Label.Text, up.Label.Text = "", ""
}

func (c *chart) drawTitles(area draw.Canvas) {
	middle, leading := c.field.Min.Add(c.field.Max).Scale(0.5), vg.Length(axisTitle.leading())
	st := plotStyle(axisTitle, draw.XCenter, draw.YBottom)
	for i, line := range c.xTitle {
		area.FillText(st, vg.Point{X: middle.X, Y: area.Min.Y + leading*vg.Length(len(c.xTitle)-1-i)}, line)
	}
	st.Rotation = math.Pi / 2
	for i, line := range c.yTitle {
		area.FillText(st, vg.Point{X: area.Min.X + leading*vg.Length(i+1), Y: middle.Y}, line)
	}
}

func (c *chart) figureAxis(a *plot.Axis, span figure.Span, axis compute.Axis, most int) {
	if a == &c.plot.X {
		widest := c.pen.width(axis.Type.Digits(0).Print(max(-span.Low, span.High)), tickLabel)
		most = max(2, min(most, int(c.width/(widest+30))-1))
	}
	scale := figure.NewScale(span, axis, most)
	a.Min, a.Max, a.Label.Text = scale.Low, scale.High, axis.Title
	switch margin := (span.High - span.Low) / 60; {
	case axis.Log || span.High-span.Low < 3*scale.Step:
	case c.Kind == compute.ScatterChart: // no point sits on an axis
		a.Min, a.Max = span.Low-2*margin, span.High+2*margin
	case a == &c.plot.X && c.Kind != compute.TornadoChart: // lines run to the edges, where round figures would leave a gap
		a.Min, a.Max = max(scale.Low, span.Low-margin), min(scale.High, span.High+margin)
	}
	if axis.Log {
		a.Scale, a.Label.Text = plot.LogScale{}, strings.TrimSpace(axis.Title+" (log scale)")
		if strings.Contains(strings.ToLower(axis.Title), "log") {
			a.Label.Text = axis.Title
		}
	}
	values := scale.Ticks
	if own := c.fewXs(); a == &c.plot.X && own != nil {
		values, scale.Step = own, 1
	}
	var ticks plot.ConstantTicks
	for _, x := range values {
		if x >= a.Min && x <= a.Max {
			ticks = append(ticks, plot.Tick{Value: x, Label: c.pen.clip(scale.Type(x).Print(x), tickLabel, 110)})
		}
	}
	a.Tick.Marker = ticks
}

// fewXs gives the X values as ticks, if they are a few evenly spaced years or ages.
func (c *chart) fewXs() []float64 {
	if c.X.Type.Base() != compute.Year || c.X.Log || c.Kind == compute.TornadoChart {
		return nil
	}
	var xs []float64
	for _, t := range c.Traces {
		for _, p := range t.Points {
			xs = append(xs, p.X)
		}
	}
	slices.Sort(xs)
	xs = slices.Compact(xs)
	for i, x := range xs {
		if len(xs) > 16 || x != math.Round(x) || i > 1 && x-xs[i-1] != xs[1]-xs[0] {
			return nil
		}
	}
	return xs
}

// categoryAxis labels the categories: level if they fit, every few if they are in sequence, or else aslant.
func (c *chart) categoryAxis() {
	a, n := &c.plot.X, len(c.Categories)
	a.Min, a.Max, a.Label.Text, a.Tick.Length = -0.5, float64(n)-0.5, c.X.Title, 0
	room := c.width - 75
	if c.Kind == compute.HeatMap {
		room -= 70
	}
	slot := room/float64(n) - 3
	widest, fits, inSequence := 0.0, true, true
	for i := range n {
		name := c.Category(i)
		widest = max(widest, c.pen.width(name, tickLabel))
		inSequence = inSequence && name != "" && (c.Categories[i].IsNumber() || name[0] >= '0' && name[0] <= '9' && len(name) <= 10)
		fits = fits && slot > 8 && len(c.pen.wrap(name, tickLabel, slot)) <= 3 &&
			!slices.ContainsFunc(strings.Fields(name), func(word string) bool { return c.pen.width(word, tickLabel) > slot })
	}
	stride, label := 1, func(name string) string { return strings.Join(c.pen.wrap(name, tickLabel, slot), "\n") }
	switch {
	case fits:
	case inSequence:
		stride, label = int((widest+8)/(slot+3))+1, func(name string) string { return name }
		a.Tick.Length = 3
	default:
		stride, label = int(11/(slot+3))+1, func(name string) string { return c.pen.clip(name, tickLabel, 95) }
		a.Tick.Label.Rotation, a.Tick.Label.XAlign, a.Tick.Label.YAlign = math.Pi/4, draw.XRight, draw.YTop
		c.height += min(widest, 95) * 0.6
	}
	var ticks plot.ConstantTicks
	for i := 0; i < n; i += stride {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: label(c.Category(i))})
	}
	a.Tick.Marker = ticks
}

// rowAxis names rows from the top down: row i lies at -i.
func (c *chart) rowAxis(names []string, title string) {
	a := &c.plot.Y
	a.Min, a.Max, a.Label.Text, a.Tick.Length = 0.5-float64(len(names)), 0.5, title, 0
	pitch := (c.height - 50) / float64(len(names))
	var ticks plot.ConstantTicks
	for i := 0; i < len(names); i += int(9/pitch) + 1 {
		lines := c.pen.wrapTo(names[i], tickLabel, 150, max(1, min(2, int(pitch/9))))
		ticks = append(ticks, plot.Tick{Value: float64(-i), Label: strings.Join(lines, "\n")})
	}
	a.Tick.Marker = ticks
}
