package main

import (
	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/console"
)

const allHelp = "list every changed figure, not only the largest"

func diffCommand() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:     "diff OLD NEW",
		Short:   "Say what changed between two result folders",
		Long:    "Diff lists the assumptions that changed, and then the figures by the size of the change.",
		Example: "  exhibit diff out/2025Q3/review out/2025Q4/review",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			before, _, err := batch.Stored(args[0])
			if err != nil {
				return failed(err)
			}
			after, _, err := batch.Stored(args[1])
			if err == nil {
				console.Diff(cmd.OutOrStdout(), before, after, all)
			}
			return failed(err)
		},
	}
	cmd.Flags().BoolVar(&all, "all", false, allHelp)
	return cmd
}

func verifyCommand() *cobra.Command {
	var (
		f   flags
		all bool
	)
	cmd := &cobra.Command{
		Use:   "verify DIR [INPUT]",
		Short: "Run an analysis again, and say whether its stored figures still hold",
		Long: `Verify repeats a run with the settings that its results.json records, and checks the
input's SHA-256 and every stored figure. With no INPUT it looks for the file by its
name, and failing that uses the inputs copied into the result workbook. It writes
nothing, and exits with 1 if anything differs.`,
		Example: "  exhibit verify out/review review.xlsx",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			_, options, err := f.load()
			if err != nil {
				return err
			}
			v, err := batch.Verify(cmd.Context(), args[0], append(args, "")[1], options.Limits)
			if err == nil && !console.Verification(cmd.OutOrStdout(), v, all) {
				return errReported
			}
			return failed(err)
		},
	}
	f.addConfig(cmd)
	cmd.Flags().BoolVar(&all, "all", false, allHelp)
	return cmd
}
