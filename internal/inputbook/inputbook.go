// Package inputbook writes input workbooks, for the samples and the blank templates.
package inputbook

import (
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/reader"
)

// Sheet is a worksheet as it would be typed. Text that spells a number is stored as one.
type Sheet struct {
	Name  string
	Rows  [][]string
	Hints []Hint
	Guide bool // the sheet is help, and no input
}

// Hint is shown while a cell is selected. Row and Col count from 0.
type Hint struct {
	Row, Col    int
	Title, Text string
}

var number = regexp.MustCompile(`^-?(0|[1-9]\d*)(?:\.(\d+))?([eE][-+]?\d+)?(%?)$`)

// look is how a cell is styled.
type look struct {
	role   role
	format string
}

type role uint8

const (
	entry role = iota
	label
	caption
	header
	prose
)

type writer struct {
	file   *excelize.File
	styles map[look]int
	err    error // the first; later calls go on harmlessly
}

func (w *writer) keep(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Write writes the sheets as a workbook.
func Write(out io.Writer, sheets ...Sheet) error {
	w := &writer{file: excelize.NewFile(), styles: map[look]int{}}
	defer w.file.Close()
	for i, s := range sheets {
		if i == 0 {
			w.keep(w.file.SetSheetName("Sheet1", s.Name))
		} else {
			_, err := w.file.NewSheet(s.Name)
			w.keep(err)
		}
		w.sheet(s)
	}
	w.keep(w.file.SetDocProps(&excelize.DocProperties{Creator: "exhibit"}))
	if w.err != nil {
		return w.err
	}
	return w.file.Write(out)
}

func (w *writer) sheet(s Sheet) {
	var widths []float64
	roles := rolesOf(s)
	for r, row := range s.Rows {
		for c, text := range row {
			if text == "" {
				continue
			}
			role := roles[r]
			if role == label && c > 0 {
				role = entry
			}
			w.cell(s.Name, cellName(r, c), text, role)
			// The last text of a caption or a parameter may run on into the empty cells beside it.
			if runsOn := c == len(row)-1 && roles[r] != header && roles[r] != entry && (role != prose || c == 0); !runsOn || c == 0 && role == label {
				widths = append(widths, make([]float64, max(0, c+1-len(widths)))...)
				widths[c] = max(widths[c], float64(utf8.RuneCountInString(text))+3)
			}
		}
	}
	for c, width := range widths {
		name, _ := excelize.ColumnNumberToName(c + 1) // c is far below Excel's limit
		w.keep(w.file.SetColWidth(s.Name, name, name, min(max(width, 13), 60)))
	}
	for _, h := range s.Hints {
		v := excelize.NewDataValidation(true)
		v.SetSqref(cellName(h.Row, h.Col))
		v.SetInput(clip(h.Title, 32), clip(h.Text, 255))
		w.keep(w.file.AddDataValidation(s.Name, v))
	}
	if s.Guide {
		w.keep(w.file.SetDefinedName(&excelize.DefinedName{Name: reader.ResultMark, RefersTo: "'" + s.Name + "'!$A$1", Scope: s.Name}))
	}
}

// rolesOf tells captions, headers and parameters by their place in a block.
func rolesOf(s Sheet) []role {
	filled := func(r int) int {
		if r < 0 || r >= len(s.Rows) {
			return 0
		}
		return len(s.Rows[r])
	}
	roles := make([]role, len(s.Rows))
	for r := range s.Rows {
		switch opens := filled(r-1) == 0; {
		case opens && filled(r) == 1 && filled(r+1) > 0:
			roles[r] = caption
		case s.Guide && filled(r) == 1:
			roles[r] = label
		case opens && filled(r) > 2 || !opens && (roles[r-1] == caption || s.Guide && roles[r-1] == label):
			roles[r] = header
		case s.Guide:
			roles[r] = prose
		case opens || roles[r-1] == label:
			roles[r] = label
		}
	}
	return roles
}

func (w *writer) cell(sheet, name, text string, role role) {
	l := look{role: role}
	if m := number.FindStringSubmatch(text); m != nil && role != prose {
		digits, decimals := strings.TrimSuffix(text, "%"), ""
		if m[2] != "" {
			decimals = "." + strings.Repeat("0", len(m[2]))
		}
		x, err := strconv.ParseFloat(digits, 64)
		switch {
		case m[4] != "":
			x, err = strconv.ParseFloat(digits+"e-2", 64)
			l.format = "0" + decimals + "%"
		case m[3] == "" && len(m[1]) > 4: // shorter ones may be years
			l.format = "#,##0" + decimals
		}
		w.keep(err)
		w.keep(w.file.SetCellFloat(sheet, name, x, -1, 64))
	} else {
		w.keep(w.file.SetCellStr(sheet, name, text))
	}
	w.keep(w.file.SetCellStyle(sheet, name, name, w.style(l)))
}

func (w *writer) style(l look) int {
	if id, ok := w.styles[l]; ok {
		return id
	}
	s := &excelize.Style{Font: &excelize.Font{Family: "Calibri", Size: 11, Bold: l.role == caption || l.role == header}}
	switch l.role {
	case entry:
		s.Font.Color = "0000FF"
	case header:
		s.Border = []excelize.Border{{Type: "bottom", Style: 1, Color: "000000"}}
		s.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"E8EDF3"}}
	case prose:
		s.Alignment = &excelize.Alignment{WrapText: true, Vertical: "top"}
	}
	if l.format != "" {
		s.CustomNumFmt = &l.format
	}
	id, err := w.file.NewStyle(s)
	w.keep(err)
	w.styles[l] = id
	return id
}

func cellName(row, col int) string {
	return reader.Address{Row: int32(row + 1), Col: int32(col + 1)}.Ref()
}

// clip keeps a text within Excel's limit on its length.
func clip(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return text
}
