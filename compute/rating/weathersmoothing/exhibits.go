package weathersmoothing

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

var lossRatio = compute.Ratio.Digits(1)

func (s study) exhibit(a *compute.Analysis) {
	if len(s.segments) > 1 {
		s.segmentTable(a)
	}
	history := s.historyTable(a)
	s.experienceTable(a)
	if len(s.segments) == 1 {
		s.segmentTable(a).Show = compute.NotInPDF // the summary says the same
	}
	models, fits := s.comparisons(a)
	s.summarize(a)
	s.warn(a)
	for _, b := range s.segments[:min(len(s.segments), 3)] {
		s.charts(a, b, history, models, fits)
	}
}

// segmentYear is a row of the tables by year.
type segmentYear struct {
	*segment
	year
}

var yearKeys = []exhibit.Column[segmentYear]{
	exhibit.Text("segment", "Segment", func(r segmentYear) string { return r.name }).Group(),
	exhibit.Year("year", "Year", func(r segmentYear) int { return r.number }).Key(),
}

// value gives the ratio for an exhibit, linked to its cell or to the column of losses.
func (l lossShare) value(losses string) compute.Value {
	if l.losses.IsNull() {
		return l.typed
	}
	return compute.Num(l.ratio).Is(losses + " / premium")
}

func weightedTotal(column string) compute.Value {
	return compute.Derived().Is("sum(premium * " + column + ") / premium")
}

func (s study) anyYear(test func(year) bool) bool {
	return slices.ContainsFunc(s.segments, func(b *segment) bool { return slices.ContainsFunc(b.years, test) })
}

func (s study) historyTable(a *compute.Analysis) *compute.Table {
	ratioNote, loadInWords := "", "total excess losses over total earned premium"
	if s.anyYear(year.hasLosses) {
		ratioNote = "Weather losses over earned premium."
	}
	if s.basis == SimpleAverage {
		loadInWords = "the plain average of the differences"
	}
	type row = segmentYear
	normal := func(r row) float64 { return r.selected.Normal(r.weather.ratio) }
	difference := func(r row) float64 { return r.weather.ratio - normal(r) }
	t := exhibit.Rows(a, "history", "Weather history and the load", nil, slices.Concat(yearKeys, []exhibit.Column[row]{
		exhibit.Amount("premium", "Earned premium", func(r row) compute.Value { return r.premium }).Summed(),
		exhibit.Amount("losses", "Weather losses", func(r row) compute.Value { return r.weather.losses }).
			PrintedIf(s.anyYear(year.hasLosses)),
		exhibit.Typed("ratio", "Weather loss ratio", lossRatio, func(r row) compute.Value {
			return r.weather.value("losses")
		}).
			Noted(ratioNote).InTotal(weightedTotal("ratio")),
		exhibit.Percent("percentile", "Percentile", func(r row) float64 {
			return r.history.PercentileOf(r.weather.ratio)
		}).
			Digits(1).Noted("The k-th smallest of m years stands at (k − 1) / (m − 1). " +
			"The bounds are interpolated between years, and not rounded."),
		exhibit.Typed("normal", "Normal ratio", lossRatio, normal).
			Is("min(max(ratio, segments.lower), segments.upper)").InTotal(weightedTotal("normal")).
			Worded("the weather loss ratio, raised to the lower bound or lowered to the upper one"),
		exhibit.Typed("difference", "Difference", lossRatio, difference).Is("ratio - normal").Retaken(),
		exhibit.Amount("excess", "Excess losses", func(r row) float64 { return r.premium.Float() * difference(r) }).
			Is("premium * difference").Summed(),
		exhibit.Typed("load", "Load", lossRatio, func(r row) float64 { return r.selected.Load }).
			Is("segments.load").Worded(loadInWords).Retaken(),
		exhibit.Typed("adjusted", "Adjusted ratio", lossRatio,
			func(r row) float64 { return r.selected.Adjusted(r.weather.ratio) }).Is("normal + load").Retaken(),
	})...)
	t.Note("Totals of ratios are weighted by premium.")
	for _, b := range s.segments {
		for _, y := range b.years {
			t.Add(row{segment: b, year: y})
		}
		t.AddTotal(compute.Str(b.name), compute.Total())
		if every(b.years, year.hasLosses) {
			t.SetLast("losses", compute.Derived().Is("sum(losses)"))
		}
	}
	return t.Table
}

func every(years []year, holds func(year) bool) bool {
	return !slices.ContainsFunc(years, func(y year) bool { return !holds(y) })
}

