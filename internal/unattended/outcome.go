// Package unattended has what the watched folder and the schedule share: the
// outcomes of work on a file, the user's program on finishing, and a state file.
package unattended

import (
	"log/slog"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
)

// Outcome is how work on a file ended.
type Outcome string

// The outcomes.
const (
	Done    Outcome = "done"
	Refused Outcome = "refused"
	Waiting Outcome = "waiting" // for an input to arrive, for room to write, or for more time; it is tried again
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

// Log records how work on a file ended.
func Log(log *slog.Logger, r batch.Result) {
	if r.Error == "" {
		log.Info(string(Done), "input", r.Input, "folder", r.Folder, "warnings", len(r.Warnings))
	} else {
		log.Error(string(OutcomeOf(r)), "input", r.Input, "folder", r.Folder, "error", r.Error)
	}
	for _, note := range r.Notes {
		log.Info("note", "input", r.Input, "text", note)
	}
}

// AfterAbort gives how long to wait before repeating a run that was aborted: as
// long as it took, doubled for each earlier failure, and at most six hours.
func AfterAbort(took time.Duration, failures int) time.Duration {
	const longest = 6 * time.Hour
	return min(min(max(took, time.Second), longest)<<min(failures, 15), longest)
}
