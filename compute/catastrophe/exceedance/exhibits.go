package exceedance

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/eventstudy"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) exhibit(a *compute.Analysis) {
	s.summary(a)
	s.curveChart(a, s.periodTable(a))
	s.towerTable(a)
	s.thresholdTable(a)
	s.accountChart(a, s.accountTable(a))
	s.topEvents(a)
	s.remarks(a)
	a.Opening = s.opening()
}

// readings gives the total's curves and then the accounts'.
func (s *study) readings() []*reading { return slices.Concat(s.totals(), s.accounts) }

// printLeading keeps the PDF to the total's curves and those of the five largest accounts.
func (s *study) printLeading(t *compute.Table) {
	n := len(s.accounts)
	ranked := exhibit.Largest(n, n, func(i int) float64 { return s.accounts[i].AAL })
	var omitted []string
	for _, i := range ranked[min(5, n):] {
		omitted = append(omitted, s.accounts[i].account.Text())
	}
	t.PrintRow = func(row int) bool { return !slices.Contains(omitted, t.At(row, "account").Text()) }
}

func (s *study) periodTable(a *compute.Analysis) *compute.Table {
	digits := 2
	if n := len(s.periods); n > 0 && s.periods[n-1].Float() > 1e4 {
		digits = int(math.Ceil(math.Log10(s.periods[n-1].Float()))) - 1
	}
	type row = periodLoss
	t := exhibit.Rows(a, "return_periods", "Losses by return period", nil,
		exhibit.Text("account", "Account", func(r row) compute.Value { return r.account }).Group(),
		exhibit.Typed("return_period", "Return period", periodType(s.periods...),
			func(r row) compute.Value { return r.period }).Key(),
		exhibit.Derived[row]("probability", "Annual chance", compute.Percent, "1 / return_period").
			Digits(digits).Retaken(),
		exhibit.Amount("oep", "Largest event (OEP)", func(r row) float64 { return r.oep }).
			Noted("The largest amount that the year's largest event reaches with that chance or more."),
		exhibit.Amount("oep_tvar", "OEP TVaR", func(r row) float64 { return r.oepTVaR }).
			Noted("Its mean over the worst years, taking that share of all years."),
		exhibit.Amount("aep", "Year's total (AEP)", func(r row) float64 { return r.aep }).
			Noted("The same for the sum of the year's events."),
		exhibit.Amount("aep_tvar", "AEP TVaR", func(r row) float64 { return r.aepTVaR }),
	)
	for _, r := range s.readings() {
		t.Add(r.periods...)
	}
	if s.table.Model == events.Poisson || s.table.Model == events.Binomial {
		t.Note("The year's total is worked out by Fourier transform, to within 0.5%%. Nothing is simulated.")
	}
	if s.table.Accounts > 1 {
		t.Note("Losses at a return period do not add up over accounts.")
	}
	s.printLeading(t.Table)
	return t.Table
}

func (s *study) thresholdTable(a *compute.Analysis) {
	type row = thresholdChance
	t := exhibit.Rows(a, "thresholds", "Chances of exceeding given amounts", nil,
		exhibit.Text("account", "Account", func(r row) compute.Value { return r.account }).Group(),
		exhibit.Amount("loss", "Amount", func(r row) compute.Value { return r.loss }).Key(),
		exhibit.Typed("oep_probability", "By one event (OEP)", chance, func(r row) float64 { return r.oep }),
		exhibit.Typed("aep_probability", "By the year's total (AEP)", chance, func(r row) float64 { return r.aep }),
	)
	for _, r := range s.readings() {
		t.Add(r.thresholds...)
	}
	s.printLeading(t.Table)
}

func (s *study) accountTable(a *compute.Analysis) *compute.Table {
	type row = *reading
	var rows []row
	for i, m := range s.moments {
		rows = append(rows, &reading{account: s.accountKey(i), Moments: m})
	}
	t := exhibit.Rows(a, "accounts", "Average annual loss by account", append(rows, s.totals()...),
		exhibit.Text("account", "Account", func(r row) compute.Value { return r.account }).Key(),
		exhibit.Amount("aal", "Average annual loss", func(r row) float64 { return r.AAL }),
		exhibit.Amount("sd", "Standard deviation", func(r row) float64 { return r.SD }),
		exhibit.Derived[row]("cv", "Coefficient of variation", compute.Factor, "sd / aal").Retaken(),
		exhibit.Derived[row]("aal_share", "Share of the total", compute.Percent, "aal / summary.aal").Retaken(),
		exhibit.Percent("loss_probability", "Chance of any loss", func(r row) float64 { return r.LossProbability }),
	)
	n := len(s.moments)
	if printed := exhibit.LargestRows(t.Table, "aal", n, 30).Rows; n > len(printed) {
		t.PrintRow = func(row int) bool { return row >= n || slices.Contains(printed, row) }
		t.Note("The accounts shown are those with the largest average loss. The total includes all.")
	}
	return t.Table
}

func (s *study) topEvents(a *compute.Analysis) {
	if s.table.Model == events.Years {
		return
	}
	totals := s.table.Total()
	top := exhibit.Largest(len(totals), 20, func(i int) float64 { return s.table.Weights[i] * totals[i].Mean })
	exhibit.Rows(a, "top_events", "The events that cost most in an average year", top,
		exhibit.Text("event", "Event", s.table.Frequencies.Name).Key(),
		eventstudy.FrequencyColumn(s.table.Frequencies),
		exhibit.Amount("loss", "Mean loss", func(i int) float64 { return totals[i].Mean }),
		exhibit.Derived[int]("aal", "Average annual loss", compute.Amount, "frequency * loss"),
		exhibit.Derived[int]("aal_share", "Share of the total", compute.Percent, "aal / summary.aal"),
	)
}

func (s *study) accountChart(a *compute.Analysis, t *compute.Table) {
	n := len(s.moments)
	if n < 2 {
		return
	}
	title := "Average annual loss by account"
	if n > 20 {
		title = "Average annual loss of the 20 largest accounts"
	}
	a.Chart(compute.Chart{
		Kind:   compute.TornadoChart,
		Title:  title,
		After:  t,
		X:      compute.Axis{Title: "Account"},
		Y:      compute.Axis{Title: "Average annual loss", Type: compute.Amount},
		Series: []compute.Series{exhibit.LargestRows(t, "aal", n, 20).Series("Average annual loss", "account", "aal")},
	})
}

func (s *study) curveChart(a *compute.Analysis, t *compute.Table) {
	series := func(name string, r *reading, column string) compute.Series {
		return t.Body().Where("account", r.account).Series(name, "return_period", column)
	}
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Loss by return period",
		After: t,
		X:     compute.Axis{Title: "Return period in years", Type: compute.Count, Log: true},
		Y:     compute.Axis{Title: "Loss", Type: compute.Amount},
		Series: []compute.Series{
			series("Year's total (AEP)", s.gross, "aep"),
			series("Largest event (OEP)", s.gross, "oep"),
		},
	}
	if s.cession != nil {
		chart.Series = append(chart.Series,
			series("Year's total, net", s.net, "aep"),
			series("Largest event, net", s.net, "oep"))
	}
	if s.layer != nil {
		chart.Rules = []compute.Rule{{Label: "Attachment", At: s.layer.Attachment}}
	}
	if s.hasLimit() {
		chart.Rules = []compute.Rule{{Label: "Layer", At: s.layer.Attachment, To: s.layer.top(), Band: true}}
	}
	a.Chart(chart)
}
