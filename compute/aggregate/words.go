package aggregate

import (
	"math"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// How figures and choices are spelled in sentences and headings.

func amount(x float64) string { return compute.Amount.Prose(x) }
func figure(x float64) string { return compute.Number.Prose(x) }
func share(x float64) string  { return compute.Percent.Prose(x) }

// percentile spells a level with just the digits that it has: 99%, 99.95%.
func percentile(p float64) string {
	digits := 0
	for scaled := 100 * p; digits < 8 && math.Abs(scaled-math.Round(scaled)) > 1e-7; scaled *= 10 {
		digits++
	}
	return compute.Percent.Digits(digits).Prose(p)
}

func choiceName(choices []compute.Choice, id string) string {
	return choices[slices.IndexFunc(choices, func(c compute.Choice) bool { return c.ID == id })].Name()
}

// heading gives one of the program's own words a capital.
func heading(words string) string { return strings.ToUpper(words[:1]) + words[1:] }
