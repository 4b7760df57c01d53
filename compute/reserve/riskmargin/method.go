package riskmargin

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/reserve/correlation"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
	"github.com/exhibit/exhibit/compute/reserve/internal/history"
	"github.com/exhibit/exhibit/compute/reserve/internal/uncertainty"
	"github.com/exhibit/exhibit/compute/reserve/mack"
)

var (
	adequacyParam = &compute.Field{
		Label:   "Probability of adequacy",
		Also:    []string{"Probability of sufficiency"},
		Type:    compute.Percent,
		Range:   compute.Above(0).Below(1),
		Default: "75%",
		Help:    "The chance that the provision is enough.",
	}
	minimumMarginParam = &compute.Field{
		Label:   "Minimum margin",
		Type:    compute.Number,
		Unit:    "standard deviations",
		Range:   compute.AtLeast(0).AtMost(10),
		Default: "0.5",
		Help:    "The floor under every margin, as APRA sets it; 0 turns it off.",
	}
	loadingParam = &compute.Field{
		Label:   "Loading",
		Type:    compute.Percent,
		Range:   compute.AtLeast(0),
		Default: "0%",
		Help:    "A judgmental uplift of every margin.",
	}
	dependenceParam = &compute.Field{
		Label:   "Dependence",
		Default: "normal",
		Help:    "How the classes are joined.",
		Choices: []compute.Choice{
			{ID: "normal", Also: []string{"Gaussian"}},
			{ID: "t"},
			{ID: "iman-conover", Label: "Iman-Conover"},
			{ID: "two-stage"},
		},
	}
	degreesParam = &compute.Field{
		Label:   "Degrees of freedom",
		Type:    compute.Number,
		Range:   copulas.Degrees,
		Default: "10",
		Help:    "Of the t copula.",
	}
	shiftParam = &compute.Field{
		Label:   "Correlation shift",
		Type:    compute.Factor,
		Range:   compute.AtLeast(0).AtMost(2),
		Default: "0.1",
		Help:    "Added to and taken from every correlation, as a sensitivity test.",
	}
	allocationParam = &compute.Field{
		Label:   "Allocation",
		Default: "co-xtvar",
		Help:    "What the margin is shared in proportion to.",
		Choices: []compute.Choice{
			{ID: "mean"},
			{ID: "margin"},
			{ID: "incremental"},
			{ID: "co-tvar", Label: "co-TVaR"},
			{ID: "co-xtvar", Label: "co-XTVaR"},
		},
	}
	coverAttachmentParam = &compute.Field{
		Label:     "Cover attachment",
		Also:      []string{"Cover retention"},
		Type:      compute.Amount,
		Range:     compute.AtLeast(0),
		Otherwise: "no cover",
		Help:      "Where aggregate reinsurance of the whole portfolio starts.",
	}
	coverLimitParam = &compute.Field{
		Label:   "Cover limit",
		Type:    compute.Amount,
		Range:   compute.AtLeast(0),
		Choices: compute.Unlimited(),
		Default: "Unlimited",
		Help:    "The width of that cover.",
	}

	reservesFrom = &compute.Field{
		Label:     "Reserves from",
		Otherwise: "the only triangles",
		Help:      "Without Classes, where Mack runs on several sheets: the sheet whose segments are the classes.",
	}

	wordColumn = &compute.Field{Label: "Word", Help: "Such as Low or High."}
	wordValue  = &compute.Field{
		Label: "Value",
		Also:  []string{"Correlation"},
		Type:  compute.Factor,
		Range: compute.AtLeast(-1).AtMost(1),
		Help:  "The correlation that it stands for.",
	}
	wordsTable = &compute.TableSpec{
		Caption:  "Correlation words",
		Required: []*compute.Field{wordColumn, wordValue},
		Key:      []*compute.Field{wordColumn},
		Help:     "Words that a matrix may hold in place of figures.",
	}

	groupMatrixTable = dependence.MatrixTable("Group correlations",
		"For two stages. A pair that is left out takes what its classes imply.")
	groupDegrees = &compute.Field{
		Label:      "Degrees of freedom",
		Type:       compute.Number,
		Range:      copulas.Degrees,
		MayBeEmpty: true,
		Help:       "Empty for a normal copula.",
	}
	groupsTable = &compute.TableSpec{
		Caption:  "Groups",
		Required: []*compute.Field{groupColumn, groupDegrees},
		Key:      []*compute.Field{groupColumn},
		Help:     "For two stages: the groups whose classes are joined by a t copula.",
	}
)

