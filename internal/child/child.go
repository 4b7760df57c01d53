// Package child has the program call itself, under a hidden command, for work
// that must not harm the caller and must not outlive it.
//
// The request goes to the child's standard input as JSON, and its answers come
// back a line each. The input then stays open: its closing tells the child that
// the caller has given up or has been killed.
package child

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"
)

// grace is how long a child has to tidy up once it is told to stop.
const grace = time.Second

// DeathError says that a child crashed or was killed.
type DeathError struct {
	Status string
	Said   string // the first line of its standard error
}

func (e *DeathError) Error() string { return strings.TrimSuffix(e.Status+": "+e.Said, ": ") }

// Call runs a command of this program, and passes its answers to hear. What
// the child writes to standard error is in the error, and never in the caller's log.
func Call[Request, Answer any](ctx context.Context, command string, request Request, hear func(Answer)) error {
	program, err := os.Executable()
	if err != nil {
		return err
	}
	var said Head
	cmd := exec.CommandContext(ctx, program, command)
	cmd.Stderr = &said
	cmd.WaitDelay = 2 * grace
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return err
	}
	cmd.Cancel = in.Close
	if err := cmd.Start(); err != nil {
		return err
	}
	_ = json.NewEncoder(in).Encode(request) // it fails only if the child has died, which Wait reports
	for answers := json.NewDecoder(out); ; {
		var answer Answer
		if answers.Decode(&answer) != nil {
			break
		}
		hear(answer)
	}
	err = cmd.Wait()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		line, _, _ := strings.Cut(strings.TrimSpace(said.String()), "\n")
		return &DeathError{Status: exit.Error(), Said: line}
	}
	return err
}

// Serve is the child's side of Call. It returns when the work does, or soon after the caller has gone.
func Serve[Request any](ctx context.Context, in io.Reader, work func(context.Context, Request) error) error {
	var request Request
	if err := json.NewDecoder(in).Decode(&request); err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		_, _ = io.Copy(io.Discard, in) // any end means the same
		cancel()
	}()
	finished := make(chan error, 1)
	go func() { finished <- work(ctx, request) }()
	select {
	case err := <-finished:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-finished:
		return cmp.Or(err, ctx.Err())
	case <-time.After(grace):
		return ctx.Err()
	}
}

// Head keeps the start of what a program writes, and drops the rest.
type Head struct{ kept bytes.Buffer }

func (h *Head) Write(p []byte) (int, error) {
	const most = 2000
	h.kept.Write(p[:min(len(p), most-h.kept.Len())])
	return len(p), nil
}

func (h *Head) String() string { return h.kept.String() }
