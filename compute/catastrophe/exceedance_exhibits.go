package catastrophe

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
)

var (
	chance     = compute.Percent.Digits(3)
	curveGroup = compute.Column{ID: "account", Label: "Account", Group: true}
)

func (s *curveStudy) exhibit(a *compute.Analysis) {
	s.summary(a)
	s.curveCharts(a, s.returnPeriods(a))
	s.thresholdTable(a)
	s.accounts(a)
	s.topEvents(a)
	s.warn(a)
	a.Note("%s", modelNote(s.table.Set))
	if s.table.Uncertain {
		a.Note("The loss from an event is uncertain: a beta up to its exposure, or a gamma where no exposure is given.")
	}
	if s.layer != nil {
		a.Note("The ceded and net curves assume unlimited reinstatements.")
	}
	a.Opening = s.opening()
}

// headline is the return period that the opening quotes: 100 years, or else the longest.
func (s *curveStudy) headline() int {
	if i := slices.IndexFunc(s.periods, func(v compute.Value) bool { return v.Float() == 100 }); i >= 0 {
		return i
	}
	return len(s.periods) - 1
}

func yearsText(period float64) string {
	if period == math.Trunc(period) {
		return compute.Count.Prose(period)
	}
	return compute.Number.Prose(period)
}

func (s *curveStudy) opening() string {
	text := fmt.Sprintf("This measures the catastrophe losses of an average year and of a bad one. The average annual loss is %s.", money(s.gross.AAL))
	if i := s.headline(); i >= 0 && !math.IsNaN(s.gross.periods[i][2]) {
		text += fmt.Sprintf(" Once in %s years the largest event reaches %s and the year's total %s", yearsText(s.periods[i].Float()), money(s.gross.periods[i][0]), money(s.gross.periods[i][2]))
		if s.net != nil {
			text += fmt.Sprintf(", or %s net of the layer", money(s.net.periods[i][2]))
		}
		text += "."
	}
	return text + " The figures are only as good as the model's events, and the rarest of them set the tail."
}

func (s *curveStudy) summary(a *compute.Analysis) {
	count := "Events"
	if s.table.Model == events.Years {
		count = "Occurrences"
	}
	a.Summarize(
		compute.Item{ID: "event_model", Label: "Event model", Value: eventtable.ModelWord(s.table.Model)},
		compute.Item{ID: "events", Label: count, Type: compute.Count, Value: compute.Int(s.table.Len())},
		compute.Item{ID: "accounts", Label: "Accounts", Type: compute.Count, Value: compute.Int(s.table.Accounts)},
		compute.Item{ID: "aal", Label: "Average annual loss", Type: compute.Amount, Value: compute.Num(s.gross.AAL), Formula: "accounts[account = Total].aal", Headline: true},
		compute.Item{ID: "sd", Label: "Standard deviation of the year's loss", Type: compute.Amount, Value: compute.Num(s.gross.SD), Formula: "accounts[account = Total].sd"},
		compute.Item{ID: "cv", Label: "Coefficient of variation", Type: compute.Factor, Value: compute.Derived(), Formula: "sd / aal"},
	)
	if i := s.headline(); i >= 0 {
		period := yearsText(s.periods[i].Float())
		a.Summarize(
			compute.Item{ID: "headline_return_period", Label: "Return period of the next two lines", Type: periodType(s.periods[i : i+1]), Value: s.periods[i]},
			compute.Item{ID: "headline_oep", Label: "1-in-" + period + " event", Type: compute.Amount, Value: compute.Num(s.gross.periods[i][0]), Headline: true},
			compute.Item{ID: "headline_aep", Label: "1-in-" + period + " year", Type: compute.Amount, Value: compute.Num(s.gross.periods[i][2]), Headline: true},
		)
	}
	if s.layer == nil {
		return
	}
	a.Summarize(
		compute.Item{ID: "layer_aal", Label: "Layer's average annual loss", Type: compute.Amount, Value: compute.Num(s.ceded.AAL), Formula: `accounts[account = "Ceded"].aal`, Headline: true},
		compute.Item{ID: "layer_sd", Label: "Layer's standard deviation", Type: compute.Amount, Value: compute.Num(s.ceded.SD), Formula: `accounts[account = "Ceded"].sd`},
		compute.Item{ID: "attachment_probability", Label: "Chance that the layer attaches", Type: chance, Value: compute.Num(s.gross.curve.OEPProbability(s.layer.Attachment))},
	)
	if s.hasLimit() {
		a.Summarize(
			compute.Item{ID: "exhaustion_probability", Label: "Chance that an event exhausts it", Type: chance, Value: compute.Num(s.gross.curve.ReachProbability(s.layer.top()))},
			compute.Item{ID: "loss_on_line", Label: "Loss on line", Type: chance, Value: compute.Derived(), Formula: "layer_aal / (param.share * param.limit)"},
		)
	}
	if r := s.reinstated; s.reinstatements.Given {
		a.Summarize(
			compute.Item{ID: "capped_layer_aal", Label: "Layer's average loss within its annual cap", Type: compute.Amount, Value: compute.Num(r.CappedAAL)},
			compute.Item{ID: "expected_reinstatements", Label: "Expected reinstatements", Type: compute.Number, Value: compute.Num(r.ExpectedReinstatements)},
			compute.Item{ID: "upfront_pure_premium", Label: "Upfront pure premium", Type: compute.Amount, Value: compute.Num(r.UpfrontPurePremium),
				Formula: "capped_layer_aal / (1 + param.reinstatement_premium * expected_reinstatements)"},
		)
	}
}

