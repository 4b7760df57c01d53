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

	"golang.org/x/sync/errgroup"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/report"
	"github.com/exhibit/exhibit/report/form"
	"github.com/exhibit/exhibit/report/pdf"
	"github.com/exhibit/exhibit/report/xlsx"
)

// write renders the outputs side by side.
func (r *Runner) write(
	ctx context.Context,
	stage *publish.Stage,
	rep *compute.Report,
	priorData []byte,
	result *Result,
) error {
	var (
		group       errgroup.Group
		attachments []xlsx.Attachment
		warnings    []string
	)
	add := func(wanted bool, name string, write func(io.Writer) error) {
		if wanted {
			result.Files = append(result.Files, name)
			group.Go(func() error {
				return stage.Write(name, func(w io.Writer) error {
					return Safely(func() error { return write(w) })
				})
			})
		}
	}
	stem := filepath.Base(result.Folder)
	add(r.wants(PDF), stem+".pdf", func(w io.Writer) (err error) {
		warnings, err = pdf.WriteContext(ctx, w, rep, pdf.Options{Paper: r.Paper, Font: r.font})
		return err
	})
	add(r.wants(XLSX), stem+".xlsx", func(w io.Writer) (err error) {
		attachments, err = xlsx.WriteContext(ctx, w, rep, xlsx.Options{Paper: r.Paper})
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
	if priorData != nil && r.wants(JSON) {
		err = errors.Join(err, stage.WriteBytes(publish.PriorFile, priorData))
	}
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
		rep.Warnings = append(rep.Warnings, fmt.Sprintf("The logo %s is left out. It must be a PNG or JPEG file; "+
			"one named on a sheet must lie in the input's folder or below it.", id.Logo))
	}
}
