// Package filingtest checks reports with other people's programs: LibreOffice,
// qpdf and Poppler. Its own tests do so for every sample. A check whose tool is
// absent is skipped, unless EXHIBIT_REQUIRE_TOOLS is 1.
package filingtest

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Require skips or fails a test whose tool is not installed.
func Require(t *testing.T, tool string) {
	t.Helper()
	if _, err := exec.LookPath(tool); err == nil {
		return
	}
	if os.Getenv("EXHIBIT_REQUIRE_TOOLS") == "1" {
		t.Fatalf("%s is not installed, and EXHIBIT_REQUIRE_TOOLS is 1", tool)
	}
	t.Skipf("skipped: %s is not installed", tool)
}

func run(t *testing.T, tool string, args ...string) string {
	t.Helper()
	Require(t, tool)
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), tool, args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", tool, err, out, &complaints)
	}
	return string(out)
}

func save(t *testing.T, path string, data []byte) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}