func periodType(periods []compute.Value) compute.Type {
	if slices.ContainsFunc(periods, func(v compute.Value) bool { return v.Float() != math.Trunc(v.Float()) }) {
		return compute.Amount.Digits(2)
	}
	return compute.Count
}

// inPrintOrder puts the total's curves before the accounts'.
func (s *curveStudy) inPrintOrder() []*curveReading {
	at := slices.Index(s.readings, s.gross)
	return slices.Concat(s.readings[at:], s.readings[:at])
}

// printLeading keeps the PDF to the total's curves and those of the five largest accounts.
func (s *curveStudy) printLeading(t *compute.Table) {
	accounts := s.readings[:slices.Index(s.readings, s.gross)]
	var left []string
	for _, i := range largest(len(accounts), len(accounts), func(i int) float64 { return accounts[i].AAL })[min(5, len(accounts)):] {
		left = append(left, accounts[i].key.Text())
	}
	t.PrintRow = func(row int) bool { return !slices.Contains(left, t.Rows[row][0].Text()) }
}

func (s *curveStudy) returnPeriods(a *compute.Analysis) *compute.Table {
	t := a.Table("return_periods", "Losses by return period", curveGroup,
		compute.Column{ID: "return_period", Label: "Return period", Type: periodType(s.periods), Key: true},
		compute.Column{ID: "probability", Label: "Annual chance", Type: compute.Percent.Digits(2), Formula: "1 / return_period", Total: compute.Again},
		amountColumn("oep", "Largest event (OEP)", "").Noted("The largest amount that the year's largest event reaches with that chance or more."),
		amountColumn("oep_tvar", "OEP TVaR", "").Noted("Its mean over the worst years, taking that share of all years."),
		amountColumn("aep", "Year's total (AEP)", "").Noted("The same for the sum of the year's events."),
		amountColumn("aep_tvar", "AEP TVaR", ""),
	)
	if n := len(s.periods); n > 0 && s.periods[n-1].Float() > 1e4 {
		t.Columns[2].Type = compute.Percent.Digits(int(math.Ceil(math.Log10(s.periods[n-1].Float()))) - 1)
	}
	for _, r := range s.inPrintOrder() {
		for i, period := range s.periods {
			t.Add(append([]compute.Value{r.key, period, compute.Derived()}, compute.Nums(r.periods[i][:]...)...)...)
		}
	}
	if s.table.Model == events.Poisson || s.table.Model == events.Binomial {
		t.Note("The year's total is worked out by Fourier transform, to within 0.5%%. Nothing is simulated.")
	}
	if s.table.Accounts > 1 {
		t.Note("Losses at a return period do not add up over accounts.")
	}
	s.printLeading(t)
	return t
}

func (s *curveStudy) thresholdTable(a *compute.Analysis) {
	t := a.Table("thresholds", "Chances of exceeding given amounts", curveGroup,
		compute.Column{ID: "loss", Label: "Amount", Type: compute.Amount, Key: true},
		compute.Column{ID: "oep_probability", Label: "By one event (OEP)", Type: chance},
		compute.Column{ID: "aep_probability", Label: "By the year's total (AEP)", Type: chance},
	)
	for _, r := range s.inPrintOrder() {
		for i, loss := range s.thresholds {
			t.Add(r.key, loss, compute.Num(r.thresholds[i][0]), compute.Num(r.thresholds[i][1]))
		}
	}
	s.printLeading(t)
}