func (s study) experienceTable(a *compute.Analysis) {
	type row = segmentYear
	combined := s.anyYear(year.hasOther)
	t := exhibit.Rows(a, "experience", "Loss ratios for the indication", nil,
		slices.Concat(yearKeys, []exhibit.Column[row]{
			exhibit.Derived[row]("premium", "Earned premium", compute.Amount, "history.premium").Summed(),
			exhibit.Derived[row]("ratio", "Weather loss ratio", lossRatio, "history.ratio").
				InTotal(weightedTotal("ratio")),
			exhibit.Derived[row]("normal", "Normal ratio", lossRatio, "history.normal").
				InTotal(weightedTotal("normal")),
			exhibit.Derived[row]("load", "Load", lossRatio, "history.load").Retaken(),
			exhibit.Derived[row]("adjusted", "Adjusted ratio", lossRatio, "normal + load").Retaken(),
			exhibit.Amount("other_losses", "Other losses", func(r row) compute.Value { return r.other.losses }).
				PrintedIf(s.anyYear(func(y year) bool { return !y.other.losses.IsNull() })),
			exhibit.Typed("other", "Other loss ratio", lossRatio,
				func(r row) compute.Value { return r.other.value("other_losses") }).PrintedIf(combined),
			exhibit.Derived[row]("unadjusted_combined", "Combined, unadjusted", lossRatio, "ratio + other").
				Retaken().PrintedIf(combined),
			exhibit.Derived[row]("adjusted_combined", "Combined, adjusted", lossRatio, "adjusted + other").
				Retaken().PrintedIf(combined),
		})...)
	t.Note("Totals of ratios are weighted by premium.")
	for _, b := range s.segments {
		for _, y := range b.recent {
			t.Add(row{segment: b, year: y})
		}
		t.AddTotal(compute.Str(b.name), compute.Total())
		t.SetLast("adjusted", compute.Num(b.adjusted(b.selected)).Marked(compute.Strong))
		if every(b.recent, year.hasOther) {
			t.SetLast("other", weightedTotal("other"))
		}
	}
}

func (s study) segmentTable(a *compute.Analysis) *compute.Table {
	load := "history[year = Total].excess / history[year = Total].premium"
	if s.basis == SimpleAverage {
		load = "average(history.difference)"
	}
	const recent = "experience[year = Total]."
	type row = *segment
	return exhibit.Rows(a, "segments", "Bounds and load by segment", s.segments,
		exhibit.Text("segment", "Segment", func(b row) string { return b.name }).Key(),
		exhibit.Typed("lower", "Lower bound", lossRatio, func(b row) float64 { return b.selected.Lower }).
			Noted("The weather loss ratio at the lower percentile."),
		exhibit.Typed("upper", "Upper bound", lossRatio, func(b row) float64 { return b.selected.Upper }).
			Noted("The same at the upper percentile."),
		exhibit.Typed("load", "Weather load", lossRatio, func(b row) float64 { return b.selected.Load }).Is(load),
		exhibit.Derived[row]("long_term_ratio", "Weather ratio, all years", lossRatio, "history[year = Total].ratio"),
		exhibit.Derived[row]("unadjusted_ratio", "Weather ratio, unadjusted", lossRatio, recent+"ratio"),
		exhibit.Derived[row]("adjusted_ratio", "Weather ratio, adjusted", lossRatio, recent+"adjusted"),
		exhibit.Derived[row]("unadjusted_combined", "Combined loss ratio, unadjusted", lossRatio,
			recent+"unadjusted_combined"),
		exhibit.Derived[row]("adjusted_combined", "Combined loss ratio, adjusted", lossRatio,
			recent+"adjusted_combined"),
	).Table
}

// comparison is a range of loss ratios, tried on a segment.
type comparison struct {
	Smoothing
	segment                          *segment
	key                              compute.Value
	lowerPercentile, upperPercentile compute.Value
}

// solved compares a range whose bounds were not set by percentiles.
func (b *segment) solved(key compute.Value, m Smoothing) comparison {
	return comparison{
		Smoothing:       m,
		segment:         b,
		key:             key,
		lowerPercentile: compute.Num(b.history.PercentileOf(m.Lower)),
		upperPercentile: compute.Num(b.history.PercentileOf(m.Upper)),
	}
}

