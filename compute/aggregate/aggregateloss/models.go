package aggregateloss

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/exhibit/exhibit/compute"
	"github.com/exhibit/exhibit/compute/aggregate/internal/blame"
	"github.com/exhibit/exhibit/compute/aggregate/internal/collective"
	"github.com/exhibit/exhibit/compute/dist"
	"github.com/exhibit/exhibit/compute/lattice"
)

// Model is a way in which the lines' claim counts move together.
type Model string

// The models of Wang (1998), sections 9 to 13.
const (
	Independent Model = "independent"
	// SingleNB gives a group one negative binomial count: Wang's Method I.
	SingleNB Model = "single_nb"
	// MultivariateNB distorts the joint generating function: Wang's Method II.
	MultivariateNB Model = "multivariate_nb"
	// CommonMixture scales a group's Poisson means by one random factor.
	CommonMixture Model = "common_mixture"
	// SharedComponent gives negative binomial lines one gamma component in common.
	SharedComponent Model = "shared_component"
	// Peeling lets negative binomial lines share all the shape that they can.
	Peeling Model = "peeling"
	// ComonotonicMixture puts every line's gamma factor at the same percentile.
	ComonotonicMixture Model = "comonotonic_mixture"
	// CommonShock adds Poisson events that hit several lines at once.
	CommonShock Model = "common_shock"
)

// joint is a model of the counts of some lines, which are numbered as in the book.
type joint struct {
	covariance func(i, j int) float64
	// begin starts adding the logarithm of the total's transform to logs.
	begin func(logs []complex128) accumulator
}

// accumulator takes in each line's claim transform less 1, in the order of
// Book.order, so that the transforms need not all be held. Only a group's has a finish.
type accumulator struct {
	add    func(line int, u []complex128)
	finish func()
}

// groups lists the lines of each group, by falling shape α as peeling needs.
func (b Book) groups() [][]int {
	var groups [][]int
	index := map[string]int{}
	for i, l := range b.Lines {
		if _, seen := index[l.Group]; !seen {
			index[l.Group] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[l.Group]] = append(groups[index[l.Group]], i)
	}
	for _, group := range groups {
		slices.SortStableFunc(group, func(i, j int) int { return cmp.Compare(b.shape(j), b.shape(i)) })
	}
	return groups
}

func (b Book) order() []int { return slices.Concat(b.groups()...) }

func (b Book) claims(i int) float64 { return dist.Mean(b.Lines[i].Frequency) }

func (b Book) countVariance(i int) float64 { return dist.Variance(b.Lines[i].Frequency) }

// shape returns a negative binomial line's α, and +Inf for any other line.
func (b Book) shape(i int) float64 {
	if nb, ok := b.Lines[i].Frequency.(dist.NegativeBinomial); ok {
		return 1 / nb.Contagion
	}
	return math.Inf(1)
}

// scale returns a negative binomial line's β.
func (b Book) scale(i int) float64 { return b.claims(i) / b.shape(i) }

// offDiagonal completes the covariances of a model that keeps each line's own variance.
func (b Book) offDiagonal(covariance func(i, j int) float64) func(i, j int) float64 {
	return func(i, j int) float64 {
		if i == j {
			return b.countVariance(i)
		}
		return covariance(i, j)
	}
}

func (b Book) join(model Model) (joint, error) {
	if len(b.Lines) == 0 {
		return joint{}, errors.New("the book has no lines")
	}
	if err := b.checkAmounts(); err != nil {
		return joint{}, err
	}
	switch model {
	case Independent:
		return b.independent(), nil
	case SingleNB:
		return b.byGroup(b.singleNB)
	case MultivariateNB:
		return b.byGroup(b.multivariateNB)
	case CommonMixture:
		return b.byGroup(b.commonMixture)
	case SharedComponent:
		return b.byGroup(b.sharedComponent)
	case Peeling:
		return b.byGroup(b.peeling)
	case ComonotonicMixture:
		return b.byGroup(b.comonotonicMixture)
	case CommonShock:
		return b.commonShock()
	}
	return joint{}, fmt.Errorf("%q is not a model", model)
}

