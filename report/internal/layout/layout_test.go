package layout_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/layout"
	"github.com/exhibit/exhibit/report/internal/specimen"
)

// spell gives panels as lines of text, with bars between the cells.
func spell(panels []*layout.Panel) (lines []string) {
	for _, p := range panels {
		var cells []string
		for _, h := range p.Heads {
			cells = append(cells, p.Print(h.Cell)+h.Number)
		}
		lines = append(lines, strings.TrimSpace(p.Title+" "+strings.Join(cells, "|")))
		for _, line := range p.Lines {
			cells = nil
			for _, c := range line.Cells {
				cells = append(cells, p.Print(c))
			}
			lines = append(lines, strings.TrimSpace(line.Band+" "+strings.Join(cells, "|")))
		}
	}
	return lines
}

func check(t *testing.T, got []string, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestOrderAcrossAGrid(t *testing.T) {
	a, b, c, one := compute.Str("A"), compute.Str("B"), compute.Str("C"), compute.Int(1)
	for _, test := range []struct {
		name  string
		pairs [][2]compute.Value
		want  []string
	}{
		{"a matrix with no diagonal", [][2]compute.Value{{a, b}, {a, c}, {b, a}, {b, c}, {c, a}}, []string{"Down|A|B|C", "A||1|1", "B|1||1", "C|1||"}},
		{"an old origin that lacks its first age", [][2]compute.Value{{a, compute.Int(24)}, {b, compute.Int(12)}}, []string{"Down|12|24", "A||1", "B|1|"}},
		{"future cells", [][2]compute.Value{{one, c}, {compute.Int(2), b}, {compute.Int(2), c}}, []string{"Down|B|C", "1||1", "2|1|1"}},
		{"a total", [][2]compute.Value{{one, compute.Total()}, {one, a}}, []string{"Down|A|Total", "1|1|1"}},
		{"two rows for one cell", [][2]compute.Value{{a, b}, {a, b}}, []string{"Down|Across|X", "A|B|1", "A|B|1"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			analysis := specimen.Analysis("m", "M")
			table := analysis.Table("t", "T", compute.Column{ID: "down", Label: "Down", Key: true},
				compute.Column{ID: "across", Label: "Across", Key: true}, compute.Column{ID: "x", Label: "X", Type: compute.Count})
			table.Layout = compute.Grid
			for _, pair := range test.pairs {
				table.Add(pair[0], pair[1], one)
			}
			check(t, spell(layout.New(specimen.Report(t, analysis)).Exhibits[0].Sheets[0].Whole()), test.want...)
		})
	}
}

func TestGroups(t *testing.T) {
	sheets := layout.New(specimen.Report(t, specimen.Development(2, "Auto", "Home"))).Exhibits[0].Sheets
	check(t, spell(sheets[1].Whole()), "Segment|Origin|12|24", "Auto|2024|9,000|14,934", "Auto|2025|9,370|", "Home|2024|18,000|29,868", "Home|2025|18,370|")
	panels, notes := sheets[2].Excerpt()
	check(t, append(spell(panels[1:]), notes...), "Segment: Home Line|Item|12|24", "(1)|Selected|1.700|1.013", "(2)|To ultimate|1.721|1.013")
	check(t, spell(sheets[0].Whole()[:1])[3:], "(3)|Reserve|"+sheets[0].Exhibit.Figures()[1].Print()+"|= (2) − (1)")
}

func TestNumbersSkipWhatThePDFLacks(t *testing.T) {
	a := specimen.Development(3, "All")
	a.Find("losses").Show, a.Find("ultimates").Columns[4].Hidden = compute.NotInPDF, true
	var got []string
	sheets := layout.New(specimen.Report(t, a)).Exhibits[0].Sheets
	for _, s := range sheets {
		got = append(got, s.Label()+" "+s.ID)
	}
	for _, n := range sheets[2].Footnotes() {
		got = append(got, n.String())
	}
	check(t, got, "Sheet 1 summary", "Sheet 2 factors", "Sheet 3 ultimates", "Sheet 4 losses",
		"(3) = Paid (workbook Sheet 4) where age = (2)", "(4) = (3) × Factor to ultimate", "(5) = (4) − (3)",
		"Factor to ultimate = To ultimate (Sheet 2) where age = (2)")
}
