package terms

import (
	"slices"

	"github.com/exhibit/exhibit/compute"
)

// pointers are the parameters that tell which method a severity and a list of limits are meant for.
var pointers = []string{
	"Risk load multiplier", "Total risk load", "Average risk load", "Index", "Target load",
	"Divisor", "Factor", "Gamma shape", "Development variance", "Divisor CV",
}

// OnlySeverityAndLimits reports whether there is a severity and a list of limits, with nothing that points to
// one method of pricing them. The tables Loadings and Scenarios point to one, as do further columns of Limits.
func OnlySeverityAndLimits(in *compute.Inputs, limits *compute.TableSpec) bool {
	given := func(label string) bool { return in.Given(&compute.Field{Label: label}) }
	has := func(caption string) bool { return in.Has(&compute.TableSpec{Caption: caption}) }
	tables := in.Peek(limits)
	if len(tables) == 0 || !in.Given(Severity) || tables[0].Column("Expected claims", "Current ILF") >= 0 {
		return false
	}
	return !slices.ContainsFunc(pointers, given) && !has("Loadings") && !has("Scenarios")
}