// Method gives the margin for a probability of adequacy, what diversification saves, and each class's share.
var Method = &compute.Method{
	ID:    "risk-margin",
	Title: "Risk margin",
	Question: "What margin brings a portfolio of classes to a stated probability of adequacy, how much does " +
		"diversification save, and how is the margin shared?",
	Source: copulas.Source,
	Params: []*compute.Field{
		adequacyParam, minimumMarginParam, loadingParam, dependenceParam, degreesParam, dependence.Correlation,
		dependence.CorrelationType,
		history.MeasureParam, shiftParam, allocationParam, coverAttachmentParam, coverLimitParam, reservesFrom,
		copulas.Simulations, compute.Seed,
	},
	Tables: []*compute.TableSpec{
		classesTable, dependence.CorrelationsTable, wordsTable, outcomesTable, input.Percentiles, groupMatrixTable,
		groupsTable,
	},
	Uses:     []*compute.Method{mack.Method, correlation.Method},
	Supports: development.ReviewID,
	Unasked: "on a matrix of correlations, beside either a table of those classes with Central estimate and CV or " +
		"SD, or triangles of losses in several segments; and on a table of classes with the parameter Correlation",
	Applies: applies,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	matrices, classes := in.Peek(dependence.CorrelationsTable), in.Peek(classesTable)
	switch {
	case len(matrices) == 0:
		return len(classes) > 0 && classes[0].Len() > 1 && in.Given(dependence.Correlation)
	case len(classes) == 0:
		return development.Any(in, development.OfLosses(func(s *development.Series) bool {
			return s.Segment.Study.Segmented() && development.AtLeast(3, 3)(s)
		}))
	case !hasSpread(classes[0]):
		return false
	}
	var labels compute.Names
	for row := range matrices[0].Len() {
		labels.Add(matrices[0].Cell(row, 0).String())
	}
	for row := range classes[0].Len() {
		if labels.Index(classes[0].Cell(row, input.ColumnOf(classes[0], history.ClassColumn)).String()) >= 0 {
			return true
		}
	}
	return false
}

// inputs is what a sheet says of a risk margin.
type inputs struct {
	options    Options
	allocation string
	cover      *Cover

	classes  []class // nil where they come from Mack
	matrix   *compute.Rows
	entered  dependence.Entered // in the order of the classes, if a table lists them
	history  *history.History   // in place of the matrix
	fallback compute.Entry
	kind     string

	groups       []ClassGroup
	groupEntered dependence.Entered
}

func usualLevels() []float64 {
	return append(input.UsualLevels(), 0.05, 0.1, 0.25, 0.6, 0.7, 0.8, 0.85, 0.975)
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	m := &inputs{}
	var reserves *compute.Supply[uncertainty.Reserves]
	if in.Has(classesTable) {
		m.classes = readClasses(in)
	} else {
		reserves = uncertainty.Product.From(in, reservesFrom)
		if reserves == nil {
			return nil, noClasses(in)
		}
	}
	words := m.readCorrelations(in)
	m.readOptions(in)
	if in.Err() == nil {
		m.readGroups(in, words)
	}
	return func(run *compute.Run) error {
		if reserves != nil {
			return m.runOnSegments(run, reserves)
		}
		x := &exhibits{Analysis: run.Analysis(), inputs: m, classes: m.classes}
		return x.write(run, m.entered)
	}, in.Err()
}

// noClasses says that nothing gives the classes, unless it has been said that several sheets do.
func noClasses(in *compute.Inputs) error {
	if in.Err() == nil {
		in.Missing(
			"risk-margin needs a table captioned Classes, with Class, Central estimate and CV in its header row, " +
				"or triangles of losses in several segments; `exhibit new risk-margin` shows the layout")
	}
	return in.Err()
}

func (m *inputs) readOptions(in *compute.Inputs) {
	o := &m.options
	o.Adequacy = in.Get(adequacyParam).Number
	o.Minimum = in.Get(minimumMarginParam).Number
	o.Loading = in.Get(loadingParam).Number
	switch in.Get(dependenceParam).Word {
	case "t":
		o.Structure = Structure{Kind: TStructure, DegreesOfFreedom: in.Get(degreesParam).Number}
	case "iman-conover":
		o.Structure.Kind = ImanConoverStructure
	case "two-stage":
		o.Structure.Kind = TwoStageStructure
	}
	o.Shift = in.Get(shiftParam).Number
	m.allocation = in.Get(allocationParam).Word
	o.Levels = input.Levels(in, usualLevels())
	if attachment := in.Get(coverAttachmentParam); attachment.Given {
		m.cover = &Cover{Attachment: attachment.Number, Limit: in.Get(coverLimitParam).Number}
	} else if in.Given(coverLimitParam) {
		in.Get(coverLimitParam)
		in.Warn("Cover limit is set with no Cover attachment, so no cover is applied.")
	}
	draws := in.Get(copulas.Simulations)
	o.Simulations = draws.Int()
	o.Seed = int64(in.Get(compute.Seed).Int())
	if err := copulas.CheckSize(len(m.classes), o.Simulations); err != nil && draws.Given {
		in.Refuse(draws.Faultf("%s", err))
	}
}
