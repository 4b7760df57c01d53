package producttest

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/samples"
)

func TestEachSampleRunsWithNoMethodRow(t *testing.T) {
	eachMethod(t, func(t *testing.T, m *compute.Method) {
		if m.Applies == nil { // a further reserving method, which a plain triangle must not set off
			return
		}
		data, err := samples.Workbook(m.ID)
		if err != nil {
			t.Fatal(err)
		}
		book, err := reader.Read(m.ID+".xlsx", data, compute.ReaderOptions(methods.All()))
		if err != nil {
			t.Fatal(err)
		}
		for _, sheet := range book.Sheets {
			sheet.Params = slices.DeleteFunc(sheet.Params, func(p reader.Param) bool {
				return reader.Key(p.Label.String()) == "method"
			})
		}
		plan, err := compute.NewPlan(book, methods.All(), compute.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.ContainsFunc(plan.Planned(), func(p compute.Planned) bool { return p.Method == m }) {
			t.Errorf("it is not planned; left out: %v", plan.Outline().LeftOut)
		}
	})
}

const faultyMembers = "Members\nMember,Amount\nA,100\nB,lots\n\nTiers\nFrom,Rate\n0,5%\n150,6%\n"

func TestAMethodThatJoinsIsLeftOutForItsOwnFaults(t *testing.T) {
	const triangle = "Cumulative paid losses\nOrigin,12,24\n2024,100,150\n2025,110\n\n"
	report, err := methodtest.File(t, methods.All(), "book.csv", []byte(triangle+faultyMembers), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if warnings := strings.Join(report.Warnings, "\n"); !regexp.MustCompile(`Shapley.* left out.*B9`).
		MatchString(warnings) {
		t.Errorf("the warnings do not name the method and its cell: %s", warnings)
	}
}

func TestAMethodThatJoinsNothingRefusesItsFaults(t *testing.T) {
	_, err := methodtest.File(t, methods.All(), "book.csv", []byte(faultyMembers), compute.Options{})
	if err == nil || !strings.Contains(err.Error(), "B4") {
		t.Errorf("got %v, want a refusal at B4", err)
	}
}

func TestADefaultSetsOffNoMethodThatJoins(t *testing.T) {
	data, err := os.ReadFile(filepath.Join("..", "..", "samples", "source", "policy-retention.csv"))
	if err != nil {
		t.Fatal(err)
	}
	data = regexp.MustCompile(`(?m)^Method,.*$`).ReplaceAll(data, nil)
	settings := compute.Settings{Defaults: []compute.Setting{{Label: "Maximum SD", Value: "1000"}}}
	report, err := methodtest.File(t, methods.All(), "book.csv", data, compute.Options{Settings: settings})
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Analyses) != 1 || len(report.LeftOut) > 0 {
		t.Errorf("%d analyses, and left out: %v", len(report.Analyses), report.LeftOut)
	}
}
