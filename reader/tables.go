package reader

import (
	"cmp"
	"context"
	"slices"
	"strings"
)

// findTables finds the parameters and tables of every sheet.
func (b *Book) findTables(ctx context.Context, opt Options) error {
	rules, inOrder := b.readColumnRules(opt)
	found := map[*Sheet]*Book{} // what was noted of each
	find := func(s *Sheet) {
		found[s] = &Book{}
		found[s].findOn(s, opt, rules)
	}
	for _, s := range b.Sheets {
		if err := ctx.Err(); err != nil {
			return err
		}
		find(s)
	}
	for _, group := range b.stackable() {
		s := stack(group)
		find(s)
		b.replace(group, s, found)
	}
	for _, s := range b.Sheets {
		b.absorb(found[s])
	}
	b.checkLostTriangles()
	for _, rule := range inOrder {
		if !rule.used {
			b.Warnings = append(b.Warnings, remarkf(rule.cell.At,
				"No table has a column %s, so this row of Columns does nothing.", rule.cell))
		}
	}
	return ctx.Err()
}

func (b *Book) findOn(s *Sheet, opt Options, rules map[string]*columnRule) {
	b.findListed(s, opt, rules)
	s.nameSections()
	for _, t := range s.Tables {
		t.keys = t.nameKeys()
	}
	b.checkUncalculated(s)
	slices.SortStableFunc(b.Unread, func(x, y Remark) int { return cmp.Compare(x.At.Row, y.At.Row) })
}

// replace puts a stack in the place of its pieces. It keeps what was noted of the rows that the stack left behind.
func (b *Book) replace(pieces []*Sheet, stack *Sheet, found map[*Sheet]*Book) {
	var files []string
	for _, s := range pieces {
		t := s.Tables[0]
		isInStack := func(r Remark) bool {
			_, isData := slices.BinarySearch(t.rows, int32(s.grid.rowAt(r.At.Row)))
			return isData || r.At.Row < t.Cell(0, 0).At.Row
		}
		files = append(files, s.File)
		b.Unread = append(b.Unread, slices.DeleteFunc(found[s].Unread, isInStack)...)
		b.Warnings = append(b.Warnings, slices.DeleteFunc(found[s].Warnings, isInStack)...)
		b.Faults = append(b.Faults, slices.DeleteFunc(found[s].Faults, func(f *Fault) bool {
			return isInStack(Remark{At: f.At})
		})...)
		s.grid, s.Tables = grid{}, nil
	}
	b.Sheets[slices.Index(b.Sheets, pieces[0])] = stack
	b.Sheets = slices.DeleteFunc(b.Sheets, func(s *Sheet) bool { return slices.Contains(pieces, s) })
	b.Notes = append(b.Notes, remarkf(Address{Sheet: stack},
		"The rows of %d files, which have one header and do not overlap, were read as one list: %s.",
		len(files), strings.Join(files, ", ")))
}
