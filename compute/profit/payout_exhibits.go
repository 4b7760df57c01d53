package profit

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/cashflow"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/triangle"
)

type payoutExhibits struct {
	development.Exhibits
	*payoutStudy
	all      []*payoutSegment
	pattern  *development.Untyped
	findings development.Findings
}

func (p *payoutStudy) exhibit(run *compute.Run) error {
	for _, set := range p.sets {
		x := &payoutExhibits{Exhibits: development.NewExhibits(run, set), payoutStudy: p, all: p.segments[set]}
		if p.linked {
			ladders, err := run.ResultOf(chainladder.Method)
			if err != nil {
				return err
			}
			x.Link("paid", ladders[slices.Index(p.book.Sets, set)])
		}
		x.write()
	}
	return nil
}

func (x *payoutExhibits) write() {
	x.declarePattern()
	for _, s := range x.all {
		x.addPattern(s)
		x.warn(s)
	}
	x.pattern.SegmentNotes(x.Set.Series, func(i int) []string { return x.all[i].notes() })
	if x.all[0].developed != nil {
		x.factors()
	} else {
		x.ratios()
	}
	x.findings.Warn(x.Analysis)
	lead := x.rank()
	x.summarize()
	x.chart(lead)
	x.open(lead)
}

func (x *payoutExhibits) declarePattern() {
	indicated := worded("indicated", "Indicated share", percent2, `average(ratios[averaged = "yes"].incremental)`, "the mean of the latest shares of ultimate paid in that year")
	if x.all[0].developed != nil {
		indicated = column("indicated", "Indicated share", percent2, "").Noted("The increase in 1 over the paid factor to ultimate.")
	}
	columns := []compute.Column{key("year", "Year", compute.Year), indicated,
		column("share", "Share paid", percent2, "").Noted("The indicated share unless another is selected, and then the tail. Shares that add to over 100% are divided by their sum."),
		worded("cumulative", "Cumulative", percent2, "prev(cumulative) + share", "the shares paid to date"),
		column("quarterly_share", "Share in each quarter", compute.Percent.Digits(3), "share / 4"),
		column("discounted", "Discounted share", percent2, "share / (1 + rate) ^ (year - 0.5)"),
		worded("reserve_discount_factor", "Reserve discount factor", factor4,
			"sum(pattern[year > year].discounted) * (1 + rate) ^ year / sum(pattern[year > year].share)",
			"the later shares discounted to the end of the year, over their sum; half a year's discount where nothing remains"),
		column("rate", "Discount rate", percent2, "").Unprinted()}
	columns[5].Hidden, columns[6].Hidden = !x.discounts(), !x.discounts()
	x.pattern = x.Table("pattern", "Share of ultimate losses paid in each year", columns...)
}

func (x *payoutExhibits) addPattern(s *payoutSegment) {
	factors, unpaid := cashflow.ReserveFactors(nil, s.Shares, s.rate.Number), cashflow.Unpaid(nil, s.Shares)
	paid := 0.0
	for k, share := range s.Shares {
		paid += share
		cumulative, factor := compute.Num(paid), compute.Num(factors[k+1])
		if k == 0 {
			cumulative = cumulative.Is("share")
		}
		if unpaid[k+1] == 0 {
			factor = factor.Is("(1 + rate) ^ (-0.5)")
		} else if math.Abs(unpaid[k+1]) < 1e-6 { // later shares that all but cancel leave a formula no digits
			factor = factor.Fixed()
		}
		x.pattern.Add(s.Segment, compute.Int(k+1), x.indicated(s, k), s.share(k), cumulative, compute.Num(share/4),
			compute.Num(share*math.Pow(1+s.rate.Number, -float64(k)-0.5)), factor, s.rate.Value())
	}
}

func (x *payoutExhibits) indicated(s *payoutSegment, k int) compute.Value {
	if k >= len(s.indicated) {
		return compute.Null()
	}
	v := compute.Num(s.indicated[k])
	if s.developed == nil {
		return v
	}
	developed := func(k int) string {
		if x.linked {
			return fmt.Sprintf("1 / paid:factors[age = %v].cdf", s.Scale.Written(s.Triangle.Ages[k]))
		}
		return fmt.Sprintf("1 / factors[year = %d].cdf", k+1)
	}
	if k == 0 {
		return v.Is(developed(0))
	}
	return v.Is(developed(k) + " - " + developed(k-1))
}

