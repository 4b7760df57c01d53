package casedevelopment

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/reserve/internal/joint"
)

func addBenchmarks(a *compute.Analysis, rows *compute.Rows) {
	paid := rows.Numbers(paidCDF)
	incurred := rows.Numbers(incurredCDF)
	reserves := rows.Numbers(reserveColumn)
	origin := func(i int) string { return rows.Get(i, development.OriginColumn).Text() }
	factors := make([]float64, rows.Len())
	var flat, negative, extreme []string
	for i := range factors {
		factors[i] = benchmarkFactor(paid[i], incurred[i])
		if paid[i] <= incurred[i] {
			flat = append(flat, origin(i))
		}
		if reserves[i] < 0 {
			negative = append(negative, origin(i))
		}
		if isExtreme(factors[i]) {
			extreme = append(extreme, origin(i))
		}
	}
	exhibit.WarnOf(a, flat, "The paid benchmark is not above the incurred one, so the case factor is 1: %s.")
	exhibit.WarnOf(a, negative, negativeReserves)
	exhibit.WarnOf(a, extreme, extremeFactors)
	t := exhibit.Rows(a, "benchmarks", "Unpaid loss by benchmark factors", exhibit.Indexes(rows.Len()),
		exhibit.Text("origin", "Origin", origin).Key(),
		exhibit.Amount("case_reserve", "Case reserves", exhibit.Entries(rows, reserveColumn)).Summed(),
		exhibit.Factor("paid_cdf", "Paid factor to ultimate", exhibit.Entries(rows, paidCDF)),
		exhibit.Factor("incurred_cdf", "Incurred factor to ultimate", exhibit.Entries(rows, incurredCDF)),
		exhibit.Factor("case_factor", "Case factor", exhibit.At(factors)).
			Is("if(paid_cdf > incurred_cdf, 1 + (incurred_cdf - 1) * paid_cdf / (paid_cdf - incurred_cdf), 1)"),
		exhibit.Derived[int]("unpaid", "Unpaid", compute.Amount, "case_reserve * case_factor").Summed())
	t.AddTotal()
	t.Detail = compute.BriefDetail
	a.Summarize(exhibit.DerivedItem("benchmark_unpaid", "Unpaid by the benchmarks", compute.Amount,
		"sum(benchmarks.unpaid)").Lead())
	a.Opening = strings.TrimSpace(a.Opening + fmt.Sprintf(
		" By the benchmark factors, case reserves of %s imply %s of unpaid loss. "+
			"That holds only if the book reserves and pays as the benchmark does.",
		compute.Amount.Prose(floats.Sum(reserves)), compute.Amount.Prose(floats.Dot(reserves, factors))))
	a.Chart(compute.Chart{
		Kind:   compute.BarChart,
		Title:  "Case reserves and unpaid loss by the benchmarks",
		X:      compute.Axis{Title: "Origin"},
		Y:      joint.LossAxis,
		Series: joint.Series(t.Body(), "origin", compute.Usual, "case_reserve", "unpaid"),
		After:  t.Table,
	})
}
