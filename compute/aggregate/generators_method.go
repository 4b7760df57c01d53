package aggregate

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

var (
	yearEffectField = &compute.Field{Label: "Year effect", Choices: compute.Choices(string(Loess), string(QuadraticTrend), string(LinearTrend), string(NoTrend)), Default: "loess",
		Help: "The shape of the trend in loss ratio that all companies share, and that does not count as risk."}
	windowField        = &compute.Field{Label: "Window", Type: compute.Number, Range: compute.Above(0), Default: "1", Help: "The width of the loess window. Larger is smoother."}
	companyEffectField = &compute.Field{Label: "Company effect", Type: compute.Flag, Default: "yes", Help: "Gives each company its own level of loss ratio."}
	weightPowerField   = &compute.Field{Label: "Weight power", Type: compute.Number, Range: compute.AtLeast(0).AtMost(4), Default: "0.5", Help: "The fit weights each loss ratio by premium to this power."}
	resamplesField     = compute.Simulations(1000)

	companyField   = &compute.Field{Label: "Company", Also: reader.RoleRisk.Headers(), Help: "A name or number."}
	premiumField   = &compute.Field{Label: "Premium", Also: reader.RoleExposure.Headers(), Type: compute.Amount, Range: compute.AtLeast(0), Help: "Or any other measure of exposure."}
	panelLineField = &compute.Field{Label: "Line", Also: reader.RoleLine.Headers(), Otherwise: "All", Help: "The line of business."}
	forecastField  = &compute.Field{Label: "Expected loss", Also: []string{"Expected losses"}, Type: compute.Amount, Range: compute.AtLeast(0),
		Help: "A forecast. If every row of a line has one, they are used as they stand."}

	experienceTable = &compute.TableSpec{Caption: "Experience", Kind: reader.Panel, AnyCaption: true, Needed: true, Help: "Developed losses by company and year.",
		Required: []*compute.Field{companyField, paneltable.Year},
		Optional: []*compute.Field{panelLineField, premiumField, paneltable.Losses, paneltable.Claims, paneltable.Ratio, forecastField},
		Blank:    [][]string{{"Line", "Company", "Year", "Premium", "Losses"}}}
)

// CovarianceGeneratorsMethod declares covariance-generators.
var CovarianceGeneratorsMethod = &compute.Method{
	ID:       "covariance-generators",
	Title:    "Contagion and covariance generators",
	Question: "From several companies' results over several years, how much parameter risk does each line carry, and which lines move together?",
	Source:   meyersSource + ", the appendix.",
	Params:   []*compute.Field{yearEffectField, windowField, companyEffectField, weightPowerField, resamplesField, compute.Seed},
	Tables:   []*compute.TableSpec{experienceTable},
	Unasked:  "on a panel whose risks are headed Company, with five or more companies and years",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(experienceTable), func(t *reader.Table) bool {
			return paneltable.ByCompany(t) && paneltable.Spans(t, 5, 5)
		})
	},
	Prepare: prepareGenerators,
}

// generatorStudy is the lines' experience, and where it came from.
type generatorStudy struct {
	data  *paneltable.Data
	lines []Experience
	// sources[i] has the table's row for each of line i's.
	sources [][]int
	options GeneratorOptions
	blamed  blamed
}

func (s *generatorStudy) entry(line, row int, f *compute.Field) compute.Entry {
	return s.data.Table.Get(s.sources[line][row], f)
}

