package limits

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/sample"
)

const fewestToFit = 30

var (
	limitKey        = compute.Column{ID: "limit", Label: "Limit", Type: compute.Amount, Key: true}
	excessRatioType = compute.Factor.Digits(4)
)

// excessTail is the amounts above the truncation point, and the curve that stands for them.
type excessTail struct {
	ratios *sample.Sample // the pooled entry ratios; nil if there are none
	curve  *TailCurve     // nil if the data are used throughout
	fit    *TailFit
}

func (s *excessStudy) run(run *compute.Run) error {
	a := run.Analysis()
	tail, err := s.tail(a)
	if err != nil {
		return fmt.Errorf("the curve cannot be fitted (%w); type one as Curve", err)
	}
	ratios := s.ratiosTable(a, tail)
	s.groupsTable(a)
	s.summarize(a, tail)
	s.ratiosChart(a, ratios)
	if tail.curve != nil {
		s.curveTables(a, tail)
	}
	return nil
}

// tail measures each group above the truncation point, and settles the curve.
func (s *excessStudy) tail(a *compute.Analysis) (tail excessTail, err error) {
	t := s.truncation.Number
	var ratios []float64
	var thin []string
	for _, g := range s.groups {
		if s.pooled != nil && !math.IsNaN(t) {
			var above []float64
			if g.accidents != nil {
				above = g.accidents.Sorted()[g.accidents.Len()-g.accidents.Above(t):]
			}
			g.above, g.meanExcess = compute.Int(len(above)), compute.Num(excessDollars(g.accidents, t)/float64(len(above)))
			for _, x := range above {
				ratios = append(ratios, (x-t)/g.meanExcess.Float())
			}
		}
		if g.above.Float() < fewestToFit {
			thin = append(thin, g.name)
		}
	}
	if ratios != nil {
		if tail.ratios, err = sample.New(ratios); err != nil {
			return tail, err
		}
	}
	d := s.curve.Dist
	if math.IsNaN(t) || d == nil && len(ratios) < fewestToFit {
		a.Warn("No curve could be used: that takes a truncation point and, to fit one, %d accidents above it. The ratios are the data's own, and are too low at high limits.", fewestToFit)
		return tail, nil
	}
	if d == nil {
		fit, err := FitTail(tail.ratios.Sorted())
		if err != nil {
			return tail, err
		}
		tail.fit, d = &fit, fit.Distribution()
		if fit.ParetoWeight > 0 && (fit.ParetoShape < leastShape*1.001 || fit.ParetoShape > greatestShape*0.999) {
			a.Warn("The fitted Pareto shape ends on its bound, %s, so the data do not settle the far tail.", compute.Number.Prose(fit.ParetoShape))
		}
		if math.Abs(dist.Mean(d)-1) > 0.1 {
			a.Warn("The fitted curve's mean is %s before it is rescaled to 1, so it fits the large accidents poorly.", compute.Factor.Prose(dist.Mean(d)))
		}
	}
	if thin != nil {
		a.Warn("Fewer than %d accidents pass the truncation point in the group %s, so the ratios above it are uncertain.", fewestToFit, compute.Some(thin))
	}
	curve := NewTailCurve(d)
	tail.curve = &curve
	return tail, nil
}

func (s *excessStudy) model(g *excessGroup, tail excessTail) ExcessModel {
	if tail.curve == nil {
		return ExcessModel{Observed: g.observed, Truncation: math.Inf(1)}
	}
	return ExcessModel{Observed: g.observed, Truncation: s.truncation.Number, MeanExcess: g.meanExcess.Float(), Curve: *tail.curve}
}

