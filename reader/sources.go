package reader

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/internal/pathname"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Source is a file that was read because the input's Sources table names it.
type Source struct {
	Path   string `json:"path"` // from the input's folder if it lies in it, with forward slashes
	SHA256 string `json:"sha256"`
}

// FollowsSources reports whether a Sources table said what was read.
func (b *Book) FollowsSources() bool {
	return slices.ContainsFunc(b.Sheets, func(s *Sheet) bool { return s.listings != nil })
}

// sourceRow is a row of a Sources table.
type sourceRow struct {
	at                 Address // its first cell
	file, sheet, cells Cell
	statement
}

// names spells where the row points.
func (r sourceRow) names() string {
	return r.file.String() + "|" + r.sheet.String() + "|" + r.cells.String()
}

// sourceRows finds the book's Sources tables, and gives their rows.
func (b *Book) sourceRows() (rows []sourceRow) {
	for _, s := range b.Sheets {
		for _, t := range s.findInstructions(sourcesKind) {
			s.instructions = append(s.instructions, t.extent)
			for _, i := range t.rows {
				row := sourceRow{
					at:    t.start(i),
					file:  t.cell(i, "file"),
					sheet: t.cell(i, "sheet"),
					cells: t.cell(i, "range"),
				}
				row.holds, row.segment = t.cell(i, "holds").String(), t.cell(i, "segment").String()
				if row.names() != "||" || row.statement != (statement{}) {
					rows = append(rows, row)
				}
			}
		}
	}
	return rows
}

// join is the state of following a Sources table.
type join struct {
	own     *file
	opt     Options
	folders folders

	files   []*file          // own first
	byPath  map[string]*file // the others
	holders []*Sheet         // of the Sources tables
	sheets  []*Sheet         // in the order in which they are first listed
	faults  Faults
}

// followSources reads what the rows list. It gives the files, each cut down to that, and their sheets in order.
func followSources(ctx context.Context, own *file, rows []sourceRow, opt Options) ([]*file, []*Sheet, error) {
	j := &join{own: own, opt: opt, folders: foldersOf(opt), files: []*file{own}, byPath: map[string]*file{}}
	for _, row := range rows {
		if !slices.Contains(j.holders, row.at.Sheet) {
			j.holders = append(j.holders, row.at.Sheet)
		}
	}
	for _, s := range slices.Concat(j.holders, own.copied.settings) {
		j.list(s, listing{})
	}
	for _, row := range rows {
		err := j.follow(ctx, row)
		if _, isLocked := errors.AsType[*unreadableSource](err); isLocked || ctx.Err() != nil {
			return nil, nil, errors.Join(ctx.Err(), err)
		}
		if fault, isFault := errors.AsType[*Fault](err); isFault {
			j.faults = append(j.faults, fault)
		} else if err != nil {
			j.faults = append(j.faults, Faultf(row.file.At, "%v", err))
		}
	}
	j.keepColumnTables()
	if len(j.faults) > 0 {
		return nil, nil, j.faults
	}
	for _, f := range j.files {
		f.keepOnly(j.sheets)
	}
	nameApart(j.files)
	return j.files, j.sheets, nil
}

func (j *join) follow(ctx context.Context, row sourceRow) error {
	if copies, isCopied := j.own.copied.sources[copiedRow{at: row.at, names: row.names()}]; isCopied {
		return j.followCopies(ctx, row, copies)
	}
	typed := row.file.String()
	if typed == "" {
		return j.listIn(ctx, j.own, row)
	}
	if j.opt.Folder == "" {
		return fmt.Errorf("%s cannot be read, since this input lies in no folder", typed)
	}
	paths, err := j.folders.matches(typed)
	if err != nil {
		return err
	}
	found := false
	for _, path := range paths {
		f, err := j.open(ctx, path)
		switch {
		case err != nil:
			return err
		case isPattern(typed) && (f == j.own || f.hasSources):
			continue
		case f.hasSources && row.cells.Kind == Empty && row.sheet.Kind == Empty:
			return fmt.Errorf("%s has a Sources table of its own, which is not followed; list its files here", typed)
		}
		found = true
		if err := j.listIn(ctx, f, row); err != nil {
			return err
		}
	}
	if !found {
		return fmt.Errorf("no file matches %s; check the name, which starts from this file's folder", typed)
	}
	return nil
}

