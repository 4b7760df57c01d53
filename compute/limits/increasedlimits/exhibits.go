package increasedlimits

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
)

func (l *line) price(c Cover) Price { return l.book.Price(c, l.multiplier) }

func (l *line) ilf(c Cover) float64 { return l.price(c).Cost() / l.basicPrice.Cost() }

func (l *line) totalLoad() float64 { return l.multiplier * l.book.LoadBase() }

// priced is a row of a line, with the price of its cover.
type priced struct {
	Price
	coverRow
	line *line
}

func (p priced) ilf() float64 { return p.Cost() / p.line.basicPrice.Cost() }

func (p priced) unloadedILF() float64 {
	return (p.Severity + p.Expense) / (p.line.basicPrice.Severity + p.line.basicPrice.Expense)
}

// priced prices some rows of each line.
func (s study) priced(rows func(*line) []coverRow) (all []priced) {
	for _, l := range s.lines {
		for _, r := range rows(l) {
			all = append(all, priced{Price: l.price(r.cover()), coverRow: r, line: l})
		}
	}
	return all
}

func (s study) exhibit(a *compute.Analysis) {
	factors := s.factorTable(a)
	s.layerTable(a)
	s.reinsuranceTable(a)
	consistent := s.testConsistency(a)
	s.lineTable(a)
	s.summary(a, consistent)
	a.Opening = s.opening()
	for _, l := range s.lines {
		if l.book.SeverityUncertainty+l.book.FrequencyUncertainty > 0 && l.book.ExpectedLoss() == 0 {
			a.Warn("Parameter risk is 0 where no expected claims are given, whatever the uncertainty. " +
				"Fill in the column Expected claims.")
		}
	}
	if !slices.ContainsFunc(s.lines, func(l *line) bool { return l.multiplier > 0 }) {
		a.Warn("No risk load was asked for, so the factors pay for expected loss and expense alone.")
	}
	for _, l := range s.lines[:min(len(s.lines), 3)] {
		s.charts(a, l, factors)
	}
}

func (s study) summary(a *compute.Analysis, consistent bool) {
	var loss, load, variance float64
	for _, l := range s.lines {
		loss += l.book.ExpectedLoss()
		load += l.totalLoad()
		variance += numeric.Square(l.book.SD())
	}
	a.Summarize(
		exhibit.Item("basic_severity", "Average severity at the basic limit", compute.Amount,
			s.lines[0].basicPrice.Severity).Lead(),
		exhibit.Item("multiplier", "Risk load multiplier", compute.Number, s.multiplier),
		exhibit.Item("expected_loss", "Expected loss", compute.Amount,
			compute.Num(loss).Is("sum(lines.expected_loss)")),
		exhibit.Item("total_risk_load", "Total risk load", compute.Amount,
			compute.Num(load).Is("sum(lines.total_risk_load)")),
		exhibit.DerivedItem("average_risk_load", "Average risk load", compute.Percent,
			"total_risk_load / expected_loss").Lead(),
		exhibit.Item("sd", "Standard deviation of the year's loss", compute.Amount,
			compute.Num(math.Sqrt(variance)).Is("sqrt(sum(lines, sd ^ 2))")),
		exhibit.Item("consistent", "Factors pass the consistency test", compute.Text, consistent).Lead(),
	)
}

func (s study) opening() string {
	l := s.lines[0]
	highest := l.limits[len(l.limits)-1].cover()
	p := priced{Price: l.price(highest), line: l}
	subject := "A"
	if len(s.lines) > 1 {
		subject = fmt.Sprintf("For %s, the first of %d lines, a", l.name, len(s.lines))
	}
	return fmt.Sprintf(
		"This prices each policy limit against the basic limit, with a load for process and parameter risk. "+
			"%s limit of %s costs %s times the basic limit of %s, or %s times without the load. "+
			"The factors for high limits rest on the tail of the severity, where the data are thinnest.",
		subject, compute.Amount.Prose(highest.Limit), compute.Factor.Prose(p.ilf()),
		compute.Amount.Prose(l.book.BasicLimit), compute.Factor.Prose(p.unloadedILF()))
}

var (
	lineColumn     = exhibit.Text("line", "Line", func(p priced) string { return p.line.name }).Group()
	limitColumn    = exhibit.Amount("limit", "Limit", func(p priced) compute.Entry { return p.limit }).Key()
	severityColumn = exhibit.Amount("severity", "Average severity", func(p priced) float64 { return p.Severity })
)

