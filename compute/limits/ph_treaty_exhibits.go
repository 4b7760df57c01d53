package limits

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
)

func (s *treatyStudy) run(run *compute.Run) error {
	loadedClaims, err := s.settleIndices()
	if err != nil {
		return err
	}
	a := run.Analysis()
	prices := make([]TreatyPrice, len(s.layers))
	for i, l := range s.layers {
		p, err := s.Price(l)
		if err := errors.Join(err, run.Context().Err()); err != nil {
			return fmt.Errorf("the layer %s cannot be priced: %w", s.names.List[i], err)
		}
		if p.Step > p.Severity/s.Severity.Survival(l.Attachment) {
			a.Warn("For the layer %s the grid's cells are wider than the mean payment, so figures from the year's total are rough. Raise Grid points, or narrow the layer.", s.names.List[i])
		}
		if math.IsInf(p.Premium, 1) {
			a.Warn("The premium of the layer %s is infinite, and is left blank. The severity's tail is too heavy for the loading.", s.names.List[i])
		}
		if i > 0 {
			p.Survival = nil // only the first is charted
		}
		prices[i] = p
		run.Progress(i+1, len(s.layers))
	}
	s.summarize(a, loadedClaims, prices[0])
	layers := s.layersTable(a, prices)
	s.additivity(a)
	s.charts(a, layers, prices[0])
	if len(s.layers) > 1 && !math.IsNaN(s.AggregateIndex) {
		a.Warn("The aggregate approach's premiums do not add across layers, so quoting them invites arbitrage. The separate approach's do.")
	}
	return nil
}

func (s *treatyStudy) summarize(a *compute.Analysis, loadedClaims float64, first TreatyPrice) {
	claims := dist.Mean(s.Frequency)
	aggregate := compute.Num(s.AggregateIndex).From(s.aggregateIndex.Cell)
	if !s.aggregateIndex.Given {
		aggregate = aggregate.Is("frequency_index * severity_index")
	}
	ofFirst := "layers[layer = " + strconv.Quote(s.names.List[0]) + "]."
	a.Summarize(
		compute.Item{ID: "expected_claims", Label: "Expected claims", Type: compute.Number, Value: compute.Num(claims)},
		compute.Item{ID: "loaded_claims", Label: "Loaded claims", Type: compute.Number, Value: compute.Num(loadedClaims)},
		compute.Item{ID: "frequency_load", Label: "Frequency load", Type: compute.Percent, Value: compute.Derived(), Formula: "loaded_claims / expected_claims - 1"},
		compute.Item{ID: "frequency_index", Label: "Frequency index", Type: compute.Number, Value: compute.Num(s.FrequencyIndex).From(s.frequencyIndex.Cell)},
		compute.Item{ID: "severity_index", Label: "Severity index", Type: compute.Number, Value: compute.Num(s.SeverityIndex).From(s.severityIndex.Cell)},
		compute.Item{ID: "aggregate_index", Label: "Aggregate index", Type: compute.Number, Value: aggregate},
		compute.Item{ID: "expected_loss", Label: "Expected loss of the first layer", Type: compute.Amount, Value: compute.Num(first.ExpectedLoss), Formula: ofFirst + "expected_loss", Headline: true},
		compute.Item{ID: "premium", Label: "Its premium", Type: compute.Amount, Value: compute.Num(first.Premium), Formula: ofFirst + "premium", Headline: true},
	)
	answer := "has no finite, positive premium"
	if ratio := first.Premium / first.ExpectedLoss; compute.Num(ratio).IsNumber() {
		answer = fmt.Sprintf("has an expected loss of %s and a premium of %s, a load of %s", compute.Amount.Prose(first.ExpectedLoss), compute.Amount.Prose(first.Premium), compute.Percent.Prose(ratio-1))
	}
	a.Opening = fmt.Sprintf("This prices each layer with the number and the size of claims loaded separately, so that layers add up. The layer %s %s. "+
		"Premiums leave out expenses, and are sensitive to the indices.", s.names.List[0], answer)
}

