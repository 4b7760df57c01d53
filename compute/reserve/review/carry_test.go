package review_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/review"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/report"
)

// yearsTo gives one line's data through a year, under some parameters.
func yearsTo(last int, parameters string) string {
	sheet := "Method,reserve-review\n" + parameters + "\nCumulative losses\nAccident year,Valuation,Paid,Incurred\n"
	premium := "\nPremium\nOrigin,Premium\n"
	for origin := 2019; origin <= last; origin++ {
		for year := origin; year <= last; year++ {
			size := float64(1000 + 50*(origin-2019) + (origin*7+year*3)%5*20)
			age := float64(year - origin + 1)
			sheet += fmt.Sprintf("%d,%d,%.0f,%.0f\n", origin, year, size*age/(age+1), size*age/(age+0.3))
		}
		premium += fmt.Sprintf("%d,1600\n", origin)
	}
	return sheet + premium
}

const (
	judgedParameters = "Paid average,simple 3\nPaid tail,1.1\nExpected loss ratio,75%\n"
	judgedTables     = "\nSelected factors\nAge,Paid,Incurred,Note\n12,1.4,volume 2,Faster closing\n" +
		"\nExclusions\nOrigin,Age\n2020,24\n\nWeights\nOrigin,Paid BF,Incurred chain ladder\nAll,1,3\n2023,1,\n"
	typedUltimate = "\nSelected ultimates\nOrigin,Ultimate\n2021,1400\n"
)

// stored gives the results of a sheet as a later run reads them.
func stored(t *testing.T, sheet string, prior *compute.Report) *compute.Report {
	t.Helper()
	methods := append([]*compute.Method{review.Method}, review.Method.Uses...)
	r, err := methodtest.File(t, methods, "review.csv", []byte(sheet), compute.Options{Prior: prior})
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := report.WriteResults(&file, r); err != nil {
		t.Fatal(err)
	}
	r, err = report.ReadResults(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func ultimate(r *compute.Report) float64 { return r.Analyses[0].Item("ultimate").Float() }

func TestSelectionsAreCarriedAsIfRetyped(t *testing.T) {
	prior := stored(t, yearsTo(2023, judgedParameters)+judgedTables+typedUltimate, nil)
	for _, year := range []int{2023, 2024, 2025} { // the first is corrected data
		prior = stored(t, yearsTo(year, "Carry forward,selections\n"), prior)
		retyped := stored(t, yearsTo(year, judgedParameters)+judgedTables, nil)
		methodtest.Near(t, fmt.Sprint("the ultimate in ", year), ultimate(prior), ultimate(retyped), 1e-12)
		if year == 2023 {
			methodtest.Warns(t, prior.Analyses[0], "not carried forward: the ultimate for 2021 (1,400)")
		}
	}
	judgments := prior.Analyses[0].Find("judgments")
	for row := range judgments.Rows {
		if made := judgments.At(row, "made").Text(); made != "December 31, 2023" {
			t.Errorf("a judgment of 2023 is dated %s", made)
		}
	}
}

func TestThisQuartersOwnBeatWhatIsCarried(t *testing.T) {
	prior := stored(t, yearsTo(2023, judgedParameters)+judgedTables, nil)
	got := stored(t, yearsTo(2024, "Carry forward,selections\nPaid tail,1.2\n"), prior)
	want := stored(t, yearsTo(2024, strings.Replace(judgedParameters, "1.1", "1.2", 1))+judgedTables, nil)
	methodtest.Near(t, "the ultimate", ultimate(got), ultimate(want), 1e-12)
}

func TestFactorsAndUltimatesAreHeld(t *testing.T) {
	prior := stored(t, yearsTo(2023, judgedParameters)+judgedTables+typedUltimate, nil)
	was := prior.Analyses[0]
	held := stored(t, yearsTo(2024, "Carry forward,factors\n"), prior).Analyses[0]
	for _, row := range []string{"paid|12", "paid|36", "incurred|12", "incurred|48"} {
		methodtest.Near(t, row, methodtest.Figure(t, held, "factors", row, "selected"),
			methodtest.Figure(t, was, "factors", row, "selected"), 1e-12)
	}
	methodtest.Near(t, "the tail", methodtest.Figure(t, held, "factors", "paid|72", "selected"), 1.1, 1e-12)

	held = stored(t, yearsTo(2024, "Carry forward,ultimates\n"), prior).Analyses[0]
	methodtest.Near(t, "the development", held.Item("development").Float(), 0, 1e-9)
	methodtest.Near(t, "the typed ultimate", methodtest.Figure(t, held, "reserves", "2021", "ultimate"), 1400, 1e-12)
}

func TestSelectionsAreNotDroppedInSilence(t *testing.T) {
	prior := stored(t, yearsTo(2023, judgedParameters)+judgedTables, nil)
	a := stored(t, yearsTo(2024, ""), prior).Analyses[0]
	methodtest.Warns(t, a, "the paid tail (1.100)")
	methodtest.Warns(t, a, "Carry forward")
	retyped := stored(t, yearsTo(2024, judgedParameters)+judgedTables, prior).Analyses[0]
	if warnings := strings.Join(retyped.Warnings, "\n"); strings.Contains(warnings, "Carry forward") {
		t.Errorf("nothing was dropped, yet: %s", warnings)
	}
	methodtest.Warns(t, stored(t, yearsTo(2024, "Carry forward,selections\n"), nil).Analyses[0], "nothing is carried")
}

func TestResultsWithNoJudgmentsGiveWhatTheyHold(t *testing.T) {
	const weights = "\nWeights\nOrigin,Paid BF,Incurred chain ladder\n2022,1,3\n"
	prior := stored(t, yearsTo(2023, judgedParameters)+weights, nil)
	old := prior.Analyses[0]
	old.Tables = slices.DeleteFunc(old.Tables, func(t *compute.Table) bool { return t.ID == "judgments" })
	got := stored(t, yearsTo(2023, "Carry forward,selections\n"), prior)
	methodtest.Near(t, "the ultimate", ultimate(got), ultimate(prior), 1e-12)
	methodtest.Warns(t, got.Analyses[0], "Exclusions and notes are missing")
}

func TestOwnIndications(t *testing.T) {
	const own = "\nIndications\nOrigin,Claims department,Paid BF,Guess\n2022,9000,1,high\n2023,9500,1,\n"
	sheet := yearsTo(2023, "")
	plain := methodtest.Run(t, review.Method, sheet)
	beside := methodtest.Run(t, review.Method, sheet+own)
	for _, item := range []string{"ultimate", "low_ultimate", "high_ultimate"} {
		methodtest.Near(t, item, beside.Item(item).Float(), plain.Item(item).Float(), 0)
	}
	methodtest.Warns(t, beside, `"Guess"`)
	methodtest.Refuses(t, review.Method, sheet+own+"\nWeights\nOrigin,Guess\n2022,1\n", `"high" is not a number`)
	methodtest.Refuses(t, review.Method, sheet+own+"\nWeights\nOrigin,Claims department\n2021,1\n",
		"no ultimate for 2021")
	methodtest.Refuses(t, review.Method, sheet+"\nSelected factors\nAge,Factor\n12,benchmark\n", "no benchmark")
}
