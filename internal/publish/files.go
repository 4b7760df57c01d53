package publish

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// File replaces one file, whole or not at all.
func File(path string, data []byte) error {
	stage := beside(path, ".new")
	err := writeSynced(stage, data)
	if err == nil {
		err = rename(stage, path)
	}
	if err != nil {
		_ = os.Remove(stage) // the first error is the one to report
	}
	return err
}

func writeSynced(path string, data []byte) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Sync(), f.Close())
}

// renameOnce is os.Rename, unless a test stands in for a virus scanner.
var renameOnce = os.Rename

// rename tries for about five seconds, since a virus scanner, an indexer or a
// preview holds new files for a moment, and Windows then renames neither them nor their folder.
func rename(from, to string) error {
	err := renameOnce(from, to)
	for pause := 10 * time.Millisecond; isBusy(err) && pause < 3*time.Second; pause *= 2 {
		time.Sleep(pause)
		err = renameOnce(from, to)
	}
	return err
}

func isBusy(err error) bool {
	const sharingViolation, lockViolation = syscall.Errno(32), syscall.Errno(33)
	if runtime.GOOS == "windows" && (errors.Is(err, sharingViolation) || errors.Is(err, lockViolation)) {
		return true
	}
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EBUSY)
}

// removeAll is os.RemoveAll by the plainest calls: the newer ones that it makes fail under Wine.
func removeAll(path string) error {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil && info.IsDir() {
		var entries []os.DirEntry
		entries, err = os.ReadDir(path)
		for _, e := range entries {
			err = errors.Join(err, removeAll(filepath.Join(path, e.Name())))
		}
	}
	if err != nil {
		return err
	}
	return os.Remove(path)
}

// Digest gives a file's SHA-256, in hex.
func Digest(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	h := sha256.New()
	_, err = io.Copy(h, f)
	return hex.EncodeToString(h.Sum(nil)), err
}

// Sum gives the SHA-256 of some bytes, in hex.
func Sum(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}
