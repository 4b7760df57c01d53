// Package reader turns a workbook or a text file into parameters and tables,
// every cell with its address. It knows no method.
package reader

import (
	"errors"
	"iter"
)

// Options steer reading. The zero value is ready to use.
type Options struct {
	Password string            // for a protected workbook
	Columns  map[string]string // a company's own headers, each with the header it stands for
	Limits   Limits
}

// Limits bound the size of an input. A zero field takes its default.
type Limits struct {
	Bytes  int64 // unpacked; 1 GiB
	Cells  int   // filled; 50 million
	Sheets int   // 1,000
}

// ResultMark is the defined name, scoped to a sheet, by which a workbook says
// that the sheet holds results or guidance and is no input.
const ResultMark = "exhibit_not_input"

// Open reads the file at path. The error is a *Fault or Faults.
func Open(path string, opt Options) (*Book, error) { return nil, errors.ErrUnsupported }

// Read reads a file's bytes. The name serves for messages and as a caption.
func Read(name string, data []byte, opt Options) (*Book, error) { return nil, errors.ErrUnsupported }

type grid struct{}

func (grid) cells(*Sheet) iter.Seq[Cell] { return func(func(Cell) bool) {} }
func (grid) size() int                   { return 0 }
