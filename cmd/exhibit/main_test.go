package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gofrs/flock"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/worker"
)

// TestMain makes programs of these functions, for the scripts to run.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"exhibit": program,
		"exits":   exits,
		"logged":  logged,
		"record":  record,
		"hang":    hang,
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: scriptCommands})
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// asChild does the work of a process that the program has started, which has the name of its caller.
// A worker crashes while a file named crash is there.
func asChild() {
	if len(os.Args) != 2 || os.Args[1] != worker.Command {
		return
	}
	if pathname.Exists("crash") {
		fmt.Fprintln(os.Stderr, "fatal error: out of memory\n\ngoroutine 1 [running]:")
		os.Exit(2)
	}
	main()
}

func program() {
	asChild()
	main()
}

// exits runs the program and prints its exit code, which a script cannot otherwise see.
func exits() {
	asChild()
	fmt.Println("exit", execute())
}

// logged runs the program with its standard error in the file that the first argument names.
func logged() {
	asChild()
	if len(os.Args) > 2 {
		f, err := os.Create(os.Args[1])
		must(err)
		os.Stderr, os.Args = f, slices.Delete(os.Args, 1, 2)
	}
	main()
}

// record stands for a user's on_finish program. It adds its arguments to the file that the first names.
func record() {
	f, err := os.OpenFile(os.Args[1], os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	must(err)
	defer f.Close()
	fmt.Fprintln(f, strings.Join(os.Args[2:], " "), os.Getenv("EXHIBIT_INPUT"))
}

// hang stands for an on_finish program that waits for one of its own, which holds a lock on STEM.alive.
func hang() {
	if len(os.Args) > 1 {
		must(exec.Command("hang").Run())
		return
	}
	name := filepath.Base(os.Getenv("EXHIBIT_RESULT"))
	lock := flock.New(name + ".starting")
	must(lock.Lock())
	defer lock.Close()
	must(os.Rename(name+".starting", name+".alive"))
	time.Sleep(2 * patience)
}
