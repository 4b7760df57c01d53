package byyear

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility/internal/covariance"
	"github.com/exhibit/exhibit/compute/internal/input"
	"github.com/exhibit/exhibit/compute/internal/numeric"
	"github.com/exhibit/exhibit/reader"
)

var (
	covarianceEntry = &compute.Field{Label: "Covariance", Type: compute.Number}

	errorsTable = &compute.TableSpec{
		Caption:   "Estimation error",
		Qualified: true,
		Many:      true,
		Kind:      reader.Matrix,
		Help: "Covariances of the errors made in developing or trending the years. " +
			"There may be several, each named after a colon, as in Estimation error: trend. An empty pair is 0.",
		Others: "one column for each year, as down the side",
		Blank:  [][]string{{"Year", "1", "2", "3"}},
	}
	covariancesTable = &compute.TableSpec{
		Caption: "Covariances",
		Kind:    reader.Matrix,
		Help:    "Covariances among the data years and the target year, in place of the formula.",
		Others:  "one column for each year, as down the side",
		Blank:   [][]string{{"Year", "1", "2", "3", "4"}},
	}
)

// yearMatrix is a symmetric matrix labeled by year.
type yearMatrix struct {
	input.Matrix
	name  string
	table *compute.Rows
	index map[int64]int // by yearKey
}

// yearKey rounds a year, so that a latest year plus a fractional lag finds its label.
func yearKey(year float64) int64 { return int64(math.Round(year * 1e6)) }

func sameYear(a, b float64) bool { return math.Abs(a-b) < 1e-6 }

// labelYear reads a label as a year; NaN if it is none.
func labelYear(c reader.Cell) float64 {
	if c.Kind == reader.Number {
		return c.Number
	}
	if year, ok := dataYear.FromText(c); ok {
		return year
	}
	return math.NaN()
}

func readYearMatrix(in *compute.Inputs, table *compute.Rows) *yearMatrix {
	if table == nil {
		return nil
	}
	m := &yearMatrix{
		Matrix: input.ReadMatrix(in, table, input.MatrixOptions{Entry: covarianceEntry}),
		table:  table,
		index:  map[int64]int{},
	}
	for row := 0; row < table.Len() && in.Err() == nil; row++ {
		label := table.Table.Cell(row, 0)
		switch diagonal := m.Entries[row][row]; {
		case math.IsNaN(labelYear(label)):
			in.Refuse(reader.Faultf(label.At, "%q is not a year; label the matrix by year, the target too", label))
		case diagonal.Cell.At.Row == 0:
			in.Refuse(reader.Faultf(label.At, "the matrix has no column for %s; add one", label))
		case diagonal.Number < 0:
			in.Refuse(diagonal.Faultf("a variance cannot be negative; type 0 or more"))
		default:
			m.index[yearKey(labelYear(label))] = row
		}
	}
	return m
}

func readErrors(in *compute.Inputs) []*yearMatrix {
	var all []*yearMatrix
	for _, table := range in.Tables(errorsTable) {
		m := readYearMatrix(in, table)
		words := strings.Fields(strings.NewReplacer(":", " ", "_", " ").Replace(table.Table.Caption))
		m.name = cmp.Or(strings.Trim(strings.Join(words[min(2, len(words)):], " "), " ()-–,"), errorsTable.Caption)
		if slices.ContainsFunc(all, func(other *yearMatrix) bool { return strings.EqualFold(other.name, m.name) }) {
			in.Refuse(table.Faultf("two matrices of estimation error have one name; rename or remove one"))
		}
		all = append(all, m)
	}
	return all
}

func chooseErrors(in *compute.Inputs, all []*yearMatrix, choice compute.Entry) []*yearMatrix {
	var names compute.Names
	for _, m := range all {
		names.Add(m.name)
	}
	switch i := names.Index(choice.Text()); {
	case reader.Key(choice.Text()) == "all":
		return all
	case i >= 0:
		return all[i : i+1]
	case reader.Key(choice.Text()) != "none":
		in.Refuse(choice.Faultf("no matrix of estimation error is named %q; type %s", choice.Text(),
			compute.Enumerate(append([]string{"all", "none"}, names.List...), "or")))
	}
	return nil
}

// require refuses a matrix that lacks one of the years.
func (m *yearMatrix) require(in *compute.Inputs, years []covariance.Period) bool {
	for _, y := range years {
		if _, ok := m.index[yearKey(y.Year)]; !ok {
			in.Refuse(m.table.Faultf("the matrix lacks the year %s; add a row and a column for it",
				compute.Year.Prose(y.Year)))
			return false
		}
	}
	return true
}

// requireFilled is require for a matrix that stands alone, and so needs every variance.
func (m *yearMatrix) requireFilled(in *compute.Inputs, years []covariance.Period) {
	if !m.require(in, years) {
		return
	}
	for _, a := range years {
		if e := m.entry(a, a); !(e.Number > 0) {
			in.Refuse(e.Faultf("the year %s has no variance; type one above 0", compute.Year.Prose(a.Year)))
		}
		if slices.ContainsFunc(years, func(b covariance.Period) bool { return !m.entry(a, b).Given }) {
			in.Warn("Some pairs of years are empty in Covariances, and are taken as 0.")
		}
	}
}

func (m *yearMatrix) entry(a, b covariance.Period) compute.Entry {
	return m.Entries[m.index[yearKey(a.Year)]][m.index[yearKey(b.Year)]]
}

func (m *yearMatrix) between(a, b covariance.Period) float64 {
	return numeric.FirstKnown(m.entry(a, b).Number, 0)
}
