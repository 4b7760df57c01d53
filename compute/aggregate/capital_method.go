package aggregate

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/eventtable"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

const (
	inForceWord = "in force"
	quoteWord   = "quote"
)

var (
	severityUncertaintyField = &compute.Field{Label: "Severity uncertainty", Type: compute.Number, Range: compute.AtLeast(0), Default: "0.001",
		Help: "The variance of one multiplier, with mean 1, on all losses."}
	selectedMultiplierField = &compute.Field{Label: heterogeneityField.Label, Type: compute.Factor, Range: compute.Above(0), Otherwise: "computed for each year",
		Help: "A selected ratio of total capital to the sum of the marginal capitals, for all years."}
	priorYearsField = &compute.Field{Label: "Prior years", Choices: compute.Choices("listed", "steady"), Otherwise: "listed if any contract has an Age above 0, else steady",
		Help: "Steady assumes that the contracts in force were also written in every past year. Listed takes only the older contracts that are entered."}
	mixingPointsField = &compute.Field{Label: "Mixing points", Type: compute.Count, Range: compute.AtLeast(3).AtMost(15), Default: "7",
		Help: "The number of values that each multiplier takes."}
	yearsField = &compute.Field{Label: "Years", Type: compute.Count, Range: compute.AtLeast(1), Otherwise: "the rows of Catastrophe years",
		Help: "The number of catastrophe years simulated. Those not listed had no loss."}

	lineSeverityField = &compute.Field{Label: "Severity", Type: compute.Distribution, Help: "The ground-up size of one claim, such as pareto(shape=1.6, scale=60000)."}
	contagionField    = &compute.Field{Label: "Contagion", Type: compute.Number, Range: compute.AtLeast(0), Default: "0", Help: "The variance of each contract's own multiplier on its claim count."}
	generatorField    = &compute.Field{Label: "Covariance generator", Type: compute.Number, Range: compute.AtLeast(0), Default: "0",
		Help: "The variance of the multiplier on claim counts that the group shares."}
	lineGroupField = &compute.Field{Label: "Group", Help: "Lines of one group share a multiplier. A line with none is alone."}

	treatyLineField   = &compute.Field{Label: "Line", MayBeEmpty: true, Help: "Empty for a catastrophe contract, and for a further layer."}
	treatyLossField   = &compute.Field{Label: "Expected loss", Type: compute.Amount, Range: compute.AtLeast(0), Help: "The reinsurer's, still unpaid, after shares. Give this or Expected claims."}
	treatyClaimsField = &compute.Field{Label: "Expected claims", Type: compute.Number, Range: compute.AtLeast(0), Help: "The number above the lowest attachment."}
	statusField       = &compute.Field{Label: "Status", Choices: []compute.Choice{{ID: inForceWord}, {ID: quoteWord, Also: []string{"prospective"}}}, Default: inForceWord,
		Help: "A quote is not yet written."}
	treatyAgeField   = &compute.Field{Label: "Age", Type: compute.Year, Range: compute.AtLeast(0).AtMost(lastYear), Default: "0", Help: "Whole years since it was written. At 0 it is renewed every year."}
	ownSeverityField = &compute.Field{Label: "Severity", Type: compute.Distribution, Otherwise: "the line's", Help: "The contract's own ground-up claim size."}

	runOffAgeField    = &compute.Field{Label: "Age", Type: compute.Year, Range: compute.AtLeast(0).AtMost(lastYear), Help: "1, 2 and so on, with no gaps."}
	unpaidField       = &compute.Field{Label: "Unpaid", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Help: "The part of a contract's expected loss still open at that age."}
	openSeverityField = &compute.Field{Label: "Severity", Type: compute.Distribution, Otherwise: "the contract's or the line's", Help: "The size of the claims open at that age."}

	yearChanceField = &compute.Field{Label: "Probability", Type: compute.Percent, Range: compute.AtLeast(0).AtMost(1), Otherwise: "1 over Years", Help: "The chance of this year."}
	yearLossField   = &compute.Field{Label: "Loss", Type: compute.Amount, Range: compute.AtLeast(0), Default: "0"}

	reinsuredLinesTable = &compute.TableSpec{Caption: "Lines", Needed: true, Help: "What the contracts of each line have in common.",
		Required: []*compute.Field{lineField, lineSeverityField}, Optional: []*compute.Field{contagionField, generatorField, lineGroupField}, Key: []*compute.Field{lineField}}
	contractsTable = &compute.TableSpec{Caption: "Contracts", Needed: true, Help: "The contracts in force and the quotes. Further rows of the same name add layers.",
		Required: []*compute.Field{contractField, treatyLineField},
		Optional: []*compute.Field{statusField, treatyLossField, treatyClaimsField, attachmentField, limitField, shareField, treatyAgeField, ownSeverityField}}
	runOffTable = &compute.TableSpec{Caption: "Run-off", Help: "How long each line stays unpaid. Without it, capital is held for one year.",
		Required: []*compute.Field{lineField, runOffAgeField, unpaidField}, Optional: []*compute.Field{openSeverityField}, Key: []*compute.Field{lineField, runOffAgeField}}
	catastropheYearsTable = &compute.TableSpec{Caption: "Catastrophe years", Help: "Simulated years, which exclude one another.", Optional: []*compute.Field{yearChanceField},
		Others: "a first column that labels the years, then one column of annual losses for each catastrophe contract",
		Blank:  [][]string{{"Year", "Probability", "First contract", "Second contract"}}}
)

