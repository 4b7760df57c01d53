package templates

import (
	"bytes"
	"slices"
	"strconv"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/inputbook"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
	"github.com/exhibit/exhibit/samples"
)

// Each sample, typed into the blank template with the rest of it left empty, gives the sample's figures.
func TestAFilledTemplateGivesItsSamplesFigures(t *testing.T) {
	for _, m := range methods.All() {
		t.Run(m.ID, func(t *testing.T) {
			t.Parallel()
			data, err := samples.Workbook(m.ID)
			if err != nil {
				t.Fatal(err)
			}
			want, err := methodtest.File(t, methods.All(), "book.xlsx", data, compute.Options{Settings: compute.Settings{Methods: []string{m.ID}}})
			if err != nil {
				t.Fatal(err)
			}
			sheet := inputSheet(m)
			sheet.Hints = nil
			for _, s := range want.Book.Sheets {
				for _, p := range s.Params {
					sheet.Rows = typeParam(sheet.Rows, m, p)
				}
				for _, table := range s.Tables {
					sheet.Rows = typeTable(sheet.Rows, m, table)
				}
			}
			var filled bytes.Buffer
			if err := inputbook.Write(&filled, sheet, guideSheet(m)); err != nil {
				t.Fatal(err)
			}
			got, err := methodtest.File(t, methods.All(), "book.xlsx", filled.Bytes(), compute.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if d := report.Compare(want, got); len(d.Figures)+len(d.Added)+len(d.Removed) > 0 || d.Compared == 0 {
				t.Errorf("%d figures differ; added %q, removed %q", len(d.Figures), d.Added, d.Removed)
			}
			if len(got.Warnings)+len(got.Unread) > 0 {
				t.Errorf("what is left empty must pass unremarked: %q %q", got.Warnings, got.Unread)
			}
		})
	}
}

func typed(c reader.Cell) string {
	if c.Percent {
		return strconv.FormatFloat(100*c.Number, 'g', 12, 64) + "%"
	}
	return c.String()
}

func typeParam(rows [][]string, m *compute.Method, p reader.Param) [][]string {
	label := p.Label.String()
	if f := m.Param(label); f != nil {
		label = f.Label
	}
	if at := slices.IndexFunc(rows, func(row []string) bool { return len(row) == 2 && row[0] == label }); at >= 0 {
		rows[at][1] = typed(p.Value)
		return rows
	}
	return slices.Insert(rows, 1, []string{label, typed(p.Value)})
}

// typeTable fills in the template's table of that name, adding any columns that it lacks. Other tables go at the end.
func typeTable(rows [][]string, m *compute.Method, t *reader.Table) [][]string {
	i := slices.IndexFunc(m.Tables, func(s *compute.TableSpec) bool { return t.Named(s.Caption) })
	at := slices.IndexFunc(rows, func(row []string) bool { return i >= 0 && slices.Equal(row, []string{m.Tables[i].Caption}) }) + 1
	var header []string
	if at == 0 {
		rows = append(rows, nil, []string{t.Caption}, nil)
		at = len(rows) - 1
	} else if m.Tables[i].Blank == nil {
		header = rows[at]
	}
	places := make([]int, len(t.Columns))
	for c, column := range t.Columns {
		places[c] = slices.IndexFunc(header, func(label string) bool {
			return i >= 0 && slices.ContainsFunc(m.Tables[i].Columns(), func(f *compute.Field) bool {
				return f.Label == label && t.Column(append([]string{label}, f.Also...)...) == c
			})
		})
		if places[c] < 0 {
			places[c], header = len(header), append(header, column.Header.String())
		}
	}
	body := [][]string{header}
	for r := range t.Len() {
		row := make([]string, len(header))
		for c, place := range places {
			row[place] = typed(t.Cell(r, c))
		}
		body = append(body, row)
	}
	end := at + 1
	for end < len(rows) && rows[end] != nil {
		end++
	}
	return slices.Replace(rows, at, end, body...)
}
