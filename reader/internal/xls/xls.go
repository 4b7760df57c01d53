// Package xls decodes Excel 97-2003 workbooks: BIFF8, as [MS-XLS] specifies it.
package xls

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/richardlehane/mscfb"

	"github.com/exhibit/exhibit/reader/internal/biff"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

var (
	// ErrTooOld is the error for a workbook from before BIFF8.
	ErrTooOld = stored.OtherFormat("a workbook in the format of Excel 95 or earlier")

	errNoWorkbook = errors.New("this is an old Office document, not a workbook; save the data as .xlsx or .csv")
	errEncrypted  = errors.New("this .xls workbook is encrypted, as a password or a protected structure makes it; " +
		stored.SaveAs)
)

// file is what the sheets of a workbook share.
type file struct {
	stream []byte
	limits stored.Limits
	book   stored.Workbook

	starts   []int // of each sheet in the stream; -1 for one that has no cells, such as a chart
	strings  []string
	codes    stored.Formats
	styles   []int // the number format of each
	formulas biff.Formulas
	ownBooks []bool // for each workbook that formulas refer to, whether it is this one
	names    []biff.Name

	// What tells a workbook that was calculated from one that a script wrote.
	hasEngine, hasResult bool
}

// Open reads the workbook in a compound file.
func Open(data []byte, limits stored.Limits) (*stored.Workbook, error) {
	stream, err := workbookStream(data)
	if err != nil {
		return nil, err
	}
	return OpenStream(stream, limits)
}

func workbookStream(data []byte) (stream []byte, err error) {
	defer func() {
		if recover() != nil { // mscfb trusts some of what a damaged file says
			stream, err = nil, stored.ErrDamaged
		}
	}()
	compound, err := mscfb.New(bytes.NewReader(data))
	if err != nil {
		return nil, stored.ErrDamaged
	}
	err = errNoWorkbook
	for _, entry := range compound.File {
		isOld := strings.EqualFold(entry.Name, "Book")
		if len(entry.Path) > 0 || !isOld && !strings.EqualFold(entry.Name, "Workbook") {
			continue
		}
		if entry.Size < 0 || entry.Size > int64(len(data)) {
			return nil, stored.ErrDamaged
		}
		stream = make([]byte, entry.Size)
		if _, err = io.ReadFull(entry, stream); err != nil {
			return nil, stored.ErrDamaged
		}
		if !isOld { // a file may have both, and then this is the newer
			break
		}
	}
	return stream, err
}

// OpenStream reads a workbook's records, which some programs save with no compound file around them.
func OpenStream(stream []byte, limits stored.Limits) (*stored.Workbook, error) {
	const biff8 = 0x0600
	first, err := recordAt(stream, 0)
	if err != nil {
		return nil, err
	}
	if first.id != bofRecord || first.Uint(2) != biff8 {
		return nil, ErrTooOld
	}
	f := &file{stream: stream, limits: limits, codes: stored.Formats{}}
	if _, err := substream(stream, 0, f.global); err != nil {
		return nil, err
	}
	if err := f.survey(); err != nil {
		return nil, err
	}
	f.formulas.Sheets = f.book.Sheets
	f.book.Names, f.book.Decode = f.formulas.Names(f.names), f.decode
	return &f.book, nil
}

// global reads a record of the first substream, which describes the whole workbook.
func (f *file) global(r *record) error {
	switch r.id {
	case filePassRecord:
		return errEncrypted
	case date1904Record:
		f.book.Date1904 = r.Uint(2) == 1
	case recalcIDRecord:
		f.hasEngine = true
	case formatRecord:
		id := r.Uint(2)
		f.codes.Define(id, r.text(r.Uint(2)))
	case xfRecord:
		r.Bytes(2)
		f.styles = append(f.styles, r.Uint(2))
	case boundSheetRecord:
		return f.addSheet(r)
	case sstRecord:
		return f.readStrings(r)
	case supBookRecord:
		const own = 0x0401
		r.Bytes(2)
		f.ownBooks = append(f.ownBooks, r.Uint(2) == own)
	case externSheetRecord:
		f.readLinks(r)
	case lblRecord:
		f.addName(*r)
	}
	return nil
}

func (f *file) addSheet(r *record) error {
	const worksheet = 0
	start, state, kind := r.Uint(4), r.Uint(1), r.Uint(1)
	if kind != worksheet {
		start = -1
	}
	f.starts = append(f.starts, start)
	f.book.Sheets = append(f.book.Sheets, stored.Sheet{Name: r.text(r.Uint(1)), Hidden: state&3 != 0})
	if len(f.starts) > f.limits.Sheets {
		return stored.TooLarge(int64(f.limits.Sheets), "sheets")
	}
	return nil
}

// readStrings goes by the records and not by their count of strings, which some programs get wrong.
func (f *file) readStrings(r *record) error {
	r.Bytes(8)
	for r.Err() == nil && r.more() {
		f.strings = append(f.strings, r.text(r.Uint(2)))
		if len(f.strings) > max(f.limits.Cells, 1<<16) {
			return stored.TooLarge(int64(f.limits.Cells), "cells")
		}
	}
	return nil
}

func (f *file) readLinks(r *record) {
	r.Bytes(2)
	var all biff.Fields
	for r.more() {
		all.Rest = append(all.Rest, r.Bytes(len(r.Rest))...)
	}
	for len(all.Rest) >= 6 {
		book := all.Uint(2)
		f.formulas.Links = append(f.formulas.Links, biff.Link{
			Own:   book < len(f.ownBooks) && f.ownBooks[book],
			First: all.Uint(2),
			Last:  all.Uint(2),
		})
	}
}

// addName takes its own copy of the record, so that a name it cannot read does not refuse the file.
func (f *file) addName(r record) {
	r.Bytes(3)
	length, size := r.Uint(1), r.Uint(2)
	r.Bytes(2)
	sheet := r.Uint(2) - 1
	r.Bytes(4)
	f.names = append(f.names, biff.Name{Name: r.text(length), Sheet: sheet, Tokens: r.Bytes(size)})
}

// survey looks through the sheets for how the workbook was calculated.
func (f *file) survey() error {
	total := 0
	for _, start := range f.starts {
		if start < 0 {
			continue
		}
		end, err := substream(f.stream, start, func(r *record) error {
			switch r.id {
			case calcModeRecord:
				f.book.Stale = f.book.Stale || r.Uint(2) == 0
			case uncalcedRecord:
				f.book.Stale = true
			case formulaRecord:
				r.Bytes(6)
				f.hasResult = f.hasResult || !isPlaceholder(r.Bytes(8))
			}
			return nil
		})
		total += end - start
		if err != nil || total > len(f.stream) { // sheets cannot overlap
			return stored.ErrDamaged
		}
	}
	return nil
}

// isPlaceholder reports whether a formula's result is 0 or the empty text, which scripts save in place of one.
func isPlaceholder(result []byte) bool {
	return string(result) == "\x00\x00\x00\x00\x00\x00\x00\x00" || string(result) == "\x03\x00\x00\x00\x00\x00\xff\xff"
}
