// Package releasetest holds later versions to what commit 77c498e released.
//
// Three things were recorded from that commit by ./record, and are never made again:
//
//   - names_test.go uses every exported Go name with its type, so it compiles only while they last;
//   - testdata/labels.csv has every label that a sheet could use;
//   - testdata/release-1.zip has every sample, case and layout with the results that it gave, and some output
//
// workbooks.
//
// A result that was wrong is listed in corrections.go. Stored folders, state files, flags and
// configuration are held by the scripts in cmd/exhibit/testdata.
package releasetest

import (
	"context"
	"path"
	"regexp"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/reader"
)

// The folders of the archive. A file has the same path in each.
const (
	Inputs    = "inputs"
	Results   = "results"   // what the input gave; of a long table, rows spread over it
	Unasked   = "unasked"   // what was recognized and planned with the Method row taken out
	Workbooks = "workbooks" // the output workbook
)

// Plan binds a file to all the methods.
func Plan(name string, data []byte) (*compute.Plan, error) {
	book, err := reader.Read(path.Base(name), data, compute.ReaderOptions(methods.All()))
	if err != nil {
		return nil, err
	}
	return compute.NewPlan(book, methods.All(), compute.Options{})
}

// Run gives a file's results.
func Run(ctx context.Context, name string, data []byte) (*compute.Report, error) {
	plan, err := Plan(name, data)
	if err != nil {
		return nil, err
	}
	return plan.Run(ctx)
}

var methodRow = regexp.MustCompile(`(?m)^Method,.*$`)

// PlanUnasked gives what would run on a CSV file without its Method row, as a report whose analyses are empty.
func PlanUnasked(name string, data []byte) (*compute.Report, error) {
	plan, err := Plan(name, methodRow.ReplaceAll(data, nil))
	if err != nil {
		return nil, err
	}
	outline := plan.Outline()
	for _, planned := range plan.Planned() {
		outline.Analyses = append(outline.Analyses, compute.NewAnalysis(planned.Method, ""))
	}
	return outline, nil
}

// Label is a word that a method answers to, with the parameter, table or column that it belongs to.
type Label struct {
	Method, Within, Word string
}

// Labels lists every spelling of every parameter, caption, column and choice.
func Labels() []Label {
	var all []Label
	for _, m := range methods.All() {
		add := func(within string, words ...string) {
			for _, word := range words {
				all = append(all, Label{Method: m.ID, Within: within, Word: word})
			}
		}
		addField := func(within string, f *compute.Field) {
			add(within, f.Label)
			add(within, f.Also...)
			for _, choice := range f.Choices {
				add(within+": "+f.Label, choice.ID)
				add(within+": "+f.Label, choice.Also...)
			}
		}
		for _, f := range slices.Concat(compute.GeneralParams(), m.Params) {
			addField("parameter", f)
		}
		for _, table := range m.Tables {
			add("caption", table.Caption)
			add("caption", table.Also...)
			for _, f := range table.Columns() {
				addField(table.Caption, f)
			}
		}
	}
	return all
}
