package reader

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// guarded runs a call into excelize, which may panic on a malformed file.
func guarded(call func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = stored.ErrDamaged
		}
	}()
	return call()
}

// decrypt opens a compound file, which is a protected workbook or an old one.
func decrypt(data []byte, password string) (plain []byte, err error) {
	stream := strings.Join(strings.Split("EncryptedPackage", ""), "\x00") // in UTF-16
	if !bytes.Contains(data, []byte(stream)) {
		return nil, stored.OtherFormat("an Excel 97-2003 workbook (.xls) or another old Office file")
	}
	if password == "" {
		return nil, errors.New("the workbook is protected by a password; set EXHIBIT_PASSWORD to it, or save a copy without one")
	}
	err = guarded(func() (err error) {
		plain, err = excelize.Decrypt(data, &excelize.Options{Password: password})
		return err
	})
	if err != nil || !bytes.HasPrefix(plain, []byte("PK\x03\x04")) {
		return nil, errors.New("the password does not open the workbook; check EXHIBIT_PASSWORD, or save a copy without a password")
	}
	return plain, nil
}

// maxCalculated bounds the time spent on formulas that were saved without values.
const maxCalculated = 200_000

// calculator works out such formulas. It opens the workbook on first use.
type calculator struct {
	data  []byte
	limit int64
	file  *excelize.File
	count int
}

// value gives a formula's result as untyped text, or an Error cell.
func (c *calculator) value(sheet string, at Address) (Cell, error) {
	if c.count++; c.count > maxCalculated {
		return Cell{}, Faultf(at, "more than 200,000 formulas were saved without their values; %s", stored.SaveAs)
	}
	if c.file == nil {
		err := guarded(func() (err error) {
			// Equal limits keep excelize from unpacking into temporary files.
			c.file, err = excelize.OpenReader(bytes.NewReader(c.data), excelize.Options{RawCellValue: true, UnzipSizeLimit: c.limit, UnzipXMLSizeLimit: c.limit})
			return err
		})
		if err != nil {
			return Cell{}, stored.ErrDamaged
		}
	}
	var result string
	err := guarded(func() (err error) {
		result, err = c.file.CalcCellValue(sheet, at.Ref(), excelize.Options{RawCellValue: true})
		return err
	})
	switch {
	case err == nil:
		return untyped(trim(result)), nil
	case result == "#N/A" || err.Error() == "#N/A":
		return untyped("#N/A"), nil
	case strings.HasPrefix(err.Error(), "#"):
		return Cell{Kind: Error, text: err.Error()}, nil
	}
	return Cell{Kind: Error, text: "#UNCALCULATED!"}, nil
}

func (c *calculator) close() {
	if c.file != nil {
		c.file.Close()
	}
}

func (w *workbook) calculate(s *Sheet, n int, c *stored.Cell) (Cell, error) {
	result, err := w.calc.value(w.Sheets[n].Name, Address{Sheet: s, Row: int32(c.Row), Col: int32(c.Col)})
	if v, bad := strconv.ParseFloat(result.text, 64); bad == nil && result.Kind == Text {
		return w.number(v, c.Format), err
	}
	return result, err
}
