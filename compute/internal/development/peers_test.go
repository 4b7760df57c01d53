package development_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// insurerLine is one company's rows for one line in the CAS loss reserving database, with what they add up to.
type insurerLine struct {
	rows           string
	paid, incurred float64 // on the last diagonal; incurred is without bulk reserves
	positive       bool
}

func TestEachInsurersLineRunsAlone(t *testing.T) {
	data, err := os.ReadFile(methodtest.Peers(t, "clrd.csv"))
	if err != nil {
		t.Fatal(err)
	}
	header, body, _ := strings.Cut(string(data), "\n")
	column := map[string]int{}
	for i, name := range strings.Split(strings.TrimSpace(header), ",") {
		column[name] = i
	}
	lines := map[string]*insurerLine{}
	for row := range strings.Lines(body) {
		fields := strings.Split(strings.TrimSpace(row), ",")
		figure := func(name string) float64 {
			x, err := strconv.ParseFloat(fields[column[name]], 64)
			if err != nil {
				t.Fatal(err)
			}
			return x
		}
		name := fields[column["GRCODE"]] + " " + fields[column["LOB"]]
		if lines[name] == nil {
			lines[name] = &insurerLine{positive: true}
		}
		l := lines[name]
		l.rows += row
		l.positive = l.positive && figure("CumPaidLoss") > 0
		if figure("DevelopmentYear") == 1997 {
			l.paid += figure("CumPaidLoss")
			l.incurred += figure("IncurLoss") - figure("BulkLoss")
		}
	}
	positive := 0
	for name, l := range lines {
		report, err := methodtest.Try(t, chainladder.Method, header+"\n"+l.rows)
		if err != nil {
			t.Errorf("%s is refused: %v", name, err)
			continue
		}
		if l.positive {
			positive++
		}
		for i, want := range []float64{l.paid, l.incurred} {
			if got := report.Analyses[i].Item("latest").Float(); math.Abs(got-want) > 1e-6 {
				t.Errorf("%s: the latest of %s is %v, want %v", name, report.Analyses[i].Subject, got, want)
			}
		}
	}
	if len(lines) != 779 || positive != 354 {
		t.Errorf("%d lines, of which %d are positive throughout and run; want 779 and 354", len(lines), positive)
	}
}
