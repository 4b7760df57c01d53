package stored

import "time"

// Excel's numbers for some days, in its 1900 system.
const (
	Day1904 = 1462  // 1904-01-01, which is day 0 of the 1904 system
	unixDay = 25569 // 1970-01-01
)

// ParseISODate gives the number, in the 1900 system, of 2025-12-31 or 2025-12-31T12:00:00.
func ParseISODate(text string) (float64, bool) {
	for _, layout := range [...]string{time.DateOnly, "2006-01-02T15:04:05", time.RFC3339} {
		if t, err := time.Parse(layout, text); err == nil {
			_, offset := t.Zone()
			return unixDay + float64(t.Unix()+int64(offset))/86400, true
		}
	}
	return 0, false
}
