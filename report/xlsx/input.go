package xlsx

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/report/internal/spreadsheet"
	"github.com/exhibit/exhibit/templates/theme"
)

// maxInputCells bounds the copies of all input sheets. Past it the largest go to CSV files.
const maxInputCells = 2_000_000

// input is the copy of an input sheet, each cell at its own address.
type input struct {
	*sheet
	source *reader.Sheet // nil for a sheet of settings that the input lacks
	cells  iter.Seq[reader.Cell]
	file   string                  // the CSV file that has it, if it is too large
	asText map[reader.Address]bool // numbers that stay text, so that no formula can use them
}

func (b *workbook) planInputs() []*input {
	var inputs []*input
	if b.Book != nil {
		for _, s := range b.Book.Sheets {
			in := &input{source: s, cells: s.Cells()}
			inputs, b.inputs[s] = append(inputs, in), in
		}
	}
	bySize, cells := slices.Clone(inputs), 0
	slices.SortStableFunc(bySize, func(p, q *input) int { return cmp.Compare(p.source.Size(), q.source.Size()) })
	for _, in := range bySize {
		cells += in.source.Size()
		if cells > maxInputCells || !fitsWorksheet(in.cells) {
			in.file = fmt.Sprintf("input-%d.csv", slices.Index(inputs, in)+1)
		}
	}
	for _, in := range inputs {
		in.sheet = b.newSheet(in.source.Name)
		in.mark(reader.FileNameMark, in.source.FirstFile)
		if in.name != in.source.Name {
			in.mark(reader.SheetNameMark, in.source.Name)
		}
	}
	overrides := b.Settings.Overrides
	if len(b.Settings.Methods) > 0 {
		overrides = append(slices.Clone(overrides), compute.Setting{
			Label: "Method",
			Value: strings.Join(b.Settings.Methods, ", "),
		})
	}
	inputs = b.addSettings(inputs, compute.OverridesSheet, overrides, true)
	inputs = b.addSettings(inputs, compute.DefaultsSheet, b.Settings.Defaults, false)
	for _, in := range inputs {
		b.planCopy(in)
	}
	return inputs
}

func fitsWorksheet(cells iter.Seq[reader.Cell]) bool {
	for c := range cells {
		if c.At.Row > excelize.TotalRows || c.At.Col > excelize.MaxColumns {
			return false
		}
	}
	return true
}

func (in *input) mark(name, text string) {
	if text != "" {
		in.marks = append(in.marks, excelize.DefinedName{
			Name:     name,
			RefersTo: quote(spreadsheet.Cut(spreadsheet.Text(text), maxStringLength)),
		})
	}
}

// addSettings writes settings as parameter rows, below those of an earlier run
// if the input has that sheet. Where both give a label, replace says that the new one counts.
func (b *workbook) addSettings(inputs []*input, name string, settings []compute.Setting, replace bool) []*input {
	if len(settings) == 0 {
		return inputs
	}
	i := slices.IndexFunc(inputs, func(in *input) bool {
		return in.source != nil && reader.Key(in.source.Name) == reader.Key(name)
	})
	var cells []reader.Cell
	var params []reader.Param
	if i < 0 {
		i, inputs = len(inputs), append(inputs, &input{sheet: b.newSheet(name)})
	} else {
		cells, params = slices.Collect(inputs[i].cells), inputs[i].source.Params
	}
	next := reader.Address{Row: 1, Col: 1}
	if len(cells) > 0 {
		next.Row = cells[len(cells)-1].At.Row + 1
	}
	done := map[string]bool{}
	for n, s := range settings {
		key, value := reader.Key(s.Label), reader.ParseCell(s.Value)
		if value.Kind == reader.Empty || slices.ContainsFunc(settings[n+1:], func(later compute.Setting) bool {
			return reader.Key(later.Label) == key && later.Value != ""
		}) {
			continue
		}
		for _, p := range params {
			at := slices.IndexFunc(cells, func(c reader.Cell) bool { return c.At == p.Value.At })
			if at >= 0 && reader.Key(p.Label.String()) == key {
				done[key] = true
				if replace {
					cells[at] = value
					cells[at].At = p.Value.At
				}
			}
		}
		if !done[key] {
			label := reader.ParseCell(s.Label)
			label.At, value.At = next, reader.Address{Row: next.Row, Col: 2}
			cells, next.Row = append(cells, label, value), next.Row+1
		}
	}
	inputs[i].cells = slices.Values(cells)
	return inputs
}

