package reader

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/formula"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// file is one file, decoded: the input, or one of its sources. Its text cells are not yet typed.
type file struct {
	*Book
	workbook  *workbook // nil for text
	separator byte      // of text
	copied    copyRecord

	path       string // of a source, as Source has it
	hasSources bool
}

// decodeFile gives a *Fault, or the context's error, if the file cannot be read at all.
func decodeFile(ctx context.Context, name string, data []byte, opt Options) (*file, error) {
	f := &file{Book: &Book{Name: filepath.Base(name)}}
	if !opt.topOnly {
		sum := sha256.Sum256(data)
		f.SHA256 = hex.EncodeToString(sum[:])
	}
	err := f.decode(ctx, data, opt)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, f.fault(err)
	}
	return f, nil
}

func (f *file) fault(err error) *Fault {
	fault, ok := errors.AsType[*Fault](err)
	if !ok {
		fault = &Fault{Text: err.Error()}
	}
	fault.File = f.Name
	return fault
}

// location is a sheet, and a range of it unless the whole is meant.
type location struct {
	sheet *Sheet
	cells stored.Range
}

// locate finds the sheets and ranges that a row of Sources names in the file.
func (f *file) locate(ctx context.Context, row sourceRow) (places []location, err error) {
	tabs := []int{0}
	index := formula.NewIndex(&stored.Workbook{Sheets: []stored.Sheet{{Name: stem(f.Name)}}})
	if f.workbook != nil {
		index = f.workbook.index
		if tabs, err = f.workbook.tabsNamed(row.sheet); err != nil {
			return nil, err
		}
	}
	typed := strings.TrimPrefix(row.cells.String(), "=")
	for _, tab := range tabs {
		var p location
		if typed != "" {
			on, cells, ok := index.Range(tab, typed)
			if !ok {
				continue
			}
			if on != tab && row.sheet.Kind != Empty {
				return nil, Faultf(row.cells.At, "%s is not on the sheet %s; correct Sheet, or empty it", typed,
					row.sheet)
			}
			tab, p.cells = on, cells
		}
		if p.sheet, err = f.sheet(ctx, tab); err != nil {
			return nil, f.fault(err)
		}
		if p.sheet.hasCellsIn(p.cells) && !slices.Contains(places, p) {
			places = append(places, p)
		}
	}
	switch _, _, isRange := index.Range(tabs[0], typed); {
	case places != nil:
		return places, nil
	case typed != "" && !isRange:
		return nil, Faultf(row.cells.At, "%q is not a range of %s; type one such as C5:I11, "+
			"or the name of a range or a table there", typed, f.Name)
	}
	return nil, Faultf(row.at, "%s has no filled cells where this row points; correct Sheet and Range", f.Name)
}

// tabsNamed gives the sheet with a name, or every one that was read if the cell is empty.
func (w *workbook) tabsNamed(name Cell) (tabs []int, err error) {
	var names []string
	for n, tab := range w.Sheets {
		if name.Kind == Empty && w.tabs[n] != nil {
			tabs = append(tabs, n)
		}
		if name.Kind != Empty && strings.EqualFold(trim(tab.Name), name.String()) {
			return []int{n}, nil
		}
		names = append(names, tab.Name)
	}
	if tabs != nil {
		return tabs, nil
	}
	if n := slices.IndexFunc(w.tabs, func(s *Sheet) bool {
		return s != nil && Key(s.Name) == Key(name.String())
	}); n >= 0 {
		return []int{n}, nil
	}
	if near := Nearest(name.String(), names); near != "" {
		return nil, Faultf(name.At, "%s has no sheet %q; did you mean %s?", w.book.Name, name, near)
	}
	return nil, Faultf(name.At, "%s has no sheet %q; it has %s", w.book.Name, name, shorten(strings.Join(names, ", ")))
}

// sheet gives the file's n-th sheet. One that is hidden is read now, since the user has named it.
func (f *file) sheet(ctx context.Context, n int) (*Sheet, error) {
	w := f.workbook
	if w == nil {
		return f.Sheets[0], nil
	}
	if w.tabs[n] == nil {
		s := w.newSheet(n)
		s.File = cmp.Or(f.path, s.File)
		if err := w.readSheet(ctx, s, n); err != nil {
			return nil, err
		}
		w.tabs[n], f.Sheets = s, append(f.Sheets, s)
		f.Unread = slices.DeleteFunc(f.Unread, func(r Remark) bool { return r.At.Sheet.Name == s.Name })
	}
	return w.tabs[n], nil
}

// keepOnly drops the sheets that are not listed, and the cells outside the listed ranges.
func (f *file) keepOnly(listed []*Sheet) {
	isUnlisted := func(s *Sheet) bool { return !slices.Contains(listed, s) }
	for _, s := range f.Sheets {
		if isUnlisted(s) {
			f.Unread = append(f.Unread, remarkf(Address{Sheet: s}, "Sources does not list this sheet of %s.", f.Name))
		} else {
			f.cutToListings(s)
		}
	}
	f.Sheets = slices.DeleteFunc(f.Sheets, isUnlisted)
	if f.workbook == nil {
		return
	}
	for n, s := range f.workbook.tabs {
		if isUnlisted(s) {
			f.workbook.tabs[n] = nil // so that formulas which refer to it lead nowhere
		}
	}
}

// absorb adds what was noted of another file, or of a trial, to the book.
func (b *Book) absorb(other *Book) {
	b.Unread = append(b.Unread, other.Unread...)
	b.Notes = append(b.Notes, other.Notes...)
	b.Warnings = append(b.Warnings, other.Warnings...)
	b.Faults = append(b.Faults, other.Faults...)
	b.Entries = append(b.Entries, other.Entries...)
}
