package eventtable

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader"
)

// formulaHeader is a header that shows its own arithmetic: 1-p(i), p(1-p), = (2) - (3), (2) × (3).
var formulaHeader = regexp.MustCompile(`(?i)(?:^|\()1 ?[-−–] ?(?:p|prob\w*)\b|=|\(\d+\) ?[-−+×x*/] ?\(\d+\)`)

// isWorking reports whether a column is worked out from the others, and so is no account:
// by its header, as the complement of the probability, or as a sum such as X + Y.
func (r *reading) isWorking(col int, accounts []wideColumn) bool {
	header := r.cells.Columns[col].Header.String()
	isComplement := func(probability int) bool {
		return r.everyRow(func(row int) bool {
			return math.Abs(r.cells.Cell(row, col).Number+r.cells.Cell(row, probability).Number-1) < 1e-9
		})
	}
	if formulaHeader.MatchString(header) || slices.ContainsFunc(r.cells.Roles(reader.RoleProbability), isComplement) {
		return true
	}
	return strings.Contains(header, "+") && len(accounts) > 1 && r.everyRow(func(row int) bool {
		sum := 0.0
		for _, a := range accounts {
			sum += r.cells.Cell(row, a.col).Number
		}
		rounding := min(float64(len(accounts)+1)/2, 1e-3*sum)
		return math.Abs(r.cells.Cell(row, col).Number-sum) <= rounding
	})
}

func (r *reading) everyRow(holds func(row int) bool) bool {
	for _, row := range r.kept {
		if !holds(int(row)) {
			return false
		}
	}
	return true
}
