package batch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	_ "image/jpeg" // a logo may be either
	_ "image/png"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
	"github.com/exhibit/exhibit/report/form"
	"github.com/exhibit/exhibit/report/pdf"
	"github.com/exhibit/exhibit/report/xlsx"
)

// PriorFile is the copy of the prior results in a result folder, which lets verify repeat the run.
const PriorFile = "prior.json"

// Task is one input and its result folder.
type Task struct {
	Input, Folder string
}

// Result is what came of a task. It is small, whatever the size of the report.
type Result struct {
	Task
	SHA256    string     `json:",omitempty"`
	Headlines []Headline `json:",omitempty"`
	Warnings  []string   `json:",omitempty"`
	Files     []string   `json:",omitempty"` // in the folder
	Error     string     `json:",omitempty"`
	// Refused says that the error lies in the input, so that trying again is no use.
	Refused bool `json:",omitempty"`

	book   *reader.Book
	faults reader.Faults
}

// Headline is an analysis's leading figures, in print.
type Headline struct {
	Analysis string   `json:"analysis"`
	Figures  []Figure `json:"figures"`
}

// Figure is a label and its value.
type Figure struct {
	Label string `json:"label"`
	Value string `json:"value"`
}

// Headlines gives a report's leading figures.
func Headlines(r *compute.Report) []Headline {
	var all []Headline
	for _, a := range r.Analyses {
		h := Headline{Analysis: a.Heading()}
		for _, row := range a.Headlines {
			if item := a.Summary.Rows[row]; !item[1].IsNull() {
				h.Figures = append(h.Figures, Figure{item[0].Label(), item[1].Print(compute.Number)})
			}
		}
		all = append(all, h)
	}
	return all
}

// Run reads, computes and publishes one file. Progress, if set, is told the share that is done.
func (r *Runner) Run(ctx context.Context, task Task, progress func(float64)) Result {
	result := Result{Task: task}
	if progress == nil {
		progress = func(float64) {}
	}
	err := safely(func() error { return r.run(ctx, &result, progress) })
	if err == nil {
		result.book = nil
		return result
	}
	if fault, ok := errors.AsType[*reader.Fault](err); ok {
		result.faults = reader.Faults{fault}
	} else if result.faults, ok = errors.AsType[reader.Faults](err); !ok {
		err = fmt.Errorf("%s: %w", filepath.Base(task.Input), err)
	}
	_, isBug := errors.AsType[*compute.BugError](err)
	result.Error, result.Refused, result.Files = err.Error(), result.faults != nil || isBug, nil
	return result
}

// safely turns a panic into an error, so that it fails one file alone.
func safely(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &compute.BugError{Cause: fmt.Sprint(cause), Stack: debug.Stack()}
		}
	}()
	return work()
}

func (r *Runner) run(ctx context.Context, result *Result, progress func(float64)) (err error) {
	const read, computed = 0.15, 0.8 // rough shares of the time
	if result.book, err = r.Read(result.Input, ""); err != nil {
		return err
	}
	result.SHA256 = result.book.SHA256
	progress(read)
	plan, err := r.Plan(result.book, func(done float64) { progress(read + done*(computed-read)) })
	if err != nil {
		return err
	}
	rep, err := plan.Run(ctx)
	if err != nil {
		return err
	}
	r.addLogo(rep, filepath.Dir(result.Input))
	result.Headlines, result.Warnings = Headlines(rep), slices.Clone(rep.Warnings)
	for _, a := range rep.Analyses {
		for _, w := range a.Warnings {
			if !slices.Contains(result.Warnings, w) {
				result.Warnings = append(result.Warnings, w)
			}
		}
	}
	_, err = publish.Folder(ctx, result.Folder, func(stage publish.Stage) error {
		return errors.Join(r.write(stage, rep, result), ctx.Err())
	})
	return err
}

// addLogo takes the picture that a sheet names, from the input's own folder, or else the configured one.
func (r *Runner) addLogo(rep *compute.Report, inputDir string) {
	id := &rep.Identity
	picture := r.logo
	if id.Logo != "" {
		picture = nil
		if root, err := os.OpenRoot(inputDir); err == nil {
			picture, _ = root.ReadFile(id.Logo) // warned of below
			_ = root.Close()
		}
	} else if picture != nil {
		id.Logo = filepath.Base(r.Logo)
	}
	if _, _, err := image.DecodeConfig(bytes.NewReader(picture)); err == nil {
		id.LogoImage = picture
	} else if id.Logo != "" {
		rep.Warnings = append(rep.Warnings, fmt.Sprintf("The logo %s is left out. It must be a PNG or JPEG file; one named on a sheet must lie in the input's folder or below it.", id.Logo))
	}
}

// write renders the outputs side by side.
func (r *Runner) write(stage publish.Stage, rep *compute.Report, result *Result) error {
	var (
		group       errgroup.Group
		attachments []xlsx.Attachment
		warnings    []string
	)
	add := func(wanted bool, name string, write func(io.Writer) error) {
		if wanted {
			result.Files = append(result.Files, name)
			group.Go(func() error {
				return stage.Write(name, func(w io.Writer) error { return safely(func() error { return write(w) }) })
			})
		}
	}
	stem := filepath.Base(result.Folder)
	add(r.wants(PDF), stem+".pdf", func(w io.Writer) (err error) {
		warnings, err = pdf.Write(w, rep, pdf.Options{Paper: r.Paper, Font: r.font})
		return err
	})
	add(r.wants(XLSX), stem+".xlsx", func(w io.Writer) (err error) {
		attachments, err = xlsx.Write(w, rep, xlsx.Options{Paper: r.Paper})
		return err
	})
	add(r.wants(JSON), report.ResultsFile, func(w io.Writer) error { return report.WriteResults(w, rep) })
	add(r.template != nil, stem+"-"+filepath.Base(r.Template), func(w io.Writer) error {
		return form.Fill(w, filepath.Base(r.Template), r.template, rep)
	})
	err := group.Wait()
	result.Warnings = append(result.Warnings, warnings...)
	for _, a := range attachments {
		result.Files = append(result.Files, a.Name)
		err = errors.Join(err, stage.WriteBytes(a.Name, a.Data))
	}
	if r.priorJSON != nil && r.wants(JSON) {
		err = errors.Join(err, stage.WriteBytes(PriorFile, r.priorJSON))
	}
	return err
}

// Check reads a file and plans its run, and no more. There may be a plan even with an error.
func (r *Runner) Check(path string) (plan *compute.Plan, err error) {
	err = safely(func() error {
		book, err := r.Read(path, "")
		if err == nil {
			plan, err = r.Plan(book, nil)
		}
		return err
	})
	return plan, err
}
