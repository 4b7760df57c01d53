package payout

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/profit/internal/found"
	"github.com/exhibit/exhibit/compute/profit/internal/pricing"
	"github.com/exhibit/exhibit/compute/triangle"
)

type exhibits struct {
	development.Exhibits
	all     []*line      // beside Set.Series
	linked  bool         // the chain ladder runs beside it, and has the factors
	cells   ladder.Cells // if it is linked
	printed bool         // no other method prints the triangle

	pattern  *development.Segmented
	findings development.Findings
}

func (p *study) exhibit(run *compute.Run) error {
	for _, set := range p.sets {
		x := &exhibits{
			Exhibits: development.NewExhibits(run, set),
			all:      p.segments[set],
			linked:   p.selections != nil && p.source.Linked(),
			cells:    p.source.Cells(set),
			printed:  p.source.Prints(run),
		}
		x.write()
		if x.linked {
			if err := p.source.Attach(run, x.Exhibits, ladder.Of(p.selections, set)); err != nil {
				return err
			}
		}
		x.give(run)
	}
	return nil
}

func (x *exhibits) write() {
	x.addPattern()
	if x.fromFactors() {
		x.addFactors()
	} else {
		x.addRatios()
	}
	for _, s := range x.all {
		x.warn(s)
	}
	x.findings.Warn(x.Analysis)
	lead := x.rank()
	x.summarize()
	x.chart(lead)
	x.open(lead)
}

// give hands the patterns to the profit models.
func (x *exhibits) give(run *compute.Run) {
	key := x.Set.Key()
	for _, s := range x.all {
		key.Segment = s.Segment.Name
		found.Product.Give(run, key, found.Pattern{
			Shares:    s.Shares,
			Basis:     basisOf(s.Series),
			Segmented: x.Set.Study.Segmented(),
			Analysis:  x.Analysis,
			Cell:      func(year int) string { return fmt.Sprintf("pattern[year = %d].share", year) },
		})
	}
}

func (x *exhibits) fromFactors() bool { return x.all[0].developed != nil }

func (x *exhibits) discounts() bool {
	return slices.ContainsFunc(x.all, func(s *line) bool { return s.rate.Given })
}

func (s *line) discountFactor() float64 {
	return cashflow.PresentValue(s.Shares, s.rate.Number, 0.5, 1)
}

func (x *exhibits) warn(s *line) {
	add := func(holds bool, text string) {
		if holds {
			x.findings.Add(text, s.Segment, "")
		}
	}
	if s.Shares == nil {
		add(true, "The paid losses are too thin or too irregular to give a payout pattern%s.")
		return
	}
	if s.developed != nil {
		d := s.developed.Development
		add(slices.ContainsFunc(d.Steps, func(step triangle.Step) bool { return step.Missing }),
			"Some ages have no usable link ratio%s, so the payout pattern pays nothing in those years and may be "+
				"far too fast.")
		add(d.NoFit, "The tail curve does not fit the paid factors%s, so the payout pattern has no tail. Type a tail.")
	}
	add(s.Triangle.Ages[0] != 12,
		"The first age of the paid triangle is not 12 months%s. The payout pattern takes it for year 1 all the "+
			"same, which shifts the time of every payment.")
	add(floats.Min(s.Shares) < -nothingLeft,
		"The payout pattern has negative shares%s, since paid losses fall at some age.")
	add(s.rescaled(), "The payout shares add to more than ultimate%s, and are rescaled to add to 1.")
	add(s.Tail > 0.15,
		"The tail is over 15 percent of the payout pattern%s, so the timing rests largely on how it is spread.")
	add(s.Tail == 0 && s.Shares[len(s.Shares)-1] > 0.01,
		"The payout pattern has no tail%s, though its last year still pays over 1 percent. "+
			"Payments probably go on for longer.")
	for i, u := range s.ultimates[:min(len(s.ultimates), len(s.full.Origins))] {
		if slices.ContainsFunc(s.full.Cells[i], func(paid float64) bool { return paid > u.Number }) {
			x.findings.Add("Paid losses are above the ultimate: %s.", s.Segment, s.full.Origins[i].String())
		}
	}
	if s.full.Valuation < s.Triangle.Valuation {
		x.Valuation = x.Set.Date(s.full.Valuation)
		x.findings.Say(
			"The payout pattern leaves out the off-cycle diagonal. It rests on the last full one, " + x.Valuation + ".")
	}
}

func (s *line) paid() float64 {
	total := 0.0
	for i := range s.Triangle.Origins {
		total += s.Triangle.Latest(i).Amount
	}
	return total
}

