package aggregateloss

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
)

func (b Book) needNegativeBinomials(group []int, model string) error {
	for _, i := range group {
		if math.IsInf(b.shape(i), 1) {
			return blame.Errorf(lineFrequency, i,
				"%s needs negative binomial counts, and that of %s is not one; change it, or choose another model",
				model, b.Lines[i].Name)
		}
	}
	return nil
}

// sharedComponent is (1 - Σ β_i·u_i)^-α₀ · Π (1 - β_i·u_i)^(α₀ - α_i).
func (b Book) sharedComponent(group []int) (joint, error) {
	if err := b.needNegativeBinomials(group, "shared component"); err != nil {
		return joint{}, err
	}
	last := group[len(group)-1]
	common := b.shape(last)
	if b.CommonShape > common*(1+1e-12) {
		return joint{}, blame.Errorf(bookShape, last,
			"the common shape is above that of %s, which is %s; lower it to that or less", b.Lines[last].Name,
			compute.Number.Prose(common))
	}
	if b.CommonShape > 0 {
		common = min(b.CommonShape, common)
	}
	begin := func(logs []complex128) accumulator {
		shared := make([]complex128, len(logs))
		return accumulator{
			add: func(i int, u []complex128) {
				addScaled(shared, b.scale(i), u)
				own := b.shape(i) - common
				addCount(logs, collective.MixedPoisson(own*b.scale(i), 1/own, false), u)
			},
			finish: func() { addCount(logs, gammaPower(common), shared) },
		}
	}
	return joint{
		covariance: b.offDiagonal(func(i, j int) float64 { return common * b.scale(i) * b.scale(j) }),
		begin:      begin,
	}, nil
}

// peeling gives each line, with all those of greater shape, the shape that it
// has over the next line down.
func (b Book) peeling(group []int) (joint, error) {
	if err := b.needNegativeBinomials(group, "peeling"); err != nil {
		return joint{}, err
	}
	covariance := func(i, j int) float64 { return min(b.shape(i), b.shape(j)) * b.scale(i) * b.scale(j) }
	begin := func(logs []complex128) accumulator {
		shared, shape := make([]complex128, len(logs)), b.shape(group[0])
		return accumulator{
			add: func(i int, u []complex128) {
				addCount(logs, gammaPower(shape-b.shape(i)), shared)
				addScaled(shared, b.scale(i), u)
				shape = b.shape(i)
			},
			finish: func() { addCount(logs, gammaPower(shape), shared) },
		}
	}
	return joint{covariance: b.offDiagonal(covariance), begin: begin}, nil
}

// mixingNodes are the 97 normal scores, from -6 to 6, at which a continuous factor is taken.
func mixingNodes() (scores, weights []float64) { return copula.NormalNodes(6, 8) }

// gammaFactors returns a gamma with mean 1 at the mixing nodes.
func gammaFactors(shape float64) []float64 {
	factors, weights := mixingNodes()
	for m, z := range factors {
		factors[m] = 1
		if !math.IsInf(shape, 1) {
			factors[m] = copula.QuantileAt(dist.Gamma{Shape: shape, Scale: 1}, z)
		}
	}
	floats.Scale(1/floats.Dot(factors, weights), factors)
	return factors
}

