package credibility

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

func varianceField(label, inPlaceOf string) *compute.Field {
	return &compute.Field{Label: label, Type: compute.Number, Range: compute.AtLeast(0), Help: "In place of " + inPlaceOf + ", which is this over the scale."}
}

var (
	halfLife              = &compute.Field{Label: "Half life", Type: compute.Number, Range: compute.Above(0), Help: "In place of Rho: the years in which the risk's own level loses half its persistence."}
	processVariance       = varianceField("Process variance", "K")
	heterogeneityVariance = varianceField("Heterogeneity variance", "I")
	shockVariance         = varianceField("Shock variance", "J")

	yearComplement = &compute.Field{Label: "Complement", Default: "mean", Choices: compute.Choices("mean", "none"),
		Help: "With mean, the remaining weight goes to the overall mean. With none, the weights add to 1."}
	overallMean = &compute.Field{Label: "Overall mean", Type: compute.Number, Help: "What takes the remaining weight. An estimate needs it, unless the weights add to 1."}
	yearCount   = &compute.Field{Label: "Years", Type: compute.Count, Range: yearRange, Otherwise: "all of Experience years, or else 3", Help: "How many of the latest years to use."}
	volume      = &compute.Field{Label: "Volume", Type: compute.Number, Range: compute.Above(0), Default: "1",
		Help: "A year's exposure or expected losses. The parameter fills empty cells; a scenario's replaces every year's, and the target's unless it gives one."}
	targetVolume = &compute.Field{Label: "Target volume", Type: compute.Number, Range: compute.Above(0), Otherwise: "the mean of the years used", Help: "The volume of the year predicted."}

	byYearSettings = []*compute.Field{rho, halfLife, gamma, scale, kTerm, processVariance, iTerm, heterogeneityVariance, jTerm, shockVariance, omega,
		yearComplement, overallMean, lag, yearCount, volume, targetVolume}

	dataYear = &compute.Field{Label: "Year", Also: paneltable.Year.Also, Type: compute.Number, Range: compute.AtLeast(-9999).AtMost(9999), FromText: paneltable.Year.FromText,
		Help: "Gaps and any order are fine."}
	yearValue   = &compute.Field{Label: "Value", Type: compute.Number, Help: "A loss ratio, pure premium or the like, developed and trended."}
	errorChoice = &compute.Field{Label: "Errors", Default: "all", Help: "The estimation errors to add: all, none, or one matrix's name."}
	trialName   = &compute.Field{Label: "Trial", Help: "A name for the weights."}
	trialWeight = &compute.Field{Label: "Weight", Type: compute.Ratio, Default: "0", MayBeEmpty: true}

	dataYearsTable = &compute.TableSpec{Caption: "Experience years", Help: "The years of data.",
		Required: []*compute.Field{dataYear}, Optional: []*compute.Field{volume, yearValue}, Key: []*compute.Field{dataYear}}
	byYearSizes = sizesTable("Volumes at which to show the credibility, in place of the mean volume times 0.001 to 1,000.")
	trialsTable = &compute.TableSpec{Caption: "Trial weights", Help: "Weights to compare with the best, such as those now in use.",
		Required: []*compute.Field{trialName}, Key: []*compute.Field{trialName}, Others: "one column of weights for each year; a year left out is 0", Blank: [][]string{{"Trial", "1", "2", "3"}}}
	byYearScenarios = &compute.TableSpec{Caption: "Scenarios", Help: "Other assumptions to try. A filled cell overrides the parameter, in either of its spellings.",
		Required: []*compute.Field{scenarioName}, Optional: append(slices.Clone(byYearSettings), errorChoice), Key: []*compute.Field{scenarioName}}
)

// ByYearMethod declares credibility-by-year.
var ByYearMethod = &compute.Method{
	ID:       "credibility-by-year",
	Title:    "Credibility by year",
	Question: "How much weight should each year of experience get when the risk drifts, is a mix of unlike parts, or suffers shocks that size does not damp?",
	Source:   shiftingPaper + ".",
	Params:   byYearSettings,
	Tables:   []*compute.TableSpec{dataYearsTable, errorsTable, covariancesTable, byYearSizes, trialsTable, byYearScenarios},
	Prepare:  prepareByYear,
}

// yearRow is a year of data, with the cells that it came from.
type yearRow struct{ year, volume, value compute.Value }

// yearPlan is one set of assumptions and, once solved, its weights.
type yearPlan struct {
	Structure
	name        string
	rows        []yearRow
	target      Period
	addToOne    bool
	overallMean float64
	errors      []*yearMatrix
	typed       *yearMatrix // covariances in place of the structure

	equations  Equations
	weights    []float64
	multiplier float64
}

type trial struct {
	name    string
	weights []compute.Value // by year used
}

