package trend

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/calendar"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/piece"
)

var factorType = compute.Factor.Digits(4)

// carried is a period's losses or premium on the way to the future date.
type carried struct {
	steps
	from  calendar.Months
	typed compute.Entry
	step1 compute.Value
}

func (st steps) carry(from calendar.Months, typed compute.Entry) carried {
	return carried{steps: st, from: from, typed: typed, step1: compute.Num(st.first(from))}
}

// trended is a row of the factors.
type trended struct {
	segment       *segment
	period        coverage.Period
	loss, premium carried
	onLevel       compute.Value // null unless the first step is to the latest average premium
}

// side is losses or premium, whose columns are alike.
type side struct {
	id, label, dateID, dateLabel string
	of                           func(trended) carried
}

var (
	lossSide = side{
		id:        "loss",
		label:     "Loss",
		dateID:    "accident_date",
		dateLabel: "Average accident date",
		of:        func(t trended) carried { return t.loss },
	}
	premiumSide = side{
		id:        "premium",
		label:     "Premium",
		dateID:    "written_date",
		dateLabel: "Average written date",
		of:        func(t trended) carried { return t.premium },
	}
)

// factors adds the trend factors, and gives their cells by segment. The PDF has a table for losses and one for
// premium, since one for both would not fit a page; the table of results joins them.
func (s *study) factors(run *compute.Run, a *compute.Analysis) ([]map[string]piece.TrendFactors, error) {
	rows, err := s.trend(run, a)
	if err != nil {
		return nil, err
	}
	losses := s.sideTable(a, lossSide, rows)
	s.latestAverages(a, rows)
	premiums := s.sideTable(a, premiumSide, rows)
	columns := exhibit.On(func(i int) trended { return rows[i] }, keyColumns()...)
	for _, part := range []struct {
		side
		table *compute.Table
	}{{lossSide, losses}, {premiumSide, premiums}} {
		id := part.id
		for _, id := range []string{part.dateID, id + "_years", id + "_step_1", id + "_step_2", id + "_trend_factor"} {
			head := part.table.Columns[part.table.Col(id)]
			columns = append(columns, exhibit.Typed(id, head.Label, head.Type, func(i int) float64 {
				return part.table.At(i, id).Float()
			}))
		}
	}
	exhibit.Rows(a, "factors", "Trend factors", exhibit.Indexes(len(rows)), columns...).Show = compute.OnlyInJSON

	cells := make([]map[string]piece.TrendFactors, len(s.segments))
	row := 0
	for i, seg := range s.segments {
		cells[i] = map[string]piece.TrendFactors{}
		for ; row < len(rows) && rows[row].segment == seg; row++ {
			cells[i][rows[row].period.Key] = piece.TrendFactors{
				Loss:    compute.Ref{Table: losses, Row: row, Col: losses.Col("loss_trend_factor")},
				Premium: compute.Ref{Table: premiums, Row: row, Col: premiums.Col("premium_trend_factor")},
			}
		}
	}
	return cells, nil
}

func (s *study) trend(run *compute.Run, a *compute.Analysis) (rows []trended, err error) {
	levels, err := piece.BySegment(run, s.onLevel)
	if err != nil {
		return nil, err
	}
	for _, seg := range s.segments {
		for _, p := range seg.periods {
			if !seg.dated() {
				break
			}
			t := trended{
				segment: seg,
				period:  p,
				loss:    seg.loss.carry(seg.accidentDate(p), p.LossTrend),
				premium: seg.premium.carry(seg.writtenDate(p), p.PremiumTrend),
			}
			if seg.premium.past.toLatest {
				own, _ := levels.Of(seg.name)
				factors, found := own.Periods[p.Key]
				switch {
				case p.OnLevel.Given:
					t.onLevel = p.OnLevel.Value()
				case found:
					t.onLevel = piece.Cite(a, "on_level", factors.OnLevel)
				case s.onLevel != nil:
					return nil, fmt.Errorf("on-level-premium gives no factor for %s%s; type it in a column "+
						"On-level factor of Rate experience", p.Key, s.names.Of(seg.name))
				default:
					t.onLevel = compute.Num(1)
				}
				t.premium.step1 = compute.Num(t.latestAverage() / t.average()).Is("latest_premium.step")
			}
			rows = append(rows, t)
		}
	}
	return rows, nil
}

func (t trended) average() float64 {
	return t.period.Premium.Number * t.onLevel.Float() / t.period.Exposure.Number
}

