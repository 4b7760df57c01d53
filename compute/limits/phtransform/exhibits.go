package phtransform

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/limits/internal/transform"
)

// plainRow is a layer of a risk, before loading.
type plainRow struct {
	layer
	LayerMoments
	risk   *risk
	atHalf float64 // the PH premium at an index of 0.5
}

// priceRow is a layer or a limit of a risk, under a loading.
type priceRow struct {
	cover         int // its index among the study's covers
	loading, risk string
	loss, premium float64
}

func (s *study) run(run *compute.Run) error {
	if err := s.calibrate(); err != nil {
		return err
	}
	for i := range s.risks {
		r := &s.risks[i]
		if err := errors.Join(run.Context().Err(), s.price(r)); err != nil {
			return fmt.Errorf("the risk %s cannot be priced: %w", r.name, err)
		}
		run.Progress(i+1, len(s.risks))
	}
	a := run.Analysis()
	prices := s.priceTable(a)
	factors := s.factorTable(a)
	s.layerTable(a)
	s.loadingTable(a)
	s.summarize(a)
	s.warn(a)
	s.charts(a, prices, factors)
	return nil
}

func (s *study) price(r *risk) error {
	covers := s.covers()
	atHalf, err := r.Premiums(PH, 0.5, covers[:len(s.layers)]...)
	if err != nil {
		return err
	}
	moments := make([]LayerMoments, len(covers))
	for i, cover := range covers {
		moments[i] = r.Moments(cover)
	}
	for i, l := range s.layers {
		s.plain = append(s.plain, plainRow{layer: l, LayerMoments: moments[i], risk: r, atHalf: atHalf[i]})
	}
	for _, l := range s.loadings {
		premiums, err := l.premiums(r.Exposure, covers)
		if err != nil {
			return err
		}
		for i, premium := range premiums {
			row := priceRow{cover: i, loading: l.name, risk: r.name, loss: moments[i].Mean, premium: premium}
			if i < len(s.layers) {
				s.layerPrices = append(s.layerPrices, row)
			} else {
				s.limitPrices = append(s.limitPrices, row)
			}
		}
	}
	return nil
}

func (s *study) summarize(a *compute.Analysis) {
	first := s.layerPrices[0]
	a.Summarize(
		exhibit.Item("expected_loss", "Expected loss of the first layer", compute.Amount, first.loss).Lead(),
		exhibit.Item("premium", "Its premium", compute.Amount, first.premium).Lead(),
		exhibit.DerivedItem("percent_risk_load", "Its percent risk load", compute.Percent,
			"premium / expected_loss - 1").Lead(),
	)
	a.Opening = fmt.Sprintf("This prices layers of a risk by giving large losses more weight than their probability. "+
		"Under the loading %s, the layer %s %s. Prices are sensitive to the loading's parameter, above all in high "+
		"layers.",
		first.loading, s.layers[0].name, transform.PriceInWords(first.loss, first.premium))
}

func (s *study) warn(a *compute.Analysis) {
	var infinite, negative []string
	for _, p := range s.layerPrices {
		place := s.layers[p.cover].name + " under " + p.loading
		if p.risk != "All" {
			place += " (" + p.risk + ")"
		}
		if !numeric.Finite(p.premium) {
			infinite = append(infinite, place)
		} else if numeric.ClearlyAbove(p.loss, p.premium) {
			negative = append(negative, place)
		}
	}
	exhibit.WarnOf(a, infinite, "The premium is infinite, and so is left blank, for %s. "+
		"The severity's tail is too heavy for the loading: limit the layer, or load less.")
	exhibit.WarnOf(a, negative,
		"The risk load is negative for %s. A loading moves weight to large losses, which such a cover does not pay.")
}

// The columns that layers and limits share.
var (
	loadingColumn = exhibit.Text("loading", "Loading", func(r priceRow) string { return r.loading }).Key()
	riskColumn    = exhibit.Text("risk", "Risk", func(r priceRow) string { return r.risk }).Group()
	lossColumn    = exhibit.Amount("expected_loss", "Expected loss", func(r priceRow) float64 { return r.loss })
	premiumColumn = exhibit.Amount("premium", "Premium", func(r priceRow) float64 { return r.premium }).
			Noted("The expected payment once the loading is applied.")
	loadColumn    = exhibit.Derived[priceRow]("risk_load", "Risk load", compute.Amount, "premium - expected_loss")
	percentColumn = exhibit.Derived[priceRow]("percent_risk_load", "Percent load", compute.Percent,
		"risk_load / expected_loss")
)

func (s *study) priceTable(a *compute.Analysis) *compute.Table {
	return exhibit.Rows(a, "prices", "Prices of the layers", s.layerPrices,
		exhibit.Text("layer", "Layer", func(r priceRow) string { return s.layers[r.cover].name }).Key(),
		loadingColumn, riskColumn, lossColumn.Is("layers.expected_loss"), premiumColumn.Strong(), loadColumn,
		percentColumn,
		exhibit.Derived[priceRow]("ratio", "Premium to loss", compute.Factor, "premium / expected_loss"),
		exhibit.Derived[priceRow]("rate_on_line", "Rate on line", compute.Percent, "premium / layers.limit").
			Where(func(r priceRow) bool { return s.layers[r.cover].Type == Excess }),
	).Table
}

