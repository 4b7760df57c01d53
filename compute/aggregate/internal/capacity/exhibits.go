package capacity

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

// Contract is one to be charged. Its figures may be linked to their cells.
type Contract struct {
	Name         string
	ExpectedLoss compute.Value
	Marginal     []compute.Value // capital, by year
}

// Pricing is contracts with what prices their capital.
type Pricing struct {
	Returns Returns
	// Multipliers go by year; the last serves any later years.
	Multipliers []compute.Value
	Contracts   []Contract
}

func numbers(values []compute.Value) []float64 {
	xs := make([]float64, len(values))
	for i, v := range values {
		xs[i] = v.Float()
	}
	return xs
}

// Charge prices one of the contracts.
func (p Pricing) Charge(c Contract) Charge {
	return p.Returns.Charge(numbers(c.Marginal), numbers(p.Multipliers))
}

// AddTables adds the tables of charges and of capital by year. The first has a row
// for each contract, by whose index any further columns are read.
func (p Pricing) AddTables(a *compute.Analysis, more ...exhibit.Column[int]) (charges, flows *compute.Table) {
	charge := func(i int) float64 { return p.Charge(p.Contracts[i]).Total }
	ratio := func(i int) float64 { return charge(i) / p.Contracts[i].ExpectedLoss.Float() }
	columns := append([]exhibit.Column[int]{
		exhibit.Text("contract", "Contract", func(i int) string { return p.Contracts[i].Name }).Key(),
		exhibit.Amount("expected_loss", "Expected loss", func(i int) compute.Value {
			return p.Contracts[i].ExpectedLoss
		}),
		exhibit.Derived[int]("marginal_capital", "First marginal capital", compute.Amount,
			"capital_flows[year = 0].marginal_capital").Worded("the extra capital needed at inception"),
		exhibit.Amount("capacity_charge", "Capacity charge", charge).Is("sum(capital_flows.cost)"),
		exhibit.Percent("charge_ratio", "Charge ratio", ratio).Digits(2).Is("capacity_charge / expected_loss"),
	}, more...)
	rows := exhibit.Indexes(len(p.Contracts))
	charges = exhibit.Rows(a, "charges", "Capacity charge of each contract", rows, columns...).Table
	charges.RankBy = "capacity_charge"
	flows = p.flowTable(a)
	if len(flows.Rows) > 250 {
		shown := map[string]bool{}
		for _, r := range Ranked(charges, "capacity_charge", 8).Rows {
			shown[p.Contracts[r].Name] = true
		}
		flows.PrintRow = func(r int) bool { return shown[flows.At(r, "contract").Text()] }
		flows.Note("The contracts printed are those with the largest charges.")
	}
	return charges, flows
}

func (p Pricing) flowTable(a *compute.Analysis) *compute.Table {
	const grown = "allocated_capital * (1 + investment_return)"
	type row struct {
		CapitalFlow
		contract Contract
		year     int
	}
	multiplier := func(r row) compute.Value { return p.Multipliers[min(r.year, len(p.Multipliers)-1)] }
	release := func(r row) compute.Value {
		if r.year == len(r.contract.Marginal)-1 {
			return compute.Num(r.Release).Is(grown)
		}
		return compute.Num(r.Release)
	}
	t := exhibit.Rows(a, "capital_flows", "Capital and its cost by year", nil,
		exhibit.Text("contract", "Contract", func(r row) string { return r.contract.Name }).Key(),
		exhibit.Year("year", "Year", func(r row) int { return r.year }).Key(),
		exhibit.Amount("marginal_capital", "Marginal capital", func(r row) compute.Value {
			return r.contract.Marginal[r.year]
		}),
		exhibit.Factor("multiplier", "Heterogeneity multiplier", multiplier),
		exhibit.Amount("allocated_capital", "Allocated capital", func(r row) float64 { return r.Allocated }).
			Is("marginal_capital * multiplier"),
		exhibit.Amount("release", "Released at year end", release).Is(grown+" - next(allocated_capital)"),
		exhibit.Amount("cost", "Cost at inception", func(r row) float64 { return r.Cost }).
			Is("(required_return - investment_return) * allocated_capital / (1 + required_return) ^ (year + 1)"),
	)
	t.Note("An investor who puts up the first year's capital less the charge, and receives the releases, " +
		"earns exactly the required return.")
	for _, c := range p.Contracts {
		for year, flow := range p.Charge(c).Flows {
			t.Add(row{CapitalFlow: flow, contract: c, year: year})
		}
	}
	return t.Table
}

// Ranked selects up to so many of the charges that have a figure in a column, the greatest first.
func Ranked(charges *compute.Table, id string, most int) compute.Selection {
	s := exhibit.LargestRows(charges, id, len(charges.Rows), most)
	s.Rows = slices.DeleteFunc(s.Rows, func(r int) bool { return charges.At(r, id).IsNull() })
	return s
}

// RatioChart draws the highest charge ratios.
func RatioChart(a *compute.Analysis, charges *compute.Table) {
	const most = 25
	top := Ranked(charges, "charge_ratio", most)
	if len(top.Rows) == 0 {
		return
	}
	chart := compute.Chart{
		Kind:   compute.TornadoChart,
		Title:  "Capacity charge as a share of expected loss",
		After:  charges,
		X:      compute.Axis{Title: "Contract"},
		Y:      compute.Axis{Title: "Charge ratio", Type: compute.Percent},
		Series: []compute.Series{top.Series("", "contract", "charge_ratio")},
	}
	if len(charges.Rows) > most {
		chart.Note = fmt.Sprintf("The %d highest ratios.", len(top.Rows))
	}
	a.Chart(chart)
}

// RatioRange gives a sentence on the range of the charge ratios, with a space before it.
func RatioRange(charges *compute.Table) string {
	rows := Ranked(charges, "charge_ratio", len(charges.Rows)).Rows
	describe := func(r int) string {
		return compute.Percent.Prose(charges.At(r, "charge_ratio").Float()) + " for " + charges.At(r, "contract").Text()
	}
	switch len(rows) {
	case 0:
		return ""
	case 1:
		return " As a share of expected loss, the charge is " + describe(rows[0]) + "."
	}
	return " As a share of expected loss, the charges run from " + describe(rows[len(rows)-1]) +
		" to " + describe(rows[0]) + "."
}

// Warn takes the reference book's capital in each year, or NaN where that is unknown.
func (p Pricing) Warn(a *compute.Analysis, reference func(year int) float64) {
	var hedges, large []string
	for _, c := range p.Contracts {
		marginals := numbers(c.Marginal)
		if slices.Min(marginals) < 0 {
			hedges = append(hedges, c.Name)
		}
		for year, capital := range marginals {
			if book := reference(year); book > 0 && capital > book/10 {
				large = append(large, c.Name)
				break
			}
		}
	}
	if least := slices.Min(numbers(p.Multipliers)); least < 1-1e-4 {
		a.Warn("A heterogeneity multiplier of %s is below 1, which tail value at risk cannot give. "+
			"Check that it is total capital over the sum of the marginal capitals.", compute.Factor.Prose(least))
	}
	exhibit.WarnOf(a, hedges,
		"The marginal capital of %s is negative in some year, as for a hedge. The negative cost is kept.")
	exhibit.WarnOf(a, large, "The marginal capital of %s is over a tenth of the book's capital. "+
		"The method is meant for contracts that are small beside the book.")
}
