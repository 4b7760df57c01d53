package credibility_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/credibility"
	"github.com/exhibit/exhibit/reader"
)

// benchmark reads a sheet and computes its analysis.
func benchmark(b *testing.B, m *compute.Method, sheet string) {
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

// rows gives n rows of a table.
func rows(n int, row func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(row(i) + "\n")
	}
	return text.String()
}

func BenchmarkStraubOn200000RisksBy10Years(b *testing.B) {
	benchmark(b, credibility.BuhlmannStraubMethod, panelSheet(200_000, 10, 0))
}

func BenchmarkParametersOn200000RisksBy10Years(b *testing.B) {
	benchmark(b, credibility.ParametersMethod, panelSheet(200_000, 10, 0))
}

func BenchmarkModificationsOf500000Risks(b *testing.B) {
	benchmark(b, credibility.SplitRatingMethod, "\nExperience\nRisk,Year,Expected primary,Expected excess\n"+
		rows(1_500_000, func(i int) string { return fmt.Sprintf("R%d,%d,%d,%d", i/3, 2020+i%3, 500+i*31%9000, 2000+i*97%30_000) })+claimsHeader+
		rows(2_000_000, func(i int) string { return fmt.Sprintf("R%d,%d,%d", i*7919%500_000, 2020+i%3, 1+i*613%40_000) }))
}

func BenchmarkRelativitiesOf600ClassesIn40States(b *testing.B) {
	benchmark(b, credibility.ClassRelativitiesMethod, "Complement,prior\n\nDevelopment\nReport,Factor\n1,1.25\n2,1.1\n\nClasses\nClass,Current relativity\n"+
		rows(600, func(i int) string { return fmt.Sprintf("C%d,1.1", i) })+"\nClass experience\nState,Class,Year,Exposure,Losses\n"+
		rows(600*40*13, func(i int) string {
			return fmt.Sprintf("S%d,C%d,%d,%d,%d", i/7800, i/13%600, 2010+i%13, 1000+i*31%9000, i*7919%900_000)
		}))
}

func BenchmarkHarwayneOn700ClassesIn40States(b *testing.B) {
	benchmark(b, credibility.HarwayneMethod, "State standard,1000000\nNational standard,500\n\nClasses\nClass,Part,Underlying pure premium\n"+
		rows(2100, func(i int) string { return fmt.Sprintf("C%d,P%d,9", i/3, i%3) })+"\nClass experience\nState,Class,Part,Year,Exposure,Losses,Claims\n"+
		rows(420_000, func(i int) string {
			return fmt.Sprintf("S%d,C%d,P%d,%d,%d,%d,3", i/10_500, i/15%700, i/5%3, 2020+i%5, 1000+i/15%9000, i*7919%90_000)
		}))
}

func BenchmarkClassicalOn10000Segments(b *testing.B) {
	benchmark(b, credibility.ClassicalMethod, "\nSegments\nSegment,Exposure,Experience,Claims,Current\n"+
		rows(10_000, func(i int) string { return fmt.Sprintf("S%d,100,%d,%d,100", i, 50+i%100, i) }))
}

func BenchmarkSimulating125MillionClaims(b *testing.B) {
	benchmark(b, credibility.BuhlmannMethod, "Severity,\"pareto(shape=3, scale=20000)\"\n\nRisk types\nType,Frequency\nA,5\nB,20\n\nPortfolios\nRisks\n25000\n")
}
