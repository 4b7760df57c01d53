package reader

import (
	"bytes"
	"context"
	"errors"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/ods"
	"github.com/exhibit/exhibit/reader/internal/opc"
	"github.com/exhibit/exhibit/reader/internal/stored"
	"github.com/exhibit/exhibit/reader/internal/xls"
	"github.com/exhibit/exhibit/reader/internal/xlsb"
	"github.com/exhibit/exhibit/reader/internal/xlsx"
)

var (
	errEmpty  = errors.New("the file is empty; save the data in it and run again")
	errBinary = errors.New("this is neither a workbook nor a text file; save the data as .xlsx or .csv")
	errPDF    = errors.New("this is a PDF file, not a workbook; save the data as .xlsx or .csv")
	errZip    = errors.New(
		"this is a zip archive or a document, not a workbook; unpack it, or save the data as .xlsx or .csv")
)

// compoundFile starts an .xls workbook, or an encrypted one of a later format.
const compoundFile = "\xd0\xcf\x11\xe0"

// cellsBetweenChecks is how often a long read asks whether it has been canceled.
const cellsBetweenChecks = 1 << 14

// A look at the top of a file takes in so many cells of each sheet, or bytes of text.
const (
	topCells = 20_000
	topBytes = 1 << 18
)

// decode fills the file's sheets with untyped cells. The content decides the format, never the extension.
func (f *file) decode(ctx context.Context, data []byte, opt Options) (err error) {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	var opened *stored.Workbook
	switch {
	case int64(len(data)) > opt.Limits.Bytes:
		return stored.TooLarge(opt.Limits.Bytes, "bytes")
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		opened, err = openZipped(ctx, data, opt.Limits)
	case starts(compoundFile) && !isEncrypted(data):
		opened, err = xls.Open(data, stored.Limits(opt.Limits))
	case starts("\x09\x08\x10\x00"):
		opened, err = xls.OpenStream(data, stored.Limits(opt.Limits))
	case starts("\x09\x00\x04\x00"), starts("\x09\x02\x06\x00"), starts("\x09\x04\x06\x00"), starts("\x09\x08\x08\x00"):
		return xls.ErrTooOld
	case starts(compoundFile):
		if data, err = decrypt(data, opt.Password); err != nil {
			return err
		}
		opened, err = openZipped(ctx, data, opt.Limits)
	case starts("%PDF-"):
		return errPDF
	default:
		if opt.topOnly && len(data) > topBytes {
			data = data[:topBytes]
		}
		f.separator, err = f.decodeText(ctx, data, opt.Limits)
		return err
	}
	if err != nil {
		return err
	}
	return f.decodeWorkbook(ctx, opened, opt)
}

func openZipped(ctx context.Context, data []byte, limits Limits) (*stored.Workbook, error) {
	p, err := opc.Open(ctx, data, limits.Bytes)
	if err != nil {
		return nil, err
	}
	main := p.Links("").OfType("officeDocument")
	switch {
	case p.Has(ods.Content):
		return ods.Open(p, stored.Limits(limits))
	case strings.HasSuffix(main, ".bin"):
		return xlsb.Open(p, main, stored.Limits(limits))
	case main == "" || p.Has("word/document.xml") || p.Has("ppt/presentation.xml"):
		return nil, errZip
	}
	return xlsx.Open(p, main, stored.Limits(limits))
}

// isMarkup reports whether a text is HTML or XML, which some systems export as .xls.
func isMarkup(text []byte) bool {
	head := strings.ToLower(trim(string(text[:min(len(text), 256)])))
	for _, tag := range [...]string{"<?xml", "<!doctype", "<html", "<table", "<head", "<meta", "mime-version:"} {
		if strings.HasPrefix(head, tag) {
			return true
		}
	}
	return false
}
