package coverage

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
	"github.com/exhibit/exhibit/reader"
)

// The parameters that say how periods and policies lie in time.
var (
	PolicyTerm = Setting(&compute.Field{
		Label:   "Policy term",
		Type:    compute.Number,
		Unit:    "months",
		Range:   compute.Above(0).AtMost(1200),
		Default: "12",
		Help:    "How long a policy runs.",
	})
	PeriodBasis = Setting(&compute.Field{
		Label:   "Period basis",
		Choices: compute.Choices("calendar", "policy"),
		Default: "calendar",
		Help: "Calendar: premium earned, and accidents, in the period. Policy: policies written in it; " +
			"use this for written premium too.",
	})
	YearEndMonth = Setting(&compute.Field{
		Label:   "Year end month",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(12),
		Default: "12",
		Help:    "For fiscal years. With 9, the year 2025 begins on 1 October 2024.",
	})
	EffectiveDate = Setting(&compute.Field{
		Label: "Effective date",
		Help:  "When the new rates start, as 2026-07-01.",
	})
)

var (
	originColumn = &compute.Field{
		Label: "Origin",
		Also:  []string{"Year", "Period", "Accident year", "Calendar year", "Policy year", "Year ending"},
		Help:  "As 2025, 2025H1, 2025Q3 or 2025-07. A date names the twelve months that end with its month.",
	}
	premiumColumn = &compute.Field{
		Label: "Earned premium",
		Also:  []string{"Premium"},
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "At the rates that were charged.",
	}
	exposureColumn = &compute.Field{
		Label: "Exposure",
		Also:  []string{"Earned exposure"},
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "Such as car years.",
	}
	onLevelColumn      = factorColumn("On-level factor")
	benefitColumn      = factorColumn("Benefit factor")
	premiumTrendColumn = factorColumn("Premium trend factor")
	lossTrendColumn    = factorColumn("Loss trend factor")

	// ExperienceTable gives a filing's segments and periods.
	ExperienceTable = &compute.TableSpec{
		Caption:  "Rate experience",
		Required: []*compute.Field{originColumn},
		Optional: []*compute.Field{
			premiumColumn, exposureColumn, onLevelColumn, benefitColumn, premiumTrendColumn, lossTrendColumn,
			SegmentColumn,
			// These belong to the table, though no figure rests on them.
			{Label: "Losses", Unlisted: true},
			{Label: "Claims", Unlisted: true},
			{Label: "Weight", Unlisted: true},
			{Label: "Ultimate", Unlisted: true},
			{Label: "Development factor", Unlisted: true},
		},
		Help: "A row for each period, in any order. All the ratemaking methods share it.",
	}
)

func factorColumn(label string) *compute.Field {
	return &compute.Field{
		Label: label,
		Type:  compute.Factor,
		Range: compute.Above(0),
		Help:  "Where filled, it beats the computed factor.",
	}
}

// Period is a row of Rate experience. An entry that is not Given has NaN for its number.
type Period struct {
	calendar.Span
	Origin, Premium, Exposure                 compute.Entry
	OnLevel, Benefit, PremiumTrend, LossTrend compute.Entry // typed factors
}

// Timing is how a segment's policies and periods lie in time.
type Timing struct {
	Term     compute.Entry // in months
	ByPolicy bool          // a period holds the policies written in it
	YearEnd  int
}

// Timing reads a segment's timing.
func (b *Book) Timing(segment int) Timing {
	return Timing{
		Term:     b.Get(segment, PolicyTerm),
		ByPolicy: b.Get(segment, PeriodBasis).Word == "policy",
		YearEnd:  b.Get(segment, YearEndMonth).Int(),
	}
}

// HasExperience reports whether there is a table Rate experience.
func (b *Book) HasExperience() bool { return b.experience != nil }

// Headed reports whether a table's column is headed by one spelling of its field.
func Headed(rows *compute.Rows, f *compute.Field, header string) bool {
	col := input.ColumnOf(rows.Table, f)
	return col >= 0 && reader.Key(rows.Table.Columns[col].Name) == reader.Key(header)
}

// Periods reads a segment's experience, oldest first.
func (b *Book) Periods(segment int, timing Timing) []Period {
	rows := b.experience
	if rows == nil {
		return nil
	}
	if Headed(rows, originColumn, "Policy year") && !timing.ByPolicy {
		b.in.Warn("The experience is headed Policy year, but the period basis is calendar. " +
			"It is taken as premium earned, and accidents, in each year.")
	}
	reading := calendar.Reading{YearEnd: timing.YearEnd, YearEnding: Headed(rows, originColumn, "Year ending")}
	spans := map[int]calendar.Span{}
	key := func(row int) string {
		spans[row], _ = reading.Read(b.in, rows.Get(row, originColumn))
		return cmp.Or(spans[row].Key, rows.Get(row, originColumn).Text())
	}
	repeated := func(row, first int) {
		b.in.Refuse(rows.Get(row, originColumn).Faultf("the period %s is repeated from row %d; keep one of the rows",
			spans[row].Key, rows.Get(first, originColumn).Cell.At.Row))
	}
	var periods []Period
	for _, row := range Merged(b, rows, segment, key, repeated) {
		periods = append(periods, Period{
			Span:         spans[row],
			Origin:       rows.Get(row, originColumn),
			Premium:      rows.Get(row, premiumColumn),
			Exposure:     rows.Get(row, exposureColumn),
			OnLevel:      rows.Get(row, onLevelColumn),
			Benefit:      rows.Get(row, benefitColumn),
			PremiumTrend: rows.Get(row, premiumTrendColumn),
			LossTrend:    rows.Get(row, lossTrendColumn),
		})
	}
	slices.SortStableFunc(periods, func(p, q Period) int { return cmp.Compare(p.Start, q.Start) })
	for i := 1; i < len(periods); i++ {
		if p, before := periods[i], periods[i-1]; p.Start < before.End {
			b.in.Refuse(p.Origin.Faultf("the period %s overlaps %s in row %d; keep one of the rows",
				p.Key, before.Key, before.Origin.Cell.At.Row))
		}
	}
	return periods
}

// YearFromText reads a year such as CY 2024.
func YearFromText(c reader.Cell) (float64, bool) {
	p, ok := reader.ParsePeriod(c)
	return float64(p.Start / 12), ok && p.Months == 12 && !p.Index
}
