package credibility

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

var (
	// classStructure is Rho, Gamma, I, J, K and Omega, with the paper's selections.
	classStructure = []*compute.Field{withDefault(rho, "0.98"), withDefault(gamma, "0.85"), withDefault(iTerm, "100000"),
		withDefault(jTerm, "0.1"), withDefault(kTerm, "500000"), withDefault(omega, "50000")}

	// classComplement has its choices in the order of ClassComplement.
	classComplement = &compute.Field{Label: "Complement", Default: "none", Choices: compute.Choices("none", "mean", "prior"),
		Help: "With none, the weights add to 1. With mean, the rest goes to a relativity of 1. With prior, it goes to the current relativity."}
	historyYears = &compute.Field{Label: "History years", Type: compute.Count, Range: compute.AtLeast(1).AtMost(200), Default: "50",
		Help: "The years that the current relativity and the data stand for together."}
	otherStates = &compute.Field{Label: "Other states", Type: compute.Number, Range: compute.AtLeast(1), Otherwise: "counted for each class; 1 in scenarios",
		Help: "How many states the outside data stand for. Type it if they are already pooled."}
	interstateRatio = &compute.Field{Label: "Interstate ratio", Type: compute.Percent, Range: unit, Default: "70%", Help: "The covariance between two states over that within one."}
	interstateJ     = &compute.Field{Label: "Interstate J", Type: compute.Number, Range: compute.AtLeast(0), Otherwise: "J / 2", Help: "The part of a yearly shock that states share."}

	useMaturity       = &compute.Field{Label: "Maturity", Type: compute.Flag, Default: "yes", Help: "Whether immature years count for less. It acts only with a table Development."}
	maturityIntercept = &compute.Field{Label: "Maturity intercept", Type: compute.Number, Range: compute.Above(0), Otherwise: "fitted if possible, else 1.5",
		Help: "Two reports have the correlation F^(-1/c), where F is the development between them and c is this plus the slope times size."}
	maturitySlope = &compute.Field{Label: "Maturity slope", Type: compute.Number, Otherwise: "fitted if possible, else 0.75", Help: "For each million of size."}
	scenarioYears = &compute.Field{Label: "Years", Type: compute.Count, Range: compute.AtLeast(1).AtMost(200), Default: "5", Help: "The years of data in a scenario."}

	classSettings = slices.Concat(classStructure, []*compute.Field{lag, classComplement, historyYears, otherStates, interstateRatio, interstateJ,
		useMaturity, maturityIntercept, maturitySlope, scenarioYears})

	classSize       = &compute.Field{Label: "Size", Type: compute.Amount, Range: compute.Above(0), Help: "A class's yearly expected losses."}
	otherSize       = &compute.Field{Label: "Other size", Type: compute.Amount, Range: compute.AtLeast(0), Help: "The same in each other state. Leave it empty for none."}
	stepFactor      = &compute.Field{Label: "Factor", Type: compute.Factor, Range: compute.AtLeast(1), Help: "The development to the next report."}
	toReport        = &compute.Field{Label: "To", Type: compute.Year, Range: fromReport.Range, Help: "The later report."}
	reportCorr      = &compute.Field{Label: "Correlation", Type: compute.Factor, Range: compute.Above(0).Below(1), Help: "Of one year's relativities at the two reports."}
	stateLabel      = &compute.Field{Label: "Label", Help: "A name for the row."}
	stateCorr       = &compute.Field{Label: "Correlation", Type: compute.Factor, Range: compute.AtLeast(-1).AtMost(1), Help: "Between two states' relativities."}
	correlatedYears = &compute.Field{Label: "Years", Type: compute.Count, Range: yearRange, Default: "3", Help: "The years over which the relativities were taken."}

	developmentTable = &compute.TableSpec{Caption: "Development", Help: "Loss development from report 1 on. The last report is one more than the rows.",
		Required: []*compute.Field{paneltable.Report, stepFactor}, Key: []*compute.Field{paneltable.Report}}
	reportCorrelations = &compute.TableSpec{Caption: "Report correlations", Help: "Measured correlations, to which the maturity intercept and slope are fitted.",
		Required: []*compute.Field{classSize, fromReport, toReport, reportCorr}}
	stateCorrelations = &compute.TableSpec{Caption: "State correlations", Help: "Measured correlations, against which the interstate ratio is checked.",
		Required: []*compute.Field{stateLabel, classSize, stateCorr}, Optional: []*compute.Field{correlatedYears}, Key: []*compute.Field{stateLabel}}
	classScenarios = &compute.TableSpec{Caption: "Scenarios", Help: "Classes of a steady size to plan for. A filled cell overrides the parameter.",
		Required: []*compute.Field{scenarioName, classSize}, Optional: append([]*compute.Field{otherSize}, classSettings...), Key: []*compute.Field{scenarioName}}
)

// ClassRelativitiesMethod declares class-relativities.
var ClassRelativitiesMethod = &compute.Method{
	ID:       "class-relativities",
	Title:    "Class relativities by least-squares credibility",
	Question: "What relativity should each class or territory get, weighing each year of its own data, other states' data and the current relativity?",
	Source:   shiftingPaper + ".",
	Params:   append(slices.Clone(classSettings), homeState),
	Tables:   []*compute.TableSpec{classExperience, classesTable, wageTable, developmentTable, reportCorrelations, stateCorrelations, classScenarios},
	Prepare:  prepareClassRelativities,
}

type classScenario struct {
	model             ClassModel
	name, size        compute.Entry
	years             int
	otherSize, states float64
}

