package methodtest_test

import (
	"path/filepath"
	"testing"
)

// A Sources table joins files, or points into one.
func TestSources(t *testing.T) { runFolders(t, filepath.Join("testdata", "sources")) }
