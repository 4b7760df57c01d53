// Package batch takes input files through the three stages: read, compute, publish.
package batch

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/version"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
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
	Paper    string

	Prior, Template, Font, Logo string
}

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
	prior                           *compute.Report
	priorJSON, template, font, logo []byte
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
	if o.Prior != "" {
		r.prior, r.priorJSON, err = Stored(o.Prior)
	}
	return r, err
}

// Fingerprint changes whenever the same input might give other outputs.
func (r *Runner) Fingerprint() string {
	h := sha256.New()
	options, _ := json.Marshal(r.Options) // plain data always can be
	for _, part := range [][]byte{[]byte(version.String()), options, r.priorJSON, r.template, r.font, r.logo} {
		fmt.Fprintf(h, "%d:%s", len(part), part)
	}
	return hex.EncodeToString(h.Sum(nil)[:12])
}

// Stored reads the results in a result folder, or in the file itself.
func Stored(path string) (*compute.Report, []byte, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, report.ResultsFile)
	}
	data, err := os.ReadFile(path)
	if os.IsNotExist(err) {
		return nil, nil, fmt.Errorf("%s does not exist; name a result folder, which holds %s", path, report.ResultsFile)
	} else if err != nil {
		return nil, nil, err
	}
	stored, err := report.ReadResults(data)
	if err != nil {
		return nil, nil, fmt.Errorf("%s cannot be read: %w", path, err)
	}
	return stored, data, nil
}

// Read reads an input. The name stands for the file in messages and reports; by default it is the file's own.
func (r *Runner) Read(path, name string) (*reader.Book, error) {
	opt := compute.ReaderOptions(methods.All())
	opt.Password, opt.Columns, opt.Limits = os.Getenv(PasswordVariable), r.Settings.Columns, r.Limits
	if name = cmp.Or(name, filepath.Base(path)); name == filepath.Base(path) {
		return reader.Open(path, opt)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return reader.Read(name, data, opt)
}

// Plan binds a book to the methods. See compute.NewPlan.
func (r *Runner) Plan(book *reader.Book, progress func(float64)) (*compute.Plan, error) {
	return compute.NewPlan(book, methods.All(), compute.Options{Settings: r.Settings, Prior: r.prior, Version: version.String(), Progress: progress})
}
