package catastrophe

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
)

// study works out one analysis.
type study func(run *compute.Run, a *compute.Analysis) error

// onEachTable prepares a study of the event table and one of the year loss table, whichever there are.
func onEachTable(tables []*eventtable.Table, prepare func(*eventtable.Table) (study, error)) (compute.Calculation, error) {
	studies := make([]study, len(tables))
	for i, t := range tables {
		var err error
		if studies[i], err = prepare(t); err != nil {
			return nil, err
		}
	}
	return func(run *compute.Run) error {
		for i, s := range studies {
			a := run.Analysis()
			if len(tables) > 1 {
				a.Subject = []string{"Event table", "Year loss table"}[i]
			}
			if err := s(run, a); err != nil {
				return err
			}
		}
		return nil
	}, nil
}

func modelNote(s events.Set) string {
	return [...]string{
		events.Poisson:   "The event model is Poisson: events are independent, and each can happen more than once a year.",
		events.Binomial:  "The event model is binomial: events are independent, and each happens at most once a year.",
		events.Exclusive: "The event model is exclusive: a year has at most one event.",
		events.Years:     "The event model is years: each of " + compute.Counted(s.Years, "simulated year", "simulated years") + " is equally likely.",
	}[s.Model]
}

func frequencyColumn(model events.Model) compute.Column {
	if model == events.Poisson {
		return compute.Column{ID: "frequency", Label: "Annual rate", Type: compute.Number}
	}
	return compute.Column{ID: "frequency", Label: "Annual probability", Type: compute.Percent.Digits(3)}
}

var accountColumn = compute.Column{ID: "account", Label: "Account", Key: true}
