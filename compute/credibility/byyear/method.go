package byyear

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

func varianceField(label, inPlaceOf string) *compute.Field {
	return &compute.Field{
		Label: label,
		Type:  compute.Number,
		Range: compute.AtLeast(0),
		Help:  "In place of " + inPlaceOf + ", which is this over the scale.",
	}
}

var (
	halfLife = &compute.Field{
		Label: "Half life",
		Type:  compute.Number,
		Range: compute.Above(0),
		Help:  "In place of Rho: the years in which the risk's own level loses half its persistence.",
	}
	processVariance       = varianceField("Process variance", "K")
	heterogeneityVariance = varianceField("Heterogeneity variance", "I")
	shockVariance         = varianceField("Shock variance", "J")

	yearComplement = &compute.Field{
		Label:   "Complement",
		Default: "mean",
		Choices: compute.Choices("mean", "none"),
		Help:    "With mean, the remaining weight goes to the overall mean. With none, the weights add to 1.",
	}
	overallMean = &compute.Field{
		Label: "Overall mean",
		Type:  compute.Number,
		Help:  "What takes the remaining weight. An estimate needs it, unless the weights add to 1.",
	}
	yearCount = &compute.Field{
		Label:     "Years",
		Type:      compute.Count,
		Range:     field.YearRange,
		Otherwise: "all of Experience years, or else 3",
		Help:      "How many of the latest years to use.",
	}
	volume = &compute.Field{
		Label:   "Volume",
		Type:    compute.Number,
		Range:   compute.Above(0),
		Default: "1",
		Help: "A year's exposure or expected losses. The parameter fills empty cells; a scenario's replaces " +
			"every year's, and the target's unless it gives one.",
	}
	targetVolume = &compute.Field{
		Label:     "Target volume",
		Type:      compute.Number,
		Range:     compute.Above(0),
		Otherwise: "the mean of the years used",
		Help:      "The volume of the year predicted.",
	}

	settings = []*compute.Field{
		covariance.Rho, halfLife, covariance.Gamma, covariance.Scale, covariance.K, processVariance, covariance.I,
		heterogeneityVariance, covariance.J, shockVariance, covariance.Omega,
		yearComplement, overallMean, field.Lag, yearCount, volume, targetVolume,
	}

	dataYear = &compute.Field{
		Label:    "Year",
		Also:     paneltable.Year.Also,
		Type:     compute.Number,
		Range:    compute.AtLeast(-9999).AtMost(9999),
		FromText: paneltable.Year.FromText,
		Help:     "Gaps and any order are fine.",
	}
	yearValue = &compute.Field{
		Label: "Value",
		Type:  compute.Number,
		Help:  "A loss ratio, pure premium or the like, developed and trended.",
	}
	errorChoice = &compute.Field{
		Label:   "Errors",
		Default: "all",
		Help:    "The estimation errors to add: all, none, or one matrix's name.",
	}
	trialName   = &compute.Field{Label: "Trial", Help: "A name for the weights."}
	trialWeight = &compute.Field{Label: "Weight", Type: compute.Ratio, Default: "0", MayBeEmpty: true}

	dataYearsTable = &compute.TableSpec{
		Caption:  "Experience years",
		Help:     "The years of data.",
		Required: []*compute.Field{dataYear},
		Optional: []*compute.Field{volume, yearValue},
		Key:      []*compute.Field{dataYear},
	}
	sizesTable = field.List("Sizes", field.Size,
		"Volumes at which to show the credibility, in place of the mean volume times 0.001 to 1,000.")
	trialsTable = &compute.TableSpec{
		Caption:  "Trial weights",
		Help:     "Weights to compare with the best, such as those now in use.",
		Required: []*compute.Field{trialName},
		Key:      []*compute.Field{trialName},
		Others:   "one column of weights for each year; a year left out is 0",
		Blank:    [][]string{{"Trial", "1", "2", "3"}},
	}
	scenariosTable = &compute.TableSpec{
		Caption:  "Scenarios",
		Help:     "Other assumptions to try. A filled cell overrides the parameter, in either of its spellings.",
		Required: []*compute.Field{field.ScenarioName},
		Optional: append(slices.Clone(settings), errorChoice),
		Key:      []*compute.Field{field.ScenarioName},
	}
)

