package windowstest

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/exhibit/exhibit/samples"
)

const book = "Method,increased-limits\r\nSeverity,exponential(mean=1000)\r\n\r\nLimits\r\nLimit\r\n1000\r\n5000\r\n"

// desk is a folder in which the Windows build works.
type desk struct {
	*testing.T
	dir, program string
}

func newDesk(t *testing.T) desk {
	program := os.Getenv("EXHIBIT_WINDOWS_PROGRAM")
	if program == "" {
		t.Skip("skipped: .ci/windows runs these tests")
	}
	return desk{T: t, dir: t.TempDir(), program: program}
}

func (d desk) check(errs ...error) {
	d.Helper()
	if err := errors.Join(errs...); err != nil {
		d.Fatal(err)
	}
}

func (d desk) path(name string) string { return filepath.Join(d.dir, name) }

func (d desk) put(name, content string) {
	d.Helper()
	d.check(os.MkdirAll(filepath.Dir(d.path(name)), 0o777), os.WriteFile(d.path(name), []byte(content), 0o666))
}

func (d desk) read(name string) string {
	data, _ := os.ReadFile(d.path(name)) // it may not be there yet
	return string(data)
}

func (d desk) count(pattern string) int {
	paths, err := filepath.Glob(d.path(pattern))
	d.check(err)
	return len(paths)
}

// command gives a Windows program, whose output goes to the file log. Wine's own services would keep a pipe open.
func (d desk) command(log string, args ...string) *exec.Cmd {
	output, err := os.Create(d.path(log))
	d.check(err)
	d.Cleanup(func() { output.Close() })
	cmd := exec.CommandContext(d.Context(), "wine", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = d.dir, output, output
	return cmd
}

// run gives what the program said, and whether it exited with 0.
func (d desk) run(args ...string) (string, bool) {
	err := d.command("said.txt", append([]string{d.program}, args...)...).Run()
	return d.read("said.txt"), err == nil
}

func (d desk) mustRun(args ...string) string {
	d.Helper()
	said, ok := d.run(args...)
	if !ok {
		d.Fatalf("%v failed:\n%s", args, said)
	}
	return said
}

// watch starts a watcher, which is killed at the test's end.
func (d desk) watch() {
	d.check(os.MkdirAll(d.path("inbox"), 0o777))
	cmd := d.command("log.txt", d.program, "watch", "inbox", "--out", "out", "--settle", "200ms", "--jobs", "2")
	d.check(cmd.Start())
	d.Cleanup(func() { _ = cmd.Wait() })
	d.awaitText("out/index.html", "Exhibits")
}

// await only bounds a test that has failed. None that passes depends on the time.
func (d desk) await(what string, holds func() bool) {
	d.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			d.Fatalf("gave up waiting for %s; the log:\n%s", what, d.read("log.txt"))
		}
	}
}

func (d desk) awaitText(name, text string) {
	d.Helper()
	d.await(text+" in "+name, func() bool { return strings.Contains(d.read(name), text) })
}

func TestRun(t *testing.T) {
	d := newDesk(t)
	workbook, err := samples.Workbook("chain-ladder")
	d.check(err)
	d.put("Q4 [final]/Auto.XLSX", string(workbook))
	d.put("Q4 [final]/home.csv", book)
	d.mustRun("run", `Q4 [final]\*.xlsx`, `Q4 [final]\*.CSV`)
	d.mustRun(`Q4 [final]\Auto.XLSX`, "--set", "Tail=1.05", "--keep", "1")
	d.mustRun(`q4 [FINAL]\auto.xlsx`, "--set", "Tail=1.06", "--keep", "1")
	if said := d.mustRun("verify", `out\Auto`); !strings.Contains(said, ".pdf holds") {
		t.Errorf("verify says:\n%s", said)
	}
	if said := d.mustRun("run", `out\auto\auto.xlsx`); !strings.Contains(said, `out\auto-2`) {
		t.Errorf("run where it lies, the workbook gives:\n%s", said)
	}
	if all, earlier := d.count("out/*"), d.count("out/*/history/*"); all != 3 || earlier != 1 {
		t.Errorf("the output folder has %d entries, hidden ones included, and %d earlier results", all, earlier)
	}
}

