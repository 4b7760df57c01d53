package payout

import (
	"regexp"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/development"
	"github.com/exhibit/exhibit/reader"
)

// bases are the kinds of origin year, with the words that give each away.
var bases = []struct {
	words *regexp.Regexp
	basis compute.Value
}{
	{
		words: regexp.MustCompile(`(?i)\b(accident|loss[ _]?(year|date)|ay\b)`),
		basis: compute.Word("accident_year", "Accident year"),
	},
	{
		words: regexp.MustCompile(`(?i)\b(policy|underwriting|uw|py\b)`),
		basis: compute.Word("policy_year", "Policy year"),
	},
	{
		words: regexp.MustCompile(`(?i)\breport[ _]?(year|quarter|month|date)`),
		basis: compute.Word("report_year", "Report year"),
	},
}

// basisOf reads the kind of origin year from the header of the origins, or else from the caption.
func basisOf(s *development.Series) compute.Value {
	header := s.Table.Columns[max(0, s.Table.Role(reader.RoleOrigin))].Name
	for _, text := range append([]string{header, s.Table.Caption}, s.Table.Titles...) {
		for _, b := range bases {
			if b.words.MatchString(text) {
				return b.basis
			}
		}
	}
	return compute.Word("not_stated", "Not stated")
}
