package main

import "testing"

func TestGeneratedFilesAreCurrent(t *testing.T) {
	files, err := stale("../..")
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range files {
		t.Errorf("%s is stale; run go generate ./...", f.path)
	}
}
