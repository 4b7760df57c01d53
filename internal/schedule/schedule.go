// Package schedule runs the configuration's jobs when they fall due.
package schedule

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/config"
	"github.com/exhibit/exhibit/internal/unattended"
	"github.com/exhibit/exhibit/internal/worker"
)

// Scheduler runs jobs.
type Scheduler struct {
	config.Schedule
	Options batch.Options
	AtOnce  int
	Hook    *unattended.Hook
	Log     *slog.Logger

	// Now and Work are the clock and worker.Isolated, unless a test sets them.
	Now  func() time.Time
	Work func(context.Context, worker.Job) batch.Result
}

// record is what the state keeps of a job.
type record struct {
	Through time.Time `json:"through"` // every run due by then is done, or is in Owed
	Owed    []*run    `json:"owed,omitempty"`
	// Last is the latest run, once it is complete. Until the next falls due, it takes late and corrected files.
	Last *run `json:"last,omitempty"`
}

// run is one occasion of a job. It is owed until all its inputs have arrived and been accepted.
type run struct {
	Due         time.Time         `json:"due"`
	Done        []string          `json:"done,omitempty"`        // inputs
	Hashes      map[string]string `json:"hashes,omitempty"`      // those inputs, each with the SHA-256 that was run
	Refused     map[string]string `json:"refused,omitempty"`     // inputs, each with the SHA-256 that was refused
	Fingerprint string            `json:"fingerprint,omitempty"` // of the configuration and version that refused them
	Told        bool              `json:"told,omitempty"`        // on_finish has heard that it is waiting
	Finished    bool              `json:"finished,omitempty"`    // it has been complete

	retry    time.Time
	unhashed bool // it was completed by the first release, which kept no record of that
}

// prepare forgets the refusals of another configuration or version, which this one may not share.
func (r *run) prepare(fingerprint string) {
	if r.Refused == nil || r.Fingerprint != fingerprint {
		r.Refused, r.Fingerprint = map[string]string{}, fingerprint
	}
	if r.Hashes == nil {
		r.Hashes = map[string]string{}
	}
}

func (s *Scheduler) fingerprint() string {
	runner, _ := s.Options.Load() // a file that cannot be read fails each run, saying so
	return cmp.Or(runner, &batch.Runner{Options: s.Options}).Fingerprint()
}

// ErrIncomplete says that some input was refused or has not arrived. The log has the details.
var ErrIncomplete = errors.New("some inputs were refused, or have not arrived")

func (s *Scheduler) now() time.Time {
	if s.Now != nil {
		return s.Now()
	}
	return time.Now()
}

func (s *Scheduler) jobs() []job {
	jobs := make([]job, len(s.Jobs))
	for i, j := range s.Jobs {
		jobs[i] = job{j, cmp.Or(j.TimeZone.Location, s.TimeZone.Location)}
	}
	return jobs
}

// Run does each job when it falls due, until the context ends.
func (s *Scheduler) Run(ctx context.Context) error {
	state, err := unattended.OpenState[record](s.State, "schedule", s.Log)
	if err != nil {
		return err
	}
	defer state.Close()
	defer s.Hook.Wait()
	s.Log.Info("scheduled", "jobs", len(s.Jobs))
	// Looking at the clock often, rather than sleeping until a run, survives a machine that sleeps.
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for ctx.Err() == nil {
		lost, err := state.Hold()
		if errors.Is(err, unattended.ErrRunning) {
			return err
		}
		if lost && err == nil {
			err = state.Save()
		}
		if err == nil {
			err = batch.Safely(func() error { return s.pass(ctx, state) })
		}
		if err != nil && !errors.Is(err, ErrIncomplete) {
			s.Log.Error("the state cannot be written", "error", err)
		}
		select {
		case <-ctx.Done():
		case <-ticker.C:
		}
	}
	s.Log.Info("stopped")
	return nil
}

// Once does what is due, and returns.
func (s *Scheduler) Once(ctx context.Context) error {
	state, err := unattended.OpenState[record](s.State, "schedule", s.Log)
	if err != nil {
		return err
	}
	defer state.Close()
	defer s.Hook.Wait()
	return s.pass(ctx, state)
}