// Method declares credibility-by-year.
var Method = &compute.Method{
	ID:    "credibility-by-year",
	Title: "Credibility by year",
	Question: "How much weight should each year of experience get when the risk drifts, is a mix of unlike parts, " +
		"or suffers shocks that size does not damp?",
	Source: field.ShiftingPaper + ".",
	Params: settings,
	Tables: []*compute.TableSpec{
		dataYearsTable, errorsTable, covariancesTable, sizesTable, trialsTable, scenariosTable,
	},
	Unasked: "on a table Experience years with Volume or Value; or on the parameter Rho, Half life or K, unless " +
		"there are classes for class-relativities",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	if input.HasColumn(in, dataYearsTable, volume, yearValue) {
		return true
	}
	ofClasses := in.Has(&compute.TableSpec{Caption: "Class experience"}) || input.HasColumn(in, scenariosTable, field.Size)
	return input.AnyGiven(in, covariance.Rho, halfLife, covariance.K) && !ofClasses
}

type trial struct {
	name    string
	weights []compute.Value // by year used
}

type study struct {
	*plan
	constants []compute.Item // Rho, Gamma, I, J and K
	sizes     []compute.Value
	trials    []trial
	scenarios []*plan
	level     compute.Type // how values are printed
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	y := sheet{
		in:     in,
		years:  in.Table(dataYearsTable),
		errors: readErrors(in),
		typed:  readYearMatrix(in, in.Table(covariancesTable)),
	}
	scenarios, trials := in.Table(scenariosTable), in.Table(trialsTable)
	if y.years.Len() > field.MostYears {
		in.Refuse(y.years.Faultf("there are over %d years; keep the latest", field.MostYears))
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s := &study{plan: y.plan(nil, 0), level: compute.Number}
	for row := 0; row < scenarios.Len() && in.Err() == nil; row++ {
		s.scenarios = append(s.scenarios, y.plan(scenarios, row))
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.readTrials(in, trials)
	if s.typed == nil {
		s.constants = constants(in, s.Structure)
		mean := covariance.MeanVolume(s.periods())
		s.sizes = field.Listed(in, sizesTable, mean/1000, mean/100, mean/10, mean, mean*10, mean*100, mean*1000)
	}
	if y.years != nil && y.years.Get(0, yearValue).Cell.Percent {
		s.level = compute.Ratio
	}
	return s.calculate, in.Err()
}

// constants gives the summary's lines, with formulas that follow the spellings on the sheet.
func constants(in *compute.Inputs, s covariance.Structure) []compute.Item {
	item := func(f *compute.Field, figure float64, other *compute.Field, fromOther string) compute.Item {
		formula := "param." + f.ID()
		if in.Given(other) {
			formula = fromOther
		}
		return exhibit.Item(f.ID(), f.Label, f.Type, compute.Num(figure).Is(formula))
	}
	gamma := "rho"
	if in.Given(covariance.Gamma) {
		gamma = "param.gamma"
	}
	return []compute.Item{
		item(covariance.Rho, s.Rho, halfLife, "0.5 ^ (1 / half_life)"),
		exhibit.Item("gamma", "Gamma", compute.Factor, compute.Num(s.Gamma).Is(gamma)),
		item(covariance.I, s.I, heterogeneityVariance, "heterogeneity_variance / scale"),
		item(covariance.J, s.J, shockVariance, "shock_variance / scale"),
		item(covariance.K, s.K, processVariance, "process_variance / scale"),
	}
}

func (s *study) readTrials(in *compute.Inputs, table *compute.Rows) {
	for row := range table.Len() {
		s.trials = append(s.trials, trial{
			name:    table.Get(row, trialName).Text(),
			weights: compute.Nums(make([]float64, len(s.rows))...),
		})
	}
	for _, col := range table.Others() {
		header, weight := table.Table.Columns[col].Header, table.Bind(col, trialWeight)
		at := slices.IndexFunc(s.rows, func(r yearRow) bool { return sameYear(r.year.Float(), labelYear(header)) })
		if at < 0 && slices.ContainsFunc(table.Numbers(weight), func(w float64) bool { return w != 0 }) {
			in.Refuse(reader.Faultf(header.At,
				"%q is not one of the years used; head the column with such a year, or remove it", header))
		}
		for row := 0; at >= 0 && row < len(s.trials); row++ {
			s.trials[row].weights[at] = table.Get(row, weight).Value()
		}
	}
}
