package producttest

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report/pdf"
	"github.com/exhibit/exhibit/report/xlsx"
	"github.com/exhibit/exhibit/samples"
)

var (
	spoilRuns = flag.Int("spoil", 12, "how many spoiled inputs to try for each sample; 0 tries them all")
	spoilSeed = flag.Uint64("spoil-seed", 1, "picks which")
)

var (
	spoilers  = []string{"", "oops", "-7", "0", "1000000000000"}
	notFinite = regexp.MustCompile(`\b(NaN|Inf)\b|%!`)
)

// hang only keeps a loop from stalling the tests. A premium of a million million takes a book to the largest grid,
// which is half a minute's work on an idle machine.
const hang = 6 * time.Minute

// Each sample, with one cell spoiled, gives a result or a refusal that names a place.
func TestSpoiledSamples(t *testing.T) {
	for _, name := range samples.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			data, err := samples.Workbook(name)
			if err != nil {
				t.Fatal(err)
			}
			book, err := reader.Read(name+".xlsx", data, reader.Options{})
			if err != nil {
				t.Fatal(err)
			}
			var cells []reader.Cell
			for _, s := range book.Sheets {
				cells = slices.AppendSeq(cells, s.Cells())
			}
			order := rand.New(rand.NewPCG(*spoilSeed, 0)).Perm(len(cells) * len(spoilers))
			if *spoilRuns > 0 {
				order = order[:min(len(order), *spoilRuns)]
			}
			for n, i := range order {
				at, text := cells[i/len(spoilers)].At, spoilers[i%len(spoilers)]
				t.Run(fmt.Sprintf("%s!%s=%s", at.Sheet.Name, at.Ref(), text), func(t *testing.T) {
					survives(t, name+".xlsx", spoil(t, data, at, text), n%4 == 0)
				})
			}
		})
	}
}

func spoil(t *testing.T, data []byte, at reader.Address, text string) []byte {
	t.Helper()
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	var spoiled bytes.Buffer
	if err := errors.Join(book.SetCellDefault(at.Sheet.Name, at.Ref(), text), book.Write(&spoiled)); err != nil {
		t.Fatal(err)
	}
	return spoiled.Bytes()
}

func survives(t *testing.T, name string, data []byte, render bool) {
	t.Helper()
	watchdog := time.AfterFunc(hang, func() { panic(t.Name() + " hangs") })
	defer watchdog.Stop()
	book, err := reader.Read(name, data, compute.ReaderOptions(methods.All()))
	var report *compute.Report
	if err == nil {
		var plan *compute.Plan
		if plan, err = compute.NewPlan(book, methods.All(), compute.Options{}); err == nil {
			report, err = plan.Run(context.Background())
		}
		for _, bug := range plan.Bugs() {
			t.Fatalf("%s\n%s", bug.Cause, bug.Stack)
		}
	}
	if err != nil {
		if !regexp.MustCompile(`[Ss]heet `).MatchString(err.Error()) || notFinite.MatchString(err.Error()) {
			t.Errorf("the refusal must name a place, in plain words: %v", err)
		}
		return
	}
	for _, a := range report.Analyses {
		for _, fault := range methodtest.CheckPrint(a) {
			t.Errorf("%s: %v", a.Method.ID, fault)
		}
	}
	if render {
		_, pdfErr := pdf.Write(io.Discard, report, pdf.Options{})
		if _, err := xlsx.Write(io.Discard, report, xlsx.Options{}); errors.Join(pdfErr, err) != nil {
			t.Error(errors.Join(pdfErr, err))
		}
	}
}
