package capacitycharge

import (
	"fmt"
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/capacity"
	"github.com/exhibit/exhibit/compute/aggregate/internal/tail"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (s *study) write(a *compute.Analysis) {
	charges, flows := s.AddTables(a)
	total := 0.0
	for _, c := range s.Contracts {
		total += s.Charge(c).Total
	}
	a.Summarize(
		exhibit.Item("contracts", "Contracts", compute.Count, len(s.Contracts)).Lead(),
		exhibit.Item("total_charge", "Total capacity charge", compute.Amount,
			compute.Num(total).Is("sum(charges.capacity_charge)")).Lead(),
	)
	if s.runs != nil {
		s.capitalTable(a)
		label := "Capital of the reference book at " + words.Level(s.level)
		a.Summarize(exhibit.Item("reference_capital", label, compute.Amount, s.referenceCapital(0, s.level)).Lead())
	}
	a.Opening = fmt.Sprintf("This prices the capital of %s, for investors who want %s on capital that earns %s. "+
		"The charges total %s, payable at inception.%s The capital figures are taken as entered.",
		compute.Counted(len(s.Contracts), "contract", "contracts"),
		words.Level(s.Returns.Required), words.Level(s.Returns.Investment),
		compute.Amount.Prose(total), capacity.RatioRange(charges))
	capacity.RatioChart(a, charges)
	if len(flows.Rows) > len(charges.Rows) { // some contract lasts over a year
		runOffChart(a, charges, flows)
	}
	s.Warn(a, func(year int) float64 { return s.referenceCapital(year, s.level) })
}

// referenceCapital is NaN where the reference has no run.
func (s *study) referenceCapital(year int, level float64) float64 {
	if r, ok := s.reference(year, level); ok {
		return r.capital()
	}
	return math.NaN()
}

func (s *study) capitalTable(a *compute.Analysis) {
	marginal := func(r modelRun) float64 { return r.capital() - s.referenceCapital(r.year, r.level) }
	exhibit.Rows(a, "capital", "Capital from the model runs", s.runs,
		exhibit.Text("portfolio", "Portfolio", modelRun.name).Key(),
		exhibit.Year("year", "Year", func(r modelRun) int { return r.year }).Key(),
		tail.LevelColumn(func(r modelRun) float64 { return r.level }),
		exhibit.Amount("mean", "Mean", func(r modelRun) compute.Entry { return r.mean }),
		exhibit.Amount("tvar", "Tail value at risk", func(r modelRun) compute.Entry { return r.tail }),
		exhibit.Amount("capital", "Capital", modelRun.capital).Is("tvar - mean"),
		exhibit.Amount("marginal_capital", "Marginal capital", marginal).
			Where(func(r modelRun) bool { return r.name() != referenceName }).
			Is(`capital - capital[portfolio = "Reference"].capital`).
			Worded("capital less that of the reference, at the same year and level"),
	)
}

func runOffChart(a *compute.Analysis, charges, flows *compute.Table) {
	chart := compute.Chart{
		Kind:  compute.LineChart,
		Title: "Allocated capital by year, for the largest charges",
		After: flows,
		X:     compute.Axis{Title: "Year", Type: compute.Year},
		Y:     compute.Axis{Title: "Allocated capital", Type: compute.Amount},
	}
	for _, r := range capacity.Ranked(charges, "capacity_charge", 10).Rows {
		name := charges.At(r, "contract")
		series := flows.Body().Where("contract", name).Series(name.Text(), "year", "allocated_capital")
		if len(series.X) == 1 {
			series.Stroke = compute.Points
		}
		chart.Series = append(chart.Series, series)
	}
	a.Chart(chart)
}
