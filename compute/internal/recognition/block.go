package recognition

import (
	"fmt"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// Class is the step of the order at which a table was recognized.
type Class uint8

// The classes of table.
const (
	Unknown   Class = iota
	Named           // by a declared caption and its columns
	ByHeaders       // by the headers of one declaration
	OfKind          // by its shape
	Workings        // calculated from a triangle
)

// Block is a table with what it is taken for.
type Block struct {
	Table *reader.Table
	Class Class
	Kind  reader.Kind // Plain, unless the Class is OfKind
	As    string      // in words, as "triangle" or "table Limits"
	Why   string
}

// IsInput reports whether the table is an input of some method, whether or not that method runs.
func (b Block) IsInput() bool { return b.Class != Unknown && b.Class != Workings }

// Blocks has every table of a book.
type Blocks map[*reader.Table]Block

// Classify takes each table through steps 1 to 3 of the order. The
// declarations are those of the methods that may claim a table.
func Classify(book *reader.Book, declarations []*Declaration) Blocks {
	blocks := Blocks{}
	var tables []*reader.Table
	for _, sheet := range book.Sheets {
		tables = append(tables, sheet.Tables...)
	}
	var triangles []*reader.Table
	for _, t := range tables {
		blocks[t] = classify(t, declarations)
		if blocks[t].Kind == reader.Triangle {
			triangles = append(triangles, t)
		}
	}
	trace := newTracer(triangles)
	for _, t := range tables {
		// A triangle is judged later, among those that one method is given.
		if b := blocks[t]; b.Class == Named || b.Kind == reader.Triangle || t.Stated() {
			continue
		}
		if source := trace.sourceOf(t, figuresOf(t)); source != nil && !source.IsList() {
			blocks[t] = Block{Table: t, Class: Workings, As: "workings", Why: calculatedFrom(source)}
		}
	}
	return blocks
}

func classify(t *reader.Table, declarations []*Declaration) Block {
	named := slices.IndexFunc(declarations, func(d *Declaration) bool { return d.Names(t) })
	if named >= 0 {
		caption := declarations[named].Captions[0]
		why := fmt.Sprintf("It goes by the name %s, and has that table's columns.", caption)
		return Block{Table: t, Class: Named, As: "table " + caption, Why: why}
	}
	if t.Kind == reader.Plain || t.Kind == reader.Panel || t.Kind == reader.ClaimList {
		known := slices.IndexFunc(declarations, func(d *Declaration) bool { return d.Claims(t) })
		if known >= 0 {
			caption := declarations[known].Captions[0]
			why := fmt.Sprintf("It has the headers of the table %s.", caption)
			return Block{Table: t, Class: ByHeaders, As: "table " + caption, Why: why}
		}
	}
	if t.Kind == reader.Plain {
		return Block{Table: t, As: "table"}
	}
	return Block{Table: t, Class: OfKind, Kind: t.Kind, As: t.Kind.String(), Why: t.Shape()}
}

// Contested reports whether a claim on the table could keep it, or the
// parameters beside it, from another method.
func Contested(t *reader.Table, declarations []*Declaration) bool {
	return t.Kind != reader.Plain || t.Sheet.Params != nil ||
		slices.ContainsFunc(declarations, func(d *Declaration) bool { return d.knowsHeaders(t) })
}

// place names a table in a reason.
func place(t *reader.Table) string { return "sheet " + t.Sheet.Name + ", " + t.Range() }
