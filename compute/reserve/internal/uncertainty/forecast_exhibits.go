package uncertainty

import (
	"fmt"
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/triangle"
)

// Forecasts sets out what the fitted models of a triangle share.
type Forecasts struct {
	development.Exhibits
	Models      []*Modeled // beside Set.Series
	Correlation float64
	Name        string // of the model, within a sentence
	Findings    development.Findings

	Reserves *development.Segmented
}

// Row is origin I of the N-th model; with an I of -1, its total.
type Row struct {
	Forecast
	N, I int
}

// IsFitted reports whether a row is an origin's, in a model that has a fit.
func (x *Forecasts) IsFitted(r Row) bool { return r.I >= 0 && x.Models[r.N].NoFit == nil }

func (x *Forecasts) origin(r Row) compute.Value {
	if r.I < 0 {
		return compute.Total()
	}
	return development.OriginValue(x.Models[r.N].Triangle.Origins[r.I])
}

func (x *Forecasts) latest(r Row) compute.Value {
	if r.I >= 0 {
		m := x.Models[r.N]
		if k := m.Triangle.LastColumn(r.I); k < 0 || m.Triangle.Ages[k] != m.Projections[r.I].Age {
			return compute.Num(r.Latest).Fixed()
		}
	}
	return compute.Num(r.Latest)
}

// AddReserves adds the table reserves. The ultimate's formula may name the model's own columns.
func (x *Forecasts) AddReserves(ultimate string, own ...exhibit.Column[Row]) {
	for i := range own {
		own[i] = own[i].Where(x.IsFitted)
	}
	partEarned := slices.ContainsFunc(x.Models, func(m *Modeled) bool { return m.Earned(len(m.Origins)-1) < 1 })
	t := development.NewTable(x.Exhibits, "reserves", "Reserves and their standard errors", slices.Concat(
		[]exhibit.Column[Row]{
			exhibit.Year("origin", "Origin", x.origin).Key(),
			exhibit.Year("age", "Age", func(r Row) compute.Value {
				return x.Models[r.N].AgeValue(x.Models[r.N].Projections[r.I].Age)
			}).Where(func(r Row) bool { return r.I >= 0 }),
			exhibit.Amount("latest", "Latest", x.latest).
				Is("triangle.cumulative").Worded("the origin's last cell in the data").Summed(),
		}, own, []exhibit.Column[Row]{
			exhibit.Amount("ultimate", "Ultimate", func(r Row) compute.Value {
				if r.I >= 0 && !x.IsFitted(r) {
					return compute.Num(r.Ultimate).Fixed()
				}
				return compute.Num(r.Ultimate)
			}).Is(ultimate).Summed(),
			exhibit.Amount("reserve", x.Set.Measure.Reserve(), Row.Reserve).Is("ultimate - latest").Summed(),
			exhibit.Amount("earned_ultimate", "Earned ultimate", func(r Row) compute.Value {
				if r.I >= 0 && r.EarnedUltimate == r.Ultimate {
					return compute.Num(r.Ultimate).Is("ultimate")
				}
				return compute.Num(r.EarnedUltimate)
			}).Noted("Less the expected losses of the part of the period still to come.").Summed().
				PrintedIf(partEarned),
			exhibit.Amount("process_se", "Process error", func(r Row) float64 { return r.ProcessSE }),
			exhibit.Amount("parameter_se", "Parameter error", func(r Row) float64 { return r.ParameterSE }),
			exhibit.Amount("standard_error", "Standard error", Row.StandardError).
				Is("sqrt(process_se ^ 2 + parameter_se ^ 2)").Retaken(),
			exhibit.Ratio("cv", "CV", Row.CV).Is("standard_error / reserve").Digits(1).Retaken(),
		})...)
	t.Detail = compute.BriefDetail
	t.Note(
		"The errors do not add up, since the origins share the parameters. They and the fit are values, not formulas.")
	var errs []float64
	for n, m := range x.Models {
		for i, f := range m.Origins {
			t.Add(m.Segment, Row{Forecast: f, N: n, I: i})
		}
		t.Add(m.Segment, Row{Forecast: m.Total, N: n, I: -1})
		errs = append(errs, m.Total.StandardError())
	}
	x.Reserves = t.Segmented
	if x.Set.Study.Segmented() {
		x.rollUp(numeric.Known(errs))
	}
}

