// Package riskload shares a portfolio's catastrophe risk load among its accounts, after Mango (1998).
//
// An account X joins a base B: the accounts that entered earlier when it is new, and all the others
// on renewal. Its load is a multiplier times one of these measures:
//
//	marginal surplus    SD(B + X) - SD(B)
//	marginal variance   Var X + 2·Cov(X, B)
//	Shapley             Var X + Cov(X, B)
//	covariance share    Var X + its part of 2·Cov(X, B), split in each event by the losses
//
// On renewal the first collects too little and the second too much. The last two add up to the
// portfolio's load.
package riskload

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/random"
	"github.com/exhibit/exhibit/compute/shapley"
)

// Joining is an account X set against a base B of other accounts.
type Joining struct {
	Variance     float64 // Var X
	BaseVariance float64 // Var B
	Covariance   float64 // Cov(X, B)
	// Share is X's covariance share with each account of B, summed; NaN where there are no events to share by.
	Share float64
}

func (j Joining) sd() float64 { return math.Sqrt(j.Variance) }

// MarginalVariance is Var(B + X) - Var B.
func (j Joining) MarginalVariance() float64 { return j.Variance + 2*j.Covariance }

// MarginalSD is SD(B + X) - SD(B), in a form that keeps its digits for a small account.
func (j Joining) MarginalSD() float64 {
	sum := math.Sqrt(max(j.BaseVariance+j.MarginalVariance(), 0)) + math.Sqrt(j.BaseVariance)
	if sum == 0 {
		return 0
	}
	return j.MarginalVariance() / sum
}

// ShapleyVariance is X's Shapley value of the variance: its own, and half of each mutual covariance.
func (j Joining) ShapleyVariance() float64 { return j.Variance + j.Covariance }

// ShareVariance is X's own variance and its covariance shares.
func (j Joining) ShareVariance() float64 { return j.Variance + j.Share }

// Portfolio is the accounts in force, in their order of entry, and the quotes.
type Portfolio struct {
	Variance float64
	// BuildUp sets each account in force against those that entered earlier, and Renewal against all the others.
	BuildUp, Renewal []Joining
	// Quotes sets each quote alone against the accounts in force.
	Quotes []Joining
}

// SD is the standard deviation of the accounts in force.
func (p Portfolio) SD() float64 { return math.Sqrt(p.Variance) }

// PortfolioOfCovariances builds a portfolio from a covariance matrix. The accounts are its row numbers.
func PortfolioOfCovariances(covariances mat.Symmetric, inForce, quotes []int) Portfolio {
	against := func(x int, base ...[]int) Joining {
		j := Joining{Variance: covariances.At(x, x), Share: math.NaN()}
		for _, accounts := range base {
			for _, y := range accounts {
				j.Covariance += covariances.At(x, y)
			}
		}
		return j
	}
	var p Portfolio
	for i, x := range inForce {
		p.BuildUp = append(p.BuildUp, against(x, inForce[:i]))
		p.Renewal = append(p.Renewal, against(x, inForce[:i], inForce[i+1:]))
	}
	for _, x := range quotes {
		p.Quotes = append(p.Quotes, against(x, inForce))
	}
	p.setBases()
	return p
}

// setBases works out the variance of each base from the accounts' variances and covariances.
func (p *Portfolio) setBases() {
	dominant := 0
	for i := range p.BuildUp {
		p.BuildUp[i].BaseVariance = p.Variance
		p.Variance = max(p.Variance+p.BuildUp[i].MarginalVariance(), 0)
		if p.BuildUp[i].Variance > p.BuildUp[dominant].Variance {
			dominant = i
		}
	}
	for i := range p.Renewal {
		j := &p.Renewal[i]
		j.BaseVariance = p.Variance - j.MarginalVariance()
		if j.BaseVariance < 1e-15*p.Renewal[dominant].Variance {
			j.BaseVariance = 0 // rounding, which the root would magnify
		}
	}
	for i := range p.Quotes {
		p.Quotes[i].BaseVariance = p.Variance
	}
}

// GogolWeight is the weight g on each account's own SD, with 1 - g on its marginal SD
// at renewal, at which the accounts add up to the portfolio's SD.
func (p Portfolio) GogolWeight() float64 {
	own, marginal := p.ownSDs(), p.overRenewals(Joining.MarginalSD)
	if own-marginal <= 1e-10*own {
		return 0.5
	}
	return (p.SD() - marginal) / (own - marginal)
}

func (p Portfolio) ownSDs() float64 { return p.overRenewals(Joining.sd) }

// overRenewals sums a measure over the accounts in force, each against all the others.
func (p Portfolio) overRenewals(measure func(Joining) float64) (sum float64) {
	for _, j := range p.Renewal {
		sum += measure(j)
	}
	return sum
}

// ShapleySD returns each account's Shapley value of the standard deviation, over all
// subsets. There must be no more than [shapley.MostMembers] accounts.
func ShapleySD(covariances mat.Symmetric) []float64 {
	n := covariances.SymmetricDim()
	game := make(shapley.Game, 1<<n)
	for i := range n {
		for rest := range 1 << i {
			variance := game[rest] + covariances.At(i, i)
			for j := range i {
				if rest>>j&1 == 1 {
					variance += 2 * covariances.At(i, j)
				}
			}
			game[rest|1<<i] = variance
		}
	}
	for set, variance := range game {
		game[set] = math.Sqrt(max(variance, 0))
	}
	return game.Values()
}

// SampledShapleySD estimates [ShapleySD] as the mean marginal SD over random orders of entry, one to a draw.
func SampledShapleySD(ctx context.Context, covariances mat.Symmetric, sim random.Simulation) ([]float64, error) {
	n, dense := covariances.SymmetricDim(), mat.DenseCopyOf(covariances)
	means := make([]float64, n)
	return means, random.Fold(ctx, sim, func(c random.Chunk) ([]float64, error) {
		sums := make([]float64, n)
		for range c.To - c.From {
			order, base := c.Rand.Perm(n), 0.0
			for k, x := range order {
				row := dense.RawRowView(x)
				j := Joining{Variance: row[x], BaseVariance: base}
				for _, y := range order[:k] {
					j.Covariance += row[y]
				}
				sums[x] += j.MarginalSD()
				base = max(base+j.MarginalVariance(), 0)
			}
		}
		return sums, nil
	}, func(sums []float64) {
		for i, sum := range sums {
			means[i] += sum / float64(sim.Draws)
		}
	})
}
