package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/internal/inputmap"
	"github.com/exhibit/exhibit/internal/pathname"
)

func mapCommand() *cobra.Command {
	var (
		f   flags
		out string
	)
	cmd := &cobra.Command{
		Use:   "map FILE",
		Short: "Write a workbook in which to say what each block and column of a file is",
		Long: `Map writes FILE-map.xlsx beside the file. Its Sources and Columns tables list every
block and header that was found, with the best guess for each. Correct it, add any
other files to it, and run it in place of the file. Unedited, it gives the same
figures as the file. It never overwrites a file.`,
		Example: "  exhibit map working.xlsx\n  exhibit run working-map.xlsx",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			_, runner, err := f.runner()
			if err != nil {
				return err
			}
			input, name := args[0], pathname.Stem(args[0])+inputmap.Suffix
			path := cmp.Or(out, filepath.Join(filepath.Dir(input), name))
			if info, err := os.Stat(path); err == nil && info.IsDir() {
				path = filepath.Join(path, name)
			}
			book, err := runner.Read(cmd.Context(), input, "")
			if err != nil {
				return failed(err)
			}
			file, isBelow := pathname.Below(filepath.Dir(path), input)
			if !isBelow {
				file = pathname.Resolve(input)
			}
			data, err := runner.Map(book, filepath.ToSlash(file))
			if err != nil {
				return failed(fmt.Errorf("%s: %w", input, err))
			}
			if err := writeNew(path, data); err != nil {
				return failed(err)
			}
			fmt.Fprintln(cmd.OutOrStdout(), "Wrote", path)
			if !isBelow {
				fmt.Fprintln(cmd.OutOrStdout(),
					"The file lies outside the map's folder, so source_roots must list its own.")
			}
			return nil
		},
	}
	f.addReading(cmd)
	cmd.Flags().StringVarP(&out, "out", "o", "", "the `file` to write (default FILE-map.xlsx)")
	return cmd
}

// writeNew writes a file that must not exist yet.
func writeNew(path string, data []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if os.IsExist(err) {
		return fmt.Errorf("%s exists already; name another file with --out", path)
	} else if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Close())
}