// comonotonicMixture is Σ_m w_m·exp(Σ θ_im·u_i). Lines of one shape have the
// same factors θ_im/λ_i, so only a sum for each shape is held.
func (b Book) comonotonicMixture(group []int) (joint, error) {
	var factors [][]float64
	class := map[int]int{}
	for n, i := range group {
		if _, poisson := b.Lines[i].Frequency.(dist.Poisson); !poisson && math.IsInf(b.shape(i), 1) {
			return joint{}, blame.Errorf(lineFrequency, i,
				"comonotonic mixture needs Poisson or negative binomial counts, and that of %s is neither; change "+
					"it, or choose another model", b.Lines[i].Name)
		}
		if n == 0 || b.shape(i) != b.shape(group[n-1]) {
			factors = append(factors, gammaFactors(b.shape(i)))
		}
		class[i] = len(factors) - 1
	}
	_, weights := mixingNodes()
	covariance := func(i, j int) (sum float64) {
		if math.IsInf(max(b.shape(i), b.shape(j)), 1) {
			return 0
		}
		for m, w := range weights {
			sum += w * (factors[class[i]][m] - 1) * (factors[class[j]][m] - 1)
		}
		return sum * b.claims(i) * b.claims(j)
	}
	begin := func(logs []complex128) accumulator {
		sums := make([][]complex128, len(factors))
		return accumulator{
			add: func(i int, u []complex128) {
				if sums[class[i]] == nil {
					sums[class[i]] = make([]complex128, len(logs))
				}
				addScaled(sums[class[i]], b.claims(i), u)
			},
			finish: func() { mixExponentials(logs, sums, factors, weights) },
		}
	}
	return joint{covariance: b.offDiagonal(covariance), begin: begin}, nil
}

func mixExponentials(logs []complex128, sums [][]complex128, factors [][]float64, weights []float64) {
	for k := range logs {
		var mixture complex128
		for m, w := range weights {
			var exponent complex128
			for c, sum := range sums {
				exponent += lattice.Scale(factors[c][m], sum[k])
			}
			// The factors rise with m, so the later terms are smaller still.
			if real(exponent+logs[k]) < lattice.Negligible {
				break
			}
			mixture += lattice.Scale(w, lattice.Exp(exponent))
		}
		logs[k] += cmplx.Log(mixture)
	}
}

// commonShock is exp(Σ (λ_i - r_i)·u_i + Σ Rate·(Π t_i - 1)). A line that no
// shock hits keeps its own count, Poisson or not.
func (b Book) commonShock() (joint, error) {
	hits := make([][]int, len(b.Lines))
	shocked := make([]float64, len(b.Lines))
	for s, shock := range b.Shocks {
		for _, i := range shock.Lines {
			if _, poisson := b.Lines[i].Frequency.(dist.Poisson); !poisson {
				return joint{}, blame.Errorf(bookShock, s,
					"the shock %s hits %s, whose count is not Poisson; make it Poisson, or remove the line from "+
						"the shock", shock.Name, b.Lines[i].Name)
			}
			hits[i] = append(hits[i], s)
			shocked[i] += shock.Rate
			if shocked[i] > b.claims(i)*(1+1e-12) {
				return joint{}, blame.Errorf(bookShock, s,
					"the shocks give %s %s claims a year, more than its %s in all; lower the rate, or raise the "+
						"line's frequency, which includes the shocks",
					b.Lines[i].Name, compute.Number.Prose(shocked[i]), compute.Number.Prose(b.claims(i)))
			}
		}
	}
	covariance := func(i, j int) (sum float64) {
		for _, s := range hits[i] {
			if slices.Contains(hits[j], s) {
				sum += b.Shocks[s].Rate
			}
		}
		return sum
	}
	begin := func(logs []complex128) accumulator {
		// events[s] is Π t_i - 1 over the lines seen so far.
		events := make([][]complex128, len(b.Shocks))
		seen := make([]int, len(b.Shocks))
		return accumulator{add: func(i int, u []complex128) {
			own := b.Lines[i].Frequency
			if hits[i] != nil {
				own = dist.Poisson{Mean: max(b.claims(i)-shocked[i], 0)}
			}
			addCount(logs, own, u)
			for _, s := range hits[i] {
				if events[s] == nil {
					events[s] = make([]complex128, len(logs))
				}
				for k, w := range events[s] {
					events[s][k] = w + u[k] + w*u[k]
				}
				seen[s]++
				if seen[s] == len(b.Shocks[s].Lines) {
					addScaled(logs, b.Shocks[s].Rate, events[s])
					events[s] = nil
				}
			}
		}}
	}
	return joint{covariance: b.offDiagonal(covariance), begin: begin}, nil
}
