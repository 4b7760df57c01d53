package releasetest

import (
	"archive/zip"
	"encoding/csv"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/report"
)

func TestFigures(t *testing.T) {
	eachFile(t, Results, func(t *testing.T, r release, name string) {
		now, err := Run(t.Context(), name, r.file(t, Inputs, name))
		if err != nil {
			expectNone(t, name, []string{"refused: " + err.Error()})
			return
		}
		released := r.results(t, Results, name)
		expectNone(t, name, slices.Concat(lostRecognition(released, now), lostFigures(released, now)))
	})
}

func TestRunningUnasked(t *testing.T) {
	eachFile(t, Unasked, func(t *testing.T, r release, name string) {
		now, err := PlanUnasked(name, r.file(t, Inputs, name))
		if err != nil {
			expectNone(t, name, []string{"refused unasked: " + err.Error()})
			return
		}
		released := r.results(t, Unasked, name)
		expectNone(t, name, slices.Concat(lostRecognition(released, now), lostFigures(released, now)))
	})
}

func TestOutputWorkbooksRunAgain(t *testing.T) {
	eachFile(t, Workbooks, func(t *testing.T, r release, name string) {
		now, err := Run(t.Context(), name, r.file(t, Workbooks, name))
		if err != nil {
			t.Fatal(err)
		}
		expectNone(t, name, lostFigures(r.results(t, Results, name), now))
	})
}

func TestLabels(t *testing.T) {
	file, err := os.Open("testdata/labels.csv")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	released, err := csv.NewReader(file).ReadAll()
	if err != nil || len(released) == 0 {
		t.Fatalf("%d labels: %v", len(released), err)
	}
	declared := map[Label]bool{}
	for _, label := range Labels() {
		declared[label] = true
	}
	for _, row := range released {
		if !declared[Label{Method: row[0], Within: row[1], Word: row[2]}] {
			t.Errorf("%s no longer knows %q (%s)", row[0], row[2], row[1])
		}
	}
}

func TestAChangeIsNoticed(t *testing.T) {
	const name = "samples/mack.xlsx"
	r := openRelease(t)
	released, changed := r.results(t, Results, name), r.results(t, Results, name)
	changed.Recognized[0].As = "panel"
	figure := &changed.Analyses[0].Summary.Rows[0][1]
	*figure = compute.Num(figure.Float() * (1 + 1e-8))
	changed.Analyses[0].Tables = changed.Analyses[0].Tables[1:]
	if lost := slices.Concat(lostRecognition(released, changed), lostFigures(released, changed)); len(lost) != 3 {
		t.Errorf("three changes gave %q", lost)
	}
}

func expectNone(t *testing.T, name string, differences []string) {
	t.Helper()
	for _, difference := range differences {
		corrected := slices.ContainsFunc(Corrections, func(c Correction) bool {
			return c.Input == name && strings.Contains(difference, c.Difference)
		})
		if !corrected {
			t.Error(difference)
		}
	}
}

type release struct{ fs.FS }

func openRelease(t *testing.T) release {
	archive, err := zip.OpenReader("testdata/release-1.zip")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { archive.Close() })
	return release{FS: archive}
}

func (r release) file(t *testing.T, folder, name string) []byte {
	data, err := fs.ReadFile(r, path.Join(folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (r release) results(t *testing.T, folder, name string) *compute.Report {
	stored, err := report.ReadResults(r.file(t, folder, name))
	if err != nil {
		t.Fatal(err)
	}
	return stored
}

// eachFile runs a subtest, named by its path, for each file in a folder of the archive.
func eachFile(t *testing.T, folder string, test func(t *testing.T, r release, name string)) {
	r := openRelease(t)
	err := fs.WalkDir(r, folder, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name := strings.TrimPrefix(file, folder+"/")
		t.Run(strings.ReplaceAll(name, "/", "."), func(t *testing.T) {
			t.Parallel()
			test(t, r, name)
		})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
