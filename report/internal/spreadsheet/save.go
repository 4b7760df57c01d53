// Package spreadsheet holds what the result workbook and a filled form both
// need of Excel: number formats, legal text, and saving to the same bytes each time.
package spreadsheet

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"errors"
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
func Save(w io.Writer, f *excelize.File) error {
	f.SetZipWriter(func(w io.Writer) excelize.ZipWriter { return &archive{out: w} })
	return f.Write(w)
}

// archive compresses each part as it comes, and writes them all at the end.
type archive struct {
	out      io.Writer
	parts    []*part
	deflater *flate.Writer
	open     *part
	types    bytes.Buffer
}

type part struct {
	header zip.FileHeader
	packed bytes.Buffer
}

func (a *archive) Create(name string) (io.Writer, error) {
	if name == contentTypes {
		return &a.types, nil
	}
	return a, a.begin(name)
}

func (a *archive) begin(name string) (err error) {
	if err := a.end(); err != nil {
		return err
	}
	const firstDay = 1<<5 | 1 // of 1980, as MS-DOS counts
	a.open = &part{header: zip.FileHeader{Name: name, Method: zip.Deflate, CreatorVersion: 20, ReaderVersion: 20}}
	a.open.header.ModifiedDate = firstDay //nolint:staticcheck // CreateRaw ignores Modified
	a.parts = append(a.parts, a.open)
	if a.deflater == nil {
		a.deflater, err = flate.NewWriter(&a.open.packed, flate.BestSpeed)
		return err
	}
	a.deflater.Reset(&a.open.packed)
	return nil
}

func (a *archive) Write(data []byte) (int, error) {
	h := &a.open.header
	h.CRC32, h.UncompressedSize64 = crc32.Update(h.CRC32, crc32.IEEETable, data), h.UncompressedSize64+uint64(len(data))
	return a.deflater.Write(data)
}

func (a *archive) end() error {
	if a.open == nil {
		return nil
	}
	err := a.deflater.Close()
	a.open.header.CompressedSize64, a.open = uint64(a.open.packed.Len()), nil
	return err
}

func (a *archive) AddFS(fs.FS) error { return errors.ErrUnsupported }

var defaultType = regexp.MustCompile(`<Default [^>]*>(</Default>)?`)

func (a *archive) Close() error {
	defaults := defaultType.FindAllString(a.types.String(), -1)
	slices.Sort(defaults)
	types := defaultType.ReplaceAllStringFunc(a.types.String(), func(string) (next string) {
		next, defaults = defaults[0], defaults[1:]
		return next
	})
	if err := a.begin(contentTypes); err != nil {
		return err
	}
	_, err := io.WriteString(a, types)
	if err := errors.Join(err, a.end()); err != nil {
		return err
	}
	slices.SortFunc(a.parts, func(p, q *part) int { return strings.Compare(p.header.Name, q.header.Name) })
	out := zip.NewWriter(a.out)
	for _, p := range a.parts {
		w, err := out.CreateRaw(&p.header)
		if err != nil {
			return err
		}
		if _, err := p.packed.WriteTo(w); err != nil {
			return err
		}
	}
	return out.Close()
}
