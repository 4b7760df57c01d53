package prior

import (
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/exhibit/exhibit/internal/pathname"
)

// Match is how sure it is that stored results are of the same book as an input.
type Match int

// The matches.
const (
	Other  Match = iota
	Likely       // a report that relies on it says so
	Same
)

// period is a year or a quarter in a name, such as 2025, 2025Q3, Q3, 2025-09 or 20250930.
var period = regexp.MustCompile(`(19|20)\d\d([-_. ]?[01]\d([-_. ]?[0-3]\d)?)?|q[1-4]([-_ ]?\d\d\b)?`)

// Compare sets the input that results came from against another.
func Compare(stored, input string) Match {
	if pathname.Same(stored, input) {
		return Same
	}
	stored, input = pathname.Resolve(stored), pathname.Resolve(input)
	if undated(stored) == undated(input) {
		return Likely
	}
	// The whole tree may have been moved.
	if !pathname.Exists(stored) && ending(stored) == ending(input) {
		return Likely
	}
	return Other
}

// undated drops a path's periods and its extension.
func undated(path string) string {
	return period.ReplaceAllString(strings.ToLower(strings.TrimSuffix(path, filepath.Ext(path))), "#")
}

// ending gives a path, undated, from the last of its folders that is named by more than a period.
func ending(path string) string {
	parts := pathname.Parts(undated(path))
	first := max(0, len(parts)-2)
	for first > 0 && !strings.ContainsFunc(parts[first], unicode.IsLetter) {
		first--
	}
	return filepath.Join(parts[first:]...)
}
