package riskmargin

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/reserve/correlation"
	"github.com/exhibit/exhibit/compute/reserve/internal/copulas"
	"github.com/exhibit/exhibit/compute/reserve/internal/history"
	"github.com/exhibit/exhibit/compute/reserve/internal/terse"
	"github.com/exhibit/exhibit/compute/reserve/mack"
)

var (
	adequacyParam = &compute.Field{Label: "Probability of adequacy", Also: []string{"Probability of sufficiency"}, Type: compute.Percent, Range: compute.Above(0).Below(1), Default: "75%",
		Help: "The chance that the provision is enough."}
	minimumMarginParam = &compute.Field{Label: "Minimum margin", Type: compute.Number, Unit: "standard deviations", Range: compute.AtLeast(0).AtMost(10), Default: "0.5",
		Help: "The floor under every margin, as APRA sets it; 0 turns it off."}
	loadingParam    = &compute.Field{Label: "Loading", Type: compute.Percent, Range: compute.AtLeast(0), Default: "0%", Help: "A judgmental uplift of every margin."}
	dependenceParam = &compute.Field{Label: "Dependence", Default: "normal", Help: "How the classes are joined.",
		Choices: []compute.Choice{{ID: "normal", Also: []string{"Gaussian"}}, {ID: "t"}, {ID: "iman-conover", Label: "Iman-Conover"}, {ID: "two-stage"}}}
	shiftParam = &compute.Field{Label: "Correlation shift", Type: compute.Factor, Range: compute.AtLeast(0).AtMost(2), Default: "0.1",
		Help: "Added to and taken from every correlation, as a sensitivity test."}
	allocationParam = &compute.Field{Label: "Allocation", Default: "co-xtvar", Help: "What the margin is shared in proportion to.",
		Choices: []compute.Choice{{ID: "mean"}, {ID: "margin"}, {ID: "incremental"}, {ID: "co-tvar", Label: "co-TVaR"}, {ID: "co-xtvar", Label: "co-XTVaR"}}}
	coverAttachmentParam = &compute.Field{Label: "Cover attachment", Also: []string{"Cover retention"}, Type: compute.Amount, Range: compute.AtLeast(0), Otherwise: "no cover",
		Help: "Where aggregate reinsurance of the whole portfolio starts."}
	coverLimitParam = &compute.Field{Label: "Cover limit", Type: compute.Amount, Range: compute.AtLeast(0), Choices: compute.Unlimited(), Default: "Unlimited", Help: "The width of that cover."}

	wordColumn = &compute.Field{Label: "Word", Help: "Such as Low or High."}
	wordValue  = &compute.Field{Label: "Value", Also: []string{"Correlation"}, Type: compute.Factor, Range: compute.AtLeast(-1).AtMost(1), Help: "The correlation that it stands for."}
	wordsTable = &compute.TableSpec{Caption: "Correlation words", Required: []*compute.Field{wordColumn, wordValue}, Key: []*compute.Field{wordColumn},
		Help: "Words that a matrix may hold in place of figures."}

	groupMatrixTable = dependence.MatrixTable("Group correlations", "For two stages. A pair that is left out takes what its classes imply.")
	groupDegrees     = &compute.Field{Label: "Degrees of freedom", Type: compute.Number, Range: copulas.DegreesParam.Range, MayBeEmpty: true, Help: "Empty for a normal copula."}
	groupsTable      = &compute.TableSpec{Caption: "Groups", Required: []*compute.Field{groupColumn, groupDegrees}, Key: []*compute.Field{groupColumn},
		Help: "For two stages: the groups whose classes are joined by a t copula."}
)

// Method gives the margin for a probability of adequacy, what diversification saves, and each class's share.
var Method = &compute.Method{
	ID:       "risk-margin",
	Title:    "Risk margin",
	Question: "What margin brings a portfolio of classes to a stated probability of adequacy, how much does diversification save, and how is the margin shared?",
	Source:   copulas.Piwcewicz,
	Params: []*compute.Field{adequacyParam, minimumMarginParam, loadingParam, dependenceParam, copulas.DegreesParam, dependence.Correlation, dependence.CorrelationType,
		history.MeasureParam, shiftParam, allocationParam, coverAttachmentParam, coverLimitParam, copulas.CopulaDraws, compute.Seed},
	Tables:  []*compute.TableSpec{classesTable, dependence.CorrelationsTable, wordsTable, outcomesTable, input.Percentiles, groupMatrixTable, groupsTable},
	Uses:    []*compute.Method{mack.Method, correlation.Method},
	Unasked: "on a matrix of correlations, beside either a table of those classes with Central estimate and CV or SD, or triangles of losses in several segments",
	Applies: marginApplies,
	Prepare: prepareMargin,
}

func marginApplies(in *compute.Inputs) bool {
	matrices, classes := in.Peek(dependence.CorrelationsTable), in.Peek(classesTable)
	switch {
	case len(matrices) == 0:
		return false
	case len(classes) == 0:
		return development.Any(in, development.OfLosses(func(s *development.Series) bool { return s.Segment.Study.Segmented() && development.AtLeast(3, 3)(s) }))
	case !hasSpread(classes[0]):
		return false
	}
	var labels compute.Names
	for row := range matrices[0].Len() {
		labels.Add(matrices[0].Cell(row, 0).String())
	}
	for row := range classes[0].Len() {
		if labels.Index(classes[0].Cell(row, terse.ColumnOf(classes[0], history.ClassColumn)).String()) >= 0 {
			return true
		}
	}
	return false
}

