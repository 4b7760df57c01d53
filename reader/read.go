// Package reader turns a workbook or a text file into parameters and tables,
// every cell with its address. It knows no method.
//
// Reading is a row of steps, each with its files:
//
//	decode        format.go, text.go, workbook.go bytes to a grid of cells
//	type cells    typing.go, number.go, date.go   one decimal mark and day order to a file
//	find blocks   blocks.go, params.go, body.go   parameters, tables and loose lines
//	find headers  header.go, titles.go, totals.go columns, captions, and rows that are no data
//	recognize     kind.go, role.go, triangle*.go  the kinds of table that methods share
//
// Whatever is not a parameter or a table's row is listed in the Book, and what
// could mean two things is a fault.
package reader

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Options steer reading. The zero value is ready to use.
type Options struct {
	Password string            // for a protected workbook
	Columns  map[string]string // a company's own headers, each with the header it stands for
	Limits   Limits

	// IsParam, IsCaption and IsColumn say whether any method declares a label, a
	// caption or a header, given as typed. They settle blocks that could be
	// parameters or a table, and rows that could be a header or data. Any may be nil.
	IsParam   func(label string) bool
	IsCaption func(caption string) bool
	IsColumn  func(header string) bool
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

// Open reads the file at path. The error is a *Fault or Faults.
func Open(path string, opt Options) (*Book, error) {
	return OpenContext(context.Background(), path, opt)
}

// OpenContext is Open, stopping with the context's error once that is done.
func OpenContext(ctx context.Context, path string, opt Options) (*Book, error) {
	data, err := readFile(path, opt.Limits.filled())
	if err != nil {
		return nil, err
	}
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
// The error, a *Fault, is for a file that cannot be read at all; faults in its
// cells are in Book.Faults.
func Read(name string, data []byte, opt Options) (*Book, error) {
	return ReadContext(context.Background(), name, data, opt)
}

// ReadContext is Read, stopping with the context's error once that is done.
func ReadContext(ctx context.Context, name string, data []byte, opt Options) (*Book, error) {
	opt.Limits = opt.Limits.filled()
	sum := sha256.Sum256(data)
	b := &Book{Name: filepath.Base(name), SHA256: hex.EncodeToString(sum[:])}
	separator, err := b.decode(ctx, data, opt)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		var fault *Fault
		if !errors.As(err, &fault) {
			fault = &Fault{Text: err.Error()}
		}
		fault.File = b.Name
		return nil, fault
	}
	b.typeCells(separator)
	if err := b.findTables(ctx, opt, separator != 0); err != nil {
		return nil, err
	}
	return b, nil
}

// findTables finds the parameters and tables of every sheet.
func (b *Book) findTables(ctx context.Context, opt Options, isText bool) error {
	for _, s := range b.Sheets {
		if err := ctx.Err(); err != nil {
			return err
		}
		first := len(b.Unread)
		findBlocks(b, s, opt, isText, lastWord{})
		for _, t := range s.Tables {
			t.keys = t.nameKeys()
		}
		b.checkUncalculated(s)
		slices.SortStableFunc(b.Unread[first:], func(x, y Remark) int { return cmp.Compare(x.At.Row, y.At.Row) })
	}
	return nil
}

// stem gives a file's name without its extension.
func stem(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }
