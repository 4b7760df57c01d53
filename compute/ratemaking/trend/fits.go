package trend

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/trendfit"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
)

// fitted names, in a formula, the points of a fit. Their time runs from the latest, to keep the sums well scaled.
const fitted = "points[rank >= 1, rank <= points]"

func (f fit) scale() string {
	if f.Form == trendfit.Linear {
		return "value"
	}
	return "log_value"
}

func (f fit) slopeCell() compute.Value {
	return compute.Num(f.Slope).Is(fmt.Sprintf(
		"(points * sum(%s, offset * %s) - sum(%[1]s, offset) * sum(%[1]s, %[2]s)) / "+
			"(points * sum(%[1]s, offset * offset) - sum(%[1]s, offset) ^ 2)", fitted, f.scale()))
}

func (f fit) latestCell() compute.Value {
	level := fmt.Sprintf("average(%s, %s) - slope * average(%[1]s, offset)", fitted, f.scale())
	if f.Form == trendfit.Exponential {
		level = "exp(" + level + ")"
	}
	return compute.Num(f.latest()).Is(level)
}

func (f fit) annualCell() compute.Value {
	if f.Form == trendfit.Linear {
		return compute.Num(f.Annual()).Is("slope / fitted_latest")
	}
	return compute.Num(f.Annual()).Is("exp(slope) - 1")
}

func (s *study) fits(a *compute.Analysis) {
	type row struct {
		fit
		segment string
		inUse   bool
	}
	// One column holds frequencies and severities, so each cell takes the decimals that suit it.
	own := func(v compute.Value) compute.Value { return v.As(compute.Number.Fit(v.Float())) }
	t := exhibit.Rows(a, "fits", "Fitted trends", nil,
		exhibit.Text("segment", "Segment", func(r row) string { return r.segment }).Group(),
		exhibit.Text("series", "Series", func(r row) compute.Value { return r.series.word() }).Key(),
		exhibit.Text("curve", "Curve", row.curve).Key(),
		exhibit.Count("points", "Latest points", func(r row) int { return r.Points }).Key(),
		exhibit.Typed("annual_change", "Annual change", rateType, func(r row) compute.Value {
			if r.inUse {
				return r.annualCell().Marked(compute.Strong)
			}
			return r.annualCell()
		}).Noted("exp(slope) − 1; for a line, the slope over the fitted latest value. Those in use are bold."),
		exhibit.Number("slope", "Slope", func(r row) compute.Value { return own(r.slopeCell()) }).
			Noted("By least squares on time in years; for an exponential, of the logarithm."),
		exhibit.Number("slope_se", "Its standard error", func(r row) compute.Value {
			return own(compute.Num(r.SlopeSE))
		}),
		exhibit.Factor("r_squared", "R²", func(r row) float64 { return r.RSquared }),
		exhibit.Number("fitted_latest", "Fitted latest value", func(r row) compute.Value {
			return own(r.latestCell())
		}).
			Noted("The curve at the latest point in use."),
	)
	var printed []bool
	for _, seg := range s.segments {
		for _, ser := range seg.allSeries() {
			for _, form := range []trendfit.Form{trendfit.Exponential, trendfit.Linear} {
				alike := func(rt *rate) bool { return rt.fit != nil && rt.series == ser && rt.fit.Form == form }
				for _, n := range ser.counts() {
					inUse := slices.ContainsFunc(seg.rates, func(rt *rate) bool {
						return alike(rt) && rt.fit.Points == n
					})
					t.Add(row{fit: ser.fit(form, n), segment: seg.name, inUse: inUse})
					printed = append(printed, form == trendfit.Exponential || slices.ContainsFunc(seg.rates, alike))
				}
			}
		}
	}
	t.PrintRow = func(row int) bool { return printed[row] }
	coverage.HideIfEmpty(t.Table)
}

// segmentRow is a row of data in its segment.
type segmentRow struct {
	dataRow
	segment string
}

