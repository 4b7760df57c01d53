package aggregateloss

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/grid"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/exhibit"
)

func (e results) warnOfGrid(a *compute.Analysis) {
	h, m, alone := e.Grid.Span, e.Models[0], e.Model(Independent).Moments
	grid.WarnOfOverrun(a, e.Grid, e.OffGrid())
	if e.WhyNotPanjer != "" {
		a.Note("The fast Fourier transform was used in place of Panjer's recursion, because %s. "+
			"Both give the same answer.", e.WhyNotPanjer)
	}
	if e.options.Panjer && len(e.Models) > 1 {
		a.Note("Panjer's recursion can serve only the independent model.")
	}
	const fix = "Type a smaller Span, or more Points."
	blurred := math.Abs(e.AddedVariance) > 1e-9*h*h*floats.Sum(alone.Claims)
	added := e.AddedVariance / alone.Variance
	lowest := m.Total.Quantile(min(e.levels[0], e.level.Number))
	coarse := h > 0.02*lowest && m.Total.CDF(h/2) > e.noLoss()+0.01
	if added > 0.01 && alone.Variance > 0 {
		a.Warn("The span of %s adds %s to the variance, so the tail figures are too high. %s", compute.Amount.Prose(h),
			compute.Percent.Prose(added), fix)
	} else if blurred && coarse && math.IsInf(alone.Variance, 1) {
		a.Warn("The span of %s is coarse beside the lower percentiles, which may be out by that much. %s",
			compute.Amount.Prose(h), fix)
	}
	if gap := m.Total.Mean/m.Moments.Mean - 1; math.Abs(gap) > 0.005 {
		a.Warn("Rounding the claims to the span moves the mean by %s, and the tail figures with it. "+
			"Type a smaller Span, or use matching mean.", compute.Percent.Prose(gap))
	}
	var uneven []string
	for _, l := range e.book.Lines {
		steps := l.Claim.Layers[0].Share * l.Claim.Layers[0].Limit / h
		// On a fine grid that the program chose, the split is too small to matter.
		if math.Abs(steps-math.Round(steps)) > 1e-6 && (e.options.Grid.Span > 0 || steps < 100) {
			uneven = append(uneven, l.Name)
		}
	}
	if uneven != nil {
		a.Warn(
			"The limit of %s is not a multiple of the span of %s, so a full loss does not fall on a point of the grid.",
			compute.Some(uneven), compute.Amount.Prose(h))
	}
}

// noLoss gives the chance that independent lines have no claim that costs anything.
func (e results) noLoss() float64 {
	sum := 0.0
	for _, l := range e.book.Lines {
		sum += real(l.Frequency.LogPGF1p(complex(-l.Claim.Survival(0), 0)))
	}
	return math.Exp(sum)
}

func (e results) warnOfModels(a *compute.Analysis) {
	omega := e.book.CovarianceCoefficient
	var beyond, dropped, certain, idle []string
	for i, l := range e.book.Lines {
		if e.Models[0].Moments.Means[i] == 0 {
			idle = append(idle, l.Name)
		}
		// A Poisson is the negative binomial with an infinite shape.
		excess := dist.Variance(l.Frequency) - e.book.claims(i)
		if omega*e.book.claims(i)*e.book.claims(i) > max(excess, 0)*(1+1e-9) {
			beyond = append(beyond, l.Name)
		}
		kept := e.book.claims(i) * (1 + omega*e.book.claims(i))
		if _, poisson := l.Frequency.(dist.Poisson); !poisson && math.Abs(dist.Variance(l.Frequency)-kept) > 1e-9*kept {
			dropped = append(dropped, l.Name)
		}
		if dist.Variance(l.Frequency) == 0 && e.book.claims(i) > 0 {
			certain = append(certain, l.Name)
		}
	}
	exhibit.WarnOf(a, idle, "The expected loss of %s is 0: there are no claims, or none reaches the attachment.")
	const unproven = "so the multivariate NB model may not be a true joint distribution. " +
		"The total's probabilities were checked and are not negative."
	switch {
	case !e.uses(MultivariateNB):
	case omega < 0:
		a.Warn("The covariance coefficient is negative, %s", unproven)
	case beyond != nil:
		a.Warn("The covariance coefficient is above the contagion of %s, %s", compute.Some(beyond), unproven)
	}
	if e.uses(CommonMixture) && dropped != nil {
		a.Warn("The common mixture model uses only the mean count of %s, and drops the variance that was entered.",
			compute.Some(dropped))
	}
	if e.uses(SingleNB) {
		a.Note("The single NB model keeps the variance of each group's total count, but shares it among the lines " +
			"by their expected claims.")
		if certain != nil {
			a.Warn("The single NB model makes the number of claims random for %s, where a fixed number was entered.",
				compute.Some(certain))
		}
	}
	used := e.uses(MultivariateNB) || e.uses(CommonMixture) || e.uses(SingleNB) && e.book.CountCorrelations == nil
	if omega != 0 && !used {
		a.Warn("The covariance coefficient has no effect under the models chosen.")
	}
	if math.IsInf(e.Models[0].Moments.Variance, 1) {
		a.Note("The total has no finite variance, so its standard deviation is shown as a dash.")
	}
}
