package xlsx

import (
	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
	"github.com/exhibit/exhibit/templates/theme"
)

// look is a cell's style.
type look struct {
	figure   compute.Type // Text for words
	nearZero bool
	format   string // in place of the figure's
	size     uint8  // in points; 0 for the usual
	color    theme.Color
	align    string
	flags    flag
}

type flag uint16

const (
	bold flag = 1 << iota
	italic
	struck
	underlined
	wrapped
	tinted
	shaded // as a cell to type in
	boxed
	ruledAbove
	ruledBelow
	indented
	onBaseline // at the foot of its row
)

const textSize = 9

var (
	plain      = look{color: theme.Ink}
	aside      = look{color: theme.Muted}
	sheetTitle = look{size: 14, color: theme.Accent, flags: bold}
	tableTitle = look{size: 11, color: theme.Accent, flags: bold}
	link       = look{color: theme.Accent, flags: underlined}
	head       = look{color: theme.Ink, flags: bold | tinted | wrapped | onBaseline}
)

func (l look) with(f flag) look {
	l.flags |= f
	return l
}

func (l look) aligned(left bool) look {
	l.align = "right"
	if left {
		l.align = "left"
	}
	return l
}

// showing gives the look the number format for a value, and its mark.
func (l look) showing(v compute.Value, t compute.Type) look {
	if v.IsNumber() && v.Label() == "" {
		l.figure, l.nearZero = t, spreadsheet.IsNearZero(v.Float(), t)
	}
	switch v.Mark() {
	case compute.Selected:
		l.flags |= bold | boxed
	case compute.Struck:
		l.color, l.flags = theme.Muted, l.flags|struck
	case compute.Projected:
		l.color, l.flags = theme.Muted, l.flags|italic
	case compute.Strong:
		l.flags |= bold
	}
	return l
}

func (b *workbook) style(l look) int {
	id, known := b.styles[l]
	if !known {
		var err error
		id, err = b.file.NewStyle(l.style())
		b.check(err)
		b.styles[l] = id
	}
	return id
}

func (l look) style() *excelize.Style {
	has := func(f flag) bool { return l.flags&f != 0 }
	s := &excelize.Style{
		Font: &excelize.Font{
			Family: theme.WorkbookFont,
			Size:   float64(max(l.size, textSize)),
			Color:  l.color.Hex(),
			Bold:   has(bold),
			Italic: has(italic),
			Strike: has(struck),
		},
		Alignment: &excelize.Alignment{Horizontal: l.align, Vertical: "center", WrapText: has(wrapped)},
	}
	switch {
	case l.nearZero:
		s.CustomNumFmt = new(spreadsheet.NearZeroFormat(l.figure))
	case l.figure != compute.Text:
		s.CustomNumFmt = new(spreadsheet.NumberFormat(l.figure))
	case l.format != "":
		s.CustomNumFmt = &l.format
	}
	if has(underlined) {
		s.Font.Underline = "single"
	}
	if has(onBaseline) {
		s.Alignment.Vertical = "bottom"
	}
	if has(indented) {
		s.Alignment.Indent = 1
	}
	if has(tinted) {
		s.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{theme.Tint.Hex()}}
	}
	if has(shaded) {
		s.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{theme.Entry.Hex()}}
		for _, side := range []string{"left", "right", "top", "bottom"} {
			s.Border = append(s.Border, excelize.Border{Type: side, Color: theme.Rule.Hex(), Style: 1})
		}
	}
	for _, side := range []struct {
		name string
		when flag
	}{{"left", boxed}, {"right", boxed}, {"top", boxed | ruledAbove}, {"bottom", boxed | ruledBelow}} {
		if has(side.when) {
			s.Border = append(s.Border, excelize.Border{Type: side.name, Color: theme.Accent.Hex(), Style: 1})
		}
	}
	return s
}
