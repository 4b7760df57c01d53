package rating

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

var (
	segmentColumn     = compute.Column{ID: "segment", Label: "Segment", Group: true}
	weatherYearColumn = compute.Column{ID: "year", Label: "Year", Type: compute.Year, Key: true}
	lossRatio         = compute.Ratio.Digits(1)
)

// value gives the ratio for an exhibit, linked to its cell or to the column of losses.
func (l lossShare) value(losses string) compute.Value {
	if l.losses.IsNull() {
		return l.typed
	}
	return compute.Num(l.ratio).Is(losses + " / premium")
}

func premiumWeighted(years []weatherRow, of func(weatherRow) float64) float64 {
	var total, premium float64
	for _, y := range years {
		total, premium = total+y.premium.Float()*of(y), premium+y.premium.Float()
	}
	return total / premium
}

func weightedTotal(column string) compute.Value {
	return compute.Derived().Is("sum(premium * " + column + ") / premium")
}

func actualWeather(y weatherRow) float64 { return y.weather.ratio }

func (b *weatherBook) adjusted(s Smoothing) float64 {
	return premiumWeighted(b.recent, func(y weatherRow) float64 { return s.Adjusted(y.weather.ratio) })
}

func (s weatherStudy) anyYear(test func(weatherRow) bool) bool {
	return slices.ContainsFunc(s.books, func(b *weatherBook) bool { return slices.ContainsFunc(b.years, test) })
}

func (s weatherStudy) exhibit(a *compute.Analysis) {
	if len(s.books) > 1 {
		s.segments(a)
	}
	history := s.history(a)
	s.experience(a)
	if len(s.books) == 1 {
		s.segments(a).Show = compute.NotInPDF // the summary says the same
	}
	models, fits := s.comparisons(a)
	s.summarize(a)
	s.warn(a)
	s.charts(a, history, models, fits)
}

func (s weatherStudy) history(a *compute.Analysis) *compute.Table {
	amounts := s.anyYear(func(y weatherRow) bool { return !y.weather.losses.IsNull() })
	ratioNote := ""
	if amounts {
		ratioNote = "Weather losses over earned premium."
	}
	t := a.Table("history", "Weather history and the load", segmentColumn, weatherYearColumn,
		compute.Column{ID: "premium", Label: "Earned premium", Type: compute.Amount, Total: compute.Sum},
		compute.Column{ID: "losses", Label: "Weather losses", Type: compute.Amount, Hidden: !amounts},
		compute.Column{ID: "ratio", Label: "Weather loss ratio", Type: lossRatio, Note: ratioNote},
		compute.Column{ID: "percentile", Label: "Percentile", Type: compute.Percent.Digits(1), Note: "The k-th smallest of m years stands at (k − 1) / (m − 1). The bounds are interpolated between years, and not rounded."},
		compute.Column{ID: "normal", Label: "Normal ratio", Type: lossRatio, Formula: "min(max(ratio, segments.lower), segments.upper)",
			InWords: "the weather loss ratio, raised to the lower bound or lowered to the upper one"},
		compute.Column{ID: "difference", Label: "Difference", Type: lossRatio, Formula: "ratio - normal", Total: compute.Again},
		compute.Column{ID: "excess", Label: "Excess losses", Type: compute.Amount, Formula: "premium * difference", Total: compute.Sum},
		compute.Column{ID: "load", Label: "Load", Type: lossRatio, Formula: "segments.load", InWords: s.loadInWords(), Total: compute.Again},
		compute.Column{ID: "adjusted", Label: "Adjusted ratio", Type: lossRatio, Formula: "normal + load", Total: compute.Again},
	)
	t.Note("Totals of ratios are weighted by premium.")
	for _, b := range s.books {
		name, derived, losses := compute.Str(b.name), compute.Derived(), compute.Derived().Is("sum(losses)")
		for _, y := range b.years {
			x := y.weather.ratio
			normal := b.selected.Normal(x)
			t.Add(name, compute.Int(y.year), y.premium, y.weather.losses, y.weather.value("losses"), compute.Num(b.history.PercentileOf(x)),
				compute.Num(normal), compute.Num(x-normal), compute.Num(y.premium.Float()*(x-normal)), compute.Num(b.selected.Load), compute.Num(b.selected.Adjusted(x)))
			if y.weather.losses.IsNull() {
				losses = compute.Null()
			}
		}
		t.Add(name, compute.Total(), derived, losses, weightedTotal("ratio"), compute.Null(), weightedTotal("normal"), derived, derived, derived, derived)
	}
	return t
}