// rescaled reports whether the stated shares added to more than 1.
func (s *payoutSegment) rescaled() bool { return floats.Sum(s.stated) > 1+1e-9 }

func (s *payoutSegment) share(k int) compute.Value {
	v, n := compute.Num(s.Shares[k]), len(s.stated)
	switch selection := s.selections[k+1]; {
	case k >= n && s.tailShare.Given && k < len(s.Shares)-1:
		return v.From(s.tailShare.Cell).Marked(compute.Projected)
	case k >= n && s.tailShare.Given:
		return v.Is("1 - prev(cumulative)").Marked(compute.Projected)
	case k >= n:
		return v.Is(fmt.Sprintf("(1 - pattern[year = %d].cumulative) / %d", n, s.tailYears.Int())).Marked(compute.Projected)
	case selection != nil:
		return v.From(selection.Get(selectedShare).Cell).Marked(compute.Selected)
	case k >= len(s.indicated), s.rescaled() && len(s.selections) > 0:
		return v
	case s.rescaled():
		return v.Is("indicated / sum(indicated)")
	}
	return v.Is("indicated")
}

func (s *payoutSegment) notes() []string {
	var notes []string
	for year := range len(s.stated) + 1 {
		if r := s.selections[year]; r != nil && r.Get(development.NoteColumn).Given {
			notes = append(notes, development.WithNote(fmt.Sprintf("The share of year %d is selected", year), r))
		}
	}
	switch {
	case s.Tail > 0 && s.tailShare.Given:
		notes = append(notes, "The tail is paid at "+percent2.Prose(s.tailShare.Number)+" of ultimate a year, and its last year takes what is left.")
	case s.Tail > 0:
		notes = append(notes, "The tail is spread evenly over "+compute.Counted(s.tailYears.Int(), "year", "years")+".")
	}
	return notes
}

func (x *payoutExhibits) warn(s *payoutSegment) {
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
			"Some ages have no usable link ratio%s, so the payout pattern pays nothing in those years and may be far too fast.")
		add(d.NoFit, "The tail curve does not fit the paid factors%s, so the payout pattern has no tail. Type a tail.")
	}
	add(s.Triangle.Ages[0] != 12, "The first age of the paid triangle is not 12 months%s. The payout pattern takes it for year 1 all the same, which shifts the time of every payment.")
	add(floats.Min(s.Shares) < -nothingLeft, "The payout pattern has negative shares%s, since paid losses fall at some age.")
	add(s.rescaled(), "The payout shares add to more than ultimate%s, and are rescaled to add to 1.")
	add(s.Tail > 0.15, "The tail is over 15 percent of the payout pattern%s, so the timing rests largely on how it is spread.")
	add(s.Tail == 0 && s.Shares[len(s.Shares)-1] > 0.01, "The payout pattern has no tail%s, though its last year still pays over 1 percent. Payments probably go on for longer.")
	for i, u := range s.ultimates[:min(len(s.ultimates), len(s.full.Origins))] {
		if slices.ContainsFunc(s.full.Cells[i], func(paid float64) bool { return paid > u.Number }) {
			x.findings.Add("Paid losses are above the ultimate: %s.", s.Segment, s.full.Origins[i].String())
		}
	}
	if s.full.Valuation < s.Triangle.Valuation {
		x.Valuation = x.Set.Date(s.full.Valuation)
		x.findings.Say("The payout pattern leaves out the off-cycle diagonal. It rests on the last full one, " + x.Valuation + ".")
	}
}

func (s *payoutSegment) paid() float64 {
	total := 0.0
	for i := range s.Triangle.Origins {
		total += s.Triangle.Latest(i).Amount
	}
	return total
}

// rank features the segments that have paid the most, and gives the first that has a pattern.
func (x *payoutExhibits) rank() *payoutSegment {
	sizes, order := make([]float64, len(x.all)), make([]int, len(x.all))
	for i, s := range x.all {
		sizes[i] = pick(s.Shares == nil, math.Inf(1), -s.paid())
	}
	floats.ArgsortStable(sizes, order)
	if x.Set.Study.Segmented() {
		for _, i := range order {
			x.Featured = append(x.Featured, x.all[i].Segment.Name)
		}
	}
	return x.all[order[0]]
}

