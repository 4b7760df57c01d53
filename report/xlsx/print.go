package xlsx

import (
	"cmp"
	"math"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/report/internal/spreadsheet"
	"github.com/exhibit/exhibit/templates/theme"
)

// setUp sets all that the stream writer needs before a sheet's first row: view, panes and printing.
func (b *workbook) setUp(s *sheet) pager {
	f, end := b.file, s.at(max(s.rows, 1), max(len(s.widths), 1))
	b.check(f.SetSheetDimension(s.name, "A1:"+end.name()))
	b.check(f.SetSheetView(s.name, 0, &excelize.ViewOptions{ShowGridLines: &s.isInput}))
	if s.frozen.row > 0 {
		corner := s.at(s.frozen.row+1, s.frozen.col+1).name()
		pane := []string{"bottomLeft", "bottomRight"}[min(s.frozen.col, 1)]
		b.check(f.SetPanes(s.name, &excelize.Panes{
			Freeze: true, XSplit: s.frozen.col, YSplit: s.frozen.row, TopLeftCell: corner, ActivePane: pane,
			Selection: []excelize.Selection{{SQRef: corner, ActiveCell: corner, Pane: pane}},
		}))
		s.marks = append(s.marks, excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: s.quoted + "!$1:$" + s.at(s.frozen.row, 1).name()[1:]})
	}
	if !s.isInput {
		end.row = cmp.Or(s.printRows, end.row)
		s.marks = append(s.marks, excelize.DefinedName{Name: "_xlnm.Print_Area", RefersTo: s.at(1, 1).absolute(end)})
	}
	for _, mark := range s.marks {
		mark.Scope = s.name
		b.check(f.SetDefinedName(&mark))
	}
	tab := theme.Accent
	if s.isInput {
		tab = theme.Input
	}
	b.check(f.SetSheetProps(s.name, &excelize.SheetPropsOptions{
		FitToPage: new(true), DefaultRowHeight: new(rowHeight), CustomHeight: new(true), TabColorRGB: new("FF" + tab.Hex()),
	}))
	return b.setUpPages(s)
}

func (b *workbook) setUpPages(s *sheet) pager {
	const (
		side, end     = 0.6, 0.8 // margins, in inches
		pointsPerChar = 5.1
		leastScale    = 0.6
	)
	size, width, height, orientation := 1, 612.0, 792.0, "portrait"
	if b.isA4 {
		size, width, height = 9, 595, 842
	}
	content := 0.0
	for _, w := range s.widths {
		content += w * pointsPerChar
	}
	if content*0.72 > width-2*72*side {
		width, height, orientation = height, width, "landscape"
	}
	width, height = width-2*72*side, height-2*72*end
	across := max(1, math.Ceil(content*leastScale/width))
	b.check(b.file.SetPageLayout(s.name, &excelize.PageLayoutOptions{Size: &size, Orientation: &orientation, FitToWidth: new(int(across)), FitToHeight: new(0)}))
	b.check(b.file.SetPageMargins(s.name, &excelize.PageLayoutMarginsOptions{
		Left: new(side), Right: new(side), Top: new(end), Bottom: new(end), Header: new(0.4), Footer: new(0.4),
	}))
	const font = `&"` + theme.WorkbookFont + `,Regular"&8 `
	quote := func(s string) string { return strings.ReplaceAll(spreadsheet.Cut(spreadsheet.Text(s), 45), "&", "&&") }
	draft := ""
	if b.Identity.Draft {
		draft = "&C" + font + "DRAFT"
	}
	b.check(b.file.SetHeaderFooter(s.name, &excelize.HeaderFooterOptions{
		OddHeader: "&L" + font + quote(b.Identity.Company) + "&R" + font + "&A",
		OddFooter: "&L" + font + quote(b.Input) + draft + "&R" + font + "Page &P of &N",
	}))
	return pager{height: 0.95 * height / min(1, width*across/max(content, 1)), titles: float64(s.frozen.row) * 1.3 * rowHeight}
}

// pager follows about where the printed pages end, so that no table or chart is cut needlessly.
type pager struct {
	height, titles, used float64
	breaks               int
}

func (p *pager) advance(height float64) {
	for p.used += height; p.used > p.height/0.95; {
		p.used -= p.height/0.95 - p.titles
	}
}

func (p *pager) breaksBefore(height float64) bool {
	const mostBreaks = 1000 // Excel takes 1,026
	if height > p.height-p.titles {
		height = 8 * rowHeight
	}
	if height == 0 || p.used+height <= p.height || p.breaks == mostBreaks {
		return false
	}
	p.used, p.breaks = p.titles, p.breaks+1
	return true
}
