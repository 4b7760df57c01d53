package straub

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/credibility/internal/riskpanel"
	"github.com/exhibit/exhibit/compute/internal/paneltable"
	"github.com/exhibit/exhibit/compute/panel"
	"github.com/exhibit/exhibit/reader"
)

var (
	estimator = &compute.Field{
		Label:   "Estimator",
		Default: "unbiased",
		Choices: []compute.Choice{{ID: "unbiased"}, {ID: "iterative", Also: []string{"Bichsel-Straub"}}},
		Help:    "For the variance between risks. The iterative one is Bichsel-Straub's.",
	}
	processVariance = &compute.Field{
		Label:   "Process variance",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "estimated",
		Choices: compute.Choices("estimated", "poisson"),
		Help: "The variance of a year's ratio at an exposure of 1. For claim counts, poisson sets it to the " +
			"overall mean.",
	}
	selectedK = &compute.Field{
		Label:   "K",
		Type:    compute.Number,
		Range:   compute.Above(0),
		Default: "estimated",
		Choices: compute.Choices("estimated"),
		Help:    "The exposure that is 50% credible.",
	}
	complementBasis = &compute.Field{
		Label:   "Complement",
		Type:    compute.Number,
		Default: "credibility",
		Choices: compute.Choices("credibility", "exposure"),
		Help: "What takes the remaining weight: the credibility-weighted mean, which keeps the total in balance, " +
			"the exposure-weighted mean, or a number.",
	}
	lossTrend = &compute.Field{
		Label:   "Trend",
		Type:    compute.Percent,
		Range:   compute.Above(-1),
		Default: "0",
		Help:    "The yearly trend in losses for each unit of exposure.",
	}
	trendLag = &compute.Field{
		Label:   "Lag",
		Type:    compute.Number,
		Range:   compute.AtLeast(0).AtMost(100),
		Default: "1",
		Help:    "Years from the latest year to the one priced. It matters only with a trend.",
	}

	experienceTable = &compute.TableSpec{
		Caption:    "Experience",
		Kind:       reader.Panel,
		AnyCaption: true,
		Needed:     true,
		Help: "A row for each risk and year, with Losses, Ratio or Claims. " +
			"With no exposures, every row has 1. With reports, each year is taken at its highest.",
		Required: []*compute.Field{paneltable.Risk, paneltable.Year},
		Optional: []*compute.Field{
			paneltable.Exposure, paneltable.Losses, paneltable.Ratio, paneltable.Claims, paneltable.Report,
		},
	}
)

// Method declares buhlmann-straub.
var Method = &compute.Method{
	ID:    "buhlmann-straub",
	Title: "Bühlmann-Straub credibility",
	Question: "From each risk's exposure and losses by year, how far should its own experience be believed, and " +
		"what should it be charged?",
	Source: "The estimators of Bühlmann and Straub, 1970. The back-test is from " + field.GraphicalPaper + ".",
	Params: []*compute.Field{estimator, processVariance, selectedK, complementBasis, lossTrend, trendLag},
	Tables: []*compute.TableSpec{experienceTable},
	Unasked: "on a panel with at least 2 risks and 2 years, unless its risks are headed Company or it has a Report " +
		"column",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(experienceTable), func(t *reader.Table) bool {
			return !paneltable.ByCompany(t) && t.Column(paneltable.Report.Label) < 0 && paneltable.Spans(t, 2, 2)
		})
	},
	Prepare: prepare,
}

// study is the inputs and, once fitted, the model.
type study struct {
	*Model
	names   []string
	panel   panel.Panel   // trended
	years   panel.History // as reported
	options Options
	trend   float64
	priced  float64      // the year to which losses are trended
	listed  []typedYear  // by risk and year; nil for a long panel
	ratio   compute.Type // how losses over exposure are printed
}

// typedYear is a risk-year's figures, linked to their cells.
type typedYear struct{ exposure, reported compute.Value }

// selected gives the number typed in a field that also takes words, or nil.
func selected(e compute.Entry) *float64 {
	if e.Word != "" {
		return nil
	}
	return &e.Number
}

func readOptions(in *compute.Inputs) Options {
	variance, complement := in.Get(processVariance), in.Get(complementBasis)
	opt := Options{
		Poisson:         variance.Word == "poisson",
		ProcessVariance: selected(variance),
		ExposureMean:    complement.Word == "exposure",
		Complement:      selected(complement),
	}
	if k := selected(in.Get(selectedK)); k != nil {
		opt.K = *k
	}
	opt.Iterative = in.Get(estimator).Word == "iterative" && opt.K == 0
	return opt
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{options: readOptions(in), ratio: compute.Number}
	trend, lag, table := in.Get(lossTrend), in.Get(trendLag), in.Table(experienceTable)
	if err := in.Err(); err != nil {
		return nil, err
	}
	cols := paneltable.Columns{
		Risk:   paneltable.Risk,
		Year:   paneltable.Year,
		Report: paneltable.Report,
		Losses: paneltable.Outcome(in, table),
	}
	if paneltable.Filled(table, paneltable.Exposure) {
		cols.Exposure = []*compute.Field{paneltable.Exposure}
	} else {
		in.Warn("The experience has no exposures, so every risk and year counts alike. " +
			"If the risks differ in size, add a column Exposure.")
	}
	data := paneltable.Read(in, table, cols)
	if err := in.Err(); err != nil {
		return nil, err
	}
	rows := data.Latest()
	riskpanel.WarnOfNegativeLosses(in, data, rows, cols.Losses[0])
	if paneltable.Filled(table, paneltable.Report) {
		in.Warn("Each year is taken at its highest report, with no development. The latest years may be understated.")
	}
	if s.options.Poisson && cols.Losses[0] != paneltable.Claims && paneltable.Filled(table, paneltable.Claims) {
		in.Warn("A Poisson process variance suits claim counts, but the column %s is used. "+
			"Remove it to use the column Claims.", cols.Losses[0].Label)
	}
	for i := 0; i < len(rows) && len(rows) <= riskpanel.LinkedRows; i++ {
		r := rows[i]
		s.listed = append(s.listed, typedYear{
			exposure: compute.Num(r.Exposure).From(table.Get(r.Source, paneltable.Exposure).Cell),
			reported: compute.Num(r.Losses).From(table.Get(r.Source, cols.Losses[0]).Cell),
		})
	}
	onPremium := table.Table.Column("Premium", "Earned premium") == table.Table.Role(reader.RoleExposure)
	if onPremium && cols.Exposure != nil && cols.Losses[0] != paneltable.Claims {
		s.ratio = compute.Ratio
	}
	s.names, s.panel = data.Risks.List, data.Panel(rows)
	s.years = s.panel.ByYear()
	s.trend, s.priced = trend.Number, float64(s.years.Total().Year)+lag.Number
	if first := s.years[0].Year; math.Abs(math.Log(s.trendFactor(first))) > math.Log(1e12) {
		return nil, trend.Faultf(
			"this trend from year %d changes the losses over a trillion times; check the trend and the years", first)
	}
	for _, h := range s.panel {
		for t := 0; t < len(h) && s.trend != 0; t++ {
			h[t].Losses *= s.trendFactor(h[t].Year)
		}
	}
	var err error
	if s.Model, err = Fit(s.panel, s.options); err != nil {
		return nil, err
	}
	return s.calculate, nil
}

func (s *study) trendFactor(year int) float64 {
	return math.Pow(1+s.trend, s.priced-float64(year))
}
