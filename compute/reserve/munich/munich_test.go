package munich

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exhibit/exhibit/compute/reserve/internal/reservetest"
	"github.com/exhibit/exhibit/internal/methodtest"
)

const book = "\n" + reservetest.Both

func with(old, changed string) string { return strings.Replace(book, old, changed, 1) }

func TestCases(t *testing.T) { reservetest.Cases(t, Method) }

func TestRefusals(t *testing.T) {
	methodtest.Outcomes{
		"lambda":     {"Paid lambda,2\n" + book, "B2"},
		"last sigma": {"Last sigma,guess\n" + book, "B2"},
		"no paid":    {"\n" + reservetest.Incurred, "needs paid"},
		"small":      {"Valuation,2024\n" + book, "at least 4 origins"},
	}.Refused(t, Method)
}

func TestWarnings(t *testing.T) {
	methodtest.Outcomes{
		"negative":   {"Paid lambda,-0.5\n" + book, "paid lambda is negative"},
		"few":        {book, "under 10 residuals"},
		"steep":      {"Paid lambda,1\nFixed sigma,90\n" + book, "slope is over 2"},
		"apart":      {"Paid lambda,-1\nIncurred lambda,-1\nFixed sigma,3\n" + book, "further apart"},
		"below zero": {"Paid lambda,1\nFixed sigma,9000\n" + book, "goes without it"},
		"paid above": {with("2025,300", "2025,100"), "above incurred: 2025"},
	}.Warned(t, Method)
}

func TestLambdasOfZeroGiveTheChainLadders(t *testing.T) {
	methodtest.Property(t, func(t *rapid.T) {
		a := methodtest.Ask(t, Method, "Paid lambda,0\nIncurred lambda,0\nTail,1.1\n\n"+reservetest.DrawBook(t))
		reservetest.Is(t, a, "summary", "paid_munich", "value", a.Item("paid_chain_ladder").Float())
		reservetest.Is(t, a, "summary", "incurred_munich", "value", a.Item("incurred_chain_ladder").Float())
	})
}
