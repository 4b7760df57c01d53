package limits

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

var lineColumn = compute.Column{ID: "line", Label: "Line", Group: true}

// priceColumns are those that limits and layers share. Alae is the formula for a cover's allocated expense.
func priceColumns(alae string) []compute.Column {
	return []compute.Column{
		{ID: "severity", Label: "Average severity", Type: compute.Amount, Note: "The expected payment for each ground-up occurrence."},
		{ID: "expense", Label: "Expense", Type: compute.Amount, Formula: alae + " + (severity + " + alae + ") * lines.ulae_ratio"},
		{ID: "process_variance", Label: "Process variance", Type: compute.Amount, Hidden: true},
		{ID: "covariance", Label: "Covariance with the book", Type: compute.Amount, Hidden: true},
		{ID: "process_risk", Label: "Process risk", Type: compute.Amount, Formula: "lines.multiplier * process_variance"},
		{ID: "parameter_risk", Label: "Parameter risk", Type: compute.Amount, Formula: "2 * lines.multiplier * covariance"},
		{ID: "risk_load", Label: "Risk load", Type: compute.Amount, Formula: "process_risk + parameter_risk"},
		{ID: "percent_risk_load", Label: "Percent risk load", Type: compute.Percent, Formula: "risk_load / severity"},
		{ID: "ilf_no_load", Label: "Factor without load", Type: compute.Factor, Formula: "(severity + expense) / (lines.basic_severity + lines.basic_expense)"},
		{ID: "ilf", Label: "Factor", Type: compute.Factor, Formula: "(severity + expense + risk_load) / lines.basic_cost"},
	}
}

func priceValues(p, basic Price) []compute.Value {
	values := compute.Nums(p.Severity, p.Expense, p.ProcessVariance, p.Covariance, p.ProcessRisk, p.ParameterRisk,
		p.RiskLoad(), p.RiskLoad()/p.Severity, (p.Severity+p.Expense)/(basic.Severity+basic.Expense))
	return append(values, compute.Num(p.Cost()/basic.Cost()).Marked(compute.Strong))
}

func (l *ilfLine) price(c Cover) Price { return l.book.Price(c, l.multiplier) }
func (l *ilfLine) basicPrice() Price   { return l.price(Cover{Limit: l.book.BasicLimit}) }
func (l *ilfLine) ilf(c Cover) float64 { return l.price(c).Cost() / l.basicPrice().Cost() }

func (s ilfStudy) exhibit(a *compute.Analysis) {
	factors := s.factors(a)
	s.layers(a)
	s.reinsurance(a)
	consistent := s.consistency(a)
	s.byLine(a)

	var loss, load, variance float64
	for _, l := range s.lines {
		loss, load, variance = loss+l.book.ExpectedLoss(), load+l.multiplier*l.book.LoadBase(), variance+l.book.SD()*l.book.SD()
		if uncertain := l.book.SeverityUncertainty+l.book.FrequencyUncertainty > 0; uncertain && l.book.ExpectedLoss() == 0 {
			a.Warn("Parameter risk is 0 where no expected claims are given, whatever the uncertainty. Fill in the column Expected claims.")
		}
	}
	if !slices.ContainsFunc(s.lines, func(l *ilfLine) bool { return l.multiplier > 0 }) {
		a.Warn("No risk load was asked for, so the factors pay for expected loss and expense alone.")
	}
	first := s.lines[0]
	a.Summarize(
		compute.Item{ID: "basic_severity", Label: "Average severity at the basic limit", Type: compute.Amount, Value: compute.Num(first.basicPrice().Severity), Headline: true},
		compute.Item{ID: "multiplier", Label: "Risk load multiplier", Type: compute.Number, Value: s.multiplier},
		compute.Item{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount, Value: compute.Num(loss), Formula: "sum(lines.expected_loss)"},
		compute.Item{ID: "total_risk_load", Label: "Total risk load", Type: compute.Amount, Value: compute.Num(load), Formula: "sum(lines.total_risk_load)"},
		compute.Item{ID: "average_risk_load", Label: "Average risk load", Type: compute.Percent, Value: compute.Num(load / loss), Formula: "total_risk_load / expected_loss", Headline: true},
		compute.Item{ID: "sd", Label: "Standard deviation of the year's loss", Type: compute.Amount, Value: compute.Num(math.Sqrt(variance)), Formula: "sqrt(sum(lines, sd ^ 2))"},
		compute.Item{ID: "consistent", Label: "Factors pass the consistency test", Value: compute.Bool(consistent), Headline: true},
	)
	a.Opening = s.opening()
	s.charts(a, factors)
}

