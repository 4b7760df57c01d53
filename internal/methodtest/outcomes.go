package methodtest

import (
	"testing"

	"github.com/exhibit/exhibit/compute"
)

// Outcomes pairs, by name, a sheet without its Method row with a text that must be said of it.
type Outcomes map[string][2]string

// Refused checks that each sheet is refused with its text.
func (o Outcomes) Refused(t *testing.T, m *compute.Method) {
	t.Helper()
	for name, c := range o {
		t.Run(name, func(t *testing.T) { Refuses(t, m, "Method,"+m.ID+"\n"+c[0], c[1]) })
	}
}

// Warned checks that each sheet gives a warning with its text.
func (o Outcomes) Warned(t *testing.T, m *compute.Method) {
	t.Helper()
	for name, c := range o {
		t.Run(name, func(t *testing.T) { Warns(t, Ask(t, m, c[0]), c[1]) })
	}
}

// Ask is Run with a Method row put above the sheet.
func Ask(t T, m *compute.Method, sheet string) *compute.Analysis {
	t.Helper()
	return Run(t, m, "Method,"+m.ID+"\n"+sheet)
}

// Faults lists sheets without their Method row, each with the cell and the text that its refusal must hold.
type Faults [][3]string

// Refused checks that each sheet is refused so.
func (f Faults) Refused(t *testing.T, m *compute.Method) {
	t.Helper()
	for _, c := range f {
		t.Run(c[2], func(t *testing.T) { Refuses(t, m, "Method,"+m.ID+"\n"+c[0], c[1], c[2]) })
	}
}
