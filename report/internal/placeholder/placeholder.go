// Package placeholder quotes a report's figures in a house form or a memorandum. A placeholder such as
// {{chain-ladder.summary.reserve}} names one by its result id.
package placeholder

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/exhibit/exhibit/compute"
)

// Pattern matches a placeholder with its braces.
var Pattern = regexp.MustCompile(`\{\{(.*?)\}\}`)

// ErrNotClosed is the error for braces that open and do not close.
var ErrNotClosed = errors.New("a placeholder is not closed; end it with }}")

// Print spells the placeholders within a text. A faulty one stays as it was typed, and the first gives the error.
func Print(r *compute.Report, text string) (printed string, err error) {
	if strings.Contains(Pattern.ReplaceAllString(text, ""), "{{") {
		return text, ErrNotClosed
	}
	printed = Pattern.ReplaceAllStringFunc(text, func(match string) string {
		words, failure := Spell(r, match)
		err = cmp.Or(err, failure)
		return words
	})
	return printed, err
}

// Spell gives the words for one placeholder.
func Spell(r *compute.Report, match string) (string, error) {
	if Pattern.FindString(match) != match {
		return match, ErrNotClosed
	}
	cells, err := Resolve(r, match[2:len(match)-2])
	if err == nil && len(cells)*len(cells[0]) > 1 {
		err = errors.New("a table cannot stand within text or in a table's header; give it a cell of its own")
	}
	if err != nil {
		return match, fmt.Errorf("%s: %w", match, err)
	}
	return cells[0][0].Value.Print(cells[0][0].Type), nil
}
