package excessratios

import (
	"math"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/limits/internal/excess"
)

func (s *study) curveExhibits(a *compute.Analysis) {
	s.tail.summarize(a)
	s.tail.componentTable(a)
	entryRatios := s.entryRatios
	if len(entryRatios) == 0 {
		entryRatios = usualEntryRatios()
	}
	s.tail.chart(a, s.tail.curveTable(a, entryRatios))
}

// usualEntryRatios are closer together where the curve falls fastest.
func usualEntryRatios() (ratios []float64) {
	hundredths := 0
	for _, stretch := range []struct{ end, step int }{{100, 10}, {200, 25}, {500, 50}, {1500, 100}, {10000, 500}} {
		for hundredths < stretch.end {
			hundredths += stretch.step
			ratios = append(ratios, float64(hundredths)/100)
		}
	}
	return ratios
}

func (t tail) summarize(a *compute.Analysis) {
	c := t.curve
	if f := t.fit; f != nil {
		exponential := f.ExponentialMean
		if f.ParetoWeight == 1 {
			exponential = math.NaN()
		}
		a.Summarize(
			exhibit.Item("pareto_weight", "Weight of the Pareto", compute.Percent, f.ParetoWeight),
			exhibit.Item("pareto_shape", "Pareto shape", compute.Number, f.ParetoShape),
			exhibit.Item("pareto_scale", "Pareto scale", compute.Number, f.ParetoScale/c.mean),
			exhibit.Item("exponential_mean", "Exponential mean", compute.Number, exponential/c.mean),
			exhibit.Item("fitted_mean", "Fitted mean, before rescaling to 1", compute.Number, c.mean),
			exhibit.Item("log_likelihood", "Log-likelihood", compute.Number.Digits(2), f.LogLikelihood),
		)
	}
	a.Summarize(
		exhibit.Item("curve_second_moment", "Second moment of the curve", compute.Number, c.rescaledMoment(c, 2)),
		exhibit.Item("curve_third_moment", "Third moment", compute.Number, c.rescaledMoment(c, 3)),
		exhibit.DerivedItem("curve_variance", "Variance", compute.Number, "curve_second_moment - 1"),
		exhibit.DerivedItem("curve_cv", "Coefficient of variation", compute.Number, "sqrt(curve_variance)"),
		exhibit.DerivedItem("curve_skewness", "Skewness", compute.Number,
			"(curve_third_moment - 3 * curve_second_moment + 2) / curve_cv ^ 3"),
	)
}

func (t tail) componentTable(a *compute.Analysis) {
	parts := dist.Parts(t.curve.Distribution)
	moment := func(k int) func(int) float64 {
		return func(i int) float64 { return t.curve.rescaledMoment(parts[i].Distribution, k) }
	}
	exhibit.Rows(a, "components", "Components of the curve, at mean 1", exhibit.Indexes(len(parts)),
		exhibit.Year("component", "Component", exhibit.Ordinal).Key(),
		exhibit.Percent("weight", "Weight", func(i int) float64 { return parts[i].Weight }).Digits(3),
		exhibit.Number("mean", "Mean", moment(1)),
		exhibit.Derived[int]("loss_share", "Share of losses", compute.Percent, "weight * mean"),
		exhibit.Number("second_moment", "Second moment", moment(2)),
		exhibit.Number("third_moment", "Third moment", moment(3)),
	)
}

func (t tail) curveTable(a *compute.Analysis, entryRatios []float64) *compute.Table {
	c, parts := t.curve, dist.Parts(t.curve.Distribution)
	columns := []exhibit.Column[float64]{
		exhibit.Number("entry_ratio", "Entry ratio", exhibit.Itself[float64]).Digits(2).Key(),
	}
	for i, part := range parts {
		n := strconv.Itoa(i + 1)
		ratio := func(z float64) float64 { return excess.Ratio(part.Distribution, z*c.mean) }
		columns = append(columns,
			exhibit.Typed("component_"+n, "Excess ratio of component "+n, excess.RatioType, ratio).
				PrintedIf(len(parts) > 1))
	}
	observed := func(z float64) float64 { return t.ratios.StopLoss(z) / t.ratios.Survival(z) }
	columns = append(columns,
		exhibit.Typed("excess_ratio", "Excess ratio", excess.RatioType, c.ExcessRatio).
			Noted("The components' ratios, weighted by their shares of losses."),
		exhibit.Percent("survival", "Chance of a larger entry ratio", c.Above).Digits(3),
		exhibit.Derived[float64]("mean_residual_life", "Mean residual life", compute.Number, "excess_ratio / survival").
			Digits(2),
		exhibit.Number("observed_mean_residual_life", "Observed mean residual life", observed).
			Digits(2).Where(func(float64) bool { return t.ratios != nil }),
	)
	return exhibit.Rows(a, "curve", "The curve", entryRatios, columns...).Table
}

func (t tail) chart(a *compute.Analysis, curve *compute.Table) {
	series := []compute.Series{curve.Body().Series("The curve", "entry_ratio", "mean_residual_life")}
	if t.ratios != nil {
		observed := curve.Body().Series("Observed", "entry_ratio", "observed_mean_residual_life")
		series = append(series, exhibit.Drawn(observed, compute.Points))
	}
	a.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  "Mean residual life of the entry ratios",
		After:  curve,
		X:      compute.Axis{Title: "Entry ratio", Type: compute.Number, Log: true},
		Y:      compute.Axis{Title: "Mean residual life", Type: compute.Number, Log: true},
		Series: series,
	})
}
