package pdf

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/figure"
	"github.com/exhibit/exhibit/templates/theme"
)

// ruleEnds gives the opposite corners of a rule or a band.
func (f *field) ruleEnds(r compute.Rule) (from, to vg.Point) {
	if r.Vertical {
		return f.at(f.PlaceX(r.At), -far), f.at(f.PlaceX(r.To), far)
	}
	return f.at(-far, r.At), f.at(far, r.To)
}

func (f *field) bands() {
	for _, r := range f.DrawnRules() {
		if r.Band {
			f.FillPolygon(theme.Tint.Mix(theme.Rule, 0.2), corners(f.ruleEnds(r)))
		}
	}
}

func (f *field) rules() {
	rules := f.DrawnRules()
	for _, r := range rules {
		if from, to := f.ruleEnds(r); !r.Band {
			f.segment(from, to, theme.Ink, 0.7, 2, 1.6)
		}
	}
	for _, r := range rules {
		from, to := f.ruleEnds(r)
		label := f.pen.clip(r.Label, tickLabel, 200)
		width := vg.Length(f.pen.width(label, tickLabel))
		var places []vg.Point
		for step := vg.Length(0); step < 8; step++ {
			if r.Vertical || f.Kind == compute.TornadoChart {
				y := f.Max.Y - 9 - 11*step
				places = append(places, vg.Point{X: from.X + 3, Y: y}, vg.Point{X: from.X - 3 - width, Y: y})
			} else {
				x := f.Max.X - 2 - width - 50*step
				places = append(places, vg.Point{X: x, Y: to.Y + 3.5}, vg.Point{X: x, Y: to.Y - 9})
			}
		}
		f.label(label, places, true)
	}
}

func (f *field) pointLabels(t figure.Trace) {
	for _, p := range t.Points {
		if p.Label != "" && !p.IsGap() {
			at, label := f.at(p.X, p.Y), f.pen.clip(p.Label, tickLabel, 130)
			width := vg.Length(f.pen.width(label, tickLabel))
			f.label(label, []vg.Point{
				{X: at.X + 5, Y: at.Y - 2.5}, {X: at.X - 5 - width, Y: at.Y - 2.5},
				{X: at.X - width/2, Y: at.Y + 6}, {X: at.X - width/2, Y: at.Y - 11},
				{X: at.X + 3, Y: at.Y + 6}, {X: at.X - 3 - width, Y: at.Y - 11},
			}, false)
		}
	}
}

// label prints a text at the first of the places that is free and within the chart, if any is.
func (f *field) label(s string, places []vg.Point, onWhite bool) {
	width := vg.Length(f.pen.width(s, tickLabel))
	for _, at := range places {
		box := vg.Rectangle{Min: vg.Point{X: at.X - 1, Y: at.Y - 2}, Max: vg.Point{X: at.X + width + 1, Y: at.Y + 7}}
		isTaken := slices.ContainsFunc(f.taken, func(r vg.Rectangle) bool {
			return r.Min.X < box.Max.X && box.Min.X < r.Max.X && r.Min.Y < box.Max.Y && box.Min.Y < r.Max.Y
		})
		if s == "" || isTaken || !f.Contains(box.Min) || box.Max.X > f.Max.X || box.Max.Y > f.Max.Y+4 {
			continue
		}
		if onWhite {
			f.FillPolygon(theme.Paper, corners(box.Min, box.Max))
		}
		f.caption(s, at, tickLabel.in(theme.Ink))
		f.taken = append(f.taken, box)
		return
	}
}

// key is one entry of a legend.
type key struct {
	name   string
	sample func(c draw.Canvas, middle vg.Point)
	at     vg.Point // from the legend's top left corner
}

const (
	sampleWidth = 18
	keyPitch    = 11
	mostKeys    = 48
)