func (s ilfStudy) opening() string {
	l := s.lines[0]
	top := l.limits[len(l.limits)-1].cover()
	p, basic := l.price(top), l.basicPrice()
	subject := "A"
	if len(s.lines) > 1 {
		subject = fmt.Sprintf("For %s, the first of %d lines, a", l.name, len(s.lines))
	}
	return fmt.Sprintf("This prices each policy limit against the basic limit, with a load for process and parameter risk. "+
		"%s limit of %s costs %s times the basic limit of %s, or %s times without the load. "+
		"The factors for high limits rest on the tail of the severity, where the data are thinnest.",
		subject, compute.Amount.Prose(top.Limit), compute.Factor.Prose(l.ilf(top)), compute.Amount.Prose(l.book.BasicLimit),
		compute.Factor.Prose((p.Severity+p.Expense)/(basic.Severity+basic.Expense)))
}

func (s ilfStudy) factors(a *compute.Analysis) *compute.Table {
	t := a.Table("factors", "Increased limits factors", slices.Concat(
		[]compute.Column{{ID: "limit", Label: "Limit", Type: compute.Amount, Key: true}, lineColumn},
		priceColumns("lines.alae_per_claim"),
		[]compute.Column{
			{ID: "expected_claims", Label: "Expected claims", Type: compute.Number},
			{ID: "current_ilf", Label: "Current factor", Type: compute.Factor},
			{ID: "change", Label: "Change", Type: compute.Percent, Formula: "ilf / current_ilf - 1"},
		})...)
	for _, l := range s.lines {
		for _, r := range l.limits {
			c := r.cover()
			t.Add(slices.Concat([]compute.Value{r.limit.Value(), compute.Str(l.name)}, priceValues(l.price(c), l.basicPrice()),
				[]compute.Value{compute.Num(c.ExpectedClaims).From(r.claims.Cell), r.current.Value(), compute.Derived()})...)
		}
	}
	return t
}

func (s ilfStudy) layers(a *compute.Analysis) {
	t := a.Table("layers", "Excess layers", slices.Concat(
		[]compute.Column{{ID: "attachment", Label: "Attachment", Type: compute.Amount, Key: true}, {ID: "limit", Label: "Limit", Type: compute.Amount, Key: true}, lineColumn},
		priceColumns("if(attachment = 0, lines.alae_per_claim, 0)"),
		[]compute.Column{
			{ID: "subtraction_process_risk", Label: "Process risk by subtraction", Type: compute.Amount,
				Note: "By subtraction, a layer costs the limit at its top less the limit at its foot. That overstates its process risk."},
			{ID: "subtraction_percent_risk_load", Label: "Percent load by subtraction", Type: compute.Percent, Formula: "(subtraction_process_risk + parameter_risk) / severity"},
			{ID: "subtraction_ilf", Label: "Factor by subtraction", Type: compute.Factor, Formula: "(severity + expense + subtraction_process_risk + parameter_risk) / lines.basic_cost"},
		})...)
	t.Columns[t.Col("expense")].InWords = "ULAE on the layer's severity, and ALAE with its ULAE if the layer attaches at 0"
	for _, l := range s.lines {
		for _, r := range l.layers {
			old := l.book.PriceBySubtraction(r.cover(), l.multiplier)
			t.Add(slices.Concat([]compute.Value{r.attachment.Value(), r.limit.Value(), compute.Str(l.name)}, priceValues(l.price(r.cover()), l.basicPrice()),
				[]compute.Value{compute.Num(old.ProcessRisk), compute.Derived(), compute.Derived()})...)
		}
	}
}

