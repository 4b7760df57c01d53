//go:build !windows

package unattended

import (
	"context"
	"os/exec"
	"syscall"
)

// command gives a program that ends with the context, together with all that it has started.
func command(ctx context.Context, args []string) (*exec.Cmd, error) { //nolint:unparam // it can fail on Windows
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd, nil
}
