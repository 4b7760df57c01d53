package schedule

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/prior"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/report"
)

// input is one of a job's files in some quarter.
type input struct {
	path    string
	pattern string // the entry of the job's inputs that names it
	quarter quarter
	arrived bool
	ran     string // the SHA-256 that it had when this run last took it
}

// inputs lists a quarter's files: those that are there, and those that the job names and are not yet.
func (j job) inputs(q quarter) (all []input, missing error) {
	seen := map[string]bool{}
	for _, pattern := range j.Inputs {
		path := q.fill(pattern)
		files, err := batch.Expand([]string{path}, q.fill(j.Out))
		missing = errors.Join(missing, err)
		arrived := len(files) > 0
		if !arrived && batch.IsInput(filepath.Base(path)) && !strings.ContainsAny(path, "*?") {
			files = []string{path}
		}
		for _, file := range files {
			if key := pathname.Resolve(file); !seen[key] {
				seen[key] = true
				all = append(all, input{path: file, pattern: pattern, quarter: q, arrived: arrived})
			}
		}
	}
	return all, missing
}

// at gives the same book's path in another quarter.
func (in input) at(q quarter) string {
	parts := pathname.Parts(in.path)
	for i, part := range pathname.Parts(in.pattern) {
		if i == len(parts) {
			break
		}
		if parts[i] == in.quarter.fill(part) {
			parts[i] = q.fill(part)
			continue
		}
		for piece := range strings.FieldsFuncSeq(part, func(r rune) bool { return r == '*' || r == '?' }) {
			if q.fill(piece) == piece {
				continue
			}
			own := regexp.MustCompile("(?i)" + regexp.QuoteMeta(in.quarter.fill(piece)))
			if at := own.FindStringIndex(parts[i]); at != nil {
				parts[i] = parts[i][:at[0]] + q.fill(piece) + parts[i][at[1]:]
			}
		}
	}
	return filepath.Join(parts...)
}

// gave reports whether a result is this input's, in a quarter so many back. A folder
// from the first release has no record, and is known by the hash of the file that is still there.
func (in input) gave(h holding, back quarter) bool {
	path := in.at(in.quarter - back)
	if !strings.EqualFold(filepath.Base(h.Input), filepath.Base(path)) {
		return false
	}
	if h.isRecorded {
		return pathname.Same(h.Input, path) || !pathname.Exists(path) &&
			strings.EqualFold(h.Input, pathname.Resolve(path))
	}
	if back == 0 && in.ran != "" && in.ran == h.SHA256 {
		return true
	}
	sum, err := publish.Digest(path)
	return err == nil && sum == h.SHA256
}

// holding is a result folder in a job's output. Without a record its Input is only a name.
type holding struct {
	batch.Holding
	isRecorded bool
}

func holdings(out string, files []string) []holding {
	var all []holding
	for _, h := range batch.Holdings(out, files) {
		isRecorded := h.Input != ""
		if !isRecorded {
			stored := prior.Describe(filepath.Join(publish.LastResult(h.Folder), report.ResultsFile))
			h.Input, h.SHA256 = stored.Input, stored.SHA256
		}
		if !isRecorded || h.Name == filepath.Base(h.Folder) { // else it was copied, and put by
			all = append(all, holding{Holding: h, isRecorded: isRecorded})
		}
	}
	return all
}

// assignment is an input with its result folder, and with its results of the previous quarter.
type assignment struct {
	input
	task     batch.Task
	previous string   // a result folder; "" if there is none
	orphans  []string // folders that may hold its earlier results
}

// assign gives each input a folder that does not depend on which others have
// arrived: the one that it has, else one named as in the previous quarter, else one that no other input holds.
func (j job) assign(q quarter, inputs []input) []assignment {
	var files, previousFiles []string
	for _, in := range inputs {
		files, previousFiles = append(files, in.path), append(previousFiles, in.at(q-1))
	}
	out := q.fill(j.Out)
	now, before := holdings(out, files), holdings((q-1).fill(j.Out), previousFiles)
	claims, all := j.claims(now, inputs), make([]assignment, len(inputs))
	for i, in := range inputs {
		all[i].input = in
		k := slices.IndexFunc(before, func(h holding) bool { return in.gave(h, 1) })
		if k < 0 {
			continue
		}
		all[i].previous = before[k].Folder
		name := filepath.Base(before[k].Folder)
		isFree := !pathname.Exists(filepath.Join(out, name))
		if claims.Own[in.path] == "" && isFree && pathname.Stem(in.path) == pathname.Stem(previousFiles[i]) {
			claims.Own[in.path] = name
		}
	}
	for i, task := range batch.Assign(files, out, claims) {
		all[i].task = task
		if all[i].previous == "" && j.isQuarterly() {
			j.guessPrevious(&all[i], before, inputs)
		}
	}
	for _, h := range now {
		if !h.isRecorded && !slices.ContainsFunc(all, func(a assignment) bool { return a.task.Folder == h.Folder }) {
			noteOrphan(h, all)
		}
	}
	return all
}

// noteOrphan notes a folder from the first release whose input has changed since, and now goes to another.
func noteOrphan(h holding, all []assignment) {
	for i, a := range all {
		if strings.EqualFold(filepath.Base(a.path), h.Input) && publish.Notice(h.Folder) == "" {
			all[i].orphans = append(all[i].orphans, h.Folder)
		}
	}
}

