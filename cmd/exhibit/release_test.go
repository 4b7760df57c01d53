package main

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// The folder stored holds files as commit 77c498e read and wrote them. They are never made again.
func TestReleasedFiles(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   "testdata/release-1",
		Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS("testdata/release-1/stored")) },
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"await": await},
	})
}
