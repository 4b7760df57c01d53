package filingtest_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/filingtest"
)

// motor has ties among its link ratios, an empty and a negative cell, and an origin with no premium.
const motor = `Method,"reserve-review,chain-ladder,mack"
Expected loss ratio,70%
Paid tail,1.03

Cumulative paid losses
Accident year,12,24,36,48,60,72
2020,300,600,780,900,950,960
2021,0,640,800,930,970
2022,350,700,900,1000
2023,400,760,1010
2024,380,830
2025,420

Cumulative incurred losses
Accident year,12,24,36,48,60,72
2020,600,850,950,990,990,985
2021,640,900,990,1010,1010
2022,700,980,1080,1100
2023,760,1100,1200
2024,800,1130
2025,850

Premium
Origin,Premium
2021,1500
2022,1600
2023,1700
2024,1750
2025,1900

Benchmark factors
Age,Paid,Incurred
12,2.1,1.45
Tail,1.06,1.01

Indications
Origin,Claims department
2024,1400
2025,1500

Prior ultimates
Origin,Ultimate
2020,990
2021,1010
2022,1120
2023,1250
2024,1300
`

func mustFile(t *testing.T, name string, data []byte) filing {
	t.Helper()
	f, err := file(name, data, compute.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// tab finds the cells of a Select tab by their labels, as a script would.
type tab struct {
	t    *testing.T
	name string
	rows [][]string
}

func openTab(t *testing.T, workbook []byte, name string) tab {
	return tab{t: t, name: name, rows: filingtest.Rows(t, filingtest.Open(t, workbook), name)}
}

// at types so many rows below and columns right of the first cell that holds a label.
func (s tab) at(label string, down, right int, typed string) filingtest.Edit {
	for r, row := range s.rows {
		if c := slices.Index(row, label); c >= 0 {
			cell, _ := excelize.CoordinatesToCellName(c+1+right, r+1+down)
			return filingtest.Edit{Sheet: s.name, Cell: cell, Typed: typed}
		}
	}
	s.t.Fatalf("the tab has no %q", label)
	return filingtest.Edit{}
}

// under types in a column of the table by origin, whose first origin is 0.
func (s tab) under(label string, origin int, typed string) filingtest.Edit {
	return s.at(label, 2+origin, 0, typed)
}

// checkFollows sets a recalculated workbook against a new run of it: Contents, and every figure of the tab.
func checkFollows(t *testing.T, live []byte, again filing, name string) {
	t.Helper()
	shown, _ := filingtest.Headlines(t, live)
	fresh, _ := filingtest.Headlines(t, again.workbook)
	for i, h := range shown {
		if i < 3 && h.OutOfDate || !h.OutOfDate && !h.Agrees(fresh[i]) {
			t.Errorf("Contents shows %+v, and a new run %+v", h, fresh[i])
		}
	}
	want, got := figuresOf(openTab(t, again.workbook, name)), figuresOf(openTab(t, live, name))
	if len(want) != len(got) {
		t.Fatalf("the tab has %d rows of figures, and a new run's %d", len(got), len(want))
	}
	for r := range want {
		for c, x := range want[r] {
			if y, ok := got[r][c]; ok && math.Abs(x-y) > 1e-9*max(1, math.Abs(x)) {
				t.Errorf("row %d of figures, column %d: the tab shows %v, and a new run %v", r, c+1, y, x)
			}
		}
	}
}

// figuresOf gives the numbers in each row of a tab's tables. Notes, which a new run adds, have none.
func figuresOf(s tab) (rows []map[int]float64) {
	for _, row := range s.rows {
		if len(row) > 0 && strings.HasPrefix(row[0], "Chart") {
			break
		}
		figures := map[int]float64{}
		for c, text := range row {
			if x, err := strconv.ParseFloat(text, 64); err == nil {
				figures[c] = x
			}
		}
		if len(row) > 1 && row[1] != "" {
			rows = append(rows, figures)
		}
	}
	return rows
}

func TestEntriesAgreeWithTables(t *testing.T) {
	t.Parallel()
	first := mustFile(t, "motor.csv", []byte(motor))
	s := openTab(t, first.workbook, "Select")
	edits := []filingtest.Edit{
		s.at("Your paid factors", 0, 1, "benchmark"),
		s.at("Your paid factors", 0, 2, "1.35"),
		s.at("Your paid factors", 0, 6, "1.08"),
		s.at("Your incurred factors", 0, 1, "simple 5 ex high low"),
		s.at("Your incurred factors", 0, 2, "volume 3"),
		s.at("Leave out", 2, 3, "x"),
		s.under("Your loss ratio", 5, "0.9"),
		s.under("Weight: Paid BF", 4, "1"),
		s.under("Weight: Claims department", 4, "3"),
		s.under("Your ultimate", 3, "1333"),
	}
	live := filingtest.Recalculate(t, filingtest.Type(t, first.workbook, edits...))[0]
	second := mustFile(t, "out.xlsx", live)
	checkFollows(t, live, second, "Select")

	inTables := strings.Replace(motor, "Origin,Premium\n", "Origin,Premium,Expected loss ratio\n", 1)
	inTables = strings.Replace(inTables, "2025,1900", "2025,1900,90%", 1) + `
Selected factors
Age,Paid,Incurred
12,benchmark,simple 5 ex high low
24,1.35,volume 3
Tail,1.08,

Exclusions
Origin,Age,Measure
2021,36,paid

Weights
Origin,Paid BF,Claims department
2024,1,3

Selected ultimates
Origin,Ultimate
2023,1333
`
	tabled := mustFile(t, "motor.csv", []byte(inTables))
	third := mustFile(t, "out.xlsx", second.workbook)
	for i, a := range tabled.report.Analyses {
		for _, other := range []filing{second, third} {
			if want, got := fmt.Sprint(summaryOf(a)), fmt.Sprint(summaryOf(other.report.Analyses[i])); got != want {
				t.Errorf("%s: entries give %s, and tables %s", a.Heading(), got, want)
			}
		}
	}
	kept := filingtest.Open(t, third.workbook)
	for _, e := range edits {
		if got, _ := kept.GetCellValue(e.Sheet, e.Cell); got != e.Typed {
			t.Errorf("after two rounds %s holds %q, not %q", e.Cell, got, e.Typed)
		}
	}
}

func summaryOf(a *compute.Analysis) (figures []string) {
	for _, row := range a.Summary.Rows {
		figures = append(figures, fmt.Sprintf("%s %.10g", row[0].Text(), row[1].Float()))
	}
	return figures
}

// Each round types over some entries of the round before, and empties others.
func TestSeededEntriesAreFollowed(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(7, 7))
	pick := func(words ...string) string { return words[random.IntN(len(words))] }
	f := mustFile(t, "motor.csv", []byte(motor))
	for range 3 {
		s := openTab(t, f.workbook, "Select")
		var edits []filingtest.Edit
		for step := 1; step <= 4; step++ {
			for _, label := range []string{"Your paid factors", "Your incurred factors"} {
				edits = append(edits, s.at(label, 0, step, pick("", "", "1.21", "simple", "volume ex high low",
					"simple ex high low", "volume 3", "simple 3", "simple 5 ex high low")))
			}
			edits = append(edits, s.at("Leave out", 1+random.IntN(5-step), step, pick("x", "x", "")))
		}
		for origin := 1; origin < 6; origin++ {
			edits = append(edits,
				s.under("Your loss ratio", origin, pick("", "0.55")),
				s.under("Weight: Incurred Cape Cod", origin, pick("", "", "2")),
				s.under("Weight: Paid Benktander", origin, pick("", "", "1")),
				s.under("Your ultimate", origin, pick("", "", "1250")))
		}
		live := filingtest.Recalculate(t, filingtest.Type(t, f.workbook, edits...))[0]
		f = mustFile(t, "out.xlsx", live)
		checkFollows(t, live, f, "Select")
	}
}

func TestEntriesThatCannotBeFollowedAreMarked(t *testing.T) {
	t.Parallel()
	plain := mustFile(t, "motor.csv", []byte(motor))
	curved := mustFile(t, "motor.csv", []byte(strings.Replace(motor, "Paid tail,1.03", "Paid tail,exponential", 1)))
	s, c := openTab(t, plain.workbook, "Select"), openTab(t, curved.workbook, "Select")
	for i, live := range filingtest.Recalculate(t,
		filingtest.Type(t, plain.workbook, s.at("Your paid factors", 0, 2, "benchmark")),
		filingtest.Type(t, plain.workbook, s.at("Your paid factors", 0, 2, "simple 2")),
		filingtest.Type(t, plain.workbook, s.under("Weight: Paid BF", 2, "0")),
		filingtest.Type(t, curved.workbook, c.at("Your paid factors", 0, 2, "1.4")),
	) {
		if shown, banner := filingtest.Headlines(t, live); !shown[0].OutOfDate ||
			!strings.Contains(banner, "OUT OF DATE") {
			t.Errorf("edit %d: %+v under %q", i, shown[0], banner)
		}
	}
}
