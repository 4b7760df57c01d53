// Package words spells the levels, choices and sources of the aggregate methods.
package words

import (
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// The papers that the methods follow.
const (
	Meyers = `Glenn Meyers, Fredrick Klinker and David Lalonde, ` +
		`"The Aggregation and Correlation of Reinsurance Exposure", Casualty Actuarial Society Forum, 2003`
	Wang = `Shaun Wang, "Aggregation of Correlated Risk Portfolios: Models and Algorithms", ` +
		`Proceedings of the Casualty Actuarial Society, 1998`
)

// Level spells a level with just the digits that it has: 99%, 99.95%.
func Level(p float64) string {
	digits := 0
	for scaled := 100 * p; digits < 8 && math.Abs(scaled-math.Round(scaled)) > 1e-7; scaled *= 10 {
		digits++
	}
	return compute.Percent.Digits(digits).Prose(p)
}

// ChoiceName gives one of the choices as people read it.
func ChoiceName(choices []compute.Choice, id string) string {
	return choices[slices.IndexFunc(choices, func(c compute.Choice) bool { return c.ID == id })].Name()
}

// Heading gives one of the program's own words a capital.
func Heading(words string) string { return strings.ToUpper(words[:1]) + words[1:] }
