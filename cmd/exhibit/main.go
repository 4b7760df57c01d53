// Exhibit turns an actuary's workbook into filled exhibits, in Excel and PDF.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/internal/console"
	"github.com/exhibit/exhibit/internal/heap"
	"github.com/exhibit/exhibit/internal/platform"
	"github.com/exhibit/exhibit/internal/unattended"
	"github.com/exhibit/exhibit/internal/version"
	"github.com/exhibit/exhibit/internal/worker"
)

// The exit codes.
const (
	exitDone    = 0
	exitRefused = 1
	exitUsage   = 2
)

// failure is an error in the work, rather than in how the program was called.
type failure struct{ error }

// errReported is a failure that has been spelled out already.
var errReported = failure{errors.New("")}

func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

func main() {
	cobra.MousetrapHelpText = "" // it would turn away a workbook that is dropped on the program
	dropped := platform.StartedByExplorer()
	if dropped {
		enterFolderOf(os.Args[1:])
	}
	code := execute()
	if dropped {
		holdWindow()
	}
	os.Exit(code)
}

func execute() int {
	heap.Tune()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	root := rootCommand()
	root.SetArgs(withRunImplied(root, os.Args[1:]))
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	code, text := exitRefused, console.Clean(err.Error())
	if _, ok := errors.AsType[failure](err); !ok {
		code = exitUsage
		text += fmt.Sprintf("\nSee `%s --help`.", cmd.CommandPath())
	}
	if log := jsonLog(cmd); log != nil {
		log.Error("failed", "error", err.Error())
	} else if text != "" {
		fmt.Fprintln(os.Stderr, text)
	}
	return code
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "exhibit",
		Short: "Actuarial exhibits from a workbook, in Excel and PDF",
		Long: `Exhibit reads a workbook of triangles, event tables or exposure lists, runs every
method that the data support, and writes filled exhibits to Excel and PDF.
"exhibit FILE" is short for "exhibit run FILE".

Exit codes: 0 done, 1 an input was refused, 2 wrong usage.`,
		Example: `  exhibit new quarterly-review --sample
  exhibit run quarterly-review.xlsx`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(runCommand(), checkCommand(), mapCommand(), methodsCommand(), newCommand())
	root.AddCommand(diffCommand(), verifyCommand())
	root.AddCommand(childCommand(worker.Command, worker.Serve),
		childCommand(unattended.HookCommand, unattended.ServeHook))
	root.AddCommand(watchCommand(), scheduleCommand(), &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "exhibit", version.String()) },
	})
	return root
}
