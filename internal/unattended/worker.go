// Package unattended has what the watched folder and the schedule share: a
// process for each file, the user's program on finishing, and a state file.
package unattended

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/publish"
)

// WorkCommand is the hidden command under which the program calls Serve.
const WorkCommand = "work"

// Outcome is how work on a file ended.
type Outcome string

// The outcomes.
const (
	Done    Outcome = "done"
	Refused Outcome = "refused"
	Waiting Outcome = "waiting" // for an input to arrive, or for room to write; it is tried again
)

// OutcomeOf classes a result.
func OutcomeOf(r batch.Result) Outcome {
	switch {
	case r.Error == "":
		return Done
	case r.Refused:
		return Refused
	}
	return Waiting
}

type request struct {
	Options batch.Options
	Task    batch.Task
}

// Work does a task in a process of its own, so that a crash, a hang or a lack
// of memory fails that file alone. A refusal is published as a file.
func Work(ctx context.Context, options batch.Options, task batch.Task, limit time.Duration) batch.Result {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	result := batch.Result{Task: task}
	err := spawn(limited, request{options, task}, &result)
	name := filepath.Base(task.Input)
	switch _, crashed := errors.AsType[*exec.ExitError](err); {
	case err == nil:
	case ctx.Err() != nil:
		result.Error = name + ": stopped before the end"
		return result
	case limited.Err() != nil:
		result.Error = fmt.Sprintf("%s: the run took longer than %s and was stopped; make the input smaller, or raise timeout in the configuration", name, limit)
		refuse(ctx, &result)
	case crashed && interrupted(ctx):
		result.Error = name + ": stopped before the end"
		return result
	case crashed:
		result.Error = fmt.Sprintf("%s: the program failed on this file (%v); it may need more memory than the machine has", name, err)
		refuse(ctx, &result)
	default:
		result.Error = fmt.Sprintf("%s: %v", name, err)
	}
	if OutcomeOf(result) == Waiting {
		flagStale(result)
	}
	return result
}

// interrupted gives a signal to the whole process group a moment to reach this process too.
func interrupted(ctx context.Context) bool {
	select {
	case <-ctx.Done():
		return true
	case <-time.After(200 * time.Millisecond):
		return false
	}
}

func spawn(ctx context.Context, req request, result *batch.Result) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	var answer bytes.Buffer
	cmd := exec.CommandContext(ctx, program, WorkCommand)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &answer, os.Stderr, time.Second
	// The pipe stays open: the worker takes its closing to mean that this process has died.
	pipe, err := cmd.StdinPipe()
	if err != nil {
		return err
	}
	if err := cmd.Start(); err != nil {
		return err
	}
	if err := errors.Join(json.NewEncoder(pipe).Encode(req), cmd.Wait()); err != nil {
		return err
	}
	return json.Unmarshal(answer.Bytes(), result)
}

// Serve is the worker's side of Work. It gives up once its input closes.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	var req request
	if err := json.NewDecoder(in).Decode(&req); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, in) // any end means the same
		cancel()
	}()
	finished := make(chan batch.Result, 1)
	go func() { finished <- req.do(ctx) }()
	select {
	case result := <-finished:
		return json.NewEncoder(out).Encode(result)
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (req request) do(ctx context.Context) batch.Result {
	runner, err := req.Options.Load()
	if err != nil {
		return batch.Result{Task: req.Task, Error: err.Error()}
	}
	result := runner.Run(ctx, req.Task, nil)
	if result.Refused {
		refuse(ctx, &result)
	}
	return result
}

func refuse(ctx context.Context, result *batch.Result) {
	result.Refused = true
	if err := batch.PublishRefusal(ctx, result); err != nil {
		result.Error, result.Refused, result.Files = result.Error+"\n"+err.Error(), false, nil
	}
}

// flagStale marks reports that could not be replaced, so that they do not pass for current.
func flagStale(result batch.Result) {
	if !publish.IsResult(result.Folder) {
		return
	}
	notice := "The files in this folder are OUT OF DATE. The input has changed, and its new results could not be written. They will be tried again.\n"
	// On a full disk even this may fail; the log and the index still say so.
	_ = os.WriteFile(filepath.Join(result.Folder, publish.ErrorsFile), []byte(notice+result.Error+"\n"), 0o666)
}

// Postpone is the result of a task that could not be started, and is to be tried again.
func Postpone(task batch.Task, err error) batch.Result {
	result := batch.Result{Task: task, Error: err.Error()}
	flagStale(result)
	return result
}
