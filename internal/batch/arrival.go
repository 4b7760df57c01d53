package batch

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"path/filepath"

	"github.com/exhibit/exhibit/internal/platform"
)

// ErrArriving is the reason to wait for a file that is StillArriving.
var ErrArriving = errors.New("it is still being written, or is open in another program; it runs once that closes it")

// StillArriving reports whether another program has a file open for writing, which only
// Windows tells. A whole workbook does not count: it is only open in Excel.
func StillArriving(path string) bool {
	if !platform.HeldByWriter(path) {
		return false
	}
	archive, err := zip.OpenReader(path)
	if err == nil {
		_ = archive.Close() // it was only read
	}
	return err != nil
}

// inputCautions gives the warnings that a task's report opens with.
func inputCautions(task Task) []string {
	var cautions []string
	if endsMidLine(task.Input) {
		cautions = append(cautions, "The last line of "+filepath.Base(task.Input)+" has no line break after it, "+
			"so the file may have been cut short while it was copied. Check that its last row is whole.")
	}
	if task.Caution != "" {
		cautions = append(cautions, task.Caution)
	}
	return cautions
}

// endsMidLine reports whether a file is text whose last line is not ended.
func endsMidLine(path string) bool {
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head, tail := make([]byte, 4), make([]byte, min(info.Size(), 512))
	_, _ = f.ReadAt(head, 0) // a shorter file is text
	if string(head) == "PK\x03\x04" || string(head) == "\xd0\xcf\x11\xe0" {
		return false
	}
	if _, err := f.ReadAt(tail, info.Size()-int64(len(tail))); err != nil {
		return false
	}
	// Zeros are halves of UTF-16 characters, padding, or room that a copy had yet to fill.
	tail = bytes.TrimRight(tail, "\x00\x1a \t")
	return len(tail) == 0 || !bytes.ContainsAny(tail[len(tail)-1:], "\r\n")
}
