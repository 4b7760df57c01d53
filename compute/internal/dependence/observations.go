// Package dependence declares and reads the inputs that say how risks move
// together: observations, and matrices of correlations.
package dependence

import (
	"cmp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// ObservationsTable has a row for each observation and a column for each variable.
var ObservationsTable = &compute.TableSpec{
	Caption: "Observations", Help: "Amounts observed together, such as each line's loss ratio by year. An empty cell is a missing value.",
	Others: "a first column that labels the rows, then one column for each variable",
	Blank:  [][]string{{"Year", "First variable", "Second variable"}},
}

var observed = &compute.Field{Label: "Value", Type: compute.Amount, MayBeEmpty: true}

// Observations are variables on shared rows.
type Observations struct {
	Rows *compute.Rows
	// Names are the variables' headers as typed.
	Names []string
	// Values holds each variable by row, with NaN where it is missing.
	Values [][]float64

	columns []int
}

// ReadObservations reads [ObservationsTable], or gives nil if there is none. It
// refuses text among the numbers, a repeated header and fewer than two variables.
func ReadObservations(in *compute.Inputs) *Observations {
	rows := in.Table(ObservationsTable)
	if rows == nil {
		return nil
	}
	o := &Observations{Rows: rows}
	for _, col := range rows.Others() {
		if col == 0 {
			continue
		}
		header := rows.Table.Columns[col].Header
		if header.String() == "" {
			in.Refuse(reader.Faultf(header.At, "this column has no header; type the variable's name"))
		}
		o.Names, o.columns = append(o.Names, header.String()), append(o.columns, col)
		o.Values = append(o.Values, rows.Numbers(rows.Bind(col, observed)))
	}
	if len(o.Names) < 2 {
		in.Refuse(rows.Faultf("the Observations table has %s; label the rows in its first column, and add at least two columns of numbers after that",
			compute.Counted(len(o.Names), "variable", "variables")))
	}
	return o
}

// Cell gives the cell of a variable in a row.
func (o *Observations) Cell(variable, row int) reader.Cell {
	return o.Rows.Table.Cell(row, o.columns[variable])
}

// Label gives the cell that labels a row.
func (o *Observations) Label(row int) reader.Cell { return o.Rows.Table.Cell(row, 0) }

// Index finds the variable with a name, with or without its header's units; -1 if there is none.
func (o *Observations) Index(name string) int {
	var typed, bare compute.Names
	for i, col := range o.columns {
		typed.Add(o.Names[i])
		bare.Add(cmp.Or(o.Rows.Table.Columns[col].Name, o.Names[i]))
	}
	if i := typed.Index(name); i >= 0 || len(bare.List) < len(o.Names) {
		return i
	}
	return bare.Index(name)
}
