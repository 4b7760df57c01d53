package dependence

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/reader"
)

// The parameters and the table that state correlations.
var (
	Correlation = &compute.Field{Label: "Correlation", Type: compute.Factor, Range: compute.AtLeast(-1).AtMost(1), Otherwise: "0",
		Help: "The correlation of every pair that has none of its own."}
	CorrelationType = &compute.Field{Label: "Correlation type", Default: "linear", Help: "What the entered correlations measure.",
		Choices: []compute.Choice{{ID: "linear", Also: []string{"Pearson"}}, {ID: "spearman", Label: "Spearman"}, {ID: "kendall", Label: "Kendall"}}}
	CorrelationsTable = anyMatrix(MatrixTable("Correlations", "The correlation of each pair. One triangle is enough."))
)

// MatrixTable declares a matrix of correlations that is known by its caption.
func MatrixTable(caption, help string) *compute.TableSpec {
	return &compute.TableSpec{
		Caption: caption, Kind: reader.Matrix, Help: help, Others: "the same names across the header and down the first column",
		Blank: [][]string{{"Name", "First", "Second"}},
	}
}

// anyMatrix lets the declaration take a matrix whatever its caption.
func anyMatrix(spec *compute.TableSpec) *compute.TableSpec {
	spec.Also, spec.AnyCaption = []string{"Correlation matrix"}, true
	return spec
}

// Entered is the correlations of some named things, as the user gave them.
type Entered struct {
	Labels []string
	// Entries is symmetric. An entry's Number is NaN until something supplies it.
	Entries [][]compute.Entry
}

// None gives correlations of which none is known yet.
func None(labels []string) Entered {
	e := Entered{labels, make([][]compute.Entry, len(labels))}
	for i := range labels {
		e.Entries[i] = make([]compute.Entry, len(labels))
		for j := range labels {
			e.Entries[i][j].Number = math.NaN()
		}
	}
	return e
}

// Read reads a matrix of correlations, in the order of the labels; nil rows give
// [None]. What says what a label should be, as "a risk in Risks". A cell may hold
// one of the words in place of a figure.
func Read(in *compute.Inputs, rows *compute.Rows, labels []string, what string, words ...compute.Choice) Entered {
	if rows == nil {
		return None(labels)
	}
	entry := *Correlation
	entry.Choices = words
	m := input.ReadMatrix(in, rows, input.MatrixOptions{Entry: &entry, Labels: labels, What: what})
	for i, row := range m.Entries {
		if own := row[i]; math.Abs(own.Number-1) > 1e-9 {
			in.Refuse(own.Faultf("the correlation of %s with itself is %s; type 1, or empty the cell", m.Labels[i], own.Text()))
		}
	}
	return Entered{m.Labels, m.Entries}
}

// Set supplies one pair's correlation.
func (e Entered) Set(i, j int, entry compute.Entry) { e.Entries[i][j], e.Entries[j][i] = entry, entry }

// Fill gives the fallback to each pair that has no correlation. If the user
// typed no fallback it gives 0, with a warning. Pairs for which matters is
// false are filled silently; a nil matters means that all do.
func (e Entered) Fill(in *compute.Inputs, fallback compute.Entry, matters func(i, j int) bool) {
	e.Complete(in.Warn, fallback, matters)
}

// Complete is Fill for correlations that are known only once a calculation runs.
func (e Entered) Complete(warn func(format string, args ...any), fallback compute.Entry, matters func(i, j int) bool) {
	if !fallback.Given {
		fallback = compute.Entry{}
	}
	var assumed []string
	for i, row := range e.Entries {
		for j := i + 1; j < len(row); j++ {
			if !math.IsNaN(row[j].Number) {
				continue
			}
			e.Set(i, j, fallback)
			if !fallback.Given && (matters == nil || matters(i, j)) {
				assumed = append(assumed, e.Labels[i]+" with "+e.Labels[j])
			}
		}
	}
	if assumed != nil {
		warn("No correlation is given for %s. Each is taken as 0, which is the optimistic guess.", compute.Some(assumed))
	}
}

// Linear gives the filled correlations as linear ones, unrepaired. The kind is
// a choice of [CorrelationType].
func (e Entered) Linear(kind string) *mat.SymDense {
	m := copula.Equicorrelated(len(e.Labels), 0)
	for i, row := range e.Entries {
		for j := range i {
			m.SetSym(i, j, ToLinear(kind, row[j].Number))
		}
	}
	return m
}

// ToLinear converts a correlation of a kind that [CorrelationType] names.
func ToLinear(kind string, correlation float64) float64 {
	switch kind {
	case "spearman":
		return copula.LinearFromSpearman(correlation)
	case "kendall":
		return copula.LinearFromKendall(correlation)
	}
	return correlation
}

// Repair repairs linear correlations if they need it, and then says so through
// warn, which is the Warn of an Inputs or an Analysis. What names them, as "correlations".
func Repair(warn func(format string, args ...any), what string, linear mat.Symmetric) (copula.Repaired, error) {
	r, err := copula.Repair(linear)
	if err == nil && r.Altered() {
		warn("The %s cannot all hold at once: their smallest eigenvalue is %s. They are shrunk in proportion until they can, and the largest change is %s.",
			what, compute.Number.Prose(r.SmallestEigenvalue), compute.Number.Prose(r.LargestChange))
	}
	return r, err
}
