package frequencyseverity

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
	withoutClosed, _, _ := strings.Cut(book, "Cumulative closed")
	methodtest.Outcomes{
		"periods": {"Disposal periods,1.5\n" + book, "B2"},
		"tail":    {"Severity tail,0\n" + book, "B2"},
		"pool":    {"Pool from,13\n" + book, "not an age"},
		"origin":  {book + "\nUltimate counts\nOrigin,Count\n2030,9\n", "not an origin"},
		"count":   {book + "\nUltimate counts\nOrigin,Count\n2025,-9\n", "out of range"},
		"level":   {book + "\nSeverity levels\nOrigin,Factor\n2025,0\n", "out of range"},
		"basis":   {"Count basis,closed\n" + withoutClosed, "lack the claim counts"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"trend":     {book, "trend is fitted"},
		"pool":      {book, "under 20 claims"},
		"low count": {book + "\nUltimate counts\nOrigin,Count\n2025,2\n", "already closed: 2025"},
		"tails":     {"Tail,1.1\nCounts tail,1.1\n" + book, "twice"},
		"no claims": {with("2025,15\n", "2025,0\n"), "stands in: 2025"},
	}.Warned(t, Method)
}

func TestTheClosingsAddToTheClaimsStillToClose(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		a := methodtest.Ask(t, Method, "Tail,1.3\n\n"+reservetest.DrawBook(t))
		closings, sum := a.Find("closings"), methodtest.Figure(t, a, "counts", "Total", "closed")
		for row := range closings.Rows {
			sum += closings.At(row, "count").Float()
		}
		reservetest.Is(t, a, "summary", "count", "value", sum)
	})
}
