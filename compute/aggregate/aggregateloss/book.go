package aggregateloss

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/copula"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
)

// The inputs that an error can blame.
const (
	lineFrequency   blame.Input = "line frequency"
	lineSeverity    blame.Input = "line severity"
	bookMultiplier  blame.Input = "book multiplier"
	bookModel       blame.Input = "book model"
	bookCoefficient blame.Input = "book coefficient"
	bookShape       blame.Input = "book shape"
	bookShock       blame.Input = "book shock"
)

// Line is a line of business: a number of independent claims, each with its cost.
type Line struct {
	Name string
	// Group names the lines that a model joins. Groups are independent.
	Group     string
	Frequency dist.Count
	Claim     lattice.Payment
}

// Shock is a Poisson event that gives one claim to each of several lines.
type Shock struct {
	Name  string
	Rate  float64
	Lines []int
}

// Book is some lines, and what the models need to join their counts.
type Book struct {
	Lines []Line

	// CovarianceCoefficient is ω = Cov(N_i, N_j)/(E N_i·E N_j).
	CovarianceCoefficient float64
	// CountCorrelations, if set, takes the place of ω in [SingleNB].
	CountCorrelations mat.Symmetric
	// InverseGaussianMixing replaces the gamma in [MultivariateNB] and [CommonMixture].
	InverseGaussianMixing bool
	// CommonShape is α₀ of [SharedComponent]; 0 means each group's least α.
	CommonShape float64
	Shocks      []Shock
	// IndependentWeight mixes that much of [Independent] into every model.
	IndependentWeight float64

	// Multiplier, if set, is one random factor on the whole total.
	Multiplier dist.Distribution
}

// Moments are the exact moments of a book's lines under one model.
type Moments struct {
	// Claims and Means are each line's expected count and total.
	Claims, Means []float64
	// Severities are the mean costs of a ground-up claim.
	Severities []float64
	// Counts and Losses are the covariances of the lines' counts and totals.
	Counts, Losses *mat.SymDense
	// Mean and Variance are of the book's total.
	Mean, Variance float64
}

// SD returns the standard deviation of the book's total.
func (m Moments) SD() float64 { return math.Sqrt(m.Variance) }

// Moments returns the moments under a model, or an error if the book does not suit it.
func (b Book) Moments(model Model) (Moments, error) {
	j, err := b.join(model)
	if err != nil {
		return Moments{}, err
	}
	return b.moments(j), nil
}

func (b Book) moments(j joint) Moments {
	k := len(b.Lines)
	m := Moments{Counts: mat.NewSymDense(k, nil), Losses: mat.NewSymDense(k, nil)}
	factorMean, factorVariance := b.multiplierMoments()
	for i, l := range b.Lines {
		claims := dist.Mean(l.Frequency)
		severity, second := l.Claim.Moments()
		m.Claims = append(m.Claims, claims)
		m.Severities = append(m.Severities, severity)
		m.Means = append(m.Means, factorMean*claims*severity)
		for other := range i + 1 {
			counts := (1 - b.IndependentWeight) * j.covariance(i, other)
			process := 0.0
			if other == i {
				counts += b.IndependentWeight * dist.Variance(l.Frequency)
				process = collective.Product(claims, spread(severity, second))
			}
			severities := severity * m.Severities[other]
			losses := collective.Product(factorMean*factorMean+factorVariance, counts*severities+process) +
				collective.Product(factorVariance, claims*m.Claims[other]*severities)
			m.Counts.SetSym(i, other, counts)
			m.Losses.SetSym(i, other, losses)
		}
		m.Mean += m.Means[i]
	}
	m.Variance = max(mat.Sum(m.Losses), 0)
	if math.IsNaN(m.Variance) {
		m.Variance = math.Inf(1)
	}
	return m
}

func (b Book) multiplierMoments() (mean, variance float64) {
	if b.Multiplier == nil {
		return 1, 0
	}
	return dist.Mean(b.Multiplier), dist.Variance(b.Multiplier)
}

// spread returns a variance from raw moments, as 0 if it is only rounding error.
func spread(mean, second float64) float64 {
	if variance := second - mean*mean; variance > 1e-14*mean*mean {
		return variance
	}
	return 0
}

// checkAmounts refuses amounts that can be negative or have no mean.
func (b Book) checkAmounts() error {
	for i, l := range b.Lines {
		if lo, _ := l.Claim.Severity.Support(); lo < 0 {
			return blame.Errorf(lineSeverity, i,
				"the severity of %s can be negative; type a distribution of losses, such as a lognormal or a gamma",
				l.Name)
		}
		if mean, _ := l.Claim.Moments(); !(mean < 1e100) {
			return blame.Errorf(lineSeverity, i,
				"the severity of %s has no finite mean; add a Limit, or type one with a lighter tail", l.Name)
		}
	}
	if b.Multiplier != nil {
		// A continuous factor is taken only at the nodes, so a narrow normal will do.
		lo, _ := b.Multiplier.Support()
		if scores, _ := mixingNodes(); !dist.Discrete(b.Multiplier) {
			lo = copula.QuantileAt(b.Multiplier, scores[0])
		}
		if lo < 0 || !(dist.Mean(b.Multiplier) < 1e100) {
			return blame.Errorf(bookMultiplier, 0,
				"the multiplier can be negative or has no finite mean; type one such as lognormal(mean=1, cv=0.05)")
		}
	}
	return nil
}
