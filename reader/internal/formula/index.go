package formula

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Index finds a workbook's sheets, defined names and tables by name, whatever the case.
type Index struct {
	book   *stored.Workbook
	sheets map[string]int
	names  map[scopedName]string
	tables map[string]*stored.Table
	named  map[scopedName][]Reference // what each name refers to, as seen from a sheet
}

type scopedName struct {
	sheet int
	name  string
}

// NewIndex indexes a workbook.
func NewIndex(w *stored.Workbook) *Index {
	x := &Index{
		book:   w,
		sheets: map[string]int{},
		names:  map[scopedName]string{},
		tables: map[string]*stored.Table{},
		named:  map[scopedName][]Reference{},
	}
	for n, s := range w.Sheets {
		x.sheets[strings.ToLower(s.Name)] = n
	}
	for _, name := range w.Names {
		x.names[scopedName{name.Sheet, strings.ToLower(name.Name)}] = name.Formula
	}
	for i, t := range w.Tables {
		if t.Range.Valid() {
			x.tables[strings.ToLower(t.Name)] = &w.Tables[i]
		}
	}
	return x
}

// Local gives the formula of a name that is defined for one sheet.
func (x *Index) Local(sheet int, name string) (formula string, found bool) {
	formula, found = x.names[scopedName{sheet, strings.ToLower(name)}]
	return formula, found
}

// definition gives the formula of a name as a sheet sees it: its own, else the workbook's.
func (x *Index) definition(sheet int, name string) (formula string, found bool) {
	formula, found = x.Local(sheet, name)
	if found {
		return formula, true
	}
	return x.Local(stored.Global, name)
}

// Table gives the Excel table with a name, or nil.
func (x *Index) Table(name string) *stored.Table { return x.tables[strings.ToLower(name)] }

// sheetsOf gives the first and last sheet of a token in a formula on the sheet own.
func (x *Index) sheetsOf(t token, own int) (first, last int, ok bool) {
	if t.foreign || t.sheet == "" {
		return own, own, !t.foreign
	}
	from, to, isRun := strings.Cut(strings.ToLower(t.sheet), ":")
	if !isRun {
		to = from
	}
	first, hasFirst := x.sheets[from]
	last, hasLast := x.sheets[to]
	return min(first, last), max(first, last), hasFirst && hasLast
}

// maxReferences bounds what one formula may refer to, through names and runs of sheets.
const maxReferences = 2048

// References appends what a formula on a sheet refers to. Typed arithmetic refers to nothing.
func (x *Index) References(refs []Reference, sheet int, f *stored.Formula) []Reference {
	start := len(refs)
	for l := (lexer{f.Text}); len(refs)-start < maxReferences; {
		t := l.next()
		if t.kind == endToken {
			break
		}
		refs = x.resolve(refs, t, sheet, f)
	}
	if f.IsArray() { // every cell of an array is made from the same ranges
		for i, r := range refs[start:] {
			if r.Sheet != Elsewhere {
				refs[start+i] = Fixed(int(r.Sheet), r.At(f.Row, f.Col))
			}
		}
	}
	return refs
}

func (x *Index) resolve(refs []Reference, t token, sheet int, f *stored.Formula) []Reference {
	elsewhere := Reference{Sheet: Elsewhere}
	switch t.kind {
	case errorToken:
		if t.text == "#REF!" {
			return append(refs, elsewhere)
		}
	case functionToken:
		if strings.EqualFold(t.text, "INDIRECT") {
			return append(refs, elsewhere)
		}
	case rangeToken:
		first, last, ok := x.sheetsOf(t, sheet)
		if !ok {
			return append(refs, elsewhere)
		}
		for n := first; n <= last; n++ {
			refs = append(refs, Reference{
				Sheet: int32(n),
				From:  t.from.from(f.Row, f.Col),
				To:    t.to.from(f.Row, f.Col),
			})
		}
	case nameToken, tableToken:
		scope, _, ok := x.sheetsOf(t, sheet)
		if !ok {
			return append(refs, elsewhere)
		}
		if part, ok := x.tablePart(t, sheet, f); ok {
			return append(refs, part)
		}
		if t.kind == tableToken {
			return append(refs, elsewhere)
		}
		return append(refs, x.Named(scope, t.text)...)
	}
	return refs
}

// Named gives what a defined name refers to, as a sheet sees it.
func (x *Index) Named(sheet int, name string) []Reference {
	key := scopedName{sheet, strings.ToLower(name)}
	refs, known := x.named[key]
	if text, defined := x.definition(sheet, name); defined && !known {
		x.named[key] = nil // a name may refer to itself
		refs = slices.Clip(x.References(nil, sheet, &stored.Formula{Text: text, Row: 1, Col: 1}))
		x.named[key] = refs
	}
	return refs
}

// Range reads a range such as C5:I11 or Calc!C:I, or the name of a range or a table, as a sheet sees it.
func (x *Index) Range(sheet int, text string) (on int, r stored.Range, ok bool) {
	if definition, defined := x.definition(sheet, text); defined {
		text = definition
	}
	l := lexer{text}
	t := l.next()
	if table := x.Table(t.text); table != nil && l.rest == "" && (t.selector == "" || t.selector == "#All") {
		r = table.Range
		r.Bottom -= table.TotalRows
		return table.Sheet, r, true
	}
	first, last, ok := x.sheetsOf(t, sheet)
	if !ok || first != last || t.kind != rangeToken || l.next().kind != endToken {
		return 0, r, false
	}
	return first, Reference{From: t.from.from(1, 1), To: t.to.from(1, 1)}.At(1, 1), true
}

// Constant gives the text of a formula that is a string and no more.
func Constant(formula string) string {
	l := lexer{formula}
	if t := l.next(); t.kind == stringToken && l.rest == "" {
		return t.text
	}
	return ""
}
