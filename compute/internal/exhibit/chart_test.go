package exhibit_test

import (
	"slices"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func TestLargestRowsKeepTiesInOrderAndNullsLast(t *testing.T) {
	sizes := []float64{9, 2, 5, 5, 7}
	table := exhibit.Rows(compute.NewAnalysis(&compute.Method{}, ""), "sizes", "Sizes", exhibit.Indexes(len(sizes)),
		exhibit.Count("row", "Row", exhibit.Ordinal).Key(),
		exhibit.Amount("size", "Size", exhibit.At(sizes)).Where(func(row int) bool { return row > 0 }),
	)
	if got := exhibit.LargestRows(table.Table, "size", 4, 9).Rows; !slices.Equal(got, []int{2, 3, 1, 0}) {
		t.Errorf("got the rows %v", got)
	}
}
