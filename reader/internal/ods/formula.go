package ods

import (
	"regexp"
	"strings"

	"github.com/exhibit/exhibit/reader/internal/stored"
)

// elsewhere is a reference to another workbook, in Excel's syntax.
const elsewhere = "[1]Elsewhere!A1"

var (
	syntaxPrefix = regexp.MustCompile(`^(\w+:)?=?`)
	// formulaPart matches a string, a reference in brackets, or a separator.
	formulaPart = regexp.MustCompile(`"[^"]*"|\[(?:'[^']*'|[^\]'])*\]|[;|]`)
	// rangeAddress matches $Sheet.A1:Sheet.B2, in which the sheets and the second corner are optional.
	rangeAddress = regexp.MustCompile(`^` + cornerPattern + `(?::` + cornerPattern + `)?$`)
	// movingPart matches a column or a row with no dollar sign.
	movingPart = regexp.MustCompile(`\.[A-Z0-9]+[0-9$\]:]|[A-Z][0-9]+[\]:]`)
	cellParts  = regexp.MustCompile(`\$?([A-Z]+)\$?([0-9]+)`)
)

const cornerPattern = `\$?('(?:[^']|'')*'|[^.':#]*)\.([$A-Za-z0-9]+)`

// translate turns a formula in OpenFormula into Excel's syntax.
func translate(formula string) string {
	prefix := syntaxPrefix.FindString(formula)
	formula = formula[len(prefix):]
	if strings.HasPrefix(prefix, "msoxl:") {
		return formula
	}
	return formulaPart.ReplaceAllStringFunc(formula, func(part string) string {
		switch part[0] {
		case ';':
			return ","
		case '|':
			return ";"
		case '[':
			return strings.Join(reference(part[1:len(part)-1]), "")
		}
		return part
	})
}

// reference gives an address's sheets, with their "!", and its cells.
func reference(address string) []string {
	m := rangeAddress.FindStringSubmatch(address)
	if m == nil {
		return []string{elsewhere}
	}
	sheets, cells := strings.TrimSuffix(strings.TrimPrefix(m[1], "'"), "'"), m[2]
	if last := strings.TrimSuffix(strings.TrimPrefix(m[3], "'"), "'"); last != "" && last != sheets {
		sheets += ":" + last
	}
	if m[4] != "" {
		cells += ":" + m[4]
	}
	if sheets == "" {
		return []string{cells}
	}
	return []string{"'" + sheets + "'!", cells}
}

// fixedReference translates an address that means the same cells from anywhere.
func fixedReference(address string) string {
	parts := reference(address)
	if len(parts) == 1 {
		return elsewhere
	}
	return parts[0] + cellParts.ReplaceAllString(parts[1], "$$${1}$$${2}")
}

// nameFormula translates a name's formula. One that is relative to a cell of its own is left unknown.
func nameFormula(formula string) string {
	for _, part := range formulaPart.FindAllString(formula, -1) {
		if part[0] == '[' && movingPart.MatchString(part[max(0, strings.LastIndexByte(part, '\'')):]) {
			return stored.Opaque(elsewhere)
		}
	}
	return translate(formula)
}
