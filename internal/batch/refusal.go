package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/heap"
	"github.com/exhibit/exhibit/internal/inputmap"
	"github.com/exhibit/exhibit/internal/marked"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/reader"
)

// Failed is the result of a task that ended outside Run, or never began. Refused is as in Result.
func (o Options) Failed(ctx context.Context, task Task, err error, refused bool) Result {
	if refused {
		err = &reader.Fault{File: filepath.Base(task.Input), Text: err.Error()}
	}
	return (&Runner{Options: o}).fail(ctx, Result{Task: task}, nil, err)
}

// fail classes an error, and sees that the folder's earlier figures do not pass for current.
func (r *Runner) fail(ctx context.Context, result Result, book *reader.Book, err error) Result {
	faults, _ := errors.AsType[reader.Faults](err)
	if fault, ok := errors.AsType[*reader.Fault](err); ok {
		faults = reader.Faults{fault}
	}
	if faults == nil {
		err = fmt.Errorf("%s: %w", filepath.Base(result.Input), err)
	}
	_, isBug := errors.AsType[*compute.BugError](err)
	result = Result{Task: result.Task, SHA256: result.SHA256, Error: err.Error(), Refused: faults != nil || isBug}
	if ctx.Err() != nil {
		return Stopped(result.Task)
	}
	if result.Refused && r.Mode != Manual {
		if book != nil { // only in a worker, which has the process to itself
			defer heap.Hold()()
		}
		err := r.publishRefusal(ctx, &result, r.markedCopy(result.Input, book, faults), r.refusalMap(book))
		if err == nil {
			return result
		}
		result.Error, result.Refused = result.Error+"\n"+err.Error(), false
	}
	return markStale(result)
}

// Stopped is the result of a task that was interrupted.
func Stopped(task Task) Result {
	return Result{Task: task, Error: filepath.Base(task.Input) + ": stopped before the end"}
}

// Aborted is the result of a task whose process ran out of time or died, which need not be the input's fault.
func (o Options) Aborted(ctx context.Context, task Task, reason string) Result {
	result := Result{Task: task, Error: filepath.Base(task.Input) + ": " + reason, Aborted: true}
	_ = publish.Recover(ctx, task.Folder) // if it fails, so will the next run, saying why
	result = markStale(result)
	if o.Mode != Manual && result.Notes == nil {
		_ = (&Runner{Options: o}).publishRefusal(ctx, &result, marked.Copy{}, nil) // the log has the reason too
	}
	return result
}

// Unreadable is the result of a task whose input cannot be opened. A file that is merely
// locked, and has not been written to since its results were, leaves them current.
func Unreadable(task Task, err error) Result {
	const text = "%s: the file cannot be opened (%v); close it in other programs and check its permissions"
	result := Result{Task: task, Error: fmt.Sprintf(text, filepath.Base(task.Input), cmp.Or(errors.Unwrap(err), err))}
	if info, err := os.Stat(task.Input); err != nil || !info.ModTime().After(publish.Written(task.Folder)) {
		return result
	}
	return markStale(result)
}

func markStale(result Result) Result {
	if publish.MarkStale(result.Folder, result.Error) {
		result.Notes = []string{
			"The reports in " + result.Folder + " are from an earlier run, and are marked as out of date.",
		}
	}
	return result
}

// markedCopy gives none if it cannot be made, since the reasons must arrive all the same.
func (r *Runner) markedCopy(input string, book *reader.Book, faults reader.Faults) (made marked.Copy) {
	if book == nil {
		return made
	}
	if Safely(func() (err error) {
		made, err = marked.Make(input, os.Getenv(PasswordVariable), book, faults)
		return err
	}) != nil {
		return marked.Copy{}
	}
	return made
}

// publishRefusal replaces a result folder with the reasons for a refusal, and any marked copy and map.
func (r *Runner) publishRefusal(ctx context.Context, result *Result, copied marked.Copy, inputMap []byte) error {
	files, reasons := []string{publish.ErrorsFile}, result.Error+"\n"
	copyName := filepath.Base(result.Folder) + publish.MarkedSuffix
	if copied.ValuesOnly {
		reasons += "\n" + copyName + " shows the faulty cells, but has no formulas or formats. Mend the input itself.\n"
	}
	mapName := filepath.Base(result.Folder) + inputmap.Suffix
	if inputMap != nil {
		reasons += "\nIf a block or a column was misread, say what it is in " + mapName + ", and put that beside the input.\n"
	}
	replaced, err := publish.Folder(ctx, result.Folder, r.record(*result), r.Keep, func(stage *publish.Stage) error {
		if copied.Data != nil {
			files = append(files, copyName)
			if err := stage.WriteBytes(copyName, copied.Data); err != nil {
				return err
			}
		}
		if inputMap != nil {
			files = append(files, mapName)
			if err := stage.WriteBytes(mapName, inputMap); err != nil {
				return err
			}
		}
		return stage.WriteBytes(publish.ErrorsFile, []byte(reasons))
	})
	if err == nil {
		result.Files, result.Digest = files, replaced.Digest
		r.noteReplaced(result, replaced)
	}
	return err
}
