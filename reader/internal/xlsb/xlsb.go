// Package xlsb decodes Excel's binary workbooks, as [MS-XLSB] specifies them.
package xlsb

import (
	"bytes"

	"github.com/exhibit/exhibit/reader/internal/biff"
	"github.com/exhibit/exhibit/reader/internal/opc"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// file is what the sheets of a workbook share.
type file struct {
	*opc.Package
	links  opc.Links
	limits stored.Limits
	book   stored.Workbook

	parts    []string // of each sheet; "" for one that has no cells, such as a chart
	strings  []string
	formats  []stored.Format // by style
	formulas biff.Formulas
	ownBooks []bool // for each workbook that formulas refer to, whether it is this one
	names    []biff.Name
}

// Open reads all that the sheets share, starting from the package's main part.
func Open(p *opc.Package, main string, limits stored.Limits) (*stored.Workbook, error) {
	f := &file{Package: p, links: p.Links(main), limits: limits}
	if err := f.records(main, f.global); err != nil {
		return nil, err
	}
	if err := f.readFormats(f.links.OfType("styles")); err != nil {
		return nil, err
	}
	if err := f.readStrings(f.links.OfType("sharedStrings")); err != nil {
		return nil, err
	}
	f.formulas.Wide, f.formulas.Sheets = true, f.book.Sheets
	f.readTables()
	f.book.Names, f.book.Decode = f.formulas.Names(f.names), f.decode
	return &f.book, nil
}

func (f *file) global(r *record) error {
	switch r.id {
	case wbProp:
		f.book.Date1904 = r.Uint(4)&1 != 0
	case calcProp:
		const manual, someUncalculated = 0, 1 << 4
		r.Bytes(4)
		mode := r.Uint(4)
		r.Bytes(16)
		f.book.Stale = mode == manual || r.Uint(1)&someUncalculated != 0
	case bundleSh:
		return f.addSheet(r)
	case supSelf, supSame, supBookSrc, supAddin:
		f.ownBooks = append(f.ownBooks, r.id == supSelf || r.id == supSame)
	case externSheet:
		for r.Bytes(4); len(r.Rest) >= 12; {
			book := r.signed()
			f.formulas.Links = append(f.formulas.Links, biff.Link{
				Own:   book >= 0 && book < len(f.ownBooks) && f.ownBooks[book],
				First: r.signed(),
				Last:  r.signed(),
			})
		}
	case nameRecord:
		r.Bytes(5)
		f.names = append(f.names, biff.Name{Sheet: r.signed(), Name: r.text(), Tokens: bytes.Clone(r.tokens())})
	}
	return nil
}

func (f *file) addSheet(r *record) error {
	state := r.Uint(4)
	r.Bytes(4)
	link := f.links.WithID(r.text())
	if link.ID != "" && !link.Is("worksheet") {
		link.Target = ""
	} else if !f.Has(link.Target) && state == 0 {
		return stored.ErrDamaged
	}
	f.parts = append(f.parts, link.Target)
	f.book.Sheets = append(f.book.Sheets, stored.Sheet{Name: r.text(), Hidden: state != 0})
	if len(f.parts) > f.limits.Sheets {
		return stored.TooLarge(int64(f.limits.Sheets), "sheets")
	}
	return nil
}

func (f *file) readFormats(part string) error {
	if !f.Has(part) {
		return nil
	}
	codes, ofCells := stored.Formats{}, false
	return f.records(part, func(r *record) error {
		switch r.id {
		case fmtRecord:
			codes.Define(r.Uint(2), r.text())
		case beginCellXFs, endCellXFs:
			ofCells = r.id == beginCellXFs
		case xfRecord:
			if ofCells {
				r.Bytes(2)
				f.formats = append(f.formats, codes.Of(r.Uint(2)))
			}
		}
		return nil
	})
}

func (f *file) readStrings(part string) error {
	if !f.Has(part) {
		return nil
	}
	return f.records(part, func(r *record) error {
		if r.id == sstItem {
			r.Bytes(1)
			f.strings = append(f.strings, r.text())
		}
		if len(f.strings) > max(f.limits.Cells, 1<<16) {
			return stored.TooLarge(int64(f.limits.Cells), "cells")
		}
		return nil
	})
}

// readTables finds the Excel tables. One that cannot be read is passed over: its cells are still read.
func (f *file) readTables() {
	f.formulas.Tables = map[int]stored.Table{}
	for sheet, part := range f.parts {
		for _, link := range f.Links(part) {
			if part == "" || !link.Is("table") {
				continue
			}
			table, id := stored.Table{Sheet: sheet}, 0
			err := f.records(link.Target, func(r *record) error {
				if r.id == beginList {
					table.Range = r.area()
					r.Bytes(4)
					id, table.HeaderRows, table.TotalRows = r.Uint(4), r.Uint(4), r.Uint(4)
					r.Bytes(32)
					r.text()
					table.Name = r.text()
				}
				return nil
			})
			if err == nil && table.Range.Valid() {
				f.formulas.Tables[id], f.book.Tables = table, append(f.book.Tables, table)
			}
		}
	}
}
