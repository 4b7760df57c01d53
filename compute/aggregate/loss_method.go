package aggregate

import (
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/lattice"
	"github.com/exhibit/exhibit/reader"
)

var modelChoices = []compute.Choice{
	{ID: string(Independent)},
	{ID: string(SingleNB), Label: "single NB", Also: []string{"single negative binomial", "Method I"}},
	{ID: string(MultivariateNB), Label: "multivariate NB", Also: []string{"multivariate negative binomial", "Method II"}},
	{ID: string(CommonMixture)}, {ID: string(SharedComponent)}, {ID: string(Peeling)}, {ID: string(ComonotonicMixture)},
	{ID: string(CommonShock), Also: []string{"common shocks"}},
}

func modelName(m Model) string { return choiceName(modelChoices, string(m)) }

var (
	lineField      = &compute.Field{Label: "Line", Help: "The line of business."}
	frequencyField = &compute.Field{Label: "Frequency", Type: compute.Distribution, Otherwise: "exactly one claim, so that Severity is the year's total",
		Help: "The yearly number of claims from the ground up, such as poisson(mean=20)."}
	severityField = &compute.Field{Label: "Severity", Type: compute.Distribution, Otherwise: "the Claims table",
		Help: "The ground-up size of one claim, such as lognormal(mean=20000, cv=4)."}
	attachmentField = &compute.Field{Label: "Attachment", Also: []string{"Retention"}, Type: compute.Amount, Range: compute.AtLeast(0), Default: "0",
		Help: "Where the cover starts."}
	limitField = &compute.Field{Label: "Limit", Type: compute.Amount, Range: compute.Above(0), Choices: compute.Unlimited(), Default: "unlimited",
		Help: "The width of the cover above the attachment."}
	shareField = &compute.Field{Label: "Share", Type: compute.Percent, Range: compute.Above(0).AtMost(1), Default: "100%", Help: "The part of the cover that is taken."}
	groupField = &compute.Field{Label: "Group", Help: "A model joins only the lines of one group. Lines with none form a group."}

	dependenceField = &compute.Field{Label: "Dependence", Choices: modelChoices, List: true,
		Otherwise: "common shock with a Common shocks table; single NB with Count correlations or a Covariance coefficient; else independent",
		Help:      "How the lines' counts move together. The first model is the selected one, and independent is always added."}
	coefficientField = &compute.Field{Label: "Covariance coefficient", Type: compute.Number, Help: "The covariance of two lines' counts over the product of their means."}
	mixingField      = &compute.Field{Label: "Mixing", Choices: []compute.Choice{{ID: "gamma"}, {ID: "inverse_gaussian", Label: "inverse Gaussian"}}, Default: "gamma",
		Help: "The distribution of the shared factor in multivariate NB and common mixture."}
	commonShapeField = &compute.Field{Label: "Common shape", Type: compute.Number, Range: compute.Above(0), Otherwise: "each group's least shape",
		Help: "The shape of the gamma that the lines share in shared component."}
	dependenceWeightField = &compute.Field{Label: "Dependence weight", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Default: "100%",
		Help: "The weight of each model in a mixture with independence."}
	severityMultiplierField = &compute.Field{Label: "Severity multiplier", Type: compute.Distribution,
		Help: "One uncertain factor on the whole total, after limits, such as lognormal(mean=1.05, cv=0.06)."}
	spanField   = &compute.Field{Label: "Span", Type: compute.Amount, Range: compute.Above(0), Otherwise: "chosen to suit the total", Help: "The gap between points of the grid."}
	pointsField = &compute.Field{Label: "Points", Type: compute.Count, Range: compute.AtLeast(2).AtMost(2 * mostPoints), Otherwise: "chosen to suit the total",
		Help: "The number of points on the grid."}
	discretizationField = &compute.Field{Label: "Discretization", Also: []string{"Discretisation"}, Choices: compute.Choices("matching_mean", "rounding"), Default: "matching mean",
		Help: "How a claim is put on the grid."}
	algorithmField = &compute.Field{Label: "Algorithm", Choices: []compute.Choice{{ID: "fft", Label: "FFT"}, {ID: "panjer", Label: "Panjer"}}, Default: "FFT",
		Help: "Both give the same answer. Panjer's recursion is slower, and is for one line."}

	shockField      = &compute.Field{Label: "Shock", Help: "A name for the event."}
	shockRateField  = &compute.Field{Label: "Rate", Type: compute.Number, Range: compute.AtLeast(0), Help: "Events a year. They are part of each line's frequency."}
	shockLinesField = &compute.Field{Label: "Lines", Help: "The lines that get one claim from each event, with semicolons between."}
	amountField     = &compute.Field{Label: "Amount", Type: compute.Amount, Range: compute.AtLeast(0), Help: "A total for the year."}
	layerField      = &compute.Field{Label: "Layer", Help: "A name for the layer."}

	lossLinesTable = &compute.TableSpec{Caption: "Lines", AnyCaption: true, Accept: hasCountsAndSizes, Help: "Several lines. An empty cell falls back on the parameter.",
		Required: []*compute.Field{lineField}, Key: []*compute.Field{lineField},
		Optional: []*compute.Field{frequencyField, severityField, attachmentField, limitField, shareField, groupField}}
	lossClaimsTable        = input.ClaimList("Claims that stand for the severity of a line that has none, each equally likely.", lineField)
	countCorrelationsTable = dependence.MatrixTable("Count correlations", "The correlations of the lines' claim counts, for single NB.")
	shocksTable            = &compute.TableSpec{Caption: "Common shocks", Help: "Events that hit several Poisson lines at once.",
		Required: []*compute.Field{shockField, shockRateField, shockLinesField}, Key: []*compute.Field{shockField}}
	amountsTable = &compute.TableSpec{Caption: "Amounts", Help: "Where to show the distribution, in place of 21 round steps.", Required: []*compute.Field{amountField}}
	layersTable  = &compute.TableSpec{Caption: "Aggregate layers", Help: "Layers of the year's total to price.",
		Required: []*compute.Field{layerField, attachmentField}, Optional: []*compute.Field{limitField}, Key: []*compute.Field{layerField}}
)

