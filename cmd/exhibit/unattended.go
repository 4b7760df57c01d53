package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/internal/schedule"
	"github.com/exhibit/exhibit/internal/unattended"
	"github.com/exhibit/exhibit/internal/watch"
)

// addLog adds the flag --log, and gives what makes the logger once flags are read.
func addLog(cmd *cobra.Command) func() (*slog.Logger, error) {
	format := cmd.Flags().String("log", "text", "write the log as `text` or json")
	return func() (*slog.Logger, error) {
		switch *format {
		case "text":
			return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil)), nil
		case "json":
			return jsonLog(cmd), nil
		}
		return nil, fmt.Errorf("--log takes text or json, not %q", *format)
	}
}

// jsonLog gives the log of a command that was asked for one in JSON, which nothing else may then be mixed with.
func jsonLog(cmd *cobra.Command) *slog.Logger {
	if format := cmd.Flags().Lookup("log"); format == nil || format.Value.String() != "json" {
		return nil
	}
	return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), nil))
}

func watchCommand() *cobra.Command {
	var (
		f                     flags
		settle, poll, timeout time.Duration
	)
	cmd := &cobra.Command{
		Use:   "watch [INBOX]",
		Short: "Run every workbook that arrives in a folder",
		Long: `Watch runs the files in a folder and below it, and again whenever one changes. A
refused file gets ERRORS.txt in its result folder, and index.html in the output
folder lists them all. It never moves, changes or deletes an input.`,
		Example: "  exhibit watch inbox --out reports",
		Args:    cobra.MaximumNArgs(1),
	}
	logger := addLog(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		log, err := logger()
		if err != nil {
			return err
		}
		c, runner, err := f.runner()
		if err != nil {
			return err
		}
		w := c.Watch
		w.Inbox, w.Out = cmp.Or(append(args, w.Inbox)...), cmp.Or(w.Out, c.Out)
		over(&w.Settle, settle)
		over(&w.Poll, poll)
		over(&w.Timeout, timeout)
		switch {
		case w.Inbox == "":
			return errors.New("name the folder to watch, or set inbox under watch in config.yaml")
		case min(settle, poll, timeout) < 0:
			return errors.New("--settle, --poll and --timeout cannot be negative")
		}
		return failed(watch.Run(cmd.Context(), watch.Options{
			Watch:  w,
			Runner: runner,
			Jobs:   c.Jobs,
			Hook:   &unattended.Hook{Args: c.OnFinish, Dir: c.Dir},
			Log:    log,
		}))
	}
	f.addReading(cmd)
	f.addWriting(cmd)
	cmd.Flags().DurationVar(&settle, "settle", 0, "how long a file must stand still before it is read (default 2s)")
	cmd.Flags().DurationVar(&poll, "poll", 0, "how often to look, for shares that send no events (default 2s)")
	cmd.Flags().DurationVar(&timeout, "timeout", 0, "how long one file may take (default 30m)")
	return cmd
}

func scheduleCommand() *cobra.Command {
	var (
		f          flags
		list, once bool
		now        string
	)
	cmd := &cobra.Command{
		Use:   "schedule",
		Short: "Run the configuration's jobs when they fall due",
		Long: `Schedule runs the jobs in config.yaml: by a cron expression, or so many days after
each quarter's end. A quarterly job takes the previous quarter's result as its
prior. A missed run is made up once, and inputs that are late are tried again.`,
		Example: "  exhibit schedule --list\n  exhibit schedule --now reserves\n  exhibit schedule --once",
		Args:    cobra.NoArgs,
	}
	logger := addLog(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		log, err := logger()
		if err != nil {
			return err
		}
		c, options, err := f.load()
		if err != nil {
			return err
		}
		s := &schedule.Scheduler{
			Schedule: c.Schedule,
			Options:  options,
			AtOnce:   c.Jobs,
			Hook:     &unattended.Hook{Args: c.OnFinish, Dir: c.Dir},
			Log:      log,
		}
		switch {
		case len(s.Jobs) == 0:
			return errors.New("no jobs stand under schedule in the configuration; add one")
		case list:
			return failed(s.List(cmd.OutOrStdout()))
		case once:
			return failed(s.Once(cmd.Context()))
		case cmd.Flags().Changed("now"):
			if err := s.CheckName(now); err != nil {
				return err
			}
			return failed(s.RunNow(cmd.Context(), now))
		}
		return failed(s.Run(cmd.Context()))
	}
	f.addConfig(cmd)
	cmd.Flags().BoolVar(&list, "list", false, "show the next runs")
	cmd.Flags().BoolVar(&once, "once", false, "run what is due, and exit")
	cmd.Flags().StringVar(&now, "now", "", "run this `job` at once, for the quarter that ended last")
	cmd.MarkFlagsMutuallyExclusive("list", "once", "now")
	return cmd
}

// childCommand is how the program gives a file, or the user's on_finish, a process of its own.
func childCommand(name string, serve func(context.Context, io.Reader, io.Writer) error) *cobra.Command {
	return &cobra.Command{
		Use:    name,
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return failed(serve(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout()))
		},
	}
}
