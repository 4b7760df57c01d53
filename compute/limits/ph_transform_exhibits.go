package limits

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
)

var (
	riskColumn    = compute.Column{ID: "risk", Label: "Risk", Group: true}
	layerColumn   = compute.Column{ID: "layer", Label: "Layer", Key: true}
	loadingColumn = compute.Column{ID: "loading", Label: "Loading", Key: true}
	loadColumns   = []compute.Column{
		{ID: "premium", Label: "Premium", Type: compute.Amount, Note: "The expected payment once the loading is applied."},
		{ID: "risk_load", Label: "Risk load", Type: compute.Amount, Formula: "premium - expected_loss"},
		{ID: "percent_risk_load", Label: "Percent load", Type: compute.Percent, Formula: "risk_load / expected_loss"},
	}
)

// phTables are the exhibits that have rows for each risk.
type phTables struct{ prices, factors, layers *compute.Table }

func (s *phStudy) run(run *compute.Run) error {
	if err := s.calibrate(); err != nil {
		return err
	}
	a := run.Analysis()
	t := s.tables(a)
	var troubles phTroubles
	for i, r := range s.risks {
		if err := errors.Join(run.Context().Err(), s.addRisk(t, r, &troubles)); err != nil {
			return fmt.Errorf("the risk %s cannot be priced: %w", r.name, err)
		}
		run.Progress(i+1, len(s.risks))
	}
	s.loadingsTable(a)
	if troubles.infinite != nil {
		a.Warn("The premium is infinite, and so is left blank, for %s. The severity's tail is too heavy for the loading: limit the layer, or load less.", compute.Some(troubles.infinite))
	}
	if troubles.negative != nil {
		a.Warn("The risk load is negative for %s. A loading moves weight to large losses, which such a cover does not pay.", compute.Some(troubles.negative))
	}
	loss, premium := t.layers.At(0, "expected_loss").Float(), t.prices.At(0, "premium").Float()
	a.Summarize(
		compute.Item{ID: "expected_loss", Label: "Expected loss of the first layer", Type: compute.Amount, Value: compute.Num(loss), Headline: true},
		compute.Item{ID: "premium", Label: "Its premium", Type: compute.Amount, Value: compute.Num(premium), Headline: true},
		compute.Item{ID: "percent_risk_load", Label: "Its percent risk load", Type: compute.Percent, Value: compute.Derived(), Formula: "premium / expected_loss - 1", Headline: true},
	)
	answer := fmt.Sprintf("has an expected loss of %s and a premium of %s, a load of %s", compute.Amount.Prose(loss), compute.Amount.Prose(premium), compute.Percent.Prose(premium/loss-1))
	if math.IsNaN(premium) || loss == 0 {
		answer = "has no finite, positive premium"
	}
	a.Opening = fmt.Sprintf("This prices layers of a risk by giving large losses more weight than their probability. Under the loading %s, the layer %s %s. "+
		"Prices are sensitive to the loading's parameter, above all in high layers.", s.loadings[0].name, s.layers[0].name, answer)
	s.charts(a, t)
	return nil
}