// marginInputs is what a sheet says of a risk margin.
type marginInputs struct {
	options    Options
	allocation string
	cover      *Cover

	classes  []marginClass // nil where they come from Mack
	matrix   *compute.Rows
	entered  dependence.Entered // in the order of the classes, if a table lists them
	history  *history.History   // in place of the matrix
	fallback compute.Entry
	kind     string

	groups       []ClassGroup
	groupEntered dependence.Entered
}

func marginLevels() []float64 {
	return append(input.UsualLevels(), 0.05, 0.1, 0.25, 0.6, 0.7, 0.8, 0.85, 0.975)
}

func prepareMargin(in *compute.Inputs) (compute.Calculation, error) {
	m, fed := &marginInputs{}, !in.Has(classesTable)
	if fed && !in.Need(mack.Method) {
		in.Missing("risk-margin needs a table captioned Classes, with Class, Central estimate and CV in its header row, or triangles of losses in several segments; `exhibit new risk-margin` shows the layout")
		return nil, in.Err()
	}
	if !fed {
		m.classes = readClasses(in)
	}
	words := m.readCorrelations(in)
	if m.readOptions(in); in.Err() == nil {
		m.readGroups(in, words)
	}
	return func(run *compute.Run) error {
		if fed {
			return m.runOnMack(run)
		}
		return (&marginExhibits{Analysis: run.Analysis(), marginInputs: m, classes: m.classes}).write(run, m.entered)
	}, in.Err()
}

func (m *marginInputs) readOptions(in *compute.Inputs) {
	o := Options{MarginRule: MarginRule{Adequacy: in.Get(adequacyParam).Number, Minimum: in.Get(minimumMarginParam).Number, Loading: in.Get(loadingParam).Number}}
	switch in.Get(dependenceParam).Word {
	case "t":
		o.Structure = copulas.Structure{Kind: copulas.TStructure, DegreesOfFreedom: in.Get(copulas.DegreesParam).Number}
	case "iman-conover":
		o.Structure.Kind = copulas.ImanConoverStructure
	case "two-stage":
		o.Structure.Kind = copulas.TwoStageStructure
	}
	o.Shift, m.allocation, o.Levels = in.Get(shiftParam).Number, in.Get(allocationParam).Word, input.Levels(in, marginLevels())
	if attachment := in.Get(coverAttachmentParam); attachment.Given {
		m.cover = &Cover{Attachment: attachment.Number, Limit: in.Get(coverLimitParam).Number}
	} else if in.Given(coverLimitParam) {
		in.Get(coverLimitParam)
		in.Warn("Cover limit is set with no Cover attachment, so no cover is applied.")
	}
	draws := in.Get(copulas.CopulaDraws)
	if o.Simulations, o.Seed = draws.Int(), int64(in.Get(compute.Seed).Int()); draws.Given && len(m.classes)*o.Simulations > copulas.MostDraws {
		in.Refuse(draws.Faultf("%s", copulas.TooManyDraws(len(m.classes))))
	}
	m.options = o
}

func (m *marginInputs) readCorrelations(in *compute.Inputs) (words []compute.Choice) {
	defined := in.Table(wordsTable)
	for row := range defined.Len() {
		word := defined.Get(row, wordColumn).Text()
		words = append(words, compute.Choice{ID: word, Label: word, Number: defined.Get(row, wordValue).Number})
	}
	if in.Err() != nil {
		return nil
	}
	m.matrix = in.Table(dependence.CorrelationsTable)
	if m.entered = dependence.Read(in, m.matrix, classNames(m.classes), "a class in Classes", words...); m.matrix == nil {
		m.history = history.ReadHistory(in)
	}
	m.fallback, m.kind = in.Get(dependence.Correlation), in.Get(dependence.CorrelationType).Word
	return words
}

func (m *marginInputs) readGroups(in *compute.Inputs, words []compute.Choice) {
	if !slices.ContainsFunc(m.classes, func(c marginClass) bool { return c.group.Given }) {
		if m.options.Structure.Kind == copulas.TwoStageStructure {
			in.Refuse(in.Get(dependenceParam).Faultf("two stages need groups; add a Group column to Classes, or choose another Dependence"))
		}
		return
	}
	var names compute.Names
	for j, c := range m.classes {
		g := names.Add(terse.Pick(c.group.Given, c.group.Text(), c.name))
		if g == len(m.groups) {
			m.groups = append(m.groups, ClassGroup{})
		} else if first := m.classes[m.groups[g].Classes[0]]; first.group.Given != c.group.Given {
			in.Refuse(c.group.Faultf("%s names both a group and a class that has no group; rename the group, or put the class in it", names.List[g]))
		}
		m.groups[g].Classes = append(m.groups[g].Classes, j)
	}
	const what = "a group in Classes"
	rows := in.Table(groupsTable)
	for row := range rows.Len() {
		if g, degrees := names.Find(in, rows.Get(row, groupColumn).Cell, what), rows.Get(row, groupDegrees); g >= 0 && degrees.Given {
			m.groups[g].DegreesOfFreedom = degrees.Number
		}
	}
	m.groupEntered = dependence.Read(in, in.Table(groupMatrixTable), names.List, what, words...)
}

// align sets correlations out in the order of some names. It also gives the labels that match none.
func align(e dependence.Entered, names []string) (aligned dependence.Entered, stray []int) {
	var known compute.Names
	for _, name := range names {
		known.Add(name)
	}
	aligned = dependence.None(names)
	for i, label := range e.Labels {
		a := known.Index(label)
		if a < 0 {
			stray = append(stray, i)
			continue
		}
		for j := range i {
			if b := known.Index(e.Labels[j]); b >= 0 && b != a && !math.IsNaN(e.Entries[i][j].Number) {
				aligned.Set(a, b, e.Entries[i][j])
			}
		}
	}
	return aligned, stray
}