func (s *excessStudy) ratiosTable(a *compute.Analysis, tail excessTail) *compute.Table {
	several := len(s.groups) > 1
	elf := compute.Column{ID: "elf", Label: "Excess loss factor", Type: excessRatioType}
	elaf := compute.Column{ID: "elaf", Label: "Excess loss and ALAE factor", Type: excessRatioType}
	if s.lossRatio.Given {
		elf.Formula = "permissible_loss_ratio * excess_ratio + risk_load"
	}
	if s.alae.Given {
		elaf.Formula = "permissible_loss_ratio * (1 + alae_ratio) * excess_ratio_with_alae + risk_load"
	}
	t := a.Table("ratios", "Excess ratios by limit", limitKey, compute.Column{ID: "group", Label: "Group", Key: true},
		compute.Column{ID: "observed", Label: "Observed excess ratio", Type: excessRatioType},
		compute.Column{ID: "entry_ratio", Label: "Entry ratio", Type: compute.Factor, Formula: "(limit / accident_factor - truncation_point) / groups.mean_excess"},
		compute.Column{ID: "curve_ratio", Label: "The curve's excess ratio", Type: excessRatioType, Note: "At the entry ratio."},
		compute.Column{ID: "excess_ratio", Label: "Excess ratio", Type: excessRatioType, Formula: "groups.ratio_at_truncation * curve_ratio",
			Note: "Up to the truncation point, it is the observed ratio at the limit over the accident factor."},
		compute.Column{ID: "excess_ratio_with_alae", Label: "Excess ratio with ALAE in the limit", Type: excessRatioType, Hidden: several, Note: "At the limit over 1 plus the ALAE ratio."},
		elf, elaf,
		compute.Column{ID: "observed_by_claim", Label: "Observed by claim", Type: excessRatioType, Hidden: true},
		compute.Column{ID: "count_above", Label: "Accidents above", Type: compute.Count, Hidden: several},
		compute.Column{ID: "expected_count_above", Label: "Expected above", Type: compute.Number.Digits(1), Hidden: several},
		compute.Column{ID: "mean_residual_life", Label: "Mean excess", Type: compute.Amount, Hidden: several},
	)
	if several {
		t.Layout = compute.Grid
	}
	weighted := several && !slices.ContainsFunc(s.groups, func(g *excessGroup) bool { return g.total.IsNull() })
	for _, l := range s.limits {
		for _, g := range s.groups {
			t.Add(s.ratiosRow(l, g, s.model(g, tail))...)
		}
		if !weighted {
			continue
		}
		t.Add(l, compute.Total())
		for _, id := range []string{"observed", "observed_by_claim", "excess_ratio", "elf", "elaf"} {
			t.Rows[len(t.Rows)-1][t.Col(id)] = compute.Derived().Is("sum(ratios[limit = limit], " + id + " * groups.total_loss) / sum(groups.total_loss)")
		}
	}
	if weighted {
		t.Note("Total is the mean of the groups, weighted by their losses.")
	}
	return t
}

func (s *excessStudy) ratiosRow(l compute.Value, g *excessGroup, m ExcessModel) []compute.Value {
	var entry, onCurve, withALAE, byClaim, count, expected, life compute.Value
	v := l.Float() / s.factor.Number
	observed, typed := g.typed[l.Float()]
	if !typed {
		observed = compute.Num(g.observed(l.Float()))
	}
	ratio := compute.Num(m.ExcessRatio(v)).Marked(compute.Strong)
	switch z := m.EntryRatio(v); {
	case v > m.Truncation && !math.IsNaN(z):
		entry, onCurve, expected = compute.Num(z), compute.Num(m.Curve.ExcessRatio(z)), compute.Num(g.above.Float()*m.Curve.Above(z))
	case v == l.Float() && v <= m.Truncation:
		ratio = ratio.Is("observed")
	default:
		ratio = ratio.Fixed()
	}
	if s.alae.Given {
		withALAE = compute.Num(m.ExcessRatio(v / (1 + s.alae.Number)))
	}
	if s.pooled != nil {
		byClaim, count = compute.Num(excessDollars(g.claims, l.Float())/g.total.Float()), compute.Num(0)
		if g.accidents != nil {
			count = compute.Int(g.accidents.Above(l.Float()))
		}
		life = compute.Num(excessDollars(g.accidents, l.Float()) / count.Float())
	}
	return []compute.Value{l, compute.Str(g.name), observed, entry, onCurve, ratio, withALAE, compute.Derived(), compute.Derived(), byClaim, count, expected, life}
}

