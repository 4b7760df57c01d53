package phtreaty

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
)

// layerRow is a row of Layers, and then its price.
type layerRow struct {
	Layer
	Price
	name                                          string
	attachment, limit, deductible, aggregateLimit compute.Entry
}

func (s *study) run(run *compute.Run) error {
	loadedClaims, err := s.settleIndices()
	if err != nil {
		return err
	}
	a := run.Analysis()
	for i, l := range s.layers {
		l.Price, err = s.Price(l.Layer)
		if err := errors.Join(err, run.Context().Err()); err != nil {
			return fmt.Errorf("the layer %s cannot be priced: %w", l.name, err)
		}
		if l.Step > l.Severity/s.Severity.Survival(l.Attachment) {
			a.Warn("For the layer %s the grid's cells are wider than the mean payment, "+
				"so figures from the year's total are rough. Raise Grid points, or narrow the layer.", l.name)
		}
		if math.IsInf(l.Premium, 1) {
			a.Warn("The premium of the layer %s is infinite, and is left blank. "+
				"The severity's tail is too heavy for the loading.", l.name)
		}
		if i > 0 {
			l.Survival = nil // only the first is charted
		}
		run.Progress(i+1, len(s.layers))
	}
	s.summarize(a, loadedClaims)
	s.premiumChart(a, s.layerTable(a))
	s.additivityTable(a)
	s.totalChart(a, s.layers[0])
	if len(s.layers) > 1 && !math.IsNaN(s.AggregateIndex) {
		a.Warn("The aggregate approach's premiums do not add across layers, so quoting them invites arbitrage. " +
			"The separate approach's do.")
	}
	return nil
}

// cell names one of the layer's figures in a formula.
func (l *layerRow) cell(column string) string {
	return "layers[layer = " + strconv.Quote(l.name) + "]." + column
}

func (s *study) summarize(a *compute.Analysis, loadedClaims float64) {
	first := s.layers[0]
	aggregate := compute.Num(s.AggregateIndex).From(s.aggregateIndex.Cell)
	if !s.aggregateIndex.Given {
		aggregate = aggregate.Is("frequency_index * severity_index")
	}
	a.Summarize(
		exhibit.Item("expected_claims", "Expected claims", compute.Number, dist.Mean(s.Frequency)),
		exhibit.Item("loaded_claims", "Loaded claims", compute.Number, loadedClaims),
		exhibit.DerivedItem("frequency_load", "Frequency load", compute.Percent, "loaded_claims / expected_claims - 1"),
		exhibit.Item("frequency_index", "Frequency index", compute.Number,
			compute.Num(s.FrequencyIndex).From(s.frequencyIndex.Cell)),
		exhibit.Item("severity_index", "Severity index", compute.Number,
			compute.Num(s.SeverityIndex).From(s.severityIndex.Cell)),
		exhibit.Item("aggregate_index", "Aggregate index", compute.Number, aggregate),
		exhibit.Item("expected_loss", "Expected loss of the first layer", compute.Amount,
			compute.Num(first.ExpectedLoss).Is(first.cell("expected_loss"))).Lead(),
		exhibit.Item("premium", "Its premium", compute.Amount, compute.Num(first.Premium).Is(first.cell("premium"))).
			Lead(),
	)
	a.Opening = fmt.Sprintf("This prices each layer with the number and the size of claims loaded separately, "+
		"so that layers add up. The layer %s %s. Premiums leave out expenses, and are sensitive to the indices.",
		first.name, transform.PriceInWords(first.ExpectedLoss, first.Premium))
}

type column = exhibit.Column[*layerRow]

// The columns that both tables have.
var (
	layerColumn = exhibit.Text("layer", "Layer", func(l *layerRow) string { return l.name }).Key()
	ratioColumn = exhibit.Derived[*layerRow]("ratio", "Premium to loss", compute.Factor,
		"premium / expected_loss")
	aggregateRatioColumn = exhibit.Derived[*layerRow]("aggregate_ratio", "Aggregate approach: premium to loss",
		compute.Factor, "aggregate_premium / expected_loss")
)

