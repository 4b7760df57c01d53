package trend

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
)

var rateType = compute.Percent.Digits(2)

func (s *study) run(run *compute.Run) error {
	a := run.Analysis()
	items := make([][]compute.Item, len(s.segments))
	for i, seg := range s.segments {
		items[i] = seg.items()
	}
	summary := s.names.Summarize(a, "Trends by segment", items)
	if slices.ContainsFunc(s.segments, (*segment).dated) {
		summary.Table().Note("The future written date is the effective date plus half the months in effect. " +
			"The future accident date is half a policy term later.")
	}
	s.settings.Exhibit(a)
	s.selections(a)
	factors, err := s.factors(run, a)
	if err != nil {
		return err
	}
	s.fits(a)
	lossData, premiumData := s.lossData(a), s.premiumData(a)
	s.points(a)
	for i, seg := range s.segments {
		if i < coverage.MostCharted {
			s.charts(a, seg, lossData, premiumData)
		}
		piece.Trend.Give(run, compute.Key{Segment: seg.name}, piece.Trends{
			Periods:    factors[i],
			Net:        summary.Cell(i, "net_trend"),
			HasLoss:    !seg.loss.past.none || !seg.loss.projected.none,
			HasPremium: !seg.premium.past.none || !seg.premium.projected.none,
		})
	}
	s.open(a)
	s.warn(a)
	return nil
}

// date is a year with a fraction that prints as a date.
func date(m calendar.Months) compute.Value {
	if math.IsNaN(float64(m)) {
		return compute.Null()
	}
	return compute.Num(m.Years()).Labeled(m.String())
}

func (seg *segment) net() float64 {
	return (1+seg.loss.projected.annual)/(1+seg.premium.projected.annual) - 1
}

func (seg *segment) items() []compute.Item {
	line := func(rt *rate, leads bool) compute.Item {
		it := coverage.Worked(rt.field.ID(), rt.field.Label, rateType, rt.annual, rowOf(rt.field))
		it.Headline = leads && !rt.none && !rt.toLatest
		return it
	}
	net := coverage.Worked("net_trend", "Projected trend in the loss ratio", rateType, seg.net(),
		"(1 + projected_loss_trend) / (1 + projected_premium_trend) - 1")
	net.Headline = seg.loss.projected.none == seg.premium.projected.none
	return []compute.Item{
		line(seg.loss.past, true),
		line(seg.loss.projected, !seg.loss.single()),
		line(seg.premium.past, seg.premium.single()),
		line(seg.premium.projected, !seg.premium.single()),
		net,
		exhibit.Item("future_written_date", "Future average written date", compute.Year, date(seg.premium.future)),
		exhibit.Item("future_accident_date", "Future average accident date", compute.Year, date(seg.loss.future)),
		exhibit.Item("loss_trend_date", "Projected loss trend starts", compute.Year, date(seg.loss.meet)),
		exhibit.Item("premium_trend_date", "Projected premium trend starts", compute.Year, date(seg.premium.meet)),
	}
}

func (s *study) selections(a *compute.Analysis) {
	type row struct {
		*rate
		segment string
	}
	t := exhibit.Rows(a, "selections", "Annual trends in use", nil,
		exhibit.Text("segment", "Segment", func(r row) string { return r.segment }).Group(),
		exhibit.Text("selection", "Trend", func(r row) compute.Value {
			return compute.Word(r.field.ID(), r.field.Label)
		}).Key(),
		exhibit.Text("basis", "Basis", func(r row) string { return r.basis }),
		exhibit.Typed("rate", "Annual rate", rateType, func(r row) compute.Value { return r.shown }).
			Noted("As the basis says. To compound is to take (1 + frequency trend) × (1 + severity trend) − 1."),
	)
	for _, seg := range s.segments {
		for _, rt := range seg.rates {
			t.Add(row{rate: rt, segment: seg.name})
		}
	}
}

func (st steps) prose(what string) string {
	past, projected := rateType.Prose(st.past.annual), rateType.Prose(st.projected.annual)
	switch {
	case st.past.none && st.projected.none:
		return "No trend is applied to " + what + "."
	case st.past.toLatest:
		return fmt.Sprintf("The trend in %s is a step to its latest level, and then %s a year.", what, projected)
	case st.single():
		return fmt.Sprintf("The trend in %s is %s a year.", what, past)
	}
	return fmt.Sprintf("The trend in %s is %s a year for the past, and %s for the future.", what, past, projected)
}

func (s *study) open(a *compute.Analysis) {
	seg := s.segments[0]
	answer := seg.loss.prose("losses") + " " + seg.premium.prose("average premium")
	if !s.names.Lone() {
		low, high := math.Inf(1), math.Inf(-1)
		for _, seg := range s.segments {
			low, high = min(low, seg.loss.projected.annual), max(high, seg.loss.projected.annual)
		}
		answer = fmt.Sprintf("The projected loss trend runs from %s to %s a year, by segment.",
			rateType.Prose(low), rateType.Prose(high))
	}
	a.Opening = "This measures how fast losses and premium are moving for each unit of exposure. " + answer +
		" A fit describes the past; whether it goes on is a matter of judgment."
}

func (s *study) warn(a *compute.Analysis) {
	var unselected, steep, loose, seasonal, missing []string
	for _, seg := range s.segments {
		for _, rt := range seg.rates {
			name := "the " + strings.ToLower(rt.field.Label) + s.names.Of(seg.name)
			if numeric.Exceeds(math.Abs(rt.annual), 0.25) {
				steep = append(steep, name)
			}
			if rt.none && slices.Contains([]*compute.Field{piece.FrequencyTrend, piece.SeverityTrend}, rt.field) ||
				rt.none && rt.field == piece.LossTrend && len(seg.periods) > 0 {
				missing = append(missing, name)
			}
			if rt.fit == nil {
				continue
			}
			if !rt.selected {
				unselected = append(unselected, name)
			}
			if rt.fit.RSquared < 0.5 {
				loose = append(loose, name)
			}
			if rt.fit.seasonal() {
				seasonal = append(seasonal, name)
			}
		}
		for _, ser := range seg.allSeries() {
			if ser.grain() < 12 && ser.points[0].Length() == 12 {
				a.Note("Years that end under a year apart overlap, so the standard errors and R² flatter the fits.")
			}
		}
	}
	exhibit.WarnOf(a, unselected, "No selection was made for %s, so the exponential fit to all points is used. "+
		"A filing should select.")
	exhibit.WarnOf(a, missing, "There is neither a selection nor data for %s, so 0 is used.")
	exhibit.WarnOf(a, steep, "A rate beyond 25%% a year, up or down, is used for %s.")
	exhibit.WarnOf(a, loose, "The fit explains under half of the movement (R² under 0.5) for %s.")
	exhibit.WarnOf(a, seasonal, "The fit is not to whole years for %s, so the seasons may bias it.")
}
