package review_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/bornhuetter"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/compute/reserve/review"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestCases(t *testing.T) { methodtest.Cases(t, review.Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"negative weight": {
			reservetest.Sheet("", reservetest.Both+"\nWeights\nOrigin,Paid chain ladder\nAll,-1\n"), "B19",
		},
		"no weight": {
			reservetest.Sheet("", reservetest.Both+"\nWeights\nOrigin,Paid chain ladder\n2025,0\n"),
			"A19: this row has no weight",
		},
		"repeated origin": {
			reservetest.Sheet("", reservetest.Both+"\nWeights\nOrigin,Paid chain ladder\n2025,1\n2025,2\n"),
			"A20: 2025 is also in",
		},
		"unknown indication": {
			reservetest.Sheet("", reservetest.Both+"\nWeights\nOrigin,Paid chain ladder,Incured BF\nAll,1,1\n"),
			`C18: "Incured BF" is not an indication`,
		},
		"absent measure": {
			reservetest.Sheet("", reservetest.Paid+"\nWeights\nOrigin,Incurred chain ladder\nAll,1\n"),
			"B12: Incurred chain ladder cannot be weighted without an incurred triangle",
		},
		"unknown origin": {
			reservetest.Sheet("", reservetest.Both+"\nSelected ultimates\nOrigin,Ultimate\n2015,1\n"),
			`A19: "2015" is not an origin`,
		},
		"late prior": {
			reservetest.Sheet("Prior valuation,2025", reservetest.Both), "B2: 2025 is not an earlier diagonal",
		},
		"prior off the diagonals": {
			reservetest.Sheet("Prior valuation,2024Q3", reservetest.Both), "B2: 2024Q3 is not an earlier diagonal",
		},
		"discount rate": {reservetest.Sheet("Discount rate,150%", reservetest.Both), "B2: Discount rate"},
		"unlike origins": {
			reservetest.Sheet("", strings.Replace(reservetest.Both, "2022,200,290,340,345\n", "", 1)),
			"differ in their origins",
		},
		"unlike grain": {
			reservetest.Sheet("",
				reservetest.Paid+"\n"+strings.Replace(reservetest.Incurred, "12,24,36,48", "3,6,9,12", 1)),
			"differ in their grain",
		},
	}.Refused(t, review.Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"default weights": {reservetest.Sheet("", reservetest.Both), "Default weights are in use"},
		"negative case reserves": {
			reservetest.Sheet("", strings.Replace(reservetest.Both, "345", "320", 1)),
			"Paid losses are above incurred: 2022",
		},
		"negative IBNR": {reservetest.Sheet("", reservetest.Both), "IBNR is negative: 2022"},
		"negative unpaid": {
			reservetest.Sheet("", reservetest.Both+"\nSelected ultimates\nOrigin,Ultimate\n2023,100\n"),
			"below the paid losses: 2023",
		},
		"outside the indications": {
			reservetest.Sheet("", reservetest.Both+"\nSelected ultimates\nOrigin,Ultimate\n2023,100\n"),
			"outside all the indications: 2023",
		},
		"far apart": {reservetest.Sheet("Paid tail,1.3", reservetest.Both), "over 10% apart"},
		"missing prior": {
			reservetest.Sheet("", reservetest.Both+"\nPrior ultimates\nOrigin,Ultimate\n2023,330\n2024,650\n"),
			"left out of the change: 2022",
		},
	}.Warned(t, review.Method)
}

func runAll(t methodtest.T, text string, prior *compute.Report) *compute.Report {
	t.Helper()
	report, err := methodtest.File(t, []*compute.Method{review.Method, chainladder.Method}, "test.csv", []byte(text),
		compute.Options{Prior: prior})
	if err != nil {
		t.Fatalf("refused: %v", err)
	}
	return report
}

