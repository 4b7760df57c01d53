package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/methods"
	"github.com/exhibit/exhibit/internal/methodtest"
	"github.com/exhibit/exhibit/reader"
)

// shownPerCase is how many of a case's figures are set beside ours.
const shownPerCase = 3

const validationOpening = `# Validation

The tests hold each method to its cases: inputs with the figures that they must give. This page is made by running those
cases, and a test fails when it is stale. It shows up to three figures of each case, published ones first; the case's
` + "`.expect.csv`" + ` file has them all, with their tolerances.

| Basis | The figure was |
|---|---|
| printed | Published in the source |
| peer | Published by, or run with, other software |
| recomputed | Worked out where the source prints nothing or is in error, by an independent, model-written program in another language. That program is not part of this repository |

The papers were read from scans, so an erratum of one digit may be the scan's and not the paper's.

`

func validationPage(root string) ([]file, error) {
	var body strings.Builder
	total := tally{}
	for _, m := range methods.All() {
		if err := validate(&body, root, m, &total); err != nil {
			return nil, fmt.Errorf("%s: %w", m.ID, err)
		}
	}
	page := fmt.Sprintf("%s%sIn all, the %d methods have %s\n%s", generated, validationOpening, len(methods.All()), total, &body)
	return []file{{filepath.Join("docs", "validation.md"), []byte(page)}}, nil
}

// bases are in the order of their weight as evidence.
var bases = []string{"printed", "peer", "recomputed"}

type tally struct{ cases, refusals, printed, peer, recomputed int }

func (t *tally) add(c methodtest.Case) {
	if t.cases++; c.Refused() {
		t.refusals++
		return
	}
	for _, e := range c.Expected {
		switch e.Basis {
		case "printed":
			t.printed++
		case "peer":
			t.peer++
		default:
			t.recomputed++
		}
	}
}

func (t tally) String() string {
	var figures []string
	for i, n := range []int{t.printed, t.peer, t.recomputed} {
		if n > 0 {
			figures = append(figures, compute.Count.Print(float64(n))+" "+bases[i])
		}
	}
	text := compute.Counted(t.cases, "case", "cases") + ", with " + compute.Enumerate(figures, "and") + " figures."
	if t.refusals > 0 {
		text += fmt.Sprintf(" Of the cases, %d must be refused.", t.refusals)
	}
	return text
}

func validate(b *strings.Builder, root string, m *compute.Method, total *tally) error {
	folder, err := methodtest.CaseFolder(root, m.ID)
	if err != nil {
		return err
	}
	cases, err := methodtest.FindCases(folder)
	if err != nil {
		return err
	}
	var rows strings.Builder
	var own tally
	for _, c := range cases {
		own.add(c)
		if total.add(c); !c.Refused() {
			if err := compare(&rows, c); err != nil {
				return err
			}
		}
	}
	link, _ := filepath.Rel(filepath.Join(root, "docs"), folder) // both lie below root
	fmt.Fprintf(b, "\n## [%s](methods/%s.md)\n\n%s\n\n[Its folder](%s) has %s\n\n", m.Title, m.ID, m.Source, filepath.ToSlash(link), own)
	fmt.Fprintf(b, "| Case | Figure | Expected | Ours | Tolerance | Basis |\n|---|---|---:|---:|---:|---|\n%s", &rows)
	page, err := os.ReadFile(filepath.Join(root, "docs", "methods", m.ID+".md"))
	if _, departures, ok := strings.Cut(string(page), "\n## Departures"); ok {
		departures, _, _ = strings.Cut(departures, "\n## ")
		fmt.Fprintf(b, "\n### Departures%s\n", relink(strings.TrimRight(departures, "\n")))
	}
	return err
}

// relink moves a method page's links up one folder.
func relink(text string) string {
	return strings.NewReplacer("](../", "](", "](http", "](http", "](", "](methods/").Replace(text)
}

func compare(rows *strings.Builder, c methodtest.Case) error {
	a, err := analyze(c)
	if err != nil {
		return err
	}
	cell := strings.NewReplacer("|", " / ", "*", `\*`)
	for _, e := range sampleOf(c.Expected) {
		got, err := methodtest.Lookup(a, e.Table, e.Row, e.Column)
		if err != nil {
			return err
		}
		if !e.Holds(got) {
			return fmt.Errorf("%s does not give %s for %s[%s].%s", c.Path, e.Value, e.Table, e.Row, e.Column)
		}
		basis := e.Basis
		if e.Source != "" && basis != "recomputed" {
			basis += ": " + e.Source
		}
		fmt.Fprintf(rows, "| %s | `%s[%s].%s` | %s | %s | %s | %s |\n", strings.TrimSuffix(filepath.Base(c.Path), ".csv"),
			e.Table, cell.Replace(e.Row), e.Column, e.Value, spellLike(e.Value, got), e.Tolerance, cell.Replace(basis))
	}
	return nil
}

func analyze(c methodtest.Case) (*compute.Analysis, error) {
	book, err := reader.Open(c.Path, compute.ReaderOptions(methods.All()))
	if err != nil {
		return nil, err
	}
	plan, err := compute.NewPlan(book, methods.All(), compute.Options{})
	if err != nil {
		return nil, err
	}
	report, err := plan.Run(context.Background())
	if err != nil {
		return nil, err
	}
	for _, a := range report.Analyses {
		if a.Method.ID == c.Method {
			return a, nil
		}
	}
	return nil, fmt.Errorf("%s gives no analysis by its method", c.Path)
}

// sampleOf picks figures of the best basis that the case has, evenly from first to last.
func sampleOf(expected []methodtest.Expected) (picked []methodtest.Expected) {
	var best []methodtest.Expected
	for _, basis := range bases {
		for _, e := range expected {
			if e.Basis == basis && e.Value != "null" {
				best = append(best, e)
			}
		}
		if best != nil {
			break
		}
	}
	n := min(len(best), shownPerCase)
	for i := range n {
		picked = append(picked, best[i*(len(best)-1)/max(n-1, 1)])
	}
	return picked
}

// spellLike gives our figure with one decimal more than the expected one, but no
// more than seven digits, so that the page is the same on every processor.
func spellLike(expected string, got compute.Value) string {
	if !got.IsNumber() {
		return got.Text()
	}
	digits, percent := strings.CutSuffix(expected, "%")
	x, suffix := got.Float(), ""
	if percent {
		x, suffix = 100*x, "%"
	}
	if _, decimals, _ := strings.Cut(digits, "."); !strings.ContainsAny(digits, "eE") {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'f', len(decimals)+1, 64), 64)
	}
	if x > -1e7 && x < 1e7 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 7, 64), 64)
		return strconv.FormatFloat(compute.Num(x).Float(), 'f', -1, 64) + suffix
	}
	if strings.ContainsAny(digits, "eE") || x > 1e11 {
		return strconv.FormatFloat(x, 'e', 6, 64) + suffix
	}
	return strconv.FormatFloat(x, 'f', 0, 64) + suffix
}
