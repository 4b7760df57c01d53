package reader

import (
	"slices"
	"strings"
)

var priorWords = vocabularyOf("prior priors earlier before pre older previous")

func isPrior(c Cell) bool {
	return c.Kind == Text &&
		(priorWords.in(c.text) || strings.HasPrefix(c.text, "<") || strings.HasPrefix(c.text, "≤"))
}

// dropPrior removes the rows of a triangle that lump older origins together:
// their cells are not of the ages above them.
func (f *finder) dropPrior(t *Table) {
	if t.layout.origin < 0 || t.layout.form == down {
		return
	}
	var first Cell
	t.rows = slices.DeleteFunc(t.rows, func(i int32) bool {
		c := t.Sheet.cell(int(i), t.Columns[t.layout.origin].col)
		if !isPrior(c) {
			return false
		}
		if first.Kind == Empty {
			first = c
		}
		return true
	})
	if t.Len() == 0 {
		t.Kind, t.layout = Plain, nil
	}
	if first.Kind != Empty {
		f.book.Notes = append(f.book.Notes,
			remarkf(first.At, "%q holds several origins, so it is left out of the factors and the reserves.", first))
	}
}

var wholeNames = vocabularyOf("all alllines allsegments allstates allcompanies combined overall countrywide")

// dropTotalSegments removes a segment named Total from among others, which a
// roll-up would count twice. One named All may be no total, and is warned of.
func (f *finder) dropTotalSegments(t *Table) {
	for _, col := range t.layout.keys {
		var total, whole Cell
		others := make([]int32, 0, t.Len())
		label, last, drop := t.labels(col), "", false
		totals := map[string]bool{}
		for row, i := range t.rows {
			if c := label(row); c.text != last {
				if _, seen := totals[c.text]; !seen {
					totals[c.text] = isTotal(c.text)
					if totals[c.text] && total.Kind == Empty {
						total = c
					} else if whole.Kind == Empty && wholeNames.is(c.text) {
						whole = c
					}
				}
				last, drop = c.text, totals[c.text]
			}
			if !drop {
				others = append(others, i)
			}
		}
		if passes, filled := t.count(col, max(1, t.Len()/sampleSize), func(c Cell) bool {
			return c.text == whole.text
		}); whole.Kind != Empty && passes < filled {
			f.warn(whole.At,
				"The segment %q is added to the others in every total. If it is their sum, remove it or name it Total.",
				whole)
		}
		if total.Kind != Empty && len(others) > 0 {
			f.unread(total.At, "The rows whose %s is %q were left out, so that nothing is counted twice.",
				t.Columns[col].Name, total)
			t.rows = others
		}
	}
}
