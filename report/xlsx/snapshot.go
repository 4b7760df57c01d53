package xlsx

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/resultbook"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
)

// maxSnapshotCells bounds the area of the inputs that are copied, to be compared cell by cell.
// The larger ones are watched by sums.
const maxSnapshotCells = 250_000

// recordInputs plans the checks that notice any edit of an input sheet, in a filled cell or an empty one.
func (r *record) recordInputs(inputs []*input) {
	inputs = slices.DeleteFunc(slices.Clone(inputs), func(in *input) bool { return !in.isInput || in.rows == 0 })
	slices.SortStableFunc(inputs, func(p, q *input) int { return cmp.Compare(p.area(), q.area()) })
	var checks []string
	area := 0
	for _, in := range inputs {
		filled := 0
		for range in.cells {
			filled++
		}
		checks = append(checks, fmt.Sprintf("ABS(COUNTA(%s!$1:$%d)-%d)", in.quoted, excelize.TotalRows, filled))
		area += in.area()
		if area <= maxSnapshotCells && len(in.widths) < excelize.MaxColumns {
			checks = append(checks, r.snapshot(in))
		} else {
			checks = append(checks, columnSums(in)...)
		}
	}
	if checks == nil {
		return
	}
	first := r.add(len(checks), func(w *writer) {
		for _, check := range checks {
			w.text(resultbook.KindColumn, "input", plain)
			w.number(resultbook.LinkColumn, 0, check, plain)
			w.next()
		}
	})
	r.unfollowed = append(r.unfollowed, r.sum(first, resultbook.LinkColumn))
}

func (in *input) area() int { return in.rows * len(in.widths) }

// snapshot plans a copy of the input, one column to the right, and spells the number of cells that differ from it.
func (r *record) snapshot(in *input) string {
	width := len(in.widths)
	first := r.add(in.rows, func(w *writer) {
		above := w.row - 1
		for c := range in.cells {
			for w.row < above+int(c.At.Row) {
				w.next()
			}
			if col := int(c.At.Col) + 1; c.Verbatim() {
				w.text(col, c.String(), plain)
			} else {
				w.number(col, c.Number, "", plain)
			}
		}
		w.next()
	})
	r.widen(width+1, 0)
	// An empty cell equals 0, and <> takes no notice of case.
	return fmt.Sprintf("SUMPRODUCT((%s<>%s)+(ISBLANK(%[1]s)<>ISBLANK(%[2]s))+ISTEXT(%[1]s)*(1-EXACT(%[1]s,%[2]s)))",
		in.at(1, 1).absolute(in.at(in.rows, width)), r.at(first, 2).name()+":"+r.at(r.rows, width+1).name())
}

// columnSum is a column's figures, and the lengths of its texts, each times its row's number.
type columnSum struct {
	rows                   int
	figures, size, lengths float64
}

func (s *columnSum) add(c reader.Cell) {
	s.rows = int(c.At.Row)
	if c.Verbatim() {
		text := spreadsheet.Cut(spreadsheet.Text(c.String()), excelize.TotalCellChars)
		s.lengths += float64(s.rows * len(utf16.Encode([]rune(text))))
	} else {
		s.figures += float64(s.rows) * c.Number
		s.size += float64(s.rows) * math.Abs(c.Number)
	}
}

// columnSums spells a check for each column of a long input. It misses a text replaced by one as long.
func columnSums(in *input) (checks []string) {
	sums := make([]columnSum, len(in.widths))
	for c := range in.cells {
		sums[c.At.Col-1].add(c)
	}
	for i, s := range sums {
		if s.rows == 0 {
			continue
		}
		check := fmt.Sprintf("(ABS(SUMPRODUCT(@,ROW(@))-(%s))>%s)+(SUMPRODUCT(ISTEXT(@)*LEN(@)*ROW(@))<>%s)",
			spellNumber(s.figures), spellNumber(1e-12*s.size), spellNumber(s.lengths))
		checks = append(checks, strings.ReplaceAll(check, "@", in.at(1, i+1).absolute(in.at(s.rows, i+1))))
	}
	return checks
}
