package watch

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/internal/unattended"
)

const indexFile = "index.html"

//go:embed index.html.tmpl
var indexSource string

var indexTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New(indexFile).Parse(indexSource))
})

type indexPage struct {
	Time    string
	Stopped bool
	Rows    []indexRow
}

type indexRow struct {
	Name, State, Class, Time string
	Headlines                []batch.Headline
	Exhibits, Warnings       int
	Errors                   []string
	Links                    []indexLink
}

const timeLayout = "2006-01-02 15:04:05 MST"

var stateNames = map[unattended.Outcome]string{
	unattended.Done:    "Done",
	unattended.Refused: "Refused",
	unattended.Waiting: "Not written; trying again",
}

type indexLink struct{ Name, URL string }

func (w *watcher) writeIndex() error {
	names := slices.AppendSeq(slices.Collect(maps.Keys(w.seen)), maps.Keys(w.state.Records))
	slices.Sort(names)
	page := indexPage{Time: time.Now().Format(timeLayout), Stopped: w.stopped}
	for _, name := range slices.Compact(names) {
		page.Rows = append(page.Rows, w.row(name))
	}
	var text bytes.Buffer
	if err := indexTemplate().Execute(&text, page); err != nil {
		return err
	}
	file := filepath.Join(w.Out, indexFile)
	err := publish.File(file, text.Bytes())
	if err != nil {
		withdraw(file)
	}
	return err
}

// withdraw keeps a page that could not be replaced from showing old figures.
// It writes over the page where it lies, which takes no room on a full disk.
func withdraw(file string) {
	const notice = `<!doctype html><meta charset="utf-8"><meta http-equiv="refresh" ` +
		`content="30"><title>Exhibits</title>` +
		`<p>This page could not be written, and reports in this folder may be OUT OF DATE. The disk may be full.</p>`
	f, err := os.OpenFile(file, os.O_WRONLY, 0)
	if err == nil {
		_, err = f.WriteString(notice)
		err = errors.Join(err, f.Truncate(int64(len(notice))), f.Close())
	}
	if err != nil {
		_ = os.Remove(file) // nothing is left to try
	}
}

// shorten keeps the first few lines of an error, for the state and the index.
func shorten(text string) string {
	const mostLines, longest = 8, 400
	lines := strings.Split(text, "\n")
	if more := len(lines) - mostLines; more > 1 {
		lines = append(lines[:mostLines], fmt.Sprintf("%s lists %d more.", publish.ErrorsFile, more))
	}
	for i, line := range lines {
		if letters := []rune(line); len(letters) > longest {
			lines[i] = string(letters[:longest]) + "…"
		}
	}
	return strings.Join(lines, "\n")
}

func (w *watcher) row(name string) indexRow {
	row := indexRow{Name: name, State: "In line", Class: "pending"}
	r, s := w.state.Records[name], w.seen[name]
	if s != nil && s.busy {
		row.State = "Running"
	}
	if s != nil && s.readBy != "" {
		return indexRow{Name: name, State: "A source of " + s.readBy, Class: "done"}
	}
	// While an input may have changed, its earlier figures are not shown.
	if r == nil || r.Outcome == "" || s != nil && (s.changed || s.busy) {
		if s == nil {
			row.State = "Input removed"
		}
		return row
	}
	row.State = stateNames[r.Outcome]
	if s == nil {
		row.State += "; input since removed"
	}
	row.Class, row.Time = string(r.Outcome), r.Time.Format(timeLayout)
	row.Errors = strings.FieldsFunc(r.Error, func(c rune) bool { return c == '\n' })
	if r.Outcome == unattended.Done {
		row.Headlines, row.Exhibits, row.Warnings = r.Headlines, r.Exhibits, r.Warnings
	}
	for _, file := range r.Files {
		row.Links = append(row.Links, indexLink{Name: file, URL: (&url.URL{Path: path.Join(r.Folder, file)}).String()})
	}
	return row
}
