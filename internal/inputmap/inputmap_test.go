package inputmap_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/inputmap"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
	"github.com/exhibit/exhibit/report/xlsx"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// plan reads a file's bytes as if it lay in a folder.
func plan(t *testing.T, folder, name string, data []byte) (*compute.Plan, error) {
	t.Helper()
	opt := compute.ReaderOptions(methods.All())
	opt.Folder = folder
	book, err := reader.Read(name, data, opt)
	must(t, err)
	few := compute.Settings{Overrides: []compute.Setting{{Label: "Simulations", Value: "100"}}}
	return compute.NewPlan(book, methods.All(), compute.Options{Settings: few})
}

func run(t *testing.T, folder, name string, data []byte) *compute.Report {
	t.Helper()
	p, err := plan(t, folder, name, data)
	must(t, err)
	r, err := p.Run(t.Context())
	must(t, err)
	return r
}

func sameFigures(t *testing.T, what string, want, got *compute.Report) {
	t.Helper()
	d := report.Compare(want, got)
	if d.Compared == 0 || len(d.Figures)+len(d.Added)+len(d.Removed) > 0 {
		t.Errorf("%s: of %d figures these differ: %v; added %v, removed %v", what, d.Compared, d.Figures, d.Added,
			d.Removed)
	}
}

func resultWorkbook(t *testing.T, r *compute.Report) []byte {
	var data bytes.Buffer
	_, err := xlsx.Write(&data, r, xlsx.Options{})
	must(t, err)
	return data.Bytes()
}

// Each file that runs gives the same figures through its unedited map. Where
// formulas or Sources decide what is read, so does its result workbook, alone.
func TestUneditedMapsAndResultWorkbooks(t *testing.T) {
	cases, err := methodtest.FindCases(filepath.Join("..", "methodtest", "testdata"))
	must(t, err)
	for _, c := range cases {
		if c.Refused() {
			continue
		}
		folder, name := filepath.Split(c.Path)
		t.Run(c.Method+"/"+name, func(t *testing.T) {
			t.Parallel()
			data, err := os.ReadFile(c.Path)
			must(t, err)
			p, err := plan(t, folder, name, data)
			must(t, err)
			want, err := p.Run(t.Context())
			must(t, err)
			if want.Book.FollowsSources() || hasFormulas(want.Book) {
				sameFigures(t, "the result workbook", want, run(t, "", "out.xlsx", resultWorkbook(t, want)))
			}
			mapped, err := inputmap.Make(p, methods.All(), name)
			if errors.Is(err, inputmap.ErrHasSources) && want.Book.FollowsSources() {
				return
			}
			must(t, err)
			got := run(t, folder, "map.xlsx", mapped)
			sameFigures(t, "the map", want, got)
			if len(got.Warnings) != len(want.Warnings) {
				t.Errorf("the map warns %q, and the file %q", got.Warnings, want.Warnings)
			}
		})
	}
}

func hasFormulas(book *reader.Book) bool {
	for _, s := range book.Sheets {
		for c := range s.Cells() {
			if c.At.Calculated() {
				return true
			}
		}
	}
	return false
}

func TestCorrectedMapRunsARefusedFile(t *testing.T) {
	const extract = "K1,K2,K3,K4\n2023,12,x,100\n2023,24,x,150\n2023,36,x,165\n2024,12,x,200\n2024,24,y,300\n2025,12,y,80\n"
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "extract.csv"), []byte(extract), 0o600))
	p, _ := plan(t, folder, "extract.csv", []byte(extract)) // it may be refused
	mapped, err := inputmap.Make(p, methods.All(), "extract.csv")
	must(t, err)

	f, err := excelize.OpenReader(bytes.NewReader(mapped))
	must(t, err)
	lists, err := f.GetDataValidations("Map")
	if err != nil || len(lists) != 2 || !strings.HasPrefix(lists[0].Formula1, "Help!") {
		t.Errorf("the drop-down lists are %v, %v", lists, err)
	}
	for header, means := range map[string]string{
		"K1": "Accident year",
		"K2": "Age",
		"K3": "ignore",
		"K4": "Cumulative paid",
	} {
		cells, err := f.SearchSheet("Map", header)
		if err != nil || len(cells) == 0 {
			t.Fatalf("%s is in %v: %v", header, cells, err)
		}
		must(t, f.SetCellStr("Map", "B"+cells[0][1:], means))
	}
	edited, err := f.WriteToBuffer()
	must(t, err)
	tidy := strings.NewReplacer("K1,K2,K3,K4", "Accident year,Age,Cumulative paid", ",x", "", ",y", "").Replace(extract)
	sameFigures(t, "the corrected map", run(t, "", "tidy.csv", []byte(tidy)),
		run(t, folder, "map.xlsx", edited.Bytes()))
}
