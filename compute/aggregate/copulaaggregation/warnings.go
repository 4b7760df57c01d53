package copulaaggregation

import (
	"math"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/words"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (e results) warn(a *compute.Analysis) {
	var single, heavy, thin []string
	for _, c := range e.Copulas {
		if !math.IsNaN(c.Theta) {
			single = append(single, familyName(c.Family))
		}
	}
	if taus := e.portfolio.taus(); single != nil && len(taus) > 0 && slices.Max(taus)-slices.Min(taus) > 1e-9 {
		a.Warn("The pairs' taus run from %s to %s. For %s every pair gets their average, %s.",
			compute.Factor.Prose(slices.Min(taus)),
			compute.Factor.Prose(slices.Max(taus)), compute.Enumerate(single, "and"),
			compute.Factor.Prose(e.portfolio.AverageKendall()))
	}
	if single != nil && e.converted {
		a.Note(
			"The correlations were turned into Kendall's tau as for a normal copula. For %s that is an approximation.",
			compute.Enumerate(single, "and"))
	}
	for _, r := range e.portfolio.Risks {
		if math.IsInf(dist.Variance(r.Distribution), 1) {
			heavy = append(heavy, r.Name)
		}
	}
	exhibit.WarnOf(a, heavy,
		"The variance of %s is infinite. Simulated tail values at risk then settle slowly and are usually too low, "+
			"and their standard errors understate the doubt.")
	for _, p := range slices.Compact(slices.Sorted(slices.Values(append([]float64{e.level.Number}, e.levels...)))) {
		if float64(e.options.Trials)*(1-p) < 100-1e-6 {
			thin = append(thin, words.Level(p))
		}
	}
	exhibit.WarnOf(a, thin, "Fewer than 100 trials lie beyond %s, so the figures there are rough. Raise Simulations.")
	altered := e.portfolio.MixWeight > 0 || slices.ContainsFunc(e.portfolio.Risks, func(r Risk) bool {
		return r.Reverse
	})
	if altered && e.Copulas[0].Family.bound() {
		a.Warn("Reversal and mixing do not apply to the %s copula, which is the selected one.",
			familyName(e.Copulas[0].Family))
	}
}