func (t trended) latestPoint() point {
	points := t.segment.averagePremium.inUse()
	return points[len(points)-1]
}

func (t trended) latestAverage() float64 { return t.latestPoint().value }

func keyColumns() []exhibit.Column[trended] {
	return []exhibit.Column[trended]{
		exhibit.Text("segment", "Segment", func(t trended) string { return t.segment.name }).Group(),
		exhibit.Text("origin", "Period", func(t trended) string { return t.period.Key }).Key(),
	}
}

func (s *study) sideTable(a *compute.Analysis, sd side, rows []trended) *compute.Table {
	twoSteps := slices.ContainsFunc(rows, func(t trended) bool { return !sd.of(t).single() })
	id := sd.id
	past, projected := s.names.Line(id+"_trend"), s.names.Line("projected_"+id+"_trend")
	factor := id + "_step_1 * " + id + "_step_2"
	inWords := ""
	if !twoSteps {
		inWords = "1 plus the annual " + id + " trend, to the power of the years"
	}
	columns := exhibit.On(sd.of,
		exhibit.Year(sd.dateID, sd.dateLabel, func(c carried) compute.Value { return date(c.from) }),
		exhibit.Number("first_years", "Years in step 1", func(c carried) float64 { return (c.meet - c.from).Years() }).
			Digits(3).Noted("From the average date to the start of the projected trend.").PrintedIf(twoSteps),
		exhibit.Number("second_years", "Years in step 2", func(c carried) float64 {
			return (c.future - c.meet).Years()
		}).Digits(3).Noted("From there to the future average date.").PrintedIf(twoSteps),
		exhibit.Number(id+"_years", "Years to the future date", func(c carried) float64 {
			return (c.future - c.from).Years()
		}).Digits(3).Is("first_years + second_years").
			Worded("the time from the average date to the future one").PrintedIf(!twoSteps),
		exhibit.Typed(id+"_step_1", "Step 1", factorType, func(c carried) compute.Value { return c.step1 }).
			Is("(1 + "+past+") ^ first_years").PrintedIf(twoSteps),
		exhibit.Typed(id+"_step_2", "Step 2", factorType, carried.second).
			Is("(1 + "+projected+") ^ second_years").PrintedIf(twoSteps),
		exhibit.Typed(id+"_trend_factor", sd.label+" trend factor", factorType, func(c carried) compute.Value {
			if c.typed.Given {
				return coverage.Selected(c.typed)
			}
			return compute.Num(c.step1.Float() * c.second())
		}).Is(factor).Worded(inWords),
	)
	t := exhibit.Rows(a, id+"_factors", sd.label+" trend factors", rows, append(keyColumns(), columns...)...)
	if !slices.ContainsFunc(rows, func(t trended) bool { return !sd.of(t).projected.none || sd.of(t).typed.Given }) {
		t.Show = compute.NotInPDF
	}
	coverage.HideIfEmpty(t.Table)
	return t.Table
}

func (s *study) latestAverages(a *compute.Analysis, rows []trended) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(t trended) bool { return math.IsNaN(t.onLevel.Float()) })
	if len(rows) == 0 {
		return
	}
	if s.onLevel == nil && slices.ContainsFunc(rows, func(t trended) bool { return !t.period.OnLevel.Given }) {
		a.Warn("There is no rate history, so past premium is taken to be at current rate level. Any rate changes " +
			"then count as premium trend.")
	}
	exhibit.Rows(a, "latest_premium", "Step to the latest average premium", rows, append(keyColumns(),
		exhibit.Amount("premium", "Premium as charged", func(t trended) compute.Entry { return t.period.Premium }),
		exhibit.Typed("on_level_factor", "On-level factor", factorType, func(t trended) compute.Value {
			return t.onLevel
		}),
		exhibit.Amount("exposure", "Exposure", func(t trended) compute.Entry { return t.period.Exposure }),
		exhibit.Amount("average", "Average premium", trended.average).Is("premium * on_level_factor / exposure"),
		exhibit.Amount("latest", "Latest average premium", func(t trended) compute.Value {
			return compute.Num(t.latestAverage()).
				Is(fmt.Sprintf("premium_data[period = %q].average_premium", t.latestPoint().Key))
		}),
		exhibit.Typed("step", "Step 1", factorType, func(t trended) float64 { return t.premium.step1.Float() }).
			Is("latest / average"),
	)...)
}
