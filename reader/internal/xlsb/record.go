package xlsb

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/exhibit/exhibit/reader/internal/biff"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// The records that are read, under their names in [MS-XLSB] 2.3, less the prefix Brt.
const (
	rowHdr       = 0
	cellBlank    = 1
	cellRk       = 2
	cellError    = 3
	cellBool     = 4
	cellReal     = 5
	cellSt       = 6
	cellIsst     = 7
	fmlaString   = 8
	fmlaNum      = 9
	fmlaBool     = 10
	fmlaError    = 11
	shortBlank   = 12 // 12 to 18 are cellBlank to cellIsst with no column: the next is meant
	shortIsst    = 18
	sstItem      = 19
	nameRecord   = 39
	fmtRecord    = 44
	xfRecord     = 47
	cellRString  = 62
	endSheet     = 130
	beginData    = 145
	endData      = 146
	wbProp       = 153
	bundleSh     = 156
	calcProp     = 157
	mergeCell    = 176
	beginList    = 343
	supBookSrc   = 355
	supSelf      = 357
	supSame      = 358
	externSheet  = 362
	arrFmla      = 426
	shrFmla      = 427
	beginCellXFs = 617
	endCellXFs   = 618
	supAddin     = 667
)

// maxRecord is far more than any cell or formula takes.
const maxRecord = 1 << 24

type record struct {
	biff.Fields
	id int
}

// records hands each record of a part to visit. A record is valid only during the call.
func (f *file) records(part string, visit func(*record) error) error {
	return f.Read(part, func(in *bufio.Reader) error {
		var body []byte
		var r record
		for {
			id, err := binary.ReadUvarint(in)
			if errors.Is(err, io.EOF) {
				return nil
			}
			size, sizeErr := binary.ReadUvarint(in)
			if err != nil || sizeErr != nil || id >= 1<<14 || size > maxRecord {
				return stored.ErrDamaged
			}
			body = slices.Grow(body[:0], int(size))[:size]
			if _, err := io.ReadFull(in, body); err != nil {
				return stored.ErrDamaged
			}
			r = record{Fields: biff.Fields{Rest: body}, id: int(id)}
			if err := visit(&r); err != nil {
				return err
			}
			if err := r.Err(); err != nil {
				return err
			}
		}
	})
}

func (r *record) signed() int { return int(int32(r.Uint(4))) }

// text reads a string, which is empty if it is null.
func (r *record) text() string { return r.Text(max(r.signed(), 0), true) }

func (r *record) area() stored.Range {
	return stored.Range{Top: r.signed() + 1, Bottom: r.signed() + 1, Left: r.signed() + 1, Right: r.signed() + 1}
}

func (r *record) tokens() []byte { return r.Bytes(r.signed()) }
