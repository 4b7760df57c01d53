package excessdispersion

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/limits/internal/excess"
	"github.com/exhibit/exhibit/compute/limits/internal/terms"
)

// Method declares excess-dispersion.
var Method = &compute.Method{
	ID:       "excess-dispersion",
	Title:    "Excess ratios with dispersion of development",
	Question: "How much do excess ratios rise when claims will not all develop by the average factor?",
	Source: `Howard C. Mahler, discussion of Gillam and Couret, "Retrospective Rating: 1997 Excess Loss Factors", ` +
		`1998, with the errata of 2009.`,
	Params: slices.Concat([]*compute.Field{terms.Severity}, descriptions, []*compute.Field{
		meanDevelopment, excess.PermissibleLossRatio,
	}),
	Tables:  []*compute.TableSpec{limitsTable, ogiveTable, scenariosTable, terms.ClaimsTable},
	Unasked: "on a table Limits with Divisor, Factor, Gamma shape, Development variance or Divisor CV",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Has(limitsTable) &&
		(input.AnyGiven(in, descriptions...) || input.HasColumn(in, scenariosTable, descriptions...))
}

var (
	divisor = &compute.Field{
		Label: "Divisor",
		Type:  compute.Distribution,
		Help:  "Each claim is divided by a draw from it. Give exactly one of this and the next four.",
	}
	developmentFactor = &compute.Field{
		Label: "Factor",
		Type:  compute.Distribution,
		Help:  "Each claim is multiplied by a draw from it.",
	}
	gammaShape = &compute.Field{
		Label: "Gamma shape",
		Type:  compute.Number,
		Range: compute.Above(1).AtMost(1e8),
		Help:  "The divisor is a gamma with this shape.",
	}
	factorVariance = &compute.Field{
		Label: "Development variance",
		Type:  compute.Number,
		Range: compute.Above(1e-8),
		Help:  "The divisor is a gamma whose reciprocal has this variance.",
	}
	divisorCV = &compute.Field{
		Label: "Divisor CV",
		Type:  compute.Number,
		Range: compute.AtLeast(1e-4).Below(1),
		Help:  "The divisor is a gamma with this coefficient of variation.",
	}
	meanDevelopment = &compute.Field{
		Label:   "Mean development",
		Type:    compute.Factor,
		Range:   compute.Above(0).AtMost(1000),
		Default: "1",
		Help:    "With one of the last three, the average factor.",
	}
	descriptions = []*compute.Field{divisor, developmentFactor, gammaShape, factorVariance, divisorCV}

	scenarioName = &compute.Field{Label: "Scenario", Help: "A name."}
	lossSize     = &compute.Field{
		Label: "Size",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Sizes rise down the table.",
	}
	cumulative = &compute.Field{
		Label: "Cumulative probability",
		Type:  compute.Percent,
		Range: input.ZeroToOne,
		Help:  "The chance of a loss up to that size. The last is 1.",
	}

	ogiveTable = &compute.TableSpec{
		Caption:  "Size of loss",
		Help:     "Losses at the latest report, spread evenly between successive sizes. It beats Severity and Claims.",
		Required: []*compute.Field{lossSize, cumulative},
	}
	scenariosTable = &compute.TableSpec{
		Caption:  "Scenarios",
		Help:     "Several descriptions of development, in place of the parameters.",
		Required: []*compute.Field{scenarioName},
		Optional: append(slices.Clone(descriptions), meanDevelopment),
		Key:      []*compute.Field{scenarioName},
	}
	limitsTable = terms.LimitList("The limits to report.", true)
)