// LossMethod declares aggregate-loss.
var LossMethod = &compute.Method{
	ID:       "aggregate-loss",
	Title:    "Aggregate loss distribution",
	Question: "Given claim counts and sizes for one line or many, whose counts may move together, how is the year's total distributed?",
	Source:   wangSource + ", sections 2 to 4 and 9 to 13.",
	Params: []*compute.Field{
		frequencyField, severityField, attachmentField, limitField, shareField, dependenceField, coefficientField, mixingField, commonShapeField,
		dependenceWeightField, severityMultiplierField, input.Level, spanField, pointsField, discretizationField, algorithmField,
	},
	Tables:  []*compute.TableSpec{lossLinesTable, lossClaimsTable, countCorrelationsTable, shocksTable, input.Percentiles, amountsTable, layersTable},
	Unasked: "on a table with the columns Line, Frequency and Severity, or on those two parameters",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(lossLinesTable), hasCountsAndSizes) || in.Given(frequencyField) && in.Given(severityField)
	},
	Prepare: prepareLoss,
}

const wangSource = `Shaun Wang, "Aggregation of Correlated Risk Portfolios: Models and Algorithms", Proceedings of the Casualty Actuarial Society, 1998`

// hasCountsAndSizes tells lines to compound from a table of average frequencies and severities.
func hasCountsAndSizes(t *reader.Table) bool {
	frequency, severity := t.Column(frequencyField.Label), t.Column(severityField.Label)
	for r := 0; r < t.Len() && frequency >= 0 && severity >= 0; r++ {
		if dist.Resembles(t.Cell(r, frequency).String()) || dist.Resembles(t.Cell(r, severity).String()) {
			return true
		}
	}
	return false
}

// lossStudy is a book and what to report of it, with the cells that they came from.
type lossStudy struct {
	book    Book
	options LossOptions
	levels  []float64
	amounts []float64
	layers  []namedLayer
	covers  []lineCover
	level   compute.Entry
	cells   blamed
}

type lineCover struct{ attachment, limit, share compute.Entry }

type namedLayer struct {
	name              string
	attachment, limit compute.Entry
}

