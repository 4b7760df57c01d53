package exceedance

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/eventstudy"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

var chance = compute.Percent.Digits(3)

// headlinePeriod is the index of the return period that the opening quotes: 100 years, or else the longest.
func (s *study) headlinePeriod() int {
	if i := slices.IndexFunc(s.periods, func(v compute.Value) bool { return v.Float() == 100 }); i >= 0 {
		return i
	}
	return len(s.periods) - 1
}

func yearsText(period compute.Value) string {
	if isFractional(period) {
		return compute.Number.Prose(period.Float())
	}
	return compute.Count.Prose(period.Float())
}

func periodType(periods ...compute.Value) compute.Type {
	if slices.ContainsFunc(periods, isFractional) {
		return compute.Amount.Digits(2)
	}
	return compute.Count
}

func isFractional(v compute.Value) bool { return v.Float() != math.Trunc(v.Float()) }

func (s *study) opening() string {
	text := "This measures the catastrophe losses of an average year and of a bad one. " +
		"The average annual loss is " + compute.Amount.Prose(s.gross.AAL) + "."
	if i := s.headlinePeriod(); i >= 0 && !math.IsNaN(s.gross.periods[i].aep) {
		p := s.gross.periods[i]
		text += fmt.Sprintf(" Once in %s years the largest event reaches %s and the year's total %s",
			yearsText(p.period), compute.Amount.Prose(p.oep), compute.Amount.Prose(p.aep))
		if s.net != nil {
			text += fmt.Sprintf(", or %s net of the layer", compute.Amount.Prose(s.net.periods[i].aep))
			if len(s.cession) > 1 {
				text += "s"
			}
		}
		text += "."
	}
	return text + " The figures are only as good as the model's events, and the rarest of them set the tail."
}

func (s *study) summary(a *compute.Analysis) {
	count := "Events"
	if s.table.Model == events.Years {
		count = "Occurrences"
	}
	a.Summarize(
		exhibit.Item("event_model", "Event model", compute.Text, eventtable.ModelWord(s.table.Model)),
		exhibit.Item("events", count, compute.Count, s.table.Len()),
		exhibit.Item("accounts", "Accounts", compute.Count, s.table.Accounts),
		exhibit.DerivedItem("aal", "Average annual loss", compute.Amount, "accounts[account = Total].aal").Lead(),
		exhibit.DerivedItem("sd", "Standard deviation of the year's loss", compute.Amount,
			"accounts[account = Total].sd"),
		exhibit.DerivedItem("cv", "Coefficient of variation", compute.Factor, "sd / aal"),
	)
	if i := s.headlinePeriod(); i >= 0 {
		p := s.gross.periods[i]
		a.Summarize(
			exhibit.Item("headline_return_period", "Return period of the next two lines", periodType(p.period),
				p.period),
			exhibit.Item("headline_oep", "1-in-"+yearsText(p.period)+" event", compute.Amount, p.oep).Lead(),
			exhibit.Item("headline_aep", "1-in-"+yearsText(p.period)+" year", compute.Amount, p.aep).Lead(),
		)
	}
	if s.layer != nil {
		s.layerSummary(a)
	}
}

func (s *study) layerSummary(a *compute.Analysis) {
	const ceded = `accounts[account = "Ceded"]`
	attaches := s.grossCurve.OEPProbability(s.layer.Attachment)
	a.Summarize(
		exhibit.DerivedItem("layer_aal", "Layer's average annual loss", compute.Amount, ceded+".aal").Lead(),
		exhibit.DerivedItem("layer_sd", "Layer's standard deviation", compute.Amount, ceded+".sd"),
		exhibit.Item("attachment_probability", "Chance that the layer attaches", chance, attaches),
	)
	if s.hasLimit() {
		exhausts := s.grossCurve.ReachProbability(s.layer.top())
		a.Summarize(
			exhibit.Item("exhaustion_probability", "Chance that an event exhausts it", chance, exhausts),
			exhibit.DerivedItem("loss_on_line", "Loss on line", chance, "layer_aal / (param.share * param.limit)"),
		)
	}
	if s.reinstatements.Given {
		r := s.reinstated
		upfront := compute.Num(r.UpfrontPurePremium).
			Is("capped_layer_aal / (1 + param.reinstatement_premium * expected_reinstatements)")
		a.Summarize(
			exhibit.Item("capped_layer_aal", "Layer's average loss within its annual cap", compute.Amount, r.CappedAAL),
			exhibit.Item("expected_reinstatements", "Expected reinstatements", compute.Number,
				r.ExpectedReinstatements),
			exhibit.Item("upfront_pure_premium", "Upfront pure premium", compute.Amount, upfront),
		)
	}
}

func (s *study) remarks(a *compute.Analysis) {
	if s.cappedSDs > 0 {
		a.Warn("%s too large for a loss that cannot pass its exposure, and capped.",
			compute.Counted(s.cappedSDs, "SD was", "SDs were"))
	}
	if slices.ContainsFunc(s.readings(), func(r *reading) bool { return r.coarse }) ||
		slices.ContainsFunc(s.tower, func(l *towerLayer) bool { return l.coarse }) {
		a.Warn("A year has so many losses that the figures for its total (AEP) may be out by more than 0.5%%. " +
			"Check that the rates are annual.")
	}
	if s.layer != nil && s.ceded.AAL == 0 {
		a.Warn("The layer cedes nothing. Check that it is in the same units as the losses.")
	}
	longest, why := s.longestSoundPeriod()
	for _, period := range s.periods {
		if numeric.Exceeds(period.Float(), longest) {
			a.Warn("Return periods of %s years and more %s.", yearsText(period), why)
			break
		}
	}
	eventstudy.NoteModel(a, s.table.Set)
	if s.table.Uncertain {
		a.Note("The loss from an event is uncertain: a beta up to its exposure, or a gamma where no exposure is given.")
	}
	if s.cession != nil {
		a.Note("The ceded and net curves assume unlimited reinstatements.")
	}
}

// longestSoundPeriod gives the return period up to which the table can be trusted, and what is wrong with longer ones.
func (s *study) longestSoundPeriod() (years float64, why string) {
	switch {
	case s.table.Model == events.Years:
		return float64(s.table.Years) / 10, "rest on fewer than 10 simulated years"
	case s.table.Uncertain:
		return math.Inf(1), ""
	}
	rarest := math.Inf(1)
	for i, l := range s.table.Total() {
		if w := s.table.Weights[i]; w > 0 && l.Mean > 0 {
			rarest = min(rarest, w)
		}
	}
	return 1 / rarest, "lie beyond that of the rarest event, where the table has nothing worse to offer"
}