// claims says which input holds each folder. Where every quarter goes to one folder, an earlier quarter's counts.
func (j job) claims(folders []holding, inputs []input) batch.Claims {
	const quartersBack = 12
	claims := batch.Claims{Own: map[string]string{}}
	for _, h := range folders {
		owner := slices.IndexFunc(inputs, func(in input) bool {
			if claims.Own[in.path] != "" || !strings.EqualFold(filepath.Base(h.Input), filepath.Base(in.path)) {
				return false
			}
			for back := range quarter(quartersBack) {
				if in.gave(h, back) {
					return true
				}
			}
			return false
		})
		switch name := filepath.Base(h.Folder); {
		case owner >= 0:
			claims.Own[inputs[owner].path] = name
		case h.isRecorded && j.isAnothers(h, inputs):
			claims.Taken = append(claims.Taken, name)
		}
	}
	return claims
}

// isAnothers reports whether a folder that none of the inputs gave must be left to the file that did.
// It need not where that was saved under another extension since, or is gone from where the job no longer looks.
func (j job) isAnothers(h holding, inputs []input) bool {
	exists := pathname.Exists(h.Input)
	if slices.ContainsFunc(inputs, func(in input) bool {
		if isResaved(h.Input, in.path) {
			return !exists
		}
		return isResaved(h.Input, in.at(in.quarter-1))
	}) {
		return false
	}
	return exists || slices.ContainsFunc(j.Inputs, func(pattern string) bool {
		if i := strings.IndexAny(pattern, "*?{"); i >= 0 {
			pattern = filepath.Dir(pattern[:i] + "x")
		}
		return pathname.Within(pattern, h.Input)
	})
}

// isResaved reports whether two paths differ in nothing but their extension.
func isResaved(a, b string) bool {
	return pathname.Same(strings.TrimSuffix(a, filepath.Ext(a)), strings.TrimSuffix(b, filepath.Ext(b)))
}

// guessPrevious looks for the previous quarter's results where nothing proves whose they are. It takes
// them only if they can be no other input's, and the report says whatever is unsure.
func (j job) guessPrevious(a *assignment, before []holding, inputs []input) {
	path := a.at(a.quarter - 1)
	stem := pathname.Stem(path)
	earlier, _ := j.inputs(a.quarter - 1) // they may all have been removed
	hasTwin := slices.ContainsFunc(slices.Concat(inputs, earlier), func(in input) bool {
		other := in.at(a.quarter - 1)
		return strings.EqualFold(pathname.Stem(other), stem) && !isResaved(other, path)
	})
	name := strings.Replace(filepath.Base(a.task.Folder), pathname.Stem(a.path), stem, 1)
	for _, h := range before {
		switch held := filepath.Base(h.Folder); {
		case slices.ContainsFunc(inputs, func(in input) bool { return in.gave(h, 1) }):
		case h.isRecorded && isResaved(h.Input, path):
			a.previous = h.Folder
			a.task.Caution = "The prior results are of " + filepath.Base(h.Input) +
				". Check that it is the same business."
			return
		case !h.isRecorded && strings.EqualFold(held, name) && (!hasTwin || !strings.EqualFold(held, stem)):
			a.previous, a.task.Caution = h.Folder, ""
			if strings.EqualFold(held, stem) && filepath.Dir(a.path) != filepath.Dir(a.quarter.fill(a.pattern)) {
				a.task.Caution = "The prior results are of a file named " + h.Input +
					", and do not record its folder. Check that they are of the same business."
			}
			return
		case !h.isRecorded && strings.EqualFold(held, stem):
			a.task.Caution = "The previous quarter's results of " + h.Input +
				" do not record which input of that name gave them, so they are not used as the prior."
		}
	}
}

// quarterFile says which quarter a folder holds, where every quarter goes to the same one.
func quarterFile(folder string) string {
	return filepath.Join(filepath.Dir(folder), "."+filepath.Base(folder)+".quarter")
}

// sharesFolder reports whether the previous quarter's run went to the same folder.
func (j job) sharesFolder(a assignment) bool {
	sameName := pathname.Stem(a.path) == pathname.Stem(a.at(a.quarter-1))
	return j.isQuarterly() && sameName && a.quarter.fill(j.Out) == (a.quarter-1).fill(j.Out)
}

// prior gives the previous quarter's results; "" if there are none.
func (j job) prior(a assignment) string {
	path := filepath.Join(a.previous, report.ResultsFile)
	if j.sharesFolder(a) {
		held, _ := os.ReadFile(quarterFile(a.task.Folder)) // none means no earlier run
		last := publish.LastResult(a.task.Folder)
		source := publish.ReadRecord(last).Source()
		isPrevious := isResaved(source, a.at(a.quarter-1)) || source == "" && a.previous == a.task.Folder
		switch {
		case string(held) == a.quarter.String() && (source == "" || isResaved(source, a.path)):
			path = filepath.Join(last, publish.PriorFile) // a second run of this quarter keeps the first one's prior
		case string(held) == (a.quarter-1).String() && isPrevious:
			path = filepath.Join(last, report.ResultsFile)
		default:
			return ""
		}
	} else if a.previous == "" {
		return ""
	}
	if !pathname.Exists(path) {
		return ""
	}
	return path
}
