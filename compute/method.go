// Package compute says what a method and an exhibit are, binds a workbook's
// tables to methods, and runs them. It knows no method itself: package methods
// has the list.
//
//	book, err := reader.Open(path, compute.ReaderOptions(methods.All()))
//	plan, err := compute.NewPlan(book, methods.All(), compute.Options{})
//	report, err := plan.Run(ctx)
package compute

import (
	"context"
	"slices"

	"github.com/exhibit/exhibit/reader"
)

// Method declares one actuarial method. The declaration drives binding and
// validation, running unasked, the blank template, the help and the reference page.
type Method struct {
	ID       string // the word for Method on a sheet
	Title    string
	Question string // what it answers, in one sentence
	Source   string // the paper or practice that it follows

	Params []*Field
	Tables []*TableSpec
	// Prints names the results that an exhibit may print beside the inputs, where they could be taken for one.
	Prints []string
	// Entries lists the cells that it offers in the result workbook.
	Entries []*EntryField
	// Uses lists the methods whose products or results this one may take. Their
	// parameters are allowed on its sheet.
	Uses []*Method
	// Supports is the id of a method beside which this one is only support, and is printed briefly in an appendix.
	Supports string
	// Gives lists the products that its calculation gives.
	Gives []AnyProduct

	// Unasked says in words when the method runs with no Method cell, as "on
	// every event table", and Applies decides it. Both are empty if it never does.
	Unasked string
	Applies func(*Inputs) bool
	// Joins says that, unasked, it costs the other methods nothing: it keeps no table from them,
	// and where one of them runs it is left out, with a warning, for what it alone would refuse.
	Joins bool

	// Prepare reads and checks the inputs, and leaves the heavy work to the
	// Calculation. A *reader.Fault or reader.Faults from either refuses the file.
	// Any other error means that the data do not suit the method: it refuses the
	// file if the method was asked for, and otherwise leaves the method out.
	Prepare func(*Inputs) (Calculation, error)
}

// Calculation computes a method's analyses.
type Calculation func(*Run) error

// TableSpec declares a table that a method reads.
type TableSpec struct {
	Caption string
	Also    []string    // other captions
	Kind    reader.Kind // Plain, or a kind that several methods share
	Help    string

	Required []*Field // columns that it must have
	Optional []*Field
	Key      []*Field // columns that together must not repeat
	// Others says what any further columns are, as "one column of losses for each
	// account". With none declared, further columns are listed as unread.
	Others string
	// Further names those of the further columns that a printed exhibit may head in other words.
	Further []*Field

	Needed     bool // the method cannot run without it
	AnyCaption bool // also known by its Kind, or if Plain by its Required columns
	Side       bool // with AnyCaption: it takes only a table that is nothing else
	Many       bool // there may be several, on any sheets
	Qualified  bool // the caption may go on with a name, as "Estimation error: trend"
	// Yields leaves alone a table that lacks a Required column, or that a method asked for takes.
	Yields bool
	// Accept narrows what AnyCaption takes; optional. With no Required columns it alone decides.
	Accept func(*reader.Table) bool
	// Blank has the template's header row, where the columns above do not make it.
	Blank [][]string
}

// Columns gives the required columns and then the optional ones.
func (s *TableSpec) Columns() []*Field { return slices.Concat(s.Required, s.Optional) }

func (s *TableSpec) captions() []string { return append([]string{s.Caption}, s.Also...) }

// family gives the method and all that it uses, directly or not.
func (m *Method) family() []*Method {
	all := []*Method{m}
	for _, used := range m.Uses {
		all = appendNew(all, used.family()...)
	}
	return all
}

// Param finds the parameter that a label names, or gives nil.
func (m *Method) Param(label string) *Field { return findField(m.Params, label) }

// ListedParams gives the parameters that templates and help show.
func (m *Method) ListedParams() []*Field {
	return slices.DeleteFunc(slices.Clone(m.Params), func(f *Field) bool { return f.Unlisted })
}

// Run is what a Calculation works with.
type Run struct {
	ctx      context.Context
	job      *job
	analyses []*Analysis
}

// Context ends when the run should stop. Long loops look at it.
func (r *Run) Context() context.Context { return r.ctx }

// Progress reports how much of a long calculation is done. Any goroutine may call it.
func (r *Run) Progress(done, total int) {
	if total > 0 {
		r.job.plan.progress(r.job, float64(done)/float64(total))
	}
}

// Analysis starts an analysis. Most methods give one.
func (r *Run) Analysis() *Analysis {
	a := NewAnalysis(r.job.method, r.job.title())
	r.analyses = append(r.analyses, a)
	return a
}

// ResultOf gives the analyses of a method for which Inputs.Need was true. They must not be changed.
func (r *Run) ResultOf(m *Method) ([]*Analysis, error) {
	needed := r.job.inputs.log.needs[m]
	if needed == nil {
		panic(r.job.method.ID + " did not say that it needs " + m.ID)
	}
	return needed.result(r.ctx)
}

// ReaderOptions tells the reader the labels, captions and headers that the
// methods declare, to settle what could be read in two ways.
func ReaderOptions(methods []*Method) reader.Options {
	labels, captions, headers := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for _, f := range paramsOf(methods) {
		for _, name := range f.names() {
			labels[reader.Key(name)] = true
		}
	}
	for _, m := range append(slices.Clip(methods), memorandum) {
		for _, spec := range m.Tables {
			for _, name := range spec.captions() {
				captions[reader.Key(name)] = true
			}
			for _, f := range slices.Concat(spec.Required, spec.Optional) {
				for _, name := range f.names() {
					headers[reader.Key(name)] = true
				}
			}
		}
	}
	return reader.Options{
		IsParam:   func(label string) bool { return labels[reader.Key(label)] },
		IsCaption: func(caption string) bool { return captions[reader.Key(caption)] },
		IsColumn:  func(header string) bool { return headers[reader.Key(header)] },
	}
}

// paramsOf gives the parameters that any sheet may have, and those of the methods and all that they use.
func paramsOf(methods []*Method) []*Field {
	fields := GeneralParams()
	for _, m := range methods {
		for _, member := range m.family() {
			fields = append(fields, member.Params...)
		}
	}
	return fields
}
