package input

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// Given keeps the entries that the user typed, for inputs of which only one may be.
func Given(entries ...compute.Entry) []compute.Entry {
	return slices.DeleteFunc(entries, func(e compute.Entry) bool { return !e.Given })
}