type study struct {
	severity  dist.Distribution
	intervals []dist.Part // of an ogive, those of probability 0 too
	limits    []compute.Value
	scenarios []scenario
	lossRatio compute.Entry
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{limits: terms.Limits(in.Table(limitsTable))}
	if ogive := in.Table(ogiveTable); ogive != nil {
		s.readOgive(in, ogive)
	} else {
		typed := in.Get(terms.Severity)
		s.severity = (&terms.Claims{In: in}).Or(typed)
		if s.severity != nil && (math.IsInf(dist.Mean(s.severity), 1) || dist.Mean(s.severity) <= 0) {
			in.Refuse(
				typed.Faultf("the severity has no finite mean above 0, so it has no excess ratios; type one that has"))
		}
	}
	table := in.Table(scenariosTable)
	for row := range max(1, table.Len()) {
		s.scenarios = append(s.scenarios, readScenario(in, table, row))
	}
	s.lossRatio = in.Get(excess.PermissibleLossRatio)
	return s.run, nil
}

func (s *study) readOgive(in *compute.Inputs, table *compute.Rows) {
	if in.Err() != nil {
		return
	}
	var size, probability float64
	for row := range table.Len() {
		x, p := table.Get(row, lossSize), table.Get(row, cumulative)
		switch {
		case row == 0 && p.Number == 0:
		case x.Number <= size:
			in.Refuse(x.Faultf(
				"the size %s does not rise; list the sizes in rising order, with any size of 0 at probability 0",
				x.Text()))
		case p.Number < probability:
			in.Refuse(p.Faultf("the cumulative probability falls; type the chance of a loss up to this size, not " +
				"the interval's share"))
		default:
			s.intervals = append(s.intervals, dist.Part{
				Weight:       p.Number - probability,
				Distribution: dist.Uniform{Min: size, Max: x.Number},
			})
		}
		size, probability = x.Number, p.Number
		if row == table.Len()-1 && math.Abs(probability-1) > 1e-9 {
			in.Refuse(p.Faultf("the last cumulative probability is not 1; add a row for the largest size"))
		}
	}
	s.severity = dist.Mixture(
		slices.DeleteFunc(slices.Clone(s.intervals), func(p dist.Part) bool { return p.Weight == 0 }))
}

// readScenario reads a row of Scenarios or, with no such table, the parameters.
func readScenario(in *compute.Inputs, table *compute.Rows, row int) scenario {
	const choose = "give exactly one of Divisor, Factor, Gamma shape, Development variance and Divisor CV"
	s, get := scenario{name: "Dispersed"}, in.Get
	if table != nil {
		get = func(f *compute.Field) compute.Entry { return table.Get(row, f) }
		s.name = get(scenarioName).Text()
	}
	given := slices.DeleteFunc(slices.Clone(descriptions), func(f *compute.Field) bool { return !get(f).Given })
	switch {
	case len(given) > 1:
		in.Refuse(get(given[1]).Faultf("development is described twice; %s", choose))
	case len(given) == 0 && table != nil:
		in.Refuse(get(scenarioName).Faultf("development is not described; %s", choose))
	case len(given) == 0:
		in.Missing("development is not described; %s", choose)
	case given[0].Type == compute.Distribution:
		if (table != nil || in.Given(meanDevelopment)) && get(meanDevelopment).Given {
			in.Refuse(get(meanDevelopment).Faultf("a Divisor or Factor sets its own mean development; remove this one"))
		}
		s.Development = Development{Distribution: get(given[0]).Dist, OfFactor: given[0] == developmentFactor}
		s.check(in, get(given[0]))
	default:
		m, x := in.Setting(table, row, meanDevelopment).Number, get(given[0]).Number
		shape := x
		switch given[0] {
		case factorVariance:
			shape = 2 + m*m/x
		case divisorCV:
			shape = 1 / (x * x)
		}
		s.Development = GammaDevelopment(shape, m)
	}
	return s
}

func (s scenario) check(in *compute.Inputs, e compute.Entry) {
	if e.Dist == nil {
		return
	}
	if lowest, _ := e.Dist.Support(); lowest < 0 || e.Dist.Survival(0) < 1-1e-12 {
		in.Refuse(e.Faultf("%s can be 0 or less; type a distribution that is always above 0", e.Text()))
	} else if m, err := s.FactorMoment(1); err != nil || math.IsInf(m, 1) {
		in.Refuse(e.Faultf("under %s the mean development is infinite; type a distribution with less spread", e.Text()))
	}
}