// priceColumns are those that limits and layers share. Alae is the formula for a cover's allocated expense.
func priceColumns(alae, expenseInWords string) []exhibit.Column[priced] {
	return []exhibit.Column[priced]{
		limitColumn,
		lineColumn,
		severityColumn.Noted("The expected payment for each ground-up occurrence."),
		exhibit.Amount("expense", "Expense", func(p priced) float64 { return p.Expense }).
			Is(alae + " + (severity + " + alae + ") * lines.ulae_ratio").Worded(expenseInWords),
		exhibit.Amount("process_variance", "Process variance", func(p priced) float64 { return p.ProcessVariance }).
			Unprinted(),
		exhibit.Amount("covariance", "Covariance with the book", func(p priced) float64 { return p.Covariance }).
			Unprinted(),
		exhibit.Amount("process_risk", "Process risk", func(p priced) float64 { return p.ProcessRisk }).
			Is("lines.multiplier * process_variance"),
		exhibit.Amount("parameter_risk", "Parameter risk", func(p priced) float64 { return p.ParameterRisk }).
			Is("2 * lines.multiplier * covariance"),
		exhibit.Amount("risk_load", "Risk load", priced.RiskLoad).Is("process_risk + parameter_risk"),
		exhibit.Derived[priced]("percent_risk_load", "Percent risk load", compute.Percent, "risk_load / severity"),
		exhibit.Factor("ilf_no_load", "Factor without load", priced.unloadedILF).
			Is("(severity + expense) / (lines.basic_severity + lines.basic_expense)"),
		exhibit.Factor("ilf", "Factor", priced.ilf).Is("(severity + expense + risk_load) / lines.basic_cost").Strong(),
	}
}

func (s study) factorTable(a *compute.Analysis) *compute.Table {
	claims := func(p priced) compute.Value { return compute.Num(p.cover().ExpectedClaims).From(p.claims.Cell) }
	columns := append(priceColumns("lines.alae_per_claim", ""),
		exhibit.Number("expected_claims", "Expected claims", claims),
		exhibit.Factor("current_ilf", "Current factor", func(p priced) compute.Entry { return p.current }),
		exhibit.Derived[priced]("change", "Change", compute.Percent, "ilf / current_ilf - 1"),
	)
	rows := s.priced(func(l *line) []coverRow { return l.limits })
	return exhibit.Rows(a, "factors", "Increased limits factors", rows, columns...).Table
}

func (s study) layerTable(a *compute.Analysis) {
	bySubtraction := func(p priced) float64 {
		return p.line.book.PriceBySubtraction(p.cover(), p.line.multiplier).ProcessRisk
	}
	columns := slices.Concat(
		[]exhibit.Column[priced]{
			exhibit.Amount("attachment", "Attachment", func(p priced) compute.Entry { return p.attachment }).Key(),
		},
		priceColumns("if(attachment = 0, lines.alae_per_claim, 0)",
			"ULAE on the layer's severity, and ALAE with its ULAE if the layer attaches at 0"),
		[]exhibit.Column[priced]{
			exhibit.Amount("subtraction_process_risk", "Process risk by subtraction", bySubtraction).
				Noted("By subtraction, a layer costs the limit at its top less the limit at its foot. " +
					"That overstates its process risk."),
			exhibit.Derived[priced]("subtraction_percent_risk_load", "Percent load by subtraction", compute.Percent,
				"(subtraction_process_risk + parameter_risk) / severity"),
			exhibit.Derived[priced]("subtraction_ilf", "Factor by subtraction", compute.Factor,
				"(severity + expense + subtraction_process_risk + parameter_risk) / lines.basic_cost"),
		},
	)
	exhibit.Rows(a, "layers", "Excess layers", s.priced(func(l *line) []coverRow { return l.layers }), columns...)
}

