// Record writes what package releasetest holds later versions to. Run it once
// for a release, from the module's root, and name a new folder for its files:
//
//	go run ./internal/releasetest/record DIR
package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"log"
	"os"
	"path/filepath"

	"github.com/exhibit/exhibit/internal/releasetest"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("name a folder to write to")
	}
	dir := os.Args[1]
	write := func(name string, record func() ([]byte, error)) error {
		data, err := record()
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(dir, name), data, 0o666)
	}
	err := errors.Join(write("names_test.go", names), write("labels.csv", labels), write("release.zip", archive))
	if err != nil {
		log.Fatal(err)
	}
}

func labels() ([]byte, error) {
	var rows [][]string
	for _, label := range releasetest.Labels() {
		rows = append(rows, []string{label.Method, label.Within, label.Word})
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}
