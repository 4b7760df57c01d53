package methodtest_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
)

// greedy declares a table of any columns under each caption, and never applies.
func greedy(captions ...string) *compute.Method {
	m := &compute.Method{
		ID:      "greedy",
		Title:   "Greedy",
		Applies: func(*compute.Inputs) bool { return false },
		Prepare: func(*compute.Inputs) (compute.Calculation, error) {
			return func(*compute.Run) error { return nil }, nil
		},
	}
	for _, caption := range captions {
		m.Tables = append(m.Tables, &compute.TableSpec{Caption: caption, Others: "anything", Many: true})
	}
	return m
}

// outcome spells what is recognized and what would run, and gives every name that a table goes by.
func outcome(t *testing.T, all []*compute.Method, name string, data []byte) (spelled string, captions []string) {
	t.Helper()
	book, err := reader.Read(name, data, compute.ReaderOptions(all))
	if err != nil {
		return "unreadable", nil
	}
	plan, err := compute.NewPlan(book, all, compute.Options{})
	lines := []string{fmt.Sprint("refused: ", err != nil)}
	for _, r := range plan.Outline().Recognized {
		lines = append(lines, fmt.Sprint(r))
	}
	for _, p := range plan.Planned() {
		lines = append(lines, p.Method.ID)
	}
	for _, b := range plan.Blocks() {
		captions = append(captions, b.Table.Caption, b.Table.Sheet.Name)
	}
	return strings.Join(lines, "\n"), slices.DeleteFunc(captions, func(s string) bool { return s == "" })
}

// A method that is neither asked for nor applies changes no file's reading, though it declare every caption
// in the file.
func TestAGreedyMethodChangesNothing(t *testing.T) {
	cases, err := methodtest.FindCases("testdata")
	if err != nil {
		t.Fatal(err)
	}
	paths, _ := filepath.Glob(filepath.Join(methodtest.Root(t), "samples", "*.xlsx"))
	for _, c := range cases {
		paths = append(paths, c.Path)
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		want, captions := outcome(t, methods.All(), filepath.Base(path), data)
		got, _ := outcome(t, append(methods.All(), greedy(captions...)), filepath.Base(path), data)
		if got != want {
			t.Errorf("%s is read as\n%s\nand without the greedy method as\n%s", path, got, want)
		}
	}
}

func TestACaptionClaimsATableForAMethodThatApplies(t *testing.T) {
	const claims = "Losses\nClaim,Loss\nA,1000\nB,25000\nC,400000\n"
	m := greedy("Losses")
	if got, _ := outcome(t, append(methods.All(), m), "book.csv", []byte(claims)); !strings.Contains(got,
		"claim list") {
		t.Errorf("beside a method that does not apply, the list is read as\n%s", got)
	}
	m.Applies = func(in *compute.Inputs) bool { return in.Has(m.Tables[0]) }
	if got, _ := outcome(t, append(methods.All(), m), "book.csv", []byte(claims)); got != "refused: false\ngreedy" {
		t.Errorf("beside a method that applies, the list is read as\n%s", got)
	}
}
