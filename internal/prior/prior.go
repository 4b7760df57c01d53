// Package prior finds a book's earlier results in its result folder and that folder's history.
package prior

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/report"
)

// Auto is the word that asks for the prior to be found.
const Auto = "auto"

// Named gives Auto for that word, and otherwise the path that it stands for. Auto is also
// a line of business, so a result folder of that name is still meant where there is one.
func Named(word, path string) string {
	if !strings.EqualFold(word, Auto) {
		return path
	}
	if pathname.Exists(filepath.Join(path, report.ResultsFile)) {
		return pathname.Resolve(path)
	}
	return Auto
}

// Stored is one stored result. It is zero where there is none.
type Stored struct {
	Path      string // of its results.json
	Input     string // its input's path or, from the first release, only its name
	SHA256    string // of its input
	Valuation int    // see Valuation
	Match     Match
}

// Candidates are stored results in the order in which they were written.
type Candidates []Stored

// Choice is what a run at some valuation may take from earlier runs.
type Choice struct {
	Earlier Stored // the latest with an earlier valuation: the prior review
	Same    Stored // the latest at the same valuation, of data since corrected
	Passed  Stored // one that would be the prior review, were it of the same book
}

// Find lists the results in a folder, in the folders of its workbook's
// reruns (review-2, review-3) and in their histories, each set against the book.
func Find(folder, book string) Candidates {
	dirs := append(publish.Earlier(folder), folder)
	for _, rerun := range reruns(folder) {
		dirs = append(append(dirs, publish.Earlier(rerun)...), rerun)
	}
	if len(dirs) > len(publish.Earlier(folder))+1 {
		slices.SortStableFunc(dirs, func(a, b string) int { return publish.Written(a).Compare(publish.Written(b)) })
	}
	var found Candidates
	for _, dir := range dirs {
		if s := describe(dir, book); s.Valuation > 0 {
			found = append(found, s)
		}
	}
	return found
}

var numbered = regexp.MustCompile(`^-\d+$`)

func reruns(folder string) []string {
	entries, _ := os.ReadDir(filepath.Dir(folder)) // with no output folder there are none
	var dirs []string
	for _, e := range entries {
		number, ok := strings.CutPrefix(e.Name(), filepath.Base(folder))
		dir := filepath.Join(filepath.Dir(folder), e.Name())
		if ok && numbered.MatchString(number) && publish.ReadRecord(dir).Book != "" {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

func describe(dir, book string) Stored {
	path, record := filepath.Join(dir, report.ResultsFile), publish.ReadRecord(dir)
	if !pathname.Exists(path) {
		return Stored{}
	}
	if record.Source() != "" {
		return Stored{
			Path:      path,
			Input:     record.Source(),
			SHA256:    record.SHA256,
			Valuation: record.Valuation,
			Match:     Compare(record.Source(), book),
		}
	}
	s := Describe(path)
	if strings.EqualFold(pathname.Stem(s.Input), pathname.Stem(book)) {
		s.Match = Likely
	}
	return s
}

// Describe reads a results file that has no record. One that cannot be read is zero.
func Describe(path string) Stored {
	results, _, err := Read(path)
	if err != nil {
		return Stored{}
	}
	return Stored{Path: path, Input: results.Input, SHA256: results.SHA256, Valuation: Valuation(results)}
}

// At chooses for a run at a valuation. Of several results at one valuation, the last one written counts.
func (c Candidates) At(valuation int) Choice {
	var choice Choice
	for _, s := range c {
		switch {
		case s.Valuation > valuation:
		case s.Match == Other:
			if s.Valuation < valuation && s.Valuation >= choice.Passed.Valuation {
				choice.Passed = s
			}
		case s.Valuation == valuation:
			choice.Same = s
		case s.Valuation >= choice.Earlier.Valuation:
			choice.Earlier = s
		}
	}
	if choice.Passed.Valuation <= choice.Earlier.Valuation {
		choice.Passed = Stored{}
	}
	return choice
}

// Guess gives the likeliest valuation of an input that has yet to be computed:
// the one that it gave before, else one later than all.
func (c Candidates) Guess(sha256 string) int {
	guess := 0
	for _, s := range c {
		if s.SHA256 == sha256 {
			return s.Valuation
		}
		guess = max(guess, s.Valuation+1)
	}
	return guess
}

// Valuation gives the latest valuation of a report's analyses, as 12 × year + month; 0 if none has one.
func Valuation(r *compute.Report) int {
	latest := 0
	for _, a := range r.Analyses {
		var diagonal int
		if date, err := time.Parse("January 2, 2006", a.Valuation); err == nil {
			latest = max(latest, 12*date.Year()+int(date.Month()))
		} else if _, err := fmt.Sscanf(a.Valuation, "diagonal %d", &diagonal); err == nil {
			latest = max(latest, 12*(diagonal+1))
		}
	}
	return latest
}

// Read reads the results in a result folder, or in the file itself.
func Read(path string) (*compute.Report, []byte, error) {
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
