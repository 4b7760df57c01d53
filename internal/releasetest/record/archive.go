package main

import (
	"archive/zip"
	"bytes"
	"context"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/releasetest"
	"github.com/exhibit/exhibit/report"
	"github.com/exhibit/exhibit/report/xlsx"
)

// mostRows bounds what is kept of a long table, and so the size of the archive.
const mostRows = 120

// withWorkbook lists the samples whose output workbook is kept: each kind of input once.
var withWorkbook = []string{
	"reserve-review", "mack", "risk-margin", "premium-asset", "exceedance-curves", "aggregate-loss",
	"increased-limits", "rate-filing", "buhlmann-straub", "diversification-discount", "corporate-model",
}

func archive() ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	err := fs.WalkDir(os.DirFS("."), ".", func(file string, _ fs.DirEntry, err error) error {
		if name := inputName(file); err == nil && name != "" {
			return recordInput(w, file, name)
		}
		return err
	})
	if err == nil {
		err = w.Close()
	}
	return out.Bytes(), err
}

// inputName gives a sample's or a case's path in the archive, and "" for any other file.
func inputName(file string) string {
	if path.Dir(file) == "samples" && path.Ext(file) == ".xlsx" {
		return file
	}
	_, err := os.Stat(strings.TrimSuffix(file, path.Ext(file)) + ".expect.csv")
	_, name, _ := strings.Cut(file, "/testdata/")
	if err != nil {
		return ""
	}
	return name
}

func recordInput(w *zip.Writer, file, name string) error {
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	results, refusal := releasetest.Run(context.Background(), name, data)
	if refusal != nil {
		return nil // a refused file may run in a later version
	}
	add := func(folder string, write func(io.Writer) error) {
		var part io.Writer
		if err == nil {
			part, err = w.Create(path.Join(folder, name))
		}
		if err == nil {
			err = write(part)
		}
	}
	add(releasetest.Inputs, func(part io.Writer) error {
		_, err := part.Write(data)
		return err
	})
	if slices.Contains(withWorkbook, strings.TrimSuffix(strings.TrimPrefix(name, "samples/"), ".xlsx")) {
		add(releasetest.Workbooks, func(part io.Writer) error {
			_, err := xlsx.Write(part, results, xlsx.Options{})
			return err
		})
	}
	thin(results)
	add(releasetest.Results, func(part io.Writer) error { return report.WriteResults(part, results) })
	if path.Ext(name) != ".csv" {
		return err
	}
	if outline, refusal := releasetest.PlanUnasked(name, data); refusal == nil {
		add(releasetest.Unasked, func(part io.Writer) error { return report.WriteResults(part, outline) })
	}
	return err
}

// thin keeps rows spread over each long table, the first and last among them.
func thin(r *compute.Report) {
	for _, a := range r.Analyses {
		for _, t := range a.Tables {
			if len(t.Rows) <= mostRows {
				continue
			}
			kept := make([][]compute.Value, mostRows)
			for i := range kept {
				kept[i] = t.Rows[i*(len(t.Rows)-1)/(mostRows-1)]
			}
			t.Rows = kept
		}
	}
}
