package ulae

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const (
	header = "\nULAE history\nYear,Paid ULAE,Paid losses,Incurred losses,Reported ultimate\n"
	held   = "Case reserve,400\nIBNR,200\n"
	book   = held + header + "2024,10,100,200,220\n2025,12,110,230,240\n"
)

func with(old, changed string) string { return strings.Replace(book, old, changed, 1) }

func TestCases(t *testing.T) { reservetest.Cases(t, Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"fraction":     {with("2024", "2024.5"), "A7"},
		"negative":     {with(",10,", ",-10,"), "B7"},
		"years":        {"ULAE years,0\n" + book, "B2"},
		"pure":         {"Pure IBNR,-1\n" + book, "B2"},
		"low ultimate": {"Ultimate losses,10\n" + book, "below the generalized basis"},
		"gap":          {"Ultimate losses,900\n" + with("2024", "2022"), "needs every year"},
		"no reserves":  {with(held, ""), "needs the loss reserves"},
		"no ratio":     {held + header + "2024,10,0,0,0\n", "no method has a ratio"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"growing": {book, "growing book"},
		"pure":    {book, "No pure IBNR"},
		"base":    {with("400", "-900"), "is negative"},
		"gap":     {with("100,200", "100,"), "(Kittel): 2024"},
	}.Warned(t, Method)
}

func TestASteadyBookGivesOneReserve(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		expense := rapid.IntRange(1, 90).Draw(t, "expense")
		losses := rapid.IntRange(100, 900).Draw(t, "losses")
		a := methodtest.Ask(t, Method,
			held+header+fmt.Sprintf("2024,%d,%d,%[2]d,%[2]d\n2025,%[1]d,%[2]d,%[2]d,%[2]d\n", expense, losses))
		for _, k := range kinds {
			reservetest.Is(t, a, "reserves", k.id, "reserve", float64(expense)/float64(losses)*(200+400/2))
		}
	})
}