func (s weatherStudy) loadInWords() string {
	if s.basis == SimpleAverage {
		return "the plain average of the differences"
	}
	return "total excess losses over total earned premium"
}

func (s weatherStudy) experience(a *compute.Analysis) {
	none := !s.anyYear(func(y weatherRow) bool { return !math.IsNaN(y.other.ratio) })
	t := a.Table("experience", "Loss ratios for the indication", segmentColumn, weatherYearColumn,
		compute.Column{ID: "premium", Label: "Earned premium", Type: compute.Amount, Formula: "history.premium", Total: compute.Sum},
		compute.Column{ID: "ratio", Label: "Weather loss ratio", Type: lossRatio, Formula: "history.ratio"},
		compute.Column{ID: "normal", Label: "Normal ratio", Type: lossRatio, Formula: "history.normal"},
		compute.Column{ID: "load", Label: "Load", Type: lossRatio, Formula: "history.load", Total: compute.Again},
		compute.Column{ID: "adjusted", Label: "Adjusted ratio", Type: lossRatio, Formula: "normal + load", Total: compute.Again},
		compute.Column{ID: "other_losses", Label: "Other losses", Type: compute.Amount, Hidden: !s.anyYear(func(y weatherRow) bool { return !y.other.losses.IsNull() })},
		compute.Column{ID: "other", Label: "Other loss ratio", Type: lossRatio, Hidden: none},
		compute.Column{ID: "unadjusted_combined", Label: "Combined, unadjusted", Type: lossRatio, Formula: "ratio + other", Total: compute.Again, Hidden: none},
		compute.Column{ID: "adjusted_combined", Label: "Combined, adjusted", Type: lossRatio, Formula: "adjusted + other", Total: compute.Again, Hidden: none},
	)
	t.Note("Totals of ratios are weighted by premium.")
	d := compute.Derived()
	for _, b := range s.books {
		name, other := compute.Str(b.name), weightedTotal("other")
		for _, y := range b.recent {
			t.Add(name, compute.Int(y.year), d, d, d, d, d, y.other.losses, y.other.value("other_losses"), d, d)
			if math.IsNaN(y.other.ratio) {
				other = compute.Null()
			}
		}
		t.Add(name, compute.Total(), d, weightedTotal("ratio"), weightedTotal("normal"), d, compute.Num(b.adjusted(b.selected)).Marked(compute.Strong), compute.Null(), other, d, d)
	}
}

func (s weatherStudy) segmentColumns() []compute.Column {
	load := "history[year = Total].excess / history[year = Total].premium"
	if s.basis == SimpleAverage {
		load = "average(history.difference)"
	}
	return []compute.Column{
		{ID: "lower", Label: "Lower bound", Type: lossRatio, Note: "The weather loss ratio at the lower percentile."},
		{ID: "upper", Label: "Upper bound", Type: lossRatio, Note: "The same at the upper percentile."},
		{ID: "load", Label: "Weather load", Type: lossRatio, Formula: load},
		{ID: "long_term_ratio", Label: "Weather ratio, all years", Type: lossRatio, Formula: "history[year = Total].ratio"},
		{ID: "unadjusted_ratio", Label: "Weather ratio, unadjusted", Type: lossRatio, Formula: "experience[year = Total].ratio"},
		{ID: "adjusted_ratio", Label: "Weather ratio, adjusted", Type: lossRatio, Formula: "experience[year = Total].adjusted"},
		{ID: "unadjusted_combined", Label: "Combined loss ratio, unadjusted", Type: lossRatio, Formula: "experience[year = Total].unadjusted_combined"},
		{ID: "adjusted_combined", Label: "Combined loss ratio, adjusted", Type: lossRatio, Formula: "experience[year = Total].adjusted_combined"},
	}
}

func (b *weatherBook) segmentValues() []compute.Value {
	d := compute.Derived()
	return append(compute.Nums(b.selected.Lower, b.selected.Upper, b.selected.Load), d, d, d, d, d)
}

func (s weatherStudy) segments(a *compute.Analysis) *compute.Table {
	t := a.Table("segments", "Bounds and load by segment", append([]compute.Column{{ID: "segment", Label: "Segment", Key: true}}, s.segmentColumns()...)...)
	for _, b := range s.books {
		values := b.segmentValues()
		if len(s.books) == 1 {
			values[0], values[1] = values[0].Is("summary.lower"), values[1].Is("summary.upper")
		}
		t.Add(append([]compute.Value{compute.Str(b.name)}, values...)...)
	}
	return t
}

