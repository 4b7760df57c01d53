package xls

import (
	"unicode/utf16"

	"github.com/exhibit/exhibit/reader/internal/biff"
	"github.com/exhibit/exhibit/reader/internal/stored"
)

// The records that are read, under their names in [MS-XLS] 2.3.
const (
	formulaRecord     = 0x0006
	eofRecord         = 0x000A
	calcModeRecord    = 0x000D
	externSheetRecord = 0x0017
	lblRecord         = 0x0018
	date1904Record    = 0x0022
	filePassRecord    = 0x002F
	continueRecord    = 0x003C
	uncalcedRecord    = 0x005E
	boundSheetRecord  = 0x0085
	mulRkRecord       = 0x00BD
	rStringRecord     = 0x00D6
	xfRecord          = 0x00E0
	mergeCellsRecord  = 0x00E5
	sstRecord         = 0x00FC
	labelSstRecord    = 0x00FD
	supBookRecord     = 0x01AE
	recalcIDRecord    = 0x01C1
	numberRecord      = 0x0203
	labelRecord       = 0x0204
	boolErrRecord     = 0x0205
	stringRecord      = 0x0207
	arrayRecord       = 0x0221
	rkRecord          = 0x027E
	formatRecord      = 0x041E
	shrFmlaRecord     = 0x04BC
	bofRecord         = 0x0809
)

// record is one record, and the stream after it, where Continue records may carry it on.
type record struct {
	biff.Fields
	id    int
	start int // of its header, in the stream
	end   int
	after []byte
}

func recordAt(stream []byte, start int) (record, error) {
	if start < 0 || start > len(stream) {
		return record{}, stored.ErrDamaged
	}
	f := biff.Fields{Rest: stream[start:]}
	r := record{id: f.Uint(2), start: start}
	r.Rest = f.Bytes(f.Uint(2))
	r.end, r.after = len(stream)-len(f.Rest), f.Rest
	return r, f.Err()
}

// substream visits the records between a BOF and its EOF. Those of an embedded
// chart, which has numbers and labels of its own, are passed over.
func substream(stream []byte, start int, visit func(*record) error) (end int, err error) {
	var r record
	for depth := 0; ; start = r.end {
		if r, err = recordAt(stream, start); err != nil {
			return 0, err
		}
		switch {
		case r.id == bofRecord:
			depth++
		case depth == 0:
			return 0, stored.ErrDamaged
		case r.id == eofRecord:
			depth--
			if depth == 0 {
				return r.end, nil
			}
		case depth == 1:
			if err := visit(&r); err != nil {
				return 0, err
			}
			if err := r.Err(); err != nil {
				return 0, err
			}
		}
	}
}

// more moves on to the next Continue record if this one is used up, and reports whether anything is left.
func (r *record) more() bool {
	for len(r.Rest) == 0 {
		next, err := recordAt(r.after, 0)
		if err != nil || next.id != continueRecord {
			return false
		}
		r.Rest, r.after = next.Rest, next.after
	}
	return true
}

// skip passes over bytes that may run on into Continue records.
func (r *record) skip(n int) {
	for n > len(r.Rest) {
		n -= len(r.Bytes(len(r.Rest)))
		if !r.more() {
			break
		}
	}
	r.Bytes(n)
}

// text reads a string of n characters, from its flags on. Where it runs on
// into a Continue record, that starts with a flag for the width of the rest.
func (r *record) text(n int) string {
	const isWide, hasPhonetics, hasRuns = 1, 4, 8
	if n == 0 && len(r.Rest) == 0 {
		return ""
	}
	flags, extra := r.Uint(1), 0
	if flags&hasRuns != 0 {
		extra += 4 * r.Uint(2)
	}
	if flags&hasPhonetics != 0 {
		extra += r.Uint(4)
	}
	var units []uint16
	for r.Err() == nil {
		width := 1 + flags&isWide
		units = r.Units(units, min(n-len(units), len(r.Rest)/width), width == 2)
		if len(units) == n {
			break
		}
		r.Rest = nil
		r.more()
		flags = r.Uint(1)
	}
	r.skip(extra)
	return string(utf16.Decode(units))
}
