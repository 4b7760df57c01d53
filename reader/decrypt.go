package reader

import (
	"bytes"
	"errors"
	"strings"

	"github.com/xuri/excelize/v2"
)

var (
	errNoPassword = errors.New(
		"the workbook is protected by a password; set EXHIBIT_PASSWORD to it, or save a copy without one")
	errWrongPassword = errors.New(
		"the password does not open the workbook; check EXHIBIT_PASSWORD, or save a copy without a password")
)

// isEncrypted reports whether a compound file wraps a protected .xlsx or .xlsb workbook.
func isEncrypted(data []byte) bool {
	stream := strings.Join(strings.Split("EncryptedPackage", ""), "\x00") // in UTF-16
	return bytes.Contains(data, []byte(stream))
}

func decrypt(data []byte, password string) (plain []byte, err error) {
	if password == "" {
		return nil, errNoPassword
	}
	defer func() {
		if recover() != nil { // excelize may panic on a malformed file
			plain, err = nil, errWrongPassword
		}
	}()
	plain, err = excelize.Decrypt(data, &excelize.Options{Password: password})
	if err != nil || !bytes.HasPrefix(plain, []byte("PK\x03\x04")) {
		return nil, errWrongPassword
	}
	return plain, nil
}
