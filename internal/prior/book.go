package prior

import (
	"path/filepath"
	"regexp"
	"strings"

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
	if !pathname.Exists(stored) && undated(lastTwo(stored)) == undated(lastTwo(input)) {
		return Likely
	}
	return Other
}

// undated drops a path's periods and its extension.
func undated(path string) string {
	return period.ReplaceAllString(strings.ToLower(strings.TrimSuffix(path, filepath.Ext(path))), "#")
}

func lastTwo(path string) string {
	return filepath.Join(filepath.Base(filepath.Dir(path)), filepath.Base(path))
}