func (s weatherStudy) comparisons(a *compute.Analysis) (models, fits *compute.Table) {
	table := func(id, title string, keys ...compute.Column) *compute.Table {
		return a.Table(id, title, slices.Concat([]compute.Column{segmentColumn}, keys, []compute.Column{
			{ID: "lower_percentile", Label: "Lower percentile", Type: compute.Percent.Digits(1), Key: keys == nil},
			{ID: "upper_percentile", Label: "Upper percentile", Type: compute.Percent.Digits(1), Key: keys == nil},
			{ID: "lower", Label: "Lower bound", Type: lossRatio},
			{ID: "upper", Label: "Upper bound", Type: lossRatio},
			{ID: "load", Label: "Load", Type: lossRatio, Note: "Worked out as in the weather history, with these bounds."},
			{ID: "width", Label: "Width", Type: lossRatio, Formula: "upper - lower", Note: "The narrower the range, the more stable the rates."},
			{ID: "sse", Label: "Squared error", Type: compute.Number.Digits(4), Note: "Adjusted less actual ratio, squared and added over all years. Multiply by 10,000 for points squared."},
			{ID: "absolute_error", Label: "Absolute error", Type: lossRatio, Note: "The same differences, added without their signs."},
			{ID: "adjusted_ratio", Label: "Adjusted ratio", Type: lossRatio, Note: "For the experience years."},
		})...)
	}
	models = table("models", "The selected range against others as stable", compute.Column{ID: "model", Label: "Model", Key: true})
	ranges := table("ranges", "Other pairs of percentiles")
	fits = table("best_fit", "The best fit at each width", compute.Column{ID: "allowed_width", Label: "Allowed width", Type: lossRatio, Key: true})
	models.Note("The one-sided range starts at the calmest year. The best fit has the least squared error. Both are as wide as the selected range.")
	fits.Note("The bounds are solved: no other range of that width has a smaller squared error.")
	for _, b := range s.books {
		h, name, width := b.history, compute.Str(b.name), b.selected.Upper-b.selected.Lower
		measures := func(m Smoothing, keys ...compute.Value) []compute.Value {
			return slices.Concat([]compute.Value{name}, keys, compute.Nums(m.Lower, m.Upper, m.Load, m.Upper-m.Lower, m.SquaredError, m.AbsoluteError, b.adjusted(m)))
		}
		solved := func(key compute.Value, m Smoothing) []compute.Value {
			return measures(m, key, compute.Num(h.PercentileOf(m.Lower)), compute.Num(h.PercentileOf(m.Upper)))
		}
		models.Add(measures(b.selected, compute.Word("selected", "Selected"), s.lower, s.upper)...)
		models.Add(solved(compute.Word("one_sided", "One-sided"), h.Smooth(h.Percentile(0), h.Percentile(0)+width))...)
		models.Add(solved(compute.Word("best_fit", "Best fit"), h.BestFit(width))...)
		for _, r := range s.ranges {
			ranges.Add(measures(h.Smooth(h.Percentile(r[0].Float()), h.Percentile(r[1].Float())), r[0], r[1])...)
		}
		for _, w := range s.widths {
			fits.Add(solved(w, h.BestFit(w.Float()))...)
		}
	}
	return models, fits
}

func (s weatherStudy) summarize(a *compute.Analysis) {
	b, of := s.books[0], ""
	if len(s.books) > 1 {
		of = fmt.Sprintf(" of %s, the first of %s", b.name, compute.Counted(len(s.books), "segment", "segments"))
		a.Summarize(compute.Item{ID: "segments", Label: "Segments smoothed", Type: compute.Count, Value: compute.Int(len(s.books)), Headline: true})
	} else {
		values := b.segmentValues()
		for i, c := range s.segmentColumns() {
			a.Summarize(compute.Item{ID: c.ID, Label: c.Label, Type: c.Type, Value: values[i], Formula: c.Formula,
				Headline: c.ID == "load" || c.ID == "unadjusted_ratio" || c.ID == "adjusted_ratio"})
		}
		a.Summary.Note("The bounds are the weather loss ratios at percentiles %s and %s, and are values in the workbook. Unadjusted and adjusted ratios are for the experience years.",
			s.lower.Print(compute.Percent), s.upper.Print(compute.Percent))
	}
	a.Opening = fmt.Sprintf("This holds each year's weather loss ratio within a normal range, and spreads what lies outside it over all years as a load. "+
		"On the %d years%s, the range is %s to %s and the load is %s, so the ratio for the latest %s is %s in place of the actual %s. "+
		"A short history does not provide for rare catastrophes, which need a provision of their own.",
		len(b.years), of, lossRatio.Prose(b.selected.Lower), lossRatio.Prose(b.selected.Upper), lossRatio.Prose(b.selected.Load),
		compute.Counted(len(b.recent), "year", "years"), lossRatio.Prose(b.adjusted(b.selected)), lossRatio.Prose(premiumWeighted(b.recent, actualWeather)))
	a.Note("A short history does not provide for rare catastrophes: the load holds only the storms that these years happened to have.")
}

