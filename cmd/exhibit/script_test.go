package main

import (
	"archive/zip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/rogpeppe/go-internal/testscript"
	"github.com/xuri/excelize/v2"
)

// patience only bounds a script that has failed. None that passes depends on it.
const patience = 2 * time.Minute

var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){
	"await":    await,
	"released": released,
	"entries":  entries,
	"found":    found,
	"append":   appendFile,
	"truncate": truncate,
	"put":      put,
	"triangle": triangle,
	"typeover": typeOver,
	"resave":   resave,
	"unzip":    unzip,
}

func waitUntil(ts *testscript.TestScript, args []string, holds func() bool) {
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			ts.Fatalf("gave up waiting for %v", args)
		}
	}
}

// await FILE [TEXT] waits until the file exists and holds the text; negated, until it does not.
func await(ts *testscript.TestScript, negated bool, args []string) {
	waitUntil(ts, args, func() bool {
		data, err := os.ReadFile(ts.MkAbs(args[0]))
		there := err == nil && strings.Contains(string(data), strings.Join(args[1:], " "))
		return there != negated
	})
}

// released FILE waits until no process holds a lock on the file.
func released(ts *testscript.TestScript, _ bool, args []string) {
	lock := flock.New(ts.MkAbs(args[0]))
	defer lock.Close()
	waitUntil(ts, args, func() bool {
		got, err := lock.TryLock()
		ts.Check(err)
		return got
	})
}

func expectCount(ts *testscript.TestScript, got []string, want string) {
	if strconv.Itoa(len(got)) != want {
		ts.Fatalf("want %s, got %q", want, got)
	}
}

// entries DIR N checks how many files and folders a folder shows.
func entries(ts *testscript.TestScript, _ bool, args []string) {
	all, err := os.ReadDir(ts.MkAbs(args[0]))
	ts.Check(err)
	var names []string
	for _, e := range all {
		names = append(names, e.Name())
	}
	expectCount(ts, slices.DeleteFunc(names, func(name string) bool { return name[0] == '.' }), args[1])
}

// found PATTERN N checks how many files match.
func found(ts *testscript.TestScript, _ bool, args []string) {
	paths, err := filepath.Glob(ts.MkAbs(args[0]))
	ts.Check(err)
	expectCount(ts, paths, args[1])
}

// append FILE LINE adds a line.
func appendFile(ts *testscript.TestScript, _ bool, args []string) {
	writeWhole(ts, args[0], ts.ReadFile(args[0])+args[1]+"\n")
}

// truncate FILE N drops the last bytes, as a copy that stalls would.
func truncate(ts *testscript.TestScript, _ bool, args []string) {
	n, err := strconv.Atoi(args[1])
	ts.Check(err)
	text := ts.ReadFile(args[0])
	writeWhole(ts, args[0], text[:len(text)-n])
}

// put FROM TO copies a file so that no watcher sees it half-way.
func put(ts *testscript.TestScript, _ bool, args []string) {
	writeWhole(ts, args[1], ts.ReadFile(args[0]))
}

func writeWhole(ts *testscript.TestScript, name, content string) {
	path, part := ts.MkAbs(name), ts.MkAbs(".part")
	ts.Check(os.MkdirAll(filepath.Dir(path), 0o777))
	ts.Check(os.WriteFile(part, []byte(content), 0o666))
	ts.Check(os.Rename(part, path))
}

// triangle FILE YEAR SCALE writes a paid triangle from 2018 to a year's end.
func triangle(ts *testscript.TestScript, _ bool, args []string) {
	year, yearErr := strconv.Atoi(args[1])
	scale, scaleErr := strconv.Atoi(args[2])
	ts.Check(errors.Join(yearErr, scaleErr))
	text := "Accident year,Valuation,Cumulative paid\n"
	for origin := 2018; origin <= year; origin++ {
		paid := 0
		for age := range year - origin + 1 {
			paid += scale * (4000>>age + 37*((origin+3*age)%7))
			text += fmt.Sprintf("%d,%d-12-31,%d\n", origin, origin+age, paid)
		}
	}
	writeWhole(ts, args[0], text)
}

// typeover FILE SHEET CELL NUMBER types into a workbook.
func typeOver(ts *testscript.TestScript, _ bool, args []string) {
	edit(ts, args[0], func(f *excelize.File) error { return f.SetCellDefault(args[1], args[2], args[3]) })
}

// resave FILE opens a workbook, widens a column and saves it.
func resave(ts *testscript.TestScript, _ bool, args []string) {
	edit(ts, args[0], func(f *excelize.File) error { return f.SetColWidth(f.GetSheetName(0), "A", "A", 33) })
}

func edit(ts *testscript.TestScript, name string, change func(*excelize.File) error) {
	f, err := excelize.OpenFile(ts.MkAbs(name))
	ts.Check(err)
	ts.Check(errors.Join(change(f), f.Save(), f.Close()))
}

// unzip NAME unpacks an archive from testdata.
func unzip(ts *testscript.TestScript, _ bool, args []string) {
	archive, err := zip.OpenReader(filepath.Join("testdata", args[0]))
	ts.Check(err)
	defer archive.Close()
	ts.Check(os.CopyFS(ts.MkAbs("."), archive))
}
