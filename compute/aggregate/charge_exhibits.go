package aggregate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// pricing is contracts with what prices their capital. Its exhibits serve both
// capacity-charge and reinsurer-capital.
type pricing struct {
	returns Returns
	// multipliers go by year; the last serves any later years.
	multipliers []compute.Value
	contracts   []charged
}

func numbers(values []compute.Value) []float64 {
	xs := make([]float64, len(values))
	for i, v := range values {
		xs[i] = v.Float()
	}
	return xs
}

func (p pricing) charge(c charged) Charge {
	return p.returns.Charge(numbers(c.marginal), numbers(p.multipliers))
}

// charges adds the tables of charges and of capital by year, and returns the first.
func (p pricing) charges(a *compute.Analysis, more ...compute.Column) *compute.Table {
	charges := a.Table("charges", "Capacity charge of each contract", append([]compute.Column{
		keyColumn("contract", "Contract"),
		amountColumn("expected_loss", "Expected loss"),
		{ID: "marginal_capital", Label: "First marginal capital", Type: compute.Amount, Formula: "capital_flows[year = 0].marginal_capital", InWords: "the extra capital needed at inception"},
		{ID: "capacity_charge", Label: "Capacity charge", Type: compute.Amount, Formula: "sum(capital_flows.cost)"},
		{ID: "charge_ratio", Label: "Charge ratio", Type: compute.Percent.Digits(2), Formula: "capacity_charge / expected_loss"},
	}, more...)...)
	flows := a.Table("capital_flows", "Capital and its cost by year", keyColumn("contract", "Contract"),
		compute.Column{ID: "year", Label: "Year", Type: compute.Year, Key: true},
		amountColumn("marginal_capital", "Marginal capital"),
		compute.Column{ID: "multiplier", Label: "Heterogeneity multiplier", Type: compute.Factor},
		compute.Column{ID: "allocated_capital", Label: "Allocated capital", Type: compute.Amount, Formula: "marginal_capital * multiplier"},
		compute.Column{ID: "release", Label: "Released at year end", Type: compute.Amount, Formula: "allocated_capital * (1 + investment_return) - next(allocated_capital)"},
		compute.Column{ID: "cost", Label: "Cost at inception", Type: compute.Amount, Formula: "(required_return - investment_return) * allocated_capital / (1 + required_return) ^ (year + 1)"},
	)
	charges.RankBy = "capacity_charge"
	flows.Note("An investor who puts up the first year's capital less the charge, and receives the releases, earns exactly the required return.")
	for _, c := range p.contracts {
		charge, name := p.charge(c), compute.Str(c.name)
		charges.Add(slices.Concat(keys(name, c.expectedLoss), compute.Nums(c.marginal[0].Float(), charge.Total, charge.Total/c.expectedLoss.Float()), c.more)...)
		for n, f := range charge.Flows {
			release := compute.Num(f.Release)
			if n == len(charge.Flows)-1 {
				release = release.Is("allocated_capital * (1 + investment_return)")
			}
			flows.Add(name, compute.Int(n), c.marginal[n], p.multipliers[min(n, len(p.multipliers)-1)], compute.Num(f.Allocated), release, compute.Num(f.Cost))
		}
	}
	if len(flows.Rows) > 250 {
		shown := map[string]bool{}
		for _, r := range largest(charges, "capacity_charge", 8).Rows {
			shown[p.contracts[r].name] = true
		}
		flows.PrintRow = func(r int) bool { return shown[flows.At(r, "contract").Text()] }
		flows.Note("The contracts printed are those with the largest charges.")
	}
	return charges
}

// largest selects the rows with the greatest figures in a column, greatest first.
func largest(t *compute.Table, id string, most int) compute.Selection {
	s := t.Body()
	s.Rows = slices.DeleteFunc(s.Rows, func(r int) bool { return t.At(r, id).IsNull() })
	slices.SortStableFunc(s.Rows, func(i, j int) int { return cmp.Compare(t.At(j, id).Float(), t.At(i, id).Float()) })
	s.Rows = s.Rows[:min(most, len(s.Rows))]
	return s
}

func ratioChart(a *compute.Analysis, charges *compute.Table) {
	const most = 25
	top := largest(charges, "charge_ratio", most)
	if len(top.Rows) == 0 {
		return
	}
	chart := compute.Chart{Kind: compute.TornadoChart, Title: "Capacity charge as a share of expected loss", After: charges,
		X: compute.Axis{Title: "Contract"}, Y: compute.Axis{Title: "Charge ratio", Type: compute.Percent},
		Series: []compute.Series{top.Series("", "contract", "charge_ratio")}}
	if len(charges.Rows) > most {
		chart.Note = fmt.Sprintf("The %d highest ratios.", len(top.Rows))
	}
	a.Chart(chart)
}

