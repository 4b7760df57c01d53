// Package claimcount gives each origin's ultimate claim count, and the trend in the cost of a claim,
// to the methods that rest on them.
package claimcount

import (
	"maps"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/trendfit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
	"github.com/exhibit/exhibit/compute/reserve/internal/shift"
	"github.com/exhibit/exhibit/compute/triangle"
)

var (
	basisSetting = development.BySegment(&compute.Field{
		Label:     "Count basis",
		Choices:   compute.Choices("reported", "closed", "both"),
		Otherwise: "reported, or closed if that is all",
		Help:      "Which counts' chain ladder gives the ultimate count; both takes their mean.",
	})
	closedAverageSetting = development.BySegment(&compute.Field{
		Label:     "Closed average",
		Otherwise: "Counts average",
		Help:      "How the link ratios of closed counts are averaged.",
	})
	closedTailSetting = development.BySegment(&compute.Field{
		Label:     "Closed tail",
		Type:      compute.Factor,
		Range:     compute.Above(0),
		Otherwise: "1",
		Help: "The tail of closed counts. Counts tail is that of reported counts, and the plain Tail reaches " +
			"neither.",
	})
	trendSetting = shift.SeverityTrend("the pooled trend of the average paid, else 0",
		"The annual growth in the cost of a claim.")

	countColumn = &compute.Field{
		Label:      "Count",
		Also:       []string{"Ultimate count"},
		Type:       compute.Number,
		Range:      compute.AtLeast(0),
		MayBeEmpty: true,
		Help:       "The ultimate number of claims.",
	}
	countsTable = &compute.TableSpec{
		Caption:  "Ultimate counts",
		Many:     true,
		Required: []*compute.Field{development.OriginColumn, countColumn},
		Optional: []*compute.Field{development.SegmentColumn, development.NoteColumn},
		Help:     "Typed ultimate counts, which beat the projection.",
	}
)

// Params gives the parameters that a method declares to use a Reader.
func Params() []*compute.Field {
	own := development.Fields(trendSetting, basisSetting, closedAverageSetting, closedTailSetting)
	return append(own, development.SelectionParams()...)
}

// Tables gives the tables that go with Params.
func Tables() []*compute.TableSpec { return append(development.SelectionTables(), countsTable) }

// Reader reads a method's inputs by line. It is for use in Prepare alone; call Done after the last use.
type Reader struct {
	Settings *development.Settings
	Factors  *development.OwnFactors
	Matches  development.Matches

	in    *compute.Inputs
	typed *development.Side
}

// NewReader starts the reading.
func NewReader(in *compute.Inputs, book *development.Book) *Reader {
	return &Reader{Settings: book.Settings(in), Factors: book.OwnFactors(in), in: in, typed: book.Side(in, countsTable)}
}

// Done refuses the cells that fitted no line.
func (r *Reader) Done() {
	r.Factors.Done()
	r.Matches.Refuse(r.in)
}

// ByOrigin gives a line's rows of a side table, by the origin's index.
func (r *Reader) ByOrigin(side *development.Side, l *development.Line) map[int]*development.Row {
	return side.Keyed(r.in, l.Segment, development.OriginColumn, func(row *development.Row) int {
		return r.Matches.Origin(l.Triangle, row)
	})
}

// Counts is one line's.
type Counts struct {
	Reported, Closed *development.Selected // either may be nil
	Ultimates        []float64             // by origin; NaN where there is none

	basis string
	typed map[int]*development.Row
}

// Read develops a line's counts, and selects the ultimate ones.
func (r *Reader) Read(l *development.Line) (c Counts, err error) {
	if s := l.Selected[joint.Reported]; s != nil {
		selection := r.Settings.WithTail(withoutTail(s), development.CountsTail, s.Series)
		if c.Reported, err = s.Reselect(s.Triangle, r.Factors.Of("Counts", s.Series), selection); err != nil {
			return c, err
		}
	}
	if s := l.Selected[joint.Closed]; s != nil {
		selection := r.Settings.WithTail(withoutTail(s), closedTailSetting, s.Series)
		selection.Average = r.Settings.Average(closedAverageSetting, s.Series, selection.Average)
		if c.Closed, err = s.Reselect(s.Triangle, r.Factors.Of("Closed", s.Series), selection); err != nil {
			return c, err
		}
	}
	c.basis = "reported"
	if c.Reported == nil {
		c.basis = "closed"
	}
	if e := r.Settings.Get(basisSetting, l.Series); e.Given {
		possible := (e.Word == "closed" || c.Reported != nil) && (e.Word == "reported" || c.Closed != nil)
		if r.Matches.Try(e, possible,
			"the triangles lack the claim counts for the basis %q; add them, or remove the row") {
			c.basis = e.Word
		}
	}
	c.typed = r.ByOrigin(r.typed, l)
	for i := range l.Triangle.Origins {
		c.Ultimates = append(c.Ultimates, c.selected(joint.Spot{Line: l, I: i}).Float())
	}
	if !r.Named(c.typed, l) {
		r.in.Warn("Ultimate counts with no Segment give the same count to every segment.")
	}
	return c, nil
}

// Named reports whether the rows are the line's own, as they are where there is only one line.
func (r *Reader) Named(rows map[int]*development.Row, l *development.Line) bool {
	return !l.Segment.Study.Segmented() ||
		!slices.ContainsFunc(slices.Collect(maps.Values(rows)), func(row *development.Row) bool { return !row.Named })
}

func withoutTail(s *development.Selected) triangle.Selection {
	selection := s.WithItsTail()
	selection.Tail = 1
	return selection
}

// IsTyped reports whether any of the ultimates was typed.
func (c *Counts) IsTyped() bool { return len(c.typed) > 0 }

func (c *Counts) selected(s joint.Spot) compute.Value {
	if e := c.typed[s.I].Get(countColumn); e.Given {
		return e.Value().Marked(compute.Selected)
	}
	reported, closed := s.Projection(c.Reported).Ultimate, s.Projection(c.Closed).Ultimate
	switch c.basis {
	case "both":
		return compute.Num((reported + closed) / 2).Is("(reported_ultimate + closed_ultimate) / 2")
	case "closed":
		return compute.Num(closed).Is("closed_ultimate")
	}
	return compute.Num(reported).Is("reported_ultimate")
}

// Trend is a line's severity trend.
type Trend struct {
	compute.Value
	Typed  compute.Entry
	Fitted bool
}

// Trend gives the typed trend, else the pooled trend of the average paid, else 0.
func (r *Reader) Trend(l *development.Line) Trend {
	t := Trend{Value: compute.Int(0), Typed: r.Settings.Get(trendSetting, l.Series)}
	if t.Typed.Given {
		t.Value = t.Typed.Value()
	} else if pooled := trendfit.Pooled(shift.Ratio(shift.AveragePaid).Trends(l)); numeric.Finite(pooled) {
		t.Value, t.Fitted = compute.Num(pooled), true
	}
	return t
}

// Check warns of a trend that was not typed.
func (t Trend) Check(x *joint.Exhibits, l *development.Line) {
	if t.Fitted {
		x.Findings.Add("The severity trend is fitted to the average paid%s, and the result leans hard on it. "+
			"It misleads where the mix of closed claims has moved.", l.Segment, "")
	} else if !t.Typed.Given {
		x.Findings.Add("No severity trend is given or can be fitted%s, so it is 0.", l.Segment, "")
	}
}

// Power is a formula's (1 + trend) to a power.
func Power(x *joint.Exhibits, years float64) string {
	return "(1 + " + x.Figure("severity_trend") + ") ^ (" + development.Literal(years) + ")"
}
