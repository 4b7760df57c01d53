package unattended

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/exhibit/exhibit/internal/publish"
)

// stateFormat is the version of the state files. Keys may be added under the same version.
const stateFormat = 1

// State is a small file of records by name, which one process holds at a time.
type State[T any] struct {
	Format  int           `json:"format"`
	Records map[string]*T `json:"records"`

	path, holder string
	lock         publish.Lock
}

// OpenState locks and reads a state file. A damaged one is started afresh.
func OpenState[T any](path, holder string, log *slog.Logger) (*State[T], error) {
	lock, err := lockState(path, holder)
	if err != nil {
		return nil, err
	}
	s, err := ReadState[T](path, log)
	if err != nil {
		lock.Release()
		return nil, err
	}
	s.holder, s.lock = holder, lock
	return s, nil
}

// ErrRunning says that another process holds the state.
var ErrRunning = errors.New("is already running")

func lockState(path, holder string) (publish.Lock, error) {
	lock := publish.NewLock(path + ".lock")
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return lock, err
	}
	got, err := lock.Try()
	if err == nil && !got {
		err = fmt.Errorf("another %s %w on %s; stop it first", holder, ErrRunning, filepath.Dir(path))
	}
	return lock, err
}

// Hold takes the lock anew if its file has been deleted, as with the whole folder, and reports whether it had to.
func (s *State[T]) Hold() (lost bool, err error) {
	if s.lock.Holds() {
		return false, nil
	}
	s.lock.Release()
	s.lock, err = lockState(s.path, s.holder)
	return true, err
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
			const text = "%s has format %d, from a later version of exhibit; upgrade, or delete it to start afresh"
			return nil, fmt.Errorf(text, path, s.Format)
		}
		if err != nil || s.Format < 1 {
			log.Warn("the state file is damaged, and is rebuilt", "file", path)
			s.Records = nil
		}
	}
	s.Format = stateFormat
	if s.Records == nil {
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
func (s *State[T]) Close() { s.lock.Release() }
