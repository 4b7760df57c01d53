package compute

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/exhibit/exhibit/compute/internal/recognition"
	"github.com/exhibit/exhibit/reader"
)

// Options steer a run. The zero value is ready to use.
type Options struct {
	Settings Settings
	Prior    *Report // an earlier run's results, for the methods that compare with them
	// Entries are those of an earlier run at the same valuation, as when the data have been corrected.
	Entries []ListedEntry
	Version string // of the program, for the audit trail
	// Progress, if set, is told the share of the work that is done.
	Progress func(done float64)
}

// Plan is a book bound to the methods that will run on it.
type Plan struct {
	book    *reader.Book
	methods []*Method
	options Options

	sheets              []*reader.Sheet // all but the next two
	overrides, defaults []*reader.Sheet
	blocks              recognition.Blocks
	declarations        declarations
	pins                []pin
	jobs                []*job
	memorandum          *job
	unreadDetail        string
	faults              reader.Faults
	report              Report

	mu            sync.Mutex
	adoptsEntries bool
	usedEntries   sync.Map // *EntryField by the id of the cell
}

// NewPlan recognizes the book's tables, decides what runs and checks every
// input, but computes nothing. The error is reader.Faults, all of them
// together. Even then the plan can say what was recognized.
func NewPlan(book *reader.Book, methods []*Method, opt Options) (*Plan, error) {
	p := newPlan(book, methods, opt)
	if restated := p.asPrinted(); restated != nil {
		p = restated
	}
	return p, p.faults.Err()
}

func newPlan(book *reader.Book, methods []*Method, opt Options) *Plan {
	p := &Plan{book: book, methods: methods, options: opt}
	for _, s := range book.Sheets {
		switch s.Name {
		case OverridesSheet:
			p.overrides = append(p.overrides, s)
		case DefaultsSheet:
			p.defaults = append(p.defaults, s)
		default:
			p.sheets = append(p.sheets, s)
		}
	}
	p.report = Report{Book: book, Input: book.Name, SHA256: book.SHA256, Version: opt.Version, Settings: opt.Settings, Identity: p.identity()}
	if p.report.Title = p.first(titleParam, p.sheets).cell.String(); p.report.Title == "" {
		p.report.Title = strings.TrimSuffix(book.Name, filepath.Ext(book.Name))
	}
	p.report.Sources = book.Sources
	p.report.Detail = p.readDetail()
	p.recognize()
	p.memorandum = p.readMemorandum()
	p.checkLabels()
	_ = p.settle() // the faults stay in the plan
	return p
}

// Lookup finds a method by its id or title. The error suggests the nearest.
func Lookup(methods []*Method, id string) (*Method, error) {
	ids := make([]string, len(methods))
	for i, m := range methods {
		if ids[i] = m.ID; matches(id, m.ID, m.Title) {
			return m, nil
		}
	}
	if near := reader.Nearest(id, ids); near != "" {
		return nil, fmt.Errorf("%q is not a method; did you mean %s?", id, near)
	}
	return nil, fmt.Errorf("%q is not a method; `exhibit methods` lists them", id)
}

// Planned names a method that will run, and the sheet that asked for it, if one did.
type Planned struct {
	Method *Method
	At     reader.Address
}

// Planned lists what will run, in the order of the report.
func (p *Plan) Planned() []Planned {
	var planned []Planned
	for _, j := range p.jobs {
		if j.err == nil {
			planned = append(planned, Planned{j.method, j.pin})
		}
	}
	return planned
}

// Warnings gives what reading the inputs warned of. Computing may add more.
func (p *Plan) Warnings() []string {
	warnings := slices.Clone(p.report.Warnings)
	for _, j := range p.jobs {
		if j.err == nil {
			warnings = appendNew(warnings, j.inputs.log.warnings...)
		}
	}
	return warnings
}

// Outline gives the report without its analyses: what was recognized, left out and left unread.
func (p *Plan) Outline() *Report {
	outline := p.report
	return &outline
}

// Run computes the analyses, in parallel. The result does not depend on the number of cores.
func (p *Plan) Run(ctx context.Context) (*Report, error) {
	if err := p.faults.Err(); err != nil {
		return nil, err
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, j := range p.jobs {
		group.Go(func() error {
			if ctx.Err() == nil {
				_, _ = j.result(ctx) // settle looks at each job's error
			}
			return ctx.Err()
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	if err := p.settle(); err != nil {
		return nil, err
	}
	report := p.Outline()
	p.auditEntries(report)
	for _, j := range p.jobs {
		report.Analyses = append(report.Analyses, j.analyses...)
	}
	markSupporting(report.Analyses)
	return report, nil
}

func (p *Plan) progress(j *job, done float64) {
	if p.options.Progress == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	j.done = max(j.done, min(done, 1))
	sum := 0.0
	for _, each := range p.jobs {
		sum += each.done
	}
	p.options.Progress(sum / float64(len(p.jobs)))
}