func (s ilfStudy) reinsurance(a *compute.Analysis) {
	t := a.Table("reinsurance", "The worth of reinsurance",
		compute.Column{ID: "policy_limit", Label: "Policy limit", Type: compute.Amount, Key: true},
		compute.Column{ID: "retention", Label: "Retention", Type: compute.Amount, Key: true},
		compute.Column{ID: "expense_charge", Label: "Expense charge", Type: compute.Amount, Key: true},
		lineColumn,
		compute.Column{ID: "severity", Label: "Average severity", Type: compute.Amount},
		compute.Column{ID: "process_risk", Label: "Process risk", Type: compute.Amount, Note: "That of the retention plus that of the layer above it."},
		compute.Column{ID: "parameter_risk", Label: "Parameter risk", Type: compute.Amount},
		compute.Column{ID: "break_even_charge", Label: "Break-even charge", Type: compute.Amount, Note: "The process risk that splitting the limit saves."},
		compute.Column{ID: "ilf_unreinsured", Label: "Factor without reinsurance", Type: compute.Factor},
		compute.Column{ID: "ilf", Label: "Factor with reinsurance", Type: compute.Factor, Formula: "ilf_unreinsured + (expense_charge - break_even_charge) / lines.basic_cost"},
		compute.Column{ID: "reinsure", Label: "Reinsure", Formula: `if(expense_charge < break_even_charge, "yes", "no")`},
	)
	for _, l := range s.lines {
		for _, r := range l.reinsurances {
			whole := Cover{Limit: r.limit.Number}
			p, shared := l.price(whole), l.book.SharedProcessRisk(whole.Limit, r.attachment.Number, l.multiplier)
			t.Add(r.limit.Value(), r.attachment.Value(), r.charge.Value(), compute.Str(l.name), compute.Num(p.Severity), compute.Num(shared),
				compute.Num(p.ParameterRisk), compute.Num(p.ProcessRisk-shared), compute.Num(l.ilf(whole)), compute.Derived(), compute.Derived())
		}
	}
}

// consistency reports whether every line's factors rise, and ever more slowly.
func (s ilfStudy) consistency(a *compute.Analysis) bool {
	const marginal = "1000000 * (factors.%[1]s - factors[limit = lower_limit].%[1]s) / (limit - lower_limit)"
	t := a.Table("consistency", "Consistency tests",
		compute.Column{ID: "limit", Label: "Limit", Type: compute.Amount, Key: true},
		lineColumn,
		compute.Column{ID: "lower_limit", Label: "Limit below", Type: compute.Amount},
		compute.Column{ID: "marginal_ilf", Label: "Rise per million", Type: compute.Factor, Formula: fmt.Sprintf(marginal, "ilf"),
			InWords: "the rise in the factor from the limit below, for each million of limit"},
		compute.Column{ID: "consistent", Label: "Consistent", Note: "The rise is not negative, and not above the one before."},
		compute.Column{ID: "current_marginal_ilf", Label: "Current rise per million", Type: compute.Factor, Formula: fmt.Sprintf(marginal, "current_ilf"),
			InWords: "the same for the current factors"},
		compute.Column{ID: "current_consistent", Label: "Current consistent"},
		compute.Column{ID: "layer_ilf", Label: "Step as a layer", Type: compute.Factor, Note: "The step from the limit below, priced directly."},
		compute.Column{ID: "lower_layer_ilf", Label: "Same width, lower", Type: compute.Factor, Note: "A layer as wide that attaches one listed limit lower."},
		compute.Column{ID: "layer_consistent", Label: "Layer consistent", Note: "The higher layer costs no more than the lower."},
	)
	for _, l := range s.lines {
		var limits, factors, current []float64
		for _, r := range l.limits {
			limits, factors, current = append(limits, r.limit.Number), append(factors, l.ilf(r.cover())), append(current, r.current.Number)
		}
		rises, consistent := MarginalFactors(limits, factors)
		currentRises, currentConsistent := MarginalFactors(limits, current)
		for i, rise := range rises {
			step, lower := Cover{Attachment: limits[i], Limit: limits[i+1] - limits[i]}, Cover{Limit: limits[i+1] - limits[i]}
			if i > 0 {
				lower.Attachment = limits[i-1]
			}
			currentVerdict := compute.Bool(currentConsistent[i])
			if math.IsNaN(currentRises[i]) {
				currentVerdict = compute.Null()
			}
			t.Add(l.limits[i+1].limit.Value(), compute.Str(l.name), l.limits[i].limit.Value(), compute.Num(rise), compute.Bool(consistent[i]),
				compute.Num(currentRises[i]), currentVerdict, compute.Num(l.ilf(step)), compute.Num(l.ilf(lower)), compute.Bool(!above(l.ilf(step), l.ilf(lower))))
		}
	}
	s.warnInconsistent(a, t, "current_consistent", "The current factors fail")
	s.warnInconsistent(a, t, "layer_consistent", "The steps priced as layers fail")
	return !s.warnInconsistent(a, t, "consistent", "The indicated factors fail")
}

