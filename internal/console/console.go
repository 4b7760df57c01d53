// Package console prints what the commands have to say.
package console

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
)

// Clean keeps a user's text from steering the terminal.
func Clean(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return ' '
		}
		return r
	}, text)
}

func printf(w io.Writer, format string, args ...any) {
	fmt.Fprint(w, Clean(fmt.Sprintf(format, args...)))
}

// Result prints a file's headline figures and where its reports are.
func Result(w io.Writer, r batch.Result) {
	const mostWarnings = 5
	printf(w, "%s\n", r.Input)
	for _, h := range r.Headlines {
		var figures []string
		for _, f := range h.Figures {
			figures = append(figures, f.Label+" "+f.Value)
		}
		printf(w, "  %s\n", h.Analysis)
		if figures != nil {
			printf(w, "    %s\n", strings.Join(figures, "; "))
		}
	}
	for _, warning := range r.Warnings[:min(len(r.Warnings), mostWarnings)] {
		printf(w, "  Warning: %s\n", warning)
	}
	if more := len(r.Warnings) - mostWarnings; more > 0 {
		printf(w, "  The report has %s.\n", compute.Counted(more, "more warning", "more warnings"))
	}
	for _, name := range r.Files {
		printf(w, "  Wrote %s\n", filepath.Join(r.Folder, name))
	}
	for _, note := range r.Notes {
		printf(w, "  %s\n", note)
	}
}

// Failure prints why a file has no new results.
func Failure(w io.Writer, r batch.Result) {
	printf(w, "%s\n", strings.Join(append([]string{r.Error}, r.Notes...), "\n"))
}

// Plan prints what was recognized where, and what would run.
func Plan(w io.Writer, path string, plan *compute.Plan) {
	outline := plan.Outline()
	var recognized, planned, leftOut []string
	for _, r := range outline.Recognized {
		recognized = append(recognized, fmt.Sprintf("Sheet %s, %s: %s", r.Sheet, r.Range, r.As))
		for _, why := range r.Why {
			recognized = append(recognized, "  "+why)
		}
	}
	for _, p := range plan.Planned() {
		line := p.Method.ID + " (" + p.Method.Title + ")"
		if p.At.Sheet != nil {
			line += ", asked for in " + p.At.String()
		}
		planned = append(planned, line)
	}
	for _, o := range outline.LeftOut {
		leftOut = append(leftOut, o.Method+": "+o.Reason)
	}
	printf(w, "%s\n", path)
	list(w, "Recognized", recognized)
	list(w, "Would run", planned)
	list(w, "Left out", leftOut)
	list(w, "Unread", outline.Unread)
	list(w, "Notes", outline.Notes)
	list(w, "Warnings", plan.Warnings())
}

func list(w io.Writer, heading string, lines []string) {
	if len(lines) > 0 {
		printf(w, "%s:\n  %s\n", heading, strings.Join(lines, "\n  "))
	}
}

// Methods lists the methods with the question that each answers.
func Methods(w io.Writer, methods []*compute.Method) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, m := range methods {
		unasked := ""
		if m.Unasked != "" {
			unasked = "*"
		}
		fmt.Fprintf(table, "%s%s\t%s\n", m.ID, unasked, m.Question)
	}
	fmt.Fprintln(table, "\n* runs unasked where the tables allow. `exhibit methods ID` gives a method's inputs.")
	return table.Flush()
}

// Bar is a progress bar that appears only at a terminal, and only once the work has proved long.
type Bar struct {
	out   io.Writer
	start time.Time
	bar   *progressbar.ProgressBar
}

// NewBar makes a bar that draws on w.
func NewBar(w io.Writer) *Bar {
	if f, ok := w.(*os.File); !ok || !term.IsTerminal(int(f.Fd())) {
		return &Bar{}
	}
	return &Bar{out: w, start: time.Now()}
}

// Set shows the share of the work that is done.
func (b *Bar) Set(done float64) {
	const steps, patience = 1000, 500 * time.Millisecond
	if b.out == nil || time.Since(b.start) < patience {
		return
	}
	if b.bar == nil {
		b.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(b.out),
			progressbar.OptionSetDescription("Working"),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetPredictTime(false),
			progressbar.OptionClearOnFinish())
	}
	_ = b.bar.Set(int(done * steps)) // a bar that cannot be drawn stops nothing
}

// Clear makes way for other output.
func (b *Bar) Clear() {
	if b.bar != nil {
		_ = b.bar.Clear()
	}
}
