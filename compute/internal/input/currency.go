package input

import (
	"iter"
	"regexp"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

var (
	currencyHeader = regexp.MustCompile(`currency|^(cur|curr|devise|waehrung|währung|moneda)(code)?$|ccy(code)?$`)
	// The currency that amounts were converted from says nothing of the one that they are in.
	formerCurrency = regexp.MustCompile(`^(orig|local)`)
)

// OneCurrency refuses a list in which some rows, or any if rows is nil, are in different currencies.
func OneCurrency(in *compute.Inputs, t *reader.Table, rows iter.Seq[int]) {
	if rows == nil {
		rows = func(yield func(int) bool) {
			for row := range t.Len() {
				if !yield(row) {
					return
				}
			}
		}
	}
	for col, column := range t.Columns {
		if key := reader.Key(column.Name); !currencyHeader.MatchString(key) || formerCurrency.MatchString(key) {
			continue
		}
		var first reader.Cell
		for row := range rows {
			c := t.Cell(row, col)
			if c.Kind == reader.Text && first.Kind == reader.Empty {
				first = c
			}
			if c.Kind == reader.Text && !strings.EqualFold(c.String(), first.String()) {
				in.Refuse(
					reader.Faultf(c.At, "%s is %s here but %s in %s, and amounts in two currencies cannot be added; "+
						"convert them to one, or keep the rows of one", column.Name, c, first, first.At.Ref()))
				break
			}
		}
	}
}