// rateColumn is an amount over the subject premium, if there is one.
func (s *study) rateColumn(id, label, amount string) column {
	formula := ""
	if s.subject.Given {
		formula = amount + " / subject_premium"
	}
	return exhibit.Derived[*layerRow](id, label, compute.Percent, formula).Digits(2)
}

// yearly gives an amount that is claims times severity, unless there are aggregate terms.
func (l *layerRow) yearly(amount float64) compute.Value {
	if l.hasAggregateTerms() {
		return compute.Num(amount).Fixed()
	}
	return compute.Num(amount)
}

func (s *study) layerTable(a *compute.Analysis) *compute.Table {
	type row = *layerRow
	aggregated := slices.ContainsFunc(s.layers, row.hasAggregateTerms)
	t := exhibit.Rows(a, "layers", "Prices of the layers", s.layers,
		layerColumn,
		exhibit.Amount("attachment", "Attachment", func(l row) compute.Entry { return l.attachment }),
		exhibit.Amount("limit", "Limit", func(l row) compute.Entry { return l.limit }),
		exhibit.Amount("aggregate_deductible", "Aggregate deductible", func(l row) compute.Entry {
			return l.deductible
		}).
			PrintedIf(aggregated),
		exhibit.Amount("aggregate_limit", "Aggregate limit", func(l row) compute.Entry { return l.aggregateLimit }).
			PrintedIf(aggregated),
		exhibit.Percent("attachment_probability", "Chance that a claim reaches it",
			func(l row) float64 { return s.Severity.Survival(l.Attachment) }),
		exhibit.Derived[row]("layer_claims", "Claims in the layer", compute.Number,
			"expected_claims * attachment_probability"),
		exhibit.Amount("severity", "Severity over all claims", func(l row) float64 { return l.Severity }),
		exhibit.Derived[row]("severity_in_layer", "Severity in the layer", compute.Amount,
			"severity / attachment_probability"),
		exhibit.Amount("loaded_severity", "Loaded severity", func(l row) float64 { return l.LoadedSeverity }),
		exhibit.Derived[row]("severity_ratio", "Loaded to plain severity", compute.Factor,
			"loaded_severity / severity"),
		exhibit.Amount("expected_loss", "Expected loss", func(l row) compute.Value { return l.yearly(l.ExpectedLoss) }).
			Is("expected_claims * severity"),
		exhibit.Amount("premium", "Premium", func(l row) compute.Value { return l.yearly(l.Premium) }).
			Is("loaded_claims * loaded_severity").Strong(),
		ratioColumn,
		exhibit.Derived[row]("rate_on_line", "Rate on line", compute.Percent, "premium / limit"),
		s.rateColumn("burning_cost", "Burning cost", "expected_loss"),
		s.rateColumn("rate", "Rate", "premium"),
		exhibit.Amount("aggregate_premium", "Aggregate approach: premium", func(l row) float64 {
			return l.AggregatePremium
		}).
			Noted("The PH transform of the year's total, at the aggregate index."),
		aggregateRatioColumn,
		s.rateColumn("aggregate_rate", "Aggregate approach: rate", "aggregate_premium"),
	)
	if len(s.layers) <= 6 {
		t.Layout = compute.Statement
	}
	if aggregated {
		t.Note("With aggregate terms, expected loss and premium come from the distribution of the year's total, on " +
			"a grid.")
	}
	return t.Table
}

