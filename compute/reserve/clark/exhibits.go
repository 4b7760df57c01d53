package clark

import (
	"maps"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
)

type exhibits struct {
	uncertainty.Forecasts
	lines []*line // beside Models
}

func (x *exhibits) write() {
	x.Name = "the growth curve"
	x.addReserves()
	factors := x.addFactors()
	for _, l := range x.lines {
		if l.NoFit == nil {
			x.check(l)
		}
	}
	n := x.Finish("Much of it can lie past the data, where only the curve's shape and the truncation age speak. "+
		"The error leaves out the risk that the curve is the wrong one.", x.items()...)
	x.chart(x.lines[n], factors)
	x.AddResiduals(n, func(n int) []uncertainty.Fitted { return x.lines[n].residuals() })
}

// growthAt is G at an age, with its formula.
func (x *exhibits) growthAt(l *line, age float64) compute.Value {
	if math.IsInf(age, 1) {
		return compute.Int(1)
	}
	power := "(" + development.Literal(max(age-l.months/2, age/2)) + " / " + uncertainty.Figure(x.Exhibits, "theta") +
		") ^ " + uncertainty.Figure(x.Exhibits, "omega")
	formula := power + " / (1 + " + power + ")"
	if l.weibull {
		formula = "1 - exp(-(" + power + "))"
	}
	if age < l.months {
		formula = development.Literal(age/l.months) + " * (" + formula + ")"
	}
	return compute.Num(l.at(age).g).Is(formula)
}

const growthNote = "With x the months since the average accident and y = (x / theta) to the power omega: y / (1 + y) " +
	"for the loglogistic, or 1 − exp(−y) for the Weibull; times the share of the period that has passed."

func (x *exhibits) addReserves() {
	x.AddReserves("latest + expected * (final_growth - growth)",
		exhibit.Amount("expected", "Expected, untruncated", func(r uncertainty.Row) float64 {
			return x.lines[r.N].expected(r.I)
		}).Noted("The latest over its growth; on the Cape Cod basis, on-level premium times the fitted loss ratio."),
		exhibit.Percent("growth", "Growth to date", func(r uncertainty.Row) compute.Value {
			return x.growthAt(x.lines[r.N], float64(x.lines[r.N].Projections[r.I].Age))
		}).Digits(1).Noted(growthNote),
		exhibit.Percent("final_growth", "Growth at truncation", func(r uncertainty.Row) compute.Value {
			return x.growthAt(x.lines[r.N], x.lines[r.N].truncation)
		}).Digits(1))
}

// column is a row of the table factors.
type column struct {
	*line
	age int
}

func (l *line) cdf(age float64) float64 { return l.at(l.truncation).g / l.at(age).g }

func (x *exhibits) addFactors() *development.Segmented {
	t := development.NewTable(x.Exhibits, "factors", "The fitted pattern",
		development.AgeKey(func(c column) compute.Value { return c.AgeValue(c.age) }),
		exhibit.Percent("growth", "Growth", func(c column) compute.Value { return x.growthAt(c.line, float64(c.age)) }).
			Digits(1).Where(func(c column) bool { return c.NoFit == nil }),
		exhibit.Factor("cdf", "To ultimate", func(c column) float64 { return c.cdf(float64(c.age)) }).
			Is("greatest(reserves.final_growth) / growth").Worded("the growth at truncation over that at this age").
			Where(func(c column) bool { return c.NoFit == nil }))
	t.Layout = compute.Statement
	for _, l := range x.lines {
		for _, age := range l.Triangle.Ages {
			t.Add(l.Segment, column{line: l, age: age})
		}
	}
	return t.Segmented
}

