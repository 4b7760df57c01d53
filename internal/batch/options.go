// Package batch takes input files through the three stages: read, compute, publish.
package batch

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/prior"
	"github.com/exhibit/exhibit/internal/version"
	"github.com/exhibit/exhibit/reader"
)

// PasswordVariable is the environment variable that holds a protected workbook's password.
const PasswordVariable = "EXHIBIT_PASSWORD"

// Format is a kind of output.
type Format string

// The formats.
const (
	XLSX Format = "xlsx"
	PDF  Format = "pdf"
	JSON Format = "json"
)

// Options steer the work on every file. Paths are read when Load is called.
type Options struct {
	Formats  []Format // all, if none
	Settings compute.Settings
	Limits   reader.Limits
	// SourceRoots are the folders, besides an input's own, in which its sources may lie.
	SourceRoots []string `json:",omitempty"`
	Memory      int64    // the bytes that work on one file may take; 0 is DefaultMemory
	Paper       string
	Keep        int // how many earlier results a history retains; 0 is all
	Mode        Mode

	Prior, Template, Font, Logo string
	// SharedPrior says that Prior serves several inputs, of which it can hardly be the book of all.
	SharedPrior bool
	// Entries are those that a stored run took from an earlier one, for verify to repeat it.
	Entries []compute.ListedEntry `json:",omitempty"`
}

// DefaultMemory is the memory limit unless the configuration sets another.
const DefaultMemory = 4 << 30

// Mode says who asked for a run. With nobody at a terminal, a refusal is published as a file.
type Mode string

// The modes.
const (
	Manual    Mode = ""
	Watched   Mode = "watch"
	Scheduled Mode = "schedule"
)

// Check refuses a format, method or parameter that does not exist.
func (o Options) Check() error {
	for _, f := range o.Formats {
		if f != XLSX && f != PDF && f != JSON {
			return fmt.Errorf("%q is not a format; choose from xlsx, pdf and json", f)
		}
	}
	for _, id := range o.Settings.Methods {
		if _, err := compute.Lookup(methods.All(), id); err != nil {
			return err
		}
	}
	for _, s := range slices.Concat(o.Settings.Overrides, o.Settings.Defaults) {
		if err := compute.CheckSetting(methods.All(), s.Label); err != nil {
			return err
		}
	}
	return nil
}

func (o Options) wants(f Format) bool { return len(o.Formats) == 0 || slices.Contains(o.Formats, f) }

// Runner is Options with the files that they name read in.
type Runner struct {
	Options
	prior                priorResults
	template, font, logo []byte
}

// Load reads the files that the options name.
func (o Options) Load() (*Runner, error) {
	r := &Runner{Options: o}
	for _, file := range []struct {
		what, path string
		data       *[]byte
	}{{"template", o.Template, &r.template}, {"font", o.Font, &r.font}, {"logo", o.Logo, &r.logo}} {
		if file.path == "" {
			continue
		}
		var err error
		if *file.data, err = os.ReadFile(file.path); err != nil {
			return nil, fmt.Errorf("the %s cannot be read: %w", file.what, err)
		}
	}
	var err error
	if o.Prior != "" && o.Prior != prior.Auto {
		r.prior, err = readNamedPrior(o.Prior)
	}
	return r, err
}

// LoadFor is Load for one task. A prior that is the task's own folder need not hold a result yet.
func (o Options) LoadFor(task Task) (*Runner, error) {
	if !o.priorIsOwn(task) {
		return o.Load()
	}
	without := o
	without.Prior = ""
	r, err := without.Load()
	if err == nil {
		r.Options = o
	}
	return r, err
}

// Fingerprint changes whenever the same input might give other outputs.
func (r *Runner) Fingerprint() string {
	h := sha256.New()
	steering := r.Options
	steering.Keep = 0
	options, _ := json.Marshal(steering) // plain data always can be
	for _, part := range [][]byte{[]byte(version.String()), options, r.prior.data, r.template, r.font, r.logo} {
		fmt.Fprintf(h, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(h.Sum(nil)[:12])
}

// Read reads an input. The name stands for the file in messages and reports; by default it is the file's own.
func (r *Runner) Read(ctx context.Context, path, name string) (*reader.Book, error) {
	opt := compute.ReaderOptions(methods.All())
	opt.Password = os.Getenv(PasswordVariable)
	opt.Columns = r.Settings.Columns
	opt.Limits = r.Limits
	opt.Folder, opt.SourceRoots = filepath.Dir(path), r.SourceRoots
	name = cmp.Or(name, filepath.Base(path))
	if name == filepath.Base(path) {
		return reader.OpenContext(ctx, path, opt)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return reader.ReadContext(ctx, name, data, opt)
}

// Plan binds a book to the methods, with the prior that the options name. See compute.NewPlan.
func (r *Runner) Plan(book *reader.Book) (*compute.Plan, error) { return r.plan(book, r.prior, nil) }

func (r *Runner) plan(book *reader.Book, earlier priorResults, progress func(float64)) (*compute.Plan, error) {
	return compute.NewPlan(book, methods.All(), compute.Options{
		Settings: r.Settings,
		Prior:    earlier.report,
		Entries:  slices.Concat(earlier.entries, r.Entries),
		Version:  version.String(),
		Progress: progress,
	})
}
