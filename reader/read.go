// Package reader turns a workbook or a text file into parameters and tables,
// every cell with its address. It knows no method.
//
// Reading is a row of steps, each with its files:
//
//	decode        format.go, text.go, workbook.go bytes to a grid of cells
//	follow        sources.go, instructions.go     what Sources lists, and what Columns says
//	type cells    typing.go, number.go, date.go   one decimal mark and day order to a file
//	find blocks   blocks.go, params.go, body.go   parameters, tables and loose lines
//	find headers  header.go, titles.go, totals.go columns, captions, and rows that are no data
//	find shapes   kind.go, role.go, triangle*.go  the kind that a table's own words and values make it
//
// Whatever is not a parameter or a table's row is listed in the Book, and what
// could mean two things is a fault.
package reader

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Options steer reading. The zero value is ready to use.
type Options struct {
	Password string            // for a protected workbook
	Columns  map[string]string // a company's own headers, each with the header it stands for
	Limits   Limits

	// Folder is where the paths in a Sources table start. Open takes the file's own if it is "";
	// Read then opens no other file. Paths may lead out of it only into SourceRoots.
	Folder      string
	SourceRoots []string

	// IsParam, IsCaption and IsColumn say whether any method declares a label, a
	// caption or a header, given as typed. They settle blocks that could be
	// parameters or a table, and rows that could be a header or data. Any may be nil.
	IsParam   func(label string) bool
	IsCaption func(caption string) bool
	IsColumn  func(header string) bool

	topOnly bool // only the top of each sheet is wanted
}

// Limits bound the size of an input. A zero field takes its default.
type Limits struct {
	Bytes  int64 // unpacked; 1 GiB
	Cells  int   // filled; 50 million
	Sheets int   // 1,000
}

// filled supplies the defaults, and keeps within what a grid can index.
func (l Limits) filled() Limits {
	return Limits{min(cmp.Or(l.Bytes, 1<<30), math.MaxInt32), min(cmp.Or(l.Cells, 50_000_000), math.MaxInt32), cmp.Or(l.Sheets, 1000)}
}

// Defined names, each scoped to a sheet, by which a workbook of results reads
// as its input did.
const (
	// ResultMark says that the sheet holds results or guidance and is no input.
	ResultMark = "exhibit_not_input"
	// SheetNameMark holds, as a string constant, the Name of the sheet that was copied.
	SheetNameMark = "exhibit_sheet_name"
	// FileNameMark holds, as a string constant, the FirstFile of the sheet that was copied.
	FileNameMark = "exhibit_file_name"
)

// Open reads the file at path. The error is a *Fault or Faults, unless a source is locked.
func Open(path string, opt Options) (*Book, error) {
	return OpenContext(context.Background(), path, opt)
}

// OpenContext is Open, stopping with the context's error once that is done.
func OpenContext(ctx context.Context, path string, opt Options) (*Book, error) {
	data, err := readFile(path, opt.Limits.filled())
	if err != nil {
		return nil, err
	}
	opt.Folder = cmp.Or(opt.Folder, filepath.Dir(path))
	return ReadContext(ctx, filepath.Base(path), data, opt)
}

func readFile(path string, limits Limits) ([]byte, error) {
	name := filepath.Base(path)
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return nil, &Fault{File: name, Text: "this is a folder or a device; name a workbook or a CSV file"}
	}
	if err == nil && info.Size() > limits.Bytes {
		return nil, &Fault{File: name, Text: stored.TooLarge(limits.Bytes, "bytes").Error()}
	}
	data, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, &Fault{File: path, Text: "there is no such file; check the name and the folder"}
	case err != nil:
		return nil, &Fault{File: name, Text: "the file cannot be opened (" + cmp.Or(errors.Unwrap(err), err).Error() +
			"); close it in other programs and check its permissions"}
	}
	return data, nil
}

// Read reads a file's bytes. The name serves for messages and as a caption.
// The error, a *Fault or Faults, is for a file or a source that cannot be read
// at all; faults in its cells are in Book.Faults.
func Read(name string, data []byte, opt Options) (*Book, error) {
	return ReadContext(context.Background(), name, data, opt)
}

// ReadContext is Read, stopping with the context's error once that is done.
func ReadContext(ctx context.Context, name string, data []byte, opt Options) (*Book, error) {
	opt.Limits = opt.Limits.filled()
	own, err := decodeFile(ctx, name, data, opt)
	if err != nil {
		return nil, err
	}
	b, files, sheets := own.Book, []*file{own}, own.Sheets
	if rows := b.sourceRows(); rows != nil {
		if files, sheets, err = followSources(ctx, own, rows, opt); err != nil {
			return nil, err
		}
	}
	for _, f := range files {
		f.typeCells(f.separator)
		if f != own && len(f.Sheets) > 0 {
			b.absorb(f.Book)
			b.Sources = append(b.Sources, Source{Path: f.path, SHA256: f.SHA256})
		}
	}
	b.Sheets = sheets
	if err := b.findTables(ctx, opt); err != nil {
		return nil, err
	}
	return b, nil
}

// stem gives a file's name without its extension.
func stem(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }
