package xlsx

import (
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/figure"
	"github.com/exhibit/exhibit/templates/theme"
)

const (
	chartPoints = 1500
	chartRows   = 21
	dataColumn  = labelColumn + 1 // of X; Y is next
)

// chart is a native chart with the block of cells that it is drawn from.
type chart struct {
	*figure.Figure
	series []*series
}

// series is one run of rows in the block.
type series struct {
	figure.Trace
	color     theme.Color
	marker    int // from 1; 0 for none
	isRule    bool
	invisible bool
	formulas  []string // of Y, in place of links; {first}, {this} and {before} are cells of the first series
	first     address  // of X
}

func planCharts(s *sheet, descriptions []compute.Chart) (charts []*chart) {
	for _, description := range descriptions {
		f := figure.New(description, chartPoints)
		if f == nil {
			continue
		}
		c := &chart{Figure: f}
		s.together(func() {
			s.heading("Chart: " + f.Title)
			if f.Kind == compute.HeatMap {
				c.planHeatMap(s)
				return
			}
			c.makeSeries()
			charts = append(charts, c)
			s.add(chartRows, c.write)
		})
		s.paragraph(f.Note, aside)
	}
	return charts
}

func (c *chart) makeSeries() {
	fan, traces := c.Fan()
	for i, t := range fan {
		fromMiddle := max(i, len(fan)-1-i) - len(fan)/2
		c.series = append(c.series, &series{Trace: t, color: theme.Accent.Mix(theme.Paper, 0.8*float64(fromMiddle)/float64(len(fan)/2+1))})
	}
	for _, t := range traces {
		if t.Stroke == compute.Usual && c.Kind == compute.BridgeChart {
			c.bridge(t)
			continue
		}
		s := &series{Trace: t}
		s.color, s.marker = c.Paint(t)
		switch {
		case t.Stroke == compute.Usual && c.Categories == nil:
			s.Points, s.Stroke, s.color = outline(t), compute.Solid, theme.Series(4, 5)
		case t.Stroke == compute.Steps && c.Categories == nil:
			s.Points = t.Stairs()
		}
		c.series = append(c.series, s)
	}
	c.addRules()
	if c.Categories != nil {
		for _, s := range c.series {
			s.Points = c.byCategory(s.Points)
		}
	}
	c.series = slices.DeleteFunc(c.series, func(s *series) bool { return len(s.Points) == 0 })
}

// outline draws a histogram's bars as one line, so that curves and rules can share its axis of figures.
func outline(t figure.Trace) (points []figure.Point) {
	half := t.BinWidth() / 2
	for _, p := range t.Points {
		for _, x := range []float64{p.X - half, p.X + half} {
			points = append(points, figure.Point{X: x, Y: p.Y, XValue: compute.Num(x), YValue: p.YValue})
		}
	}
	return points
}

// byCategory gives one point for each category, in order.
func (c *chart) byCategory(points []figure.Point) []figure.Point {
	all := make([]figure.Point, len(c.Categories))
	for i, v := range c.Categories {
		all[i] = figure.Gap(float64(i), v)
	}
	for _, p := range points {
		all[int(p.X)].Y, all[int(p.X)].YValue = p.Y, p.YValue
	}
	return all
}

// bridge floats each step on an invisible bar. A step that crosses zero has a part on either side.
func (c *chart) bridge(t figure.Trace) {
	from, to := t.Bridge()
	c.series = []*series{
		{Trace: figure.Trace{Name: t.Name, Points: t.Points}, invisible: true},
		{invisible: true}, {color: theme.Accent}, {color: theme.Accent},
	}
	for i, p := range t.Points {
		start, end := "SUM({first}:{before})", "SUM({first}:{this})"
		if i == 0 || i == len(t.Points)-1 {
			start, end = "0", "N({this})"
		}
		low, high := min(from[i], to[i]), max(from[i], to[i])
		lowText, highText := "MIN("+start+","+end+")", "MAX("+start+","+end+")"
		for n, part := range []struct {
			name, formula string
			y             float64
		}{
			{"Base", "MAX(0," + lowText + ")+MIN(0," + highText + ")", max(0, low) + min(0, high)},
			{"Above zero", "MAX(0," + highText + ")-MAX(0," + lowText + ")", max(0, high) - max(0, low)},
			{"Below zero", "MIN(0," + lowText + ")-MIN(0," + highText + ")", min(0, low) - min(0, high)},
		} {
			s := c.series[n+1]
			s.Name, s.formulas = part.name, append(s.formulas, part.formula)
			s.Points = append(s.Points, figure.Point{X: p.X, Y: part.y, XValue: p.XValue})
		}
	}
}

