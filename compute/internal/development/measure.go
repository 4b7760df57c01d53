package development

import (
	"slices"
	"strings"

	"github.com/exhibit/exhibit/compute/internal/recognition"
)

// Measure is what a triangle's cells are.
type Measure = recognition.Measure

// The measures. The first four are developed, in this order; the rest are levels.
const (
	Paid       = recognition.Paid
	Incurred   = recognition.Incurred
	Counts     = recognition.Counts
	Losses     = recognition.Losses
	Premium    = recognition.Premium
	Case       = recognition.Case
	Bulk       = recognition.Bulk
	unmeasured = recognition.Unmeasured
)

// developed lists the measures that get an analysis.
var developed = []Measure{Paid, Incurred, Counts, Losses}

func holds(text string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(text, part) })
}

func lower(label string) string { return recognition.Plain(label) }

// isExposure reports whether a premium's label says that it is no money.
func isExposure(label string) bool { return !holds(lower(label), "prem") }

// premiumRank orders several premiums: net first, then earned, then the rest.
func premiumRank(label string) int {
	text, rank := lower(label), 0
	if !slices.Contains(strings.Fields(text), "net") && !holds(text, "premnet", "netprem", "netearned") {
		rank += 2
	}
	if !holds(text, "earned") || holds(text, "unearned") {
		rank++
	}
	return rank
}

// isRetrospective reports whether a premium belongs to the methods for retrospective rating alone.
func isRetrospective(label string) bool {
	return holds(strings.ToLower(label), "booked", "billed", "accrued")
}
