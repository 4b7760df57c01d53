// Package spreadsheet holds what the result workbook and a filled form both
// need of Excel: number formats, legal text, and saving to the same bytes each time.
package spreadsheet

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const contentTypes = "[Content_Types].xml"

// Save writes a workbook with its parts in a fixed order, which excelize leaves to chance.
// BenchmarkSave shows why rows are spliced in as they were compressed. Any rows go into the worksheets, which
// must be empty, in the order in which these were made.
func Save(w io.Writer, f *excelize.File, rows ...*Rows) error {
	byPart := map[string]*Rows{}
	for i, r := range rows {
		byPart[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)] = r
	}
	f.SetZipWriter(func(w io.Writer) excelize.ZipWriter { return &archive{out: w, rows: byPart} })
	return f.Write(w)
}

// archive gathers the parts, and writes them all at the end.
type archive struct {
	out   io.Writer
	rows  map[string]*Rows
	parts []*part
}

type part struct {
	name string
	bytes.Buffer
}

func (a *archive) Create(name string) (io.Writer, error) {
	a.parts = append(a.parts, &part{name: name})
	return a.parts[len(a.parts)-1], nil
}

func (a *archive) AddFS(fs.FS) error { return errors.ErrUnsupported }

var defaultType = regexp.MustCompile(`<Default [^>]*>(</Default>)?`)

func sortDefaults(types []byte) []byte {
	defaults := defaultType.FindAll(types, -1)
	slices.SortFunc(defaults, bytes.Compare)
	return defaultType.ReplaceAllFunc(types, func([]byte) (next []byte) {
		next, defaults = defaults[0], defaults[1:]
		return next
	})
}

func (a *archive) Close() error {
	slices.SortFunc(a.parts, func(p, q *part) int { return strings.Compare(p.name, q.name) })
	out := zip.NewWriter(a.out)
	deflater, err := flate.NewWriter(nil, flate.BestSpeed)
	for i := 0; i < len(a.parts) && err == nil; i++ {
		err = a.pack(out, deflater, a.parts[i])
	}
	return errors.Join(err, out.Close())
}

func (a *archive) pack(out *zip.Writer, deflater *flate.Writer, p *part) error {
	const firstDay = 1<<5 | 1 // of 1980, as MS-DOS counts
	header := &zip.FileHeader{Name: p.name, Method: zip.Deflate, CreatorVersion: 20, ReaderVersion: 20}
	header.ModifiedDate = firstDay //nolint:staticcheck // CreateRaw ignores Modified
	data := p.Bytes()
	if p.name == contentTypes {
		data = sortDefaults(data)
	}
	var packed bytes.Buffer
	deflate := func(data []byte, end func() error) error {
		header.CRC32 = crc32.Update(header.CRC32, crc32.IEEETable, data)
		header.UncompressedSize64 += uint64(len(data))
		deflater.Reset(&packed)
		_, err := deflater.Write(data)
		return errors.Join(err, end())
	}
	if rows := a.rows[p.name]; rows != nil {
		at := bytes.Index(data, []byte("</sheetData>"))
		if at < 0 {
			return errors.New(p.name + " has no place for rows")
		}
		if err := deflate(data[:at], deflater.Flush); err != nil {
			return err
		}
		rows.finish()
		packed.Write(rows.packed.Bytes())
		header.CRC32 = joinCRC(header.CRC32, rows.crc, rows.size)
		header.UncompressedSize64 = uint64(at + rows.size)
		data = data[at:]
	}
	if err := deflate(data, deflater.Close); err != nil {
		return err
	}
	header.CompressedSize64 = uint64(packed.Len())
	w, err := out.CreateRaw(header)
	if err == nil {
		_, err = packed.WriteTo(w)
	}
	return err
}

// joinCRC gives the checksum of A then B. It is affine, so crc(A B) = crc(A 0…0) ^ crc(0…0) ^ crc(B).
func joinCRC(a, b uint32, sizeOfB int) uint32 {
	var zeros [4096]byte
	var none uint32
	for ; sizeOfB > 0; sizeOfB -= len(zeros) {
		some := zeros[:min(sizeOfB, len(zeros))]
		a, none = crc32.Update(a, crc32.IEEETable, some), crc32.Update(none, crc32.IEEETable, some)
	}
	return a ^ none ^ b
}
