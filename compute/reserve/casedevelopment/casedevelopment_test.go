package casedevelopment

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const book = "\n" + reservetest.Both

const benchmarks = "\nCase benchmarks\nOrigin,Case reserve,Paid CDF,Incurred CDF\n"

func with(old, changed string) string { return strings.Replace(book, old, changed, 1) }

func TestCases(t *testing.T) { reservetest.Cases(t, Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"average":    {"Case average,median\n" + book, "B2"},
		"age":        {book + "\nCase selections\nAge,Paid on case\n13,1\n", "not an age"},
		"remaining":  {book + "\nCase selections\nAge,Case remaining\n12,-1\n", "B19"},
		"factor":     {benchmarks + "2025,9,0,1", "C5"},
		"repeat":     {benchmarks + "2025,9,2,1\n2025,8,2,1", "A6"},
		"paid alone": {"\n" + reservetest.Paid, "both paid and incurred"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"negative":   {with("2025,300", "2025,100"), "negative: 2025"},
		"none held":  {with("2025,300", "2025,150"), "no reserve at all: 2025"},
		"large":      {"Case tail,11\n" + book, "over 10"},
		"no average": {book + "\nExclusions\nAge\n36\n", "carried forward: from age 36"},
		"flat":       {benchmarks + "2025,9,1.1,1.1", "case factor is 1: 2025"},
	}.Warned(t, Method)
}

func TestThePaymentsAddToTheUnpaid(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		a := methodtest.Ask(t, Method, "Case tail,1.2\n\n"+reservetest.DrawBook(t))
		projection, sum := a.Find("projection"), 0.0
		for row := range projection.Rows {
			sum += projection.At(row, "payment").Float()
		}
		reservetest.Is(t, a, "summary", "unpaid", "value", sum)
	})
}
