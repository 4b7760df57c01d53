package weathersmoothing

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/rating/internal/column"
	"github.com/exhibit/exhibit/reader"
)

type study struct {
	segments []*segment
	selected percentiles
	basis    LoadBasis
	ranges   []percentiles
	widths   []compute.Value
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	lower := in.Get(lowerPercentile)
	upper := in.Get(upperPercentile)
	recent := in.Get(experienceYears).Int()
	s := study{
		selected: percentiles{lower: lower.Value(), upper: upper.Value()},
		basis:    LoadBasis(in.Get(loadBasis).Choice()),
	}
	checkPercentileOrder(in, lower, upper)
	s.readComparisons(in)
	table := in.Table(weatherTable)
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.segments = readSegments(in, table)
	if err := in.Err(); err != nil {
		return nil, err
	}
	for _, b := range s.segments {
		slices.SortFunc(b.years, func(x, y year) int { return cmp.Compare(x.number, y.number) })
		b.recent = b.years[max(0, len(b.years)-recent):]
		var ratios, premiums []float64
		for _, y := range b.years {
			ratios = append(ratios, y.weather.ratio)
			premiums = append(premiums, y.premium.Float())
		}
		var err error
		b.history, err = NewHistory(ratios, premiums, s.basis)
		if err != nil {
			return nil, s.unfit(in, table, b, err)
		}
		b.selected = b.smooth(s.selected)
	}
	return func(run *compute.Run) error {
		s.exhibit(run.Analysis())
		return nil
	}, nil
}

// unfit refuses a history that is too short, or only leaves the method out if nobody asked for it.
func (s study) unfit(in *compute.Inputs, table *compute.Rows, b *segment, cause error) error {
	subject := "the weather history"
	if len(s.segments) > 1 {
		subject += " of " + b.name
	}
	err := fmt.Errorf("%s has %s, and %w; add earlier years", subject, compute.Counted(len(b.years), "year", "years"),
		cause)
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

func (s *study) readComparisons(in *compute.Inputs) {
	ranges, widths := in.Table(rangesTable), in.Table(widthsTable)
	for row := range ranges.Len() {
		lower := ranges.Get(row, rangeLower)
		upper := ranges.Get(row, rangeUpper)
		checkPercentileOrder(in, lower, upper)
		s.ranges = append(s.ranges, percentiles{lower: lower.Value(), upper: upper.Value()})
	}
	if s.ranges == nil {
		for _, p := range []float64{0, 10, 20, 30, 33, 40, 45, 50} {
			s.ranges = append(s.ranges, percentiles{lower: compute.Num(p / 100), upper: compute.Num((100 - p) / 100)})
		}
	}
	s.widths = input.Rising(widths, fitWidth)
	if s.widths == nil {
		s.widths = compute.Nums(0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4)
	}
}

func readSegments(in *compute.Inputs, table *compute.Rows) (segments []*segment) {
	if !table.Has(weatherRatio) && !table.Has(weatherLosses) {
		in.Refuse(table.Faultf(
			"the Weather history table has no column Weather loss ratio or Weather losses; add one of them"))
		return nil
	}
	for _, f := range []*compute.Field{weatherRatio, weatherLosses} {
		if cols := column.Headed(table.Table, f); len(cols) > 1 && table.Table.Column(f.Label) < 0 {
			first, second := table.Table.Columns[cols[0]], table.Table.Columns[cols[1]]
			in.Refuse(reader.Faultf(second.Header.At,
				"both %s and %s could be the weather column; add them up in one headed %s, or keep one", first.Name,
				second.Name, f.Label))
		}
	}
	var names compute.Names
	for row := range table.Len() {
		name := column.NameOrAll(in, table, row, weatherSegment)
		i := names.Add(name)
		if i == len(segments) {
			segments = append(segments, &segment{name: name})
		}
		premium := table.Get(row, weatherPremium)
		y := year{
			number:  table.Get(row, weatherYear).Int(),
			premium: premium.Value(),
			weather: readLossShare(in, table.Get(row, weatherRatio), table.Get(row, weatherLosses), premium.Number),
			other:   readLossShare(in, table.Get(row, otherRatio), table.Get(row, otherLosses), premium.Number),
		}
		if math.IsNaN(y.weather.ratio) {
			empty := table.Get(row, weatherLosses)
			if table.Has(weatherRatio) {
				empty = table.Get(row, weatherRatio)
			}
			in.Refuse(empty.Faultf("the weather losses of %d are empty; type 0 if there were none, or remove the row",
				y.number))
		}
		segments[i].years = append(segments[i].years, y)
	}
	return segments
}

// readLossShare prefers the losses, since a ratio beside them is often rounded.
func readLossShare(in *compute.Inputs, ratio, losses compute.Entry, premium float64) lossShare {
	if !losses.Given {
		return lossShare{ratio: ratio.Number, typed: ratio.Value()}
	}
	share := lossShare{ratio: losses.Number / premium, losses: losses.Value()}
	if math.Abs(ratio.Number-share.ratio) > 0.005 {
		in.Warn("Some typed loss ratios differ by over half a point from their losses divided by premium. " +
			"The losses are used.")
	}
	return share
}