func (s *excessStudy) groupsTable(a *compute.Analysis) {
	t := a.Table("groups", "The groups at the truncation point", compute.Column{ID: "group", Label: "Group", Key: true},
		compute.Column{ID: "accidents", Label: "Accidents", Type: compute.Count},
		compute.Column{ID: "total_loss", Label: "Total loss", Type: compute.Amount},
		compute.Column{ID: "accidents_above", Label: "Accidents above", Type: compute.Count},
		compute.Column{ID: "mean_excess", Label: "Mean excess", Type: compute.Amount},
		compute.Column{ID: "ratio_at_truncation", Label: "Excess ratio", Type: excessRatioType},
	)
	if s.pooled != nil {
		t.Columns[t.Col("ratio_at_truncation")].Formula = "accidents_above * mean_excess / total_loss"
	}
	for _, g := range s.groups {
		var accidents compute.Value
		ratio, typed := g.typed[s.truncation.Number]
		if !typed && !math.IsNaN(s.truncation.Number) {
			if ratio = compute.Num(g.observed(s.truncation.Number)); g.meanExcess.IsNull() {
				ratio = ratio.Fixed()
			}
		}
		if g.accidents != nil {
			accidents = compute.Int(g.accidents.Len())
		} else if s.pooled != nil {
			accidents = compute.Int(0)
		}
		t.Add(compute.Str(g.name), accidents, g.total, g.above, g.meanExcess, ratio)
	}
}

func (s *excessStudy) summarize(a *compute.Analysis, tail excessTail) {
	item := func(id, label string, t compute.Type, x float64) {
		a.Summarize(compute.Item{ID: id, Label: label, Type: t, Value: compute.Num(x)})
	}
	a.Summarize(compute.Item{ID: "truncation_point", Label: "Truncation point", Type: compute.Amount, Value: compute.Num(s.truncation.Number).From(s.truncation.Cell), Headline: true})
	if s.pooled != nil {
		a.Summarize(
			compute.Item{ID: "accidents", Label: "Accidents", Type: compute.Count, Value: compute.Int(s.pooled.Len()), Formula: "sum(groups.accidents)", Headline: true},
			compute.Item{ID: "accidents_above", Label: "Accidents above the truncation point", Type: compute.Count, Value: compute.Derived(), Formula: "sum(groups.accidents_above)", Headline: true},
		)
	}
	if f := tail.fit; f != nil {
		mean, exponential := tail.curve.mean, f.ExponentialMean
		if f.ParetoWeight == 1 {
			exponential = math.NaN()
		}
		item("pareto_weight", "Weight of the Pareto", compute.Percent, f.ParetoWeight)
		item("pareto_shape", "Pareto shape", compute.Number, f.ParetoShape)
		item("pareto_scale", "Pareto scale", compute.Number, f.ParetoScale/mean)
		item("exponential_mean", "Exponential mean", compute.Number, exponential/mean)
		item("fitted_mean", "Fitted mean, before rescaling to 1", compute.Number, mean)
		item("log_likelihood", "Log-likelihood", compute.Number.Digits(2), f.LogLikelihood)
	}
	if c := tail.curve; c != nil {
		item("curve_second_moment", "Second moment of the curve", compute.Number, c.rescaledMoment(c, 2))
		item("curve_third_moment", "Third moment", compute.Number, c.rescaledMoment(c, 3))
		a.Summarize(
			compute.Item{ID: "curve_variance", Label: "Variance", Type: compute.Number, Value: compute.Derived(), Formula: "curve_second_moment - 1"},
			compute.Item{ID: "curve_cv", Label: "Coefficient of variation", Type: compute.Number, Value: compute.Derived(), Formula: "sqrt(curve_variance)"},
			compute.Item{ID: "curve_skewness", Label: "Skewness", Type: compute.Number, Value: compute.Derived(), Formula: "(curve_third_moment - 3 * curve_second_moment + 2) / curve_cv ^ 3"},
		)
	}
	g, l, of := s.groups[0], s.limits[len(s.limits)/2].Float(), ""
	if len(s.groups) > 1 {
		of = " in the group " + g.name
	}
	wary := "The data alone are used, and they are thin at high limits."
	if tail.curve != nil {
		wary = fmt.Sprintf("Above %s the ratios rest on a curve rather than on the few accidents there.", compute.Amount.Prose(s.truncation.Number))
	}
	a.Opening = fmt.Sprintf("This gives the share of losses that lies above each accident limit. Above %s it is %s%s. %s",
		compute.Amount.Prose(l), compute.Percent.Prose(s.model(g, tail).ExcessRatio(l/s.factor.Number)), of, wary)
}