func (x *Forecasts) rollUp(errs []float64) {
	t, combined := x.Reserves, Combined(errs, x.Correlation)
	if len(errs) == 0 {
		combined = math.NaN()
	}
	t.RollUp()
	t.SetTotal(nil, "standard_error", compute.Num(combined).Fixed())
	t.SetTotal(nil, "cv", compute.Num(numeric.Quotient(combined, max(0, t.Total(nil, "reserve")))))
	t.Note("In the roll-up, the segments' standard errors are combined with a correlation of %s between any two.",
		compute.Percent.Prose(x.Correlation))
}

// Finish adds the data, the summary with the model's own items, the warnings and the opening.
// It gives the index of the model to chart.
func (x *Forecasts) Finish(caution string, own ...development.Item) int {
	x.Data(x.Set, "")
	total := x.Reserves.Item
	parts := []development.Item{total("process_se").Hide(), total("parameter_se").Hide()}
	if x.Set.Study.Segmented() {
		parts = append(WithoutRollUp(parts...), Undiversified())
	}
	x.Summarize("reserve", slices.Concat(
		[]development.Item{
			total("latest"), total("ultimate").Hide(), total("reserve").Lead(), total("earned_ultimate").Hide(),
		},
		parts, []development.Item{total("standard_error").Lead(), total("cv")}, own)...)
	x.warn()
	sum := func(column string) float64 { return x.Reserves.Total(nil, column) }
	x.Opening = fmt.Sprintf("On %s%s, %s gives a reserve of %s", x.Set.Noun(), x.Across(), x.Name,
		x.Amount.Prose(sum("reserve")))
	if !math.IsNaN(sum("standard_error")) {
		x.Opening += " with a standard error of " + x.Amount.Prose(sum("standard_error"))
	}
	x.Opening += ". " + caution
	if x.Set.Measure == development.Incurred {
		x.Opening += " The reserve is IBNR alone: it excludes case reserves."
	}
	if n := x.Feature(x.Reserves, "reserve"); x.Models[n].NoFit == nil {
		return n
	}
	return max(0, slices.IndexFunc(x.Models, func(m *Modeled) bool { return m.NoFit == nil }))
}

// WithoutRollUp gives items of a table's totals that only the segments have.
func WithoutRollUp(items ...development.Item) []development.Item {
	for i := range items {
		items[i].Of = func(int) compute.Value { return compute.Derived() }
	}
	return items
}

// Undiversified is the sum of the segments' standard errors.
func Undiversified() development.Item {
	return development.Item{
		ID:      "undiversified_se",
		Label:   "Sum of the standard errors",
		Type:    compute.Amount,
		Formula: "standard_error",
		Hidden:  true,
		RollUp:  func() compute.Value { return compute.Derived().Is("sum(standard_error)") },
	}
}

func (x *Forecasts) warn() {
	var reasons development.Findings
	for _, m := range x.Models {
		if m.NoFit != nil {
			x.Findings.Add("On "+x.Set.Prose()+", "+x.Name+" has no fit%s. The chain ladder stands in there, "+
				"and adds nothing to the standard error.", m.Segment, "")
			reasons.Add("There is no fit%s, since "+m.NoFit.Error()+".", m.Segment, "")
		}
	}
	x.Findings.Warn(x.Analysis)
	x.Notes = append(x.Notes, reasons.Sentences()...)
	x.WarnOfOutliers("reserve on "+x.Set.Prose(), func(seg *development.Segment) (latest, ultimate float64) {
		return x.Reserves.Total(seg, "latest"), x.Reserves.Total(seg, "ultimate")
	})
}