// ReinsurerCapitalMethod declares reinsurer-capital.
var ReinsurerCapitalMethod = &compute.Method{
	ID:       "reinsurer-capital",
	Title:    "Reinsurer capital",
	Question: "How much capital does a reinsurer need, how much of it does each treaty use, and what should each new treaty be charged for it?",
	Source:   meyersSource + ", sections 2 to 5.",
	Params: []*compute.Field{
		input.Level, severityUncertaintyField, requiredReturnField, investmentReturnField, selectedMultiplierField, priorYearsField, mixingPointsField, yearsField, spanField, pointsField,
	},
	Tables:  []*compute.TableSpec{reinsuredLinesTable, contractsTable, runOffTable, catastropheYearsTable, eventtable.Events, input.Percentiles},
	Unasked: "when a table Contracts with a column Line stands with a table Lines that has a column Severity",
	Applies: func(in *compute.Inputs) bool {
		has := func(spec *compute.TableSpec, f *compute.Field) bool {
			return slices.ContainsFunc(in.Peek(spec), func(t *reader.Table) bool { return t.Column(f.Label) >= 0 })
		}
		return has(contractsTable, treatyLineField) && has(reinsuredLinesTable, lineSeverityField)
	},
	Prepare: prepareCapital,
}

// capitalStudy is a reinsurer and what to report of it.
type capitalStudy struct {
	reinsurer         Reinsurer
	options           CapitalOptions
	returns           Returns
	level, multiplier compute.Entry
	levels            []float64
	cells             blamed
}

