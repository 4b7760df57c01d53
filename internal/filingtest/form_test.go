package filingtest_test

import (
	"bytes"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/exhibit/exhibit/internal/filingtest"
	"github.com/exhibit/exhibit/report/form"
)

func quarterlyReview(t *testing.T) filing {
	return all(t)[slices.IndexFunc(all(t), func(f filing) bool { return f.name == "quarterly-review.xlsx" })]
}

func filledForm(t *testing.T) []byte {
	blank, err := os.ReadFile("../../templates/reserve-summary-form.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	var filled bytes.Buffer
	if err := form.Fill(&filled, "form.xlsx", blank, quarterlyReview(t).report); err != nil {
		t.Fatal(err)
	}
	return filled.Bytes()
}

func TestExampleForm(t *testing.T) {
	t.Parallel()
	// The form's own formula adds paid losses, case reserves and IBNR.
	text, _ := filingtest.Open(t, filingtest.Recalculate(t, filledForm(t))[0]).GetCellValue("Reserve summary", "C11")
	want := quarterlyReview(t).report.Analyses[0].Item("ultimate").Float()
	if got, _ := strconv.ParseFloat(text, 64); !(math.Abs(got-want) <= 1e-9*want) {
		t.Errorf("the form's ultimate is %q, want %v", text, want)
	}
}
