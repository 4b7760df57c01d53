package exceedance

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/eventstudy"
	"github.com/exhibit/exhibit/compute/catastrophe/internal/terms"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Method declares exceedance-curves.
var Method = &compute.Method{
	ID:    "exceedance-curves",
	Title: "Exceedance curves",
	Question: "What does this catastrophe exposure cost in an average year, " +
		"and how bad is the 1-in-100 or 1-in-250 event or year, gross and net of a layer?",
	Source: "Standard practice with catastrophe event tables. The event model is that of " + terms.Mango,
	Params: append(eventtable.Params(),
		attachment, terms.Limit, share, reinstatements, reinstatementPremium, accountsShown),
	Tables:  []*compute.TableSpec{eventtable.Events, eventtable.YearLosses, periodsTable, thresholdsTable, layersTable},
	Unasked: "on every event table and year loss table",
	Applies: eventtable.Present,
	Prepare: prepare,
}

var (
	attachment = input.Attachment("Where an occurrence layer on the total starts. This or Limit switches the layer on.")
	share      = &compute.Field{
		Label:   "Share",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0).AtMost(1),
		Default: "100%",
		Help:    "The part of the layer that is ceded.",
	}
	reinstatements = &compute.Field{
		Label: "Reinstatements",
		Type:  compute.Count,
		Range: compute.AtLeast(0),
		Help:  "How often a year the limit is restored. It prices the layer with an annual cap, and needs Limit.",
	}
	reinstatementPremium = &compute.Field{
		Label:   "Reinstatement premium",
		Type:    compute.Ratio,
		Range:   compute.AtLeast(0),
		Default: "100%",
		Help:    "What a full reinstatement costs, as a share of the upfront premium.",
	}
	accountsShown = &compute.Field{
		Label:   "Accounts shown",
		Type:    compute.Count,
		Range:   compute.AtLeast(0),
		Default: "20",
		Help:    "So many of the largest accounts get curves. All get a mean and an SD.",
	}

	returnPeriod = &compute.Field{
		Label: "Return period",
		Type:  compute.Number,
		Range: compute.Above(1).AtMost(1e8),
		Help:  "In years.",
	}
	periodsTable = &compute.TableSpec{
		Caption:  "Return periods",
		Required: []*compute.Field{returnPeriod},
		Help:     "In place of 2, 5, 10, 25, 50, 100, 200, 250, 500 and 1,000 years.",
	}

	threshold = &compute.Field{
		Label: "Loss",
		Also:  []string{"Losses", "Threshold"},
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "An amount.",
	}
	thresholdsTable = &compute.TableSpec{
		Caption:  "Thresholds",
		Required: []*compute.Field{threshold},
		Help:     "Amounts whose chance of being exceeded is wanted.",
	}
)

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	tables, err := eventtable.Read(in)
	if err != nil {
		return nil, err
	}
	return eventstudy.OnEachTable(tables, func(t *eventtable.Table) (eventstudy.Study, error) {
		s := &study{table: t}
		s.read(in)
		return s.run, in.Err()
	})
}

func (s *study) read(in *compute.Inputs) {
	s.readPeriods(in)
	s.thresholds = input.Rising(in.Table(thresholdsTable), threshold)
	if s.table.Uncertain && s.table.Model == events.Binomial {
		in.Refuse(s.table.Frequencies.ModelEntry.Faultf("the binomial model needs fixed losses, and these have SDs; " +
			"type poisson, or set Secondary uncertainty to no"))
	}
	if s.table.Accounts > 1 {
		s.shown = in.Get(accountsShown).Int()
	}
	s.readLayer(in)
	s.readReinstatements(in)
	s.readTower(in)
}

func (s *study) readPeriods(in *compute.Inputs) {
	s.periods = input.Rising(in.Table(periodsTable), returnPeriod)
	if s.periods == nil {
		s.periods = compute.Nums(2, 5, 10, 25, 50, 100, 200, 250, 500, 1000)
	}
	if s.table.Model != events.Years {
		return
	}
	years, typed := s.table.Years, len(s.periods)
	s.periods = slices.DeleteFunc(s.periods, func(v compute.Value) bool { return v.Float() > float64(years) })
	if len(s.periods) < typed && in.Has(periodsTable) {
		in.Warn("Return periods above the %s are left out.",
			compute.Counted(years, "year simulated", "years simulated"))
	}
}

func (s *study) readLayer(in *compute.Inputs) {
	if in.Given(attachment) || in.Given(terms.Limit) {
		s.layer = &Layer{
			Attachment: in.Get(attachment).Number,
			Limit:      in.Get(terms.Limit).Number,
			Share:      in.Get(share).Number,
		}
		s.cession = stack{*s.layer}
	} else if in.Given(share) {
		in.Get(share)
		if in.Has(layersTable) {
			in.Warn("The parameter Share is not used for the table Layers. Give that a column Share.")
		} else {
			in.Warn("Share is not used, since there is no layer. Give an Attachment or a Limit.")
		}
	}
}

func (s *study) readReinstatements(in *compute.Inputs) {
	s.reinstatements = in.Get(reinstatements)
	if s.reinstatements.Given {
		s.reinstatementPremium = in.Get(reinstatementPremium).Number
		if !s.hasLimit() {
			in.Refuse(s.reinstatements.Faultf("reinstatements need a limit to reinstate; " +
				"add the parameter Limit, or remove this row"))
		}
	} else if in.Given(reinstatementPremium) {
		in.Get(reinstatementPremium)
		in.Warn("Reinstatement premium is not used, since Reinstatements is not given.")
	}
}
