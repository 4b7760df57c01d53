package compute_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/inputbook"
	"github.com/exhibit/exhibit/reader"
)

var (
	trend   = &compute.Field{Label: "Trend", Type: compute.Percent, Default: "0%"}
	basis   = &compute.Field{Label: "Basis", Choices: compute.Choices("gross", "net"), Default: "gross"}
	item    = &compute.Field{Label: "Item"}
	cost    = &compute.Field{Label: "Cost", Type: compute.Amount, Range: compute.AtLeast(0)}
	costs   = &compute.TableSpec{Caption: "Costs", Needed: true, Required: []*compute.Field{item, cost}, Key: []*compute.Field{item}}
	hasCost = func(in *compute.Inputs) bool { return in.Has(costs) }

	// adder trends and adds the costs.
	adder = &compute.Method{ID: "adder", Title: "Adder", Params: []*compute.Field{trend, basis}, Tables: []*compute.TableSpec{costs}, Applies: hasCost,
		Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
			sum, factor := 0.0, 1+in.Get(trend).Number
			in.Get(basis)
			for _, x := range in.Table(costs).Numbers(cost) {
				sum += x * factor
			}
			return answer(sum), nil
		}}
	// picky needs three rows, and knows a basis that adder does not.
	pickyBasis = &compute.Field{Label: "Basis", Choices: compute.Choices("gross", "ceded")}
	picky      = &compute.Method{ID: "picky", Title: "Picky", Params: []*compute.Field{pickyBasis}, Tables: []*compute.TableSpec{costs}, Applies: hasCost,
		Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
			if in.Get(pickyBasis); in.Table(costs).Len() > 4 {
				in.Missing("five rows need a budget")
			} else if in.Table(costs).Len() < 3 {
				return nil, errors.New("it needs three rows")
			}
			return answer(3), nil
		}}
	doubler = &compute.Method{ID: "doubler", Title: "Doubler", Uses: []*compute.Method{adder},
		Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
			if !in.Need(adder) {
				return nil, errors.New("there is nothing to double")
			}
			return func(run *compute.Run) error {
				sums, err := run.ResultOf(adder)
				if err != nil {
					return err
				}
				return answer(2 * sums[0].Item("answer").Float())(run)
			}, nil
		}}
	broken = &compute.Method{ID: "broken", Title: "Broken", Prepare: func(*compute.Inputs) (compute.Calculation, error) {
		return func(*compute.Run) error { panic("oops") }, nil
	}}
	toys = []*compute.Method{adder, picky, doubler, broken}
)

func answer(x float64) compute.Calculation {
	return func(run *compute.Run) error {
		run.Analysis().Summarize(compute.Item{ID: "answer", Value: compute.Num(x)})
		return nil
	}
}

const twoCosts = "Costs\nItem,Cost\nRent,60\nPower,40\n"

// run makes a workbook with the sheets A, B and so on, and runs the toy methods on it.
func run(t *testing.T, settings compute.Settings, sheets ...string) (*compute.Report, error) {
	t.Helper()
	return runWith(t, toys, settings, sheets...)
}

func runWith(t *testing.T, toys []*compute.Method, settings compute.Settings, sheets ...string) (*compute.Report, error) {
	t.Helper()
	var typed []inputbook.Sheet
	for i, text := range sheets {
		s := inputbook.Sheet{Name: string(rune('A' + i))}
		for line := range strings.Lines(text) {
			s.Rows = append(s.Rows, strings.Split(strings.TrimSpace(line), ","))
		}
		typed = append(typed, s)
	}
	var data bytes.Buffer
	if err := inputbook.Write(&data, typed...); err != nil {
		t.Fatal(err)
	}
	book, err := reader.Read("book.xlsx", data.Bytes(), compute.ReaderOptions(toys))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := compute.NewPlan(book, toys, compute.Options{Settings: settings})
	if err != nil {
		return nil, err
	}
	return plan.Run(t.Context())
}