// open decodes a source, once. All the files together are held to the limits.
func (j *join) open(ctx context.Context, path string) (*file, error) {
	key := pathname.Resolve(path)
	if pathname.Same(path, filepath.Join(j.folders[0], j.own.Name)) {
		return j.own, nil
	}
	if f := j.byPath[key]; f != nil {
		return f, nil
	}
	data, err := j.folders.read(path, j.opt.Limits.Bytes)
	if err != nil {
		return nil, err
	}
	f, err := decodeFile(ctx, filepath.Base(path), data, j.opt)
	if err != nil {
		return nil, err
	}
	f.path, f.hasSources = j.folders.spell(path), f.sourceRows() != nil
	for _, s := range f.Sheets {
		s.File = f.path
	}
	j.byPath[key], j.files = f, append(j.files, f)
	return f, j.checkLimits()
}

func (j *join) checkLimits() error {
	var cells, sheets int
	var text int64
	for _, f := range j.files {
		for _, s := range f.Sheets {
			cells, sheets, text = cells+s.Size(), sheets+1, text+int64(len(s.grid.text))
		}
	}
	switch limits := j.opt.Limits; {
	case cells > limits.Cells:
		return stored.TooLarge(int64(limits.Cells), "cells with its sources")
	case sheets > limits.Sheets:
		return stored.TooLarge(int64(limits.Sheets), "sheets with its sources")
	case text > limits.Bytes:
		return stored.TooLarge(limits.Bytes, "bytes with its sources")
	}
	return nil
}

// listIn lists what a row names in one file.
func (j *join) listIn(ctx context.Context, f *file, row sourceRow) error {
	places, err := f.locate(ctx, row)
	if err != nil {
		return err
	}
	for _, p := range places {
		isSwept := row.sheet.Kind == Empty && len(places) > 1 // by a row that names every sheet
		if !isSwept || !slices.Contains(j.holders, p.sheet) {
			j.list(p.sheet, newListing(row, p.cells))
		}
	}
	return nil
}

func (j *join) list(s *Sheet, l listing) {
	if s.listings == nil {
		j.sheets = append(j.sheets, s)
	}
	if k := slices.IndexFunc(s.listings, l.clashesWith); k >= 0 {
		j.faults = append(j.faults, Faultf(l.row, "row %d lists some of these cells too, so they would count twice; "+
			"keep one of the rows, or give each its own Range", s.listings[k].row.Row))
	}
	s.listings = append(s.listings, l)
}

// keepColumnTables lists the Columns tables on the input's other sheets, which Sources need not name.
func (j *join) keepColumnTables() {
	for _, s := range j.own.Sheets {
		for _, t := range s.findInstructions(columnsKind) {
			j.list(s, listing{cells: t.extent})
		}
	}
}

var defaultSheetName = regexp.MustCompile(`(?i)^(sheet|feuil|feuille|tabelle|hoja|foglio|blad|planilha) ?\d*$`)

// nameApart gives sheets of one name the names of their files too, since a sheet's name may be its segment's.
func nameApart(files []*file) {
	for _, whole := range [...]bool{false, true} {
		count := map[string]int{}
		for _, f := range files {
			for _, s := range f.Sheets {
				count[Key(s.Name)]++
			}
		}
		for _, f := range files[1:] {
			for _, s := range f.Sheets {
				switch {
				case count[Key(s.Name)] == 1:
				case whole:
					s.Name = filepath.Base(filepath.Dir(f.path)) + " " + s.Name
				case defaultSheetName.MatchString(s.Name):
					s.Name = stem(f.Name)
				case f.workbook != nil:
					s.Name = stem(f.Name) + " " + s.Name
				}
				s.Name = strings.TrimPrefix(s.Name, ". ")
			}
		}
	}
}

// SourcePatterns gives the paths, which may hold wildcards, that a file's Sources table names and
// is allowed to. It looks only at the top of each sheet, and gives none for a file that cannot be read.
func SourcePatterns(ctx context.Context, path string, opt Options) (patterns []string) {
	opt.Limits, opt.Folder, opt.topOnly = opt.Limits.filled(), filepath.Dir(path), true
	data, err := readFile(path, opt.Limits)
	if err != nil {
		return nil
	}
	f, err := decodeFile(ctx, filepath.Base(path), data, opt)
	if err != nil {
		return nil
	}
	for _, row := range f.sourceRows() {
		_, isCopied := f.copied.sources[copiedRow{at: row.at, names: row.names()}]
		pattern, err := foldersOf(opt).place(row.file.String())
		if err == nil && !isCopied && row.file.Kind != Empty && !slices.Contains(patterns, pattern) {
			patterns = append(patterns, pattern)
		}
	}
	return patterns
}
