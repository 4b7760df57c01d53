package filingtest

import (
	"encoding/json"
	"path/filepath"
	"testing"
)

// Validator is the command of npm's @ooxml-tools/validate, which wraps Microsoft's Open XML SDK.
const Validator = "ooxml-validate"

// ValidateWorkbooks fails a test for whatever in some workbooks, given by name, breaks the schema that Excel reads by.
func ValidateWorkbooks(t *testing.T, workbooks map[string][]byte) {
	t.Helper()
	for name, data := range workbooks {
		for _, fault := range SchemaFaults(t, data) {
			t.Errorf("%s: %s", name, fault)
		}
	}
}

// SchemaFaults lists what in a workbook breaks the schema.
func SchemaFaults(t *testing.T, workbook []byte) []string {
	t.Helper()
	path := save(t, filepath.Join(t.TempDir(), "workbook.xlsx"), workbook)
	said := run(t, Validator, "--output-format", "json", path)
	var found []struct {
		Description string
		Path        struct{ PartURI, XPath string }
	}
	if err := json.Unmarshal([]byte(said), &found); err != nil {
		t.Fatalf("%s: %v\n%s", Validator, err, said)
	}
	faults := make([]string, len(found))
	for i, f := range found {
		faults[i] = f.Path.PartURI + " " + f.Path.XPath + ": " + f.Description
	}
	return faults
}
