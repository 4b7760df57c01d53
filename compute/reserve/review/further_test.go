package review

import (
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/compute/internal/ladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/indication"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// inflated is a method that the review knows only by its product. It restates each paid triangle with
// its latest diagonal doubled, has the chain ladder develop that, and gives no ultimate for the oldest origin.
var inflated = &compute.Method{
	ID:     "inflated",
	Title:  "Inflated",
	Params: development.SelectionParams(),
	Tables: development.SelectionTables(),
	Gives:  []compute.AnyProduct{indication.Product},
	Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
		book, err := development.Select(in)
		return func(run *compute.Run) error { return inflate(run, ladder.Of(book, book.Sets[0])) }, err
	},
}

func inflate(run *compute.Run, paid ladder.Ladder) error {
	var adjusted []*development.Selected
	for _, s := range paid.Selected {
		t := *s.Triangle
		t.Cells = slices.Clone(t.Cells)
		for i := range t.Cells {
			t.Cells[i] = slices.Clone(t.Cells[i])
			t.Cells[i][t.LastColumn(i)] *= 2
		}
		restated, err := s.Restate(&t, nil)
		if err != nil {
			return err
		}
		adjusted = append(adjusted, restated)
	}
	x := development.NewExhibits(run, paid.Set)
	x.Opening = "The latest diagonal is doubled."
	pages := paid.Restated("doubled paid losses", adjusted).AddPages(x, "doubled_")
	x.Summarize("ultimate", pages.Ultimates.Item("ultimate").Lead())
	for _, s := range adjusted {
		given := indication.Ultimates{
			ByOrigin: map[triangle.Origin]float64{},
			Analysis: x.Analysis,
			Cell:     pages.Cells.Ultimate(),
		}
		for _, p := range s.Projections[1:] {
			given.ByOrigin[p.Origin] = p.Ultimate
		}
		indication.Product.Give(run, indication.Key("doubled", s.Segment), given)
	}
	return nil
}

// twoLines has 2025 at 100 in each line, and a factor of 2 that doubling makes 4.
func twoLines(weights string) string {
	rows := "#,2024,12,100\n#,2024,24,200\n#,2025,12,100\n"
	data := "Cumulative losses\nLine,Origin,Age,Paid\n" +
		strings.ReplaceAll(rows, "#", "Auto") + strings.ReplaceAll(rows, "#", "Fire")
	return reservetest.Sheet("Method,reserve-review\nTail,1.1", weights, data)
}

func TestAnotherMethodsIndicationJoinsTheReview(t *testing.T) {
	m := declare([]candidate{{id: "doubled", label: "Paid doubled", method: inflated}})
	const header = "Weights\nSegment,Origin,Paid chain ladder,Paid doubled\n"

	a := methodtest.Run(t, m, twoLines(header+"Auto,2025,3,1\n"))
	reservetest.Is(t, a, "indications", "Auto|2025", "doubled", 200*4*1.1)
	reservetest.Is(t, a, "indications", "Auto|2025", "selected", 0.75*220+0.25*880)
	reservetest.Is(t, a, "indications", "Total|Total", "doubled", 2*880)
	reservetest.Is(t, a, "segments", "Auto", "high_ultimate", 880)
	reservetest.Is(t, a, "segments", "Fire", "high_ultimate", 440)
	reservetest.Is(t, a, "summary", "high_ultimate", "value", 2*880)
	indications := a.Find("indications")
	if _, live := indications.Formula(1, indications.Col("doubled")); !live {
		t.Error("the indication does not lead to its method's cell")
	}

	methodtest.Refuses(t, m, twoLines(header+"Fire,2024,0,1\n"), "D6: Paid doubled gives no ultimate for Fire 2024")

	report, err := methodtest.Try(t, m, twoLines("Weights\nOrigin,Paid chain ladder\nAll,1\n"))
	if err != nil || len(report.Analyses) != 1 || report.Analyses[0].Find("indications").Col("doubled") >= 0 {
		t.Errorf("a method that Weights does not name takes part: %v", err)
	}
}
