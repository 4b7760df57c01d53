package trend

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/feed"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
	"github.com/exhibit/exhibit/compute/ratemaking/onlevel"
)

// Method declares trend.
var Method = &compute.Method{
	ID:    "trend",
	Title: "Loss and premium trend",
	Question: "How fast are claim frequency, severity and average premium moving, and what factor carries each " +
		"past period to the time when the new rates apply?",
	Source: coverage.Source + ", chapters 5 and 6.",
	Params: slices.Concat(
		[]*compute.Field{
			coverage.EffectiveDate, monthsInEffect, coverage.PolicyTerm, coverage.PeriodBasis, coverage.YearEndMonth,
		},
		piece.TrendSelections,
		[]*compute.Field{lossDate, premiumDate},
	),
	Tables: []*compute.TableSpec{lossTable, premiumTable, coverage.ExperienceTable, coverage.SettingsTable},
	Uses:   []*compute.Method{onlevel.Method},
	Gives:  []compute.AnyProduct{piece.Trend, feed.Trending},
	Unasked: "on a table Loss trend data or Premium trend data, and beside Rate experience when Effective date and " +
		"a trend are typed",
	Applies: func(in *compute.Inputs) bool {
		return in.Has(lossTable) || in.Has(premiumTable) ||
			in.Has(coverage.ExperienceTable) && coverage.Typed(in, coverage.EffectiveDate) && isSelected(in)
	},
	Prepare: prepare,
}

func isSelected(in *compute.Inputs) bool {
	return slices.ContainsFunc(piece.TrendSelections, func(f *compute.Field) bool { return coverage.Typed(in, f) })
}

var (
	monthsInEffect = coverage.Setting(&compute.Field{
		Label:   "Months in effect",
		Type:    compute.Number,
		Range:   compute.Above(0).AtMost(1200),
		Default: "12",
		Help:    "How long policies will be written at the new rates.",
	})
	lossDate    = meetingDate("Loss trend date", "losses")
	premiumDate = meetingDate("Premium trend date", "premium")
)

func meetingDate(label, of string) *compute.Field {
	return coverage.Setting(&compute.Field{
		Label:     label,
		Otherwise: "the latest point in use, else the last period's average date",
		Help:      "The date at which the two steps meet, for " + of + ".",
	})
}

// segment is one segment's data, rates and dates. Its dates are NaN without an effective date.
type segment struct {
	name                  string
	timing                coverage.Timing
	periods               []coverage.Period
	lossRows, premiumRows []dataRow

	frequency, severity, purePremium, averagePremium series

	rates         []*rate // those in use, in the order in which they are printed
	loss, premium steps
	effective     calendar.Months
}

func (seg *segment) allSeries() []*series {
	return []*series{&seg.frequency, &seg.severity, &seg.purePremium, &seg.averagePremium}
}

func (seg *segment) dated() bool { return !math.IsNaN(float64(seg.effective)) }

func (seg *segment) halfTerm() calendar.Months { return calendar.Months(seg.timing.Term.Number / 2) }

func (seg *segment) accidentDate(p coverage.Period) calendar.Months {
	if seg.timing.ByPolicy {
		return p.Middle() + seg.halfTerm()
	}
	return p.Middle()
}

func (seg *segment) writtenDate(p coverage.Period) calendar.Months {
	return seg.accidentDate(p) - seg.halfTerm()
}

type study struct {
	names    coverage.Names
	segments []*segment
	settings coverage.Settings
	onLevel  *compute.Supply[piece.Levels] // nil unless a first step is to the latest average premium
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	losses, premiums := in.Table(lossTable), in.Table(premiumTable)
	if losses == nil && premiums == nil && !isSelected(in) {
		in.Missing("trend needs a table Loss trend data or Premium trend data, or a selection such as Loss trend")
	}
	book := coverage.Open(in, losses, premiums)
	if err := in.Err(); err != nil {
		return nil, err
	}
	s := &study{names: book.Segments}
	for i, name := range book.Segments {
		seg := &segment{name: name, timing: book.Timing(i)}
		seg.periods = book.Periods(i, seg.timing)
		r := reading{in: in, book: book, index: i, seg: seg}
		r.readData(losses, premiums)
		if err := in.Err(); err != nil {
			return nil, err
		}
		r.selectLossTrends()
		r.selectPremiumTrends()
		r.readDates()
		if err := in.Err(); err != nil {
			return nil, err
		}
		if seg.premium.past.toLatest && s.onLevel == nil {
			s.onLevel = piece.OnLevel.From(in, nil)
		}
		s.segments = append(s.segments, seg)
	}
	s.settings = book.Used
	return s.run, in.Err()
}

// reading reads one segment.
type reading struct {
	in    *compute.Inputs
	book  *coverage.Book
	index int
	seg   *segment
}

func (r reading) get(f *compute.Field) compute.Entry { return r.book.Get(r.index, f) }

// of ties a message to the segment.
func (r reading) of() string { return coverage.Names(r.book.Segments).Of(r.seg.name) }

func (r reading) date(f *compute.Field, otherwise calendar.Months) calendar.Months {
	if e := r.get(f); e.Given {
		return calendar.ReadDate(r.in, e)
	}
	return otherwise
}

func (r reading) readDates() {
	seg, none := r.seg, calendar.Months(math.NaN())
	seg.effective = r.date(coverage.EffectiveDate, none)
	if !seg.dated() {
		seg.loss.meet, seg.loss.future = none, none
		seg.premium.meet, seg.premium.future = none, none
		if len(seg.periods) > 0 {
			r.in.Warn("There is no effective date%s, so there are no trend factors.", r.of())
		}
		return
	}
	seg.premium.future = seg.effective + calendar.Months(r.get(monthsInEffect).Number/2)
	seg.loss.future = seg.premium.future + seg.halfTerm()
	accident, written := none, none
	if len(seg.periods) > 0 {
		last := seg.periods[len(seg.periods)-1]
		accident, written = seg.accidentDate(last), seg.writtenDate(last)
		if seg.effective < last.End {
			r.in.Warn("The effective date, %s, is before the end of the period %s.", seg.effective, last.Key)
		}
	}
	seg.loss.meet = r.date(lossDate, latestInUse(seg.lossRows, accident))
	seg.premium.meet = r.date(premiumDate, latestInUse(seg.premiumRows, written))
}

func latestInUse(rows []dataRow, otherwise calendar.Months) calendar.Months {
	for _, row := range slices.Backward(rows) {
		if row.used {
			return row.Middle()
		}
	}
	return otherwise
}
