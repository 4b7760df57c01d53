package unattended

import (
	"context"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
)

// hookLimit is how long the user's program may take.
const hookLimit = 5 * time.Minute

// Hook is the user's own program, run when work on a file ends.
type Hook struct {
	Args []string // none, if there is no such program
	Dir  string   // where it runs
}

// Run runs the program, with no shell. It is told the result folder and the
// outcome as its last two arguments, and in its environment. A failure is only logged.
func (h Hook) Run(ctx context.Context, log *slog.Logger, task batch.Task, outcome Outcome) {
	if len(h.Args) == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, hookLimit)
	defer cancel()
	folder, input := absolute(task.Folder), absolute(task.Input)
	cmd := exec.CommandContext(ctx, h.Args[0], append(slices.Clone(h.Args[1:]), folder, string(outcome))...)
	cmd.Dir, cmd.WaitDelay = h.Dir, time.Second
	cmd.Env = append(os.Environ(), "EXHIBIT_RESULT="+folder, "EXHIBIT_OUTCOME="+string(outcome), "EXHIBIT_INPUT="+input, batch.PasswordVariable+"=")
	if said, err := cmd.CombinedOutput(); err != nil {
		log.Error("on_finish failed", "program", h.Args[0], "error", err, "output", string(said[:min(len(said), 2000)]))
	}
}

func absolute(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// Log records how work on a file ended.
func Log(log *slog.Logger, r batch.Result) {
	if r.Error == "" {
		log.Info(string(Done), "input", r.Input, "folder", r.Folder, "warnings", len(r.Warnings))
	} else {
		log.Error(string(OutcomeOf(r)), "input", r.Input, "folder", r.Folder, "error", r.Error)
	}
}
