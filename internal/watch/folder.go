package watch

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/prior"
	"github.com/exhibit/exhibit/internal/publish"
)

// folderFor chooses a new input's result folder. It mirrors the input's place in
// the inbox, and never is, holds or lies in another input's.
func (w *watcher) folderFor(name string) string {
	dir := ""
	for part := range strings.SplitSeq(path.Dir(name), "/") {
		dir = path.Join(dir, part)
		for w.isTaken(dir) || publish.IsResult(w.inOut(dir)) && dir != "." {
			dir += "-folder"
		}
	}
	stem := path.Join(dir, pathname.Stem(name))
	folder := stem
	for n := 1; !w.isFree(folder, name); n++ {
		folder = stem + "-" + strings.TrimPrefix(path.Ext(name), ".")
		if n > 1 {
			folder = fmt.Sprintf("%s-%d", folder, n)
		}
	}
	return folder
}

func (w *watcher) inOut(folder string) string {
	return filepath.Join(w.Out, filepath.FromSlash(folder))
}

func (w *watcher) isTaken(folder string) bool {
	for _, r := range w.state.Records {
		if strings.EqualFold(r.Folder, folder) {
			return true
		}
	}
	return strings.EqualFold(folder, indexFile)
}

func (w *watcher) isFree(folder, name string) bool {
	below := strings.ToLower(folder) + "/"
	for _, r := range w.state.Records {
		if strings.HasPrefix(strings.ToLower(r.Folder), below) {
			return false
		}
	}
	if w.isTaken(folder) {
		return false
	}
	if !publish.IsResult(w.inOut(folder)) {
		entries, _ := os.ReadDir(w.inOut(folder)) // absent is as good as empty
		return !slices.ContainsFunc(entries, func(e os.DirEntry) bool { return !batch.IsHidden(e.Name()) })
	}
	// With the state rebuilt, a result stays with the input that gave it.
	if input := publish.ReadRecord(w.inOut(folder)).Input; input != "" {
		holder, inInbox := pathname.Below(w.Inbox, input)
		return !inInbox || pathname.Same(input, w.path(name)) || w.seen[filepath.ToSlash(holder)] == nil
	}
	stored, _, err := prior.Read(w.inOut(folder))
	return err != nil || stored.Input == path.Base(name) || w.seen[path.Join(path.Dir(name), stored.Input)] == nil
}
