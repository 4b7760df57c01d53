package input

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/reader"
)

// WarnOfFixedCount warns of a number of claims typed as a bare number. That is a constant, and was
// more likely meant as a mean. One claim is the usual way to say that the severity is the year's loss.
func WarnOfFixedCount(in *compute.Inputs, count compute.Entry, name string) {
	if count.Cell.Kind == reader.Number && count.Number > 1 {
		in.Warn("%s is a plain number, so there are exactly %s claims every year. "+
			"If that is only the mean, type a count such as poisson(mean=%s).",
			name, compute.Amount.Prose(count.Number), count.Text())
	}
}