type byYearStudy struct {
	yearPlan
	formulas  [4]string // of rho, i, j and k, by the spelling on the sheet
	gamma     string
	sizes     []compute.Value
	trials    []trial
	scenarios []yearPlan
	level     compute.Type // how values are printed
}

// yearSheet is what the sheet's plan and every scenario's are read from.
type yearSheet struct {
	in     *compute.Inputs
	years  *compute.Rows
	errors []*yearMatrix
	typed  *yearMatrix
}

func prepareByYear(in *compute.Inputs) (compute.Calculation, error) {
	sheet := yearSheet{in: in, years: in.Table(dataYearsTable), errors: readErrors(in), typed: readYearMatrix(in, in.Table(covariancesTable))}
	scenarios, trials := in.Table(byYearScenarios), in.Table(trialsTable)
	if sheet.years.Len() > mostYears {
		in.Refuse(sheet.years.Faultf("there are over %d years; keep the latest", mostYears))
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s := &byYearStudy{yearPlan: sheet.plan(nil, 0), level: compute.Number}
	for row := 0; row < scenarios.Len() && in.Err() == nil; row++ {
		s.scenarios = append(s.scenarios, sheet.plan(scenarios, row))
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.readTrials(in, trials)
	if s.typed == nil {
		s.spell(in)
		mean := meanVolume(s.periods())
		s.sizes = listed(in.Table(byYearSizes), size, mean/1000, mean/100, mean/10, mean, mean*10, mean*100, mean*1000)
	}
	if sheet.years != nil && sheet.years.Get(0, yearValue).Cell.Percent {
		s.level = compute.Ratio
	}
	return s.calculate, in.Err()
}

// spell records how the summary's constants follow from what was typed.
func (s *byYearStudy) spell(in *compute.Inputs) {
	s.formulas, s.gamma = [4]string{"param.rho", "param.i", "param.j", "param.k"}, "rho"
	for i, f := range []*compute.Field{halfLife, heterogeneityVariance, shockVariance, processVariance} {
		if in.Given(f) {
			s.formulas[i] = f.ID() + " / scale"
		}
	}
	if in.Given(halfLife) {
		s.formulas[0] = "0.5 ^ (1 / half_life)"
	}
	if in.Given(gamma) {
		s.gamma = "param.gamma"
	}
}

// plan reads the sheet's own assumptions, or with a table those of one scenario.
func (y yearSheet) plan(scenarios *compute.Rows, row int) yearPlan {
	get := func(f *compute.Field) compute.Entry { return y.in.Setting(scenarios, row, f) }
	p := yearPlan{addToOne: get(yearComplement).Word == "none", overallMean: get(overallMean).Number, errors: y.errors, typed: y.typed, rows: y.rows(get(yearCount))}
	if y.typed == nil {
		p.Structure = y.structure(scenarios, row)
	}
	target := get(targetVolume)
	if scenarios != nil {
		p.name, p.errors = scenarios.Get(row, scenarioName).Text(), chooseErrors(y.in, y.errors, scenarios.Get(row, errorChoice))
		if e := scenarios.Get(row, volume); e.Given {
			p, target = p.atVolume(e.Number), scenarios.Get(row, targetVolume)
		}
		y.checkTyped(scenarios, row)
	}
	if y.in.Err() != nil {
		return p
	}
	years := p.periods()
	p.target = Period{years[len(years)-1].Year + get(lag).Number, numberOr(target, meanVolume(years))}
	if p.target.Year == years[len(years)-1].Year {
		y.in.Refuse(get(lag).Faultf("the lag is too small to tell the target from the latest year; type a larger one"))
	}
	for _, m := range p.errors {
		m.require(y.in, years)
	}
	if p.typed != nil {
		p.typed.requireFilled(y.in, append(years, p.target))
	}
	return p
}

// checkTyped warns of a scenario's cells that a typed matrix of covariances leaves without effect.
func (y yearSheet) checkTyped(scenarios *compute.Rows, row int) {
	effective := []*compute.Field{yearComplement, overallMean, lag, yearCount}
	if y.typed != nil && slices.ContainsFunc(byYearSettings, func(f *compute.Field) bool { return scenarios.Get(row, f).Given && !slices.Contains(effective, f) }) {
		y.in.Warn("The table Covariances replaces the formula, so the scenarios' volumes and constants change nothing.")
	}
}

func (y yearSheet) structure(scenarios *compute.Rows, row int) Structure {
	get := func(f *compute.Field) compute.Entry { return y.in.Setting(scenarios, row, f) }
	// either reads a constant by whichever of its spellings is nearest: the scenario's, else the sheet's.
	either := func(usual, other *compute.Field, convert func(float64) float64) float64 {
		hasUsual, hasOther := y.in.Given(usual), y.in.Given(other)
		if scenarios != nil && (scenarios.Get(row, usual).Given || scenarios.Get(row, other).Given) {
			hasUsual, hasOther = scenarios.Get(row, usual).Given, scenarios.Get(row, other).Given
		}
		if hasUsual && hasOther {
			y.in.Refuse(get(other).Faultf("%s and %s (%s) say the same thing; keep one of them", other.Label, usual.Label, get(usual).Cell.At.Ref()))
		}
		if hasOther {
			return convert(get(other).Number)
		}
		return get(usual).Number
	}
	s := Structure{Scale: get(scale).Number, Omega: get(omega).Number}
	overScale := func(variance float64) float64 { return variance / s.Scale }
	s.Rho = either(rho, halfLife, func(years float64) float64 { return math.Pow(0.5, 1/years) })
	s.Gamma = numberOr(get(gamma), s.Rho)
	s.I, s.J, s.K = either(iTerm, heterogeneityVariance, overScale), either(jTerm, shockVariance, overScale), either(kTerm, processVariance, overScale)
	return s
}

// rows gives the years used, oldest first.
func (y yearSheet) rows(count compute.Entry) []yearRow {
	var rows []yearRow
	if y.years == nil {
		if !count.Given {
			y.in.Assume(yearCount, compute.Int(3))
		}
		for year := range int(numberOr(count, 3)) {
			rows = append(rows, yearRow{year: compute.Int(year + 1), volume: y.in.Get(volume).Value()})
		}
		return rows
	}
	for row := range y.years.Len() {
		rows = append(rows, yearRow{y.years.Get(row, dataYear).Value(), y.in.Setting(y.years, row, volume).Value(), y.years.Get(row, yearValue).Value()})
		if !y.years.Get(row, volume).Given && !y.in.Given(volume) && paneltable.Filled(y.years, volume) {
			y.in.Warn("Some years have no volume and are given a volume of 1. Fill in the column Volume.")
		}
	}
	slices.SortFunc(rows, func(a, b yearRow) int { return cmp.Compare(a.year.Float(), b.year.Float()) })
	if n := count.Int(); n > 0 && n < len(rows) {
		return rows[len(rows)-n:]
	}
	return rows
}

func (s *byYearStudy) readTrials(in *compute.Inputs, table *compute.Rows) {
	for row := range table.Len() {
		s.trials = append(s.trials, trial{table.Get(row, trialName).Text(), compute.Nums(make([]float64, len(s.rows))...)})
	}
	for _, col := range table.Others() {
		header, weight := table.Table.Columns[col].Header, table.Bind(col, trialWeight)
		at := slices.IndexFunc(s.rows, func(r yearRow) bool { return sameYear(r.year.Float(), labelYear(header)) })
		if at < 0 && slices.ContainsFunc(table.Numbers(weight), func(w float64) bool { return w != 0 }) {
			in.Refuse(reader.Faultf(header.At, "%q is not one of the years used; head the column with such a year, or remove it", header))
		}
		for row := 0; at >= 0 && row < len(s.trials); row++ {
			s.trials[row].weights[at] = table.Get(row, weight).Value()
		}
	}
}

func (p yearPlan) periods() []Period {
	years := make([]Period, len(p.rows))
	for i, r := range p.rows {
		years[i] = Period{r.year.Float(), r.volume.Float()}
	}
	return years
}

// atVolume gives the plan with every year and the target at one volume.
func (p yearPlan) atVolume(volume float64) yearPlan {
	p.rows, p.target.Volume = slices.Clone(p.rows), volume
	for i := range p.rows {
		p.rows[i].volume = compute.Num(volume)
	}
	return p
}

// estimationError gives the errors' covariance between two data years.
func (p *yearPlan) estimationError(a, b Period) float64 {
	sum := 0.0
	for _, m := range p.errors {
		sum += m.between(a, b)
	}
	return sum
}

func (p *yearPlan) solve() (err error) {
	years := p.periods()
	p.equations = NewEquations(len(years), func(i, j int) float64 {
		a, b := orTarget(years, i, p.target), orTarget(years, j, p.target)
		c := 0.0
		if j < len(years) {
			c = p.estimationError(a, b)
		}
		if p.typed != nil {
			return c + p.typed.between(a, b)
		}
		return c + p.Covariance(a, b)
	})
	if p.weights, p.multiplier, err = p.equations.weights(p.addToOne); err != nil && p.name != "" {
		return fmt.Errorf("in the scenario %s, %w", p.name, err)
	}
	return err
}

func (p *yearPlan) credibility() float64 {
	if p.addToOne {
		return 1
	}
	return floats.Sum(p.weights)
}

// estimate is NaN unless every year has a value and the remaining weight has somewhere to go.
func (p *yearPlan) estimate() float64 {
	sum := 0.0
	for i, r := range p.rows {
		sum += p.weights[i] * r.value.Float()
	}
	if p.addToOne {
		return sum
	}
	return sum + (1-p.credibility())*p.overallMean
}
