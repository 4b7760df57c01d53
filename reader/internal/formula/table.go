package formula

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// tablePart resolves a structured reference: Claims, Claims[Paid],
// Claims[[#This Row],[Paid]], or [@Paid] in a formula inside the table.
func (x *Index) tablePart(t token, sheet int, f *stored.Formula) (Reference, bool) {
	table := x.Table(t.text)
	for i, own := range x.book.Tables {
		if t.text == "" && own.Sheet == sheet && own.Range.Contains(f.Row, f.Col) {
			table = &x.book.Tables[i]
		}
	}
	if table == nil {
		return Reference{}, false
	}
	selector, thisRow := strings.CutPrefix(t.selector, "@")
	whole := table.Range
	firstData, lastData := whole.Top+table.HeaderRows, whole.Bottom-table.TotalRows
	var rows, cols []int
	for _, item := range selectorItems(selector) {
		switch strings.ToLower(item) {
		case "#this row":
			thisRow = true
		case "#all":
			rows = append(rows, whole.Top, whole.Bottom)
		case "#data":
			rows = append(rows, firstData, lastData)
		case "#headers":
			rows = append(rows, whole.Top)
		case "#totals":
			rows = append(rows, whole.Bottom)
		default:
			k := slices.IndexFunc(table.Columns, func(name string) bool { return strings.EqualFold(name, item) })
			if k < 0 {
				return Reference{}, false
			}
			cols = append(cols, whole.Left+k)
		}
	}
	if rows == nil {
		rows = []int{firstData, lastData}
	}
	if cols == nil {
		cols = []int{whole.Left, whole.Right}
	}
	part := Fixed(table.Sheet, stored.Range{
		Top:    slices.Min(rows),
		Left:   slices.Min(cols),
		Bottom: slices.Max(rows),
		Right:  slices.Max(cols),
	})
	if thisRow {
		part.From.Row, part.From.FixedRow, part.To.Row, part.To.FixedRow = 0, false, 0, false
	}
	return part, true
}

var selectorEscapes = strings.NewReplacer("''", "'", "'", "")

// selectorItems splits "[#Data],[Paid]:[Case]" into its three items. "Paid" is one.
func selectorItems(selector string) []string {
	if selector != "" && !strings.HasPrefix(strings.TrimSpace(selector), "[") {
		return []string{selectorEscapes.Replace(selector)}
	}
	var items []string
	for l := (lexer{selector}); ; {
		start := strings.IndexByte(l.rest, '[')
		if start < 0 {
			return items
		}
		l.take(start)
		items = append(items, selectorEscapes.Replace(l.bracketed()))
	}
}