func TestSixtyFilesAtOnce(t *testing.T) {
	d := newDesk(t)
	d.put("config.yaml", "formats: [json]\r\n")
	d.watch()
	const files = 60
	for i := range files {
		d.put(fmt.Sprintf("inbox/book%d.csv", i), book)
	}
	d.await("every result", func() bool { return d.count("out/book*/results.json") == files })
	if said, ok := d.run("watch", "inbox", "--out", "out"); ok || !strings.Contains(said, "already running") {
		t.Errorf("a second watcher says:\n%s", said)
	}
}

func TestABatchFileIsToldANameAsItIs(t *testing.T) {
	d := newDesk(t)
	workbook, err := samples.Workbook("increased-limits")
	d.check(err)
	d.put("config.yaml", "formats: [json]\r\non_finish: ['.\\tell me.bat']\r\n")
	d.put("tell me.bat", "@echo off\r\necho \"%~1\" %2 >>told.txt\r\n")
	d.put("C.bat", "@echo off\r\necho obeyed >obeyed.txt\r\n")
	d.watch()
	// A percent sign cannot be tried here: Wine's cmd.exe, unlike that of Windows, expands what it has expanded.
	for _, name := range []string{"P&C", "a^(b);c=!d!"} {
		d.put("inbox/"+name+".xlsx", string(workbook))
		d.awaitText("told.txt", `\out\`+name+`" done`)
	}
	if d.read("obeyed.txt") != "" {
		t.Error("part of a file's name was run as a command")
	}
}

// hold has cmd.exe write a text to a file, and keep it open until release is called.
func (d desk) hold(name, text string) (release func()) {
	d.put("text.txt", text)
	d.put("hold.bat", "@echo off\r\ncall :write >"+name+"\r\nexit\r\n:write\r\ntype text.txt\r\nset /p x=\r\n")
	cmd := d.command("held.txt", "cmd", "/c", "hold.bat")
	keys, err := cmd.StdinPipe()
	d.check(err, cmd.Start())
	d.awaitText(strings.ReplaceAll(name, `\`, "/"), text)
	return func() {
		_, err := io.WriteString(keys, "\r\n")
		d.check(err)
		_ = cmd.Wait() // an empty answer is an error to it
	}
}

func TestAFileWaitsWhileItsWriterHoldsIt(t *testing.T) {
	d := newDesk(t)
	d.put("config.yaml", "formats: [json]\r\n")
	d.watch()
	release := d.hold(`inbox\book.csv`, book)
	d.awaitText("out/index.html", "trying again")
	if d.count("out/book/results.json") != 0 {
		t.Error("it was run while it was being written")
	}
	release()
	d.awaitText("out/book/results.json", "increased-limits")
}

func TestADroppedFileRunsWhereItLiesAndTheWindowWaits(t *testing.T) {
	d := newDesk(t)
	d.put("data/book.csv", book)
	// The program knows of a drop by the name of the program that started it.
	shell, err := os.ReadFile(filepath.Join(os.Getenv("WINEPREFIX"), "drive_c", "windows", "system32", "cmd.exe"))
	d.check(err)
	// Without its mark as one of Wine's own, the copy runs under its new name.
	d.put("Explorer.exe", strings.Replace(string(shell), "Wine builtin DLL", "Copy of cmd.exe.", 1))
	onDriveZ := func(path string) string { return "Z:" + strings.ReplaceAll(path, "/", `\`) }
	cmd := d.command("log.txt", d.path("Explorer.exe"), "/c", onDriveZ(d.program), onDriveZ(d.path("data/book.csv")))
	keys, err := cmd.StdinPipe()
	d.check(err, cmd.Start())
	d.awaitText("log.txt", "Press Enter")
	if d.count("data/out/book/book.pdf") != 1 {
		t.Errorf("the results are not beside the file:\n%s", d.read("log.txt"))
	}
	_, err = io.WriteString(keys, "\r\n")
	d.check(err, cmd.Wait())
}
