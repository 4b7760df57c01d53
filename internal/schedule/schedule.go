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
)

// Scheduler runs jobs.
type Scheduler struct {
	config.Schedule
	Options batch.Options
	AtOnce  int
	Hook    unattended.Hook
	Log     *slog.Logger

	// Now and Work are the clock and unattended.Work, unless a test sets them.
	Now  func() time.Time
	Work func(context.Context, batch.Options, batch.Task, time.Duration) batch.Result
}

// record is what the state keeps of a job.
type record struct {
	Through time.Time `json:"through"` // every run due by then is done, or is in Owed
	Owed    []*run    `json:"owed,omitempty"`
}

// run is one occasion of a job. It is owed until all its inputs have arrived and been accepted.
type run struct {
	Due     time.Time         `json:"due"`
	Done    []string          `json:"done,omitempty"`    // inputs
	Refused map[string]string `json:"refused,omitempty"` // inputs, each with the SHA-256 that was refused
	Told    bool              `json:"told,omitempty"`    // on_finish has heard that it is waiting

	retry time.Time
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
	s.Log.Info("scheduled", "jobs", len(s.Jobs))
	// Looking at the clock often, rather than sleeping until a run, survives a machine that sleeps.
	ticker := time.NewTicker(time.Second)
	defer ticker.Stop()
	for ctx.Err() == nil {
		if err := s.pass(ctx, state); err != nil && !errors.Is(err, ErrIncomplete) {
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
		for _, owed := range slices.Clone(r.Owed) {
			if ctx.Err() != nil || s.now().Before(owed.retry) {
				continue
			}
			if s.attempt(ctx, j, j.quarterOf(owed.Due), owed) {
				r.Owed = slices.DeleteFunc(r.Owed, func(o *run) bool { return o == owed })
			} else {
				owed.retry, errs = s.now().Add(s.Retry), cmp.Or(errs, ErrIncomplete)
			}
			errs = cmp.Or(state.Save(), errs)
		}
	}
	return errs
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
		r.Owed = slices.DeleteFunc(r.Owed, func(o *run) bool { return slices.Equal(j.paths(j.quarterOf(o.Due)), paths) })
		r.Owed, r.Through = append(r.Owed, &run{Due: due}), due
	}
}

// RunNow does a job at once, for the quarter that ended last. It leaves the schedule as it is.
func (s *Scheduler) RunNow(ctx context.Context, name string) error {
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
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", j.Name, due.In(j.zone).Format("Mon 2006-01-02 15:04 MST"), status, j.quarterOf(due).fill(j.Out))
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
