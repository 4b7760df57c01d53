package exhibit

import (
	"cmp"
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// Largest gives the indexes of up to so many of n things, the largest first.
func Largest(n, most int, size func(i int) float64) []int {
	order := Indexes(n)
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(size(b), size(a)), a-b) })
	return order[:min(n, most)]
}

// LargestRows selects up to so many of a table's first n rows, the largest in a column first.
func LargestRows(t *compute.Table, id string, n, most int) compute.Selection {
	col := t.Col(id)
	size := func(row int) float64 { return t.Rows[row][col].Float() }
	return compute.Selection{Table: t, Rows: Largest(n, most, size)}
}

// Curve is a series of figures that stand in no table.
func Curve(name string, xs, ys []float64) compute.Series {
	return compute.Series{Name: name, X: compute.Nums(xs...), Y: compute.Nums(ys...)}
}

// Drawn gives a series with a stroke of its own.
func Drawn(s compute.Series, stroke compute.Stroke) compute.Series {
	s.Stroke = stroke
	return s
}

// MostPoints is how many points a scatter chart draws.
const MostPoints = 2000

// Thinned is a Curve of at most MostPoints, and says that it keeps one point in so many.
func Thinned(name string, xs, ys []float64) (s compute.Series, stride int) {
	s.Name = name
	stride = (len(xs) + MostPoints - 1) / MostPoints
	for i := 0; i < len(xs); i += stride {
		s.X = append(s.X, compute.Num(xs[i]))
		s.Y = append(s.Y, compute.Num(ys[i]))
	}
	return s, stride
}