// reinsuranceTable has the price of each whole policy limit, and what splitting it at the retention does.
func (s study) reinsuranceTable(a *compute.Analysis) {
	shared := func(p priced) float64 {
		return p.line.book.SharedProcessRisk(p.limit.Number, p.retention.Number, p.line.multiplier)
	}
	rows := s.priced(func(l *line) []coverRow { return l.reinsurances })
	exhibit.Rows(a, "reinsurance", "The worth of reinsurance", rows,
		exhibit.Amount("policy_limit", "Policy limit", func(p priced) compute.Entry { return p.limit }).Key(),
		exhibit.Amount("retention", "Retention", func(p priced) compute.Entry { return p.retention }).Key(),
		exhibit.Amount("expense_charge", "Expense charge", func(p priced) compute.Entry { return p.charge }).Key(),
		lineColumn,
		severityColumn,
		exhibit.Amount("process_risk", "Process risk", shared).
			Noted("That of the retention plus that of the layer above it."),
		exhibit.Amount("parameter_risk", "Parameter risk", func(p priced) float64 { return p.ParameterRisk }),
		exhibit.Amount("break_even_charge", "Break-even charge", func(p priced) float64 {
			return p.ProcessRisk - shared(p)
		}).
			Noted("The process risk that splitting the limit saves."),
		exhibit.Factor("ilf_unreinsured", "Factor without reinsurance", priced.ilf),
		exhibit.Derived[priced]("ilf", "Factor with reinsurance", compute.Factor,
			"ilf_unreinsured + (expense_charge - break_even_charge) / lines.basic_cost"),
		exhibit.Derived[priced]("reinsure", "Reinsure", compute.Text,
			`if(expense_charge < break_even_charge, "yes", "no")`),
	)
}

func (s study) lineTable(a *compute.Analysis) {
	const atBasic = "factors[limit = basic_limit]."
	multiplier := func(l *line) compute.Value {
		if l.ownMultiplier.Given {
			return l.ownMultiplier.Value()
		}
		return compute.Num(l.multiplier).Is("summary.multiplier")
	}
	exhibit.Rows(a, "lines", "Basic limit and totals by line", s.lines,
		exhibit.Text("line", "Line", func(l *line) string { return l.name }).Key(),
		exhibit.Amount("basic_limit", "Basic limit", func(l *line) compute.Entry { return l.basic }),
		exhibit.Amount("alae_per_claim", "ALAE per claim", func(l *line) compute.Entry { return l.alae }).Unprinted(),
		exhibit.Percent("ulae_ratio", "ULAE ratio", func(l *line) compute.Entry { return l.ulae }).Unprinted(),
		exhibit.Derived[*line]("basic_severity", "Basic severity", compute.Amount, atBasic+"severity"),
		exhibit.Derived[*line]("basic_expense", "Basic expense", compute.Amount, atBasic+"expense"),
		exhibit.Amount("basic_cost", "Basic cost", func(l *line) float64 { return l.basicPrice.Cost() }).
			Is("basic_severity + basic_expense + "+atBasic+"risk_load"),
		exhibit.Number("multiplier", "Risk load multiplier", multiplier),
		exhibit.Amount("expected_loss", "Expected loss", func(l *line) float64 { return l.book.ExpectedLoss() }).
			Noted("Expected claims times severity, over the limits and layers."),
		exhibit.Amount("total_risk_load", "Total risk load", (*line).totalLoad).
			Noted("Expected claims times risk load, over the same."),
		exhibit.Amount("sd", "Standard deviation", func(l *line) float64 { return l.book.SD() }),
		exhibit.Derived[*line]("average_ilf", "Average factor", compute.Factor,
			"sum(factors, expected_claims * ilf) / sum(factors.expected_claims)"),
	)
}

func (s study) charts(a *compute.Analysis, l *line, factors *compute.Table) {
	rows, of := factors.Body().Where("line", compute.Str(l.name)), ""
	if len(s.lines) > 1 {
		of = ": " + l.name
	}
	series := []compute.Series{
		rows.Series("With risk load", "limit", "ilf"),
		rows.Series("Without", "limit", "ilf_no_load"),
	}
	if slices.ContainsFunc(l.limits, func(r coverRow) bool { return r.current.Given }) {
		series = append(series, exhibit.Drawn(rows.Series("Current", "limit", "current_ilf"), compute.Points))
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Factor by limit" + of,
		After:  factors,
		X:      compute.Axis{Title: "Limit", Type: compute.Amount, Log: true},
		Y:      compute.Axis{Title: "Factor", Type: compute.Factor},
		Series: series,
	})
	if l.multiplier > 0 {
		a.Chart(compute.Chart{
			Kind:  compute.StackedBarChart,
			Title: "Risk load by limit" + of,
			After: factors,
			X:     compute.Axis{Title: "Limit", Type: compute.Amount},
			Y:     compute.Axis{Title: "Load per occurrence", Type: compute.Amount},
			Series: []compute.Series{
				rows.Series("Process risk", "limit", "process_risk"),
				rows.Series("Parameter risk", "limit", "parameter_risk"),
			},
		})
	}
}
