package audit

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/internal/batch"
	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/internal/publish"
	"github.com/exhibit/exhibit/reader"
	"github.com/exhibit/exhibit/report"
	"github.com/exhibit/exhibit/report/form"
	"github.com/exhibit/exhibit/report/xlsx"
)

// State is what was found of one of a folder's files.
type State int

// The states. Those from Changed on fail a verification.
const (
	AsWritten State = iota // byte for byte
	Resaved                // a workbook with other bytes, but the same figures
	Unchecked              // no hash of it was recorded
	Changed                // Cells names what differs, if it is a workbook that could be compared
	Entered                // a workbook in which entries have been typed since; Cells names them with the figures that follow
	Missing
)

// File is the check of one file.
type File struct {
	Name  string
	State State
	Cells []CellChange
	// Inexact says that the workbook as it was written could not be made again byte for byte, so that
	// some of Cells may differ for another reason: the version, or an input that is no longer here.
	Inexact bool
}

// Holds reports whether nothing was found against the file.
func (f File) Holds() bool { return f.State < Changed }

// checkFiles checks every file that the record lists, and names the others. The fresh
// report shows what a workbook held when it was written, if its figures are the stored ones.
func (f folder) checkFiles(fresh *compute.Report, figuresHold bool) []File {
	names := f.record.Names()
	entries, _ := os.ReadDir(f.dir) // what cannot be listed is checked by the record alone
	for _, e := range entries {
		if !e.IsDir() && !batch.IsHidden(e.Name()) && e.Name() != report.ResultsFile &&
			!slices.Contains(names, e.Name()) {
			names = append(names, e.Name())
		}
	}
	var files []File
	for _, name := range slices.DeleteFunc(names, publish.IsNotice) {
		file := File{Name: name, State: Changed}
		switch {
		case !pathname.Exists(filepath.Join(f.dir, name)):
			file.State = Missing
		case f.record.IsUnchanged(f.dir, name):
			file.State = AsWritten
		case f.record.Files[name] == "":
			file.State = Unchecked
		}
		if figuresHold && (file.State == Changed || file.State == Unchecked) {
			f.compareWorkbook(&file, fresh)
		}
		if file.State == Changed && f.hasNewEntries(name) {
			file.State = Entered
		}
		files = append(files, file)
	}
	return files
}

func (f folder) compareWorkbook(file *File, fresh *compute.Report) {
	_ = batch.Safely(func() error { // what cannot be compared stays as its hash has it
		written, err := f.writeAgain(file.Name, fresh)
		if written == nil || err != nil {
			return err
		}
		cells, err := compareCells(written, filepath.Join(f.dir, file.Name))
		if err == nil {
			file.Inexact = publish.Sum(written) != f.record.Files[file.Name]
			file.judge(cells)
		}
		return err
	})
}

// hasNewEntries reports whether a workbook's entry cells differ from those that its run read.
func (f folder) hasNewEntries(name string) bool {
	if name != filepath.Base(f.workbook()) {
		return false
	}
	book, err := reader.Open(filepath.Join(f.dir, name), reader.Options{})
	if err != nil {
		return false
	}
	return len(book.Entries) != len(f.stored.Entries) ||
		slices.ContainsFunc(book.Entries, func(now reader.TypedEntry) bool {
			return !slices.ContainsFunc(f.stored.Entries, func(listed compute.ListedEntry) bool {
				was := listed.Typed()
				isSame := was.Cell.Number == now.Cell.Number &&
					(was.Cell.Kind == reader.Number || was.Cell.String() == now.Cell.String())
				return was.Label == now.Label && slices.Equal(was.Key, now.Key) && isSame
			})
		})
}

// judge says what a workbook's changed cells amount to.
func (f *File) judge(cells []CellChange) {
	f.Cells = cells
	switch {
	case len(cells) == 0:
		f.State = Resaved
	case f.State == Unchecked: // with no hash, the difference may be the versions'
		f.Cells = nil
	case f.Inexact && !slices.ContainsFunc(cells, CellChange.IsFigure):
		f.State = Resaved
	}
}

// writeAgain makes a workbook of the folder anew; nil if the file is none that can be.
func (f folder) writeAgain(name string, fresh *compute.Report) ([]byte, error) {
	again, stored := *fresh, f.stored
	again.Input = stored.Input
	again.SHA256 = stored.SHA256
	again.Version = stored.Version
	again.Entries = stored.Entries
	again.Title = stored.Title
	again.Identity, again.Warnings, again.Notes = stored.Identity, stored.Warnings, stored.Notes
	again.Recognized, again.LeftOut, again.Unread = stored.Recognized, stored.LeftOut, stored.Unread
	var written bytes.Buffer
	switch template := filepath.Base(f.record.Template); {
	case name == filepath.Base(f.workbook()):
		_, err := xlsx.Write(&written, &again, xlsx.Options{Paper: f.record.Paper})
		return written.Bytes(), err
	case f.record.Template != "" && strings.HasSuffix(name, "-"+template):
		blank, err := os.ReadFile(f.record.Template)
		if err == nil {
			err = form.Fill(&written, template, blank, &again)
		}
		return written.Bytes(), err
	}
	return nil, nil
}
