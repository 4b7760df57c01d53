package berquistsherman

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const book = "\n" + reservetest.Both + "\n" + reservetest.Counts

func with(old, changed string) string { return strings.Replace(book, old, changed, 1) }

func TestCases(t *testing.T) { reservetest.Cases(t, Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"interpolation": {"Paid interpolation,cubic\n" + book, "B2"},
		"age":           {"Adjust case to,13\n" + book, "not an age"},
		"no counts":     {"\n" + reservetest.Both, "allow no adjustment"},
		"factor":        {book + "\nSelected factors\nAge,Case adjusted\n12,0\n", "cannot be a development factor"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"trend":    {book, "trend is fitted"},
		"few open": {book, "under 5 open claims"},
		"far back": {with("2025,7", "2025,1"), "under half"},
		"falls":    {with("2025,7", "2025,15"), "fall with age"},
	}.Warned(t, Method)
}

func TestASteadyBookIsLeftAsItIs(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		a := methodtest.Ask(t, Method, "Severity trend,0\n\n"+reservetest.DrawBook(t))
		reservetest.Is(t, a, "summary", "case_adjusted_ultimate", "value",
			a.Item("incurred_chain_ladder_ultimate").Float())
		reservetest.Is(t, a, "summary", "settlement_adjusted_ultimate", "value",
			a.Item("paid_chain_ladder_ultimate").Float())
		reservetest.Is(t, a, "summary", "both_adjusted_ultimate", "value",
			a.Item("incurred_chain_ladder_ultimate").Float())
		methodtest.Warns(t, a, "no shift in settlement speed")
	})
}
