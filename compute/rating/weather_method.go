package rating

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

var (
	zeroToOne = compute.AtLeast(0).AtMost(1)

	weatherYear    = &compute.Field{Label: "Year", Also: []string{"Accident year", "Calendar year"}, Type: compute.Year, Help: "One row a year, in any order."}
	weatherPremium = &compute.Field{Label: "Earned premium", Also: []string{"Premium"}, Type: compute.Amount, Range: compute.Above(0), Help: "The year's premium, which weights its loss ratio."}
	weatherRatio   = &compute.Field{Label: "Weather loss ratio", Also: []string{"Wind loss ratio", "Hail loss ratio", "Catastrophe loss ratio"}, Type: compute.Ratio,
		Help: "Weather losses over earned premium. Give this or the losses."}
	weatherLosses = &compute.Field{Label: "Weather losses", Type: compute.Amount, Help: "The year's weather losses, in the units of the premium.",
		Also: []string{"Wind losses", "Hail losses", "Catastrophe losses", "Weather loss", "Wind loss", "Hail loss", "Catastrophe loss"}}
	otherRatio     = &compute.Field{Label: "Other loss ratio", Type: compute.Ratio, Help: "All other causes. Needed only in the experience years, for the combined loss ratios."}
	otherLosses    = &compute.Field{Label: "Other losses", Also: []string{"Other loss"}, Type: compute.Amount, Help: "The same as an amount."}
	weatherSegment = &compute.Field{Label: "Segment", Also: []string{"State", "Line", "Territory"}, Help: "A state or a line. Each is smoothed by itself."}

	lowerPercentile = &compute.Field{Label: "Lower percentile", Type: compute.Percent, Range: zeroToOne, Default: "33%",
		Help: "Calmer years are raised to the loss ratio at this percentile. 0% gives the usual one-sided cap."}
	upperPercentile = &compute.Field{Label: "Upper percentile", Type: compute.Percent, Range: zeroToOne, Default: "67%",
		Help: "Stormier years are lowered to the loss ratio at this percentile."}
	experienceYears = &compute.Field{Label: "Experience years", Type: compute.Count, Range: compute.AtLeast(1), Default: "5",
		Help: "How many of the latest years the indication rests on."}
	loadBasis = &compute.Field{Label: "Load basis", Choices: compute.Choices("premium", "simple"), Default: "premium",
		Help: "Whether the load weights the years by premium or equally."}
	rangeLower = &compute.Field{Label: "Lower percentile", Type: compute.Percent, Range: zeroToOne, Help: "The foot of a range to compare."}
	rangeUpper = &compute.Field{Label: "Upper percentile", Type: compute.Percent, Range: zeroToOne, Help: "Its top."}
	fitWidth   = &compute.Field{Label: "Width", Type: compute.Percent, Range: compute.AtLeast(0), Help: "A span of loss ratio from the lower bound to the upper."}

	weatherTable = &compute.TableSpec{Caption: "Weather history", Needed: true, AnyCaption: true, Accept: isWeatherHistory,
		Help:     "Premium and weather losses for as many years as there are.",
		Required: []*compute.Field{weatherYear, weatherPremium},
		Optional: []*compute.Field{weatherRatio, weatherLosses, otherRatio, otherLosses, weatherSegment},
		Key:      []*compute.Field{weatherSegment, weatherYear}}
	rangesTable = &compute.TableSpec{Caption: "Ranges", Help: "Pairs of percentiles to compare, in place of eight from 0–100 to 50–50.",
		Required: []*compute.Field{rangeLower, rangeUpper}, Key: []*compute.Field{rangeLower, rangeUpper}}
	widthsTable = &compute.TableSpec{Caption: "Widths", Help: "Widths for which to find the best bounds, in place of seven from 0 to 40%.",
		Required: []*compute.Field{fitWidth}, Key: []*compute.Field{fitWidth}}
)