func (x *payoutExhibits) summarize() {
	of := func(figure func(*payoutSegment) compute.Value) func(int) compute.Value {
		return func(i int) compute.Value {
			if x.all[i].Shares == nil {
				return compute.Null()
			}
			return figure(x.all[i])
		}
	}
	items := []development.Item{
		{ID: "average_payment_time", Label: "Average payment time in years", Type: compute.Factor.Digits(2), Headline: true, Formula: "sum(pattern, share * (year - 0.5))",
			Of: of(func(s *payoutSegment) compute.Value { return compute.Num(cashflow.AverageTime(s.Shares)) })},
		{ID: "years", Label: "Years of payments", Type: compute.Count, Of: of(func(s *payoutSegment) compute.Value { return compute.Int(len(s.Shares)) })},
		{ID: "tail_share", Label: "Share paid in the tail", Type: percent2, Headline: true, Of: of(func(s *payoutSegment) compute.Value {
			if s.Tail == 0 {
				return compute.Num(0)
			}
			return compute.Num(s.Tail).Is(fmt.Sprintf("1 - pattern[year = %d].cumulative", len(s.stated)))
		})},
		{ID: "discount_factor", Label: "Discount factor", Type: factor4, Headline: x.discounts(), Hidden: !x.discounts(), Formula: "sum(pattern.discounted)",
			Of: of(func(s *payoutSegment) compute.Value { return compute.Num(s.discountFactor()) })},
	}
	if !x.Set.Study.Segmented() {
		x.Summarize("", items...)
		x.Analysis.Summarize(compute.Item{ID: "basis", Label: "Basis of the triangle", Value: basisOf(x.all[0].Series)})
		return
	}
	paid := development.Item{ID: "paid", Label: "Paid to date", Type: compute.Amount, Of: func(i int) compute.Value { return compute.Num(x.all[i].paid()) }}
	x.Summarize("paid", append([]development.Item{paid}, items...)...)
	segments := x.Find("segments")
	segments.Rows = segments.Rows[:len(x.all)] // patterns do not add up
	x.Analysis.Summarize(compute.Item{ID: "segments", Label: "Segments", Type: compute.Count, Value: compute.Int(len(x.all)), Headline: true})
}

func (x *payoutExhibits) discounts() bool {
	return slices.ContainsFunc(x.all, func(s *payoutSegment) bool { return s.rate.Given })
}

func (s *payoutSegment) discountFactor() float64 {
	return cashflow.PresentValue(s.Shares, s.rate.Number, 0.5, 1)
}

func (x *payoutExhibits) chart(s *payoutSegment) {
	if s.Shares == nil {
		return
	}
	rows := x.pattern.Of(s.Segment)
	indicated, judged, cumulative := rows.Series("Indicated", "year", "share"), rows.Series("Selected or tail", "year", "share"), rows.Series("Cumulative", "year", "cumulative")
	for k := range s.Shares {
		if k < len(s.indicated) && s.selections[k+1] == nil {
			judged.Y[k] = compute.Null()
		} else {
			indicated.Y[k] = compute.Null()
		}
	}
	cumulative.Stroke = compute.Solid
	series := []compute.Series{indicated, judged, cumulative}
	if !slices.ContainsFunc(judged.Y, compute.Value.IsNumber) {
		series = slices.Delete(series, 1, 2)
	}
	x.Chart(compute.Chart{Kind: compute.StackedBarChart, Title: x.Titled("Share of ultimate paid by year", s.Segment), After: x.pattern.Table, Series: series,
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: "Share of ultimate", Type: compute.Percent}})
}

func (x *payoutExhibits) open(s *payoutSegment) {
	x.Opening = "This finds when losses are paid" + x.Across() + ", from " + pick(s.developed != nil, "the selected paid development factors", "paid losses as shares of their ultimates") + ". "
	if s.Shares == nil {
		x.Opening += "These data give no pattern."
		return
	}
	x.Opening += fmt.Sprintf("%s %s is paid in the first year, and the average payment falls %s years after the origin year begins",
		pick(x.Set.Study.Segmented(), "In the largest, "+s.Segment.Name+",", "Of the ultimate,"), compute.Percent.Digits(1).Prose(s.Shares[0]), compute.Factor.Digits(2).Prose(cashflow.AverageTime(s.Shares)))
	if s.rate.Given {
		x.Opening += fmt.Sprintf("; at %s, losses of 1 are worth %s at that start", percent2.Prose(s.rate.Number), factor4.Prose(s.discountFactor()))
	}
	x.Opening += ". " + pick(s.Tail > 0, "The tail of "+percent2.Prose(s.Tail)+" lies beyond the data, and its timing is a judgment.", "Nothing is taken to be paid after the last year shown.")
}
