package autocostdrivers

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/regress"
)

// comparison is the factors of the loss cost, and the territories that have them all above 0.
type comparison struct {
	factors     []*measure
	territories []record
	weights     []float64
	byExposure  bool
}

func compare(latest []record) comparison {
	c := comparison{factors: []*measure{accidents, claiming}}
	if !slices.ContainsFunc(latest, func(r record) bool { return math.IsNaN(r.BISeverity) }) {
		c.factors = append(c.factors, severity)
	}
	for _, r := range latest {
		if !slices.ContainsFunc(c.factors, func(m *measure) bool { return !(m.of(r.CostMeasures) > 0) }) {
			c.territories = append(c.territories, r)
			c.weights = append(c.weights, r.Exposure)
		}
	}
	c.byExposure = floats.Sum(c.weights) > 0 // false if any is missing
	if !c.byExposure {
		c.weights = regress.Ones(len(c.territories))
	}
	floats.Scale(1/floats.Sum(c.weights), c.weights)
	return c
}

// driver is a factor with its part in the spread between territories.
type driver struct {
	*measure
	DriverSpread
	values []float64 // by territory
}

func (c comparison) drivers() []driver {
	values := make([][]float64, len(c.factors))
	for i, m := range c.factors {
		for _, r := range c.territories {
			values[i] = append(values[i], m.of(r.CostMeasures))
		}
	}
	var drivers []driver
	for i, spread := range SplitSpread(values, c.weights) {
		drivers = append(drivers, driver{measure: c.factors[i], DriverSpread: spread, values: values[i]})
	}
	return drivers
}

// drivers adds their exhibits and gives the main one, which has no measure if there is none.
func (s *study) drivers(a *compute.Analysis, latest []record) (main driver) {
	c := compare(latest)
	if len(c.territories) < 3 {
		return main
	}
	if s.live {
		s.deviationTable(a, c)
	}
	drivers := c.drivers()
	weighting := "equally"
	if c.byExposure {
		weighting = "by exposure"
	}
	s.driverTable(a, drivers).Note("It compares the %d of %d territories besides the base "+
		"whose drivers are all above 0 in the latest year, weighted %s.", len(c.territories), len(latest), weighting)
	hasSeverity := func(r record) bool { return r.BISeverity > 0 }
	if !slices.Contains(c.factors, severity) && slices.ContainsFunc(latest, hasSeverity) {
		a.Warn("Severity is left out of the drivers, since some territories have no BI claims or losses in the " +
			"latest year. " +
			"Combine those with others to include it.")
	}
	for _, d := range drivers {
		if d.VarianceShare > main.VarianceShare {
			main = d
		}
	}
	return main
}

func (s *study) driverTable(a *compute.Analysis, drivers []driver) *compute.Table {
	// A driver that does not vary has no formulas, which would only show rounding.
	cell := func(d driver, x float64, formula string) compute.Value {
		if d.LogSD < 1e-12 {
			return compute.Num(0 * x)
		}
		return s.withFormula(x, fmt.Sprintf(formula, d.id))
	}
	spread := func(d driver) compute.Value { return cell(d, d.LogSD, "sqrt(sum(deviations, weight * %s ^ 2))") }
	share := func(d driver) compute.Value {
		return cell(d, d.VarianceShare, "sum(deviations, weight * %s * cost) / sum(deviations, weight * cost ^ 2)")
	}
	lowest := func(d driver) compute.Value { return compute.Num(slices.Min(d.values)).As(d.kind) }
	highest := func(d driver) compute.Value { return compute.Num(slices.Max(d.values)).As(d.kind) }
	return exhibit.Rows(a, "drivers", "Drivers of the spread between territories", drivers,
		exhibit.Text("driver", "Driver", driver.word).Key(),
		exhibit.Number("lowest", "Lowest", lowest),
		exhibit.Number("highest", "Highest", highest),
		exhibit.Factor("log_sd", "Spread", spread).Noted("The weighted standard deviation of the driver's logarithm."),
		exhibit.Percent("variance_share", "Share of variance", share).
			Noted("The covariance of that logarithm with the sum of the drivers' logarithms, "+
				"over the variance of the sum. The shares add to 100%."),
	).Table
}

// deviationTable shows the working behind the drivers.
func (s *study) deviationTable(a *compute.Analysis, c comparison) {
	size := compute.Num(1)
	if c.byExposure {
		size = compute.Derived().Is("experience.exposure")
	}
	derived := exhibit.Derived[record]
	columns := []exhibit.Column[record]{
		territoryColumn.Key(),
		exhibit.Year("year", "Year", s.yearKey).PrintedIf(s.dated),
		exhibit.Amount("size", "Exposure", exhibit.Same[record](size)).Summed().PrintedIf(c.byExposure),
		derived("weight", "Weight", compute.Percent, "size / deviations[territory = Total].size").Summed().
			Worded("the territory's share of the total, or an equal share without exposures"),
	}
	var ids []string
	for _, m := range c.factors {
		log := "log_" + m.id
		ids = append(ids, m.id)
		columns = append(columns,
			derived(log, m.label+", logarithm", compute.Factor, "ln(experience."+m.id+")").
				InTotal(compute.Derived().Is("sum(weight * "+log+")")),
			derived(m.id, "Less its mean", compute.Factor, log+" - deviations[territory = Total]."+log).
				Worded("the column before, less its weighted mean in the last row"),
		)
	}
	columns = append(columns, derived("cost", "All drivers", compute.Factor, strings.Join(ids, " + ")))
	exhibit.Rows(a, "deviations", "How far each territory stands from the mean", c.territories, columns...).AddTotal()
}
