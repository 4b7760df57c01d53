package eventtable

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// wideColumn is one account's column.
type wideColumn struct {
	col    int
	losses []placed // those above 0
	// mark is the sum of the losses, each row weighted differently. The mark of a sum of columns is the sum
	// of their marks.
	mark float64
}

// placed is a loss on the i-th row that counts.
type placed struct {
	i    int
	loss float64
}

var notAccounts = []reader.Role{
	reader.RoleEvent, reader.RoleRate, reader.RoleProbability, reader.RoleSimulationYear, reader.RoleIndependentSD,
	reader.RoleCorrelatedSD,
	reader.RoleSD, reader.RoleExposureValue, reader.RoleIndex, reader.RoleSampleType, reader.RoleEventDetail,
	reader.RoleNote,
}

// wideColumns finds, checks and reads the accounts' columns.
func (r *reading) wideColumns() []wideColumn {
	taken := slices.Concat(r.used, r.setAside)
	for _, role := range notAccounts {
		taken = append(taken, r.cells.Roles(role)...)
	}
	others, named := r.Rows.Others(), r.cells.Roles(reader.RoleAccount)
	var columns []wideColumn
	for col, c := range r.cells.Columns {
		_, isOther := slices.BinarySearch(others, col)
		isID := slices.Contains(named, col) && strings.HasSuffix(reader.Key(c.Name), "id")
		if slices.Contains(taken, col) || isID || isDetail(r.cells, col) || c.Name == "" ||
			!r.isNumeric(col, !slices.Contains(named, col)) {
			if isOther && !slices.Contains(r.used, col) {
				r.Rows.Unread(col)
			}
			continue
		}
		if r.isWorking(col, columns) {
			r.in.Note("The column %s is worked out from the others, and was not taken for an account.", c.Header)
			r.Rows.Unread(col)
			continue
		}
		r.Rows.Bind(col, meanLoss)
		column := wideColumn{col: col}
		for i, row := range r.kept {
			if loss := r.number(row, col); loss > 0 {
				column.losses = append(column.losses, placed{i, loss})
				column.mark += loss * (1 + float64(i*7919%1009)/1009)
			}
		}
		columns = append(columns, column)
	}
	if columns == nil {
		r.in.Refuse(
			r.Rows.Faultf("the table has no losses; add a column Loss, or one column of figures for each account"))
	}
	return columns
}

// isNumeric reports whether at least half of a column's filled cells are figures, so that a stray text is
// refused and does not hide the account.
func (r *reading) isNumeric(col int, ifEmpty bool) bool {
	figures, texts := 0, 0
	for _, row := range r.kept {
		switch r.cells.Cell(int(row), col).Kind {
		case reader.Number, reader.Error:
			figures++
		case reader.Text, reader.Date:
			texts++
		}
	}
	if figures > 0 && figures < texts {
		r.in.Warn("The column %s holds more text than figures, so it is not taken for an account.",
			r.cells.Columns[col].Name)
	}
	return figures >= texts && (figures > 0 || ifEmpty)
}

// dropSums leaves out each column that is the sum of two or more others, the
// smallest first, so that a total is found once its subtotals have gone.
func (r *reading) dropSums(columns []wideColumn) []wideColumn {
	columns, bySize := slices.Clone(columns), slices.Clone(columns)
	slices.SortStableFunc(bySize, func(a, b wideColumn) int { return cmp.Compare(a.mark, b.mark) })
	for n, whole := range bySize {
		at := slices.IndexFunc(columns, func(c wideColumn) bool { return c.col == whole.col })
		name := r.cells.Columns[whole.col].Name
		if parts := r.findParts(columns, at); parts != nil {
			names := make([]string, len(parts))
			for i, p := range parts {
				names[i] = r.cells.Columns[p.col].Name
			}
			r.sumNotes = append(r.sumNotes,
				"The column "+name+" is the sum of "+compute.Some(names)+
					" on every row, so it is not taken for an account.")
			columns = slices.Delete(columns, at, at+1)
		} else if n == len(bySize)-1 && r.addsUp(whole, slices.Delete(slices.Clone(columns), at, at+1), 0.01) {
			r.in.Warn("The column %s is within 1%% of the sum of the others on every row, but is counted as an "+
				"account. If it is their total, head it Total.", name)
		}
	}
	return columns
}

const (
	sumTolerance = 1e-7
	// Up to so many columns, every subset is tried. Past it, only all the rest and the runs next to the column.
	subsetColumns = 20
)

func (r *reading) findParts(columns []wideColumn, at int) []wideColumn {
	whole := columns[at]
	slack := sumTolerance * whole.mark
	var search func(from int, parts []wideColumn, left float64) []wideColumn
	search = func(from int, parts []wideColumn, left float64) []wideColumn {
		if math.Abs(left) <= slack && r.addsUp(whole, parts, sumTolerance) {
			return parts
		}
		for i := from; i < len(columns) && left > slack; i++ {
			if c := columns[i]; i != at && c.mark > 0 && c.mark <= left+slack {
				if found := search(i+1, append(parts, c), left-c.mark); found != nil {
					return found
				}
			}
		}
		return nil
	}
	if len(columns) <= subsetColumns {
		return search(0, make([]wideColumn, 0, len(columns)), whole.mark)
	}
	rest := -whole.mark
	for _, c := range columns {
		rest += c.mark
	}
	if math.Abs(rest-whole.mark) <= slack {
		if parts := slices.Concat(columns[:at], columns[at+1:]); r.addsUp(whole, parts, sumTolerance) {
			return parts
		}
	}
	for _, step := range []int{-1, 1} {
		for i, left := at+step, whole.mark; i >= 0 && i < len(columns) && left > slack; i += step {
			left -= columns[i].mark
			if parts := columns[min(i, at+1):max(i+1, at)]; math.Abs(left) <= slack &&
				r.addsUp(whole, parts, sumTolerance) {
				return parts
			}
		}
	}
	return nil
}

// addsUp reports whether two or more columns with losses add to the whole on every row.
func (r *reading) addsUp(whole wideColumn, parts []wideColumn, tolerance float64) bool {
	if len(parts) < 2 {
		return false
	}
	sums, filled := make([]float64, len(r.kept)), 0
	for _, part := range parts {
		filled += min(len(part.losses), 1)
		for _, p := range part.losses {
			sums[p.i] += p.loss
		}
	}
	for _, p := range whole.losses {
		if math.Abs(sums[p.i]-p.loss) > tolerance*p.loss {
			return false
		}
		sums[p.i] = 0
	}
	return filled >= 2 && slices.Max(sums) == 0
}

func (r *reading) readWide(columns []wideColumn) {
	for _, c := range columns {
		header := r.cells.Columns[c.col]
		account := r.account(header.Name, header.Header)
		for _, p := range c.losses {
			r.add(p.i, account, p.loss)
		}
	}
}
