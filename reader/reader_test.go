package reader

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"
)

// hints stand in for the labels and captions that methods declare.
var hints = Options{
	IsParam:   vocabularyOf("tail average measure basiclimit severity interest level limit premium").is,
	IsCaption: vocabularyOf("limits percentiles claims members sensitivity premium weights risks segmentsettings covarianceparameters risktypes").is,
}

// mustRead reads text in which | ends a line.
func mustRead(t testing.TB, text string, opt Options) *Book {
	t.Helper()
	b, err := Read("book.csv", []byte(strings.ReplaceAll(text, "|", "\n")), opt)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func same[T any](t testing.TB, got, want T) {
	t.Helper()
	if d := cmp.Diff(want, got); d != "" {
		t.Errorf("(-want +got):\n%s", d)
	}
}

func holds(t testing.TB, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); !strings.Contains(text, want) {
		t.Errorf("got %q, want it to hold %q", text, want)
	}
}

// outline spells a book's blocks: Label=value, and Caption[headers]rows.
func outline(b *Book) string {
	var parts []string
	for _, s := range b.Sheets {
		for _, p := range s.Params {
			parts = append(parts, p.Label.String()+"="+p.Value.String())
		}
		for _, t := range s.Tables {
			var names []string
			for _, c := range t.Columns {
				names = append(names, c.Name)
			}
			parts = append(parts, fmt.Sprintf("%s[%s]%d", t.Caption, strings.Join(names, ","), t.Len()))
		}
	}
	return strings.Join(parts, " ")
}

func refs(remarks []Remark) string {
	var out []string
	for _, r := range remarks {
		out = append(out, r.At.Ref())
	}
	return strings.Join(out, " ")
}

// unfolded spells every filled cell of a book's triangles as segment origin@time=value, sorted.
func unfolded(b *Book) (string, error) {
	var parts []string
	for _, s := range b.Sheets {
		for _, t := range s.Tables {
			if t.Kind != Triangle {
				continue
			}
			figures, err := t.Figures()
			if err != nil {
				return "", err
			}
			for _, f := range figures {
				var cells []string
				for _, e := range f.Entries {
					when := fmt.Sprint(e.Age)
					if f.Valued {
						when = spellPeriod(Period{Start: e.Valuation, Months: 1})
					}
					if isNumber(e.Cell) {
						cells = append(cells, fmt.Sprintf("%s%s@%s=%v", strings.Join(f.Segments[e.Segment], "/"), spellPeriod(e.Origin), when, e.Cell.Number))
					}
				}
				slices.Sort(cells)
				parts = append(parts, f.Label+": "+strings.Join(cells, " "))
			}
		}
	}
	return strings.Join(parts, "; "), nil
}

func spellPeriod(p Period) string {
	switch {
	case p.Months == 12 && p.Start%12 == 0:
		return fmt.Sprint(p.Start / 12)
	case p.Months == 1:
		return fmt.Sprintf("%d-%02d", p.Start/12, p.Start%12+1)
	}
	return fmt.Sprintf("%d-%02d+%d", p.Start/12, p.Start%12+1, p.Months)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// saved gives the bytes of a workbook that fill has written.
func saved(t testing.TB, fill func(f *excelize.File), opt ...excelize.Options) []byte {
	t.Helper()
	f := excelize.NewFile()
	defer f.Close()
	fill(f)
	var buf bytes.Buffer
	must(t, f.Write(&buf, opt...))
	return buf.Bytes()
}

func cellTexts(s *Sheet) string {
	var out []string
	for c := range s.Cells() {
		out = append(out, c.At.Ref()+"="+c.String())
	}
	return strings.Join(out, " ")
}
