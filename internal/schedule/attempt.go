package schedule

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/unattended"
	"github.com/exhibit/exhibit/report"
)

// WaitingFile says, in a job's output folder, which inputs have not arrived.
const WaitingFile = "WAITING.txt"

// attempt works on what a run still lacks, and reports whether it is now complete.
func (s *Scheduler) attempt(ctx context.Context, j job, q quarter, r *run) bool {
	paths := j.paths(q)
	inputs, out := paths[:len(paths)-1], paths[len(paths)-1]
	files, missing := batch.Expand(inputs, out)
	log := s.Log.With("job", j.Name, "quarter", q.String())
	var (
		group    errgroup.Group
		mu       sync.Mutex
		complete = true
	)
	group.SetLimit(batch.Workers(s.AtOnce))
	tasks := slices.DeleteFunc(batch.Tasks(files, out), func(t batch.Task) bool { return slices.Contains(r.Done, t.Input) })
	if r.Refused == nil {
		r.Refused = map[string]string{}
	}
	for _, task := range tasks {
		group.Go(func() error {
			sum, err := settled(ctx, task.Input)
			mu.Lock()
			unchanged := err == nil && r.Refused[task.Input] == sum
			mu.Unlock()
			result := batch.Result{Refused: true, Error: "as before"}
			switch {
			case err != nil:
				result = unattended.Postpone(task, err)
			case unchanged:
				log.Warn("still refused; waiting for a corrected file", "input", task.Input)
			default:
				result = s.work(ctx, j, q, task)
			}
			mu.Lock()
			defer mu.Unlock()
			switch unattended.OutcomeOf(result) {
			case unattended.Done:
				r.Done = append(r.Done, task.Input)
			case unattended.Refused:
				r.Refused[task.Input], complete = sum, false
			case unattended.Waiting:
				missing = errors.Join(missing, errors.New(result.Error))
			}
			return nil
		})
	}
	_ = group.Wait() // no task returns an error
	if missing == nil {
		_ = os.Remove(filepath.Join(out, WaitingFile)) // there is seldom one
		return complete
	}
	if ctx.Err() == nil {
		log.Error("waiting for inputs; they will be tried again", "error", missing)
		notice := fmt.Sprintf("The job %s is waiting, and will try again.\n%v\n", j.Name, missing)
		if err := errors.Join(os.MkdirAll(out, 0o777), publish.File(filepath.Join(out, WaitingFile), []byte(notice))); err != nil {
			log.Error("the output folder cannot be written", "error", err)
		}
		if !r.Told {
			s.Hook.Run(ctx, log, batch.Task{Input: inputs[0], Folder: out}, unattended.Waiting)
			r.Told = true
		}
	}
	return false
}

// settled gives a file's hash once it has not been written to for a moment, so that a slow copy is not read half-way.
func settled(ctx context.Context, path string) (string, error) {
	const quiet, tries = 2 * time.Second, 30
	var last time.Time
	for range tries {
		info, err := os.Stat(path)
		if err != nil {
			return "", err
		}
		if time.Since(info.ModTime()) >= quiet || info.ModTime().Equal(last) {
			return publish.Digest(path)
		}
		last = info.ModTime()
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case <-time.After(quiet):
		}
	}
	return "", fmt.Errorf("%s is still being written", path)
}

func (s *Scheduler) work(ctx context.Context, j job, q quarter, task batch.Task) batch.Result {
	log, options, work := s.Log.With("job", j.Name, "quarter", q.String()), s.Options, s.Work
	if work == nil {
		work = unattended.Work
	}
	if j.isQuarterly() {
		if prior := j.prior(q, task); prior != "" {
			options.Prior = prior
		} else if options.Prior == "" {
			log.Warn("the previous quarter has no result, so there is no prior", "input", task.Input)
		}
	}
	result := work(ctx, options, task, s.Timeout)
	outcome := unattended.OutcomeOf(result)
	if outcome == unattended.Done && j.isQuarterly() && j.priorFolder(q, task) == task.Folder {
		if err := publish.File(quarterFile(task.Folder), []byte(q.String())); err != nil {
			log.Error("the result's quarter cannot be recorded", "error", err)
		}
	}
	if outcome != unattended.Waiting {
		unattended.Log(log, result)
		s.Hook.Run(ctx, log, task, outcome)
	}
	return result
}

// priorFolder gives where the previous quarter's run put the same input's result.
func (j job) priorFolder(q quarter, task batch.Task) string {
	name := filepath.Base(task.Folder)
	for _, pattern := range j.Inputs {
		for piece := range strings.FieldsFuncSeq(batch.Stem(pattern), func(r rune) bool { return r == '*' || r == '?' }) {
			name = strings.Replace(name, q.fill(piece), (q - 1).fill(piece), 1)
		}
	}
	return filepath.Join((q - 1).fill(j.Out), name)
}

// quarterFile says which quarter a folder holds, where every quarter goes to the same one.
func quarterFile(folder string) string {
	return filepath.Join(filepath.Dir(folder), "."+filepath.Base(folder)+".quarter")
}

// prior gives the previous quarter's results; "" if there are none.
func (j job) prior(q quarter, task batch.Task) string {
	folder := j.priorFolder(q, task)
	file := report.ResultsFile
	if folder == task.Folder {
		held, _ := os.ReadFile(quarterFile(folder)) // none means no earlier run
		switch string(held) {
		case (q - 1).String():
		case q.String(): // a second run of this quarter keeps the first one's prior
			file = batch.PriorFile
		default:
			return ""
		}
		folder = publish.LastResult(folder)
	}
	if _, err := os.Stat(filepath.Join(folder, file)); err != nil {
		return ""
	}
	return filepath.Join(folder, file)
}
