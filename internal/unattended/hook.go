package unattended

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/child"
	"github.com/exhibit/exhibit/internal/platform"
)

// HookCommand is the hidden command under which the program calls ServeHook.
const HookCommand = "tell"

const (
	hookLimit   = 5 * time.Minute // how long the user's program may take
	hooksAtOnce = 8
)

// Hook is the user's own program, run when work on a file ends. It runs beside the
// work, which never waits for it, and for any one folder in the order of the outcomes.
type Hook struct {
	Args []string // none, if there is no such program
	Dir  string   // where it runs

	mu      sync.Mutex
	slots   chan struct{}
	latest  map[string]chan struct{} // by folder; closed when its last call has ended
	running sync.WaitGroup
}

// hookCall is one run of the program.
type hookCall struct {
	Args []string
	Dir  string
	Env  []string
}

type hookFailure struct{ Error, Output string }

// Tell starts the program, which is told the result folder and the outcome as its last two
// arguments, and in its environment. A failure is only logged. Told, if set, is
// called once the program has ended, unless the context ended first.
func (h *Hook) Tell(ctx context.Context, log *slog.Logger, task batch.Task, outcome Outcome, told func()) {
	if h == nil || len(h.Args) == 0 {
		return
	}
	folder := absolute(task.Folder)
	call := hookCall{
		Args: append(slices.Clone(h.Args), folder, string(outcome)),
		Dir:  h.Dir,
		Env: []string{
			"EXHIBIT_RESULT=" + folder,
			"EXHIBIT_OUTCOME=" + string(outcome),
			"EXHIBIT_INPUT=" + absolute(task.Input),
			batch.PasswordVariable + "=",
		},
	}
	before, ended := h.enqueue(folder)
	h.running.Go(func() {
		defer close(ended)
		if before != nil {
			<-before
		}
		h.slots <- struct{}{}
		call.run(ctx, log)
		<-h.slots
		if told != nil && ctx.Err() == nil {
			told()
		}
	})
}

func (h *Hook) enqueue(folder string) (before, ended chan struct{}) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.latest == nil {
		h.latest, h.slots = map[string]chan struct{}{}, make(chan struct{}, hooksAtOnce)
	}
	before, ended = h.latest[folder], make(chan struct{})
	h.latest[folder] = ended
	return before, ended
}

// Wait waits for every call to end.
func (h *Hook) Wait() {
	if h != nil {
		h.running.Wait()
	}
}

// run goes through a child, which ends the program even if this process is killed.
func (c hookCall) run(ctx context.Context, log *slog.Logger) {
	limited, cancel := context.WithTimeout(ctx, hookLimit)
	defer cancel()
	var failure hookFailure
	err := child.Call(limited, HookCommand, c, func(f hookFailure) { failure = f })
	switch {
	case ctx.Err() != nil:
		return
	case limited.Err() != nil:
		failure.Error = "it took longer than " + hookLimit.String() + " and was stopped"
	case err != nil:
		failure.Error = err.Error()
	}
	if failure.Error != "" {
		log.Error("on_finish failed", "program", c.Args[0], "error", failure.Error, "output", failure.Output)
	}
}

// ServeHook is the child's side of a call.
func ServeHook(ctx context.Context, in io.Reader, out io.Writer) error {
	return child.Serve(ctx, in, func(ctx context.Context, c hookCall) error {
		var said child.Head
		err := c.execute(ctx, &said)
		// What a program that succeeded has left running is its own affair.
		if err == nil || errors.Is(err, exec.ErrWaitDelay) {
			return nil
		}
		return json.NewEncoder(out).Encode(hookFailure{Error: err.Error(), Output: said.String()})
	})
}

func (c hookCall) execute(ctx context.Context, output io.Writer) error {
	if c.Dir != "" {
		if err := os.Chdir(c.Dir); err != nil {
			return err
		}
	}
	cmd, err := platform.Command(ctx, c.Args)
	if err != nil {
		return err
	}
	cmd.Env = append(cmd.Environ(), c.Env...)
	cmd.Stdout, cmd.Stderr = output, output
	cmd.WaitDelay = 500 * time.Millisecond
	return cmd.Run()
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}