func prepareLoss(in *compute.Inputs) (compute.Calculation, error) {
	s := &lossStudy{cells: blamed{}}
	names := s.readLines(in)
	s.readModels(in, names)
	s.readOutputs(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	if _, err := s.book.newCompounding(s.options); err != nil {
		return nil, s.cells.locate(err)
	}
	return func(run *compute.Run) error {
		s.options.Progress = run.Progress
		losses, err := s.book.Distribute(run.Context(), s.options)
		if err != nil {
			return s.cells.locate(err)
		}
		lossExhibits{s, losses}.write(run.Analysis())
		return nil
	}, nil
}

func (s *lossStudy) readLines(in *compute.Inputs) *compute.Names {
	table := in.Table(lossLinesTable)
	var names, groups compute.Names
	for r := range max(table.Len(), 1) {
		l := Line{Name: "All"}
		if table != nil {
			l.Name, l.Group = table.Get(r, lineField).Text(), groupName(&groups, table.Get(r, groupField).Text())
		}
		get := func(f *compute.Field) compute.Entry { return in.Setting(table, r, f) }
		frequency, severity := get(frequencyField), get(severityField)
		if table != nil {
			frequency, severity = frequency.Or(table.Get(r, frequencyField)), severity.Or(table.Get(r, severityField))
		}
		l.Frequency = readCount(in, frequency, l.Name)
		c := lineCover{get(attachmentField), get(limitField), get(shareField)}
		l.Claim = lattice.Payment{Severity: severity.Dist, Layers: []lattice.Layer{{Attachment: c.attachment.Number, Limit: c.limit.Number, Share: c.share.Number}}}
		s.covers = append(s.covers, c)
		names.Add(l.Name)
		s.book.Lines = append(s.book.Lines, l)
		s.cells.remember(lineFrequency, frequency)
		s.cells.remember(lineSeverity, severity)
	}
	if slices.ContainsFunc(s.cells[lineSeverity], untyped) {
		s.readClaims(in, &names, table != nil)
	}
	multiplier := in.Get(severityMultiplierField)
	s.book.Multiplier = multiplier.Dist
	s.cells.remember(bookMultiplier, multiplier)
	return &names
}

// groupName gives a group its first spelling, so that a change of case does not split it.
func groupName(groups *compute.Names, typed string) string {
	i := input.AddName(groups, typed)
	return groups.List[i]
}

func readCount(in *compute.Inputs, e compute.Entry, line string) dist.Count {
	d := e.Dist
	if d == nil {
		d = dist.Constant{Value: 1}
	}
	count, ok := dist.AsCount(d)
	switch {
	case !ok:
		in.Refuse(e.Faultf("%s is not a number of claims; type a count, such as poisson(mean=20) or negative_binomial(mean=20, variance=50)", e.Text()))
	case e.Cell.Kind == reader.Number && e.Number > 1:
		in.Warn("The frequency of %s is a plain number, so there are exactly %s claims every year. If that is only the mean, type a count such as poisson(mean=%s).",
			line, amount(e.Number), e.Text())
	}
	return count
}

func untyped(e compute.Entry) bool { return !e.Given }

// readClaims gives each line that has no severity its rows of the claim list.
func (s *lossStudy) readClaims(in *compute.Inputs, names *compute.Names, named bool) {
	list := in.Table(lossClaimsTable)
	losses, rows := input.Claims(in, list)
	byLine, first := make([][]float64, len(names.List)), slices.IndexFunc(s.cells[lineSeverity], untyped)
	switch {
	case named && list.Has(lineField):
		for n, r := range rows {
			if i := names.Find(in, list.Get(r, lineField).Cell, "a line in Lines"); i >= 0 {
				byLine[i] = append(byLine[i], losses[n])
			}
		}
	case list != nil && slices.ContainsFunc(s.cells[lineSeverity][first+1:], untyped):
		in.Refuse(list.Faultf("the claim list has no column Line, and several lines have no Severity; add the column"))
	default:
		byLine[first] = losses
	}
	for i, e := range s.cells[lineSeverity] {
		switch l := &s.book.Lines[i]; {
		case e.Given || in.Err() != nil:
		case byLine[i] != nil:
			l.Claim.Severity = dist.Empirical(byLine[i])
			in.Note("The severity of %s is its %s, so no claim can exceed the largest of them, %s.",
				l.Name, compute.Counted(len(byLine[i]), "listed claim", "listed claims"), amount(slices.Max(byLine[i])))
		case named:
			in.Refuse(e.Faultf("%s has no Severity; type one, such as lognormal(mean=20000, cv=4), or add its claims to a table Claims", l.Name))
		default:
			in.Missing("there is no Severity; add that parameter, such as lognormal(mean=20000, cv=4), or a table Lines or Claims")
		}
	}
}

func (s *lossStudy) readModels(in *compute.Inputs, names *compute.Names) {
	chosen, coefficient := in.Get(dependenceField), compute.Entry{}
	for _, id := range chosen.Words {
		s.options.Models = append(s.options.Models, Model(id))
	}
	if in.Given(coefficientField) {
		coefficient = in.Get(coefficientField)
		s.book.CovarianceCoefficient = coefficient.Number
	}
	if s.options.Models == nil {
		model := Independent
		if in.Has(shocksTable) {
			model = CommonShock
		} else if in.Has(countCorrelationsTable) || s.book.CovarianceCoefficient != 0 {
			model = SingleNB
		}
		s.options.Models = []Model{model}
		in.Assume(dependenceField, compute.Word(string(model), modelName(model)))
	}
	s.cells.remember(bookCoefficient, coefficient.Or(chosen))
	s.cells.remember(bookModel, chosen.Or(coefficient))
	if s.uses(SingleNB) {
		s.readCountCorrelations(in, names, chosen)
	}
	if s.uses(CommonShock) {
		s.readShocks(in, names, chosen)
	}
	if s.uses(MultivariateNB) || s.uses(CommonMixture) {
		s.book.InverseGaussianMixing = in.Get(mixingField).Word != "gamma"
	}
	if s.uses(SharedComponent) && in.Given(commonShapeField) {
		shape := in.Get(commonShapeField)
		s.book.CommonShape = shape.Number
		s.cells.remember(bookShape, shape)
	}
	if !slices.Equal(s.options.Models, []Model{Independent}) {
		s.book.IndependentWeight = 1 - in.Get(dependenceWeightField).Number
	}
}

func (s *lossStudy) uses(m Model) bool { return slices.Contains(s.options.Models, m) }

func (s *lossStudy) readCountCorrelations(in *compute.Inputs, names *compute.Names, chosen compute.Entry) {
	rows := in.Table(countCorrelationsTable)
	if rows == nil {
		if !in.Given(coefficientField) {
			in.Refuse(chosen.Faultf("single NB needs a Count correlations table or a Covariance coefficient; add one, or choose another model"))
		}
		return
	}
	s.cells[bookModel][0] = chosen.Or(entryAt(rows))
	entered := dependence.Read(in, rows, names.List, "a line in Lines")
	if in.Err() != nil {
		return
	}
	together := func(i, j int) bool { return s.book.Lines[i].Group == s.book.Lines[j].Group }
	entered.Fill(in, compute.Entry{}, together)
	for i, entries := range entered.Entries {
		for j, e := range entries[:i] {
			if e.Number != 0 && !together(i, j) {
				in.Warn("Some count correlations are between lines of different groups. Groups are independent, so those have no effect.")
			}
		}
	}
	repaired, err := dependence.Repair(in.Warn, "count correlations", entered.Linear("linear"))
	if err != nil {
		in.Refuse(rows.Faultf("%v", err))
		return
	}
	s.book.CountCorrelations = repaired.Matrix
}

func (s *lossStudy) readShocks(in *compute.Inputs, names *compute.Names, chosen compute.Entry) {
	rows := in.Table(shocksTable)
	if rows == nil {
		in.Refuse(chosen.Faultf("common shock needs a Common shocks table, with the columns Shock, Rate and Lines; add one, or choose another model"))
	}
	for r := range rows.Len() {
		rate, list := rows.Get(r, shockRateField), rows.Get(r, shockLinesField)
		shock := Shock{Name: rows.Get(r, shockField).Text(), Rate: rate.Number}
		blamed := rate
		for name := range strings.SplitSeq(list.Text(), ";") {
			if name = strings.TrimSpace(name); name == "" {
				continue
			}
			cell := reader.ParseCell(name)
			cell.At = list.Cell.At
			switch i := names.Find(in, cell, "a line in Lines"); {
			case slices.Contains(shock.Lines, i):
				in.Refuse(list.Faultf("%s is named twice in this shock; keep one", name))
			case i >= 0:
				shock.Lines = append(shock.Lines, i)
				if _, poisson := s.book.Lines[i].Frequency.(dist.Poisson); !poisson {
					blamed = list
				}
			}
		}
		s.book.Shocks = append(s.book.Shocks, shock)
		s.cells.remember(bookShock, blamed)
	}
}

// readGrid gives the span and points that the user fixed, and the cell to blame if they fall short.
func readGrid(in *compute.Inputs) (lattice.Grid, compute.Entry) {
	span, points := in.Get(spanField), in.Get(pointsField)
	g := lattice.Grid{Points: points.Int()}
	if span.Given {
		g.Span = span.Number
	}
	return g, span.Or(points)
}

func (s *lossStudy) readOutputs(in *compute.Inputs) {
	opt := &s.options
	s.level, s.levels = in.Get(input.Level), input.Levels(in, input.UsualLevels())
	opt.Level, opt.HighestLevel = s.level.Number, slices.Max(s.levels)
	var gridCell compute.Entry
	opt.Grid, gridCell = readGrid(in)
	s.cells.remember(gridSpan, gridCell)
	opt.Rounding, opt.Panjer = in.Get(discretizationField).Word == "rounding", in.Get(algorithmField).Word == "panjer"

	s.amounts = slices.Compact(slices.Sorted(slices.Values(in.Table(amountsTable).Numbers(amountField))))
	reached := append([]float64{0}, s.amounts...)
	layers := in.Table(layersTable)
	for r := range layers.Len() {
		l := namedLayer{layers.Get(r, layerField).Text(), layers.Get(r, attachmentField), layers.Get(r, limitField)}
		s.layers, reached = append(s.layers, l), append(reached, l.attachment.Number)
		if !math.IsInf(l.limit.Number, 1) {
			reached = append(reached, l.attachment.Number+l.limit.Number)
		}
	}
	opt.HighestAmount = slices.Max(reached)
}
