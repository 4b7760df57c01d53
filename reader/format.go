package reader

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

const saveAs = "open it in a spreadsheet program and save it as .xlsx"

var (
	errEmpty   = errors.New("the file is empty; save the data in it and run again")
	errBinary  = errors.New("this is neither a workbook nor a text file; save the data as .xlsx or .csv")
	errDamaged = errors.New("the workbook is truncated or damaged; copy it again, or " + saveAs)
)

func tooLarge(limit int64, things string) error {
	return errors.New(message.NewPrinter(language.English).Sprintf(
		"the file is past the limit of %d %s; split it, or raise the limit in the configuration", limit, things))
}

func otherFormat(what string) error { return fmt.Errorf("this is %s; %s", what, saveAs) }

// decode fills the book's sheets with untyped cells. The content decides the
// format, never the extension. The separator is 0 for a workbook.
func (b *Book) decode(data []byte, opt Options) (separator byte, err error) {
	starts := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }
	switch {
	case int64(len(data)) > opt.Limits.Bytes:
		return 0, tooLarge(opt.Limits.Bytes, "bytes")
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		return 0, b.decodeWorkbook(data, opt.Limits)
	case starts("\xd0\xcf\x11\xe0"):
		if data, err = decrypt(data, opt.Password); err != nil {
			return 0, err
		}
		return 0, b.decodeWorkbook(data, opt.Limits)
	case starts("%PDF-"):
		return 0, errors.New("this is a PDF file, not a workbook; save the data as .xlsx or .csv")
	}
	return b.decodeText(data, opt.Limits)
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
