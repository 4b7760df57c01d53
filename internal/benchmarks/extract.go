package main

import (
	"bufio"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report"
)

// joinedReview is the file that is run: it joins a claims system's extract to the premium.
const joinedReview = `Title,Review from the claims extract
Expected loss ratio,70%

Sources
File,Holds
extracts/claims.csv,
premium.csv,Premium

Columns
Header,Means
CLM_NO,Claim number
LOSS_DT,Accident date
TXN_DT,Transaction date
PAY_AMT,Paid
RSV_CHG,Case reserve change
ADJUSTER,ignore
`

// extract has the totals, in cents, of the transactions that it has written.
type extract struct{ paid, caseReserve int64 }

var (
	extractLines = []string{"Auto", "Liability", "Property"}
	extractStart = time.Date(2016, time.January, 1, 0, 0, 0, 0, time.UTC)
	extractEnd   = time.Date(2025, time.December, 31, 0, 0, 0, 0, time.UTC)
)

// transactions writes ten years of claims. Each is reserved, paid in parts as the reserve is revised, and closed.
func (x *extract) transactions(w *bufio.Writer, r *rand.Rand, rows int) {
	fmt.Fprintln(w, "CLM_NO,Line,LOSS_DT,TXN_DT,ADJUSTER,PAY_AMT,RSV_CHG")
	days := int(extractEnd.Sub(extractStart).Hours()/24) + 1
	for claim := 1; rows > 0; claim++ {
		line, accident := r.IntN(len(extractLines)), extractStart.AddDate(0, 0, r.IntN(days))
		unpaid, held := int64(lognormal(r, 400_000, 1)), int64(0)
		day := accident.AddDate(0, 0, r.IntN(60))
		for step, steps := 0, 2+r.IntN(6); step <= steps && rows > 0 && !day.After(extractEnd); step++ {
			payment := int64(0)
			if step > 0 {
				payment = unpaid / int64(steps-step+1)
			}
			unpaid -= payment
			change := int64(float64(unpaid)*(0.6+0.5*r.Float64())) - held
			fmt.Fprintf(w, "C%07d,%s,%s,%s,A%d,%.2f,%.2f\n", claim, extractLines[line], accident.Format(time.DateOnly),
				day.Format(time.DateOnly), r.IntN(40), float64(payment)/100, float64(change)/100)
			held, x.paid, x.caseReserve = held+change, x.paid+payment, x.caseReserve+change
			day, rows = day.AddDate(0, 0, 1+int(r.ExpFloat64()*float64(90+90*line))), rows-1
		}
	}
}

// premium is level, at a loss ratio of about 70%.
func (x *extract) premium(w *bufio.Writer, _ *rand.Rand, _ int) {
	fmt.Fprintln(w, "Line,Accident year,Earned premium")
	years := extractEnd.Year() - extractStart.Year() + 1
	each := float64(x.paid+x.caseReserve) / 100 / 0.7 / float64(years*len(extractLines))
	for _, line := range extractLines {
		for year := extractStart.Year(); year <= extractEnd.Year(); year++ {
			fmt.Fprintf(w, "%s,%d,%.0f\n", line, year, each)
		}
	}
}

// write writes review.csv and its two sources.
func (x *extract) write(dir string, rows int) error {
	return errors.Join(
		os.Mkdir(filepath.Join(dir, "extracts"), 0o777),
		sheet(x.transactions).write(filepath.Join(dir, "extracts", "claims.csv"), rows),
		sheet(x.premium).write(filepath.Join(dir, "premium.csv"), 0),
		os.WriteFile(filepath.Join(dir, "review.csv"), []byte(joinedReview), 0o666))
}

func joinedExtract(dir string, rows int) ([]command, error) {
	x := &extract{}
	ties := func() error { return x.checkTotals(filepath.Join(dir, "out", "review", "results.json")) }
	return []command{{args: []string{"run", "review.csv"}, after: ties}}, x.write(dir, rows)
}

// checkTotals ties the reserve review in some stored results to the extract, to the cent.
func (x *extract) checkTotals(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	results, err := report.ReadResults(data)
	if err != nil {
		return err
	}
	k := slices.IndexFunc(results.Analyses, func(a *compute.Analysis) bool { return a.Method.ID == "reserve-review" })
	if k < 0 {
		return errors.New("there is no reserve review")
	}
	totals := map[string]int64{}
	for _, row := range results.Analyses[k].Summary.Rows {
		totals[row[0].Text()] = int64(math.Round(100 * row[1].Float()))
	}
	if totals["paid"] != x.paid || totals["case_reserve"] != x.caseReserve {
		return fmt.Errorf("in cents, the review has %d paid and %d in case reserves, and the extract %d and %d",
			totals["paid"], totals["case_reserve"], x.paid, x.caseReserve)
	}
	return nil
}
