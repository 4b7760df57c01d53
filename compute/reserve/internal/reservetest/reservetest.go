// Package reservetest has the triangles and checks that the tests of the reserving methods share.
package reservetest

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/triangle"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// Paid is a 4 by 4 triangle whose volume factors are 2, 1.5 and 1.1. Its caption is line 1.
const Paid = `Cumulative paid losses
Origin,12,24,36,48
2022,100,190,300,330
2023,100,210,300
2024,200,400
2025,150
`

// Incurred goes with Paid.
const Incurred = `Cumulative incurred losses
Origin,12,24,36,48
2022,200,290,340,345
2023,190,300,330
2024,380,560
2025,300
`

// Premium goes with Paid.
const Premium = `Premium
Origin,Premium
2022,500
2023,500
2024,900
2025,800
`

// Both is paid and incurred losses together.
const Both = Paid + "\n" + Incurred

// Sheet joins parameters and tables. With a Method row above it, the first parameter is line 2.
func Sheet(params string, tables ...string) string {
	if params != "" {
		params = strings.TrimSuffix(params, "\n") + "\n"
	}
	return params + "\n" + strings.Join(tables, "\n")
}

// Is checks one result, to within rounding.
func Is(t methodtest.T, a *compute.Analysis, table, row, column string, want float64) {
	t.Helper()
	methodtest.Near(t, table+"["+row+"]."+column, methodtest.Figure(t, a, table, row, column), want, 1e-9)
}

// DrawRows draws a cumulative triangle that mostly grows.
func DrawRows(t *rapid.T) [][]float64 {
	n := rapid.IntRange(4, 8).Draw(t, "origins")
	rows := make([][]float64, n)
	for i := range rows {
		sum := float64(rapid.IntRange(500, 1500).Draw(t, "first"))
		for k := range n - i {
			rows[i] = append(rows[i], sum)
			sum += float64(rapid.IntRange(-20, 900/(k+1)).Draw(t, "increment"))
		}
	}
	return rows
}

// Develop selects the factors of rows that start in 2010.
func Develop(t methodtest.T, rows [][]float64, s triangle.Selection) *triangle.Development {
	t.Helper()
	tri, err := triangle.Annual(2010, rows)
	if err != nil {
		t.Fatalf("%v", err)
	}
	d, err := tri.Develop(s)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return d
}

// SquareRows makes an n by n triangle with some noise.
func SquareRows(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		sum := 0.0
		for k := range n - i {
			sum += math.Round(1e5 * math.Exp(-5*float64(k)/float64(n)) * (1 + 0.3*math.Sin(float64(7*i+13*k*k))))
			rows[i] = append(rows[i], sum)
		}
	}
	return rows
}

// SquareSheet sets squareRows out with origins and ages some months apart.
func SquareSheet(n, months int) []byte {
	var text strings.Builder
	text.WriteString("Cumulative paid losses\nOrigin")
	for k := range n {
		fmt.Fprintf(&text, ",%d months", (k+1)*months)
	}
	for i, row := range SquareRows(n) {
		fmt.Fprintf(&text, "\n%v", triangle.Origin{Start: 12*1985 + i*months, Months: months})
		for _, v := range row {
			fmt.Fprintf(&text, ",%.0f", v)
		}
	}
	return []byte(text.String())
}

// ScheduleP gives the public Schedule P data, and skips the test where they are absent.
func ScheduleP(t testing.TB) []byte {
	data, err := os.ReadFile(methodtest.Peers(t, "clrd.csv"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// Counts are reported and closed claims that go with Paid.
const Counts = `Cumulative reported claim counts
Origin,12,24,36,48
2022,10,14,15,15
2023,10,15,16
2024,20,28
2025,15

Cumulative closed claim counts
Origin,12,24,36,48
2022,4,9,13,14
2023,5,10,14
2024,9,19
2025,7
`

// Table sets out cumulative rows, whose origins start in 2010.
func Table(caption string, rows [][]float64) string {
	var text strings.Builder
	text.WriteString(caption + "\nOrigin")
	for k := range rows[0] {
		fmt.Fprintf(&text, ",%d", 12*(k+1))
	}
	for i, row := range rows {
		fmt.Fprintf(&text, "\n%d", 2010+i)
		for _, v := range row {
			fmt.Fprintf(&text, ",%v", v)
		}
	}
	return text.String() + "\n\n"
}

// DrawBook draws paid and incurred losses with reported and closed counts. Every origin closes its claims at the
// same pace and holds the same case reserve for each, but for payments that it draws as it does its size.
func DrawBook(t *rapid.T) string {
	n := rapid.IntRange(5, 8).Draw(t, "origins")
	var paid, incurred, reported, closed [8][]float64
	for i := range n {
		size, sum := float64(rapid.IntRange(2, 9).Draw(t, "size")), 0.0
		for k := range n - i {
			open := size * float64(90-11*k)
			sum += size * float64(rapid.IntRange(500, 900).Draw(t, "payments")/(k+1))
			paid[i] = append(paid[i], sum)
			incurred[i] = append(incurred[i], sum+open*float64(20+k))
			reported[i] = append(reported[i], size*float64(100+k))
			closed[i] = append(closed[i], size*float64(100+k)-open)
		}
	}
	return Table("Cumulative paid losses", paid[:n]) + Table("Cumulative incurred losses", incurred[:n]) +
		Table("Cumulative reported claim counts", reported[:n]) + Table("Cumulative closed claim counts", closed[:n])
}

// Cases runs a method's own cases, and those on public data where they are present.
func Cases(t *testing.T, m *compute.Method) {
	methodtest.Cases(t, m)
	t.Run("public", func(t *testing.T) {
		methodtest.Folder(t, append([]*compute.Method{m}, m.Uses...), methodtest.Peers(t, "further", m.ID))
	})
}