// warn takes the reference book's capital in each year, or NaN where that is unknown.
func (p pricing) warn(a *compute.Analysis, reference func(year int) float64) {
	var hedges, large []string
	for _, c := range p.contracts {
		hedge, big := false, false
		for year, v := range c.marginal {
			hedge, big = hedge || v.Float() < 0, big || v.Float() > reference(year)/10 && reference(year) > 0
		}
		if hedge {
			hedges = append(hedges, c.name)
		}
		if big {
			large = append(large, c.name)
		}
	}
	if least := slices.Min(numbers(p.multipliers)); least < 1-1e-4 {
		a.Warn("A heterogeneity multiplier of %s is below 1, which tail value at risk cannot give. Check that it is total capital over the sum of the marginal capitals.", compute.Factor.Prose(least))
	}
	if hedges != nil {
		a.Warn("The marginal capital of %s is negative in some year, as for a hedge. The negative cost is kept.", compute.Some(hedges))
	}
	if large != nil {
		a.Warn("The marginal capital of %s is over a tenth of the book's capital. The method is meant for contracts that are small beside the book.", compute.Some(large))
	}
}

// dearest gives a sentence on the range of the charge ratios, with a space before it.
func dearest(charges *compute.Table) string {
	rows := largest(charges, "charge_ratio", len(charges.Rows)).Rows
	describe := func(r int) string {
		return share(charges.At(r, "charge_ratio").Float()) + " for " + charges.At(r, "contract").Text()
	}
	switch len(rows) {
	case 0:
		return ""
	case 1:
		return " As a share of expected loss, the charge is " + describe(rows[0]) + "."
	}
	return " As a share of expected loss, the charges run from " + describe(rows[len(rows)-1]) + " to " + describe(rows[0]) + "."
}

func (s *chargeStudy) referenceCapital(year int) float64 {
	if r, ok := s.reference(year, s.level); ok {
		return r.capital()
	}
	return compute.Null().Float()
}

func (s *chargeStudy) write(a *compute.Analysis) {
	charges := s.charges(a)
	total := 0.0
	for _, c := range s.contracts {
		total += s.charge(c).Total
	}
	a.Summarize(
		compute.Item{ID: "contracts", Label: "Contracts", Type: compute.Count, Value: compute.Int(len(s.contracts)), Headline: true},
		compute.Item{ID: "total_charge", Label: "Total capacity charge", Type: compute.Amount, Value: compute.Num(total), Formula: "sum(charges.capacity_charge)", Headline: true},
	)
	if s.runs != nil {
		s.capital(a)
		a.Summarize(compute.Item{ID: "reference_capital", Label: "Capital of the reference book at " + percentile(s.level), Type: compute.Amount,
			Value: compute.Num(s.referenceCapital(0)), Headline: true})
	}
	a.Opening = fmt.Sprintf("This prices the capital of %s, for investors who want %s on capital that earns %s. The charges total %s, payable at inception.%s "+
		"The capital figures are taken as entered.", compute.Counted(len(s.contracts), "contract", "contracts"),
		percentile(s.returns.Required), percentile(s.returns.Investment), amount(total), dearest(charges))
	ratioChart(a, charges)
	s.runOffChart(a, charges)
	s.warn(a, s.referenceCapital)
}

func (s *chargeStudy) capital(a *compute.Analysis) {
	t := a.Table("capital", "Capital from the model runs", keyColumn("portfolio", "Portfolio"),
		compute.Column{ID: "year", Label: "Year", Type: compute.Year, Key: true}, levelColumn,
		meanColumn, amountColumn("tvar", "Tail value at risk"),
		compute.Column{ID: "capital", Label: "Capital", Type: compute.Amount, Formula: "tvar - mean"},
		compute.Column{ID: "marginal_capital", Label: "Marginal capital", Type: compute.Amount, Formula: `capital - capital[portfolio = "Reference"].capital`,
			InWords: "capital less that of the reference, at the same year and level"})
	for _, r := range s.runs {
		marginal := compute.Null()
		if base, ok := s.reference(r.year, r.level); ok && r.name() != referenceName {
			marginal = compute.Num(r.capital() - base.capital())
		}
		t.Add(compute.Str(r.name()), compute.Int(r.year), compute.Num(r.level), r.mean.Value(), r.tail.Value(), compute.Num(r.capital()), marginal)
	}
}

// runOffChart is left out when every contract lasts one year.
func (s *chargeStudy) runOffChart(a *compute.Analysis, charges *compute.Table) {
	flows := a.Find("capital_flows")
	if len(flows.Rows) == len(charges.Rows) {
		return
	}
	chart := compute.Chart{Kind: compute.LineChart, Title: "Allocated capital by year, for the largest charges", After: flows,
		X: compute.Axis{Title: "Year", Type: compute.Year}, Y: compute.Axis{Title: "Allocated capital", Type: compute.Amount}}
	for _, r := range largest(charges, "capacity_charge", 10).Rows {
		name := charges.At(r, "contract")
		series := flows.Body().Where("contract", name).Series(name.Text(), "year", "allocated_capital")
		if len(series.X) == 1 {
			series.Stroke = compute.Points
		}
		chart.Series = append(chart.Series, series)
	}
	a.Chart(chart)
}
