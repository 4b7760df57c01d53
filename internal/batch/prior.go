package batch

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/prior"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
)

// priorResults are the stored results that a run is compared with. They are zero if there are none.
type priorResults struct {
	report *compute.Report
	data   []byte // as stored
	dir    string // the result folder that they lie in
	// entries were typed in the workbook of an earlier run at today's valuation.
	entries []compute.ListedEntry
}

func readPrior(path string) (priorResults, error) {
	stored, data, err := prior.Read(path)
	dir := path
	if filepath.Base(path) == report.ResultsFile {
		dir = filepath.Dir(path)
	}
	return priorResults{report: stored, data: data, dir: dir}, err
}

// readNamedPrior looks past a refusal that has displaced a folder's result.
func readNamedPrior(path string) (priorResults, error) { return readPrior(publish.LastResult(path)) }

// priorIsOwn reports whether the prior that was named is the folder that the task replaces.
func (o Options) priorIsOwn(task Task) bool {
	return pathname.Same(o.Prior, task.Folder) || pathname.Same(o.Prior, filepath.Join(task.Folder, report.ResultsFile))
}

func (o Options) findsPrior(task Task) bool { return o.Prior == prior.Auto || o.priorIsOwn(task) }

// describe says which prior was found.
func (p priorResults) describe() string {
	if p.report == nil {
		return "This input has no results at an earlier valuation, so there is no prior."
	}
	i := slices.IndexFunc(p.report.Analyses, func(a *compute.Analysis) bool { return a.Valuation != "" })
	return fmt.Sprintf("The prior is the result of %s at %s.", p.report.Input, p.report.Analyses[max(i, 0)].Valuation)
}

// compute runs the methods on a book, and gives the prior that it took.
func (r *Runner) compute(
	ctx context.Context, task Task, book *reader.Book, progress func(float64),
) (*compute.Report, priorResults, error) {
	runWith := func(earlier priorResults) (*compute.Report, error) {
		plan, err := r.plan(book, earlier, progress)
		if err != nil {
			return nil, err
		}
		return plan.Run(ctx)
	}
	if own := filepath.Join(task.Origin, publish.PriorFile); r.Prior == "" && task.Origin != "" &&
		pathname.Exists(own) {
		earlier, err := readPrior(own) // a result workbook keeps the prior that it was made with
		if err != nil {
			return nil, earlier, err
		}
		rep, err := runWith(earlier)
		return rep, earlier, err
	}
	if !r.findsPrior(task) {
		rep, err := runWith(r.prior)
		if err == nil && r.prior.report != nil && prior.Valuation(rep) > 0 {
			rep.Warnings = append(rep.Warnings, r.namedPriorCautions(task)...)
		}
		return rep, r.prior, err
	}
	// The valuation is known only once the methods have run. A wrong guess at it costs a second run.
	candidates := r.candidates(task)
	var (
		rep     *compute.Report
		earlier priorResults
		err     error
	)
	choice := candidates.At(candidates.Guess(book.SHA256))
	for range 2 {
		taken := choice
		earlier, err = readChoice(taken)
		if err == nil {
			rep, err = runWith(earlier)
		}
		if err != nil {
			return nil, earlier, err
		}
		choice = candidates.At(prior.Valuation(rep))
		if choice.Earlier == taken.Earlier && choice.Same == taken.Same {
			break
		}
	}
	r.explain(rep, task, choice)
	return rep, earlier, nil
}

// readChoice reads the prior review, and the entries of a run whose data have since been corrected.
func readChoice(choice prior.Choice) (earlier priorResults, err error) {
	if choice.Earlier.Path != "" {
		earlier, err = readPrior(choice.Earlier.Path)
	}
	if choice.Same.Path == "" || err != nil {
		return earlier, err
	}
	same, err := readPrior(choice.Same.Path)
	if err == nil {
		earlier.entries = same.report.Entries
	}
	return earlier, err
}

// candidates lists the results among which the task's prior is to be found.
func (r *Runner) candidates(task Task) prior.Candidates {
	if task.Origin != "" && r.Prior == prior.Auto {
		// What a result workbook was compared with counts above all else at that valuation.
		compared := prior.Describe(filepath.Join(task.Origin, publish.PriorFile))
		compared.Match = prior.Same
		all := append(prior.Find(home(task.Origin), task.book()), compared)
		return slices.DeleteFunc(all, func(s prior.Stored) bool { return s.Valuation == 0 })
	}
	candidates := prior.Find(task.Folder, task.book())
	if r.Prior == prior.Auto {
		return candidates
	}
	// The user has vouched for the folder.
	for i, c := range candidates {
		candidates[i].Match = max(c.Match, prior.Likely)
		if filepath.Dir(c.Path) == task.Folder {
			candidates[i].Match = prior.Same
		}
	}
	return candidates
}

const checkBook = " Check that they are of the same business."

// explain says in the report what is unsure about a prior that was found, or why there is none.
func (r *Runner) explain(rep *compute.Report, task Task, choice prior.Choice) {
	warn := func(format string, args ...any) { rep.Warnings = append(rep.Warnings, fmt.Sprintf(format, args...)) }
	taken := choice.Earlier
	switch {
	case taken.Match == prior.Likely && !filepath.IsAbs(taken.Input):
		warn("The prior results are of a file named %s, and do not record its folder."+checkBook, taken.Input)
	case taken.Match == prior.Likely:
		warn("The prior results are of %s, and this input is %s."+checkBook, apart(taken.Input, task.book()),
			apart(task.book(), taken.Input))
	case taken.Path == "" && r.Prior != prior.Auto && prior.Valuation(rep) > 0:
		warn("The folder that was named as the prior has no results at an earlier valuation, so none are used.")
	}
	if choice.Passed.Path != "" {
		warn("The result folder has earlier results of another input, %s. They are not used as the prior.",
			apart(choice.Passed.Input, task.book()))
	}
}

// namedPriorCautions warns of a named prior that may not be what the user meant.
func (r *Runner) namedPriorCautions(task Task) []string {
	var cautions []string
	if publish.Notice(r.Prior) != "" {
		cautions = append(cautions, "The latest run on the prior's input failed, so the results before that are used.")
	}
	source := publish.ReadRecord(r.prior.dir).Source()
	isOther := !strings.EqualFold(pathname.Stem(r.prior.report.Input), pathname.Stem(task.book()))
	name := r.prior.report.Input
	if source != "" {
		isOther = prior.Compare(source, task.book()) == prior.Other
		name = apart(source, task.book())
	}
	if r.SharedPrior && isOther {
		cautions = append(cautions, "The prior results are of another input, "+name+"."+checkBook)
	}
	return cautions
}

// apart gives as much of the end of a path as tells it from another, since a report is no place for whole paths.
func apart(path, other string) string {
	if filepath.Base(path) == path && !pathname.Exists(path) {
		return path
	}
	parts, others := pathname.Parts(pathname.Resolve(path)), pathname.Parts(pathname.Resolve(other))
	n := 1
	for n < min(len(parts), len(others))-1 && parts[len(parts)-n] == others[len(others)-n] {
		n++
	}
	return strings.Join(parts[len(parts)-n:], "/")
}