func TestPriorResultsGiveWhatPastedTablesGive(t *testing.T) {
	data := reservetest.Both + "\n" + reservetest.Premium
	prior := runAll(t, reservetest.Sheet("Valuation,2024\nTail,1.15", data, "Selected factors\nAge,Paid\n12,2.4\n"),
		nil)
	pasted := "Prior ultimates\nOrigin,Ultimate\n"
	for _, row := range prior.Analyses[0].Find("next_prior_ultimates").Rows {
		pasted += fmt.Sprintf("%v,%v\n", row[0].Float(), row[1].Float())
	}
	pasted += "\nPrior factors\nAge,Paid,Incurred\n"
	for _, row := range prior.Analyses[0].Find("next_prior_factors").Rows {
		pasted += fmt.Sprintf("%s,%v,%v\n", row[0].Print(compute.Year), row[1].Float(), row[2].Float())
	}
	got, want := runAll(t, data, prior).Analyses[0], runAll(t, data+"\n"+pasted, nil).Analyses[0]
	for _, item := range []string{"development", "paid_difference", "incurred_difference"} {
		reservetest.Is(t, got, "summary", item, "value", want.Item(item).Float())
	}
	beaten := runAll(t, data+"\nPrior ultimates\nOrigin,Ultimate\n2022,1\n2023,2\n2024,3\n", prior).Analyses[0]
	reservetest.Is(t, beaten, "change", "Total", "prior", 6)
}

func TestAPriorThatDoesNotMatchIsExplained(t *testing.T) {
	lines := func(params string, names ...string) string {
		text := "Cumulative losses\nLine,Origin,Age,Paid\n"
		for _, name := range names {
			text += strings.ReplaceAll(
				"#,2023,12,10\n#,2023,24,20\n#,2023,36,22\n#,2024,12,10\n#,2024,24,21\n#,2025,12,10\n", "#", name)
		}
		return reservetest.Sheet(params, text)
	}
	prior := runAll(t, lines("Valuation,2024", "Auto", "Fire"), nil)
	for text, now := range map[string]string{
		"segments that the data lack: Fire":   lines("", "Auto", "Marine"),
		"nothing for Marine":                  lines("", "Auto", "Marine"),
		"None of the segments":                lines("", "Crop", "Marine"),
		"not before this valuation":           lines("Valuation,2024", "Auto", "Fire"),
		"not at the Prior valuation":          lines("Prior valuation,2023", "Auto", "Fire"),
		"origins that the data lack: 2023 in": dropLines(lines("", "Auto", "Fire"), ",2023,"),
	} {
		methodtest.Warns(t, runAll(t, now, prior).Analyses[0], text)
	}
	methodtest.Warns(t, runAll(t, reservetest.Both, &compute.Report{}).Analyses[0], "hold no reserve review")
}

func dropLines(text, part string) string {
	return strings.Join(
		slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool { return strings.Contains(line, part) }),
		"\n")
}

func TestPaymentSharesAddToOne(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		d := reservetest.Develop(t, reservetest.DrawRows(t),
			triangle.Selection{Tail: rapid.Float64Range(0.95, 1.3).Draw(t, "tail")})
		sum := 0.0
		for _, share := range review.PaymentShares(d.Pattern.Rising(), rapid.IntRange(1, 250).Draw(t, "age"), 3) {
			sum += share
			if share < -1e-12 {
				t.Errorf("a share is %g", share)
			}
		}
		methodtest.Near(t, "the shares", sum, 1, 1e-9)
	})
}

// The mathematics on plain values selects what the method does.
func TestSelectAgreesWithTheWorkbook(t *testing.T) {
	paid := [][]float64{{100, 190, 300, 330}, {100, 210, 300}, {200, 400}, {150}}
	incurred := [][]float64{{200, 290, 340, 345}, {190, 300, 330}, {380, 560}, {300}}
	all, err := review.Segment{
		Paid:              reservetest.Develop(t, paid, triangle.Selection{}),
		Incurred:          reservetest.Develop(t, incurred, triangle.Selection{}),
		Exposures:         []bornhuetter.Exposure{{Premium: 500}, {Premium: 500}, {Premium: 900}, {Premium: 800}},
		MaturityThreshold: 0.5,
		Weights: map[triangle.Origin]review.Indications{
			triangle.Year(2012): {review.PaidCapeCod: 3, review.IncurredBF: 1},
		},
		Selected: map[triangle.Origin]float64{triangle.Year(2011): 350},
	}.Select()
	if err != nil {
		t.Fatal(err)
	}
	a := methodtest.Ask(t, review.Method, reservetest.Sheet("", reservetest.Both, reservetest.Premium,
		"Weights\nOrigin,Paid Cape Cod,Incurred BF\n2024,3,1\n", "Selected ultimates\nOrigin,Ultimate\n2023,350\n"))
	for i, r := range all {
		reservetest.Is(t, a, "reserves", strconv.Itoa(2022+i), "unpaid", r.Unpaid())
	}
}
