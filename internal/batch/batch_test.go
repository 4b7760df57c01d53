package batch

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exhibit/exhibit/samples"
)

func TestEachInputGetsAFolderOfItsOwn(t *testing.T) {
	files := []string{"one.csv", "east/q.xlsx", "west/Q.xlsx", "west/Q.csv", "east-q.csv", "out/old/old.xlsx", "a/x/y.csv", "b/x/y.csv"}
	var got []string
	for _, task := range Tasks(files, "out", true) {
		got = append(got, filepath.Base(task.Folder))
	}
	want := []string{"one", "east-q-2", "west-Q-xlsx", "west-Q-csv", "east-q", "old-2", "x-y", "x-y-2"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func BenchmarkQuarterlyReview(b *testing.B) {
	data, err := samples.Workbook("quarterly-review")
	if err != nil {
		b.Fatal(err)
	}
	dir := b.TempDir()
	task := Task{Input: filepath.Join(dir, "review.xlsx"), Folder: filepath.Join(dir, "review")}
	if err := os.WriteFile(task.Input, data, 0o666); err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if result := new(Runner).Run(b.Context(), task, nil); result.Error != "" {
			b.Fatal(result.Error)
		}
	}
}
