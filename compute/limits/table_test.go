package limits_test

import (
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/methodtest"
)

// outcomes pairs a sheet, without its Method row, with a text that must be said of it.
type outcomes map[string][2]string

func (o outcomes) refused(t *testing.T, m *compute.Method) {
	t.Helper()
	for name, c := range o {
		t.Run(name, func(t *testing.T) { methodtest.Refuses(t, m, "Method,"+m.ID+"\n"+c[0], c[1]) })
	}
}

func (o outcomes) warned(t *testing.T, m *compute.Method) {
	t.Helper()
	for name, c := range o {
		t.Run(name, func(t *testing.T) { methodtest.Warns(t, run(t, m, c[0]), c[1]) })
	}
}

func run(t methodtest.T, m *compute.Method, sheet string) *compute.Analysis {
	t.Helper()
	return methodtest.Run(t, m, "Method,"+m.ID+"\n"+sheet)
}
