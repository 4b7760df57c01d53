package report_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report"
)

// The file stands for results that users have stored, and is never regenerated.
func stored(t *testing.T) (*compute.Report, []byte) {
	t.Helper()
	data, err := os.ReadFile("testdata/format-1.json")
	if err != nil {
		t.Fatal(err)
	}
	r, err := report.ReadResults(data)
	if err != nil {
		t.Fatal(err)
	}
	return r, data
}

func TestFormat1OpensWhole(t *testing.T) {
	r, data := stored(t)
	var again bytes.Buffer
	if err := report.WriteResults(&again, r); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(data), again.String()); diff != "" {
		t.Error(diff)
	}
}

func TestUnreadableResults(t *testing.T) {
	for data, want := range map[string]string{
		`{"format": 2}`: "later version",
		`{"format": 1,`: "damaged",
		`{}`:            "does not hold results",
		`{"format": 1, "analyses": [{"tables": [{"id": "t", "columns": ["a"], "rows": [[1, 2]]}]}]}`: "does not fit",
	} {
		if _, err := report.ReadResults([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", data, err, want)
		}
	}
}

func TestCompare(t *testing.T) {
	before, _ := stored(t)
	after, _ := stored(t)
	factors := after.Analyses[0].Find("factors")
	shift := func(id string, by float64) {
		factors.Rows[1][factors.Col(id)] = compute.Num(factors.At(1, id).Float() + by)
	}
	shift("ilf", 0.1)
	shift("severity", -50)
	shift("expense", 1e-10)
	factors.Rows = factors.Rows[1:]
	d := report.Compare(before, after)
	var got []string
	for _, c := range d.Figures {
		got = append(got, c.What)
	}
	want := []string{"Increased limits factors, 5,000 / All, Average severity", "Increased limits factors, 5,000 / All, Factor"}
	if diff := cmp.Diff(want, got); diff != "" || len(d.Removed) != 1 || len(d.Added) != 0 {
		t.Errorf("%s; removed %q, added %q", diff, d.Removed, d.Added)
	}
}