// WeatherSmoothingMethod declares weather-smoothing.
var WeatherSmoothingMethod = &compute.Method{
	ID:       "weather-smoothing",
	Title:    "Weather loss smoothing",
	Question: "What wind, hail or freeze loss ratio should go into a rate indication, so that neither a stormy nor a calm run of years swings it?",
	Source:   `Curtis Gary Dean, David N. Hafling, Mark S. Wenger and William F. Wilson, "Smoothing Weather Losses: A Two-Sided Percentile Model", 1998.`,
	Params:   []*compute.Field{lowerPercentile, upperPercentile, experienceYears, loadBasis},
	Tables:   []*compute.TableSpec{weatherTable, rangesTable, widthsTable},
	Unasked:  "on a table with Year, Earned premium and weather losses or their ratio",
	Applies:  func(in *compute.Inputs) bool { return slices.ContainsFunc(in.Peek(weatherTable), isWeatherHistory) },
	Prepare:  prepareWeather,
}

// columnsOf gives the table's columns that are headed by any spelling of the fields.
func columnsOf(t *reader.Table, fields ...*compute.Field) (cols []int) {
	for _, f := range fields {
		for _, name := range append([]string{f.Label}, f.Also...) {
			if col := t.Column(name); col >= 0 && !slices.Contains(cols, col) {
				cols = append(cols, col)
			}
		}
	}
	return cols
}

func hasAnyHeader(t *reader.Table, names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return t.Column(name) >= 0 })
}

func listsClaims(t *reader.Table) bool {
	return hasAnyHeader(t, "Claim", "Claim ID", "Claim number", "Claimant")
}

// isWeatherHistory leaves alone a claim list, and a panel of risks that merely shows its weather losses.
func isWeatherHistory(t *reader.Table) bool {
	panel := t.Kind == reader.Panel && hasAnyHeader(t, "Risk", "Class", "Account", "Company") && hasAnyHeader(t, "Losses", "Loss", "Claims", "Ratio")
	return columnsOf(t, weatherRatio, weatherLosses) != nil && !listsClaims(t) && !panel
}

// lossShare is a loss ratio, typed as such or worked out from losses.
type lossShare struct {
	ratio  float64 // NaN if there is none
	typed  compute.Value
	losses compute.Value
}

type weatherRow struct {
	year           int
	premium        compute.Value
	weather, other lossShare
}

type weatherBook struct {
	name     string
	years    []weatherRow // oldest first
	recent   []weatherRow // the experience years
	history  WeatherHistory
	selected Smoothing
}

type weatherStudy struct {
	books        []*weatherBook
	lower, upper compute.Value
	basis        LoadBasis
	ranges       [][2]compute.Value
	widths       []compute.Value
}

func prepareWeather(in *compute.Inputs) (compute.Calculation, error) {
	lower, upper, recent := in.Get(lowerPercentile), in.Get(upperPercentile), in.Get(experienceYears).Int()
	s := weatherStudy{lower: lower.Value(), upper: upper.Value(), basis: LoadBasis(in.Get(loadBasis).Choice())}
	checkPercentileOrder(in, lower, upper)
	s.readComparisons(in)
	table := in.Table(weatherTable)
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.books = readWeatherBooks(in, table)
	if err := in.Err(); err != nil {
		return nil, err
	}
	for _, b := range s.books {
		slices.SortFunc(b.years, func(x, y weatherRow) int { return cmp.Compare(x.year, y.year) })
		b.recent = b.years[max(0, len(b.years)-recent):]
		var ratios, premiums []float64
		for _, y := range b.years {
			ratios, premiums = append(ratios, y.weather.ratio), append(premiums, y.premium.Float())
		}
		var err error
		if b.history, err = NewWeatherHistory(ratios, premiums, s.basis); err != nil {
			return nil, s.unfit(in, table, b, err)
		}
		b.selected = b.history.Smooth(b.history.Percentile(lower.Number), b.history.Percentile(upper.Number))
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis())
		return nil
	}, nil
}

// unfit refuses a history that is too short, or only leaves the method out if nobody asked for it.
func (s weatherStudy) unfit(in *compute.Inputs, table *compute.Rows, b *weatherBook, cause error) error {
	subject := "the weather history"
	if len(s.books) > 1 {
		subject += " of " + b.name
	}
	err := fmt.Errorf("%s has %s, and %w; add earlier years", subject, compute.Counted(len(b.years), "year", "years"), cause)
	if in.Asked() {
		return table.Faultf("%v", err)
	}
	return err
}

