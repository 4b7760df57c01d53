package aggregateloss

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/lattice"
)

// study is a book and what to report of it, with the cells that they came from.
type study struct {
	book    Book
	options Options
	levels  []float64
	amounts []float64
	layers  []namedLayer
	covers  []lineCover
	level   compute.Entry
	cells   blame.Cells
}

type lineCover struct{ attachment, limit, share compute.Entry }

type namedLayer struct {
	name              string
	attachment, limit compute.Entry
}

func (l namedLayer) top() float64 { return l.attachment.Number + l.limit.Number }

func (l namedLayer) limited() bool { return numeric.Finite(l.top()) }

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{cells: blame.Cells{}}
	names := s.readLines(in)
	s.readModels(in, names)
	s.readOutputs(in)
	if err := in.Err(); err != nil {
		return nil, err
	}
	if _, err := s.book.newCompounding(s.options); err != nil {
		return nil, s.cells.Locate(err)
	}
	return func(run *compute.Run) error {
		s.options.Progress = run.Progress
		losses, err := s.book.Distribute(run.Context(), s.options)
		if err != nil {
			return s.cells.Locate(err)
		}
		results{study: s, Losses: losses}.write(run.Analysis())
		return nil
	}, nil
}

func (s *study) readLines(in *compute.Inputs) *compute.Names {
	table := in.Table(linesTable)
	var names, groups compute.Names
	for r := range max(table.Len(), 1) {
		l := Line{Name: "All"}
		if table != nil {
			l.Name = table.Get(r, collective.Line).Text()
			l.Group = collective.GroupName(&groups, table.Get(r, groupField).Text())
		}
		get := func(f *compute.Field) compute.Entry { return in.Setting(table, r, f) }
		frequency, severity := get(frequencyField), get(severityField)
		if table != nil {
			frequency = frequency.Or(table.Get(r, frequencyField))
			severity = severity.Or(table.Get(r, severityField))
		}
		l.Frequency = readCount(in, frequency, l.Name)
		c := lineCover{
			attachment: get(collective.Attachment),
			limit:      get(collective.Limit),
			share:      get(collective.Share),
		}
		l.Claim = lattice.Payment{
			Severity: severity.Dist,
			Layers:   []lattice.Layer{{Attachment: c.attachment.Number, Limit: c.limit.Number, Share: c.share.Number}},
		}
		s.covers = append(s.covers, c)
		names.Add(l.Name)
		s.book.Lines = append(s.book.Lines, l)
		s.cells.Remember(lineFrequency, frequency)
		s.cells.Remember(lineSeverity, severity)
	}
	if slices.ContainsFunc(s.cells[lineSeverity], untyped) {
		s.readClaims(in, &names, table != nil)
	}
	multiplier := in.Get(severityMultiplierField)
	s.book.Multiplier = multiplier.Dist
	s.cells.Remember(bookMultiplier, multiplier)
	return &names
}

func readCount(in *compute.Inputs, e compute.Entry, line string) dist.Count {
	d := e.Dist
	if d == nil {
		d = dist.Constant{Value: 1}
	}
	count, ok := dist.AsCount(d)
	if !ok {
		in.Refuse(e.Faultf("%s is not a number of claims; type a count, such as poisson(mean=20) or "+
			"negative_binomial(mean=20, variance=50)", e.Text()))
	}
	input.WarnOfFixedCount(in, e, "The frequency of "+line)
	return count
}

func untyped(e compute.Entry) bool { return !e.Given }

// readClaims gives each line that has no severity its rows of the claim list.
func (s *study) readClaims(in *compute.Inputs, names *compute.Names, named bool) {
	list := in.Table(claimsTable)
	losses, rows := input.Claims(in, list)
	byLine := make([][]float64, len(names.List))
	first := slices.IndexFunc(s.cells[lineSeverity], untyped)
	switch {
	case named && list.Has(collective.Line):
		for n, r := range rows {
			if i := names.Find(in, list.Get(r, collective.Line).Cell, "a line in Lines"); i >= 0 {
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
				l.Name, compute.Counted(len(byLine[i]), "listed claim", "listed claims"),
				compute.Amount.Prose(slices.Max(byLine[i])))
		case named:
			in.Refuse(e.Faultf("%s has no Severity; type one, such as lognormal(mean=20000, cv=4), or add its "+
				"claims to a table Claims", l.Name))
		default:
			in.Missing("there is no Severity; add that parameter, such as lognormal(mean=20000, cv=4), or a table " +
				"Lines or Claims")
		}
	}
}

func (s *study) readOutputs(in *compute.Inputs) {
	opt := &s.options
	s.level = in.Get(input.Level)
	s.levels = input.Levels(in, input.UsualLevels())
	opt.Level = s.level.Number
	opt.HighestLevel = slices.Max(s.levels)
	var gridCell compute.Entry
	opt.Grid, gridCell = grid.Read(in)
	s.cells.Remember(grid.Input, gridCell)
	opt.Rounding = in.Get(discretizationField).Word == "rounding"
	opt.Panjer = in.Get(algorithmField).Word == "panjer"

	s.amounts = slices.Compact(slices.Sorted(slices.Values(in.Table(amountsTable).Numbers(amountField))))
	reached := append([]float64{0}, s.amounts...)
	layers := in.Table(layersTable)
	for r := range layers.Len() {
		l := namedLayer{
			name:       layers.Get(r, layerField).Text(),
			attachment: layers.Get(r, collective.Attachment),
			limit:      layers.Get(r, collective.Limit),
		}
		s.layers = append(s.layers, l)
		reached = append(reached, l.attachment.Number)
		if l.limited() {
			reached = append(reached, l.top())
		}
	}
	opt.HighestAmount = slices.Max(reached)
}
