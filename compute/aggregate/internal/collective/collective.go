// Package collective has what the two methods on the collective risk model share:
// the terms of a line's cover, and the arithmetic of its counts.
package collective

import (
	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/internal/input"
)

// Product takes 0 times infinity as 0: no claims, or no spread, add no variance.
func Product(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// The columns that name a line and state its cover.
var (
	Line       = &compute.Field{Label: "Line", Help: "The line of business."}
	Attachment = input.Attachment("Where the cover starts.")
	Limit      = input.Limit("The width of the cover above the attachment.")
	Share      = &compute.Field{
		Label:   "Share",
		Type:    compute.Percent,
		Range:   compute.Above(0).AtMost(1),
		Default: "100%",
		Help:    "The part of the cover that is taken.",
	}
)

// GroupName gives a group its first spelling, so that a change of case does not split it.
func GroupName(groups *compute.Names, typed string) string {
	i := input.AddName(groups, typed)
	return groups.List[i]
}

// MixedPoisson returns the count with that mean and variance mean + contagion·mean².
func MixedPoisson(mean, contagion float64, inverseGaussian bool) dist.Count {
	switch {
	case contagion == 0 || mean == 0:
		return dist.Poisson{Mean: mean}
	case inverseGaussian:
		return dist.NewPoissonInverseGaussian(mean, contagion)
	}
	return dist.NegativeBinomial{Mean: mean, Contagion: contagion}
}
