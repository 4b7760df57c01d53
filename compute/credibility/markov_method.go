package credibility

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/markov"
	"github.com/exhibit/exhibit/reader"
)

var (
	heterogeneity = &compute.Field{Label: "Heterogeneity", Type: compute.Factor, Range: unit, Default: "0", Help: "The weight on the part of each unit that has a type of its own."}
	unitShock     = &compute.Field{Label: "Shock variance", Type: compute.Number, Range: compute.AtLeast(0), Default: "0", Help: "The variance of a yearly shock that hits every unit of the risk alike."}
	wholeLag      = &compute.Field{Label: "Lag", Type: compute.Count, Range: yearRange, Default: "1", Help: lag.Help}

	unitVariance = input.Otherwise(typeVariance, "the mean, as for Poisson counts")
	wholeYears   = &compute.Field{Label: "Years", Type: compute.Count, Range: yearRange, Help: "Years of experience."}
	chance       = &compute.Field{Label: "Chance", Type: compute.Percent, Range: unit}

	movingTypesTable = &compute.TableSpec{Caption: "Risk types", Needed: true, Help: "The types between which risks move, with figures for one unit and year.",
		Required: []*compute.Field{typeName, typeMean}, Optional: []*compute.Field{unitVariance}, Key: []*compute.Field{typeName}}
	transitionsTable = &compute.TableSpec{Caption: "Transitions", Kind: reader.Matrix, Needed: true,
		Help:   "The yearly chance that the whole risk moves from the row's type to the column's. An empty cell is 0.",
		Others: "one column for each type, as down the side", Blank: [][]string{{"From", "Type 1", "Type 2"}}}
	subunitTable = &compute.TableSpec{Caption: "Subunit transitions", Kind: reader.Matrix, Help: "The same for each unit alone. Without it, units move as in Transitions.",
		Others: transitionsTable.Others, Blank: transitionsTable.Blank}
	markovSizes     = sizesTable("The numbers of units in a risk, in place of 1.")
	wholeYearsTable = &compute.TableSpec{Caption: "Year counts", Help: "The lengths of experience to show, in place of 1, 2, 3, 5 and 10 years.",
		Required: []*compute.Field{wholeYears}, Key: []*compute.Field{wholeYears}}
)

// MarkovMethod declares markov-credibility.
var MarkovMethod = &compute.Method{
	ID:       "markov-credibility",
	Title:    "Credibility when risks move between types",
	Question: "If insureds migrate between grades at known rates, how fast does experience go stale, and what is it worth?",
	Source:   shiftingPaper + ".",
	Params:   []*compute.Field{heterogeneity, unitShock, wholeLag},
	Tables:   []*compute.TableSpec{movingTypesTable, transitionsTable, subunitTable, markovSizes, wholeYearsTable},
	Prepare:  prepareMarkov,
}

// namedChain is a chain as it was typed.
type namedChain struct {
	Migration
	name    compute.Value
	chances input.Matrix
}

type markovStudy struct {
	MigratingRisk
	names            []string
	means, variances []compute.Entry
	chains           []namedChain // the subunits' only if it was given
	sizes, years     []compute.Value
	lag              int
}

func prepareMarkov(in *compute.Inputs) (compute.Calculation, error) {
	s := &markovStudy{MigratingRisk: MigratingRisk{Heterogeneity: in.Get(heterogeneity).Number, ShockVariance: in.Get(unitShock).Number}, lag: in.Get(wholeLag).Int(),
		sizes: listed(in.Table(markovSizes), size, 1), years: listed(in.Table(wholeYearsTable), wholeYears, 1, 2, 3, 5, 10)}
	types, whole, subunit := in.Table(movingTypesTable), in.Table(transitionsTable), in.Table(subunitTable)
	for row := range types.Len() {
		mean := types.Get(row, typeMean)
		s.names, s.means, s.variances = append(s.names, types.Get(row, typeName).Text()), append(s.means, mean), append(s.variances, types.Get(row, unitVariance).Or(mean))
		if s.variances[row].Number < 0 {
			in.Refuse(mean.Faultf("a negative mean cannot stand for the variance; type a Variance in this row"))
		}
	}
	if err := in.Err(); err != nil {
		return nil, err
	}
	if allEqual(types.Numbers(typeMean)) {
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

func (s *markovStudy) readChain(in *compute.Inputs, table *compute.Rows, name compute.Value) {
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
		in.Refuse(table.Faultf("the matrix needs a row and a column for each of %s; add those that it lacks", compute.Some(s.names)))
	}
	if in.Err() != nil {
		return
	}
	c := namedChain{name: name, chances: input.ReadMatrix(in, table, input.MatrixOptions{Entry: chance, Labels: s.names, What: what, Asymmetric: true})}
	if in.Err() != nil {
		return
	}
	rows := make([][]float64, len(s.names))
	for _, label := range down {
		from := names.Index(label.String())
		if rows[from] = numbers(c.chances.Entries[from]); !markov.AddsToOne(rows[from]) {
			in.Refuse(reader.Faultf(label.At, "the chances of moving from %s add to %s; make the row add to 100%%", label, compute.Percent.Digits(4).Prose(floats.Sum(rows[from]))))
		}
	}
	chain, err := markov.New(rows)
	if err == nil {
		c.Migration, err = NewMigration(chain, numbers(s.means), numbers(s.variances))
	}
	if errors.Is(err, markov.ErrNoUniqueSteadyState) {
		in.Refuse(table.Faultf("%v, since some types never reach one another; link them, or for types that never change use buhlmann-credibility", err))
	} else if err != nil && in.Err() == nil {
		in.Refuse(table.Faultf("%v; check the chances", err))
	}
	s.chains = append(s.chains, c)
}

// numbers gives the entries' figures, with 0 for an empty one.
func numbers(entries []compute.Entry) []float64 {
	xs := make([]float64, len(entries))
	for i, e := range entries {
		xs[i] = numberOr(e, 0)
	}
	return xs
}