// rateColumn is an amount over the subject premium, if there is one.
func (s *treatyStudy) rateColumn(id, label, amount string) compute.Column {
	c := compute.Column{ID: id, Label: label, Type: compute.Percent.Digits(2)}
	if s.subject.Given {
		c.Formula = amount + " / subject_premium"
	}
	return c
}

func (s *treatyStudy) layersTable(a *compute.Analysis, prices []TreatyPrice) *compute.Table {
	plain := !slices.ContainsFunc(s.layers, TreatyLayer.hasAggregateTerms)
	t := a.Table("layers", "Prices of the layers", layerColumn,
		compute.Column{ID: "attachment", Label: "Attachment", Type: compute.Amount},
		compute.Column{ID: "limit", Label: "Limit", Type: compute.Amount},
		compute.Column{ID: "aggregate_deductible", Label: "Aggregate deductible", Type: compute.Amount, Hidden: plain},
		compute.Column{ID: "aggregate_limit", Label: "Aggregate limit", Type: compute.Amount, Hidden: plain},
		compute.Column{ID: "attachment_probability", Label: "Chance that a claim reaches it", Type: compute.Percent},
		compute.Column{ID: "layer_claims", Label: "Claims in the layer", Type: compute.Number, Formula: "expected_claims * attachment_probability"},
		compute.Column{ID: "severity", Label: "Severity over all claims", Type: compute.Amount},
		compute.Column{ID: "severity_in_layer", Label: "Severity in the layer", Type: compute.Amount, Formula: "severity / attachment_probability"},
		compute.Column{ID: "loaded_severity", Label: "Loaded severity", Type: compute.Amount},
		compute.Column{ID: "severity_ratio", Label: "Loaded to plain severity", Type: compute.Factor, Formula: "loaded_severity / severity"},
		compute.Column{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount, Formula: "expected_claims * severity"},
		compute.Column{ID: "premium", Label: "Premium", Type: compute.Amount, Formula: "loaded_claims * loaded_severity"},
		compute.Column{ID: "ratio", Label: "Premium to loss", Type: compute.Factor, Formula: "premium / expected_loss"},
		compute.Column{ID: "rate_on_line", Label: "Rate on line", Type: compute.Percent, Formula: "premium / limit"},
		s.rateColumn("burning_cost", "Burning cost", "expected_loss"),
		s.rateColumn("rate", "Rate", "premium"),
		compute.Column{ID: "aggregate_premium", Label: "Aggregate approach: premium", Type: compute.Amount, Note: "The PH transform of the year's total, at the aggregate index."},
		compute.Column{ID: "aggregate_ratio", Label: "Aggregate approach: premium to loss", Type: compute.Factor, Formula: "aggregate_premium / expected_loss"},
		s.rateColumn("aggregate_rate", "Aggregate approach: rate", "aggregate_premium"),
	)
	if len(s.layers) <= 6 {
		t.Layout = compute.Statement
	}
	if !plain {
		t.Note("With aggregate terms, expected loss and premium come from the distribution of the year's total, on a grid.")
	}
	d := compute.Derived()
	for i, p := range prices {
		loss, premium := compute.Num(p.ExpectedLoss), compute.Num(p.Premium).Marked(compute.Strong)
		if s.layers[i].hasAggregateTerms() {
			loss, premium = loss.Fixed(), premium.Fixed()
		}
		t.Add(slices.Concat([]compute.Value{compute.Str(s.names.List[i])}, s.terms[i], []compute.Value{
			compute.Num(s.Severity.Survival(s.layers[i].Attachment)), d, compute.Num(p.Severity), d, compute.Num(p.LoadedSeverity), d,
			loss, premium, d, d, d, d, compute.Num(p.AggregatePremium), d, d,
		})...)
	}
	return t
}