// Give hands the ultimates to the review, as paid_model or incurred_model.
func (x *Forecasts) Give(run *compute.Run, book *development.Book, model string) {
	id := "incurred_" + model
	switch {
	case x.Set.Measure == development.Paid:
		id = "paid_" + model
	case x.Set.Measure == development.Losses && book.Find(x.Set.Study, development.Incurred) != nil:
		return
	}
	for _, m := range x.Models {
		column := "earned_ultimate"
		if m.FullPeriod {
			column = "ultimate"
		}
		given := indication.Ultimates{
			ByOrigin: map[triangle.Origin]float64{},
			Earned:   true,
			Analysis: x.Analysis,
			Cell:     "reserves." + column,
		}
		for i, cell := range x.Reserves.Cells(m.Segment, column) {
			given.ByOrigin[m.Triangle.Origins[i]] = cell.Value().Float()
		}
		indication.Product.Give(run, indication.Key(id, m.Segment), given)
	}
}

// Fitted is a cell's increment under a model.
type Fitted struct {
	I, Age         int // the origin's row, and the age in months
	Mean, Residual float64
}

// AddResiduals adds the table residuals, and plots those of the n-th model.
func (x *Forecasts) AddResiduals(n int, of func(n int) []Fitted) {
	type row struct {
		Fitted
		*Modeled
	}
	t := development.NewTable(x.Exhibits, "residuals", "Fitted increments and standardized residuals",
		development.OriginKey(func(r row) triangle.Origin { return r.Triangle.Origins[r.I] }),
		development.AgeKey(func(r row) compute.Value { return r.AgeValue(r.Age) }),
		exhibit.Amount("fitted", "Fitted increment", func(r row) float64 { return r.Mean }),
		exhibit.Factor("residual", "Residual", func(r row) float64 { return r.Residual }))
	t.Layout = compute.Grid
	t.Detail = compute.FullDetail
	for j, m := range x.Models {
		for _, f := range of(j) {
			t.Add(m.Segment, row{Fitted: f, Modeled: m})
		}
	}
	m, plots := x.Models[n], Residuals{WithMeans: true}
	for _, f := range of(n) {
		plots.Add(m.Series, m.Triangle.Origins[f.I], f.Age, f.Age, f.Residual)
		plots.logMeans = append(plots.logMeans, math.Log(f.Mean))
	}
	plots.Chart(x.Exhibits, m.Segment)
}

// ChartErrors stacks the n-th model's reserves on its latest amounts, with one standard error either side.
func (x *Forecasts) ChartErrors(n int) {
	m := x.Models[n]
	ChartErrors(x.Exhibits, x.Reserves, m.Segment, func(i int) (ultimate, standardError float64) {
		return m.Origins[i].Ultimate, m.Origins[i].StandardError()
	})
}

// ChartErrors is that chart for any table with the columns latest and reserve.
func ChartErrors(
	x development.Exhibits,
	reserves *development.Segmented,
	seg *development.Segment,
	of func(i int) (ultimate, standardError float64),
) {
	rows := reserves.Of(seg)
	marks := func(name string, errors float64) compute.Series {
		s := compute.Series{Name: name, X: rows.Values("origin"), Stroke: compute.Points}
		for i := range s.X {
			ultimate, standardError := of(i)
			s.Y = append(s.Y, compute.Num(ultimate+errors*standardError))
		}
		return s
	}
	x.Chart(compute.Chart{
		Kind:  compute.StackedBarChart,
		Title: x.Titled("Ultimates with one standard error", seg),
		X:     compute.Axis{Title: "Origin", Type: compute.Year},
		Y:     compute.Axis{Title: x.Set.Measure.Label(), Type: compute.Amount},
		Series: []compute.Series{
			rows.Series("Latest", "origin", "latest"),
			rows.Series(x.Set.Measure.Reserve(), "origin", "reserve"),
			marks("One standard error either side", 1),
			marks("", -1),
		},
		After: reserves.Table,
	})
}
