package expense

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
)

func (s *study) charts(a *compute.Analysis, results []result, summary, ratios *compute.Table) {
	for _, r := range results[:min(len(results), coverage.MostCharted)] {
		a.Chart(compute.Chart{
			Kind:   compute.TornadoChart,
			Title:  "Where the premium goes" + s.names.Of(r.name),
			After:  summary,
			X:      compute.Axis{Title: "Part"},
			Y:      compute.Axis{Title: "Share of premium", Type: compute.Percent},
			Series: []compute.Series{r.premiumDollar()},
		})
		rows := ratios.Body().Where("segment", compute.Str(r.name))
		var lines []compute.Series
		for _, it := range r.items {
			if len(it.years) > 1 {
				lines = append(lines, rows.Where("item", compute.Str(it.name)).Series(it.name, "year", "ratio"))
			}
		}
		if lines != nil {
			a.Chart(compute.Chart{
				Title:  "Expense ratios by year" + s.names.Of(r.name),
				After:  ratios,
				X:      compute.Axis{Title: "Year", Type: compute.Year},
				Y:      compute.Axis{Title: "Ratio to premium", Type: compute.Percent},
				Series: lines,
			})
		}
	}
}

// premiumDollar gives the parts of the premium, which add to 1.
func (r result) premiumDollar() compute.Series {
	s := compute.Series{Name: "Share of premium"}
	add := func(name string, share float64) {
		if share != 0 {
			s.X = append(s.X, compute.Str(name))
			s.Y = append(s.Y, compute.Num(share))
		}
	}
	losses := r.permissible() / (1 + r.ulae())
	add("Losses", losses)
	add("ULAE", losses*r.ulae())
	for _, it := range r.items {
		if !r.typedFixed.Given {
			add(it.name+", fixed", it.fixed())
		}
		if !r.typedVariable.Given {
			add(it.name+", variable", it.variable())
		}
	}
	if r.typedFixed.Given {
		add("Fixed expenses", r.fixed())
	}
	if r.typedVariable.Given {
		add("Variable expenses", r.variable())
	}
	add("Profit and contingencies", r.profitProvision())
	return s
}