func checkPercentileOrder(in *compute.Inputs, lower, upper compute.Entry) {
	if lower.Number > upper.Number {
		in.Refuse(lower.Or(upper).Faultf("the lower percentile of %s is above the upper one of %s; change one of them",
			compute.Percent.Prose(lower.Number), compute.Percent.Prose(upper.Number)))
	}
}

func (s *weatherStudy) readComparisons(in *compute.Inputs) {
	ranges, widths := in.Table(rangesTable), in.Table(widthsTable)
	for row := range ranges.Len() {
		lower, upper := ranges.Get(row, rangeLower), ranges.Get(row, rangeUpper)
		checkPercentileOrder(in, lower, upper)
		s.ranges = append(s.ranges, [2]compute.Value{lower.Value(), upper.Value()})
	}
	if s.ranges == nil {
		for _, p := range []float64{0, 10, 20, 30, 33, 40, 45, 50} {
			s.ranges = append(s.ranges, [2]compute.Value{compute.Num(p / 100), compute.Num((100 - p) / 100)})
		}
	}
	for row := range widths.Len() {
		s.widths = append(s.widths, widths.Get(row, fitWidth).Value())
	}
	if s.widths == nil {
		s.widths = compute.Nums(0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4)
	}
	slices.SortFunc(s.widths, func(x, y compute.Value) int { return cmp.Compare(x.Float(), y.Float()) })
}

func readWeatherBooks(in *compute.Inputs, table *compute.Rows) (books []*weatherBook) {
	if !table.Has(weatherRatio) && !table.Has(weatherLosses) {
		in.Refuse(table.Faultf("the Weather history table has no column Weather loss ratio or Weather losses; add one of them"))
		return nil
	}
	for _, f := range []*compute.Field{weatherRatio, weatherLosses} {
		if cols := columnsOf(table.Table, f); len(cols) > 1 && table.Table.Column(f.Label) < 0 {
			first, second := table.Table.Columns[cols[0]], table.Table.Columns[cols[1]]
			in.Refuse(reader.Faultf(second.Header.At, "both %s and %s could be the weather column; add them up in one headed %s, or keep one", first.Name, second.Name, f.Label))
		}
	}
	var names compute.Names
	for row := range table.Len() {
		name := keyOrAll(in, table, row, weatherSegment)
		i := names.Add(name)
		if i == len(books) {
			books = append(books, &weatherBook{name: name})
		}
		premium := table.Get(row, weatherPremium)
		y := weatherRow{year: table.Get(row, weatherYear).Int(), premium: premium.Value(),
			weather: readLossShare(in, table.Get(row, weatherRatio), table.Get(row, weatherLosses), premium.Number),
			other:   readLossShare(in, table.Get(row, otherRatio), table.Get(row, otherLosses), premium.Number)}
		if math.IsNaN(y.weather.ratio) {
			empty := table.Get(row, weatherLosses)
			if table.Has(weatherRatio) {
				empty = table.Get(row, weatherRatio)
			}
			in.Refuse(empty.Faultf("the weather losses of %d are empty; type 0 if there were none, or remove the row", y.year))
		}
		books[i].years = append(books[i].years, y)
	}
	return books
}

// keyOrAll gives a row's name in a column that may be left out, but not left partly empty.
func keyOrAll(in *compute.Inputs, table *compute.Rows, row int, f *compute.Field) string {
	e := table.Get(row, f)
	if e.Given != table.Get(0, f).Given {
		if e.Given {
			e = table.Get(0, f)
		}
		in.Refuse(e.Faultf("%s is empty here but filled in other rows; fill it in every row", f.Label))
	}
	if !e.Given {
		return "All"
	}
	return e.Text()
}

// readLossShare prefers the losses, since a ratio beside them is often rounded.
func readLossShare(in *compute.Inputs, ratio, losses compute.Entry, premium float64) lossShare {
	if !losses.Given {
		return lossShare{ratio: ratio.Number, typed: ratio.Value()}
	}
	share := lossShare{ratio: losses.Number / premium, losses: losses.Value()}
	if math.Abs(ratio.Number-share.ratio) > 0.005 {
		in.Warn("Some typed loss ratios differ by over half a point from their losses divided by premium. The losses are used.")
	}
	return share
}
