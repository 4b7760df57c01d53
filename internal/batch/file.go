package batch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/prior"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/reader"
)

// Run reads, computes and publishes one file. Progress, if set, is told the share that is done.
// If it fails, the folder is left so that nothing in it passes for current.
func (r *Runner) Run(ctx context.Context, task Task, progress func(float64)) Result {
	const read, computed = 0.15, 0.8 // rough shares of the time
	if progress == nil {
		progress = func(float64) {}
	}
	if err := Readable(task.Input); err != nil {
		return Unreadable(task, err)
	}
	result := Result{Task: task}
	var book *reader.Book
	err := Safely(func() (err error) {
		cautions := inputCautions(task)
		book, err = r.Read(ctx, task.Input, "")
		if err != nil {
			return err
		}
		result.SHA256 = book.SHA256
		progress(read)
		rep, earlier, err := r.compute(ctx, task, book, func(done float64) { progress(read + done*(computed-read)) })
		if err != nil {
			return err
		}
		rep.Warnings = append(cautions, rep.Warnings...)
		return r.publish(ctx, rep, earlier, &result)
	})
	if err != nil {
		return r.fail(ctx, result, book, err)
	}
	return result
}

// Safely turns a panic into an error, so that it fails one file alone.
func Safely(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &compute.BugError{Cause: fmt.Sprint(cause), Stack: debug.Stack()}
		}
	}()
	return work()
}

func (r *Runner) publish(ctx context.Context, rep *compute.Report, earlier priorResults, result *Result) error {
	r.addLogo(rep, filepath.Dir(result.Input))
	result.Headlines, result.Warnings = Headlines(rep), allWarnings(rep)
	record := r.record(*result)
	record.Valuation, record.Paper, record.Template = prior.Valuation(rep), r.Paper, r.Template
	replaced, err := publish.Folder(ctx, result.Folder, record, r.Keep, func(stage *publish.Stage) error {
		return errors.Join(r.write(ctx, stage, rep, earlier.data, result), ctx.Err())
	})
	if err != nil {
		return err
	}
	result.Digest = replaced.Digest
	if r.findsPrior(result.Task) && record.Valuation > 0 {
		result.Notes = append(result.Notes, earlier.describe())
	}
	r.noteReplaced(result, replaced)
	return nil
}

// Readable says why a file cannot be opened just now.
func Readable(path string) error {
	info, err := os.Stat(path)
	if err != nil || info.Mode()&(os.ModeNamedPipe|os.ModeDevice) != 0 {
		return err // opening a pipe would wait for ever; the reader refuses it
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	return f.Close()
}

// Check reads a file and plans its run, and no more. There may be a plan even with an error.
func (r *Runner) Check(ctx context.Context, path string) (plan *compute.Plan, err error) {
	err = Safely(func() error {
		book, err := r.Read(ctx, path, "")
		if err == nil {
			plan, err = r.Plan(book)
		}
		return err
	})
	return plan, err
}
