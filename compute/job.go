package compute

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/exhibit/exhibit/reader"
)

// job is one method on one scope.
type job struct {
	plan    *Plan
	method  *Method
	scope   *scope
	asked   bool
	pinned  []*Method      // all that were asked for together with it
	pin     reader.Address // the Method cell
	subject string         // the sheet's name, where several sheets each get a run
	bound   map[*TableSpec][]*reader.Table
	// paramSheets is findParamSheets, worked out once. The result is shared.
	paramSheets func() []*reader.Sheet

	inputs      *Inputs                    // set once prepared
	sizes       map[reader.Address]float64 // what puts a parameter, or a column by its header, in whole units
	calculation Calculation
	wants       []AnyProduct // those that it would take from beside it
	providers   []*job       // whose results it takes

	once     sync.Once
	analyses []*Analysis
	gifts    []gift
	err      error
	done     float64 // guarded by the plan's mutex
}

// on gives a like job for another method or scope.
func (j *job) on(m *Method, s *scope) *job {
	like := &job{plan: j.plan, method: m, scope: s, asked: j.asked, pinned: j.pinned, pin: j.pin, subject: j.subject, bound: map[*TableSpec][]*reader.Table{}}
	like.paramSheets = sync.OnceValue(like.findParamSheets)
	return like
}

// BugError is a panic in a method, caught so that it fails one file alone.
type BugError struct {
	Cause string
	Stack []byte
}

func (e *BugError) Error() string {
	return "the program failed (" + e.Cause + "); this is a fault in exhibit, not in the input"
}

// guard runs a method's code. Faults in the log come first: after one, what
// else went wrong may only be its consequence.
func guard(l *log, run func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &BugError{Cause: fmt.Sprint(cause), Stack: debug.Stack()}
		}
		if len(l.faults) > 0 {
			err = append(slices.Clip(l.faults), faultsIn(err)...)
		}
	}()
	return run()
}

// faultsIn gives the faults that an error is or wraps.
func faultsIn(err error) reader.Faults {
	if faults, ok := errors.AsType[reader.Faults](err); ok {
		return faults
	}
	if fault, ok := errors.AsType[*reader.Fault](err); ok {
		return reader.Faults{fault}
	}
	return nil
}

// applies asks the method whether it runs unasked here. What it reads to decide is not logged.
func (j *job) applies() (yes bool) {
	if j.method.Applies == nil {
		return false
	}
	in := &Inputs{job: j, log: &log{}, noDefaults: j.method.Joins}
	err := guard(&log{}, func() error {
		yes = j.method.Applies(in)
		return nil
	})
	return yes || err != nil // so that Prepare meets the failure and it is reported
}

func (j *job) prepare() {
	if j.inputs != nil {
		return
	}
	j.inputs = &Inputs{job: j, log: &log{}}
	j.err = guard(j.inputs.log, func() (err error) {
		j.inputs.settleUnits()
		j.calculation, err = j.method.Prepare(j.inputs)
		if j.sizes == nil {
			j.inputs.log.warnOfMixedUnits()
		}
		j.inputs.refuseSharesAmongAmounts()
		return err
	})
	faults, missing := faultsIn(j.err), j.inputs.log.missing
	if !j.asked && missing != nil && !slices.ContainsFunc(faults, func(f *reader.Fault) bool { return !slices.Contains(missing, f) }) {
		j.err = errors.New(missing[0].Text)
	}
}

// result runs the calculation, once.
func (j *job) result(ctx context.Context) ([]*Analysis, error) {
	j.once.Do(func() {
		defer j.plan.progress(j, 1)
		if j.err != nil {
			return
		}
		run := &Run{ctx: ctx, job: j}
		j.err = guard(j.inputs.log, func() error {
			if err := j.calculation(run); err != nil {
				return err
			}
			for _, a := range run.analyses {
				if err := j.finish(a); err != nil {
					return &BugError{Cause: err.Error()}
				}
			}
			j.analyses = run.analyses
			return nil
		})
	})
	return j.analyses, j.err
}

func (j *job) finish(a *Analysis) error {
	l := j.inputs.log
	if a.Assumptions == nil {
		a.Assumptions = slices.Clone(l.assumptions)
	}
	a.Warnings = appendNew(a.Warnings, l.warnings...)
	a.Notes = appendNew(a.Notes, l.notes...)
	if j.subject != "" {
		a.Subject = strings.TrimSuffix(j.subject+", "+a.Subject, ", ")
	}
	return a.Finish()
}

func (j *job) title() string {
	if title := j.plan.first(titleParam, slices.Concat(j.scope.own, j.paramSheets())); title.origin != "" {
		return title.cell.String()
	}
	return j.method.Title
}

// at is where to report what no one cell is to blame for.
func (j *job) at() reader.Address {
	if j.pin.Sheet == nil && len(j.plan.sheets) == 1 {
		return reader.Address{Sheet: j.plan.sheets[0]}
	}
	return j.pin
}

// peerAccepts reports whether the methods running beside this one know every word of a choice.
func (j *job) peerAccepts(f *Field, c reader.Cell) bool {
	fields := []*Field{f}
	for _, peer := range j.plan.jobs {
		if theirs := peer.method.Param(f.Label); theirs != nil && peer.pin == j.pin {
			fields = append(fields, theirs)
		}
	}
	accepts := func(word string) bool {
		return slices.ContainsFunc(fields, func(g *Field) bool {
			_, known := g.choice(word)
			return known
		})
	}
	words := splitList(c.String())
	if !f.List && len(words) > 1 && !slices.ContainsFunc(fields, func(g *Field) bool { return g.List }) {
		return false
	}
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !accepts(word) })
}

// lacks says how to supply a needed table.
func (j *job) lacks(spec *TableSpec) string {
	what := "a table captioned " + spec.Caption
	if spec.Kind != reader.Plain && spec.AnyCaption {
		what = article(spec.Kind.String())
	}
	if len(spec.Required) > 0 {
		what += ", with " + Enumerate(labelsOf(spec.Required), "and") + " in its header row"
	}
	text := fmt.Sprintf("%s needs %s; add one with at least one row (`exhibit new %[1]s` shows the layout)", j.method.ID, what)
	for _, t := range j.scope.tables() {
		if hint := t.Nearest(); hint != "" && spec.Kind != reader.Plain {
			return fmt.Sprintf("%s. Of the table in %s: %s", text, t.Range(), hint)
		}
	}
	return text
}

func article(noun string) string {
	if strings.ContainsAny(noun[:1], "aeiou") {
		return "an " + noun
	}
	return "a " + noun
}