func (s *treatyStudy) additivity(a *compute.Analysis) {
	t := a.Table("additivity", "Layers priced as the sum of their pieces", layerColumn,
		compute.Column{ID: "pieces", Label: "Pieces", Type: compute.Count},
		compute.Column{ID: "severity", Label: "Severity", Type: compute.Amount},
		compute.Column{ID: "loaded_severity", Label: "Loaded severity", Type: compute.Amount},
		compute.Column{ID: "expected_loss", Label: "Expected loss", Type: compute.Amount},
		compute.Column{ID: "premium", Label: "Premium", Type: compute.Amount},
		compute.Column{ID: "ratio", Label: "Premium to loss", Type: compute.Factor, Formula: "premium / expected_loss"},
		s.rateColumn("burning_cost", "Burning cost", "expected_loss"),
		s.rateColumn("rate", "Rate", "premium"),
		compute.Column{ID: "aggregate_premium", Label: "Aggregate approach: premium", Type: compute.Amount},
		compute.Column{ID: "aggregate_ratio", Label: "Aggregate approach: premium to loss", Type: compute.Factor, Formula: "aggregate_premium / expected_loss"},
		s.rateColumn("aggregate_rate", "Aggregate approach: rate", "aggregate_premium"),
		compute.Column{ID: "aggregate_gap", Label: "Aggregate approach: gap to the whole", Type: compute.Amount, Formula: "aggregate_premium - layers.aggregate_premium"},
	)
	t.Layout = compute.Statement
	d := compute.Derived()
	for whole, name := range s.names.List {
		var pieces []string
		for _, i := range tiling(s.layers, whole) {
			pieces = append(pieces, s.names.List[i])
		}
		if pieces == nil {
			continue
		}
		sum := func(column string) compute.Value {
			var terms []string
			for _, piece := range pieces {
				terms = append(terms, "layers[layer = "+strconv.Quote(piece)+"]."+column)
			}
			return d.Is(strings.Join(terms, " + "))
		}
		t.Add(compute.Str(name), compute.Int(len(pieces)), sum("severity"), sum("loaded_severity"), sum("expected_loss"), sum("premium"), d, d, d, sum("aggregate_premium"), d, d, d)
		t.Note("The amounts for %s are the sums of %s.", name, compute.Enumerate(pieces, "and"))
	}
}

func (s *treatyStudy) charts(a *compute.Analysis, layers *compute.Table, first TreatyPrice) {
	rows := layers.Body()
	bars := []compute.Series{rows.Series("Expected loss", "layer", "expected_loss"), rows.Series("Premium", "layer", "premium")}
	if !math.IsNaN(s.AggregateIndex) {
		bars = append(bars, rows.Series("Aggregate approach", "layer", "aggregate_premium"))
	}
	a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Expected loss and premium by layer", After: layers, Series: bars,
		X: compute.Axis{Title: "Layer"}, Y: compute.Axis{Title: "Amount", Type: compute.Amount}})
	end := slices.IndexFunc(first.Survival, func(p float64) bool { return p < 1e-4*first.Survival[0] })
	if end < 2 || math.IsNaN(s.AggregateIndex) {
		return
	}
	before, after := compute.Series{Name: "As it is"}, compute.Series{Name: "At the aggregate index"}
	for j := 0; j < end; j += end/100 + 1 {
		before.X, before.Y = append(before.X, compute.Num(float64(j)*first.Step)), append(before.Y, compute.Num(first.Survival[j]))
		after.X, after.Y = before.X, append(after.Y, compute.Num(math.Pow(first.Survival[j], s.AggregateIndex)))
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "The year's total in the layer " + s.names.List[0], Series: []compute.Series{before, after},
		X: compute.Axis{Title: "Total before aggregate terms", Type: compute.Amount}, Y: compute.Axis{Title: "Chance of a larger total", Type: compute.Percent}})
}