func (s *study) factorTable(a *compute.Analysis) *compute.Table {
	return exhibit.Rows(a, "factors", "Increased limits factors", s.limitPrices,
		exhibit.Amount("limit", "Limit", func(r priceRow) compute.Value { return s.limits[r.cover-len(s.layers)] }).
			Key(),
		loadingColumn, riskColumn, lossColumn, premiumColumn, loadColumn, percentColumn,
		exhibit.Derived[priceRow]("ilf_no_load", "Factor without load", compute.Factor,
			"expected_loss / factors[limit = basic_limit].expected_loss"),
		exhibit.Derived[priceRow]("ilf", "Factor", compute.Factor, "premium / factors[limit = basic_limit].premium").
			Strong(),
	).Table
}

func (s *study) layerTable(a *compute.Analysis) {
	type row = plainRow
	upper := ""
	if s.sampleSize.Given {
		upper = "min(1, attachment_probability + " +
			"normsinv(confidence) * sqrt(attachment_probability * (1 - attachment_probability) / sample_size))"
	}
	reached := func(r row) float64 { return r.risk.ClaimProbability * r.risk.Severity.Survival(r.Attachment) }
	exhibit.Rows(a, "layers", "The layers before loading", s.plain,
		exhibit.Text("layer", "Layer", func(r row) string { return r.name }).Key(),
		exhibit.Text("risk", "Risk", func(r row) string { return r.risk.name }).Group(),
		exhibit.Text("type", "Type", func(r row) compute.Value { return r.kind }).
			PrintedIf(slices.ContainsFunc(s.layers, func(l layer) bool { return l.Type != Excess })),
		exhibit.Amount("attachment", "Attachment", func(r row) compute.Value { return r.attachment }),
		exhibit.Amount("limit", "Limit", func(r row) compute.Value { return r.limit }),
		exhibit.Amount("expected_loss", "Expected loss", func(r row) float64 { return r.Mean }),
		exhibit.Amount("variance", "Variance", func(r row) float64 { return r.Variance }).Unprinted(),
		exhibit.Derived[row]("sd", "Standard deviation", compute.Amount, "sqrt(variance)"),
		exhibit.Amount("right_tail_deviation", "Right-tail deviation", func(r row) float64 {
			return r.atHalf - r.Mean
		}).
			Where(func(r row) bool { return r.Type != Buyback }).
			Noted("The PH premium at an index of 0.5, less the expected loss."),
		exhibit.Derived[row]("deviation_gap", "Gap", compute.Percent, "sd / right_tail_deviation - 1"),
		exhibit.Percent("attachment_probability", "Chance of reaching it", reached),
		exhibit.Derived[row]("attachment_probability_upper", "Upper limit of that chance", compute.Percent, upper),
	)
}

// meanParameter is NaN for a mixture of different principles.
func (l *loading) meanParameter() (mean float64) {
	for _, p := range l.parts {
		if p.principle != l.parts[0].principle {
			return math.NaN()
		}
		mean += p.weight.Number * p.parameter.Float()
	}
	return mean
}

// index is NaN unless the loading is PH throughout.
func (l *loading) index() float64 {
	if l.parts[0].principle != PH {
		return math.NaN()
	}
	return l.meanParameter()
}

func (s *study) loadingTable(a *compute.Analysis) {
	principle := func(l *loading) compute.Value {
		if len(l.parts) > 1 {
			return compute.Word("mixture", "Mixture")
		}
		choice := principles[l.parts[0].principle]
		return compute.Word(choice.ID, choice.Label)
	}
	parameter := func(l *loading) compute.Value {
		if len(l.parts) > 1 {
			return compute.Num(l.meanParameter())
		}
		return l.parts[0].parameter
	}
	ambiguity := func(l *loading) string { return Ambiguity(l.index()) }
	t := exhibit.Rows(a, "loadings", "Loadings", s.loadings,
		exhibit.Text("loading", "Loading", func(l *loading) string { return l.name }).Key(),
		exhibit.Text("principle", "Principle", principle),
		exhibit.Number("parameter", "Parameter", parameter).
			Noted("As typed, or solved for the target load. Of a mixture, the weighted mean."),
		exhibit.Text("ambiguity", "Ambiguity", ambiguity).Where(func(l *loading) bool { return ambiguity(l) != "" }).
			Noted("Wang's name for a PH index: slight from 0.96, moderate from 0.90, high from 0.80 and extreme "+
				"from 0.50."),
	)
	for _, l := range s.loadings {
		var parts []string
		for _, p := range l.parts {
			parts = append(parts, fmt.Sprintf("%s of %s at %s", compute.Percent.Prose(p.weight.Number),
				principles[p.principle].Label, compute.Number.Prose(p.parameter.Float())))
		}
		if len(parts) > 1 {
			t.Note("%s is %s.", l.name, compute.Enumerate(parts, "and"))
		}
		if ambiguity(l) == "" && l.index() < 0.5 {
			a.Warn("The index of %s is below 0.5, beyond what the source calls extreme ambiguity.", l.name)
		}
	}
}