// comparisonTable is keyed by the percentiles unless it is given a key.
func comparisonTable(
	a *compute.Analysis,
	id, title string,
	key ...exhibit.Column[comparison],
) exhibit.Table[comparison] {
	type row = comparison
	lower := exhibit.Percent("lower_percentile", "Lower percentile", func(r row) compute.Value {
		return r.lowerPercentile
	})
	upper := exhibit.Percent("upper_percentile", "Upper percentile", func(r row) compute.Value {
		return r.upperPercentile
	})
	if key == nil {
		lower = lower.Key()
		upper = upper.Key()
	}
	segment := exhibit.Text("segment", "Segment", func(r row) string { return r.segment.name }).Group()
	return exhibit.Rows(a, id, title, nil, slices.Concat([]exhibit.Column[row]{segment}, key, []exhibit.Column[row]{
		lower.Digits(1),
		upper.Digits(1),
		exhibit.Typed("lower", "Lower bound", lossRatio, func(r row) float64 { return r.Lower }),
		exhibit.Typed("upper", "Upper bound", lossRatio, func(r row) float64 { return r.Upper }),
		exhibit.Typed("load", "Load", lossRatio, func(r row) float64 { return r.Load }).
			Noted("Worked out as in the weather history, with these bounds."),
		exhibit.Derived[row]("width", "Width", lossRatio, "upper - lower").
			Noted("The narrower the range, the more stable the rates."),
		exhibit.Number("sse", "Squared error", func(r row) float64 { return r.SquaredError }).Digits(4).
			Noted(
				"Adjusted less actual ratio, squared and added over all years. Multiply by 10,000 for points squared."),
		exhibit.Typed("absolute_error", "Absolute error", lossRatio, func(r row) float64 { return r.AbsoluteError }).
			Noted("The same differences, added without their signs."),
		exhibit.Typed("adjusted_ratio", "Adjusted ratio", lossRatio,
			func(r row) float64 { return r.segment.adjusted(r.Smoothing) }).Noted("For the experience years."),
	})...)
}

func (s study) comparisons(a *compute.Analysis) (_, _ *compute.Table) {
	key := func(c comparison) compute.Value { return c.key }
	models := comparisonTable(a, "models", "The selected range against others as stable",
		exhibit.Text("model", "Model", key).Key())
	models.Note("The one-sided range starts at the calmest year. The best fit has the least squared error. " +
		"Both are as wide as the selected range.")
	ranges := comparisonTable(a, "ranges", "Other pairs of percentiles")
	fits := comparisonTable(a, "best_fit", "The best fit at each width",
		exhibit.Typed("allowed_width", "Allowed width", lossRatio, key).Key())
	fits.Note("The bounds are solved: no other range of that width has a smaller squared error.")
	for _, b := range s.segments {
		h, width := b.history, b.selected.Upper-b.selected.Lower
		between := func(key compute.Value, p percentiles) comparison {
			return comparison{
				Smoothing:       b.smooth(p),
				segment:         b,
				key:             key,
				lowerPercentile: p.lower,
				upperPercentile: p.upper,
			}
		}
		models.Add(
			between(compute.Word("selected", "Selected"), s.selected),
			b.solved(compute.Word("one_sided", "One-sided"), h.Smooth(h.Percentile(0), h.Percentile(0)+width)),
			b.solved(compute.Word("best_fit", "Best fit"), h.BestFit(width)),
		)
		for _, p := range s.ranges {
			ranges.Add(between(compute.Null(), p))
		}
		for _, w := range s.widths {
			fits.Add(b.solved(w, h.BestFit(w.Float())))
		}
	}
	return models.Table, fits.Table
}

func (s study) charts(a *compute.Analysis, b *segment, history, models, fits *compute.Table) {
	of, name := "", compute.Str(b.name)
	if len(s.segments) > 1 {
		of = ": " + b.name
	}
	years := history.Body().Where("segment", name)
	a.Chart(compute.Chart{
		Kind:  compute.BarChart,
		Title: "Weather loss ratio by year" + of,
		After: history,
		X:     compute.Axis{Title: "Year", Type: compute.Year},
		Y:     compute.Axis{Title: "Loss ratio", Type: compute.Ratio},
		Series: []compute.Series{
			years.Series("Actual", "year", "ratio"),
			exhibit.Drawn(years.Series("Adjusted", "year", "adjusted"), compute.Solid),
		},
		Rules: []compute.Rule{{Label: "Normal range", Band: true, At: b.selected.Lower, To: b.selected.Upper}},
	})
	point := func(id, label string) compute.Series {
		row := models.Body().Where("segment", name).Where("model", compute.Str(id))
		return exhibit.Drawn(row.Series(label, "width", "sse"), compute.Points)
	}
	a.Chart(compute.Chart{
		Kind:  compute.LineChart,
		Title: "Accuracy against stability" + of,
		After: fits,
		X:     compute.Axis{Title: "Width of the normal range", Type: compute.Ratio},
		Y:     compute.Axis{Title: "Squared error", Type: compute.Number},
		Series: []compute.Series{
			fits.Body().Where("segment", name).Series("Best fit", "width", "sse"),
			point("selected", "Selected"),
			point("one_sided", "One-sided"),
		},
	})
}
