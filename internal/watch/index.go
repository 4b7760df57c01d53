package watch

import (
	"bytes"
	_ "embed"
	"html/template"
	"maps"
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"sync"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/unattended"
)

const indexFile = "index.html"

//go:embed index.html.tmpl
var indexSource string

var indexTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New(indexFile).Parse(indexSource)) })

type indexRow struct {
	Name, State, Class, Time, Error string
	Headlines                       []batch.Headline
	Warnings                        int
	Links                           []indexLink
}

type indexLink struct{ Name, URL string }

func (w *watcher) writeIndex() error {
	names := slices.AppendSeq(slices.Collect(maps.Keys(w.seen)), maps.Keys(w.state.Records))
	slices.Sort(names)
	var rows []indexRow
	for _, name := range slices.Compact(names) {
		rows = append(rows, w.row(name))
	}
	var page bytes.Buffer
	if err := indexTemplate().Execute(&page, rows); err != nil {
		return err
	}
	return publish.File(filepath.Join(w.Out, indexFile), page.Bytes())
}

func (w *watcher) row(name string) indexRow {
	row := indexRow{Name: name, State: "In line", Class: "pending"}
	r, s := w.state.Records[name], w.seen[name]
	if s != nil && s.busy {
		row.State = "Running"
	}
	// While an input may have changed, its earlier figures are not shown.
	if r == nil || r.Outcome == "" || s != nil && (s.changed || s.busy) {
		if s == nil {
			row.State = "Input removed"
		}
		return row
	}
	row.State = map[unattended.Outcome]string{unattended.Done: "Done", unattended.Refused: "Refused", unattended.Waiting: "Not written; trying again"}[r.Outcome]
	if s == nil {
		row.State += "; input since removed"
	}
	row.Class, row.Time, row.Error = string(r.Outcome), r.Time.Format("2006-01-02 15:04:05 MST"), r.Error
	if r.Outcome == unattended.Done {
		row.Headlines, row.Warnings = r.Headlines, r.Warnings
	}
	for _, file := range r.Files {
		row.Links = append(row.Links, indexLink{file, (&url.URL{Path: path.Join(r.Folder, file)}).String()})
	}
	return row
}
