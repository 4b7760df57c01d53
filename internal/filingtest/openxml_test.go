package filingtest_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/filingtest"
)

func TestWorkbooksKeepToTheSchema(t *testing.T) {
	t.Parallel()
	filingtest.Require(t, filingtest.Validator)
	workbooks := map[string][]byte{"the filled form": filledForm(t)}
	for _, f := range all(t) {
		switch f.name {
		case "reserve-review.xlsx", "rate-filing.xlsx", "exceedance-curves.xlsx":
			workbooks[f.name] = f.workbook
		}
	}
	tabs := filingtest.Open(t, workbooks["reserve-review.xlsx"]).GetSheetList()
	hasSelect := slices.ContainsFunc(tabs, func(name string) bool { return strings.HasPrefix(name, "Select") })
	if len(workbooks) != 4 || !hasSelect {
		t.Fatalf("%d workbooks were made, and the review has the tabs %q", len(workbooks), tabs)
	}
	filingtest.ValidateWorkbooks(t, workbooks)
}

func TestTheSchemaCheckFindsAFault(t *testing.T) {
	t.Parallel()
	f := excelize.NewFile()
	f.Styles.CellXfs.Xf[0].XfID = new(-1)
	faulty, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	if faults := filingtest.SchemaFaults(t, faulty.Bytes()); len(faults) == 0 {
		t.Error("a negative style passed")
	}
}