func (b *workbook) planCopy(in *input) {
	in.isInput, in.asText = in.file == "", map[reader.Address]bool{}
	cells := in.cells
	if !in.isInput {
		b.attachments = append(b.attachments, Attachment{in.file, inputCSV(in.cells)})
		in.paragraph(fmt.Sprintf(
			"This input is too large for a worksheet. Its first %d rows are shown; the file %s has them all.",
			layout.SampleRows, in.file), plain.with(bold))
		in.rows++
		cells = corner(in.cells)
	}
	headers, rows := in.headers(), 0
	var last reader.Cell
	for c := range cells {
		col := int(c.At.Col)
		rows = int(c.At.Row)
		if c.Kind == reader.Number && c.Verbatim() {
			in.asText[c.At] = true
		}
		// Text runs on over empty cells, so it needs room only before a filled one.
		if last.Verbatim() && last.At.Row == c.At.Row && last.At.Col+1 == c.At.Col {
			in.widen(col-1, min(textWidth(last.String())*1.05, 48)+1.5)
		}
		last = c
		if c.Verbatim() && !headers[c.At] {
			in.widen(col, 0)
		} else {
			in.widen(col, inputWidth(c))
		}
	}
	if in.isInput && in.source != nil && len(in.source.Tables) == 1 && len(in.source.Tables[0].Columns) > 0 {
		if row := in.source.Tables[0].Columns[0].Header.At.Row; row <= 8 && rows > 30 {
			in.frozen = in.at(int(row), 0)
		}
	}
	in.add(rows, func(w *writer) { w.copyCells(cells, headers) })
}

func (in *input) headers() map[reader.Address]bool {
	headers := map[reader.Address]bool{}
	if in.source != nil {
		for _, t := range in.source.Tables {
			for _, c := range t.Columns {
				headers[c.Header.At] = true
			}
		}
	}
	return headers
}

func corner(cells iter.Seq[reader.Cell]) iter.Seq[reader.Cell] {
	return func(yield func(reader.Cell) bool) {
		for c := range cells {
			if c.At.Row > layout.SampleRows || c.At.Col <= layout.SampleRows && !yield(c) {
				return
			}
		}
	}
}

// inputFormat shows a number in full, up to eight decimals. What may be a year gets no separator.
func inputFormat(c reader.Cell) compute.Type {
	x, t := math.Abs(c.Number), compute.Amount
	switch {
	case c.Percent:
		x, t = x*100, compute.Percent
	case c.Number >= 1900 && c.Number <= 2200 && x == math.Round(x):
		t = compute.Year
	}
	n := 0
	for ; n < 12 && (n < 8 && x < 1e9 || x < 1e3) && math.Abs(x-math.Round(x)) > 1e-12*x; n++ {
		x *= 10
	}
	return t.Digits(n)
}

func inputWidth(c reader.Cell) float64 {
	if c.Kind != reader.Number || c.Verbatim() {
		return min(textWidth(c.String())*1.05, 48) + 1.5
	}
	whole := 1.0
	if x := math.Abs(c.Number); x >= 10 {
		whole += math.Floor(math.Log10(x))
	}
	if c.Percent {
		whole += 3
	}
	return whole*1.2 + float64(inputFormat(c).Decimals()) + 2.5
}

func (w *writer) copyCells(cells iter.Seq[reader.Cell], headers map[reader.Address]bool) {
	offset := w.row - 1
	amountRow := make([]int32, len(w.sheet.widths)+1) // of each column's last amount
	for c := range cells {
		for w.row < int(c.At.Row)+offset {
			w.next()
		}
		l := look{color: theme.Input}
		if headers[c.At] {
			l.flags = bold | tinted
		}
		switch {
		case c.Verbatim():
			w.text(int(c.At.Col), c.String(), l)
			continue
		case c.Kind == reader.Date:
			l.format = "yyyy-mm-dd"
		default:
			// Below an amount, 2063 is one too.
			l.figure = inputFormat(c)
			if l.figure.Base() == compute.Year && amountRow[c.At.Col] > 0 && amountRow[c.At.Col] == c.At.Row-1 {
				l.figure = compute.Amount.Digits(0)
			}
			if l.figure.Base() == compute.Amount && !headers[c.At] {
				amountRow[c.At.Col] = c.At.Row
			}
		}
		w.number(int(c.At.Col), c.Number, "", l)
	}
	w.next()
}

// copyOf gives the cell of the workbook that holds an input's number.
func (b *workbook) copyOf(v compute.Value) (address, bool) {
	at, ok := v.Source()
	in := b.inputs[at.Sheet]
	if !ok || in == nil || !in.isInput || in.asText[at] {
		return address{}, false
	}
	return in.at(int(at.Row), int(at.Col)), true
}