func (s ilfStudy) warnInconsistent(a *compute.Analysis, t *compute.Table, column, subject string) bool {
	var places []string
	for _, row := range t.Body().Where(column, compute.Bool(false)).Rows {
		place := t.At(row, "limit").Print(compute.Amount)
		if len(s.lines) > 1 {
			place += " (" + t.At(row, "line").Text() + ")"
		}
		places = append(places, place)
	}
	if places != nil {
		a.Warn("%s the consistency test at %s: higher cover costs more than lower, or less than nothing.", subject, compute.Some(places))
	}
	return places != nil
}

func (s ilfStudy) byLine(a *compute.Analysis) {
	const atBasic = "factors[limit = basic_limit]."
	t := a.Table("lines", "Basic limit and totals by line",
		compute.Column{ID: "line", Label: "Line", Key: true},
		compute.Column{ID: "basic_limit", Label: "Basic limit", Type: compute.Amount},
		compute.Column{ID: "alae_per_claim", Label: "ALAE per claim", Type: compute.Amount, Hidden: true},
		compute.Column{ID: "ulae_ratio", Label: "ULAE ratio", Type: compute.Percent, Hidden: true},
		compute.Column{ID: "basic_severity", Label: "Basic severity", Type: compute.Amount, Formula: atBasic + "severity"},
		compute.Column{ID: "basic_expense", Label: "Basic expense", Type: compute.Amount, Formula: atBasic + "expense"},
		compute.Column{ID: "basic_cost", Label: "Basic cost", Type: compute.Amount, Formula: "basic_severity + basic_expense + " + atBasic + "risk_load"},
		compute.Column{ID: "multiplier", Label: "Risk load multiplier", Type: compute.Number},
		compute.Column{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount, Note: "Expected claims times severity, over the limits and layers."},
		compute.Column{ID: "total_risk_load", Label: "Total risk load", Type: compute.Amount, Note: "Expected claims times risk load, over the same."},
		compute.Column{ID: "sd", Label: "Standard deviation", Type: compute.Amount},
		compute.Column{ID: "average_ilf", Label: "Average factor", Type: compute.Factor, Formula: "sum(factors, expected_claims * ilf) / sum(factors.expected_claims)"},
	)
	for _, l := range s.lines {
		multiplier, basic := compute.Num(l.multiplier).Is("summary.multiplier"), l.basicPrice()
		if l.ownMultiplier.Given {
			multiplier = l.ownMultiplier.Value()
		}
		t.Add(compute.Str(l.name), l.basic.Value(), l.alae.Value(), l.ulae.Value(), compute.Num(basic.Severity), compute.Num(basic.Expense), compute.Num(basic.Cost()),
			multiplier, compute.Num(l.book.ExpectedLoss()), compute.Num(l.multiplier*l.book.LoadBase()), compute.Num(l.book.SD()), compute.Derived())
	}
}

func (s ilfStudy) charts(a *compute.Analysis, factors *compute.Table) {
	const linesCharted = 3
	for _, l := range s.lines[:min(len(s.lines), linesCharted)] {
		rows, of := factors.Body().Where("line", compute.Str(l.name)), ""
		if len(s.lines) > 1 {
			of = ": " + l.name
		}
		series := []compute.Series{rows.Series("With risk load", "limit", "ilf"), rows.Series("Without", "limit", "ilf_no_load")}
		if slices.ContainsFunc(l.limits, func(r ilfRow) bool { return r.current.Given }) {
			current := rows.Series("Current", "limit", "current_ilf")
			current.Stroke = compute.Points
			series = append(series, current)
		}
		a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Factor by limit" + of, After: factors, Series: series,
			X: compute.Axis{Title: "Limit", Type: compute.Amount, Log: true}, Y: compute.Axis{Title: "Factor", Type: compute.Factor}})
		if l.multiplier > 0 {
			a.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: "Risk load by limit" + of, After: factors,
				X: compute.Axis{Title: "Limit", Type: compute.Amount}, Y: compute.Axis{Title: "Load per occurrence", Type: compute.Amount},
				Series: []compute.Series{rows.Series("Process risk", "limit", "process_risk"), rows.Series("Parameter risk", "limit", "parameter_risk")}})
		}
	}
}
