package catastrophe_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe"
	"github.com/exhibit/exhibit/compute/events"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// sheet has a Method row, the parameters from row 2, an empty row and then the tables. A bar ends a row.
func sheet(m *compute.Method, params, tables string) string {
	if params == "" {
		params = "Title,Test"
	}
	return strings.ReplaceAll("Method,"+m.ID+"|"+params+"||"+tables+"|", "|", "\n")
}

// trial is a sheet, and what its refusal or one of its warnings must hold.
type trial struct{ params, tables, want string }

func refusals(t *testing.T, m *compute.Method, trials ...trial) {
	t.Helper()
	for _, c := range trials {
		t.Run(c.want, func(t *testing.T) { methodtest.Refuses(t, m, sheet(m, c.params, c.tables), c.want) })
	}
}

func warnings(t *testing.T, m *compute.Method, trials ...trial) {
	t.Helper()
	for _, c := range trials {
		t.Run(c.want, func(t *testing.T) { methodtest.Warns(t, methodtest.Run(t, m, sheet(m, c.params, c.tables)), c.want) })
	}
}

// spoil runs a sheet with each of its figures spoiled in turn. It may be refused, but must not panic or break the rules for exhibits.
func spoil(t *testing.T, m *compute.Method, params, tables string) {
	t.Helper()
	methodtest.Run(t, m, sheet(m, params, tables))
	rows := strings.Split(sheet(m, params, tables), "\n")
	for r, row := range rows {
		cells := strings.Split(row, ",")
		for c, cell := range cells {
			for _, bad := range []string{"", "x", "-1", "0", "1000000000000000", "0." + strings.Repeat("0", 299) + "1"} {
				if _, isFigure := methodtest.Number(cell); isFigure {
					spoiled := strings.Join(slices.Concat(cells[:c], []string{bad}, cells[c+1:]), ",")
					t.Run(spoiled, func(t *testing.T) {
						_, _ = methodtest.Try(t, m, strings.Join(slices.Concat(rows[:r], []string{spoiled}, rows[r+1:]), "\n"))
					})
				}
			}
		}
	}
}

func seeded(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1)) }

// randomTable has losses of very different sizes, with a fifth of them missing.
func randomTable(r *rand.Rand, model events.Model, n, accounts int) *events.Table {
	set := events.Set{Model: model, Years: 2 * n}
	var losses []events.Loss
	for i := range n {
		w := r.Float64() / float64(n)
		if model == events.Years {
			w = 0.5 / float64(n)
		}
		set.Weights, set.Year = append(set.Weights, w), append(set.Year, int32(i/2))
		for a := range accounts {
			if i == 0 || r.IntN(5) > 0 {
				losses = append(losses, events.Loss{Event: int32(i), Account: int32(a), Mean: math.Exp(2 * r.NormFloat64())})
			}
		}
	}
	return events.NewTable(set, accounts, losses)
}

func TestEventMethodsRunUnaskedWithTheCurvesFirst(t *testing.T) {
	methods := []*compute.Method{catastrophe.ExceedanceCurvesMethod, catastrophe.RiskLoadMethod, catastrophe.IndexHedgeMethod}
	report, err := methodtest.File(t, methods, "book.csv", []byte("Event,Rate,Index,A,B,Both\n1,0.1,50,5,1,6\n2,0.02,300,20,30,50\n"), compute.Options{})
	if err != nil || len(report.Analyses) != 3 || report.Analyses[0].Method != methods[0] {
		t.Fatalf("got %v, %v", report, err)
	}
	methodtest.Near(t, "mean without the column of sums", report.Analyses[0].Item("aal").Float(), 1.6, 1e-12)
	methodtest.Near(t, "that column hedged alone", methodtest.Figure(t, report.Analyses[2], "accounts", "Both", "expected_loss"), 1.6, 1e-12)
}

func BenchmarkTwoMillionEventLosses(b *testing.B) {
	for _, uncertain := range []bool{false, true} {
		b.Run(fmt.Sprint("uncertain=", uncertain), func(b *testing.B) {
			r := rand.New(rand.NewPCG(1, 2))
			data := []byte("Event,Rate,Account,Loss")
			if uncertain {
				data = append(data, ",StdDevI,StdDevC,ExpValue"...)
			}
			for event := range 100_000 {
				rate, size, first := math.Exp(r.NormFloat64()-11), math.Exp(11+1.5*r.NormFloat64()), r.IntN(5000)
				for k := range 20 {
					loss := math.Ceil(size * math.Exp(r.NormFloat64()))
					if data = fmt.Appendf(data, "\n%d,%.4e,A%d,%.0f", event, rate, (first+7*k)%5000, loss); uncertain {
						data = fmt.Appendf(data, ",%.0f,%.0f,%.0f", loss*r.Float64(), loss*r.Float64()/2, loss*(5+35*r.Float64()))
					}
				}
			}
			for b.Loop() {
				if _, err := methodtest.File(b, []*compute.Method{catastrophe.ExceedanceCurvesMethod, catastrophe.RiskLoadMethod}, "events.csv", data, compute.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