func (s *excessStudy) ratiosChart(a *compute.Analysis, ratios *compute.Table) {
	chart := compute.Chart{Kind: compute.LineChart, Title: "Excess ratio by limit", After: ratios, Note: "Lines are the estimates, and points the observed ratios.",
		X: compute.Axis{Title: "Limit", Type: compute.Amount, Log: true}, Y: compute.Axis{Title: "Excess ratio", Type: compute.Percent, Log: true}}
	for _, g := range s.groups {
		rows := ratios.Body().Where("group", compute.Str(g.name))
		estimated, observed := rows.Series(g.name, "limit", "excess_ratio"), rows.Series("", "limit", "observed")
		estimated.Stroke, observed.Stroke = compute.Solid, compute.Points
		chart.Series = append(chart.Series, estimated, observed)
	}
	if t := s.truncation.Number; !math.IsNaN(t) {
		chart.Rules = []compute.Rule{{Label: "Truncation point", Vertical: true, At: t}}
	}
	a.Chart(chart)
}

// usualEntryRatios are closer together where the curve falls fastest.
func usualEntryRatios() (ratios []float64) {
	hundredths := 0
	for _, stretch := range [][2]int{{100, 10}, {200, 25}, {500, 50}, {1500, 100}, {10000, 500}} {
		for hundredths < stretch[0] {
			hundredths += stretch[1]
			ratios = append(ratios, float64(hundredths)/100)
		}
	}
	return ratios
}

func (s *excessStudy) curveTables(a *compute.Analysis, tail excessTail) {
	c, parts := tail.curve, dist.Parts(tail.curve.Distribution)
	components := a.Table("components", "Components of the curve, at mean 1", compute.Column{ID: "component", Label: "Component", Type: compute.Year, Key: true},
		compute.Column{ID: "weight", Label: "Weight", Type: compute.Percent.Digits(3)},
		compute.Column{ID: "mean", Label: "Mean", Type: compute.Number},
		compute.Column{ID: "loss_share", Label: "Share of losses", Type: compute.Percent, Formula: "weight * mean"},
		compute.Column{ID: "second_moment", Label: "Second moment", Type: compute.Number},
		compute.Column{ID: "third_moment", Label: "Third moment", Type: compute.Number},
	)
	columns := []compute.Column{{ID: "entry_ratio", Label: "Entry ratio", Type: compute.Number.Digits(2), Key: true}}
	for i, part := range parts {
		d, n := part.Distribution, strconv.Itoa(i+1)
		components.Add(compute.Int(i+1), compute.Num(part.Weight), compute.Num(c.rescaledMoment(d, 1)), compute.Derived(),
			compute.Num(c.rescaledMoment(d, 2)), compute.Num(c.rescaledMoment(d, 3)))
		columns = append(columns, compute.Column{ID: "component_" + n, Label: "Excess ratio of component " + n, Type: excessRatioType, Hidden: len(parts) == 1})
	}
	curve := a.Table("curve", "The curve", append(columns,
		compute.Column{ID: "excess_ratio", Label: "Excess ratio", Type: excessRatioType, Note: "The components' ratios, weighted by their shares of losses."},
		compute.Column{ID: "survival", Label: "Chance of a larger entry ratio", Type: compute.Percent.Digits(3)},
		compute.Column{ID: "mean_residual_life", Label: "Mean residual life", Type: compute.Number.Digits(2), Formula: "excess_ratio / survival"},
		compute.Column{ID: "observed_mean_residual_life", Label: "Observed mean residual life", Type: compute.Number.Digits(2)},
	)...)
	entryRatios := s.entryRatios
	if len(entryRatios) == 0 {
		entryRatios = usualEntryRatios()
	}
	for _, z := range entryRatios {
		row := []compute.Value{compute.Num(z)}
		for _, part := range parts {
			row = append(row, compute.Num(excessRatio(part.Distribution, z*c.mean)))
		}
		observed := compute.Null()
		if tail.ratios != nil {
			observed = compute.Num(tail.ratios.StopLoss(z) / tail.ratios.Survival(z))
		}
		curve.Add(append(row, compute.Num(c.ExcessRatio(z)), compute.Num(c.Above(z)), compute.Derived(), observed)...)
	}
	series := []compute.Series{curve.Body().Series("The curve", "entry_ratio", "mean_residual_life")}
	if tail.ratios != nil {
		series = append(series, curve.Body().Series("Observed", "entry_ratio", "observed_mean_residual_life"))
		series[1].Stroke = compute.Points
	}
	a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Mean residual life of the entry ratios", After: curve, Series: series,
		X: compute.Axis{Title: "Entry ratio", Type: compute.Number, Log: true}, Y: compute.Axis{Title: "Mean residual life", Type: compute.Number, Log: true}})
}
