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
	"github.com/exhibit/exhibit/internal/version"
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

func main() { os.Exit(execute()) }

func execute() int {
	heap.Tune()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	cmd, err := rootCommand().ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	if err.Error() != "" {
		fmt.Fprintln(os.Stderr, console.Clean(err.Error()))
	}
	if _, ok := errors.AsType[failure](err); ok {
		return exitRefused
	}
	fmt.Fprintf(os.Stderr, "See `%s --help`.\n", cmd.CommandPath())
	return exitUsage
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "exhibit",
		Short: "Actuarial exhibits from a workbook, in Excel and PDF",
		Long: `Exhibit reads a workbook of triangles, event tables or exposure lists, runs every
method that the data support, and writes filled exhibits to Excel and PDF.

Exit codes: 0 done, 1 an input was refused, 2 wrong usage.`,
		Example: `  exhibit new quarterly-review --sample
  exhibit run quarterly-review.xlsx`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(runCommand(), checkCommand(), methodsCommand(), newCommand(), diffCommand(), verifyCommand())
	root.AddCommand(watchCommand(), scheduleCommand(), workCommand(), &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "exhibit", version.String()) },
	})
	return root
}
