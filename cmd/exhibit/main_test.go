package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"exhibit": main, "record": record, "exits": exits})
}

// record stands for a user's on_finish program. It adds its arguments to the file that the first names.
func record() {
	f, err := os.OpenFile(os.Args[1], os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		panic(err)
	}
	defer f.Close()
	fmt.Fprintln(f, strings.Join(os.Args[2:], " "), os.Getenv("EXHIBIT_INPUT"))
}

// exits runs the program and prints its exit code, which a script cannot otherwise see.
func exits() { fmt.Println("exit", execute()) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		"await": await, "append": appendFile, "sleep": sleep,
	}})
}

// await FILE [TEXT] waits until the file exists and holds the text; negated, until it is gone.
func await(ts *testscript.TestScript, negated bool, args []string) {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		data, err := os.ReadFile(ts.MkAbs(args[0]))
		if there := err == nil && strings.Contains(string(data), strings.Join(args[1:], " ")); there != negated {
			return
		}
	}
	ts.Fatalf("gave up waiting for %v", args)
}

// append FILE LINE adds a line, as a slow copy would.
func appendFile(ts *testscript.TestScript, _ bool, args []string) {
	f, err := os.OpenFile(ts.MkAbs(args[0]), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	ts.Check(err)
	defer f.Close()
	_, err = fmt.Fprintln(f, args[1])
	ts.Check(err)
}

// sleep MILLISECONDS paces a script.
func sleep(ts *testscript.TestScript, _ bool, args []string) {
	ms, err := strconv.Atoi(args[0])
	ts.Check(err)
	time.Sleep(time.Duration(ms) * time.Millisecond)
}
