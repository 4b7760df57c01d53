package main

import (
	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/internal/audit"
	"github.com/exhibit/exhibit/internal/console"
	"github.com/exhibit/exhibit/reader"
)

const allHelp = "list every change, not only the first"

func diffCommand() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Say what changed between two result folders",
		Long: `Diff lists the input cells and the assumptions that changed, then the headline
figures, and then the other figures by their change in proportion.`,
		Example: "  exhibit diff out/2025Q3/review out/2025Q4/review",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := audit.Diff(cmd.Context(), args[0], args[1], reader.Limits{})
			if err == nil {
				console.Diff(cmd.OutOrStdout(), c, all)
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
		Short: "Run an analysis again, and say whether its figures and files still hold",
		Long: `Verify repeats a run with the settings that its results.json records, and checks the
input's SHA-256, every stored figure and every file in the folder. With no INPUT it
looks for the original, and failing that uses the inputs copied into the result
workbook. It writes nothing, and exits with 1 if anything differs.`,
		Example: "  exhibit verify out/review review.xlsx",
		Args:    cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			_, options, err := f.load()
			if err != nil {
				return err
			}
			v, err := audit.Verify(cmd.Context(), args[0], append(args, "")[1], options)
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
