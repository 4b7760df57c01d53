package relativities

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
)

var (
	// classStructure is Rho, Gamma, I, J, K and Omega, with the paper's selections.
	classStructure = []*compute.Field{
		field.WithDefault(covariance.Rho, "0.98"), field.WithDefault(covariance.Gamma, "0.85"),
		field.WithDefault(covariance.I, "100000"),
		field.WithDefault(covariance.J, "0.1"), field.WithDefault(covariance.K, "500000"),
		field.WithDefault(covariance.Omega, "50000"),
	}

	// classComplement has its choices in the order of Complement.
	classComplement = &compute.Field{
		Label:   "Complement",
		Default: "none",
		Choices: compute.Choices("none", "mean", "prior"),
		Help: "With none, the weights add to 1. With mean, the rest goes to a relativity of 1. " +
			"With prior, it goes to the current relativity.",
	}
	historyYears = &compute.Field{
		Label:   "History years",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(200),
		Default: "50",
		Help:    "The years that the current relativity and the data stand for together.",
	}
	otherStates = &compute.Field{
		Label:     "Other states",
		Type:      compute.Number,
		Range:     compute.AtLeast(1),
		Otherwise: "counted for each class; 1 in scenarios",
		Help:      "How many states the outside data stand for. Type it if they are already pooled.",
	}
	interstateRatio = &compute.Field{
		Label:   "Interstate ratio",
		Type:    compute.Percent,
		Range:   input.ZeroToOne,
		Default: "70%",
		Help:    "The covariance between two states over that within one.",
	}
	interstateJ = &compute.Field{
		Label:     "Interstate J",
		Type:      compute.Number,
		Range:     compute.AtLeast(0),
		Otherwise: "J / 2",
		Help:      "The part of a yearly shock that states share.",
	}

	useMaturity = &compute.Field{
		Label:   "Maturity",
		Type:    compute.Flag,
		Default: "yes",
		Help:    "Whether immature years count for less. It acts only with a table Development.",
	}
	maturityIntercept = &compute.Field{
		Label:     "Maturity intercept",
		Type:      compute.Number,
		Range:     compute.Above(0),
		Otherwise: "fitted if possible, else 1.5",
		Help: "Two reports have the correlation F^(-1/c), where F is the development between them and c is " +
			"this plus the slope times size.",
	}
	maturitySlope = &compute.Field{
		Label:     "Maturity slope",
		Type:      compute.Number,
		Otherwise: "fitted if possible, else 0.75",
		Help:      "For each million of size.",
	}
	scenarioYears = &compute.Field{
		Label:   "Years",
		Type:    compute.Count,
		Range:   compute.AtLeast(1).AtMost(200),
		Default: "5",
		Help:    "The years of data in a scenario.",
	}

	settings = slices.Concat(classStructure, []*compute.Field{
		field.Lag, classComplement, historyYears, otherStates, interstateRatio, interstateJ,
		useMaturity, maturityIntercept, maturitySlope, scenarioYears,
	})

	classSize = &compute.Field{
		Label: "Size",
		Type:  compute.Amount,
		Range: compute.Above(0),
		Help:  "A class's yearly expected losses.",
	}
	otherSize = &compute.Field{
		Label: "Other size",
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "The same in each other state. Leave it empty for none.",
	}
	stepFactor = &compute.Field{
		Label: "Factor",
		Type:  compute.Factor,
		Range: compute.AtLeast(1),
		Help:  "The development to the next report.",
	}
	toReport = &compute.Field{
		Label: "To",
		Type:  compute.Year,
		Range: field.FromReport.Range,
		Help:  "The later report.",
	}
	reportCorr = &compute.Field{
		Label: "Correlation",
		Type:  compute.Factor,
		Range: compute.Above(0).Below(1),
		Help:  "Of one year's relativities at the two reports.",
	}
	stateLabel = &compute.Field{Label: "Label", Help: "A name for the row."}
	stateCorr  = &compute.Field{
		Label: "Correlation",
		Type:  compute.Factor,
		Range: compute.AtLeast(-1).AtMost(1),
		Help:  "Between two states' relativities.",
	}
	correlatedYears = &compute.Field{
		Label:   "Years",
		Type:    compute.Count,
		Range:   field.YearRange,
		Default: "3",
		Help:    "The years over which the relativities were taken.",
	}

	developmentTable = &compute.TableSpec{
		Caption:  "Development",
		Help:     "Loss development from report 1 on. The last report is one more than the rows.",
		Required: []*compute.Field{paneltable.Report, stepFactor},
		Key:      []*compute.Field{paneltable.Report},
	}
	reportCorrelations = &compute.TableSpec{
		Caption:  "Report correlations",
		Help:     "Measured correlations, to which the maturity intercept and slope are fitted.",
		Required: []*compute.Field{classSize, field.FromReport, toReport, reportCorr},
	}
	stateCorrelations = &compute.TableSpec{
		Caption:  "State correlations",
		Help:     "Measured correlations, against which the interstate ratio is checked.",
		Required: []*compute.Field{stateLabel, classSize, stateCorr},
		Optional: []*compute.Field{correlatedYears},
		Key:      []*compute.Field{stateLabel},
	}
	scenariosTable = &compute.TableSpec{
		Caption:  "Scenarios",
		Help:     "Classes of a steady size to plan for. A filled cell overrides the parameter.",
		Required: []*compute.Field{field.ScenarioName, classSize},
		Optional: append([]*compute.Field{otherSize}, settings...),
		Key:      []*compute.Field{field.ScenarioName},
	}
)

