package main

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/internal/inputbook"
)

func TestTheReviewCycle(t *testing.T) {
	commands := maps.Clone(scriptCommands)
	commands["quarter"], commands["enter"] = quarter, enter
	testscript.Run(t, testscript.Params{Dir: "testdata/cycle", Cmds: commands})
}

// quarter FILE MONTHS PAID writes an insurer's data, so many months after the end of 2025, with a first payment.
func quarter(ts *testscript.TestScript, _ bool, args []string) {
	months, err := strconv.Atoi(args[1])
	ts.Check(err)
	rows := [][]string{
		{"Carry forward", "selections"}, {"Simulations", "100"}, {},
		{"Cumulative losses"}, {"Accident year", "Valuation", "Paid", "Incurred"},
	}
	for origin := 2019; origin <= 2026; origin++ {
		now := 12*(2026-origin) + months
		for age := 3; age <= now; age += 3 {
			if age%12 != 0 && age != now {
				continue
			}
			size := float64(1000+50*(origin-2019)+(origin*7+age)%5*15) * min(1, float64(age)/12)
			date := time.Date(origin, time.Month(age+1), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
			paid, incurred := size*float64(age)/float64(age+12), size*float64(age)/float64(age+4)
			rows = append(rows, []string{
				strconv.Itoa(origin), date, fmt.Sprintf("%.0f", paid), fmt.Sprintf("%.0f", incurred),
			})
		}
	}
	rows[5][2] = args[2]
	var workbook bytes.Buffer
	ts.Check(inputbook.Write(&workbook, inputbook.Sheet{Name: "Motor", Rows: rows}))
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), workbook.Bytes(), 0o666))
}

// enter FROM TO LABEL STEP NUMBER types a number so many cells right of a label on the tab Select.
func enter(ts *testscript.TestScript, _ bool, args []string) {
	step, err := strconv.Atoi(args[3])
	ts.Check(err)
	number, err := strconv.ParseFloat(args[4], 64)
	ts.Check(err)
	f, err := excelize.OpenFile(ts.MkAbs(args[0]))
	ts.Check(err)
	defer f.Close()
	rows, err := f.GetRows("Select")
	ts.Check(err)
	row := slices.IndexFunc(rows, func(cells []string) bool { return slices.Contains(cells, args[2]) })
	cell, err := excelize.CoordinatesToCellName(slices.Index(rows[row], args[2])+1+step, row+1)
	ts.Check(err)
	ts.Check(f.SetCellFloat("Select", cell, number, -1, 64))
	ts.Check(f.SaveAs(ts.MkAbs(args[1])))
}
