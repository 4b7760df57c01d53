package layout_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report/internal/layout"
)

func TestAFormulaThatDisagreesIsWithheldWithItsFootnote(t *testing.T) {
	a := compute.NewAnalysis(&compute.Method{ID: "test", Title: "Test"}, "Test")
	table := a.Table("t", "Table",
		compute.Column{ID: "x", Label: "X", Type: compute.Number, Key: true},
		compute.Column{ID: "twice", Label: "Twice", Type: compute.Number, Formula: "2 * x"},
		compute.Column{ID: "thrice", Label: "Thrice", Type: compute.Number, Formula: "3 * x"})
	table.Add(compute.Nums(1, 2, 3)...)
	table.Add(compute.Nums(2, 4, 7)...)
	d := layout.New(&compute.Report{Analyses: []*compute.Analysis{a}})

	if notes := fmt.Sprint(d.Exhibits[0].Sheets[0].Footnotes()); notes != "[(2) = 2 × (1)]" {
		t.Errorf("the footnotes are %s", notes)
	}
	if _, ok := table.Formula(1, 2); ok {
		t.Error("the cell keeps a formula that does not give it")
	}
	if audit := fmt.Sprint(d.Audit()); !strings.Contains(audit,
		"Sheet 1 Thrice Its formula does not give the figure in 1 row") {
		t.Errorf("the audit trail does not say so: %s", audit)
	}
}
