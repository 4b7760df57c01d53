package emergence_test

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/compute/reserve/emergence"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// warningsOn gives those of the emergence tests, where they support the chain ladder.
func warningsOn(t *testing.T, sheet string) (warnings []string) {
	t.Helper()
	methods := []*compute.Method{chainladder.Method, emergence.Method}
	report, err := methodtest.File(t, methods, "book.csv", []byte(sheet), compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ran := false
	for _, a := range report.Analyses {
		if a.Method == emergence.Method {
			ran, warnings = true, append(warnings, a.Warnings...)
		}
	}
	if !ran {
		t.Fatalf("the tests were left out: %v", report.LeftOut)
	}
	return warnings
}

func TestAnExactChainLadderGivesNoWarning(t *testing.T) {
	sheet := "Accident year,Age,Cumulative paid\n"
	shares := []float64{0.2, 0.5, 0.7, 0.85, 0.93, 0.97, 0.99, 1}
	for origin := range shares {
		for k, share := range shares[:len(shares)-origin] {
			sheet += fmt.Sprintf("%d,%d,%v\n", 2018+origin, 12*(k+1), share*float64(10000+origin*origin*700))
		}
	}
	if warnings := warningsOn(t, sheet); warnings != nil {
		t.Errorf("beside the chain ladder: %q", warnings)
	}
	if warnings := methodtest.Ask(t, emergence.Method, "\n"+sheet).Warnings; warnings != nil {
		t.Errorf("alone: %q", warnings)
	}
}

func TestFewOfTheLargestBooksAreDoubted(t *testing.T) {
	data, err := os.ReadFile(methodtest.Peers(t, "clrd.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	cell := func(row []string, header string) string { return row[slices.Index(rows[0], header)] }
	sheets, sizes := map[string]string{}, map[string]float64{}
	for _, row := range rows[1:] {
		book := cell(row, "GRCODE") + " " + cell(row, "LOB")
		sheets[book] += strings.Join(row, ",") + "\n"
		if paid, _ := strconv.ParseFloat(cell(row, "CumPaidLoss"), 64); cell(row, "DevelopmentYear") == "1997" {
			sizes[book] += paid
		}
	}
	largest := slices.SortedFunc(maps.Keys(sizes), func(a, b string) int { return cmp.Compare(sizes[b], sizes[a]) })
	doubted := 0
	for _, book := range largest[:20] {
		if warningsOn(t, "Cumulative losses\n"+strings.Join(rows[0], ",")+"\n"+sheets[book]) != nil {
			doubted++
		}
	}
	t.Logf("%d of 20 are warned of", doubted)
	if doubted > 20/3 {
		t.Error("that is over a third")
	}
}
