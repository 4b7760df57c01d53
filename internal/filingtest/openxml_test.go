package filingtest_test

import (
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
	if len(workbooks) != 4 {
		t.Fatalf("only %d workbooks were made", len(workbooks))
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