// pieces gives the other layers that exactly tile one, taking the narrowest at
// each step; nil unless two or more do. Layers with aggregate terms take no part.
func (s *study) pieces(whole *layerRow) (pieces []*layerRow) {
	above := numeric.ClearlyAbove
	at, end := whole.Attachment, whole.Attachment+whole.Limit
	for !whole.hasAggregateTerms() && above(end, at) {
		var next *layerRow
		for _, l := range s.layers {
			free := l != whole && !l.hasAggregateTerms() && !slices.Contains(pieces, l)
			fits := !above(l.Attachment, at) && !above(at, l.Attachment) && !above(l.Attachment+l.Limit, end)
			if free && fits && (next == nil || l.Limit < next.Limit) {
				next = l
			}
		}
		if next == nil {
			return nil
		}
		pieces = append(pieces, next)
		at += next.Limit
	}
	if len(pieces) < 2 {
		return nil
	}
	return pieces
}

func (s *study) additivityTable(a *compute.Analysis) {
	sum := func(id, label string) column {
		return exhibit.Amount(id, label, func(whole *layerRow) compute.Value {
			var cells []string
			for _, piece := range s.pieces(whole) {
				cells = append(cells, piece.cell(id))
			}
			return compute.Derived().Is(strings.Join(cells, " + "))
		})
	}
	t := exhibit.Rows(a, "additivity", "Layers priced as the sum of their pieces", nil,
		layerColumn,
		exhibit.Count("pieces", "Pieces", func(l *layerRow) int { return len(s.pieces(l)) }),
		sum("severity", "Severity"),
		sum("loaded_severity", "Loaded severity"),
		sum("expected_loss", "Expected loss"),
		sum("premium", "Premium"),
		ratioColumn,
		s.rateColumn("burning_cost", "Burning cost", "expected_loss"),
		s.rateColumn("rate", "Rate", "premium"),
		sum("aggregate_premium", "Aggregate approach: premium"),
		aggregateRatioColumn,
		s.rateColumn("aggregate_rate", "Aggregate approach: rate", "aggregate_premium"),
		exhibit.Derived[*layerRow]("aggregate_gap", "Aggregate approach: gap to the whole", compute.Amount,
			"aggregate_premium - layers.aggregate_premium"),
	)
	t.Layout = compute.Statement
	for _, whole := range s.layers {
		var names []string
		for _, piece := range s.pieces(whole) {
			names = append(names, piece.name)
		}
		if names != nil {
			t.Add(whole)
			t.Note("The amounts for %s are the sums of %s.", whole.name, compute.Enumerate(names, "and"))
		}
	}
}

func (s *study) premiumChart(a *compute.Analysis, layers *compute.Table) {
	rows := layers.Body()
	bars := []compute.Series{
		rows.Series("Expected loss", "layer", "expected_loss"),
		rows.Series("Premium", "layer", "premium"),
	}
	if !math.IsNaN(s.AggregateIndex) {
		bars = append(bars, rows.Series("Aggregate approach", "layer", "aggregate_premium"))
	}
	a.Chart(compute.Chart{
		Kind:   compute.BarChart,
		Title:  "Expected loss and premium by layer",
		After:  layers,
		X:      compute.Axis{Title: "Layer"},
		Y:      compute.Axis{Title: "Amount", Type: compute.Amount},
		Series: bars,
	})
}

func (s *study) totalChart(a *compute.Analysis, l *layerRow) {
	end := slices.IndexFunc(l.Survival, func(p float64) bool { return p < 1e-4*l.Survival[0] })
	if end < 2 || math.IsNaN(s.AggregateIndex) {
		return
	}
	var totals, plain, loaded []float64
	for j := 0; j < end; j += end/100 + 1 {
		totals = append(totals, float64(j)*l.Step)
		plain = append(plain, l.Survival[j])
		loaded = append(loaded, math.Pow(l.Survival[j], s.AggregateIndex))
	}
	a.Chart(compute.Chart{
		Kind:  compute.LineChart,
		Title: "The year's total in the layer " + l.name,
		X:     compute.Axis{Title: "Total before aggregate terms", Type: compute.Amount},
		Y:     compute.Axis{Title: "Chance of a larger total", Type: compute.Percent},
		Series: []compute.Series{
			exhibit.Curve("As it is", totals, plain),
			exhibit.Curve("At the aggregate index", totals, loaded),
		},
	})
}
