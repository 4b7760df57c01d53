package main

import (
	"path/filepath"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
)

// The benchmark checks the same on a million rows.
func TestJoinedExtractTiesToItsReview(t *testing.T) {
	dir, x := t.TempDir(), &extract{}
	if err := x.write(dir, 5000); err != nil {
		t.Fatal(err)
	}
	few := compute.Settings{Defaults: []compute.Setting{{Label: "Simulations", Value: "100"}}}
	runner, err := batch.Options{Formats: []batch.Format{batch.JSON}, Settings: few}.Load()
	if err != nil {
		t.Fatal(err)
	}
	task := batch.Task{Input: filepath.Join(dir, "review.csv"), Folder: filepath.Join(dir, "out", "review")}
	if result := runner.Run(t.Context(), task, nil); result.Error != "" {
		t.Fatal(result.Error)
	}
	if err := x.checkTotals(filepath.Join(task.Folder, "results.json")); err != nil || x.caseReserve <= 0 {
		t.Errorf("%v, with %d cents in case reserves", err, x.caseReserve)
	}
}
