package main

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/inputbook"
)

// sampleWorkbooks builds a workbook from each entry of samples/source: a CSV
// file is one sheet, and a folder has a file for each, named like "1 Paid.csv".
func sampleWorkbooks(root string) ([]file, error) {
	source := filepath.Join(root, "samples", "source")
	entries, err := os.ReadDir(source)
	if err != nil {
		return nil, err
	}
	var files []file
	for _, entry := range entries {
		paths := []string{filepath.Join(source, entry.Name())}
		if entry.IsDir() {
			if paths, err = filepath.Glob(filepath.Join(paths[0], "*.csv")); err != nil {
				return nil, err
			}
		}
		var sheets []inputbook.Sheet
		for _, path := range paths {
			sheet := inputbook.Sheet{Name: "Input"}
			if entry.IsDir() {
				sheet.Name = strings.TrimSuffix(strings.TrimLeft(filepath.Base(path), "0123456789 -"), ".csv")
			}
			if sheet.Rows, err = readRows(path); err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			sheets = append(sheets, sheet)
		}
		var buf bytes.Buffer
		if err := inputbook.Write(&buf, sheets...); err != nil {
			return nil, fmt.Errorf("%s: %w", entry.Name(), err)
		}
		files = append(files, file{filepath.Join("samples", strings.TrimSuffix(entry.Name(), ".csv")+".xlsx"), buf.Bytes()})
	}
	return files, nil
}

// readRows keeps the empty lines, which set blocks apart and which encoding/csv skips.
func readRows(path string) ([][]string, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	r := csv.NewReader(f)
	r.FieldsPerRecord = -1
	var rows [][]string
	for {
		record, err := r.Read()
		if err == io.EOF {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		line, _ := r.FieldPos(0)
		rows = append(append(rows, make([][]string, max(0, line-1-len(rows)))...), record)
	}
}

// sameArchive compares what two workbooks hold, since compression differs between versions of Go.
func sameArchive(a, b []byte) bool {
	x, errX := zip.NewReader(bytes.NewReader(a), int64(len(a)))
	y, errY := zip.NewReader(bytes.NewReader(b), int64(len(b)))
	return errX == nil && errY == nil && slices.EqualFunc(x.File, y.File, func(f, g *zip.File) bool { return f.Name == g.Name && f.CRC32 == g.CRC32 })
}
