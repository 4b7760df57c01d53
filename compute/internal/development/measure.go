package development

import (
	"regexp"
	"slices"
	"strings"
)

// Measure is what a triangle's cells are.
type Measure uint8

// The measures. The first four are developed, in this order; the rest are
// levels, which are never increments.
const (
	Paid Measure = iota
	Incurred
	Counts
	Losses
	Premium
	Case
	Bulk
	unmeasured // a severity, ratio or count of open claims
)

// developed lists the measures that get an analysis.
var developed = []Measure{Paid, Incurred, Counts, Losses}

// String gives the measure's word in results and in front of a setting.
func (m Measure) String() string {
	return [...]string{"paid", "incurred", "counts", "losses", "premium", "case", "bulk", ""}[m]
}

// Label names the measure in a heading.
func (m Measure) Label() string {
	return [...]string{"Paid losses", "Incurred losses", "Claim counts", "Losses", "Premium", "Case reserves", "Bulk reserves", ""}[m]
}

// Reserve names what the ultimate less the latest is.
func (m Measure) Reserve() string {
	return [...]string{"Unpaid loss", "IBNR", "Claims to come", "Reserve"}[m]
}

var (
	// lookalikes hold a measure's word and mean something else.
	lookalikes = strings.NewReplacer("unpaid", "outstanding", "unreported", "ibnr", "incurred but not reported", "ibnr",
		"account", "", "discount", "", "country", "", "county", "", "counties", "", "counterpart", "",
		"premis", "", "premier", "", "suprem", "", "number of", "count")
	notAmounts = regexp.MustCompile(`severit|\baverages?\b|\bavg\b|\bratios?\b|frequenc|\bfactors?\b|\bldfs?\b`)
	openCounts = regexp.MustCompile(`\bopen\b|outstanding|pending`)

	measureWords = []struct {
		measure Measure
		words   []string
	}{
		{Premium, []string{"prem", "exposure"}},
		{Counts, []string{"count"}},
		{Paid, []string{"paid"}},
		{Incurred, []string{"incur", "reported"}},
		{Case, []string{"case", "outstanding"}},
		{Bulk, []string{"bulk", "ibnr"}},
	}
)

// measureOf names a label's measure by the first of measureWords that it holds.
func measureOf(label string) Measure {
	text := lookalikes.Replace(strings.Join(wordsOf(label), " "))
	if notAmounts.MatchString(text) {
		return unmeasured
	}
	for _, m := range measureWords {
		if !holds(text, m.words...) {
			continue
		}
		if m.measure == Counts && openCounts.MatchString(text) {
			return unmeasured
		}
		return m.measure
	}
	return Losses
}

func holds(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

var (
	humps = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	word  = regexp.MustCompile(`[\pL\pN]+`)
)

// wordsOf splits a label into words in lower case, so that EarnedPremNet has three.
func wordsOf(label string) []string {
	return word.FindAllString(strings.ToLower(humps.ReplaceAllString(label, "$1 $2")), -1)
}

// isExposure reports whether a premium's label says that it is no money.
func isExposure(label string) bool { return !holds(strings.ToLower(label), "prem") }

// premiumRank orders several premiums: net first, then earned, then the rest.
func premiumRank(label string) int {
	words, rank := wordsOf(label), 0
	if !slices.Contains(words, "net") && !holds(strings.ToLower(label), "premnet", "netprem", "netearned") {
		rank += 2
	}
	if !holds(strings.ToLower(label), "earned") || holds(strings.ToLower(label), "unearned") {
		rank++
	}
	return rank
}

// isRetrospective reports whether a premium belongs to the methods for retrospective rating alone.
func isRetrospective(label string) bool {
	return holds(strings.ToLower(label), "booked", "billed", "accrued")
}