// rank features the segments that have paid the most, and gives the first that has a pattern.
func (x *exhibits) rank() *line {
	sizes := make([]float64, len(x.all))
	for i, s := range x.all {
		sizes[i] = s.paid()
		if s.Shares == nil {
			sizes[i] = math.Inf(-1)
		}
	}
	order := exhibit.Largest(len(sizes), len(sizes), exhibit.At(sizes))
	if x.Set.Study.Segmented() {
		for _, i := range order {
			x.Featured = append(x.Featured, x.all[i].Segment.Name)
		}
	}
	return x.all[order[0]]
}

func (s *line) tailCell() compute.Value {
	if s.Tail == 0 {
		return compute.Num(0)
	}
	return compute.Num(s.Tail).Is(fmt.Sprintf("1 - pattern[year = %d].cumulative", len(s.stated)))
}

func (x *exhibits) summarize() {
	item := func(id, label string, t compute.Type, of func(*line) compute.Value) development.Item {
		return development.Each(id, label, t, x.all, func(s *line) compute.Value {
			if s.Shares == nil {
				return compute.Null()
			}
			return of(s)
		})
	}
	discount := item("discount_factor", "Discount factor", pricing.Factor4,
		func(s *line) compute.Value { return compute.Num(s.discountFactor()) }).Is("sum(pattern.discounted)")
	discount.Headline = x.discounts()
	discount.Hidden = !x.discounts()
	items := []development.Item{
		item("average_payment_time", "Average payment time in years", compute.Factor.Digits(2),
			func(s *line) compute.Value { return compute.Num(cashflow.AverageTime(s.Shares)) }).
			Is("sum(pattern, share * (year - 0.5))").Lead(),
		item("years", "Years of payments", compute.Count, func(s *line) compute.Value {
			return compute.Int(len(s.Shares))
		}),
		item("tail_share", "Share paid in the tail", pricing.Percent2, (*line).tailCell).Lead(),
		discount,
	}
	if x.Set.Study.Segmented() {
		items = slices.Insert(items, 0, development.Each("paid", "Paid to date", compute.Amount, x.all, (*line).paid))
	} else {
		items = append(items, development.Each("basis", "Basis of the triangle", compute.Text, x.Set.Series, basisOf))
	}
	x.SummarizeApart("paid", items...)
}

func (x *exhibits) chart(s *line) {
	if s.Shares == nil {
		return
	}
	rows := x.pattern.Of(s.Segment)
	indicated := rows.Series("Indicated", "year", "share")
	judged := rows.Series("Selected or tail", "year", "share")
	for k := range s.Shares {
		if k < len(s.indicated) && s.selections[k+1] == nil {
			judged.Y[k] = compute.Null()
		} else {
			indicated.Y[k] = compute.Null()
		}
	}
	series := []compute.Series{indicated}
	if slices.ContainsFunc(judged.Y, compute.Value.IsNumber) {
		series = append(series, judged)
	}
	x.Chart(compute.Chart{
		Kind:   compute.StackedBarChart,
		Title:  x.Titled("Share of ultimate paid by year", s.Segment),
		X:      compute.Axis{Title: "Year", Type: compute.Year},
		Y:      compute.Axis{Title: "Share of ultimate", Type: compute.Percent},
		Series: append(series, exhibit.Drawn(rows.Series("Cumulative", "year", "cumulative"), compute.Solid)),
		After:  x.pattern.Table,
	})
}

func (x *exhibits) open(s *line) {
	say := func(format string, args ...any) { x.Opening += fmt.Sprintf(format, args...) }
	source := "paid losses as shares of their ultimates"
	if x.fromFactors() {
		source = "the selected paid development factors"
	}
	say("This finds when losses are paid%s, from %s. ", x.Across(), source)
	switch {
	case s.Shares == nil:
		say("These data give no pattern.")
		return
	case x.Set.Study.Segmented():
		say("In the largest, %s,", s.Segment.Name)
	default:
		say("Of the ultimate,")
	}
	say(" %s is paid in the first year, and the average payment falls %s years after the origin year begins",
		compute.Percent.Digits(1).Prose(s.Shares[0]), compute.Factor.Digits(2).Prose(cashflow.AverageTime(s.Shares)))
	if s.rate.Given {
		say("; at %s, losses of 1 are worth %s at that start",
			pricing.Percent2.Prose(s.rate.Number), pricing.Factor4.Prose(s.discountFactor()))
	}
	if s.Tail > 0 {
		say(". The tail of %s lies beyond the data, and its timing is a judgment.", pricing.Percent2.Prose(s.Tail))
	} else {
		say(". Nothing is taken to be paid after the last year shown.")
	}
}
