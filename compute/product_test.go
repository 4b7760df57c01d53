package compute_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/exhibit/exhibit/compute"
)

var (
	budget     = compute.NewProduct[float64]("budget")
	budgetFrom = &compute.Field{Label: "Budget from"}

	// budgeter gives the sum of the costs, and their number.
	budgeter = &compute.Method{
		ID:      "budgeter",
		Title:   "Budgeter",
		Tables:  []*compute.TableSpec{costs},
		Gives:   []compute.AnyProduct{budget},
		Applies: hasCost,
		Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
			amounts := in.Table(costs).Numbers(cost)
			return func(run *compute.Run) error {
				budget.Give(run, compute.Key{Measure: "sum"}, amounts[0]+amounts[1])
				budget.Give(run, compute.Key{Measure: "count"}, float64(len(amounts)))
				return answer(0)(run)
			}, nil
		},
	}
	// averager takes both, from a method that it does not know.
	averager = &compute.Method{
		ID:     "averager",
		Title:  "Averager",
		Params: []*compute.Field{budgetFrom},
		Gives:  []compute.AnyProduct{budget}, // it must not wait for itself
		Prepare: func(in *compute.Inputs) (compute.Calculation, error) {
			supply := budget.From(in, budgetFrom)
			if supply == nil {
				return nil, errors.New("there is no budget")
			}
			return func(run *compute.Run) error {
				sum, sumErr := supply.Get(run, compute.Key{Measure: "sum"})
				count, countErr := supply.Get(run, compute.Key{Measure: "count"})
				return errors.Join(sumErr, countErr, answer(sum/count)(run))
			}, nil
		},
	}
)

func TestProducts(t *testing.T) {
	const (
		taker  = "Method,averager\n"
		first  = "Method,budgeter\n\n" + twoCosts
		second = "Method,budgeter\n\nCosts\nItem,Cost\nRent,6\nPower,4\n"
	)
	only := compute.Settings{Methods: []string{"averager"}}
	for name, c := range map[string]struct {
		sheets   []string
		settings compute.Settings
		want     float64
		refusal  string
	}{
		"on its own sheet":       {sheets: []string{taker + "\n" + twoCosts, second}, want: 50},
		"the only one":           {sheets: []string{taker, second}, want: 5},
		"one that was left out":  {sheets: []string{taker, second}, settings: only, want: 5},
		"the one that is named":  {sheets: []string{taker + "Budget from,c\n", first, second}, want: 5},
		"none":                   {sheets: []string{taker}, refusal: "there is no budget"},
		"two, with none named":   {sheets: []string{taker, first, second}, refusal: "sheet B and budgeter on sheet C"},
		"a name that is not one": {sheets: []string{taker + "Budget from,D\n", first}, refusal: "A, B2"},
	} {
		t.Run(name, func(t *testing.T) {
			report, err := runWith(t, []*compute.Method{averager, budgeter}, c.settings, c.sheets...)
			if c.refusal != "" {
				if err == nil || !strings.Contains(err.Error(), c.refusal) {
					t.Fatalf("got %v, want a refusal with %q", err, c.refusal)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := report.Analyses[0].Item("answer").Float(); got != c.want {
				t.Errorf("the average is %v, want %v", got, c.want)
			}
		})
	}
}