// byGroup applies a model to each group. Their logarithms add.
func (b Book) byGroup(model func(group []int) (joint, error)) (joint, error) {
	groups := b.groups()
	joints := make([]joint, len(groups))
	groupOf := make([]int, len(b.Lines))
	for g, group := range groups {
		var err error
		joints[g], err = model(group)
		if err != nil {
			return joint{}, err
		}
		for _, i := range group {
			groupOf[i] = g
		}
	}
	covariance := func(i, j int) float64 {
		if groupOf[i] != groupOf[j] {
			return 0
		}
		return joints[groupOf[i]].covariance(i, j)
	}
	begin := func(logs []complex128) accumulator {
		var current accumulator
		return accumulator{add: func(i int, u []complex128) {
			group := groups[groupOf[i]]
			if i == group[0] {
				current = joints[groupOf[i]].begin(logs)
			}
			current.add(i, u)
			if i == group[len(group)-1] {
				current.finish()
			}
		}}
	}
	return joint{covariance: covariance, begin: begin}, nil
}

// addCount adds ln P(1 + u). No generating function exceeds 1 in size, so a
// frequency that is already negligible stays so and is skipped.
func addCount(logs []complex128, count dist.Count, u []complex128) {
	for k, sum := range logs {
		if real(sum) >= lattice.Negligible {
			logs[k] += count.LogPGF1p(u[k])
		}
	}
}

// addScaled adds a·u to sums.
func addScaled(sums []complex128, a float64, u []complex128) {
	for k := range sums {
		sums[k] += lattice.Scale(a, u[k])
	}
}

// gammaPower returns the count whose generating function is (1 - u)^-shape.
func gammaPower(shape float64) dist.Count { return collective.MixedPoisson(shape, 1/shape, false) }

func (b Book) independent() joint {
	begin := func(logs []complex128) accumulator {
		return accumulator{add: func(i int, u []complex128) { addCount(logs, b.Lines[i].Frequency, u) }}
	}
	return joint{covariance: b.offDiagonal(func(int, int) float64 { return 0 }), begin: begin}
}

// pooled is Poisson lines whose means share one factor with the given variance.
func (b Book) pooled(variance float64, inverseGaussian bool) joint {
	covariance := func(i, j int) float64 {
		if i == j {
			return b.claims(i) * (1 + variance*b.claims(i))
		}
		return variance * b.claims(i) * b.claims(j)
	}
	begin := func(logs []complex128) accumulator {
		z := make([]complex128, len(logs))
		return accumulator{
			add:    func(i int, u []complex128) { addScaled(z, b.claims(i), u) },
			finish: func() { addCount(logs, collective.MixedPoisson(1, variance, inverseGaussian), z) },
		}
	}
	return joint{covariance: covariance, begin: begin}
}

func (b Book) singleNB(group []int) (joint, error) {
	var mean, variance float64
	for _, i := range group {
		mean += b.claims(i)
		for _, j := range group {
			switch {
			case i == j:
				variance += b.countVariance(i)
			case b.CountCorrelations != nil:
				variance += b.CountCorrelations.At(i, j) * math.Sqrt(b.countVariance(i)*b.countVariance(j))
			default:
				variance += b.CovarianceCoefficient * b.claims(i) * b.claims(j)
			}
		}
	}
	if variance < mean*(1-1e-12) {
		return joint{}, blame.Errorf(bookModel, 0,
			"single NB needs a total count whose variance is at least its mean, but that of %s is %s against %s; "+
				"raise the correlations or the counts' variances, or choose another model", b.describe(group),
			compute.Number.Prose(variance), compute.Number.Prose(mean))
	}
	if variance <= mean*(1+1e-12) {
		return b.pooled(0, false), nil
	}
	return b.pooled((variance-mean)/(mean*mean), false), nil
}

