package covariancegenerators

import (
	"errors"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/reader"
)

// Method declares covariance-generators.
var Method = &compute.Method{
	ID:    "covariance-generators",
	Title: "Contagion and covariance generators",
	Question: "From several companies' results over several years, how much parameter risk does each line carry, " +
		"and which lines move together?",
	Source: words.Meyers + ", the appendix.",
	Params: []*compute.Field{
		yearEffectField, windowField, companyEffectField, weightPowerField, resamplesField, compute.Seed,
	},
	Tables:  []*compute.TableSpec{experienceTable},
	Unasked: "on a panel whose risks are headed Company, with five or more companies and years",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(experienceTable), func(t *reader.Table) bool {
			return paneltable.ByCompany(t) && paneltable.Spans(t, 5, 5)
		})
	},
	Prepare: prepare,
}

var (
	yearEffectField = &compute.Field{
		Label:   "Year effect",
		Choices: compute.Choices(string(Loess), string(QuadraticTrend), string(LinearTrend), string(NoTrend)),
		Default: "loess",
		Help:    "The shape of the trend in loss ratio that all companies share, and that does not count as risk.",
	}
	windowField = &compute.Field{
		Label:   "Window",
		Type:    compute.Number,
		Range:   compute.Above(0),
		Default: "1",
		Help:    "The width of the loess window. Larger is smoother.",
	}
	companyEffectField = &compute.Field{
		Label:   "Company effect",
		Type:    compute.Flag,
		Default: "yes",
		Help:    "Gives each company its own level of loss ratio.",
	}
	weightPowerField = &compute.Field{
		Label:   "Weight power",
		Type:    compute.Number,
		Range:   compute.AtLeast(0).AtMost(4),
		Default: "0.5",
		Help:    "The fit weights each loss ratio by premium to this power.",
	}
	resamplesField = compute.Simulations(1000)

	companyField = &compute.Field{Label: "Company", Also: reader.RoleRisk.Headers(), Help: "A name or number."}
	premiumField = &compute.Field{
		Label: "Premium",
		Also:  reader.RoleExposure.Headers(),
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "Or any other measure of exposure.",
	}
	panelLineField = &compute.Field{
		Label:     "Line",
		Also:      reader.RoleLine.Headers(),
		Otherwise: "All",
		Help:      "The line of business.",
	}
	forecastField = &compute.Field{
		Label: "Expected loss",
		Also:  []string{"Expected losses"},
		Type:  compute.Amount,
		Range: compute.AtLeast(0),
		Help:  "A forecast. If every row of a line has one, they are used as they stand.",
	}

	experienceTable = &compute.TableSpec{
		Caption:    "Experience",
		Kind:       reader.Panel,
		AnyCaption: true,
		Needed:     true,
		Help:       "Developed losses by company and year.",
		Required:   []*compute.Field{companyField, paneltable.Year},
		Optional: []*compute.Field{
			panelLineField, premiumField, paneltable.Losses, paneltable.Claims, paneltable.Ratio, forecastField,
		},
		Blank: [][]string{{"Line", "Company", "Year", "Premium", "Losses"}},
	}
)

// study is the lines' experience, and where it came from.
type study struct {
	data  *paneltable.Data
	lines []Experience
	// sources[i] has the table's row for each of line i's.
	sources [][]int
	options Options
	cells   blame.Cells
}

func (s *study) entry(line, row int, f *compute.Field) compute.Entry {
	return s.data.Table.Get(s.sources[line][row], f)
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s, table := &study{cells: blame.Cells{}}, in.Table(experienceTable)
	if err := in.Err(); err != nil {
		return nil, err
	}
	bases := []*compute.Field{premiumField, forecastField}
	// A row counts if it has either base, but a ratio is to premium alone.
	columns := paneltable.Columns{
		Risk:     companyField,
		Year:     paneltable.Year,
		Keys:     []*compute.Field{panelLineField},
		Exposure: bases,
		Losses:   paneltable.Outcome(in, table),
		Amounts:  bases,
	}
	if slices.Contains(columns.Losses, paneltable.Ratio) {
		columns.Exposure = bases[:1]
	}
	if !slices.ContainsFunc(columns.Exposure, table.Has) {
		in.Refuse(table.Faultf("the table has no column Premium; add it, or give the columns Losses and Expected loss"))
	}
	s.data = paneltable.Read(in, table, columns)
	if in.Err() != nil {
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
		generators, err := Estimate(run.Context(), s.lines, s.options)
		if err == nil {
			results{study: s, Generators: generators}.write(run.Analysis())
		}
		return err
	}, nil
}

func (s *study) splitLines(in *compute.Inputs) {
	for _, name := range s.data.Keys[0].List {
		s.lines = append(s.lines, Experience{Line: name})
		s.sources = append(s.sources, nil)
	}
	for _, r := range s.data.Rows {
		i := r.Keys[0]
		l := &s.lines[i]
		l.Companies = append(l.Companies, r.Risk)
		l.Years = append(l.Years, r.Year)
		l.Losses = append(l.Losses, r.Losses)
		l.Premiums = append(l.Premiums, s.data.Amount(r, 0))
		l.Forecasts = append(l.Forecasts, s.data.Amount(r, 1))
		s.sources[i] = append(s.sources[i], r.Source)
	}
	for i, l := range s.lines {
		given := len(numeric.Known(l.Forecasts))
		if given == len(l.Forecasts) {
			continue
		}
		s.lines[i].Forecasts = nil
		if given > 0 {
			in.Warn("Only some rows of %s have an expected loss, so none is used and all are fitted.", l.Line)
		}
	}
}

func (s *study) readOptions(in *compute.Inputs) {
	s.options = Options{Resamples: in.Get(resamplesField).Int(), Seed: int64(in.Get(compute.Seed).Number)}
	var effect, window compute.Entry
	if slices.ContainsFunc(s.lines, func(l Experience) bool { return l.Forecasts == nil }) {
		effect = in.Get(yearEffectField)
		s.options.YearEffect = YearEffect(effect.Word)
		s.options.CompanyEffect = in.Get(companyEffectField).Yes()
		s.options.WeightPower = in.Get(weightPowerField).Number
	}
	if s.options.YearEffect == Loess {
		window = in.Get(windowField)
		s.options.Window = window.Number
	}
	for i := range s.lines {
		first := s.entry(i, 0, panelLineField).Or(s.entry(i, 0, companyField))
		s.cells.Remember(panelLine, first)
		s.cells.Remember(panelYears, effect.Or(first))
		s.cells.Remember(panelWindow, window.Or(first))
	}
}

// locate names the cell. If the method ran unasked, data that merely do not suit
// it leave it out, so the error stays a plain one unless a typed figure is at fault.
func (s *study) locate(in *compute.Inputs, err error) error {
	e, inCell := errors.AsType[*cellError](err)
	if !inCell {
		if in.Asked() {
			return s.cells.Locate(err)
		}
		return err
	}
	line := s.lines[e.line]
	switch {
	case line.Forecasts != nil:
		return s.entry(e.line, e.cell, forecastField).
			Faultf("the expected loss of %s is not above 0; type a positive one, or remove the row",
				compute.Amount.Prose(line.Forecasts[e.cell]))
	case !(line.Premiums[e.cell] > 0):
		return s.entry(e.line, e.cell, premiumField).Faultf("%s", e.text)
	}
	fault := s.entry(e.line, e.cell, companyField).Faultf("%s", e.text)
	if in.Asked() {
		return fault
	}
	return errors.New(fault.Error())
}
