// Package eventstudy has what the methods that analyze event losses by account do alike.
package eventstudy

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// Study works out one analysis.
type Study func(run *compute.Run, a *compute.Analysis) error

// OnEachTable prepares a study of each event table and year loss table.
func OnEachTable(
	tables []*eventtable.Table,
	prepare func(*eventtable.Table) (Study, error),
) (compute.Calculation, error) {
	var studies []Study
	for _, t := range tables {
		study, err := prepare(t)
		if err != nil {
			return nil, err
		}
		studies = append(studies, study)
	}
	return func(run *compute.Run) error {
		for i, study := range studies {
			a := run.Analysis()
			a.Subject = subject(tables, i)
			if err := study(run, a); err != nil {
				return err
			}
		}
		return nil
	}, nil
}

// subject tells the i-th table's analysis from the others.
func subject(tables []*eventtable.Table, i int) string {
	t, kind := tables[i], "Event table"
	if tables[0].Rows == tables[len(tables)-1].Rows {
		return t.Alternative
	}
	if t.Model == events.Years {
		kind = "Year loss table"
	}
	return strings.TrimSuffix(kind+", "+t.Alternative, ", ")
}

// Account is the column by which a side table names an account.
var Account = &compute.Field{Label: "Account", Help: "Its name among the losses."}

// FindAccount gives the index of the account that a row names, and marks it as listed.
// It refuses one that is unknown or already listed, giving -1.
func FindAccount(in *compute.Inputs, accounts *compute.Names, name compute.Entry, listed []bool) int {
	if !name.Given {
		return -1
	}
	i := accounts.Find(in, name.Cell, "an account with losses")
	if i < 0 {
		return -1
	}
	if listed[i] {
		in.Refuse(name.Faultf("%s is listed twice; keep one of the rows", name.Text()))
		return -1
	}
	listed[i] = true
	return i
}

// NoteModel says what the event model assumes.
func NoteModel(a *compute.Analysis, s events.Set) {
	switch s.Model {
	case events.Poisson:
		a.Note("The event model is Poisson: events are independent, and each can happen more than once a year.")
	case events.Binomial:
		a.Note("The event model is binomial: events are independent, and each happens at most once a year.")
	case events.Exclusive:
		a.Note("The event model is exclusive: a year has at most one event.")
	case events.Years:
		if slices.Min(s.Weights) != slices.Max(s.Weights) {
			a.Note("The event model is years: each simulated year is as likely as its weight says.")
			return
		}
		years := compute.Counted(s.Years, "simulated year", "simulated years")
		a.Note("The event model is years: each of %s is equally likely.", years)
	}
}

// FrequencyColumn gives each event's rate or probability, in a table whose rows are events.
func FrequencyColumn(f *eventtable.Frequencies) exhibit.Column[int] {
	if f.Model == events.Poisson {
		return exhibit.Number("frequency", "Annual rate", f.Weight)
	}
	return exhibit.Percent("frequency", "Annual probability", f.Weight).Digits(3)
}
