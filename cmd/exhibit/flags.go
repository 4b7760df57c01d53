package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/config"
	"github.com/exhibit/exhibit/internal/prior"
)

// flags are those that the commands share. Each beats the configuration.
type flags struct {
	config, out, prior, template string
	formats, methods, set        []string
	jobs, keep                   int
}

func (f *flags) addConfig(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.config, "config", "", "the configuration `file` (default "+config.Name+", if it is here)")
}

// addReading adds the flags that decide what runs, and on what assumptions.
func (f *flags) addReading(cmd *cobra.Command) {
	f.addConfig(cmd)
	cmd.Flags().StringSliceVar(&f.methods, "methods", nil, "run only these methods, as `a,b`")
	cmd.Flags().
		StringArrayVar(&f.set, "set", nil, "set a parameter over the sheet's, as \"`Tail=1.05`\"; may be repeated")
	cmd.Flags().StringVar(&f.prior, "prior", "", "the result `folder` of the last review, or auto to find it")
	_ = cmd.RegisterFlagCompletionFunc("methods",
		cobra.FixedCompletions(methodIDs(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// addWriting adds the flags that decide what is written, and where.
func (f *flags) addWriting(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.out, "out", "o", "", "the `folder` for the results (default out)")
	cmd.Flags().StringSliceVar(&f.formats, "format", nil, "what to write, of `xlsx,pdf,json` (default all)")
	cmd.Flags().StringVar(&f.template, "template", "", "also fill a copy of this house `workbook`")
	cmd.Flags().IntVarP(&f.jobs, "jobs", "j", 0, "how many files to work on at once (default one for each core)")
	cmd.Flags().IntVar(&f.keep, "keep", 0, "how many earlier results to keep in each history (default all)")
	_ = cmd.RegisterFlagCompletionFunc("format",
		cobra.FixedCompletions([]string{"xlsx", "pdf", "json"}, cobra.ShellCompDirectiveNoFileComp))
}

// load reads the configuration and lays the flags over it.
func (f *flags) load() (*config.Config, batch.Options, error) {
	c, err := config.Load(f.config)
	if err != nil {
		return nil, batch.Options{}, err
	}
	if f.jobs < 0 || f.keep < 0 {
		return nil, batch.Options{}, errors.New("--jobs and --keep cannot be negative")
	}
	over(&c.Out, f.out)
	over(&c.Watch.Out, f.out)
	over(&c.Jobs, f.jobs)
	over(&c.Keep, f.keep)
	over(&c.Prior, prior.Named(f.prior, f.prior))
	over(&c.Template, f.template)
	o := c.Options()
	if f.methods != nil {
		o.Settings.Methods = f.methods
	}
	if f.formats != nil {
		o.Formats = nil
		for _, format := range f.formats {
			o.Formats = append(o.Formats, batch.Format(strings.ToLower(strings.TrimSpace(format))))
		}
	}
	for _, s := range f.set {
		label, value, _ := strings.Cut(s, "=")
		value = strings.TrimSpace(value)
		if value == "" {
			return nil, o, fmt.Errorf("--set takes a label and a value, as in --set \"Tail=1.05\", not %q", s)
		}
		o.Settings.Overrides = append(o.Settings.Overrides, compute.Setting{
			Label: strings.TrimSpace(label),
			Value: value,
		})
	}
	return c, o, o.Check()
}

// runner is load for a command that goes on to run files.
func (f *flags) runner() (*config.Config, *batch.Runner, error) {
	c, options, err := f.load()
	if err != nil {
		return nil, nil, err
	}
	runner, err := options.Load()
	return c, runner, failed(err)
}

// over sets a value from a flag that was given.
func over[T comparable](value *T, flag T) {
	var unset T
	if flag != unset {
		*value = flag
	}
}

func methodIDs() []string {
	var ids []string
	for _, m := range methods.All() {
		ids = append(ids, m.ID)
	}
	return ids
}