func prepareGenerators(in *compute.Inputs) (compute.Calculation, error) {
	s, table := &generatorStudy{blamed: blamed{}}, in.Table(experienceTable)
	if err := in.Err(); err != nil {
		return nil, err
	}
	bases := []*compute.Field{premiumField, forecastField}
	// A row counts if it has either base, but a ratio is to premium alone.
	columns := paneltable.Columns{Risk: companyField, Year: paneltable.Year, Keys: []*compute.Field{panelLineField}, Exposure: bases, Losses: paneltable.Outcome(in, table), Amounts: bases}
	if slices.Contains(columns.Losses, paneltable.Ratio) {
		columns.Exposure = bases[:1]
	}
	if !slices.ContainsFunc(columns.Exposure, table.Has) {
		in.Refuse(table.Faultf("the table has no column Premium; add it, or give the columns Losses and Expected loss"))
	}
	if s.data = paneltable.Read(in, table, columns); in.Err() != nil {
		return nil, in.Err()
	}
	s.splitLines(in)
	s.readOptions(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	if _, err := fitLossRatios(s.lines, s.options); err != nil {
		return nil, s.locate(in, err)
	}
	return func(run *compute.Run) error {
		s.options.Progress = run.Progress
		generators, err := EstimateGenerators(run.Context(), s.lines, s.options)
		if err == nil {
			generatorExhibits{s, generators}.write(run.Analysis())
		}
		return err
	}, nil
}

func (s *generatorStudy) splitLines(in *compute.Inputs) {
	for _, name := range s.data.Keys[0].List {
		s.lines, s.sources = append(s.lines, Experience{Line: name}), append(s.sources, nil)
	}
	for _, r := range s.data.Rows {
		i := r.Keys[0]
		l := &s.lines[i]
		l.Companies, l.Years, l.Losses = append(l.Companies, r.Risk), append(l.Years, r.Year), append(l.Losses, r.Losses)
		l.Premiums, l.Forecasts = append(l.Premiums, s.data.Amount(r, 0)), append(l.Forecasts, s.data.Amount(r, 1))
		s.sources[i] = append(s.sources[i], r.Source)
	}
	for i, l := range s.lines {
		given := len(present(l.Forecasts))
		if given == len(l.Forecasts) {
			continue
		}
		if s.lines[i].Forecasts = nil; given > 0 {
			in.Warn("Only some rows of %s have an expected loss, so none is used and all are fitted.", l.Line)
		}
	}
}

func (s *generatorStudy) readOptions(in *compute.Inputs) {
	s.options = GeneratorOptions{Resamples: in.Get(resamplesField).Int(), Seed: int64(in.Get(compute.Seed).Number)}
	var effect, window compute.Entry
	if slices.ContainsFunc(s.lines, func(l Experience) bool { return l.Forecasts == nil }) {
		effect = in.Get(yearEffectField)
		s.options.YearEffect, s.options.CompanyEffect, s.options.WeightPower = YearEffect(effect.Word), in.Get(companyEffectField).Yes(), in.Get(weightPowerField).Number
	}
	if s.options.YearEffect == Loess {
		window = in.Get(windowField)
		s.options.Window = window.Number
	}
	for i := range s.lines {
		first := s.entry(i, 0, panelLineField).Or(s.entry(i, 0, companyField))
		s.blamed.remember(panelLine, first)
		s.blamed.remember(panelYears, effect.Or(first))
		s.blamed.remember(panelWindow, window.Or(first))
	}
}

// locate names the cell. If the method ran unasked, data that merely do not suit
// it leave it out, so the error stays a plain one unless a typed figure is at fault.
func (s *generatorStudy) locate(in *compute.Inputs, err error) error {
	e, inCell := errors.AsType[*cellError](err)
	if !inCell {
		if in.Asked() {
			return s.blamed.locate(err)
		}
		return err
	}
	line := s.lines[e.line]
	switch {
	case line.Forecasts != nil:
		return s.entry(e.line, e.cell, forecastField).Faultf("the expected loss of %s is not above 0; type a positive one, or remove the row", amount(line.Forecasts[e.cell]))
	case !(line.Premiums[e.cell] > 0):
		return s.entry(e.line, e.cell, premiumField).Faultf("%s", e.text)
	}
	fault := s.entry(e.line, e.cell, companyField).Faultf("%s", e.text)
	if in.Asked() {
		return fault
	}
	return errors.New(fault.Error())
}