func (b Book) commonMixture([]int) (joint, error) {
	if !(b.CovarianceCoefficient > 0) {
		return joint{}, blame.Errorf(bookCoefficient, 0,
			"common mixture needs a Covariance coefficient above 0; type one, or choose another model")
	}
	return b.pooled(b.CovarianceCoefficient, b.InverseGaussianMixing), nil
}

func (b Book) multivariateNB([]int) (joint, error) {
	omega := b.CovarianceCoefficient
	if omega == 0 {
		return joint{}, blame.Errorf(bookCoefficient, 0,
			"multivariate NB needs a Covariance coefficient other than 0; type one, or choose another model")
	}
	j := joint{
		covariance: b.offDiagonal(func(i, j int) float64 { return omega * b.claims(i) * b.claims(j) }),
		begin:      b.gammaDistortion,
	}
	if b.InverseGaussianMixing {
		j.begin = b.inverseGaussianDistortion
	}
	return j, nil
}

// eachLogPGF calls use with ω·ln P of a line at each frequency. The logarithm is
// continuous along the frequencies, since a fractional power of it follows.
func (b Book) eachLogPGF(i int, u []complex128, use func(k int, scaled complex128)) {
	count, wraps := b.Lines[i].Frequency, true
	switch count.(type) {
	case dist.Poisson, dist.NegativeBinomial, *dist.PoissonInverseGaussian, dist.Binomial:
		wraps = false
	}
	angle := 0.0
	for k := range u {
		l := count.LogPGF1p(u[k])
		if wraps {
			angle = unwrap(angle, imag(l))
			l = complex(max(real(l), -1e15), angle)
		}
		use(k, lattice.Scale(b.CovarianceCoefficient, l))
	}
}

// unwrap returns the angle, give or take whole turns, that is nearest the previous one.
func unwrap(previous, angle float64) float64 {
	return angle + 2*math.Pi*math.Round((previous-angle)/(2*math.Pi))
}

// gammaDistortion is Q^(-1/ω), with Q = 1 + Σ (P_i^-ω - 1).
func (b Book) gammaDistortion(logs []complex128) accumulator {
	// Q is q·e^shift, since a large Poisson line would overflow it.
	q := slices.Repeat([]complex128{1}, len(logs))
	shift := make([]float64, len(logs))
	add := func(k int, scaled complex128) {
		if size := -real(scaled); size > shift[k]+300 {
			q[k] = lattice.Scale(math.Exp(shift[k]-size), q[k])
			shift[k] = size
		}
		q[k] += cmplx.Rect(math.Exp(-real(scaled)-shift[k]), -imag(scaled)) - complex(math.Exp(-shift[k]), 0)
	}
	return accumulator{
		add: func(i int, u []complex128) { b.eachLogPGF(i, u, add) },
		finish: func() {
			angle := 0.0
			for k := range logs {
				l := cmplx.Log(q[k])
				angle = unwrap(angle, imag(l))
				logs[k] += lattice.Scale(-1/b.CovarianceCoefficient, complex(real(l)+shift[k], angle))
			}
		},
	}
}

// inverseGaussianDistortion is exp((1 - √(1 - w))/ω), with w = Σ (2ω·ln P_i - (ω·ln P_i)²).
func (b Book) inverseGaussianDistortion(logs []complex128) accumulator {
	w := make([]complex128, len(logs))
	return accumulator{
		add: func(i int, u []complex128) {
			b.eachLogPGF(i, u, func(k int, scaled complex128) { w[k] += scaled * (2 - scaled) })
		},
		finish: func() {
			for k := range logs {
				logs[k] += lattice.Scale(1/b.CovarianceCoefficient, w[k]/(1+cmplx.Sqrt(1-w[k])))
			}
		},
	}
}

// describe names a group for a message.
func (b Book) describe(group []int) string {
	switch first := b.Lines[group[0]]; {
	case len(group) == 1:
		return first.Name
	case first.Group != "":
		return "the group " + first.Group
	}
	return "the lines"
}
