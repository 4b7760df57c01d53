package reader

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// inFolder writes pairs of a path and a text, in which | ends a line, and gives their folder.
func inFolder(t *testing.T, files ...string) string {
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path, text := filepath.Join(dir, files[i]), files[i+1]
		if !strings.HasPrefix(text, "PK") {
			text = strings.ReplaceAll(text, "|", "\n")
		}
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return dir
}

func joined(t *testing.T, dir, sources string) (*Book, error) {
	t.Helper()
	opt := hints
	opt.Folder = dir
	b, err := Read("run.csv", []byte(strings.ReplaceAll(sources, "|", "\n")), opt)
	if err == nil {
		err = b.Faults.Err()
	}
	return b, err
}

// twoTriangles has them touching, on a hidden sheet, with a defined name; and a premium table.
func twoTriangles(t *testing.T) string {
	return string(saved(t, func(f *excelize.File) {
		_, err := f.NewSheet("Calc")
		must(t, err)
		for i, row := range [][]any{
			{"AY", 12, 24, "AY", 12, 24}, {2024, 10, 15, 2024, 20, 26}, {2025, 11, nil, 2025, 21},
		} {
			must(t, f.SetSheetRow("Calc", fmt.Sprint("B", i+2), &row))
		}
		for i, row := range [][]any{{"Year", "Premium"}, {2024, 50}, {2025, 60}} {
			must(t, f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
		}
		must(t, f.SetCellStr("Sheet1", "E9", "a note"))
		must(t, f.AddTable("Sheet1", &excelize.Table{Name: "Earned", Range: "A1:B3"}))
		must(t, f.SetDefinedName(&excelize.DefinedName{Name: "Home", RefersTo: "Calc!$E$2:$G$4"}))
		must(t, f.SetSheetVisible("Calc", false))
	}))
}

func TestRangesNamesAndTables(t *testing.T) {
	dir := inFolder(t, "in/w.xlsx", twoTriangles(t))
	b, err := joined(t, dir,
		`Tail,1.1||Sources|File,Sheet,Range,Holds,Segment,Notes|in\w.xlsx,calc,B2:D4,Paid,Motor,x||`+
			`in/w.xlsx,,Home,Incurred,Home|in/w.xlsx,,earned,Premium`)
	must(t, err)
	same(t, outline(b), "Tail=1.1 Paid[AY,12,24]2 Incurred[AY,12,24]2 Premium[Year,Premium]2")
	same(t, b.Sheets[1].Tables[1].stated.segment, "Home")
	same(t, b.Sheets[1].Tables[1].Cell(1, 1).String(), "21")
	same(t, b.Sheets[2].Size(), 6)
	same(t, len(b.Sources), 1)
	same(t, b.Sources[0].Path, "in/w.xlsx")
}

func TestRefusedSources(t *testing.T) {
	outer := inFolder(t, "secret.csv", "Limit|1", "in/w.xlsx", twoTriangles(t), "in/other.csv", "Sources|File|w.xlsx",
		"in/bad.csv", "a,\"b")
	dir := filepath.Join(outer, "in")
	cases := [][2]string{
		{"../secret.csv", "A3: ../secret.csv leads outside"},
		{filepath.Join(outer, "secret.csv"), "source_roots"},
		{`\\server\share\a.csv`, "source_roots"},
		{"../*.csv", "source_roots"},
		{"none.csv", "A3: there is no file none.csv"},
		{"none*.csv", "no file matches"},
		{"bad.csv", "bad.csv, sheet bad, B1: a quotation mark"},
		{"other.csv", "a Sources table of its own"},
		{"w.xlsx,Calk", `B3: w.xlsx has no sheet "Calk"; did you mean Calc?`},
		{"w.xlsx,Calc,Motor", `C3: "Motor" is not a range`},
		{"w.xlsx,Sheet1,Home", "not on the sheet"},
		{"w.xlsx,Calc,X1:Y9", "no filled cells"},
		{"w.xlsx,Calc,B2:D4,Paid|w.xlsx,Calc,B2:G4,Paid", "A4: row 3 lists some of these cells too"},
		{"w.xlsx,Sheet1,E9,Paid", "there is no table in E9"},
	}
	if os.Symlink(filepath.Join(outer, "secret.csv"), filepath.Join(dir, "link.csv")) == nil {
		cases = append(cases, [2]string{"link.csv", "source_roots"})
	}
	for _, c := range cases {
		_, err := joined(t, dir, "Sources|File,Sheet,Range,Holds|"+c[0])
		holds(t, err, c[1])
	}
	_, err := joined(t, "", "Sources|File|w.xlsx")
	holds(t, err, "lies in no folder")

	b, err := Read("run.csv", []byte("Sources\nFile\n../secret.csv"), Options{
		Folder:      dir,
		SourceRoots: []string{outer},
	})
	must(t, err)
	same(t, outline(b), "[Limit]1")
}

func TestUsersOwnTablesAreNoInstructions(t *testing.T) {
	for text, want := range map[string]string{
		"Sources|File,Owner|a.csv,1":            "[File,Owner]1",
		"Sources|File,Notes|Claims system,2025": "[File,Notes]1",
		"Columns|Header,Width|a,1":              "Columns[Header,Width]1",
	} {
		same(t, outline(mustRead(t, text, Options{})), want)
	}
}

func TestColumns(t *testing.T) {
	const data = "||K1,K2,K3,K4|2024,12,a,10|2024,24,a,15|2025,12,b,11"
	opt := Options{Columns: map[string]string{"K4": "Incurred", "K2": "Age"}}
	b := mustRead(t, "Columns|Header,Means|k1,Accident year|K3,Ignore|K4,Paid|K9,apart"+data, opt)
	same(t, outline(b), "[Accident year,Age,Paid]3")
	same(t, b.Sheets[0].Tables[0].Kind, Triangle)
	holds(t, b.Warnings, "No table has a column K9")
	holds(t, mustRead(t, "Columns|Header,Means|K3,ignor"+data, opt).Faults, "B3: \"ignor\" is not a header")
	holds(t, mustRead(t, "Columns|Header,Means|K3,apart|K3,segment"+data, opt).Faults, "B4: K3 means apart in row 3")
}

func TestExtractsAreStackedOnlyIfTheyDoNotOverlap(t *testing.T) {
	const header = "Accident year,Calendar year,Incremental paid|"
	dir := inFolder(t,
		"year-2024.csv", header+"2023,2024,5|2024,2024,10|Total,,15",
		"year-2025.csv", "Accident year;Calendar year;Incremental paid|2024;2025;4,5|2025;2025;oops",
		"~$year-2025.csv", "lock",
		"line-motor.csv", header+"2024,2024,1|2024,2025,2|2025,2025,3",
		"line-home.csv", header+"2024,2024,4|2024,2025,5|2025,2025,6")
	b, err := joined(t, dir, "Sources|File|*year-*.csv|line-*.csv")
	must(t, err)
	var names []string
	for _, s := range b.Sheets {
		names = append(names, s.Name)
	}
	same(t, names, []string{"run", "year", "line-home", "line-motor"})
	list := b.Sheets[1].Tables[0]
	same(t, spell(list.column(2, 9)), "5 10 4,5 oops")
	same(t, list.Cell(2, 2).Number, 4.5)
	holds(t, Faultf(list.Cell(3, 2).At, "no"), "year-2025.csv, sheet year-2025, C3: no")
	same(t, len(b.Sources), 4)

	again := inFolder(t, "y-2024.csv", header+"2024,2024,10", "y-2025.csv", header+"2025,2025,5", "y-2025 (1).csv",
		header+"2025,2025,5")
	_, err = joined(t, again, "Sources|File|y-*.csv")
	holds(t, err, "their rows overlap")
}

func TestDataThatOutgrowTheirRange(t *testing.T) {
	dir := inFolder(t, "t.csv", "AY,12,24,36|2023,5,6,7|2024,5,6|2025,5|Total,15")
	for cells, want := range map[string]bool{"A1:D4": false, "A1:D3": true, "A1:C4": true} {
		b, err := joined(t, dir, "Sources|File,Range,Holds|t.csv,"+cells+",Paid")
		must(t, err)
		same(t, strings.Contains(fmt.Sprint(b.Warnings), "run on past the range"), want)
	}
}

func TestOwnSheetsAndIgnoredBlocks(t *testing.T) {
	b, err := Read("book.xlsx", saved(t, func(f *excelize.File) {
		for name, rows := range map[string][][]any{
			"Sources": {{"Sheet", "Range", "Holds"}, {"Data"}, {"Data", "D1:D3", "ignore"}},
			"Data":    {{"Limit", nil, nil, "Level"}, {100, nil, nil, 0.5}, {200, nil, nil, 0.9}},
			"Old":     {{"Limit"}, {1}, {2}},
		} {
			_, err := f.NewSheet(name)
			must(t, err)
			for i, row := range rows {
				must(t, f.SetSheetRow(name, fmt.Sprint("A", i+1), &row))
			}
		}
	}), Options{})
	must(t, err)
	same(t, outline(b), "[Limit]2")
	holds(t, b.Unread, "Sources does not list this sheet")
	holds(t, b.Unread, "as row 3 of Sources says")
}

func TestSheetsOfOneNameAreToldApart(t *testing.T) {
	book := string(saved(t, func(f *excelize.File) { must(t, f.SetSheetCol("Sheet1", "A1", &[]any{"Limit", 1, 2})) }))
	b, err := joined(t, inFolder(t, "motor.xlsx", book, "home.xlsx", book), "Sources|File|*.xlsx")
	must(t, err)
	same(t, b.Sheets[1].Name+" "+b.Sheets[2].Name, "home motor")
}
