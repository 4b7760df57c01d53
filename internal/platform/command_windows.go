package platform

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"

	"golang.org/x/sys/windows"
)

// Command gives a program that ends with the context, together with all that it has started and this process.
func Command(ctx context.Context, args []string) (*exec.Cmd, error) {
	program, err := exec.LookPath(args[0])
	if err != nil && !errors.Is(err, exec.ErrDot) { // the folder here is the configuration's own
		return nil, err
	}
	program, err = filepath.Abs(program)
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, program, args[1:]...)
	if ext := strings.ToLower(filepath.Ext(program)); ext == ".bat" || ext == ".cmd" {
		cmd, err = script(ctx, append([]string{program}, args[1:]...))
		if err != nil {
			return nil, err
		}
	}
	job, err := windows.CreateJobObject(nil, nil)
	if err == nil && windows.AssignProcessToJobObject(job, windows.CurrentProcess()) == nil {
		cmd.Cancel = func() error { return windows.TerminateJobObject(job, 1) }
	}
	return cmd, nil
}

var plainWord = regexp.MustCompile(`^[\w.:\\/@+-]+$`)

// script runs a batch file. cmd.exe would obey & and % in a file's name, so any such argument
// reaches it in a variable, in quotes: it expands a variable once, and obeys nothing within quotes.
func script(ctx context.Context, args []string) (*exec.Cmd, error) {
	system, err := windows.GetSystemDirectory()
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, filepath.Join(system, "cmd.exe"))
	cmd.Env = cmd.Environ()
	words := make([]string, len(args))
	for i, arg := range args {
		switch {
		case arg == "":
			words[i] = `""`
		case plainWord.MatchString(arg):
			words[i] = arg
		default:
			variable := fmt.Sprintf("EXHIBIT_ARGUMENT_%d", i)
			cmd.Env = append(cmd.Env, variable+"="+strings.ReplaceAll(arg, `"`, `""`))
			words[i] = `"%` + variable + `%"`
		}
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /d /v:off /s /c "` + strings.Join(words, " ") + `"`}
	return cmd, nil
}
