package xlsx

import (
	"bytes"
	_ "embed" // for the chart's XML
	"encoding/xml"
	"fmt"
	"math"
	"strings"
	"sync"
	"text/template"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/figure"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
)

// excelize anchors each chart, but its part comes from this template: excelize
// offers no log scale across, no cached values and no way to drop a legend entry.
//
//go:embed chart.xml
var chartXML string

var chartTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("chart").Funcs(template.FuncMap{"escape": escape}).Parse(chartXML))
})

func escape(s string) string {
	var escaped strings.Builder
	_ = xml.EscapeText(&escaped, []byte(spreadsheet.Cut(spreadsheet.Text(s), maxStringLength))) // a builder takes everything
	return escaped.String()
}

const maxSeries = 255 // Excel's limit

// chartPart is what the template needs.
type chartPart struct {
	Bars, Lines                    []seriesPart
	IsScatter, IsStacked, Sideways bool
	X, Y                           axisPart
	HasLegend                      bool
	Unlisted                       []int // the series that the legend leaves out
}

type axisPart struct {
	Title, Format string
	Log           bool
	Min, Max      string // "" to let Excel choose
}

type seriesPart struct {
	Index               int
	Name, NameCell      string
	Color, Marker       string
	Width               int // in 12,700ths of a point; 0 for no line
	Dashed, IsInvisible bool
	X, Y                cellsPart
	Labels              []labelPart
}

type cellsPart struct {
	Range  string
	Count  int
	Points string // the cached values
}

type labelPart struct {
	Index int
	Text  string
}

func (c *chart) write(w *writer) {
	const rowPixels = 16 // as excelize counts them
	anchor := w.sheet.at(w.row, 1)
	w.check(w.file.AddChart(w.sheet.name, anchor.name(), &excelize.Chart{
		Type: excelize.Line, Dimension: excelize.ChartDimension{Width: 760, Height: (chartRows - 1) * rowPixels},
		Format: excelize.GraphicOptions{OffsetY: 4, AltText: spreadsheet.Cut(spreadsheet.Text(c.Title), maxStringLength)},
	}))
	var part bytes.Buffer
	w.check(chartTemplate().Execute(&part, c.part()))
	w.charts++
	w.file.Pkg.Store(fmt.Sprintf("xl/charts/chart%d.xml", w.charts), part.Bytes())
}

func (c *chart) part() chartPart {
	x, y := c.Extent()
	p := chartPart{
		IsScatter: c.Categories == nil, Sideways: c.Kind == compute.TornadoChart && c.series[0].Stroke == compute.Usual,
		IsStacked: c.Kind == compute.StackedBarChart || c.Kind == compute.BridgeChart,
		X:         newAxisPart(c.X, x, true), Y: newAxisPart(c.Y, y, c.Kind == compute.BridgeChart && y.Low > 0),
	}
	drawn := c.series[:min(len(c.series), maxSeries)]
	if c.Kind == compute.BridgeChart {
		drawn = drawn[1:] // the steps themselves only feed the formulas
	}
	for _, bars := range []bool{true, false} {
		for _, s := range drawn {
			if (s.Stroke == compute.Usual) != bars || !bars && p.Sideways {
				continue
			}
			part := c.seriesPart(s, len(p.Bars)+len(p.Lines))
			if bars {
				p.Bars = append(p.Bars, part)
			} else {
				p.Lines = append(p.Lines, part)
			}
			if s.Name == "" {
				p.Unlisted = append(p.Unlisted, part.Index)
			}
		}
	}
	p.HasLegend = len(p.Unlisted) < len(p.Bars)+len(p.Lines) && c.Kind != compute.BridgeChart && c.Looks <= 40
	return p
}

// newAxisPart leaves the ends of an axis to Excel, so that they follow a changed input, unless it would choose badly.
func newAxisPart(axis compute.Axis, span figure.Span, fixed bool) axisPart {
	scale := figure.NewScale(span, axis, 8)
	p := axisPart{Title: axis.Title, Log: axis.Log, Format: spreadsheet.NumberFormat(scale.Type(scale.Ticks[0]))}
	switch {
	case axis.Log:
		p.Min = spellNumber(math.Pow10(int(math.Floor(math.Log10(span.Low)))))
		p.Format = spreadsheet.NumberFormat(scale.Type(math.Pow10(int(math.Floor(math.Log10(span.Low))))))
	case fixed:
		p.Min, p.Max = spellNumber(scale.Low), spellNumber(scale.High)
	}
	return p
}

func (c *chart) seriesPart(s *series, index int) seriesPart {
	name, y := s.first, s.first
	name.col, y.col = labelColumn, dataColumn+1
	cells := func(from address) cellsPart {
		return cellsPart{Range: from.absolute(from.sheet.at(from.row+len(s.Points)-1, from.col)), Count: len(s.Points)}
	}
	p := seriesPart{
		Index: index, Name: s.Name, NameCell: name.absolute(name), Color: s.color.Hex(), Marker: "none", Width: 19050,
		Dashed: s.Stroke == compute.Dashed, IsInvisible: s.invisible, X: cells(s.first), Y: cells(y),
	}
	if s.marker > 0 && (s.Stroke == compute.Points || len(s.Points) <= 30) {
		p.Marker = []string{"circle", "square", "triangle", "diamond", "x"}[(s.marker-1)%5]
	}
	switch {
	case s.Stroke == compute.Points:
		p.Width = 0
	case s.isRule:
		p.Width = 9525
	}
	var xs, ys strings.Builder
	const cached = `<c:pt idx="%d"><c:v>%s</c:v></c:pt>`
	for i, point := range s.Points {
		if c.Categories != nil {
			fmt.Fprintf(&xs, cached, i, escape(c.Category(i)))
		} else {
			fmt.Fprintf(&xs, cached, i, spellNumber(point.X))
		}
		if !point.IsGap() {
			fmt.Fprintf(&ys, cached, i, spellNumber(point.Y))
		}
		if point.Label != "" && len(s.Points) <= 40 {
			p.Labels = append(p.Labels, labelPart{i, point.Label})
		}
	}
	p.X.Points, p.Y.Points = xs.String(), ys.String()
	return p
}