// Method declares class-relativities.
var Method = &compute.Method{
	ID:    "class-relativities",
	Title: "Class relativities by least-squares credibility",
	Question: "What relativity should each class or territory get, weighing each year of its own data, other " +
		"states' data and the current relativity?",
	Source: field.ShiftingPaper + ".",
	Params: append(slices.Clone(settings), field.HomeState),
	Tables: []*compute.TableSpec{
		experienceTable, classesTable, wageTable, developmentTable, reportCorrelations, stateCorrelations,
		scenariosTable,
	},
	Unasked: "on a table Class experience with no Underlying pure premium, or on Scenarios with Size",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	underlying := &compute.Field{Label: "Underlying pure premium"}
	return in.Has(experienceTable) && !input.HasColumn(in, classesTable, underlying) ||
		input.HasColumn(in, scenariosTable, classSize)
}

type scenario struct {
	model             Model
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

type study struct {
	Model
	maturity         Development // as used, whether or not the sheet switches it on
	fits             []maturityFit
	intercept, slope float64 // fitted; NaN if they are not
	review           *review
	scenarios        []scenario
	checks           []stateCheck
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{intercept: math.NaN(), slope: math.NaN()}
	table := in.Table(experienceTable)
	scenarios := in.Table(scenariosTable)
	checks := in.Table(stateCorrelations)
	if table == nil && scenarios == nil {
		in.Missing("class-relativities needs a table Class experience or a table Scenarios; add one of them")
	}
	s.readDevelopment(in)
	if in.Err() != nil {
		return nil, in.Err()
	}
	s.Model, s.maturity = s.model(in, nil, 0)
	var defaults []string
	for _, f := range classStructure {
		if !in.Given(f) {
			defaults = append(defaults, f.Label)
		}
	}
	if defaults != nil {
		in.Warn("The defaults are used for %s. They are illustrative, from Massachusetts workers' compensation in "+
			"1990s dollars.", compute.Enumerate(defaults, "and"))
	}
	for row := range scenarios.Len() {
		model, _ := s.model(in, scenarios, row)
		s.scenarios = append(s.scenarios, scenario{
			model:     model,
			name:      scenarios.Get(row, field.ScenarioName),
			size:      scenarios.Get(row, classSize),
			years:     in.Setting(scenarios, row, scenarioYears).Int(),
			otherSize: numeric.FirstKnown(scenarios.Get(row, otherSize).Number, 0),
			states:    numeric.FirstKnown(in.Setting(scenarios, row, otherStates).Number, 1),
		})
	}
	for row := range checks.Len() {
		s.checks = append(s.checks, stateCheck{
			label:    checks.Get(row, stateLabel),
			size:     checks.Get(row, classSize),
			observed: checks.Get(row, stateCorr),
			years:    checks.Get(row, correlatedYears).Int(),
		})
	}
	if table != nil {
		s.review = readReview(in, table, s.Complement)
	}
	return s.calculate, in.Err()
}

// model reads the sheet's own assumptions, or with a table those of one scenario.
// It also gives the development that the model has unless Maturity is no.
func (s *study) model(in *compute.Inputs, scenarios *compute.Rows, row int) (Model, Development) {
	get := func(f *compute.Field) compute.Entry { return in.Setting(scenarios, row, f) }
	values := compute.Nums(1)
	for _, f := range classStructure {
		values = append(values, get(f).Value())
	}
	m := Model{
		Structure:       covariance.StructureOf(values),
		Lag:             get(field.Lag).Number,
		InterstateRatio: get(interstateRatio).Number,
		HistoryYears:    get(historyYears).Int(),
	}
	m.InterstateJ = numeric.FirstKnown(get(interstateJ).Number, m.J/2)
	if scenarios == nil && !in.Given(interstateJ) {
		in.Assume(interstateJ, compute.Num(m.InterstateJ))
	}
	m.Complement = Complement(get(classComplement).Choice())
	d := Development{Factors: s.maturity.Factors, Intercept: 1.5, Slope: 0.75}
	if !math.IsNaN(s.intercept) {
		d.Intercept, d.Slope = s.intercept, s.slope
	}
	d.Intercept = numeric.FirstKnown(get(maturityIntercept).Number, d.Intercept)
	d.Slope = numeric.FirstKnown(get(maturitySlope).Number, d.Slope)
	if get(useMaturity).Yes() {
		m.Development = d
	}
	return m, d
}

func (s *study) readDevelopment(in *compute.Inputs) {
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
		from := measured.Get(row, field.FromReport)
		to := measured.Get(row, toReport)
		size := measured.Get(row, classSize).Number
		if to.Int() <= from.Int() {
			in.Refuse(
				to.Faultf("report %d is not after report %d; put the earlier one under From", to.Int(), from.Int()))
		} else if to.Int() > s.maturity.Last() {
			in.Refuse(to.Faultf("Development reaches only report %d; add its later factors, or remove this row",
				s.maturity.Last()))
		}
		bySize[size] = append(bySize[size],
			-math.Log(s.maturity.Between(from.Int(), to.Int()))/math.Log(measured.Get(row, reportCorr).Number))
	}
	sizes, means := slices.Sorted(maps.Keys(bySize)), []float64(nil)
	for _, size := range sizes {
		s.fits = append(s.fits, maturityFit{size: size, ratios: bySize[size]})
		means = append(means, stat.Mean(bySize[size], nil))
	}
	var err error
	if s.intercept, s.slope, err = fitMaturity(sizes, means); err != nil {
		in.Refuse(
			measured.Faultf("the sizes are too close together to fit a slope; make them one size, or spread them"))
	}
}
