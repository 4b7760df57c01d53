// Package excess has what the two methods on excess ratios share.
package excess

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/dist"
)

// Atom is one size of a discrete distribution.
type Atom struct{ Size, Probability float64 }

// Condense gives a discrete distribution's sizes; nil for any other. In a long
// list, those within 0.2% of one another become two with the same mean and
// variance, which changes the mean of a smooth function only in the third order.
func Condense(d dist.Distribution) (list []Atom) {
	const long = 20_000
	values, probabilities, _ := dist.Atoms(d)
	for from, to := 0, 0; from < len(values); from = to {
		weight := 0.0
		for ; to < len(values) && values[to] <= values[from]*1.002; to++ {
			weight += probabilities[to]
		}
		if to-from > 2 && len(values) >= long {
			mean, sd := stat.PopMeanStdDev(values[from:to], probabilities[from:to])
			list = append(list, Atom{Size: mean - sd, Probability: weight / 2}, Atom{
				Size:        mean + sd,
				Probability: weight / 2,
			})
			continue
		}
		for i := from; i < to; i++ {
			list = append(list, Atom{Size: values[i], Probability: probabilities[i]})
		}
	}
	return list
}

// Ratio gives the share of a distribution's mean that lies above a limit.
func Ratio(d dist.Distribution, limit float64) float64 {
	return dist.LayerMean(d, limit, math.Inf(1)) / dist.Mean(d)
}

// How an excess ratio is printed, and the parameter that turns it into a factor.
var (
	RatioType            = compute.Factor.Digits(4)
	PermissibleLossRatio = &compute.Field{
		Label: "Permissible loss ratio",
		Type:  compute.Ratio,
		Range: compute.Above(0),
		Help:  "Turns excess ratios into excess loss factors, which are shares of premium.",
	}
)
