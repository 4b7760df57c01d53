package prior

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAt(t *testing.T) {
	c := Candidates{
		{Path: "third", Valuation: 3, Match: Same},
		{Path: "second", Valuation: 2, Match: Same},
		{Path: "second, selected", Valuation: 2, Match: Likely},
		{Path: "another's", Valuation: 4, Match: Other},
	}
	for valuation, want := range map[int][3]string{
		2: {"", "second, selected", ""},
		3: {"second, selected", "third", ""},
		4: {"third", "", ""},
		5: {"third", "", "another's"},
	} {
		choice := c.At(valuation)
		if got := [3]string{choice.Earlier.Path, choice.Same.Path, choice.Passed.Path}; got != want {
			t.Errorf("at %d: got %q, want %q", valuation, got, want)
		}
	}
}

func TestCompare(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		stored, input string
		want          Match
	}{
		{"east/review.csv", "west/../east/review.csv", Same},
		{"east/review.csv", "west/review.csv", Other},
		{"east/2025Q3/review.csv", "west/2025Q4/review.csv", Other},
		{"company 1/review.csv", "company 2/review.csv", Other},
		{"2025/Q4/review.csv", "2026/Q1/review.xlsx", Likely},
		{"data/2025-09-30/review.csv", "data/2025-12-31/review.csv", Likely},
	} {
		if err := os.MkdirAll(filepath.Clean(c.stored), 0o777); err != nil {
			t.Fatal(err)
		}
		if got := Compare(c.stored, c.input); got != c.want {
			t.Errorf("%s and %s: got %d, want %d", c.stored, c.input, got, c.want)
		}
	}
	// Last quarter's data may have been cleared away, and are still another region's.
	if got := Compare("north/2025Q3/review.csv", "south/2025Q4/review.csv"); got != Other {
		t.Errorf("with the stored input gone: got %d", got)
	}
	if got := Compare("old share/north/review.csv", "new share/north/review.csv"); got != Likely {
		t.Errorf("with the tree moved: got %d", got)
	}
}