func prepareCapital(in *compute.Inputs) (compute.Calculation, error) {
	s := &capitalStudy{cells: blamed{}, level: in.Get(input.Level), levels: input.Levels(in, input.UsualLevels()), returns: readReturns(in), multiplier: in.Get(selectedMultiplierField)}
	uncertainty := in.Get(severityUncertaintyField)
	s.reinsurer = Reinsurer{SeverityUncertainty: uncertainty.Number, MixingPoints: in.Get(mixingPointsField).Int()}
	grid, gridCell := readGrid(in)
	s.options = CapitalOptions{Level: s.level.Number, HighestLevel: slices.Max(s.levels), Grid: grid}
	s.cells.remember(bookMultiplier, uncertainty)
	s.cells.remember(gridSpan, gridCell)

	lines, contracts := in.Table(reinsuredLinesTable), in.Table(contractsTable)
	if err := in.Err(); err != nil {
		return nil, err
	}
	names := s.readLines(in, lines)
	s.readRunOff(in, names)
	s.readCatastrophes(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.readContracts(in, contracts, names)
	s.readPriorYears(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	if _, err := s.reinsurer.newLedger(); err != nil {
		return nil, s.cells.locate(err)
	}
	return func(run *compute.Run) error {
		s.options.Progress = run.Progress
		capital, err := s.reinsurer.Capital(run.Context(), s.options)
		if err != nil {
			return s.cells.locate(err)
		}
		capitalExhibits{s, capital}.write(run.Analysis())
		return nil
	}, nil
}

func (s *capitalStudy) readLines(in *compute.Inputs, rows *compute.Rows) *compute.Names {
	var names, groups compute.Names
	for r := range rows.Len() {
		severity, generator := rows.Get(r, lineSeverityField), rows.Get(r, generatorField)
		input.NonNegative(in, severity)
		line := ReinsuredLine{Name: rows.Get(r, lineField).Text(), Group: groupName(&groups, rows.Get(r, lineGroupField).Text()),
			Severity: severity.Dist, Contagion: rows.Get(r, contagionField).Number, Generator: generator.Number}
		names.Add(line.Name)
		s.reinsurer.Lines = append(s.reinsurer.Lines, line)
		s.cells.remember(lineSeverity, severity)
		s.cells.remember(lineGenerator, generator)
	}
	return &names
}

func (s *capitalStudy) readRunOff(in *compute.Inputs, names *compute.Names) {
	rows := in.Table(runOffTable)
	if rows == nil {
		in.Warn("There is no Run-off table, so capital is held for one year only. That understates the charge of any line that takes longer to settle.")
	}
	if rows == nil || in.Err() != nil {
		return
	}
	byLine := make([][]int, len(names.List))
	for r := range rows.Len() {
		input.NonNegative(in, rows.Get(r, openSeverityField))
		switch i, age := names.Find(in, rows.Get(r, lineField).Cell, "a line in Lines"), rows.Get(r, runOffAgeField); {
		case i >= 0 && age.Int() > 0:
			byLine[i] = append(byLine[i], r)
		case i >= 0 && (rows.Get(r, unpaidField).Number != 1 || rows.Get(r, openSeverityField).Given):
			in.Refuse(age.Faultf("at age 0 all is unpaid and the severity is the line's; start the ages at 1"))
		}
	}
	var rising, settled []string
	for i, own := range byLine {
		line := &s.reinsurer.Lines[i]
		slices.SortStableFunc(own, func(a, b int) int { return rows.Get(a, runOffAgeField).Int() - rows.Get(b, runOffAgeField).Int() })
		for n, r := range own {
			if age := rows.Get(r, runOffAgeField); age.Int() != n+1 {
				in.Refuse(age.Faultf("the run-off of %s has age %d where age %d should come; list each age once, with no gaps", line.Name, age.Int(), n+1))
				break
			}
			line.RunOff = append(line.RunOff, RunOff{rows.Get(r, unpaidField).Number, rows.Get(r, openSeverityField).Dist})
			if line.at(n+1).Unpaid > line.at(n).Unpaid && !slices.Contains(rising, line.Name) {
				rising = append(rising, line.Name)
			}
		}
		if own == nil {
			settled = append(settled, line.Name)
		}
	}
	if rising != nil {
		in.Warn("The unpaid share of %s rises with age. Check that the table gives what is still open, not what is paid.", compute.Some(rising))
	}
	if settled != nil {
		in.Warn("The Run-off table has no rows for %s, whose capital is held for one year only.", compute.Some(settled))
	}
}

func (s *capitalStudy) readPriorYears(in *compute.Inputs) {
	older := slices.ContainsFunc(s.reinsurer.Treaties, func(t Treaty) bool { return t.Age > 0 })
	chosen := in.Get(priorYearsField).Word
	if chosen == "" {
		if chosen = "steady"; older {
			chosen = "listed"
		}
		in.Assume(priorYearsField, compute.Str(chosen))
	}
	if s.reinsurer.Steady = chosen == "steady"; s.reinsurer.Steady && older {
		in.Warn("Prior years are steady, and older contracts are listed too. If those are earlier years of contracts in force, they are counted twice.")
	}
}
