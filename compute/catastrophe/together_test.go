package catastrophe_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/catastrophe/exceedance"
	"github.com/exhibit/exhibit/compute/catastrophe/indexhedge"
	"github.com/exhibit/exhibit/compute/catastrophe/riskload"
	"github.com/exhibit/exhibit/internal/methodtest"
)

func TestEventMethodsRunUnaskedWithTheCurvesFirst(t *testing.T) {
	methods := []*compute.Method{exceedance.Method, riskload.Method, indexhedge.Method}
	report, err := methodtest.File(t, methods, "book.csv",
		[]byte("Event,Rate,Index,A,B,Both\n1,0.1,50,5,1,6\n2,0.02,300,20,30,50\n"), compute.Options{})
	if err != nil || len(report.Analyses) != 3 || report.Analyses[0].Method != methods[0] {
		t.Fatalf("got %v, %v", report, err)
	}
	methodtest.Near(t, "mean without the column of sums", report.Analyses[0].Item("aal").Float(), 1.6, 1e-12)
	methodtest.Near(t, "that column hedged alone",
		methodtest.Figure(t, report.Analyses[2], "accounts", "Both", "expected_loss"), 1.6, 1e-12)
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
				rate := math.Exp(r.NormFloat64() - 11)
				size := math.Exp(11 + 1.5*r.NormFloat64())
				first := r.IntN(5000)
				for k := range 20 {
					loss := math.Ceil(size * math.Exp(r.NormFloat64()))
					data = fmt.Appendf(data, "\n%d,%.4e,A%d,%.0f", event, rate, (first+7*k)%5000, loss)
					if uncertain {
						data = fmt.Appendf(data, ",%.0f,%.0f,%.0f", loss*r.Float64(), loss*r.Float64()/2,
							loss*(5+35*r.Float64()))
					}
				}
			}
			for b.Loop() {
				if _, err := methodtest.File(b, []*compute.Method{exceedance.Method, riskload.Method}, "events.csv",
					data, compute.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
