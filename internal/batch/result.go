package batch

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/prior"
	"github.com/exhibit/exhibit/internal/publish"
)

// Task is one input and its result folder.
type Task struct {
	Input, Folder string
	// Origin is the result folder in which the input lies, if it is that folder's workbook.
	Origin  string `json:",omitempty"`
	Caution string `json:",omitempty"` // a warning for the report, from whoever set the task
}

// Result is what came of a task. It is small, whatever the size of the report.
type Result struct {
	Task
	SHA256    string     `json:",omitempty"`
	Headlines []Headline `json:",omitempty"`
	Warnings  []string   `json:",omitempty"`
	Notes     []string   `json:",omitempty"` // about the folder, not the figures
	Files     []string   `json:",omitempty"` // in the folder
	Digest    string     `json:",omitempty"` // of the folder's record, as this run left it
	Error     string     `json:",omitempty"`
	// Refused says that the error lies in the input, so that trying again is no use.
	Refused bool `json:",omitempty"`
	// Aborted says that the work ran out of time or was killed, so that trying again is costly.
	Aborted bool `json:",omitempty"`
}

// Headline is an analysis's leading figures, in print.
type Headline struct {
	Analysis  string   `json:"analysis"`
	Figures   []Figure `json:"figures"`
	Valuation string   `json:"valuation,omitempty"`
	Units     string   `json:"units,omitempty"`
}

// Figure is a label and its value.
type Figure struct {
	Label string `json:"label"`
	Value string `json:"value"`
}

// Headlines gives a report's leading figures.
func Headlines(r *compute.Report) []Headline {
	amounts := strings.Trim(r.Identity.Currency+", "+r.Identity.Units, ", ")
	var all []Headline
	for _, a := range r.Analyses {
		h := Headline{
			Analysis:  a.Heading(),
			Valuation: cmp.Or(a.Valuation, r.Identity.ValuationDate),
			Units:     cmp.Or(a.Units, "Amounts in "+cmp.Or(amounts, "the input's units")),
		}
		for _, row := range a.Headlines {
			if item := a.Summary.Rows[row]; !item[1].IsNull() {
				h.Figures = append(h.Figures, Figure{Label: item[0].Label(), Value: item[1].Print(compute.Number)})
			}
		}
		all = append(all, h)
	}
	return all
}

func allWarnings(r *compute.Report) []string {
	warnings := slices.Clone(r.Warnings)
	for _, a := range r.Analyses {
		for _, w := range a.Warnings {
			if !slices.Contains(warnings, w) {
				warnings = append(warnings, w)
			}
		}
	}
	return warnings
}

// book gives the file that the task's data first came in.
func (t Task) book() string {
	if t.Origin == "" {
		return t.Input
	}
	return cmp.Or(publish.ReadRecord(t.Origin).Source(), t.Input)
}

// record says what a task's folder is to hold.
func (r *Runner) record(result Result) publish.Record {
	record := publish.Record{Input: result.Input, SHA256: result.SHA256, Watched: r.Mode == Watched}
	if result.Origin != "" {
		record.Book = result.book()
	}
	return record
}

// noteReplaced says where a user's own work, or another's results, went.
func (r *Runner) noteReplaced(result *Result, replaced publish.Replaced) {
	note := func(format string, args ...any) { result.Notes = append(result.Notes, fmt.Sprintf(format, args...)) }
	for _, name := range replaced.Edited {
		note("%s had been changed since it was written. It is kept, as %s.", name, filepath.Join(replaced.Place, name))
	}
	was := replaced.Record.Source()
	if was != "" && replaced.Place != "" && prior.Compare(was, result.book()) == prior.Other {
		note("The folder held the results of another input, %s. They are now in %s.", was, replaced.Place)
	}
	if replaced.Record.Watched && r.Mode == Manual {
		note("A watcher keeps this folder. It will put its own results back, and move these to %s; "+
			"name another folder with --out.", filepath.Join(result.Folder, publish.History))
	}
	if result.Origin != "" && pathname.Same(filepath.Dir(home(result.Origin)), filepath.Dir(result.Folder)) {
		note("The workbook stays as it is, and the new results are in %s.", result.Folder)
	}
}
