package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/console"
	"github.com/exhibit/exhibit/internal/reference"
	"github.com/exhibit/exhibit/samples"
	"github.com/exhibit/exhibit/templates"
)

func methodsCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "methods [ID]",
		Short:     "List the methods, or give one's inputs, defaults and source",
		Example:   "  exhibit methods\n  exhibit methods chain-ladder",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: methodIDs(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return failed(console.Methods(cmd.OutOrStdout(), methods.All()))
			}
			m, err := compute.Lookup(methods.All(), args[0])
			if err == nil {
				fmt.Fprint(cmd.OutOrStdout(), reference.Plain(m))
			}
			return err
		},
	}
}

func newCommand() *cobra.Command {
	var (
		out    string
		sample bool
	)
	cmd := &cobra.Command{
		Use:   "new ID",
		Short: "Write a blank workbook for a method, ready to fill in",
		Long: `New writes ID.xlsx, with the method's parameters and tables and a sheet that explains
them. With --sample it is filled in; quarterly-review and rate-filing are samples too.
It never overwrites a file.`,
		Example:   "  exhibit new chain-ladder\n  exhibit new quarterly-review --sample --out review.xlsx",
		Args:      cobra.ExactArgs(1),
		ValidArgs: samples.Names(),
		RunE: func(cmd *cobra.Command, args []string) error {
			name, data, err := workbook(args[0], sample)
			if err != nil {
				return err
			}
			path := cmp.Or(out, name+".xlsx")
			if info, err := os.Stat(path); err == nil && info.IsDir() {
				path += string(os.PathSeparator) + name + ".xlsx"
			}
			if err = writeNew(path, data); err == nil {
				fmt.Fprintln(cmd.OutOrStdout(), "Wrote", path)
			}
			return failed(err)
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "the `file` to write (default ID.xlsx)")
	cmd.Flags().BoolVar(&sample, "sample", false, "write the filled sample")
	return cmd
}

func workbook(id string, sample bool) (name string, data []byte, err error) {
	m, err := compute.Lookup(methods.All(), id)
	switch {
	case err == nil && !sample:
		var blank bytes.Buffer
		err = templates.Blank(&blank, m)
		return m.ID, blank.Bytes(), failed(err)
	case err == nil:
		id = m.ID
	case !slices.Contains(samples.Names(), id):
		return "", nil, err
	case !sample:
		return "", nil, fmt.Errorf("%s is a sample, not a method; add --sample", id)
	}
	data, err = samples.Workbook(id)
	return id, data, err
}
