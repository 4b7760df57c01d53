// Package testsheet makes the large sheets of the credibility methods' tests and benchmarks.
package testsheet

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// Panel has risks whose levels persist, with noise that falls with size.
func Panel(risks, years, seed int) string {
	var sheet strings.Builder
	sheet.WriteString("\nExperience\nRisk,Year,Exposure,Losses\n")
	for risk := range risks {
		exposure, level := float64(10+risk*7919%990), 1+0.5*math.Sin(float64(risk+seed))
		for year := range years {
			noise := 3 * math.Sin(float64((risk+seed)%1009*(year+3)*(year+7))) / math.Sqrt(exposure)
			fmt.Fprintf(&sheet, "R%d,%d,%.0f,%.0f\n", risk, 2010+year, exposure, 100*exposure*level*(1+noise))
		}
	}
	return sheet.String()
}

// Rows gives n rows of a table.
func Rows(n int, row func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(row(i) + "\n")
	}
	return text.String()
}

// Benchmark reads a sheet and computes its analysis.
func Benchmark(b *testing.B, m *compute.Method, sheet string) {
	data, methods := []byte("Method,"+m.ID+"\n"+sheet), []*compute.Method{m}
	for b.Loop() {
		book, err := reader.Read("book.csv", data, compute.ReaderOptions(methods))
		if err != nil {
			b.Fatal(err)
		}
		plan, err := compute.NewPlan(book, methods, compute.Options{})
		if err != nil {
			b.Fatal(err)
		}
		if _, err := plan.Run(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