func (x *exhibits) items() []development.Item {
	word := func(id, label string, of func(*line) compute.Value) development.Item {
		return development.Each(id, label, compute.Text, x.lines, func(l *line) compute.Value {
			if l.NoFit != nil {
				return compute.Null()
			}
			return of(l)
		})
	}
	figure := func(id, label string, t compute.Type, of func(*line) float64) development.Item {
		item := word(id, label, func(l *line) compute.Value { return compute.Num(of(l)) })
		item.Type = t
		return item
	}
	ratio := func(id, label string, of func(*line) float64) development.Item {
		return figure(id, label, compute.Ratio.Digits(1), func(l *line) float64 {
			if !l.capeCod {
				return math.NaN()
			}
			return of(l)
		}).Hide()
	}
	errorOf := func(g sensitivity) func(*line) float64 { return func(l *line) float64 { return l.standardError(g) } }
	return []development.Item{
		word("curve", "Growth curve", (*line).curveWord),
		word("basis", "Basis", (*line).basisWord),
		figure("omega", "Omega", compute.Factor, func(l *line) float64 { return l.omega }),
		figure("omega_se", "Standard error of omega", compute.Factor, errorOf(sensitivity{shape: [2]float64{1, 0}})).
			Hide(),
		figure("theta", "Theta, in months", compute.Number, func(l *line) float64 { return l.theta }),
		figure("theta_se", "Standard error of theta", compute.Number, errorOf(sensitivity{shape: [2]float64{0, 1}})).
			Hide(),
		ratio("expected_loss_ratio", "Expected loss ratio", func(l *line) float64 { return l.levels[0].value }),
		ratio("expected_loss_ratio_se", "Standard error of the loss ratio",
			errorOf(sensitivity{levels: map[int]float64{0: 1}})),
		figure("scale", "Scale, variance over mean", compute.Number, func(l *line) float64 { return l.scale }).Hide(),
		figure("degrees_of_freedom", "Degrees of freedom", compute.Count, func(l *line) float64 {
			return float64(l.degreesOfFreedom())
		}).Hide(),
		figure("truncation_months", "Truncation age, in months", compute.Count, func(l *line) float64 {
			return l.truncation
		}).Hide(),
		figure("tail", "Tail factor", compute.Factor, func(l *line) float64 { return l.cdf(l.lastAge()) }),
	}
}

func (l *line) curveWord() compute.Value {
	if l.weibull {
		return compute.Word("weibull", "Weibull")
	}
	return compute.Word("loglogistic", "Loglogistic")
}

func (l *line) basisWord() compute.Value {
	if l.capeCod {
		return compute.Word("cape_cod", "Cape Cod")
	}
	return compute.Word("ldf", "LDF")
}

func (l *line) residuals() (all []uncertainty.Fitted) {
	for i := 0; l.NoFit == nil && i < len(l.observations); i++ {
		c := l.observations[i]
		mu := l.mean(c)
		residual := numeric.RatioOrZero(c.amount-mu, math.Sqrt(l.scale*mu))
		all = append(all, uncertainty.Fitted{I: c.i, Age: l.spans[c.span].to, Mean: mu, Residual: residual})
	}
	return all
}

func (x *exhibits) check(l *line) {
	what, beyond := x.Set.Prose(), 0.0
	for i, o := range l.origins {
		from := max(l.lastAge(), float64(o.latest.Age))
		beyond += l.expected(i) * (l.at(l.truncation).g - l.at(from).g)
		if o.level < 0 {
			x.Findings.Add("Some origins have no "+what+" above 0, so the growth curve gives them no reserve: %s.",
				l.Segment, l.Triangle.Origins[i].String())
		}
	}
	byAge := map[int]float64{}
	for j, s := range l.spans {
		byAge[s.to] += l.totals[j]
	}
	for _, age := range slices.Sorted(maps.Keys(byAge)) {
		if byAge[age] < 0 {
			x.Findings.Add("The increments of "+what+" add to less than 0, but a growth curve can only rise: %s.",
				l.Segment, "age "+l.Scale.Text(age))
		}
	}
	if beyond > l.Total.Reserve()/4 {
		x.Findings.Add("Over a quarter of the growth curve's reserve on "+what+" lies past the last age%s.", l.Segment,
			"")
	}
	if math.IsInf(l.truncation, 1) && !l.weibull {
		x.Findings.Add("The loglogistic curve is not truncated%s, and its tail is very long.", l.Segment, "")
	}
}

func (x *exhibits) chart(l *line, factors *development.Segmented) {
	const points = 60
	if l.NoFit != nil {
		x.ChartErrors(0)
		return
	}
	end := l.truncation
	if math.IsInf(end, 1) {
		end = l.lastAge() + triangle.ClosingMonths
	}
	fitted := compute.Series{Name: "Fitted growth"}
	marks := compute.Series{Name: "Chain ladder", Stroke: compute.Points}
	for j := 1; j <= points; j++ {
		age := int(math.Ceil(end * float64(j) / points))
		fitted.X = append(fitted.X, l.AgeValue(age))
		fitted.Y = append(fitted.Y, compute.Num(l.at(float64(age)).g))
	}
	for _, age := range l.Triangle.Ages {
		marks.X = append(marks.X, l.AgeValue(age))
		marks.Y = append(marks.Y, compute.Num(l.Development.Pattern.Developed(age)))
	}
	x.Chart(compute.Chart{
		Kind:   compute.LineChart,
		Title:  x.Titled("The growth curve and the chain ladder", l.Segment),
		X:      compute.Axis{Title: "Age", Type: compute.Year},
		Y:      compute.Axis{Title: "Share developed", Type: compute.Ratio},
		Series: []compute.Series{fitted, marks},
		Note:   "The chain ladder's shares are of its own ultimate, with the selected tail.",
		After:  factors.Table,
	})
}
