package development_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/reserve/chainladder"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// BenchmarkLedger develops 200,000 payments and changes in reserve, of three lines over ten years.
func BenchmarkLedger(b *testing.B) {
	const claims, days = 50_000, 3653
	random := rand.New(rand.NewPCG(1, 2))
	day := func(n int) string {
		return time.Date(2016, 1, 1+min(n, days-1), 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
	}
	list := bytes.NewBufferString("Claim,Line,Accident date,Transaction date,Type,Amount\n")
	for claim := range claims {
		accident, size := random.IntN(days), 500+random.IntN(20_000)
		start := fmt.Sprintf("C%d,%s,%s", claim, [...]string{"Auto", "Home", "Liability"}[claim%3], day(accident))
		first := accident + random.IntN(400)
		fmt.Fprintf(list, "%s,%s,Reserve,%d\n", start, day(accident), size)
		fmt.Fprintf(list, "%s,%s,Payment,%d\n", start, day(first), size/2)
		fmt.Fprintf(list, "%s,%s,Reserve,%d\n", start, day(first), -size/2)
		fmt.Fprintf(list, "%s,%s,Payment,%d\n", start, day(first+random.IntN(900)), size/3)
	}
	for b.Loop() {
		if _, err := methodtest.File(b, []*compute.Method{chainladder.Method}, "ledger.csv", list.Bytes(),
			compute.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
