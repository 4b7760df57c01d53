package diagnostics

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
		"threshold": {"Shift threshold,0\n" + book, "B2"},
		"years":     {"Comparison years,0\n" + book, "B2"},
		"trend":     {"Severity trend,15\n" + book, "B2"},
		"no ratio":  {"\n" + reservetest.Paid, "each ratio needs"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"closed":        {with("2025,7", "2025,16"), "closed than reported: 2025"},
		"no open claim": {with("2025,7", "2025,15"), "no open claim: 2025"},
		"off the cycle": {"Last diagonal months,9\n" + book, "off-cycle diagonal is left out"},
	}.Warned(t, Method)
}

func TestASteadyBookShowsOnlyTheTrendThatIsTyped(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		trend := rapid.SampledFrom([]string{"0", "20%"}).Draw(t, "trend")
		a := methodtest.Ask(t, Method, "Severity trend,"+trend+"\n\n"+reservetest.DrawBook(t))
		reservetest.Is(t, a, "tests", "settlement_speed", "change", 0)
		reservetest.Is(t, a, "summary", "average_case_trend", "value", 0)
		if trend != "0" {
			methodtest.Warns(t, a,
				"Case reserves are weaker than in earlier years, which makes the incurred chain ladder too low")
		} else if got := a.Item("case_adequacy").Text(); got != "none" {
			t.Errorf("case adequacy is %s", got)
		}
	})
}
