package stored

import (
	"regexp"
	"strings"
)

// Format is what a cell's number format says about its number.
type Format uint8

// The formats that change how a number is read.
const (
	Plain Format = iota
	Percent
	Date
)

// Formats holds a workbook's own number formats, by id.
type Formats map[int]Format

// Define adds a format by its code, such as "0.0%".
func (f Formats) Define(id int, code string) { f[id] = formatOfCode(code) }

// Of gives the format with an id: the workbook's own, else the built-in one.
func (f Formats) Of(id int) Format {
	if format, ok := f[id]; ok {
		return format
	}
	return builtIn(id)
}

// builtIn follows ECMA-376 part 1, 18.8.30. Ids from 27 belong to East Asian
// and Thai editions; one that is a date in any of them counts as a date.
func builtIn(id int) Format {
	switch {
	case id == 9, id == 10, id == 67, id == 68:
		return Percent
	case id >= 14 && id <= 17, id == 22,
		id >= 27 && id <= 31, id >= 34 && id <= 36, id >= 50 && id <= 58,
		id >= 71 && id <= 74, id == 77, id == 81:
		return Date
	}
	return Plain
}

// formatLiterals are the parts of a format code that are shown and not obeyed.
var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|general`)

func formatOfCode(code string) Format {
	code = formatLiterals.ReplaceAllString(strings.ToLower(code), "")
	switch {
	case strings.Contains(code, "%"):
		return Percent
	case strings.ContainsAny(code, "#?"):
		return Plain
	case strings.ContainsAny(code, "yd"), strings.Contains(code, "mmm"):
		return Date
	}
	return Plain
}
