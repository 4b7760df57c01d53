package piece

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/internal/feed"
	"github.com/exhibit/exhibit/compute/ratemaking/internal/coverage"
)

const asRate = "An annual rate, or a fit: exponential or linear, then optionally a count of latest points."

// The selections of trend, by which the indication knows that a trend is wanted.
var (
	FrequencyTrend = selection("Frequency trend", "the exponential fit to all points", asRate)
	SeverityTrend  = selection("Severity trend", "the exponential fit to all points", asRate)
	LossTrend      = selection("Loss trend", "from frequency and severity, or the fit to pure premium", asRate)
	PremiumTrend   = selection("Premium trend", "the exponential fit to all points",
		asRate+" Or latest, for a first step to the latest average premium.")

	ProjectedFrequencyTrend = selection("Projected frequency trend", "Frequency trend", "Likewise, for the future.")
	ProjectedSeverityTrend  = selection("Projected severity trend", "Severity trend", "Likewise, for the future.")
	ProjectedLossTrend      = selection("Projected loss trend", "from its parts, or Loss trend",
		"Likewise, for the future.")
	ProjectedPremiumTrend = selection("Projected premium trend", "Premium trend", "A rate or a fit, for the future.")

	TrendSelections = []*compute.Field{
		FrequencyTrend, SeverityTrend, LossTrend, PremiumTrend,
		ProjectedFrequencyTrend, ProjectedSeverityTrend, ProjectedLossTrend, ProjectedPremiumTrend,
	}
)

func selection(label, otherwise, help string) *compute.Field {
	f := feed.RateOrWords(label)
	f.Otherwise = otherwise
	f.Help = help
	return coverage.Setting(f)
}