func (s *curveStudy) accounts(a *compute.Analysis) {
	t := a.Table("accounts", "Average annual loss by account", accountColumn,
		amountColumn("aal", "Average annual loss", ""),
		amountColumn("sd", "Standard deviation", ""),
		compute.Column{ID: "cv", Label: "Coefficient of variation", Type: compute.Factor, Formula: "sd / aal", Total: compute.Again},
		compute.Column{ID: "aal_share", Label: "Share of the total", Type: compute.Percent, Formula: "aal / summary.aal", Total: compute.Again},
		compute.Column{ID: "loss_probability", Label: "Chance of any loss", Type: compute.Percent},
	)
	add := func(key compute.Value, m Moments) {
		t.Add(key, compute.Num(m.AAL), compute.Num(m.SD), compute.Derived(), compute.Derived(), compute.Num(m.LossProbability))
	}
	for i, m := range s.moments {
		add(s.accountKey(i), m)
	}
	for _, r := range s.readings[slices.Index(s.readings, s.gross):] {
		add(r.key, r.Moments)
	}
	n := len(s.moments)
	if printed := largestRows(t, "aal", n, 30).Rows; n > len(printed) {
		t.PrintRow = func(row int) bool { return row >= n || slices.Contains(printed, row) }
		t.Note("The accounts shown are those with the largest average loss. The total includes all.")
	}
	if n > 1 {
		title := "Average annual loss by account"
		if n > 20 {
			title = "Average annual loss of the 20 largest accounts"
		}
		a.Chart(compute.Chart{Kind: compute.TornadoChart, Title: title, After: t,
			X: compute.Axis{Title: "Account"}, Y: compute.Axis{Title: "Average annual loss", Type: compute.Amount},
			Series: []compute.Series{largestRows(t, "aal", n, 20).Series("Average annual loss", "account", "aal")}})
	}
}

func (s *curveStudy) topEvents(a *compute.Analysis) {
	if s.table.Model == events.Years {
		return
	}
	t := a.Table("top_events", "The events that cost most in an average year",
		compute.Column{ID: "event", Label: "Event", Key: true}, frequencyColumn(s.table.Model),
		amountColumn("loss", "Mean loss", ""),
		amountColumn("aal", "Average annual loss", "frequency * loss"),
		compute.Column{ID: "aal_share", Label: "Share of the total", Type: compute.Percent, Formula: "aal / summary.aal"},
	)
	totals := s.table.Total()
	for _, i := range largest(len(totals), 20, func(i int) float64 { return s.table.Weights[i] * totals[i].Mean }) {
		t.Add(compute.Str(s.table.Frequencies.Name(i)), s.table.Frequencies.Weight(i), compute.Num(totals[i].Mean), compute.Derived(), compute.Derived())
	}
}

func (s *curveStudy) curveCharts(a *compute.Analysis, t *compute.Table) {
	rows := func(r *curveReading) compute.Selection { return t.Body().Where("account", r.key) }
	chart := compute.Chart{Kind: compute.LineChart, Title: "Loss by return period", After: t,
		X: compute.Axis{Title: "Return period in years", Type: compute.Count, Log: true}, Y: compute.Axis{Title: "Loss", Type: compute.Amount},
		Series: []compute.Series{rows(s.gross).Series("Year's total (AEP)", "return_period", "aep"), rows(s.gross).Series("Largest event (OEP)", "return_period", "oep")}}
	if s.layer != nil {
		chart.Series = append(chart.Series, rows(s.net).Series("Year's total, net", "return_period", "aep"), rows(s.net).Series("Largest event, net", "return_period", "oep"))
		chart.Rules = []compute.Rule{{Label: "Attachment", At: s.layer.Attachment}}
		if s.hasLimit() {
			chart.Rules = []compute.Rule{{Label: "Layer", At: s.layer.Attachment, To: s.layer.top(), Band: true}}
		}
	}
	a.Chart(chart)
}

func (s *curveStudy) warn(a *compute.Analysis) {
	if s.capped > 0 {
		a.Warn("%s too large for a loss that cannot pass its exposure, and capped.", compute.Counted(s.capped, "SD was", "SDs were"))
	}
	if slices.ContainsFunc(s.readings, func(r *curveReading) bool { return r.coarse }) {
		a.Warn("A year has so many losses that the figures for its total (AEP) may be out by more than 0.5%%. Check that the rates are annual.")
	}
	if s.layer != nil && s.ceded.AAL == 0 {
		a.Warn("The layer cedes nothing. Check that it is in the same units as the losses.")
	}
	sound, why := math.Inf(1), ""
	switch {
	case s.table.Model == events.Years:
		sound, why = float64(s.table.Years)/10, "rest on fewer than 10 simulated years"
	case !s.table.Uncertain:
		rarest := math.Inf(1)
		for i, l := range s.table.Total() {
			if w := s.table.Weights[i]; w > 0 && l.Mean > 0 {
				rarest = min(rarest, w)
			}
		}
		sound, why = 1/rarest, "lie beyond that of the rarest event, where the table has nothing worse to offer"
	}
	if i := slices.IndexFunc(s.periods, func(v compute.Value) bool { return exceeds(v.Float(), sound) }); i >= 0 {
		a.Warn("Return periods of %s years and more %s.", yearsText(s.periods[i].Float()), why)
	}
}
