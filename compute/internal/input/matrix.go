package input

import (
	"math"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Matrix is a square table with the same labels across the header and down the first column.
type Matrix struct {
	Labels  []string
	Entries [][]compute.Entry // by row, then column; not Given where the table has none
}

// At gives an entry's figure; NaN where the table has none.
func (m Matrix) At(i, j int) float64 { return m.Entries[i][j].Number }

// MatrixOptions say how a matrix is read.
type MatrixOptions struct {
	Entry *compute.Field // the type and range of the figures
	// Labels are the data's names, which set the order of the result. With none, the table's own do.
	Labels     []string
	What       string // what a label should be, as "a line in Lines"
	Asymmetric bool
}

// ReadMatrix reads a table declared with the Kind Matrix and with Others. In a
// symmetric one either triangle is enough, and mirror cells that disagree are refused.
func ReadMatrix(in *compute.Inputs, rows *compute.Rows, opt MatrixOptions) Matrix {
	t := rows.Table
	var down, across []reader.Cell
	for r := range t.Len() {
		down = append(down, t.Cell(r, 0))
	}
	var cols []int
	for _, col := range rows.Others() {
		if col > 0 {
			cols, across = append(cols, col), append(across, t.Columns[col].Header)
		}
	}
	var names compute.Names
	for _, label := range opt.Labels {
		names.Add(label)
	}
	for i := 0; opt.Labels == nil && i < len(down); i++ {
		names.Add(down[i].String())
	}
	rowAt, colAt := place(in, &names, down, opt), place(in, &names, across, opt)

	m := Matrix{Labels: names.List, Entries: make([][]compute.Entry, len(names.List))}
	for i := range m.Entries {
		m.Entries[i] = make([]compute.Entry, len(names.List))
		for j := range m.Entries[i] {
			m.Entries[i][j].Number = math.NaN()
		}
	}
	entry := *opt.Entry
	entry.MayBeEmpty = true
	for k, j := range colAt {
		column := rows.Bind(cols[k], &entry)
		for r, i := range rowAt {
			if e := rows.Get(r, column); i >= 0 && j >= 0 {
				m.Entries[i][j] = e
			}
		}
	}
	if !opt.Asymmetric && in.Err() == nil {
		m.mirror(in)
	}
	return m
}

// place gives each label's index among the names. One that the data lack is
// passed over, unless the matrix also lacks one of theirs: then it is misspelled.
func place(in *compute.Inputs, names *compute.Names, labels []reader.Cell, opt MatrixOptions) []int {
	at := make([]int, len(labels))
	seen := map[int]bool{}
	for k, c := range labels {
		if at[k] = names.Index(c.String()); at[k] < 0 {
			continue
		}
		if seen[at[k]] {
			in.Refuse(reader.Faultf(c.At, "%q stands twice in the matrix; keep one", c))
		}
		seen[at[k]] = true
	}
	for k, c := range labels {
		switch {
		case at[k] >= 0:
		case opt.Labels == nil:
			names.Find(in, c, "among the labels down the side")
		case len(seen) < len(names.List):
			names.Find(in, c, opt.What)
		default:
			in.Note("The matrix names %s, which is not %s and is passed over.", c, opt.What)
		}
	}
	return at
}

func (m Matrix) mirror(in *compute.Inputs) {
	for i := range m.Entries {
		for j := range i {
			lower, upper := m.Entries[i][j], m.Entries[j][i]
			if lower.Given && upper.Given && math.Abs(lower.Number-upper.Number) > 1e-9*math.Abs(upper.Number)+1e-12 {
				in.Refuse(lower.Faultf("%s differs from its mirror cell %s, which has %s; make them agree, or empty one", lower.Text(), upper.Cell.At.Ref(), upper.Text()))
			}
			m.Entries[i][j], m.Entries[j][i] = lower.Or(upper), upper.Or(lower)
		}
	}
}
