package biff

import (
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/formula"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Formulas spells what the formulas of one workbook refer to. Their operators
// and functions are passed over, since Excel saves these formats with every value.
type Formulas struct {
	Wide   bool // the format is .xlsb, whose rows take four bytes
	Sheets []stored.Sheet
	Links  []Link
	Tables map[int]stored.Table // by id
}

// Link is a run of sheets, by which formulas refer to another sheet (an XTI).
type Link struct {
	Own         bool // the sheets are this workbook's
	First, Last int
}

// Name is a defined name as it is stored.
type Name struct {
	Name   string
	Sheet  int
	Tokens []byte
}

// Names spells the defined names. Each is also given under the alias by which
// formulas call it, since a name such as LDF1 would read as an address.
func (x *Formulas) Names(names []Name) []stored.Name {
	var all []stored.Name
	for i, name := range names {
		text := x.Spell(name.Tokens, 1, 1, true)
		all = append(all,
			stored.Name{Name: name.Name, Sheet: name.Sheet, Formula: text},
			stored.Name{Name: alias(i + 1), Sheet: stored.Global, Formula: text})
	}
	return all
}

func alias(number int) string { return "_name." + strconv.Itoa(number) }

// The tokens (Ptg) that matter here. From array on, each has two more forms, 0x20 and 0x40 higher.
const (
	SharedToken = 0x01 // the formula is a shared or an array formula, stored apart

	lastOperator  = 0x16
	textToken     = 0x17
	extendedToken = 0x18
	controlToken  = 0x19
	arrayToken    = 0x20
	callToken     = 0x22
	nameToken     = 0x23
	cellToken     = 0x24
	areaToken     = 0x25
	lostCell      = 0x2A
	lostArea      = 0x2B
	nearCell      = 0x2C // as distances from the formula's cell
	nearArea      = 0x2D
	farName       = 0x39
	farCell       = 0x3A // on another sheet
	farArea       = 0x3B
	lostFarCell   = 0x3C
	lostFarArea   = 0x3D
)

// fixedSizes has the bytes that follow each token which refers to nothing.
var fixedSizes = map[int]int{0x1C: 1, 0x1D: 1, 0x1E: 2, 0x1F: 8, 0x21: 2, 0x26: 6, 0x27: 6, 0x28: 6, 0x29: 2}

// unknown is how a place that cannot be known is spelled.
const unknown = "#REF!"

// Spell gives a formula's references, as they stand in a cell. A lone reference
// or string is spelled as itself. Shared formulas and names are stored as distances.
func (x *Formulas) Spell(tokens []byte, row, col int, asDistances bool) string {
	s := speller{Formulas: x, in: Fields{Rest: tokens}, row: row, col: col, asDistances: asDistances}
	var refs []string
	count := 0
	for ; len(s.in.Rest) > 0; count++ {
		if ref := s.token(); ref != "" {
			refs = append(refs, ref)
		}
	}
	switch {
	case s.in.Err() != nil:
		refs = append(refs, unknown)
	case count == 1 && len(refs) == 1:
		return refs[0]
	}
	return stored.Opaque(strings.Join(refs, ","))
}

type speller struct {
	*Formulas
	in          Fields
	row, col    int
	asDistances bool
}

// token reads one token, and spells it if it is a reference or a string.
func (s *speller) token() string {
	id := s.in.Uint(1)
	if id >= arrayToken {
		id = id&0x1F | arrayToken
	}
	if size, ok := fixedSizes[id]; ok || id > 2 && id <= lastOperator {
		s.in.Bytes(size)
		return ""
	}
	switch id {
	case textToken:
		if s.Wide {
			return quote(s.in.Text(s.in.Uint(2), true), `"`)
		}
		n := s.in.Uint(1)
		return quote(s.in.Text(n, s.in.Uint(1)&1 != 0), `"`)
	case extendedToken:
		return s.extended()
	case controlToken:
		const choose = 0x04
		if kind, n := s.in.Uint(1), s.in.Uint(2); kind == choose {
			s.in.Bytes(2 * (n + 1))
		}
		return ""
	case arrayToken:
		s.in.Bytes(s.size(7, 14))
		return ""
	case callToken:
		const indirect = 148
		s.in.Bytes(1)
		if s.in.Uint(2) == indirect {
			return unknown
		}
		return ""
	}
	return s.reference(id)
}

// size picks a field's size by the format.
func (s *speller) size(inXLS, inXLSB int) int {
	if s.Wide {
		return inXLSB
	}
	return inXLS
}

func (s *speller) reference(id int) string {
	switch id {
	case nameToken:
		return alias(s.in.Uint(4))
	case cellToken, areaToken:
		return s.area(id == areaToken, false)
	case nearCell, nearArea:
		return s.area(id == nearArea, true)
	case lostCell, lostArea:
		s.area(id == lostArea, false)
	case farName:
		link, number := s.in.Uint(2), s.in.Uint(4)
		if link < len(s.Links) && s.Links[link].Own {
			return alias(number)
		}
	case farCell, farArea, lostFarCell, lostFarArea:
		sheets := s.sheets(s.in.Uint(2))
		area := s.area(id == farArea || id == lostFarArea, s.asDistances)
		if sheets != "" && id <= farArea {
			return sheets + area
		}
	default: // its length is not known, so nothing after it can be read
		s.in.Rest = nil
	}
	return unknown
}

// sheets spells the sheets of a link with their "!", or gives "" if they are not in this workbook.
func (s *speller) sheets(link int) string {
	if link >= len(s.Links) {
		return ""
	}
	l := s.Links[link]
	if !l.Own || l.First < 0 || l.First > l.Last || l.Last >= len(s.Sheets) {
		return ""
	}
	return quote(s.Sheets[l.First].Name+":"+s.Sheets[l.Last].Name, "'") + "!"
}

func (s *speller) area(twoCorners, asDistances bool) string {
	top := s.in.Uint(s.size(2, 4))
	if !twoCorners {
		return s.corner(top, s.in.Uint(2), asDistances)
	}
	bottom, left, right := s.in.Uint(s.size(2, 4)), s.in.Uint(2), s.in.Uint(2)
	return s.corner(top, left, asDistances) + ":" + s.corner(bottom, right, asDistances)
}

// corner spells a row and a column, both counted from 0. The column's top bits say which are relative.
func (s *speller) corner(row, col int, asDistances bool) string {
	c := formula.Corner{FixedCol: col&0x4000 == 0, FixedRow: col&0x8000 == 0}
	if asDistances && !c.FixedRow {
		row += s.row - 1
	}
	if asDistances && !c.FixedCol {
		col += s.col - 1
	}
	c.Row = int32(row&(s.size(1<<16, stored.MaxRows)-1)) + 1
	c.Col = int32(col&(s.size(1<<8, stored.MaxColumns)-1)) + 1
	return c.String()
}

// extended reads a reference to part of an Excel table (PtgList). Other extended tokens refer to labels.
func (s *speller) extended() string {
	const list, thisRow, notHere = 0x19, 0x10 << 2, 0x3000
	if s.in.Uint(1) != list {
		s.in.Bytes(4)
		return unknown
	}
	s.in.Bytes(2)
	flags, id, first, last := s.in.Uint(2), s.in.Uint(4), s.in.Uint(2), s.in.Uint(2)
	table, ok := s.Tables[id]
	if !ok || flags&notHere != 0 {
		return unknown
	}
	r := table.Range
	if columns := flags & 3; columns == 1 {
		r.Left, r.Right = r.Left+first, r.Left+first
	} else if columns == 2 {
		r.Left, r.Right = r.Left+first, r.Left+last
	}
	ref := formula.Fixed(table.Sheet, r)
	if flags&thisRow != 0 {
		ref.From.Row, ref.From.FixedRow, ref.To.Row, ref.To.FixedRow = 0, false, 0, false
	}
	return quote(s.Sheets[table.Sheet].Name, "'") + "!" + ref.Spell(s.row, s.col)
}
