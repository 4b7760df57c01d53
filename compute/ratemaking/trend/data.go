package trend

import (
	"cmp"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/reader"
)

var (
	periodColumn = &compute.Field{
		Label: "Period",
		Also:  []string{"Year", "Quarter", "Year ending", "Month", "Accident year", "Calendar year", "Origin"},
		Help:  "As 2025, 2025Q3 or 2025-07. Under Year ending, a row covers the twelve months that end with it.",
	}
	useColumn = &compute.Field{Label: "Use", Type: compute.Flag, Default: "yes", Help: "No leaves the point out."}

	earnedExposure  = figures("Such as car years.", "Exposure", "Earned exposure")
	claimsColumn    = figures("The number of claims.", "Claims", "Claim count")
	lossesColumn    = figures("On one basis throughout, such as paid.", "Losses")
	frequencyColumn = figures("It beats claims over exposure.", frequency.label)
	severityColumn  = figures("It beats losses over claims.", severity.label)
	pureColumn      = figures("It beats losses over exposure.", purePremium.label)
	writtenPremium  = figures("Already at current rate level.", "Written premium", "Premium")
	writtenExposure = figures("Written in the same period.", "Exposure", "Written exposure")
	averageColumn   = figures("At current rate level. It beats premium over exposure.", averagePremium.label)

	lossTable = &compute.TableSpec{
		Caption:  "Loss trend data",
		Required: []*compute.Field{periodColumn},
		Optional: []*compute.Field{
			earnedExposure, claimsColumn, lossesColumn, frequencyColumn, severityColumn, pureColumn, useColumn,
			coverage.SegmentColumn,
		},
		Help: "A row for each point. For single quarters or months, head the first column Period. " +
			"A segment with no rows of its own takes those with no segment.",
		// The header says what a row covers, and trend data are usually by year ending.
		Blank: [][]string{{
			"Year ending", "Exposure", "Claims", "Losses", frequency.label, severity.label, purePremium.label, "Use",
			"Segment",
		}},
	}
	premiumTable = &compute.TableSpec{
		Caption:  "Premium trend data",
		Required: []*compute.Field{periodColumn},
		Optional: []*compute.Field{writtenPremium, writtenExposure, averageColumn, useColumn, coverage.SegmentColumn},
		Help:     "Likewise, for the average premium.",
		Blank:    [][]string{{"Year ending", "Written premium", "Exposure", averagePremium.label, "Use", "Segment"}},
	}
)

func figures(help, label string, also ...string) *compute.Field {
	return &compute.Field{Label: label, Also: also, Type: compute.Amount, Help: help}
}

// dataRow is a row of either table. In the premium table, amount is premium and perExposure its average.
type dataRow struct {
	calendar.Span
	used                             bool
	exposure, claims, amount         compute.Entry
	frequency, severity, perExposure figure
}

// figure is a point's value, typed or worked out. It has no sources where the row does not give it.
type figure struct {
	number  float64
	shown   compute.Value
	sources []compute.Entry
}

// quotient is the typed figure, else one cell over another.
func quotient(typed, top, bottom compute.Entry) figure {
	switch {
	case typed.Given:
		return figure{number: typed.Number, shown: typed.Value().Fixed(), sources: []compute.Entry{typed}}
	case top.Given && bottom.Given:
		x := numeric.Quotient(top.Number, bottom.Number)
		return figure{number: x, shown: compute.Num(x), sources: []compute.Entry{top, bottom}}
	}
	return figure{number: math.NaN()}
}

