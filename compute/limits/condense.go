package limits

import (
	"gonum.org/v1/gonum/stat"

	"github.com/exhibit/exhibit/compute/dist"
)

type atom struct{ size, probability float64 }

// condense gives a discrete distribution's sizes; nil for any other. In a long
// list, those within 0.2% of one another become two with the same mean and
// variance, which changes the mean of a smooth function only in the third order.
func condense(d dist.Distribution) (list []atom) {
	const long = 20_000
	values, probabilities, _ := dist.Atoms(d)
	for from, to := 0, 0; from < len(values); from = to {
		weight := 0.0
		for ; to < len(values) && values[to] <= values[from]*1.002; to++ {
			weight += probabilities[to]
		}
		if to-from > 2 && len(values) >= long {
			mean, sd := stat.PopMeanStdDev(values[from:to], probabilities[from:to])
			list = append(list, atom{mean - sd, weight / 2}, atom{mean + sd, weight / 2})
			continue
		}
		for i := from; i < to; i++ {
			list = append(list, atom{values[i], probabilities[i]})
		}
	}
	return list
}
