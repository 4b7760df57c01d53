// Package form fills a company's own workbook with a report's figures.
package form

import (
	"errors"
	"io"

	"github.com/exhibit/exhibit/compute"
)

// Fill writes a copy of the form with its placeholders replaced.
func Fill(w io.Writer, name string, form []byte, r *compute.Report) error {
	return errors.ErrUnsupported
}
