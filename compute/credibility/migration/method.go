package migration

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/field"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/compute/markov"
	"github.com/exhibit/exhibit/reader"
)

var (
	heterogeneity = &compute.Field{
		Label:   "Heterogeneity",
		Type:    compute.Factor,
		Range:   input.ZeroToOne,
		Default: "0",
		Help:    "The weight on the part of each unit that has a type of its own.",
	}
	unitShock = &compute.Field{
		Label:   "Shock variance",
		Type:    compute.Number,
		Range:   compute.AtLeast(0),
		Default: "0",
		Help:    "The variance of a yearly shock that hits every unit of the risk alike.",
	}
	wholeLag = &compute.Field{
		Label:   "Lag",
		Type:    compute.Count,
		Range:   field.YearRange,
		Default: "1",
		Help:    field.Lag.Help,
	}

	unitVariance = input.Otherwise(field.TypeVariance, "the mean, as for Poisson counts")
	wholeYears   = &compute.Field{
		Label: "Years",
		Type:  compute.Count,
		Range: field.YearRange,
		Help:  "Years of experience.",
	}
	chance = &compute.Field{Label: "Chance", Type: compute.Percent, Range: input.ZeroToOne}

	movingTypesTable = &compute.TableSpec{
		Caption:  "Risk types",
		Needed:   true,
		Help:     "The types between which risks move, with figures for one unit and year.",
		Required: []*compute.Field{field.TypeName, field.TypeMean},
		Optional: []*compute.Field{unitVariance},
		Key:      []*compute.Field{field.TypeName},
	}
	transitionsTable = &compute.TableSpec{
		Caption: "Transitions",
		Kind:    reader.Matrix,
		Needed:  true,
		Help:    "The yearly chance that the whole risk moves from the row's type to the column's. An empty cell is 0.",
		Others:  "one column for each type, as down the side",
		Blank:   [][]string{{"From", "Type 1", "Type 2"}},
	}
	subunitTable = &compute.TableSpec{
		Caption: "Subunit transitions",
		Kind:    reader.Matrix,
		Help:    "The same for each unit alone. Without it, units move as in Transitions.",
		Others:  transitionsTable.Others,
		Blank:   transitionsTable.Blank,
	}
	sizesTable      = field.List("Sizes", field.Size, "The numbers of units in a risk, in place of 1.")
	wholeYearsTable = field.List("Year counts", wholeYears,
		"The lengths of experience to show, in place of 1, 2, 3, 5 and 10 years.")
)

// Method declares markov-credibility.
var Method = &compute.Method{
	ID:    "markov-credibility",
	Title: "Credibility when risks move between types",
	Question: "If insureds migrate between grades at known rates, how fast does experience go stale, and what is it " +
		"worth?",
	Source:  field.ShiftingPaper + ".",
	Params:  []*compute.Field{heterogeneity, unitShock, wholeLag},
	Tables:  []*compute.TableSpec{movingTypesTable, transitionsTable, subunitTable, sizesTable, wholeYearsTable},
	Unasked: "on the tables Risk types and Transitions",
	Applies: applies,
	Joins:   true,
	Prepare: prepare,
}

func applies(in *compute.Inputs) bool {
	return in.Has(movingTypesTable) && in.Has(transitionsTable)
}

// namedChain is a chain as it was typed.
type namedChain struct {
	Migration
	name    compute.Value
	chances input.Matrix
}

type study struct {
	Risk
	names            []string
	means, variances []compute.Entry
	chains           []namedChain // the subunits' only if it was given
	sizes, years     []compute.Value
	lag              int
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	s := &study{
		Risk:  Risk{Heterogeneity: in.Get(heterogeneity).Number, ShockVariance: in.Get(unitShock).Number},
		lag:   in.Get(wholeLag).Int(),
		sizes: field.Listed(in, sizesTable, 1),
		years: field.Listed(in, wholeYearsTable, 1, 2, 3, 5, 10),
	}
	types := in.Table(movingTypesTable)
	whole := in.Table(transitionsTable)
	subunit := in.Table(subunitTable)
	for row := range types.Len() {
		mean := types.Get(row, field.TypeMean)
		s.names = append(s.names, types.Get(row, field.TypeName).Text())
		s.means = append(s.means, mean)
		s.variances = append(s.variances, types.Get(row, unitVariance).Or(mean))
		if s.variances[row].Number < 0 {
			in.Refuse(mean.Faultf("a negative mean cannot stand for the variance; type a Variance in this row"))
		}
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if numeric.AllEqual(types.Numbers(field.TypeMean)...) {
		return nil, types.Faultf("the types all have one mean, so experience tells nothing; give them different means")
	}
	s.readChain(in, whole, compute.Word("risk", "Whole risk"))
	if subunit != nil {
		s.readChain(in, subunit, compute.Word("subunit", "Subunit"))
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	s.Whole, s.Subunit = s.chains[0].Migration, s.chains[len(s.chains)-1].Migration
	if subunit != nil && s.Heterogeneity == 0 {
		in.Warn("Heterogeneity is 0, so the subunits' moves change no credibility.")
	}
	return s.calculate, nil
}

func (s *study) readChain(in *compute.Inputs, table *compute.Rows, name compute.Value) {
	const what = "a type in Risk types"
	var names compute.Names
	for _, n := range s.names {
		names.Add(n)
	}
	var down, across []reader.Cell
	for row := range table.Len() {
		down = append(down, table.Table.Cell(row, 0))
	}
	for _, col := range slices.DeleteFunc(table.Others(), func(col int) bool { return col == 0 }) {
		across = append(across, table.Table.Columns[col].Header)
	}
	for _, label := range slices.Concat(down, across) {
		names.Find(in, label, what)
	}
	if in.Err() == nil && min(len(down), len(across)) < len(s.names) {
		in.Refuse(table.Faultf("the matrix needs a row and a column for each of %s; add those that it lacks",
			compute.Some(s.names)))
	}
	if in.Err() != nil {
		return
	}
	c := namedChain{
		name: name,
		chances: input.ReadMatrix(in, table, input.MatrixOptions{
			Entry:      chance,
			Labels:     s.names,
			What:       what,
			Asymmetric: true,
		}),
	}
	if in.Err() != nil {
		return
	}
	rows := make([][]float64, len(s.names))
	for _, label := range down {
		from := names.Index(label.String())
		rows[from] = numbers(c.chances.Entries[from])
		if !markov.AddsToOne(rows[from]) {
			in.Refuse(reader.Faultf(label.At, "the chances of moving from %s add to %s; make the row add to 100%%",
				label, compute.Percent.Digits(4).Prose(floats.Sum(rows[from]))))
		}
	}
	chain, err := markov.New(rows)
	if err == nil {
		c.Migration, err = New(chain, numbers(s.means), numbers(s.variances))
	}
	if errors.Is(err, markov.ErrNoUniqueSteadyState) {
		in.Refuse(table.Faultf("%v, since some types never reach one another; link them, or for types that never "+
			"change use buhlmann-credibility", err))
	} else if err != nil && in.Err() == nil {
		in.Refuse(table.Faultf("%v; check the chances", err))
	}
	s.chains = append(s.chains, c)
}

// numbers gives the entries' figures, with 0 for an empty one.
func numbers(entries []compute.Entry) []float64 {
	xs := make([]float64, len(entries))
	for i, e := range entries {
		xs[i] = numeric.FirstKnown(e.Number, 0)
	}
	return xs
}