// dominantYear gives the year that holds over half of the positive excess, if one does.
func (b *weatherBook) dominantYear() (year int, found bool) {
	var total, largest float64
	for _, y := range b.years {
		excess := y.premium.Float() * max(0, y.weather.ratio-b.selected.Upper)
		if total += excess; excess > largest {
			largest, year = excess, y.year
		}
	}
	return year, largest > total/2
}

func (s weatherStudy) warn(a *compute.Analysis) {
	warn := func(format string, test func(*weatherBook) bool) {
		var names []string
		for _, b := range s.books {
			if test(b) {
				names = append(names, b.name)
			}
		}
		switch {
		case names == nil:
		case len(s.books) == 1:
			a.Warn(format, "")
		default:
			a.Warn(format, " for "+compute.Some(names))
		}
	}
	hasOther := func(y weatherRow) bool { return !math.IsNaN(y.other.ratio) }
	warn("The history has fewer than 15 years%s, so the bounds and the load are unsteady.", func(b *weatherBook) bool { return len(b.years) < 15 })
	warn("The years have gaps%s. If calm years were left out, the load is too high; give them a row with no losses.", func(b *weatherBook) bool {
		return b.years[len(b.years)-1].year-b.years[0].year >= len(b.years)
	})
	warn("Some weather losses are negative%s. They are used as typed.", func(b *weatherBook) bool { return b.history.Percentile(0) < 0 })
	warn("Weather losses exceed premium over the whole history%s. Check the units, and that ratios have their percent signs.", func(b *weatherBook) bool {
		return premiumWeighted(b.years, actualWeather) > 1
	})
	warn("Other losses are missing in some experience years%s, so the combined loss ratios have no total.", func(b *weatherBook) bool {
		return slices.ContainsFunc(b.years, hasOther) && slices.ContainsFunc(b.recent, func(y weatherRow) bool { return !hasOther(y) })
	})
	var dominant []string
	for _, b := range s.books {
		if year, found := b.dominantYear(); found && len(s.books) > 1 {
			dominant = append(dominant, fmt.Sprintf("%d in %s", year, b.name))
		} else if found {
			dominant = append(dominant, fmt.Sprint(year))
		}
	}
	if dominant != nil {
		a.Warn("One year holds over half of the losses above the upper bound (%s), so the load rests largely on it.", compute.Some(dominant))
	}
}

func (s weatherStudy) charts(a *compute.Analysis, history, models, fits *compute.Table) {
	const segmentsCharted = 3
	for _, b := range s.books[:min(len(s.books), segmentsCharted)] {
		of, name := "", compute.Str(b.name)
		if len(s.books) > 1 {
			of = ": " + b.name
		}
		years := history.Body().Where("segment", name)
		adjusted := years.Series("Adjusted", "year", "adjusted")
		adjusted.Stroke = compute.Solid
		a.Chart(compute.Chart{Kind: compute.BarChart, Title: "Weather loss ratio by year" + of, After: history,
			X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: "Loss ratio", Type: compute.Ratio},
			Series: []compute.Series{years.Series("Actual", "year", "ratio"), adjusted},
			Rules:  []compute.Rule{{Label: "Normal range", Band: true, At: b.selected.Lower, To: b.selected.Upper}}})

		series := []compute.Series{fits.Body().Where("segment", name).Series("Best fit", "width", "sse")}
		for _, row := range models.Body().Where("segment", name).Rows[:2] {
			point := compute.Selection{Table: models, Rows: []int{row}}.Series(models.At(row, "model").Label(), "width", "sse")
			point.Stroke = compute.Points
			series = append(series, point)
		}
		a.Chart(compute.Chart{Kind: compute.LineChart, Title: "Accuracy against stability" + of, After: fits, Series: series,
			X: compute.Axis{Title: "Width of the normal range", Type: compute.Ratio}, Y: compute.Axis{Title: "Squared error", Type: compute.Number}})
	}
}
