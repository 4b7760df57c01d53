package reserveglm

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/triangle"
)

type exhibits struct {
	uncertainty.Forecasts
	lines []*line // beside Models
}

func (x *exhibits) write() {
	x.Name = "the generalized linear model"
	if full := x.lines[0].Triangle; full.Valuation < x.Set.Series[0].Triangle.Valuation {
		x.Valuation = x.Set.Date(full.Valuation)
		x.Findings.Say(uncertainty.OffCycle(x.Analysis))
	}
	x.AddReserves("(latest + future) * "+uncertainty.Figure(x.Exhibits, "tail"),
		exhibit.Derived[uncertainty.Row]("future", "Future increments", compute.Amount,
			"sum(projection[age = *].increment)").
			Worded("the sum of the origin's projected increments"))
	x.Reserves.Note("The tail is the selected pattern's. It scales the errors, but adds no variance of its own.")
	x.addProjection()
	for _, l := range x.lines {
		if l.NoFit == nil {
			x.check(l)
		}
	}
	n := x.Finish(x.trendSentence()+"The error measures chance and estimation, not the risk that the model is wrong.",
		x.items()...)
	x.ChartErrors(n)
	x.AddResiduals(n, func(n int) []uncertainty.Fitted { return x.lines[n].residuals() })
}

func (x *exhibits) trendSentence() string {
	l := x.lines[0]
	if len(x.lines) > 1 || l.NoFit != nil || l.trendFrom == 0 {
		return ""
	}
	annual, _ := l.trend()
	return "After " + x.Set.Date(l.trendFrom) + " it finds a further calendar trend of " +
		compute.Percent.Digits(1).Prose(annual) + " a year. "
}

func (x *exhibits) addProjection() {
	type cell struct {
		uncertainty.Fitted
		*line
	}
	t := development.NewTable(x.Exhibits, "projection", "Projected increments",
		development.OriginKey(func(c cell) triangle.Origin { return c.Triangle.Origins[c.I] }),
		development.AgeKey(func(c cell) compute.Value { return c.AgeValue(c.Age) }),
		exhibit.Amount("increment", "Projected increment", func(c cell) compute.Value {
			return compute.Num(c.Mean).Marked(compute.Projected)
		}))
	t.Layout = compute.Grid
	for _, l := range x.lines {
		for _, f := range l.future {
			t.Add(l.Segment, cell{Fitted: f, line: l})
		}
	}
}

func (x *exhibits) items() []development.Item {
	figure := func(id, label string, t compute.Type, of func(*line) float64) development.Item {
		return development.Each(id, label, t, x.lines, func(l *line) float64 {
			if l.NoFit != nil {
				return math.NaN()
			}
			return of(l)
		})
	}
	trend := figure("calendar_trend", "Calendar trend", compute.Ratio.Digits(1), func(l *line) float64 {
		annual, _ := l.trend()
		return annual
	})
	trend.Hidden = !slices.ContainsFunc(x.lines, func(l *line) bool { return l.trendFrom > 0 })
	return []development.Item{
		figure("power", "Power of the variance", compute.Number, func(l *line) float64 { return l.power }),
		figure("scale", "Scale", compute.Number, func(l *line) float64 { return l.scale }),
		figure("degrees_of_freedom", "Degrees of freedom", compute.Count, func(l *line) float64 {
			return float64(l.fit.DegreesOfFreedom())
		}).Hide(),
		figure("tail", "Tail factor", compute.Factor, func(l *line) float64 { return l.Development.Tail() }),
		trend,
		figure("calendar_trend_se", "Standard error of the trend", compute.Ratio.Digits(1), func(l *line) float64 {
			_, standardError := l.trend()
			return standardError
		}).Hide(),
	}
}

func (x *exhibits) check(l *line) {
	what := x.Set.Prose()
	dropped := func(g group, name string) {
		switch {
		case g.dropped && g.sum < 0:
			x.Findings.Add("Some increments of "+what+" add to less than 0 and are dropped, "+
				"so the model's reserve ignores a fall: %s.", l.Segment, name)
		case g.dropped:
			x.Findings.Add("Some ages or origins have no increase in "+what+" and are dropped, "+
				"so the model gives them none: %s.", l.Segment, name)
		}
	}
	for k, g := range l.ages {
		dropped(g, "age "+l.Scale.Text(l.Triangle.Ages[k]))
	}
	for i, g := range l.origins {
		dropped(g, l.Triangle.Origins[i].String())
	}
	if annual, standardError := l.trend(); math.Abs(annual) < 2*standardError {
		x.Findings.Add("The calendar trend of "+what+" is under two standard errors%s, and may be chance.", l.Segment,
			"")
	}
	for _, f := range l.residuals() {
		if math.Abs(f.Residual) > 3 {
			x.Findings.Add("Some residuals of "+what+" lie beyond 3 standard deviations: %s.", l.Segment,
				l.Triangle.Origins[f.I].String()+" at age "+l.Scale.Text(f.Age))
		}
	}
	if l.Total.CV() > 1 {
		x.Findings.Add("The model's standard error on "+what+" is larger than the reserve%s.", l.Segment, "")
	}
}
