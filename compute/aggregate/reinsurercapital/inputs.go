package reinsurercapital

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/aggregate/internal/capacity"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// study is a reinsurer and what to report of it.
type study struct {
	reinsurer         Reinsurer
	options           Options
	returns           capacity.Returns
	level, multiplier compute.Entry
	levels            []float64
	cells             blame.Cells
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		cells:      blame.Cells{},
		level:      in.Get(input.Level),
		levels:     input.Levels(in, input.UsualLevels()),
		returns:    capacity.ReadReturns(in),
		multiplier: in.Get(selectedMultiplierField),
	}
	uncertainty := in.Get(severityUncertaintyField)
	s.reinsurer = Reinsurer{SeverityUncertainty: uncertainty.Number, MixingPoints: in.Get(mixingPointsField).Int()}
	fixed, gridCell := grid.Read(in)
	s.options = Options{Level: s.level.Number, HighestLevel: slices.Max(s.levels), Grid: fixed}
	s.cells.Remember(bookMultiplier, uncertainty)
	s.cells.Remember(grid.Input, gridCell)

	lines, contracts := in.Table(linesTable), in.Table(contractsTable)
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
		return nil, s.cells.Locate(err)
	}
	return func(run *compute.Run) error {
		s.options.Progress = run.Progress
		capital, err := s.reinsurer.Capital(run.Context(), s.options)
		if err != nil {
			return s.cells.Locate(err)
		}
		results{study: s, Capital: capital}.write(run.Analysis())
		return nil
	}, nil
}

func (s *study) readLines(in *compute.Inputs, rows *compute.Rows) *compute.Names {
	var names, groups compute.Names
	for r := range rows.Len() {
		severity := rows.Get(r, lineSeverityField)
		generator := rows.Get(r, generatorField)
		input.NonNegative(in, severity)
		line := ReinsuredLine{
			Name:      rows.Get(r, collective.Line).Text(),
			Group:     collective.GroupName(&groups, rows.Get(r, lineGroupField).Text()),
			Severity:  severity.Dist,
			Contagion: rows.Get(r, contagionField).Number,
			Generator: generator.Number,
		}
		names.Add(line.Name)
		s.reinsurer.Lines = append(s.reinsurer.Lines, line)
		s.cells.Remember(lineSeverity, severity)
		s.cells.Remember(lineGenerator, generator)
	}
	return &names
}

func (s *study) readRunOff(in *compute.Inputs, names *compute.Names) {
	rows := in.Table(runOffTable)
	if rows == nil {
		in.Warn("There is no Run-off table, so capital is held for one year only. " +
			"That understates the charge of any line that takes longer to settle.")
	}
	if rows == nil || in.Err() != nil {
		return
	}
	byLine := make([][]int, len(names.List))
	for r := range rows.Len() {
		input.NonNegative(in, rows.Get(r, openSeverityField))
		switch i, age := names.Find(in, rows.Get(r, collective.Line).Cell, "a line in Lines"), rows.Get(r,
			runOffAgeField); {
		case i >= 0 && age.Int() > 0:
			byLine[i] = append(byLine[i], r)
		case i >= 0 && (rows.Get(r, unpaidField).Number != 1 || rows.Get(r, openSeverityField).Given):
			in.Refuse(age.Faultf("at age 0 all is unpaid and the severity is the line's; start the ages at 1"))
		}
	}
	var rising, settled []string
	for i, own := range byLine {
		line := &s.reinsurer.Lines[i]
		slices.SortStableFunc(own, func(a, b int) int {
			return rows.Get(a, runOffAgeField).Int() - rows.Get(b, runOffAgeField).Int()
		})
		for n, r := range own {
			if age := rows.Get(r, runOffAgeField); age.Int() != n+1 {
				in.Refuse(age.Faultf(
					"the run-off of %s has age %d where age %d should come; list each age once, with no gaps",
					line.Name, age.Int(), n+1))
				break
			}
			line.RunOff = append(line.RunOff, RunOff{
				Unpaid:   rows.Get(r, unpaidField).Number,
				Severity: rows.Get(r, openSeverityField).Dist,
			})
			if line.at(n+1).Unpaid > line.at(n).Unpaid && !slices.Contains(rising, line.Name) {
				rising = append(rising, line.Name)
			}
		}
		if own == nil {
			settled = append(settled, line.Name)
		}
	}
	if rising != nil {
		in.Warn(
			"The unpaid share of %s rises with age. Check that the table gives what is still open, not what is paid.",
			compute.Some(rising))
	}
	if settled != nil {
		in.Warn("The Run-off table has no rows for %s, whose capital is held for one year only.", compute.Some(settled))
	}
}

func (s *study) readPriorYears(in *compute.Inputs) {
	older := slices.ContainsFunc(s.reinsurer.Treaties, func(t Treaty) bool { return t.Age > 0 })
	chosen := in.Get(priorYearsField).Word
	if chosen == "" {
		chosen = "steady"
		if older {
			chosen = "listed"
		}
		in.Assume(priorYearsField, compute.Str(chosen))
	}
	s.reinsurer.Steady = chosen == "steady"
	if s.reinsurer.Steady && older {
		in.Warn("Prior years are steady, and older contracts are listed too. " +
			"If those are earlier years of contracts in force, they are counted twice.")
	}
}