func (s *Scheduler) pass(ctx context.Context, state *unattended.State[record]) error {
	var errs error
	for _, j := range s.jobs() {
		r := state.Records[j.Name]
		if r == nil {
			r = &record{Through: j.start(s.now())}
			state.Records[j.Name] = r
			errs = errors.Join(errs, state.Save())
		}
		r.accrue(j, s.now())
		for _, open := range r.open(j) {
			if ctx.Err() != nil || s.now().Before(open.retry) {
				continue
			}
			complete := s.attempt(ctx, j, j.quarterOf(open.Due), open)
			open.retry = s.now().Add(s.Retry)
			r.settle(open, complete)
			if !complete {
				errs = cmp.Or(errs, ErrIncomplete)
			}
			errs = cmp.Or(state.Save(), errs)
		}
	}
	return errs
}

// open lists the runs to look at: those that are owed, and the latest.
func (r *record) open(j job) []*run {
	isLatestOwed := slices.ContainsFunc(r.Owed, func(o *run) bool { return o.Due.Equal(r.Through) })
	if r.Last == nil && !isLatestOwed && j.next(r.Through.Add(-time.Second)).Equal(r.Through) {
		r.Last = &run{Due: r.Through, Finished: true, unhashed: true}
	}
	if r.Last == nil {
		return slices.Clone(r.Owed)
	}
	return append(slices.Clone(r.Owed), r.Last)
}

// settle files a run after an attempt on it.
func (r *record) settle(attempted *run, complete bool) {
	r.Owed = slices.DeleteFunc(r.Owed, func(o *run) bool { return o == attempted })
	if r.Last == attempted {
		r.Last = nil
	}
	if !complete {
		r.Owed = append(r.Owed, attempted)
		slices.SortFunc(r.Owed, func(a, b *run) int { return a.Due.Compare(b.Due) })
	} else if attempted.Due.Equal(r.Through) {
		attempted.Finished, attempted.Told = true, false
		r.Last = attempted
	}
}

// accrue adds the runs that have fallen due. Of those with the same paths only
// the last is owed, so a run that was missed is made up once.
func (r *record) accrue(j job, now time.Time) {
	r.Owed = slices.DeleteFunc(r.Owed, func(o *run) bool { return o == nil })
	if earliest := now.AddDate(-2, 0, 0); r.Through.Before(earliest) {
		r.Through = earliest
	}
	for due := j.next(r.Through); !due.After(now); due = j.next(due) {
		paths := j.paths(j.quarterOf(due))
		r.Owed = slices.DeleteFunc(r.Owed, func(o *run) bool {
			return slices.Equal(j.paths(j.quarterOf(o.Due)), paths)
		})
		r.Owed, r.Last, r.Through = append(r.Owed, &run{Due: due}), nil, due
	}
}

// RunNow does a job at once, for the quarter that ended last. It leaves the schedule as it is.
func (s *Scheduler) RunNow(ctx context.Context, name string) error {
	defer s.Hook.Wait()
	for _, j := range s.jobs() {
		if j.Name == name {
			if !s.attempt(ctx, j, endedBefore(s.now().In(j.zone)), &run{}) {
				return ErrIncomplete
			}
			return nil
		}
	}
	return s.CheckName(name)
}

// CheckName refuses a name that no job has.
func (s *Scheduler) CheckName(name string) error {
	var names []string
	for _, j := range s.Jobs {
		names = append(names, j.Name)
	}
	if slices.Contains(names, name) {
		return nil
	}
	return fmt.Errorf("%q is not a job; choose from %s", name, compute.Enumerate(names, "and"))
}

// List prints each job's runs that are owed, and its next few.
func (s *Scheduler) List(w io.Writer) error {
	const ahead = 3
	state, err := unattended.ReadState[record](s.State, s.Log)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Job\tWhen\tState\tOutput")
	for _, j := range s.jobs() {
		line := func(due time.Time, status string) {
			when := due.In(j.zone).Format("Mon 2006-01-02 15:04 MST")
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", j.Name, when, status, j.quarterOf(due).fill(j.Out))
		}
		r := cmp.Or(state.Records[j.Name], &record{Through: j.start(s.now())})
		r.accrue(j, s.now())
		for _, owed := range r.Owed {
			line(owed.Due, "due")
		}
		due := s.now()
		for range ahead {
			due = j.next(due)
			line(due, "to come")
		}
	}
	return table.Flush()
}
