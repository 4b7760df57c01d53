package publish

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"time"

	"github.com/gofrs/flock"
)

// Lock is held on a file in the shared folder itself, so that every account and
// machine sees it. The system lets go of it when its process dies.
type Lock struct{ file *flock.Flock }

// NewLock makes a lock on the file at path.
func NewLock(path string) Lock { return Lock{file: flock.New(path, flock.SetPermissions(0o666))} }

// Try takes the lock unless another holds it.
func (l Lock) Try() (bool, error) {
	for {
		got, err := l.file.TryLock()
		if !got || l.Holds() {
			return got, err
		}
		// Its last holder deleted the file between our opening and our locking it.
		if err := l.file.Close(); err != nil {
			return false, err
		}
	}
}

// Holds reports whether the lock is held and its file is still there. One that was deleted keeps nobody out.
func (l Lock) Holds() bool {
	if !l.file.Locked() {
		return false
	}
	held, heldErr := l.file.Stat()
	there, thereErr := os.Stat(l.file.Path())
	if errors.Is(thereErr, fs.ErrNotExist) {
		return false
	}
	// Windows deletes no file that is open.
	return heldErr != nil || thereErr != nil || runtime.GOOS == "windows" || os.SameFile(held, there)
}

// Release lets go of the lock, and deletes its file unless another is using it.
func (l Lock) Release() {
	held := l.Holds()
	if held && runtime.GOOS != "windows" {
		_ = os.Remove(l.file.Path()) // one that stays does no harm
	}
	_ = l.file.Close()
	if held && runtime.GOOS == "windows" {
		_ = os.Remove(l.file.Path())
	}
}

// lock waits for its turn at a result folder.
func lock(ctx context.Context, dir string) (unlock func(), err error) {
	l := NewLock(beside(dir, ".lock"))
	for failures := 0; ; {
		got, err := l.Try()
		if got {
			return l.Release, nil
		}
		if err == nil {
			failures = 0
		} else {
			failures++
		}
		// Windows denies access to a file for a moment while it is being deleted.
		if err != nil && (!isBusy(err) || failures > 50) {
			return withoutLock(err)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// withoutLock goes on where the file system has no locks, but not where the lock's file cannot be opened.
func withoutLock(err error) (unlock func(), _ error) {
	if _, unopened := errors.AsType[*fs.PathError](err); unopened {
		return nil, err
	}
	return func() {}, nil
}
