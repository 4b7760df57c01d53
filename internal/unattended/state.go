package unattended

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/exhibit/exhibit/internal/publish"
)

// stateFormat is the version of the state files. Keys may be added under the same version.
const stateFormat = 1

// State is a small file of records by name, which one process holds at a time.
type State[T any] struct {
	Format  int           `json:"format"`
	Records map[string]*T `json:"records"`

	path string
	lock *flock.Flock
}

// OpenState locks and reads a state file. A damaged one is started afresh.
func OpenState[T any](path, holder string, log *slog.Logger) (*State[T], error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	lock := flock.New(path + ".lock")
	if got, err := lock.TryLock(); err != nil {
		return nil, err
	} else if !got {
		return nil, fmt.Errorf("another %s is already running on %s; stop it first", holder, filepath.Dir(path))
	}
	s, err := ReadState[T](path, log)
	if err != nil {
		_ = lock.Close() // the first error is the one to report
		return nil, err
	}
	s.lock = lock
	return s, nil
}

// ReadState reads a state file without locking it, to look only.
func ReadState[T any](path string, log *slog.Logger) (*State[T], error) {
	s := &State[T]{path: path}
	data, err := os.ReadFile(path)
	if err != nil && !os.IsNotExist(err) {
		return nil, err
	}
	if err == nil {
		err = json.Unmarshal(data, s)
		if s.Format > stateFormat {
			return nil, fmt.Errorf("%s has format %d, from a later version of exhibit; upgrade, or delete it to start afresh", path, s.Format)
		}
		if err != nil || s.Format < 1 {
			log.Warn("the state file is damaged, and is rebuilt", "file", path)
			s.Records = nil
		}
	}
	if s.Format = stateFormat; s.Records == nil {
		s.Records = map[string]*T{}
	}
	for name, record := range s.Records {
		if record == nil {
			delete(s.Records, name)
		}
	}
	return s, nil
}

// Save writes the file, whole or not at all.
func (s *State[T]) Save() error {
	data, err := json.Marshal(s)
	if err != nil {
		return err
	}
	return publish.File(s.path, append(data, '\n'))
}

// Close lets another process have the file.
func (s *State[T]) Close() error { return s.lock.Close() }
