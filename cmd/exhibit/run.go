package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/config"
	"github.com/exhibit/exhibit/internal/console"
	"github.com/exhibit/exhibit/internal/worker"
)

func runCommand() *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "run [FILE|DIR|GLOB]...",
		Short: "Turn workbooks into exhibits",
		Long: `Run writes a folder of results for each input: a workbook, a PDF and results.json.
With no file it runs the inputs that the configuration names. An earlier result
that differs is moved to history/ inside the folder. The word run may be left out.`,
		Example: `  exhibit run review.xlsx
  exhibit run review.xlsx --prior auto
  exhibit run review.xlsx --set "Tail=1.05" --prior out/last-quarter
  exhibit run "data/*.csv" --methods chain-ladder,mack --format pdf --out reports`,
		RunE: func(cmd *cobra.Command, args []string) error {
			c, runner, err := f.runner()
			if err != nil {
				return err
			}
			if len(args) == 0 {
				args = c.Inputs
				if len(args) == 0 {
					return errors.New("name a file to run, or list inputs in config.yaml")
				}
			}
			return runFiles(cmd, c, runner.Options, args)
		},
	}
	f.addReading(cmd)
	f.addWriting(cmd)
	return cmd
}

func runFiles(cmd *cobra.Command, c *config.Config, options batch.Options, args []string) error {
	ctx := cmd.Context()
	files, notFound := batch.Expand(args, c.Out)
	files = options.WithoutSources(ctx, files, args)
	run := worker.Here
	if len(files) > 1 {
		run, options.SharedPrior = worker.Isolated, true
	}
	work := func(task batch.Task, progress func(float64)) batch.Result {
		return run(ctx, worker.Job{Options: options, Task: task, Progress: progress})
	}
	bar, refused := console.NewBar(cmd.ErrOrStderr()), 0
	tasks := batch.Tasks(files, c.Out, cmd.Flags().Changed("out"))
	batch.RunAll(ctx, tasks, c.Jobs, work, bar.Set, func(r batch.Result) {
		bar.Clear()
		if r.Error != "" {
			refused++
			console.Failure(cmd.ErrOrStderr(), r)
		} else {
			console.Result(cmd.OutOrStdout(), r)
		}
	})
	switch {
	case ctx.Err() != nil:
		return failed(errors.New("stopped before the end"))
	case refused > 0 && len(files) > 1:
		return failed(errors.Join(notFound, fmt.Errorf("%d of %d files were refused", refused, len(files))))
	case refused > 0 && notFound == nil:
		return errReported
	}
	return failed(notFound)
}

func checkCommand() *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:     "check FILE...",
		Short:   "Say what a file holds, what would run, and every fault",
		Long:    "Check reads and validates a file as run would. It computes and writes nothing.",
		Example: "  exhibit check review.xlsx",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, runner, err := f.runner()
			if err != nil {
				return err
			}
			files, faults := batch.Expand(args, c.Out)
			for _, path := range runner.WithoutSources(cmd.Context(), files, args) {
				plan, err := runner.Check(cmd.Context(), path)
				if plan != nil {
					console.Plan(cmd.OutOrStdout(), path, plan)
				}
				faults = errors.Join(faults, err)
				if err == nil {
					fmt.Fprintln(cmd.OutOrStdout(), "No faults.")
				}
			}
			return failed(faults)
		},
	}
	f.addReading(cmd)
	return cmd
}
