// Package biff holds what Excel's two binary formats share: little-endian
// fields, packed numbers, error codes and the tokens of formulas. They are
// specified in Microsoft's [MS-XLS] and [MS-XLSB].
package biff

import (
	"encoding/binary"
	"math"
	"strings"
	"unicode/utf16"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// Fields reads a record's fields in turn. Past the record's end it gives zeros, and Err says so.
type Fields struct {
	Rest  []byte
	short bool
}

// Err reports whether the record was too short for what was read.
func (f *Fields) Err() error {
	if f.short {
		return stored.ErrDamaged
	}
	return nil
}

// Bytes takes n bytes, or none if there are fewer.
func (f *Fields) Bytes(n int) []byte {
	if n < 0 || n > len(f.Rest) {
		f.Rest, f.short = nil, true
		return nil
	}
	taken := f.Rest[:n]
	f.Rest = f.Rest[n:]
	return taken
}

// Uint takes an unsigned integer of up to four bytes.
func (f *Fields) Uint(size int) int {
	n := 0
	for i, b := range f.Bytes(size) {
		n |= int(b) << (8 * i)
	}
	return n
}

// Float takes a number of eight bytes.
func (f *Fields) Float() float64 {
	b := f.Bytes(8)
	if b == nil {
		return 0
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(b))
}

// Packed takes an RkNumber: 30 bits of an integer or of a float's top, perhaps in hundredths.
func (f *Fields) Packed() float64 {
	const inHundredths, isInteger = 1, 2
	bits := uint32(f.Uint(4))
	x := math.Float64frombits(uint64(bits&^3) << 32)
	if bits&isInteger != 0 {
		x = float64(int32(bits) >> 2)
	}
	if bits&inHundredths != 0 {
		return x / 100
	}
	return x
}

// Units takes n characters of UTF-16, which lack their high bytes unless they are wide.
func (f *Fields) Units(units []uint16, n int, wide bool) []uint16 {
	if !wide {
		for _, b := range f.Bytes(n) {
			units = append(units, uint16(b))
		}
		return units
	}
	for b := f.Bytes(2 * n); len(b) > 0; b = b[2:] {
		units = append(units, binary.LittleEndian.Uint16(b))
	}
	return units
}

// Text takes n characters as a string.
func (f *Fields) Text(n int, wide bool) string { return string(utf16.Decode(f.Units(nil, n, wide))) }

// ErrorText spells an error's code as Excel shows it.
func ErrorText(code int) string {
	switch code {
	case 0x00:
		return "#NULL!"
	case 0x07:
		return "#DIV/0!"
	case 0x17:
		return "#REF!"
	case 0x1D:
		return "#NAME?"
	case 0x24:
		return "#NUM!"
	case 0x2A:
		return "#N/A"
	}
	return "#VALUE!"
}

func quote(text, mark string) string { return mark + strings.ReplaceAll(text, mark, mark+mark) + mark }
