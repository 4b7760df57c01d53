//go:build !windows

package platform

import (
	"context"
	"os/exec"
	"syscall"
)

// Command gives a program that ends with the context, together with all that it has started.
func Command(ctx context.Context, args []string) (*exec.Cmd, error) {
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd, nil
}

// HeldByWriter reports whether another program has a file open for writing, which only Windows tells.
func HeldByWriter(string) bool { return false }

// StartedByExplorer reports whether Windows's Explorer started the program.
func StartedByExplorer() bool { return false }
