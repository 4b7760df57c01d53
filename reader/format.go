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

// decode fills the book's sheets with untyped cells. The content decides the
// format, never the extension. The separator is 0 for a workbook.
func (b *Book) decode(ctx context.Context, data []byte, opt Options) (separator byte, err error) {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	var file *stored.Workbook
	switch {
	case int64(len(data)) > opt.Limits.Bytes:
		return 0, stored.TooLarge(opt.Limits.Bytes, "bytes")
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		file, err = openZipped(ctx, data, opt.Limits)
	case starts(compoundFile) && !isEncrypted(data):
		file, err = xls.Open(data, stored.Limits(opt.Limits))
	case starts("\x09\x08\x10\x00"):
		file, err = xls.OpenStream(data, stored.Limits(opt.Limits))
	case starts("\x09\x00\x04\x00"), starts("\x09\x02\x06\x00"), starts("\x09\x04\x06\x00"), starts("\x09\x08\x08\x00"):
		return 0, xls.ErrTooOld
	case starts(compoundFile):
		if data, err = decrypt(data, opt.Password); err != nil {
			return 0, err
		}
		file, err = openZipped(ctx, data, opt.Limits)
	case starts("%PDF-"):
		return 0, errPDF
	default:
		return b.decodeText(ctx, data, opt.Limits)
	}
	if err != nil {
		return 0, err
	}
	return 0, b.decodeWorkbook(ctx, file, opt.Limits)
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