// addRules draws each rule as a series. One that would cross an axis of categories is named in the note.
func (c *chart) addRules() {
	x, y := c.Extent()
	for _, r := range c.DrawnRules() {
		if c.Categories != nil && (r.Vertical || c.Kind == compute.TornadoChart || c.Kind == compute.BridgeChart) {
			kind := c.Y.Type
			if r.Vertical {
				kind = c.X.Type
			}
			c.Note = strings.TrimSpace(c.Note + " " + r.Label + ": " + strings.Join(slices.Compact([]string{kind.Prose(r.At), kind.Prose(r.To)}), " to ") + ".")
			continue
		}
		for i, at := range slices.Compact([]float64{r.At, r.To}) {
			s := &series{Trace: figure.Trace{Name: []string{r.Label, ""}[i], Stroke: compute.Dashed}, color: theme.Ink, isRule: true}
			switch {
			case c.Categories != nil:
				for i := range c.Categories {
					s.Points = append(s.Points, figure.Point{X: float64(i), Y: at})
				}
			case r.Vertical:
				s.Points = []figure.Point{{X: at, Y: y.Low}, {X: at, Y: y.High}}
			default:
				s.Points = []figure.Point{{X: x.Low, Y: at}, {X: x.High, Y: at}}
			}
			c.series = append(c.series, s)
		}
	}
}

func (c *chart) types() (x, y compute.Type) {
	var xs, ys []float64
	for _, t := range c.Traces {
		for _, p := range t.Points {
			xs, ys = append(xs, p.XValue.Float()), append(ys, p.Y)
		}
	}
	return c.X.Type.Fit(xs...), c.Y.Type.Fit(ys...)
}

// planData plans the block, below all that is printed.
func (c *chart) planData(s *sheet) {
	xType, yType := c.types()
	x, y := c.Extent()
	s.widen(dataColumn, textWidth(xType.Print(-max(-x.Low, x.High)))+2)
	s.widen(dataColumn+1, textWidth(yType.Print(-max(-y.Low, y.High)))+2)
	s.heading("Data of the chart: " + c.Title)
	s.add(1, func(w *writer) {
		for i, label := range []string{"Series", c.X.Title, c.Y.Title} {
			w.text(labelColumn+i, label, head.with(ruledAbove|ruledBelow).aligned(i == 0))
			w.fit(label, s.widths[labelColumn+i-1]-1.5)
		}
		w.next()
	})
	for _, one := range c.series {
		one.first = s.at(s.add(len(one.Points), func(w *writer) {
			w.text(labelColumn, one.Name, plain)
			for i, p := range one.Points {
				if c.Categories != nil {
					w.text(dataColumn, c.Category(i), plain.aligned(false))
				} else {
					w.point(dataColumn, p.X, p.XValue, xType)
				}
				if top := c.series[0].first.row; one.formulas != nil {
					cell := func(n int) string { return s.at(top+n, dataColumn+1).name() }
					formula := strings.NewReplacer("{first}", cell(0), "{this}", cell(i), "{before}", cell(i-1)).Replace(one.formulas[i])
					w.number(dataColumn+1, p.Y, formula, plain.showing(compute.Num(p.Y), yType))
				} else if !p.IsGap() {
					w.point(dataColumn+1, p.Y, p.YValue, yType)
				}
				w.next()
			}
		}), dataColumn)
	}
}

// point writes a chart's figure, linked to the table or the input that it came from.
func (w *writer) point(col int, x float64, v compute.Value, t compute.Type) {
	at, _ := w.copyOf(v)
	if ref, ok := v.Cell(); ok && showsItself(ref.Value()) && ref.Value().Float() == x && w.placeOf(ref).sheet != nil {
		at = w.placeOf(ref)
	}
	formula := ""
	if at.sheet != nil {
		formula = at.from(w.sheet)
	}
	w.number(col, x, formula, plain.showing(compute.Num(x), t))
}

// planHeatMap uses cells with a color scale, which is Excel's own heat map.
func (c *chart) planHeatMap(s *sheet) {
	_, kind := c.types()
	_, y := c.Extent()
	for i := range c.Categories {
		s.widen(dataColumn+i, textWidth(kind.Print(-max(-y.Low, y.High)))+2)
	}
	s.add(len(c.Traces)+2, func(w *writer) {
		w.text(dataColumn, c.X.Title, aside)
		w.next()
		w.text(labelColumn, c.Y.Title, head.with(ruledBelow))
		for i := range c.Categories {
			w.text(dataColumn+i, c.Category(i), head.with(ruledBelow).aligned(false))
			w.fit(c.Category(i), s.widths[dataColumn+i-1]-1.5)
		}
		w.next()
		area := s.at(w.row, dataColumn).name() + ":" + s.at(w.row+len(c.Traces)-1, dataColumn+len(c.Categories)-1).name()
		w.check(w.file.SetConditionalFormat(s.name, area, []excelize.ConditionalFormatOptions{{
			Type: "2_color_scale", Criteria: "=", MinType: "min", MaxType: "max", MinColor: "#F4F7FB", MaxColor: "#6FA0D0",
		}}))
		for _, t := range c.Traces {
			w.text(labelColumn, t.Name, plain)
			for _, p := range t.Points {
				if !p.IsGap() {
					w.point(dataColumn+int(p.X), p.Y, p.YValue, kind)
				}
			}
			w.next()
		}
	})
}