// maturityFit is the mean of -ln F / ln correlation at one size.
type maturityFit struct {
	size   float64
	ratios []float64
}

type stateCheck struct {
	label, size, observed compute.Entry
	years                 int
}

type classStudy struct {
	ClassModel
	maturity         Development // as used, whether or not the sheet switches it on
	fits             []maturityFit
	intercept, slope float64 // fitted; NaN if they are not
	review           *classReview
	scenarios        []classScenario
	checks           []stateCheck
}

func prepareClassRelativities(in *compute.Inputs) (compute.Calculation, error) {
	s := &classStudy{intercept: math.NaN(), slope: math.NaN()}
	table, scenarios, checks := in.Table(classExperience), in.Table(classScenarios), in.Table(stateCorrelations)
	if table == nil && scenarios == nil {
		in.Missing("class-relativities needs a table Class experience or a table Scenarios; add one of them")
	}
	if s.readDevelopment(in); in.Err() != nil {
		return nil, in.Err()
	}
	s.ClassModel, s.maturity = s.model(in, nil, 0)
	var defaults []string
	for _, f := range classStructure {
		if !in.Given(f) {
			defaults = append(defaults, f.Label)
		}
	}
	if defaults != nil {
		in.Warn("The defaults are used for %s. They are illustrative, from Massachusetts workers' compensation in 1990s dollars.", compute.Enumerate(defaults, "and"))
	}
	for row := range scenarios.Len() {
		model, _ := s.model(in, scenarios, row)
		s.scenarios = append(s.scenarios, classScenario{model, scenarios.Get(row, scenarioName), scenarios.Get(row, classSize),
			in.Setting(scenarios, row, scenarioYears).Int(), numberOr(scenarios.Get(row, otherSize), 0), numberOr(in.Setting(scenarios, row, otherStates), 1)})
	}
	for row := range checks.Len() {
		s.checks = append(s.checks, stateCheck{checks.Get(row, stateLabel), checks.Get(row, classSize), checks.Get(row, stateCorr), checks.Get(row, correlatedYears).Int()})
	}
	if table != nil {
		s.review = readClassReview(in, table, s.Complement)
	}
	return s.calculate, in.Err()
}

// model reads the sheet's own assumptions, or with a table those of one scenario.
// It also gives the development that the model has unless Maturity is no.
func (s *classStudy) model(in *compute.Inputs, scenarios *compute.Rows, row int) (ClassModel, Development) {
	get := func(f *compute.Field) compute.Entry { return in.Setting(scenarios, row, f) }
	values := compute.Nums(1)
	for _, f := range classStructure {
		values = append(values, get(f).Value())
	}
	m := ClassModel{Structure: structureOf(values), Lag: get(lag).Number, InterstateRatio: get(interstateRatio).Number, HistoryYears: get(historyYears).Int()}
	m.InterstateJ = numberOr(get(interstateJ), m.J/2)
	if scenarios == nil && !in.Given(interstateJ) {
		in.Assume(interstateJ, compute.Num(m.InterstateJ))
	}
	m.Complement = ClassComplement(get(classComplement).Choice())
	d := Development{Factors: s.maturity.Factors, Intercept: 1.5, Slope: 0.75}
	if !math.IsNaN(s.intercept) {
		d.Intercept, d.Slope = s.intercept, s.slope
	}
	d.Intercept, d.Slope = numberOr(get(maturityIntercept), d.Intercept), numberOr(get(maturitySlope), d.Slope)
	if get(useMaturity).Yes() {
		m.Development = d
	}
	return m, d
}

func (s *classStudy) readDevelopment(in *compute.Inputs) {
	steps, measured := in.Table(developmentTable), in.Table(reportCorrelations)
	if in.Err() != nil {
		return
	}
	s.maturity.Factors = make([]float64, steps.Len())
	for row := range steps.Len() {
		if report := steps.Get(row, paneltable.Report); report.Int() > steps.Len() {
			in.Refuse(report.Faultf("the reports must run 1, 2 and so on with none missing; add the missing ones"))
		} else {
			s.maturity.Factors[report.Int()-1] = steps.Get(row, stepFactor).Number
		}
	}
	if steps == nil && measured != nil {
		in.Warn("The report correlations are not used, since there is no table Development.")
	}
	if steps == nil || measured == nil || in.Err() != nil {
		return
	}
	bySize := map[float64][]float64{}
	for row := range measured.Len() {
		from, to, size := measured.Get(row, fromReport), measured.Get(row, toReport), measured.Get(row, classSize).Number
		if to.Int() <= from.Int() {
			in.Refuse(to.Faultf("report %d is not after report %d; put the earlier one under From", to.Int(), from.Int()))
		} else if to.Int() > s.maturity.Last() {
			in.Refuse(to.Faultf("Development reaches only report %d; add its later factors, or remove this row", s.maturity.Last()))
		}
		bySize[size] = append(bySize[size], -math.Log(s.maturity.Between(from.Int(), to.Int()))/math.Log(measured.Get(row, reportCorr).Number))
	}
	sizes, means := slices.Sorted(maps.Keys(bySize)), []float64(nil)
	for _, size := range sizes {
		s.fits, means = append(s.fits, maturityFit{size, bySize[size]}), append(means, stat.Mean(bySize[size], nil))
	}
	var err error
	if s.intercept, s.slope, err = fitMaturity(sizes, means); err != nil {
		in.Refuse(measured.Faultf("the sizes are too close together to fit a slope; make them one size, or spread them"))
	}
}