func swatch(color theme.Color) func(draw.Canvas, vg.Point) {
	return func(c draw.Canvas, at vg.Point) {
		shape := corners(at.Add(vg.Point{X: -2, Y: -3.2}), at.Add(vg.Point{X: 8, Y: 3.2}))
		c.FillPolygon(color, shape)
		c.StrokeLines(draw.LineStyle{Color: color.Mix(theme.Ink, 0.35), Width: 0.3}, append(shape, shape[0]))
	}
}

func sampleLine(c draw.Canvas, at vg.Point, st draw.LineStyle) {
	c.StrokeLine2(st, at.X-sampleWidth/2+1, at.Y, at.X+sampleWidth/2-1, at.Y)
}

func (c *chart) keys() []key {
	var keys []key
	if c.Kind == compute.HeatMap {
		for _, share := range []float64{0, 0.25, 0.5, 0.75, 1} {
			keys = append(keys, key{
				name:   c.heatType().Print(c.y.Low + share*(c.y.High-c.y.Low)),
				sample: swatch(heatColor(share)),
			})
		}
		return slices.CompactFunc(keys, func(a, b key) bool { return a.name == b.name })
	}
	if c.Kind == compute.BridgeChart {
		return []key{
			{name: "Level", sample: swatch(theme.Accent)},
			{name: "Increase", sample: swatch(theme.Series(1, 4))},
			{name: "Decrease", sample: swatch(theme.Series(2, 4))},
		}
	}
	fan, traces := c.Fan()
	for i := range len(fan) / 2 {
		keys = append(keys, key{
			name:   fan[i].Name + " to " + fan[len(fan)-1-i].Name,
			sample: swatch(fanColor(i, len(fan)/2)),
		})
	}
	if len(fan)%2 == 1 {
		keys = append(keys, key{name: fan[len(fan)/2].Name, sample: func(c draw.Canvas, at vg.Point) {
			sampleLine(c, at, draw.LineStyle{Color: theme.Accent, Width: 1.5})
		}})
	}
	for _, t := range traces {
		keys = append(keys, key{name: t.Name, sample: c.sample(t)})
	}
	return slices.DeleteFunc(keys, func(k key) bool { return k.name == "" })
}

func (c *chart) sample(t figure.Trace) func(draw.Canvas, vg.Point) {
	color, marker := c.Paint(t)
	if t.Stroke == compute.Usual {
		return swatch(color)
	}
	looks := c.Looks
	return func(c draw.Canvas, at vg.Point) {
		if t.Stroke != compute.Points {
			sampleLine(c, at, lineStyle(t, color, looks))
		}
		if marker > 0 {
			drawMarker(c, at, marker, color, 2.2)
		}
	}
}

// legend sets the keys in centered rows. Of a long run from light to dark it names every few.
func (c *chart) legend() (keys []key, height float64) {
	all := c.keys()
	for i := 0; i < len(all); i += (len(all)-1)/mostKeys + 1 {
		keys = append(keys, all[i])
	}
	x, rowStart := 0.0, 0
	endRow := func(end int) {
		for i := rowStart; i < end; i++ {
			keys[i].at.X += vg.Length(c.width-x) / 2
		}
		x, rowStart, height = 0, end, height+keyPitch
	}
	for i := range keys {
		keys[i].name = c.pen.clip(keys[i].name, tickLabel, 210)
		width := sampleWidth + 3 + c.pen.width(keys[i].name, tickLabel) + 10
		if x+width > c.width {
			endRow(i)
		}
		keys[i].at, x = vg.Point{X: vg.Length(x), Y: vg.Length(-height - 11)}, x+width
	}
	if len(keys) > 0 {
		endRow(len(keys))
		height += 5
	}
	return keys, height
}

func (c *chart) drawLegend(area draw.Canvas, keys []key) {
	for _, k := range keys {
		at := area.Min.Add(k.at)
		k.sample(area, at.Add(vg.Point{X: sampleWidth / 2}))
		c.pen.print(float64(at.X)+sampleWidth+3, float64(-at.Y)+2.6, k.name, tickLabel.in(theme.Ink))
	}
}
