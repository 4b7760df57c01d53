package batch

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/publish"
)

// Holding is a result folder that exists, with its record.
type Holding struct {
	Folder string
	publish.Record
}

// Holdings lists the result folders in out that may be named after one of the files.
func Holdings(out string, files []string) []Holding {
	stems := map[string]bool{}
	for _, f := range files {
		stems[strings.ToLower(pathname.Stem(f))] = true
	}
	entries, _ := os.ReadDir(out) // it need not exist yet
	var holdings []Holding
	for _, e := range entries {
		folder := filepath.Join(out, e.Name())
		if !IsHidden(e.Name()) && hasStem(strings.ToLower(e.Name()), stems) && publish.IsResult(folder) {
			holdings = append(holdings, Holding{Folder: folder, Record: publish.ReadRecord(folder)})
		}
	}
	return holdings
}

// hasStem reports whether a name is a stem with any hyphenated words before and after it.
func hasStem(name string, stems map[string]bool) bool {
	words := strings.Split(name, "-")
	for from := range words {
		for to := from + 1; to <= len(words); to++ {
			if stems[strings.Join(words[from:to], "-")] {
				return true
			}
		}
	}
	return false
}

// Claims says whose the folders in an output folder already are.
type Claims struct {
	Own   map[string]string // files, each with the name of its folder
	Taken []string          // the names of folders that other inputs hold
}

// Tasks gives each file a result folder of its own in out. An input keeps the folder
// that it has, and a result workbook that is run where it lies gets the next free one.
// That is beside its own wherever it lies, unless outIsAsked says that the user has chosen out.
func Tasks(files []string, out string, outIsAsked bool) []Task {
	byName := map[string][]Holding{}
	for _, h := range Holdings(out, files) {
		key := strings.ToLower(filepath.Base(h.Input))
		byName[key] = append(byName[key], h)
	}
	claims := Claims{Own: map[string]string{}}
	for _, f := range files {
		for _, h := range byName[strings.ToLower(filepath.Base(f))] {
			// A folder that was renamed or copied has been put by, and is nobody's.
			if h.Name == filepath.Base(h.Folder) && claims.Own[f] == "" && pathname.Same(h.Input, f) {
				claims.Own[f] = h.Name
			}
		}
	}
	tasks := Assign(files, out, claims)
	for i, t := range tasks {
		origin := originOf(t.Input)
		tasks[i].Origin = origin
		if origin != "" && (!outIsAsked || pathname.Within(out, origin) || pathname.Within(origin, out)) {
			tasks[i].Folder = nextFree(home(origin), slices.Concat(tasks[:i], tasks[i+1:]))
		}
	}
	return tasks
}

// originOf gives the result folder whose workbook a file is; "" if there is none.
func originOf(file string) string {
	dir := filepath.Dir(file)
	if dir == "." || filepath.Base(dir) == ".." {
		dir = pathname.Resolve(dir)
	}
	isWorkbook := strings.EqualFold(filepath.Base(file), filepath.Base(current(dir))+".xlsx")
	if !isWorkbook || !publish.IsResult(dir) {
		return ""
	}
	return dir
}

// current gives the result folder in whose history a folder lies, or else the folder itself.
func current(dir string) string {
	above := filepath.Dir(filepath.Dir(dir))
	if slices.Contains(publish.Earlier(above), dir) {
		return above
	}
	return dir
}

// home gives the folder of a book's first results: review, for review-2 and for a folder in the history of either.
func home(origin string) string {
	dir := current(origin)
	if publish.ReadRecord(origin).Book == "" {
		return dir
	}
	first, hasNumber := strings.CutSuffix(strings.TrimRight(dir, "0123456789"), "-")
	if !hasNumber || !publish.IsResult(first) {
		return dir
	}
	return first
}

func nextFree(first string, others []Task) string {
	for n := 2; ; n++ {
		folder := fmt.Sprintf("%s-%d", first, n)
		isPromised := slices.ContainsFunc(others, func(t Task) bool { return pathname.Same(t.Folder, folder) })
		if !pathname.Exists(folder) && !isPromised {
			return folder
		}
	}
}

// Assign names each file's result folder by its stem, unless it has one already. Files
// with the same stem are told apart by their folder, else their extension, else a number.
func Assign(files []string, out string, claims Claims) []Task {
	n := namer{byStem: map[string][]string{}, taken: map[string]bool{}, others: map[string]bool{}}
	for _, f := range files {
		key := strings.ToLower(pathname.Stem(f))
		n.byStem[key] = append(n.byStem[key], f)
		// A folder that holds an input must not be moved to history.
		if rel, ok := pathname.Below(out, f); ok {
			top, _, _ := strings.Cut(filepath.ToSlash(rel), "/")
			n.taken[strings.ToLower(top)] = true
		}
	}
	for _, name := range claims.Taken {
		n.taken[strings.ToLower(name)], n.others[strings.ToLower(name)] = true, true
	}
	names := make([]string, len(files))
	for i, f := range files {
		if own := claims.Own[f]; own != "" && !n.taken[strings.ToLower(own)] {
			names[i], n.taken[strings.ToLower(own)] = own, true
		}
	}
	tasks := make([]Task, len(files))
	for i, f := range files {
		if names[i] == "" {
			names[i] = n.name(f)
		}
		tasks[i] = Task{Input: f, Folder: filepath.Join(out, names[i])}
	}
	return tasks
}

// namer hands out names. Its keys are in lower case.
type namer struct {
	byStem map[string][]string
	taken  map[string]bool
	others map[string]bool // held by inputs that are not among the files
}

func (n namer) name(file string) string {
	stem := pathname.Stem(file)
	dir := filepath.Dir(pathname.Resolve(file))
	elsewhere, beside := n.others[strings.ToLower(stem)], false
	for _, twin := range n.byStem[strings.ToLower(stem)] {
		isBeside := filepath.Dir(pathname.Resolve(twin)) == dir
		elsewhere = elsewhere || !isBeside
		beside = beside || isBeside && twin != file
	}
	name := stem
	if elsewhere {
		name = pathname.Stem(filepath.Base(dir)+".x") + "-" + name
	}
	if beside {
		name += "-" + strings.TrimPrefix(filepath.Ext(file), ".")
	}
	unique := name
	for number := 2; ; number++ {
		key := strings.ToLower(unique)
		if !n.taken[key] && (unique == stem || n.byStem[key] == nil) {
			n.taken[key] = true
			return unique
		}
		unique = fmt.Sprintf("%s-%d", name, number)
	}
}
