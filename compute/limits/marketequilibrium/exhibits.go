package marketequilibrium

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// multiplierType shows four digits of a multiplier, which is often near 0.00000001.
func multiplierType(x float64) compute.Type {
	if !(x > 0) {
		return compute.Number
	}
	return compute.Number.Digits(min(max(3-int(math.Floor(math.Log10(x))), 0), 20))
}

func (s *study) run(run *compute.Run) error {
	for k := range s.insurers {
		if err := errors.Join(s.insurers[k].choose(s.market), run.Context().Err()); err != nil {
			return fmt.Errorf("the best mix for %s cannot be found: %w", s.insurers[k].name, err)
		}
		run.Progress(k+1, len(s.insurers))
	}
	a := run.Analysis()
	s.lineTable(a)
	if s.loads != nil {
		a.Opening += s.supplyExhibits(a)
	} else {
		a.Summarize(
			compute.Item{ID: "multiplier", Label: "Multiplier at the loads on offer"},
			compute.Item{ID: "total_risk_load", Label: "Risk load of the best mix"},
		)
	}
	if s.demand != nil {
		a.Opening += s.equilibriumExhibits(a)
	} else {
		a.Summarize(
			compute.Item{ID: "equilibrium_multiplier", Label: "Equilibrium multiplier"},
			compute.Item{ID: "equilibrium_total_risk_load", Label: "Equilibrium risk load"},
			compute.Item{ID: "equilibrium_sd", Label: "Standard deviation of the average book"},
		)
	}
	a.Opening += "Insurers are taken to seek the most risk load within a limit on variance, " +
		"and the answer leans heavily on the parameter uncertainty."
	s.charts(a)
	return nil
}

// lines are the rows of the tables by line, whose key is the lineColumn.
func (s *study) lines() []int { return exhibit.Indexes(len(s.market)) }

func (s *study) lineColumn() exhibit.Column[int] {
	return exhibit.Text("line", "Line", exhibit.At(s.names.List)).Key()
}

func (s *study) lineTable(a *compute.Analysis) {
	severity := func(i int) compute.Value {
		return compute.Num(s.market[i].Severity).From(s.table.Get(i, meanSeverity).Cell)
	}
	exhibit.Rows(a, "lines", "Variance for each expected occurrence", s.lines(),
		s.lineColumn(),
		exhibit.Amount("severity", "Mean severity", severity),
		exhibit.Amount("process_variance", "Process variance", func(i int) float64 {
			return s.market[i].ProcessVariance
		}).
			Noted("A book's variance has this for each expected occurrence."),
		exhibit.Amount("parameter_variance", "Parameter variance", func(i int) float64 {
			return s.market[i].ParameterVariance()
		}).
			Noted("It has this for the square of their number, and covariances within a group."),
		exhibit.Amount("risk_load", "Load on offer", exhibit.Entries(s.table, offeredLoad)),
	)
}

// equilibriumExhibits gives its finding in a sentence.
func (s *study) equilibriumExhibits(a *compute.Analysis) string {
	multiplier := s.multiplier
	if multiplier.IsNull() {
		multiplier = compute.Num(s.meanLoad() / s.loadBase())
		a.Note(
			"No level was set for the equilibrium loads, so the market earns the same total as at the loads on offer.")
	}
	claims := func(i int) compute.Value { return compute.Num(s.demand[i]).From(s.table.Get(i, marketClaims).Cell) }
	derived := exhibit.Derived[int]
	exhibit.Rows(a, "equilibrium", "Equilibrium risk loads", s.lines(),
		s.lineColumn(),
		exhibit.Amount("expected_claims", "Expected claims", claims).Noted("The average insurer's book."),
		derived("share", "Share", compute.Percent, "expected_claims / sum(expected_claims)"),
		exhibit.Amount("covariance", "Covariance with the book", exhibit.At(s.market.Covariances(s.demand))),
		derived("process_risk", "Process risk", compute.Amount, "equilibrium_multiplier * lines.process_variance"),
		derived("parameter_risk", "Parameter risk", compute.Amount, "2 * equilibrium_multiplier * covariance"),
		derived("risk_load", "Risk load", compute.Amount, "process_risk + parameter_risk").Strong(),
		derived("percent_risk_load", "Percent load", compute.Percent, "risk_load / lines.severity"),
		derived("change", "Change from the offer", compute.Percent, "risk_load / lines.risk_load - 1"),
	)
	total := multiplier.Float() * s.loadBase()
	a.Summarize(
		exhibit.Item("equilibrium_multiplier", "Equilibrium multiplier", multiplierType(multiplier.Float()),
			multiplier),
		exhibit.Item("equilibrium_total_risk_load", "Equilibrium risk load", compute.Amount,
			compute.Num(total).Is("sum(equilibrium, expected_claims * risk_load)")).Lead(),
		exhibit.Item("equilibrium_sd", "Standard deviation of the average book", compute.Amount, s.market.sd(s.demand)).
			Lead(),
	)
	return fmt.Sprintf("The loads that clear the market come to %s of expected loss. ",
		compute.Percent.Prose(total/s.expectedLoss(s.demand)))
}

func (s *study) charts(a *compute.Analysis) {
	const mostLines = 20
	series := func(name, table, column string) []compute.Series { // none if the figures were not worked out
		t := a.Find(table)
		if t == nil || t.At(0, column).IsNull() {
			return nil
		}
		rows := compute.Selection{Table: t, Rows: exhibit.Indexes(min(len(s.market), mostLines))}
		return []compute.Series{rows.Series(name, "line", column)}
	}
	note := ""
	if len(s.market) > mostLines {
		note = fmt.Sprintf("The first %d lines are shown.", mostLines)
	}
	a.Chart(compute.Chart{
		Kind:   compute.BarChart,
		Title:  "Share of claims by line",
		Note:   note,
		X:      compute.Axis{Title: "Line"},
		Y:      compute.Axis{Title: "Share of expected claims", Type: compute.Percent},
		Series: slices.Concat(series("Supplied", "supply", "share"), series("Demanded", "equilibrium", "share")),
	})
	a.Chart(compute.Chart{
		Kind:  compute.BarChart,
		Title: "Risk load by line",
		Note:  note,
		X:     compute.Axis{Title: "Line"},
		Y:     compute.Axis{Title: "Load per occurrence", Type: compute.Amount},
		Series: slices.Concat(series("On offer", "lines", "risk_load"),
			series("In equilibrium", "equilibrium", "risk_load")),
	})
}
