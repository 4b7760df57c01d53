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

	"github.com/exhibit/exhibit/reader"
)

// Options steer a run. The zero value is ready to use.
type Options struct {
	Settings Settings
	Prior    *Report // an earlier run's results, for the methods that compare with them
	Version  string  // of the program, for the audit trail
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
	readings            map[*reader.Table]reading
	pins                []pin
	jobs                []*job
	faults              reader.Faults
	report              Report

	mu sync.Mutex
}

// pin is a Method cell.
type pin struct {
	at      reader.Address
	methods []*Method
	scope   *scope
}

// NewPlan recognizes the book's tables, decides what runs and checks every
// input, but computes nothing. The error is reader.Faults, all of them
// together. Even then the plan can say what was recognized.
func NewPlan(book *reader.Book, methods []*Method, opt Options) (*Plan, error) {
	p := &Plan{book: book, methods: methods, options: opt, readings: map[*reader.Table]reading{}, faults: slices.Clone(book.Faults)}
	for _, s := range book.Sheets {
		switch s.Name {
		case OverridesSheet:
			p.overrides = append(p.overrides, s)
		case DefaultsSheet:
			p.defaults = append(p.defaults, s)
		default:
			p.sheets = append(p.sheets, s)
		}
		for _, t := range s.Tables {
			p.readings[t] = recognize(t, methods)
		}
	}
	p.report = Report{Book: book, Input: book.Name, SHA256: book.SHA256, Version: opt.Version, Settings: opt.Settings, Identity: p.identity()}
	if p.report.Title = p.first(titleParam, p.sheets).cell.String(); p.report.Title == "" {
		p.report.Title = strings.TrimSuffix(book.Name, filepath.Ext(book.Name))
	}
	p.schedule()
	p.checkLabels()
	return p, p.settle()
}

// schedule makes and prepares the jobs: first those asked for, then whatever
// the tables that they leave can feed.
func (p *Plan) schedule() {
	var pool []*reader.Sheet
	for _, s := range p.sheets {
		if cells := onSheets(methodParam, []*reader.Sheet{s}); cells != nil {
			p.pins = append(p.pins, pin{at: cells[0].cell.At, methods: p.named(cells...)})
		} else {
			pool = append(pool, s)
		}
	}
	only := p.only()
	wholeBook := len(only) > 0
	for i, pin := range p.pins {
		own := newScope([]*reader.Sheet{pin.at.Sheet}, pool, nil)
		p.pins[i].scope = own
		wholeBook = wholeBook || len(own.tablesOn(own.own)) == 0 && len(p.pins) == 1
		asked := pin.methods
		if len(p.pins) == 1 && len(only) > 0 {
			asked = only
		} else if len(only) > 0 {
			asked = slices.DeleteFunc(slices.Clone(asked), func(m *Method) bool { return !slices.Contains(only, m) })
		}
		p.ask(asked, own, pin.at)
	}
	only = slices.DeleteFunc(slices.Clone(only), func(m *Method) bool { return slices.ContainsFunc(p.jobs, func(j *job) bool { return j.method == m }) })
	p.ask(only, newScope(nil, pool, nil), reader.Address{})
	p.prepare()
	if !wholeBook && (len(p.pins) == 0 || len(p.faults) == 0) {
		p.volunteer(pool)
		p.prepare()
	}
	slices.SortStableFunc(p.jobs, func(a, b *job) int {
		if d := p.position(a) - p.position(b); d != 0 {
			return d
		}
		return slices.Index(p.methods, a.method) - slices.Index(p.methods, b.method)
	})
}

// position orders jobs by their Method cell's sheet, or else by the first sheet that has none.
func (p *Plan) position(j *job) int {
	switch {
	case j.pin.Sheet != nil:
		return slices.Index(p.sheets, j.pin.Sheet)
	case len(j.scope.own) > 0:
		return slices.Index(p.sheets, j.scope.own[0])
	case len(j.scope.rest) > 0:
		return slices.Index(p.sheets, j.scope.rest[0])
	}
	return 0
}

// only gives the methods that the settings confine the run to.
func (p *Plan) only() []*Method {
	settings := p.options.Settings
	if len(settings.Methods) > 0 {
		return p.named(given{reader.ParseCell(strings.Join(settings.Methods, ",")), fromCommandLine})
	}
	return p.named(slices.Concat(inSettings(methodParam, settings.Overrides, fromCommandLine), onSheets(methodParam, p.overrides))...)
}

// named gives the methods that Method cells name.
func (p *Plan) named(cells ...given) []*Method {
	var named []*Method
	for _, g := range cells {
		for _, id := range splitList(g.cell.String()) {
			m, err := Lookup(p.methods, id)
			if err != nil {
				p.faults = append(p.faults, g.fault(err.Error()))
				continue
			}
			named = appendNew(named, m)
		}
	}
	return named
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

func (p *Plan) ask(methods []*Method, s *scope, at reader.Address) {
	like := &job{plan: p, asked: true, pinned: methods, pin: at}
	bySheet := map[*reader.Sheet]*scope{}
	for _, m := range methods {
		p.jobs = append(p.jobs, like.on(m, s).split(bySheet)...)
	}
}

func (p *Plan) volunteer(pool []*reader.Sheet) {
	taken := map[*reader.Table]bool{}
	for _, j := range p.jobs {
		for _, rows := range j.inputs.log.tables {
			taken[rows.Table] = true
		}
	}
	s := newScope(nil, pool, taken)
	if len(p.pins) > 0 && len(s.tables()) == 0 {
		return
	}
	like := &job{plan: p}
	bySheet := map[*reader.Sheet]*scope{}
	for _, m := range p.methods {
		for _, j := range like.on(m, s).split(bySheet) {
			if j.applies() {
				p.jobs = append(p.jobs, j)
			}
		}
	}
}

// split gives a job for each sheet where several sheets hold the method's main
// table, as two event tables. The scopes are kept in bySheet, for methods to share.
func (j *job) split(bySheet map[*reader.Sheet]*scope) []*job {
	var sheets []*reader.Sheet
	for _, spec := range j.method.Tables {
		if spec.Many || spec.Side || !spec.Needed && !spec.AnyCaption {
			continue
		}
		var holders []*reader.Sheet
		for _, t := range j.tablesFor(spec) {
			holders = appendNew(holders, t.Sheet)
		}
		if len(holders) > 1 {
			sheets = appendNew(sheets, holders...)
		}
	}
	if sheets == nil {
		return []*job{j}
	}
	rest := slices.DeleteFunc(slices.Concat(j.scope.own, j.scope.rest), func(s *reader.Sheet) bool { return slices.Contains(sheets, s) })
	jobs := make([]*job, len(sheets))
	for i, sheet := range sheets {
		if s := bySheet[sheet]; s == nil || !slices.Equal(s.rest, rest) {
			bySheet[sheet] = newScope([]*reader.Sheet{sheet}, rest, j.scope.taken)
		}
		jobs[i] = j.on(j.method, bySheet[sheet])
		jobs[i].subject = sheet.Name
	}
	return jobs
}

func (p *Plan) prepare() {
	for i := 0; i < len(p.jobs); i++ { // preparing one may add another
		p.jobs[i].prepare()
	}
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
	for _, j := range p.jobs {
		report.Analyses = append(report.Analyses, j.analyses...)
	}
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