func (s *phStudy) tables(a *compute.Analysis) phTables {
	t := phTables{
		prices: a.Table("prices", "Prices of the layers", slices.Concat(
			[]compute.Column{layerColumn, loadingColumn, riskColumn, {ID: "expected_loss", Label: "Expected loss", Type: compute.Amount, Formula: "layers.expected_loss"}},
			loadColumns,
			[]compute.Column{
				{ID: "ratio", Label: "Premium to loss", Type: compute.Factor, Formula: "premium / expected_loss"},
				{ID: "rate_on_line", Label: "Rate on line", Type: compute.Percent, Formula: "premium / layers.limit"},
			})...),
		factors: a.Table("factors", "Increased limits factors", slices.Concat(
			[]compute.Column{{ID: "limit", Label: "Limit", Type: compute.Amount, Key: true}, loadingColumn, riskColumn, {ID: "expected_loss", Label: "Expected loss", Type: compute.Amount}},
			loadColumns,
			[]compute.Column{
				{ID: "ilf_no_load", Label: "Factor without load", Type: compute.Factor, Formula: "expected_loss / factors[limit = basic_limit].expected_loss"},
				{ID: "ilf", Label: "Factor", Type: compute.Factor, Formula: "premium / factors[limit = basic_limit].premium"},
			})...),
		layers: a.Table("layers", "The layers before loading", layerColumn, riskColumn,
			compute.Column{ID: "type", Label: "Type", Hidden: !slices.ContainsFunc(s.layers, func(l phLayer) bool { return l.Type != Excess })},
			compute.Column{ID: "attachment", Label: "Attachment", Type: compute.Amount},
			compute.Column{ID: "limit", Label: "Limit", Type: compute.Amount},
			compute.Column{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount},
			compute.Column{ID: "variance", Label: "Variance", Type: compute.Amount, Hidden: true},
			compute.Column{ID: "sd", Label: "Standard deviation", Type: compute.Amount, Formula: "sqrt(variance)"},
			compute.Column{ID: "right_tail_deviation", Label: "Right-tail deviation", Type: compute.Amount, Note: "The PH premium at an index of 0.5, less the expected loss."},
			compute.Column{ID: "deviation_gap", Label: "Gap", Type: compute.Percent, Formula: "sd / right_tail_deviation - 1"},
			compute.Column{ID: "attachment_probability", Label: "Chance of reaching it", Type: compute.Percent},
			compute.Column{ID: "attachment_probability_upper", Label: "Upper limit of that chance", Type: compute.Percent},
		),
	}
	if s.sampleSize.Given {
		t.layers.Columns[t.layers.Col("attachment_probability_upper")].Formula =
			"min(1, attachment_probability + normsinv(confidence) * sqrt(attachment_probability * (1 - attachment_probability) / sample_size))"
	}
	return t
}

// phTroubles names the prices that need a warning.
type phTroubles struct{ infinite, negative []string }

func (s *phStudy) addRisk(t phTables, r phRisk, troubles *phTroubles) error {
	covers, risk := s.covers(), compute.Str(r.name)
	halves, err := r.Premiums(PH, 0.5, covers[:len(s.layers)]...)
	if err != nil {
		return err
	}
	means := make([]float64, len(covers))
	for i, cover := range covers {
		m := r.Moments(cover)
		if means[i] = m.Mean; i >= len(s.layers) {
			continue
		}
		l, deviation := s.layers[i], compute.Num(halves[i]-m.Mean)
		if l.Type == Buyback {
			deviation = compute.Null()
		}
		t.layers.Add(compute.Str(l.name), risk, l.kind, l.attachment, l.limit, compute.Num(m.Mean), compute.Num(m.Variance), compute.Derived(),
			deviation, compute.Derived(), compute.Num(r.ClaimProbability*r.Severity.Survival(l.Attachment)), compute.Derived())
	}
	derived := compute.Derived()
	for _, loading := range s.loadings {
		premiums, err := loading.premiums(r.Exposure, covers)
		if err != nil {
			return err
		}
		for i, p := range premiums {
			name, premium := compute.Str(loading.name), compute.Num(p).Marked(compute.Strong)
			if i >= len(s.layers) {
				t.factors.Add(s.limits[i-len(s.layers)], name, risk, compute.Num(means[i]), compute.Num(p), derived, derived, derived, derived.Marked(compute.Strong))
				continue
			}
			l, onLine := s.layers[i], derived
			if l.Type != Excess {
				onLine = compute.Null()
			}
			t.prices.Add(compute.Str(l.name), name, risk, compute.Num(means[i]), premium, derived, derived, derived, onLine)
			place := strings.TrimSuffix(l.name+" under "+loading.name+" ("+r.name+")", " (All)")
			if premium.IsNull() {
				troubles.infinite = append(troubles.infinite, place)
			} else if above(means[i], p) {
				troubles.negative = append(troubles.negative, place)
			}
		}
	}
	return nil
}