func TestWhatRuns(t *testing.T) {
	for name, c := range map[string]struct {
		sheets []string
		only   []string
		want   []string
	}{
		"unasked":                      {[]string{twoCosts + "Fuel,1\n"}, nil, []string{"Adder 101", "Picky 3"}},
		"unasked, and lacks something": {[]string{twoCosts + "A,1\nB,1\nC,1\n"}, nil, []string{"Adder 103"}},
		"pinned":                       {[]string{"Method,Adder\n\n" + twoCosts + "Fuel,1\n"}, nil, []string{"Adder 101"}},
		"chosen for the run":           {[]string{twoCosts + "Fuel,1\n"}, []string{"picky"}, []string{"Picky 3"}},
		"chosen over the sheet's":      {[]string{"Method,adder\n\n" + twoCosts + "Fuel,1\n"}, []string{"picky"}, []string{"Picky 3"}},
		"no caption":                   {[]string{"Method,adder\n\nItem,Cost\nRent,60\nPower,40\n"}, nil, []string{"Adder 100"}},
		"spread over sheets":           {[]string{"Trend,10%\n", twoCosts}, nil, []string{"Adder 110"}},
		"pinned from another sheet":    {[]string{"Method,adder\nTrend,10%\n", twoCosts}, nil, []string{"Adder 110"}},
		"a run for each sheet":         {[]string{"Trend,10%\n\n" + twoCosts, twoCosts}, nil, []string{"Adder: A 110", "Adder: B 100"}},
		"pinned beside unpinned":       {[]string{"Method,adder\n\n" + twoCosts, "Trend,10%\n\n" + twoCosts + "Fuel,100\n"}, nil, []string{"Adder 100", "Adder 220", "Picky 3"}},
		"support on the same sheet":    {[]string{"Method,doubler\nTrend,10%\n\n" + twoCosts}, nil, []string{"Adder 110", "Doubler 220"}},
		"support from another sheet":   {[]string{"Method,adder\n\n" + twoCosts, "Method,doubler\n"}, nil, []string{"Adder 100", "Doubler 200"}},
		"another method's choice":      {[]string{"Basis,ceded\n\n" + twoCosts + "Fuel,1\n"}, nil, []string{"Adder 101", "Picky 3"}},
	} {
		t.Run(name, func(t *testing.T) {
			report, err := run(t, compute.Settings{Methods: c.only}, c.sheets...)
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for _, a := range report.Analyses {
				got = append(got, a.Heading()+" "+a.Item("answer").Print(compute.Amount))
			}
			if diff := cmp.Diff(c.want, got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestRefusals(t *testing.T) {
	for name, c := range map[string]struct {
		sheets []string
		want   []string
	}{
		"misspelled parameter": {[]string{"Method,adder\nTrnd,5%\n\n" + twoCosts}, []string{"book.xlsx, sheet A, A2", "did you mean Trend?"}},
		"misspelled method":    {[]string{"Method,ader\n\n" + twoCosts}, []string{"B1", "did you mean adder?"}},
		"5 for 5%":             {[]string{"Trend,5\n\n" + twoCosts}, []string{"B1", "type 5% or 0.05"}},
		"all faults together":  {[]string{"Costs\nItem,Cost\nRent,-1\nPower,12..5\nFuel,\n"}, []string{"B3", `B4: "12..5" is not a number`, "B5"}},
		"repeated key":         {[]string{twoCosts + "rent,5\n"}, []string{"A5", "row 3"}},
		"missing column":       {[]string{"Method,adder\n\nCosts\nItem,Cots\nRent,1\n"}, []string{"no column Cost", "B4"}},
		"missing table":        {[]string{"Method,adder\n"}, []string{"B1", "captioned Costs"}},
		"sheets that disagree": {[]string{"Trend,1%\n", "Trend,2%\n", twoCosts}, []string{"sheet B, B1", "sheet A, B1"}},
		"unknown choice":       {[]string{"Basis,other\n\n" + twoCosts}, []string{"B1", "gross or net"}},
		"asked for but thin":   {[]string{"Method,picky\n\n" + twoCosts}, []string{"picky cannot run: it needs three rows"}},
		"nothing runs":         {[]string{"Staff\nName,Desk\nA,1\nB,2\n"}, []string{"nothing here can be computed", `"Staff"`}},
		"a panic":              {[]string{"Method,broken\n"}, []string{"oops", "not in the input"}},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := run(t, compute.Settings{}, c.sheets...)
			for _, want := range c.want {
				if err == nil || !strings.Contains(err.Error(), want) {
					t.Errorf("got %v, want %q", err, want)
				}
			}
		})
	}
}

func TestWhereAParameterComesFrom(t *testing.T) {
	set, configured := []compute.Setting{{Label: "trend", Value: "30%"}}, []compute.Setting{{Label: "Trend", Value: "0.1"}}
	for _, c := range []struct {
		settings compute.Settings
		sheet    string
		origin   string
		answer   float64
	}{
		{compute.Settings{Overrides: set, Defaults: configured}, "Trend,20%\n\n", "command line", 130},
		{compute.Settings{Defaults: configured}, "Trend,20%\n\n", "sheet A, B1", 120},
		{compute.Settings{Defaults: configured}, "", "configuration", 110},
		{compute.Settings{}, "", "default", 100},
	} {
		report, err := run(t, c.settings, c.sheet+twoCosts)
		if err != nil {
			t.Fatal(err)
		}
		if a := report.Analyses[0]; a.Assumptions[0].Origin != c.origin || a.Item("answer").Print(compute.Amount) != compute.Amount.Print(c.answer) {
			t.Errorf("got %v from %s, want %v from %s", a.Item("answer").Float(), a.Assumptions[0].Origin, c.answer, c.origin)
		}
	}
}

func TestNothingIsPassedOverInSilence(t *testing.T) {
	report, err := run(t, compute.Settings{}, "Trnd,5%\nTitle,Office\n\nCosts\nItem,Cost,Owner\nRent,60,X\nPower,40,Y\n\nStaff\nName,Desk\nA,1\nB,2\n")
	if err != nil {
		t.Fatal(err)
	}
	if want := []compute.Omission{{Method: "picky", Title: "Picky", Reason: "It needs three rows."}}; !slices.Equal(report.LeftOut, want) {
		t.Errorf("left out %v", report.LeftOut)
	}
	for _, want := range []string{"Did you mean Trend?", `"Owner" was not read`, `"Staff" was not read`} {
		if !strings.Contains(strings.Join(report.Unread, "\n"), want) {
			t.Errorf("unread lacks %q: %q", want, report.Unread)
		}
	}
	if !strings.Contains(strings.Join(report.Warnings, "\n"), "Did you mean Trend?") {
		t.Errorf("a misspelled parameter must be warned of: %q", report.Warnings)
	}
}

func TestQualifiedCaptionsAndPanelsWithFewerColumns(t *testing.T) {
	risk, year := &compute.Field{Label: "Risk"}, &compute.Field{Label: "Year"}
	extras := &compute.TableSpec{Caption: "Extra costs", Qualified: true, Many: true, Required: []*compute.Field{item, cost}}
	history := &compute.TableSpec{Caption: "Experience", Kind: reader.Panel, AnyCaption: true, Needed: true, Required: []*compute.Field{risk, year}}
	counter := []*compute.Method{{ID: "counter", Title: "Counter", Tables: []*compute.TableSpec{extras, history},
		Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
			return answer(float64(10*len(in.Tables(extras)) + in.Table(history).Len())), nil
		}}}
	sheet := "Method,counter\n\nRisk,Year,Cost\nA,2020,1\nB,2020,2\n\nExtra costs: rent\nItem,Cost\nShop,1\n\nExtra costs\nItem,Cost\nVan,1\n"
	book, err := reader.Read("book.csv", []byte(sheet), compute.ReaderOptions(counter))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := compute.NewPlan(book, counter, compute.Options{})
	if err != nil {
		t.Fatal(err)
	}
	report, err := plan.Run(t.Context())
	if err != nil || report.Analyses[0].Item("answer").Float() != 22 {
		t.Errorf("want two tables of extra costs and two rows of experience: %v", err)
	}
}

func TestMixedUnitsAreWarnedOf(t *testing.T) {
	for header, want := range map[string]int{"Cost ($000)": 0, "Cost": 0, "Cost ($)": 1} {
		report, err := run(t, compute.Settings{}, "Method,adder\n\nCosts (in thousands)\nItem,"+header+"\nRent,60\nPower,40\n")
		if err != nil {
			t.Fatal(err)
		}
		if got := report.Analyses[0].Warnings; len(got) != want {
			t.Errorf("%s: %q", header, got)
		}
	}
}