// dataTable sets out one of the input tables. A column with no figures is not printed.
func (s *study) dataTable(a *compute.Analysis, id, title string, of func(*segment) []dataRow,
	figures ...exhibit.Column[segmentRow],
) *compute.Table {
	var rows []segmentRow
	for _, seg := range s.segments {
		for _, d := range of(seg) {
			rows = append(rows, segmentRow{dataRow: d, segment: seg.name})
		}
	}
	period := "Period"
	if len(rows) > 0 && rows[0].Length() == 12 && len(rows[0].Key) > len("2025") {
		period = "Year ending"
	}
	t := exhibit.Rows(a, id, title, rows, slices.Concat(
		[]exhibit.Column[segmentRow]{
			exhibit.Text("segment", "Segment", func(r segmentRow) string { return r.segment }).Group(),
			exhibit.Text("period", period, func(r segmentRow) string { return r.Key }).Key(),
		},
		figures,
		[]exhibit.Column[segmentRow]{
			exhibit.Text("used", "In use", func(r segmentRow) bool { return r.used }).
				PrintedIf(slices.ContainsFunc(rows, func(r segmentRow) bool { return !r.used })),
		})...)
	for c := range t.Columns {
		if !slices.ContainsFunc(t.Rows, func(row []compute.Value) bool { return !row[c].IsNull() }) {
			t.Columns[c].Hidden = true
		}
	}
	coverage.HideIfEmpty(t.Table)
	return t.Table
}

func (s *study) lossData(a *compute.Analysis) *compute.Table {
	return s.dataTable(a, "loss_data", "Loss trend data", func(seg *segment) []dataRow { return seg.lossRows },
		exhibit.Amount("exposure", "Exposure", func(r segmentRow) compute.Entry { return r.exposure }),
		exhibit.Amount("claims", "Claims", func(r segmentRow) compute.Entry { return r.claims }),
		exhibit.Amount("losses", "Losses", func(r segmentRow) compute.Entry { return r.amount }),
		exhibit.Number(frequency.id, frequency.label, func(r segmentRow) compute.Value { return r.frequency.shown }).
			Is("claims / exposure"),
		exhibit.Amount(severity.id, severity.label, func(r segmentRow) compute.Value { return r.severity.shown }).
			Is("losses / claims"),
		exhibit.Amount(purePremium.id, purePremium.label, segmentRow.shownPerExposure).Is("losses / exposure"),
	)
}

func (s *study) premiumData(a *compute.Analysis) *compute.Table {
	return s.dataTable(a, "premium_data", "Premium trend data", func(seg *segment) []dataRow { return seg.premiumRows },
		exhibit.Amount("premium", "Written premium at current rate level", func(r segmentRow) compute.Entry {
			return r.amount
		}),
		exhibit.Amount("exposure", "Exposure", func(r segmentRow) compute.Entry { return r.exposure }),
		exhibit.Amount(averagePremium.id, averagePremium.label, segmentRow.shownPerExposure).Is("premium / exposure"),
	)
}

func (r segmentRow) shownPerExposure() compute.Value { return r.perExposure.shown }

// points is the working of the fits, for the workbook.
func (s *study) points(a *compute.Analysis) {
	type row struct {
		point
		measure
		segment string
		rank    int
		offset  float64
	}
	inUse := func(r row) bool { return r.used }
	t := exhibit.Rows(a, "points", "Points of the fits", nil,
		exhibit.Text("segment", "Segment", func(r row) string { return r.segment }).Group(),
		exhibit.Text("series", "Series", row.word).Key(),
		exhibit.Text("period", "Period", func(r row) string { return r.Key }).Key(),
		exhibit.Year("time", "Middle, in years", func(r row) float64 { return r.Middle().Years() }).Digits(3),
		exhibit.Number("value", "Value", func(r row) compute.Value {
			table := "loss_data."
			if r.measure == averagePremium {
				table = "premium_data."
			}
			return compute.Num(r.value).Is(table + r.id).As(compute.Number.Fit(r.value))
		}),
		exhibit.Text("used", "In use", inUse),
		exhibit.Count("rank", "Place from the latest", func(r row) int { return r.rank }).Where(inUse),
		exhibit.Number("offset", "Years from the latest", func(r row) float64 { return r.offset }).
			Digits(3).Where(inUse),
		exhibit.Number("log_value", "Logarithm", func(r row) float64 { return math.Log(r.value) }).
			Digits(4).Is("ln(value)").Where(inUse),
	)
	t.Show = compute.NotInPDF
	for _, seg := range s.segments {
		for _, ser := range seg.allSeries() {
			used := ser.inUse()
			rank := len(used)
			for _, p := range ser.points {
				r := row{point: p, measure: ser.measure, segment: seg.name, rank: rank}
				if p.used {
					r.offset = (p.Middle() - used[len(used)-1].Middle()).Years()
					rank--
				}
				t.Add(r)
			}
		}
	}
	coverage.HideIfEmpty(t.Table)
}