func (r reading) readData(losses, premiums *compute.Rows) {
	seg := r.seg
	seg.lossRows = r.rows(losses, func(d *dataRow, row int) {
		d.exposure = losses.Get(row, earnedExposure)
		d.claims = losses.Get(row, claimsColumn)
		d.amount = losses.Get(row, lossesColumn)
		d.frequency = quotient(losses.Get(row, frequencyColumn), d.claims, d.exposure)
		d.severity = quotient(losses.Get(row, severityColumn), d.amount, d.claims)
		d.perExposure = quotient(losses.Get(row, pureColumn), d.amount, d.exposure)
		if d.perExposure.sources == nil && d.frequency.sources != nil && d.severity.sources != nil {
			x := d.frequency.number * d.severity.number
			d.perExposure = figure{
				number:  x,
				shown:   compute.Num(x).Is("frequency * severity"),
				sources: slices.Concat(d.frequency.sources, d.severity.sources),
			}
		}
	})
	seg.premiumRows = r.rows(premiums, func(d *dataRow, row int) {
		d.exposure = premiums.Get(row, writtenExposure)
		d.amount = premiums.Get(row, writtenPremium)
		d.perExposure = quotient(premiums.Get(row, averageColumn), d.amount, d.exposure)
	})
	perExposure := func(d dataRow) figure { return d.perExposure }
	seg.frequency = r.series(frequency, losses, seg.lossRows, func(d dataRow) figure { return d.frequency })
	seg.severity = r.series(severity, losses, seg.lossRows, func(d dataRow) figure { return d.severity })
	seg.purePremium = r.series(purePremium, losses, seg.lossRows, perExposure)
	seg.averagePremium = r.series(averagePremium, premiums, seg.premiumRows, perExposure)
	if seg.lossRows != nil && seg.frequency.points == nil && seg.severity.points == nil &&
		seg.purePremium.points == nil {
		r.in.Refuse(losses.Faultf("Loss trend data gives no series%s; add two of Exposure, Claims and Losses, or "+
			"one of Frequency, Severity and Pure premium", r.of()))
	}
	if seg.premiumRows != nil && seg.averagePremium.points == nil {
		r.in.Refuse(premiums.Faultf("Premium trend data gives no series%s; add Written premium with Exposure, or "+
			"Average premium", r.of()))
	}
}

// rows gives the segment's rows of a table, oldest first. fill reads the figures.
func (r reading) rows(table *compute.Rows, fill func(d *dataRow, row int)) (rows []dataRow) {
	if table == nil {
		return nil
	}
	periods := calendar.Reading{
		YearEnd:     r.seg.timing.YearEnd,
		YearEnding:  coverage.Headed(table, periodColumn, "Year ending"),
		DateByMonth: true,
	}
	byKey, byTime := map[string]int32{}, map[calendar.Months]int32{}
	for _, row := range r.book.OwnElseShared(table, r.index) {
		period := table.Get(row, periodColumn)
		span, ok := periods.Read(r.in, period)
		if !ok {
			continue
		}
		if first := cmp.Or(byKey[span.Key], byTime[span.Middle()]); first > 0 {
			r.in.Refuse(period.Faultf("the period %s is repeated from row %d; keep one of the rows", span.Key, first))
		}
		byKey[span.Key], byTime[span.Middle()] = period.Cell.At.Row, period.Cell.At.Row
		if period.Cell.Kind == reader.Date && !periods.YearEnding {
			r.in.Warn("Each date in the trend data (%s) is taken for the twelve months that end with it, and not for a single "+
				"quarter or month.", table.Table.At)
		}
		d := dataRow{Span: span, used: table.Get(row, useColumn).Yes()}
		fill(&d, row)
		r.checkPositive(d)
		rows = append(rows, d)
	}
	slices.SortFunc(rows, func(a, b dataRow) int { return cmp.Compare(a.Middle(), b.Middle()) })
	return rows
}

func (r reading) checkPositive(d dataRow) {
	sources := slices.Concat(d.frequency.sources, d.severity.sources, d.perExposure.sources)
	if i := slices.IndexFunc(sources, func(e compute.Entry) bool { return e.Number <= 0 }); i >= 0 && d.used {
		r.in.Refuse(sources[i].Faultf("%s is not above 0, so no trend can be fitted; mend it, or type no in a "+
			"column Use", sources[i].Text()))
	}
}

func (r reading) series(m measure, table *compute.Rows, rows []dataRow, read func(dataRow) figure) series {
	s := series{measure: m, table: table}
	var lacking []string
	for _, d := range rows {
		if f := read(d); f.sources != nil {
			s.points = append(s.points, point{Span: d.Span, value: f.number, used: d.used})
		} else if d.used {
			lacking = append(lacking, d.Key)
		}
	}
	if s.points != nil && lacking != nil {
		r.in.Warn("The fits to %s%s leave out %s, where a figure is missing.", m.noun, r.of(), compute.Some(lacking))
	}
	return s
}
