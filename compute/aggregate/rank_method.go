package aggregate

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/reader"
)

var (
	alaeField       = &compute.Field{Label: "ALAE", Type: compute.Amount, Help: "The claim's allocated expense."}
	rankClaimsTable = input.ClaimList("Claims with their expense. Used only with no Observations.", alaeField)
)

// RankCorrelationMethod declares rank-correlation. Its mathematics is in packages rank and copula.
var RankCorrelationMethod = &compute.Method{
	ID:       "rank-correlation",
	Title:    "Correlation measures",
	Question: "How strongly do these observed amounts move together, and which copula parameters does that imply?",
	Source:   wangSource + ", sections 5 and 8.",
	Tables:   []*compute.TableSpec{dependence.ObservationsTable, rankClaimsTable},
	Unasked:  "on a table captioned Observations with two or more columns of numbers, and on a claim list that has ALAE",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(dependence.ObservationsTable), hasTwoVariables) || slices.ContainsFunc(in.Peek(rankClaimsTable), hasALAE)
	},
	Prepare: prepareRanks,
}

func hasALAE(t *reader.Table) bool { return t.Column(alaeField.Label) >= 0 }

func hasTwoVariables(t *reader.Table) bool {
	numeric := 0
	for col := 1; col < len(t.Columns); col++ {
		for r := range t.Len() {
			if t.Cell(r, col).Kind == reader.Number {
				numeric++
				break
			}
		}
	}
	return numeric >= 2
}

// rankStudy is some variables on shared rows.
type rankStudy struct {
	names  []string
	values [][]float64
	cell   func(variable, row int) reader.Cell
	label  func(row int) compute.Value
}

func prepareRanks(in *compute.Inputs) (compute.Calculation, error) {
	var s rankStudy
	if o := dependence.ReadObservations(in); o != nil {
		s = rankStudy{o.Names, o.Values, o.Cell, func(r int) compute.Value { return rowLabel(o.Label(r), r) }}
	} else if slices.ContainsFunc(in.Peek(rankClaimsTable), hasALAE) {
		s = readLossAndALAE(in)
	} else {
		in.Missing("rank-correlation needs a table captioned Observations, or a claim list with the columns Loss and ALAE; add one")
	}
	return func(run *compute.Run) error {
		pairs, err := rank.Pairs(run.Context(), s.values)
		if err == nil {
			s.write(run.Analysis(), pairs)
		}
		return err
	}, in.Err()
}

// rowLabel gives a row its label as typed, or else its number.
func rowLabel(c reader.Cell, row int) compute.Value {
	if c.Kind == reader.Empty {
		return compute.Int(row + 1)
	}
	return compute.Str(c.String())
}

func readLossAndALAE(in *compute.Inputs) rankStudy {
	list := in.Table(rankClaimsTable)
	losses, rows := input.Claims(in, list)
	expenses := make([]float64, len(rows))
	for n, r := range rows {
		expenses[n] = list.Get(r, alaeField).Number
	}
	fields, labels := []*compute.Field{input.Loss, alaeField}, list.Table.Column(reader.RoleClaim.Headers()...)
	return rankStudy{
		names: []string{input.Loss.Label, alaeField.Label}, values: [][]float64{losses, expenses},
		cell: func(variable, n int) reader.Cell { return list.Get(rows[n], fields[variable]).Cell },
		label: func(n int) compute.Value {
			if labels < 0 {
				return compute.Int(rows[n] + 1)
			}
			return rowLabel(list.Table.Cell(rows[n], labels), rows[n])
		},
	}
}

// present gives the values that are not missing.
func present(values []float64) []float64 { return slices.DeleteFunc(slices.Clone(values), math.IsNaN) }