func (s *phStudy) loadingsTable(a *compute.Analysis) {
	t := a.Table("loadings", "Loadings", loadingColumn,
		compute.Column{ID: "principle", Label: "Principle"},
		compute.Column{ID: "parameter", Label: "Parameter", Type: compute.Number, Note: "As typed, or solved for the target load. Of a mixture, the weighted mean."},
		compute.Column{ID: "ambiguity", Label: "Ambiguity", Note: "Wang's name for a PH index: slight from 0.96, moderate from 0.90, high from 0.80 and extreme from 0.50."},
	)
	for _, l := range s.loadings {
		first, mean := l.parts[0].principle, 0.0
		var parts []string
		for _, part := range l.parts {
			if mean += part.weight.Number * part.parameter.Float(); part.principle != first {
				mean = math.NaN()
			}
			parts = append(parts, fmt.Sprintf("%s of %s at %s", compute.Percent.Prose(part.weight.Number), principles[part.principle].Label, compute.Number.Prose(part.parameter.Float())))
		}
		kind, value, ambiguity := compute.Word(principles[first].ID, principles[first].Label), l.parts[0].parameter, compute.Null()
		if len(l.parts) > 1 {
			kind, value = compute.Word("mixture", "Mixture"), compute.Num(mean)
			t.Note("%s is %s.", l.name, compute.Enumerate(parts, "and"))
		}
		if first == PH && Ambiguity(mean) != "" {
			ambiguity = compute.Str(Ambiguity(mean))
		} else if first == PH && mean < 0.5 {
			a.Warn("The index of %s is below 0.5, beyond what the source calls extreme ambiguity.", l.name)
		}
		t.Add(compute.Str(l.name), kind, value, ambiguity)
	}
}

func (s *phStudy) charts(a *compute.Analysis, t phTables) {
	r, of := s.risks[0], ""
	if len(s.risks) > 1 {
		of = ": " + r.name
	}
	var loads, factors []compute.Series
	for i, l := range s.loadings {
		of := func(t *compute.Table) compute.Selection {
			return t.Body().Where("risk", compute.Str(r.name)).Where("loading", compute.Str(l.name))
		}
		if loads = append(loads, of(t.prices).Series(l.name, "layer", "percent_risk_load")); i == 0 {
			factors = append(factors, of(t.factors).Series("Without load", "limit", "ilf_no_load"))
		}
		factors = append(factors, of(t.factors).Series(l.name, "limit", "ilf"))
	}
	if len(s.layers) > 1 {
		a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Percent load by layer" + of, After: t.prices, Series: loads,
			X: compute.Axis{Title: "Layer"}, Y: compute.Axis{Title: "Risk load over expected loss", Type: compute.Percent}})
	}
	if len(s.limits) > 1 {
		a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Factor by limit" + of, After: t.factors, Series: factors,
			X: compute.Axis{Title: "Limit", Type: compute.Amount, Log: true}, Y: compute.Axis{Title: "Factor", Type: compute.Factor}})
	}
	a.Chart(s.survivalChart(r, "Chance of a larger loss, before and after loading"+of))
}

func (s *phStudy) survivalChart(r phRisk, title string) compute.Chart {
	chart := compute.Chart{Kind: compute.LineChart, Title: title,
		X: compute.Axis{Title: "Loss", Type: compute.Amount, Log: true}, Y: compute.Axis{Title: "Chance of a larger loss", Type: compute.Percent, Log: true}}
	t := newTransformer(r.Severity)
	low, high := t.middle/10, r.Severity.Isf(1e-4*r.Severity.Survival(0))
	for _, l := range s.layers {
		if top := l.Attachment + l.Limit; l.Type == Excess && !math.IsInf(top, 1) && len(chart.Rules) < 4 {
			high = max(high, top)
			chart.Rules = append(chart.Rules, compute.Rule{Label: l.name, Vertical: true, Band: true, At: max(l.Attachment, min(low, top)), To: top})
		}
	}
	xs := geometricSteps(low, max(high, t.middle), 60)
	add := func(name string, parts []phPart) {
		ys := make([]float64, len(xs))
		for _, part := range parts {
			if part.principle > Scale {
				return
			}
			g := t.transformed(part.principle, r.ClaimProbability, part.parameter.Float())
			if g == nil {
				return
			}
			for i, x := range xs {
				ys[i] += part.weight.Number * g.survival(x)
			}
		}
		series := compute.Series{Name: name, X: compute.Nums(xs...), Y: compute.Nums(ys...)}
		if dist.Discrete(r.Severity) {
			series.Stroke = compute.Steps
		}
		chart.Series = append(chart.Series, series)
	}
	add("Without load", []phPart{{parameter: compute.Num(1), weight: compute.Entry{Number: 1}}})
	for _, l := range s.loadings {
		add(l.name, l.parts)
	}
	return chart
}

func geometricSteps(low, high float64, n int) []float64 {
	return floats.LogSpan(make([]float64, n), low, high)
}
