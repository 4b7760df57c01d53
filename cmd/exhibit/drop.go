package main

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/config"
	"github.com/exhibit/exhibit/internal/pathname"
)

// withRunImplied reads `exhibit FILE` as `exhibit run FILE`, which is how Windows passes a file that is dropped on it.
func withRunImplied(root *cobra.Command, args []string) []string {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	if _, _, err := root.Find(args); err == nil || strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) {
		return args
	}
	if !isFile(firstOperand(args)) {
		return args // a mistyped command
	}
	return append([]string{"run"}, args...)
}

// firstOperand gives the first argument that is neither a flag nor a flag's value.
func firstOperand(args []string) string {
	run := runCommand()
	if run.ParseFlags(args) != nil {
		return args[0]
	}
	return run.Flags().Arg(0)
}

func isFile(arg string) bool { return pathname.Exists(arg) || batch.IsInput(filepath.Base(arg)) }

// enterFolderOf makes a dropped file's folder the working one, so that its results are where the user is looking.
// A shortcut that starts in a folder with a configuration keeps to that.
func enterFolderOf(args []string) {
	areDropped := len(args) > 0 && !slices.ContainsFunc(args, func(arg string) bool { return !filepath.IsAbs(arg) })
	if areDropped && !hasOwnConfig() {
		_ = os.Chdir(filepath.Dir(args[0])) // if it fails, the terminal still says where the results are
	}
}

// hasOwnConfig does not count the example that comes beside the program.
func hasOwnConfig() bool {
	return pathname.Exists(config.Name) && !pathname.Exists(filepath.Join("samples", "quarterly-review.xlsx"))
}

// holdWindow keeps open the window that Explorer would close with the program.
func holdWindow() {
	fmt.Print("\nPress Enter to close this window.")
	_, _ = bufio.NewReader(os.Stdin).ReadString('\n') // any end means the same
}
