// Package rankcorrelation measures how strongly observed amounts move together, and gives the copula
// parameters that this implies, after Wang (1998).
//
// For each pair of variables it has Pearson's correlation with the bounds that their distributions
// allow, Spearman's ρ, which is the correlation of the ranks, and Kendall's
//
//	τ = (concordant - discordant pairs of rows) / all pairs of rows
//
// A normal copula then has the parameter sin(πτ/2). The mathematics is in packages rank and copula.
package rankcorrelation

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/internal/dependence"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/rank"
	"github.com/exhibit/exhibit/reader"
)

// Method declares rank-correlation.
var Method = &compute.Method{
	ID:       "rank-correlation",
	Title:    "Correlation measures",
	Question: "How strongly do these observed amounts move together, and which copula parameters does that imply?",
	Source:   words.Wang + ", sections 5 and 8.",
	Tables:   []*compute.TableSpec{dependence.ObservationsTable, claimsTable},
	Unasked: "on a table captioned Observations with two or more columns of numbers, and on a claim list that " +
		"has ALAE",
	Applies: func(in *compute.Inputs) bool {
		return slices.ContainsFunc(in.Peek(dependence.ObservationsTable), hasTwoVariables) ||
			slices.ContainsFunc(in.Peek(claimsTable), hasALAE)
	},
	Prepare: prepare,
}

var (
	alaeField   = &compute.Field{Label: "ALAE", Type: compute.Amount, Help: "The claim's allocated expense."}
	claimsTable = input.ClaimList("Claims with their expense. Used only with no Observations.", alaeField)
)

func hasALAE(t *reader.Table) bool { return t.Column(alaeField.Label) >= 0 }

func hasTwoVariables(t *reader.Table) bool {
	numbers := 0
	for col := 1; col < len(t.Columns); col++ {
		for r := range t.Len() {
			if t.Cell(r, col).Kind == reader.Number {
				numbers++
				break
			}
		}
	}
	return numbers >= 2
}

// study is some variables on shared rows.
type study struct {
	names  []string
	values [][]float64
	cell   func(variable, row int) reader.Cell
	label  func(row int) compute.Value
}

func prepare(in *compute.Inputs) (compute.Calculation, error) {
	var s study
	if o := dependence.ReadObservations(in); o != nil {
		s = study{
			names:  o.Names,
			values: o.Values,
			cell:   o.Cell,
			label:  func(r int) compute.Value { return rowLabel(o.Label(r), r) },
		}
	} else if slices.ContainsFunc(in.Peek(claimsTable), hasALAE) {
		s = readLossAndALAE(in)
	} else {
		in.Missing("rank-correlation needs a table captioned Observations, or a claim list with the columns Loss " +
			"and ALAE; add one")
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

func readLossAndALAE(in *compute.Inputs) study {
	list := in.Table(claimsTable)
	losses, rows := input.Claims(in, list)
	expenses := make([]float64, len(rows))
	for n, r := range rows {
		expenses[n] = list.Get(r, alaeField).Number
	}
	fields := []*compute.Field{input.Loss, alaeField}
	labels := list.Table.Column(reader.RoleClaim.Headers()...)
	return study{
		names:  []string{input.Loss.Label, alaeField.Label},
		values: [][]float64{losses, expenses},
		cell:   func(variable, n int) reader.Cell { return list.Get(rows[n], fields[variable]).Cell },
		label: func(n int) compute.Value {
			if labels < 0 {
				return compute.Int(rows[n] + 1)
			}
			return rowLabel(list.Table.Cell(rows[n], labels), rows[n])
		},
	}
}
